package llvm

import (
	"slices"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"
)

// removeDead removes the instructions on which no effect depends. LLVM would do so too, but
// only after they have been spilled, printed and parsed.
func removeDead(fn *ll.Func) {
	live := map[ll.Instruction]bool{}
	var todo []ll.Instruction
	keep := func(inst ll.Instruction) {
		if !live[inst] {
			live[inst], todo = true, append(todo, inst)
		}
	}
	need := func(operands []*val) {
		for _, operand := range operands {
			if inst, ok := (*operand).(ll.Instruction); ok {
				keep(inst)
			}
		}
	}
	for _, block := range fn.Blocks {
		need(block.Term.Operands())
		for _, inst := range block.Insts {
			if hasEffect(inst) {
				keep(inst)
			}
		}
	}
	for len(todo) > 0 {
		inst := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		need(inst.Operands())
	}
	for _, block := range fn.Blocks {
		block.Insts = slices.DeleteFunc(block.Insts, func(inst ll.Instruction) bool { return !live[inst] })
	}
}

func hasEffect(inst ll.Instruction) bool {
	switch inst := inst.(type) {
	case *ll.InstStore, *ll.InstFence, *ll.InstAtomicRMW, *ll.InstCmpXchg:
		return true
	case *ll.InstCall:
		callee, direct := inst.Callee.(*ll.Func)
		return !direct || callee.Linkage == enum.LinkageInternal || inst.Type() == types.Void
	}
	return false
}
