package ir

import "github.com/slir-lang/slir/ir/diag"

// A Test is what the source says about the inputs of an entry point that is a shader test.
// It is immutable. Only the test runner reads it, and IR text does not keep it.
type Test struct {
	Binds  []TestBind
	Groups [3]int // the workgroups to dispatch
	// Params, if there are any, make it a property: the runner tries it with many values.
	Params []TestParam
	Cases  int // how many sets of values; 0 leaves that to the runner
}

// A TestBind gives a resource or a uniform its value.
type TestBind struct {
	Path, Value string
	Pos         diag.Pos
}

// A TestParam is a parameter of a property.
type TestParam struct {
	Global string      // the private variable from which the entry point takes its value
	Range  *[2]float64 // the least and the greatest for each of its numbers; nil for no bounds
}
