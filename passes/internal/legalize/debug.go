package legalize

import "github.com/slir-lang/slir/ir"

// StripDebug removes the scopes and the locals of the source, for a target that has no place for them.
func StripDebug(m *ir.Module) {
	if m.Debug == nil {
		return
	}
	m.Debug = nil
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			v.Scope = 0
			if v.Op.Class() != ir.ClassDebug {
				b.Keep(v)
			}
		})
	}
}
