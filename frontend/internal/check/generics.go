package check

import (
	"iter"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// generics are the parameters and constraints that one declaration adds to those around it.
type generics struct {
	outer *generics
	scope *scope
	own   []*symbol
	args  []*Type // the outer parameters, and then its own

	where       []*syntax.Constraint
	state       progress
	constraints []constraint
	equalities  bool // are among the constraints
	faulty      bool // a constraint has been refused, so the parameters may lack members
}

type constraint struct {
	pos                diag.Pos
	kind               syntax.ConstraintKind
	subject, bound     *Type
	optional, implicit bool
}

// own returns the generic parameters that s itself declares.
func (s *symbol) own() []*symbol {
	if s.header == s.scope || s.header.generics == s.scope.generics {
		return nil
	}
	return s.header.generics.own
}

func (c *checker) declareGenerics(sym *symbol, syn *syntax.Generics) {
	sym.template = syn.Template
	g := newGenerics(sym, sym.scope)
	sym.header, g.where = g.scope, syn.Where
	for _, p := range syn.Params {
		c.addParam(g, p)
	}
}

func newGenerics(sym *symbol, outer *scope) *generics {
	g := &generics{outer: outer.generics, scope: outer.child(sym), args: slices.Clip(outer.identity())}
	g.scope.generics = g
	return g
}

func (c *checker) addParam(g *generics, p *syntax.GenericParam) *symbol {
	sym := &symbol{kind: symParam, name: p.Name, syntax: p, scope: g.scope, header: g.scope}
	head := typed.DeclHead{Name: p.Name, Pos: p.At, Syntax: p, Symbol: sym}
	decl := &typed.TypeDecl{DeclHead: head, Index: len(g.args)}
	sym.head, sym.typ = &decl.DeclHead, c.Intern(typed.Param, decl, 0)
	g.own, g.args = append(g.own, sym), append(g.args, sym.typ)
	if p.Name != "" {
		c.insert(sym, g.scope)
	}
	return sym
}

// declareThis returns the scope in which the members of an interface see their conformer,
// This, as one more generic parameter.
func (c *checker) declareThis(sym *symbol) *scope {
	g := newGenerics(sym, sym.header)
	this := c.addParam(g, &syntax.GenericParam{DeclHead: syntax.DeclHead{At: sym.pos(), Name: "This"}})
	g.state = finished
	g.constraints = []constraint{{subject: this.typ, bound: c.declaredType(sym, sym.header.identity())}}
	return g.scope
}

// constraintsOf resolves the where clause of g. While that is under way, it returns the
// constraints so far, on which the later ones may build.
func (c *checker) constraintsOf(g *generics) []constraint {
	if g.state != pending {
		return g.constraints
	}
	g.state = started
	defer c.leave(c.enter(g.scope))
	for _, w := range g.where {
		k := constraint{pos: w.At, kind: w.Kind, optional: w.Optional, implicit: w.Implicit}
		switch w.Kind {
		case syntax.Holds:
			k.subject, k.bound = c.packCondition(w.Subject), c.Void
		case syntax.OneOf:
			k.subject, k.bound = c.genericArg(w.Subject), c.options(w.Bound.(*syntax.InitList))
		case syntax.Conforms:
			k.subject, k.bound = c.genericArg(w.Subject), c.boundExpr(w.Bound)
		default:
			k.subject, k.bound = c.genericArg(w.Subject), c.genericArg(w.Bound)
		}
		before := len(g.constraints)
		if k.subject != c.Invalid && k.bound != c.Invalid {
			c.addConstraint(g, k, w)
		}
		g.faulty = g.faulty || len(g.constraints) == before
	}
	g.state = finished
	return g.constraints
}

func (c *checker) addConstraint(g *generics, k constraint, w *syntax.Constraint) {
	switch {
	case k.kind == syntax.Equals && !k.subject.Generic && !k.bound.Generic:
		c.errorf(w.At, "neither %s nor %s is generic, so there is nothing to constrain", k.subject, k.bound)
		return
	case k.kind == syntax.Equals:
		if !k.subject.IsAbstract() || k.subject.Kind == typed.Param && k.bound.Kind == typed.Assoc {
			k.subject, k.bound = k.bound, k.subject
		}
		if k.subject != k.bound && k.bound.Contains(k.subject) {
			c.errorf(w.At, "%s cannot equal %s, which contains it", k.subject, k.bound)
			return
		}
		if k.bound.Mentions((*Type).IsDynamic) && !k.bound.IsAbstract() && k.bound.Kind != typed.Struct {
			c.errorf(w.At, "%s cannot equal the interface %s; to ask that it conforms, write a colon",
				k.subject, k.bound)
			return
		}
		g.equalities = true
	case k.kind != syntax.Conforms:
	case !k.subject.Generic && k.subject != c.Invalid && !k.bound.Generic:
		c.errorf(w.At, "%s is not generic, so there is nothing to constrain", k.subject)
		return
	case k.bound.Kind == typed.All:
		for _, k.bound = range k.bound.Args {
			g.constraints = append(g.constraints, k)
		}
		return
	case k.bound.Kind != typed.Interface:
		c.errorf(w.Bound.Pos(),
			"%s is not an interface, so it cannot be a constraint; to ask for that very type, write ==",
			k.bound)
		return
	}
	g.constraints = append(g.constraints, k)
}

// packCondition resolves nonempty(T) or countof(T) == N to a value that must not be zero.
func (c *checker) packCondition(e syntax.Expr) *Type {
	isCall := func(e syntax.Expr, name string) bool {
		call, ok := e.(*syntax.Call)
		if !ok || len(call.Args) != 1 {
			return false
		}
		id, ok := call.Fun.(*syntax.Ident)
		return ok && id.Name == name
	}
	if isCall(e, "nonempty") {
		return c.genericValue(c.builtinCall(e.(*syntax.Call), "countof"), "the length of a pack")
	}
	if test, ok := e.(*syntax.Binary); ok && test.Op == syntax.Eq && isCall(test.X, "countof") {
		return c.genericValue(c.rvalue(e), "the length of a pack")
	}
	return c.failType(e.Pos(), "a condition on a pack is nonempty(T) or countof(T) == N")
}

// isImplied reports whether a condition on packs holds, given the constraints in scope.
func (c *checker) isImplied(condition *Type) bool {
	if condition.Kind == typed.Value {
		return condition.Int != 0
	}
	isOneType := func(t *Type) bool { return !t.IsPack() }
	asksForNonempty := typed.FormulaOp(condition.Int) == typed.CountOf
	if asksForNonempty && slices.ContainsFunc(condition.Args[0].PackElements(), isOneType) {
		return true
	}
	for k := range c.assumptions() {
		if k.kind == syntax.Holds && k.subject == condition {
			return true
		}
	}
	return typed.FormulaOp(condition.Int) == typed.FormulaOp(syntax.Eq) && c.agree(condition.Args[0], condition.Args[1])
}

func (g *generics) hasEqualities() bool {
	for ; g != nil; g = g.outer {
		if g.equalities {
			return true
		}
	}
	return false
}

// assumptions lists the constraints that hold in the current scope.
func (c *checker) assumptions() iter.Seq[constraint] {
	return func(yield func(constraint) bool) {
		for g := c.scope.generics; g != nil; g = g.outer {
			for _, k := range c.constraintsOf(g) {
				if !yield(k) {
					return
				}
			}
		}
	}
}

// valueType returns the type of a generic value parameter.
func (c *checker) valueType(param *symbol) *Type {
	if param.variable == nil {
		param.variable = &variable{Var: typed.Var{Type: c.Int}}
		if e := param.param().Type; e != nil {
			defer c.leave(c.enter(param.scope))
			param.variable.Type = c.typeExpr(e)
		}
	}
	return param.variable.Type
}

// defaultOf returns the default of a generic parameter, given the arguments so far, or nil.
func (c *checker) defaultOf(param *symbol, args []*Type) *Type {
	e := param.param().Default
	if e == nil {
		return nil
	}
	if owner := param.scope.owner; owner.template {
		return c.templateDefault(owner, e, args)
	}
	if param.state == broken {
		return c.Invalid
	}
	if param.state == started {
		return c.failType(e.Pos(), "the default of %s depends on itself", param.name)
	}
	param.state = started
	saved := c.enter(param.scope)
	t := c.genericArg(e)
	c.leave(saved)
	param.state = finished
	return c.subst(t, args)
}

// bind returns a scope like the header of sym, in which each generic parameter, and the type
// around it, stands for its argument. What is checked there is checked for that instance alone.
func (c *checker) bind(header *scope, args []*Type) *scope {
	if header.generics == nil {
		return header
	}
	s := *header
	s.parent, s.generics = c.bind(header.parent, args), nil
	if header.members {
		s.self = c.subst(c.selfOf(header), args)
	} else if g := header.generics; g.scope == header {
		s.names = nil
		for _, p := range g.own {
			if i := p.typ.Decl.Index; i < len(args) && args[i] != nil {
				s.add(&symbol{kind: symParam, name: p.name, syntax: p.syntax, scope: &s, header: &s, typ: args[i]})
			}
		}
	}
	return &s
}
