package vulkan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// This file gives stages what D3D takes for granted and Vulkan leaves undefined. Each function wants all writes
// to outputs in the entry point, as the pass inline-outputs has them.

// agreeOnTessellation gives both stages all modes of the tessellator, of which the hull stage's count.
// Vulkan has no spacing by powers of two, so the factors are rounded instead.
func agreeOnTessellation(hull, domain *ir.Func) {
	for _, mode := range [...]struct {
		of    func(*ir.Entry) ir.ModeKind
		usual ir.ModeKind
	}{
		{(*ir.Entry).Domain, ir.TriangleDomain},
		{(*ir.Entry).Spacing, ir.IntegerSpacing},
		{(*ir.Entry).Topology, ir.OutputClockwise},
	} {
		kind := cmp.Or(mode.of(hull.Entry), mode.of(domain.Entry), mode.usual)
		if kind == ir.Pow2Spacing {
			kind = ir.IntegerSpacing
			adjust(hull, domain, ir.TessOuter, roundFactor)
			adjust(hull, domain, ir.TessInner, roundFactor)
		}
		for _, entry := range [...]*ir.Entry{hull.Entry, domain.Entry} {
			own := mode.of(entry)
			entry.Modes = slices.DeleteFunc(entry.Modes, func(m ir.Mode) bool { return m.Kind == own })
			entry.AddMode(ir.Mode{Kind: kind})
		}
	}
}

// roundFactor rounds one above 1 up to a power of two, by carrying its fraction into its exponent.
func roundFactor(b *ir.Builder, x *ir.Value) *ir.Value {
	const fraction = 1<<23 - 1
	bits := b.Op(ir.OpAdd, b.Bitcast(x, b.Number(ir.U32)), b.Uint(fraction))
	rounded := b.Bitcast(b.Op(ir.OpAnd, bits, b.Op(ir.OpNot, b.Uint(fraction))), x.Type)
	return b.Select(b.Op(ir.OpGt, x, b.ConstFloat(x.Type, 1)), rounded, x)
}

// layersName is that of a buffer whose word is the number of layers that a draw has.
const layersName = "$layers"

// guardLayer sends a primitive to the first layer if it asks for one that the images lack.
func guardLayer(last, fragment *ir.Func) {
	if outputFor(last, ir.Layer) == nil {
		return
	}
	layers := newWords(last.Module, layersName, false)
	adjust(last, fragment, ir.Layer, func(b *ir.Builder, layer *ir.Value) *ir.Value {
		return b.Select(b.Op(ir.OpLt, layer, b.Load(firstWord(b, layers))), layer, b.Uint(0))
	})
}

// newWords declares a buffer that the engine itself binds.
func newWords(m *ir.Module, name string, writable bool) *ir.Global {
	words := layout.Apply(&m.Types, m.Array(m.Number(ir.U32), ir.Unsized), ir.Std430, ir.ColumnMajor)
	return m.NewGlobal(name, ir.Handle, m.Buffer(ir.Structured, words, writable))
}

func firstWord(b *ir.Builder, words *ir.Global) *ir.Value {
	return b.ElemAddr(b.BufferAddr(b.Load(words.Addr)), b.Uint(0))
}

// adjust changes each number of a built-in output on its way to the device. The next stage, if there is one,
// gets it as it was written, as an ordinary varying.
func adjust(f, next *ir.Func, builtin ir.Builtin, change func(*ir.Builder, *ir.Value) *ir.Value) {
	written := outputFor(f, builtin)
	if written == nil {
		return
	}
	described := f.Entry.Varyings[slices.Index(f.Params, written)]
	passPlainly(f, next, func(v varying) bool { return v.Builtin == builtin })
	adjusted := declare(f, written.Name, written.Type, described)

	var changed, inAdjusted func(b *ir.Builder, x *ir.Value) *ir.Value
	changed = func(b *ir.Builder, x *ir.Value) *ir.Value {
		if x.Type.Kind == ir.Number {
			return change(b, x)
		}
		return b.Assemble(x.Type, func(i int) *ir.Value { return changed(b, b.Extract(x, i)) })
	}
	inAdjusted = func(b *ir.Builder, addr *ir.Value) *ir.Value {
		if addr == written {
			return adjusted
		}
		return b.ElemAddr(inAdjusted(b, addr.Args[0]), addr.Args[1])
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		b.Keep(v)
		if v.Op == ir.OpStore && v.Args[0].Root() == written {
			b.Store(inAdjusted(b, v.Args[0]), changed(b, v.Args[1]))
		}
	})
}

// localize makes a variable of an output, and returns its address.
func localize(f *ir.Func, output *ir.Value) (local *ir.Value) {
	replaceParam(f, output, func(b *ir.Builder) *ir.Value {
		local = b.Var(output.Name, output.Type.Elem)
		return local
	})
	f.Walk(func(v *ir.Value) {
		if v.IsOutput() && v.Root() == local {
			v.Type = f.Module.Pointer(ir.Local, v.Type.Elem)
		}
	})
	return local
}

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

