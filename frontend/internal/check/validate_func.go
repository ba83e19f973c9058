package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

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
		if c.dialect().strictDeclarations {
			c.checkEntrySignature(f)
		}
	}
	c.validateBody(sym)
}

func (c *checker) validateBody(sym *symbol) {
	f := &sym.signature.Func
	c.validateDerivatives(sym)
	if !sym.hasBody() || sym.has(syntax.OnDemand) {
		return
	}
	if c.mayWait(sym) {
		sym.signature.isWaiting = c.opts.Skims
	} else {
		c.checkReturns(f, c.bodyOf(f))
	}
	if len(f.Args) == 0 && !isOpenEnded(f) && sym.signature.definition == nil {
		c.prog.Funcs = append(c.prog.Funcs, f)
	}
}

// checkParameters checks what a function's parameters are declared with.
func (c *checker) checkParameters(sym *symbol) {
	for i, d := range paramsOf(sym.syntax) {
		c.checkHead(&d.DeclHead, c.signatureOf(sym).Params[i].Attrs, onParameter, "a parameter")
		if problem := c.parameterProblem(sym, i); problem != "" && c.dialect().strictDeclarations {
			c.errorf(d.At, "%s %s", d.Name, problem)
		}
		switch {
		case d.Init == nil:
		case d.Mods.Has(syntax.Out):
			c.errorf(d.At, "%s is written to, so it cannot have a default", d.Name)
		default:
			c.defaultArgument(sym, i)
		}
	}
}

// parameterProblem explains what Slang has against parameter i of a function, or returns "".
func (c *checker) parameterProblem(sym *symbol, i int) string {
	params, t := paramsOf(sym.syntax), c.signatureOf(sym).Params[i].Type
	switch d := params[i]; {
	case i > 0 && params[i-1].Init != nil && defaultSyntax(sym, i) == nil && !t.IsPack():
		return "needs a default, since the parameter before it has one"
	case d.Mods.Has(memoryMods&^syntax.Volatile) && t.Kind != typed.Invalid && !t.Innermost().IsResource():
		return "is no resource, so it cannot be " + (d.Mods & memoryMods).String()
	}
	return ""
}

func (c *checker) checkAccessors(prop *symbol) {
	accessors := prop.syntax.(*syntax.PropertyDecl).Accessors
	defined := slices.IndexFunc(accessors, func(a *syntax.FuncDecl) bool { return a.Body != nil })
	lacksBody := func(a *syntax.FuncDecl) bool { return a.Body == nil }
	if prop.inInterface() && defined >= 0 && slices.ContainsFunc(accessors, lacksBody) {
		c.errorf(accessors[defined].At, "an interface gives defaults for all the accessors of %s, or for none",
			displayName(prop))
	}
}

// checkReturns reports a function with a result whose end control can reach.
func (c *checker) checkReturns(f *typed.Func, body *typed.Block) {
	const message = "%s can reach its end without returning a value"
	faulty := f.Symbol.(*instance).faulty && c.report.HasErrors() || c.report.Full()
	needsValue := f.Result != c.Void && f.Result != c.Invalid
	switch {
	case !needsValue || faulty || !(flow{}).completes(body):
	case c.isStrict():
		c.errorf(f.Pos, message, f.Name)
	default:
		c.warnf(f.Pos, "missing-return", message, f.Name)
	}
}

// checkSizedValues refuses a function that would copy something of unknown size. A parameter
// that is itself an array takes the length of its argument.
func (c *checker) checkSizedValues(f *typed.Func) {
	if c.endsOpen(f.Result) {
		c.errorf(f.Pos, "%s cannot return %s, whose size is unknown", f.Name, f.Result)
	}
	for _, p := range append(slices.Clip(f.Params), f.This) {
		if p != nil && !p.Type.IsUnsized() && c.endsOpen(p.Type) {
			c.errorf(p.Pos, "%s cannot be passed to a function or method, since its size is unknown", p.Type)
		}
	}
}
