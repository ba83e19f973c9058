package analysis

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A CallGraph records which functions call which. It is a snapshot.
type CallGraph struct {
	// BottomUp lists the functions, each after those that it calls, unless they call it back.
	BottomUp []*ir.Func
	// Cycles lists chains of calls that lead back to the function which makes the first.
	// Every recursion passes through the start of one of them.
	Cycles [][]*ir.Value

	nodes map[*ir.Func]*node
}

type node struct {
	calls     []*ir.Value
	sites     int
	entered   int // one more than the length of the path at which it was entered, while on the path
	done      bool
	recursive bool
}

// NewCallGraph returns the graph of the roots and of all that they reach.
func NewCallGraph(roots []*ir.Func) *CallGraph {
	g := &CallGraph{nodes: make(map[*ir.Func]*node, len(roots))}
	for _, f := range roots {
		g.visit(f, nil)
	}
	return g
}

func (g *CallGraph) visit(f *ir.Func, path []*ir.Value) *node {
	n := g.nodes[f]
	if n != nil {
		if !n.done && !n.recursive {
			n.recursive = true
			g.Cycles = append(g.Cycles, slices.Clone(path[n.entered-1:]))
		}
		return n
	}
	n = &node{entered: len(path) + 1}
	g.nodes[f] = n
	f.Walk(func(v *ir.Value) {
		if v.Op == ir.OpCall {
			n.calls = append(n.calls, v)
		}
	})
	for _, call := range n.calls {
		path = append(path[:n.entered-1], call)
		g.visit(call.Callee, path).sites++
	}
	n.done = true
	g.BottomUp = append(g.BottomUp, f)
	return n
}

// Contains reports whether the roots reach f. The other methods take only such functions.
func (g *CallGraph) Contains(f *ir.Func) bool { return g.nodes[f] != nil }

// Calls returns the calls that f makes, in order.
func (g *CallGraph) Calls(f *ir.Func) []*ir.Value { return g.nodes[f].calls }

// Sites returns the number of calls of f.
func (g *CallGraph) Sites(f *ir.Func) int { return g.nodes[f].sites }

// StartsCycle reports whether one of Cycles leads back to f.
func (g *CallGraph) StartsCycle(f *ir.Func) bool { return g.nodes[f].recursive }
