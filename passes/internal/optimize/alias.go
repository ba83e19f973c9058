package optimize

import "github.com/slir-lang/slir/ir"

// rootOf is Value.Root for an address whose operands may have been replaced.
func rootOf(addr *ir.Value) *ir.Value {
	addr = addr.Resolved()
	for IsPartAddr(addr) {
		addr = addr.Args[0].Resolved()
	}
	return addr
}

func parentOf(addr *ir.Value) *ir.Value { return addr.Args[0].Resolved() }

func pathLen(addr *ir.Value) (n int) {
	for ; IsPartAddr(addr); addr = parentOf(addr) {
		n++
	}
	return n
}

// isObject reports whether a root is a variable, which overlaps no other variable.
func isObject(root *ir.Value) bool { return root.Op == ir.OpVar || root.Op == ir.OpGlobal }

// MayOverlap reports whether two addresses of one space can share a byte. Any two buffers can,
// since the host may bind the same memory to both.
func MayOverlap(a, b *ir.Value) bool {
	a, b = a.Resolved(), b.Resolved()
	if x, y := rootOf(a), rootOf(b); x != y {
		return !isObject(x) || !isObject(y)
	}
	for n := pathLen(a) - pathLen(b); n != 0; {
		if n > 0 {
			a, n = parentOf(a), n-1
		} else {
			b, n = parentOf(b), n+1
		}
	}
	// Steps that differ prove nothing below the place where the paths take different members of a union.
	apart := false
	for ; a != b; a, b = parentOf(a), parentOf(b) {
		if parentOf(a).Type.Elem.Kind == ir.Union {
			apart = apart && a.Imm == b.Imm
		} else {
			apart = apart || stepsDiffer(a, b)
		}
	}
	return !apart
}

// stepsDiffer reports whether two fields or elements are known to be different ones.
func stepsDiffer(a, b *ir.Value) bool {
	if a.Op != ir.OpElemAddr || b.Op != ir.OpElemAddr {
		return a.Imm != b.Imm
	}
	x, i := splitOffset(a.Args[1].Resolved())
	y, j := splitOffset(b.Args[1].Resolved())
	return x == y && i != j
}

// splitOffset returns an index as a value, nil if it is constant, plus a constant.
func splitOffset(index *ir.Value) (*ir.Value, ir.Bits) {
	switch {
	case index.IsConst():
		return nil, index.Bits(0)
	case index.Op == ir.OpAdd && index.Args[1].IsConst():
		return index.Args[0].Resolved(), index.Args[1].Bits(0)
	}
	return index, 0
}

// contains reports whether addr is whole, or a part of it at any depth.
func contains(whole, addr *ir.Value) bool {
	for addr != whole && IsPartAddr(addr) {
		addr = parentOf(addr)
	}
	return addr == whole
}

// inBounds reports whether each index on the way to addr is known to exist. An access that is
// out of bounds reads zero and writes nothing, so it must be neither forwarded nor speculated.
func inBounds(addr *ir.Value) bool {
	for ; IsPartAddr(addr); addr = parentOf(addr) {
		if addr.Op == ir.OpElemAddr && possibleBits(addr.Args[1], 0) >= ir.Bits(max(addr.Args[0].Type.Elem.Len, 0)) {
			return false
		}
	}
	return addr.Op != ir.OpRawAddr && addr.Op != ir.OpDeref
}
