package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// An access reaches numbers of one size that lie at constant distances from each other.
// The address of one is base + index*unit + its field's offset.
type access struct {
	place
	fields []field
	elem   types.Type // in memory
	width  int64      // of elem, in bytes

	index lanes
	unit  int64
	shape analysis.Shape // of index
	valid lanes          // the terms are within their limits

	endsBatch bool // it is the last of some loads that go together
}

// A field is one of the numbers of an access.
type field struct {
	leaf   int // of the value that is loaded or stored
	offset int64
	scalar ir.Scalar
}

// accesses returns the accesses that together reach all of some places.
func (e *emitter) accesses(places ...place) []*access {
	var list []*access
	leaf := 0
	for _, p := range places {
		e.leaves(p, func(p place) {
			width := int64(p.t.Scalar.Size())
			i := slices.IndexFunc(list, func(a *access) bool { return a.width == width && a.hasIndexOf(p) })
			if i < 0 {
				i, list = len(list), append(list, &access{place: p, elem: storedType(p.t.Scalar), width: width})
			}
			list[i].fields = append(list[i].fields, field{leaf, p.offset, p.t.Scalar})
			leaf++
		})
	}
	for _, a := range list {
		slices.SortStableFunc(a.fields, func(f, g field) int { return int(f.offset - g.offset) })
		e.resolve(a)
	}
	return list
}

// hasIndexOf reports whether two places differ only by a constant offset.
func (p place) hasIndexOf(q place) bool {
	sameTerm := func(t, u term) bool { return t.source == u.source && t.scale == u.scale && t.limit == u.limit }
	inOneMemory := slices.Equal(p.base, q.base) && p.elements == q.elements
	return inOneMemory && p.beyond == q.beyond && slices.EqualFunc(p.terms, q.terms, sameTerm)
}

