package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// maxUnpackLeaves bounds the aggregates that Unpack takes apart, other than those with handles.
const maxUnpackLeaves = 64

// Unpack gives each part of a struct or small array its own result, loop parameter or select,
// so that folding and dead code can deal with the parts one by one.
func (*Optimizer) Unpack(f *ir.Func) { UnpackWhere(f, unpacks) }

func unpacks(t *ir.Type) bool {
	if !isAggregate(t) || t.Len > maxSplitLen {
		return false
	}
	return t.Leaves() <= maxUnpackLeaves || t.Kind == ir.Struct && t.HoldsHandle()
}

// UnpackWhere is Unpack for the types that a target cannot keep whole.
func UnpackWhere(f *ir.Func, packed func(*ir.Type) bool) {
	u, needed := unpacker(packed), false
	f.Walk(func(v *ir.Value) {
		passesOn := v.Op == ir.OpSelect || v.Op == ir.OpExit || v.Op == ir.OpLoop
		needed = needed || passesOn && slices.ContainsFunc(v.Args, u.isPacked)
	})
	if needed {
		f.Rewrite(u.unpack)
	}
}

type unpacker func(*ir.Type) bool

func (u unpacker) isPacked(v *ir.Value) bool { return u(v.Type) }

func (u unpacker) unpack(b *ir.Builder, v *ir.Value) {
	switch {
	case v.Op == ir.OpSelect && u.isPacked(v):
		v.ReplaceWith(u.selectParts(b, v.Args[0], v.Args[1], v.Args[2]))
	case v.Op == ir.OpExit || v.Op == ir.OpNext:
		v.Args = u.spread(b, nil, v.Args...)
		b.Append(v)
	case v.Op.Is(ir.Construct):
		v.Args = u.spread(b, nil, v.Args...)
		b.Append(v)
		for i, r := range v.Ctl.Regions {
			b.Fill(&v.Ctl.Regions[i], func() {
				v.Ctl.Params = u.repack(b, v.Ctl.Params)
				b.Visit(r)
			})
		}
		v.Ctl.Results = u.repack(b, v.Ctl.Results)
	default:
		b.Append(v)
	}
}

func (u unpacker) selectParts(b *ir.Builder, cond, x, y *ir.Value) *ir.Value {
	if !u.isPacked(x) {
		return b.Select(cond, x, y)
	}
	return b.Assemble(x.Type, func(i int) *ir.Value {
		return u.selectParts(b, PartOf(b, cond, i), PartOf(b, x, i), PartOf(b, y, i))
	})
}

// spread appends the values to list, each packed one as its parts.
func (u unpacker) spread(b *ir.Builder, list []*ir.Value, values ...*ir.Value) []*ir.Value {
	for _, x := range values {
		if !u.isPacked(x) {
			list = append(list, x)
			continue
		}
		for i := range x.Type.NumParts() {
			list = u.spread(b, list, PartOf(b, x, i))
		}
	}
	return list
}

// repack returns results or parameters in the order of spread, and assembles the old from them.
func (u unpacker) repack(b *ir.Builder, old []*ir.Value) (list []*ir.Value) {
	for _, v := range old {
		if !u.isPacked(v) {
			list = append(list, v)
			continue
		}
		var assemble func(name string, t *ir.Type) *ir.Value
		assemble = func(name string, t *ir.Type) *ir.Value {
			if u(t) {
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
