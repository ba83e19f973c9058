package differential

import (
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/text"
)

// usingBuiltin returns an entry point that writes a built-in, or copies it to a global.
func usingBuiltin(b ir.Builtin) slir.Source {
	stage, isOutput := ir.Fragment, ir.FragDepth <= b && b <= ir.StencilRef
	switch {
	case b < ir.VertexIndex:
		stage = ir.Compute
	case b < ir.FragCoord:
		stage, isOutput = ir.Vertex, b >= ir.Position
	}
	m := ir.NewModule(nil)
	t := m.BuiltinType(b)
	if t == nil {
		t = m.Array(m.Number(ir.F32), 5)
	}
	f := m.NewFunc("main", m.Void())
	f.Entry = &ir.Entry{Name: "main", Stage: stage, Varyings: []ir.Varying{{Builtin: b}}}
	if stage == ir.Compute {
		f.Entry.GroupSize = [3]int{1, 1, 1}
	}
	f.Build(func(w *ir.Builder) {
		if isOutput {
			w.Store(f.AddParam("x", m.Pointer(ir.Output, t)), m.Zero(t))
		} else {
			w.Store(m.NewGlobal("copy", ir.Private, t).Addr, f.AddParam("x", t))
		}
		w.Return()
	})
	return slir.Source{Name: "builtin.slir", Text: text.Print(m, text.Options{})}
}

// TestBuiltins demands that each built-in gives valid SPIR-V, and is the same when its HLSL is read back.
// Those of the later stages need a whole stage around them, which the programs of testdata/run have.
func TestBuiltins(t *testing.T) {
	for b := ir.NoBuiltin + 1; b < ir.InvocationID; b++ {
		if b == ir.Payload || b == ir.HitAttributes {
			continue
		}
		t.Run(b.String(), func(t *testing.T) {
			j := job{source: usingBuiltin(b)}
			validate(t, j, slir.O0)
			back, err := slir.Load(&slir.Options{Target: slir.SPIRV}, slir.Source{
				Name: "back.hlsl", Text: j.compile(t, slir.HLSL, slir.O0),
			})
			if err != nil {
				t.Fatal(err)
			}
			if b == ir.WaveIndex || b == ir.WaveCount {
				return // HLSL has no such system values, so its output computes them
			}
			if got := back.Module.Entries()[0].Entry.Varyings; len(got) != 1 || got[0].Builtin != b {
				t.Errorf("it is read back as %v", got)
			}
		})
	}
}
