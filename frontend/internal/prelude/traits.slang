// What Slang's generic code can ask about a type.

[__lang("slang")] interface __BuiltinInt32Type : __BuiltinIntegerType {}
[__lang("slang")] interface __BuiltinInt64Type : __BuiltinIntegerType {}
extension int : __BuiltinInt32Type {}
extension uint : __BuiltinInt32Type {}
extension int64_t : __BuiltinInt64Type {}
extension uint64_t : __BuiltinInt64Type {}

[__lang("slang")] bool __type_equals<T, U>() { return T is U; }
[__lang("slang")] bool __isVector<T>() { return T is __Vector; }
[__lang("slang")] bool __isBool<T>() { return T is __Bool; }
[__lang("slang")] bool __isInt<T>() { return T is __Integer; }
[__lang("slang")] bool __isSignedInt<T>() { return T is __Integer && T is __Signed; }
[__lang("slang")] bool __isUnsignedInt<T>() { return T is __Integer && !(T is __Signed); }
[__lang("slang")] bool __isFloat<T>() { return T is __Float; }
[__lang("slang")] bool __isHalf<T>() { return T is __Float && __Elem<T> is half; }

[__lang("slang")] T __arithmetic_cast<T : __BuiltinType, U : __BuiltinType>(U x) { return T(x); }

// The checker evaluates these, so that they can be generic arguments.
[__lang("slang"), __intrinsic("as")] int __floatAsInt(float x);
[__lang("slang"), __intrinsic("as")] int16_t __floatAsInt(half x);
[__lang("slang"), __intrinsic("as")] int64_t __floatAsInt(double x);

[__lang("slang")] typealias NativeString = String;
