package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// linked returns the type or variable that any module exports for an extern declaration, and
// else sym itself.
func linked(sym *symbol) *symbol {
	if sym.has(syntax.Extern) && sym.kind != symFunc {
		for other := range sym.scope.find(sym.name).all() {
			sameSort := other.kind == sym.kind || other.kind.isType() && sym.kind.isType()
			if other.has(syntax.Export) && sameSort {
				return other
			}
		}
	}
	return sym
}

// linkedFunc returns the function that any module exports for an extern declaration, and else sym itself.
func (c *checker) linkedFunc(sym *symbol) *symbol {
	if !sym.has(syntax.Extern) {
		return sym
	}
	namesakes := sym.scope.find(sym.name)
	if sym.isBuiltin() {
		namesakes = c.decls.global.names.find(sym.name)
	}
	for other := range namesakes.all() {
		isExportedBody := other.kind == symFunc && other.has(syntax.Export) && other.hasBody()
		if isExportedBody && c.isRedeclaration(sym, other) {
			return other
		}
	}
	return sym
}

// isIncomplete reports whether t is an extern struct that no module defines. All that is known
// about it is its interfaces.
func isIncomplete(t *Type) bool {
	return t.Kind == typed.Struct && isForward(t.Decl.Syntax) && t.Decl.Mods.Has(syntax.Extern)
}

func isForward(d syntax.Decl) bool {
	a, ok := d.(*syntax.AggregateDecl)
	return ok && a.Forward
}

// checkLink makes sure that what is exported fits its extern declaration.
func (c *checker) checkLink(sym *symbol) {
	if def := linked(sym); def != sym && sym.kind == symVar {
		if want, got := c.varOf(sym).Type, c.varOf(def).Type; want != got && want != c.Invalid && got != c.Invalid {
			c.errorf(def.pos(), "%s is exported as %s, but declared extern as %s", sym.name, got, want).
				Notef(sym.pos(), "the extern declaration")
		}
	}
	if sym.kind != symAlias || sym.aggregate == nil {
		return
	}
	for _, e := range sym.aggregate.baseExprs {
		if t, iface := unqualified(c.aliased(sym)), c.typeExpr(e); !c.conforms(t, iface) {
			c.errorf(sym.pos(), "%s cannot stand for %s: it does not conform to %s", t, sym.name, iface)
		}
	}
}
