package analysis

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// HasSquareQuads reports whether the quads of a compute entry point are squares of 2 x 2
// invocations. Otherwise each is four that follow each other.
func HasSquareQuads(f *ir.Func) bool {
	size, attributes := f.Entry.GroupSize, f.Entry.Attributes
	if size[0]%2 != 0 || size[1]%2 != 0 || slices.Contains(attributes, "DerivativeGroupLinear") {
		return false
	}
	asked, found := slices.Contains(attributes, "DerivativeGroupQuad"), false
	for _, reached := range NewCallGraph([]*ir.Func{f}).BottomUp {
		reached.Walk(func(v *ir.Value) {
			found = found || TakesDerivatives(v) || asked && (v.Op == ir.OpQuadRead || v.Op == ir.OpQuadSwap)
		})
	}
	return found
}

// TakesDerivatives reports whether v is a derivative, or chooses a mip level by one.
func TakesDerivatives(v *ir.Value) bool {
	if v.Op == ir.OpSample {
		return ir.ImageOperands(v.Imm)&(ir.ImageLod|ir.ImageGrad) == 0
	}
	return v.Op == ir.OpDdx || v.Op == ir.OpDdy || v.Op == ir.OpImageLod
}
