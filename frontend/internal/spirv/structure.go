package spirv

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// This file turns jumps into constructs. A block that several others jump to becomes what follows a construct,
// each of those jumps an exit from it, and its phis the results:
//
//	%head: OpSelectionMerge %join; OpBranchConditional %c %a %join        %x = if %c {
//	%a:    OpBranch %join                                                   exit 1
//	%join: %x = OpPhi 1 %a, 2 %head                                       } else { exit 2 }
//
// Any other block goes where the one jump to it stands. The functions here return the block that goes next in the
// open region, or nil once that has its terminator.

// A target is the construct that a jump to some block leaves or, for the header of a loop, repeats.
type target struct {
	construct *ir.Value
	repeats   bool
	isReached bool
}

// sequence translates a block, and all that follow it in its region.
func (f *function) sequence(b *block) {
	for b != nil {
		f.at = b.end
		f.need(!b.isDone, "the control flow is not structured")
		b.isDone = true
		if b.isLoop() {
			b = f.loop(b)
			continue
		}
		f.executeAll(b)
		b = f.branch(b)
	}
}

func (f *function) executeAll(b *block) {
	for i := range b.code {
		if in := &b.code[i]; !isAmong(in.op, spv.OpPhi, spv.OpSelectionMerge, spv.OpLoopMerge) {
			f.execute(in)
		}
	}
	f.at, f.Pos = b.end, cmp.Or(b.end.pos, f.Pos)
}

// region fills a region of a construct, from the block that start returns.
func (f *function) region(construct *ir.Value, i int, start func() *block) {
	defer f.nest()()
	f.Arm(construct, i, func() { f.sequence(start()) })
}

// jump takes the edge between two blocks.
func (f *function) jump(from, to *block) *block {
	f.at = from.end
	f.need(len(to.incoming[from.label]) == len(to.phis), "a phi has no operand for a predecessor")
	values := f.values(to.incoming[from.label])
	switch t := f.open[to]; {
	case t == nil:
		return f.arrive(to, values)
	case t.repeats:
		f.Next(t.construct, values...)
	default:
		t.isReached = true
		f.Exit(t.construct, values...)
	}
	return nil
}

func (f *function) arrive(b *block, phis []*ir.Value) *block {
	for i, phi := range b.phis {
		f.define(phi, phis[i])
	}
	return b
}

// leadTo calls fill, within which a jump to a block leaves the construct. It reports whether there was one. The
// block may be nil, or one that an outer construct leads to.
func (f *function) leadTo(b *block, construct *ir.Value, fill func()) bool {
	if b == nil || b.order == 0 || f.open[b] != nil {
		fill()
		return false
	}
	for _, phi := range b.phis {
		f.Func.AddResult(construct, f.plain.part(f.typeNamed(phi.typ)))
	}
	t := &target{construct: construct}
	f.open[b] = t
	fill()
	delete(f.open, b)
	return t.isReached
}

// construct fills a construct that has been appended, and goes on to the block after it.
func (f *function) construct(v *ir.Value, after *block, fill func()) *block {
	if f.leadTo(after, v, fill) {
		return f.arrive(after, v.Ctl.Results)
	}
	f.Op(ir.OpUnreachable)
	return nil
}

// enclose translates from the block that start returns, within a block of the IR that leads to another. That holds
// no more than it must, and is left out if only its end leads there.
func (f *function) enclose(after *block, start func() *block) *block {
	var v *ir.Value
	f.Fill(new(ir.Region), func() { v = f.NewConstruct(ir.OpBlock, 1) })
	isReached := f.leadTo(after, v, func() { f.region(v, 0, start) })
	body := v.Ctl.Regions[0]
	for len(body) > 0 && !(isReached && leaves(body[:1], v)) {
		f.Append(body[0])
		body = body[1:]
	}
	switch {
	case !isReached:
		return nil
	case body[0].Op == ir.OpExit:
		return f.arrive(after, body[0].Args)
	}
	v.Ctl.Regions[0] = body
	f.Append(v)
	return f.arrive(after, v.Ctl.Results)
}

// leaves reports whether a region holds an exit from a construct.
func leaves(r ir.Region, construct *ir.Value) (found bool) {
	r.Walk(func(v *ir.Value) { found = found || v.Op == ir.OpExit && v.Target() == construct })
	return found
}

// branch translates the end of a block.
func (f *function) branch(b *block) *block {
	after := b.after
	if b.isLoop() {
		after = nil
	}
	isJustBlock := b.end.op == spv.OpSwitch && len(b.next) == 1
	if after != nil && (len(b.joins) > 0 || isJustBlock || b.end.op == spv.OpBranch) {
		return f.enclose(after, func() *block { return f.throughJoins(b, b.joins, nil) })
	}
	return f.throughJoins(b, b.joins, after)
}

