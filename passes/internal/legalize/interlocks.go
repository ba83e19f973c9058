package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// PlaceInterlocks leaves each fragment stage one lock and one unlock, around all its accesses to ordered
// resources and all that it locked itself. Vulkan wants each of the two run exactly once, so they stand in the
// entry point, outside every construct. Each handle must be evident.
func PlaceInterlocks(m *ir.Module) {
	critical := map[*ir.Func]bool{}
	isCritical := func(v *ir.Value) bool { return v.IsInterlock() || isOrderedAccess(v) || critical[v.Callee] }
	holdsCritical := func(v *ir.Value) bool { return holds(ir.Region{v}, isCritical) }
	for _, f := range analysis.NewCallGraph(fragmentStages(m)).BottomUp {
		start := slices.IndexFunc(f.Body, holdsCritical)
		critical[f] = start >= 0
		switch {
		case critical[f] && f.Entry == nil:
			f.Rewrite(dropInterlock)
		case critical[f]:
			end := len(f.Body)
			for !holdsCritical(f.Body[end-1]) {
				end--
			}
			enclose(f, start, end)
		case f.Entry != nil && f.Entry.HasMode(ir.Interlocked):
			enclose(f, 0, 1)
		}
	}
}

func fragmentStages(m *ir.Module) []*ir.Func {
	return slices.DeleteFunc(m.Entries(), func(f *ir.Func) bool { return f.Entry.Stage != ir.Fragment })
}

// holds reports whether an instruction of r, at any depth, passes a test.
func holds(r ir.Region, test func(*ir.Value) bool) (found bool) {
	r.Walk(func(v *ir.Value) { found = found || test(v) })
	return found
}

func dropInterlock(b *ir.Builder, v *ir.Value) {
	if !v.IsInterlock() {
		b.Keep(v)
	}
}

// accessedResource returns the resource that v reads or writes, or nil.
func accessedResource(v *ir.Value) *ir.Global {
	if !v.Op.Is(ir.Reads|ir.Writes) || len(v.Args) == 0 || v.Type.HoldsHandle() {
		return nil
	}
	from := v.Args[0]
	for len(from.Args) > 0 && (isPointer(from) || from.Type.IsHandle()) {
		from = from.Args[0]
	}
	if from.Op != ir.OpGlobal || from.Global.Space() != ir.Handle {
		return nil
	}
	return from.Global
}

func isOrderedAccess(v *ir.Value) bool {
	g := accessedResource(v)
	return g != nil && g.Flags&ir.Ordered != 0
}

// enclose locks f.Body[start:end]. If a return could skip the lock or the unlock, the section grows to hold
// the returns, which then leave a block.
func enclose(f *ir.Func, start, end int) {
	isReturn := func(v *ir.Value) bool { return v.Op == ir.OpReturn }
	early := slices.IndexFunc(f.Body[:end], func(v *ir.Value) bool { return holds(ir.Region{v}, isReturn) })
	if early >= 0 {
		start, end = min(start, early), len(f.Body)
	}
	section := slices.Clone(f.Body[start:end])
	var block *ir.Value
	opened := false
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		switch {
		case v == section[0] && !opened:
			opened = true
			b.EmitImm(ir.OpBarrier, b.Void(), uint64(ir.BarrierLock))
			if early < 0 {
				b.Visit(section[:1])
				return
			}
			b.Block(func(construct *ir.Value) {
				block = construct
				b.Visit(section)
			})
			b.EmitImm(ir.OpBarrier, b.Void(), uint64(ir.BarrierUnlock))
			b.Return()
		case isReturn(v) && block != nil:
			b.Exit(block)
		default:
			dropInterlock(b, v)
			if v == section[len(section)-1] && early < 0 {
				b.EmitImm(ir.OpBarrier, b.Void(), uint64(ir.BarrierUnlock))
			}
		}
	})
}

func locks(f *ir.Func) bool { return holds(f.Body, (*ir.Value).IsInterlock) }

// OrderByViews is for D3D, which has no interlock. All that a stage with one can write becomes an ordered view.
// Each handle must be evident.
func OrderByViews(m *ir.Module) {
	if !slices.ContainsFunc(m.Funcs, locks) {
		return
	}
	var locking []*ir.Func
	for _, root := range m.Funcs {
		mayLock := root.Flags&ir.Exported != 0 || root.Entry != nil && root.Entry.Stage.Has(ir.HasInterlock)
		if !mayLock {
			continue
		}
		reached := analysis.NewCallGraph([]*ir.Func{root}).BottomUp
		if slices.ContainsFunc(reached, locks) {
			locking = append(locking, reached...)
		}
	}
	for _, f := range locking {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			if g := accessedResource(v); g != nil && g.Handle().Resource.Writable {
				g.Flags |= ir.Ordered
			}
			dropInterlock(b, v)
		})
	}
}
