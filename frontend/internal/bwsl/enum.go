package bwsl

import (
	"maps"
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// tagField is the first field of the struct that a tagged enum becomes. The payloads follow,
// each in fields of its own.
const tagField = "tag'"

type enumMember struct {
	enum    *typ
	value   ir.Bits
	payload []typedField
	first   int // the index of the payload's first field
}

// tag returns the member as a switch's label.
func (m *enumMember) tag() constant {
	c := scalarConstant(m.enum.shape.scalar, m.value)
	if m.enum.kind == plainEnum {
		c.enum = m.enum
	}
	return c
}

func (ty *typ) hasMember(value ir.Bits) bool {
	for _, m := range ty.byName {
		if m.value == value {
			return true
		}
	}
	return false
}

// tagOf returns what tells the members of an enum apart in x.
func (ty *typ) tagOf(x syntax.Expr) syntax.Expr {
	if ty.kind == taggedEnum {
		return dot(x, tagField)
	}
	return x
}

func (e *env) declareEnum(en *enum) {
	ty := &typ{kind: plainEnum, name: e.qualified(en.name), shape: shape{ir.I32, 1}, byName: map[string]*enumMember{}}
	owner := &syntax.AggregateDecl{DeclHead: head(en.name)}
	if slices.ContainsFunc(en.members, func(m *member) bool { return len(m.payload) > 0 }) {
		ty.kind, ty.decl = taggedEnum, owner
	} else {
		ty.decl = &syntax.EnumDecl{DeclHead: head(en.name), Class: true}
		owner.Kind, owner.Name, owner.Target = syntax.Extension, "", ty.expr(en.name.Pos)
	}
	ty.resolve = func() { e.defineEnum(en, ty) }
	if !e.declareType(en.name, ty) {
		return
	}
	e.declareMethods(en.methods, ty, owner)
	if ty.kind == plainEnum && en.methods != nil {
		add(e.scope.namespace, owner)
	}
}

func (e *env) defineEnum(en *enum, ty *typ) {
	if en.base != nil {
		switch base := e.dataType(en.base); {
		case base.name == "int" || base.name == "uint":
			ty.shape = base.shape
		case base.kind != invalidType:
			e.errorf(en.base.Pos(), "an enum is based on int or uint, not %s", base.name)
		}
	}
	base := numeric(ty.shape)
	tagged, _ := ty.decl.(*syntax.AggregateDecl)
	plain, _ := ty.decl.(*syntax.EnumDecl)
	if tagged != nil {
		ty.addField(tagged, word(en.name.Pos, tagField), base)
	} else {
		plain.Bases = []syntax.Expr{base.expr(en.name.Pos)}
	}
	flags := en.base != nil && slices.ContainsFunc(en.members, func(m *member) bool { return m.value != nil })
	names := nameSet{}
	for position, m := range en.members {
		if !e.unique(names, "member", m.name) {
			continue
		}
		value := ty.shape.scalar.FromInt(e.memberValue(m, position, flags))
		member := &enumMember{enum: ty, value: value, first: len(ty.fields)}
		ty.byName[m.name.Text] = member
		for i, p := range m.payload {
			part := e.storedType(p.typ, "a payload")
			if part.kind == recordType {
				part = e.badType(p.typ.Pos(), "a payload is a built-in type or an enum, and %s is a struct", part.name)
			}
			ty.addField(tagged, word(p.name.Pos, m.name.Text+"_"+strconv.Itoa(i)+"'"), part)
		}
		member.payload = ty.fields[member.first:]
		if plain != nil {
			c := scalarConstant(ty.shape.scalar, value)
			plain.Cases = append(plain.Cases, &syntax.EnumCase{DeclHead: head(m.name), Value: c.expr(m.name.Pos)})
		}
	}
}

func (e *env) memberValue(m *member, position int, flags bool) int64 {
	switch {
	case m.value != nil:
		n, _ := e.integer(m.value, "the value of an enum's member")
		return int64(n)
	case !flags:
		return int64(position)
	case position >= 32:
		e.errorf(m.name.Pos, "a flag set has no bit left for %s", m.name)
	}
	return 1 << position
}

func (e *env) memberNamed(enum *typ, n name) *enumMember {
	m := enum.ready().byName[n.Text]
	if m == nil {
		e.errorf(n.Pos, "the enum %s has no member %s%s", enum.name, n, diag.Suggest(n.Text, maps.Keys(enum.byName)))
	}
	return m
}

// enumOf returns the enum that x picks a member from, as in Side::Left or Side.Left, or nil.
func (e *env) enumOf(x *syntax.Member) *typ {
	if id, ok := x.X.(*syntax.Ident); ok && x.Sep == syntax.Dot && e.scope.value(id.Name) != nil {
		return nil
	}
	if ty := e.findType(x.X); ty != nil && (ty.kind == plainEnum || ty.kind == taggedEnum) {
		return ty
	}
	return nil
}

// taggedMember returns the member of a tagged enum that x names, or nil.
func (e *env) taggedMember(x syntax.Expr) *enumMember {
	if m, ok := x.(*syntax.Member); ok {
		if enum := e.enumOf(m); enum != nil && enum.kind == taggedEnum {
			return enum.ready().byName[m.Name]
		}
	}
	return nil
}

// makeMember translates Enum::Member(args).
func (e *env) makeMember(enum *typ, x *syntax.Member, args []syntax.Expr) syntax.Expr {
	m := e.memberNamed(enum, word(x.At, x.Name))
	switch {
	case m == nil:
		return &syntax.BadExpr{ExprAt: x.ExprAt}
	case len(args) != len(m.payload):
		return e.errorf(x.At, "wrong number of values for %s::%s: it takes %d, not %d",
			enum.name, x.Name, len(m.payload), len(args))
	case enum.kind == plainEnum:
		return m.tag().expr(x.At)
	case len(args) == 0:
		return compose(enum.expr(x.At), m.tag().expr(x.At))
	}
	fields := make([]syntax.Expr, m.first)
	fields[0] = m.tag().expr(x.At)
	e.nodes += m.first
	return compose(enum.expr(x.At), append(fields, e.exprs(args)...)...)
}
