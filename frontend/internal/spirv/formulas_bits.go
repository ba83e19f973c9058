package spirv

import (
	"math"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// spread returns an integer as each component of a t.
func (f *function) spread(n *ir.Value, t *ir.Type) *ir.Value {
	return f.Splat(f.as(n, f.Number(t.Scalar)), t.Lanes())
}

// shift shifts by a count that may be the whole width, for which it gives x itself.
func (f *function) shift(op ir.Op, x, count *ir.Value) *ir.Value {
	return f.Op(op, x, f.Op(ir.OpAnd, count, f.ConstInt(x.Type, int64(x.Type.Scalar.Width()-1))))
}

// lowBits returns the unsigned integer whose lowest count bits are set.
func (f *function) lowBits(count *ir.Value) *ir.Value {
	t := count.Type
	ones, width := f.Const(t, t.Scalar.Ones()), f.ConstInt(t, int64(t.Scalar.Width()))
	return f.Select(f.Op(ir.OpGe, count, width), ones, f.Op(ir.OpNot, f.shift(ir.OpShl, ones, count)))
}

func (f *function) insertBits(_ *ir.Type, args []*ir.Value) *ir.Value {
	base := f.inClass(args[0], spelling.Unsigned)
	offset, count := f.spread(args[2], base.Type), f.spread(args[3], base.Type)
	mask := f.shift(ir.OpShl, f.lowBits(count), offset)
	field := f.Op(ir.OpAnd, f.shift(ir.OpShl, f.as(args[1], base.Type), offset), mask)
	return f.Op(ir.OpOr, f.Op(ir.OpAnd, base, f.Op(ir.OpNot, mask)), field)
}

// extractBits moves a field to the top, and then down with or without its sign.
func extractBits(class spelling.Class) formula {
	return func(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
		base := f.inClass(args[0], class)
		t := base.Type
		offset, count := f.spread(args[1], t), f.spread(args[2], t)
		rest := f.Op(ir.OpSub, f.ConstInt(t, int64(t.Scalar.Width())), count)
		field := f.shift(ir.OpShr, f.shift(ir.OpShl, base, f.Op(ir.OpSub, rest, offset)), rest)
		return f.Select(f.Op(ir.OpEq, count, f.Zero(t)), f.Zero(t), field)
	}
}

// wideProduct multiplies the halves of two integers, and so needs no wider ones.
func (f *function) wideProduct(x, y *ir.Value) (low, high *ir.Value) {
	t := f.WithScalar(x.Type, x.Type.Scalar.Unsigned())
	width := f.ConstInt(t, int64(t.Scalar.Width()/2))
	upper := func(v *ir.Value) *ir.Value { return f.Op(ir.OpShr, f.as(v, t), width) }
	lower := func(v *ir.Value) *ir.Value { return f.Op(ir.OpAnd, f.as(v, t), f.lowBits(width)) }
	addProduct := func(sum, a, b *ir.Value) *ir.Value { return f.Op(ir.OpAdd, sum, f.Op(ir.OpMul, a, b)) }
	first := addProduct(upper(f.Op(ir.OpMul, lower(x), lower(y))), upper(x), lower(y))
	second := addProduct(lower(first), lower(x), upper(y))
	high = f.as(addProduct(f.Op(ir.OpAdd, upper(first), upper(second)), upper(x), upper(y)), x.Type)
	if zero := f.Zero(x.Type); x.Type.Scalar.IsSigned() {
		high = f.Op(ir.OpSub, high, f.Select(f.Op(ir.OpLt, x, zero), y, zero))
		high = f.Op(ir.OpSub, high, f.Select(f.Op(ir.OpLt, y, zero), x, zero))
	}
	return f.Op(ir.OpMul, x, y), high
}

// A packing says how floats are put into a word.
type packing struct {
	pack, unpack word
	lanes        int
	encoding     ir.Encoding
}

var packings = [...]packing{
	{spv.GLSLPackSnorm4x8, spv.GLSLUnpackSnorm4x8, 4, ir.SnormChannel},
	{spv.GLSLPackUnorm4x8, spv.GLSLUnpackUnorm4x8, 4, ir.UnormChannel},
	{spv.GLSLPackSnorm2x16, spv.GLSLUnpackSnorm2x16, 2, ir.SnormChannel},
	{spv.GLSLPackUnorm2x16, spv.GLSLUnpackUnorm2x16, 2, ir.UnormChannel},
	{spv.GLSLPackHalf2x16, spv.GLSLUnpackHalf2x16, 2, ir.FloatChannel},
}

func packingFormula(number word) formula {
	for _, p := range packings {
		if p.pack == number {
			return p.packed
		} else if p.unpack == number {
			return p.unpacked
		}
	}
	return nil
}

func (p packing) width() int { return ir.U32.Width() / p.lanes }

// limits returns the least float that a field can hold, and the integer that stands for 1.
func (p packing) limits() (least, one float64) {
	if p.encoding == ir.SnormChannel {
		return -1, math.Ldexp(1, p.width()-1) - 1
	}
	return 0, math.Ldexp(1, p.width()) - 1
}

func (p packing) packed(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
	x := f.as(args[0], f.Vector(ir.F32, p.lanes))
	var fields *ir.Value
	if p.encoding == ir.FloatChannel {
		fields = f.Op(ir.OpF32ToF16, x)
	} else {
		least, one := p.limits()
		x = f.Op(ir.OpMul, f.Op(ir.OpClamp, x, f.like(x, least), f.like(x, 1)), f.like(x, one))
		fields = f.Convert(f.Convert(f.Op(ir.OpRound, x), ir.I32), ir.U32)
	}
	all := f.Uint(0)
	for i := range p.lanes {
		field := f.Op(ir.OpAnd, f.Extract(fields, i), f.Uint(1<<p.width()-1))
		all = f.Op(ir.OpOr, all, f.Op(ir.OpShl, field, f.Uint(i*p.width())))
	}
	return all
}

func (p packing) unpacked(f *function, _ *ir.Type, args []*ir.Value) *ir.Value {
	class := spelling.Unsigned
	if p.encoding == ir.SnormChannel {
		class = spelling.Signed
	}
	fields := f.fieldsOf(args[0], p.lanes, class)
	if p.encoding == ir.FloatChannel {
		return f.Op(ir.OpF16ToF32, fields)
	}
	least, one := p.limits()
	x := f.Convert(fields, ir.F32)
	return f.Op(ir.OpMax, f.Op(ir.OpDiv, x, f.like(x, one)), f.like(x, least))
}

// fieldsOf cuts a word into n equal fields, the lowest first.
func (f *function) fieldsOf(x *ir.Value, n int, class spelling.Class) *ir.Value {
	x = f.inClass(f.unsigned(x), class)
	width := ir.U32.Width() / n
	number := func(i int) *ir.Value { return f.ConstInt(x.Type, int64(i)) }
	return f.Assemble(f.Vector(x.Type.Scalar, n), func(i int) *ir.Value {
		return f.Op(ir.OpShr, f.Op(ir.OpShl, x, number((n-1-i)*width)), number((n-1)*width))
	})
}

// integerDot makes the formula of a product of two vectors of integers, or of two words of four bytes.
func integerDot(first, second spelling.Class) formula {
	return func(f *function, t *ir.Type, args []*ir.Value) *ir.Value {
		f.need(t.Kind == ir.Number && t.Scalar.IsInteger(), "the result is no integer")
		widen := func(x *ir.Value, class spelling.Class) *ir.Value {
			if x.Type.Kind == ir.Number {
				x = f.fieldsOf(x, 4, class)
			}
			return f.convert(f.inClass(x, class), t.Scalar)
		}
		return f.Op(ir.OpDot, widen(args[0], first), widen(args[1], second))
	}
}
