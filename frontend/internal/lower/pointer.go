package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// The value of a pointer is a u64, and the place that it leads to is memory at a deref.
// In a program that takes the address of a variable, it may also be that: see exposed.go.

// pointee returns the place of a t at an address. The pointer's type says how it is laid out.
func (b *body) pointee(pointer *typed.Type, address *ir.Value, t *ir.Type, align int) place {
	laid := b.host.Elements(pointer, t).Elem
	if !b.host.CheckPointee(b.Pos, pointer, laid) {
		return value{b.Undef(t)}
	}
	if pointer.PointsToGroupShared() || pointer.Is(typed.Pointer) && b.exposed.reachesDevice() {
		return indirect{address: address, t: laid, align: align, shared: pointer.PointsToGroupShared()}
	}
	return memory{b.Deref(address, laid, align)}
}

func (b *body) derefPointer(e *typed.Deref) place {
	pointer := e.X.Type()
	return b.pointee(pointer, b.operandOf(e, e.X), b.typeOf(e.T), pointer.PointerAlignment())
}

// advance lowers pointer + count.
func (b *body) advance(e *typed.Binary) *ir.Value {
	address, count := b.expr(e.X), b.operandOf(e, e.Y)
	return b.Advance(address, count, b.host.Elements(e.T, b.typeOf(e.T.Args[0])).Stride())
}

// A step leads from a place to a field, or to an element if it has an index.
type step struct {
	field int
	index *ir.Value
}

// stepsTo returns the way from the root of an address to the address.
func stepsTo(addr *ir.Value) []step {
	switch addr.Op {
	case ir.OpFieldAddr:
		return append(stepsTo(addr.Args[0]), step{field: addr.Index()})
	case ir.OpElemAddr:
		return append(stepsTo(addr.Args[0]), step{index: addr.Args[1]})
	}
	return nil
}

// addressOfPlace lowers &x.
func (b *body) addressOfPlace(e *typed.AddressOf) *ir.Value {
	p := b.place(e.X)
	b.Pos = e.At
	switch p := p.(type) {
	case indirect:
		return b.addressAlong(e.T, p.address, p.t, p.steps, true)
	case memory:
		start := p.addr.Root()
		if start.Op == ir.OpDeref {
			return b.addressAlong(e.T, start.Args[0], start.Type.Elem, stepsTo(p.addr), false)
		}
		whole := root(e.X)
		if element, ok := whole.(*typed.Access); ok && start.Op == ir.OpBufferAddr {
			whole = element.Recv
		}
		name, ok := whole.(*typed.Name)
		if ok && start.Op != ir.OpParam && (start.Op == ir.OpBufferAddr) == (name.Var.Storage == typed.Uniform) {
			return b.addressInVariable(e.T, name.Var, p.addr)
		}
	}
	b.diags.Unsupportedf(e.At, "the address of what is not in a variable, in a global buffer or behind a pointer, "+
		"such as an inout parameter")
	return b.Zero(b.Number(ir.U64))
}

// addressAlong returns a pointer to a part of the laid-out type t at an address, which may be in a variable.
func (b *body) addressAlong(
	pointer *typed.Type, address *ir.Value, t *ir.Type, steps []step, inVariable bool,
) *ir.Value {
	outer := t
	for _, s := range steps {
		if inVariable && (t.Kind == ir.Matrix || t.Kind == ir.Union) {
			b.diags.Unsupportedf(b.Pos, "the address of a part of a matrix or a union that may be in a variable")
		}
		outer = t
		if s.index == nil {
			address, t = b.Advance(address, b.Int(t.Offset(s.field)), 1), t.Part(s.field)
		} else {
			address, t = b.Advance(address, s.index, t.Stride()), t.Elem
		}
	}
	elements := b.host.Elements(pointer, t.Plain())
	isElement := outer != t && outer.Kind == ir.Array
	stepsAmiss := inVariable && isElement && outer.Stride() != elements.Stride()
	if stepsAmiss || !layout.Coincide(t, elements.Elem) {
		b.diags.Unsupportedf(b.Pos, "the address of this, which is not laid out as what a %s leads to", pointer)
	}
	return address
}

