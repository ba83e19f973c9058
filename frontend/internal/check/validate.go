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
	switch sym.kind {
	case symFunc:
		c.validateFunc(sym)
	case symProperty:
		c.isSuperseded(sym)
		for _, accessor := range c.accessorsOf(sym) {
			if accessor != nil {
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

// isWellPlaced reports a declaration that cannot stand where it does.
func (c *checker) isWellPlaced(sym *symbol) bool {
	parent, problem := sym.parent(), ""
	in := func(kind symbolKind) bool { return parent != nil && parent.kind == kind }
	switch {
	case sym.kind == symExtension && !sym.scope.isNamespace():
		problem = "an extension can stand only at file scope or in a namespace"
	case sym.kind == symAssoc && !in(symInterface):
		problem = "an associated type can stand only in an interface"
	case in(symInterface) && (sym.kind == symStruct || sym.kind == symEnum || sym.kind == symInterface):
		problem = "an interface cannot declare a type; it can ask for one with associatedtype"
	case in(symInterface) && sym.kind == symVar && !(sym.has(syntax.Static) && sym.has(syntax.Const|syntax.Let)):
		problem = "an interface cannot have fields; it can ask for a property or a static const"
	case in(symExtension) && sym.kind == symVar && !sym.has(syntax.Static):
		problem = "an extension cannot add fields"
	case parent == nil && (sym.name == constructorName || sym.name == subscriptName):
		problem = "a " + kindWord(sym) + " must be a member of a type"
	case sym.name == constructorName && !c.dialect().constructors:
		problem = "HLSL has no constructors; use an initializer list or a static function"
	case sym.name == constructorName && sym.has(syntax.Static):
		problem = "a constructor cannot be static"
	case sym.kind == symFunc && sym.scope.isLocal():
		problem = "a function cannot be declared inside another; use a lambda, or move it out"
	case sym.has(syntax.Private) && c.dialect().visibility && (parent == nil || in(symInterface)):
		problem = "only a member of a struct or an extension can be private"
	}
	if problem != "" {
		c.errorf(sym.pos(), "%s", problem)
	}
	return problem == ""
}

func (c *checker) validateGenerics(sym *symbol) {
	c.constraintsOf(sym.header.generics)
	for _, p := range sym.own() {
		if p.param().IsValue {
			if t := c.valueType(p); t != c.invalid && !t.Generic && (hasShape(t) || c.elementsOf(t)&(integers|bools) == 0) {
				c.errorf(p.pos(), "a generic value must be an integer, a bool or an enum, not %s", t)
			}
		}
		if def := c.defaultOf(p, sym.header.identity()); def != nil && def != c.invalid && isValue(def) != p.param().IsValue {
			c.errorf(p.pos(), "the default of %s must be a type if the parameter is one, and else a value", p.name)
		}
	}
}

func (c *checker) validateFunc(sym *symbol) {
	f := c.signatureOf(sym)
	c.isSuperseded(sym)
	for i := range f.Params {
		if defaultSyntax(sym, i) != nil {
			c.defaultArgument(sym, i)
		}
	}
	if sym.attr("NoDiscard") != nil && f.Result == c.void {
		c.errorf(sym.pos(), "[NoDiscard] makes no sense on %s, which returns nothing", sym.name)
	}
	if sym.attr("numthreads") != nil || sym.attr("shader") != nil {
		c.checkEntryInputs(f)
	}
	c.validateBody(sym)
}

func (c *checker) validateBody(sym *symbol) {
	f := &sym.signature.Func
	if sym.hasBody() {
		c.bodyOf(f)
		if len(f.Args) == 0 && !isOpenEnded(f) && sym.signature.definition == nil {
			c.prog.Funcs = append(c.prog.Funcs, f)
		}
	}
}

func (c *checker) validateVar(sym *symbol) {
	v, init := c.varOf(sym), c.initOf(sym)
	switch {
	case v.Storage == typed.Constant && init == nil && !sym.inInterface() && !sym.has(syntax.Extern) && !c.isOpaque(innermost(v.Type)):
		c.errorf(v.Pos, "%s is static const, so it needs a value", v.Name)
	case v.Storage == typed.GroupShared && init != nil && !c.dialect().flattens:
		c.errorf(v.Pos, "a groupshared variable cannot have an initializer")
	case v.Storage == typed.Uniform && sym.holder == nil && !isTransparent(innermost(v.Type)):
		c.checkConstantData(v.Pos, v.Type)
	}
	if v.Storage != typed.Member && len(sym.header.identity()) == 0 && c.exported(sym) == sym {
		c.prog.Globals = append(c.prog.Globals, &v.Var)
	}
}

func (c *checker) validateAggregate(sym *symbol) {
	a := c.resolveBases(sym)
	c.scope = c.inner(sym)
	self := c.selfType(sym)
	if self == c.invalid {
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
	if d, ok := sym.syntax.(*syntax.AggregateDecl); ok && d.Anonymous {
		c.validateAnonymous(sym)
	}
	if _, ok := sym.syntax.(*syntax.BufferDecl); ok || a.decl.Union || c.declaresConstructor(sym) || !slices.ContainsFunc(a.fields, hasInitializer) {
		return
	}
	for _, field := range a.fields {
		if v := &field.variable.Var; !c.hasMemberDefault(v) && v.Type != c.invalid && !c.isOpaque(innermost(v.Type)) {
			c.warnf(v.Pos, "partial-defaults", "not all members of %s are initialized: others have a default, but %s has none", sym.name, v.Name)
		}
	}
}

// holdsItself reports a struct that would be infinitely large.
func (c *checker) holdsItself(t *Type) bool {
	if verdict, known := c.finite[t]; known {
		return verdict != finished
	}
	if !c.descend(t.Decl.Pos) {
		return true
	}
	defer c.ascend()
	c.finite[t] = started
	for _, f := range c.Fields(t) {
		for _, part := range elementsOfPack(innermost(f.Type)) {
			if part.Kind != typed.Struct {
				continue
			}
			if c.finite[part] == started {
				c.report.Errorf(f.Pos, "%s cannot hold itself, as it does through %s", part, f.Name)
			}
			if c.holdsItself(part) {
				c.finite[t] = pending
				return true
			}
		}
	}
	c.checkSize(t.Decl.Pos)
	c.finite[t] = finished
	return false
}

func (c *checker) validateAssertion(sym *symbol) {
	d, ok := sym.syntax.(*syntax.AssertDecl)
	if !ok {
		for _, u := range sym.scope.usings {
			c.resolveUsing(u, sym.scope)
		}
		return
	}
	if k := c.genericValue(c.condition(d.Cond), "the condition of static_assert"); k.Kind == typed.Value && k.Int == 0 {
		c.errorf(d.At, "static assertion failed: %s", stringOf(d.Message))
	}
}

// checkContent makes sure that a built-in container can hold its argument.
func (c *checker) checkContent(pos diag.Pos, t *Type) {
	if isTransparent(t) {
		c.containers = append(c.containers, container{pos, t})
	}
}

// A container is a use of ConstantBuffer or its kin, whose content may not be declared in full yet.
type container struct {
	pos diag.Pos
	t   *Type
}
