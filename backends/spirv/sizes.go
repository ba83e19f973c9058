package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// size returns s as a u32 that the driver computes.
func (e *emitter) size(s *ir.Size) id {
	switch s.Op {
	case ir.OpConst:
		return e.uint(s.N)
	case ir.OpGlobal:
		return e.constantAsSize(e.m.Constant(s.Name))
	}
	return e.sizeOp(spelling.SizeOps[s.Op], e.size(s.X), e.size(s.Y))
}

func (e *emitter) sizeOp(op spv.Op, operands ...id) id {
	return e.intern(spv.OpSpecConstantOp, false, append([]id{e.vectorType(ir.U32, 1), word(op)}, operands...)...)
}

// constantAsSize converts a specialization constant to u32. A shader's constants have no bit cast,
// and before SPIR-V 1.4 no conversion of an unsigned integer.
func (e *emitter) constantAsSize(g *ir.Global) id {
	switch x, s := e.specialization(g), g.Type().Scalar; {
	case s == ir.U32:
		return x
	case s == ir.I32:
		return e.sizeOp(spv.OpIAdd, x, e.uint(0))
	case s == ir.Bool:
		return e.sizeOp(spv.OpSelect, x, e.uint(1), e.uint(0))
	case s.IsSigned():
		return e.sizeOp(spv.OpSConvert, x)
	default:
		return e.sizeOp(spv.OpBitwiseAnd, e.sizeOp(spv.OpSConvert, x), e.uint(int(s.Ones())))
	}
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
