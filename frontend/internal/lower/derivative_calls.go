package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// These bodies convert between the source's signatures for derivatives, which typed.Derivative
// describes, and the IR's, which ir/derivative.go does.

// contents returns a value, or what an address holds. That of an out parameter is zero.
func (b *body) contents(p *ir.Value) *ir.Value {
	switch {
	case p.Type.Kind != ir.Pointer:
		return p
	case p.Flags&ir.Out != 0:
		return b.zero(p.Type.Elem.Plain())
	}
	return b.Load(p)
}

// passAs returns x as the argument for a parameter of type t, which may be an address.
func (b *body) passAs(x *ir.Value, t *ir.Type) *ir.Value {
	if t.Kind == ir.Pointer {
		return b.spill(x)
	}
	return x
}

// tangentAs is passAs for a derivative, which is zero if it is nil.
func (b *body) tangentAs(d *ir.Value, t *ir.Type) *ir.Value {
	switch {
	case d != nil:
		return b.passAs(d, t)
	case t.Kind == ir.Pointer:
		return b.spill(b.zero(t.Elem))
	}
	return b.zero(t)
}

// orNil returns the contents of a derivative that may be nil.
func (b *body) orNil(d *ir.Value) *ir.Value {
	if d == nil {
		return nil
	}
	return b.contents(d)
}

// tangentsAmong picks the tangent of each parameter of f, and then of its result, from the
// operands of a derivative. What has none gets nil.
func tangentsAmong(operands []*ir.Value, f *ir.Func) []*ir.Value {
	tangents, rest := make([]*ir.Value, len(f.Params)+1), operands[len(f.Params):]
	for i, p := range f.Params {
		if f.Module.ParamTangent(p) != nil {
			tangents[i], rest = rest[0], rest[1:]
		}
	}
	if len(rest) > 0 {
		tangents[len(f.Params)] = rest[0]
	}
	return tangents
}

// withTangents appends, to the arguments for a derivative of f, those of the given tangents that it takes.
func (b *body) withTangents(args, given []*ir.Value, f *ir.Func, params []ir.DerivativeParam) []*ir.Value {
	for i, d := range given {
		isResult := i == len(f.Params)
		if isResult && f.ResultTangent() != nil || !isResult && b.ParamTangent(f.Params[i]) != nil {
			args = append(args, b.tangentAs(d, params[len(args)].Type))
		}
	}
	return args
}

// callForward is the body of fwd_diff(f).
func (b *body) callForward(d *typed.Derivative) *ir.Value {
	own := b.Func.Params
	args, given := slices.Clone(own), make([]*ir.Value, len(own)+1)
	for i, p := range own {
		if t := param(d.Of, i).Type; d.Roles[i] != typed.Inert {
			pair := b.contents(p)
			args[i], given[i] = b.passAs(b.half(pair, t, pairPrimal), p.Type), b.half(pair, t, pairDifferential)
		}
	}
	primal := b.instance(d.Of, args, b).ir
	isZero := !b.hasDerivative(d.Of, typed.Forward)
	var result *ir.Value
	tangents := make([]*ir.Value, len(given))
	if isZero {
		result = b.Call(primal, args...)
		result.Flags |= ir.NoDiff
	} else {
		args = b.withTangents(args, given, primal, primal.ForwardParams())
		result, tangents = b.Call(b.want(primal, ir.WantForward), args...), tangentsAmong(args, primal)
	}

	pair := func(pair *ir.Type, t *typed.Type, x, tangent *ir.Value) *ir.Value {
		if isZero && t.Kind == typed.Struct { // which may have its own idea of zero
			return b.pair(pair, t, x, b.invoke(b.prog.Prelude(b.Pos, "__dzero", t), x))
		}
		return b.pair(pair, t, x, b.orNil(tangent))
	}
	for i, p := range own {
		if d.Roles[i] != typed.Inert && p.Type.Kind == ir.Pointer {
			b.Store(p, pair(p.Type.Elem.Plain(), param(d.Of, i).Type, b.Load(args[i]), tangents[i]))
		}
	}
	switch {
	case result.Type.Kind == ir.Void:
		return nil
	case d.Roles[len(own)] == typed.Inert:
		return result
	}
	return pair(b.Func.Result, d.Of.Result, result, tangents[len(own)])
}

