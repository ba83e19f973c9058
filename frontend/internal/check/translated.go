package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// synthetic checks the nodes that only a translation makes, or returns nil for any other.
func (c *checker) synthetic(e syntax.Expr) Expr {
	switch e := e.(type) {
	case *syntax.Resolved:
		return c.resolved(e)
	case *syntax.Fault:
		return c.fail(e.At, "%s", e.Message)
	case *syntax.Compose:
		return c.compose(e)
	case *syntax.Choice:
		return c.choiceOfPlace(e)
	case *syntax.TypeOf:
		return c.typeName(e.At, c.rvalue(e.X).Type())
	case *syntax.VaryingType:
		if c.report.HasErrors() {
			return c.bad(e.At) // one of them has hidden the assignment
		}
		return c.fail(e.At, "this varying is used before the assignment that gives it a type")
	}
	return nil
}

// symbolFor returns the symbol of a declaration at namespace scope, or nil if that has failed.
func (d *declarations) symbolFor(decl syntax.Decl) *symbol {
	if d.bySyntax == nil {
		d.bySyntax = make(map[syntax.Decl]*symbol, len(d.declared))
		for _, sym := range d.declared {
			d.bySyntax[sym.syntax] = sym
		}
	}
	return d.bySyntax[decl]
}

func (c *checker) resolved(e *syntax.Resolved) Expr {
	found := make([]member, len(e.Decls))
	for i, d := range e.Decls {
		found[i].sym = c.decls.symbolFor(d)
		if found[i].sym == nil {
			return c.bad(e.At)
		}
	}
	return c.denote(e.At, e.Name, found, nil)
}

func (c *checker) compose(e *syntax.Compose) Expr {
	t := c.typeExpr(e.Type)
	zero := func(t *Type) Expr { return &typed.Zero{Node: node(e.At, t)} }
	switch {
	case t == c.Invalid:
		return c.bad(e.At)
	case len(e.Elems) == 0:
		return zero(t)
	}
	var parts []Expr
	if t.Kind == typed.Array {
		parts = slices.Repeat([]Expr{zero(t.Elem())}, t.Len())
	} else {
		for _, field := range c.Fields(t) {
			parts = append(parts, zero(field.Type))
		}
	}
	for i, elem := range e.Elems[:min(len(e.Elems), len(parts))] {
		if elem != nil {
			parts[i] = c.convertStored(c.argument(elem), parts[i].Type())
		}
	}
	if c.isBad(parts...) {
		return c.bad(e.At)
	}
	return c.composite(e.At, t, parts)
}

func (c *checker) choiceOfPlace(e *syntax.Choice) Expr {
	x := &typed.Choice{Node: node(e.At, c.typeExpr(e.Type)), Tag: c.rvalue(e.Tag), Places: make([]Expr, len(e.Places))}
	for i, place := range e.Places {
		x.Places[i] = c.target(place.Pos(), c.argument(place))
	}
	if c.isBad(x, x.Tag) || c.isBad(x.Places...) {
		return c.bad(e.At)
	}
	return x
}

// typeVarying gives the variable that target names its type, if it waits for that of x.
func (c *checker) typeVarying(target syntax.Expr, x Expr) {
	name, ok := target.(*syntax.Resolved)
	if !ok {
		return
	}
	decl, ok := name.Decls[0].(*syntax.VarDecl)
	if !ok {
		return
	}
	varying, ok := decl.Type.(*syntax.VaryingType)
	sym := c.decls.symbolFor(decl)
	if !ok || sym.state != pending {
		return
	}
	t := c.Underlying(c.value(x).Type())
	switch {
	case t == c.Invalid:
	case t.Kind != typed.Scalar && t.Kind != typed.Vector || c.elementsOf(t)&bools != 0:
		t = c.failType(x.Pos(), "a varying is a numeric scalar or vector, not %s", t)
	case varying.Interpolated != 0 && !t.Scalar.IsFloat():
		c.errorf(varying.Interpolated, "only floats are interpolated, and this varying is %s", t)
	}
	sym.state, sym.variable.Storage, sym.variable.Type = finished, storageOf(sym), t
}

// options returns the types of a syntax.OneOf, as a pack.
func (c *checker) options(list *syntax.InitList) *Type {
	types := make([]*Type, len(list.Elems))
	for i, e := range list.Elems {
		types[i] = c.typeExpr(e)
	}
	return c.Pack(types...)
}
