package bwsl

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// An intrinsicGroup lists built-in functions, with a space on both sides of each.
type intrinsicGroup struct {
	only  stageKind // the one stage that has them, if any
	own   bool      // the prelude has them in BWSL's namespace; the others are as in Slang
	names string
}

var intrinsics = [...]intrinsicGroup{
	{noStage, false, " abs min max clamp floor ceil trunc round fract saturate step smoothstep lerp fma fmod" +
		" pow sqrt rsqrt rcp exp exp2 log log2 log10" +
		" sin cos tan asin acos atan atan2 sinh cosh tanh degrees radians sincos" +
		" dot cross length distance normalize reflect refract faceforward transpose determinant" +
		" any all isnan isinf isfinite asfloat asint asuint f32tof16 f16tof32 "},
	{noStage, true, " sign mod ldexp frexp modf inverse select isnormal" +
		" count_bits reverse_bits first_bit_low first_bit_high bitfield_extract bitfield_insert" +
		" pack_unorm2x16 pack_snorm2x16 pack_unorm4x8 pack_snorm4x8 pack_half2x16" +
		" unpack_unorm2x16 unpack_snorm2x16 unpack_unorm4x8 unpack_snorm4x8 unpack_half2x16" +
		" sample_lod sample_grad sample_cmp gather load sample_lod_offset gather_offset load_offset" +
		" texture_size texture_levels store" +
		" atomic_add atomic_min atomic_max atomic_and atomic_or atomic_xor atomic_exchange atomic_cmp_exchange" +
		" wave_sum wave_product wave_min wave_max wave_all wave_any wave_read_first wave_broadcast "},
	{fragment, false, " ddx ddy fwidth ddx_fine ddy_fine ddx_coarse ddy_coarse fwidth_fine fwidth_coarse "},
	{fragment, true, " sample sample_bias sample_offset sample_bias_offset "},
	{compute, true, " barrier memoryBarrier storageBarrier "},
}

// intrinsic returns the group of a built-in function, or nil.
func intrinsic(name string) *intrinsicGroup {
	spaced := " " + name + " "
	for i := range intrinsics {
		if strings.Contains(intrinsics[i].names, spaced) {
			return &intrinsics[i]
		}
	}
	return nil
}

func intrinsicNames(yield func(string) bool) {
	for _, group := range intrinsics {
		strings.FieldsSeq(group.names)(yield)
	}
}

// library names a declaration in the prelude's namespace for BWSL.
func library(at diag.Pos, name string) syntax.Expr {
	namespace := prelude(at, syntax.BWSLLibrary)
	return &syntax.Member{ExprAt: syntax.ExprAt{At: at}, X: namespace, Sep: syntax.Scope, Name: name}
}

func (e *env) callIntrinsic(f *syntax.Ident, group *intrinsicGroup, source []syntax.Expr) syntax.Expr {
	var args []syntax.Expr
	for i, x := range source {
		switch {
		case i > 0 && f.Name == "sincos", i == 0 && strings.HasPrefix(f.Name, "atomic_"):
			args = append(args, e.target(x, false))
		case i == 1 && e.isSampler(x) && readsTexture(f.Name):
			// It is dropped, since each texture carries its own.
		default:
			args = append(args, e.expr(x))
		}
	}
	if wrong := e.wrongStage(f.At, f.Name, group.only); wrong != nil {
		return wrong
	}
	callee := prelude(f.At, f.Name)
	if group.own {
		callee = library(f.At, f.Name)
	}
	if f.Name == "sample_cmp" && e.stage.kind != fragment { // only that has derivatives
		callee = library(f.At, "sample_cmp_first_level")
	}
	if len(args) > syntax.MaxNesting {
		return e.errorf(f.At, "%s has more than %d arguments", f.Name, syntax.MaxNesting)
	}
	for ; len(args) > 2 && (f.Name == "min" || f.Name == "max"); args = args[1:] {
		args[1] = call(callee, args[0], args[1])
	}
	return call(callee, args...)
}

func readsTexture(name string) bool {
	return strings.HasPrefix(name, "sample") || strings.HasPrefix(name, "gather") || strings.HasPrefix(name, "load")
}

// isSampler reports whether x names a sampler that the code may use.
func (e *env) isSampler(x syntax.Expr) bool {
	ty := e.placeType(x)
	if m, ok := x.(*syntax.Member); ok && e.namespaceOf(m) == "resources" {
		if r, _ := e.usedEntry(resources, m); r != nil {
			ty = r.typ
		}
	}
	return ty != nil && ty.name == "sampler"
}

// foreignSpelling returns a hint for the name that HLSL or GLSL gives an intrinsic, or "".
func foreignSpelling(name string) string {
	for _, pair := range [...][2]string{
		{"mix", "lerp"}, {"frac", "fract"}, {"mul", "the operator *"}, {"mad", "fma"}, {"inversesqrt", "rsqrt"},
		{"dFdx", "ddx"}, {"dFdy", "ddy"}, {"texture", "sample"}, {"textureLod", "sample_lod"},
		{"countbits", "count_bits"}, {"vec2", "float2"}, {"vec3", "float3"}, {"vec4", "float4"},
	} {
		if pair[0] == name {
			return "; in BWSL it is " + pair[1]
		}
	}
	return ""
}
