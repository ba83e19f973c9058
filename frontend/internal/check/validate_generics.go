package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// The rules here only refuse or warn: the meaning of a program does not depend on them.

// noInheritanceSince is the version of Slang that drops inheritance between structs.
const noInheritanceSince = 2026

// isWellPlaced reports a declaration that cannot stand where it does.
func (c *checker) isWellPlaced(sym *symbol) bool {
	parent, problem := sym.parent(), ""
	in := func(kind symbolKind) bool { return parent != nil && parent.kind == kind }
	switch {
	case sym.kind == symExtension && !sym.scope.isNamespace():
		problem = "an extension can stand only at file scope or in a namespace"
	case sym.kind == symAssoc && !in(symInterface):
		problem = "an associated type can stand only in an interface"
	case sym.kind != symFunc && isOperatorName(sym.name):
		problem = "only a function can be named " + sym.name
	case sym.kind == symStruct && sym.has(syntax.Export) && isForward(sym.syntax):
		problem = "an exported struct needs a body, or a type to stand for"
	case sym.kind == symAssoc && len(sym.own()) > 0:
		c.unsupported(sym.pos(), "generic associated types")
		return false
	case in(symInterface) && (sym.kind == symStruct || sym.kind == symEnum || sym.kind == symInterface):
		problem = "an interface cannot declare a type; it can ask for one with associatedtype"
	case in(symInterface) && sym.kind == symVar && (!sym.has(syntax.Static) || !sym.has(syntax.Const|syntax.Let)):
		problem = "an interface cannot have fields; it can ask for a property or a static const"
	case in(symInterface) && sym.name == constructorName && sym.hasBody():
		problem = "a constructor that an interface asks for cannot have a body"
	case in(symExtension) && sym.kind == symVar && !sym.has(syntax.Static):
		problem = "an extension cannot add fields"
	case in(symExtension) && sym.name == constructorName && sym.hasBody() && len(paramsOf(sym.syntax)) == 0:
		problem = "an extension cannot add a constructor without parameters; declare it in the type"
	case sym.scope.isLocal() && (sym.kind == symInterface || sym.kind == symProperty):
		problem = "a function cannot have its own " + kindWord(sym)
	case parent == nil && (sym.name == constructorName || sym.name == subscriptName):
		problem = "a " + kindWord(sym) + " must be a member of a type"
	case sym.name == constructorName && !c.dialect().constructors:
		problem = "HLSL has no constructors; use an initializer list or a static function"
	case sym.kind == symFunc && sym.scope.isLocal():
		problem = "a function cannot be declared inside another; use a lambda, or move it out"
	}
	if problem != "" {
		c.errorf(sym.pos(), "%s", problem)
	}
	return problem == ""
}

func isOperatorName(name string) bool {
	rest, ok := strings.CutPrefix(name, "operator")
	return ok && strings.ContainsAny(rest, "+-*/%&|^~!<>=([?,")
}

func (c *checker) validateGenerics(sym *symbol) {
	g := sym.header.generics
	c.constraintsOf(g)
	afterPack, defaults := false, slices.Clone(g.args)
	for _, p := range sym.own() {
		d := p.param()
		if d.IsValue {
			c.checkValueParam(p)
		}
		if afterPack && !d.Pack && sym.kind.isType() {
			c.errorf(d.At, "%s must come before the packs, which take all further arguments", d.Name)
		}
		if d.Pack && d.Default != nil {
			c.errorf(d.At, "a pack cannot have a default")
			continue
		}
		afterPack = afterPack || d.Pack
		switch def := c.defaultOf(p, defaults); {
		case def == nil || def == c.Invalid:
		case sym.kind == symExtension:
			c.errorf(d.At, "a parameter of an extension is always inferred, so it cannot have a default")
		case def.Mentions(func(t *Type) bool { return t.Kind == typed.Param && t.Decl.Index > p.typ.Decl.Index }):
			c.errorf(d.Default.Pos(), "the default of %s uses a parameter that is declared after it", p.name)
		case def.IsValue() != d.IsValue:
			c.errorf(d.At, "the default of %s must be a type if the parameter is one, and else a value", p.name)
		default:
			defaults[p.typ.Decl.Index] = def
			c.checkDefaultMeets(p, def, defaults)
		}
	}
	for _, k := range g.constraints {
		if later := slices.IndexFunc(g.own, func(p *symbol) bool {
			return p.pos() > k.pos && k.bound.Contains(p.typ)
		}); later >= 0 {
			c.errorf(k.pos, "this constraint uses %s before it is declared; reorder the parameters, or write it after where", g.own[later].name)
		}
	}
}

func (c *checker) checkValueParam(p *symbol) {
	switch t := c.valueType(p); {
	case p.param().Type == nil:
		c.errorf(p.pos(), "the generic value %s needs a type, as in let %[1]s : int", p.name)
	case t != c.Invalid && !t.Generic && (t.HasShape() || c.elementsOf(t)&(integers|bools) == 0):
		c.errorf(p.pos(), "a generic value must be an integer, a bool or an enum, not %s", t)
	}
}

