package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// checkConstexpr refuses an argument of a constexpr parameter that is sure to be known only at
// run time. What unrolling or inlining may yet make constant passes.
func (c *checker) checkConstexpr(arg Expr, p *typed.Var) {
	if p.Mods.Has(syntax.Constexpr) {
		c.requireConstant(arg, p)
	}
}

// checkTextureCall applies Slang's rules to a method of a texture. Only a gather takes an offset that varies.
func (c *checker) checkTextureCall(k *call, f *typed.Func) {
	if !f.Prelude || k.recv == nil || !k.recv.Type().Is(typed.Texture) {
		return
	}
	if f.Name == "Load" {
		c.checkReadable(k.pos, k.recv)
	}
	for i, arg := range k.args[:min(len(k.args), len(f.Params))] {
		if f.Params[i].Name == "offset" && !strings.HasPrefix(f.Name, "Gather") {
			c.requireConstant(arg, f.Params[i])
		}
	}
}

// checkUnrollable refuses [ForceUnroll] on a loop that only a run-time input can end.
func (c *checker) checkUnrollable(loop *typed.Loop) {
	test, ok := loop.Cond.(*typed.Binary)
	if !ok || !loop.Attrs.Has(typed.AttrForceUnroll) || !c.isStrictSource() {
		return
	}
	leaves := false
	typed.Walk(loop.Body, func(n typed.Tree) bool {
		switch n.(type) {
		case *typed.Break, *typed.Return, *typed.Throw:
			leaves = true
		}
		return !leaves
	})
	if input := c.runTimeInput(test); input != nil && !leaves && test.Op.IsComparison() {
		c.errorf(loop.At, "this loop cannot be unrolled: it ends by %s, which is known only at run time", input.Name)
	}
}

// noteAssignment remembers that a local variable is set in a branch that a run-time input decides.
func (c *checker) noteAssignment(place Expr) {
	name, ok := place.(*typed.Name)
	if !ok || c.fn == nil || name.Var.Storage != typed.Local {
		return
	}
	if sym, ok := name.Var.Symbol.(*symbol); ok && sym.kind == symVar {
		if v := sym.variable; v.Pos < c.fn.branch.pos {
			v.input, v.byBranch = c.fn.branch.input, true
		} else {
			v.input = nil // its initializer may no longer count
		}
	}
}

func (c *checker) requireConstant(arg Expr, p *typed.Var) {
	if c.inPrelude() || !c.dialect().strictDeclarations {
		return
	}
	input := c.runTimeInput(arg)
	switch name, ok := arg.(*typed.Name); {
	case input == nil:
	case ok && name.Var.Storage == typed.Local && !isSetByBranch(name.Var):
		c.errorf(name.Var.Pos, "%s must be a constant, but it depends on %s, which is known only at run time",
			name.Var.Name, input.Name).
			Notef(arg.Pos(), "it is passed to the constexpr parameter %s", p.Name)
	default:
		c.errorf(arg.Pos(),
			"the parameter %s needs a constant, but this depends on %s, which is known only at run time",
			p.Name, input.Name)
	}
}

func isSetByBranch(local *typed.Var) bool {
	sym, ok := local.Symbol.(*symbol)
	return ok && sym.variable.byBranch
}

// runTimeInput returns a uniform or an input of the entry point that x is computed from, or nil.
func (c *checker) runTimeInput(x Expr) (found *typed.Var) {
	typed.Walk(x, func(n typed.Tree) bool {
		name, ok := n.(*typed.Name)
		if !ok || found != nil {
			return found == nil
		}
		switch v := name.Var; {
		case isRunTimeGlobal(v):
			found = v
		case v.Storage == typed.Parameter && c.fn.isEntry():
			found = v
		case v.Storage == typed.Local:
			if sym, ok := v.Symbol.(*symbol); ok && sym.variable != nil && sym.variable.input != nil {
				found = sym.variable.input
			}
		}
		return found == nil
	})
	return found
}

// isEntry reports whether f, which may be nil, is the body of an entry point.
func (f *function) isEntry() bool { return f != nil && f.sym != nil && isEntry(f.sym) }

func isEntry(sym *symbol) bool {
	return sym.attrs.Has(typed.AttrNumThreads) || sym.attrs.Has(typed.AttrShader)
}

// assertion checks a static_assert. One that depends on generic parameters comes back, to be
// checked in each instance.
func (c *checker) assertion(d *syntax.AssertDecl, cond Expr) Expr {
	cond = c.evaluate(cond)
	if awaitsInstance(cond) {
		return c.deferOn(d.At, c.Bool, cond, func(cond Expr) Expr { return c.assertion(d, cond) })
	}
	if k := c.genericValue(cond, "the condition of static_assert"); k.Kind == typed.Value && k.Int == 0 {
		return c.fail(d.At, "static assertion failed: %s", stringOf(d.Message))
	}
	return cond
}

// awaitsInstance reports whether a part of x depends on generic arguments.
func awaitsInstance(x Expr) (found bool) {
	typed.Walk(x, func(n typed.Tree) bool {
		switch n.(type) {
		case *deferred, *symbolic:
			found = true
		}
		return !found
	})
	return found
}

// checkAlignment checks the promise that an aligned load or store of a byte buffer makes.
func (c *checker) checkAlignment(f *typed.Func, args []Expr) {
	if !f.Prelude || len(args) < 2 || last(f.Params).Name != "alignment" {
		return
	}
	alignment, _ := constBits(last(args))
	offset, _ := constBits(args[0])
	switch {
	case alignment == 0:
	case alignment&(alignment-1) != 0:
		c.errorf(last(args).Pos(), "an alignment is a power of two, and %d is not", alignment)
	case offset%alignment != 0:
		c.errorf(args[0].Pos(), "the offset %d is not a multiple of the alignment %d", offset, alignment)
	}
}
