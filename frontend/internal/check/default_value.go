package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// hasInitializer reports whether a field, or a member of an anonymous one, is given a default.
func hasInitializer(field *symbol) bool { return declaresInit(field.syntax) }

func declaresInit(d syntax.Decl) bool {
	switch d := d.(type) {
	case *syntax.VarDecl:
		return d.Init != nil && !d.Mods.Has(syntax.Static)
	case *syntax.AggregateDecl:
		return d.Anonymous && slices.ContainsFunc(d.Members, declaresInit)
	}
	return false
}

func (c *checker) hasMemberDefault(field *typed.Var) bool {
	return hasInitializer(field.Symbol.(*symbol)) || c.isDefaultInitializable(field.Type)
}

// isDefaultInitializable reports whether t has a constructor that needs no arguments.
func (c *checker) isDefaultInitializable(t *Type) bool {
	if t.Kind == typed.Array {
		return c.isDefaultInitializable(t.Elem())
	}
	if t.Kind != typed.Struct && !t.IsAbstract() || c.isScalar(t) {
		return false
	}
	return c.hasMatch(&call{members: c.constructorsOf(t)}) || c.asksForDefaults(t)
}

// asksForDefaults reports whether a struct names IDefaultInitializable, which makes it start from
// its members' defaults and zeros even if it has no __init().
func (c *checker) asksForDefaults(t *Type) bool {
	return t.Kind == typed.Struct && slices.ContainsFunc(c.declaredFacets(t), func(iface *Type) bool {
		return iface.Decl.Prelude && iface.Decl.Name == "IDefaultInitializable"
	})
}

// memberDefault returns the value of a field that is given none. The field is one of owner or of a base.
func (c *checker) memberDefault(pos diag.Pos, field *typed.Var, owner *Type) Expr {
	sym := field.Symbol.(*symbol)
	if !hasInitializer(sym) {
		return c.defaultValue(pos, field.Type)
	}
	for declared, _ := c.definitionOf(owner); declared != sym.parent(); declared, _ = c.definitionOf(owner) {
		owner = c.parentOf(owner)
	}
	_, args := c.definitionOf(owner)
	return c.instantiate(c.initOf(sym), args, pos)
}

// anonymousDefault returns the initializer of an anonymous struct or union, or nil.
func (c *checker) anonymousDefault(holder *symbol) Expr {
	if !hasInitializer(holder) {
		return nil
	}
	defer c.leave(c.enter(holder.header))
	return c.defaultValue(holder.pos(), holder.variable.Type)
}

// defaultValue returns what a part that an initializer leaves out is set to: the result of a
// constructor without arguments, or else the defaults of its members, and zeros.
func (c *checker) defaultValue(pos diag.Pos, t *Type) Expr {
	if t == c.Invalid || !c.descend(pos) {
		return c.bad(pos)
	}
	defer c.ascend()
	switch {
	case t.Kind == typed.Scalar || t.Kind == typed.Enum:
		return c.constant(pos, t, 0)
	case t.IsAbstract() && !t.IsDynamic():
		return c.deferOnTypes(pos, t, []*Type{t}, func(types []*Type) Expr { return c.defaultValue(pos, types[0]) })
	case t.Kind == typed.Array:
		if elem := c.defaultValue(pos, t.Elem()); !isZero(elem) {
			return &typed.Splat{Node: node(pos, t), X: elem}
		}
	case t.Kind == typed.Struct && !c.isOpaque(t):
		k := &call{pos: pos, name: t.String(), members: c.membersOf(t, constructorName)}
		if best, _ := c.bestMatch(k); best != nil {
			return c.call(k)
		}
		if c.holdsItself(t) {
			return c.bad(pos)
		}
		return c.newReader(pos, nil, false).readParts(t)
	}
	return &typed.Zero{Node: node(pos, t)}
}

// implicitValue returns what a variable without an initializer starts as, or nil. Slang calls
// __init() in the traditional syntax outside modern modules.
func (c *checker) implicitValue(d *syntax.VarDecl, t *Type) Expr {
	switch {
	case !c.dialect().constructors && c.hasUnionDefault(t):
		return c.defaultValue(d.At, t)
	case c.dialect().constructors && !d.Modern && c.scope.file.syntax.Module == "":
		return c.implicitConstruction(d.At, t)
	}
	return nil
}

// legacyValue returns what slangc would start a variable of type t with, though the rules
// leave it uninitialized, or nil.
func (c *checker) legacyValue(pos diag.Pos, t *Type) Expr {
	hasDefaults := func(part *Type) bool {
		sym, _ := c.definitionOf(part)
		isStruct := part.Kind == typed.Struct && sym != nil
		return isStruct && slices.ContainsFunc(c.resolveStorage(sym).fields, hasInitializer)
	}
	if !c.dialect().constructors {
		return nil
	}
	if c.isDefaultInitializable(t) || !t.IsUnsized() && c.holds(t, hasDefaults) {
		return c.defaultValue(pos, t)
	}
	return nil
}

// implicitConstruction returns the call of the __init() that a type has or promises, or nil.
func (c *checker) implicitConstruction(pos diag.Pos, t *Type) Expr {
	isParameter := t.IsAbstract() && !t.IsDynamic()
	if c.asksForDefaults(t) || isParameter && c.isDefaultInitializable(t) {
		return c.defaultValue(pos, t)
	}
	if t.Kind != typed.Struct {
		return nil
	}
	k := &call{pos: pos, name: t.String(), members: c.membersOf(t, constructorName)}
	if best, _ := c.bestMatch(k); best == nil || !c.canUse(best.member) {
		return nil
	}
	return c.call(k)
}
