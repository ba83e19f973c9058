package llvm

import (
	"github.com/llir/llvm/ir/types"
)

// This file chooses the instructions that move a chunk between memory and registers. From best
// to worst: one scalar for a run of lanes, whole vectors, a permutation of nearby memory, a gather.

func (e *emitter) loadChunk(a *access, c int, mask val) []val {
	gather := func() []val {
		return a.eachField(func(f field) val {
			return e.gather(a.elem, e.address(a, f, a.index.at(c), c), e.and(e.inside(a, f, c), mask))
		})
	}
	switch {
	case a.arrangement == perLane && a.isUniform():
		return a.eachField(func(f field) val { return e.load(e.vector(a.elem, e.chunk), e.guarded(a, f, c, e.zeroes())) })
	case a.isUniform():
		return a.eachField(func(f field) val { return e.loadUniform(a, f) })
	case a.arrangement == perLane || !a.base.isUniform():
		return gather()
	case a.shape.Run >= shortestRun && a.shape.Stride == 0:
		return e.loadRuns(a, c)
	case a.shape.Run < shortestRun && e.hasWindow(a):
		return e.loadWindow(a, c, mask, gather)
	}
	s, ok := e.sweepOf(a, c)
	switch {
	case !ok:
		return gather()
	case e.movesUnderMask(a, s):
		return []val{e.loadMasked(a, s, e.inside(a, a.fields[0], c))}
	}
	return e.either(e.all(e.and(s.holds, e.inside(a, a.last(), c))), func() []val { return e.loadSweep(a, s) }, gather)
}

func (e *emitter) storeChunk(a *access, c int, xs []val) {
	mask := e.mask[c]
	scatter := func() []val {
		for i, f := range a.fields {
			e.scatter(e.address(a, f, a.index.at(c), c), xs[i], e.and(e.inside(a, f, c), mask))
		}
		return nil
	}
	if a.arrangement == perLane && a.isUniform() {
		for i, f := range a.fields {
			row := e.guarded(a, f, c, e.sink())
			e.store(row, e.choose(mask, xs[i], e.load(xs[i].Type(), row)))
		}
		return
	}
	s, ok := e.sweepOf(a, c)
	switch {
	case !ok || a.extent() > max(s.stride, -s.stride)*a.width:
		scatter()
	case e.movesUnderMask(a, s):
		e.storeSweep(a, s, xs, e.and(mask, e.inside(a, a.fields[0], c)))
	case e.hasMaskedMoves(a):
		fine := e.or(e.and(s.holds, e.inside(a, a.last(), c)), e.not(mask))
		e.either(e.all(fine), func() []val { return e.storeSweep(a, s, xs, mask) }, scatter)
	case int64(len(a.fields)) == max(s.stride, -s.stride):
		fine := e.and(e.and(s.holds, e.inside(a, a.last(), c)), mask)
		e.either(e.all(fine), func() []val { return e.storeSweep(a, s, xs, e.like(mask, 1)) }, scatter)
	default:
		scatter()
	}
}

func (e *emitter) loadUniform(a *access, f field) val {
	load := func() val { return e.load(a.elem, e.guarded(a, f, 0, e.zeroes())) }
	if a.steady && len(a.terms) == 0 && !a.beyond {
		return e.once(fact{a.base[0], f.offset, a.elem}, load)
	}
	return load()
}

// loadRuns loads a chunk in whose runs the address does not change.
func (e *emitter) loadRuns(a *access, c int) []val {
	run := min(a.shape.Run, e.chunk)
	heads := make([]*access, e.chunk/run)
	for i := range heads {
		heads[i] = e.forLane(a, c*e.chunk+i*run)
	}
	return a.eachField(func(f field) val {
		return e.runs(run, func(first int) val { return e.loadUniform(heads[first/run], f) })
	})
}

// A sweep is a chunk of an access in whose runs the address rises, or falls, in equal steps.
type sweep struct {
	run    int
	stride int64 // in numbers
	starts []val // the lowest address of each run
	holds  val   // the lanes that keep to it
}

// widestStride is the most numbers that are worth loading for each one that is wanted.
const widestStride = 4

