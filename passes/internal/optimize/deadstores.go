package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// maxUnreadStores bounds the stores that DeadStores watches at once.
const maxUnreadStores = 16

// DeadStores removes each store that a later one in its region overwrites, or that the end of
// its variable follows, with no read between. It relies on Number to make equal addresses one value.
func (o *Optimizer) DeadStores(f *ir.Func) {
	s := storeRemover{effects: &o.effects}
	s.region(&f.Body)
}

type storeRemover struct {
	effects *analysis.Effects
	unread  []int // places of stores in the current region
}

func (s *storeRemover) region(at *ir.Region) {
	r, removed := *at, false
	// settle stops watching the stores whose address matches, and removes them if they are dead.
	settle := func(dead bool, match func(addr *ir.Value) bool) {
		s.unread = slices.DeleteFunc(s.unread, func(i int) bool {
			matches := match(r[i].Args[0])
			if matches && dead {
				r[i], removed = nil, true
			}
			return matches
		})
	}
	s.unread = s.unread[:0]
	for i, v := range r {
		switch {
		case v.Op.Is(ir.Construct):
			for j := range v.Ctl.Regions {
				s.region(&v.Ctl.Regions[j])
			}
			s.unread = s.unread[:0]
		case v.Op == ir.OpStore:
			settle(true, func(addr *ir.Value) bool { return overwrites(v.Args[0], addr) })
			if len(s.unread) == maxUnreadStores {
				s.unread = slices.Delete(s.unread, 0, 1)
			}
			s.unread = append(s.unread, i)
		case len(s.unread) == 0:
		case v.Op == ir.OpLoad:
			settle(false, func(addr *ir.Value) bool {
				return addr.Type.Space == v.Args[0].Type.Space && MayOverlap(addr, v.Args[0])
			})
		case v.Op == ir.OpReturn:
			settle(true, func(addr *ir.Value) bool { return addr.Root().Op == ir.OpVar })
		case v.Op.Is(ir.Reads | ir.Writes | ir.Convergent):
			// After a discard, the later store would write nothing.
			e := s.effects.Of(v)
			settle(false, func(addr *ir.Value) bool {
				return e.Other || e.Reads.Has(addr.Type.Space) || e.Convergent && addr.Type.Space.IsShared()
			})
		}
	}
	if removed {
		*at = slices.DeleteFunc(r, func(v *ir.Value) bool { return v == nil })
	}
}

// overwrites reports whether a store to whole replaces every byte at addr.
func overwrites(whole, addr *ir.Value) bool {
	return whole == addr || contains(whole, addr) && !whole.Type.Elem.HoldsUnion()
}
