package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// fromList gives an initializer list its type.
func (c *checker) fromList(l *initList, t *Type) Expr {
	if t == c.Invalid || t.Kind == typed.Struct && c.holdsItself(t) || !c.descend(l.At) {
		return c.bad(l.At)
	}
	defer c.ascend()
	var spread sharer
	if elems := c.spreadPacks(&spread, l.elems); !slices.Equal(elems, l.elems) {
		return spread.around(c.fromList(&initList{l.Node, elems}, t))
	}
	switch {
	case t.Is(typed.Optional) && len(l.elems) == 0:
		return &typed.Zero{Node: node(l.At, t)}
	case t.Is(typed.Optional) && len(l.elems) == 1:
		return c.convert(l.elems[0], t)
	case t.Is(typed.Optional):
		return c.convert(c.fromList(l, t.Args[0]), t)
	case t.Generic && (!t.HasFixedShape() || t.IsAbstract() && len(l.elems) == 0),
		t.Kind != typed.Struct && slices.ContainsFunc(l.elems, func(x Expr) bool { return x.Type().IsPack() }):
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
	case t.Kind == typed.Struct && !t.IsUnion() || t.IsAbstract() || t.IsUnion() && c.declaresConstructor(declOf(t)):
		return c.structFromList(l, t)
	case c.doublesScalar(t, l.elems):
		return c.fromComponents(l.At, t, l.elems)
	case t.HasShape() && len(l.elems) == 1 && l.elems[0].Type().Kind == typed.Scalar:
		return c.convert(l.elems[0], t) // as the constructor of one argument does
	}
	return c.readList(l, t)
}

