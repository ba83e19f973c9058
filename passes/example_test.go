package passes_test

import (
	"fmt"
	"log"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// square turns pow(x, 2) into x * x.
func square(m *ir.Module, ctx *passes.Context) {
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if v.Op != ir.OpPow || v.Args[1] != b.ConstFloat(v.Type, 2) {
				b.Keep(v)
				return
			}
			ctx.Remarkf(v.Pos, "a product replaces pow in %s", f.Name)
			v.ReplaceWith(b.Op(ir.OpMul, v.Args[0], v.Args[0]))
		})
	}
}

func init() {
	passes.Register(passes.Pass{Name: "square", Doc: "turn pow(x, 2) into x * x", Run: square})
}

// A pass of your own runs in any pipeline, once it is registered.
func Example() {
	const source = `[shader("pixel")] float main(float r : RADIUS) : SV_Target { return 3 * pow(r, 1 + 1); }`
	opts := &slir.Options{
		Target: slir.IR,
		Passes: append(passes.Optimization(2), "square", "verify"),
		Remark: func(r passes.Remark) {
			if r.Pass == "square" {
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
	// a product replaces pow in main
	// slir 1
	//
	// func @main(%r: f32 #location(0) #semantic("RADIUS"), %result: ptr<output, f32> #location(0) #semantic("SV_Target")) #entry(fragment, "main") {
	//   %1: f32 = mul %r, %r
	//   %2: f32 = mul 3.0, %1
	//   store %result, %2
	//   return
	// }
}
