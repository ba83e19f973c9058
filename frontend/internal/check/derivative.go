package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// fwd_diff(f) is a set of overloads: for each f, a function whose signature pairs what carries a derivative.
// A call picks among those as among any. They have no bodies: lowering asks the IR for the derivative.
//
//	float f(float x, int n);
//	DifferentialPair<float> fwd_diff(f)(DifferentialPair<float> x, int n);
//	void bwd_diff(f)(inout DifferentialPair<float> x, int n, float d_result);

// A derivativeTable holds what the checker has made for derivatives, and what it has still to check.
type derivativeTable struct {
	differentials map[*symbol]*symbol // the synthesized ones, by the struct or extension that needs each
	roles         map[*symbol][]typed.Role
	derived       map[derivedKey]*symbol
	origins       map[*symbol]*derivation // of the derived functions, and of those that call a custom one
	customs       map[derivedKey]*symbol

	linkers []*symbol // the functions with attributes such as [ForwardDerivative]
	demands []demand
}

type derivedKey struct {
	of   *symbol
	mode typed.Mode
	// isBound is set if it is called on an object, as in fwd_diff(light.shade)(x), which then
	// carries no derivative. Otherwise any receiver is its first parameter.
	isBound bool
}

type derivation struct {
	derivedKey
	roles  []typed.Role
	custom *symbol // that its body calls, if it has a body
}

var modeNames = [...]string{
	typed.Forward: "fwd_diff", typed.Backward: "bwd_diff",
	typed.Substitute: "substitute", typed.Gradient: "expectGradient",
}

// modeNamed returns the mode of an operator such as fwd_diff.
func (c *checker) modeNamed(name string) (typed.Mode, bool) {
	i := slices.Index(modeNames[:], strings.TrimPrefix(name, "__"))
	switch mode := typed.Mode(i); {
	case i < 0 || mode == typed.Substitute || !c.dialect().constructors:
		return 0, false
	case mode == typed.Gradient:
		return mode, c.builtin(slopeJudge) != nil
	default:
		return mode, true
	}
}

// slopeJudge is in the prelude only for shader tests.
const slopeJudge = "__expectSlope"

// SlopeJudge implements typed.Differentiation.
func (c *checker) SlopeJudge(pos diag.Pos, s ir.Scalar) *typed.Func {
	return c.instanceOf(c.builtin(slopeJudge), []*Type{c.Scalars[s]}, pos)
}

// derivativeCall checks fwd_diff(f), bwd_diff(f) or expectGradient(f, args...).
func (c *checker) derivativeCall(e *syntax.Call, mode typed.Mode) Expr {
	if len(e.Args) == 0 || len(e.Args) > 1 && mode != typed.Gradient {
		return c.fail(e.At, "%s takes one function", modeNames[mode])
	}
	derived := c.derivativeOf(e.At, c.expr(e.Args[0]), mode)
	if mode != typed.Gradient || c.isBad(derived) {
		return derived
	}
	args := c.arguments(e.Args[1:])
	if c.isBad(args...) {
		return c.bad(e.At)
	}
	return c.invoke(e.At, derived, args)
}

// derivativeOf applies a mode to functions, to the constructors of a type, or to an object with an operator().
func (c *checker) derivativeOf(pos diag.Pos, x Expr, mode typed.Mode) Expr {
	if c.isBad(x) {
		return x
	}
	set, ok := x.(*overloads)
	if t := c.asType(x); t != nil {
		set = &overloads{name: t.String(), members: c.membersOf(t, constructorName)}
	} else if !ok {
		set = &overloads{name: callName, members: c.membersOf(x.Type(), callName), recv: x}
	}
	c.prog.HasDerivatives = true

	derived := *set
	derived.Node, derived.name, derived.members = c.noValue(pos), modeNames[mode]+"("+set.name+")", nil
	for _, m := range set.members {
		if m.sym.kind != symFunc || !c.isCandidate(m) {
			continue
		}
		of := c.linkedFunc(m.sym)
		if f := c.signatureOf(of); isOpenEnded(f) || f.Throws != nil || f.Reference != nil {
			return c.unsupported(pos, "%s of a function that throws, returns a reference, or takes a function "+
				"or an array of any length", modeNames[mode])
		}
		hasObject := set.recv != nil || m.through != nil && c.fn.visibleThis() != nil
		if hasObject && hasReceiver(c.signatureOf(of)) {
			m.sym = c.derived(derivedKey{of, mode, true})
			derived.members = append(derived.members, m)
		}
		m.sym = c.derived(derivedKey{of, mode, false})
		derived.members = append(derived.members, m)
	}
	if derived.members == nil {
		return c.fail(x.Pos(), "%s needs a function, but this is %s", modeNames[mode], describe(x))
	}
	return &derived
}

