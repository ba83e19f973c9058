package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

var sizeOps = [...]spv.Op{
	ir.OpAdd: spv.OpIAdd, ir.OpSub: spv.OpISub, ir.OpMul: spv.OpIMul, ir.OpDiv: spv.OpSDiv, ir.OpRem: spv.OpSRem,
	ir.OpShl: spv.OpShiftLeftLogical, ir.OpShr: spv.OpShiftRightArithmetic,
	ir.OpAnd: spv.OpBitwiseAnd, ir.OpOr: spv.OpBitwiseOr,
}

// size returns s as a u32 that the driver computes.
func (e *emitter) size(s *ir.Size) id {
	compute := func(op spv.Op, x, y id) id {
		return e.intern(spv.OpSpecConstantOp, false, e.vectorType(ir.U32, 1), word(op), x, y)
	}
	switch s.Op {
	case ir.OpConst:
		return e.uint(s.N)
	case ir.OpGlobal:
		g := e.m.Constant(s.Name)
		if g.Type().Scalar == ir.U32 {
			return e.specialization(g)
		}
		return compute(spv.OpIAdd, e.specialization(g), e.uint(0)) // a shader's constants have no bit cast
	}
	return compute(sizeOps[s.Op], e.size(s.X), e.size(s.Y))
}

// declareGroupSize gives a compute entry point its workgroup. Before Vulkan 1.3, one that
// constants size takes a built-in, which holds for the whole module.
func (e *emitter) declareGroupSize(f *function) {
	size := f.Entry.GroupSize
	if f.Entry.Sides == [3]*ir.Size{} || e.version < withSizeIDs {
		e.modes.add(spv.OpExecutionMode, f.id, spv.ExecutionModeLocalSize, word(size[0]), word(size[1]), word(size[2]))
	}
	if f.Entry.Sides == [3]*ir.Size{} {
		return
	}
	var sides [3]id
	for i, side := range f.Entry.Sides {
		if side == nil {
			side = &ir.Size{Op: ir.OpConst, N: size[i]}
		}
		sides[i] = e.size(side)
	}
	isOtherKernel := func(other *ir.Func) bool { return other != f.Func && other.Entry.Stage.Has(ir.HasWorkgroup) }
	switch {
	case e.version >= withSizeIDs:
		e.modes.add(spv.OpExecutionModeId, f.id, spv.ExecutionModeLocalSizeId, sides[0], sides[1], sides[2])
	case slices.ContainsFunc(e.m.Entries(), isOtherKernel):
		e.diags.Unsupportedf(f.Pos,
			"before Vulkan 1.3, a workgroup that specialization constants size beside another compute "+
				"entry point; choose one, or ask for SPIR-V 1.6")
	default:
		all := e.intern(spv.OpSpecConstantComposite, false, e.vectorType(ir.U32, 3), sides[0], sides[1], sides[2])
		e.decorate(all, spv.DecorationBuiltIn, spv.BuiltInWorkgroupSize)
	}
}
