package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// This file has Slang's rules for where a resource can stand, and how it is passed.

// isStrictSource reports whether the code at hand is Slang as the user wrote it.
func (c *checker) isStrictSource() bool { return c.dialect().strictDeclarations && c.isAsWritten() }

func isParameterBlock(t *Type) bool { return t.Is(typed.ParameterBlock) }

// checkHeld refuses a type that is made of something which it cannot hold. It comes after all
// declarations, since it looks into structs.
func (c *checker) checkHeld(pos diag.Pos, t *Type) {
	content := t.Args[0]
	switch {
	case t.IsBlock() && content.Kind == typed.Struct && c.endsOpen(content) && content.Decl.Lang == syntax.Slang:
		open := last(c.Fields(content))
		c.errorf(open.Pos, "%s needs a length, since it lies in a constant buffer", open.Name).Notef(pos, "the buffer")
	case t.IsBlock():
		c.checkConstantData(pos, content)
	case t.Family() == typed.ImageFamily:
		c.errorf(pos, "a texel is a number or a vector of numbers, not %s", content)
	case t.Is(typed.Optional) && c.holds(content, (*Type).IsResource):
		c.errorf(pos, "an Optional cannot hold a resource, as %s does; Conditional can", content)
	case t.Is(typed.Optional):
	case c.holds(content, isParameterBlock):
		c.errorf(pos, "a ParameterBlock takes a whole descriptor set, so it cannot be an element, as in %s", t)
	}
}

// mayHoldWrongly reports whether checkHeld has anything to say about a type of this form.
func (c *checker) mayHoldWrongly(t *Type) bool {
	if t.IsBlock() {
		return true
	}
	if t.Family() == typed.ImageFamily && c.isStrictSource() {
		texel := t.Args[0]
		return texel.Kind == typed.Struct || texel.Kind == typed.Matrix || texel.Scalar == ir.Bool
	}
	hasElements := t.Kind == typed.Array || t.Family() == typed.BufferFamily && len(t.Args) > 0
	return (hasElements || t.Is(typed.Optional)) && t.Args[0].Kind == typed.Struct && c.isStrictSource()
}

// postponeHeld queues a type for checkHeld.
func (c *checker) postponeHeld(pos diag.Pos, t *Type) {
	if c.mayHoldWrongly(t) && (t.IsBlock() || !c.isSpeculative()) {
		c.postponed.containers = append(c.postponed.containers, container{pos, t})
	}
}

// unsetResource returns the resource member of t that nothing gives a value, if a constructor gets
// only so many arguments. It returns nil if there is none.
func (c *checker) unsetResource(t *Type, given int) *typed.Var {
	sym, _ := c.definitionOf(t)
	if sym == nil || !c.isStrictSource() || c.memberwiseOf(sym) == nil {
		return nil
	}
	params, _ := c.memberwiseParams(t)
	for _, p := range params[min(given, len(params)):] {
		if p.Type.IsResource() && !c.hasMemberDefault(p) {
			return p
		}
	}
	return nil
}

func (c *checker) failUnsetResource(pos diag.Pos, t *Type, field *typed.Var) Expr {
	return c.fail(pos, "%s needs a value for %s: a resource has no default", t, field.Name)
}

const memoryMods = syntax.GloballyCoherent | syntax.Volatile | syntax.ReadOnly | syntax.WriteOnly

// checkMemoryMods refuses to pass an image to a parameter that would forget how it may be accessed.
func (c *checker) checkMemoryMods(arg Expr, p *typed.Var) {
	name, ok := arg.(*typed.Name)
	if !ok || p.Type.Family() != typed.ImageFamily || !c.isStrictSource() || symbolOfParameter(p).isBuiltin() {
		return
	}
	written, isDeclared := name.Var.Syntax.(*syntax.VarDecl)
	if isDeclared && written.Mods&memoryMods&^p.Mods != 0 {
		c.errorf(arg.Pos(), "%s is %s, so the parameter %s must be too", name.Var.Name, written.Mods&memoryMods, p.Name)
	}
}

