package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// strictDynSince is the version of Slang from which a dyn interface, and what conforms to it,
// must be simple enough to be dispatched through a table.
const strictDynSince = 2026

func isDyn(iface *Type) bool { return declOf(iface).has(syntax.Dyn) }

// checkDyn applies those restrictions to an interface, struct or extension.
func (c *checker) checkDyn(sym *symbol) {
	switch {
	case c.version() < strictDynSince:
	case sym.kind == symInterface && sym.has(syntax.Dyn):
		c.checkDynInterface(sym)
	case sym.kind == symStruct || sym.kind == symExtension:
		for _, iface := range sym.aggregate.interfaces {
			if isDyn(iface) {
				c.checkDynConformer(sym, iface)
			}
		}
	}
}

func (c *checker) checkDynInterface(sym *symbol) {
	if len(sym.own()) > 0 {
		c.errorf(sym.pos(), "a dyn interface cannot be generic")
	}
	for _, base := range sym.aggregate.interfaces {
		if !isDyn(base) {
			c.errorf(sym.pos(), "a dyn interface cannot inherit from %s, which is not dyn", base)
		}
	}
	for _, m := range sym.aggregate.members {
		switch {
		case m.kind == symAssoc:
			c.errorf(m.pos(), "a dyn interface cannot have associated types")
		case len(m.own()) > 0:
			c.errorf(m.pos(), "a dyn interface cannot have generic methods")
		case m.attrs.Has(typed.AttrMutating):
			c.errorf(m.pos(), "a dyn interface cannot have [mutating] methods")
		case m.attrs.Has(typed.AttrDifferentiable):
			c.errorf(m.pos(), "a dyn interface cannot have [Differentiable] methods")
		}
	}
}

func (c *checker) checkDynConformer(sym *symbol, iface *Type) {
	switch {
	case sym.kind == symExtension:
		c.errorf(sym.pos(), "an extension cannot make a type conform to %s, which is dyn", iface)
	case len(sym.own()) > 0:
		c.errorf(sym.pos(), "a generic type cannot conform to %s, which is dyn", iface)
	}
	for _, field := range sym.aggregate.fields {
		isNotPlain := func(t *Type) bool { return c.isOpaque(t) || t.IsUnsized() || isNonCopyable(t) }
		if t := field.variable.Type; c.holds(t, isNotPlain) {
			c.errorf(field.pos(), "%s conforms to %s, which is dyn, so it can hold only plain data, and not %s",
				sym.name, iface, t)
		}
	}
}

func isNonCopyable(t *Type) bool {
	return t.Kind == typed.Struct && declOf(t).attrs.Has(typed.AttrNonCopyable)
}
