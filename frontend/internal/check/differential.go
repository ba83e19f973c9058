package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A type carries a derivative if it conforms to IDifferentiable, or to IDifferentiablePtrType. Its
// Differential is the type of that. A struct that declares none gets one:
//
//	struct Ray : IDifferentiable { float3 from, to; }  // its own Differential
//	struct Hit : IDifferentiable { float t; int id; }  // struct Differential { float t; }

const differentialName = "Differential"

var roleInterfaces = [...]string{typed.Paired: "IDifferentiable", typed.Located: "IDifferentiablePtrType"}

// A knownType is the syntax for a type in a declaration that the checker makes up.
type knownType struct {
	syntax.ExprAt
	t *Type
}

func (c *checker) roleInterface(role typed.Role) *Type {
	return c.declaredType(c.builtin(roleInterfaces[role]), nil)
}

// roleOf returns the role of the values of t, given the constraints in scope.
func (c *checker) roleOf(t *Type) typed.Role {
	switch {
	case t == c.Void || t == c.Invalid:
	case c.conforms(t, c.roleInterface(typed.Paired)):
		return typed.Paired
	case c.conforms(t, c.roleInterface(typed.Located)):
		return typed.Located
	}
	return typed.Inert
}

// differentialOf returns t.Differential, for a type with this role.
func (c *checker) differentialOf(t *Type, role typed.Role) *Type {
	requirement := c.inner(c.builtin(roleInterfaces[role])).find(differentialName)
	return c.mapPack(t, func(t *Type) *Type { return c.associated(requirement, []*Type{t}) })
}

// mapPack applies f to a type, or to each element of a pack.
func (c *checker) mapPack(t *Type, f func(*Type) *Type) *Type {
	switch {
	case t.Kind == typed.Pack:
		elems := make([]*Type, len(t.Args))
		for i, elem := range t.Args {
			elems[i] = c.mapPack(elem, f)
		}
		return c.Pack(elems...)
	case t.IsPack():
		return c.Expansion(f(c.Each(t)))
	}
	return f(t)
}

// isOwnDifferential reports whether sym is the requirement Differential, and self is known to meet it itself.
func (c *checker) isOwnDifferential(sym *symbol, self *Type) bool {
	if sym.name != differentialName || !sym.isBuiltin() {
		return false
	}
	return self.IsDifferential() || self.IsAbstract() && c.isScalar(self) && c.elementsOf(self) == floats
}

// conformance returns the struct or extension that gives the struct t a role, with its generic
// arguments. It returns nil if there is none.
func (c *checker) conformance(t *Type, role typed.Role) (*symbol, []*Type) {
	iface := c.roleInterface(role)
	if sym, args := c.definitionOf(t); sym != nil && slices.Contains(c.declaredFacets(t), iface) {
		return sym, args
	}
	for _, ext := range slices.Concat(c.extensions.conforming, c.extensionsNamed(roleInterfaces[role])) {
		if slices.Contains(c.withInherited(nil, c.resolveBases(ext).interfaces, c.extended(ext)), iface) {
			if args, ok := c.matchExtension(ext, t); ok {
				return ext, args
			}
		}
	}
	return nil, nil
}

// impliedDifferential returns the member that stands for the Differential of t, unless t declares one or has none.
func (c *checker) impliedDifferential(t *Type) []member {
	if t.IsAbstract() {
		// While its constraints are being resolved, t would seem to fit the prelude's extension of floats.
		return c.appendRequired(nil, t, differentialName)
	}
	def, _ := c.definitionOf(t)
	if def == nil || def.kind != symStruct || def.isBuiltin() {
		return nil
	}
	if c.inner(def).find(differentialName) != nil || len(c.appendExtended(nil, t, differentialName, 0)) > 0 {
		return nil
	}
	owner, args := c.conformance(t, typed.Paired)
	if owner == nil {
		return nil
	}
	sym, known := c.derivatives.differentials[owner]
	if !known {
		put(&c.derivatives.differentials, owner, nil) // its fields cannot depend on it
		sym = c.synthesizeDifferential(owner)
		c.derivatives.differentials[owner] = sym
	}
	if sym == nil {
		return nil
	}
	return []member{{sym: sym, args: args, in: t}}
}

func (c *checker) synthesizeDifferential(owner *symbol) *symbol {
	defer c.leave(c.enter(c.inner(owner)))
	self, isOwn := c.selfType(owner), true
	head := syntax.DeclHead{At: owner.pos(), Name: differentialName, Mods: syntax.Public}
	known := func(t *Type) syntax.Expr { return &knownType{syntax.ExprAt{At: head.At}, t} }

	d := &syntax.AggregateDecl{DeclHead: head, Bases: []syntax.Expr{known(c.roleInterface(typed.Paired))}}
	for _, field := range c.Fields(self) {
		if c.fieldRole(field) != typed.Paired {
			isOwn = false
			continue
		}
		t := c.differentialOf(field.Type, typed.Paired)
		isOwn = isOwn && c.equal(t, field.Type)
		head := syntax.DeclHead{At: field.Pos, Name: field.Name, Mods: syntax.Public | field.Mods&orderMods}
		d.Members = append(d.Members, &syntax.VarDecl{DeclHead: head, Type: known(t)})
	}
	if isOwn {
		return c.plainSymbol(&syntax.AliasDecl{DeclHead: head, Type: known(self)}, c.scope)
	}
	return c.plainSymbol(d, c.scope)
}

func (c *checker) fieldRole(field *typed.Var) typed.Role {
	if isNoDiff(field) {
		return typed.Inert
	}
	return c.roleOf(field.Type)
}