// resolve adds up the terms of an access.
func (e *emitter) resolve(a *access) {
	a.unit = 0
	for _, t := range a.terms {
		a.unit = gcd(a.unit, t.scale)
	}
	a.unit = max(a.unit, 1)
	a.index, a.shape = lanes{e.i32(0)}, analysis.Shape{Run: e.Width, Align: 32}
	a.valid = lanes{e.constant(types.I1, uint64(ir.FromBool(!a.beyond)))}
	for _, uniform := range []bool{true, false} {
		for _, t := range a.terms {
			if t.index.isUniform() != uniform {
				continue
			}
			factor := t.scale / a.unit
			a.index = e.each2(e.add, a.index, e.each2(e.mul, t.index.lanes, lanes{e.i32(int(factor))}))
			a.shape = a.shape.Add(t.index.shape.Scale(int32(factor)))
			if t.limit == 0 && len(a.terms) > 1 {
				t.limit = maxOffset / max(t.scale, 1) // so that the sum does not wrap
			}
			if t.limit != 0 && !t.isWithin {
				a.valid = e.each2(e.and, a.valid, e.each2(e.below, t.index.lanes, lanes{e.i32(int(t.limit))}))
			}
		}
	}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (a *access) isUniform() bool { return a.index.isUniform() && a.base.isUniform() }

func (a *access) last() field { return a.fields[len(a.fields)-1] }

// extent returns the bytes from the start of the first field to the end of the last.
func (a *access) extent() int64 { return a.last().offset + a.width - a.fields[0].offset }

// withIndices returns the uniform access in which each term has the index that at gives.
func (e *emitter) withIndices(a *access, at func(term int) val) *access {
	one := *a
	one.terms = slices.Clone(a.terms)
	for i := range one.terms {
		one.terms[i].index = operand{lanes: lanes{at(i)}, shape: e.Uniform()}
	}
	e.resolve(&one)
	return &one
}

// indices returns the number of indices at which a field lies within its buffer.
func (e *emitter) indices(a *access, f field, c int) val {
	size := a.size.at(c)
	room := e.intrinsic("usub.sat", size, e.like(size, min(f.offset+a.width-1, maxOffset)))
	if a.unit == 1 {
		return room
	}
	return e.block.NewUDiv(e.add(room, e.like(room, a.unit-1)), e.like(room, a.unit))
}

// inside returns the lanes of chunk c, or the one truth for all, in which a field is in bounds.
func (e *emitter) inside(a *access, f field, c int) val {
	if a.arrangement != laidOut {
		return a.valid.at(c)
	}
	return e.and(a.valid.at(c), e.below(a.index.at(c), e.indices(a, f, c)))
}

// address returns where a field lies at an index, which is a scalar or is chunk c's vector.
// Of a scalar index in perLane memory, it returns the start of the chunk.
func (e *emitter) address(a *access, f field, index val, c int) val {
	return e.advance(e.split(a, f, index, c))
}

// split returns an address as that of index 0, and the bytes from there.
func (e *emitter) split(a *access, f field, index val, c int) (start, bytes val) {
	offset, unit := f.offset, a.unit
	if a.arrangement == perLane {
		offset, unit = offset*int64(e.Width)+int64(c*e.chunk)*a.width, unit*int64(e.Width)
	}
	if length(index) == 0 {
		index = e.resize(index, 64, true) // so that the processor's addressing does the product
	}
	bytes = e.mul(index, e.like(index, unit))
	if a.arrangement == perLane && length(index) != 0 {
		bytes = e.add(bytes, e.ramp(e.chunk, 0, int(a.width)))
	}
	return e.advance(a.base.at(c), e.i32(int(offset))), bytes
}

// read loads the leaves of each place in turn. If masked, idle lanes need not get theirs.
func (e *emitter) read(masked bool, places ...place) []lanes {
	wanted, leaves := lanes{e.constant(types.I1, 1)}, 0
	if masked {
		wanted = e.mask
	}
	for _, p := range places {
		leaves += p.t.Leaves()
	}
	e.forgetGuesses()
	out := make([]lanes, leaves)
	deliver := func(accesses []*access, xs []val) {
		for _, a := range accesses {
			for range e.chunksOf(a) {
				for _, f := range a.fields {
					out[f.leaf], xs = append(out[f.leaf], e.fromMemory(xs[0], f.scalar)), xs[1:]
				}
			}
		}
	}
	var together []*access
	var shared []route
	accesses := e.accesses(places...)
	for i, a := range accesses {
		a.endsBatch = i == len(accesses)-1
		if e.walks(a) {
			deliver([]*access{a}, e.loadWalking(a, wanted))
		} else if routes := e.loadRoutes(a, wanted); routes[0].isRarelyBarred() {
			together, shared = append(together, a), append(shared, routes...)
		} else {
			deliver([]*access{a}, e.follow(routes))
		}
	}
	deliver(together, e.follow(shared))
	return out
}

// chunksOf returns how many times a load runs.
func (e *emitter) chunksOf(a *access) int {
	if a.isUniform() && a.arrangement != perLane {
		return 1
	}
	return e.chunks
}

// write stores the leaves of p in the active lanes.
func (e *emitter) write(p place, leaves []lanes) {
	e.forgetGuesses()
	for _, a := range e.accesses(p) {
		if a.isUniform() && a.arrangement != perLane {
			for _, f := range a.fields {
				e.store(e.guarded(a, f, 0, e.sink()), e.toMemory(e.lastActive(leaves[f.leaf]), a.elem))
			}
			continue
		}
		e.storeChunks(a, func(c int) []val {
			return a.eachField(func(f field) val { return e.splat(e.toMemory(leaves[f.leaf].at(c), a.elem), e.chunk) })
		})
	}
}

func (a *access) eachField(f func(field) val) []val {
	out := make([]val, len(a.fields))
	for i, field := range a.fields {
		out[i] = f(field)
	}
	return out
}

func (b *builder) fromMemory(x val, s ir.Scalar) val {
	x = b.cast(x, storedType(s))
	if s == ir.Bool {
		return b.nonZero(x)
	}
	return x
}

func (b *builder) toMemory(x val, elem types.Type) val {
	if bitsIn(x.Type()) == 1 {
		x = b.resize(x, 32, false)
	}
	return b.cast(x, elem)
}

// guarded returns the address of a field of a uniform access or, if that is out of bounds, a harmless one.
func (e *emitter) guarded(a *access, f field, c int, instead val) val {
	return e.choose(e.inside(a, f, c), e.address(a, f, a.index[0], c), instead)
}

// sink returns the address of memory that nothing reads, with room for a chunk.
func (e *emitter) sink() val {
	if e.discarded == nil {
		e.discarded = e.hoist(func() val {
			return e.typed(e.alloca(types.NewArray(uint64(e.chunk), types.I64)), types.I8)
		})
	}
	return e.discarded
}
