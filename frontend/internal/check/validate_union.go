package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

func (c *checker) validateUnion(sym *symbol) {
	c.checkUnionData(sym.aggregate.storage)
	var withDefault *symbol
	for _, field := range sym.aggregate.fields {
		switch v := &field.variable.Var; {
		case hasSemantics(field.syntax):
			c.errorf(v.Pos, "a member of a union cannot have a semantic")
		case len(field.syntax.Head().Attrs) > 0:
			c.errorf(v.Pos, "a member of a union cannot have attributes")
		case hasInitializer(field) && withDefault != nil:
			c.errorf(v.Pos, "only one member of a union can have a default").
				Notef(withDefault.pos(), "the other default")
		case hasInitializer(field):
			withDefault = field
		}
	}
}

// checkUnionData makes sure that each member of a union is so many bytes.
func (c *checker) checkUnionData(fields []*typed.Var) {
	for _, v := range fields {
		switch {
		case c.holds(v.Type, func(t *Type) bool { return c.isOpaque(t) || t.IsDynamic() }):
			c.report.Errorf(v.Pos, "a union cannot have a member of type %s, which is not plain data", v.Type)
		case c.holds(v.Type, (*Type).IsUnsized):
			c.report.Errorf(v.Pos, "a union cannot have a member of unknown size")
		}
	}
}

// hasUnionDefault reports whether t holds a union with a default, which C++ applies to every variable.
func (c *checker) hasUnionDefault(t *Type) bool {
	return c.structs.hasUnions && c.holds(t, func(part *Type) bool {
		sym, _ := c.definitionOf(part)
		return sym != nil && part.IsUnion() && slices.ContainsFunc(c.resolveStorage(sym).fields, hasInitializer)
	})
}

// hasSemantics reports whether a field, or a member of an anonymous one, has a semantic.
func hasSemantics(d syntax.Decl) bool {
	switch d := d.(type) {
	case *syntax.VarDecl:
		return len(d.Semantics) > 0
	case *syntax.AggregateDecl:
		for _, m := range d.Members {
			if d.Anonymous && hasSemantics(m) {
				return true
			}
		}
	}
	return false
}

func (c *checker) validateAnonymous(sym *symbol) {
	for _, m := range sym.aggregate.members {
		d, isAggregate := m.syntax.(*syntax.AggregateDecl)
		switch {
		case m.kind == symAssert, isAggregate && d.Anonymous:
		case m.kind != symVar || m.has(syntax.Static):
			c.errorf(m.pos(), "an anonymous %s can have only data members that are not static", kindWord(sym))
		case m.has(syntax.Private | syntax.Protected):
			c.errorf(m.pos(), "a member of an anonymous %s cannot be private or protected", kindWord(sym))
		}
	}
}

// checkConstantData makes sure that t can be stored in a constant buffer.
func (c *checker) checkConstantData(pos diag.Pos, t *Type) {
	if c.holds(t, (*Type).IsUnion) {
		c.errorf(pos, "a union cannot be stored in a constant buffer, and this puts one there")
	}
}

func (c *checker) checkEntryInputs(f *typed.Func) {
	for _, p := range f.Params {
		if p.Dir != typed.Out && c.holds(p.Type, (*Type).IsUnion) {
			c.errorf(p.Pos, "an input of an entry point cannot be or hold a union")
		}
	}
}
