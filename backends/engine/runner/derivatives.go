package runner

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// flattenDerivatives lets a lone invocation sample a texture. It gets what a quad of four like it
// would: derivatives of zero, and so the first mip level.
func flattenDerivatives(m *ir.Module) {
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			switch {
			case !analysis.TakesDerivatives(v):
				b.Keep(v)
			case v.Op == ir.OpSample:
				sampleFirstLevel(b, v)
			case v.Op == ir.OpImageLod:
				v.ReplaceWith(b.Construct(v.Type, b.Zero(v.Type.Elem), b.ConstFloat(v.Type.Elem, -math.MaxFloat32)))
			case v.Op == ir.OpDdx || v.Op == ir.OpDdy:
				v.ReplaceWith(b.Zero(v.Type))
			default:
				b.Keep(v)
			}
		})
	}
}

func sampleFirstLevel(b *ir.Builder, v *ir.Value) {
	const fixed = 3 // the image, the sampler and the coordinate
	level := v.ImageOperand(ir.ImageMinLod)
	if level == nil {
		level = b.Zero(b.Number(ir.F32))
	}
	args := append(v.Args[:fixed:fixed], v.ImageOperand(ir.ImageCompare), level, v.ImageOperand(ir.ImageOffset))
	v.Args = slices.DeleteFunc(args, func(arg *ir.Value) bool { return arg == nil })
	v.Imm = v.Imm&^uint64(ir.ImageBias|ir.ImageMinLod) | uint64(ir.ImageLod)
	b.Keep(v)
}
