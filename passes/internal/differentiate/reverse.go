package differentiate

import (
	"maps"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A reverser writes the second half of a linear function. Each tangent has a variable for its gradient.
type reverser struct {
	*ir.Builder
	plan *plan

	gradients []*ir.Value // by ID: those variables
	values    []*ir.Value // by ID: the values of the first half that are in scope
	fetched   []int32     // the IDs of those, innermost last
	frames    addresses
	rounds    map[*frame]*ir.Value // the number of the round that each open loop is in

	depth int               // of the open loops
	zeros map[*ir.Value]int // the gradients that nothing has added to yet, with the depth at which each was made
}

// reverse writes the body of the second half.
func (p *plan) reverse(b *ir.Builder, h *halves) {
	n := p.f.NumIDs()
	r := &reverser{
		Builder: b, plan: p, gradients: make([]*ir.Value, n), values: make([]*ir.Value, n),
		frames: addresses{}, rounds: map[*frame]*ir.Value{}, zeros: map[*ir.Value]int{},
	}
	for i, index := range h.needs {
		r.values[p.f.Params[index].ID] = h.reverse.Params[i]
	}
	rest := h.reverse.Params[len(h.needs):]
	if h.tape != nil {
		r.frames[p.top], rest = rest[0], rest[1:]
	}

	tangents := slices.DeleteFunc(slices.Clone(p.f.Params), func(v *ir.Value) bool { return !isLinear(v) })
	for i, d := range tangents {
		if d.Type.Kind == ir.Pointer {
			r.gradients[d.ID] = rest[i]
		} else {
			r.declare(d)
		}
	}
	r.region(p.f.Body)
	for i, d := range tangents {
		if d.Type.Kind != ir.Pointer {
			b.Store(rest[i], r.gradient(d))
		}
	}
	b.Return()
}

// isPartOfWhole reports whether the gradient of v can lie in that of the aggregate that it is taken from.
func isPartOfWhole(v *ir.Value) bool { return v.Op == ir.OpExtract && !v.Type.IsNumeric() }

// declare makes the variables that some values of one region need.
func (r *reverser) declare(values ...*ir.Value) {
	for _, v := range values {
		switch {
		case v.Op.Is(ir.Construct):
			r.declare(v.Ctl.Results...)
			r.declare(v.Ctl.Params...)
		case v.Op == ir.OpVar && r.plan.sources[v.ID] == fromScratch:
			r.values[v.ID] = newVariable(r.Builder, v.Name, r.partOfParam(r.plan.copiedParam(v)))
		case !isLinear(v) || isPartOfWhole(v):
		case v.Op == ir.OpVar:
			r.gradients[v.ID] = r.newGradient(v.Name, v.Type.Elem)
		case v.Type.IsPlainData():
			r.gradients[v.ID] = r.newGradient(v.Name, v.Type)
		}
	}
}

func (r *reverser) newGradient(name string, t *ir.Type) *ir.Value {
	addr := newVariable(r.Builder, name, r.Zero(t))
	r.zeros[addr] = r.depth
	return addr
}

// isZero reports whether a gradient is surely zero here, so that a store can stand for an addition.
func (r *reverser) isZero(addr *ir.Value) bool {
	depth, isUntouched := r.zeros[addr.Root()]
	return isUntouched && depth == r.depth
}

// touch notes that what lies at an address is about to change.
func (r *reverser) touch(addr *ir.Value) *ir.Value {
	delete(r.zeros, addr.Root())
	return addr
}

func (r *reverser) partOfParam(x *ir.Value) *ir.Value {
	if x.Op == ir.OpExtract {
		return r.Extract(r.partOfParam(x.Args[0]), x.Index())
	}
	return r.values[x.ID]
}

// value returns what v was in the first half.
func (r *reverser) value(v *ir.Value) *ir.Value {
	if v.ID == 0 {
		return v
	}
	if x := r.values[v.ID]; x != nil {
		return x
	}
	var x *ir.Value
	switch known := r.plan.facts[v.ID]; r.plan.sources[v.ID] {
	case fromTape:
		x = r.frames.of(r.Builder, r.plan.slots[v.ID])
		if v.Op != ir.OpVar {
			x = r.Load(x)
		}
	case fromRound:
		steps := r.Op(ir.OpMul, r.Convert(r.rounds[known.frame], v.Type.Scalar), known.step)
		x = r.Op(ir.OpAdd, r.value(known.start), steps)
	case fromScratch:
		var args []*ir.Value
		for _, arg := range primalOperands(v) {
			args = append(args, r.value(arg))
		}
		x = emitCopy(r.Builder, v, args...)
		x.Callee = r.plan.primalCallee(v)
	default:
		panic("the plan has no source for a " + v.Op.String())
	}
	x.Name = v.Name
	r.values[v.ID], r.fetched = x, append(r.fetched, v.ID)
	return x
}

// scoped returns a function that fills a region, and then forgets the values that it has fetched there.
func (r *reverser) scoped(fill func()) func() {
	return func() {
		outer := len(r.fetched)
		fill()
		for _, id := range r.fetched[outer:] {
			r.values[id] = nil
		}
		r.fetched = r.fetched[:outer]
	}
}

func (r *reverser) load(s slot) *ir.Value { return r.Load(r.frames.of(r.Builder, s)) }

// address returns that of the gradient of a tangent, or of what the address of one leads to.
func (r *reverser) address(d *ir.Value) *ir.Value {
	switch {
	case d.Op == ir.OpElemAddr:
		return r.ElemAddr(r.address(d.Args[0]), r.value(d.Args[1]))
	case d.Op == ir.OpFieldAddr || isPartOfWhole(d):
		return r.PartAddr(r.address(d.Args[0]), d.Index())
	}
	return r.gradients[d.ID]
}

func (r *reverser) gradient(d *ir.Value) *ir.Value { return r.Load(r.address(d)) }

// give adds x to the gradient of an operand, unless that is a constant zero.
func (r *reverser) give(d, x *ir.Value) {
	if isLinear(d) {
		r.add(r.address(d), x)
	}
}

// pass is give for what lies at an address.
func (r *reverser) pass(d, from *ir.Value) {
	if isLinear(d) {
		r.addFrom(r.address(d), from)
	}
}

func (r *reverser) add(to, x *ir.Value) {
	switch {
	case r.isZero(to):
		r.Store(r.touch(to), x)
	case !x.Type.IsNumeric():
		r.addFrom(to, newVariable(r.Builder, "", x))
	case x.Type.Scalar.IsFloat():
		sum := r.Op(ir.OpAdd, r.Load(to), x)
		sum.Flags |= ir.Linear // for tidy
		r.Store(r.touch(to), sum)
	}
}

// maxSpelledOut bounds the numbers of an array that is added without a loop.
const maxSpelledOut = 64

func (r *reverser) addFrom(to, from *ir.Value) {
	switch t := to.Type.Elem; {
	case t.IsNumeric() || r.isZero(to):
		r.add(to, r.Load(from))
	case t.Kind == ir.Array && t.Leaves() > maxSpelledOut:
		r.Count(r.Int(t.Len), func(i *ir.Value) { r.addFrom(r.ElemAddr(to, i), r.ElemAddr(from, i)) })
	case t.Kind != ir.Union:
		for i := range t.NumParts() {
			r.addFrom(r.PartAddr(to, i), r.PartAddr(from, i))
		}
	}
}

func (r *reverser) empty(addr *ir.Value) { r.Store(addr, r.Zero(addr.Type.Elem)) }

func (r *reverser) region(region ir.Region) {
	cut := r.plan.regions[region.Last()]
	r.declare(region...)
	r.stretches(cut, 0, func(i int) *ir.Value { return r.Op(ir.OpGe, r.load(cut.reached), r.Uint(i)) })
}

// stretches transposes each from the last down to the first, if control came to it.
func (r *reverser) stretches(cut *stretches, first int, wasReached func(i int) *ir.Value) {
	for i := len(cut.list) - 1; i > first; i-- {
		if r.plan.hasWork(cut.list[i]) {
			r.If(wasReached(i), r.scoped(func() { r.instructions(cut.list[i]) }), nil)
		}
	}
	r.instructions(cut.list[first])
}

func (r *reverser) instructions(stretch ir.Region) {
	for _, v := range slices.Backward(stretch) {
		if !r.plan.facts[v.ID].hasWork {
			continue
		}
		r.Pos, r.Unchecked = v.Pos, v.Unchecked
		switch v.Op {
		case ir.OpBlock:
			r.region(v.Ctl.Regions[0])
		case ir.OpIf, ir.OpSwitch:
			own := emitCopy(r.Builder, v, r.value(v.Args[0]))
			for i, region := range v.Ctl.Regions {
				r.Arm(own, i, r.scoped(func() { r.region(region) }))
			}
		case ir.OpLoop:
			r.loop(v)
		case ir.OpExit:
			r.carry(v.Args, v.Ctl.Results)
		case ir.OpNext:
			r.next(v)
		case ir.OpCall:
			r.call(v)
		default:
			r.transpose(v)
		}
	}
}

// carry gives the operands of an exit or a loop the gradients of what they set.
func (r *reverser) carry(operands, receivers []*ir.Value) {
	for i, receiver := range receivers {
		if isLinear(receiver) {
			r.pass(operands[i], r.address(receiver))
		}
	}
}

// next takes all gradients out of the loop's parameters before it gives any, since those may be operands too.
func (r *reverser) next(v *ir.Value) {
	taken := make([]*ir.Value, len(v.Args))
	for i, param := range v.Ctl.Params {
		if isLinear(param) {
			taken[i] = r.gradient(param)
			r.empty(r.address(param))
		}
	}
	for i, x := range taken {
		if x != nil {
			r.give(v.Args[i], x)
		}
	}
}

func (r *reverser) call(v *ir.Value) {
	h, params := r.plan.halves[v.Callee], v.Callee.Params
	var args []*ir.Value
	for _, i := range h.needs {
		args = append(args, r.value(v.Args[i]))
	}
	if r.plan.reruns[v] != nil {
		args = append(args, r.callAgain(v))
	} else if h.tape != nil {
		args = append(args, r.frames.of(r.Builder, r.plan.tapes[v]))
	}

	given := make([]*ir.Value, len(params))
	for i, p := range params {
		switch {
		case !isLinear(p):
		case p.Type.Kind == ir.Pointer:
			args = append(args, r.touch(r.address(v.Args[i])))
		default:
			given[i] = r.Var(p.Name, p.Type)
			args = append(args, given[i])
		}
	}
	r.Call(h.reverse, args...)
	for i, addr := range given {
		if addr != nil {
			r.pass(v.Args[i], addr)
		}
	}
}

// callAgain runs the first half of a callee, and returns the address of the tape that it has filled.
func (r *reverser) callAgain(v *ir.Value) *ir.Value {
	s := r.restore(v)
	args := s.all(v.Args)
	for i, p := range v.Callee.Params {
		if p.Flags&ir.Out != 0 && !isLinear(p) {
			args[i] = r.Var(p.Name, p.Type.Elem)
		}
	}
	_, tape := s.call(v, primal(args, v.Callee.Params), nil)
	return tape
}

// restore returns a sweeper that has the inputs of a call or a loop as they were.
func (r *reverser) restore(unit *ir.Value) *sweeper {
	s, again := r.plan.newSweeper(r.Builder), r.plan.reruns[unit]
	copies := map[*ir.Value]*ir.Value{}
	for _, c := range again.copies {
		copies[c.of] = newVariable(r.Builder, c.of.Name, r.load(c.slot))
	}
	var inCopy func(addr *ir.Value) *ir.Value
	inCopy = func(addr *ir.Value) *ir.Value {
		switch addr.Op {
		case ir.OpFieldAddr:
			return r.FieldAddr(inCopy(addr.Args[0]), addr.Index())
		case ir.OpElemAddr:
			return r.ElemAddr(inCopy(addr.Args[0]), r.value(addr.Args[1]))
		}
		return copies[addr]
	}
	maps.Copy(s.values, copies)
	for _, x := range again.inputs {
		if copies[x.Root()] != nil {
			s.values[x] = inCopy(x)
		} else {
			s.values[x] = r.value(x)
		}
	}
	return s
}
