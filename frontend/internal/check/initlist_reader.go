package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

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
		isLikeItem := t.HasShape() && x.Type().Kind == t.Kind && c.Shaped(x.Type(), t.Elem()) == t
		if r.splits && isLikeItem {
			return c.recast(c.value(r.take()), t)
		}
		return r.readParts(t)
	case r.splits && c.hasParts(x.Type()):
		r.split()
		return r.read(t)
	case r.explicit || r.castsNumber(x.Type(), t):
		return c.cast(x.Pos(), r.take(), t)
	}
	return c.convert(r.take(), t)
}

// castsNumber reports whether a scalar of a flattened list becomes a part as if by a cast. Only in
// HLSL can that part be an enum.
func (r *reader) castsNumber(from, to *Type) bool {
	areNumbers := r.c.isOperand(to) && r.c.isOperand(from)
	return r.splits && areNumbers && (to.Kind != typed.Enum || r.strict)
}

// takesWhole reports whether one item of a Slang list gives a whole part.
func (r *reader) takesWhole(x Expr, t *Type) bool {
	if t.HasShape() && !x.Type().HasShape() {
		return false // a scalar is the first component, and does not spread
	}
	return r.c.cost(x, t) != impossible
}

func (r *reader) isEmpty(t *Type) bool {
	isData := func(part *Type) bool {
		return part.Kind != typed.Array && (part.Kind != typed.Struct || r.c.isOpaque(part))
	}
	return !r.c.holds(t, isData) || t.Kind == typed.Array && t.Len() == 0
}

func (r *reader) skipEmpty() {
	isEmptyValue := func(x Expr) bool { return !isName(x) && r.isEmpty(x.Type()) }
	for r.splits && len(r.items) > 0 && isEmptyValue(r.items[0]) {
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
		sym, args := c.definitionOf(t)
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
	hasRoom := func() bool { return len(parts) < t.Len() || t.IsUnsized() && !r.isEmpty(part) }
	for len(r.items) > 0 && hasRoom() {
		parts = append(parts, r.read(part))
		if c.isBad(last(parts)) {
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
	sym, _ := c.definitionOf(t)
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
	if !c.canFlatten(to) || !c.canFlatten(from) {
		return c.fail(pos, "cannot convert %s to %s", from, to)
	}
	if c.isEndless(to) || c.isEndless(from) {
		return c.bad(pos)
	}
	r := c.newReader(pos, []Expr{x}, true)
	r.strict, r.explicit = true, true
	r.repeats = c.isOperand(from) && from.Components() == 1
	if r.repeats {
		r.items[0] = r.share(c.recast(x, from.Component()))
	}
	result := r.read(to)
	if r.missing {
		return c.fail(pos, "cannot convert %s to %s, which has more scalars", from, to)
	}
	return r.around(result)
}

// canFlatten reports whether t is a known number of scalars in a known order.
func (c *checker) canFlatten(t *Type) bool {
	if c.holds(t, (*Type).IsUnion) || t.IsUnsized() {
		return false
	}
	return c.hasParts(t) || c.isOperand(t) || t.IsPointer()
}
