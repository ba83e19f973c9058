package differentiate

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A rule returns the tangent of an instruction, one of whose operands has one.
type rule func(s *step) *ir.Value

// isStepwise reports whether the derivative of an op is zero wherever it has one.
func isStepwise(op ir.Op) bool {
	return slices.Contains([]ir.Op{ir.OpFloor, ir.OpCeil, ir.OpTrunc, ir.OpRound, ir.OpSign, ir.OpStep}, op)
}

// rules has one for each other op that computes floats from floats, by itself. Any op without one loses
// the derivatives of its operands, which is an error. At a kink, the rules choose as slangc does.
var rules = [ir.NumOps]rule{
	ir.OpLoad:      func(s *step) *ir.Value { return s.apply(s.d[0], s.Load) },
	ir.OpConstruct: constructRule,
	ir.OpSplat:     repeatRule,
	ir.OpSwizzle:   repeatRule,
	ir.OpConvert:   repeatRule,
	ir.OpIndex:     repeatRule,
	ir.OpTranspose: repeatRule,
	ir.OpNeg:       repeatRule,
	ir.OpSelect:    func(s *step) *ir.Value { return s.pick(s.x[0], s.d[1], s.d[2]) },
	ir.OpExtract: func(s *step) *ir.Value {
		return s.linear(s.Extract(s.d[0], s.TangentPart(s.x[0].Type, s.v.Index())))
	},
	ir.OpInsert: func(s *step) *ir.Value {
		t, part := s.TangentType(s.r.Type), s.TangentPart(s.r.Type, s.v.Index())
		if part == ir.NoField {
			return s.d[0]
		}
		return s.linear(s.Insert(s.spelled(s.d[0], t), part, s.spelled(s.d[1], t.Part(part))))
	},

	ir.OpAdd: func(s *step) *ir.Value { return s.sum(s.d...) },
	ir.OpSub: func(s *step) *ir.Value { return s.minus(s.d[0], s.d[1]) },
	ir.OpMul: productRule,
	ir.OpFma: func(s *step) *ir.Value { return s.sum(productRule(s), s.d[2]) },
	ir.OpMad: func(s *step) *ir.Value { return s.sum(productRule(s), s.d[2]) },
	ir.OpDiv: func(s *step) *ir.Value { return s.over(s.minus(s.d[0], s.times(s.d[1], s.r)), s.x[1]) },
	ir.OpRem: func(s *step) *ir.Value {
		return s.minus(s.d[0], s.slope(1, func() *ir.Value { return s.Op(ir.OpTrunc, s.Op(ir.OpDiv, s.x...)) }))
	},
	ir.OpFract:   func(s *step) *ir.Value { return s.d[0] },
	ir.OpDegrees: func(s *step) *ir.Value { return s.times(s.d[0], s.num(180/math.Pi)) },
	ir.OpRadians: func(s *step) *ir.Value { return s.times(s.d[0], s.num(math.Pi/180)) },

	ir.OpAbs: func(s *step) *ir.Value { return s.times(s.d[0], s.Op(ir.OpSign, s.x[0])) },
	ir.OpMin: func(s *step) *ir.Value { return extremeRule(s, s.less(s.x[0], s.x[1]), s.less(s.x[1], s.x[0])) },
	ir.OpMax: func(s *step) *ir.Value { return extremeRule(s, s.less(s.x[1], s.x[0]), s.less(s.x[0], s.x[1])) },
	ir.OpClamp: func(s *step) *ir.Value {
		raised := s.pick(s.less(s.x[0], s.x[1]), s.d[1], s.d[0])
		return s.pick(s.less(s.x[2], s.Op(ir.OpMax, s.x[0], s.x[1])), s.d[2], raised)
	},
	ir.OpSaturate: func(s *step) *ir.Value { return s.pick(s.Op(ir.OpEq, s.r, s.x[0]), s.d[0], nil) },
	ir.OpLerp: func(s *step) *ir.Value {
		return s.sum(s.slope(0, func() *ir.Value { return s.oneMinus(s.x[2]) }), s.times(s.d[1], s.x[2]),
			s.slope(2, func() *ir.Value { return s.sub(s.x[1], s.x[0]) }))
	},
	ir.OpSmoothstep: smoothstepRule,

	ir.OpSqrt:  func(s *step) *ir.Value { return s.times(s.d[0], s.ratio(0.5, s.r)) },
	ir.OpRsqrt: func(s *step) *ir.Value { return s.times(s.d[0], s.mul(s.by(-0.5, s.r), s.square(s.r))) },
	ir.OpExp:   func(s *step) *ir.Value { return s.times(s.d[0], s.r) },
	ir.OpExp2:  func(s *step) *ir.Value { return s.times(s.d[0], s.by(math.Ln2, s.r)) },
	ir.OpLog:   func(s *step) *ir.Value { return s.over(s.d[0], s.x[0]) },
	ir.OpLog2:  func(s *step) *ir.Value { return s.over(s.d[0], s.by(math.Ln2, s.x[0])) },
	ir.OpPow:   powerRule,

	ir.OpSin:  func(s *step) *ir.Value { return s.times(s.d[0], s.Op(ir.OpCos, s.x[0])) },
	ir.OpCos:  func(s *step) *ir.Value { return s.minus(nil, s.times(s.d[0], s.Op(ir.OpSin, s.x[0]))) },
	ir.OpTan:  func(s *step) *ir.Value { return s.times(s.d[0], s.add(s.num(1), s.square(s.r))) },
	ir.OpAsin: arcRule,
	ir.OpAcos: func(s *step) *ir.Value { return s.minus(nil, arcRule(s)) },
	ir.OpAtan: func(s *step) *ir.Value { return s.over(s.d[0], s.add(s.num(1), s.square(s.x[0]))) },
	ir.OpAtan2: func(s *step) *ir.Value {
		turn := s.minus(s.times(s.d[0], s.x[1]), s.times(s.d[1], s.x[0]))
		return s.times(turn, s.ratio(1, s.add(s.square(s.x[0]), s.square(s.x[1]))))
	},
	ir.OpSinh: func(s *step) *ir.Value { return s.times(s.d[0], s.Op(ir.OpCosh, s.x[0])) },
	ir.OpCosh: func(s *step) *ir.Value { return s.times(s.d[0], s.Op(ir.OpSinh, s.x[0])) },
	ir.OpTanh: func(s *step) *ir.Value { return s.times(s.d[0], s.oneMinus(s.square(s.r))) },

	ir.OpDot:    dotRule,
	ir.OpCross:  bilinearRule,
	ir.OpMatMul: bilinearRule,
	ir.OpLength: func(s *step) *ir.Value { return s.times(s.along(s.d[0], s.x[0]), s.ratio(1, s.r)) },
	ir.OpDistance: func(s *step) *ir.Value {
		return s.times(s.along(s.minus(s.d[0], s.d[1]), s.sub(s.x[0], s.x[1])), s.ratio(1, s.r))
	},
	ir.OpNormalize: func(s *step) *ir.Value {
		across := s.minus(s.d[0], s.times(s.along(s.d[0], s.r), s.r))
		return s.times(across, s.Op(ir.OpRsqrt, dot(s.Builder, s.x[0], s.x[0])))
	},
	ir.OpReflect: func(s *step) *ir.Value {
		cosine := func() *ir.Value { return dot(s.Builder, s.x[0], s.x[1]) }
		return s.minus(s.d[0], s.times(s.sum(s.times(dotRule(s), s.x[1]), s.slope(1, cosine)), s.num(2)))
	},
	ir.OpRefract:     refractRule,
	ir.OpDeterminant: determinantRule,
}

