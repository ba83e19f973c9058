package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// resourcePlace returns the place of an element of a buffer or an image, or nil if e is none.
func (b *body) resourcePlace(e typed.Expr) place {
	var f *typed.Func
	var recv typed.Expr
	var args []typed.Expr
	switch e := e.(type) {
	case *typed.Call:
		f, recv, args = e.Func, e.Recv, e.Args
	case *typed.Access:
		f, recv, args = e.Get, e.Recv, e.Args
		if f == nil {
			f = e.Ref
		}
	}
	if f == nil || recv == nil || len(args) != 1 || !recv.Type().IsBuiltin() {
		return nil
	}
	_, subscript := e.(*typed.Access)
	switch {
	case f.Attrs.Find(typed.AttrIntrinsic).Text() == "element":
		buffer := b.expr(recv)
		return withBools(b.element(buffer, b.index32(args[0])), b.typeOf(e.Type()), b.host.HasByteBools(recv.Type()))
	case subscript && f.Attrs.Find(typed.AttrOp).Text() == "image_load":
		image := b.expr(recv)
		return texel{image, b.expr(args[0]), b.typeOf(e.Type())}
	}
	return nil
}

// index32 evaluates an index without the conversion from int to uint, which the IR does not need.
func (b *body) index32(e typed.Expr) *ir.Value {
	if c, ok := e.(*typed.Convert); ok && c.X.Type().Scalar == ir.I32 {
		e = c.X
	}
	return b.expr(e)
}

// intrinsicPlace lowers a call of a ref accessor without a body.
func (b *body) intrinsicPlace(f *typed.Func, args []*ir.Value) place {
	if !f.Attrs.Has(typed.AttrIntrinsic) {
		return value{b.intrinsic(f, args, nil)}
	}
	return withBools(b.element(args[0], args[1]), b.typeOf(f.Result), b.host.HasByteBools(f.This.Type))
}

func (b *body) element(buffer, index *ir.Value) *ir.Value {
	return b.ElemAddr(b.BufferAddr(buffer), index)
}

func (c *builtinCall) count(op ir.Op) *ir.Value {
	c.host.UseCounter(c.args[0])
	return c.Op(op, c.args[0])
}

// dimensions gives all that GetDimensions can ask for, as one vector.
func (c *builtinCall) dimensions() *ir.Value {
	handle := c.args[0]
	switch handle.Type.Resource.Buffer {
	case ir.Raw:
		return c.Op(ir.OpBufferLen, handle)
	case ir.Structured:
		return c.Construct(c.Vector(ir.U32, 2), c.Op(ir.OpBufferLen, handle), c.Uint(handle.Type.Elem.Stride()))
	}
	return c.imageDimensions()
}

func (c *builtinCall) atomic(op ir.Op) *ir.Value {
	args, ordered := c.withoutOrders()
	isRaw := args[0].Type.Kind == ir.Buffer
	if !isRaw {
		return c.atomicAt(op, args[0], args[1:], ordered)
	}
	t := args[2].Type
	if op == ir.OpAtomic {
		return c.atomicAt(op, c.rawAddr(t, 0), args[2:], ordered)
	}
	// An exchange moves bits, so floats need nothing special of the target.
	bits := c.Number(t.Scalar.Unsigned())
	var operands []*ir.Value
	for _, x := range args[2:] {
		operands = append(operands, c.Bitcast(x, bits))
	}
	return c.Bitcast(c.atomicAt(op, c.rawAddr(bits, 0), operands, ordered), t)
}

// withoutOrders drops the MemoryOrder arguments, and returns a bool for whether one is not Relaxed.
func (c *builtinCall) withoutOrders() (args []*ir.Value, ordered *ir.Value) {
	args, ordered = c.args, c.Bool(false)
	for i := len(c.f.Params) - 1; i >= 0 && c.f.Params[i].Type.Kind == typed.Enum; i-- {
		if order := args[len(args)-1]; !order.IsZero() {
			ordered = c.Op(ir.OpOr, ordered, c.Convert(order, ir.Bool))
		}
		args = args[:len(args)-1]
	}
	return args, ordered
}

func (c *builtinCall) atomicAt(op ir.Op, addr *ir.Value, operands []*ir.Value, ordered *ir.Value) *ir.Value {
	if !c.canBeAtomic(op, addr) {
		return nil
	}
	t := addr.Type.Elem
	if op == ir.OpAtomicStore {
		t = c.Void()
	}
	// Only a compute stage may order groupshared memory, and only a shader that has some needs to.
	memory := ir.BarrierStorage | ir.BarrierImage
	if slices.ContainsFunc(c.prog.Globals, func(v *typed.Var) bool { return v.Mods.Has(syntax.GroupShared) }) {
		memory |= ir.BarrierWorkgroup
	}
	fence := func() {
		if !ordered.IsZero() { // the order may be a parameter, which inlining makes constant
			c.If(ordered, func() {
				c.EmitImm(ir.OpBarrier, c.Void(), uint64(memory))
			}, nil)
		}
	}
	fence()
	old := c.EmitImm(op, t, c.immediate(op), append([]*ir.Value{addr}, operands...)...)
	fence()
	return old
}

func (c *builtinCall) canBeAtomic(op ir.Op, addr *ir.Value) bool {
	t := addr.Type.Elem
	bitwise := op == ir.OpAtomic && ir.Combine(c.immediate(op)) >= ir.CombineAnd
	switch {
	case !addr.Type.Space.IsShared() && addr.Root().Op == ir.OpParam:
		c.diags.Unsupportedf(c.Pos, "%s on a parameter, which is a copy of its argument", c.f.Name)
	case !addr.Type.Space.IsShared():
		c.diags.Errorf(c.Pos,
			"%s needs a groupshared variable, or an element of a writable buffer or of a texture with one channel",
			c.f.Name)
	case t.Kind != ir.Number || t.Scalar == ir.Bool || bitwise && t.Scalar.IsFloat():
		c.diags.Errorf(c.Pos, "%s does not work on a value of this type", c.f.Name)
	case op == ir.OpAtomicCompareExchange && t.Scalar.IsFloat():
		c.diags.Unsupportedf(c.Pos, "%s on a float outside a byte-address buffer", c.f.Name)
	case t.Size() < ir.U32.Size():
		c.diags.Unsupportedf(c.Pos, "atomics of fewer than 32 bits")
	default:
		return true
	}
	return false
}
