package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

func (c *checker) validateVar(sym *symbol) {
	v, init := c.varOf(sym), c.initOf(sym)
	// This checks an instance of a generic struct or union.
	if t := v.Type.Innermost(); t.Kind == typed.Struct && (v.Storage != typed.Member || t.IsUnion()) {
		c.holdsItself(t)
	}
	isConstant := v.Storage == typed.Constant
	isGlobalConstant := isConstant && sym.scope.isNamespace()
	isGivenElsewhere := sym.inInterface() || sym.has(syntax.Extern)
	hasOwnMemory := v.Storage == typed.Static || v.Storage == typed.GroupShared
	needsLength := hasOwnMemory && !sym.has(syntax.Extern|syntax.In|syntax.Out)
	isMarkedUniform := v.Storage == typed.Uniform && sym.has(syntax.Uniform) && !isSpecializationConstant(sym.head)
	lacksValue := isConstant && init == nil
	switch {
	case v.Storage != typed.Member && isBitField(sym):
		c.errorf(v.Pos, "a bit field cannot be static")
	case lacksValue && isGlobalConstant && !c.dialect().strictDeclarations:
		// In HLSL it is zero, as any static is.
	case lacksValue && !isGivenElsewhere && !c.isOpaque(v.Type.Innermost()):
		c.errorf(v.Pos, "%s is static const, so it needs a value", v.Name)
	case needsLength && c.endsOpen(v.Type), needsLength && v.Type.IsUnsized() && !v.Type.Generic:
		c.errorf(v.Pos, "%s needs a length or an initializer", v.Name)
	case v.Storage == typed.GroupShared && c.holds(v.Type, (*Type).IsResource):
		c.errorf(v.Pos, "groupshared memory holds only data, and not %s", v.Type)
	case v.Storage == typed.GroupShared && init != nil && c.dialect().strictDeclarations:
		c.errorf(v.Pos, "a groupshared variable cannot have an initializer")
	case isGlobalConstant && init != nil && c.dialect().constantInitializers:
		c.checkConstantGlobal(sym, init)
	case isMarkedUniform && init != nil && c.dialect().constantInitializers:
		c.errorf(v.Pos, "%s is a uniform, so the host gives its value; for a constant, write static const", v.Name)
	case v.Storage == typed.Uniform && sym.holder == nil && !v.Type.Innermost().IsBlock():
		c.checkConstantData(v.Pos, v.Type)
	}
	if c.dialect().strictDeclarations {
		c.checkHostVariable(sym)
	}
	if v.Storage != typed.Member && len(sym.header.identity()) == 0 && linked(sym) == sym {
		c.prog.Globals = append(c.prog.Globals, &v.Var)
	}
}

// checkConstantGlobal makes sure that the value of a global constant is the same in every run.
func (c *checker) checkConstantGlobal(sym *symbol, init Expr) {
	v := sym.variable
	switch {
	case !sym.has(syntax.Static|syntax.Let|syntax.Extern|syntax.Export) && !sym.scope.file.syntax.GLSL:
		const hint = "for a constant, write static const"
		c.errorf(v.Pos, "a global that is not static is a uniform, whose value the host gives; %s", hint)
	case c.holds(v.Type, c.isOpaque):
	default:
		if read := c.firstVariable(init, map[*typed.Func]bool{}); read != nil {
			const hint = "without const it is computed at run time"
			c.errorf(v.Pos, "%s is static const, but its value depends on %s, which is not constant; %s",
				v.Name, read.Name, hint)
		}
	}
}
