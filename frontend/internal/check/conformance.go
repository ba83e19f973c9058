package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// The facets of a type are the interfaces that it conforms to. Its bounds are those that are
// written on it, and its witness for a requirement is the member that meets it.
//
//	interface ISolid : IShape { float volume(); }
//	struct Ball : ISolid { ... } // the bound ISolid; the facets ISolid and IShape

// A conformanceTable remembers which types conform to which interfaces, and how.
type conformanceTable struct {
	facets    map[facetKey][]*Type
	witnesses map[*typed.Func]*typed.Func // by the instance of the requirement
	tagged    map[*Type][]typed.Conformer // the types that the host may put in each interface
	// unfolding holds the associated types whose where clauses are being applied, against cycles.
	unfolding []*symbol
	// hasConstraintDecls is set if an interface has a __constraint. Most programs need not look for one.
	hasConstraintDecls bool
}

func newConformanceTable() conformanceTable {
	return conformanceTable{
		facets:    map[facetKey][]*Type{},
		witnesses: map[*typed.Func]*typed.Func{},
		tagged:    map[*Type][]typed.Conformer{},
	}
}

type facetKey struct {
	t     *Type
	iface *symbol // or nil for the declared ones
}

// boundsOf returns what the declaration of t, or the constraints on it, say that it conforms to.
func (c *checker) boundsOf(t *Type) []*Type {
	switch {
	case t.Kind == typed.Interface:
		return []*Type{t}
	case t.Kind == typed.All:
		return t.Args
	case t.IsAbstract():
		return c.assumedBounds(t)
	}
	bounds := c.requiredOf(t)
	sym, args := c.definitionOf(t)
	if sym == nil {
		return bounds
	}
	bounds = c.applyAll(bounds, c.resolveBases(sym).interfaces, substitution{args: args})
	if base := c.parentOf(t); base != nil {
		bounds = append(bounds, c.boundsOf(base)...)
	}
	return bounds
}

// requiredOf returns the bounds that clauses such as "where Box<T> : I" put on a compound type.
func (c *checker) requiredOf(t *Type) (bounds []*Type) {
	if !t.Generic || t.IsAbstract() {
		return nil
	}
	for k := range c.assumptions() {
		if k.kind == syntax.Conforms && k.subject == t && !k.optional {
			bounds = append(bounds, k.bound)
		}
	}
	return bounds
}

func (c *checker) assumedBounds(t *Type) []*Type {
	var bounds []*Type
	if pack := queriedPack(t); pack != nil {
		bounds = c.boundsOf(c.Each(pack))
	}
	consider := func(k constraint) {
		if k.kind != syntax.Conforms {
			return
		}
		isAboutT := k.subject == t || c.Each(k.subject) == t || c.areEquated(k.subject, t)
		holdsHere := !k.optional || c.fn.hasTested(t, k.bound)
		if isAboutT && holdsHere && !slices.Contains(bounds, k.bound) {
			bounds = append(bounds, k.bound)
		}
	}
	for k := range c.assumptions() {
		consider(k)
	}
	param := t
	if t.Kind == typed.Each {
		param = t.Args[0]
	}
	switch param.Kind {
	case typed.Param:
		if g := declOf(param).scope.generics; g != nil {
			for _, k := range c.constraintsOf(g) {
				consider(k)
			}
		}
	case typed.Assoc:
		if sym := declOf(t); sym.kind == symAssoc {
			bounds = c.applyAll(bounds, c.resolveBases(sym).interfaces, substitution{args: t.Args})
		}
		c.eachInheritedConstraint(t, consider)
	}
	return bounds
}

// areEquated reports whether a where clause in scope says that two types are the same.
func (c *checker) areEquated(a, b *Type) bool {
	return c.scope.generics.hasEqualities() && (c.equalTo(a) == b || c.equalTo(b) == a)
}

