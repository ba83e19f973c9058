package llvm

import "github.com/llir/llvm/ir/types"

// This file chooses the instructions that move a chunk between memory and registers. From best
// to worst: one scalar for a run of lanes, whole vectors, a permutation of nearby memory, a
// record for each lane, a gather.

// A route is a way to move a chunk that works if a test at run time passes.
type route struct {
	holds val // a scalar
	guess val // a scalar, which says that the index follows its line; nil for no such test
	fits  val // a mask, all of which must be on; likewise
	move  func() []val

	isGamble bool         // the test may well fail
	fallback func() []val // works in any case
}

func (e *emitter) always(move func() []val) route {
	return route{holds: e.constant(types.I1, 1), move: move}
}

// isRarelyBarred reports whether a route has a test that mostly passes.
func (r route) isRarelyBarred() bool {
	hasTest := !is(r.holds, 1) || r.guess != nil && !is(r.guess, 1) || r.fits != nil
	return hasTest && !r.isGamble
}

// routes returns the route of each chunk. One that has none takes the fallback.
func (e *emitter) routes(chunks int, routeOf func(c int) (route, bool), fallback func(c int) []val) []route {
	routes := make([]route, chunks)
	for c := range routes {
		slow := func() []val { return fallback(c) }
		r, ok := routeOf(c)
		if !ok {
			r = e.always(slow)
		}
		r.fallback = slow
		routes[c] = r
	}
	return routes
}

// follow takes each route, or all their fallbacks if one test fails. A single branch lets the
// processor overlap them. It returns the fields of each in turn.
func (e *emitter) follow(routes []route) []val {
	holds, fits := e.constant(types.I1, 1), e.constant(types.I1, 1)
	// The guesses go first. They are the same for each row of a filter, so LLVM then joins them once.
	for _, r := range routes {
		if r.guess != nil {
			holds = e.and(holds, r.guess)
		}
	}
	for _, r := range routes {
		holds = e.and(holds, r.holds)
		if r.fits != nil {
			fits = e.and(fits, r.fits)
		}
	}
	holds = e.and(holds, e.all(fits))
	if !is(holds, 1) {
		e.pin()
	}
	return e.either(holds, func() (xs []val) {
		for _, r := range routes {
			xs = append(xs, r.move()...)
		}
		return xs
	}, func() (xs []val) {
		for _, r := range routes {
			xs = append(xs, r.fallback()...)
		}
		return xs
	})
}

// loadRoutes returns the route of each chunk of a load. The lanes beyond wanted may get anything.
func (e *emitter) loadRoutes(a *access, wanted lanes) []route {
	routes := e.routes(e.chunksOf(a),
		func(c int) (route, bool) { return e.loadRoute(a, c, wanted.at(c)) },
		func(c int) []val { return e.gatherFields(a, c, wanted) })
	for c, r := range routes {
		if r.isRarelyBarred() && !e.hasGather(a.elem) {
			routes[c].fallback = func() []val { return e.gatherInLoop(a, c, wanted) }
		}
	}
	return routes
}

func (e *emitter) loadRoute(a *access, c int, wanted val) (route, bool) {
	switch {
	case a.arrangement == perLane && a.isUniform():
		return e.always(func() []val {
			return a.eachField(func(f field) val {
				return e.load(e.vector(a.elem, e.chunk), e.guarded(a, f, c, e.zeroes()))
			})
		}), true
	case a.isUniform():
		return e.always(func() []val { return a.eachField(func(f field) val { return e.loadUniform(a, f) }) }), true
	case a.arrangement == perLane || !a.base.isUniform():
		return route{}, false
	case a.shape.Run == recordWords && a.shape.Stride == 0 && a.hasRecords():
		return e.recordsOfQuads(a, c), true
	case a.shape.Run >= shortestRun && a.shape.Stride == 0:
		return e.always(func() []val { return e.loadRuns(a, c) }), true
	case a.shape.Run < shortestRun && a.arrangement == planar && e.hasWindow(a):
		return e.loadWindow(a, c, wanted), true // shared memory is too small for a guess to hold often
	}
	s, ok := e.stridesOf(a, c)
	switch {
	case ok && e.movesUnderMask(a, s):
		e.prefetch(a, s)
		return e.always(func() []val { return []val{e.loadMasked(a, s, e.inside(a, a.fields[0], c))} }), true
	case ok && (s.isDense(a) || !a.hasRecords()):
		return route{guess: s.holds, holds: e.stridedInside(a, s, a.last()), move: func() []val {
			return e.loadStrided(a, s)
		}}, true
	case ok:
		return route{guess: s.holds, holds: e.stridedInside(a, s, a.recordsEnd()), move: func() []val {
			e.prefetch(a, s)
			return e.loadRecords(a, func(lane int) val { return e.laneAddress(a, s, lane) })
		}}, true
	case a.hasRecords():
		return e.scatteredRecords(a, c, wanted), true
	case a.shape.Run < shortestRun && e.hasWindow(a):
		return e.loadWindow(a, c, wanted), true
	}
	return route{}, false
}