// throughPointer lowers the functions that load or store with an alignment, or coherently.
func (c *builtinCall) throughPointer() *ir.Value {
	verb, t := c.words[0], c.result()
	if t.Kind == ir.Void {
		t = c.args[1].Type
	}
	if host.IsOpen(t) || t.Kind == ir.Void {
		c.diags.Errorf(c.Pos, "only data of a known size can be loaded or stored whole")
		return nil
	}
	p := c.pointee(c.f.Params[0].Type, c.args[0], t, c.alignment())
	switch verb {
	case "load":
		return p.load(c.body)
	case "store":
		p.store(c.body, c.args[1])
	case "load_coherent":
		return c.atEach(p, t, c.loadCoherent)
	default:
		c.atEach(p, c.Void(), func(p place) *ir.Value {
			c.storeCoherent(p, c.args[1])
			return nil
		})
	}
	return nil
}

// alignment returns the first generic argument in Slang, and the last argument in HLSL.
func (c *builtinCall) alignment() int {
	n, isConst := c.args[len(c.args)-1].ConstInt()
	if first := c.f.Args[0]; first.Kind == typed.Value {
		n, isConst = first.Int, true
	}
	if !isConst || n < 0 || n&(n-1) != 0 || n > ir.MaxAlignment {
		c.diags.Errorf(c.Pos, "an alignment must be a constant power of two")
		return 0
	}
	return int(n)
}

// sharedAddress returns the address of a place that other invocations can see, or nil.
func (c *builtinCall) sharedAddress(p place) *ir.Value {
	addr := c.addressOf(p)
	if addr == nil || !addr.Type.Space.IsShared() {
		return nil
	}
	t := addr.Type.Elem
	isNarrow := t.Scalar == ir.Bool || t.Kind == ir.Number && t.Size() < ir.U32.Size()
	if isNarrow || t.Kind == ir.Union {
		c.diags.Unsupportedf(c.Pos, "%s of a bool, a union or a number of fewer than 32 bits", c.f.Name)
		return nil
	}
	return addr
}

func (c *builtinCall) loadCoherent(p place) *ir.Value {
	addr := c.sharedAddress(p)
	if addr == nil {
		return p.load(c.body)
	}
	t := addr.Type.Elem.Plain()
	if t.Kind == ir.Number {
		return c.Emit(ir.OpAtomicLoad, t, addr)
	}
	return c.Assemble(t, func(i int) *ir.Value { return c.loadCoherent(memory{c.PartAddr(addr, i)}) })
}

func (c *builtinCall) storeCoherent(p place, x *ir.Value) {
	switch addr := c.sharedAddress(p); {
	case addr == nil:
		p.store(c.body, x)
	case x.Type.Kind == ir.Number:
		c.Emit(ir.OpAtomicStore, c.Void(), addr, x)
	default:
		for i := range x.Type.NumParts() {
			c.storeCoherent(memory{c.PartAddr(addr, i)}, c.Extract(x, i))
		}
	}
}

// aliasBuffers marks the buffers whose memory an address may also lead to, where one of the two writes.
func (l *lowerer) aliasBuffers() {
	reads, writes := false, false
	isBehindAddress := func(arg *ir.Value) bool { return arg.Root().Op == ir.OpDeref }
	for _, f := range l.m.Funcs {
		f.Walk(func(v *ir.Value) {
			reads = reads || v.Op == ir.OpDeref
			writes = writes || reads && v.Op.Is(ir.Writes) && slices.ContainsFunc(v.Args, isBehindAddress)
		})
	}
	for _, g := range l.m.Globals {
		r := g.Handle().Resource
		isStorage := g.Space() == ir.Handle && r.Buffer.Space() == ir.Storage
		if isStorage && (writes || reads && r.Writable) {
			g.Flags |= ir.Aliased
		}
	}
}

func isBehindPointer(p place) bool {
	m, isMemory := p.(memory)
	_, isIndirect := p.(indirect)
	return isIndirect || isMemory && m.addr.Root().Op == ir.OpDeref
}
