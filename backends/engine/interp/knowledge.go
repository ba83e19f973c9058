package interp

import "math/bits"

// A knowledge says, for some sets of invocations, up to when their accesses are known to be over.
// It is a vector clock. Nil knows nothing.
//
// A dense vector would take time and memory for each invocation of the dispatch, at each atomic. So
// this is an immutable binary trie: a copy is a pointer, and a join skips the parts that both share.
type knowledge struct {
	key    uint64 // of a branch, the bits above its own that all its leaves have
	branch uint64 // the bit that tells the parts apart; 0 in a leaf
	parts  [2]*knowledge
	until  moment // of a leaf
}

// side returns the part of a branch in which a key belongs.
func (k *knowledge) side(key uint64) uint32 { return bit(key&k.branch != 0) }

// spans reports whether a key belongs in k.
func (k *knowledge) spans(key uint64) bool { return key^k.key < max(2*k.branch, 1) }

// of returns the moment before which the accesses of a set are over.
func (k *knowledge) of(key uint64) moment {
	for k != nil && k.branch != 0 {
		k = k.parts[k.side(key)]
	}
	if k == nil || k.key != key {
		return 0
	}
	return k.until
}

// join returns all that either knows. Where one of them will do, it allocates nothing.
func join(a, b *knowledge) *knowledge {
	switch {
	case a == b || b == nil:
		return a
	case a == nil:
		return b
	case a.branch < b.branch:
		a, b = b, a
	}
	joined := *a
	switch {
	case !a.spans(b.key):
		branch := uint64(1) << (bits.Len64(a.key^b.key) - 1)
		joined = knowledge{key: a.key &^ (2*branch - 1), branch: branch}
		joined.parts[joined.side(a.key)], joined.parts[joined.side(b.key)] = a, b
	case a.branch == 0:
		joined.until = max(a.until, b.until)
	case a.branch == b.branch:
		joined.parts = [2]*knowledge{join(a.parts[0], b.parts[0]), join(a.parts[1], b.parts[1])}
	default:
		joined.parts[a.side(b.key)] = join(a.parts[a.side(b.key)], b)
	}
	switch joined {
	case *a:
		return a
	case *b:
		return b
	}
	return new(joined)
}

// A joiner remembers its last join, since neighbouring lanes mostly know the same.
type joiner struct{ a, b, joined *knowledge }

func (j *joiner) join(a, b *knowledge) *knowledge {
	if a != j.a || b != j.b {
		*j = joiner{a, b, join(a, b)}
	}
	return j.joined
}