// keepFirstStream drops the other streams of a geometry stage, which go nowhere.
func keepFirstStream(f *ir.Func) {
	for _, param := range slices.Clone(f.Params) {
		if f.Entry.Varyings[slices.Index(f.Params, param)].Stream != 0 {
			localize(f, param)
		}
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		isForStream := v.Op == ir.OpEmitVertex || v.Op == ir.OpEndStrip
		if !isForStream || v.Imm == 0 {
			b.Keep(v)
		}
	})
}

// sizePoints makes the last stage before the rasterizer give each point the size of a pixel.
func sizePoints(f *ir.Func) {
	m, described := f.Module, ir.Varying{Builtin: ir.PointSize}
	one := m.ConstFloat(m.Number(ir.F32), 1)
	size, t := outputFor(f, ir.PointSize), one.Type
	if size != nil {
		return
	}
	if f.Entry.Stage == ir.Mesh {
		described.Rate, t = ir.PerVertex, m.Array(t, f.Entry.ArrayLen(ir.PerVertex, true))
	}
	size = declare(f, "size", m.Pointer(ir.Output, t), described)
	if f.Entry.Stage == ir.Vertex || f.Entry.Stage == ir.Domain {
		atStart(f, func(b *ir.Builder) { b.Store(size, one) })
		return
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.Op == ir.OpEmitVertex {
			b.Store(size, one)
		}
		b.Keep(v)
		if v.Op == ir.OpMeshCounts {
			b.Count(v.Args[0], func(i *ir.Value) { b.Store(b.ElemAddr(size, i), one) })
		}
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


// passPatchID gives the stage after a domain stage the number of the patch as its SV_PrimitiveID. Devices
// differ on what that is.
func passPatchID(domain, next *ir.Func) {
	inputs := varyingsOf(next, false)
	i := slices.IndexFunc(inputs, func(v varying) bool { return v.Builtin == ir.PrimitiveID })
	if i < 0 {
		return
	}
	described, id := ir.Varying{Semantic: "SV_PrimitiveID", Interpolation: ir.Flat, Location: nowhere}, domain.Input(ir.PrimitiveID)
	out := declare(domain, "patch", domain.Module.Pointer(ir.Output, id.Type), described)
	atStart(domain, func(b *ir.Builder) { b.Store(out, id) })
	if next.Entry.Stage == ir.Fragment {
		*inputs[i].Varying = described
		return
	}
	described.Rate, described.Interpolation = ir.PerVertex, 0
	t := next.Module.Array(inputs[i].one, next.Entry.ArrayLen(ir.PerVertex, false))
	ids := declare(next, "patch", t, described)
	replaceParam(next, inputs[i].param, func(b *ir.Builder) *ir.Value { return b.Extract(ids, 0) })
}


// centerPosition moves SV_Position back to the centre of the pixel in a stage that runs for each sample, unless
// it asks for another place itself. Its depth and its 1/w are linear in the image.
func centerPosition(f *ir.Func) {
	inputs := varyingsOf(f, false)
	runsForSamples := slices.ContainsFunc(inputs, func(v varying) bool {
		return v.Interpolation&ir.PerSample != 0 || v.Builtin == ir.SampleIndex || v.Builtin == ir.SamplePosition
	})
	i := slices.IndexFunc(inputs, func(v varying) bool { return v.Builtin == ir.FragCoord })
	if !runsForSamples || i < 0 || inputs[i].Interpolation&(ir.PerSample|ir.Centroid) != 0 {
		return
	}
	own := inputs[i].param
	at := declare(f, own.Name, own.Type, *inputs[i].Varying)
	replaceParam(f, own, func(b *ir.Builder) *ir.Value {
		center := at
		for axis, derivative := range [...]ir.Op{ir.OpDdx, ir.OpDdy} {
			off := b.Op(ir.OpSub, b.ConstFloat(at.Type.Elem, 0.5), b.Op(ir.OpFract, b.Extract(at, axis)))
			center = b.Op(ir.OpAdd, center, b.Op(ir.OpMul, b.Splat(off, at.Type.Len), b.Op(derivative, at)))
		}
		return center
	})
}


// cullByBranches makes a mesh stage write only constants to SV_CullPrimitive. Lavapipe crashes on other values.
func cullByBranches(f *ir.Func) {
	culls := outputFor(f, ir.CullPrimitive)
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.Op != ir.OpStore || v.Args[0].Root() != culls || v.Args[1].Type.Kind != ir.Number {
			b.Keep(v)
			return
		}
		b.If(v.Args[1], func() { b.Store(v.Args[0], b.Bool(true)) }, func() { b.Store(v.Args[0], b.Bool(false)) })
	})
}
