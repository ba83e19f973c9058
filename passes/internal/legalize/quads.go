package legalize

import (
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
	// The lanes now follow the quads, so there is nothing more to arrange.
	f.Entry.AddMode(ir.Mode{Kind: ir.LinearQuads})
	size := f.Entry.GroupSize
	deriveInputs(f, func(b *ir.Builder, builtin ir.Builtin) *ir.Value {
		if builtin != ir.LocalIndex && builtin != ir.LocalID && builtin != ir.GlobalID {
			return f.Input(builtin)
		}
		by := func(op ir.Op, x *ir.Value, n int) *ir.Value { return b.Op(op, x, b.Uint(n)) }
		lane := f.Input(ir.LocalIndex)
		quad := by(ir.OpShr, lane, 2)
		x := b.Op(ir.OpAdd, by(ir.OpMul, by(ir.OpRem, quad, size[0]/2), 2), by(ir.OpAnd, lane, 1))
		row := b.Op(ir.OpAdd, by(ir.OpMul, by(ir.OpDiv, quad, size[0]/2), 2), by(ir.OpAnd, by(ir.OpShr, lane, 1), 1))
		if builtin == ir.LocalIndex {
			return b.Op(ir.OpAdd, by(ir.OpMul, row, size[0]), x)
		}
		local := b.Construct(b.Vector(ir.U32, 3), x, by(ir.OpRem, row, size[1]), by(ir.OpDiv, row, size[1]))
		if builtin == ir.LocalID {
			return local
		}
		sides := b.Assemble(local.Type, func(axis int) *ir.Value { return b.Uint(size[axis]) })
		return b.Op(ir.OpAdd, b.Op(ir.OpMul, f.Input(ir.GroupID), sides), local)
	})
}
