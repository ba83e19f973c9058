package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// validate checks all of a declaration, whether or not anything uses it, and lists it in the program.
func (c *checker) validate(sym *symbol) {
	if sym.template || !c.descend(sym.pos()) {
		return
	}
	defer c.ascend()
	defer c.leave(c.enter(sym.header))
	if !c.isWellPlaced(sym) {
		return
	}
	if sym.header != sym.scope && sym.header.generics != nil {
		c.validateGenerics(sym)
	}
	c.checkModifiers(sym)
	c.checkLink(sym)
	switch sym.kind {
	case symFunc:
		c.validateFunc(sym)
	case symProperty:
		c.isSuperseded(sym)
		c.checkAccessors(sym)
		for _, accessor := range c.accessorsOf(sym) {
			if accessor != nil {
				c.checkSizedValues(&accessor.signature.Func)
				c.validateBody(accessor)
			}
		}
	case symVar:
		c.validateVar(sym)
	case symCase:
		c.caseValue(sym)
	case symAlias:
		c.aliased(sym)
	case symAssoc:
		c.resolveBases(sym)
	case symStruct, symEnum, symInterface, symExtension:
		c.validateAggregate(sym)
	case symAssert:
		c.validateAssertion(sym)
	}
}

func (c *checker) validateFunc(sym *symbol) {
	f := c.signatureOf(sym)
	c.isSuperseded(sym)
	c.checkParameters(sym)
	if sym.has(syntax.Override) && sym.parent() != nil && c.dialect().strictDeclarations {
		c.postponed.overrides = append(c.postponed.overrides, sym)
	}
	if sym.attrs.Has(typed.AttrNoDiscard) && f.Result == c.Void {
		c.errorf(sym.pos(), "[NoDiscard] makes no sense on %s, which returns nothing", sym.name)
	}
	c.checkSizedValues(f)
	if isEntry(sym) {
		c.checkEntryInputs(f)
	}
	c.validateBody(sym)
}

func (c *checker) validateBody(sym *symbol) {
	f := &sym.signature.Func
	if sym.hasBody() && !sym.has(syntax.OnDemand) {
		c.checkReturns(f, c.bodyOf(f))
		if len(f.Args) == 0 && !isOpenEnded(f) && sym.signature.definition == nil {
			c.prog.Funcs = append(c.prog.Funcs, f)
		}
	}
}

func (c *checker) validateVar(sym *symbol) {
	v, init := c.varOf(sym), c.initOf(sym)
	// This checks an instance of a generic struct or union.
	if t := v.Type.Innermost(); t.Kind == typed.Struct && (v.Storage != typed.Member || t.IsUnion()) {
		c.holdsItself(t)
	}
	switch {
	case v.Storage != typed.Member && isBitField(sym):
		c.errorf(v.Pos, "a bit field cannot be static")
	case v.Storage == typed.Constant && init == nil && sym.scope.isNamespace() && !c.dialect().strictDeclarations:
		// In HLSL it is zero, as any static is.
	case v.Storage == typed.Constant && init == nil && !sym.inInterface() && !sym.has(syntax.Extern) && !c.isOpaque(v.Type.Innermost()):
		c.errorf(v.Pos, "%s is static const, so it needs a value", v.Name)
	case (v.Storage == typed.Static || v.Storage == typed.GroupShared) && !sym.has(syntax.Extern|syntax.In|syntax.Out) && v.Lengths == nil &&
		(c.endsOpen(v.Type) || v.Type.IsUnsized() && !v.Type.Generic):
		c.errorf(v.Pos, "%s needs a length or an initializer", v.Name)
	case v.Storage == typed.GroupShared && c.holds(v.Type, (*Type).IsResource):
		c.errorf(v.Pos, "groupshared memory holds only data, and not %s", v.Type)
	case v.Storage == typed.GroupShared && init != nil && c.dialect().strictDeclarations:
		c.errorf(v.Pos, "a groupshared variable cannot have an initializer")
	case v.Storage == typed.Constant && init != nil && sym.scope.isNamespace() && c.dialect().constantInitializers:
		c.checkConstantGlobal(sym, init)
	case v.Storage == typed.Uniform && init != nil && sym.has(syntax.Uniform) && c.dialect().constantInitializers && !isSpecializationConstant(sym.head):
		c.errorf(v.Pos, "%s is a uniform, so the host gives its value; for a constant, write static const", v.Name)
	case v.Storage == typed.Uniform && sym.holder == nil && !v.Type.Innermost().IsBlock():
		c.checkConstantData(v.Pos, v.Type)
	}
	if v.Storage != typed.Member && len(sym.header.identity()) == 0 && linked(sym) == sym {
		c.prog.Globals = append(c.prog.Globals, &v.Var)
	}
}

