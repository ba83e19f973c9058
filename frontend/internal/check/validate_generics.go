package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

func (c *checker) validateGenerics(sym *symbol) {
	g := sym.header.generics
	c.constraintsOf(g)
	afterPack, defaults := false, slices.Clone(g.args)
	for _, p := range sym.own() {
		d := p.param()
		if d.IsValue {
			c.checkValueParam(p)
		}
		if afterPack && !d.Pack {
			c.errorf(d.At, "%s must come before the packs, which take all further arguments", d.Name)
		}
		if d.Pack && d.Default != nil {
			c.errorf(d.At, "a pack cannot have a default")
			continue
		}
		afterPack = afterPack || d.Pack
		switch def := c.defaultOf(p, defaults); {
		case def == nil || def == c.Invalid:
		case sym.kind == symExtension:
			c.errorf(d.At, "a parameter of an extension is always inferred, so it cannot have a default")
		case def.Mentions(func(t *Type) bool { return t.Kind == typed.Param && t.Decl.Index > p.typ.Decl.Index }):
			c.errorf(d.Default.Pos(), "the default of %s uses a parameter that is declared after it", p.name)
		case def.IsValue() != d.IsValue:
			c.errorf(d.At, "the default of %s must be a type if the parameter is one, and else a value", p.name)
		default:
			defaults[p.typ.Decl.Index] = def
			c.checkDefaultMeets(p, def, defaults)
		}
	}
	for _, k := range g.constraints {
		if isConstraintDecl(sym) && constrainsThis(sym) {
			c.errorf(k.pos, "the subject of a __constraint is an associated type; to constrain This, inherit")
		}
		if k.kind == syntax.Holds {
			c.checkPackCondition(g, k)
		}
		if later := slices.IndexFunc(g.own, func(p *symbol) bool {
			return p.pos() > k.pos && k.bound.Contains(p.typ)
		}); later >= 0 {
			const hint = "reorder the parameters, or write it after where"
			c.errorf(k.pos, "this constraint uses %s before it is declared; %s", g.own[later].name, hint)
		}
	}
}

func constrainsThis(sym *symbol) bool {
	subject, ok := sym.header.generics.where[0].Subject.(*syntax.Ident)
	return ok && subject.Name == "This"
}

// checkPackCondition makes sure that nonempty(T) or countof(T) == N binds a pack of its own declaration.
func (c *checker) checkPackCondition(g *generics, k constraint) {
	isOwn := func(p *symbol) bool { return p.param().Pack && k.subject.Contains(p.typ) }
	switch {
	case k.optional:
		c.errorf(k.pos, "a condition on a pack cannot be optional")
	case !slices.ContainsFunc(g.own, isOwn):
		c.errorf(k.pos, "this condition must be about a pack that the same declaration has as a parameter")
	}
}

func (c *checker) checkValueParam(p *symbol) {
	switch t := c.valueType(p); {
	case p.param().Type == nil:
		c.errorf(p.pos(), "the generic value %s needs a type, as in let %[1]s : int", p.name)
	case t == c.Invalid || t.Generic:
	case t.HasShape() || c.elementsOf(t)&(integers|bools) == 0:
		c.errorf(p.pos(), "a generic value must be an integer, a bool or an enum, not %s", t)
	}
}

func (c *checker) checkDefaultMeets(p *symbol, def *Type, args []*Type) {
	for _, k := range p.scope.generics.constraints {
		if k.subject == p.typ && k.kind == syntax.Conforms && !k.bound.Generic {
			if why := c.unmet(k, args); why != nil {
				c.errorf(p.pos(), "the default of %s breaks its constraint: %s", p.name, why())
				p.state = broken
			}
		}
	}
}

// checkExtensionParams makes sure that the extended type tells the arguments of an extension.
func (c *checker) checkExtensionParams(ext *symbol) {
	if t := c.extended(ext); t.Kind == typed.Param && len(ext.header.generics.where) == 0 {
		c.errorf(ext.pos(), "an extension cannot be of every type; constrain %s to an interface", t)
	}
	for _, p := range ext.own() {
		has := func(t *Type) bool { return t.Contains(p.typ) }
		if !has(c.extended(ext)) && !slices.ContainsFunc(ext.header.generics.constraints, func(k constraint) bool {
			return has(k.bound) || k.kind == syntax.Equals && has(k.subject)
		}) {
			c.errorf(p.pos(), "nothing tells what %s is: the extended type must use it", p.name)
		}
	}
}

// checkShadowing refuses a declaration that has the name of a generic parameter around it.
func (c *checker) checkShadowing(sym *symbol, s *scope) {
	if s.generics == nil || !s.file.dialect.strictDeclarations || s.file.syntax.Version < strictSince {
		return
	}
	for g := s.generics; g != nil; g = g.outer {
		if param := g.scope.find(sym.name); param != nil && g.scope != s {
			c.report.Errorf(sym.pos(), "%s hides a generic parameter; give it another name", sym.name).
				Notef(param.pos(), "the parameter")
			return
		}
	}
}
