package llvm

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// poolGang emits an op that looks at all the active lanes of the gang, and returns its one result.
func (e *emitter) poolGang(v *ir.Value) val {
	x := e.number(v.Args[0])
	if v.Op == ir.OpGangFirst {
		return e.firstOfGang(x)
	}
	holds := e.each2(e.and, e.mask, x)
	if v.Op == ir.OpGangAny {
		return e.anyLane(holds)
	}
	count := e.i32(0)
	for _, chunk := range holds {
		count = e.add(count, e.resize(e.intrinsic("ctpop", e.bitsOf(chunk)), 32, false))
	}
	return count
}

// firstOfGang returns x in the lowest active lane.
func (e *emitter) firstOfGang(x lanes) (first val) {
	if x.isUniform() {
		return x[0]
	}
	for c, mask := range slices.Backward(e.mask) {
		here := e.element(x[c], e.and(e.zeros("cttz", e.bitsOf(mask)), e.i32(e.chunk-1)))
		if first == nil {
			first = here
		}
		first = e.choose(e.any(mask), here, first)
	}
	return first
}
