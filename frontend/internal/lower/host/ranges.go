package host

import "slices"

// ranges is a set of numbers, as sorted runs that do not touch.
type ranges []span

type span struct{ start, end int }

func (r *ranges) take(start, count int) {
	s := span{start, start + count}
	first, _ := slices.BinarySearchFunc(*r, start, func(o span, n int) int { return o.end - n })
	last := first
	for ; last < len(*r) && (*r)[last].start <= s.end; last++ {
		s = span{min(s.start, (*r)[last].start), max(s.end, (*r)[last].end)}
	}
	*r = slices.Replace(*r, first, last, s)
}

// takeFree takes the lowest run of count free numbers, and returns its start.
func (r *ranges) takeFree(count int) int { return r.takeFrom(0, count) }

// takeFrom is takeFree among the numbers from start up.
func (r *ranges) takeFrom(start, count int) int {
	for _, s := range *r {
		if start+count <= s.start {
			break
		}
		start = max(start, s.end)
	}
	r.take(start, count)
	return start
}

// overlaps reports whether one of the count numbers from start is taken.
func (r ranges) overlaps(start, count int) bool {
	return slices.ContainsFunc(r, func(s span) bool { return s.start < start+count && start < s.end })
}

func (r ranges) end() int {
	if len(r) == 0 {
		return 0
	}
	return r[len(r)-1].end
}
