package engine

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/ir"
)

// AnyAliased reports whether a writable resource shares a byte with another that Bind has returned.
func AnyAliased(globals []*ir.Global, bound [][]*Resource) bool {
	type span struct {
		start, end uintptr
		writable   bool
	}
	var spans []span
	for i, members := range bound {
		for _, r := range members {
			if start := uintptr(unsafe.Pointer(unsafe.SliceData(r.Data))); len(r.Data) > 0 {
				spans = append(spans, span{start, start + uintptr(len(r.Data)), globals[i].Handle().Resource.Writable})
			}
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	var reach, writableReach uintptr // of the spans so far
	for _, s := range spans {
		if s.start < writableReach || s.writable && s.start < reach {
			return true
		}
		reach = max(reach, s.end)
		if s.writable {
			writableReach = max(writableReach, s.end)
		}
	}
	return false
}

// freezeConstants gives each constant buffer a copy of its bytes, so that it stays constant
// whatever is written under another name.
func freezeConstants(globals []*ir.Global, bound [][]*Resource) {
	for i, g := range globals {
		if kind := g.Handle().Resource.Buffer; kind != ir.Constant && kind != ir.PushBlock {
			continue
		}
		frozen := make([]*Resource, len(bound[i]))
		for j, r := range bound[i] {
			frozen[j] = &Resource{Data: slices.Clone(r.Data)}
		}
		bound[i] = frozen
	}
}