func (c *checker) derived(key derivedKey) *symbol {
	if c.derivatives.derived[key] == nil {
		put(&c.derivatives.derived, key, c.derive(key, key.of.pos()))
	}
	return c.derivatives.derived[key]
}

// derive makes a function with the signature of a derivative. It shares the generic parameters of the original.
func (c *checker) derive(key derivedKey, pos diag.Pos) *symbol {
	of, primal := key.of, c.signatureOf(key.of)
	defer c.leave(c.enter(of.header))
	const kept = syntax.Public | syntax.Internal | syntax.Private
	head := syntax.DeclHead{At: pos, Name: of.name + "." + modeNames[key.mode], Mods: of.head.Mods & kept}
	if last(c.rolesOf(of)) == typed.Inert {
		head.Mods |= syntax.NoDiff
	}
	sym := c.plainSymbol(&syntax.FuncDecl{DeclHead: head}, of.scope)
	sym.header, sym.state, sym.signature.linked = of.header, finished, true

	roles := slices.Clone(c.rolesOf(of))
	if key.isBound {
		roles[0] = typed.Inert
	}
	put(&c.derivatives.origins, sym, &derivation{derivedKey: key, roles: roles})

	f := &sym.signature.Func
	f.Args, sym.signature.self.args, f.Result = primal.Args, primal.Args, c.Void
	for i, p := range operandsOf(primal) {
		if own := c.derivedParam(p, roles[i], key.mode); own != nil {
			own.Outer, f.Params = sym.head, append(f.Params, own)
		}
	}
	if key.isBound {
		f.This, f.Params = f.Params[0], f.Params[1:]
	}
	switch role := last(roles); {
	case key.mode == typed.Forward:
		f.Result = c.pairOf(primal.Result, role)
	case key.mode == typed.Substitute:
		f.Result = primal.Result
	case key.mode == typed.Backward && role == typed.Paired:
		head := typed.DeclHead{Name: "d_result", Pos: pos, Outer: sym.head}
		t := c.differentialOf(primal.Result, role)
		f.Params = append(f.Params, &typed.Var{DeclHead: head, Type: t, Storage: typed.Parameter})
	}
	return sym
}

// derivedParam returns what a derivative takes for an operand of its function, or nil.
func (c *checker) derivedParam(p *typed.Var, role typed.Role, mode typed.Mode) *typed.Var {
	own := *p
	if role == typed.Inert {
		own.Mods |= syntax.NoDiff
	}
	switch {
	case mode == typed.Substitute:
	case mode == typed.Forward:
		own.Type = c.pairOf(p.Type, role)
	case p.Dir == typed.Out && (role != typed.Paired || mode == typed.Gradient):
		return nil
	case mode == typed.Gradient:
		own.Dir = typed.In
	case p.Dir == typed.Out:
		own.Name, own.Type, own.Dir = ir.TangentName(p.Name), c.differentialOf(p.Type, role), typed.In
	case role == typed.Paired:
		own.Type, own.Dir, own.Mods = c.pairOf(p.Type, role), typed.InOut, 0
	default:
		own.Type, own.Dir = c.pairOf(p.Type, role), typed.In
	}
	return &own
}

// pairOf returns the type in which a value with this role travels.
func (c *checker) pairOf(t *Type, role typed.Role) *Type {
	if role == typed.Inert {
		return t
	}
	pair := c.builtin([...]string{typed.Paired: "DifferentialPair", typed.Located: "DifferentialPtrPair"}[role])
	return c.mapPack(t, func(t *Type) *Type { return c.declaredType(pair, []*Type{t}) })
}

