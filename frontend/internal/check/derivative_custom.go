package check

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An attribute links a function with its custom derivative, or with its substitute, from either side.
// The checker then makes a function with the signature of that derivative, which calls the user's:
//
//	[ForwardDerivative(slope)] float f(float x);
//	DifferentialPair<float> f.fwd_diff(DifferentialPair<float> x) { return slope(x); }
//
// Any module may add a link, so whether a function has a derivative is checked after all declarations.

var linkAttributes = [...]struct{ onPrimal, onCustom typed.AttrKind }{
	typed.Forward:    {typed.AttrForwardDerivative, typed.AttrForwardDerivativeOf},
	typed.Backward:   {typed.AttrBackwardDerivative, typed.AttrBackwardDerivativeOf},
	typed.Substitute: {typed.AttrSubstitute, typed.AttrSubstituteOf},
}

// mentionsDerivatives reports whether a function has one of the attributes that make it take part in some.
func mentionsDerivatives(sym *symbol) bool {
	return isMarkedDifferentiable(sym) || isTrivial(sym) || isLinker(sym)
}

func isLinker(sym *symbol) bool {
	for _, kinds := range linkAttributes {
		if isMarked(sym, kinds.onPrimal, kinds.onCustom) {
			return true
		}
	}
	return false
}

// validateDerivatives checks what the attributes of a function ask of its signature, and notes its links.
func (c *checker) validateDerivatives(sym *symbol) {
	if !c.dialect().constructors || !mentionsDerivatives(sym) {
		return
	}
	c.prog.HasDerivatives = true
	if isLinker(sym) {
		c.derivatives.linkers = append(c.derivatives.linkers, sym)
	}
	if a := sym.attrs.Find(typed.AttrTrivial); a != nil && sym.inInterface() && !sym.hasBody() {
		c.errorf(a.Pos(), "[%s] belongs on what meets a requirement, and not on the requirement", a.Name())
	}
	if !isMarkedDifferentiable(sym) {
		return
	}
	f, roles := &sym.signature.Func, c.rolesOf(sym)
	for i, p := range operandsOf(f) {
		isMutatingThis := p == f.This && isMutating(f)
		isReference := p.Mods.Has(syntax.ConstRef) || p.Dir == typed.Ref && !isMutatingThis
		if roles[i] == typed.Paired && isReference {
			c.errorf(p.Pos, "%s carries a derivative, so it cannot be passed by reference; mark it no_diff", p.Name)
		} else if roles[i] == typed.Located && p.Dir != typed.In && !p.Mods.Has(syntax.ConstRef) {
			c.errorf(p.Pos, "%s is an IDifferentiablePtrType, so a differentiable function cannot write it", p.Name)
		}
	}
	if last(roles) == typed.Located {
		c.errorf(sym.pos(), "a differentiable function cannot return %s, which is an IDifferentiablePtrType", f.Result)
	}
}

// finishDerivatives makes the links, and then checks that all which needs a derivative has one.
func (c *checker) finishDerivatives() {
	for _, sym := range c.derivatives.linkers {
		for mode, kinds := range linkAttributes {
			for i := range sym.attrs {
				if a := &sym.attrs[i]; a.Kind == kinds.onPrimal || a.Kind == kinds.onCustom {
					c.resolveLink(sym, a, typed.Mode(mode))
				}
			}
		}
	}
	for _, d := range c.derivatives.demands {
		c.checkDemand(d)
	}
	c.derivatives.linkers, c.derivatives.demands = nil, nil
}

