package frontend_test

import (
	"context"
	"fmt"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// An editor asks what a name means, in a file that does not compile.
func ExampleAnalyze() {
	const shader = `float shade(float x) { return x; }
float3 shade(float3 x) { return x; }
void broken() { int a = ; }
float3 lit(float3 n) { return shade(n * 2); }
`
	sources := []frontend.Source{{Name: "light.slang", Text: []byte(shader)}}
	a := frontend.Analyze(context.Background(), sources, &frontend.Options{Record: frontend.RecordAll})
	for _, d := range a.Diagnostics() {
		fmt.Println(d.Severity, "at", d.Position)
	}

	name, _ := a.NameAt(diag.Position{File: "light.slang", Line: 4, Col: 31})
	fmt.Println(name.Object.Name, "is", name.Object.Type, "from", name.Object.Declared)

	star := diag.Position{File: "light.slang", Line: 4, Col: 39}
	product, _ := a.ExprAt(star)
	fmt.Println("n * 2 is", product.Type)
	for _, o := range a.ScopeAt(star).Objects() {
		fmt.Println("in scope:", o.Kind, o.Name)
	}
	// Output:
	// error at light.slang:3:25
	// shade is float3(float3 x) from light.slang:2:8
	// n * 2 is float3
	// in scope: parameter n
}
