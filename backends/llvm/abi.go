package llvm

import (
	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/constant"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// abiVersion is the first field of a slir_kernel. Later versions only append fields.
const abiVersion = 1

// Offsets in a slir_dispatch and a slir_resource, and the size of the latter.
const (
	dispatchResources = 0
	dispatchGroups    = 8
	dispatchStop      = 20
	dispatchPrint     = 24
	dispatchUser      = 32
	dispatchCounters  = 40 // see Options.SharedCounters

	resourceData    = 0
	resourceLength  = 8
	resourceCounter = 12
	resourceSize    = 16
)

// maxScratch bounds the bytes that one workgroup needs.
const maxScratch = 1 << 29

// export defines the slir_kernel. Its function divides the scratch memory, and calls groups.
func (k *kernel) export(groups *ll.Func, localBytes, frameBytes int64) {
	shared := int64(len(k.histograms) * histogramSize)
	locals := shared + roundUp(k.sharedSize+4*window, cacheLine)
	frames := locals + localBytes
	scratch := frames + frameBytes
	if scratch > maxScratch {
		k.owner.diags.Errorf(k.main.Pos,
			"the shader's variables are too large: a workgroup needs %d MB, and the limit is %d MB",
			scratch>>20, maxScratch>>20)
	}
	first, end := ll.NewParam("first", types.I32), ll.NewParam("end", types.I32)
	run := k.owner.internalFunc(k.name+".run", types.Void, append(memoryParams("scratch"), first, end))
	b := newBuilder(k.owner, run)
	b.when(b.below(first, end), func() {
		at := func(offset int64) val { return b.advance(run.Params[1], b.i32(int(offset))) }
		k.clearHistograms(b, run.Params[0], at(shared))
		b.block.NewCall(groups, run.Params[0], at(shared), at(locals), at(frames), first, end)
		k.mergeHistograms(b, run.Params[0], at(shared))
	})
	b.block.NewRet(nil)

	names := make([]constant.Constant, len(k.resources)+1)
	names[len(k.resources)] = constant.NewNull(types.I8Ptr)
	for i, g := range k.resources {
		names[i] = b.text(g.Name).(constant.Constant)
	}
	var fields []constant.Constant
	size := k.point.GroupSize
	for _, n := range []int{abiVersion, size[0], size[1], size[2], int(scratch), len(k.resources)} {
		fields = append(fields, constant.NewInt(types.I32, int64(n)))
	}
	fields = append(fields, b.global(constant.NewArray(nil, names...), 8), run,
		constant.NewInt(types.I32, int64(k.pack)), constant.NewInt(types.I32, int64(ir.FromBool(k.prints))))
	b.out.NewGlobalDef(k.name, constant.NewStruct(nil, fields...)).Immutable = true
}