// eachInheritedConstraint visits the where clauses of the associated types that t is reached through.
func (c *checker) eachInheritedConstraint(t *Type, visit func(constraint)) {
	for step := t; step.Kind == typed.Assoc; step = step.Conformer() {
		c.unfold(declOf(step), step.Args, visit)
		if !c.conformances.hasConstraintDecls {
			continue
		}
		self := step.Conformer()
		for _, iface := range c.declaredFacets(self) {
			c.inner(declOf(iface))
			for _, m := range declOf(iface).aggregate.members {
				if isConstraintDecl(m) {
					c.unfold(m, append(slices.Clip(iface.Args), self), visit)
				}
			}
		}
	}
}

// isConstraintDecl reports whether sym is "__constraint Element == This;", a where clause of its interface.
func isConstraintDecl(sym *symbol) bool {
	d, ok := sym.syntax.(*syntax.AssertDecl)
	return ok && d.Cond == nil
}

// unfold visits the where clauses of a member of an interface, with these arguments.
func (c *checker) unfold(sym *symbol, args []*Type, visit func(constraint)) {
	if sym.header == sym.scope || slices.Contains(c.conformances.unfolding, sym) {
		return
	}
	c.conformances.unfolding = append(c.conformances.unfolding, sym)
	for _, k := range c.constraintsOf(sym.header.generics) {
		k.subject, k.bound = c.subst(k.subject, args), c.subst(k.bound, args)
		visit(k)
	}
	c.conformances.unfolding = c.conformances.unfolding[:len(c.conformances.unfolding)-1]
}

// withInherited appends interfaces of the type self, and those that they inherit from.
func (c *checker) withInherited(facets, bounds []*Type, self *Type) []*Type {
	start := len(facets)
	add := func(t *Type) {
		if t.Kind == typed.Interface && !slices.Contains(facets, t) {
			facets = append(facets, t)
		}
	}
	for _, bound := range bounds {
		add(bound)
	}
	for i := start; i < len(facets); i++ {
		for _, base := range c.resolveBases(declOf(facets[i])).interfaces {
			add(c.subst(base, append(slices.Clip(facets[i].Args), self)))
		}
	}
	return facets
}

// declaredFacets returns the facets that t has without any extension.
func (c *checker) declaredFacets(t *Type) []*Type {
	if t.Decl == nil && t.Kind != typed.All && !t.Generic {
		return nil
	}
	key := facetKey{t: t}
	facets, known := c.conformances.facets[key]
	if !known {
		facets = slices.Clip(c.withInherited(nil, c.boundsOf(t), t))
		if sym, _ := c.definitionOf(t); !t.Generic && sym != nil && sym.aggregate.basesState == finished {
			c.conformances.facets[key] = facets
		}
	}
	return facets
}

// facetsOf returns the instances of one interface that t conforms to.
func (c *checker) facetsOf(t *Type, iface *symbol) []*Type {
	key := facetKey{t, iface}
	if facets, known := c.conformances.facets[key]; known {
		return facets
	}
	other := func(f *Type) bool { return declOf(f) != iface }
	facets := slices.DeleteFunc(slices.Clone(c.declaredFacets(t)), other)
	extensions := c.extensions.conforming
	if iface.isBuiltin() {
		extensions = slices.Concat(extensions, c.extensionsNamed(iface.name))
	}
	for _, ext := range extensions {
		added := c.withInherited(nil, c.resolveBases(ext).interfaces, c.extended(ext))
		added = slices.DeleteFunc(added, other)
		if len(added) == 0 {
			continue
		}
		for each := t; each != nil; each = c.parentOf(each) {
			if args, ok := c.matchExtension(ext, each); ok {
				facets = c.applyAll(facets, added, substitution{args: args})
			}
		}
	}
	// The answer is kept only if nothing that is still under way could add to it.
	sym, _ := c.definitionOf(t)
	basesAreKnown := sym == nil || sym.aggregate.basesState == finished
	if !t.Generic && basesAreKnown && len(c.extensions.matching) == 0 {
		c.conformances.facets[key] = facets
	}
	return facets
}

