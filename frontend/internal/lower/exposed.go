package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// No target has addresses of variables that can be stored or added to, so they are made up here. A variable
// whose address is taken is exposed: it gets a range of addresses that no buffer has, and becomes a global
// if it is local, as it can in a language without recursion. Each access through a pointer then asks which
// range the address is in:
//
//	groupshared int counts[8];
//	let p = __getAddress(counts[i]);  // base + 4 * i
//	p[1] = 5;                         // if (p + 4 - base < 32) counts[(p + 4 - base) / 4] = 5;
//
// The passes thus see only ordinary accesses, and remove the tests where the address is constant. The
// exposed variables are known only once all is lowered, so a program that has any is lowered again.

// exposures lists the exposed variables. It lasts from one round to the next.
type exposures struct {
	all   []exposure
	known int // of those, the ones that were known when this round began
}

type exposure struct {
	v      *typed.Var
	shared bool // the pointer's type says that it is groupshared
}

// settle reports whether the round has found no new variable.
func (x *exposures) settle() bool {
	settled := x.known == len(x.all)
	x.known = len(x.all)
	return settled
}

// reachesDevice reports whether a pointer to the device's memory may lead to a variable.
func (x *exposures) reachesDevice() bool {
	return slices.ContainsFunc(x.all[:x.known], func(e exposure) bool { return !e.shared })
}

func (x *exposures) has(v *typed.Var) bool {
	return slices.ContainsFunc(x.all[:x.known], func(e exposure) bool { return e.v == v })
}

// baseOf returns the address of exposed variable i. It lies far above the memory of any device.
func (b *body) baseOf(i int) *ir.Value {
	const firstRange = 0x7FFF0000
	return b.Const(b.Number(ir.U64), ir.Bits(layout.Address(firstRange+i, 0)))
}

// globalFor returns the address of an exposed variable.
func (b *body) globalFor(v *typed.Var) *ir.Value {
	if v.Storage == typed.Uniform {
		return b.BufferAddr(b.uniform(v).load(b))
	}
	if v.Storage > typed.Parameter {
		return b.addressOf(b.static(v))
	}
	if b.statics[v] == nil {
		g := b.NewGlobal(v.Name, ir.Private, b.typeOf(v.Type))
		g.Pos, g.Init = v.Pos, b.Zero(g.Type())
		b.statics[v] = &static{v: v, place: memory{g.Addr}}
	}
	return b.addressOf(b.statics[v].place)
}

// layoutOf returns the laid-out type that gives the parts of an exposed variable their addresses.
// A structured buffer stands for its contents.
func (b *body) layoutOf(v *typed.Var) *ir.Type {
	t := b.typeOf(v.Type)
	if t.Kind == ir.Buffer {
		return t.Elem
	}
	return b.host.LayOut(t, ir.Natural)
}

// addressInVariable returns a pointer to addr, which is in v.
func (b *body) addressInVariable(pointer *typed.Type, v *typed.Var, addr *ir.Value) *ir.Value {
	isOtherUniform := v.Storage == typed.Uniform && !v.Type.Is(typed.RWStructuredBuffer)
	if isOtherUniform || b.isResizable(v.Type) || b.layoutOf(v).HoldsHandle() || b.startsFromLocals(v) {
		b.diags.Unsupportedf(b.Pos, "an address in %s, which is read-only, holds resources, has a length that "+
			"the host chooses, or is static and starts from a local", v.Name)
		return b.Zero(b.Number(ir.U64))
	}
	e := exposure{v, pointer.PointsToGroupShared()}
	if !slices.Contains(b.exposed.all, e) {
		b.exposed.all = append(b.exposed.all, e)
	}
	base := b.baseOf(slices.Index(b.exposed.all, e))
	return b.addressAlong(pointer, base, b.layoutOf(v), stepsTo(addr), true)
}

func (b *body) startsFromLocals(v *typed.Var) (found bool) {
	if v.Storage == typed.Static {
		typed.Walk(b.prog.Init(v), func(n typed.Tree) bool {
			name, ok := n.(*typed.Name)
			found = found || ok && name.Var.Storage <= typed.Parameter
			return true
		})
	}
	return found
}

// noteCast refuses to make a pointer to one type from anything else, if that may be a variable's address.
// An access finds its place by its type, and a variable has no bytes to read as another.
func (b *body) noteCast(pos diag.Pos, from, to *typed.Type) {
	if !to.Is(typed.Pointer) || to.Args[0].Kind == typed.Void {
		return
	}
	if from.Is(typed.Pointer) && from.Args[0] == to.Args[0] && from.PointerLayout() == to.PointerLayout() {
		return
	}
	for _, e := range b.exposed.all[:b.exposed.known] {
		if e.shared == to.PointsToGroupShared() {
			b.diags.Unsupportedf(pos, "a cast to %s in a program that takes the address of the variable %s",
				to, e.v.Name)
			return
		}
	}
}

// makePointer lowers the construction of a pointer from an integer, which may be another's address.
func (b *body) makePointer(e *typed.Construct) *ir.Value {
	from := e.Args[0].Type()
	if field, ok := e.Args[0].(*typed.Field); ok {
		from = field.X.Type()
	}
	address := b.expr(e.Args[0])
	if !address.IsZero() {
		b.noteCast(e.At, from, e.T)
	}
	return address
}

