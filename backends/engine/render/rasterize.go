package render

import (
	"fmt"
	"image"
	"math"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
)

// A rasterizer turns a fragment entry point into a function that a compute entry point calls.
type rasterizer struct {
	*ir.Module
	shader   *ir.Func
	varyings []ir.Varying
	size     image.Point
	diags    diag.List

	target *ir.Global
	// helper says that the invocation is discarded or outside the picture. It runs on, for the
	// derivatives of its quad, but writes nothing.
	helper *ir.Global
}

// convert takes the index of the output that is drawn.
func (r *rasterizer) convert(color int) {
	r.target = r.NewGlobal("render.target", ir.Handle, r.Buffer(ir.Raw, nil, true))
	r.helper = r.NewGlobal("render.helper", ir.Private, r.Number(ir.Bool))
	for _, f := range r.Funcs {
		f.Rewrite(r.visit)
	}
	entry := r.NewFunc(r.shader.Name, r.Void())
	entry.Pos, entry.Entry = r.shader.Pos, &ir.Entry{
		Name: r.shader.Entry.Name, Stage: ir.Compute,
		GroupSize: [3]int{tile * tile, 1, 1}, WaveSize: r.shader.Entry.WaveSize,
		Varyings: []ir.Varying{{Builtin: ir.GroupID}, {Builtin: ir.LocalIndex}},
	}
	r.shader.Entry, r.shader.Flags = nil, ir.ForceInline
	group := entry.AddParam("group", r.BuiltinType(ir.GroupID))
	index := entry.AddParam("index", r.BuiltinType(ir.LocalIndex))
	entry.Build(func(b *ir.Builder) { r.draw(b, group, index, color) })
}

func (r *rasterizer) visit(b *ir.Builder, v *ir.Value) {
	r.localize(v)
	switch {
	case v.Op == ir.OpDiscard:
		b.Store(r.helper.Addr, b.Bool(true))
	case v.Op == ir.OpIsHelper:
		v.ReplaceWith(b.Load(r.helper.Addr))
	case v.Op == ir.OpImageLoad && v.Args[0].Type.Resource.Dim == ir.DimSubpass:
		r.diags.Unsupportedf(v.Pos, "a subpass input in a shader that is rendered on the CPU")
	case !analysis.HasOutwardEffect(v):
		b.Keep(v)
	case v.Type.Kind == ir.Void:
		b.If(b.Load(r.helper.Addr), nil, func() { b.Keep(v) })
	default:
		v.ReplaceWith(b.Choose(b.Load(r.helper.Addr), v.Type,
			func() *ir.Value { return b.Zero(v.Type) },
			func() *ir.Value { return b.EmitImm(v.Op, v.Type, v.Imm, v.Args...) }))
	}
}

// localize makes the address of an output that of a variable.
func (r *rasterizer) localize(v *ir.Value) {
	if v.Type.Kind == ir.Pointer && v.Type.Space == ir.Output {
		v.Type = r.Pointer(ir.Local, v.Type.Elem)
	}
}

