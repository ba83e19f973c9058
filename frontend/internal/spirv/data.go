package spirv

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// data translates an instruction that assembles, takes apart or converts values.
func (f *function) data(in *instruction) bool {
	var x *ir.Value
	switch in.op {
	case spv.OpCompositeConstruct:
		x = f.composite(f.resultType(in), f.values(in.args))
	case spv.OpCompositeExtract:
		x = f.value(in.args[0])
		for _, i := range in.args[1:] {
			x = f.extract(x, i)
		}
	case spv.OpCompositeInsert:
		x = f.insert(f.value(in.args[1]), in.args[2:], f.value(in.args[0]))
	case spv.OpVectorShuffle:
		x = f.shuffle(f.numeric(in.args[0]), f.numeric(in.args[1]), in.args[2:])
	case spv.OpVectorExtractDynamic:
		x = f.partAt(f.numeric(in.args[0]), []*ir.Value{f.index(f.value(in.args[1]))})
	case spv.OpVectorInsertDynamic:
		vector := f.Var("", f.numeric(in.args[0]).Type)
		f.Store(vector, f.value(in.args[0]))
		f.Store(f.follow(vector, f.values(in.args[2:3])), f.value(in.args[1]))
		x = f.Load(vector)
	case spv.OpCopyLogical:
		x = f.copyLogical(f.value(in.args[0]), f.resultType(in))
	case spv.OpSelect:
		f.resultType(in) // which refuses resources and logical pointers
		x = f.Select(f.value(in.args[0]), f.value(in.args[1]), f.value(in.args[2]))
	case spv.OpBitcast:
		x = f.bitcast(f.numeric(in.args[0]), f.resultType(in))
	case spv.OpSConvert:
		x = f.convert(f.inClass(f.value(in.args[0]), spelling.Signed), f.resultScalar(in))
	case spv.OpUConvert, spv.OpConvertUToPtr, spv.OpConvertPtrToU:
		x = f.convert(f.inClass(f.value(in.args[0]), spelling.Unsigned), f.resultScalar(in))
	default:
		x = f.floatConversion(in)
	}
	if x != nil {
		f.define(in, x)
	}
	return x != nil
}

// numeric returns an operand that must be a number or a vector.
func (f *function) numeric(x id) *ir.Value {
	v := f.value(x)
	f.need(v.Type.IsNumeric(), "an operand is no number or vector")
	return v
}

func (f *function) resultScalar(in *instruction) ir.Scalar {
	t := f.resultType(in)
	f.need(t.IsNumeric(), "the result is no number or vector")
	return t.Scalar
}

func (f *function) composite(t *ir.Type, parts []*ir.Value) *ir.Value {
	f.need(t.Kind == ir.Struct || t.HasElems() && t.Len > 0, "the type has no parts")
	if t.Kind != ir.Vector || len(parts) == t.Len {
		f.need(len(parts) == t.NumParts(), "the number of parts is wrong")
		for i, part := range parts {
			f.need(part.Type == t.Part(i), "a part has the wrong type")
		}
	}
	isOther := func(part *ir.Value) bool { return part != parts[0] }
	if t.Kind == ir.Vector && len(parts) == t.Len && !slices.ContainsFunc(parts, isOther) {
		return f.Splat(parts[0], t.Len)
	}
	return f.Construct(t, parts...)
}

func (f *function) extract(x *ir.Value, i word) *ir.Value {
	f.need(int64(i) < int64(x.Type.NumParts()), "a value has no such part")
	return f.Extract(x, int(i))
}

func (f *function) insert(x *ir.Value, path []word, part *ir.Value) *ir.Value {
	if len(path) == 0 {
		return part
	}
	if len(path) > 1 {
		part = f.insert(f.extract(x, path[0]), path[1:], part)
	}
	f.need(int64(path[0]) < int64(x.Type.NumParts()), "a value has no such part")
	return f.Insert(x, int(path[0]), part)
}