func (c *checker) resolveLink(sym *symbol, a *typed.Attr, mode typed.Mode) {
	defer c.leave(c.enter(sym.header))
	var set *overloads
	if len(a.Syntax.Args) == 1 {
		c.attempt(func() { set, _ = c.expr(a.Syntax.Args[0]).(*overloads) })
	}
	switch {
	case set == nil || set.members[0].sym.kind != symFunc:
		if !c.report.HasErrors() { // else the check of the attribute has said why
			c.errorf(a.Pos(), "[%s] needs the name of a function", a.Name())
		}
	case isRequirement(sym) || isRequirement(set.members[0].sym):
		c.errorf(a.Pos(), "[%s] cannot link a requirement of an interface; link the functions that meet it", a.Name())
	case a.Kind == linkAttributes[mode].onPrimal:
		c.link(sym) // a prototype passes the attribute on
		c.addLink(a, mode, []*symbol{cmp.Or(sym.signature.definition, sym)}, func(*symbol) *overloads { return set })
	default:
		var primals []*symbol
		for _, m := range set.members {
			if c.isCandidate(m) {
				primals = append(primals, m.sym)
			}
		}
		c.addLink(a, mode, primals, func(primal *symbol) *overloads { return c.seenFrom(primal, sym) })
	}
}

func isRequirement(sym *symbol) bool { return sym.inInterface() && !sym.hasBody() }

// seenFrom returns the custom derivative, with the generic arguments that it has around its primal.
func (c *checker) seenFrom(primal, custom *symbol) *overloads {
	set := &overloads{name: custom.name}
	if len(custom.scope.identity()) == 0 {
		set.members = []member{{sym: custom}}
		if custom.parent() != nil {
			set.members[0].in = c.selfType(custom.parent())
		}
	} else if primal.parent() != nil {
		isOther := func(m member) bool { return m.sym != custom }
		set.members = slices.DeleteFunc(c.membersOf(c.selfType(primal.parent()), custom.name), isOther)
	}
	return set
}

// addLink gives the custom function to the one of the primals that it fits.
func (c *checker) addLink(a *typed.Attr, mode typed.Mode, primals []*symbol, customFor func(*symbol) *overloads) {
	var problem *diag.Diagnostic
	for _, exactly := range [...]bool{true, false} {
		for _, primal := range primals {
			if primal.isBuiltin() || isOpenEnded(c.signatureOf(primal)) {
				c.diags.Unsupportedf(a.Pos(), "[%s] for a built-in function, or one that takes a function or an "+
					"array of any length", a.Name())
				return
			}
			key := derivedKey{of: primal, mode: mode}
			caller := c.derive(key, a.Pos())
			problem = c.attempt(func() { c.defineCaller(caller, customFor, exactly) })
			if problem != nil {
				continue
			}
			if earlier := c.derivatives.customs[key]; earlier != nil {
				c.errorf(a.Pos(), "%s already has such a function", displayName(primal)).
					Notef(earlier.pos(), "it is given here")
			}
			put(&c.derivatives.customs, key, caller)
			return
		}
	}
	if len(primals) == 1 {
		wanted := c.derived(derivedKey{of: primals[0], mode: mode})
		c.errorf(a.Pos(), "[%s] needs a function like %s %s: %s", a.Name(), wanted.signature.Result,
			c.spellSignature(member{sym: wanted, args: wanted.scope.identity()}), problem.Message)
	} else {
		c.errorf(a.Pos(), "[%s] names no function that this one fits", a.Name())
	}
}

// defineCaller gives a derived function the body that passes its parameters on to a custom function.
func (c *checker) defineCaller(caller *symbol, customFor func(*symbol) *overloads, exactly bool) {
	f, origin, pos := &caller.signature.Func, c.derivatives.origins[caller], caller.pos()
	// The generic parameters are the primal's, and what may be named is up to the attribute's file.
	defer func(saved context) { c.context = saved }(c.context)
	file := c.scope.file
	c.scope, c.fn = caller.header.child(caller), &function{witness: true}
	c.scope.file = file

	var spread sharer
	k, best := c.customCall(caller, customFor(origin.of), &spread)
	switch {
	case best == nil && len(k.members) == 0:
		c.errorf(pos, "%s is not static, or belongs to another type", k.name)
		return
	case best != nil && exactly && !best.isExact():
		c.errorf(pos, "its parameters differ")
		return
	}
	x := c.call(k)
	if c.isBad(x) {
		return
	}
	if !c.equal(x.Type(), f.Result) {
		c.errorf(pos, "%s returns %s", k.name, x.Type())
	}
	if call, ok := x.(*typed.Call); ok {
		for i, arg := range call.Args {
			name, ok := arg.(*typed.Name)
			if ok && name.Var.Dir != typed.In && call.Func.Params[i].Dir == typed.In {
				c.errorf(pos, "%s cannot write its parameter %s", k.name, call.Func.Params[i].Name)
			}
		}
	}
	origin.custom = best.sym
	caller.syntax.(*syntax.FuncDecl).Body = &syntax.Block{}
	self := &caller.signature.self
	self.state, self.body = finished, &typed.Block{
		StmtAt: at(pos), Stmts: []typed.Stmt{c.returning(pos, spread.around(x))},
	}
}

