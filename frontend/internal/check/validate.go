package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// The files validate*.go only refuse or warn: the meaning of a program does not depend on them.

// validate checks all of a declaration, whether or not anything uses it, and lists it in the program.
func (c *checker) validate(sym *symbol) {
	isRedeclaredField := sym.has(syntax.Extern) && sym.attrs.Has(typed.AttrDerivativeMember)
	if sym.template || isRedeclaredField || !c.descend(sym.pos()) {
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
		sym.variable.isWaiting = c.tableMayWait(sym)
		if !sym.variable.isWaiting {
			c.validateVar(sym)
		}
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

func (c *checker) validateAggregate(sym *symbol) {
	a := c.resolveBases(sym)
	c.scope = c.inner(sym)
	self := c.selfType(sym)
	if self == c.Invalid {
		return
	}
	if sym.kind == symStruct {
		c.validateStruct(sym, self)
		if !self.Generic && sym.scope.owner.isOutsideFunctions() {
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
	if sym.kind != symInterface && !c.hasBothRoles(sym) {
		c.checkDifferential(sym)
		c.checkConformances(sym)
	}
}

func (s *symbol) isOutsideFunctions() bool {
	return s == nil || s.kind != symFunc && s.scope.owner.isOutsideFunctions()
}

func (c *checker) validateAssertion(sym *symbol) {
	d, ok := sym.syntax.(*syntax.AssertDecl)
	if !ok {
		for _, u := range sym.scope.usings {
			c.resolveUsing(u, sym.scope)
		}
		return
	}
	if d.Cond != nil {
		c.assertion(d, c.condition(d.Cond))
	} else if !sym.inInterface() {
		c.errorf(d.At, "__constraint can stand only in an interface")
	}
}

// checkContent makes sure that a built-in container can hold its argument.
func (c *checker) checkContent(pos diag.Pos, t *Type) {
	c.noteOpaque(pos, t)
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
	c.postponeHeld(pos, t)
}

// A container is a use of a type such as ConstantBuffer, whose content may not be declared in full yet.
type container struct {
	pos diag.Pos
	t   *Type
}
