package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
)

// fromList gives an initializer list its type. HLSL ignores the inner braces, and needs a value for
// every scalar. Slang calls a constructor, or else fills the members in order and defaults the rest.
//
//	Light l = { 0, 1, 0, 2 };       // HLSL: a float3 and a float
//	Light l = { float3(0, 1, 0) };  // Slang: the float is 0
func (c *checker) fromList(l *initList, t *Type) Expr {
	if t == c.Invalid || c.isEndless(t) || !c.descend(l.At) {
		return c.bad(l.At)
	}
	defer c.ascend()
	var spread sharer
	if elems := c.spreadPacks(&spread, l.elems); !slices.Equal(elems, l.elems) {
		return spread.around(c.fromList(&initList{l.Node, elems}, t))
	}
	isOpen := !t.HasFixedShape() || t.IsAbstract() && len(l.elems) == 0
	switch {
	case t.Is(typed.Optional) && len(l.elems) == 0:
		return &typed.Zero{Node: node(l.At, t)}
	case t.Is(typed.Optional) && len(l.elems) == 1:
		return c.convert(l.elems[0], t)
	case t.Is(typed.Optional):
		return c.convert(c.fromList(l, t.Args[0]), t)
	case t.IsResource() && len(l.elems) == 0 && c.isStrictSource():
		return c.fail(l.At, "a resource has no default, so {} cannot make a %s", t)
	case t.HasShape() && !t.HasFixedShape() && len(l.elems) > 1 && c.isStrictSource() && !hasPack(l.elems):
		return c.fail(l.At, "the size of %s is not known here, so a list cannot fill it", t)
	case t.Generic && isOpen,
		t.Kind != typed.Struct && hasPack(l.elems):
		return c.deferToInstance(l.At, t, []Expr{l}, []*Type{t}, func(operands []Expr, types []*Type) Expr {
			if len(l.elems) == 0 {
				return c.defaultValue(l.At, types[0])
			}
			return c.convert(operands[0], types[0])
		})
	case t.IsDynamic() && len(l.elems) == 1:
		return c.convert(l.elems[0], t)
	case t.IsDynamic() && t.Kind == typed.Assoc:
		return c.fail(l.At, "nothing here tells which type %s is, so an initializer list cannot make one", t)
	case t.IsDynamic() && (len(l.elems) > 0 || c.version() >= tupleSyntaxSince):
		return c.fail(l.At, "%s is an interface, so an initializer list cannot make one", t)
	case t.IsDynamic():
		return &typed.Zero{Node: node(l.At, t)}
	case c.dialect().flattens:
	case t.Kind == typed.Struct && !t.IsUnion(), t.IsAbstract(), t.IsUnion() && c.declaresConstructor(declOf(t)):
		return c.structFromList(l, t)
	case c.doublesScalar(t, l.elems):
		return c.fromComponents(l.At, t, l.elems)
	case t.HasShape() && len(l.elems) == 1 && l.elems[0].Type().Kind == typed.Scalar:
		return c.convert(l.elems[0], t) // as the constructor of one argument does
	}
	return c.readList(l, t)
}

func hasPack(list []Expr) bool {
	return slices.ContainsFunc(list, func(x Expr) bool { return x.Type().IsPack() })
}

// structFromList calls a constructor or, failing that, fills a C-style struct in order.
func (c *checker) structFromList(l *initList, t *Type) Expr {
	k := &call{pos: l.At, name: t.String(), members: c.constructorsOf(t), args: l.elems}
	if c.hasMatch(k) {
		return c.call(k)
	}
	if field := c.unsetResource(t, len(l.elems)); field != nil && (len(l.elems) != 1 || l.elems[0].Type() != t) {
		return c.failUnsetResource(l.At, t, field)
	}
	why := c.notCStyle(t)
	if t.IsAbstract() {
		why = because("it is generic")
	}
	if why == nil || len(l.elems) == 1 && l.elems[0].Type() == t {
		return c.readList(l, t)
	}
	if c.pad(k, t) {
		return c.call(k)
	}
	d := c.errorf(l.At, "no constructor of %s takes %s, and the list cannot fill it member by member: %s",
		t, spellType(l), why())
	c.noteCandidates(d, k)
	return c.bad(l.At)
}

// notCStyle explains why a list cannot fill t member by member, or returns nil if it can.
func (c *checker) notCStyle(t *Type) reason {
	t = t.Innermost()
	sym, _ := c.definitionOf(t)
	isUsersStruct := sym != nil && sym.kind == symStruct && !sym.isBuiltin()
	switch {
	case t.IsDynamic():
		return because("%s is an interface", t)
	case !isUsersStruct || c.holdsItself(t):
		return nil
	case c.declaresConstructor(sym):
		return because("%s declares constructors", t)
	}
	for _, field := range c.resolveStorage(sym).fields {
		if isHidden(field) {
			return because("%s is less visible than %s", field.name, t)
		}
	}
	if why, known := c.structs.cStyles[t]; known {
		return why
	}
	var why reason
	for _, field := range c.Fields(t) {
		if why == nil {
			why = c.notCStyle(field.Type)
		}
	}
	c.structs.cStyles[t] = why
	return why
}

// readList fills t from the whole of a list.
func (c *checker) readList(l *initList, t *Type) Expr {
	flat := c.dialect().flattens
	r := c.newReader(l.At, l.elems, flat || t.HasShape())
	r.strict = flat && len(l.elems) > 0 && !c.holds(t, (*Type).IsUnion)
	if r.strict {
		r.items = withoutBraces(nil, r.items)
	}
	if t.IsUnion() && len(l.elems) > 1 && !isAnonymous(c.firstMember(t)) {
		return c.fail(l.elems[1].Pos(), "the initializer list of a union has one value, for its first member")
	}
	var x Expr
	if len(l.elems) == 1 && l.elems[0].Type() == t || !c.hasParts(t) {
		x = r.read(t)
	} else {
		x = r.readParts(t)
	}
	r.skipEmpty()
	switch {
	case c.isBad(x):
		return x
	case len(r.items) > 0:
		return c.fail(r.items[0].Pos(), "too many values in the initializer list: %s is full before this one", t)
	case r.missing && r.strict:
		return c.fail(l.At, "too few values in the initializer list: HLSL needs one for every scalar of %s", t)
	}
	return r.around(x)
}

func withoutBraces(flat, items []Expr) []Expr {
	for _, x := range items {
		if l, ok := x.(*initList); ok {
			flat = withoutBraces(flat, l.elems)
		} else {
			flat = append(flat, x)
		}
	}
	return flat
}

func (c *checker) firstMember(union *Type) *typed.Var {
	if fields := c.Fields(union); len(fields) > 0 {
		return fields[0]
	}
	return &typed.Var{DeclHead: typed.DeclHead{Name: "none"}, Type: c.Invalid}
}

func isAnonymous(field *typed.Var) bool { return field.Name == "" }

// hasParts reports whether an initializer can fill t piece by piece.
func (c *checker) hasParts(t *Type) bool {
	if t.HasShape() || t.Kind == typed.Array {
		return t.HasFixedShape()
	}
	return t.Kind == typed.Struct && !t.IsBuiltin()
}
