package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Each of these reports whether a module holds what one pass removes, and others cannot take.

// HasUnions is for Unions.
func HasUnions(m *ir.Module) bool { return m.HasUnions() && anyType(m, holdsUnion) }

// HasUnclearResources is for Resources.
func HasUnclearResources(m *ir.Module) bool {
	return slices.ContainsFunc(m.Funcs, passesResources) ||
		slices.ContainsFunc(m.Globals, hidesHandle) || unclearFuncs(m.Funcs) != nil
}

// HasImages is for Images.
func HasImages(m *ir.Module) bool { return anyType(m, holdsImage) }

// HasGeometry is for Expand.
func HasGeometry(m *ir.Module) bool {
	return slices.ContainsFunc(m.Funcs, func(f *ir.Func) bool { return hasInstruction(f, isGeometry) })
}

// HasLargeValues is for SpillLarge.
func HasLargeValues(m *ir.Module) bool { return slices.ContainsFunc(m.Funcs, usesLargeValues) }

// hasInstruction reports whether match accepts an instruction of f, so that a pass can spare the rewrite.
func hasInstruction(f *ir.Func, match func(*ir.Value) bool) (found bool) {
	f.Walk(func(v *ir.Value) { found = found || match(v) })
	return found
}
