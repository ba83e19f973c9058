package analysis

import "github.com/slir-lang/slir/ir"

// MeshPayloads returns the addresses of the globals that amplification stages pass on, and the
// parameters in which mesh stages get them.
func MeshPayloads(m *ir.Module) map[*ir.Value]bool {
	payloads := map[*ir.Value]bool{}
	var dispatchers []*ir.Func
	for _, f := range m.Entries() {
		if f.Entry.Stage.Has(ir.CanDispatch) {
			dispatchers = append(dispatchers, f)
		}
		for i, v := range f.Entry.Varyings {
			if v.Builtin == ir.MeshPayload {
				payloads[f.Params[i]] = true
			}
		}
	}

	for _, f := range NewCallGraph(dispatchers).BottomUp {
		f.Walk(func(v *ir.Value) {
			if payload := v.MeshPayload(); payload != nil {
				payloads[payload] = true
			}
		})
	}
	return payloads
}
