package host

import (
	"cmp"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// maxGroupSize bounds a workgroup, well beyond what any device runs.
const maxGroupSize = 1 << 16

// describeEntry returns what the attributes of an entry point say about how it is run.
func (h *Boundary) describeEntry(e *EntryPoint) *ir.Entry {
	f := e.Source
	entry := &ir.Entry{Name: f.Name, Stage: e.Stage}
	if a := f.Attrs.Find(typed.AttrWaveSize); a != nil {
		h.waveSizes(entry, a)
	}
	for _, a := range f.Attrs {
		isIdle := a.Mode == ir.EarlyTests && e.Stage != ir.Fragment // dxc would refuse it in HLSL output
		if a.Kind == typed.AttrMode && !isIdle {
			entry.AddMode(ir.Mode{Kind: a.Mode, Text: a.Text()})
		}
	}
	if e.Stage.TakesPrimitives() {
		h.primitiveModes(entry, f)
	}
	if e.Stage.Has(ir.HasWorkgroup) {
		entry.GroupSize, entry.Sides = h.groupSize(f)
	}
	return entry
}

// waveSizes reads one size, or the least and the greatest, and then perhaps the preferred.
func (h *Boundary) waveSizes(entry *ir.Entry, a *typed.Attr) {
	if len(a.Args) != 2 {
		entry.WaveSize = h.intArgument(a, max(len(a.Args)-1, 0))
	}
	if len(a.Args) < 2 {
		return
	}
	least, greatest := h.intArgument(a, 0), h.intArgument(a, 1)
	entry.WaveRange = [2]int{least, greatest}
	if size := cmp.Or(entry.WaveSize, least); size < least || size > greatest {
		h.diags.Errorf(a.Pos(), "[WaveSize] takes the least size, the greatest, and then one between them")
	}
}

// squareQuads gives a workgroup with even sides the quads of D3D, if any code has a use for them.
func (h *Boundary) squareQuads(entry *ir.Entry) {
	if !h.opts.SquareQuads || !entry.Stage.Has(ir.HasWorkgroup) ||
		entry.GroupSize[0]%2 != 0 || entry.GroupSize[1]%2 != 0 {
		return
	}
	for _, f := range h.m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpQuadRead || v.Op == ir.OpQuadSwap {
				entry.AddMode(ir.Mode{Kind: ir.SquareQuads})
			}
		})
	}
}

func (h *Boundary) groupSize(f *typed.Func) (size [3]int, sides [3]*ir.Size) {
	size = [3]int{1, 1, 1}
	a := f.Attrs.Find(typed.AttrNumThreads)
	if a == nil {
		if h.convention().needsSemantics && !h.opts.Tests {
			h.diags.Errorf(f.Pos, "the entry point %s needs [numthreads(x, y, z)]", f.Name)
		}
		return size, sides
	}
	for i, e := range a.Args {
		before := h.diags.ErrorCount()
		var n int
		if h.prog.IsSpecialized(e) {
			sides[i] = h.lowering.PositiveSize(e, "a side of a workgroup")
			n = h.m.Count(sides[i])
		} else {
			n = h.intArgument(a, i)
		}
		if 0 < n && n <= maxGroupSize {
			size[i] = n
		} else if h.diags.ErrorCount() == before {
			h.diags.Errorf(a.Syntax.Args[i].Pos(), "a side of a workgroup must be from 1 to %d, not %d",
				maxGroupSize, n)
		}
	}
	if n := int64(size[0]) * int64(size[1]) * int64(size[2]); n > maxGroupSize {
		h.diags.Errorf(a.Pos(), "a workgroup has at most %d invocations, not %d", maxGroupSize, n)
	}
	return size, sides
}
