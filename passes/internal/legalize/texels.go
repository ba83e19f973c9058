package legalize

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// A codec turns what an image stores for one texel into the numbers that a shader sees, and back.
type codec struct {
	*ir.Builder
	format *ir.Format // nil if texels are stored as the shader's own type
	stored *ir.Type
}

const wordBits = 32

// storedType returns what is loaded to read one texel of a format, which may be nil. Channels of a word or
// more are themselves, and narrower ones are packed in as few integers as can be.
func storedType(m *ir.Module, format *ir.Format, texel *ir.Type) *ir.Type {
	switch {
	case format == nil:
		return texel
	case format.Widths[0] == texel.Scalar.Width() && format.Widths[0] >= wordBits:
		return m.Vector(texel.Scalar, format.Channels()) // for atomics, it has the shader's sign
	case format.Widths[0] >= wordBits:
		return m.Vector(format.Scalar(), format.Channels())
	}
	word := [...]ir.Scalar{1: ir.U8, 2: ir.U16, 4: ir.U32, 8: ir.U32}[format.Size()]
	return m.Vector(word, format.Size()/word.Size())
}

func (c codec) isPacked() bool { return c.format != nil && c.format.Widths[0] < wordBits }

func (c codec) channels() int {
	if c.format == nil {
		return c.stored.Lanes()
	}
	return c.format.Channels()
}

// pad makes a texel of the channels that the image has. A missing one is 0, and a missing alpha 1.
func (c codec) pad(t *ir.Type, channel func(i int) *ir.Value) *ir.Value {
	return c.Assemble(t, func(i int) *ir.Value {
		if i >= c.channels() {
			return c.ConstInt(c.Number(t.Scalar), int64(i/3))
		}
		return c.Convert(channel(i), t.Scalar)
	})
}

// decode returns a texel of type t.
func (c codec) decode(stored *ir.Value, t *ir.Type) *ir.Value {
	if !c.isPacked() && stored.Type == t {
		return stored
	}
	return c.pad(t, func(i int) *ir.Value { return c.unscaleChannel(c.scaledChannel(stored, i), i) })
}

func (c codec) unscale(texel *ir.Value) *ir.Value {
	return c.Assemble(texel.Type, func(i int) *ir.Value { return c.unscaleChannel(c.Extract(texel, i), i) })
}

// unscaleChannel divides by the scale. That is slow, so a byte is multiplied by the reciprocal, in two parts:
// the first product is exact, and so the sum has the bits of the quotient.
func (c codec) unscaleChannel(x *ir.Value, i int) *ir.Value {
	const byteBits = 8
	scale, calc := c.scale(i), calculator{c.Builder, x.Type}
	if scale == 1 {
		return x
	} else if c.format.Widths[i] > byteBits {
		return calc.div(x, calc.num(scale))
	}
	high := ir.F32.Float(ir.F32.FromFloat(1/scale) &^ (1<<byteBits - 1))
	return calc.add(calc.mul(x, calc.num(high)), calc.mul(x, calc.num(1/scale-high)))
}

// decodeScaled is decode with each channel times its scale. A filter is linear, so it can divide once, at its end.
func (c codec) decodeScaled(stored *ir.Value, t *ir.Type) *ir.Value {
	return c.pad(t, func(i int) *ir.Value { return c.scaledChannel(stored, i) })
}

func (c codec) scales(t *ir.Type) *ir.Value {
	return c.Assemble(t, func(i int) *ir.Value { return c.ConstFloat(c.Number(t.Scalar), c.scale(i)) })
}

// field returns where a packed channel lies: in which word, from which bit, and in how many.
func (c codec) field(i int) (word, shift, width int) {
	for _, before := range c.format.Widths[:i] {
		shift += before
	}
	return shift / wordBits, shift % wordBits, c.format.Widths[i]
}

// staysInPlace reports whether a channel is converted with no shift, which only makes its scale larger.
func (c codec) staysInPlace(i int) bool {
	_, shift, width := c.field(i)
	return c.format.Encoding == ir.UnormChannel && !c.format.IsSRGB(i) && shift+width < wordBits
}

// scale returns what scaledChannel gives for a channel of 1.
func (c codec) scale(i int) float64 {
	if !c.isPacked() || i >= c.channels() || c.format.IsSRGB(i) {
		return 1
	}
	switch _, shift, width := c.field(i); {
	case c.staysInPlace(i):
		return float64(ones(width) << shift)
	case c.format.Encoding == ir.UnormChannel:
		return float64(ones(width))
	case c.format.Encoding == ir.SnormChannel:
		return float64(ones(width - 1))
	}
	return 1
}

func ones(width int) int64 { return 1<<width - 1 }

func (c codec) with(op ir.Op, x *ir.Value, n int64) *ir.Value {
	if isShift := op == ir.OpShl || op == ir.OpShr; isShift && n == 0 {
		return x
	}
	return c.Op(op, x, c.ConstInt(x.Type, n))
}

// halfShift returns how far a float of 10 or 11 bits, or a half itself, lies below a half.
func halfShift(width int) int64 { return int64(max(ir.F16.Width()-1-width, 0)) }