// throughJoins puts the terminator within a block for each join, so that each can be reached from those before it.
func (f *function) throughJoins(b *block, joins []*block, after *block) *block {
	if n := len(joins); n > 0 {
		return f.enclose(joins[n-1], func() *block { return f.throughJoins(b, joins[:n-1], nil) })
	}
	end := b.end
	switch end.op {
	case spv.OpBranch:
		return f.jump(b, b.next[0])
	case spv.OpBranchConditional:
		return f.conditional(b, after)
	case spv.OpSwitch:
		return f.selection(b, after)
	case spv.OpReturn:
		f.Return()
	case spv.OpReturnValue:
		f.Return(f.value(end.args[0]))
	case spv.OpUnreachable:
		f.Op(ir.OpUnreachable)
	case spv.OpKill, spv.OpTerminateInvocation:
		f.kill()
	default: // an op after which nothing runs, not even in the callers
		f.execute(end)
		f.leave()
	}
	return nil
}

func (f *function) conditional(b, after *block) *block {
	v := f.NewConstruct(ir.OpIf, 2, f.value(b.end.args[0]))
	v.Flags |= hintsOf(b.merge)
	arm := func(i int) { f.region(v, i, func() *block { return f.jump(b, b.next[i]) }) }
	if after == nil {
		// One way is a break, a continue or the like. What lies the other way follows the if.
		for i, next := range b.next {
			if t := f.open[next]; t != nil && !t.repeats {
				arm(i)
				f.Arm(v, 1-i, nil)
				return f.jump(b, b.next[1-i])
			}
		}
	}
	if b.next[0] == b.next[1] && f.open[b.next[0]] == nil && b.next[0] != after {
		f.Arm(v, 0, nil)
		f.Arm(v, 1, nil)
		return f.enclose(after, func() *block { return f.jump(b, b.next[0]) })
	}
	return f.construct(v, after, func() {
		arm(0)
		arm(1)
	})
}

// selection translates a switch. Its labels that lead to one block share a region.
func (f *function) selection(b, after *block) *block {
	selector, otherwise := f.value(b.end.args[0]), b.next[0]
	if len(b.next) == 1 {
		return f.jump(b, otherwise)
	}
	var targets []*block
	var labels [][]ir.Bits
	regionOf, next := map[*block]int{}, b.next[1:]
	for words := range f.cases(b.end) {
		to := next[0]
		next = next[1:]
		if to == otherwise {
			continue
		}
		if _, known := regionOf[to]; !known {
			regionOf[to], targets, labels = len(targets), append(targets, to), append(labels, nil)
		}
		labels[regionOf[to]] = append(labels[regionOf[to]], bitsOf(selector.Type.Scalar, words))
	}
	v := f.Switch(selector, labels)
	v.Flags |= hintsOf(b.merge)
	return f.construct(v, after, func() {
		for i, to := range append(targets, otherwise) {
			f.region(v, i, func() *block { return f.jump(b, to) })
		}
	})
}

// loop translates a loop, whose parameters are the phis of its header. A continue is an exit from a block around
// the body, which the continue construct follows.
func (f *function) loop(header *block) *block {
	f.Pos = cmp.Or(header.merge.pos, f.Pos)
	inits := make([]*ir.Value, len(header.phis))
	for i, phi := range header.phis {
		inits[i] = f.value(phi.result)
	}
	v := f.NewConstruct(ir.OpLoop, 1)
	v.Flags |= loopHintsOf(header.merge)
	for _, init := range inits {
		f.Func.AddLoopParam(v, init)
	}
	body := func() *block {
		f.executeAll(f.arrive(header, v.Ctl.Params))
		return f.branch(header)
	}
	return f.construct(v, header.after, func() {
		f.open[header] = &target{construct: v, repeats: true}
		f.region(v, 0, func() *block { return f.enclose(header.continued, body) })
		delete(f.open, header)
	})
}

// hintsOf returns the flags that a merge instruction, or nil, asks for.
func hintsOf(merge *instruction) ir.Flags {
	switch {
	case merge == nil:
	case merge.op == spv.OpSelectionMerge && merge.args[1]&spv.SelectionControlFlatten != 0:
		return ir.Flatten
	case merge.op == spv.OpSelectionMerge && merge.args[1]&spv.SelectionControlDontFlatten != 0:
		return ir.Branch
	}
	return 0
}

func loopHintsOf(merge *instruction) ir.Flags {
	switch control := merge.args[2]; {
	case control&spv.LoopControlUnroll != 0:
		return ir.Unroll
	case control&spv.LoopControlDontUnroll != 0:
		return ir.KeepLoop
	}
	return 0
}
