package llvm

import (
	"slices"

	"github.com/llir/llvm/ir/types"
)

// A record is four neighbouring words, such as a float4. Moving one for each lane, and then
// transposing, beats a gather for each word.
const recordWords, recordSize = 4, 16

// records returns the offset of each record that covers the fields of an access.
func (a *access) records() (offsets []int64) {
	for _, f := range a.fields {
		if len(offsets) == 0 || f.offset >= offsets[len(offsets)-1]+recordSize {
			offsets = append(offsets, f.offset)
		}
	}
	return offsets
}

// hasRecords reports whether most of the words in the records are wanted.
func (a *access) hasRecords() bool {
	unaligned := func(f field) bool { return f.offset%4 != 0 }
	isOfWords := a.arrangement == laidOut && a.width == 4 && !slices.ContainsFunc(a.fields, unaligned)
	return isOfWords && len(a.fields) > 2*len(a.records())
}

func (a *access) fillsRecords() bool {
	return a.hasRecords() && len(a.fields) == recordWords*len(a.records())
}

// recordsEnd returns the last word of the last record.
func (a *access) recordsEnd() field { return field{offset: slices.Max(a.records()) + recordSize - 4} }

// scatteredRecords is the route to records at any indices. Lanes that want none take the first.
func (e *emitter) scatteredRecords(a *access, c int, wanted val) route {
	return e.atRecords(a, c, wanted, func(address func(lane int) val) []val {
		e.prefetchTexels(a, address)
		return e.loadRecords(a, address)
	})
}

// prefetchTexels bets that a workgroup of several rows reads an image, and that its neighbours to the
// right will read further along the same rows. One tap of a filter asks for all.
func (e *emitter) prefetchTexels(a *access, address func(lane int) val) {
	const ahead = 8 * cacheLine
	if !a.endsBatch || a.steady || a.unit != recordSize || e.point.GroupSize[1] == 1 {
		return
	}
	for lane := 0; lane < e.chunk; lane += cacheLine / recordSize {
		e.prefetchLine(e.advance(address(lane), e.i32(ahead)))
	}
}

// recordsOfQuads is the route to records that each four lanes share, as the pixels of a quad do their vertices.
func (e *emitter) recordsOfQuads(a *access, c int) route {
	fits := e.and(a.valid.at(c), e.below(a.index[c], e.indices(a, a.recordsEnd(), c)))
	return route{holds: e.constant(types.I1, 1), fits: fits, move: func() []val {
		words := map[int64]val{}
		for _, offset := range a.records() {
			records := e.runs(recordWords, func(first int) val {
				start := e.address(a, field{offset: offset}, e.element(a.index[c], e.i32(first)), c)
				return e.load(e.vector(types.Float, recordWords), start)
			})
			for i := range recordWords {
				ofOwnQuad := func(lane int) int { return lane&^(recordWords-1) | i }
				words[offset+4*int64(i)] = e.shuffle(records, e.chunk, ofOwnQuad)
			}
		}
		return a.eachField(func(f field) val { return e.cast(words[f.offset], a.elem) })
	}}
}

func (e *emitter) atRecords(a *access, c int, wanted val, move func(address func(lane int) val) []val) route {
	index := e.choose(wanted, a.index[c], e.like(a.index[c], 0))
	fits := e.and(e.or(a.valid.at(c), e.not(wanted)), e.below(index, e.indices(a, a.recordsEnd(), c)))
	return route{holds: e.constant(types.I1, 1), fits: fits, move: func() []val {
		offsets := e.laneArray(lanes{e.mul(index, e.like(index, a.unit))})
		start := e.advance(a.base[0], e.i32(int(a.fields[0].offset)))
		return move(func(lane int) val {
			return e.advance(start, e.resize(e.load(types.I32, e.advance(offsets, e.i32(4*lane))), 64, false))
		})
	}}
}

// loadRecords loads a chunk, given the address of the first field in each lane.
func (e *emitter) loadRecords(a *access, address func(lane int) val) []val {
	starts := make([]val, e.chunk)
	for lane := range starts {
		starts[lane] = address(lane)
	}
	words := map[int64]val{}
	for _, offset := range a.records() {
		var rows [recordWords]val
		for i := range rows {
			rows[i] = e.runs(recordWords, func(first int) val {
				return e.load(e.vector(types.Float, recordWords),
					e.advance(starts[first+i], e.i32(int(offset-a.fields[0].offset))))
			})
		}
		for i, word := range e.transpose(rows) {
			words[offset+4*int64(i)] = word
		}
	}
	return a.eachField(func(f field) val { return e.cast(words[f.offset], a.elem) })
}

// storeRecords stores all lanes of an access that fills its records. It returns no values.
func (e *emitter) storeRecords(a *access, xs []val, address func(lane int) val) []val {
	var records [][recordWords]val
	for words := range slices.Chunk(xs, recordWords) {
		var rows [recordWords]val
		for i, word := range words {
			rows[i] = e.cast(word, types.Float)
		}
		records = append(records, e.transpose(rows))
	}
	for lane := range e.chunk {
		for i, offset := range a.records() {
			record := e.slice(records[i][lane%recordWords], lane&^(recordWords-1), recordWords)
			e.store(e.advance(address(lane), e.i32(int(offset-a.fields[0].offset))), record)
		}
	}
	return nil
}

// transpose mirrors each block of 4 x 4 words, by shuffles that stay within 128 bits.
func (e *emitter) transpose(rows [recordWords]val) [recordWords]val {
	mix := func(x, y val, order [recordWords]int) val {
		return e.shuffleBy(x, y, e.table(types.I32, e.chunk, func(i int) int {
			from := order[i%recordWords]
			return from/recordWords*e.chunk + i&^(recordWords-1) + from%recordWords
		}))
	}
	lowWords := [...]int{0, 4, 1, 5}
	highWords := [...]int{2, 6, 3, 7}
	lowPairs := [...]int{0, 1, 4, 5}
	highPairs := [...]int{2, 3, 6, 7}
	a, b := mix(rows[0], rows[1], lowWords), mix(rows[2], rows[3], lowWords)
	c, d := mix(rows[0], rows[1], highWords), mix(rows[2], rows[3], highWords)
	return [...]val{mix(a, b, lowPairs), mix(a, b, highPairs), mix(c, d, lowPairs), mix(c, d, highPairs)}
}
