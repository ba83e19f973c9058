package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// IsSpecialized implements typed.Checker.
func (c *checker) IsSpecialized(x Expr) (found bool) {
	seen := map[*typed.Var]bool{}
	var visit func(typed.Tree) bool
	visit = func(n typed.Tree) bool {
		if name, ok := n.(*typed.Name); ok && !seen[name.Var] {
			seen[name.Var], found = true, found || isSpecializationConstant(&name.Var.DeclHead)
			if name.Var.Storage == typed.Constant {
				typed.Walk(c.Init(name.Var), visit)
			}
		}
		return !found
	}
	typed.Walk(x, visit)
	return found
}

// resizableType returns the type of a groupshared array that specialization constants size, and
// sets its Lengths. For any other variable it returns nil.
func (c *checker) resizableType(v *typed.Var, e syntax.Expr) *Type {
	var lengths []Expr
	var elem syntax.Expr
	for a, ok := e.(*syntax.ArrayType); ok && a.Len != nil; a, ok = a.Elem.(*syntax.ArrayType) {
		x := c.value(c.expr(a.Len))
		lengths = append(lengths, x)
		if c.IsSpecialized(x) {
			v.Lengths, elem = slices.Clip(lengths), a.Elem
		}
	}
	if elem == nil {
		return nil
	}
	t := c.typeExpr(elem)
	if t.IsUnsized() || c.endsOpen(t) {
		return c.failType(v.Pos, "%s needs a length for each of its arrays", v.Name)
	}
	for _, x := range v.Lengths {
		if t == c.Invalid || c.isBad(x) {
			return c.Invalid
		} else if x.Type().HasShape() || !x.Type().Scalar.IsInteger() {
			return c.failType(x.Pos(), "the length of an array must be an integer, not %s", x.Type())
		}
		t = c.arrayOf(x.Pos(), t, nil)
	}
	return t
}
