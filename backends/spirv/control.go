package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/spv"
)

// A join is the block that the exits of a construct branch to.
type join struct {
	label id
	// edges holds, for each exit so far, the block that it left and then its operands.
	edges []id
}

func (e *emitter) newJoin(construct *ir.Value) *join {
	j := &join{label: e.newID()}
	e.joins[construct.ID] = j
	return j
}

func (e *emitter) open(label id) {
	e.do(spv.OpLabel, label)
	e.label, e.line.Line, e.markedScope = label, 0, 0
}

func (e *emitter) terminate(op spv.Op, operands ...word) {
	e.do(op, operands...)
	e.label = 0
}

// edge records that the open block takes an exit, and returns the label to branch to.
func (e *emitter) edge(exit *ir.Value) id {
	j := e.joins[exit.Target().ID]
	j.edges = append(j.edges, e.label)
	for _, arg := range exit.Args {
		j.edges = append(j.edges, e.value(arg))
	}
	return j.label
}

// land opens the block after a construct, and defines its results.
func (e *emitter) land(construct *ir.Value) {
	j, results := e.joins[construct.ID], construct.Ctl.Results
	e.open(j.label)
	if len(j.edges) == 0 {
		e.terminate(spv.OpUnreachable)
		return
	}
	var operands []id
	for i, r := range results {
		operands = operands[:0]
		for at := 0; at < len(j.edges); at += 1 + len(results) {
			operands = append(operands, j.edges[at+1+i], j.edges[at])
		}
		e.ids[r.ID] = operands[0]
		if len(operands) > 2 {
			e.ids[r.ID] = e.emit(spv.OpPhi, e.typeOf(r.Type), operands...)
		}
	}
}

// scoped calls write, and then forgets the deferred values that it wrote, since the blocks that
// hold them dominate nothing after it.
func (e *emitter) scoped(write func()) {
	outer := len(e.deferred)
	write()
	for _, v := range e.deferred[outer:] {
		e.ids[v] = 0
	}
	e.deferred = e.deferred[:outer]
}

func (e *emitter) region(r ir.Region) { e.scoped(func() { e.sequence(r) }) }

// sequence writes instructions for as long as they can be reached.
func (e *emitter) sequence(values []*ir.Value) {
	for _, v := range values {
		if e.label == 0 {
			return
		}
		if v.Op.Is(ir.Construct) || v.Op == ir.OpReturn {
			e.pos = v.Pos
			e.markLine(v)
		}
		switch v.Op {
		case ir.OpIf:
			e.conditional(v)
		case ir.OpSwitch, ir.OpBlock:
			e.selection(v)
		case ir.OpLoop:
			e.loop(v)
		case ir.OpExit:
			e.terminate(spv.OpBranch, e.edge(v))
		case ir.OpUnreachable:
			e.terminate(spv.OpUnreachable)
		case ir.OpReturn:
			if len(v.Args) == 0 {
				e.returnPayload()
				e.terminate(spv.OpReturn)
			} else {
				e.terminate(spv.OpReturnValue, e.value(v.Args[0]))
			}
		default:
			e.instruction(v)
		}
	}
}

func selectionControl(v *ir.Value) word {
	switch {
	case v.Flags&ir.Flatten != 0:
		return spv.SelectionControlFlatten
	case v.Flags&ir.Branch != 0:
		return spv.SelectionControlDontFlatten
	}
	return spv.SelectionControlNone
}

// A branch is a conditional branch whose labels are yet to be chosen.
type branch struct {
	cond    id
	negated bool
}

func (e *emitter) branchOn(cond *ir.Value) branch {
	if cond.Op == ir.OpNot {
		return branch{e.value(cond.Args[0]), true}
	}
	return branch{cond: e.value(cond)}
}

// take ends the block with a branch to label for this arm of an if, and to other for the other.
func (e *emitter) take(b branch, arm int, label, other id) {
	if b.negated != (arm == 1) {
		label, other = other, label
	}
	e.terminate(spv.OpBranchConditional, b.cond, label, other)
}

// jumpingArm returns an arm of an if that does nothing but leave an outer construct, or -1.
func jumpingArm(v *ir.Value) int {
	for i, arm := range v.Regions() {
		if v.Op == ir.OpIf && arm[0].Op == ir.OpExit && arm[0].Target() != v {
			return i
		}
	}
	return -1
}

// afterJump writes the other arm of an if that has a jumping one. It needs no merge block.
func (e *emitter) afterJump(v *ir.Value, jumping int) {
	arm := v.Ctl.Regions[1-jumping]
	last := arm.Last()
	if last.Op != ir.OpExit || last.Target() != v {
		e.region(arm)
		return
	}
	e.sequence(arm[:len(arm)-1])
	if e.label != 0 {
		for i, r := range v.Ctl.Results {
			e.ids[r.ID] = e.value(last.Args[i])
		}
	}
}