// rolesOf returns the role of each operand of a function, and then that of its result. The generic
// signature decides, so a parameter of an unconstrained type carries no derivative in any instance.
func (c *checker) rolesOf(sym *symbol) []typed.Role {
	if roles := c.derivatives.roles[sym]; roles != nil {
		return roles
	}
	f := c.signatureOf(sym)
	defer c.leave(c.enter(sym.header))
	c.fn = &function{witness: true}
	var roles []typed.Role
	add := func(t *Type, isExcluded bool) {
		role := c.roleOf(t)
		if isExcluded {
			role = typed.Inert
		} else if role == typed.Inert && sym.isBuiltin() && c.mayBeFloat(t) {
			role = typed.Paired
		}
		roles = append(roles, role)
	}
	isNewValue := func(p *typed.Var) bool { return sym.name == "set" && p == last(f.Params) }
	for _, p := range operandsOf(f) {
		isThis := p == f.This
		add(p.Type, isNoDiff(p) || isThis && isMarked(sym, typed.AttrNoDiffThis) ||
			!isThis && isNewValue(p) && givesNoDiff(sym))
	}
	add(f.Result, givesNoDiff(sym))
	put(&c.derivatives.roles, sym, roles)
	return roles
}

// mayBeFloat reports whether a type in a signature of the prelude, such as the T of max, has such instances.
func (c *checker) mayBeFloat(t *Type) bool {
	isMask := t.Kind == typed.Formula && typed.FormulaOp(t.Int) == typed.ShapedAs && !t.Args[1].Generic
	return t.Generic && !isMask && (t.Component().IsAbstract() || t.Kind == typed.Struct || t.Kind == typed.Array)
}

// givesNoDiff reports whether the result of a function, or the property of an accessor, is marked no_diff.
func givesNoDiff(sym *symbol) bool {
	if prop := propertyOf(sym); prop != nil {
		return prop.has(syntax.NoDiff) || isNoDiffType(prop.syntax.(*syntax.PropertyDecl).Type)
	}
	d, ok := sym.syntax.(*syntax.FuncDecl)
	return sym.has(syntax.NoDiff) || ok && isNoDiffType(d.Result)
}

// propertyOf returns the property or subscript of an accessor, or nil.
func propertyOf(sym *symbol) *symbol {
	if owner := sym.scope.owner; owner != nil && owner.kind == symProperty {
		return owner
	}
	return nil
}

// isMarked reports whether a function, its prototype or its property has one of the attributes.
func isMarked(sym *symbol, kinds ...typed.AttrKind) bool {
	has := func(s *symbol) bool { return s != nil && slices.ContainsFunc(kinds, s.attrs.Has) }
	return has(sym) || has(sym.signature.prototype) || has(propertyOf(sym))
}

// isMarkedDifferentiable reports whether the user asks for the derivative of a function's body.
func isMarkedDifferentiable(sym *symbol) bool {
	return isMarked(sym, typed.AttrDifferentiable, typed.AttrForwardDifferentiable, typed.AttrMaybeDifferentiable)
}

func isTrivial(sym *symbol) bool {
	isInTrivialType := sym.parent() != nil && sym.parent().attrs.Has(typed.AttrTrivial)
	return isMarked(sym, typed.AttrTrivial) || isInTrivialType && !isMarkedDifferentiable(sym)
}

func (c *checker) isDerived(sym *symbol) bool { return c.derivatives.origins[sym] != nil }

// IsMadeUp implements typed.Differentiation.
func (c *checker) IsMadeUp(f *typed.Func) bool {
	return c.isDerived(symbolOf(f)) || isRequirement(symbolOf(f)) || f.Open != nil
}

// limitsDerivatives reports whether a requirement lets fewer derivatives through than what meets it. A call
// must then go by way of the requirement.
//
//	interface IScaled { [Differentiable] This twice(); } // carries none, since IScaled is no IDifferentiable
func (c *checker) limitsDerivatives(requirement, witness *typed.Func) bool {
	sym := symbolOf(requirement)
	if !c.prog.HasDerivatives || sym.isBuiltin() || requirement == witness {
		return false
	}
	if !isMarked(sym, typed.AttrDifferentiable, typed.AttrForwardDifferentiable) {
		return mentionsDerivatives(sym) || mentionsDerivatives(symbolOf(witness))
	}
	return !slices.Equal(c.rolesOf(sym), c.Roles(witness))
}

