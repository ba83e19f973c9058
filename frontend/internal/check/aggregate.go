package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// An aggregate is what a struct, enum, interface, associated type or extension has beyond a symbol.
type aggregate struct {
	decl      typed.TypeDecl
	decls     []syntax.Decl
	baseExprs []syntax.Expr

	inner   *scope    // or nil until asked for
	members []*symbol // in order

	basesState progress
	base       *Type   // the struct that it inherits from, or the integer under an enum
	interfaces []*Type // as written

	storageState progress
	storage      []*typed.Var // its fields, in terms of its own generic parameters
	fields       []*symbol    // that the source declares

	memberwise      *symbol // the synthesized constructor, if there is one
	memberwiseState progress
	class           *typeClass
	held            *symbol // of an interface: see heldBy
}

// A structTable remembers what has been worked out about each struct, with its generic arguments.
type structTable struct {
	fields  map[*Type][]*typed.Var
	finite  map[*Type]progress   // finished for a struct that does not hold itself
	sizes   map[*Type]structSize // of those structs
	cStyles map[*Type]reason     // see notCStyle
	// hasUnions is set once a union has been declared. Most programs need not look for one.
	hasUnions bool
}

func newStructTable() structTable {
	return structTable{
		fields:  map[*Type][]*typed.Var{},
		finite:  map[*Type]progress{},
		sizes:   map[*Type]structSize{},
		cStyles: map[*Type]reason{},
	}
}

func newAggregate(sym *symbol, head typed.DeclHead, decls []syntax.Decl, bases []syntax.Expr) {
	a := &aggregate{decls: decls, baseExprs: bases}
	a.decl = typed.TypeDecl{DeclHead: head, Inherited: len(sym.scope.identity())}
	sym.aggregate, sym.head = a, &a.decl.DeclHead
	if builtin := sym.attrs.Find(typed.AttrBuiltin); builtin != nil {
		a.decl.Builtin = typed.BuiltinNamed(builtin.Text())
	}
}

// inner returns the scope of the members of sym, which it declares the first time.
func (c *checker) inner(sym *symbol) *scope {
	a := sym.aggregate
	if a.inner != nil {
		return a.inner
	}
	outer := sym.header
	if sym.kind == symInterface {
		outer = c.declareThis(sym)
	}
	a.inner = outer.child(sym)
	a.inner.members, a.inner.names = true, &table{}
	c.recordDeclScope(TypeScope, sym.syntax, a.inner)
	for _, d := range a.decls {
		c.declare(d, a.inner)
	}
	return a.inner
}

// selfOf returns the type of this in the body of a type or extension.
func (c *checker) selfOf(s *scope) *Type {
	if s.self == nil {
		return c.selfType(s.owner)
	}
	return s.self
}

// selfType returns the type of this in the members of sym.
func (c *checker) selfType(sym *symbol) *Type {
	switch {
	case sym.kind == symInterface:
		return last(c.inner(sym).identity())
	case sym.kind == symExtension:
		return c.extended(sym)
	case sym.typ == nil:
		sym.typ = c.declaredType(sym, sym.header.identity())
	}
	return sym.typ
}

func last[T any](list []T) T { return list[len(list)-1] }

// declaredType returns the type that sym declares, with all its generic arguments.
func (c *checker) declaredType(sym *symbol, args []*Type) *Type {
	switch sym.kind {
	case symAlias:
		return c.subst(unqualified(c.aliased(sym)), args)
	case symAssoc:
		if !sym.inInterface() {
			return c.Invalid // validation says that it cannot be there
		}
		return c.associated(sym, slices.Clone(args))
	case symParam:
		return sym.typ
	case symInterface:
		return c.Intern(typed.Interface, &sym.aggregate.decl, 0, args...)
	case symEnum:
		t := c.Intern(typed.Enum, &sym.aggregate.decl, 0, args...)
		if t.Scalar == ir.NoScalar && t != c.Invalid {
			t.Scalar = ir.I32
			if base := c.baseOf(t); base != nil && base.Kind == typed.Scalar {
				t.Scalar = base.Scalar
			}
		}
		return t
	}
	return c.Intern(typed.Struct, &sym.aggregate.decl, 0, args...)
}

// declaredAsWritten is declaredType, with the modifiers that an alias gives.
func (c *checker) declaredAsWritten(sym *symbol, args []*Type) *Type {
	if sym.kind == symAlias {
		return c.applyWritten(c.aliased(sym), substitution{args: args})
	}
	return c.declaredType(sym, args)
}

