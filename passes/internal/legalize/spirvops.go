package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// SPIRVOps rewrites the instructions that SPIR-V for Vulkan has for other types only, or not at all.
func SPIRVOps(f *ir.Func) {
	dissolveGangs(f)
	expandWhere(f, lacksSPIRVGeometry)
	replaceEach(f, spirvReplacement)
}

// replaceEach replaces each instruction for which replacement builds another. It returns nil to keep one.
func replaceEach(f *ir.Func, replacement func(*ir.Builder, *ir.Value) *ir.Value) {
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if w := replacement(b, v); w != nil {
			v.ReplaceWith(w)
		} else {
			b.Keep(v)
		}
	})
}

func lacksSPIRVGeometry(v *ir.Value) bool {
	return v.Op == ir.OpDot && !v.Type.Scalar.IsFloat() || isDegenerateGeometry(v)
}

// isDegenerateGeometry reports whether v takes a number for a vector, or works on an odd matrix.
func isDegenerateGeometry(v *ir.Value) bool {
	switch v.Op {
	case ir.OpDot, ir.OpAny, ir.OpAll:
		return v.Args[0].Type.Kind == ir.Number
	case ir.OpMatMul:
		return isOddMatrix(v.Args[0].Type) || isOddMatrix(v.Args[1].Type)
	case ir.OpTranspose, ir.OpDeterminant:
		return isOddMatrix(v.Args[0].Type)
	}
	return false
}

func spirvReplacement(b *ir.Builder, v *ir.Value) *ir.Value {
	lacksDoubles := v.Op.Is(ir.Transcendental) || v.Op == ir.OpDegrees || v.Op == ir.OpRadians
	switch s := v.Type.Scalar; {
	case lacksDoubles && s == ir.F64, (v.Op == ir.OpDdx || v.Op == ir.OpDdy) && s != ir.F32:
		args := make([]*ir.Value, len(v.Args))
		for i, arg := range v.Args {
			args[i] = b.Convert(arg, ir.F32)
		}
		return b.Convert(b.EmitImm(v.Op, args[0].Type, v.Imm, args...), s)
	case v.Op == ir.OpQuadRead && !v.Args[1].IsConst():
		first := b.Op(ir.OpAnd, b.Op(ir.OpLaneIndex), b.Uint(^3))
		return b.Op(ir.OpWaveRead, v.Args[0], b.Op(ir.OpOr, first, v.Args[1]))
	case v.Op == ir.OpGather:
		return gatherApart(b, v)
	case v.Op == ir.OpCall:
		return callByCopy(b, v)
	}
	return integerReplacement(b, v)
}

// gatherApart makes four gathers of one whose four offsets are not constant.
func gatherApart(b *ir.Builder, v *ir.Value) *ir.Value {
	offsets := v.ImageOperand(ir.ImageOffsets)
	if offsets == nil || offsets.IsConst() {
		return nil
	}
	four := b.Assemble(b.Vector(v.Type.Scalar, 4), func(i int) *ir.Value {
		const atOffset = 3 // the texel of the footprint that the offset names
		v.Args[len(v.Args)-1] = optimize.PartOf(b, offsets, i)
		return b.Extract(b.EmitImm(ir.OpGather, v.Type, v.Imm^uint64(ir.ImageOffsets|ir.ImageOffset), v.Args...),
			atOffset)
	})
	if v.AsksResidency() {
		return b.Op(ir.OpAll, four)
	}
	return four
}

// callByCopy passes a part of a variable through a variable of its own, as SPIR-V passes only whole ones.
func callByCopy(b *ir.Builder, v *ir.Value) *ir.Value {
	var parts, copies []*ir.Value
	for i, arg := range v.Args {
		if arg.Root() != arg {
			v.Args[i] = b.Var("", arg.Type.Elem)
			b.Store(v.Args[i], b.Load(arg))
			parts, copies = append(parts, arg), append(copies, v.Args[i])
		}
	}
	if parts == nil {
		return nil
	}
	result := b.Call(v.Callee, v.Args...)
	for i, part := range parts {
		b.Store(part, b.Load(copies[i]))
	}
	return result
}
