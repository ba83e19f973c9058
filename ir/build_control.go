package ir

// NewConstruct appends a construct with n empty regions, for Arm or Fill to complete.
func (b *Builder) NewConstruct(op Op, n int, args ...*Value) *Value {
	v := b.Op(op, args...)
	v.Ctl = &Control{Owner: v, Regions: make([]Region, n)}
	return v
}

// Arm fills region i of a construct. If body, which may be nil, leaves the region open,
// Arm ends it with an exit or, in a loop, a next, that has no operands.
func (b *Builder) Arm(construct *Value, i int, body func()) {
	b.Fill(&construct.Ctl.Regions[i], func() {
		if body != nil {
			body()
		}
		switch {
		case b.Terminated():
		case construct.Op == OpLoop:
			b.Next(construct)
		default:
			b.Exit(construct)
		}
	})
}

// If appends a conditional with no results. Either function may be nil.
func (b *Builder) If(cond *Value, then, otherwise func()) *Value {
	v := b.NewConstruct(OpIf, 2, cond)
	b.Arm(v, 0, then)
	b.Arm(v, 1, otherwise)
	return v
}

// Choose appends a conditional with one result, and returns that.
func (b *Builder) Choose(cond *Value, t *Type, then, otherwise func() *Value) *Value {
	v := b.NewConstruct(OpIf, 2, cond)
	b.Arm(v, 0, func() { b.Exit(v, then()) })
	b.Arm(v, 1, func() { b.Exit(v, otherwise()) })
	return b.Func.AddResult(v, t)
}

// Switch appends a switch with an empty region for each list of labels, and one for the default.
func (b *Builder) Switch(x *Value, cases [][]Bits) *Value {
	v := b.NewConstruct(OpSwitch, len(cases)+1, x)
	v.Ctl.Cases = cases
	return v
}

// Block appends a block.
func (b *Builder) Block(body func(block *Value)) *Value {
	v := b.NewConstruct(OpBlock, 1)
	b.Arm(v, 0, func() { body(v) })
	return v
}

// Loop appends a loop with a parameter for each of inits.
func (b *Builder) Loop(body func(loop *Value), inits ...*Value) *Value {
	v := b.NewConstruct(OpLoop, 1)
	for _, init := range inits {
		b.Func.AddLoopParam(v, init)
	}
	b.Arm(v, 0, func() { body(v) })
	return v
}

// Count appends a loop that runs body for each integer from 0 up to n.
func (b *Builder) Count(n *Value, body func(i *Value)) *Value {
	return b.Loop(func(loop *Value) {
		i := loop.Ctl.Params[0]
		b.If(b.Op(OpLt, i, n), nil, func() { b.Exit(loop) })
		body(i)
		b.Next(loop, b.Op(OpAdd, i, b.Const(n.Type, 1)))
	}, b.Zero(n.Type))
}

// Exit leaves an enclosing construct with its results.
func (b *Builder) Exit(target *Value, results ...*Value) *Value {
	v := b.Op(OpExit, results...)
	v.Ctl = target.Ctl
	return v
}

// Next starts the next round of the loop whose region is open.
func (b *Builder) Next(loop *Value, params ...*Value) *Value {
	v := b.Op(OpNext, params...)
	v.Ctl = loop.Ctl
	return v
}

// Return leaves the function, with its result if it has one.
func (b *Builder) Return(result ...*Value) *Value { return b.Op(OpReturn, result...) }

// ReturnUndef leaves the function, for a caller that will not look at its result.
func (b *Builder) ReturnUndef() *Value {
	if b.Func.Result.Kind == Void {
		return b.Return()
	}
	return b.Return(b.Undef(b.Func.Result))
}

// Call appends a call.
func (b *Builder) Call(callee *Func, args ...*Value) *Value {
	v := b.Emit(OpCall, callee.Result, args...)
	v.Callee = callee
	return v
}
