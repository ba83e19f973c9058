package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// PartOf returns part i of x, without an instruction if x was just assembled.
func PartOf(b *ir.Builder, x *ir.Value, i int) *ir.Value {
	if x.Op == ir.OpConstruct && len(x.Args) == x.Type.NumParts() {
		return x.Args[i]
	}
	return b.Extract(x, i)
}

// partIndex returns the part that a field or an elem addresses, if that is constant and exists.
func partIndex(addr *ir.Value) (int, bool) {
	if addr.Op == ir.OpFieldAddr {
		return addr.Index(), true
	}
	i, ok := addr.Args[1].ConstInt()
	return int(i), ok && 0 <= i && i < int64(addr.Args[0].Type.Elem.NumParts())
}

// IsPartAddr reports whether v is the address of a field or an element.
func IsPartAddr(v *ir.Value) bool { return v.Op == ir.OpFieldAddr || v.Op == ir.OpElemAddr }

func isAggregate(t *ir.Type) bool { return t.Kind == ir.Struct || t.Kind == ir.Array }

// exits reports whether v is an exit of the construct.
func exits(v, construct *ir.Value) bool { return v.Op == ir.OpExit && v.Ctl == construct.Ctl }

// without removes the values whose place is marked in drop, in place.
func without(values []*ir.Value, drop []bool) []*ir.Value {
	kept := values[:0]
	for i, v := range values {
		if !drop[i] {
			kept = append(kept, v)
		}
	}
	return kept
}

// size returns the number of instructions in r, at any depth.
func size(r ir.Region) int {
	n := 0
	r.Walk(func(*ir.Value) { n++ })
	return n
}

// isUnset reports whether v is a resource that nothing has set, which may stand for any other.
// An undef of data may not: the CPU engines promise that it is zero.
func isUnset(v *ir.Value) bool { return v.Op == ir.OpUndef && !holdsData(v.Type) }

func holdsData(t *ir.Type) bool {
	switch {
	case !t.HoldsHandle():
		return true
	case t.Kind == ir.Array:
		return holdsData(t.Elem)
	}
	return slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return holdsData(f.Type) })
}
