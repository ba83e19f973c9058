package vulkan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// fitColors gives each target that a fragment stage writes four channels that its format can hold, and notes
// which those are.
func fitColors(f *ir.Func, targets []*ir.Format, written []bool) error {
	var stores []func(b *ir.Builder)
	for _, param := range slices.Clone(f.Params) {
		out := f.Entry.Varyings[slices.Index(f.Params, param)]
		if !param.IsOutput() || out.Builtin != ir.NoBuiltin {
			continue
		}
		local, t := localize(f, param), param.Type.Elem
		for i := out.Location; i < min(out.Location+rows(t), len(targets)) && out.Index == 0; i++ {
			format := targets[i]
			if format.Encoding.IsInteger() != rowType(t).Scalar.IsInteger() {
				return fmt.Errorf("target %d has the format %s, which cannot hold %s", i, format.Name, rowType(t))
			}
			texel := f.Module.Vector(format.Scalar(), 4)
			target := declare(f, param.Name, f.Module.Pointer(ir.Output, texel), ir.Varying{Location: i})
			written[i], stores = true, append(stores, func(b *ir.Builder) {
				b.Store(target, asTexel(b, rowOf(b, b.Load(local), i-out.Location), texel, format))
			})
		}
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.Op == ir.OpReturn {
			for _, store := range stores {
				store(b)
			}
		}
		b.Keep(v)
	})
	return nil
}

// asTexel fills a colour up as from (0, 0, 0, 1), and clamps integers to their channels.
func asTexel(b *ir.Builder, color *ir.Value, texel *ir.Type, format *ir.Format) *ir.Value {
	return b.Assemble(texel, func(i int) *ir.Value {
		if i >= color.Type.Lanes() {
			return b.ConstInt(texel.Elem, int64(i/3))
		}
		x, width := b.Convert(b.Extract(color, i), texel.Scalar), format.Widths[i]
		switch {
		case !texel.Scalar.IsInteger() || width == 0 || width >= texel.Scalar.Width():
			return x
		case texel.Scalar.IsSigned():
			return b.Op(ir.OpClamp, x, b.Int(-1<<(width-1)), b.Int(1<<(width-1)-1))
		}
		return b.Op(ir.OpMin, x, b.Uint(1<<width-1))
	})
}

// clampDepth keeps the depth that a fragment stage writes from 0 to 1.
func clampDepth(f *ir.Func) {
	depth := cmp.Or(outputFor(f, ir.FragDepth), outputFor(f, ir.FragDepthGreater), outputFor(f, ir.FragDepthLess))
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.Op == ir.OpStore && v.Args[0] == depth {
			v.Args[1] = b.Op(ir.OpSaturate, v.Args[1])
		}
		b.Keep(v)
	})
}

// centerPosition corrects SV_Position in a multisampled draw. It is the centre of the pixel also in a stage that
// runs for each sample, unless it asks for another place itself. That may lie outside the primitive, where the depth
// is clamped. The depth and 1/w are linear in the image.
func centerPosition(f *ir.Func) {
	inputs := varyingsOf(f, false)
	runsForSamples := slices.ContainsFunc(inputs, func(v varying) bool {
		return v.Interpolation&ir.PerSample != 0 || v.Builtin == ir.SampleIndex || v.Builtin == ir.SamplePosition
	})
	i := slices.IndexFunc(inputs, func(v varying) bool { return v.Builtin == ir.FragCoord })
	if i < 0 {
		return
	}
	own, hasMoved := inputs[i].param, runsForSamples && inputs[i].Interpolation&(ir.PerSample|ir.Centroid) == 0
	at := declare(f, own.Name, own.Type, *inputs[i].Varying)
	replaceParam(f, own, func(b *ir.Builder) *ir.Value {
		const z = 2
		center := at
		for axis := 0; hasMoved && axis < z; axis++ {
			off := b.Op(ir.OpSub, b.ConstFloat(at.Type.Elem, 0.5), b.Op(ir.OpFract, b.Extract(at, axis)))
			slope := b.Op([...]ir.Op{ir.OpDdx, ir.OpDdy}[axis], at)
			center = b.Op(ir.OpAdd, center, b.Op(ir.OpMul, b.Splat(off, at.Type.Len), slope))
		}
		return b.Insert(center, z, b.Op(ir.OpSaturate, b.Extract(center, z)))
	})
}
