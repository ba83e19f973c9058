package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// maxUnpackLeaves bounds the aggregates that Unpack takes apart, other than those with handles.
const maxUnpackLeaves = 64

// Unpack gives each part of a struct or small array its own result, loop parameter or select,
// so that folding and dead code can deal with the parts one by one.
func Unpack(funcs []*ir.Func) {
	for _, f := range funcs {
		needed := false
		f.Walk(func(v *ir.Value) {
			needed = needed || (v.Op == ir.OpSelect || v.Op == ir.OpExit || v.Op == ir.OpLoop) && slices.ContainsFunc(v.Args, isPacked)
		})
		if needed {
			f.Rewrite(unpack)
		}
	}
}

func isPacked(v *ir.Value) bool { return unpacks(v.Type) }

func unpacks(t *ir.Type) bool {
	return isAggregate(t) && t.Len <= maxSplitLen && (t.Leaves() <= maxUnpackLeaves || t.Kind == ir.Struct && t.HoldsHandle())
}

func unpack(b *ir.Builder, v *ir.Value) {
	switch {
	case v.Op == ir.OpSelect && isPacked(v):
		v.ReplaceWith(selectParts(b, v.Args[0], v.Args[1], v.Args[2]))
	case v.Op == ir.OpExit || v.Op == ir.OpNext:
		v.Args = spread(b, nil, v.Args...)
		b.Append(v)
	case v.Op.Is(ir.Construct):
		v.Args = spread(b, nil, v.Args...)
		b.Append(v)
		for i, r := range v.Ctl.Regions {
			b.Fill(&v.Ctl.Regions[i], func() {
				v.Ctl.Params = repack(b, v.Ctl.Params)
				b.Visit(r)
			})
		}
		v.Ctl.Results = repack(b, v.Ctl.Results)
	default:
		b.Append(v)
	}
}

func selectParts(b *ir.Builder, cond, x, y *ir.Value) *ir.Value {
	if !isPacked(x) {
		return b.Select(cond, x, y)
	}
	return b.Assemble(x.Type, func(i int) *ir.Value { return selectParts(b, cond, partOf(b, x, i), partOf(b, y, i)) })
}

// spread appends the values to list, each packed one as its parts.
func spread(b *ir.Builder, list []*ir.Value, values ...*ir.Value) []*ir.Value {
	for _, x := range values {
		if !isPacked(x) {
			list = append(list, x)
			continue
		}
		for i := range x.Type.NumParts() {
			list = spread(b, list, partOf(b, x, i))
		}
	}
	return list
}

// repack returns results or parameters in the order of spread, and assembles the old from them.
func repack(b *ir.Builder, old []*ir.Value) (list []*ir.Value) {
	for _, v := range old {
		if !isPacked(v) {
			list = append(list, v)
			continue
		}
		var assemble func(name string, t *ir.Type) *ir.Value
		assemble = func(name string, t *ir.Type) *ir.Value {
			if unpacks(t) {
				return b.Assemble(t, func(i int) *ir.Value { return assemble(partName(name, t, i), t.Part(i)) })
			}
			part := b.Func.NewValue(v.Op, t)
			part.Name, part.Pos = name, v.Pos
			list = append(list, part)
			return part
		}
		v.ReplaceWith(assemble(v.Name, v.Type))
	}
	return list
}
