package legalize

import (
	"math"

	"github.com/slir-lang/slir/ir"
)

// A host that gives an image no format keeps its texels in the shader's own type, whatever format the shader
// declares. So each is rounded to that format as it is written, and as it is read, since the host gave some.

// lossyFormat returns the declared format of a writable image, if it cannot hold every texel.
func lossyFormat(g *ir.Global) *ir.Format {
	image := g.Handle()
	if format := ir.FormatNamed(g.Format); format != nil && image.Resource.Writable && !format.Holds(image.Elem) {
		return format
	}
	return nil
}

// rounded returns a texel as an image of a format gives it back. The format may be nil.
func rounded(b *ir.Builder, texel *ir.Value, format *ir.Format) *ir.Value {
	if format == nil {
		return texel
	}
	return b.Assemble(texel.Type, func(i int) *ir.Value {
		x, width := b.Extract(texel, i), format.Widths[i]
		switch {
		case width == 0:
			return b.ConstInt(x.Type, int64(i/3)) // a missing alpha is one, and any other channel zero
		case x.Type.Scalar.IsInteger():
			return clampedInteger(b, x, width)
		case format.Encoding.IsInteger():
			return x // Vulkan forbids the mismatch
		}
		c := calculator{b, b.Number(ir.F32)}
		return b.Convert(c.channel(b.Convert(x, ir.F32), format.Encoding, width), x.Type.Scalar)
	})
}

func clampedInteger(b *ir.Builder, x *ir.Value, width int) *ir.Value {
	switch s := x.Type.Scalar; {
	case width >= s.Width():
		return x
	case s.IsSigned():
		limit := int64(1) << (width - 1)
		return b.Op(ir.OpClamp, x, b.ConstInt(x.Type, -limit), b.ConstInt(x.Type, limit-1))
	}
	return b.Op(ir.OpMin, x, b.ConstInt(x.Type, 1<<width-1))
}

func (c calculator) channel(x *ir.Value, encoding ir.Encoding, width int) *ir.Value {
	const exponentBits = 5 // of the floats below 32 bits
	switch {
	case encoding.IsNormalized():
		return c.add(c.div(c.steps(x, encoding, width)), c.num(0)) // the sum drops the sign of a zero
	case width == ir.F32.Width():
		return x
	case width == ir.F16.Width():
		return c.toShortFloat(x, width-exponentBits-1)
	}
	return c.toShortFloat(c.Select(c.Op(ir.OpLe, x, c.num(0)), c.num(0), x), width-exponentBits)
}

// toRange clamps x to what a normalized channel holds.
func (c calculator) toRange(x *ir.Value, encoding ir.Encoding) *ir.Value {
	if encoding == ir.UnormChannel {
		return c.Op(ir.OpSaturate, x)
	}
	return c.Select(c.Op(ir.OpIsNan, x), c.num(0), c.clamp(x, c.num(-1), c.num(1)))
}

// steps returns how many steps of a normalized channel are nearest to x, and how many make 1.
func (c calculator) steps(x *ir.Value, encoding ir.Encoding, width int) (nearest, all *ir.Value) {
	if encoding == ir.SnormChannel {
		width--
	}
	all = c.num(float64(ones(width)))
	return c.Op(ir.OpRound, c.mul(c.toRange(x, encoding), all)), all
}

// toShortFloat rounds x to a float with the exponents of a half. It rounds towards zero, as D3D
// demands of a texel, so no finite number becomes infinite.
func (c calculator) toShortFloat(x *ir.Value, fraction int) *ir.Value {
	const leastExponent, greatestExponent = -14, 15
	greatest := math.Ldexp(2-math.Ldexp(1, -fraction), greatestExponent)
	normal := c.float(c.with(ir.OpAnd,
		c.bits(c.clamp(x, c.num(-greatest), c.num(greatest))), -1<<(fractionBits-fraction)))

	step := math.Ldexp(1, leastExponent-fraction)
	subnormal := c.mul(c.Op(ir.OpTrunc, c.mul(x, c.num(1/step))), c.num(step))

	size := c.abs(x)
	finite := c.Select(c.less(size, c.num(math.Ldexp(1, leastExponent))), subnormal, normal)
	return c.Select(c.less(size, c.num(math.Inf(1))), finite, x)
}
