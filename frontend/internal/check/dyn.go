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
		case m.attr("mutating") != nil:
			c.errorf(m.pos(), "a dyn interface cannot have [mutating] methods")
		case m.attr("Differentiable") != nil:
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
		if t := field.variable.Type; c.holds(t, func(t *Type) bool { return c.isOpaque(t) || isUnsized(t) || isNonCopyable(t) }) {
			c.errorf(field.pos(), "%s conforms to %s, which is dyn, so it can hold only plain data, and not %s", sym.name, iface, t)
		}
	}
}

func isNonCopyable(t *Type) bool {
	return t.Kind == typed.Struct && declOf(t).attr("__NonCopyableType") != nil
}

// sourceOf returns the variable of an interface type whose conformer decides the type of x, or nil if that is not known.
func sourceOf(x Expr) *typed.Var {
	if !x.Type().IsDynamic() {
		return nil
	}
	switch x := x.(type) {
	case *typed.Name:
		if x.T.Kind != typed.Assoc {
			return x.Var
		}
		if sym, ok := x.Var.Symbol.(*symbol); ok && x.Var.Storage == typed.Local && sym.variable != nil {
			return sym.variable.source
		}
	case *typed.Call:
		if x.T.Kind == typed.Assoc && x.Recv != nil {
			return sourceOf(x.Recv)
		}
	}
	return nil
}

// checkSameConformer refuses to hand a method of one interface value what has the This or an
// associated type of another, since the two need not hold the same type.
func (c *checker) checkSameConformer(f *typed.Func, recv Expr, args []Expr) {
	if f.Open == nil || recv == nil || conformerOf(f) != f.Open || c.origin != nil {
		return
	}
	self, own := c.selfType(symbolOf(f).parent()), sourceOf(recv)
	for i, p := range symbolOf(f).signature.Params {
		if other := sourceOf(args[i]); own != nil && other != nil && other != own && mentions(p.Type, func(t *Type) bool { return t == self }) {
			c.errorf(args[i].Pos(), "%s needs the %s of %s, but this is that of %s, which may hold another type", f.Name, p.Type, own.Name, other.Name)
		}
	}
}