// IsTrivial implements typed.Differentiation.
func (c *checker) IsTrivial(f *typed.Func) bool { return isTrivial(symbolOf(f)) }

// IsDifferentiable implements typed.Differentiation.
func (c *checker) IsDifferentiable(f *typed.Func) bool {
	sym := symbolOf(f)
	if origin := c.derivatives.origins[sym]; origin != nil {
		return origin.mode == typed.Forward || origin.mode == typed.Substitute
	}
	onlyForwards := f.Open != nil || f.Symbol.(*instance).general != nil
	return !isTrivial(sym) && (sym.isBuiltin() || isMarkedDifferentiable(sym) || onlyForwards && c.hasCustom(sym))
}

// Roles implements typed.Differentiation.
func (c *checker) Roles(f *typed.Func) []typed.Role { return c.rolesOf(symbolOf(f)) }

// DerivativeOf implements typed.Differentiation.
func (c *checker) DerivativeOf(f *typed.Func) *typed.Derivative {
	in := f.Symbol.(*instance)
	origin := c.derivatives.origins[in.sym]
	if origin == nil || origin.custom != nil {
		return nil
	}
	defer c.leave(c.enter(c.decls.prelude.scope))
	return &typed.Derivative{Mode: origin.mode, Of: c.callee(origin.of, f.Args, in.site), Roles: origin.roles}
}

// pairsReceiver reports whether f is a derivative that takes its object in a pair. Its function is then
// what switches on the tag, if the object is dynamic.
func (c *checker) pairsReceiver(f *typed.Func) bool {
	origin := c.derivatives.origins[symbolOf(f)]
	return origin != nil && hasReceiver(&origin.of.signature.Func) && origin.roles[0] != typed.Inert
}

// inDifferentiable reports whether the body at hand is one that may be differentiated.
func (c *checker) inDifferentiable() bool {
	return c.fn != nil && c.fn.sym != nil && isMarkedDifferentiable(c.fn.sym)
}

// noDiff checks "no_diff call()".
func (c *checker) noDiff(e *syntax.Prefixed) Expr {
	x := c.rvalue(e.X)
	_, isName := e.X.(*syntax.Ident)
	switch {
	case c.isBad(x):
		return x
	case isName:
		return c.fail(e.At, "no_diff stands before a call or a subscript; for a value, write detach(...)")
	case c.fn == nil || c.fn.sym == nil || c.fn.closure == nil && !mentionsDerivatives(c.fn.sym):
		return c.fail(e.At, "no_diff has a meaning only in a differentiable function")
	}
	if call, ok := x.(*typed.Call); ok {
		call.MayLoseDerivative = true
	}
	return c.detach(x)
}

// detach returns x without its derivative.
func (c *checker) detach(x Expr) Expr {
	if t := x.Type(); t == c.Void || t == c.Invalid || t.IsUnsized() {
		return x
	}
	f := c.instanceOf(c.builtin("detach"), []*Type{x.Type()}, x.Pos())
	return &typed.Call{Node: node(x.Pos(), x.Type()), Func: f, Args: []Expr{x}}
}

// detachFor drops the derivative of what goes into an interface value that cannot carry one. The
// checker may later see through that value, which must not bring the derivative back.
func (c *checker) detachFor(x Expr, to *Type) Expr {
	if c.inDifferentiable() && c.roleOf(to) == typed.Inert && c.roleOf(x.Type()) != typed.Inert {
		return c.detach(x)
	}
	return x
}

// losesDerivative reports whether the lambda at hand would drop the derivative of a variable that it captures.
func (c *checker) losesDerivative(v *typed.Var) bool {
	outer := c.fn.enclosing()
	return outer.sym != nil && isMarkedDifferentiable(outer.sym) && c.fieldRole(v) != typed.Inert
}
