package engine

import (
	"fmt"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Memory returns the buffers that device addresses reach: the Elements of the resource named
// layout.Memory, which layout.Address numbers. With none bound, it holds only null.
func (d *Dispatch) Memory() ([]*Resource, error) {
	r := d.Resources[layout.Memory]
	if r == nil {
		r = &Resource{}
	}
	for _, member := range r.Members() {
		if err := member.check(&ir.Type{Kind: ir.Buffer}); err != nil {
			return nil, fmt.Errorf("%s: %w", layout.Memory, err)
		}
	}
	return r.Members(), nil
}
