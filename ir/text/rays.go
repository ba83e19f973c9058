package text

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// usesRays reports whether m has a stage, an op or a type of ray tracing, which came with version 2.
func usesRays(m *ir.Module) bool {
	found := slices.ContainsFunc(m.Globals, func(g *ir.Global) bool { return isOfRays(g.Type()) })
	hasRayType := func(v *ir.Value) bool { return isOfRays(v.Type) }
	for _, f := range m.Funcs {
		isStage := f.Entry != nil && f.Entry.Stage.Has(ir.HasLaunch)
		found = found || isStage || isOfRays(f.Result) || slices.ContainsFunc(f.Params, hasRayType)
		f.Walk(func(v *ir.Value) {
			isRayOp := v.Op.Class() == ir.ClassRay || v.Op.Class() == ir.ClassGang
			found = found || isRayOp || hasRayType(v) || slices.ContainsFunc(v.Args, hasRayType)
		})
	}
	return found
}

func isOfRays(t *ir.Type) bool {
	switch {
	case t.Kind == ir.Pointer:
		return t.Space == ir.Record || isOfRays(t.Elem)
	case !t.HoldsHandle():
		return false
	case t.IsHandle():
		return t.Kind == ir.Scene || t.Kind == ir.Query || t.Resource.Buffer == ir.RecordBlock
	case t.Kind == ir.Array:
		return isOfRays(t.Elem)
	}
	return slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return isOfRays(f.Type) })
}