// storeChunks stores the active lanes. For each chunk, fields gives a vector for each field.
func (e *emitter) storeChunks(a *access, fields func(c int) []val) {
	xs := make([][]val, e.chunks)
	for c := range xs {
		xs[c] = fields(c)
	}
	scatter := func(c int) []val {
		for i, f := range a.fields {
			e.scatter(e.address(a, f, a.index.at(c), c), xs[c][i], e.and(e.inside(a, f, c), e.mask[c]))
		}
		return nil
	}
	e.follow(e.routes(e.chunks, func(c int) (route, bool) { return e.storeRoute(a, c, xs[c]) }, scatter))
}

func (e *emitter) storeRoute(a *access, c int, xs []val) (route, bool) {
	mask := e.mask[c]
	if a.arrangement == perLane && a.isUniform() {
		return e.always(func() []val {
			for i, f := range a.fields {
				row := e.guarded(a, f, c, e.sink())
				e.store(row, e.choose(mask, xs[i], e.load(xs[i].Type(), row)))
			}
			return nil
		}), true
	}
	s, ok := e.stridesOf(a, c)
	switch {
	case !ok && a.fillsRecords() && a.base.isUniform():
		r := e.atRecords(a, c, e.constant(types.I1, 1), func(address func(lane int) val) []val {
			return e.storeRecords(a, xs, address)
		})
		r.fits = e.and(r.fits, mask)
		return r, true
	case !ok || a.extent() > s.size()*a.width:
		return route{}, false
	case e.movesUnderMask(a, s):
		return e.always(func() []val {
			return e.storeStrided(a, s, xs, e.and(mask, e.inside(a, a.fields[0], c)))
		}), true
	}
	holds := e.and(s.holds, e.stridedInside(a, s, a.last()))
	switch {
	case !s.isDense(a) && a.fillsRecords():
		return route{holds: holds, fits: mask, move: func() []val {
			e.prefetch(a, s)
			return e.storeRecords(a, xs, func(lane int) val { return e.laneAddress(a, s, lane) })
		}}, true
	case e.hasMaskedMoves(a):
		return route{holds: holds, move: func() []val { return e.storeStrided(a, s, xs, mask) }}, true
	}
	return route{holds: holds, fits: mask, move: func() []val {
		return e.storeStrided(a, s, xs, e.like(mask, 1))
	}}, int64(len(a.fields)) == s.size()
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
		heads[i] = e.withIndices(a, func(term int) val { return e.lane(a.terms[term].index, c*e.chunk+i*run) })
	}
	return a.eachField(func(f field) val {
		return e.runs(run, func(first int) val { return e.loadUniform(heads[first/run], f) })
	})
}

// window is the numbers that one instruction of AVX-512 can choose from. Planar memory ends
// in as much padding.
const window = 32

// hasWindow reports whether the lanes of an access are likely to be near each other, in any order.
func (e *emitter) hasWindow(a *access) bool {
	fillsRegister := e.target.avx512 && e.chunk == e.target.lanes
	isOfWords := a.width == 4 && a.unit == 4
	return fillsRegister && isOfWords && (a.arrangement == planar || e.row == e.chunk)
}

func (e *emitter) loadWindow(a *access, c int, wanted val) route {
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
		return e.always(func() []val {
			return a.eachField(func(f field) val {
				x := pick(f, e.i32(0), index)
				if n > window {
					x = e.choose(e.below(index, e.i32(window)), x, pick(f, e.i32(window), index))
				}
				return e.choose(inside, x, zero)
			})
		})
	}
	start := e.and(e.element(index, e.i32(0)), e.i32(-e.chunk))
	near := e.sub(index, start)
	fits := e.or(e.below(near, e.i32(window)), e.not(wanted))
	return route{holds: e.below(start, starts), fits: fits, isGamble: true, move: func() []val {
		return a.eachField(func(f field) val { return e.choose(inside, pick(f, start, near), zero) })
	}}
}

// span returns the number of indices, if every term has a limit.
func (a *access) span() int64 {
	n := int64(1)
	for _, t := range a.terms {
		n += (t.limit - 1) * t.scale / a.unit
	}
	return n
}
