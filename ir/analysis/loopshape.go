package analysis

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// LoopShape divides the region of a loop as the targets' loop statements do. The parts follow
// each other in the order of the fields, and any may be missing.
type LoopShape struct {
	Head     []*ir.Value // straight-line code that Test needs
	Test     *ir.Value   // an if that does nothing but leave the loop, or go on
	Body     []*ir.Value // if there is no Next, it ends in the terminator
	Continue *ir.Value   // a block; leaving it is what continue does
	Step     []*ir.Value // straight-line code
	Until    *ir.Value   // like Test, as in do-while
	Next     *ir.Value
}

// ShapeOfLoop returns the parts of a loop.
func ShapeOfLoop(loop *ir.Value) LoopShape {
	var s LoopShape
	rest := []*ir.Value(loop.Ctl.Regions[0])
	if i := slices.IndexFunc(rest, branches); isLoopTest(rest[i], loop) {
		s.Head, s.Test, rest = rest[:i], rest[i], rest[i+1:]
	}
	end := len(rest) - 1
	if rest[end].Op != ir.OpNext {
		s.Body = rest
		return s
	}
	s.Next = rest[end]
	if end > 0 && isLoopTest(rest[end-1], loop) {
		end--
		s.Until = rest[end]
	}
	start := end
	for start > 0 && !branches(rest[start-1]) {
		start--
	}
	s.Body, s.Step = rest[:start], rest[start:end]
	if start > 0 && rest[start-1].Op == ir.OpBlock {
		s.Body, s.Continue = rest[:start-1], rest[start-1]
	}
	return s
}

// FitsFor reports whether what follows Continue can be the third clause of a for statement,
// which is an expression.
func (s LoopShape) FitsFor() bool {
	return s.Until == nil && !slices.ContainsFunc(s.Step, func(v *ir.Value) bool {
		switch v.Op {
		case ir.OpFieldAddr, ir.OpElemAddr, ir.OpBufferAddr, ir.OpLoad, ir.OpStore, ir.OpCall, ir.OpExtract:
			return false
		}
		return !v.Op.IsPure() || !v.Type.IsNumeric()
	})
}

// branches counts discard too, which some targets end a block with, and inline SPIR-V, which may have blocks.
func branches(v *ir.Value) bool {
	mayEndBlock := v.Op == ir.OpDiscard || v.Op == ir.OpSPIRV || v.Op.EndsInvocation()
	return v.Op.Is(ir.Construct|ir.Terminator) || mayEndBlock
}

func isLoopTest(v, loop *ir.Value) bool {
	if v.Op != ir.OpIf || len(v.Ctl.Results) > 0 {
		return false
	}
	x, y := v.Ctl.Regions[0][0], v.Ctl.Regions[1][0]
	if x.Op != ir.OpExit || y.Op != ir.OpExit {
		return false
	}
	return x.Target() == loop && y.Target() == v || x.Target() == v && y.Target() == loop
}

// IsCounted reports whether a loop's test compares the order of an integer that each round
// steps. Such a loop is taken to end; any other may be endless on purpose, or by a bug to be found.
func IsCounted(loop *ir.Value) bool {
	s := ShapeOfLoop(loop)
	test := cmp.Or(s.Test, s.Until)
	if test == nil || s.Next == nil {
		return false
	}
	cond := test.Args[0].Resolved()
	if !cond.Op.IsOrdering() {
		return false
	}
	for i, counter := range loop.Ctl.Params {
		after := s.Next.Args[i].Resolved()
		isCounter := func(x *ir.Value) bool { return x.Resolved() == counter || x.Resolved() == after }
		steps := (after.Op == ir.OpAdd || after.Op == ir.OpSub) && after.Args[0].Resolved() == counter
		stepsEvenly := steps && after.Args[1].IsConst() && !after.Args[1].IsZero()
		if stepsEvenly && counter.Type.Scalar.IsInteger() && slices.ContainsFunc(cond.Args, isCounter) {
			return true
		}
	}
	return false
}