// callBackward is the body of bwd_diff(f).
func (b *body) callBackward(d *typed.Derivative) {
	primal := b.instance(d.Of, nil, b).ir
	n, rest := len(primal.Params), b.Func.Params
	args, given, pairs := make([]*ir.Value, n), make([]*ir.Value, n+1), make([]*ir.Value, n)
	for i := range n {
		v, role := param(d.Of, i), d.Roles[i]
		switch {
		case v.Dir == typed.Out && role != typed.Paired:
			args[i] = b.zero(b.typeOf(v.Type))
			continue
		case v.Dir == typed.Out:
			args[i], given[i] = b.zero(b.typeOf(v.Type)), rest[0]
		case role == typed.Inert:
			args[i] = rest[0]
		default:
			pair := b.contents(rest[0])
			args[i] = b.half(pair, v.Type, pairPrimal)
			if v.Dir != typed.In || role == typed.Located {
				given[i] = b.half(pair, v.Type, pairDifferential)
			}
			if role == typed.Paired {
				pairs[i] = rest[0]
			}
		}
		rest = rest[1:]
	}
	if len(rest) > 0 {
		given[n] = rest[0]
	}

	gradients := make([]*ir.Value, n)
	if b.hasDerivative(d.Of, typed.Backward) {
		args = b.withTangents(args, given, primal, primal.BackwardParams())
		b.Call(b.want(primal, ir.WantBackward), args...)
		gradients = tangentsAmong(args, primal)
	}
	for i, p := range pairs {
		if p != nil {
			b.Store(p, b.pair(p.Type.Elem.Plain(), param(d.Of, i).Type, args[i], b.orNil(gradients[i])))
		}
	}
}

// callCustomForward is the body of the IR's forward derivative of f, which the source gives as custom.
func (b *body) callCustomForward(f *typed.Func, primal *ir.Func, custom *typed.Func) {
	roles, own, tangents := b.prog.Roles(f), b.Func.Params[:len(primal.Params)], tangentsAmong(b.Func.Params, primal)
	args := slices.Clone(own)
	for i, p := range own {
		if roles[i] != typed.Inert {
			pair := b.pair(b.typeOf(custom.Params[i].Type), param(f, i).Type, b.contents(p), b.orNil(tangents[i]))
			args[i] = b.passAs(pair, p.Type)
		}
	}
	result := b.invoke(custom, args...)

	split := func(pair *ir.Value, t *typed.Type, tangent *ir.Value) *ir.Value {
		if tangent != nil {
			b.Store(tangent, b.half(pair, t, pairDifferential))
		}
		return b.half(pair, t, pairPrimal)
	}
	for i, p := range own {
		if roles[i] != typed.Inert && p.Type.Kind == ir.Pointer {
			b.Store(p, split(b.Load(args[i]), param(f, i).Type, tangents[i]))
		}
	}
	switch {
	case result == nil:
		b.Return()
	case roles[len(own)] == typed.Inert:
		b.Return(result)
	default:
		b.Return(split(result, f.Result, tangents[len(own)]))
	}
}

// callCustomBackward is the body of the IR's backward derivative of f, which the source gives as custom.
func (b *body) callCustomBackward(f *typed.Func, primal *ir.Func, custom *typed.Func) {
	roles, own, tangents := b.prog.Roles(f), b.Func.Params[:len(primal.Params)], tangentsAmong(b.Func.Params, primal)
	var args []*ir.Value
	nextType := func() *ir.Type { return b.typeOf(custom.Params[len(args)].Type) }
	pairs := make([]*ir.Value, len(own))
	for i, x := range own {
		switch v := param(f, i); {
		case v.Dir == typed.Out && roles[i] == typed.Paired:
			args = append(args, b.tangentAs(b.orNil(tangents[i]), nextType()))
		case v.Dir == typed.Out:
		case roles[i] == typed.Inert:
			args = append(args, x)
		case roles[i] == typed.Located:
			args = append(args, b.pair(nextType(), v.Type, x, b.orNil(tangents[i])))
		default:
			pairs[i] = b.spill(b.pair(nextType(), v.Type, x, b.orNil(tangents[i])))
			args = append(args, pairs[i])
		}
	}
	if len(args) < len(custom.Params) {
		args = append(args, b.tangentAs(b.orNil(tangents[len(own)]), nextType()))
	}
	b.invoke(custom, args...)

	for i, d := range tangents[:len(own)] {
		switch {
		case d == nil || roles[i] == typed.Located:
		case pairs[i] == nil:
			b.Store(d, b.zero(d.Type.Elem))
		default:
			b.Store(d, b.half(b.Load(pairs[i]), param(f, i).Type, pairDifferential))
		}
	}
	b.Return()
}
