package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// An InlinePolicy bounds inlining. Sizes count instructions, those of inlined callees included,
// so a module grows by at most a constant for each call, whatever the shape of its call tree.
type InlinePolicy struct {
	Small  int // a function up to this size is inlined wherever it is called
	Growth int // and so is one whose copies add no more than this
	Sole   int // and one up to this size that is called once
	// Required, if set, picks the functions to inline, whatever their attributes, and no others.
	Required func(*ir.Func) bool
}

// InlineModestly is for targets whose own compiler inlines the rest: it keeps the output short.
func InlineModestly() InlinePolicy { return InlinePolicy{Small: 24, Growth: 64, Sole: 4000} }

// InlineEagerly is for targets on which a call is dear, and hides what is uniform.
func InlineEagerly() InlinePolicy { return InlinePolicy{Small: 200, Growth: 4000, Sole: 8000} }

const (
	// These bound the instructions that a target's needs, and ForceInline, add to a module.
	maxRequiredGrowth, maxForcedGrowth = 1 << 18, 1 << 15
	// maxInlineDepth bounds the nesting that inlining by choice builds, well below the targets' limits.
	maxInlineDepth = 48
)

// A callee is what the inliner knows of a function.
type callee struct {
	size, depth int // with its own callees inlined
	siteDepth   int // the deepest nesting of a call to it
	returns     int
	inline      bool
	sitesLeft   int
}

type planner struct {
	InlinePolicy
	graph   *analysis.CallGraph
	callees map[*ir.Func]*callee
	forced  int
}

// plan decides for each function whether all of its calls are inlined, or none.
func plan(graph *analysis.CallGraph, policy InlinePolicy, remarkf remarkFunc) map[*ir.Func]*callee {
	p := planner{InlinePolicy: policy, graph: graph, callees: make(map[*ir.Func]*callee, len(graph.BottomUp))}
	all := make([]callee, len(graph.BottomUp))
	for i, f := range graph.BottomUp {
		all[i].sitesLeft, p.callees[f] = graph.Sites(f), &all[i]
	}
	for _, f := range graph.BottomUp {
		p.measure(p.callees[f], f.Body, 0)
	}
	reasons := map[*ir.Func]string{}
	for _, f := range graph.BottomUp {
		c := p.callees[f]
		deepest := 0
		for _, call := range graph.Calls(f) {
			if inner := p.callees[call.Callee]; inner.inline {
				c.size, deepest = c.size+inner.size, max(deepest, inner.siteDepth+inner.depth+min(inner.returns-1, 1))
			}
		}
		c.depth = max(c.depth, deepest)
		var reason string
		c.inline, reason = p.decide(f, c)
		if remarkf != nil {
			reasons[f] = reason
		}
	}
	if remarkf != nil {
		p.explain(reasons, remarkf)
	}
	return p.callees
}

func (p *planner) measure(c *callee, r ir.Region, depth int) {
	c.depth = max(c.depth, depth)
	for _, v := range r {
		switch v.Op {
		case ir.OpReturn:
			c.returns++
		case ir.OpCall:
			inner := p.callees[v.Callee]
			inner.siteDepth = max(inner.siteDepth, depth)
		}
		c.size++
		for _, inner := range v.Regions() {
			p.measure(c, inner, depth+1)
		}
	}
}

func (p *planner) decide(f *ir.Func, c *callee) (inline bool, reason string) {
	growth := c.size * (c.sitesLeft - 1)
	switch {
	case c.sitesLeft == 0:
		return false, ""
	case p.graph.StartsCycle(f):
		return false, "it is recursive"
	case p.Required != nil:
		return p.Required(f) && p.afford(growth, maxRequiredGrowth), ""
	case f.Flags&ir.NoInline != 0:
		return false, "it is marked noinline"
	case f.Flags&ir.ForceInline != 0 && (c.size <= p.Small || p.afford(growth, maxForcedGrowth)):
		return true, "it is marked ForceInline"
	case f.Flags&ir.ForceInline != 0:
		return false, "it is marked ForceInline, but the module would grow too large"
	case c.depth > 0 && c.siteDepth+c.depth > maxInlineDepth:
		return false, "control flow would nest too deeply"
	case c.size <= p.Small:
		return true, "it is small"
	case slices.ContainsFunc(f.Params, isBulky) && c.size <= p.Sole && p.afford(growth, maxForcedGrowth):
		return true, "each call would copy a large argument"
	case c.sitesLeft == 1 && c.size <= p.Sole:
		return true, "this is its only call"
	case c.sitesLeft == 1:
		return false, "it is too large"
	case growth <= p.Growth:
		return true, "its copies add little"
	}
	return false, "its copies would add too much"
}

func isBulky(param *ir.Value) bool { return param.Type.Leaves() > maxSplitLen }

func (p *planner) afford(growth, budget int) bool {
	if growth > budget-p.forced {
		return false
	}
	p.forced += growth
	return true
}

func (p *planner) explain(reasons map[*ir.Func]string, remarkf remarkFunc) {
	for _, f := range p.graph.BottomUp {
		if f.Flags&ir.Library != 0 {
			continue
		}
		for _, call := range p.graph.Calls(f) {
			caller, callee := f.SourceName(), call.Callee.SourceName()
			if f.Entry != nil && f.Pos == call.Callee.Pos {
				continue // the source has no such call: the entry point only unpacks its inputs
			}
			c, verdict := p.callees[call.Callee], "not inlined"
			if c.inline {
				verdict = "inlined"
			}
			remarkf(call.Pos, "%s %s into %s: %s (size %d, calls %d)",
				callee, verdict, caller, reasons[call.Callee], c.size, c.sitesLeft)
		}
	}
}
