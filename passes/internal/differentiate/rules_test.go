package differentiate

import (
	"testing"

	"github.com/slir-lang/slir/ir"
)

// An op that computes floats from floats by itself needs a rule. tests/testdata/script/derivatives.txtar
// compares what the rules give with finite differences.
func TestEveryOpOnFloatsHasARule(t *testing.T) {
	for op := range ir.NumOps {
		sig := op.Info().Sig
		takesFloats := sig.Elem == 0 || sig.Elem&ir.Floats != 0
		givesFloats := sig.Result == ir.SameType || sig.Result == ir.ElemType || sig.Result == ir.Given
		computes := op.IsMath() || op.Class() == ir.ClassData && op != ir.OpBitcast
		needsRule := computes && takesFloats && givesFloats && !isStepwise(op)
		if hasRule := rules[op] != nil; hasRule != needsRule && op != ir.OpLoad {
			t.Errorf("%s: has a rule: %v; needs one: %v", op, hasRule, needsRule)
		}
		if transposes[op] != nil && rules[op] == nil && op != ir.OpStore {
			t.Errorf("%s has a transpose, but no rule for a second derivative", op)
		}
	}
}
