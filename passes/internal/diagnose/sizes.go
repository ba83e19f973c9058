package diagnose

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// These bound the numbers in a variable.
const maxNumbers, maxSharedNumbers = 1 << 28, 1 << 24

// Sizes reports the variables that are far larger than any device takes.
func Sizes(m *ir.Module, diags *diag.List) {
	c := counter{&m.Types, map[*ir.Type]int64{}}
	check := func(pos diag.Pos, name string, addr *ir.Type) {
		kind, limit := "variable", maxNumbers
		if addr.Space == ir.Workgroup {
			kind, limit = "groupshared variable", maxSharedNumbers
		}
		if c.numbers(addr.Elem) > int64(limit) {
			diags.Errorf(pos, "the %s '%s' is too large: the limit is %d numbers", kind, name, limit)
		}
	}
	for _, g := range m.Globals {
		if g.Length != nil {
			check(g.Pos, g.Name, m.Pointer(g.Space(), m.Array(g.Type().Elem, m.Count(g.Length))))
		} else if g.Space() != ir.Handle {
			check(g.Pos, g.Name, g.Addr.Type)
		}
	}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpVar {
				check(v.Pos, v.Name, v.Type)
			}
		})
	}
}

// A counter counts the numbers in types, and stops just past maxNumbers.
type counter struct {
	types *ir.Types
	known map[*ir.Type]int64
}

func (c *counter) numbers(t *ir.Type) int64 {
	if !t.HoldsUnion() {
		return int64(t.Leaves())
	}
	n, ok := c.known[t]
	if ok {
		return n
	}
	switch t.Kind {
	case ir.Union: // at worst it is lowered to an array of bytes
		n = int64(layout.Apply(c.types, t, ir.CStyle, ir.ColumnMajor).Size())
	case ir.Array:
		n = int64(min(t.NumParts(), maxNumbers+1)) * c.numbers(t.Elem)
	default:
		for _, f := range t.Fields {
			n += c.numbers(f.Type)
		}
	}
	c.known[t] = min(n, maxNumbers+1)
	return c.known[t]
}