// aliased returns the type that an alias names, as it is written.
func (c *checker) aliased(sym *symbol) *Type {
	switch sym.state {
	case started:
		return c.failType(sym.pos(), "%s is defined in terms of itself", sym.name)
	case pending:
		sym.state = started
		saved := c.enter(sym.header)
		if d, ok := sym.syntax.(*syntax.AliasDecl); ok {
			sym.typ = c.modifiedType(d.Type, d.Mods)
			c.noteTypeAttributes(sym)
		} else {
			sym.typ = c.typeExpr(sym.syntax.(*syntax.AggregateDecl).Target)
		}
		c.leave(saved)
		sym.state = finished
	}
	return sym.typ
}

// definitionOf returns the symbol that holds the members of t, and the arguments for its parameters.
// The symbol is nil if t is not declared, or is a template with unknown arguments.
func (c *checker) definitionOf(t *Type) (*symbol, []*Type) {
	if t.Kind != typed.Struct && t.Kind != typed.Enum && t.Kind != typed.Interface {
		return nil, nil
	}
	sym := declOf(t)
	switch {
	case !sym.template:
		return sym, t.Args
	case t.Generic:
		return nil, nil
	}
	return c.structInstance(sym, t), nil
}

// resolveBases sorts what follows the colon of a declaration into a base and interfaces.
func (c *checker) resolveBases(sym *symbol) *aggregate {
	a := sym.aggregate
	if a.basesState != pending {
		return a
	}
	a.basesState = started
	defer c.leave(c.enter(sym.header))
	if sym.kind == symInterface && len(a.baseExprs) > 0 {
		c.scope = c.inner(sym).parent // where This has a meaning
	}
	for _, e := range a.baseExprs {
		switch t := c.boundExpr(e); {
		case t == c.Invalid:
		case t.Kind == typed.All:
			a.interfaces = append(a.interfaces, t.Args...)
		case c.inheritsFrom(t, sym):
			c.errorf(e.Pos(), "%s cannot inherit from itself, or from more than %d others", sym.name, maxStructDepth)
		case t.Kind == typed.Interface && isSealedAgainst(declOf(t), sym):
			c.errorf(e.Pos(), "%s is [sealed], so only its own module can conform to it", t)
		case t.Kind == typed.Interface:
			a.interfaces = append(a.interfaces, t)
		case c.isLegalBase(sym, t, e):
			a.base = t
		}
	}
	a.basesState = finished
	return a
}

// isSealedAgainst reports whether an interface is [sealed], and of another module than sym.
func isSealedAgainst(iface, sym *symbol) bool {
	return iface.attrs.Has(typed.AttrSealed) && iface.scope.file != sym.scope.file
}

// inheritsFrom reports whether making t a base of sym would close a cycle, or make too long a chain.
func (c *checker) inheritsFrom(t *Type, sym *symbol) bool {
	for ancestors, i := []*Type{t}, 0; i < len(ancestors); i++ {
		other, _ := c.definitionOf(ancestors[i])
		if other == nil || other.kind != sym.kind || !c.descend(sym.pos()) {
			continue
		}
		// A declaration whose bases are still being resolved has led here.
		a := c.resolveBases(other)
		c.ascend()
		if other == sym || i > maxStructDepth {
			return true
		}
		if a.base != nil {
			ancestors = append(ancestors, a.base)
		}
		for _, iface := range a.interfaces {
			if !slices.Contains(ancestors, iface) {
				ancestors = append(ancestors, iface)
			}
		}
	}
	return false
}

func (c *checker) isLegalBase(sym *symbol, t *Type, e syntax.Expr) bool {
	a, problem := sym.aggregate, ""
	canUnderlieEnum := t.Kind == typed.Scalar && (t.Scalar.IsInteger() || t == c.Bool)
	switch {
	case sym.kind == symEnum && len(a.interfaces) > 0:
		problem = "an enum names its integer type ahead of its interfaces"
	case sym.kind == symEnum && a.base == nil && canUnderlieEnum:
	case sym.kind == symEnum && t.IsAbstract():
		c.unsupported(e.Pos(), "an enum that is based on a generic type")
		return false

	case sym.kind == symEnum:
		problem = "an enum is based on one integer type"
	case sym.kind != symStruct:
		problem = "an " + kindWord(sym) + " can name only interfaces after its colon"
	case a.decl.Union:
		problem = "a union cannot have a base"
	case t.IsUnion():
		problem = "a union cannot be a base"
	case t.Kind != typed.Struct:
		problem = "a struct inherits only from a struct or from interfaces"
	case c.dialect().visibility && declOf(t).scope.file != sym.scope.file && !declOf(t).attrs.Has(typed.AttrOpen):
		problem = "a struct of another module must be marked [open]"
	case a.base != nil && c.dialect().flattens:
		c.unsupported(e.Pos(), "inheriting from more than one struct")
		return false
	case a.base != nil || len(a.interfaces) > 0 && !c.dialect().flattens:
		problem = "a struct has one base struct at most, and it comes first"
	}
	if problem != "" {
		c.errorf(e.Pos(), "%s cannot be a base here: %s", t, problem)
	}
	return problem == ""
}

