package lower

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// An operand is an argument whose indices have been evaluated.
type operand struct {
	place
	// source is the expression of an out or inout argument.
	source typed.Expr
}

func (b *body) call(e *typed.Call) *ir.Value {
	f := e.Func
	if a := f.Attrs.Find(typed.AttrInstruction); a != nil {
		return b.instruction(e, a)
	} else if f.Attrs.Has(typed.AttrTypeDef) {
		return nil // see defineType
	}
	if b.takesResizable(f) {
		return b.callResizable(e)
	}
	var buffer [6]operand
	operands := buffer[:0]
	var decider place // the object through which a static function of an interface is called
	if hasReceiver(f) {
		operands = append(operands, b.argument(e.Recv, f.This.Dir))
	} else if e.Recv != nil && e.Recv.Type() == f.Dynamic() {
		decider = b.place(e.Recv)
	}
	for i, arg := range e.Args {
		if _, omitted := arg.(*typed.Const); !omitted || f.Params[i].Dir != typed.Out || !f.Prelude {
			operands = append(operands, b.argument(arg, f.Params[i].Dir))
		}
	}
	b.Pos = e.At
	if decider != nil {
		return b.applyDynamic(f, decider, operands)
	}
	return b.apply(f, operands, e)
}

func (b *body) argument(e typed.Expr, dir typed.Dir) operand {
	if dir == typed.In {
		x := b.expr(e)
		if x == nil {
			b.diags.Unsupportedf(e.Pos(), "passing void as an argument")
			x = b.Zero(b.Struct("Void", nil))
		}
		return operand{place: value{x}}
	}
	if c, ok := e.(*typed.Convert); ok {
		return operand{place: &converted{b.argument(c.X, dir).place, c.X.Type().Scalar, c.T.Scalar}}
	}
	return operand{b.place(e), e}
}

// apply calls f, and copies its out and inout arguments back from left to right.
func (b *body) apply(f *typed.Func, operands []operand, site *typed.Call) *ir.Value {
	if result, applies := b.applyIndirect(f, operands, site); applies {
		return result
	}
	pos := b.Pos
	args, copied := b.copyIn(f, operands)
	b.Pos = pos
	result := b.emitCall(f, args, site)
	for _, i := range copied {
		b.Pos = pos
		operands[i].store(b, b.Load(args[i]))
	}
	b.Pos = pos
	if f.Throws != nil {
		return b.unlessThrown(f, result)
	}
	return result
}

// pass returns the arguments for a call that writes nothing back.
func (b *body) pass(f *typed.Func, operands []operand) []*ir.Value {
	args, _ := b.copyIn(f, operands)
	return args
}

// copyIn returns the arguments for f, and lists those that are the address of a copy.
func (b *body) copyIn(f *typed.Func, operands []operand) (args []*ir.Value, copied []int) {
	args = make([]*ir.Value, len(operands))
	for i, arg := range operands {
		p := param(f, i)
		if p.Dir == typed.In {
			args[i] = arg.load(b)
			continue
		}
		args[i] = b.byReference(f, operands, i)
		if args[i] != nil {
			continue
		}
		if !p.Mods.Has(syntax.ConstRef) {
			copied = append(copied, i)
		}
		if p.Dir == typed.Out && !b.isResizable(p.Type) {
			args[i] = b.temp(b.typeOf(p.Type))
		} else {
			args[i] = b.spill(arg.load(b))
		}
	}
	return args, copied
}

// byReference returns the address of operand i, or nil if the callee must get a copy.
func (b *body) byReference(f *typed.Func, operands []operand, i int) *ir.Value {
	if out, ok := operands[i].place.(outlet); ok {
		return b.lend(out, f)
	}
	p := param(f, i)
	if p.Dir == typed.Ref && p != f.This {
		return b.addressOf(operands[i].place)
	}
	m, ok := operands[i].place.(memory)
	switch {
	case !ok:
		return nil
	case p.Dir == typed.Ref:
		return m.addr
	case overlapsOther(f, operands, i):
		return nil
	case m.addr.Type.Space == ir.Local:
		return m.addr
	case m.addr.Type.Space.IsShared() && (!b.mayReach(f, operands[i].source) || b.isAtomicOnParameter(f)):
		// Copying back would undo what other invocations wrote, and make atomics pointless.
		return m.addr
	}
	return nil
}

func (b *body) addressOf(p place) *ir.Value {
	if a, ok := p.(addressable); ok {
		return a.address(b)
	}
	return nil
}

// overlapsOther reports whether operand i, which is memory, may be written through another.
func overlapsOther(f *typed.Func, operands []operand, i int) bool {
	addr := operands[i].place.(memory).addr
	for j, other := range operands {
		if j == i || param(f, j).Dir == typed.In {
			continue
		}
		m, ok := other.place.(memory)
		if !ok || m.addr.Root() == addr.Root() || m.addr.Type.Space == ir.Storage && addr.Type.Space == ir.Storage {
			return true
		}
	}
	return false
}

// invoke calls f. The arguments begin with the receiver, if f has one. Each is a value if its
// parameter is In, and else an address. The result is nil if it is void.
func (b *body) invoke(f *typed.Func, args ...*ir.Value) *ir.Value { return b.emitCall(f, args, nil) }

func (b *body) emitCall(f *typed.Func, args []*ir.Value, site *typed.Call) *ir.Value {
	if isIntrinsic(f) {
		return b.intrinsic(f, args, site)
	}
	callee, args := b.callee(f, args)
	if b.inst != nil {
		b.inst.calls = append(b.inst.calls, edge{callee, b.Pos})
	}
	result := b.Call(callee.ir, args...)
	b.markCall(result, f, site)
	if result.Type.Kind != ir.Void {
		return result
	}
	return nil
}
