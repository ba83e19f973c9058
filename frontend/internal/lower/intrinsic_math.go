package lower

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

func (c *builtinCall) multiplyAdd(x []*ir.Value) *ir.Value {
	if x[0].Type.Scalar.IsFloat() {
		return c.Op(ir.OpMad, x...)
	}
	return c.Op(ir.OpAdd, c.Op(ir.OpMul, x[0], x[1]), x[2])
}

// power squares by a product, as dxc and drivers do, and shaders count on that for negative numbers.
func (c *builtinCall) power(x []*ir.Value) *ir.Value {
	if x[1] == c.ConstFloat(x[1].Type, 2) {
		return c.Op(ir.OpMul, x[0], x[0])
	}
	return c.Op(ir.OpPow, x...)
}

// product is mul and dot. The declared types decide, since the IR has no vector of one.
func (c *builtinCall) product(x, y *ir.Value) *ir.Value {
	left, right := c.f.Params[0].Type.Kind, c.f.Params[1].Type.Kind
	switch {
	case left == typed.Scalar:
		return c.byParts([]*ir.Value{y}, func(part []*ir.Value) *ir.Value {
			return c.Op(ir.OpMul, c.Splat(x, part[0].Type.Lanes()), part[0])
		})
	case right == typed.Scalar:
		return c.byParts([]*ir.Value{x}, func(part []*ir.Value) *ir.Value {
			return c.Op(ir.OpMul, part[0], c.Splat(y, part[0].Type.Lanes()))
		})
	case left == typed.Matrix && c.f.Name == "dot":
		c.diags.Errorf(c.Pos, "dot takes vectors, not matrices")
		return nil
	case left == typed.Matrix || right == typed.Matrix:
		return c.MatMul(x, y)
	case x.Type.Kind == ir.Number:
		return c.Op(ir.OpMul, x, y)
	}
	return c.Op(ir.OpDot, x, y)
}

// reduceBools is any or all.
func (c *builtinCall) reduceBools(op ir.Op) *ir.Value {
	x, join := c.args[0], ir.OpOr
	if op == ir.OpAll {
		join = ir.OpAnd
	}
	if matrix := x; matrix.Type.Kind == ir.Matrix {
		x = c.Extract(matrix, 0)
		for i := 1; i < matrix.Type.Len; i++ {
			x = c.Op(join, x, c.Extract(matrix, i))
		}
	}
	if x.Type.Kind == ir.Number {
		return x
	}
	return c.Op(op, x)
}

func (c *builtinCall) determinant() *ir.Value {
	if c.args[0].Type.Len == 1 {
		return c.Extract(c.args[0], 0)
	}
	return c.Op(ir.OpDeterminant, c.args[0])
}

// sameBits is asfloat and its kin. An operand of another size is first converted, within its kind.
func (c *builtinCall) sameBits(args []*ir.Value) *ir.Value {
	x, to := args[0], c.result().Scalar
	switch from := x.Type.Scalar; {
	case from.IsSigned():
		x = c.Convert(x, to.Signed())
	case from.IsUnsigned():
		x = c.Convert(x, to.Unsigned())
	case to.Size() == ir.F16.Size():
		x = c.Convert(x, ir.F16)
	default:
		x = c.Convert(x, ir.F32)
	}
	return c.Bitcast(x, c.WithScalar(x.Type, to))
}

// sameBytes is reinterpret or, with a word, bit_cast, which demands equal sizes.
func (c *builtinCall) sameBytes() *ir.Value {
	x, t := c.args[0], c.result()
	if x.Type == t {
		return x
	}
	if !x.Type.IsPlainData() || !t.IsPlainData() {
		c.diags.Unsupportedf(c.Pos, "%s of a resource", c.f.Name)
		return nil
	}
	size := func(t *ir.Type) int { return layout.Apply(&c.Types, t, ir.Natural, ir.RowMajor).Size() }
	if from, to := size(x.Type), size(t); from != to && len(c.words) > 0 {
		c.diags.Errorf(c.Pos, "%s needs types of one size, but %s has %d bytes and %s has %d",
			c.f.Name, c.f.Params[0].Type, from, c.f.Result, to)
		return nil
	}
	return c.reinterpret(x, t)
}

func (c *builtinCall) halves(op ir.Op, operand ir.Scalar) *ir.Value {
	return c.byParts(c.args, func(x []*ir.Value) *ir.Value { return c.Op(op, c.Convert(x[0], operand)) })
}

func (c *builtinCall) nonUniform() *ir.Value {
	x := c.args[0]
	switch {
	case x.Type.Scalar.IsInteger() && x.Type.IsNumeric():
		return c.Op(ir.OpNonUniform, x)
	case x.Type.IsNumeric():
		return c.Op(ir.OpNonUniform, c.Convert(x, ir.U32))
	case x.Op == ir.OpLoad && x.Args[0].Op == ir.OpElemAddr: // Slang may mark the resource, not its index
		addr := x.Args[0]
		return c.Load(c.ElemAddr(addr.Args[0], c.Op(ir.OpNonUniform, addr.Args[1])))
	}
	return x
}

// invocation reads something of the running entry point, which shareInvocation stores.
func (c *builtinCall) invocation(g **ir.Global, name string, t *ir.Type) *ir.Value {
	if *g == nil {
		*g = c.NewGlobal(name, ir.Private, t)
	}
	return c.Load((*g).Addr)
}
