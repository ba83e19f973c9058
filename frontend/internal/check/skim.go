package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An entry point uses little of an engine's headers, and checking the rest would take half of a compile.
// So under Options.Skims, a body that the parser has postponed waits for the first call of its function.

// isPostponed reports whether the body of a function has not been parsed.
func (s *symbol) isPostponed() bool { return s.syntax.(*syntax.FuncDecl).Body.Postponed != nil }

// mayWait reports whether only a call can make a function matter.
func (c *checker) mayWait(sym *symbol) bool {
	if !sym.isPostponed() || !c.opts.Skims {
		return sym.isPostponed()
	}
	isNamed := slices.ContainsFunc(c.opts.Entries, func(entry string) bool { return isNamedBy(sym, entry) })
	isRoot := isNamed || isEntry(sym) || sym.has(syntax.Export) || mentionsDerivatives(sym)
	if isRoot || sym.signature.isCalled || sym.syntax.(*syntax.FuncDecl).Kind != syntax.Function {
		return false
	}
	// A method may be called through an interface.
	owner := sym.parent()
	return owner == nil || owner.kind == symStruct && len(owner.aggregate.baseExprs) == 0
}

// tableMayWait reports whether a variable is a constant array in a large header, which matters only once
// something names it. Slang has rules for what such an initializer may use, and so checks it at once.
func (c *checker) tableMayWait(sym *symbol) bool {
	d, isVar := sym.syntax.(*syntax.VarDecl)
	if !isVar || !c.opts.Skims || c.dialect().constantInitializers || sym.variable.isNamed {
		return false
	}
	_, isArray := d.Type.(*syntax.ArrayType)
	isTable := isArray && d.Init != nil && storageOf(sym) == typed.Constant && sym.scope.isNamespace()
	postpones := sym.scope.file.syntax.Postpones
	return isTable && postpones != nil && postpones(diag.Span{First: d.At, Last: d.At})
}

// noteName checks a table that has waited.
func (c *checker) noteName(sym *symbol) {
	v := sym.variable
	wasWaiting := v.isWaiting
	v.isNamed, v.isWaiting = true, false
	if wasWaiting {
		c.initOf(sym)
	}
}

// noteCall makes sure that the body of a function gets checked, after the one that calls it.
func (c *checker) noteCall(sym *symbol) {
	sig := sym.signature
	if sig.isWaiting {
		c.postponed.bodies = append(c.postponed.bodies, sym)
	}
	sig.isCalled, sig.isWaiting = true, false
}

// catchUp does the checks that have been postponed.
func (c *checker) catchUp() {
	for i := 0; i < len(c.postponed.bodies) && !c.report.Full(); i++ {
		sym := c.postponed.bodies[i]
		saved := c.enter(sym.header)
		c.checkReturns(&sym.signature.Func, c.bodyOf(&sym.signature.Func))
		c.leave(saved)
	}
	c.checkOverrides()
	c.finishDerivatives()
	for _, use := range c.postponed.containers {
		c.checkHeld(use.pos, use.t)
	}
	c.postponed = postponed{}
}
