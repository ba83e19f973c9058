package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// isPrecise reports whether f, a parameter of it or a field that it may write is marked precise.
func (l *lowerer) isPrecise(f *typed.Func, block *typed.Block) bool {
	precise := l.opts.Precise || f.Mods.Has(syntax.Precise) || slices.ContainsFunc(f.Params, func(p *typed.Var) bool {
		return p.Mods.Has(syntax.Precise)
	})
	if precise || !l.prog.HasPreciseFields {
		return precise
	}
	typed.Walk(block, func(n typed.Tree) bool {
		switch n := n.(type) {
		case *typed.Assign:
			precise = precise || l.holdsPrecise(root(n.Place).Type())
		case *typed.Update:
			precise = precise || l.holdsPrecise(root(n.Place).Type())
		case *typed.Declare:
			precise = precise || n.Init != nil && l.holdsPrecise(n.Var.Type)
		}
		return !precise
	})
	return precise || l.holdsPrecise(f.Result)
}

func (l *lowerer) holdsPrecise(t *typed.Type) bool {
	for t.Kind == typed.Array {
		t = t.Elem()
	}
	return t.Kind == typed.Struct && slices.ContainsFunc(l.prog.Fields(t), func(field *typed.Var) bool {
		return field.Mods.Has(syntax.Precise) || l.holdsPrecise(field.Type)
	})
}

// isMinPrecision reports whether t is made of min16float or its kin, and has 32 bits all the same.
func isMinPrecision(t *typed.Type) bool {
	if t.Kind == typed.Vector || t.Kind == typed.Matrix {
		t = t.Elem()
	}
	return t.Precision() >= typed.MinFloat
}

// mayRelax reports whether v is arithmetic that means the same with fewer bits.
func mayRelax(v *ir.Value) bool {
	class := v.Op.Class()
	isArithmetic := class == ir.ClassArithmetic || class == ir.ClassComparison || class == ir.ClassGeometry
	needsAllBits := v.Op == ir.OpShl || v.Op == ir.OpShr || v.Op == ir.OpSign
	return isArithmetic && !needsAllBits && v.Flags&ir.Precise == 0
}