// sweepOf returns the sweep that the analysis has proved or else the one that is worth a test
// at run time: that of neighbouring elements, as in an index that was clamped or divided.
func (e *emitter) sweepOf(a *access, c int) (sweep, bool) {
	if a.arrangement == perLane || !a.base.isUniform() {
		return sweep{}, false
	}
	proved := a.shape.Run >= shortestRun
	run, step := min(a.shape.Run, e.chunk), int64(a.shape.Stride)
	if !proved {
		run, step = e.row, e.likelyStep(a)
	}
	if run < shortestRun {
		return sweep{}, false
	}
	s := sweep{run: run, stride: step * a.unit / a.width, holds: e.constant(types.I1, 1)}
	size := max(s.stride, -s.stride)
	widest := min(widestStride*int64(len(a.fields)+1), int64(4*e.target.lanes))
	if size == 0 || size > widest || step*a.unit%a.width != 0 || a.extent() > widest*a.width {
		return s, false
	}
	for _, f := range a.fields {
		if (f.offset-a.fields[0].offset)%a.width != 0 {
			return s, false
		}
	}
	if !proved {
		heads := e.shuffle(a.index[c], e.chunk, func(i int) int { return i &^ (run - 1) })
		s.holds = e.equal(a.index[c], e.add(heads, e.table(types.I32, e.chunk, func(i int) int { return i % run * int(step) })))
	}
	for first := 0; first < e.chunk; first += run {
		var index val
		switch {
		case !proved:
			index = e.element(a.index[c], e.i32(first))
		case step < 0:
			index = e.indexAt(a, c*e.chunk+first+run-1)
		default:
			index = e.indexAt(a, c*e.chunk+first)
		}
		s.starts = append(s.starts, e.address(a, a.fields[0], index, c))
	}
	return s, true
}

// likelyStep guesses how the index changes from lane to lane.
func (e *emitter) likelyStep(a *access) (step int64) {
	for _, t := range a.terms {
		if !t.index.isUniform() {
			step = t.scale / a.unit
		}
	}
	if a.unit == 1 && step == 1 { // a byte address
		return a.extent()
	}
	return step
}

// position returns where a field of a lane lies in its run, in numbers from the start.
func (s sweep) position(a *access, f field, lane int) int {
	if s.stride < 0 {
		lane -= s.run - 1
	}
	return int(int64(lane)*s.stride + (f.offset-a.fields[0].offset)/a.width)
}

// span returns the numbers from the start of a run to its end.
func (s sweep) span(a *access) int {
	return max(s.position(a, a.last(), 0), s.position(a, a.last(), s.run-1)) + 1
}

func (e *emitter) hasMaskedMoves(a *access) bool {
	return e.target.avx512 || e.target.avx2 && a.width >= 4
}

// movesUnderMask reports whether one masked move for each run does it all, bounds included.
func (e *emitter) movesUnderMask(a *access, s sweep) bool {
	return len(a.fields) == 1 && s.stride == 1 && is(s.holds, 1) && e.hasMaskedMoves(a)
}

func (e *emitter) loadMasked(a *access, s sweep, inside val) val {
	return e.runs(s.run, func(first int) val {
		return e.maskedLoad(a.elem, s.starts[first/s.run], e.splat(e.slice(inside, first, s.run), s.run))
	})
}

// loadSweep loads each run whole, and picks the fields out.
func (e *emitter) loadSweep(a *access, s sweep) []val {
	runs := make([]val, len(s.starts))
	for i, start := range s.starts {
		runs[i] = e.loadSpan(a.elem, start, s.span(a))
	}
	return a.eachField(func(f field) val {
		return e.runs(s.run, func(first int) val {
			return e.shuffle(runs[first/s.run], s.run, func(lane int) int { return s.position(a, f, lane) })
		})
	})
}

// loadSpan loads n numbers into the start of a vector, and touches no memory beyond them.
// LLVM would load the end of a ragged vector in ever smaller pieces.
func (e *emitter) loadSpan(elem types.Type, start val, n int) val {
	piece := e.target.lanes * 32 / bitsIn(elem)
	for piece > n {
		piece /= 2
	}
	var parts []val
	for first := 0; first < n; first += piece {
		from := min(first, n-piece)
		part := e.load(e.vector(elem, piece), e.advance(start, e.i32(from*bitsIn(elem)/8)))
		parts = append(parts, e.shuffle(part, piece, func(i int) int { return min(i+first-from, piece-1) }))
	}
	return e.concat(parts)
}

// storeSweep interleaves the fields, and stores each run whole. It returns no values.
func (e *emitter) storeSweep(a *access, s sweep, xs []val, mask val) []val {
	n := int(max(s.stride, -s.stride)) * s.run
	sources, written := make([]int, n), make([]bool, n)
	for i, f := range a.fields {
		for lane := range s.run {
			at := s.position(a, f, lane)
			sources[at], written[at] = i*e.chunk+lane, true
		}
	}
	fields := e.concat(xs)
	for i, start := range s.starts {
		on := e.shuffle(mask, n, func(at int) int { return sources[at]%e.chunk + i*s.run })
		if n > len(a.fields)*s.run {
			on = e.and(on, e.where(n, func(at int) bool { return written[at] }))
		}
		e.maskedStore(start, e.shuffle(fields, n, func(at int) int { return sources[at] + i*s.run }), on)
	}
	return nil
}

