package lower

import (
	"fmt"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// expr returns the value of e, or nil if its type is void.
func (b *body) expr(e typed.Expr) *ir.Value {
	if !isMinPrecision(e.Type()) {
		return b.evaluate(e)
	}
	first := b.Func.NumIDs()
	x := b.evaluate(e)
	// A conversion gives back its operand, which may have been computed with all its bits.
	if _, converts := e.(*typed.Convert); !converts && x != nil && int(x.ID) >= first && mayRelax(x) {
		x.Flags |= ir.Relaxed
	}
	return x
}

func (b *body) evaluate(e typed.Expr) *ir.Value {
	switch e := e.(type) {
	case *typed.Const:
		return b.Const(b.typeOf(e.T), e.Bits)
	case *typed.Text:
		return b.Const(b.Number(ir.U32), ir.Bits(stringHash(e.Value)))
	case *typed.Zero:
		b.needSize(e)
		return b.zero(b.typeOf(e.T))
	case *typed.Name, *typed.Field, *typed.Index, *typed.Swizzle,
		*typed.BitField, *typed.Access, *typed.Deref, *typed.Unwrap,
		*typed.Choice:
		p := b.place(e)
		b.Pos = e.Pos()
		if isBehindPointer(p) {
			b.needSize(e)
		}
		return p.load(b)
	case *typed.AddressOf:
		return b.addressOfPlace(e)
	case *typed.Temp:
		return b.expr(e.X)
	case *typed.Call:
		return b.call(e)
	case *typed.Assembly:
		return b.assemble(e)
	case *typed.CompiledFor:
		return b.compiledFor(e)
	case *typed.Construct:
		if e.T.IsAddress() {
			return b.makePointer(e)
		}
		b.needSize(e)
		return b.construct(e)
	case *typed.MakeUnion:
		return b.Load(b.unionOf(b.typeOf(e.T), e.Index, b.operandOf(e, e.X)))
	case *typed.Splat:
		b.needSize(e)
		return b.splat(b.operandOf(e, e.X), b.typeOf(e.T))
	case *typed.Convert:
		return b.convert(b.operandOf(e, e.X), e.T.Scalar)
	case *typed.Unary:
		return b.unary(e.Op, b.operandOf(e, e.X))
	case *typed.Binary:
		if e.T.IsPointer() {
			return b.advance(e)
		}
		return b.binary(e.Op, b.expr(e.X), b.operandOf(e, e.Y))
	case *typed.Logical:
		return b.logical(e)
	case *typed.Cond:
		return b.cond(e)
	case *typed.Select:
		return b.choose(b.expr(e.If), b.expr(e.Then), b.operandOf(e, e.Else))
	case *typed.Assign:
		return b.assign(e).x
	case *typed.Update:
		return b.update(e).x
	case *typed.Hole:
		if e.Operand {
			return b.operand
		}
		return b.loaded
	case *typed.Let:
		b.vars[e.Var] = value{b.expr(e.Init)}
		return b.expr(e.Body)
	case *typed.Seq:
		b.effects(e.First)
		return b.expr(e.Then)
	case *typed.Wrap:
		return b.wrap(b.operandOf(e, e.X), e.X.Type(), e.T)
	case *typed.ByConformer:
		return b.byTag(b.place(e.X), e.X.Type(), b.typeOf(e.T), func(concrete *typed.Type) *ir.Value {
			return b.expr(e.For(concrete))
		})
	case *typed.Holds:
		return b.holds(b.operandOf(e, e.X), e.X.Type(), e.Want)
	}
	panic(fmt.Sprintf("lower: unexpected expression %T", e))
}

// operandOf evaluates x, the last operand of e, and moves the position back to e.
func (b *body) operandOf(e, x typed.Expr) *ir.Value {
	v := b.expr(x)
	b.Pos = e.Pos()
	return v
}

// effects evaluates e and drops its value. Merely naming a variable does not read it.
func (b *body) effects(e typed.Expr) {
	if _, ok := e.(*typed.Name); !ok {
		b.expr(e)
	}
}

// stringHash is the number that Slang's getStringHash gives, which hosts compute as well.
func stringHash(s string) uint32 {
	var hash uint32
	for _, c := range []byte(s) {
		hash = uint32(int8(c)) + hash<<6 + hash<<16 - hash
	}
	return hash
}

func (b *body) construct(e *typed.Construct) *ir.Value {
	t := b.typeOf(e.T)
	var buffer [8]*ir.Value
	parts := buffer[:0]
	for _, arg := range e.Args {
		if x := b.expr(arg); t.Kind == ir.Vector && x.IsConst() && x.Type.Kind == ir.Vector {
			parts = append(parts, x.Args...)
		} else {
			parts = append(parts, x)
		}
	}
	b.Pos = e.At
	return b.Construct(t, parts...)
}

// splat fills a value of type t with x, which has the type of its elements or scalars.
func (b *body) splat(x *ir.Value, t *ir.Type) *ir.Value {
	switch {
	case t.IsNumeric():
		return b.Splat(x, t.Lanes())
	case x.IsZero():
		return b.Zero(t)
	case t.Kind == ir.Matrix:
		x = b.Splat(x, t.Cols())
	}
	return b.Assemble(t, func(int) *ir.Value { return x })
}

func (b *body) logical(e *typed.Logical) *ir.Value {
	x := b.operandOf(e, e.X)
	then := func() *ir.Value { return b.expr(e.Y) }
	otherwise := func() *ir.Value { return b.Bool(e.Op == syntax.LogicalOr) }
	if e.Op == syntax.LogicalOr {
		then, otherwise = otherwise, then
	}
	return b.branch(x, x.Type, then, otherwise)
}

func (b *body) cond(e *typed.Cond) *ir.Value {
	c := b.operandOf(e, e.If)
	if e.T.Kind == typed.Void {
		b.If(c, func() { b.effects(e.Then) }, func() { b.effects(e.Else) })
		return nil
	}
	return b.branch(c, b.typeOf(e.T), func() *ir.Value { return b.expr(e.Then) }, func() *ir.Value {
		return b.expr(e.Else)
	})
}

// branch evaluates one of two values of type t.
func (b *body) branch(cond *ir.Value, t *ir.Type, then, otherwise func() *ir.Value) *ir.Value {
	switch {
	case !cond.IsConst():
		return b.Choose(cond, t, then, otherwise)
	case cond.IsZero():
		return otherwise()
	}
	return then()
}

// assigned is the result of an assignment, which HLSL lets the code assign to again.
type assigned struct {
	place
	x *ir.Value
}

func (p assigned) load(*body) *ir.Value { return p.x }

func (b *body) assign(e *typed.Assign) assigned {
	p, x := b.place(e.Place), b.operandOf(e, e.X)
	p.store(b, x)
	return assigned{p, x}
}

func (b *body) update(e *typed.Update) assigned {
	p := b.place(e.Place)
	var operand *ir.Value
	if e.Operand != nil {
		operand = b.expr(e.Operand)
	}
	b.Pos = e.Place.Pos()
	old := p.load(b)

	outerLoaded, outerOperand := b.loaded, b.operand
	b.loaded, b.operand = old, operand
	x := b.operandOf(e, e.New)
	b.loaded, b.operand = outerLoaded, outerOperand

	p.store(b, x)
	if e.Postfix {
		return assigned{p, old}
	}
	return assigned{p, x}
}

// needSize refuses to make a value that ends in an array with no length.
func (b *body) needSize(e typed.Expr) {
	if k := e.Type().Kind; k == typed.Struct || k == typed.Array {
		if t := b.typeOf(e.Type()); host.IsOpen(t) && !t.HoldsHandle() {
			b.diags.Errorf(e.Pos(), "there can be no value of %s, whose size is unknown", e.Type())
		}
	}
}
