package legalize

import "github.com/slir-lang/slir/ir"

// FixSizes gives each workgroup and workgroup array the size that the defaults of the
// specialization constants imply, for the targets on which nobody can change them later.
func FixSizes(m *ir.Module) {
	for _, f := range m.Entries() {
		f.Entry.Sides = [3]*ir.Size{}
	}
	for _, g := range m.Globals {
		if g.Length != nil {
			g.Addr.Type, g.Length = m.Pointer(g.Space(), m.Array(g.Type().Elem, m.Count(g.Length))), nil
		}
	}
}