// conforms reports whether t meets a bound: an interface, a class, a conjunction or a base struct.
func (c *checker) conforms(t, bound *Type) bool {
	switch {
	case t == bound, t == c.Invalid, bound == c.Invalid:
		return true
	case t.Kind == typed.Pack:
		return !slices.ContainsFunc(t.Args, func(elem *Type) bool { return !c.conforms(elem, bound) })
	case t.IsPack():
		return c.conforms(c.Each(t), bound)
	case bound.Kind == typed.All:
		return !slices.ContainsFunc(bound.Args, func(b *Type) bool { return !c.conforms(t, b) })
	case bound.Kind != typed.Interface:
		return c.distance(t, bound) > 0
	case classOf(bound) != nil:
		return c.meetsClass(t, classOf(bound)) || slices.Contains(c.declaredFacets(t), bound)
	}
	if slices.ContainsFunc(c.facetsOf(t, declOf(bound)), func(f *Type) bool { return c.reduce(f) == c.reduce(bound) }) {
		return true
	}
	reduced := c.reduce(t)
	return reduced != t && c.conforms(reduced, bound)
}

// distance counts the steps of inheritance from t up to base. It is 0 if there are none.
func (c *checker) distance(t, base *Type) int {
	for n := 0; t != nil; n, t = n+1, c.parentOf(t) {
		if t == base {
			return n
		}
	}
	return 0
}

// unmetConstraint explains which constraint of sym its arguments break, or returns nil.
func (c *checker) unmetConstraint(sym *symbol, args []*Type) reason {
	if sym.header == sym.scope || sym.header.generics == nil {
		return nil
	}
	for _, k := range c.constraintsOf(sym.header.generics) {
		if why := c.unmet(k, args); why != nil {
			return why
		}
	}
	return nil
}

func (c *checker) unmet(k constraint, args []*Type) reason {
	if k.optional {
		return nil
	}
	subject, bound := c.subst(k.subject, args), c.subst(k.bound, args)
	switch {
	case subject == c.Invalid || bound == c.Invalid:
	case k.kind == syntax.Conforms:
		if !c.conforms(subject, bound) && !c.awaitsConstraints(subject) {
			return because("%s does not conform to %s", subject, bound)
		}
	case k.kind == syntax.OneOf:
		if !slices.Contains(bound.PackElements(), subject) {
			return because("%s is not among %s", subject, bound)
		}
	case k.kind == syntax.Equals:
		if !c.equal(subject, bound) {
			return because("%s must be %s, but is %s", k.subject, bound, subject)
		}
	case k.kind == syntax.Holds:
		if !c.isImplied(subject) {
			return because("its packs must have lengths for which %s is not zero or false", k.subject)
		}
	case !c.coerces(bound, subject, k.implicit):
		return because("%s does not convert to %s", bound, subject)
	}
	return nil
}

// awaitsConstraints reports whether what is known about t may still grow, as it does while a
// constraint such as "T : IOrdered<T>" is being resolved.
func (c *checker) awaitsConstraints(t *Type) bool {
	if sym, _ := c.definitionOf(t); sym != nil {
		return sym.aggregate.basesState == started
	}
	for g := c.scope.generics; g != nil && t.Generic; g = g.outer {
		if g.state == started {
			return true
		}
	}
	owner := c.scope.owner
	if !t.Generic || owner == nil || owner.aggregate == nil {
		return false
	}
	return owner.kind != symStruct && owner.aggregate.basesState == started
}

// equal reports whether two types are the same, given the constraints in scope.
func (c *checker) equal(a, b *Type) bool {
	switch {
	case a == b:
		return true
	case a.Kind == typed.Pack && !b.IsPack():
		return !slices.ContainsFunc(a.Args, func(elem *Type) bool { return !c.equal(elem, b) })
	case !a.Generic && !b.Generic:
		return false
	}
	return c.equalTo(c.Each(a)) == b || c.equalTo(b) == a || c.reduce(a) == c.reduce(b)
}