// structFromList calls a constructor or, failing that, fills a C-style struct in order.
func (c *checker) structFromList(l *initList, t *Type) Expr {
	k := &call{pos: l.At, name: t.String(), members: c.constructorsOf(t), args: l.elems}
	if c.hasMatch(k) {
		return c.call(k)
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
	d := c.errorf(l.At, "no constructor of %s takes %s, and the list cannot fill it member by member: %s", t, spellType(l), why())
	c.noteCandidates(d, k)
	return c.bad(l.At)
}

// notCStyle explains why a list cannot fill t member by member, or returns nil if it can.
func (c *checker) notCStyle(t *Type) reason {
	t = t.Innermost()
	sym, _ := c.open(t)
	switch {
	case t.IsDynamic():
		return because("%s is an interface", t)
	case sym == nil || sym.kind != symStruct || sym.scope.file.builtin || c.holdsItself(t):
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
	return (t.HasShape() || t.Kind == typed.Array) && t.HasFixedShape() || t.Kind == typed.Struct && !t.IsBuiltin()
}

// A reader hands out the items of an initializer list, or the operand of a flattening cast.
type reader struct {
	sharer
	c     *checker
	pos   diag.Pos
	items []Expr
	// splits lets an item be taken apart, to fill several smaller parts.
	splits bool
	// repeats makes the one item fill every scalar.
	repeats bool
	// strict is set if every part must get a value, and missing once one has not.
	strict, missing bool
	explicit        bool // items convert as in a cast
	given           bool // the list was not empty
	steps           int
}

func (c *checker) newReader(pos diag.Pos, items []Expr, splits bool) *reader {
	return &reader{c: c, pos: pos, items: slices.Clone(items), splits: splits, given: len(items) > 0}
}

// read returns a value of type t, made from as many items as that takes.
func (r *reader) read(t *Type) Expr {
	c := r.c
	c.pollCancel()
	r.steps++
	if r.steps == maxElements {
		return c.unsupported(r.pos, "an initializer of more than %d parts", maxElements)
	} else if r.steps > maxElements || t == c.Invalid {
		r.items = nil
		return c.bad(r.pos)
	}
	if len(r.items) == 0 {
		r.missing = r.missing || !r.isEmpty(t)
		return c.defaultValue(r.pos, t)
	}
	x := r.items[0]
	_, isList := x.(*initList)
	switch {
	case isList, x.Type() == t, !r.splits && r.takesWhole(x, t):
		return c.convert(r.take(), t)
	case r.repeats && (t.HasShape() || !c.hasParts(t)):
		return c.cast(r.pos, x, t)
	case c.hasParts(t):
		if r.splits && t.HasShape() && x.Type().Kind == t.Kind && c.Shaped(x.Type(), t.Elem()) == t {
			return c.recast(c.value(r.take()), t)
		}
		return r.readParts(t)
	case r.splits && c.hasParts(x.Type()):
		r.split()
		return r.read(t)
	case r.explicit || r.splits && c.isOperand(t) && c.isOperand(x.Type()) && (t.Kind != typed.Enum || r.strict):
		return c.cast(x.Pos(), r.take(), t)
	}
	return c.convert(r.take(), t)
}

// takesWhole reports whether one item of a Slang list gives a whole part.
func (r *reader) takesWhole(x Expr, t *Type) bool {
	if t.HasShape() && !x.Type().HasShape() {
		return false // a scalar is the first component, and does not spread
	}
	return r.c.cost(x, t) != impossible
}

func (r *reader) isEmpty(t *Type) bool {
	return !r.c.holds(t, func(part *Type) bool {
		return part.Kind != typed.Array && (part.Kind != typed.Struct || r.c.isOpaque(part))
	}) ||
		t.Kind == typed.Array && t.Len() == 0
}

func (r *reader) skipEmpty() {
	for r.splits && len(r.items) > 0 && !isName(r.items[0]) && r.isEmpty(r.items[0].Type()) {
		r.items = r.items[1:]
	}
}

func (r *reader) take() Expr {
	x := r.items[0]
	if !r.repeats {
		r.items = r.items[1:]
	}
	return x
}

// split replaces the first item by its parts.
func (r *reader) split() {
	c := r.c
	x := r.share(c.value(r.take()))
	var parts []Expr
	switch t := x.Type(); {
	case t.IsUnion():
		parts = append(parts, c.fail(x.Pos(), "the union %s cannot be taken apart to fill something else", t))
	case t.Kind == typed.Struct:
		if c.parentOf(t) != nil {
			parts = append(parts, c.fieldAt(x.Pos(), x, 0))
		}
		sym, args := c.open(t)
		for _, field := range c.resolveStorage(sym).fields {
			if field.variable.index != noStorage && (field.name != "" || field.variable.bitWidth == 0) {
				parts = append(parts, c.field(x.Pos(), x, member{sym: field, args: args}))
			}
		}
	default:
		for i := range min(t.Len(), maxElements) {
			parts = append(parts, c.elementAt(x, i))
		}
	}
	r.items = append(parts, r.items...)
}

// readParts fills each part of an aggregate in turn.
func (r *reader) readParts(t *Type) Expr {
	c := r.c
	switch {
	case t.IsUnion():
		return r.readUnion(t)
	case t.Kind == typed.Struct:
		return r.readStruct(t)
	case t.Kind == typed.Array && r.repeats:
		return &typed.Splat{Node: node(r.pos, t), X: r.read(t.Elem())}
	case len(r.items) == 0 && !t.IsUnsized():
		return r.read(t)
	}
	var parts []Expr
	part := c.Indexed(t)
	for len(parts) < t.Len() && len(r.items) > 0 || t.IsUnsized() && len(r.items) > 0 && !r.isEmpty(part) {
		if parts = append(parts, r.read(part)); c.isBad(last(parts)) {
			return last(parts)
		}
	}
	if t.IsUnsized() {
		t = c.Array(part, len(parts))
	}
	if t.Len() > maxElements {
		return c.unsupported(r.pos, "an initializer of more than %d parts", maxElements)
	}
	if len(parts) < t.Len() {
		parts = append(parts, slices.Repeat([]Expr{r.read(part)}, t.Len()-len(parts))...)
	}
	return c.composite(r.pos, t, parts)
}

func (r *reader) readStruct(t *Type) Expr {
	c := r.c
	var base Expr
	if parent := c.parentOf(t); parent != nil {
		base = r.read(parent)
	}
	afterDefault := false
	return c.assemble(r.pos, t, base, func(field *typed.Var) Expr {
		sym := field.Symbol.(*symbol)
		afterDefault = afterDefault || hasInitializer(sym)
		switch {
		case sym.name == "" && sym.variable.bitWidth > 0:
			return c.constant(r.pos, field.Type, 0)
		case len(r.items) > 0 || r.strict:
			return r.read(field.Type)
		case r.given && afterDefault && !c.hasMemberDefault(field):
			c.warnf(r.pos, "partial-initializer", "the list leaves %s without a value, so it is zero", field.Name)
		}
		return c.memberDefault(r.pos, field, t)
	})
}

// readUnion fills the first member or, without items, the one that has a default.
func (r *reader) readUnion(t *Type) Expr {
	c := r.c
	sym, _ := c.open(t)
	fields := c.resolveStorage(sym).fields
	i := 0
	if len(r.items) == 0 {
		i = slices.IndexFunc(fields, hasInitializer)
	}
	if i < 0 || len(fields) == 0 {
		return &typed.Zero{Node: node(r.pos, t)}
	}
	v := fields[i].variable
	field := c.substVar(&v.Var, substitution{args: t.Args})
	var x Expr
	if len(r.items) == 0 {
		x = c.memberDefault(r.pos, field, t)
	} else {
		x = r.read(field.Type)
	}
	if v.bitWidth > 0 {
		x = c.withBits(c.constant(r.pos, c.Fields(t)[v.index].Type, 0), v, x)
	}
	if c.isBad(x) || v.index == noStorage {
		return c.bad(r.pos)
	}
	return &typed.MakeUnion{Node: node(r.pos, t), Index: v.index, X: x}
}

// flatCast converts between aggregates scalar by scalar, as HLSL does. The operand may have
// scalars to spare, and a lone scalar fills all.
func (c *checker) flatCast(pos diag.Pos, x Expr, to *Type) Expr {
	from := x.Type()
	if c.holds(to, (*Type).IsUnion) || c.holds(from, (*Type).IsUnion) || to.IsUnsized() || from.IsUnsized() ||
		!c.hasParts(to) && !c.isOperand(to) || !c.hasParts(from) && !c.isOperand(from) {
		return c.fail(pos, "cannot convert %s to %s", from, to)
	}
	if to.Kind == typed.Struct && c.holdsItself(to) || from.Kind == typed.Struct && c.holdsItself(from) {
		return c.bad(pos)
	}
	r := c.newReader(pos, []Expr{x}, true)
	r.strict, r.explicit = true, true
	if r.repeats = c.isOperand(from) && from.Components() == 1; r.repeats {
		r.items[0] = r.share(c.recast(x, from.Component()))
	}
	result := r.read(to)
	if r.missing {
		return c.fail(pos, "cannot convert %s to %s, which has more scalars", from, to)
	}
	return r.around(result)
}
