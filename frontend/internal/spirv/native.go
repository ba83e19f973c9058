package spirv

import (
	"fmt"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// The numbers of SPV_ARM_tensors. Package spv has its grammar, but no constants for extensions as rare.
const (
	capabilityTensors = 4174

	opTypeTensor      spv.Op = 4163
	opTensorRead      spv.Op = 4164
	opTensorWrite     spv.Op = 4165
	opTensorQuerySize spv.Op = 4166
)

// A formula computes, from simpler ops, the result of an instruction that the IR has no op for.
type formula func(f *function, result *ir.Type, args []*ir.Value) *ir.Value

// expand translates such an instruction. In SPIR-V output it stays as it is, since a GPU may have it.
func (f *function) expand(in *instruction, operands []id, compute formula) {
	args, t := f.values(operands), f.resultType(in)
	for _, arg := range args {
		f.need(arg.Type.Scalar != ir.NoScalar, "an operand is no number, vector or matrix")
	}
	computed := func() *ir.Value { return f.as(compute(f, t, args), t) }
	if !f.opts.ForSPIRV {
		f.define(in, computed())
		return
	}
	isSPIRV := f.EmitImm(ir.OpCompiledFor, f.Number(ir.Bool), f.AddText(ir.TargetSPIRV))
	f.define(in, f.Choose(isSPIRV, t, func() *ir.Value { return f.inline(in) }, computed))
}

// native translates an instruction that only a GPU can run.
func (f *function) native(in *instruction) bool {
	isNative := isAmong(in.op, spv.OpReadClockKHR, opTensorRead, opTensorWrite, opTensorQuerySize)
	if isNative && in.result == 0 {
		f.inline(in)
	} else if isNative {
		f.define(in, f.inline(in))
	}
	return isNative
}

// inline makes an instruction inline SPIR-V.
func (f *function) inline(in *instruction) *ir.Value {
	t, text := f.Void(), opName(in.op)
	kinds, words := in.op.Term().Operands, in.args
	var args []*ir.Value
	if in.result != 0 {
		t = f.plain.part(f.typeNamed(in.typ))
		text, kinds, args = "result = "+text+" $$0", kinds[2:], []*ir.Value{f.Undef(t)}
	}
	if in.op == spv.OpExtInst {
		text = fmt.Sprintf("%%set = OpExtInstImport %q; %s %%set", glsl, text)
		kinds, words = kinds[1:], words[1:]
	}
	f.eachOperand(kinds, words, func(kind spv.Kind, operand []word) {
		if kind.Category() == spv.ID {
			text, args = fmt.Sprintf("%s $%d", text, len(args)), append(args, f.value(operand[0]))
		} else {
			text = fmt.Sprint(text, " ", operand[0])
		}
	})
	if f.Precise && in.result != 0 {
		text += "; OpDecorate result NoContraction"
	}
	return f.EmitImm(ir.OpSPIRV, t, f.AddText(text), args...)
}

// definition spells the type of a tensor, whose elements are of type elem.
func (r *reader) definition(t *dataType, elem *ir.Type) ir.Definition {
	text := "result = " + opName(t.op) + " $$0"
	if len(t.args) > 2 {
		r.unsupported("a tensor with a shape")
	} else if len(t.args) > 1 {
		text = fmt.Sprintf("%%u32 = OpTypeInt 32 0; %%rank = OpConstant %%u32 %d; %s %%rank",
			r.literal(t.args[1]), text)
	}
	return ir.Definition{Assembly: text, Types: []*ir.Type{elem}}
}
