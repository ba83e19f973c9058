package interp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir/layout"
)

// nameAddressed gives the buffers that only an address reaches the names that the host has for them,
// for the sanitizer's reports. What keeps the name layout.Memory is the table itself, and null.
func (l *launch) nameAddressed(resources map[string]*engine.Resource) {
	for _, m := range l.bound[firstHandleTable:] {
		if m.resource == nil || m.global.Name != layout.Memory || len(m.data) == 0 {
			continue
		}
		named := *m.global
		named.Name = "the buffer"
		for _, name := range slices.Sorted(maps.Keys(resources)) {
			if resources[name] == m.resource {
				named.Name = name
			}
		}
		m.global = &named
	}
}

// explainAddress rewords a finding of an index or an access that is out of the bounds of m, if the
// cause is an address that leads to no buffer.
func explainAddress(f *finding, m *memory, in *instr) {
	switch {
	case m == nil || m.global.Name != layout.Memory:
	case m.resource == nil:
		f.message = "this address is wild: it lies in no buffer of the dispatch"
	default:
		f.message = fmt.Sprintf("%s through a null pointer, or one to an empty buffer", verb(in.v))
	}
}
