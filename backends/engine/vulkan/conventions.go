package vulkan

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// This file gives stages what D3D takes for granted and Vulkan leaves undefined. Each function wants all writes
// to outputs in the entry point, as the pass inline-outputs has them.

// agreeOnTessellation gives both stages all modes of the tessellator. The hull stage's count.
func agreeOnTessellation(hull, domain *ir.Entry) {
	for _, mode := range [...]struct {
		of    func(*ir.Entry) ir.ModeKind
		usual ir.ModeKind
	}{
		{(*ir.Entry).Domain, ir.TriangleDomain},
		{(*ir.Entry).Spacing, ir.IntegerSpacing},
		{(*ir.Entry).Topology, ir.OutputClockwise},
	} {
		kind := cmp.Or(mode.of(hull), mode.of(domain), mode.usual)
		for _, entry := range [...]*ir.Entry{hull, domain} {
			own := mode.of(entry)
			entry.Modes = slices.DeleteFunc(entry.Modes, func(m ir.Mode) bool { return m.Kind == own })
			entry.AddMode(ir.Mode{Kind: kind})
		}
	}
}

// keepFirstStream drops the other streams of a geometry stage, which go nowhere.
func keepFirstStream(f *ir.Func) {
	for _, param := range slices.Clone(f.Params) {
		if f.Entry.Varyings[slices.Index(f.Params, param)].Stream != 0 {
			replaceParam(f, param, func(b *ir.Builder) *ir.Value { return b.Var(param.Name, param.Type.Elem) })
		}
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.IsOutput() && v.Args[0].Type.Space == ir.Local {
			v.Type = b.Pointer(ir.Local, v.Type.Elem)
		}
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