// window is the numbers that one instruction of AVX-512 can choose from. Planar memory ends
// in as much padding.
const window = 32

func (e *emitter) hasWindow(a *access) bool {
	return e.target.avx512 && e.chunk == e.target.lanes && a.width == 4 && a.unit == 4 &&
		(a.arrangement == planar || e.row == e.chunk)
}

// loadWindow loads a chunk whose lanes are likely to be near each other, in any order.
func (e *emitter) loadWindow(a *access, c int, mask val, otherwise func() []val) []val {
	index, inside := a.index[c], e.inside(a, a.last(), c)
	pick := func(f field, start, index val) val {
		t, addr := e.vector(types.I32, e.chunk), e.address(a, f, start, c)
		low, high := e.load(t, addr), e.load(t, e.advance(addr, e.i32(4*e.chunk)))
		return e.cast(e.callIntrinsic("x86.avx512.vpermi2var.d.512", t, low, index, high), a.elem)
	}
	zero := e.constant(a.elem, 0)
	var starts val
	if a.arrangement == laidOut {
		starts = e.intrinsic("usub.sat", e.indices(a, a.last(), c), e.i32(window-1))
		inside = a.valid.at(c) // the whole window is in the buffer
	} else if n := a.span(); n > 2*window {
		starts = e.i32(int(n))
	} else {
		return a.eachField(func(f field) val {
			x := pick(f, e.i32(0), index)
			if n > window {
				x = e.choose(e.below(index, e.i32(window)), x, pick(f, e.i32(window), index))
			}
			return e.choose(inside, x, zero)
		})
	}
	start := e.and(e.element(index, e.i32(0)), e.i32(-e.chunk))
	near := e.sub(index, start)
	fits := e.and(e.below(start, starts), e.all(e.or(e.below(near, e.i32(window)), e.not(mask))))
	return e.either(fits, func() []val {
		return a.eachField(func(f field) val { return e.choose(inside, pick(f, start, near), zero) })
	}, otherwise)
}

// span returns the number of indices, if every term has a limit.
func (a *access) span() int64 {
	n := int64(1)
	for _, t := range a.terms {
		n += (t.limit - 1) * t.scale / a.unit
	}
	return n
}

func (b *builder) maskedLoad(elem types.Type, addr, mask val) val {
	t := b.shaped(mask, elem)
	if is(mask, 1) {
		return b.load(t, addr)
	}
	return b.callIntrinsic("masked.load."+mangle(t)+".p0"+mangle(t), t, b.typed(addr, t), b.i32(1), mask, b.constant(t, 0))
}

func (b *builder) maskedStore(addr, x, mask val) {
	if t := x.Type(); is(mask, 1) {
		b.store(addr, x)
	} else {
		b.callIntrinsic("masked.store."+mangle(t)+".p0"+mangle(t), types.Void, x, b.typed(addr, t), b.i32(1), mask)
	}
}

// Where there is no instruction for a gather or a scatter, LLVM would branch on each lane.
// Sending the idle ones to a harmless address is faster, and quicker to compile.

func (e *emitter) gather(elem types.Type, addrs, mask val) val {
	t, mask := e.vector(elem, e.chunk), e.splat(mask, e.chunk)
	if e.target.avx512 && bitsIn(elem) >= 32 {
		addrs = e.typed(addrs, elem)
		return e.callIntrinsic("masked.gather."+mangle(t)+"."+mangle(addrs.Type()), t, addrs, e.i32(1), mask, e.constant(t, 0))
	}
	addrs = e.choose(mask, addrs, e.zeroes())
	return e.assemble(e.chunk, func(i int) val { return e.load(elem, e.element(addrs, e.i32(i))) })
}

func (e *emitter) scatter(addrs, x, mask val) {
	if t := x.Type(); e.target.avx512 && bitsIn(t) >= 32 {
		addrs = e.typed(addrs, elemType(t))
		e.callIntrinsic("masked.scatter."+mangle(t)+"."+mangle(addrs.Type()), types.Void, x, addrs, e.i32(1), mask)
		return
	}
	addrs = e.choose(mask, addrs, e.sink())
	for i := range e.chunk {
		e.store(e.element(addrs, e.i32(i)), e.element(x, e.i32(i)))
	}
}
