package lower

import (
	"cmp"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// Lowering makes no derivative. It marks what has one, and asks the IR for what fwd_diff and bwd_diff
// need. The source passes values with their derivatives in pairs, and the IR side by side, so a small
// function converts, in each direction:
//
//	f.fwd_diff(pair)    calls f.forward(x, d_x, &d_result), whose body the passes make
//	f.custom_forward(x, d_x, &d_result)   calls the source's own derivative of f with a pair

// derivatives is what a lowerer has made for them.
type derivatives struct {
	wanted    map[wantedKey]*ir.Func
	detachers map[*ir.Type]*ir.Func
	customs   map[*ir.Func][]*ir.Func // what a derivative may call in place of each function
}

func newDerivatives() derivatives {
	return derivatives{map[wantedKey]*ir.Func{}, map[*ir.Type]*ir.Func{}, map[*ir.Func][]*ir.Func{}}
}

type wantedKey struct {
	of   *ir.Func
	kind ir.DerivativeKind
}

// markDerivatives says, of a function that has just been declared, what carries a derivative.
func (l *lowerer) markDerivatives(fn *ir.Func, f *typed.Func) {
	if !l.prog.HasDerivatives || len(fn.Params) != numParams(f) {
		return
	}
	if l.prog.IsMadeUp(f) {
		fn.Flags |= ir.Library
	}
	if l.prog.IsDifferentiable(f) {
		fn.Flags |= ir.Differentiable
	}
	if f.Attrs.Has(typed.AttrPreferCheckpoint) {
		fn.Flags |= ir.PreferCheckpoint
	} else if f.Attrs.Has(typed.AttrPreferRecompute) {
		fn.Flags |= ir.PreferRecompute
	}
	roles := l.prog.Roles(f)
	for i, p := range fn.Params {
		if roles[i] == typed.Inert && l.m.TangentType(p.Type) != nil {
			p.Flags |= ir.NoDiff
		}
	}
	if roles[len(fn.Params)] == typed.Inert && l.m.TangentType(fn.Result) != nil {
		fn.Flags |= ir.NoDiffResult
	}
}

// markCall says whether the source lets a call of f lose a derivative.
func (b *body) markCall(call *ir.Value, f *typed.Func, site *typed.Call) {
	if !b.prog.HasDerivatives {
		return
	}
	mayBeAny := b.inst != nil && b.inst.f.Attrs.Has(typed.AttrMaybeDifferentiable)
	isZero := (mayBeAny || b.prog.IsTrivial(f)) &&
		!b.hasDerivative(f, typed.Forward) && !b.hasDerivative(f, typed.Backward)
	if isZero || site != nil && site.MayLoseDerivative {
		call.Flags |= ir.NoDiff
	}
}

// maxIters returns the bound that the attributes of a loop give it, or 0.
func (l *lowerer) maxIters(attrs typed.Attrs) uint64 {
	a := cmp.Or(attrs.Find(typed.AttrMaxIters), attrs.Find(typed.AttrForceUnroll))
	if a == nil || len(a.Args) == 0 || !l.prog.HasDerivatives {
		return 0
	}
	bound, ok := a.Args[0].(*typed.Const)
	if !ok {
		return 0
	}
	return uint64(max(bound.T.Scalar.Int(bound.Bits), 0))
}

// defineDerivatives links the function at hand with its custom derivatives. If it is one that only
// derivatives need, it gives it its body, and reports so.
func (b *body) defineDerivatives(f *typed.Func) bool {
	if !b.prog.HasDerivatives {
		return false
	}
	if isIntrinsic(f) { // as in fwd_diff(sin)
		b.leave(b.intrinsic(f, b.Func.Params, nil))
		return true
	}
	d := b.prog.DerivativeOf(f)
	if d == nil {
		b.linkCustoms(f)
		return false
	}
	switch custom := b.prog.Custom(d.Of, d.Mode); {
	case custom != nil && b.prog.Custom(d.Of, typed.Substitute) == nil && slices.Equal(d.Roles, b.prog.Roles(d.Of)):
		b.leave(b.invoke(custom, b.Func.Params...))
	case d.Mode == typed.Forward:
		b.leave(b.callForward(d))
	case d.Mode == typed.Backward:
		b.callBackward(d)
		b.Return()
	default:
		b.checkGradient(d)
		b.Return()
	}
	return true
}

func (b *body) linkCustoms(f *typed.Func) {
	primal := b.Func
	link := func(kind ir.DerivativeKind, custom *ir.Func) {
		b.Derivatives = append(b.Derivatives, ir.Derivative{Kind: kind, Func: custom, Of: primal})
		b.customs[primal] = append(b.customs[primal], custom)
	}
	if custom := b.prog.Custom(f, typed.Substitute); custom != nil {
		link(ir.Substitute, b.instance(custom, primal.Params, b).ir)
	}
	if custom := b.prog.Custom(f, typed.Forward); custom != nil {
		fn := b.newDerivative(primal, ir.CustomForward)
		b.build(fn, func(b *body) { b.callCustomForward(f, primal, custom) })
		link(ir.CustomForward, fn)
	}
	if custom := b.prog.Custom(f, typed.Backward); custom != nil {
		fn := b.newDerivative(primal, ir.CustomBackward)
		b.build(fn, func(b *body) { b.callCustomBackward(f, primal, custom) })
		link(ir.CustomBackward, fn)
	}
}

// newDerivative declares a function with the IR's signature for a derivative.
func (l *lowerer) newDerivative(of *ir.Func, kind ir.DerivativeKind) *ir.Func {
	fn := l.m.NewFunc(of.Name+"."+strings.TrimPrefix(kind.String(), "want_"), l.m.Void())
	fn.Pos, fn.Flags = of.Pos, ir.Library
	params := of.BackwardParams()
	if kind == ir.WantForward || kind == ir.CustomForward {
		params, fn.Result = of.ForwardParams(), of.Result
		fn.Flags |= ir.Differentiable | of.Flags&ir.NoDiffResult
	}
	for _, p := range params {
		fn.AddParam(p.Name, p.Type).Flags = p.Flags
	}
	return fn
}

// want returns the derivative of a function. Until the passes make its body, it only calls that
// function, which shows the diagnostics what it will need.
func (l *lowerer) want(of *ir.Func, kind ir.DerivativeKind) *ir.Func {
	key := wantedKey{of, kind}
	if fn := l.wanted[key]; fn != nil {
		return fn
	}
	fn := l.newDerivative(of, kind)
	l.build(fn, func(b *body) {
		args := slices.Clone(fn.Params[:len(of.Params)])
		for i, arg := range args {
			if arg.Type != of.Params[i].Type {
				args[i] = b.spill(arg)
			}
		}
		if result := b.Call(of, args...); fn.Result.Kind != ir.Void {
			b.Return(result)
		}
		b.Return()
	})
	l.wanted[key] = fn
	l.m.Derivatives = append(l.m.Derivatives, ir.Derivative{Kind: kind, Func: fn, Of: of})
	return fn
}

// hasDerivative reports whether the IR can make one of f in a mode. Otherwise it is zero.
func (l *lowerer) hasDerivative(f *typed.Func, mode typed.Mode) bool {
	return l.prog.IsDifferentiable(f) || l.prog.Custom(f, mode) != nil || l.prog.Custom(f, typed.Substitute) != nil
}

// derivative lowers the intrinsics of derivative.slang.
func (c *builtinCall) derivative(name string) *ir.Value {
	switch name {
	case "zero":
		return c.zero(c.result())
	case "sum":
		total := c.spill(c.args[0])
		c.addTo(total, c.spill(c.args[1]))
		return c.Load(total)
	}
	return c.detach(c.args[0])
}

// detach passes x through a function that has no derivative.
func (b *body) detach(x *ir.Value) *ir.Value {
	if !b.prog.HasDerivatives || x.IsConst() || b.TangentType(x.Type) == nil {
		return x
	}
	fn := b.detachers[x.Type]
	if fn == nil {
		fn = b.NewFunc("detach", x.Type)
		fn.Flags = ir.Library | ir.ForceInline
		p := fn.AddParam("value", x.Type)
		fn.Build(func(b *ir.Builder) { b.Return(p) })
		b.detachers[x.Type] = fn
	}
	call := b.Call(fn, x)
	call.Flags |= ir.NoDiff
	return call
}

// addTo adds each float at one address to that at another. Of the rest, such as the tag of an interface
// value or whether an Optional has one, it keeps what is not zero.
func (b *body) addTo(total, x *ir.Value) {
	switch t := total.Type.Elem; {
	case t.Scalar.IsFloat() && t.IsNumeric():
		b.Store(total, b.Op(ir.OpAdd, b.Load(total), b.Load(x)))
	case t.IsNumeric():
		first := b.Load(total)
		b.Store(total, b.Select(b.Op(ir.OpEq, first, b.Zero(t)), b.Load(x), first))
	case t.Kind == ir.Array:
		b.Count(b.Int(t.Len), func(i *ir.Value) { b.addTo(b.ElemAddr(total, i), b.ElemAddr(x, i)) }).Flags |= ir.Unroll
	case t.Kind == ir.Struct || t.Kind == ir.Matrix:
		for i := range t.NumParts() {
			b.addTo(b.PartAddr(total, i), b.PartAddr(x, i))
		}
	}
}
