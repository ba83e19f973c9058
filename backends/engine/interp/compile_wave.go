package interp

import "github.com/slir-lang/slir/ir"

// quad is the number of lanes in a quad: left and right of the upper row, then of the lower.
const quad = 4

// wave compiles the ops that look across lanes.
func (c *compiler) wave(v *ir.Value) []reg {
	c.uses.waves = true
	switch v.Op {
	case ir.OpIsHelper:
		return c.zeros(1)
	case ir.OpLaneCount:
		return []reg{c.constant(uint32(c.waveSize))}
	case ir.OpLaneIndex:
		return []reg{c.laneIndex()}
	case ir.OpWaveIsFirst:
		return c.emit(vote, c.fresh(1), nil, &operands{})
	case ir.OpWaveBallot:
		return c.emit(vote, c.fresh(4), c.regs(v.Args[0]), &operands{})
	case ir.OpWaveRead:
		return c.readLane(c.regs(v.Args[0]), c.regs(v.Args[1])[0], c.waveSize)
	case ir.OpQuadRead:
		return c.readLane(c.regs(v.Args[0]), c.regs(v.Args[1])[0], quad)
	case ir.OpQuadSwap:
		return c.readLane(c.regs(v.Args[0]), c.applyInt(ir.OpXor, c.laneIndex(), int(v.Imm)+1), c.waveSize)
	case ir.OpDdx, ir.OpDdy:
		return c.derivative(v)
	}
	x, op := v.Args[0], ir.OpEq
	switch v.Op {
	case ir.OpWaveAny:
		op = ir.OpOr
	case ir.OpWaveAll:
		op = ir.OpAnd
	case ir.OpWaveReduce, ir.OpWavePrefix:
		op = v.Combine().Op()
	}
	imm := &operands{scalar: x.Type.Scalar, eval: evaluator(op, x.Type.Scalar)}
	return c.components(v, func(i int) []reg {
		return c.emit(vote, c.fresh(c.words(v.Type)/v.Type.Lanes()), c.pair(c.component(x, i)), imm)
	})
}

func (c *compiler) laneIndex() reg { return c.emit(laneIndex, c.fresh(1), nil, nil)[0] }

// readLane reads words from the lane with this index, in each run of n lanes.
func (c *compiler) readLane(words []reg, index reg, n int) []reg {
	regs := c.fresh(len(words))
	for i, r := range words {
		c.emit(readLane, regs[i:i+1], []reg{r, index}, &operands{count: n})
	}
	return regs
}

// derivative subtracts along the lane's own row or column or, if coarse, along the quad's first.
func (c *compiler) derivative(v *ir.Value) []reg {
	step, t := 1, v.Type.Scalar
	if v.Op == ir.OpDdy {
		step = 2
	}
	near := c.constant(0)
	if ir.Precision(v.Imm) != ir.Coarse {
		near = c.applyInt(ir.OpAnd, c.laneIndex(), (quad-1)&^step)
	}
	far := c.applyInt(ir.OpOr, near, step)
	return c.components(v, func(i int) []reg {
		x := c.component(v.Args[0], i)
		return c.arithmetic(ir.OpSub, t, t, c.readLane(x, far, quad), c.readLane(x, near, quad))
	})
}
