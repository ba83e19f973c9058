package llvm

import (
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// print calls the host's function, if there is one, for each active lane.
func (e *emitter) print(v *ir.Value) {
	var signature []byte
	operands := []lanes{e.invocation}
	for _, arg := range v.Args {
		signature = append(signature, byte(arg.Type.Scalar), byte(arg.Type.Lanes()))
		for _, x := range e.leavesOf(arg) {
			operands = append(operands, e.each1(func(x val) val {
				if arg.Type.Scalar.IsFloat() {
					x = e.cast(x, intType(bitsIn(x.Type())))
				}
				return e.resize(x, 64, false)
			}, x))
		}
	}
	host := types.NewFunc(types.Void, types.I8Ptr, types.I64, types.I8Ptr, types.I8Ptr, types.I8Ptr)
	print, user := e.fixed(e.dispatch, dispatchPrint, types.I8Ptr), e.fixed(e.dispatch, dispatchUser, types.I8Ptr)
	format, kinds := e.text(e.source.Module.Text(v)), e.text(string(signature))
	numbers := e.hoist(func() val {
		return e.typed(e.alloca(types.NewArray(uint64(len(operands)), types.I64)), types.I8)
	})
	mask := e.each2(e.and, e.mask, lanes{e.nonZero(print)})
	e.laneByLane(mask, operands, func(args []val) val {
		for i, x := range args[1:] {
			e.store(e.advance(numbers, e.i32(8*i)), x)
		}
		e.block.NewCall(e.typed(print, host), user, args[0], format, kinds, numbers)
		return nil
	})
}
