package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

func (c *checker) isUnscoped(sym *symbol) bool {
	d, f := sym.syntax.(*syntax.EnumDecl), sym.scope.file
	byDefault := f.dialect.unscopedEnums || c.opts.UnscopedEnums && !f.builtin
	byDeclaration := d.Name == "" || sym.attrs.Has(typed.AttrUnscopedEnum)
	return !d.Class && (byDefault || byDeclaration)
}

// isAnyEnum reports whether t is a generic parameter that only enums can stand for.
func (c *checker) isAnyEnum(t *Type) bool {
	return t.IsAbstract() && slices.ContainsFunc(c.declaredFacets(t), func(iface *Type) bool {
		return iface.Decl.Prelude && iface.Decl.Name == "__EnumType"
	})
}

func (c *checker) declareCases(sym *symbol, d *syntax.EnumDecl, outer *scope) {
	inner := c.inner(sym)
	var previous *symbol
	for _, each := range d.Cases {
		k := c.plainSymbol(each, inner)
		k.holder, k.variable.previous, previous = sym, previous, k
		c.enlist(k)
		c.insert(k, inner)
		if c.isUnscoped(sym) && len(sym.own()) == 0 && inner.find(k.name) == k {
			beside := &symbol{
				kind: symCase, name: k.name, syntax: each, attrs: k.attrs,
				scope: outer, header: inner, holder: sym, variable: k.variable,
			}
			c.insert(beside, outer)
		}
	}
}

// caseValue returns the value of an enum case, in terms of the generic parameters around it.
func (c *checker) caseValue(sym *symbol) Expr {
	v := sym.variable
	switch v.initState {
	case started:
		return c.fail(sym.pos(), "the value of %s depends on itself", sym.name)
	case finished:
		return v.init
	}
	v.initState = started
	defer c.leave(c.enter(sym.header))
	v.init = c.bad(sym.pos())
	if c.descend(sym.pos()) {
		v.init = c.computeCase(sym)
		c.ascend()
	}
	v.initState = finished
	return v.init
}

func (c *checker) computeCase(sym *symbol) Expr {
	d, t := sym.syntax.(*syntax.EnumCase), c.selfType(sym.holder)
	under := c.Scalars[t.Scalar]
	if d.Value != nil {
		x := c.value(c.expr(d.Value))
		if k := c.genericValue(x, "the value of an enum case"); k != c.Invalid {
			return c.valueExpr(d.At, k, t)
		}
		return c.bad(d.At)
	}
	flags := sym.holder.attrs.Has(typed.AttrFlags)
	if sym.variable.previous == nil {
		return c.constant(d.At, t, ir.FromBool(flags))
	}
	// Going through the earlier cases in order keeps a long enum from recursing deeply.
	if sym.variable.previous.variable.initState == pending {
		for _, earlier := range sym.holder.aggregate.members {
			if earlier.variable == sym.variable {
				break
			}
			if earlier.kind == symCase && earlier.variable.initState == pending {
				c.caseValue(earlier)
			}
		}
	}
	before := c.caseValue(sym.variable.previous)
	if c.isBad(before) {
		return before
	}
	if under == c.Bool {
		under = c.Int
	}
	before, op := c.recast(before, under), syntax.Add
	if bits, ok := constBits(before); flags && (!ok || bits != 0) {
		op = syntax.Shl
	}
	return c.recast(c.arithmetic(d.At, op, before, c.constant(d.At, under, 1)), t)
}
