package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// DeriveWaves computes a wave's place in its workgroup, and the number of waves, for the targets
// that deal invocations to waves in order.
func DeriveWaves(m *ir.Module) {
	isOfWaves := func(v ir.Varying) bool { return v.Builtin == ir.WaveIndex || v.Builtin == ir.WaveCount }
	for _, f := range m.Entries() {
		if slices.ContainsFunc(f.Entry.Varyings, isOfWaves) {
			deriveInputs(f, func(b *ir.Builder, builtin ir.Builtin) *ir.Value {
				return deriveWave(b, f.Entry, builtin)
			})
		}
	}
}

func deriveWave(b *ir.Builder, entry *ir.Entry, builtin ir.Builtin) *ir.Value {
	switch builtin {
	case ir.WaveIndex:
		return b.Op(ir.OpDiv, b.Func.Input(ir.LocalIndex), b.Op(ir.OpLaneCount))
	case ir.WaveCount:
		last := b.Uint(entry.GroupSize[0]*entry.GroupSize[1]*entry.GroupSize[2] - 1)
		return b.Op(ir.OpAdd, b.Op(ir.OpDiv, last, b.Op(ir.OpLaneCount)), b.Uint(1))
	}
	return b.Func.Input(builtin)
}

// deriveInputs replaces each input that tells an invocation's place in its workgroup by what derive makes of new ones.
func deriveInputs(f *ir.Func, derive func(*ir.Builder, ir.Builtin) *ir.Value) {
	old, varyings, body := f.Params, f.Entry.Varyings, slices.Clone(f.Body)
	f.Params, f.Entry.Varyings = nil, nil
	f.Build(func(b *ir.Builder) {
		for i, p := range old {
			if builtin := varyings[i].Builtin; ir.GlobalID <= builtin && builtin <= ir.DeviceIndex {
				p.ReplaceWith(derive(b, builtin))
			} else {
				f.Params, f.Entry.Varyings = append(f.Params, p), append(f.Entry.Varyings, varyings[i])
			}
		}
		for _, v := range body {
			b.Append(v)
		}
	})
	f.Resolve()
}
