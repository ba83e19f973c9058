package check

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// checkConformances makes sure that a type or extension meets the interfaces that it names.
func (c *checker) checkConformances(sym *symbol) {
	self := c.selfType(sym)
	if d, ok := sym.syntax.(*syntax.AggregateDecl); ok && d.Broken {
		return
	}
	if self == c.Invalid || isForward(sym.syntax) {
		return
	}
	for _, iface := range c.withInherited(nil, c.resolveBases(sym).interfaces, self) {
		if sealedElements(iface) != 0 && !c.isOperand(self) {
			c.errorf(sym.pos(), "only the built-in types can conform to %s", iface)
			return
		}
		args := append(slices.Clip(iface.Args), self)
		c.inner(declOf(iface))
		for _, requirement := range declOf(iface).aggregate.members {
			if problem := c.tryRequirement(requirement, args); problem != nil {
				c.errorf(c.culprit(sym, requirement), "%s does not meet the requirement %s of %s: %s",
					self, cmp.Or(requirement.name, "__constraint"), iface, problem.Message).
					Notef(notePos(requirement), "the requirement")
			}
		}
	}
}

// tryRequirement returns the reason why the last of args does not meet a requirement, or nil.
func (c *checker) tryRequirement(requirement *symbol, args []*Type) *diag.Diagnostic {
	own := slices.Clip(args)
	for _, p := range requirement.own() {
		own = append(own, p.typ)
	}
	defer c.leave(c.enter(c.assuming(requirement, own)))
	if hasDefault(requirement) && !isConstraintDecl(requirement) {
		c.checkOverride(requirement, own)
		return nil
	}
	return c.attempt(func() { c.checkRequirement(requirement, args, own) })
}

// checkRequirement takes the arguments of the interface, and those followed by the requirement's own.
func (c *checker) checkRequirement(requirement *symbol, args, own []*Type) {
	pos, self := requirement.pos(), last(args)
	switch requirement.kind {
	case symAssoc:
		c.checkAssociatedType(requirement, own)
	case symAssert:
		if why := c.unmetConstraint(requirement, args); why != nil {
			c.errorf(pos, "%s", why())
		}
	case symVar:
		c.checkAssociatedConstant(requirement, args)
	case symFunc:
		if f := c.instanceOf(requirement, own, pos); !c.hasInvalidTypes(f) {
			x := c.forward(f)
			noteWitness(x)
			c.demandWitness(requirement, x)
			c.checkDirections(f, x)
			c.checkWitnessVisibility(requirement, self, x)
		}
	case symProperty:
		for _, accessor := range c.accessorsOf(requirement) {
			if accessor != nil && !c.hasInvalidTypes(c.instanceOf(accessor, own, pos)) {
				c.demandWitness(accessor, c.forward(c.instanceOf(accessor, own, pos)))
			}
		}
	}
}

func (c *checker) hasInvalidTypes(f *typed.Func) bool {
	return f.Result == c.Invalid || c.hasInvalidParameter(f)
}

// checkDirections makes sure that a witness writes only what its requirement may, and all that it must.
func (c *checker) checkDirections(requirement *typed.Func, x Expr) {
	call, ok := x.(*typed.Call)
	if !ok || len(call.Func.Params) < len(requirement.Params) {
		return
	}
	for i, p := range requirement.Params {
		q := call.Func.Params[i]
		isOneWay := p.Dir == typed.In || p.Dir == typed.Out
		if p.Dir != q.Dir && isOneWay && !p.Type.IsPack() {
			c.errorf(q.Pos, "the parameter %s differs from the requirement's in being in, out or inout", q.Name)
		}
	}
}

// checkWitnessVisibility makes sure that whoever can call a requirement on self may call what meets it.
func (c *checker) checkWitnessVisibility(requirement *symbol, self *Type, x Expr) {
	call, ok := x.(*typed.Call)
	owner, _ := c.definitionOf(self)
	if !ok || owner == nil {
		return
	}
	w := symbolOf(call.Func)
	hidesOnPurpose := w.has(syntax.Private) || w.has(syntax.Internal) && owner.has(syntax.Public)
	if hidesOnPurpose && visibilityOf(w) < min(visibilityOf(requirement), visibilityOf(owner)) {
		c.errorf(w.pos(), "%s is %s, so less visible than the type and the interface", displayName(w), visibilityOf(w))
	}
}

