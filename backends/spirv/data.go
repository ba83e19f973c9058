package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// data writes an op that assembles, takes apart or converts values.
func (e *emitter) data(v *ir.Value) id {
	t := e.typeOf(v.Type)
	switch v.Op {
	case ir.OpNonUniform:
		return e.value(v.Args[0])
	case ir.OpConstruct:
		return e.construct(v)
	case ir.OpSplat:
		return e.splat(e.value(v.Args[0]), v.Type)
	case ir.OpExtract:
		return e.extract(v)
	case ir.OpInsert:
		return e.emit(spv.OpCompositeInsert, t, e.value(v.Args[1]), e.value(v.Args[0]), word(v.Index()))
	case ir.OpIndex:
		return e.emitOn(v, spv.OpVectorExtractDynamic)
	case ir.OpSwizzle:
		shuffled, _ := e.shuffle(v.Type, v)
		return shuffled
	case ir.OpSelect:
		return e.choose(e.value(v.Args[0]), v.Args[0].Type, e.value(v.Args[1]), e.value(v.Args[2]), v.Type)
	case ir.OpConvert:
		return e.convert(e.value(v.Args[0]), v.Args[0].Type, v.Type)
	}
	return e.emitOn(v, spv.OpBitcast)
}

func (e *emitter) part(x id, t *ir.Type, i int) id {
	if t.Kind == ir.Number {
		return x
	}
	return e.emit(spv.OpCompositeExtract, e.typeOf(t.Part(i)), x, word(i))
}

// assembleParts constructs a value of part(0), part(1) and so on. A number is part(0).
func (e *emitter) assembleParts(t *ir.Type, part func(i int) id) id {
	switch {
	case t.Kind == ir.Number:
		return part(0)
	case t.NumParts() == 0:
		return e.constant(e.m.Zero(t))
	}
	parts := make([]id, t.NumParts())
	for i := range parts {
		parts[i] = part(i)
	}
	return e.emit(spv.OpCompositeConstruct, e.typeOf(t), parts...)
}

func (e *emitter) splat(x id, t *ir.Type) id { return e.assembleParts(t, func(int) id { return x }) }

// extract takes a part of a part in one step.
func (e *emitter) extract(v *ir.Value) id {
	path, whole := append(make([]word, 0, 4), word(v.Index())), v.Args[0]
	for ; whole.Op == ir.OpExtract && e.ids[whole.ID] == 0; whole = whole.Args[0] {
		path = append(path, word(whole.Index()))
	}
	path = append(path, e.value(whole))
	slices.Reverse(path)
	return e.emit(spv.OpCompositeExtract, e.typeOf(v.Type), path...)
}

func (e *emitter) construct(v *ir.Value) id {
	if len(v.Args) == 0 { // the type has a part that the IR's lacks
		return e.constant(e.m.Zero(v.Type))
	}
	if v.Type.Kind == ir.Vector {
		if shuffled, ok := e.shuffle(v.Type, v.Args...); ok {
			return shuffled
		}
	}
	return e.emitOn(v, spv.OpCompositeConstruct)
}

// shuffle joins the parts of a vector in one instruction, if they come from at most two vectors.
func (e *emitter) shuffle(t *ir.Type, parts ...*ir.Value) (result id, ok bool) {
	var sources [2]*ir.Value
	operands := make([]word, 2, 6)
	for _, p := range parts {
		source, lanes := lanesOf(p)
		offset := 0
		switch {
		case source == nil:
			return 0, false
		case sources[0] == nil || sources[0] == source:
			sources[0] = source
		case sources[1] == nil || sources[1] == source:
			sources[1], offset = source, sources[0].Type.Len
		default:
			return 0, false
		}
		for i := range lanes.Len() {
			operands = append(operands, word(offset+lanes.At(i)))
		}
	}
	operands[0] = e.value(sources[0])
	if sources[1] == nil {
		operands[1] = operands[0]
	} else {
		operands[1] = e.value(sources[1])
	}
	return e.emit(spv.OpVectorShuffle, e.typeOf(t), operands...), true
}

// lanesOf returns the vector that v is components of, or nil.
func lanesOf(v *ir.Value) (*ir.Value, ir.Swizzle) {
	switch {
	case v.Op == ir.OpSwizzle:
		return v.Args[0], v.Swizzle()
	case v.Op == ir.OpExtract && v.Args[0].Type.Kind == ir.Vector:
		return v.Args[0], ir.MakeSwizzle(v.Index())
	case v.Type.Kind == ir.Vector:
		return v, ir.MakeSwizzle([]int{0, 1, 2, 3}[:v.Type.Len]...)
	}
	return nil, 0
}

// choose writes a select. Before SPIR-V 1.4 that took only numbers, and vectors by component.
func (e *emitter) choose(cond id, condType *ir.Type, x, y id, t *ir.Type) id {
	switch {
	case t.Kind == ir.Pointer || t.HoldsHandle():
		return e.unsupported("choosing between addresses or resources at run time in SPIR-V")
	case e.version >= withInterfaces || t.IsNumeric() && t.Lanes() == condType.Lanes():
	case t.Kind == ir.Vector:
		cond = e.splat(cond, e.m.Vector(ir.Bool, t.Len))
	default:
		return e.assembleParts(t, func(i int) id {
			return e.choose(cond, condType, e.part(x, t, i), e.part(y, t, i), t.Part(i))
		})
	}
	return e.emit(spv.OpSelect, e.typeOf(t), cond, x, y)
}

// recast converts between two types of one shape, part by part.
func (e *emitter) recast(x id, from, to *ir.Type) id {
	if from == to || to.IsNumeric() {
		return e.convert(x, from, to)
	}
	return e.assembleParts(to, func(i int) id { return e.recast(e.part(x, from, i), from.Elem, to.Elem) })
}

func (e *emitter) convert(x id, from, to *ir.Type) id {
	if from == to {
		return x
	}
	t := e.typeOf(to)
	var op spv.Op
	switch a, b := from.Scalar, to.Scalar; {
	case a == ir.Bool:
		return e.emit(spv.OpSelect, t, x, e.filled(to, 1), e.filled(to, 0))
	case b == ir.Bool:
		return e.emit(spelling.Ops[ir.OpNe].Core[spelling.ClassOf(a)], t, x, e.filled(from, 0))
	case a.IsFloat() || b.IsFloat():
		op = spelling.FloatConversions[spelling.ClassOf(a)][spelling.ClassOf(b)]
	case a.Size() == b.Size():
		op = spv.OpBitcast
	case a.IsSigned() || b.IsSigned() && b.Size() < a.Size():
		op = spv.OpSConvert
	case b.IsSigned(): // OpUConvert gives only unsigned integers
		x, op = e.emit(spv.OpUConvert, e.vectorType(b.Unsigned(), to.Lanes()), x), spv.OpBitcast
	default:
		op = spv.OpUConvert
	}
	return e.emit(op, t, x)
}
