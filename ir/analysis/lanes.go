package analysis

import "github.com/slir-lang/slir/ir"

// A Gang is a number of invocations that run in lockstep, one to a SIMD lane.
type Gang struct {
	Width int // a power of two
	Wave  int // the lanes in each of its waves
}

// Uniform returns the shape of a value that is the same in every lane.
func (g Gang) Uniform() Shape { return Shape{Run: g.Width} }

// Lanes is the uniformity and stride analysis of one function: how its values differ between
// the lanes of a gang, and where those lanes part ways.
//
// An aggregate has one shape for all its parts, so scalar code gives the best answers.
type Lanes struct {
	Gang
	shapes  []Shape
	flow    []flow      // of constructs by ID; at 0, of the function's body
	open    []*ir.Value // the constructs around the walk
	changed bool
}

type flow uint8

const (
	diverges flow = 1 << iota
	leaks
)

// AnalyzeLanes analyzes f, given the shapes of its parameters. It starts from the hope that
// everything is uniform, and walks f until nothing has to be taken back.
func AnalyzeLanes(f *ir.Func, gang Gang, params []Shape) *Lanes {
	l := &Lanes{Gang: gang, shapes: make([]Shape, f.NumIDs()), flow: make([]flow, f.NumIDs()), changed: true}
	for i, p := range f.Params {
		l.shapes[p.ID] = params[i]
	}
	for l.changed {
		l.changed = false
		l.region(f.Body)
	}
	return l
}

// Shape returns the shape of v. That of an address has no stride.
func (l *Lanes) Shape(v *ir.Value) Shape {
	switch {
	case v.Op == ir.OpConst && isWord(v.Type):
		return Shape{Run: l.Width, Align: trailingZeros(int32(v.Imm))}
	case v.ID == 0 || l.shapes[v.ID].Run == 0:
		return l.Uniform()
	}
	return l.shapes[v.ID]
}

// IsUniform reports whether v is the same in every lane.
func (l *Lanes) IsUniform(v *ir.Value) bool {
	s := l.Shape(v)
	return s.Run == l.Width && s.Stride == 0
}

// Diverges reports whether lanes can reach the end of a construct at different times.
// The construct nil is the function's body.
func (l *Lanes) Diverges(construct *ir.Value) bool { return l.flow[flowID(construct)]&diverges != 0 }

// Leaks reports whether some lanes can leave a construct for an outer one while others go on.
func (l *Lanes) Leaks(construct *ir.Value) bool { return l.flow[flowID(construct)]&leaks != 0 }

func flowID(construct *ir.Value) int32 {
	if construct == nil {
		return 0
	}
	return construct.ID
}

func (l *Lanes) mark(construct *ir.Value, f flow) {
	if at := &l.flow[flowID(construct)]; *at&f == 0 {
		*at, l.changed = *at|f, true
	}
}

func (l *Lanes) widen(v *ir.Value, s Shape) {
	at := &l.shapes[v.ID]
	s = at.join(s)
	if s != *at {
		*at, l.changed = s, true
	}
}

func (l *Lanes) pass(to, from []*ir.Value) {
	for i, v := range to {
		l.widen(v, l.Shape(from[i]))
	}
}

func (l *Lanes) region(r ir.Region) {
	for _, v := range r {
		switch {
		case v.Op.Is(ir.Construct):
			l.construct(v)
		case v.Op == ir.OpNext:
			// Only the lanes that go round matter, and they do so together.
			l.pass(v.Ctl.Params, v.Args)
		case v.Op == ir.OpExit:
			l.leave(v.Target())
			l.pass(v.Ctl.Results, v.Args)
		case v.Op == ir.OpReturn:
			l.leave(nil)
		default:
			l.widen(v, l.transfer(v))
		}
	}
}

func (l *Lanes) construct(v *ir.Value) {
	if v.Op == ir.OpLoop {
		l.pass(v.Ctl.Params, v.Args)
	} else if v.Op != ir.OpBlock && !l.IsUniform(v.Args[0]) {
		l.mark(v, diverges)
	}
	l.open = append(l.open, v)
	for _, r := range v.Ctl.Regions {
		l.region(r)
	}
	l.open = l.open[:len(l.open)-1]
	if l.Diverges(v) {
		for _, r := range v.Ctl.Results {
			l.widen(r, Varying())
		}
	}
}

// leave follows an exit outwards. Once it has passed a construct in which other lanes may be
// waiting, it is the exit of some lanes only.
func (l *Lanes) leave(target *ir.Value) {
	partial := false
	for i := len(l.open) - 1; i >= 0 && l.open[i] != target; i-- {
		partial = partial || l.Diverges(l.open[i])
		if partial {
			l.mark(l.open[i], leaks)
		}
	}
	if partial {
		l.mark(target, diverges)
	}
}

func (l *Lanes) transfer(v *ir.Value) Shape {
	switch v.Op {
	case ir.OpLaneIndex:
		return Shape{Run: l.Wave, Stride: 1, Align: wordBits}
	case ir.OpWaveAny, ir.OpWaveAll, ir.OpWaveAllEqual, ir.OpWaveBallot, ir.OpWaveReadFirst, ir.OpWaveReduce:
		return Shape{Run: l.Wave}
	case ir.OpGangAny, ir.OpGangCount, ir.OpGangFirst:
		return l.Uniform()
	case ir.OpWaveRead:
		return Shape{Run: min(l.Wave, l.Shape(v.Args[1]).flat().Run)}
	case ir.OpLoad:
		if IsPerLane(v.Args[0]) {
			return Varying()
		}
	default:
		if v.Op.Is(ir.Writes | ir.Convergent) {
			return Varying()
		}
	}
	if len(v.Args) > 0 && isWord(v.Args[0].Type) {
		if s, ok := l.arithmetic(v); ok {
			return s
		}
	}
	s := l.Uniform()
	for _, arg := range v.Args {
		s.Run = min(s.Run, l.Shape(arg).flat().Run)
	}
	return s
}

// IsPerLane reports whether addr lies in memory of which each invocation has its own.
func IsPerLane(addr *ir.Value) bool {
	if root := addr.Root(); root.Op == ir.OpGlobal && root.Global.Flags&ir.ReadOnly != 0 {
		return false
	}
	return addr.Type.Space == ir.Local || addr.Type.Space == ir.Private
}