func (c *checker) checkDefaultMeets(p *symbol, def *Type, args []*Type) {
	for _, k := range p.scope.generics.constraints {
		if k.subject == p.typ && k.kind == syntax.Conforms && !k.bound.Generic {
			if why := c.unmet(k, args); why != nil {
				c.errorf(p.pos(), "the default of %s breaks its constraint: %s", p.name, why())
				p.state = broken
			}
		}
	}
}

// checkExtensionParams makes sure that the extended type tells the arguments of an extension.
func (c *checker) checkExtensionParams(ext *symbol) {
	for _, p := range ext.own() {
		has := func(t *Type) bool { return t.Contains(p.typ) }
		if !has(c.extended(ext)) && !slices.ContainsFunc(ext.header.generics.constraints, func(k constraint) bool {
			return has(k.bound) || k.kind == syntax.Equals && has(k.subject)
		}) {
			c.errorf(p.pos(), "nothing tells what %s is: the extended type must use it", p.name)
		}
	}
}

func (c *checker) checkAccessors(prop *symbol) {
	accessors := prop.syntax.(*syntax.PropertyDecl).Accessors
	defined := slices.IndexFunc(accessors, func(a *syntax.FuncDecl) bool { return a.Body != nil })
	if prop.inInterface() && defined >= 0 && slices.ContainsFunc(accessors, func(a *syntax.FuncDecl) bool { return a.Body == nil }) {
		c.errorf(accessors[defined].At, "an interface gives defaults for all the accessors of %s, or for none", displayName(prop))
	}
}

// checkConstantGlobal makes sure that the value of a global constant is the same in every run.
func (c *checker) checkConstantGlobal(sym *symbol, init Expr) {
	v := sym.variable
	switch {
	case !sym.has(syntax.Static | syntax.Let | syntax.Extern | syntax.Export):
		c.errorf(v.Pos, "a global that is not static is a uniform, whose value the host gives; for a constant, write static const")
	case c.holds(v.Type, c.isOpaque):
	default:
		if read := c.firstVariable(init, map[*typed.Func]bool{}); read != nil {
			c.errorf(v.Pos, "%s is static const, but its value depends on %s, which is not constant; without const it is computed at run time", v.Name, read.Name)
		}
	}
}

// strictSince is the version of Slang in which a missing return, and hiding a generic parameter, are errors.
const strictSince = 2027

func (c *checker) isStrict() bool {
	return c.dialect().strictDeclarations && c.version() >= strictSince
}

// checkReturns reports a function with a result whose end control can reach.
func (c *checker) checkReturns(f *typed.Func, body *typed.Block) {
	const message = "%s can reach its end without returning a value"
	faulty := f.Symbol.(*instance).faulty && c.report.HasErrors() || c.report.Full()
	switch {
	case f.Result == c.Void || f.Result == c.Invalid || faulty || !(flow{}).completes(body):
	case c.isStrict():
		c.errorf(f.Pos, message, f.Name)
	default:
		c.warnf(f.Pos, "missing-return", message, f.Name)
	}
}

// checkShadowing refuses a declaration that has the name of a generic parameter around it.
func (c *checker) checkShadowing(sym *symbol, s *scope) {
	if s.generics == nil || !s.file.dialect.strictDeclarations || s.file.syntax.Version < strictSince {
		return
	}
	for g := s.generics; g != nil; g = g.outer {
		if param := g.scope.find(sym.name); param != nil && g.scope != s {
			c.report.Errorf(sym.pos(), "%s hides a generic parameter; give it another name", sym.name).Notef(param.pos(), "the parameter")
			return
		}
	}
}

// checkParameters checks what a function's parameters are declared with.
func (c *checker) checkParameters(sym *symbol) {
	for i, d := range paramsOf(sym.syntax) {
		c.checkHead(&d.DeclHead, c.signatureOf(sym).Params[i].Attrs, onParameter, "a parameter")
		switch {
		case d.Init == nil:
		case d.Mods.Has(syntax.Out):
			c.errorf(d.At, "%s is written to, so it cannot have a default", d.Name)
		default:
			c.defaultArgument(sym, i)
		}
	}
}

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

// checkSizedValues refuses a function that would copy something of unknown size. A parameter
// that is itself an array takes the length of its argument.
func (c *checker) checkSizedValues(f *typed.Func) {
	if c.endsOpen(f.Result) {
		c.errorf(f.Pos, "%s cannot return %s, whose size is unknown", f.Name, f.Result)
	}
	for _, p := range append(slices.Clip(f.Params), f.This) {
		if p != nil && !p.Type.IsUnsized() && c.endsOpen(p.Type) {
			c.unsupported(p.Pos, "passing %s, whose size is unknown, to a function or method", p.Type)
		}
	}
}
