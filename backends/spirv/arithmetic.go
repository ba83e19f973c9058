package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// isContractible reports whether a driver may fuse or reorder the instruction.
func isContractible(op spv.Op) bool {
	switch op {
	case spv.OpFAdd, spv.OpFSub, spv.OpFMul, spv.OpFDiv, spv.OpFRem, spv.OpFNegate, spv.OpDot,
		spv.OpVectorTimesScalar, spv.OpVectorTimesMatrix, spv.OpMatrixTimesVector, spv.OpMatrixTimesMatrix:
		return true
	}
	return false
}

func (e *emitter) glslSet() id { return e.importSet(&e.glsl, "GLSL.std.450") }

func (e *emitter) arithmetic(v *ir.Value) id {
	x, t := v.Args[0], e.typeOf(v.Type)
	switch v.Op {
	case ir.OpMul:
		for i, factor := range v.Args {
			if scalar := repeated(factor); scalar != nil && v.Type.Scalar.IsFloat() {
				return e.emit(spv.OpVectorTimesScalar, t, e.value(v.Args[1-i]), e.value(scalar))
			}
		}
	case ir.OpSaturate:
		return e.emit(spv.OpExtInst, t, e.glslSet(), spv.GLSLNClamp,
			e.value(x), e.filled(v.Type, 0), e.filled(v.Type, 1))
	case ir.OpF32ToF16, ir.OpF16ToF32:
		return e.assembleParts(v.Type, func(i int) id { return e.convertHalf(v.Op, e.part(e.value(x), x.Type, i)) })
	case ir.OpMatMul:
		return e.product(v)
	}
	row, c := &spelling.Ops[v.Op], spelling.ClassOf(x.Type.Scalar)
	switch {
	case row.Core[c] != 0:
		return e.emitOn(v, row.Core[c])
	case row.GLSL[c] != 0:
		return e.emitOn(v, spv.OpExtInst, e.glslSet(), row.GLSL[c])
	}
	return e.unsupported("%s of %s in SPIR-V", v.Op, x.Type)
}

// repeated returns the number that fills the vector v, or nil.
func repeated(v *ir.Value) *ir.Value {
	if v.Type.Kind != ir.Vector || v.Op != ir.OpSplat && v.Op != ir.OpConst {
		return nil
	}
	for _, part := range v.Args {
		if part != v.Args[0] {
			return nil
		}
	}
	return v.Args[0]
}

func (e *emitter) convertHalf(op ir.Op, x id) id {
	pair := e.m.Vector(ir.F32, 2)
	if op == ir.OpF16ToF32 {
		return e.part(e.emit(spv.OpExtInst, e.typeOf(pair), e.glslSet(), spv.GLSLUnpackHalf2x16, x), pair, 0)
	}
	x = e.emit(spv.OpCompositeConstruct, e.typeOf(pair), x, e.number(ir.F32, 0))
	return e.emit(spv.OpExtInst, e.vectorType(ir.U32, 1), e.glslSet(), spv.GLSLPackHalf2x16, x)
}

// product exchanges the factors, since SPIR-V sees each matrix transposed.
func (e *emitter) product(v *ir.Value) id {
	x, y := v.Args[0], v.Args[1]
	op := spv.OpMatrixTimesMatrix
	if x.Type.Kind != ir.Matrix {
		op = spv.OpMatrixTimesVector
	} else if y.Type.Kind != ir.Matrix {
		op = spv.OpVectorTimesMatrix
	}
	return e.emit(op, e.typeOf(v.Type), e.value(y), e.value(x))
}
