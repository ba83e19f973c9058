// Package uninit finds reads of variables that have not been written.
//
// It walks each function once, with a cell for each number that a variable holds. A cell that
// may be unwritten says where its bits came from, and by which routes control gets here without
// a write. Copies and calls carry cells along; arithmetic, branches and stores to buffers use them.
//
// Take this function:
//
//	float shade(bool lit) { float power; if (lit) power = 2; float copy = power; return copy * 3; }
//
// The cell of power starts unwritten. One arm of the if writes it, so after the join (join.go) it
// is unwritten by the route on which lit is false. The copy takes that cell over, in silence. The
// product uses it, and report.go says that it may be uninitialized, and shows the route.
//
// A false alarm is worse than a miss, so whatever is in doubt counts as written. In particular,
// a route is dismissed when its conditions contradict those of the use, which is what keeps
// "if (c) x = 1; ... if (c) use(x);" and flags such as hit.valid quiet.
package uninit

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
)

// Check reports uses of what no path wrote as errors, or as warnings if lenient, and uses of
// what only some paths wrote as warnings. It also warns of an out parameter or a constructed
// object that is not written whole at a return.
func Check(m *ir.Module, diags *diag.List, lenient bool) {
	graph := analysis.NewCallGraph(m.Funcs)
	c := &checker{diags: diags, lenient: lenient, bounds: groupBounds(m, graph)}
	for _, f := range graph.BottomUp {
		needed := f.Flags&ir.Library == 0 && startsUnwritten(f)
		for _, call := range graph.Calls(f) {
			needed = needed || c.summaries[call.Callee] != nil && c.summaries[call.Callee].leaks
		}
		if needed {
			c.summarize(f)
		}
	}
}

// A checker holds what the walks of all functions share.
type checker struct {
	diags   *diag.List
	lenient bool
	bounds  map[*ir.Value][]int // see groupBounds

	terms
	sizes     map[*ir.Type]int
	summaries map[*ir.Func]*summary
	objects   []object // by origin
	groups    [][]cell
	routes    [][]route
	reported  map[origin]diag.Severity
	found     map[finding]bool
}

// An origin names a cell of a variable as it was declared, or of a parameter as the caller
// gave it. A negative one is a group: one of several cells of parameters, chosen at run time.
type origin int32

// An object is a variable or an out parameter.
type object struct {
	first origin
	addr  *ir.Value
}

// A cell is what is known of one number, handle or union.
type cell struct {
	origin origin // of the bits that it may still hold; 0 if it is surely written
	routes int32  // one more than a place in checker.routes; 0 if no path has written it
	term   term   // its value

	computed diag.Pos // where arithmetic took the unwritten bits, or 0: see byComponent
}

// startsUnwritten reports whether f has an out parameter, or a variable with no initializer.
// Most functions have neither, and are walked only if a caller passes them something unwritten.
func startsUnwritten(f *ir.Func) bool {
	for _, p := range f.Params {
		if p.Flags&ir.Out != 0 {
			return true
		}
	}
	return declaresUnwritten(f.Body)
}

func declaresUnwritten(r ir.Region) bool {
	for i, v := range r {
		if v.Op == ir.OpVar {
			if next := r[i+1]; next.Op != ir.OpStore || next.Args[0] != v || next.Flags&ir.Implicit != 0 {
				return true
			}
		}
		for _, inner := range v.Regions() {
			if declaresUnwritten(inner) {
				return true
			}
		}
	}
	return false
}
