package interp

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// data compiles the ops that arrange words. Most of them only rename registers.
func (c *compiler) data(v *ir.Value) []reg {
	if v.Op == ir.OpConstruct {
		return c.flatten(v.Args)
	}
	x := v.Args[0]
	switch v.Op {
	case ir.OpSplat:
		return slices.Repeat(c.regs(x), v.Type.Len)
	case ir.OpExtract:
		return c.regs(x)[c.wordsBefore(x.Type, v.Index()):][:c.words(v.Type)]
	case ir.OpInsert:
		regs := slices.Clone(c.regs(x))
		copy(regs[c.wordsBefore(x.Type, v.Index()):], c.regs(v.Args[1]))
		return regs
	case ir.OpSwizzle:
		return c.components(v, func(i int) []reg { return c.component(x, v.Swizzle().At(i)) })
	case ir.OpIndex:
		return c.index(x, v.Args[1])
	case ir.OpSelect:
		conds, yes, no := c.regs(x), c.regs(v.Args[1]), c.regs(v.Args[2])
		regs := make([]reg, len(yes))
		for i := range regs {
			regs[i] = c.choose(conds[i/(len(regs)/len(conds))], yes[i], no[i])
		}
		return regs
	case ir.OpConvert:
		return c.components(v, func(i int) []reg { return c.convert(x.Type.Scalar, v.Type.Scalar, c.component(x, i)) })
	case ir.OpBitcast:
		return c.bitcast(c.regs(x), x.Type.Scalar.Size(), v.Type.Scalar.Size(), c.words(v.Type))
	}
	return c.regs(x)
}

// component returns the one or two words of component i of a number or vector.
func (c *compiler) component(v *ir.Value, i int) []reg {
	regs := c.regs(v)
	n := len(regs) / v.Type.Lanes()
	return regs[i*n:][:n]
}

// components joins what part gives for each component of v.
func (c *compiler) components(v *ir.Value, part func(i int) []reg) []reg {
	var regs []reg
	for i := range v.Type.Lanes() {
		regs = append(regs, part(i)...)
	}
	return regs
}

// pair extends a number to two words.
func (c *compiler) pair(number []reg) []reg {
	if len(number) == 2 {
		return number
	}
	return []reg{number[0], c.constant(0)}
}

// apply emits a kernel. Its unused operands repeat the first.
func (c *compiler) apply(k kernel, quick blockKernel, args ...reg) reg {
	src := [3]reg{args[0], args[0], args[0]}
	copy(src[:], args)
	dst := c.emit(compute, c.fresh(1), src[:], nil)
	in := &c.fn.code[len(c.fn.code)-1]
	in.kernel, in.blockKernel = k, quick
	return dst[0]
}

// applyOp emits an op on words that are made of t.
func (c *compiler) applyOp(op ir.Op, t ir.Scalar, args ...reg) reg {
	return c.apply(kernelFor(op, t), c.unit.kernelFor(op, t), args...)
}

// applyInt emits an op on a word and a constant.
func (c *compiler) applyInt(op ir.Op, x reg, y int) reg {
	return c.applyOp(op, ir.U32, x, c.constant(uint32(y)))
}

// applyWide emits a function of up to three numbers, for when one of them or the result has 64 bits.
func (c *compiler) applyWide(eval evaluation, result ir.Scalar, args ...[]reg) []reg {
	src := c.zeros(6)
	for i, arg := range args {
		copy(src[2*i:], arg)
	}
	return c.emit(computeWide, c.fresh(c.words(c.module.Number(result))), src, &operands{eval: eval})
}

// arithmetic emits an elementwise op on numbers made of t.
func (c *compiler) arithmetic(op ir.Op, t, result ir.Scalar, args ...[]reg) []reg {
	if t.Size() == 8 {
		return c.applyWide(evaluator(op, t), result, args...)
	}
	dst := c.applyOp(op, t, slices.Concat(args...)...)
	if op == ir.OpIsNan && t == ir.F32 {
		c.fn.code[len(c.fn.code)-1].kind = findNaN
	}
	return []reg{dst}
}

func (c *compiler) elementwise(v *ir.Value) []reg {
	args := make([][]reg, len(v.Args))
	return c.components(v, func(i int) []reg {
		for j, arg := range v.Args {
			args[j] = c.component(arg, i)
		}
		return c.arithmetic(v.Op, v.Args[0].Type.Scalar, v.Type.Scalar, args...)
	})
}

func (c *compiler) choose(cond, yes, no reg) reg {
	if yes == no {
		return yes
	}
	return c.emit(choose, c.fresh(1), []reg{cond, yes, no}, nil)[0]
}

func (c *compiler) index(vector, index *ir.Value) []reg {
	i := c.element(c.constant(0), c.regs(index)[0], c.constant(noMemory), 1, vector.Type.Len)
	regs := c.zeros(c.words(vector.Type.Elem))
	for n := range vector.Type.Len {
		chosen := c.applyInt(ir.OpEq, i, n)
		for w, r := range c.component(vector, n) {
			regs[w] = c.choose(chosen, r, regs[w])
		}
	}
	return regs
}

func (c *compiler) convert(from, to ir.Scalar, x []reg) []reg {
	switch {
	case from.Size() == 8 || to.Size() == 8:
		return c.applyWide(func(x, _, _ ir.Bits) ir.Bits {
			result, _ := ir.Convert(from, to, x)
			return result
		}, to, x)
	case to.IsInteger() && !from.IsFloat() && (from == ir.Bool || from.Size() == to.Size()):
		return x
	}
	return []reg{c.apply(convertKernel(from, to), c.unit.converter(from, to), x[0])}
}

// bitcast regroups the bytes of scalars of one size into n words of another.
func (c *compiler) bitcast(regs []reg, from, to, n int) []reg {
	from, to = min(from, 4), min(to, 4)
	if from == to {
		return regs
	}
	out := make([]reg, n)
	for i := range out {
		if to < from {
			shifted := c.applyInt(ir.OpShr, regs[i*to/from], i*to%from*8)
			out[i] = c.applyInt(ir.OpAnd, shifted, 1<<(8*to)-1)
			continue
		}
		parts := regs[i*to/from:][:to/from]
		out[i] = parts[0]
		for j, part := range parts[1:] {
			out[i] = c.applyOp(ir.OpOr, ir.U32, out[i], c.applyInt(ir.OpShl, part, (j+1)*from*8))
		}
	}
	return out
}
