package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A type meets a requirement if a function with the requirement's signature can pass its
// parameters on to the member of that name. That one rule lets a field meet a property, a
// static method an ordinary one, and a more general function a narrower one.

// conformerOf returns the type for which f is an instance of an interface's member, or nil.
func conformerOf(f *typed.Func) *Type {
	sym := symbolOf(f)
	if !sym.inInterface() {
		return nil
	}
	return f.Args[len(sym.parent().aggregate.inner.identity())-1]
}

// witness returns the function that runs for f: f itself, unless it is a requirement of an
// interface and its conformer is known.
func (c *checker) witness(f *typed.Func) *typed.Func {
	if conformerOf(f) == nil || f.Open != nil || anyGeneric(f.Args) {
		return f
	}
	if known := c.witnesses[f]; known != nil {
		return known
	}
	c.witnesses[f] = f
	in := f.Symbol.(*instance)
	defer c.leave(c.enter(c.prelude.scope))
	c.origin = in
	var x Expr
	if problem := c.attempt(func() { x = c.forward(f) }); problem != nil {
		if !in.sym.hasBody() && !c.report.HasErrors() {
			c.errorf(in.site, "%s cannot serve as %s: %s", conformerOf(f), f.QualifiedName(), problem.Message)
		}
		return f
	}
	if direct := forwardsTo(f, x); direct != nil {
		c.witnesses[f] = direct
		return direct
	}
	in.state, in.body = finished, &typed.Block{StmtAt: at(f.Pos), Stmts: []typed.Stmt{c.returning(f.Pos, x)}}
	if f.Constructor {
		in.body.Stmts = slices.Insert(in.body.Stmts, 0, typed.Stmt(&typed.Declare{StmtAt: at(f.Pos), Var: f.This}))
	}
	return f
}

// forward returns the expression by which a conformer does what the requirement f asks.
func (c *checker) forward(f *typed.Func) Expr {
	sym, self, pos := symbolOf(f), conformerOf(f), f.Pos
	saved := c.fn
	c.fn = &function{witness: true, this: f.This, throws: f.Throws}
	defer func() { c.fn = saved }()
	args := make([]Expr, len(f.Params))
	for i, p := range f.Params {
		args[i] = &typed.Name{Node: node(pos, p.Type), Var: p}
	}
	var spread sharer
	args = c.spreadPacks(&spread, args)
	if f.Constructor {
		if best, _ := c.bestMatch(&call{members: c.constructorsOf(self), args: args}); best != nil || !c.isOperand(self) && len(args) > 0 {
			return spread.around(c.call(&call{pos: pos, name: self.String(), members: c.constructorsOf(self), args: args}))
		}
		return c.construct(pos, self, args)
	}
	if prop := sym.scope.owner; prop.kind == symProperty {
		return c.forwardAccessor(f, prop, args)
	}
	k := &call{pos: pos, name: sym.name, members: c.membersOf(self, sym.name), args: args}
	if f.This != nil {
		k.recv = c.this(pos)
	}
	if len(k.members) == 0 || k.members[0].sym.kind != symFunc {
		return c.fail(pos, "it has no function %s", sym.name)
	}
	if own := f.Args[len(f.Args)-len(sym.own()):]; len(own) > 0 {
		if k.explicit = own; !c.hasMatch(k) {
			k.explicit = nil
		}
	}
	x := c.call(k)
	if call, ok := x.(*typed.Call); ok && call.Func.Throws != nil && call.Func.Throws != f.Throws {
		return c.fail(pos, "%s throws %s, which the requirement does not", sym.name, call.Func.Throws)
	}
	return spread.around(c.convert(x, f.Result))
}

func (c *checker) hasMatch(k *call) bool {
	best, _ := c.bestMatch(k)
	return best != nil
}

