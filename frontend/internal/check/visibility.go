package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

type visibility uint8

const (
	private visibility = iota
	internal
	public
)

func (v visibility) String() string { return [...]string{"private", "internal", "public"}[v] }

// membersInheritVisibilitySince is the version of Slang from which a member without a
// modifier is as visible as its type.
const membersInheritVisibilitySince = 2026

// internalByDefaultSince is the version of Slang from which every file hides what is not public.
const internalByDefaultSince = 2025

// isLegacy reports whether a file knows nothing of visibility, so that all in it is public.
func (f *file) isLegacy() bool {
	return f.syntax.Module == "" && !f.syntax.HasVisibility && f.syntax.Version < internalByDefaultSince
}

// isHidden reports whether a field is kept from those who initialize its struct.
func isHidden(field *symbol) bool {
	meant := field.has(syntax.Private|syntax.Internal) || field.scope.file.syntax.Module != ""
	return meant && visibilityOf(field) < visibilityOf(field.parent())
}

func visibilityOf(sym *symbol) visibility {
	f, parent := sym.scope.file, sym.parent()
	switch {
	case !f.dialect.visibility:
		return public
	case sym.has(syntax.Private):
		return private
	case sym.has(syntax.Internal):
		return internal
	case sym.has(syntax.Public | syntax.Export), f.isLegacy(), sym.kind == symNamespace:
		return public
	case sym.kind == symCase:
		return visibilityOf(sym.holder)
	case parent != nil && parent.kind == symInterface, parent != nil && parent.kind == symStruct && parent.name == "":
		return visibilityOf(parent)
	case parent != nil && parent.kind == symStruct && f.syntax.Version >= membersInheritVisibilitySince:
		return max(visibilityOf(parent), internal)
	}
	return internal
}

// canUse reports whether the current place may name a member.
func (c *checker) canUse(m member) bool {
	sym := m.sym
	if sym.scope == nil || c.inPrelude() || sym.kind == symParam {
		return true
	}
	switch visibilityOf(sym) {
	case public:
		return true
	case internal:
		return sym.scope.file == c.scope.file
	}
	if sym.parent() == nil {
		return sym.scope.file == c.scope.file
	}
	for s := c.scope; s != nil; s = s.parent {
		if !s.members {
			continue
		}
		if s.owner == sym.parent() || m.in != nil && sameDeclaration(c.selfOf(s), m.in, sym.parent()) {
			return true
		}
	}
	return false
}

// sameDeclaration reports whether code in the type here counts as inside the type that owns
// a private member.
func sameDeclaration(here, owner *Type, parent *symbol) bool {
	sameGeneric := here.Decl != nil && here.Decl == owner.Decl
	return here == owner || parent.kind != symExtension && sameGeneric
}

func (c *checker) inaccessible(pos diag.Pos, sym *symbol) Expr {
	where := "its module"
	if visibilityOf(sym) == private && sym.parent() != nil {
		where = c.selfType(sym.parent()).String()
	}
	c.errorf(pos, "%s is %s, and cannot be used outside %s", displayName(sym), visibilityOf(sym), where).
		Notef(sym.pos(), "it is declared here")
	return c.bad(pos)
}

// displayName names a symbol in a message.
func displayName(sym *symbol) string {
	if sym.name == subscriptName || sym.name == constructorName {
		return "the " + kindWord(sym)
	}
	return sym.name
}
