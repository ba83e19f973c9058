package analysis

import (
	"github.com/slir-lang/slir/ir"
)

// HasSquareQuads reports whether the quads of a compute entry point are squares of 2 x 2
// invocations. Otherwise each is four that follow each other.
func HasSquareQuads(f *ir.Func) bool {
	size := f.Entry.GroupSize
	if size[0]%2 != 0 || size[1]%2 != 0 || f.Entry.HasMode(ir.LinearQuads) {
		return false
	}
	asked, found := f.Entry.HasMode(ir.SquareQuads), false
	for _, reached := range NewCallGraph([]*ir.Func{f}).BottomUp {
		reached.Walk(func(v *ir.Value) {
			isQuadOp := v.Op == ir.OpQuadRead || v.Op == ir.OpQuadSwap
			if TakesDerivatives(v) || asked && isQuadOp {
				found = true
			}
		})
	}
	return found
}

// TakesDerivatives reports whether v is a derivative, or chooses a mip level by one.
func TakesDerivatives(v *ir.Value) bool { return v.Needs()&ir.HasDerivatives != 0 }