func (c *checker) validateAggregate(sym *symbol) {
	a := c.resolveBases(sym)
	c.scope = c.inner(sym)
	self := c.selfType(sym)
	if self == c.Invalid {
		return
	}
	if sym.kind == symStruct {
		if c.validateStruct(sym, self); !self.Generic && sym.scope.owner.isOutsideFunctions() {
			c.prog.Types = append(c.prog.Types, self)
		}
	}
	for i := 0; i < len(a.members) && !c.report.Full(); i++ {
		c.validate(a.members[i])
	}
	if sym.kind == symExtension {
		c.checkExtensionParams(sym)
	}
	c.checkDyn(sym)
	if sym.kind != symInterface {
		c.checkConformances(sym)
	}
}

func (s *symbol) isOutsideFunctions() bool {
	return s == nil || s.kind != symFunc && s.scope.owner.isOutsideFunctions()
}

func (c *checker) validateStruct(sym *symbol, self *Type) {
	a := c.resolveStorage(sym)
	if c.holdsItself(self) {
		return
	}
	if a.decl.Union {
		c.validateUnion(sym)
	}
	switch {
	case a.base == nil || !c.dialect().constructors:
	case c.version() >= noInheritanceSince:
		c.errorf(sym.pos(), "since Slang %d a struct cannot inherit from a struct; make %s a member", noInheritanceSince, a.base)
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
		if _, ok := sym.syntax.(*syntax.BufferDecl); ok && field.variable.Type.IsUnsized() && !c.isOpaque(field.variable.Type.Innermost()) {
			c.errorf(field.pos(), "an array in a constant buffer needs a length")
		}
	}
	if d, ok := sym.syntax.(*syntax.AggregateDecl); ok && d.Anonymous {
		c.validateAnonymous(sym)
	}
	if _, ok := sym.syntax.(*syntax.BufferDecl); ok || a.decl.Union || c.declaresConstructor(sym) || !slices.ContainsFunc(a.fields, hasInitializer) {
		return
	}
	for _, field := range a.fields {
		if v := &field.variable.Var; !c.hasMemberDefault(v) && v.Type != c.Invalid && !c.isOpaque(v.Type.Innermost()) {
			c.warnf(v.Pos, "partial-defaults", "not all members of %s are initialized: others have a default, but %s has none", sym.name, v.Name)
		}
	}
}

// A bulk measures a struct through the structs in it. Walks of a struct cost as much.
type bulk struct{ fields, depth int }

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
	size := bulk{len(c.Fields(t)), 1}
	for _, part := range c.contents(t) {
		if c.structs.finite[part] == started {
			c.reportCycle(t, part)
		}
		if c.holdsItself(part) {
			c.structs.finite[t] = broken
			return true
		}
		size = bulk{size.fields + c.structs.bulks[part].fields, max(size.depth, c.structs.bulks[part].depth+1)}
	}
	if c.structs.bulks[t] = size; size.fields > maxFields || size.depth > maxStructDepth {
		c.report.Errorf(c.blame(t.Decl.Pos), "%s has more than %d fields with the structs in it, or those nest more than %d deep", t.Decl.Name, maxFields, maxStructDepth)
		c.structs.finite[t] = broken
		return true
	}
	c.checkSize(t.Decl.Pos)
	if t.IsUnion() && len(t.Args) > 0 && !t.Generic && !declOf(t).template {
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
		if part = part.Innermost(); part.Kind == typed.Struct {
			structs = append(structs, part)
		}
	}
	return structs
}

// validateInstance checks what a template makes of a struct, whose methods wait until they are called.
func (c *checker) validateInstance(sym *symbol) {
	a := sym.aggregate
	if c.validateStruct(sym, sym.typ); c.structs.finite[sym.typ] != started && c.holdsItself(sym.typ) {
		a.storage, a.fields = nil, nil
	}
	for _, m := range a.members {
		if m.kind == symAssert {
			c.validate(m)
		}
	}
}

func (c *checker) validateAssertion(sym *symbol) {
	d, ok := sym.syntax.(*syntax.AssertDecl)
	if !ok {
		for _, u := range sym.scope.usings {
			c.resolveUsing(u, sym.scope)
		}
		return
	}
	c.assertion(d, c.condition(d.Cond))
}

// checkContent makes sure that a built-in container can hold its argument.
func (c *checker) checkContent(pos diag.Pos, t *Type) {
	if t.IsResource() && len(t.Args) > 0 && t.Args[0] == c.Void {
		c.errorf(pos, "%s cannot hold void", t.Decl.Name)
	}
	hasLayout := (t.IsBlock() || t.Family() == typed.BufferFamily) && len(t.Args) == 2
	switch {
	case t.Generic || !c.dialect().strictDeclarations:
	case t.Is(typed.Atomic) && (t.Args[0].Kind != typed.Scalar || t.Args[0] == c.Bool):
		c.errorf(pos, "an Atomic holds an integer or a floating-point number, not %s", t.Args[0])
	case hasLayout && t.Args[1].Family() != typed.LayoutFamily:
		c.errorf(pos, "the second argument of %s is a layout, such as Std430DataLayout, not %s", t.Decl.Name, t.Args[1])
	}
	if t.IsBlock() {
		c.postponed.containers = append(c.postponed.containers, container{pos, t})
	}
}

// A container is a use of ConstantBuffer or its kin, whose content may not be declared in full yet.
type container struct {
	pos diag.Pos
	t   *Type
}