// customCall returns the call of a custom function and its match, which may be nil. The first parameter
// of the caller is its object, if it is a method.
func (c *checker) customCall(caller *symbol, set *overloads, spread *sharer) (*call, *match) {
	origin, pos := c.derivatives.origins[caller], caller.pos()
	var args []Expr
	for _, p := range caller.signature.Params {
		args = append(args, &typed.Name{Node: node(pos, p.Type), Var: p})
	}
	args = c.spreadPacks(spread, args)

	static := &call{pos: pos, name: set.name, args: args}
	method := &call{pos: pos, name: set.name}
	isPaired := origin.roles[0] != typed.Inert && origin.mode != typed.Substitute
	for _, m := range set.members {
		switch {
		case isStatic(m.sym):
			static.members = append(static.members, m)
		case !hasReceiver(&origin.of.signature.Func):
		case !isPaired:
			method.members, method.recv, method.args = append(method.members, m), args[0], args[1:]
		case isMarked(m.sym, typed.AttrNoDiffThis):
			method.members, method.recv, method.args = append(method.members, m), c.fieldAt(pos, args[0], 0), args[1:]
		}
	}

	own := caller.signature.Args[len(caller.scope.identity()):]
	for _, explicit := range [...][]*Type{set.explicit, own} {
		for _, k := range [...]*call{static, method} {
			k.explicit = explicit
			if best, _ := c.bestMatch(k); best != nil {
				return k, best
			}
			k.explicit = set.explicit
		}
	}
	if method.members != nil {
		return method, nil
	}
	return static, nil
}

// customOf returns the function that calls what the source gives for sym in a mode, or nil.
func (c *checker) customOf(sym *symbol, mode typed.Mode) *symbol {
	return c.derivatives.customs[derivedKey{of: sym, mode: mode}]
}

func (c *checker) hasCustom(sym *symbol) bool {
	return cmp.Or(c.customOf(sym, typed.Forward),
		c.customOf(sym, typed.Backward), c.customOf(sym, typed.Substitute)) != nil
}

// Custom implements typed.Differentiation.
func (c *checker) Custom(f *typed.Func, mode typed.Mode) *typed.Func {
	in := f.Symbol.(*instance)
	custom := c.customOf(in.sym, mode)
	if custom == nil || f.Open != nil || in.general != nil {
		return nil
	}
	defer c.leave(c.enter(c.decls.prelude.scope))
	return c.instanceOf(custom, f.Args, in.site)
}

// callGeneral returns the body of a variant whose function has a custom derivative, which only a
// call of that function has.
func (c *checker) callGeneral(variant, general *typed.Func) *typed.Block {
	pos := variant.Pos
	call := &typed.Call{Node: node(pos, general.Result), Func: general}
	if hasReceiver(variant) {
		call.Recv = &typed.Name{Node: node(pos, variant.This.Type), Var: variant.This}
	}
	for i, p := range variant.Params {
		call.Args = append(call.Args, c.wrap(&typed.Name{Node: node(pos, p.Type), Var: p}, general.Params[i].Type))
	}
	return &typed.Block{StmtAt: at(pos), Stmts: []typed.Stmt{c.returning(pos, call)}}
}

// A demand is a place that needs a function to have a derivative.
type demand struct {
	pos   diag.Pos
	scope *scope
	of    *symbol
	mode  typed.Mode
	// requirement is what the function meets, or nil if an operator such as fwd_diff is applied to it.
	requirement *symbol
}

