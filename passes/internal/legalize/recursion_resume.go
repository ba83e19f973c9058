package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A resumer makes a function return when a call in it pauses, and skip to that call when it is resumed.
// Such calls are numbered from 1, and a variable has the number of the one to skip to:
//
//	if (paused) restore at and x;
//	if (at == 0) x = before();
//	if (at <= 1) { trace(); if (paused) { at = 1; save at and x; return; } at = 0; }
//	after(x);
type resumer struct {
	*ir.Builder
	*stageStack
	at    *ir.Value
	body  *ir.Value // the block that a pause leaves
	calls int

	saved  []*ir.Value             // the variables that outlast a pause
	homes  map[*ir.Value]*ir.Value // which of them holds a value
	hidden map[*ir.Value]bool      // the values that have gone out of scope
}

func makeResumable(f *ir.Func, stack *stageStack) {
	r := &resumer{stageStack: stack, homes: map[*ir.Value]*ir.Value{}, hidden: map[*ir.Value]bool{}}
	code := slices.Clone(f.Body)
	f.Build(func(b *ir.Builder) {
		r.Builder, b.Pos = b, 0
		r.at = r.newSaved(b.Number(ir.U32))
		b.Block(func(body *ir.Value) {
			r.body = body
			r.guard(code)
		})
	})
	f.Build(func(b *ir.Builder) {
		r.Builder = b
		r.mend(f.Body)
	})
	f.Rewrite(r.storeInHomes)
	f.Build(r.enclose)
}

// newSaved returns a variable that enclose will declare.
func (r *resumer) newSaved(t *ir.Type) *ir.Value {
	v := r.Func.NewValue(ir.OpVar, r.Pointer(ir.Local, t))
	v.Flags, r.saved = ir.Temporary, append(r.saved, v)
	return v
}

func (r *resumer) holdsPause(v *ir.Value) (found bool) {
	ir.Region{v}.Walk(func(v *ir.Value) { found = found || r.mayPause(v) })
	return found
}

// guard appends a region, with the conditions that skip to a call in it. What follows the last such call
// needs none. Values go out of scope by this, which mend repairs.
func (r *resumer) guard(code ir.Region) {
	for {
		i := slices.IndexFunc(code, r.holdsPause)
		if i < 0 {
			r.appendAll(code)
			return
		}
		v := code[i]
		r.If(r.Op(ir.OpEq, r.Load(r.at), r.Uint(0)), func() {
			r.appendAll(code[:i])
			if v.Op == ir.OpLoop {
				r.saveParams(v)
			}
		}, nil)
		isDue := r.Op(ir.OpLe, r.Load(r.at), r.Uint(0))
		r.If(isDue, func() { r.enter(v) }, nil)
		isDue.Args[1] = r.Uint(r.calls) // the last call in v
		code = code[i+1:]
	}
}

func (r *resumer) appendAll(code ir.Region) {
	for _, v := range code {
		r.Append(v)
	}
}

// enter appends a call that may pause, or a construct around one. That takes the same way when it is
// resumed, since its operand has been saved.
func (r *resumer) enter(v *ir.Value) {
	r.Append(v)
	for i, region := range v.Regions() {
		code := slices.Clone(region)
		r.Fill(&v.Ctl.Regions[i], func() {
			// A loop's parameters have become loads, which must run when it is resumed.
			r.appendAll(v.Ctl.Params)
			v.Ctl.Params = nil
			r.guard(code)
		})
	}
	if v.Op == ir.OpCall {
		r.calls++
		r.If(r.Load(r.paused), func() {
			r.Store(r.at, r.Uint(r.calls))
			r.Exit(r.body)
		}, nil)
		r.Store(r.at, r.Uint(0))
	}
}

// saveParams moves the parameters of a loop to variables. It appends the stores of their first values.
func (r *resumer) saveParams(loop *ir.Value) {
	code := slices.Clone(loop.Ctl.Regions[0])
	for i, p := range loop.Ctl.Params {
		p.Op, p.Args = ir.OpLoad, []*ir.Value{r.newSaved(p.Type)}
		r.Store(p.Args[0], loop.Args[i])
	}
	loop.Args = nil
	if next := code.Last(); next.Op == ir.OpNext {
		r.Fill(&loop.Ctl.Regions[0], func() {
			r.appendAll(code[:len(code)-1])
			for i, p := range loop.Ctl.Params {
				r.Store(p.Args[0], next.Args[i])
			}
			r.Next(loop)
		})
	}
}

// mend appends a region in which each operand is in scope.
func (r *resumer) mend(code ir.Region) {
	for _, v := range code {
		for i, arg := range v.Args {
			v.Args[i] = r.reach(arg)
		}
		r.Append(v)
		for i, inner := range v.Regions() {
			r.Fill(&v.Ctl.Regions[i], func() { r.mend(inner) })
		}
	}
	for _, v := range code {
		for _, x := range definedBy(v) {
			r.hidden[x] = true
		}
	}
}

func definedBy(v *ir.Value) []*ir.Value {
	if v.Op.Is(ir.Construct) {
		return v.Ctl.Results
	}
	return []*ir.Value{v}
}

// reach returns what stands for x here. No variable can hold an address or a handle, so those are derived anew.
func (r *resumer) reach(x *ir.Value) *ir.Value {
	isDerived := isPointer(x) || x.Type.IsHandle() || x.Op == ir.OpNonUniform
	switch {
	case !r.hidden[x]:
		return x
	case x.Op == ir.OpVar:
		return r.home(x, x.Type.Elem)
	case !isDerived:
		r.Pos = 0
		return r.Load(r.home(x, x.Type))
	}
	again := r.Func.NewValue(x.Op, x.Type, x.Args...)
	again.Imm, again.Flags, again.Pos, again.Unchecked = x.Imm, x.Flags, x.Pos, x.Unchecked
	for i, arg := range again.Args {
		again.Args[i] = r.reach(arg)
	}
	return r.Append(again)
}

func (r *resumer) home(x *ir.Value, t *ir.Type) *ir.Value {
	if r.homes[x] == nil {
		r.homes[x] = r.newSaved(t)
		r.homes[x].Name = x.Name
	}
	return r.homes[x]
}

// storeInHomes follows the definition of each value that has a home with a store.
func (r *resumer) storeInHomes(b *ir.Builder, v *ir.Value) {
	if home := r.homes[v]; home != nil && v.Op == ir.OpVar {
		// A variable starts afresh each time it is declared.
		b.Store(home, b.Load(b.Var(v.Name, v.Type.Elem)))
		v.ReplaceWith(home)
		return
	}
	b.Keep(v)
	for _, x := range definedBy(v) {
		if home := r.homes[x]; home != nil {
			b.Store(home, x)
		}
	}
}

// enclose puts the body between the code that restores the variables and that which saves them.
func (r *resumer) enclose(b *ir.Builder) {
	r.Builder, b.Pos = b, 0
	r.appendAll(r.saved)
	levels := make([]*ir.Value, len(r.saved))
	for i, v := range r.saved {
		levels[i] = r.newLevels(v.Type.Elem)
	}
	depth := b.Load(r.depth)
	b.Store(r.at, b.Uint(0))
	b.If(b.Load(r.paused), func() {
		for i, v := range r.saved {
			b.Store(v, b.Load(b.ElemAddr(levels[i], depth)))
		}
	}, nil)
	b.Append(r.body)
	for i, v := range r.saved {
		b.Store(b.ElemAddr(levels[i], depth), b.Load(v))
	}
	b.ReturnUndef()
}
