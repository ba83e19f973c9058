package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// This file has what changes in a Slang file that imports glsl, or is written as GLSL.

// glslLibrary is the prelude's namespace for what the module glsl declares.
const glslLibrary = "__glsl"

// useGLSL brings GLSL's names into a file, if it sees their module.
func (c *checker) useGLSL(f *file) {
	f.glsl = f.syntax.GLSL
	for imported := range f.sees {
		f.glsl = f.glsl || imported.syntax.IsGLSLModule
	}
	if f.glsl {
		f.scope.usings = append(f.scope.usings, &using{state: finished, space: c.builtin(glslLibrary)})
	}
}

// glslOperation returns x op y where that means something else in GLSL, and else nil. There * is
// the product of linear algebra, and == compares whole vectors.
func (c *checker) glslOperation(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	a, b := x.Type(), y.Type()
	hasMatrix := a.Kind == typed.Matrix || b.Kind == typed.Matrix
	hasFloats := (c.elementsOf(a)|c.elementsOf(b))&floats != 0
	var result Expr
	switch {
	case !a.HasShape() || !b.HasShape():
	case op == syntax.Mul && hasMatrix && hasFloats:
		// GLSL's columns are rows here, so the operands change places. They keep their order of evaluation.
		var s sharer
		x, y = s.share(x), s.share(y)
		if k := c.preludeCall(pos, "mul", y, x); c.hasMatch(k) {
			return s.around(c.call(k))
		}
		return c.fail(pos, "in GLSL, * is a product of matrices, and %s and %s do not fit one", a, b)
	case !hasMatrix && (op == syntax.Eq || op == syntax.Ne):
		if t := c.operationType(op, x, y); t != nil {
			each := c.arithmetic(pos, op, c.adapt(x, t), c.adapt(y, t))
			fold := "all"
			if op == syntax.Ne {
				fold = "any"
			}
			result = c.call(c.preludeCall(pos, fold, each))
		}
	}
	return result
}

// preludeCall returns a call of a built-in function, whatever the user has declared under its name.
func (c *checker) preludeCall(pos diag.Pos, name string, args ...Expr) *call {
	return &call{pos: pos, name: name, members: c.appendVisible(nil, c.builtin(name), 0), args: args}
}

// applyGLSLStorage adjusts a global whose type has just been resolved.
func (c *checker) applyGLSLStorage(sym *symbol) {
	v := &sym.variable.Var
	isFromHost := v.Mods.Has(syntax.Uniform) ||
		isSpecializationConstant(sym.head) || v.Attrs.Has(typed.AttrPushConstant)
	isPlainUniform := v.Storage == typed.Uniform && !isFromHost
	switch {
	case sym.isBuiltin() && v.Mods.Has(syntax.In|syntax.Out):
		c.prog.Globals = append(c.prog.Globals, v) // gl_Position or one of its kin, which nothing validates
	case sym.scope.file.syntax.GLSL && isPlainUniform && !c.holds(v.Type, c.isOpaque):
		v.Storage = typed.Static // in GLSL, only what says so is a uniform
	}
}

// applyEntryLayout gives the entry points of a file what "layout(...) in;" says, unless they say it themselves.
func (c *checker) applyEntryLayout(sym *symbol) {
	written := sym.scope.file.syntax.EntryAttrs
	isNamed := func(entry string) bool { return baseName(entry) == sym.name }
	if written == nil || sym.kind != symFunc {
		return
	}
	if sym.name != "main" && !isEntry(sym) && !slices.ContainsFunc(c.opts.Entries, isNamed) {
		return
	}
	for _, a := range recognize(written, sym.scope.file) {
		if a.Kind == typed.AttrMode || !sym.attrs.Has(a.Kind) {
			sym.attrs = append(sym.attrs, a)
		}
	}
	sym.head.Attrs = sym.attrs
}

// openArrayLength checks a.length(), where a is the array that ends a storage block. It returns nil
// for any other a.
func (c *checker) openArrayLength(pos diag.Pos, a Expr) Expr {
	field, ok := a.(*typed.Field)
	if !ok || !a.Type().IsUnsized() {
		return nil
	}
	block, ok := field.X.(*typed.Deref)
	if !ok || !block.X.Type().Is(typed.StorageBlock) {
		return nil
	}
	return &overloads{
		Node: c.noValue(pos), name: "length", recv: block.X, members: c.membersOf(block.X.Type(), "__length"),
	}
}

// unwritableBlock explains why the members of a storage block cannot be written, or returns nil.
func unwritableBlock(block Expr) reason {
	switch block := block.(type) {
	case *typed.Index:
		return unwritableBlock(block.X)
	case *typed.Name:
		if block.Var.Mods.Has(syntax.ReadOnly) {
			return because("%s is readonly", block.Var.Name)
		}
	}
	return nil
}