// partAt returns the part of a value at some indices, which may vary.
func (f *function) partAt(x *ir.Value, indices []*ir.Value) *ir.Value {
	for n, index := range indices {
		switch i, isKnown := index.ConstInt(); {
		case isKnown && 0 <= i && i < int64(x.Type.NumParts()):
			x = f.Extract(x, int(i))
		case x.Type.Kind == ir.Vector:
			x = f.Op(ir.OpIndex, x, f.index(index))
		default:
			copied := f.Var("", x.Type)
			f.Store(copied, x)
			return f.Load(f.follow(copied, indices[n:]))
		}
	}
	return x
}

// shuffle picks components of two vectors. The lane 0xFFFFFFFF is undefined.
func (f *function) shuffle(x, y *ir.Value, lanes []word) *ir.Value {
	f.need(2 <= len(lanes) && len(lanes) <= 4 && x.Type.Scalar == y.Type.Scalar, "the vectors do not fit together")
	sources, picked := make([]*ir.Value, len(lanes)), make([]int, len(lanes))
	for i, lane := range lanes {
		n := word(x.Type.Len)
		switch {
		case lane == math.MaxUint32:
			sources[i] = x
		case lane < n:
			sources[i], picked[i] = x, int(lane)
		default:
			f.need(lane-n < word(y.Type.Len), "a vector has no such component")
			sources[i], picked[i] = y, int(lane-n)
		}
	}
	if !slices.ContainsFunc(sources, func(v *ir.Value) bool { return v != sources[0] }) && !sources[0].IsConst() {
		return f.Swizzle(sources[0], ir.MakeSwizzle(picked...))
	}
	return f.Assemble(f.Vector(x.Type.Scalar, len(lanes)), func(i int) *ir.Value {
		return f.Extract(sources[i], picked[i])
	})
}

// copyLogical copies between two types that differ only in their layouts.
func (f *function) copyLogical(x *ir.Value, t *ir.Type) *ir.Value {
	if x.Type == t {
		return x
	}
	isAlike := x.Type.Kind == t.Kind && x.Type.NumParts() == t.NumParts()
	f.need(isAlike && (t.Kind == ir.Struct || t.Kind == ir.Array), "the two types do not match")
	f.needParts(t)
	return f.Assemble(t, func(i int) *ir.Value { return f.copyLogical(f.Extract(x, i), t.Part(i)) })
}

func (f *function) bitcast(x *ir.Value, t *ir.Type) *ir.Value {
	f.need(ir.CanBitcast(x.Type, t), "the two types differ in size")
	if x.Type.Scalar.IsInteger() && t.Scalar.IsInteger() && x.Type.Lanes() == t.Lanes() {
		return f.convert(x, t.Scalar)
	}
	return f.Bitcast(x, t)
}

// floatConversion returns nil unless the instruction converts to or from a float.
func (f *function) floatConversion(in *instruction) *ir.Value {
	for from, row := range spelling.FloatConversions {
		if to := slices.Index(row[:], in.op); to >= 0 {
			x := f.inClass(f.value(in.args[0]), spelling.Class(from))
			return f.Convert(x, f.scalarIn(f.resultScalar(in), spelling.Class(to)))
		}
	}
	return nil
}

// inClass takes an integer as signed or unsigned. SPIR-V's opcode says which, and in the IR the type does.
func (f *function) inClass(x *ir.Value, class spelling.Class) *ir.Value {
	return f.convert(x, f.scalarIn(x.Type.Scalar, class))
}

func (r *reader) scalarIn(s ir.Scalar, class spelling.Class) ir.Scalar {
	switch {
	case s.IsInteger() && class == spelling.Signed:
		return s.Signed()
	case s.IsInteger() && class == spelling.Unsigned:
		return s.Unsigned()
	}
	r.need(s != ir.NoScalar && spelling.ClassOf(s) == class, "an operand is the wrong kind of number")
	return s
}
