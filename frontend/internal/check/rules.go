package check

import (
	"slices"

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
	case in(symInterface) && (sym.kind == symStruct || sym.kind == symEnum || sym.kind == symInterface):
		problem = "an interface cannot declare a type; it can ask for one with associatedtype"
	case in(symInterface) && sym.kind == symVar && (!sym.has(syntax.Static) || !sym.has(syntax.Const|syntax.Let)):
		problem = "an interface cannot have fields; it can ask for a property or a static const"
	case in(symInterface) && sym.name == constructorName && sym.hasBody():
		problem = "a constructor that an interface asks for cannot have a body"
	case in(symExtension) && sym.kind == symVar && !sym.has(syntax.Static):
		problem = "an extension cannot add fields"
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

// checkModifiers refuses the modifiers and attributes that make no sense on a declaration.
func (c *checker) checkModifiers(sym *symbol) {
	parent, problem := sym.parent(), ""
	switch {
	case !c.dialect().visibility:
	case sym.name == constructorName && sym.has(syntax.Static):
		problem = "a constructor cannot be static"
	case sym.has(syntax.Private) && (parent == nil || parent.kind == symInterface):
		problem = "only a member of a struct or an extension can be private"
	case sym.has(syntax.Dyn) && sym.kind != symVar && sym.kind != symInterface:
		problem = "only a variable or an interface can be dyn"
	case sym.has(syntax.Volatile) && sym.kind == symAlias:
		problem = "a type alias cannot be volatile"
	case sym.has(syntax.Override) && parent == nil:
		problem = "only a member of a type can override"
	case sym.attr("mutating") != nil && sym.kind == symFunc && isStatic(sym):
		problem = "a function without this cannot be [mutating]"
	case sym.has(syntax.Public) && parent != nil && parent.kind != symExtension && visibilityOf(parent) < public:
		problem = displayName(sym) + " cannot be public, since " + parent.name + " is not"
	}
	if problem != "" {
		c.errorf(sym.pos(), "%s", problem)
	}
	if d, ok := sym.syntax.(*syntax.EnumDecl); ok && d.Class && d.Attr("UnscopedEnum") != nil {
		c.errorf(d.Attr("UnscopedEnum").At, "an enum class is scoped, so it cannot be [UnscopedEnum]")
	}
	if a := sym.attr("vk::offset"); a != nil && (sym.kind != symVar || sym.scope.isLocal()) {
		c.errorf(a.At, "[vk::offset] belongs on a field")
	}
	c.checkExposure(sym)
}

// checkExposure makes sure that whoever can see a declaration can see the types in it.
func (c *checker) checkExposure(sym *symbol) {
	if !sym.has(syntax.Public) || !c.dialect().visibility {
		return
	}
	var types []*Type
	switch sym.kind {
	case symVar:
		types = append(types, c.varOf(sym).Type)
	case symFunc, symProperty:
		f := c.signatureOf(sym)
		types = append(types, f.Result)
		for _, p := range f.Params {
			types = append(types, p.Type)
		}
	}
	if parent := sym.parent(); parent != nil && parent.kind == symExtension && len(types) > 0 {
		return // it is no more visible than the type that it extends
	}
	for _, t := range types {
		mentions(t, func(part *Type) bool {
			hidden := (part.Kind == typed.Struct || part.Kind == typed.Enum || part.Kind == typed.Interface) && visibilityOf(declOf(part)) < public
			if hidden {
				c.errorf(sym.pos(), "%s is public, but its declaration uses %s, which is %s", displayName(sym), part, visibilityOf(declOf(part)))
			}
			return hidden
		})
	}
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
		afterPack = afterPack || d.Pack
		switch def := c.defaultOf(p, defaults); {
		case def == nil || def == c.invalid:
		case sym.kind == symExtension:
			c.errorf(d.At, "a parameter of an extension is always inferred, so it cannot have a default")
		case isValue(def) != d.IsValue:
			c.errorf(d.At, "the default of %s must be a type if the parameter is one, and else a value", p.name)
		default:
			defaults[p.typ.Decl.Index] = def
			c.checkDefaultMeets(p, def, defaults)
		}
	}
	for _, k := range g.constraints {
		if later := slices.IndexFunc(g.own, func(p *symbol) bool {
			return k.pos != 0 && p.pos() > k.pos && p.name != "This" && mentions(k.bound, func(t *Type) bool { return t == p.typ })
		}); later >= 0 {
			c.errorf(k.pos, "this constraint uses %s before it is declared; reorder the parameters, or write it after where", g.own[later].name)
		}
	}
}

func (c *checker) checkValueParam(p *symbol) {
	switch t := c.valueType(p); {
	case p.param().Type == nil:
		c.errorf(p.pos(), "the generic value %s needs a type, as in let %[1]s : int", p.name)
	case t != c.invalid && !t.Generic && (hasShape(t) || c.elementsOf(t)&(integers|bools) == 0):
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
		has := func(t *Type) bool { return mentions(t, func(part *Type) bool { return part == p.typ }) }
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

// checkReturns warns if control can reach the end of a function that has a result.
func (c *checker) checkReturns(f *typed.Func, body *typed.Block) {
	if f.Result != c.void && f.Result != c.invalid && !c.report.HasErrors() && (flow{}).completes(body) {
		c.warnf(f.Pos, "missing-return", "%s can reach its end without returning a value", f.Name)
	}
}