// coerces reports whether a value of one type converts to another.
func (c *checker) coerces(from, to *Type, implicit bool) bool {
	x := c.placeholder(0, from)
	if c.cost(x, to) != impossible {
		return true
	}
	return !implicit && c.attempt(func() { c.cast(0, x, to) }) == nil
}

// assumesCoercion reports whether a constraint in scope promises a conversion.
func (c *checker) assumesCoercion(from, to *Type, implicit bool) bool {
	for k := range c.assumptions() {
		sameTypes := k.bound == from && k.subject == to
		if k.kind == syntax.Coerces && sameTypes && (k.implicit || !implicit) {
			return true
		}
	}
	return false
}

// associated returns the associated type or constant sym of a conformer, which is the last of args.
// Of a concrete conformer that is its member. Of a generic or dynamic one it stays symbolic, unless
// a where clause says what it equals.
//
//	Disc.Vertex // float2
//	T.Vertex    // an Assoc type, until an instance gives T
func (c *checker) associated(sym *symbol, args []*Type) *Type {
	at := len(args) - 1 - len(sym.own()) // a generic associated type has its own arguments after the conformer
	self, own := args[at], args[at+1:]
	switch {
	case self == c.Invalid:
		return self
	case c.isOwnDifferential(sym, self):
		return self
	case sym.name == "This":
		return c.heldBy(self)
	case isHeld(self):
		self = last(self.Args)
		args[at] = self
	}
	if !self.IsAbstract() && !self.IsDynamic() && c.requiredOf(self) == nil {
		return c.associatedWitness(sym, self, own...)
	}
	asksForIt := func(facet *Type) bool { return declOf(facet) == sym.parent() }
	if c.extensions.declares(sym.name) && !slices.ContainsFunc(c.declaredFacets(self), asksForIt) {
		if given := c.associatedWitness(sym, self, own...); given != c.Invalid {
			return given // by an extension of every such type
		}
	}
	t := c.Intern(typed.Assoc, associatedDecl(sym), 0, args...)
	result := t
	c.eachInheritedConstraint(t, func(k constraint) {
		if k.kind == syntax.Equals && k.subject == t {
			result = k.bound
		}
	})
	return result
}

func associatedDecl(sym *symbol) *typed.TypeDecl {
	if sym.aggregate == nil {
		sym.aggregate = &aggregate{decl: typed.TypeDecl{DeclHead: *sym.head, Inherited: len(sym.scope.identity())}}
	}
	return &sym.aggregate.decl
}

// associatedWitness returns the type or constant with which self meets a requirement.
// Where there is none, the check of the conformance says so.
func (c *checker) associatedWitness(requirement *symbol, self *Type, own ...*Type) *Type {
	if !c.descend(requirement.pos()) {
		return c.Invalid
	}
	defer c.ascend()
	saved := c.fn
	c.fn = &function{witness: true}
	found := c.membersOf(self, requirement.name)
	c.fn = saved
	if len(found) == 0 {
		// A generic parameter with the right name serves too.
		if sym, args := c.definitionOf(self); sym != nil {
			p, wantsValue := sym.header.find(requirement.name), requirement.kind == symVar
			if p != nil && p.kind == symParam && p.param().IsValue == wantsValue {
				return c.subst(p.typ, args)
			}
		}
		return c.Invalid
	}
	m := nearest(found)
	switch {
	case requirement.kind == symAssoc && m.sym.kind.isType() && len(m.sym.own()) == len(own):
		return c.declaredType(m.sym, slices.Concat(m.args, own))
	case requirement.kind == symVar && m.sym.kind == symVar && c.varOf(m.sym).Storage == typed.Constant:
		if k := c.asGenericValue(c.Init(c.staticVar(m.sym, m.args))); k != nil {
			return k
		}
	}
	return c.Invalid
}

func nearest(found []member) member {
	return slices.MinFunc(found, func(a, b member) int { return a.rank - b.rank })
}
