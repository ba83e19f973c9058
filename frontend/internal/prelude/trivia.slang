// Small names that slangc's library has.

[__lang("slang")] typealias UINT = uint;
[__lang("slang")] typealias texture2D = Texture2D;
[__lang("slang")] static const int kRowMajorMatrixLayout = 1;
[__lang("slang")] static const int kColumnMajorMatrixLayout = 2;
[__lang("slang")] enum SideEffectBehavior { Warn, Allow }

// A promise to slangc's check of uniformity.
[__lang("slang")] T asDynamicUniform<T>(T value) { return value; }

// It differs from a plain load only in WGSL.
[__lang("slang")] T workgroupUniformLoad<T>(T value) { return value; }

// It asks GLSL for its extensions.
[__lang("slang")] void shader_subgroup_preamble<T>() {}

[__lang("slang")] extension bool { static const bool maxValue = true, minValue = false; }
[__lang("slang")] extension intptr_t { static const int size = 8; }
[__lang("slang")] extension uintptr_t { static const int size = 8; }

[__lang("hlsl")] static const uint HIT_KIND_NONE = 0;

[__lang("slang")] extension String { [__unsupported("the length of a string")] property length : int { get; } }