// indirect is a part of the laid-out type t at an address that may be in an exposed variable.
type indirect struct {
	address *ir.Value
	t       *ir.Type
	align   int
	shared  bool // it is in no buffer
	steps   []step
}

func (p indirect) then(s step) place {
	p.steps = append(slices.Clip(p.steps), s)
	return p
}

func (p indirect) field(_ *body, i int) place      { return p.then(step{field: i}) }
func (p indirect) elem(_ *body, i *ir.Value) place { return p.then(step{index: i}) }

func (p indirect) load(b *body) *ir.Value {
	t := p.t.Plain()
	for _, s := range p.steps {
		t = t.Part(s.field)
	}
	return b.atEach(p, t, func(at place) *ir.Value { return at.load(b) })
}

func (p indirect) store(b *body, x *ir.Value) {
	b.atEach(p, b.Void(), func(at place) *ir.Value {
		at.store(b, x)
		return nil
	})
}

// atEach calls use for each memory that a place may be, under the condition that it is.
// Use gives a value of type t, or nil if that is void.
func (b *body) atEach(at place, t *ir.Type, use func(place) *ir.Value) *ir.Value {
	p, isIndirect := at.(indirect)
	if !isIndirect {
		return use(at)
	}
	s := search{body: b, indirect: p, result: t, use: use}
	return s.variables(0)
}

// applyIndirect calls f once for each memory that a by-reference operand may be, if one is indirect.
func (b *body) applyIndirect(f *typed.Func, operands []operand, site *typed.Call) (_ *ir.Value, applies bool) {
	for i, arg := range operands {
		if _, ok := arg.place.(indirect); ok && param(f, i).Dir == typed.Ref {
			return b.atEach(arg.place, b.typeOf(f.Result), func(at place) *ir.Value {
				direct := slices.Clone(operands)
				direct[i].place = at
				return b.apply(f, direct, site)
			}), true
		}
	}
	return nil, false
}

// A search emits the tests that find the memory of an indirect place.
type search struct {
	body *body
	indirect
	result *ir.Type
	use    func(place) *ir.Value
}

// variables tries the exposed variables from the i-th on, and then the device's memory.
func (s search) variables(i int) *ir.Value {
	b := s.body
	switch {
	case i == b.exposed.known && s.shared:
		return b.zero(s.result)
	case i == b.exposed.known:
		return s.found(b.Deref(s.address, s.t, s.align))
	}
	e := b.exposed.all[i]
	t := b.layoutOf(e.v)
	if e.shared != s.shared || !s.isIn(t) {
		return s.variables(i + 1)
	}
	offset, size := b.Op(ir.OpSub, s.address, b.baseOf(i)), t.Size()
	if t.Len == ir.Unsized {
		size = layout.MaxSize
	}
	return s.either(b.Op(ir.OpLt, offset, b.ConstInt(offset.Type, int64(size))),
		func() *ir.Value { return s.within(b.globalFor(e.v), t, b.Convert(offset, ir.U32)) },
		func() *ir.Value { return s.variables(i + 1) })
}

// isIn reports whether a value of the laid-out type t is, or has a part that is, what the pointer leads to.
func (s search) isIn(t *ir.Type) bool {
	switch {
	case t.Plain() == s.t.Plain():
		return true
	case t.Kind == ir.Array, t.Kind == ir.Vector:
		return t.Stride() > 0 && s.isIn(t.Elem)
	}
	return t.Kind == ir.Struct && slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return s.isIn(f.Type) })
}

// within goes down to the part at an offset of the variable's memory at addr, which is laid out as t.
func (s search) within(addr *ir.Value, t *ir.Type, offset *ir.Value) *ir.Value {
	b := s.body
	switch {
	case t.Plain() == s.t.Plain():
		return s.found(addr)
	case t.Kind == ir.Struct:
		return s.fields(addr, t, offset, 0)
	}
	stride := b.Uint(t.Stride())
	return s.within(b.ElemAddr(addr, b.Op(ir.OpDiv, offset, stride)), t.Elem, b.Op(ir.OpRem, offset, stride))
}

// fields tries the fields from the i-th on.
func (s search) fields(addr *ir.Value, t *ir.Type, offset *ir.Value, i int) *ir.Value {
	b := s.body
	switch {
	case i == len(t.Fields):
		return b.zero(s.result)
	case !s.isIn(t.Part(i)):
		return s.fields(addr, t, offset, i+1)
	}
	inner := b.Op(ir.OpSub, offset, b.Uint(t.Offset(i)))
	return s.either(b.Op(ir.OpLt, inner, b.Uint(t.Part(i).Size())),
		func() *ir.Value { return s.within(b.FieldAddr(addr, i), t.Part(i), inner) },
		func() *ir.Value { return s.fields(addr, t, offset, i+1) })
}

func (s search) found(addr *ir.Value) *ir.Value {
	for _, step := range s.steps {
		if step.index == nil {
			addr = s.body.FieldAddr(addr, step.field)
		} else {
			addr = s.body.ElemAddr(addr, step.index)
		}
	}
	return s.use(memory{addr})
}

func (s search) either(cond *ir.Value, then, otherwise func() *ir.Value) *ir.Value {
	if s.result.Kind != ir.Void {
		return s.body.Choose(cond, s.result, then, otherwise)
	}
	s.body.If(cond, func() { then() }, func() { otherwise() })
	return nil
}
