package uninit

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A term names a value, so that a condition is recognized when it is tested again. A positive
// one is built from others, and a negative one is known only to equal itself.
type term int32

type node struct {
	op       ir.Op
	from, to ir.Scalar
	x, y     term
	imm      uint64
}

// maxTermDepth bounds how far a term is followed through its operands.
const maxTermDepth = 6

type terms struct {
	nodes   []node // by term, from 1
	slots   []term // an open hash table of them, which is far smaller than a map
	serial  int32  // of opaque terms and origins
	implied map[fact][]fact
}

// reserve returns the first of n new serial numbers.
func (ts *terms) reserve(n int) int32 {
	ts.serial += int32(n)
	return ts.serial - int32(n) + 1
}

func (ts *terms) opaque() term { return term(-ts.reserve(1)) }

func (ts *terms) constant(bits ir.Bits) term {
	return ts.intern(node{op: ir.OpConst, imm: uint64(bits)})
}

func (ts *terms) not(x term) term { return ts.intern(node{op: ir.OpNot, from: ir.Bool, x: x}) }

// intern spells each comparison by eq or lt, so that opposite tests share a term.
func (ts *terms) intern(n node) term {
	switch n.op {
	case ir.OpNe:
		return ts.not(ts.intern(node{op: ir.OpEq, from: n.from, x: n.x, y: n.y}))
	case ir.OpGe:
		return ts.not(ts.intern(node{op: ir.OpLt, from: n.from, x: n.x, y: n.y}))
	case ir.OpLe:
		return ts.not(ts.intern(node{op: ir.OpLt, from: n.from, x: n.y, y: n.x}))
	case ir.OpGt:
		n.op, n.x, n.y = ir.OpLt, n.y, n.x
	}
	if len(ts.nodes) == len(ts.slots)/2 {
		ts.grow()
	}
	slot := ts.slot(n)
	if *slot == 0 {
		ts.nodes = append(ts.nodes, n)
		*slot = term(len(ts.nodes))
	}
	return *slot
}

// slot returns the place of n's term, or the empty one where it belongs.
func (ts *terms) slot(n node) *term {
	const odd = 0x9E3779B97F4A7C15
	hash := (((uint64(n.op)*odd+n.imm)*odd+uint64(n.x))*odd + uint64(n.y)) * odd
	for i := int(hash >> 33); ; i++ {
		if slot := &ts.slots[i&(len(ts.slots)-1)]; *slot == 0 || ts.nodes[*slot-1] == n {
			return slot
		}
	}
}

func (ts *terms) grow() {
	ts.slots = make([]term, max(2*len(ts.slots), 128))
	ts.nodes = slices.Grow(ts.nodes, len(ts.slots)/2-len(ts.nodes))
	for i, n := range ts.nodes {
		*ts.slot(n) = term(i + 1)
	}
}

func (ts *terms) node(t term) node {
	if t <= 0 {
		return node{}
	}
	return ts.nodes[t-1]
}

// A fact says that a term has these bits.
type fact struct {
	term term
	bits ir.Bits
}

// maxFacts bounds the facts that a route remembers, and the newest ones of a path that count.
const maxFacts = 32

func newest(facts []fact) []fact { return facts[max(len(facts)-maxFacts, 0):] }

// assume appends a fact, and what plainly follows from it.
func (ts *terms) assume(facts []fact, f fact, depth int) []fact {
	n := ts.node(f.term)
	if n.op == ir.OpNot && n.from == ir.Bool {
		return ts.assume(facts, fact{n.x, f.bits ^ 1}, depth)
	}
	facts = append(facts, f)
	if depth == maxTermDepth {
		return facts
	}
	decidesBoth := n.op == ir.OpAnd && f.bits == 1 || n.op == ir.OpOr && f.bits == 0
	switch other := ts.node(n.y); {
	case n.from == ir.Bool && decidesBoth:
		return ts.assume(ts.assume(facts, fact{n.x, f.bits}, depth+1), fact{n.y, f.bits}, depth+1)
	case n.op == ir.OpEq && f.bits == 1 && other.op == ir.OpConst:
		return ts.assume(facts, fact{n.x, ir.Bits(other.imm)}, depth+1)
	}
	return append(facts, ts.implied[f]...)
}

// value returns the bits that a term must have if the facts hold.
func (ts *terms) value(t term, facts []fact) (ir.Bits, bool) { return ts.eval(t, newest(facts), 0) }

func (ts *terms) eval(t term, facts []fact, depth int) (ir.Bits, bool) {
	n := ts.node(t)
	if n.op == ir.OpConst {
		return ir.Bits(n.imm), true
	}
	for _, f := range facts {
		if f.term == t {
			return f.bits, true
		}
	}
	if depth == maxTermDepth || n.op != ir.OpConvert && !n.op.Is(ir.Elementwise) {
		return 0, false
	}
	x, knownX := ts.eval(n.x, facts, depth+1)
	y, knownY := ir.Bits(0), true
	if n.y != 0 {
		y, knownY = ts.eval(n.y, facts, depth+1)
	}
	// One true operand decides an or, and one false operand an and.
	isLogical := n.from == ir.Bool && (n.op == ir.OpAnd || n.op == ir.OpOr)
	decisive := ir.FromBool(n.op == ir.OpOr)
	isDecided := knownX && x == decisive || knownY && y == decisive
	switch {
	case isLogical && isDecided:
		return decisive, true
	case orderOf(n) != 0 && !(knownX && knownY):
		return ts.compare(n, facts)
	case !knownX || !knownY:
		return 0, false
	case n.op == ir.OpConvert:
		return ir.Convert(n.from, n.to, x)
	}
	return n.op.Info().Eval(n.from, x, y, 0)
}

// contradict reports whether two lists of facts cannot both hold.
func (ts *terms) contradict(a, b []fact) bool { return ts.refutes(a, b) || ts.refutes(b, a) }

func (ts *terms) refutes(known, claims []fact) bool {
	for _, f := range newest(claims) {
		if bits, ok := ts.value(f.term, known); ok && bits != f.bits {
			return true
		}
	}
	return false
}