func (c codec) scaledChannel(stored *ir.Value, i int) *ir.Value {
	if !c.isPacked() {
		return c.Extract(stored, i)
	}
	index, shift, width := c.field(i)
	word := c.Convert(c.Extract(stored, index), ir.U32)
	// Processors convert signed integers faster.
	toFloat := func(x *ir.Value) *ir.Value { return c.Convert(c.Convert(x, ir.I32), ir.F32) }
	unsigned := func() *ir.Value { return c.with(ir.OpAnd, c.with(ir.OpShr, word, int64(shift)), ones(width)) }
	signed := func() *ir.Value {
		top := c.with(ir.OpShl, c.Convert(word, ir.I32), int64(wordBits-shift-width))
		return c.with(ir.OpShr, top, int64(wordBits-width))
	}
	switch e := c.format.Encoding; {
	case c.staysInPlace(i):
		return toFloat(c.with(ir.OpAnd, word, ones(width)<<shift))
	case c.format.IsSRGB(i):
		return c.Load(c.ElemAddr(srgbTable(c.Module).Addr, unsigned()))
	case e == ir.UnormChannel:
		return toFloat(unsigned())
	case e == ir.SnormChannel:
		return toFloat(c.with(ir.OpMax, signed(), -ones(width-1)))
	case e == ir.SignedChannel:
		return signed()
	case e == ir.UnsignedChannel:
		return unsigned()
	}
	half := c.Convert(c.with(ir.OpShl, unsigned(), halfShift(width)), ir.U16)
	return c.Convert(c.Bitcast(half, c.Number(ir.F16)), ir.F32)
}

// srgbTable returns the linear value of each byte, which it adds to the module once.
func srgbTable(m *ir.Module) *ir.Global {
	const name = "srgb.table"
	for _, g := range m.Globals {
		if g.Name == name {
			return g
		}
	}
	values := make([]*ir.Value, math.MaxUint8+1)
	for i := range values {
		values[i] = m.ConstFloat(m.Number(ir.F32), ir.FromSRGB(float64(i)/math.MaxUint8))
	}
	g := m.NewGlobal(name, ir.Private, m.Array(m.Number(ir.F32), len(values)))
	g.Init, g.Flags = m.Composite(g.Type(), values...), ir.ReadOnly
	return g
}

// encode returns what is stored for a texel. It rounds as ir.Format.Encode does.
func (c codec) encode(texel *ir.Value) *ir.Value {
	if c.format == nil {
		return texel
	}
	channel := func(i int) *ir.Value {
		if i >= texel.Type.Lanes() {
			return c.ConstInt(c.Number(c.format.Scalar()), int64(i/3))
		}
		return c.Convert(c.Extract(texel, i), c.format.Scalar())
	}
	if !c.isPacked() {
		return c.Assemble(c.stored, func(i int) *ir.Value { return c.Convert(channel(i), c.stored.Scalar) })
	}
	words := [2]*ir.Value{c.Uint(0), c.Uint(0)}
	for i := range c.channels() {
		index, shift, width := c.field(i)
		bits := c.with(ir.OpAnd, c.Convert(c.channelBits(channel(i), i), ir.U32), ones(width))
		words[index] = c.Op(ir.OpOr, words[index], c.with(ir.OpShl, bits, int64(shift)))
	}
	return c.Assemble(c.stored, func(i int) *ir.Value { return c.Convert(words[i], c.stored.Scalar) })
}

// channelBits returns an integer whose lowest bits stand for x in a packed channel.
func (c codec) channelBits(x *ir.Value, i int) *ir.Value {
	width, calc := c.format.Widths[i], calculator{c.Builder, x.Type}
	switch e := c.format.Encoding; {
	case e.IsInteger():
		return clampedInteger(c.Builder, x, width)
	case e == ir.FloatChannel:
		half := c.Convert(calc.channel(x, e, width), ir.F16)
		return c.with(ir.OpShr, c.Bitcast(half, c.Number(ir.U16)), halfShift(width))
	case c.format.IsSRGB(i):
		x = calc.toSRGB(c.Op(ir.OpSaturate, x))
	}
	steps, _ := calc.steps(x, c.format.Encoding, width)
	return c.Convert(steps, ir.I32)
}

// toSRGB is ir.ToSRGB.
func (c calculator) toSRGB(x *ir.Value) *ir.Value {
	curve := c.sub(c.mul(c.num(1.055), c.Op(ir.OpPow, x, c.num(1/2.4))), c.num(0.055))
	return c.Select(c.Op(ir.OpLe, x, c.num(0.0031308)), c.mul(x, c.num(12.92)), curve)
}

// border returns the colour of a sampler's border as a texel of type t, within the range of the format.
func (c codec) border(channel func(i int) *ir.Value, t *ir.Type) *ir.Value {
	return c.pad(t, func(i int) *ir.Value {
		x := channel(i)
		if c.format != nil && c.format.Encoding.IsNormalized() {
			return calculator{c.Builder, x.Type}.toRange(x, c.format.Encoding)
		}
		return x
	})
}
