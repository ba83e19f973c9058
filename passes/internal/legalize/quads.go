package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// ArrangeQuads deals the invocations of a workgroup to its lanes square by square, where its quads
// are squares. The engines take any four lanes in a row for a quad.
//
//	0 1 4 5
//	2 3 6 7
func ArrangeQuads(m *ir.Module) {
	for _, f := range m.Entries() {
		if f.Entry.Stage == ir.Compute && f.Entry.GroupSize[0] > 2 && analysis.HasSquareQuads(f) {
			arrangeQuads(f)
		}
	}
}

func arrangeQuads(f *ir.Func) {
	old, varyings, body := f.Params, f.Entry.Varyings, slices.Clone(f.Body)
	f.Params, f.Entry.Varyings = nil, nil
	input := func(builtin ir.Builtin) *ir.Value {
		i := slices.IndexFunc(f.Entry.Varyings, func(v ir.Varying) bool { return v.Builtin == builtin })
		if i >= 0 {
			return f.Params[i]
		}
		f.Entry.Varyings = append(f.Entry.Varyings, ir.Varying{Builtin: builtin})
		return f.AddParam(builtin.String(), f.Module.BuiltinType(builtin))
	}
	// The lanes now follow the quads, so there is nothing more to arrange.
	f.Entry.Attributes = append(slices.Clip(f.Entry.Attributes), "DerivativeGroupLinear")
	f.Build(func(b *ir.Builder) {
		size, vector := f.Entry.GroupSize, b.Vector(ir.U32, 3)
		by := func(op ir.Op, x *ir.Value, n int) *ir.Value { return b.Op(op, x, b.Uint(n)) }
		lane := input(ir.LocalIndex)
		quad := by(ir.OpShr, lane, 2)
		x := b.Op(ir.OpAdd, by(ir.OpMul, by(ir.OpRem, quad, size[0]/2), 2), by(ir.OpAnd, lane, 1))
		row := b.Op(ir.OpAdd, by(ir.OpMul, by(ir.OpDiv, quad, size[0]/2), 2), by(ir.OpAnd, by(ir.OpShr, lane, 1), 1))
		local := b.Construct(vector, x, by(ir.OpRem, row, size[1]), by(ir.OpDiv, row, size[1]))
		for i, p := range old {
			switch builtin := varyings[i].Builtin; builtin {
			case ir.LocalIndex:
				p.ReplaceWith(b.Op(ir.OpAdd, by(ir.OpMul, row, size[0]), x))
			case ir.LocalID:
				p.ReplaceWith(local)
			case ir.GlobalID:
				sides := b.Assemble(vector, func(axis int) *ir.Value { return b.Uint(size[axis]) })
				p.ReplaceWith(b.Op(ir.OpAdd, b.Op(ir.OpMul, input(ir.GroupID), sides), local))
			default:
				p.ReplaceWith(input(builtin))
			}
		}
		for _, v := range body {
			b.Append(v)
		}
	})
	f.Resolve()
}
