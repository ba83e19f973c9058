package bwsl

import "strings"

// intrinsics lists the built-in functions by the only stage that has them, with a space on
// both sides of each. The prelude declares them: those whose meaning differs from Slang's in
// a file of their own.
var intrinsics = [numStages]string{
	noStage: " abs min max clamp sign floor ceil trunc round fract saturate step smoothstep lerp fma mod fmod" +
		" pow sqrt rsqrt rcp exp exp2 log log2 log10 ldexp frexp modf" +
		" sin cos tan asin acos atan atan2 sinh cosh tanh degrees radians sincos" +
		" dot cross length distance normalize reflect refract faceforward transpose determinant inverse" +
		" select any all isnan isinf isfinite isnormal asfloat asint asuint f32tof16 f16tof32" +
		" count_bits reverse_bits first_bit_low first_bit_high bitfield_extract bitfield_insert" +
		" pack_unorm2x16 pack_snorm2x16 pack_unorm4x8 pack_snorm4x8 pack_half2x16" +
		" unpack_unorm2x16 unpack_snorm2x16 unpack_unorm4x8 unpack_snorm4x8 unpack_half2x16" +
		" sample_lod sample_grad sample_cmp gather load sample_lod_offset gather_offset load_offset" +
		" texture_size texture_levels store" +
		" atomic_add atomic_min atomic_max atomic_and atomic_or atomic_xor atomic_exchange atomic_cmp_exchange" +
		" wave_sum wave_product wave_min wave_max wave_all wave_any wave_read_first wave_broadcast ",
	fragment: " ddx ddy fwidth ddx_fine ddy_fine fwidth_fine ddx_coarse ddy_coarse fwidth_coarse" +
		" sample sample_bias sample_offset sample_bias_offset ",
	compute: " barrier memoryBarrier storageBarrier ",
}

// intrinsic reports whether name is a built-in function, and the only stage that has it.
func intrinsic(name string) (only stageKind, ok bool) {
	spaced := " " + name + " "
	for kind, names := range intrinsics {
		if strings.Contains(names, spaced) {
			return stageKind(kind), true
		}
	}
	return noStage, false
}

func intrinsicNames(yield func(string) bool) {
	strings.FieldsSeq(strings.Join(intrinsics[:], ""))(yield)
}

// foreignSpelling returns a hint for the name that HLSL or GLSL gives an intrinsic, or "".
func foreignSpelling(name string) string {
	for _, pair := range [...][2]string{
		{"mix", "lerp"}, {"frac", "fract"}, {"mul", "the operator *"}, {"mad", "fma"}, {"inversesqrt", "rsqrt"},
		{"dFdx", "ddx"}, {"dFdy", "ddy"}, {"texture", "sample"}, {"textureLod", "sample_lod"}, {"countbits", "count_bits"},
		{"vec2", "float2"}, {"vec3", "float3"}, {"vec4", "float4"},
	} {
		if pair[0] == name {
			return "; in BWSL it is " + pair[1]
		}
	}
	return ""
}
