package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// Where each lane walks along a row of its own, every round of the loop would gather. A load
// that looks like that takes a record for each lane instead, and keeps the words that the next
// rounds will want. It checks the indices, so a wrong guess only costs time.

// walks reports whether an access is likely to reach the next word in the loop's next round.
func (e *emitter) walks(a *access) bool {
	isOneWord := len(a.fields) == 1 && a.width == 4 && a.width%a.unit == 0
	hasOneIndex := len(a.terms) == 1 && !a.isUniform()
	if !a.readOnly || !isOneWord || !hasOneIndex {
		return false
	}
	if _, isStrided := e.stridesOf(a, 0); isStrided || a.shape.Run >= shortestRun && a.shape.Stride == 0 {
		return false
	}
	for _, s := range slices.Backward(e.scopes) {
		if s.construct != nil && s.construct.Op == ir.OpLoop {
			step, ok := stepIn(s.construct, a.terms[0].source, guessDepth)
			return ok && step*a.terms[0].scale == a.width
		}
	}
	return false
}

// stepIn guesses what a round of the loop adds to v.
func stepIn(loop, v *ir.Value, depth int) (step int64, ok bool) {
	if i := slices.Index(loop.Ctl.Params, v); i >= 0 {
		last := loop.Ctl.Regions[0].Last()
		if last.Op != ir.OpNext || last.Args[i].Op != ir.OpAdd || last.Args[i].Args[0] != v {
			return 0, false
		}
		return last.Args[i].Args[1].ConstInt()
	}
	if depth == 0 || !v.Op.Is(ir.Elementwise) && v.Op != ir.OpConvert && v.Op != ir.OpBitcast {
		return 0, true
	}
	x, ok := stepIn(loop, v.Args[0], depth-1)
	if len(v.Args) == 1 {
		return x, ok && (x == 0 || !v.Op.Is(ir.Elementwise))
	}
	y, alsoOK := stepIn(loop, v.Args[1], depth-1)
	n, constant := v.Args[1].ConstInt()
	ok = ok && alsoOK
	switch {
	case v.Op == ir.OpAdd:
		return x + y, ok
	case v.Op == ir.OpSub:
		return x - y, ok
	case v.Op == ir.OpMul && constant:
		return x * n, ok
	case v.Op == ir.OpShl && constant:
		return x << (n & 31), ok
	}
	return 0, ok && x == 0 && y == 0
}

// loadWalking loads each chunk of an access that walks. At the end of the buffer it gathers.
func (e *emitter) loadWalking(a *access, wanted lanes) []val {
	// Each lane keeps the words from its start on, of which so many are taken.
	starts, words := e.newLaneArray(types.I32), e.newLaneArray(types.NewArray(recordWords, a.elem))
	startOf := func(c int) val { return e.laneOf(starts, types.I32, e.i32(c*e.chunk)) }
	taken := e.hoist(func() val {
		at := e.typed(e.alloca(types.I32), types.I8)
		e.store(at, e.i32(recordWords))
		for c := range e.chunks {
			e.store(startOf(c), e.splat(e.i32(0), e.chunk))
		}
		return at
	})
	wordOf := func(word val, c int) val {
		return e.laneOf(words, a.elem, e.add(e.mul(word, e.i32(e.Width)), e.i32(c*e.chunk)))
	}

	word, kept := e.load(types.I32, taken), e.constant(types.I1, 1)
	for c := range e.chunks {
		next := e.add(e.load(e.vector(types.I32, e.chunk), startOf(c)), e.mul(word, e.i32(int(a.width/a.unit))))
		kept = e.and(kept, e.or(e.and(a.valid.at(c), e.equal(a.index[c], next)), e.not(wanted.at(c))))
	}
	record := *a
	for i := 1; i < recordWords; i++ {
		record.fields = append(slices.Clip(record.fields), field{offset: a.fields[0].offset + int64(i)*a.width})
	}
	e.pin()
	return e.either(e.and(e.below(word, e.i32(recordWords)), e.all(kept)), func() []val {
		e.store(taken, e.add(word, e.i32(1)))
		return e.byChunk(func(c int) val { return e.load(e.vector(a.elem, e.chunk), wordOf(word, c)) })
	}, func() []val {
		return e.follow(e.routes(e.chunks, func(c int) (route, bool) {
			r := e.scatteredRecords(&record, c, wanted.at(c))
			return route{holds: r.holds, fits: r.fits, move: func() []val {
				xs := r.move()
				for i, x := range xs {
					e.store(wordOf(e.i32(i), c), x)
				}
				e.store(startOf(c), e.choose(wanted.at(c), a.index[c], e.i32(0)))
				e.store(taken, e.i32(1))
				return xs[:1]
			}}, true
		}, func(c int) []val { return e.gatherFields(a, c, wanted) }))
	})
}
