package interp

import (
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/passes"
)

// A watchlist is what the sanitizer learns of a module before it runs. A plain run's is empty.
type watchlist struct {
	members    map[*ir.Func]memberUse
	operations map[*ir.Value][]operation // by the value that holds their result
	polls      map[*ir.Value]bool        // the loads that decide whether a loop goes on waiting
	unmarked   map[*ir.Value]bool        // the elements of arrays of resources on which a wave must agree
	written    map[*ir.Global]bool       // the buffers that it may write; nil stands for any
}

// lower turns a module into what compile takes, and lists what the sanitizer must watch.
func (e Engine) lower(m *ir.Module, images engine.Images) (w watchlist, err error) {
	ctx, checks := &passes.Context{Images: images}, e.Sanitize
	pipeline := append(passes.ForCPU(), "lower-images", "expand")
	if e.Observer != nil {
		pipeline = slices.DeleteFunc(pipeline, func(pass string) bool { return pass == "strip-debug" })
	}
	if checks == nil {
		return w, passes.Run(m, ctx, append(pipeline, "expand-transcendentals")...)
	}
	if checks.Unions {
		w.members = markMembers(m)
	}
	walk(m, func(v *ir.Value) {
		if v.Op.Class() == ir.ClassImage {
			v.Unchecked |= numberHazards // the arithmetic that filters a texture is not the shader's
		}
	})
	if err := passes.Run(m, ctx, pipeline...); err != nil {
		return w, err
	}
	operations := findOperations(m)
	if !checks.NaN { // a report must name the op of the source; its Eval gives the same bits
		if err := passes.Run(m, nil, "expand-transcendentals"); err != nil {
			return w, err
		}
	}
	w.operations = map[*ir.Value][]operation{}
	for _, o := range operations {
		result := o.result.Resolved()
		w.operations[result] = append(w.operations[result], o)
	}
	w.polls, w.unmarked, w.written = findPolls(m), findUnmarked(m), findWritten(m)
	return w, nil
}

func walk(m *ir.Module, visit func(*ir.Value)) {
	for _, f := range m.Funcs {
		f.Walk(visit)
	}
}

func findWritten(m *ir.Module) map[*ir.Global]bool {
	written := map[*ir.Global]bool{}
	walk(m, func(v *ir.Value) {
		if v.Op.Is(ir.Writes) && v.Op.Is(ir.Addressed) && v.Args[0].Type.Space.IsBuffer() {
			if source := sourceOf(v.Args[0]); source.Type.Space == ir.Handle {
				written[source.Global] = true
			} else {
				written[nil] = true
			}
		}
	})
	return written
}

// sourceOf returns the address that the handle of a buffer was loaded from, or else the root of addr.
func sourceOf(addr *ir.Value) *ir.Value {
	addr = addr.Root()
	for addr.Op == ir.OpBufferAddr || addr.Op == ir.OpRawAddr || addr.Op == ir.OpLoad {
		addr = addr.Args[0].Root()
	}
	return addr
}

// findPolls returns the loads from which a branch in a waiting loop follows.
func findPolls(m *ir.Module) map[*ir.Value]bool {
	var loads, branches []*ir.Value
	seen := map[*ir.Value]bool{}
	var inWait func(*ir.Value)
	inWait = func(v *ir.Value) {
		if seen[v] {
			return
		}
		seen[v] = true
		switch v.Op {
		case ir.OpCall:
			v.Callee.Walk(inWait)
		case ir.OpIf, ir.OpSwitch:
			branches = append(branches, v)
		case ir.OpLoad:
			if mayBeCoherent(v.Args[0]) {
				loads = append(loads, v)
			}
		}
	}
	yields := false // the instruction before did, as one does at the end of a round of waiting
	walk(m, func(v *ir.Value) {
		if yields && v.Op == ir.OpNext {
			v.Target().Ctl.Regions[0].Walk(inWait)
		}
		yields = v.Op == ir.OpBarrier && ir.Barrier(v.Imm)&ir.BarrierYield != 0
	})
	if loads == nil {
		return nil
	}
	polls, heirs := map[*ir.Value]bool{}, analysis.NewHeirs(m)
	for _, load := range loads {
		follows := heirs.Of(load)
		if slices.ContainsFunc(branches, func(branch *ir.Value) bool { return follows[branch] }) {
			polls[load] = true
		}
	}
	return polls
}

// mayPoll reports whether a poll may read a global.
func (w *watchlist) mayPoll(g *ir.Global) bool {
	for load := range w.polls {
		addr := sourceOf(load.Args[0])
		// A resource that is passed around may be any.
		if addr.Global == g || addr.Type.Space != ir.Handle && addr.Type.Space != ir.Workgroup {
			return true
		}
	}
	return false
}

// mayBeCoherent reports whether a load from addr may see a flag. Of a buffer, only a run can tell.
func mayBeCoherent(addr *ir.Value) bool {
	if addr.Type.Space == ir.Workgroup {
		g := addr.Root().Global
		return g != nil && g.Flags&ir.Coherent != 0
	}
	return addr.Type.Space.IsShared() && !analysis.IsImmutable(addr)
}

// findUnmarked returns the elements of arrays of resources whose index lacks NonUniformResourceIndex.
func findUnmarked(m *ir.Module) map[*ir.Value]bool {
	unmarked, marked := map[*ir.Value]bool{}, analysis.MarkedNonUniform(m)
	walk(m, func(v *ir.Value) {
		if v.Op == ir.OpNonUniform {
			marked[v.Args[0]] = true // NonUniformResourceIndex(textures[i]) first indexes without the mark
		}
	})
	walk(m, func(v *ir.Value) {
		if v.Op != ir.OpElemAddr || v.Type.Space != ir.Handle || marked[v.Args[1]] {
			return
		}
		if g := v.Root().Global; g == nil || g.Name != layout.Memory { // addresses may differ as they like
			unmarked[v] = true
		}
	})
	return unmarked
}
