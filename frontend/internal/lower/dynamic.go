package lower

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A value of an interface type is a struct with these fields.
const (
	dynamicTag     = iota // which conformer it holds
	dynamicPayload        // a member for each conformer
)

// dynamicType returns a tagged union over the conformers of t. Handles cannot overlap, so
// if a conformer holds one they all lie side by side.
func (l *lowerer) dynamicType(t *typed.Type) *ir.Type {
	name := typeName(t)
	var members []ir.Field
	overlap := true
	for i, c := range l.prog.Conformers(t) {
		member := ir.Field{Name: "as" + strconv.Itoa(i), Type: l.typeOf(c)}
		members, overlap = append(members, member), overlap && member.Type.IsPlainData()
	}
	declare := l.m.Struct
	if overlap && len(members) > 1 {
		declare = l.m.Union
	}
	return l.m.Struct(name, []ir.Field{{Name: "tag", Type: l.m.Number(ir.U32)}, {Name: "payload", Type: declare(name+"_Payload", members)}})
}

// payload returns the part of p, of the dynamic type t, that holds a concrete type.
func (b *body) payload(p place, t, concrete *typed.Type) place {
	if concrete.IsDynamic() {
		return value{b.wrap(p.load(b), t, concrete)}
	}
	i := slices.Index(b.prog.Conformers(t), concrete)
	if i < 0 {
		return value{b.zero(b.typeOf(concrete))}
	}
	return b.field(b.field(p, dynamicPayload), i)
}

// wrap makes a value of the dynamic type to from x, of type from.
func (b *body) wrap(x *ir.Value, from, to *typed.Type) *ir.Value {
	t := b.typeOf(to)
	if from.IsDynamic() {
		return b.byTag(value{x}, from, t, func(concrete *typed.Type) *ir.Value {
			return b.wrap(b.payload(value{x}, from, concrete).load(b), concrete, to)
		})
	}
	i := slices.Index(b.prog.Conformers(to), from)
	if i < 0 {
		return b.zero(t)
	}
	payload := t.Part(dynamicPayload)
	if payload.Kind == ir.Union {
		return b.Construct(t, b.Uint(i), b.Load(b.unionOf(payload, i, x)))
	}
	return b.Construct(t, b.Uint(i), b.Insert(b.zero(payload), i, x))
}

// coerce wraps or unwraps x as need be.
func (b *body) coerce(x *ir.Value, from, to *typed.Type) *ir.Value {
	switch {
	case from == to:
		return x
	case to.IsDynamic():
		return b.wrap(x, from, to)
	}
	return b.payload(value{x}, from, to).load(b)
}

func (b *body) holds(x *ir.Value, t, want *typed.Type) *ir.Value {
	i := slices.Index(b.prog.Conformers(t), want)
	if i < 0 {
		return b.Bool(false)
	}
	return b.op(ir.OpEq, b.Extract(x, dynamicTag), b.Uint(i))
}

// byTag switches on the concrete type that p holds. Each arm gives a value of type result.
func (b *body) byTag(p place, t *typed.Type, result *ir.Type, arm func(concrete *typed.Type) *ir.Value) *ir.Value {
	conformers := b.prog.Conformers(t)
	if len(conformers) == 0 {
		return b.zero(result)
	}
	labels := make([][]ir.Bits, len(conformers)-1)
	for i := range labels {
		labels[i] = []ir.Bits{ir.Bits(i)}
	}
	choice := b.Switch(b.field(p, dynamicTag).load(b), labels)
	for i, concrete := range conformers {
		b.Arm(choice, i, func() {
			if x := arm(concrete); x != nil {
				b.Exit(choice, x)
			}
		})
	}
	if result.Kind == ir.Void {
		return nil
	}
	return b.Func.AddResult(choice, result)
}

// dispatch builds the body of f, which forwards to the function of whichever conformer is held.
func (b *body) dispatch(f *typed.Func) {
	operands := make([]operand, len(b.Func.Params))
	for i, p := range b.Func.Params {
		b.bindParam(param(f, i), p)
		operands[i].place = b.vars[param(f, i)]
	}
	b.leave(b.forward(f, operands, b.typeOf(f.Result), func(g *typed.Func, operands []operand) *ir.Value {
		return b.coerce(b.apply(g, operands, nil), g.Result, f.Result)
	}))
}

// forward calls use with each function that the dynamic f may stand for, and with the operands
// as that function takes them.
func (b *body) forward(f *typed.Func, operands []operand, result *ir.Type, use func(*typed.Func, []operand) *ir.Value) *ir.Value {
	t := f.Dynamic()
	var tagged place
	for i, arg := range slices.Backward(operands) {
		if param(f, i).Type == t && param(f, i).Dir != typed.Out {
			tagged = arg.place
		}
	}
	if tagged == nil {
		b.diags.Errorf(b.Pos, "'%s' needs a value of type '%s' to tell which conforming type is meant", f.Name, t)
		return b.zero(result)
	}
	return b.byTag(tagged, t, result, func(concrete *typed.Type) *ir.Value {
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
	return b.forward(p.of.Ref, p.of.operands, result, func(g *typed.Func, operands []operand) *ir.Value {
		concrete := &accessed{&typed.Access{Node: typed.Node{At: p.of.At, T: g.Result}, Ref: g}, operands}
		return use(&coerced{concrete.reference(b), g.Result, p.of.T})
	})
}
