package llvm

import (
	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/types"
	"github.com/slir-lang/slir/ir"
)

// An index that is clamped, wrapped or divided has no stride that the analysis could prove, yet
// it has one everywhere but at the edges. Scalar code can tell whether a run is clear of those.

// A line is a 32-bit integer that changes in equal steps along a run of lanes, if a test passes.
type line struct {
	first val
	step  int32
	holds val
}

// Bounds of a guess: the ops that it looks through, and a step with which no run goes full circle.
const (
	guessDepth  = 10
	longestStep = 1 << 16
)

// guesses holds what the accesses of one batch share.
type guesses struct {
	lines      map[lineKey]line
	sums       map[[2]val]val
	prefetched map[val]bool // by the origin of an index
}

func (e *emitter) forgetGuesses() {
	e.guesses = guesses{map[lineKey]line{}, map[[2]val]val{}, map[val]bool{}}
}

// splitSum returns a scalar as an origin and a constant that is added to it.
func splitSum(x val) (origin val, bias int32) {
	for {
		sum, ok := x.(*ll.InstAdd)
		if !ok {
			return x, bias
		}
		n, ok := known(sum.Y)
		if !ok {
			return x, bias
		}
		x, bias = sum.X, bias+int32(n)
	}
}

// sum adds scalars with their constants last, so that the taps of a filter are seen to have one origin.
func (e *emitter) sum(x, y val) val {
	x, m := splitSum(x)
	y, n := splitSum(y)
	key := [2]val{x, y}
	if e.sums[key] == nil {
		e.sums[key] = e.add(x, y)
	}
	return e.add(e.sums[key], e.i32(int(m+n)))
}

type lineKey struct {
	v          *ir.Value
	first, run int
}

// lineOf returns the line that v is likely to follow in a run of lanes.
func (e *emitter) lineOf(v *ir.Value, first, run, depth int) (line, bool) {
	if x := e.operand(v); x.shape.Run >= run {
		return line{e.lane(x, first), x.shape.Stride, e.constant(types.I1, 1)}, -longestStep < x.shape.Stride &&
			x.shape.Stride < longestStep
	}
	key := lineKey{v, first, run}
	l, seen := e.lines[key]
	if !seen && depth > 0 {
		l = e.guess(v, first, run, depth)
		e.lines[key] = l
	}
	return l, l.first != nil
}

// guess returns the zero line if v is unlikely to follow one.
func (e *emitter) guess(v *ir.Value, first, run, depth int) line {
	args := v.Args
	if v.Op == ir.OpSelect {
		args = args[1:]
	} else if !v.Op.Is(ir.Elementwise) && v.Op != ir.OpConvert && v.Op != ir.OpBitcast {
		return line{}
	}
	lines := make([]line, len(args))
	for i, arg := range args {
		var ok bool
		if !isWord(arg) || !isWord(v) {
			return line{}
		} else {
			lines[i], ok = e.lineOf(arg, first, run, depth-1)
			if !ok {
				return line{}
			}
		}
	}
	x, y := lines[0], lines[len(lines)-1]
	holds := e.and(x.holds, y.holds)
	if v.Op == ir.OpSelect {
		return e.selectLine(v, x, y, holds, first, run)
	}
	if v.Op.Is(ir.Commutative) && x.step == 0 {
		x, y = y, x
	}
	step, test := e.stepOf(v, x, y, run)
	if test == nil || step <= -longestStep || step >= longestStep {
		return line{}
	}
	l := line{x.first, int32(step), e.and(holds, test)}
	switch {
	case v.Op == ir.OpAdd:
		l.first = e.sum(x.first, y.first)
	case v.Op != ir.OpMin && v.Op != ir.OpMax || step == 0:
		l.first = e.apply(v, []val{x.first, y.first}[:len(args)])
	}
	return l
}

func isWord(v *ir.Value) bool { return v.Type.Scalar == ir.I32 || v.Type.Scalar == ir.U32 }

// stepOf returns the step of an op on two lines, and the test that it depends on; nil if it has none.
func (e *emitter) stepOf(v *ir.Value, x, y line, run int) (step int64, test val) {
	yes, s := e.constant(types.I1, 1), v.Type.Scalar
	n, constant := known(y.first)
	step = int64(x.step)
	switch {
	case x.step == 0 && y.step == 0, v.Op == ir.OpConvert, v.Op == ir.OpBitcast:
		return step, yes
	case v.Op == ir.OpAdd:
		return step + int64(y.step), yes
	case v.Op == ir.OpSub:
		return step - int64(y.step), yes
	case y.step != 0:
		return 0, nil
	case v.Op == ir.OpMul && constant:
		return step * int64(int32(n)), yes
	case v.Op == ir.OpShl && constant:
		return step << (n & 31), yes
	}
	low, high := x.first, e.add(x.first, e.i32(int(x.step)*(run-1)))
	if step < 0 {
		low, high = high, low
	}
	ordered := func(x, y val) val { return e.compare(ir.OpLe, s, x, y) }
	switch {
	case v.Op == ir.OpMin:
		return step, e.and(ordered(low, high), ordered(high, y.first))
	case v.Op == ir.OpMax:
		return step, e.and(ordered(low, high), ordered(y.first, low))
	case step != 1, constant && n < uint64(2*run): // most runs would cross an edge
	case v.Op == ir.OpAnd:
		// The mask keeps low bits, which must not wrap.
		fits := e.isZero(e.and(y.first, e.add(y.first, e.i32(1))))
		fits = e.and(fits, e.below(e.and(low, y.first), e.and(high, y.first)))
		return 1, e.and(fits, e.equal(e.add(e.and(low, y.first), e.i32(run-1)), e.and(high, y.first)))
	case v.Op == ir.OpRem, v.Op == ir.OpDiv:
		// With all of them positive, the run must end before the next multiple.
		positive := e.compare(ir.OpGe, ir.I32, e.or(e.or(low, high), y.first), e.i32(0))
		rest := e.divide(true, false, low, y.first)
		fits := e.and(e.nonZero(y.first), e.below(e.add(rest, e.i32(run-1)), y.first))
		return int64(ir.FromBool(v.Op == ir.OpRem)), e.and(positive, fits)
	}
	return 0, nil
}

// selectLine bets on the one choice that has a step.
func (e *emitter) selectLine(v *ir.Value, x, y line, holds val, first, run int) line {
	if (x.step == 0) == (y.step == 0) {
		return line{}
	}
	chosen := e.slice(e.number(v.Args[0]).at(first/e.chunk), first%e.chunk, run)
	if x.step == 0 {
		x, chosen = y, e.not(chosen)
	}
	return line{x.first, x.step, e.and(holds, e.all(chosen))}
}