func (e *emitter) conditional(v *ir.Value) {
	b, arms := e.branchOn(v.Args[0]), v.Ctl.Regions
	if jumping := jumpingArm(v); jumping >= 0 {
		rest := e.newID()
		e.take(b, jumping, e.edge(arms[jumping][0]), rest)
		e.open(rest)
		e.afterJump(v, jumping)
		return
	}
	merge := e.newJoin(v).label
	var labels [2]id
	for i := 1; i >= 0; i-- { // one empty arm, but not both, can be an edge to the merge block
		if arms[i][0].Op == ir.OpExit && labels[1] != merge {
			labels[i] = e.edge(arms[i][0])
		} else {
			labels[i] = e.newID()
		}
	}
	e.do(spv.OpSelectionMerge, merge, selectionControl(v))
	e.take(b, 0, labels[0], labels[1])
	e.arms(v, labels[:])
}

// arms writes the regions that have a block of their own, and then the merge block.
func (e *emitter) arms(v *ir.Value, labels []id) {
	for i, label := range labels {
		if label != e.joins[v.ID].label {
			e.open(label)
			e.region(v.Ctl.Regions[i])
		}
	}
	e.land(v)
}

// selection writes a switch, or a block as a switch with a default alone.
func (e *emitter) selection(v *ir.Value) {
	regions, merge := v.Ctl.Regions, e.newJoin(v).label
	labels := make([]id, len(regions))
	for i := range labels {
		labels[i] = e.newID()
	}
	last := len(regions) - 1
	if exit := regions[last][0]; exit.Op == ir.OpExit && exit.Target() == v {
		labels[last] = e.edge(exit)
	}
	selector := e.m.Uint(0)
	if v.Op == ir.OpSwitch {
		selector = v.Args[0]
	}
	operands := []word{e.value(selector), labels[last]}
	for i, values := range v.Ctl.Cases {
		for _, bits := range values {
			operands = append(literal(selector.Type.Scalar, bits, operands), labels[i])
		}
		if len(values) == 0 {
			labels[i] = merge
		}
	}
	e.do(spv.OpSelectionMerge, merge, selectionControl(v))
	e.terminate(spv.OpSwitch, operands...)
	e.arms(v, labels)
}

func loopControl(v *ir.Value) word {
	switch {
	case v.Flags&(ir.Unroll|ir.ForceUnroll) != 0:
		return spv.LoopControlUnroll
	case v.Flags&ir.KeepLoop != 0:
		return spv.LoopControlDontUnroll
	}
	return spv.LoopControlNone
}

// A loopState is a loop that is being written.
type loopState struct {
	analysis.LoopShape
	loop          *ir.Value
	header, latch id // latch is the continue target
	firstPhi      int
}

// phiWords is the length of a header's phi, whose last two words are for the back edge.
const phiWords = 7

func (e *emitter) loop(v *ir.Value) {
	l := &loopState{LoopShape: analysis.ShapeOfLoop(v), loop: v, header: e.newID(), latch: e.newID()}
	e.newJoin(v)
	for _, init := range v.Args {
		e.value(init)
	}
	entry := e.label
	e.terminate(spv.OpBranch, l.header)
	e.open(l.header)
	l.firstPhi = len(e.text.words)
	for i, p := range v.Ctl.Params {
		e.ids[p.ID] = e.emit(spv.OpPhi, e.typeOf(p.Type), e.value(v.Args[i]), entry, 0, 0)
	}
	e.scoped(func() {
		e.loopBody(l)
		e.loopStep(l)
	})
	e.land(v)
}

// loopBody writes the header, with the test if there is one, and all up to the continue target.
func (e *emitter) loopBody(l *loopState) {
	first := l.latch
	if len(l.Body) > 0 || l.Continue != nil {
		first = e.newID()
	}
	merge := []word{e.joins[l.loop.ID].label, l.latch, loopControl(l.loop)}
	if l.Test == nil {
		e.do(spv.OpLoopMerge, merge...)
		e.terminate(spv.OpBranch, first)
	} else {
		e.sequence(l.Head)
		b, jumping := e.branchOn(l.Test.Args[0]), jumpingArm(l.Test)
		leave := e.edge(l.Test.Ctl.Regions[jumping][0])
		e.do(spv.OpLoopMerge, merge...)
		e.take(b, jumping, leave, first)
	}
	e.open(first)
	if first == l.latch {
		return
	}
	e.sequence(l.Body)
	if l.Continue != nil && e.label != 0 {
		j := &join{label: l.latch}
		e.joins[l.Continue.ID] = j
		e.region(l.Continue.Ctl.Regions[0])
		if len(j.edges) > 0 {
			e.land(l.Continue)
		}
	} else if e.label != 0 {
		e.terminate(spv.OpBranch, l.latch)
		e.open(l.latch)
	}
}

// loopStep writes the continue construct, which must exist even if nothing reaches it.
func (e *emitter) loopStep(l *loopState) {
	reached := e.label != 0
	if reached {
		e.sequence(l.Step)
	} else {
		e.open(l.latch)
	}
	for i, p := range l.loop.Ctl.Params {
		var next id
		if reached {
			next = e.value(l.Next.Args[i])
		} else {
			next = e.undef(p.Type)
		}
		copy(e.text.words[l.firstPhi+(i+1)*phiWords-2:], []word{next, e.label})
	}
	if l.Until == nil || !reached {
		e.terminate(spv.OpBranch, l.header)
		return
	}
	b, jumping := e.branchOn(l.Until.Args[0]), jumpingArm(l.Until)
	e.take(b, jumping, e.edge(l.Until.Ctl.Regions[jumping][0]), l.header)
}
