package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Inline replaces calls by the bodies of their callees, as far as the policy allows, and removes
// the functions that are then unused. A body with early returns is wrapped in a block, which
// Untangle turns into if and else where it can. Inline returns the functions that changed.
func Inline(m *ir.Module, policy InlinePolicy, remarkf remarkFunc) (changed []*ir.Func) {
	graph := liveGraph(m)
	in := inliner{callees: plan(graph, policy, remarkf)}
	for _, f := range graph.BottomUp {
		// A function with one call is expanded only once it has moved there, which keeps a
		// long chain of calls linear.
		if in.vanishes(f) && graph.Sites(f) == 1 || !slices.ContainsFunc(graph.Calls(f), in.expands) {
			continue
		}
		f.Rewrite(in.visit)
		f.Renumber()
		changed = append(changed, f)
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, in.vanishes)
	return slices.DeleteFunc(changed, in.vanishes)
}

type inliner struct {
	callees map[*ir.Func]*callee
	site    site
}

// A site is the call whose callee is being visited.
type site struct {
	call    *ir.Value
	block   *ir.Value // that returns leave; nil if the only return ends the body
	library bool
	precise bool
	scopes  *ir.Inlining // nil unless the module has them
}

func (in *inliner) expands(v *ir.Value) bool { return v.Op == ir.OpCall && in.callees[v.Callee].inline }

func (in *inliner) vanishes(f *ir.Func) bool { return in.callees[f].inline && !isVisible(f) }

func (in *inliner) visit(b *ir.Builder, v *ir.Value) {
	if in.site.scopes != nil && (v.Scope != 0 || in.site.library) {
		v.Scope = in.site.scopes.Scope(v.Scope)
	}
	if in.site.library {
		v.Pos = in.site.call.Pos
	}
	if in.site.precise && (v.Type.Scalar.IsFloat() || v.Op == ir.OpCall) {
		v.Flags |= ir.Precise
	}
	if in.site.call != nil {
		v.Unchecked |= in.site.call.Unchecked
	}
	switch {
	case in.expands(v):
		in.expand(b, v)
	case v.Op != ir.OpReturn || in.site.call == nil:
		b.Keep(v)
	case in.site.block != nil:
		v.Op, v.Ctl = ir.OpExit, in.site.block.Ctl
		b.Append(v)
	case len(v.Args) > 0:
		in.site.call.ReplaceWith(v.Args[0])
	}
}

func (in *inliner) expand(b *ir.Builder, call *ir.Value) {
	f, outer := call.Callee, in.site
	body := in.bodyFor(b.Func, call)
	in.site = site{call: call, library: f.Flags&ir.Library != 0, precise: outer.precise || call.Flags&ir.Precise != 0}
	if b.Debug != nil {
		in.site.scopes, b.Scope = b.Debug.Inline(call), call.Scope
	}
	if in.callees[f].returns == 1 && body.Last().Op == ir.OpReturn {
		b.Visit(body)
	} else {
		b.Pos = call.Pos
		block := b.Block(func(block *ir.Value) {
			in.site.block = block
			b.Visit(body)
		})
		if f.Result.Kind != ir.Void {
			call.ReplaceWith(b.Func.AddResult(block, f.Result))
		}
	}
	in.site = outer
}

// bodyFor returns the callee's instructions with its parameters bound. The last call takes the
// originals, which keep their old IDs until the caller is renumbered.
func (in *inliner) bodyFor(caller *ir.Func, call *ir.Value) ir.Region {
	f := call.Callee
	c := in.callees[f]
	c.sitesLeft--
	if c.sitesLeft == 0 && !isVisible(f) {
		for i, p := range f.Params {
			p.Name = "" // an argument is better left unnamed than named for another function
			p.ReplaceWith(call.Args[i])
		}
		return f.Body
	}
	copier := ir.NewCopier(f, caller)
	for i, p := range f.Params {
		copier.Set(p, call.Args[i])
	}
	return copier.Region(f.Body)
}