// baseOf returns the struct that t inherits from, or the integer that an enum names, or nil.
func (c *checker) baseOf(t *Type) *Type {
	sym, args := c.definitionOf(t)
	if sym == nil || c.resolveBases(sym).base == nil {
		return nil
	}
	return c.subst(sym.aggregate.base, args)
}

// Fields implements typed.Checker.
func (c *checker) Fields(t *Type) []*typed.Var {
	if fields, ok := c.structs.fields[t]; ok {
		return fields
	}
	var fields []*typed.Var
	if sym, args := c.definitionOf(t); sym != nil {
		fields = c.resolveStorage(sym).storage
		if sym.aggregate.storageState != finished || len(args) == 0 {
			return fields
		}
		fields = slices.Clone(fields)
		for i, f := range fields {
			fields[i] = c.substVar(f, substitution{args: args})
		}
	} else if t.Kind == typed.Pack {
		for i, elem := range t.Args {
			head := typed.DeclHead{Name: packFieldName(i)}
			fields = append(fields, &typed.Var{DeclHead: head, Type: elem, Storage: typed.Member})
		}
	}
	c.structs.fields[t] = fields
	return fields
}

func (c *checker) substVar(v *typed.Var, s substitution) *typed.Var {
	if v == nil {
		return nil
	}
	clone := *v
	t, mods := split(c.applyWritten(v.Type, s))
	clone.Type, clone.Attrs = t, c.substAttributes(v, s)
	if !v.Mods.Has(orderMods) {
		clone.Mods |= mods & orderMods
	}
	return &clone
}

// resolveStorage gives each field of a struct its place.
func (c *checker) resolveStorage(sym *symbol) *aggregate {
	a := sym.aggregate
	if a.storageState != pending {
		return a
	}
	a.storageState = started
	defer c.leave(c.enter(c.inner(sym)))
	if base := c.resolveBases(sym).base; base != nil && sym.kind == symStruct {
		head := typed.DeclHead{Name: "base", Pos: sym.pos(), Lang: sym.head.Lang, Outer: sym.head}
		a.storage = append(a.storage, &typed.Var{DeclHead: head, Type: base, Storage: typed.Member})
	}
	var bits bitPacker
	for _, m := range a.members {
		if m.kind != symVar || c.varOf(m).Storage != typed.Member {
			continue
		}
		a.fields = append(a.fields, m)
		c.prog.HasPreciseFields = c.prog.HasPreciseFields || m.has(syntax.Precise)
		if isBitField(m) {
			c.packBits(a, &bits, m, m.syntax.(*syntax.VarDecl))
			continue
		}
		bits.close(c)
		m.variable.index = len(a.storage)
		a.storage = append(a.storage, &m.variable.Var)
	}
	bits.close(c)
	a.storageState = finished
	// A field's attributes bear on its layout, so they cannot wait for a validation that an instance lacks.
	for _, field := range a.fields {
		c.checkAttributes(field.attrs, onField, "a field")
	}
	if sym.typ != nil && declOf(sym.typ).template {
		c.validateInstance(sym)
	}
	return a
}

// holds reports whether t, or a type that its storage is made of, satisfies is.
func (c *checker) holds(t *Type, is func(*Type) bool) bool {
	seen := map[*Type]bool{}
	var walk func(t *Type, depth int) bool
	walk = func(t *Type, depth int) bool {
		if is(t) {
			return true
		}
		if t.Kind == typed.Array {
			return walk(t.Elem(), depth)
		}
		hasFields := t.Kind == typed.Struct || t.Kind == typed.Pack
		if !hasFields || seen[t] || depth > maxInstanceDepth {
			return false
		}
		seen[t] = true
		return slices.ContainsFunc(c.Fields(t), func(f *typed.Var) bool { return walk(f.Type, depth+1) })
	}
	return walk(t, 0)
}

// isOpaque reports whether t is a resource, or another built-in type that has no bytes.
func (c *checker) isOpaque(t *Type) bool {
	return t.Kind == typed.Struct && t.IsBuiltin() && len(c.Fields(t)) == 0
}

func isClass(t *Type) bool {
	if t.Kind != typed.Struct {
		return false
	}
	d, ok := t.Decl.Syntax.(*syntax.AggregateDecl)
	return ok && d.Kind == syntax.Class
}