func (r *rasterizer) draw(b *ir.Builder, group, index *ir.Value, color int) {
	with := func(op ir.Op, x *ir.Value, n int) *ir.Value { return b.Op(op, x, b.ConstInt(x.Type, int64(n))) }
	pair := func(x, y *ir.Value) *ir.Value { return b.Construct(b.Vector(ir.U32, 2), x, y) }
	size := pair(b.Uint(r.size.X), b.Uint(r.size.Y))
	outside := func(at *ir.Value) *ir.Value { return b.Op(ir.OpAny, b.Op(ir.OpGe, at, size)) }

	quad := with(ir.OpDiv, index, 4)
	corner := b.Op(ir.OpAdd, with(ir.OpMul, b.Swizzle(group, ir.MakeSwizzle(0, 1)), tile),
		with(ir.OpMul, pair(with(ir.OpRem, quad, tile/2), with(ir.OpDiv, quad, tile/2)), 2))
	pixel := b.Op(ir.OpAdd, corner, with(ir.OpAnd, pair(index, with(ir.OpDiv, index, 2)), 1))
	b.If(outside(corner), func() { b.Return() }, nil)
	b.Store(r.helper.Addr, outside(pixel))

	center := b.Convert(pixel, ir.F32)
	center = b.Op(ir.OpAdd, center, b.ConstFloat(center.Type, 0.5))
	uv := b.Op(ir.OpDiv, center, b.Convert(size, ir.F32))
	args := make([]*ir.Value, len(r.varyings))
	for i, p := range r.shader.Params {
		r.localize(p)
		if p.Type.Kind == ir.Pointer {
			args[i] = b.Var(p.Name, p.Type.Elem)
			b.Store(args[i], b.Zero(p.Type.Elem))
		} else {
			args[i] = input(b, r.varyings[i].Builtin, p.Type, center, uv)
		}
	}
	b.Call(r.shader, args...)
	b.If(b.Load(r.helper.Addr), nil, func() {
		n := b.Op(ir.OpAdd, with(ir.OpMul, b.Extract(pixel, 1), r.size.X), b.Extract(pixel, 0))
		value := widen(b, b.Load(args[color]))
		b.Store(b.RawAddr(b.Load(r.target.Addr), with(ir.OpMul, n, pixelSize), value.Type), value)
	})
	b.Return()
}

// keepToTile makes each workgroup but one end at once.
func (r *rasterizer) keepToTile(at image.Point) {
	entry := r.Entries()[0]
	group := entry.Params[0]
	entry.Prepend(func(b *ir.Builder) {
		wanted := b.Construct(group.Type, b.Uint(at.X), b.Uint(at.Y), b.Uint(0))
		b.If(b.Op(ir.OpAny, b.Op(ir.OpNe, group, wanted)), func() { b.Return() }, nil)
	})
}

// roles names the invocations as draw places them.
func (r *rasterizer) roles() engine.Roles {
	across := int64((r.size.X + tile - 1) / tile)
	pixelOf := func(group int64, index int) image.Point {
		quad := index / 4
		corner := image.Pt(int(group%across), int(group/across)).Mul(tile)
		return corner.Add(image.Pt(quad%(tile/2)*2+index%2, quad/(tile/2)*2+index/2%2))
	}
	return engine.Roles{
		Name: func(group int64, index int) string {
			at := pixelOf(group, index)
			return fmt.Sprintf("pixel (%d, %d)", at.X, at.Y)
		},
		IsHelper: func(group int64, index int) bool { return !pixelOf(group, index).In(image.Rectangle{Max: r.size}) },
	}
}

func input(b *ir.Builder, builtin ir.Builtin, t *ir.Type, center, uv *ir.Value) *ir.Value {
	switch {
	case builtin == ir.FrontFacing || builtin == ir.FullyCovered || builtin == ir.SampleMask:
		return b.Const(t, 1)
	case builtin == ir.FragCoord:
		uv = center
	case builtin != ir.NoBuiltin || !t.IsNumeric() || !t.Scalar.IsFloat():
		return b.Zero(t)
	}
	return b.Assemble(t, func(i int) *ir.Value {
		if i < 2 {
			return b.Convert(b.Extract(uv, i), t.Scalar)
		}
		return b.ConstInt(b.Number(t.Scalar), int64(i-2))
	})
}

// widen returns a color as four floats. Integers count from 0 to 255, and a missing alpha is full.
func widen(b *ir.Builder, color *ir.Value) *ir.Value {
	for !color.Type.IsNumeric() {
		color = b.Extract(color, 0)
	}
	channels := b.Convert(color, ir.F32)
	if !color.Type.Scalar.IsFloat() {
		channels = b.Op(ir.OpDiv, channels, b.ConstFloat(channels.Type, math.MaxUint8))
	}
	return b.Assemble(b.Vector(ir.F32, 4), func(i int) *ir.Value {
		if i < color.Type.Lanes() {
			return b.Extract(channels, i)
		}
		return b.ConstInt(b.Number(ir.F32), int64(i/3))
	})
}
