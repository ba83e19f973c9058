package vulkan

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// This file gives the stages before the rasterizer what D3D takes for granted and Vulkan leaves undefined, and
// fragment.go does so for the last. All writes to outputs must be in the entry point, as inline-outputs has them.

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
		return b.Select(b.Op(ir.OpLt, layer, b.Load(wordOf(b, layers, 0))), layer, b.Uint(0))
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

// passPatchID gives the stage after a domain stage the number of the patch as its SV_PrimitiveID. Devices
// differ on what that is.
func passPatchID(domain, next *ir.Func) {
	inputs := varyingsOf(next, false)
	i := slices.IndexFunc(inputs, func(v varying) bool { return v.Builtin == ir.PrimitiveID })
	if i < 0 {
		return
	}
	described := ir.Varying{Semantic: "SV_PrimitiveID", Interpolation: ir.Flat, Location: nowhere}
	id := domain.Input(ir.PrimitiveID)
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