func (c *checker) forwardAccessor(f *typed.Func, prop *symbol, args []Expr) Expr {
	pos := f.Pos
	var x Expr
	switch {
	case f.This == nil:
		x = c.staticMember(pos, conformerOf(f), prop.name)
	case prop.name == subscriptName:
		x = c.index(pos, c.this(pos), args[:len(prop.signature.Params)])
	default:
		x = c.selectMember(pos, c.this(pos), prop.name)
	}
	switch {
	case c.isBad(x):
		return x
	case f.Name == "set":
		if x = c.target(pos, x); c.isBad(x) {
			return x
		}
		return c.cast(pos, c.assign(pos, x, last(args)), c.void)
	case f.Name == "ref" && isAddressable(x) && x.Type() == f.Result:
		return x
	}
	return c.convert(x, f.Result)
}

// forwardsTo returns the function to which x passes exactly the parameters of f, or nil.
func forwardsTo(f *typed.Func, x Expr) *typed.Func {
	var to *typed.Func
	var recv Expr
	var args []Expr
	if seq, ok := x.(*typed.Seq); ok && f.Name == "set" {
		if assign, ok := seq.First.(*typed.Assign); ok {
			if access, ok := assign.Place.(*typed.Access); ok {
				to, recv, args = access.Set, access.Recv, append(slices.Clip(access.Args), assign.X)
			}
		}
	}
	switch x := x.(type) {
	case *typed.Call:
		to, recv, args = x.Func, x.Recv, x.Args
	case *typed.Access:
		if to, recv, args = x.Get, x.Recv, x.Args; f.Name == "ref" {
			to = x.Ref
		}
	}
	isName := func(x Expr, v *typed.Var) bool {
		name, ok := x.(*typed.Name)
		return ok && name.Var == v
	}
	if to == nil || to != f && (!slices.EqualFunc(args, f.Params, isName) || to.Throws != f.Throws ||
		!slices.EqualFunc(to.Params, f.Params, func(p, q *typed.Var) bool { return p.Dir == q.Dir }) ||
		f.This != nil && !f.Constructor && !isName(recv, f.This)) {
		return nil
	}
	return to
}

// checkConformances makes sure that a type or extension meets the interfaces that it names.
func (c *checker) checkConformances(sym *symbol) {
	self := c.selfType(sym)
	if d, ok := sym.syntax.(*syntax.AggregateDecl); self == c.invalid || ok && d.Forward {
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
			var problem *diag.Diagnostic
			if !hasDefault(requirement) {
				problem = c.attempt(func() { c.checkRequirement(requirement, args) })
			} else {
				c.checkOverride(requirement, args)
			}
			if problem != nil {
				c.errorf(c.culprit(sym, requirement), "%s does not meet the requirement %s of %s: %s", self, requirement.name, iface, problem.Message).
					Notef(notePos(requirement), "the requirement")
			}
		}
	}
}

func (c *checker) checkRequirement(requirement *symbol, args []*Type) {
	pos, self := requirement.pos(), last(args)
	own := slices.Clip(args)
	for _, p := range requirement.own() {
		own = append(own, p.typ)
	}
	switch requirement.kind {
	case symAssoc:
		c.checkAssociatedType(requirement, args)
	case symVar:
		c.checkAssociatedConstant(requirement, args)
	case symFunc:
		if f := c.instanceOf(requirement, own, pos); !c.hasInvalidTypes(f) {
			x := c.forward(f)
			c.checkDirections(f, x)
			c.checkWitnessVisibility(requirement, self, x)
		}
	case symProperty:
		for _, accessor := range c.accessorsOf(requirement) {
			if accessor != nil && !c.hasInvalidTypes(c.instanceOf(accessor, own, pos)) {
				c.forward(c.instanceOf(accessor, own, pos))
			}
		}
	}
}

func (c *checker) hasInvalidTypes(f *typed.Func) bool {
	return f.Result == c.invalid || slices.ContainsFunc(f.Params, func(p *typed.Var) bool { return p.Type == c.invalid })
}

// checkDirections makes sure that a witness writes only what its requirement may, and all that it must.
func (c *checker) checkDirections(requirement *typed.Func, x Expr) {
	call, ok := x.(*typed.Call)
	if !ok || len(call.Func.Params) < len(requirement.Params) {
		return
	}
	for i, p := range requirement.Params {
		if q := call.Func.Params[i]; p.Dir != q.Dir && (p.Dir == typed.In || p.Dir == typed.Out) && !isPack(p.Type) {
			c.errorf(q.Pos, "the parameter %s differs from the requirement's in being in, out or inout", q.Name)
		}
	}
}