// demandDerivative notes a call of a function that may be derived from another.
func (c *checker) demandDerivative(pos diag.Pos, sym *symbol) {
	origin := c.derivatives.origins[sym]
	if origin == nil || c.isSpeculative() {
		return
	}
	d := demand{pos: pos, scope: c.scope, of: origin.of, mode: origin.mode}
	if origin.mode == typed.Gradient {
		d.mode = typed.Backward
	}
	c.derivatives.demands = append(c.derivatives.demands, d)
	c.demandDerivative(pos, origin.of)
}

// demandWitness notes that x, which meets a requirement, must be as differentiable as that.
func (c *checker) demandWitness(requirement *symbol, x Expr) {
	var witness *typed.Func
	typed.Walk(x, func(n typed.Tree) bool {
		switch n := n.(type) {
		case *typed.Call:
			witness = cmp.Or(witness, n.Func)
		case *typed.Access:
			witness = cmp.Or(witness, n.Get)
			if requirement.name == "set" {
				witness = n.Set
			}
		}
		return witness == nil
	})
	if witness == nil {
		return
	}
	d := demand{pos: witness.Pos, scope: symbolOf(witness).header, of: symbolOf(witness), requirement: requirement}
	if isMarked(requirement, typed.AttrDifferentiable, typed.AttrForwardDifferentiable) {
		c.derivatives.demands = append(c.derivatives.demands, d)
	}
	if isMarked(requirement, typed.AttrDifferentiable) {
		d.mode = typed.Backward
		c.derivatives.demands = append(c.derivatives.demands, d)
	}
}

func (c *checker) checkDemand(d demand) {
	defer c.leave(c.enter(d.scope))
	direction := [...]string{typed.Forward: "forward", typed.Backward: "backward"}[d.mode]
	name := displayName(d.of)
	// As in slangc, a function with only a backward derivative has a forward one of zero.
	takesZero := d.requirement == nil && d.mode == typed.Forward && c.hasDerivative(d.of, typed.Backward, 0)
	switch origin := c.derivatives.origins[d.of]; {
	case c.hasDerivative(d.of, d.mode, 0):
	case isLinker(d.of) && !c.hasCustom(d.of) && c.report.HasErrors(): // its attribute is at fault
	case origin != nil:
		c.errorf(d.pos, "a backward derivative has no derivative itself; apply bwd_diff last")
	case takesZero:
		c.warnf(d.pos, "zero-derivative", "%s has only a backward derivative, so its forward one is zero", name)
	case d.requirement != nil && (d.mode == typed.Forward || c.hasDerivative(d.of, typed.Forward, 0)):
		c.errorf(d.pos, "%s needs a %s derivative, as its requirement in %s has one; mark it [Differentiable]",
			name, direction, d.requirement.parent().name)
	case d.requirement == nil:
		c.errorf(d.pos, "%s has no %s derivative that can be used here; mark it [Differentiable], or give it one",
			name, direction).Notef(d.of.pos(), "it is declared here")
	}
}

// hasDerivative reports whether the current place can use a derivative of a function.
func (c *checker) hasDerivative(sym *symbol, mode typed.Mode, substitutions int) bool {
	usable := func(mode typed.Mode) *symbol {
		caller := c.customOf(sym, mode)
		if caller == nil {
			return nil
		}
		m := member{sym: c.derivatives.origins[caller].custom}
		if m.sym.parent() != nil {
			m.in = c.selfType(m.sym.parent())
		}
		if !c.canUse(m) {
			return nil
		}
		return m.sym
	}
	if origin := c.derivatives.origins[sym]; origin != nil {
		return origin.mode == typed.Forward
	}
	if substitute := usable(typed.Substitute); substitute != nil && substitutions < maxInstanceDepth {
		return c.hasDerivative(substitute, mode, substitutions+1)
	}
	isMarkedSo := isMarked(sym, typed.AttrDifferentiable, typed.AttrMaybeDifferentiable) ||
		mode == typed.Forward && isMarked(sym, typed.AttrForwardDifferentiable)
	return isMarkedSo || sym.isBuiltin() || isTrivial(sym) || usable(mode) != nil
}
