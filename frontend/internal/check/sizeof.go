package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// measure returns the size or alignment of t: C's in HLSL, and in Slang the natural layout's,
// where a bool outside a union is one byte. The type of a buffer's layout may name another.
func (c *checker) measure(op typed.FormulaOp, t *Type, named []*Type) *Type {
	rule, boolean := ir.Natural, ir.U8
	if c.dialect().flattens {
		rule, boolean = ir.CStyle, ir.Bool
	}
	if len(named) > 0 && ruleOf(named[0]) > ir.Natural {
		rule, boolean = ruleOf(named[0]), ir.Bool
	}
	plain := c.irType(t, boolean)
	if plain == nil {
		return c.failType(c.blame(0), "%s has no size in bytes", t)
	}
	laid := layout.Apply(&c.layouts, plain, rule, ir.ColumnMajor)
	if op == typed.AlignOf {
		return c.number(layout.Align(laid, rule))
	}
	return c.number(laid.Size())
}

// ruleOf returns the rule that a type such as Std430DataLayout stands for, or ir.NoRule.
func ruleOf(t *Type) ir.Rule {
	if t.Is(typed.DefaultLayout) {
		return ir.Natural
	}
	return t.Builtin().Info().Rule
}

type layoutKey struct {
	t       *Type
	boolean ir.Scalar
}

// irType returns the twin of t for package layout to measure, or nil if t has no bytes.
// The scalar boolean stands in for bool.
func (c *checker) irType(t *Type, boolean ir.Scalar) *ir.Type {
	key, scalar := layoutKey{t, boolean}, t.Scalar
	if known, ok := c.irTypes[key]; ok || !c.descend(0) {
		return known
	}
	defer c.ascend()
	c.irTypes[key] = nil // a type that holds itself has no size
	if scalar == ir.Bool {
		scalar = boolean
	}
	var twin *ir.Type
	switch t.Kind {
	case typed.Scalar, typed.Enum, typed.Vector:
		twin = c.layouts.Vector(scalar, t.Components())
	case typed.Matrix:
		twin = c.layouts.Matrix(scalar, t.Len(), t.Cols())
	case typed.Array:
		if elem := c.irType(t.Elem(), boolean); elem != nil && !isUnsized(t) {
			twin = c.layouts.Array(elem, t.Len())
		}
	case typed.Struct, typed.Pack:
		twin = c.irStruct(t, boolean)
	}
	c.irTypes[key] = twin
	return twin
}

func (c *checker) irStruct(t *Type, boolean ir.Scalar) *ir.Type {
	if t.Is(typed.Atomic) {
		return c.irType(t.Args[0], boolean)
	}
	if sym, _ := c.open(t); c.isOpaque(t) || sym != nil && c.resolveStorage(sym).storageState != finished {
		return nil
	}
	if t.IsUnion() {
		boolean = ir.Bool
	}
	var fields []ir.Field
	for _, f := range c.Fields(t) {
		field := ir.Field{Name: f.Name, Type: c.irType(f.Type, boolean)}
		if field.Type == nil {
			return nil
		}
		fields = append(fields, field)
	}
	if t.IsUnion() {
		return c.layouts.Union("", fields)
	}
	return c.layouts.Struct("", fields)
}

// sizeOf checks sizeof or alignof, whose second argument may name a layout.
func (c *checker) sizeOf(e *syntax.Call, name string) Expr {
	t := c.typeOfOperand(e.Args[0])
	args := []*Type{t}
	if len(e.Args) > 1 {
		args = append(args, c.typeExpr(e.Args[1]))
	}
	switch {
	case slices.Contains(args, c.invalid):
		return c.bad(e.At)
	case !t.Generic && c.irType(t, ir.Bool) == nil:
		return c.fail(e.At, "%s has no size in bytes", t)
	case len(args) > 1 && !args[1].Generic && ruleOf(args[1]) == ir.NoRule:
		return c.fail(e.Args[1].Pos(), "%s is not a layout, such as Std430DataLayout", args[1])
	}
	op, result := typed.SizeOf, c.int32
	if name == "alignof" {
		op = typed.AlignOf
	}
	if c.dialect().flattens {
		result = c.uint32
	}
	return c.valueExpr(e.At, c.formula(op, args...), result)
}
