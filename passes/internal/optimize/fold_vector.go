package optimize

import "github.com/slir-lang/slir/ir"

// A lane says where a component of a vector comes from. Either value may be nil, but not both.
type lane struct {
	number *ir.Value // a value that is the component
	vector *ir.Value // a vector that has it at index
	index  int
}

// laneOf follows component i of x back through the ops that only move components.
func (f *folder) laneOf(x *ir.Value, i int) lane {
	for range maxLookBack {
		x = x.Resolved()
		switch {
		case x.Op == ir.OpExtract && x.Args[0].Type.Kind == ir.Vector:
			return lane{x, x.Args[0].Resolved(), x.Index()}
		case x.Type.Kind == ir.Number:
			return lane{number: x}
		case x.Op == ir.OpConst || x.Op == ir.OpUndef:
			return lane{number: f.ConstPart(x, i)}
		case x.Op == ir.OpInsert && x.Index() == i:
			x = x.Args[1]
		case x.Op == ir.OpInsert || x.Op == ir.OpSplat:
			x = x.Args[0]
		case x.Op == ir.OpSwizzle:
			x, i = x.Args[0], x.Swizzle().At(i)
		case x.Op == ir.OpConstruct:
			parts := x.Args
			for ; i >= parts[0].Type.Lanes(); parts = parts[1:] {
				i -= parts[0].Type.Lanes()
			}
			x = parts[0]
		default:
			return lane{vector: x, index: i}
		}
	}
	x = x.Resolved()
	if x.Type.Kind == ir.Number {
		return lane{number: x}
	}
	return lane{vector: x, index: i}
}

// A shuffle is a vector as runs of components, each a lone number or drawn from one vector.
type shuffle struct {
	runs  [4]run
	count int
}

type run struct {
	lane  // the first
	picks ir.Swizzle
}

func (f *folder) shuffleOf(v *ir.Value) (s shuffle) {
	for i := range v.Type.Len {
		l := f.laneOf(v, i)
		if last := &s.runs[max(s.count-1, 0)]; l.vector != nil && l.vector == last.vector {
			last.picks |= ir.MakeSwizzle(l.index) << (4 * last.picks.Len())
			continue
		}
		s.runs[s.count] = run{l, ir.MakeSwizzle(l.index)}
		s.count++
	}
	return s
}

// existing returns the value that is the run, if there is one.
func (r run) existing() *ir.Value {
	switch n := r.picks.Len(); {
	case n == 1:
		return r.number
	case n == r.vector.Type.Len && r.picks == ir.MakeSwizzle([]int{0, 1, 2, 3}[:n]...):
		return r.vector
	}
	return nil
}

// cost returns how many runs need an instruction.
func (s *shuffle) cost() (n int) {
	for _, r := range s.runs[:s.count] {
		if r.existing() == nil {
			n++
		}
	}
	return n
}

// repeated returns the number that fills the whole vector, if there is one.
func (s *shuffle) repeated(t *ir.Type) *ir.Value {
	for _, r := range s.runs[:s.count] {
		if r.number != s.runs[0].number || s.count != t.Len {
			return nil
		}
	}
	return s.runs[0].number
}

// rebuild appends the plainest instructions that make the shuffle.
func (f *folder) rebuild(t *ir.Type, s *shuffle) *ir.Value {
	if x := s.repeated(t); x != nil && x.Op == ir.OpUndef {
		return f.Undef(t)
	} else if x != nil {
		return f.Splat(x, t.Len)
	}
	var parts [4]*ir.Value
	for i, r := range s.runs[:s.count] {
		parts[i] = r.existing()
		if parts[i] == nil {
			parts[i] = f.Swizzle(r.vector, r.picks)
		}
	}
	return f.Construct(t, parts[:s.count]...)
}

func movesLanes(v *ir.Value) bool {
	switch v.Op {
	case ir.OpConst, ir.OpUndef, ir.OpConstruct, ir.OpSplat, ir.OpSwizzle, ir.OpInsert:
		return true
	}
	return false
}

func (f *folder) swizzle(v *ir.Value) *ir.Value {
	s := f.shuffleOf(v)
	if cost := s.cost(); cost == 0 || s.count == 1 && s.runs[0].vector != v.Args[0] {
		return f.rebuild(v.Type, &s)
	}
	return nil
}

func (f *folder) insertLane(v *ir.Value) *ir.Value {
	if s := f.shuffleOf(v); s.count == 1 || movesLanes(v.Args[0]) && s.cost() <= 1 {
		return f.rebuild(v.Type, &s)
	}
	return nil
}

func (f *folder) assembledVector(v *ir.Value) *ir.Value {
	s := f.shuffleOf(v)
	constant := true
	for _, part := range v.Args {
		constant = constant && part.IsConst()
	}
	if constant || s.count < len(v.Args) || s.repeated(v.Type) != nil {
		return f.rebuild(v.Type, &s)
	}
	return f.castOfLanes(v)
}

// castOfLanes joins the bit casts of components of one vector, which is how a union reads
// one vector member as another.
func (f *folder) castOfLanes(v *ir.Value) *ir.Value {
	var source *ir.Value
	var picks [4]int
	for i, part := range v.Args {
		if part.Op != ir.OpBitcast || part.Type.Kind != ir.Number || part.Args[0].Type.Kind != ir.Number {
			return nil
		}
		l := f.laneOf(part.Args[0], 0)
		if l.vector == nil || i > 0 && l.vector != source {
			return nil
		}
		source, picks[i] = l.vector, l.index
	}
	return f.emit(ir.OpBitcast, v.Type, 0, f.Swizzle(source, ir.MakeSwizzle(picks[:len(v.Args)]...)))
}

// onSplats does an elementwise op once, on numbers, if each operand repeats one.
func (f *folder) onSplats(v *ir.Value) *ir.Value {
	if v.Type.Kind != ir.Vector {
		return nil
	}
	var numbers [3]*ir.Value
	for i, arg := range v.Args {
		if _, uniform := uniformBits(arg); !uniform && arg.Op != ir.OpSplat || arg.Type.Len != v.Type.Len {
			return nil
		}
		numbers[i] = arg.Args[0].Resolved()
	}
	return f.emit(ir.OpSplat, v.Type, 0, f.emit(v.Op, v.Type.Elem, 0, numbers[:len(v.Args)]...))
}
