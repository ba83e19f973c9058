package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// dispatch builds the body of f, which forwards to the function of whichever conformer is held.
func (b *body) dispatch(f *typed.Func) {
	if len(b.conformers(f.Dynamic())) == 0 && !b.unused {
		b.census.vacant = append(b.census.vacant, b.inst)
	}
	operands := make([]operand, len(b.Func.Params))
	for i, p := range b.Func.Params {
		b.bindParam(param(f, i), p)
		operands[i].place = b.vars[param(f, i)]
	}
	b.leave(b.applyDynamic(f, b.decider(f, operands), operands))
}

// decider returns the operand whose tag picks the function for the dynamic f.
func (b *body) decider(f *typed.Func, operands []operand) place {
	if f.Decider != nil {
		return b.partOfOperand(f, operands, f.Decider)
	}
	b.diags.Errorf(b.Pos, "'%s' needs a value of type '%s' to tell which conforming type is meant", f.Name, f.Dynamic())
	return value{b.zero(b.typeOf(f.Dynamic()))}
}

func (b *body) partOfOperand(f *typed.Func, operands []operand, x typed.Expr) place {
	switch x := x.(type) {
	case *typed.Field:
		return b.field(b.partOfOperand(f, operands, x.X), x.Index)
	case *typed.Index:
		return b.elem(b.partOfOperand(f, operands, x.X), b.Int(0))
	}
	i := 0
	for param(f, i) != x.(*typed.Name).Var {
		i++
	}
	return operands[i].place
}

// applyDynamic calls the function that the tag of decider picks for f.
func (b *body) applyDynamic(f *typed.Func, decider place, operands []operand) *ir.Value {
	return b.forward(f, decider, operands, b.typeOf(f.Result), func(g *typed.Func, operands []operand) *ir.Value {
		return b.coerce(b.apply(g, operands, nil), g.Result, f.Result)
	})
}

// forward calls use with each function that the dynamic f may stand for, and with the operands
// as that function takes them.
func (b *body) forward(
	f *typed.Func, decider place, operands []operand, result *ir.Type, use func(*typed.Func, []operand) *ir.Value,
) *ir.Value {
	return b.byTag(decider, f.Dynamic(), result, func(concrete *typed.Type) *ir.Value {
		g := b.prog.Dispatch(f, concrete)
		if g == nil {
			return b.zero(result)
		}
		// A static function may stand for a method, and takes no receiver.
		skipped := numParams(f) - numParams(g)
		adapted := make([]operand, numParams(g))
		for i := range adapted {
			adapted[i].place = b.recast(operands[skipped+i].place, param(f, skipped+i), param(g, i).Type)
		}
		return use(g, adapted)
	})
}

// recast views p, the argument for the parameter v, as another type.
func (b *body) recast(p place, v *typed.Var, to *typed.Type) place {
	switch {
	case v.Type == to:
		return p
	case v.Dir != typed.Out && v.Type.IsDynamic() && !to.IsDynamic():
		return b.payload(p, v.Type, to)
	}
	return &coerced{p, v.Type, to}
}

// coerced is a place whose value is wrapped on the way in and unwrapped on the way out, or the reverse.
type coerced struct {
	base     place
	from, to *typed.Type
}

func (p *coerced) load(b *body) *ir.Value     { return b.coerce(p.base.load(b), p.from, p.to) }
func (p *coerced) store(b *body, x *ir.Value) { p.base.store(b, b.coerce(x, p.to, p.from)) }

// dispatchedRef is a ref accessor of an interface value. It runs for each load and store.
type dispatchedRef struct{ of *accessed }

func (p *dispatchedRef) load(b *body) *ir.Value {
	return p.each(b, b.typeOf(p.of.T), func(held place) *ir.Value { return held.load(b) })
}

func (p *dispatchedRef) store(b *body, x *ir.Value) {
	p.each(b, b.Void(), func(held place) *ir.Value {
		held.store(b, x)
		return nil
	})
}

func (p *dispatchedRef) each(b *body, result *ir.Type, use func(place) *ir.Value) *ir.Value {
	return b.forward(p.of.Ref, b.decider(p.of.Ref, p.of.operands),
		p.of.operands, result, func(g *typed.Func, operands []operand) *ir.Value {
			concrete := &accessed{&typed.Access{Node: typed.Node{At: p.of.At, T: g.Result}, Ref: g}, operands}
			return use(&coerced{concrete.reference(b), g.Result, p.of.T})
		})
}
