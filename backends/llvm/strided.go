package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/types"
)

// A strided is a chunk of an access whose lanes come in runs, in each of which the address rises,
// or falls, in equal steps. So a run can be loaded whole, with no gather, as in:
//
//	float3 p = particles[id.x].position;
type strided struct {
	run    int
	stride int64    // in numbers
	lines  [][]line // for each run, those of the terms
	starts []val    // the lowest address of each run
	holds  val      // the guesses behind it are right
	// origins, if set, holds for each run an index that is near its own, and that other accesses may share.
	origins []val
}

func (s strided) size() int64 { return max(s.stride, -s.stride) }

// widestStride is the most numbers that are worth loading for each one that is wanted.
const widestStride = 4

// isDense reports whether a few shuffles of whole vectors sort the fields out.
func (s strided) isDense(a *access) bool {
	return s.size() <= widestStride && a.extent() <= widestStride*a.width
}

// stridesOf returns the strides that the analysis has proved, or else those that are likely.
func (e *emitter) stridesOf(a *access, c int) (strided, bool) {
	s := strided{run: min(a.shape.Run, e.chunk), holds: e.constant(types.I1, 1)}
	if s.run < shortestRun {
		s.run = e.row
	}
	unaligned := func(f field) bool { return (f.offset-a.fields[0].offset)%a.width != 0 }
	sharesMemory := a.arrangement != perLane && a.base.isUniform()
	if !sharesMemory || s.run < shortestRun || slices.ContainsFunc(a.fields, unaligned) {
		return s, false
	}
	for first := c * e.chunk; first < (c+1)*e.chunk; first += s.run {
		lines, step := make([]line, len(a.terms)), int64(0)
		for i, t := range a.terms {
			l, ok := e.lineOf(t.source, first, s.run, guessDepth)
			if !ok {
				return s, false
			}
			lines[i], step, s.holds = l, step+int64(l.step)*t.scale, e.and(s.holds, l.holds)
		}
		s.lines, s.stride = append(s.lines, lines), step/a.width
		widest := min(widestStride*int64(len(a.fields)+1), int64(4*e.target.lanes))
		if step == 0 || step%a.width != 0 || s.size() > widest || a.extent() > widest*a.width {
			return s, false
		}
		origin, bias := splitSum(lines[0].first)
		if isTap(a, lines[0], bias) && len(s.origins) == len(s.starts) {
			s.origins = append(s.origins, origin)
			s.starts = append(s.starts, e.advance(e.address(a, a.fields[0], origin, c), e.i32(int(bias)*int(a.unit))))
			continue
		}
		lowest := 0
		if step < 0 {
			lowest = s.run - 1
		}
		start := e.withIndices(a, func(term int) val {
			return e.add(lines[term].first, e.i32(lowest*int(lines[term].step)))
		})
		s.starts = append(s.starts, e.address(a, a.fields[0], start.index[0], c))
	}
	return s, true
}

// tapReach is how far from their origin the taps of a filter may be, in elements, and still share a test.
const tapReach = 16

// isTap reports whether a run looks like one of image[clamp(x + 1, 0, last)] and its neighbours.
func isTap(a *access, l line, bias int32) bool {
	isElement := a.arrangement == laidOut && len(a.terms) == 1 && a.terms[0].limit == 0
	return isElement && l.step == 1 && !is(l.holds, 1) && -tapReach <= bias && bias <= tapReach
}

// stridedInside reports whether a field is in bounds in all lanes: where each index is lowest,
// there must be room for the rest of its run.
func (e *emitter) stridedInside(a *access, s strided, f field) val {
	inside, rest := e.constant(types.I1, 1), int64(s.run-1)
	for _, origin := range s.origins {
		room := e.intrinsic("usub.sat", e.indices(a, f, 0), e.i32(2*tapReach+int(rest)))
		inside = e.and(inside, e.and(a.valid[0], e.below(e.sub(origin, e.i32(tapReach)), room)))
	}
	for _, lines := range s.lines[len(s.origins):] {
		roomy, end := *a, f
		roomy.terms = slices.Clone(a.terms)
		for i, l := range lines {
			t, reach := &roomy.terms[i], int64(max(l.step, -l.step))*rest
			end.offset += reach * t.scale
			if t.limit != 0 {
				t.limit -= reach
				roomy.beyond = roomy.beyond || t.limit <= 0
			}
		}
		lowest := e.withIndices(&roomy, func(term int) val {
			return e.add(lines[term].first, e.i32(int(int64(min(lines[term].step, 0))*rest)))
		})
		inside = e.and(inside, e.inside(lowest, end, 0))
	}
	return inside
}

// laneAddress returns the address of the first field in a lane of the chunk.
func (e *emitter) laneAddress(a *access, s strided, lane int) val {
	return e.advance(s.starts[lane/s.run], e.i32(s.position(a, a.fields[0], lane%s.run)*int(a.width)))
}

// prefetch asks for the memory that these lanes will want a few workgroups later, or a few rounds later
// in a loop that steps by a workgroup. A workgroup of several rows, or such a loop, leaves the
// processor no stream to follow by itself.
func (e *emitter) prefetch(a *access, s strided) {
	if a.arrangement != laidOut || a.steady || s.stride < 0 {
		return
	}
	const groupsAhead, farthest = 4, 8 << 10 // in bytes: what came much sooner would be evicted before its use
	step := int(s.stride * a.width)
	size := step * s.run
	ahead := max(4*cacheLine, size*e.chunks, min(groupsAhead*e.point.GroupSize[0]*step, farthest))
	for i, start := range s.starts {
		if i < len(s.origins) {
			if e.prefetched[s.origins[i]] {
				continue
			}
			e.prefetched[s.origins[i]] = true
		}
		for at := 0; at < size; at += cacheLine {
			e.prefetchLine(e.advance(start, e.i32(ahead+at)))
		}
	}
}

func (b *builder) prefetchLine(addr val) {
	const read, keep, data = 0, 3, 1
	b.callIntrinsic("prefetch.p0i8", types.Void, addr, b.i32(read), b.i32(keep), b.i32(data))
}

// position returns where a field of a lane lies in its run, in numbers from the start.
func (s strided) position(a *access, f field, lane int) int {
	if s.stride < 0 {
		lane -= s.run - 1
	}
	return int(int64(lane)*s.stride + (f.offset-a.fields[0].offset)/a.width)
}

// span returns the numbers from the start of a run to its end.
func (s strided) span(a *access) int {
	return max(s.position(a, a.last(), 0), s.position(a, a.last(), s.run-1)) + 1
}

func (e *emitter) hasMaskedMoves(a *access) bool {
	return e.target.avx512 || e.target.avx2 && a.width >= 4
}

// movesUnderMask reports whether one masked move for each run does it all, bounds included.
func (e *emitter) movesUnderMask(a *access, s strided) bool {
	return len(a.fields) == 1 && s.stride == 1 && is(s.holds, 1) && e.hasMaskedMoves(a)
}

func (e *emitter) loadMasked(a *access, s strided, inside val) val {
	return e.runs(s.run, func(first int) val {
		return e.maskedLoad(a.elem, s.starts[first/s.run], e.splat(e.slice(inside, first, s.run), s.run))
	})
}

// loadStrided loads each run whole, and picks the fields out.
func (e *emitter) loadStrided(a *access, s strided) []val {
	e.prefetch(a, s)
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

// storeStrided interleaves the fields, and stores each run whole. It returns no values.
func (e *emitter) storeStrided(a *access, s strided, xs []val, mask val) []val {
	e.prefetch(a, s)
	n := int(s.size()) * s.run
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
