package cli

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// TestMain makes "slir" a command that also has some wrong passes.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"slir": func() {
		var own []passes.Pass
		for name, spoil := range wrongPasses {
			own = append(own, passes.Pass{Name: name, Run: func(m *ir.Module, _ *passes.Context) {
				for _, f := range m.Funcs {
					f.Walk(spoil)
				}
			}})
		}
		Main(own...)
	}})
}

var wrongPasses = map[string]func(*ir.Value){
	"commute-sub": func(v *ir.Value) {
		if v.Op == ir.OpSub {
			v.Args[0], v.Args[1] = v.Args[1], v.Args[0]
		}
	},
	"stall-loops": func(v *ir.Value) {
		if v.Op == ir.OpNext {
			copy(v.Args, v.Ctl.Params)
		}
	},
	"drop-operand": func(v *ir.Value) {
		if v.Op == ir.OpMul {
			v.Args = v.Args[:1]
		}
	},
	"crash-on-xor": func(v *ir.Value) {
		if v.Op == ir.OpXor {
			panic("an xor")
		}
	},
}

func TestWrongPasses(t *testing.T) { testscript.Run(t, testscript.Params{Dir: "testdata"}) }
