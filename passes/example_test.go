package passes_test

import (
	"fmt"
	"log"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// useRsqrt turns x / sqrt(y) into x * rsqrt(y), which may round differently.
func useRsqrt(m *ir.Module, ctx *passes.Context) {
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op != ir.OpDiv || v.Args[1].Op != ir.OpSqrt || v.Flags&ir.Precise != 0 {
				b.Keep(v)
				return
			}
			ctx.Remarkf(v.Pos, "rsqrt replaces a division in %s", f.Name)
			v.ReplaceWith(b.Op(ir.OpMul, v.Args[0], b.Op(ir.OpRsqrt, v.Args[1].Args[0])))
		})
	}
}

func init() {
	passes.Register(passes.Pass{Name: "use-rsqrt", Doc: "turn x / sqrt(y) into x * rsqrt(y)", Run: useRsqrt})
}

// A pass of your own runs in any pipeline, once it is registered.
func Example() {
	const source = `[shader("pixel")] float main(float r : RADIUS) : SV_Target { return 3 / sqrt(r); }`
	opts := &slir.Options{
		Target: slir.IR,
		Passes: append(passes.Optimization(2), "use-rsqrt", "dead-code", "verify"),
		Remark: func(r passes.Remark) {
			if r.Pass == "use-rsqrt" {
				fmt.Println(r.Message)
			}
		},
	}
	out, err := slir.Compile(opts, slir.Source{Name: "disc.hlsl", Text: []byte(source)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s", out.Code)
	// Output:
	// rsqrt replaces a division in main
	// slir 1
	//
	// func @main(%r: f32 #location(0) #semantic("RADIUS"), %result: ptr<output, f32> #location(0) #semantic("SV_Target")) #entry(fragment, "main") {
	//   %1: f32 = rsqrt %r
	//   %2: f32 = mul 3.0, %1
	//   store %result, %2
	//   return
	// }
}