func symbolOfParameter(p *typed.Var) *symbol { return p.Symbol.(*symbol) }

// checkReadable refuses a read of a WTexture2D or one of its kin.
func (c *checker) checkReadable(pos diag.Pos, image Expr) {
	name, ok := image.(*typed.Name)
	if !ok || !name.T.Is(typed.Texture) || !name.Var.Mods.Has(syntax.WriteOnly) {
		return
	}
	if written, ok := name.Var.Syntax.(*syntax.VarDecl); ok && !written.Mods.Has(syntax.WriteOnly) {
		c.errorf(pos, "%s can only be written; to read it too, make it an %s", name.Var.Name, name.T)
	}
}

// checkRegisterClass makes sure that register(t0) names the class of registers that its resource takes.
func (c *checker) checkRegisterClass(v *typed.Var) {
	want := registerClassOf(v.Type.Innermost())
	for _, s := range v.Semantics() {
		if want == "" || !strings.EqualFold(s.Name, "register") || len(s.Args) == 0 {
			continue
		}
		if class := strings.ToLower(s.Args[0]); class[:1] != want && isRegisterOfResource(class) {
			c.errorf(s.At, "%s takes a %s register, not %s", v.Name, want, s.Args[0])
		}
	}
}

func isRegisterOfResource(name string) bool {
	return len(name) > 1 && strings.Contains("btus", name[:1]) && strings.Trim(name[1:], "0123456789") == ""
}

// registerClassOf returns the letter of the registers that t takes, or "" if it has no one class.
func registerClassOf(t *Type) string {
	r := t.Builtin().Info().Resource
	if t.Is(typed.Texture) && !t.Generic {
		r = t.Texture()
	}
	switch {
	case t.Is(typed.ConstantBuffer):
		return "b"
	case t.Family() == typed.SamplerFamily:
		return "s"
	case r.Combined, t.Is(typed.StorageBlock), t.Family() != typed.BufferFamily && t.Family() != typed.ImageFamily:
		return ""
	case r.Writable:
		return "u"
	}
	return "t"
}

// checkHostVariable applies Slang's rules to what a variable outside functions says to the host.
func (c *checker) checkHostVariable(sym *symbol) {
	v := &sym.variable.Var
	isConst := sym.has(syntax.Const | syntax.Let)
	isGlobal := sym.scope.isNamespace()
	isVarying := sym.has(syntax.In | syntax.Out)
	location := sym.attrs.Find(typed.AttrLocation)
	switch {
	case sym.has(syntax.Extern|syntax.Export) && isConst != sym.has(syntax.Static):
		c.errorf(v.Pos, "%s is linked, so it is a constant, which is static const, or a uniform, which is neither",
			v.Name)
	case isGlobal && v.Storage == typed.Static && !isVarying && c.holds(v.Type, (*Type).IsResource):
		c.errorf(v.Pos, "a static global cannot hold a resource; make %s a uniform, or a local variable", v.Name)
	case isGlobal && v.Storage == typed.Uniform && location != nil:
		c.errorf(location.Pos(), "only an input or an output has a location; a uniform has a binding")
	case v.Storage == typed.Uniform:
		c.checkRegisterClass(v)
		c.checkWholeSet(v)
	}
}

// checkWholeSet makes sure that the binding of a ParameterBlock names no more than its set.
func (c *checker) checkWholeSet(v *typed.Var) {
	a := v.Attrs.Find(typed.AttrBinding)
	if a == nil || len(a.Args) == 0 || !isParameterBlock(v.Type) {
		return
	}
	if index, _ := constBits(a.Args[0]); index != 0 {
		c.errorf(v.Pos, "%s takes a whole descriptor set, so its binding must be 0", v.Name)
	}
}