// checkWitnessVisibility makes sure that whoever can call a requirement on self may call what meets it.
func (c *checker) checkWitnessVisibility(requirement *symbol, self *Type, x Expr) {
	call, ok := x.(*typed.Call)
	owner, _ := c.open(self)
	if !ok || owner == nil {
		return
	}
	if w := symbolOf(call.Func); w.has(syntax.Private|syntax.Internal) && visibilityOf(w) < min(visibilityOf(requirement), visibilityOf(owner)) &&
		(w.has(syntax.Private) || owner.has(syntax.Public)) {
		c.errorf(w.pos(), "%s is %s, so less visible than the type and the interface", displayName(w), visibilityOf(w))
	}
}

// culprit returns the place of the one member that was meant to meet a requirement, or else of its type.
func (c *checker) culprit(sym, requirement *symbol) diag.Pos {
	if own := c.inner(sym).find(requirement.name); own != nil && own.next == nil && own.kind == symFunc && requirement.kind == symFunc {
		return own.pos()
	}
	return sym.pos()
}

func (c *checker) checkAssociatedConstant(requirement *symbol, args []*Type) {
	found := c.membersOf(last(args), requirement.name)
	switch {
	case len(found) == 0 && c.associatedWitness(requirement, last(args)) != c.invalid: // a generic parameter serves
	case len(found) == 0 || found[0].sym.kind != symVar || c.varOf(found[0].sym).Storage != typed.Constant:
		c.errorf(requirement.pos(), "it has no static const %s", requirement.name)
	default:
		want, got := c.subst(c.varOf(requirement).Type, args), c.subst(found[0].sym.variable.Type, found[0].args)
		if isInteger(want) && !isInteger(got) && got != c.invalid {
			c.errorf(requirement.pos(), "its %s is %s, not %s", requirement.name, got, want)
		}
	}
}

func (c *checker) checkAssociatedType(requirement *symbol, args []*Type) {
	pos := requirement.pos()
	t := c.associated(requirement, args)
	if t == c.invalid {
		if len(c.membersOf(last(args), requirement.name)) == 0 || !c.report.HasErrors() {
			c.errorf(pos, "it has no type %s", requirement.name)
		}
		return
	}
	for _, bound := range c.resolveBases(requirement).interfaces {
		if bound = c.subst(bound, args); !c.conforms(t, bound) {
			c.errorf(pos, "%s does not conform to %s", t, bound)
		}
	}
	if why := c.unmetConstraint(requirement, args); why != nil {
		c.errorf(pos, "%s", why())
	}
}

// checkOverride makes sure that a method which replaces a default says so.
func (c *checker) checkOverride(requirement *symbol, args []*Type) {
	if requirement.kind != symFunc || len(requirement.own()) > 0 || requirement.scope.file.builtin {
		return
	}
	f := c.instanceOf(requirement, args, requirement.pos())
	var x Expr
	if c.attempt(func() { x = c.forward(f) }) != nil {
		return
	}
	if to := forwardsTo(f, x); to != nil && conformerOf(to) == nil && !symbolOf(to).has(syntax.Override) && symbolOf(to).parent() == c.scope.owner {
		c.errorf(to.Pos, "%s replaces the default of %s, so it must be marked override", to.Name, f.Outer.Name)
	}
}

// checkOverrides reports the methods that are marked override, yet meet no requirement by their name.
func (c *checker) checkOverrides(sym *symbol) {
	for _, m := range sym.aggregate.members {
		if !m.has(syntax.Override) || m.kind != symFunc {
			continue
		}
		if !slices.ContainsFunc(c.declaredFacets(c.selfType(sym)), func(i *Type) bool { return c.inner(declOf(i)).find(m.name) != nil }) {
			c.errorf(m.pos(), "%s is marked override, but no interface of %s has such a method", m.name, sym.name)
		}
	}
}
