package check

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// irType returns the twin of t for package layout to measure, or nil if t has no bytes.
func (c *checker) irType(t *Type) *ir.Type {
	if known, ok := c.irTypes[t]; ok || !c.descend(0) {
		return known
	}
	defer c.ascend()
	c.irTypes[t] = nil // a type that holds itself has no size
	var twin *ir.Type
	switch t.Kind {
	case typed.Scalar, typed.Enum, typed.Vector:
		twin = c.layouts.Vector(t.Scalar, t.Components())
	case typed.Matrix:
		twin = c.layouts.Matrix(t.Scalar, t.Len(), t.Cols())
	case typed.Array:
		if elem := c.irType(t.Elem()); elem != nil && !isUnsized(t) {
			twin = c.layouts.Array(elem, t.Len())
		}
	case typed.Struct, typed.Pack:
		twin = c.irStruct(t)
	}
	c.irTypes[t] = twin
	return twin
}

func (c *checker) irStruct(t *Type) *ir.Type {
	if t.Builtin() == "Atomic" {
		return c.irType(t.Args[0])
	}
	if sym, _ := c.open(t); c.isOpaque(t) || sym != nil && c.resolveStorage(sym).storageState != finished {
		return nil
	}
	var fields []ir.Field
	for _, f := range c.Fields(t) {
		field := ir.Field{Name: f.Name, Type: c.irType(f.Type)}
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

func measureIR(ts *ir.Types, op typed.FormulaOp, t *ir.Type, rule ir.Rule) int {
	laid := layout.Apply(ts, t, rule, ir.ColumnMajor)
	if op == typed.AlignOf {
		return layout.Align(laid, rule)
	}
	return laid.Size()
}