// isNoDiff reports whether a variable, or the type that it is declared with, is marked no_diff.
func isNoDiff(v *typed.Var) bool {
	d, ok := v.Syntax.(*syntax.VarDecl)
	return v.Mods.Has(syntax.NoDiff) || ok && isNoDiffType(d.Type)
}

func isNoDiffType(e syntax.Expr) bool {
	modified, ok := e.(*syntax.ModifiedType)
	return ok && modified.Mods.Has(syntax.NoDiff)
}

// memberAttribute returns the [DerivativeMember] of a field, or nil. An extension gives one by declaring
// the field again, as extern.
func (c *checker) memberAttribute(owner *symbol, field *typed.Var) *typed.Attr {
	if again := c.inner(owner).find(field.Name); again != nil && owner.kind == symExtension {
		return again.attrs.Find(typed.AttrDerivativeMember)
	}
	return field.Attrs.Find(typed.AttrDerivativeMember)
}

// derivativeMember returns the index in the Differential d of the derivative of a field, or -1, and its name.
func (c *checker) derivativeMember(owner *symbol, field *typed.Var, d *Type) (int, string) {
	name := field.Name
	if a := c.memberAttribute(owner, field); a != nil && len(a.Syntax.Args) == 1 {
		switch arg := a.Syntax.Args[0].(type) {
		case *syntax.Member:
			name = arg.Name
		case *syntax.Ident:
			name = arg.Name
		}
	}
	return slices.IndexFunc(c.Fields(d), func(f *typed.Var) bool { return f.Name == name }), name
}

// Tangent implements typed.Differentiation.
func (c *checker) Tangent(t *Type) typed.Tangent {
	defer c.leave(c.enter(c.decls.prelude.scope))
	c.fn = &function{witness: true}
	role := c.roleOf(t)
	if role == typed.Inert {
		return typed.Tangent{}
	}
	tangent := typed.Tangent{Role: role, Type: c.differentialOf(t, role)}
	if t.Kind == typed.Pack {
		for i := range t.Args {
			tangent.Fields = append(tangent.Fields, i)
		}
	} else if owner, _ := c.conformance(t, role); owner != nil && t.Kind == typed.Struct {
		tangent.Fields = c.tangentFields(owner, t, tangent)
	}
	return tangent
}

// tangentFields goes by what the declaration knows: a field of a type U carries no derivative, whatever U is.
func (c *checker) tangentFields(owner *symbol, t *Type, tangent typed.Tangent) []int {
	defer c.leave(c.enter(c.inner(owner)))
	declared := c.Fields(t)
	if self := c.selfType(owner); self.Decl == t.Decl {
		declared = c.Fields(self)
	}
	indices := make([]int, len(declared))
	for i, field := range declared {
		indices[i] = -1
		if c.fieldRole(field) == tangent.Role {
			indices[i], _ = c.derivativeMember(owner, field, tangent.Type)
		}
	}
	return indices
}

// hasBothRoles reports a struct that says that it is an IDifferentiable, and an IDifferentiablePtrType too.
func (c *checker) hasBothRoles(sym *symbol) bool {
	isNamed := func(role typed.Role) bool {
		return slices.ContainsFunc(c.declaredFacets(c.selfType(sym)), func(iface *Type) bool {
			return iface.Decl.Prelude && iface.Decl.Name == roleInterfaces[role]
		})
	}
	if sym.kind != symStruct || !isNamed(typed.Paired) || !isNamed(typed.Located) {
		return false
	}
	c.errorf(sym.pos(), "%s cannot be both an IDifferentiable and an IDifferentiablePtrType", sym.name)
	return true
}

// checkDifferential checks a struct or an extension that makes a type differentiable.
func (c *checker) checkDifferential(owner *symbol) {
	self := c.selfType(owner)
	if len(owner.aggregate.interfaces) == 0 || self.Kind != typed.Struct || !c.dialect().constructors {
		return
	}
	if found, _ := c.conformance(self, typed.Paired); found != owner {
		return
	}
	d := c.differentialOf(self, typed.Paired)
	if c.roleOf(d) != typed.Paired {
		return // the check of the conformance says so
	}
	if again := c.differentialOf(d, typed.Paired); again != c.Invalid && !c.equal(again, d) {
		c.errorf(owner.pos(), "%s is the Differential of %s, so it must be its own too, and not %s", d, self, again)
		return
	}
	for _, field := range c.Fields(self) {
		c.checkDerivativeMember(owner, field, d)
	}
}

func (c *checker) checkDerivativeMember(owner *symbol, field *typed.Var, d *Type) {
	pos, a := field.Pos, c.memberAttribute(owner, field)
	if a != nil {
		pos = a.Pos()
	}
	if c.fieldRole(field) != typed.Paired {
		if a != nil && field.Type != c.Invalid {
			c.errorf(pos, "%s carries no derivative, so it cannot have a [DerivativeMember]", field.Name)
		}
		return
	}
	i, name := c.derivativeMember(owner, field, d)
	want := c.differentialOf(field.Type, typed.Paired)
	switch {
	case i < 0:
		c.errorf(pos,
			"%s has no field %s for the derivative of %s; name one with [DerivativeMember], or mark it no_diff",
			d, name, field.Name)
	case want != c.Invalid && !c.equal(c.Fields(d)[i].Type, want):
		c.errorf(pos, "the derivative of %s is %s, but %s.%s is %s", field.Name, want, d, name, c.Fields(d)[i].Type)
	}
}

// put sets an entry of a map that is made on first use, since most programs need none.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
