package optimize

import (
	"math/bits"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Number is Fold with a memory. It reuses each value in scope that was computed, loaded or
// stored before, and knows the conditions of the branches that led here. Doing both in one walk
// lets each feed the other.
//
// Convergent operations are never merged, since the invocations that run them may differ.
func (o *Optimizer) Number(f *ir.Func) {
	o.folder.memory.effects = &o.effects
	o.folder.run(f, true)
}

// A scope stands for a region that has been entered. Scope 0 is never visible.
type scope int32

// scopes says what has become of each scope: itself while it is open, 0 once it is closed, or
// the scope into which its instructions have moved. So nothing has to be forgotten on leaving.
type scopes struct {
	fate    []scope
	current scope
}

func (s *scopes) reset() { s.fate, s.current = append(s.fate[:0], 0, 1), 1 }

func (s *scopes) open() scope {
	s.current = scope(len(s.fate))
	s.fate = append(s.fate, s.current)
	return s.current
}

func (s *scopes) closeTo(outer scope) { s.fate[s.current], s.current = 0, outer }

func (s *scopes) merge(inner scope) { s.fate[inner] = s.current }

func (s *scopes) visible(at scope) bool {
	for s.fate[at] != at {
		at = s.fate[at]
	}
	return at != 0
}

// A valueSet holds one instruction of each kind, in an open hash table.
type valueSet struct {
	slots []numbered
	used  int
}

type numbered struct {
	value   *ir.Value
	scope   scope
	version int32 // of the memory that it reads
}

func (s *valueSet) reset(expected int) {
	n := 1 << bits.Len(uint(expected+8))
	s.slots, s.used = slices.Grow(s.slots[:0], n)[:n], 0
	clear(s.slots)
}

// slot returns the place of the instruction like v, or the empty one where it belongs.
func (s *valueSet) slot(v *ir.Value, version int32) *numbered {
	for i := hashValue(v, version); ; i++ {
		slot := &s.slots[i&uint64(len(s.slots)-1)]
		if slot.value == nil || slot.version == version && computeSame(slot.value, v) {
			return slot
		}
	}
}

func (s *valueSet) grow() {
	old := s.slots
	s.slots = make([]numbered, 2*len(old))
	for _, n := range old {
		if n.value != nil {
			*s.slot(n.value, n.version) = n
		}
	}
}

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
	return high ^ low
}

func hashName(name string) (h uint64) {
	for i := range len(name) {
		h = h*131 + uint64(name[i])
	}
	return h
}

func hashValue(v *ir.Value, version int32) uint64 {
	h, step := uint64(0), uint64(31)
	if v.Op.Is(ir.Commutative) {
		step = 1
	} else if v.Op == ir.OpCall {
		h = hashName(v.Callee.Name)
	}
	for _, arg := range v.Args {
		key := uint64(arg.ID) << 40
		if arg.Op == ir.OpGlobal {
			key = hashName(arg.Global.Name)
		}
		h = h*step + mix(key^arg.Imm)
	}
	return mix(h + v.Imm<<16 + uint64(v.Op) + uint64(version)<<32)
}

func computeSame(v, w *ir.Value) bool {
	sameOperation := v.Op == w.Op && v.Imm == w.Imm && v.Callee == w.Callee
	if !sameOperation || v.Type != w.Type || v.Flags != w.Flags {
		return false
	}
	return slices.Equal(v.Args, w.Args) || v.Op.Is(ir.Commutative) && v.Args[0] == w.Args[1] && v.Args[1] == w.Args[0]
}

// reuse returns an earlier value that equals v. Failing that, it appends v and remembers it.
func (f *folder) reuse(v *ir.Value) *ir.Value {
	switch {
	case v.Op.IsPure():
	case v.Op == ir.OpLoad:
		return f.load(v)
	case v.Op == ir.OpStore:
		return f.store(v)
	case v.Op == ir.OpVar, v.Op.Is(ir.Terminator):
		return f.Append(v)
	case !f.memory.effects.Of(v).IsPure():
		f.memory.clobber(v)
		return f.Append(v)
	}
	return f.unique(v, 0)
}

func (f *folder) unique(v *ir.Value, version int32) *ir.Value {
	if 4*f.values.used >= 3*len(f.values.slots) {
		f.values.grow()
	}
	slot := f.values.slot(v, version)
	if slot.value == nil {
		f.values.used++
	} else if f.scopes.visible(slot.scope) {
		return slot.value
	}
	*slot = numbered{v, f.scopes.current, version}
	return f.Append(v)
}

// maxFactDepth bounds how far a condition is taken apart.
const maxFactDepth = 3

// assume records that cond has this truth throughout the current scope.
func (f *folder) assume(cond *ir.Value, truth bool, depth int) {
	cond = cond.Resolved()
	if cond.ID == 0 || depth > maxFactDepth || f.decided(cond) != cond {
		return
	}
	f.facts.at(cond)[ir.FromBool(truth)] = f.scopes.current
	switch {
	case cond.Op == ir.OpNot:
		f.assume(cond.Args[0], !truth, depth+1)
	case cond.Op == ir.OpAnd && truth, cond.Op == ir.OpOr && !truth:
		f.assume(cond.Args[0], truth, depth+1)
		f.assume(cond.Args[1], truth, depth+1)
	}
}

// decided returns the constant that cond is known to be here, or else cond.
func (f *folder) decided(cond *ir.Value) *ir.Value {
	for truth, where := range f.facts.get(cond) {
		if where != 0 && f.scopes.visible(where) {
			return f.Bool(truth == 1)
		}
	}
	return cond
}
