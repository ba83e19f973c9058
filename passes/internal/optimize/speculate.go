package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// speculable reports whether v may run where the source did not run it: it has no effect,
// cannot fault, and gives the same result anywhere.
func speculable(v *ir.Value) bool {
	switch v.Op {
	case ir.OpLoad:
		return analysis.IsImmutable(v.Args[0]) && !isAggregate(v.Type) && speculableAddr(v.Args[0])
	case ir.OpFieldAddr, ir.OpElemAddr:
		return speculableAddr(v)
	case ir.OpIndex:
		return possibleBits(v.Args[1], 0) < ir.Bits(v.Args[0].Type.Len)
	case ir.OpDiv, ir.OpRem:
		c, constant := uniformBits(v.Args[1].Resolved())
		return v.Type.Scalar.IsFloat() || constant && c != 0 && c != v.Type.Scalar.Ones()
	case ir.OpBufferAddr:
		return true
	}
	for _, arg := range v.Args {
		if arg.Type.HoldsHandle() {
			return false
		}
	}
	return v.Op.IsPure() && !v.Op.Is(ir.MayTrap)
}

// bindings lists the buffers that are sure to have been accessed at some point of a function. The
// host need not bind a buffer that a run never touches, so only those can be read on speculation.
type bindings []binding

type binding struct {
	buffer *ir.Global
	loops  int32 // around the access
}

// boundBuffer returns the global whose binding v needs, or nil.
func boundBuffer(v *ir.Value) *ir.Global {
	if v.Op != ir.OpLoad || v.Args[0].Type.Space != ir.Uniform && v.Args[0].Type.Space != ir.Storage {
		return nil
	}
	if root := rootOf(v.Args[0]); root.Op == ir.OpBufferAddr {
		if handle := root.Args[0].Resolved(); handle.Op == ir.OpLoad {
			return handle.Args[0].Global
		}
	}
	return nil
}

// note records that v runs, inside so many loops.
func (known *bindings) note(v *ir.Value, loops int32) {
	if _, ok := known.allow(v); !ok && boundBuffer(v) != nil && len(*known) < maxLookBack {
		*known = append(*known, binding{boundBuffer(v), loops})
	}
}

// allow reports whether all that v needs is bound, and inside how many loops that is known.
func (known bindings) allow(v *ir.Value) (loops int32, ok bool) {
	if v.Op != ir.OpLoad || v.Args[0].Type.Space != ir.Uniform && v.Args[0].Type.Space != ir.Storage {
		return 0, true
	}
	g := boundBuffer(v)
	if i := slices.IndexFunc(known, func(b binding) bool { return b.buffer == g }); i >= 0 {
		return known[i].loops, true
	}
	return 0, false
}

// speculableAddr refuses the elements of an array of resources, which need not all be bound, and a
// shader record, which need hold only the bytes that are read.
func speculableAddr(addr *ir.Value) bool {
	space := addr.Type.Space
	return inBounds(addr) && space != ir.Record && (space != ir.Handle || addr.Op == ir.OpGlobal)
}

// dear is the cost of an instruction that is worth a branch to avoid.
const dear = 16

// cost estimates the work of a speculable instruction, in simple operations.
func cost(v *ir.Value) int {
	switch v.Op {
	case ir.OpExtract, ir.OpSwizzle, ir.OpSplat, ir.OpConstruct,
		ir.OpBitcast, ir.OpFieldAddr, ir.OpElemAddr, ir.OpBufferAddr:
		return 0
	case ir.OpLoad:
		return int(ir.FromBool(!v.Type.IsHandle()))
	case ir.OpDiv, ir.OpRem, ir.OpSqrt, ir.OpRsqrt, ir.OpDot, ir.OpCross, ir.OpLerp:
		return 3
	case ir.OpExp, ir.OpExp2, ir.OpLog, ir.OpLog2, ir.OpPow,
		ir.OpSin, ir.OpCos, ir.OpTan, ir.OpAsin, ir.OpAcos, ir.OpAtan,
		ir.OpAtan2, ir.OpSinh, ir.OpCosh, ir.OpTanh, ir.OpSmoothstep, ir.OpLength, ir.OpDistance, ir.OpNormalize,
		ir.OpReflect, ir.OpRefract, ir.OpMatMul, ir.OpDeterminant:
		return dear
	}
	return 1
}
