package llvm

import (
	"cmp"
	"slices"

	ll "github.com/llir/llvm/ir"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A kernel is an entry point with the functions that it calls.
type kernel struct {
	owner *module
	main  *ir.Func
	point *ir.Entry
	name  string // its symbol

	analysis.Gang
	chunk, chunks int  // the lanes in a vector, and the vectors in a gang
	row           int  // the lanes of a chunk that are likely to be neighbours in memory
	size          int  // the invocations in a workgroup
	gangs         int  // in a workgroup, or a pack of them
	pack          int  // neighbouring workgroups that run as one
	abreast       bool // their rows are joined; otherwise they follow each other in one gang

	prints, shares, syncs bool
	waits                 bool // a loop may wait for another wave
	sharedCounters        bool // see Options

	resources             []*ir.Global // in the order of their slots
	written               map[*ir.Global]bool
	histograms            []histogram
	variables             map[*ir.Value]int64
	localSize, sharedSize int64 // for a lane, and for a workgroup
	variants              map[variant]*ll.Func
	unfinished            []variant
}

// Limits of a kernel. Frames are on the thread's stack, which may be as small as 512 KB.
const (
	maxGroupSize = 1024
	maxCallDepth = 256
)

func (m *module) newKernel(f *ir.Func, opts Options) *kernel {
	size := f.Entry.GroupSize
	k := &kernel{
		owner: m, main: f, point: f.Entry, name: m.symbol(f.Entry.Name), size: size[0] * size[1] * size[2],
		variables: map[*ir.Value]int64{}, variants: map[variant]*ll.Func{}, written: map[*ir.Global]bool{},
		sharedCounters: opts.SharedCounters,
	}
	if k.size < 1 || max(k.size, size[0], size[1], size[2]) > maxGroupSize {
		m.diags.Errorf(f.Pos, "a workgroup of %s has %d x %d x %d invocations; the limit is %d",
			f.Entry.Name, size[0], size[1], size[2], maxGroupSize)
	}
	k.Wave = f.Entry.ChooseWaveSize(cmp.Or(opts.WaveSize, defaultWaveSize))
	if !ir.IsWaveSize(int64(k.Wave)) {
		m.diags.Errorf(f.Pos, "the wave size is %d; it must be a power of two from 4 to 128", k.Wave)
	}
	if s := k.survey(); !m.diags.HasErrors() {
		k.plan(s)
	}
	return k
}

func (k *kernel) survey() (s survey) {
	graph, depth := analysis.NewCallGraph([]*ir.Func{k.main}), map[*ir.Func]int{}
	used := map[*ir.Global]bool{}
	for _, f := range graph.BottomUp {
		s.add(f, analysis.Gang{Width: max(k.owner.target.lanes, k.Wave), Wave: k.Wave})
		f.Walk(func(v *ir.Value) {
			k.prints, k.syncs = k.prints || v.Op == ir.OpPrint, k.syncs || isPause(v)
			k.waits = k.waits || v.Op == ir.OpBarrier && ir.Barrier(v.Imm)&ir.BarrierYield != 0
			switch {
			case v.Op == ir.OpVar:
				s.localBytes += k.owner.packedSize(v.Type.Elem)
			case v.Op == ir.OpCall:
				depth[f] = max(depth[f], depth[v.Callee]+1)
			case v.Op.Is(ir.Addressed) && v.Op.Is(ir.Writes) && v.Args[0].Type.Space.IsBuffer():
				k.written[bufferOf(v.Args[0])] = true
			case isPause(v) && f != k.main:
				k.owner.diags.Unsupportedf(v.Pos, "a barrier or a wait in %s, which is too large to inline everywhere",
					f.Name)
			}
			for _, arg := range v.Args {
				if arg.Op == ir.OpGlobal {
					used[arg.Global] = true
				}
			}
		})
	}
	if len(graph.Cycles) > 0 {
		k.owner.diags.Errorf(graph.Cycles[0][0].Pos, "a shader cannot be recursive")
	} else if depth[k.main] > maxCallDepth {
		k.owner.diags.Errorf(k.main.Pos, "calls that cannot be inlined nest %d deep; the limit is %d",
			depth[k.main], maxCallDepth)
	}
	for _, g := range k.main.Module.Globals {
		k.shares = k.shares || used[g] && g.Space() == ir.Workgroup
		if used[g] && g.Space() == ir.Handle {
			k.resources = append(k.resources, g)
		}
	}
	k.findHistograms(graph.BottomUp)
	return s
}

// leavesAlone reports whether the kernel writes a buffer under no name, whatever its type allows.
func (k *kernel) leavesAlone(g *ir.Global) bool {
	return g.Flags&ir.Aliased == 0 && !k.written[g]
}

func (k *kernel) slotOf(g *ir.Global) int64 { return int64(slices.Index(k.resources, g)) }
