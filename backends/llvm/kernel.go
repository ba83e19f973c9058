package llvm

import (
	"cmp"
	"math/bits"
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
	chunk, chunks int // the lanes in a vector, and the vectors in a gang
	row           int // the lanes of a chunk that are likely to be neighbours in memory
	size          int // the invocations in a workgroup
	gangs         int // in a workgroup
	pack          int // workgroups in a gang

	prints, shares, syncs bool

	resources             []*ir.Global // in the order of their slots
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
		variables: map[*ir.Value]int64{}, variants: map[variant]*ll.Func{},
	}
	if k.size < 1 || max(k.size, size[0], size[1], size[2]) > maxGroupSize {
		m.diags.Errorf(f.Pos, "a workgroup of %s has %d x %d x %d invocations; the limit is %d", f.Entry.Name, size[0], size[1], size[2], maxGroupSize)
	}
	if k.Wave = cmp.Or(f.Entry.WaveSize, opts.WaveSize, defaultWaveSize); !isWaveSize(k.Wave) {
		m.diags.Errorf(f.Pos, "the wave size is %d; it must be a power of two from 4 to 128", k.Wave)
	}
	if s := k.survey(); !m.diags.HasErrors() {
		k.plan(s)
	}
	return k
}

// A survey is what decides the width of a gang.
type survey struct {
	instructions int
	localBytes   int64
	waves, loops bool
}

func (k *kernel) survey() (s survey) {
	graph, depth := analysis.NewCallGraph([]*ir.Func{k.main}), map[*ir.Func]int{}
	used := map[*ir.Global]bool{}
	for _, f := range graph.BottomUp {
		f.Walk(func(v *ir.Value) {
			s.instructions++
			s.waves = s.waves || v.Op >= ir.OpLaneIndex && v.Op < ir.OpIsHelper
			s.loops = s.loops || v.Op == ir.OpLoop
			k.prints, k.syncs = k.prints || v.Op == ir.OpPrint, k.syncs || isSync(v)
			switch {
			case v.Op == ir.OpVar:
				s.localBytes += k.owner.packedSize(v.Type.Elem)
			case v.Op == ir.OpCall:
				depth[f] = max(depth[f], depth[v.Callee]+1)
			case isSync(v) && f != k.main:
				k.owner.diags.Unsupportedf(v.Pos, "a barrier in %s, which is too large to inline everywhere", f.Name)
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
		k.owner.diags.Errorf(k.main.Pos, "calls that cannot be inlined nest %d deep; the limit is %d", depth[k.main], maxCallDepth)
	}
	for _, g := range k.main.Module.Globals {
		if k.shares = k.shares || used[g] && g.Space() == ir.Workgroup; used[g] && g.Space() == ir.Handle {
			k.resources = append(k.resources, g)
		}
	}
	return s
}

func (k *kernel) slotOf(g *ir.Global) int64 { return int64(slices.Index(k.resources, g)) }

func (k *kernel) plan(s survey) {
	k.chunk = k.owner.target.lanes
	if s.waves {
		k.chunk = max(k.chunk, k.Wave)
	} else {
		k.Wave = 1
	}
	k.chunks = chunksFor(s)
	for k.chunks > 1 && (k.size%(k.chunks*k.chunk) != 0 || k.chunk > k.owner.target.lanes) {
		k.chunks /= 2
	}
	k.Width = k.chunks * k.chunk
	k.gangs, k.pack = (k.size+k.Width-1)/k.Width, 1
	if !k.shares {
		k.pack = max(k.Width/max(1<<bits.Len(uint(k.size-1)), k.Wave), 1)
	}
	if k.row = k.chunk; k.size > k.point.GroupSize[0] {
		k.row = min(k.chunk, 1<<bits.TrailingZeros(uint(k.point.GroupSize[0])))
	}
}

// chunksFor weighs the latency that more chunks hide against the time that LLVM takes.
func chunksFor(s survey) int {
	if s.instructions > 4000 || s.localBytes > 1024 {
		return 1
	}
	if s.instructions > 400 || !s.loops {
		return 2
	}
	return 4
}

// The parameters that replace the built-ins of an entry point.
const (
	laneParam   = 0 // counts the lanes of all gangs, from the start of the first workgroup
	groupParam  = 1 // x, y and z of that workgroup
	groupsParam = 4 // x, y and z of the dispatch
	numParams   = 7
)

// deriveBuiltins computes the built-ins from scalars, so that the analysis sees their strides.
// The function is then no entry point by the rules of the IR.
func (k *kernel) deriveBuiltins() {
	f, old := k.main, k.main.Params
	f.Params, f.Entry = nil, nil
	for range numParams {
		f.AddParam("", f.Module.Number(ir.U32))
	}
	components := map[*ir.Value][]*ir.Value{}
	prepend(f, func(b *ir.Builder) {
		for i, p := range old {
			if components[p] = k.builtin(b, k.point.Varyings[i].Builtin); components[p] == nil {
				k.owner.diags.Errorf(p.Pos, "a compute shader has no input %s", p.Name)
				p.ReplaceWith(b.Undef(p.Type))
				continue
			}
			whole := b.Construct(p.Type, components[p]...)
			components[whole] = components[p]
			p.ReplaceWith(whole)
		}
	})
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if v.Op == ir.OpExtract && components[v.Args[0]] != nil {
			v.ReplaceWith(components[v.Args[0]][v.Index()])
		} else {
			b.Keep(v)
		}
	})
}

// builtin returns the components of a built-in, or nil if the stage lacks it.
func (k *kernel) builtin(b *ir.Builder, which ir.Builtin) []*ir.Value {
	params, size := b.Func.Params, k.point.GroupSize
	by := func(op ir.Op, x *ir.Value, n int) *ir.Value { return b.Op(op, x, b.Uint(n)) }
	index, group, local := params[laneParam], slices.Clone(params[groupParam:groupsParam]), make([]*ir.Value, 3)
	if k.pack > 1 {
		group[0], index = b.Op(ir.OpAdd, group[0], by(ir.OpDiv, index, k.Width/k.pack)), by(ir.OpRem, index, k.Width/k.pack)
	}
	for i, inner := 0, 1; i < len(local); i, inner = i+1, inner*size[i] {
		if local[i] = index; inner > 1 {
			local[i] = by(ir.OpDiv, index, inner)
		}
		if size[i] == 1 {
			local[i] = b.Uint(0)
		} else if inner*size[i] < k.size {
			local[i] = by(ir.OpRem, local[i], size[i])
		}
	}
	switch which {
	case ir.LocalIndex:
		return []*ir.Value{index}
	case ir.LocalID:
		return local
	case ir.GroupID:
		return group
	case ir.NumGroups:
		return params[groupsParam:]
	case ir.GlobalID:
		if k.pack*size[0] == k.Width && k.size == size[0] { // x runs on from one workgroup to the next
			group[0], local[0] = params[groupParam], params[laneParam]
		}
		for i := range local {
			local[i] = b.Op(ir.OpAdd, by(ir.OpMul, group[i], size[i]), local[i])
		}
		return local
	}
	return nil
}