// repeatRule is for an op that is linear in its first operand.
func repeatRule(s *step) *ir.Value {
	return s.linear(s.EmitImm(s.v.Op, s.r.Type, s.v.Imm, append(s.d[:1:1], s.x[1:]...)...))
}

func constructRule(s *step) *ir.Value {
	t := s.TangentType(s.r.Type)
	if t.Kind == ir.Vector {
		parts := make([]*ir.Value, len(s.x))
		for i, x := range s.x {
			parts[i] = s.spelled(s.d[i], x.Type)
		}
		return s.linear(s.Construct(t, parts...))
	}
	parts := make([]*ir.Value, t.NumParts())
	for i, d := range s.d {
		if d != nil {
			parts[s.TangentPart(s.r.Type, i)] = d
		}
	}
	return s.linear(s.Assemble(t, func(i int) *ir.Value { return s.spelled(parts[i], t.Part(i)) }))
}

func productRule(s *step) *ir.Value { return s.sum(s.times(s.d[0], s.x[1]), s.times(s.d[1], s.x[0])) }
func dotRule(s *step) *ir.Value     { return s.sum(s.along(s.d[0], s.x[1]), s.along(s.d[1], s.x[0])) }

func arcRule(s *step) *ir.Value {
	return s.times(s.d[0], s.Op(ir.OpRsqrt, s.oneMinus(s.square(s.x[0]))))
}

