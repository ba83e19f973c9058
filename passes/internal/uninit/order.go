package uninit

import "github.com/slir-lang/slir/ir"

// Tests that differ can still leave no case open, as n > 15 and n < 16 do. This file decides one
// comparison from others.

// An order is a set of the ways in which one number may stand to another.
type order uint8

const (
	less order = 1 << iota
	equal
	greater
	anyOrder = less | equal | greater
)

func (o order) mirrored() order { return o&less<<2 | o&equal | o&greater>>2 }

// orderOf returns the orders for which a node holds; none if it is no comparison of numbers.
func orderOf(n node) order {
	switch {
	case n.op == ir.OpLt:
		return less
	case n.op == ir.OpEq && n.from != ir.Bool:
		return equal
	}
	return 0
}

// compare returns the result of a comparison, if the facts about its operands decide it.
func (ts *terms) compare(n node, facts []fact) (ir.Bits, bool) {
	x, y, holds := n.x, n.y, orderOf(n)
	if ts.node(x).op == ir.OpConst {
		x, y, holds = y, x, holds.mirrored()
	}
	possible := anyOrder
	for _, f := range facts {
		if other, o := ts.relation(f, x, n.from); other == y {
			possible &= o
		}
	}
	switch limit := ts.node(y); {
	case limit.op == ir.OpConst && n.from.IsInteger():
		possible &= ts.span(x, n.from, facts).orders(rank(n.from, limit.imm))
	case limit.op != ir.OpConst && holds == equal && n.from.IsInteger() && possible == equal|greater:
		// After "if (i < last) ...", "if (i == last) ..." means the rest: the host keeps i in bounds.
		possible = equal
	}
	return ir.FromBool(possible&holds != 0), possible&holds == 0 || possible&^holds == 0
}

// relation returns the term that a fact compares x with, and how x may stand to it; else zeros.
func (ts *terms) relation(f fact, x term, s ir.Scalar) (other term, possible order) {
	n := ts.node(f.term)
	possible = orderOf(n)
	if possible == 0 || n.from != s {
		return 0, 0
	} else if f.bits == 0 {
		possible ^= anyOrder
	}
	switch x {
	case n.x:
		return n.y, possible
	case n.y:
		return n.x, possible.mirrored()
	}
	return 0, 0
}

// A span holds the least and the greatest rank that an integer may have.
type span struct{ least, most uint64 }

// rank numbers the values of an integer type from zero, in their order.
func rank(s ir.Scalar, bits uint64) uint64 {
	if s.IsSigned() {
		return bits ^ uint64(s.SignBit())
	}
	return bits
}

// span returns what the facts that compare x with constants leave of its range.
func (ts *terms) span(x term, s ir.Scalar, facts []fact) span {
	all := span{0, uint64(s.Ones())}
	for _, f := range facts {
		other, possible := ts.relation(f, x, s)
		limit := ts.node(other)
		if limit.op != ir.OpConst {
			continue
		}
		at, step := rank(s, limit.imm), uint64(ir.FromBool(possible&equal == 0))
		if possible&less == 0 || all.least == at {
			all.least = max(all.least, at+step)
		}
		if possible&greater == 0 || all.most == at {
			all.most = min(all.most, at-step)
		}
	}
	return all
}

// orders returns how the integers of the span stand to the one of a rank.
func (s span) orders(at uint64) (possible order) {
	if s.least < at {
		possible |= less
	}
	if s.least <= at && at <= s.most {
		possible |= equal
	}
	if at < s.most {
		possible |= greater
	}
	return possible
}