// culprit returns the place of the one member that was meant to meet a requirement, or else of its type.
func (c *checker) culprit(sym, requirement *symbol) diag.Pos {
	if own := c.inner(sym).find(requirement.name); own != nil && own.next == nil {
		return own.pos()
	}
	return sym.pos()
}

func (c *checker) checkAssociatedConstant(requirement *symbol, args []*Type) {
	found := c.membersOf(last(args), requirement.name)
	switch {
	case len(found) == 0 && c.associatedWitness(requirement, last(args)) != c.Invalid: // a generic parameter serves
	case len(found) == 0 || found[0].sym.kind != symVar || c.varOf(found[0].sym).Storage != typed.Constant:
		c.errorf(requirement.pos(), "it has no static const %s", requirement.name)
	default:
		want, got := c.subst(c.varOf(requirement).Type, args), c.subst(found[0].sym.variable.Type, found[0].args)
		if want.IsInteger() && !got.IsInteger() && got != c.Invalid {
			c.errorf(requirement.pos(), "its %s is %s, not %s", requirement.name, got, want)
		}
	}
}

func (c *checker) checkAssociatedType(requirement *symbol, args []*Type) {
	pos := requirement.pos()
	t := c.associated(requirement, args)
	if t == c.Invalid {
		if len(c.membersOf(args[len(requirement.scope.identity())-1], requirement.name)) == 0 || !c.report.HasErrors() {
			c.errorf(pos, "it has no type %s", requirement.name)
		}
		return
	}
	for _, bound := range c.resolveBases(requirement).interfaces {
		bound = c.subst(bound, args)
		if !c.conforms(t, bound) {
			c.errorf(pos, "%s does not conform to %s", t, bound)
		}
	}
	if why := c.unmetConstraint(requirement, args); why != nil {
		c.errorf(pos, "%s", why())
	}
}

// checkOverride makes sure that a method which replaces a default says so.
func (c *checker) checkOverride(requirement *symbol, args []*Type) {
	if requirement.kind != symFunc || requirement.isBuiltin() && !isMarkedDifferentiable(requirement) {
		return
	}
	var x Expr
	if c.attempt(func() { x = c.forward(c.instanceOf(requirement, args, requirement.pos())) }) != nil {
		return
	}
	c.demandWitness(requirement, x)
	own := noteWitness(x)
	if own == nil || requirement.isBuiltin() {
		return
	}
	if !own.has(syntax.Override) && own.parent() == c.scope.owner {
		c.errorf(own.pos(), "%s replaces the default of %s, so it must be marked override",
			own.name, requirement.parent().name)
	}
}

// noteWitness marks and returns the method that the forwarding x calls, unless that is an interface's own.
func noteWitness(x Expr) *symbol {
	if converted, ok := x.(*typed.Convert); ok {
		x = converted.X
	}
	call, ok := x.(*typed.Call)
	if !ok || symbolOf(call.Func).inInterface() {
		return nil
	}
	symbolOf(call.Func).signature.isWitness = true
	return symbolOf(call.Func)
}

// checkOverrides reports the methods that are marked override, yet meet no requirement. Any
// extension may add the conformance, so this comes after all have been checked.
func (c *checker) checkOverrides() {
	for _, m := range c.postponed.overrides {
		if !m.signature.isWitness && !c.report.HasErrors() {
			c.report.Errorf(m.pos(), "%s is marked override, but no interface of %s has such a method",
				m.name, c.selfType(m.parent()))
		}
	}
}

// assuming returns a scope in which the where clauses of a requirement hold.
func (c *checker) assuming(requirement *symbol, args []*Type) *scope {
	if len(requirement.own()) == 0 {
		return c.scope
	}
	g := newGenerics(c.scope.owner, c.scope)
	for _, k := range c.constraintsOf(requirement.header.generics) {
		k.subject, k.bound = c.subst(k.subject, args), c.subst(k.bound, args)
		g.constraints = append(g.constraints, k)
	}
	g.state, g.equalities = finished, requirement.header.generics.equalities
	return g.scope
}