// bilinearRule is for a product whose operands cannot be swapped.
func bilinearRule(s *step) *ir.Value {
	left := s.apply(s.d[0], func(d *ir.Value) *ir.Value { return s.Emit(s.v.Op, s.r.Type, d, s.x[1]) })
	right := s.apply(s.d[1], func(d *ir.Value) *ir.Value { return s.Emit(s.v.Op, s.r.Type, s.x[0], d) })
	if s.r.Type.Kind != ir.Matrix || left == nil || right == nil {
		return s.sum(left, right)
	}
	return s.linear(s.Assemble(s.r.Type, func(i int) *ir.Value {
		return s.sum(s.linear(s.Extract(left, i)), s.linear(s.Extract(right, i)))
	}))
}

// extremeRule is for min and max. In a tie, each operand has half a share.
func extremeRule(s *step, firstWins, secondWins *ir.Value) *ir.Value {
	return s.pick(firstWins, s.d[0], s.pick(secondWins, s.d[1], s.times(s.sum(s.d...), s.num(0.5))))
}

func smoothstepRule(s *step) *ir.Value {
	width := s.sub(s.x[1], s.x[0])
	t := s.Op(ir.OpSaturate, s.Op(ir.OpDiv, s.sub(s.x[2], s.x[0]), width))
	edges := s.sum(s.slope(0, func() *ir.Value { return s.oneMinus(t) }), s.times(s.d[1], t))
	return s.times(s.minus(s.d[2], edges), s.mul(s.mul(t, s.oneMinus(t)), s.ratio(6, width)))
}

// powerRule gives a base of zero no derivative, unless the power is one.
func powerRule(s *step) *ir.Value {
	x, y := s.x[0], s.x[1]
	isPositive := s.less(s.num(0), x)
	base := s.Select(isPositive, x, s.num(1))
	byBase := s.slope(0, func() *ir.Value {
		atZero := s.Select(s.Op(ir.OpEq, y, s.num(1)), s.num(1), s.num(0))
		return s.Select(isPositive, s.mul(y, s.Op(ir.OpPow, base, s.sub(y, s.num(1)))), atZero)
	})
	return s.sum(byBase, s.slope(1, func() *ir.Value { return s.mul(s.r, s.Op(ir.OpLog, base)) }))
}

// refractRule is for eta * i - (eta * c + sqrt(k)) * n, where c is dot(n, i) and k is 1 - eta² (1 - c²).
func refractRule(s *step) *ir.Value {
	i, n, eta := s.x[0], s.x[1], s.x[2]
	c := dot(s.Builder, n, i)
	sine2 := s.oneMinus(s.square(c))
	k := s.oneMinus(s.mul(s.square(eta), sine2))
	isReflected := s.less(k, s.Zero(k.Type))
	root := s.Op(ir.OpSqrt, s.Op(ir.OpMax, k, s.Zero(k.Type)))
	steepness := s.mul(eta, s.ratio(1, root))

	bend := s.sum(s.times(dotRule(s), s.add(eta, s.mul(steepness, s.mul(eta, c)))),
		s.slope(2, func() *ir.Value { return s.sub(c, s.mul(steepness, sine2)) }))
	back := s.sum(s.times(bend, n), s.slope(1, func() *ir.Value { return s.add(s.mul(eta, c), root) }))
	return s.pick(isReflected, nil, s.minus(s.sum(s.times(s.d[0], eta), s.times(s.d[2], i)), back))
}

// determinantRule weighs each number by its cofactor, which needs no inverse.
func determinantRule(s *step) *ir.Value {
	m := s.x[0]
	var total *ir.Value
	for row := range m.Type.Len {
		cofactors := s.Assemble(m.Type.Elem, func(column int) *ir.Value { return cofactor(s.Builder, m, row, column) })
		total = s.sum(total, s.along(s.linear(s.Extract(s.d[0], row)), cofactors))
	}
	return total
}

func cofactor(b *ir.Builder, m *ir.Value, row, column int) *ir.Value {
	n, scalar := m.Type.Len-1, m.Type.Scalar
	skip := func(i, left int) int { return i + int(ir.FromBool(i >= left)) }
	at := func(i, j int) *ir.Value { return b.Extract(b.Extract(m, skip(i, row)), skip(j, column)) }
	var minor *ir.Value
	switch n {
	case 0:
		minor = b.ConstFloat(b.Number(scalar), 1)
	case 1:
		minor = at(0, 0)
	default:
		minor = b.Op(ir.OpDeterminant, b.Assemble(b.Matrix(scalar, n, n), func(i int) *ir.Value {
			return b.Assemble(b.Vector(scalar, n), func(j int) *ir.Value { return at(i, j) })
		}))
	}
	if (row+column)%2 == 1 {
		return b.Op(ir.OpNeg, minor)
	}
	return minor
}
