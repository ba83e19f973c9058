package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A site is a set of the kinds of declaration or statement that a modifier or attribute may stand on.
type site uint16

const (
	onGlobal site = 1 << iota
	onField
	onLocal
	onParameter
	onFunction
	onProperty
	onStruct
	onEnum
	onInterface
	onAlias
	onOther
	onLoop
	onBranch
	onStatement // any, loops and branches too
	onPrelude   // anything in the prelude, and nothing elsewhere

	onVariable    = onGlobal | onField | onLocal | onParameter
	onCallable    = onFunction | onProperty
	onDeclaration = onLoop - 1
)

// siteOf returns the kind of a declaration, and its name in a message.
func siteOf(sym *symbol) (site, string) {
	switch {
	case sym.kind == symVar && sym.scope.isLocal():
		return onLocal, "a local variable"
	case sym.kind == symVar && sym.scope.members:
		return onField, "a field"
	case sym.kind == symVar:
		return onGlobal, "a global variable"
	}
	if _, ok := sym.syntax.(*syntax.BufferDecl); ok {
		return onGlobal, "a buffer block"
	}
	name := "this " + kindWord(sym)
	switch sym.kind {
	case symFunc:
		return onFunction, name
	case symProperty:
		return onProperty, name
	case symStruct:
		return onStruct, name
	case symEnum:
		return onEnum, name
	case symInterface:
		return onInterface, name
	case symAlias:
		return onAlias, name
	}
	return onOther, name
}

const interpolationMods = syntax.Linear | syntax.NoInterpolation | syntax.NoPerspective |
	syntax.Centroid | syntax.Sample

// modifierSites says where modifiers may stand. Those that it leaves out may stand anywhere.
var modifierSites = [...]struct {
	mods syntax.Modifiers
	on   site
}{
	{syntax.In | syntax.Out | syntax.Ref | syntax.ConstRef, onGlobal | onParameter},
	{syntax.GroupShared, onGlobal | onLocal | onParameter | onField},
	{syntax.Uniform, onGlobal | onField | onParameter},
	{syntax.Const | syntax.RowMajor | syntax.ColumnMajor | interpolationMods, onVariable | onCallable | onAlias},
	{syntax.Inline, onCallable},
	{syntax.Volatile, onVariable},
	{syntax.Dyn, onVariable | onInterface},
	{
		syntax.Public | syntax.Internal | syntax.Private | syntax.Extern | syntax.Export,
		onDeclaration &^ (onLocal | onParameter),
	},
}

// noVolatileSince is the version of Slang that drops volatile.
const noVolatileSince = 2026

// checkHead refuses the modifiers and attributes that do not belong on a kind of declaration.
func (c *checker) checkHead(h *syntax.DeclHead, attrs typed.Attrs, on site, what string) {
	c.checkAttributes(attrs, on, what)
	if h.Mods == 0 || !c.dialect().strictDeclarations || c.inPrelude() {
		return
	}
	for _, rule := range modifierSites {
		if wrong := h.Mods & rule.mods; wrong != 0 && rule.on&on == 0 && !h.Mods.Has(syntax.FromPragma) {
			c.errorf(h.At, "%s cannot be %s", what, wrong)
			return
		}
	}
	if h.Mods.Has(syntax.Volatile) && c.version() >= noVolatileSince {
		c.errorf(h.At, "Slang %d has no volatile; use Atomic<T>", noVolatileSince)
	}
}

// checkModifiers refuses the modifiers and attributes that make no sense on a declaration.
func (c *checker) checkModifiers(sym *symbol) {
	if sym.syntax == nil || sym.kind == symVar && sym.holder != nil {
		return // it shares its syntax with its type
	}
	on, what := siteOf(sym)
	c.checkHead(sym.syntax.Head(), sym.attrs, on, what)
	if problem := modifierProblem(sym); problem != "" && c.dialect().strictDeclarations {
		c.errorf(sym.pos(), "%s", problem)
	}
	if d, ok := sym.syntax.(*syntax.EnumDecl); ok && d.Class && sym.attrs.Has(typed.AttrUnscopedEnum) {
		attr := sym.attrs.Find(typed.AttrUnscopedEnum)
		c.errorf(attr.Pos(), "an enum class is scoped, so it cannot be [UnscopedEnum]")
	}
	c.checkExposure(sym)
}

// modifierProblem explains a modifier that suits its kind of declaration, but not this one.
func modifierProblem(sym *symbol) string {
	isSetByHost := sym.attrs.Has(typed.AttrSpecialization) || sym.attrs.Has(typed.AttrPushConstant)
	isInType := sym.parent() != nil && sym.parent().kind != symExtension
	switch parent := sym.parent(); {
	case sym.name == constructorName && sym.has(syntax.Static):
		return "a constructor cannot be static"
	case sym.has(syntax.Private) && (parent == nil || parent.kind == symInterface):
		return "only a member of a struct or an extension can be private"
	case sym.has(syntax.Override) && (parent == nil || parent.kind == symInterface):
		return "only a member of a struct or an extension can override"
	case sym.has(syntax.GroupShared) && parent != nil && !sym.has(syntax.Static):
		return "a groupshared member must be static"
	case sym.kind == symVar && isSpecializationConstant(sym.head) && sym.attrs.Has(typed.AttrPushConstant):
		return "a variable cannot be both a specialization constant and a push constant"
	case sym.kind == symVar && sym.has(syntax.Static) && isSetByHost:
		return "the host sets a specialization or push constant, so it cannot be static"
	case sym.attrs.Has(typed.AttrMutating) && sym.kind == symFunc && isStatic(sym):
		return "a function without this cannot be [mutating]"
	case sym.attrs.Has(typed.AttrUsage) && len(sym.own()) > 0:
		return "a generic struct cannot be an attribute"
	case sym.has(syntax.Public) && isInType && visibilityOf(parent) < public:
		return displayName(sym) + " cannot be public, since " + parent.name + " is not"
	}
	return ""
}

// checkExposure makes sure that whoever can see a declaration can see the types in it.
func (c *checker) checkExposure(sym *symbol) {
	parent := sym.parent()
	inExtension := parent != nil && parent.kind == symExtension
	if !c.dialect().visibility || sym.scope.isLocal() || inExtension {
		return // a member of an extension is no more visible than the type that it extends
	}
	own := visibilityOf(sym)
	if !sym.has(syntax.Public) {
		own = min(own, internal) // a legacy file exports all, but promises nothing
	}
	for ; parent != nil; parent = parent.parent() {
		own = min(own, visibilityOf(parent))
	}
	for _, t := range c.typesInDeclaration(sym) {
		t.Mentions(func(part *Type) bool {
			isDeclared := part.Kind == typed.Struct || part.Kind == typed.Enum || part.Kind == typed.Interface
			hidden := isDeclared && visibilityOf(declOf(part)) < own
			if hidden {
				c.errorf(sym.pos(), "%s is %s, but its declaration uses %s, which is %s",
					displayName(sym), own, part, visibilityOf(declOf(part)))
			}
			return hidden
		})

	}
}

func (c *checker) typesInDeclaration(sym *symbol) (types []*Type) {
	switch sym.kind {
	case symVar:
		types = append(types, c.varOf(sym).Type)
	case symAlias:
		if sym.has(syntax.Public) {
			types = append(types, unqualified(c.aliased(sym)))
		}
	case symFunc, symProperty:
		f := c.signatureOf(sym)
		types = append(types, f.Result)
		for _, p := range f.Params {
			types = append(types, p.Type)
		}
	}
	return types
}
