package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// noInheritanceSince is the version of Slang that drops inheritance between structs.
const noInheritanceSince = 2026

func (c *checker) validateStruct(sym *symbol, self *Type) {
	a := c.resolveStorage(sym)
	block, isBuffer := sym.syntax.(*syntax.BufferDecl)
	isConstantBuffer := isBuffer && !block.Storage
	if c.holdsItself(self) {
		return
	}
	if a.decl.Union {
		c.validateUnion(sym)
	}
	switch {
	case a.base == nil || !c.dialect().constructors:
	case c.version() >= noInheritanceSince:
		c.errorf(sym.pos(), "since Slang %d a struct cannot inherit from a struct; make %s a member",
			noInheritanceSince, a.base)
	default:
		c.warnf(sym.pos(), "deprecated", "inheriting from a struct is deprecated; make %s a member", a.base)
	}
	if !a.decl.Union {
		c.checkLengths(a)
	}
	for _, field := range a.fields {
		if hasSemantics(field.syntax) && field.variable.Type.Innermost().IsUnion() && !a.decl.Union {
			c.errorf(field.pos(), "a union cannot have a semantic")
		}
		if t := field.variable.Type; isConstantBuffer && t.IsUnsized() && !c.isOpaque(t.Innermost()) {
			c.errorf(field.pos(), "an array in a constant buffer needs a length")
		}
	}
	if d, ok := sym.syntax.(*syntax.AggregateDecl); ok && d.Anonymous {
		c.validateAnonymous(sym)
	}
	isPlainStruct := !isBuffer && !a.decl.Union
	if !isPlainStruct || c.declaresConstructor(sym) || !slices.ContainsFunc(a.fields, hasInitializer) {
		return
	}
	for _, field := range a.fields {
		if v := &field.variable.Var; !c.hasMemberDefault(v) && v.Type != c.Invalid && !c.isOpaque(v.Type.Innermost()) {
			c.warnf(v.Pos, "partial-defaults",
				"not all members of %s are initialized: others have a default, but %s has none", sym.name, v.Name)
			return // once for a struct is enough
		}
	}
}

// validateInstance checks what a template makes of a struct, whose methods wait until they are called.
func (c *checker) validateInstance(sym *symbol) {
	a := sym.aggregate
	c.validateStruct(sym, sym.typ)
	if c.structs.finite[sym.typ] != started && c.holdsItself(sym.typ) {
		a.storage, a.fields = nil, nil
	}
	for _, m := range a.members {
		if m.kind == symAssert {
			c.validate(m)
		}
	}
}

// A structSize measures a struct through the structs in it. Walks of a struct cost as much.
type structSize struct{ fields, depth int }

// holdsItself reports a struct that would be infinitely large, or is past the limits.
func (c *checker) holdsItself(t *Type) bool {
	if verdict, known := c.structs.finite[t]; known {
		return verdict != finished
	}
	if !c.descend(t.Decl.Pos) {
		return true
	}
	defer c.ascend()
	c.structs.finite[t] = started
	size := structSize{len(c.Fields(t)), 1}
	for _, part := range c.contents(t) {
		if c.structs.finite[part] == started {
			c.reportCycle(t, part)
		}
		if c.holdsItself(part) {
			c.structs.finite[t] = broken
			return true
		}
		size = structSize{size.fields + c.structs.sizes[part].fields, max(size.depth, c.structs.sizes[part].depth+1)}
	}
	c.structs.sizes[t] = size
	if size.fields > maxFields || size.depth > maxStructDepth {
		c.report.Errorf(c.blame(t.Decl.Pos),
			"%s has more than %d fields with the structs in it, or those nest more than %d deep",
			t.Decl.Name, maxFields, maxStructDepth)
		c.structs.finite[t] = broken
		return true
	}
	c.checkSize(t.Decl.Pos)
	isInstanceOfGeneric := len(t.Args) > 0 && !t.Generic && !declOf(t).template
	if t.IsUnion() && isInstanceOfGeneric {
		c.checkUnionData(c.Fields(t))
	}
	c.structs.finite[t] = finished
	return false
}

// reportCycle reports that t holds part, which holds t.
func (c *checker) reportCycle(t, part *Type) {
	if !t.Decl.Prelude {
		c.report.Errorf(t.Decl.Pos, "%s holds itself, so it would be infinitely large", t)
		return
	}
	pos := part.Decl.Pos
	for _, f := range c.Fields(part) {
		if f.Type.IsBuiltin() && len(f.Type.Args) > 0 {
			pos = f.Pos
		}
	}
	c.report.Errorf(pos, "%s cannot hold %s, which leads back to it", part, t)
}

// contents returns the structs that are fields of t, or elements of the resource t.
func (c *checker) contents(t *Type) []*Type {
	var parts, structs []*Type
	if c.isOpaque(t) {
		parts = t.Args
	}
	for _, f := range c.Fields(t) {
		parts = append(parts, f.Type.PackElements()...)
	}
	for _, part := range parts {
		part = part.Innermost()
		if part.Kind == typed.Struct {
			structs = append(structs, part)
		}
	}
	return structs
}

// isEndless reports whether t is a struct that holds itself, which has then been reported.
func (c *checker) isEndless(t *Type) bool { return t.Kind == typed.Struct && c.holdsItself(t) }

// checkLengths makes sure that an array of unknown length comes where nothing needs its size.
func (c *checker) checkLengths(a *aggregate) {
	for _, v := range a.storage[:max(len(a.storage)-1, 0)] {
		if c.endsOpen(v.Type) {
			c.errorf(v.Pos, "the size of %s is unknown, so nothing can come after it", v.Name)
		}
	}
}

// endsOpen reports whether t is, or ends in, an array of data that has no length.
func (c *checker) endsOpen(t *Type) bool {
	for {
		switch {
		case t.Kind == typed.Struct && len(c.Fields(t)) > 0 && !c.holdsItself(t):
			t = last(c.Fields(t)).Type
		case t.Kind == typed.Array && !t.IsUnsized():
			t = t.Elem()
		default:
			return t.IsUnsized() && !t.Generic && !c.holds(t, c.isOpaque)
		}
	}
}
