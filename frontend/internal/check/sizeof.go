package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/sizes"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// sizeOf checks sizeof or alignof, whose second argument may name a layout:
//
//	sizeof(Light, Std140DataLayout)
func (c *checker) sizeOf(e *syntax.Call, name string) Expr {
	t := c.typeOfOperand(e.Args[0])
	args := []*Type{t}
	if len(e.Args) > 1 {
		args = append(args, c.typeExpr(e.Args[1]))
	}
	switch {
	case slices.Contains(args, c.Invalid):
		return c.bad(e.At)
	case t == c.Void && name == "sizeof" && c.dialect().strictDeclarations:
		return c.intConst(e.At, 0)
	case !t.Generic && !c.sizes.HasSize(t):
		return c.fail(e.At, "%s has no size in bytes", t)
	case len(args) > 1 && !args[1].Generic && !sizes.IsLayout(args[1]):
		return c.fail(e.Args[1].Pos(), "%s is not a layout, such as Std430DataLayout", args[1])
	}
	op, result := typed.SizeOf, c.Int
	if name == "alignof" {
		op = typed.AlignOf
	}
	if c.dialect().flattens {
		result = c.Uint
	}
	return c.valueExpr(e.At, c.formula(op, args...), result)
}

// measure returns the size or alignment of t, in the layout that is named if there is one.
func (c *checker) measure(op typed.FormulaOp, t *Type, named []*Type) *Type {
	scheme := sizes.Slang()
	if c.dialect().flattens {
		scheme = sizes.HLSL()
	}
	if len(named) > 0 {
		scheme = scheme.In(named[0])
	}
	size, align, ok := c.sizes.Measure(t, scheme)
	switch {
	case !ok:
		return c.failType(c.blame(0), "%s has no size in bytes", t)
	case op == typed.AlignOf:
		return c.Number(align)
	}
	return c.Number(size)
}

// WithFields implements sizes.Structs.
func (c *checker) WithFields(t *Type, use func([]*typed.Var)) {
	if !c.descend(0) {
		return
	}
	defer c.ascend()
	sym, _ := c.definitionOf(t)
	if c.isOpaque(t) {
		return
	}
	if sym == nil || c.resolveStorage(sym).storageState == finished {
		use(c.Fields(t))
	}
}
