package differentiate

import "github.com/slir-lang/slir/ir"

// transposes has a rule for each op that is applied to tangents. It gives the gradient of the
// instruction to its operands.
var transposes = [ir.NumOps]func(r *reverser, v *ir.Value){
	ir.OpLoad: func(r *reverser, v *ir.Value) { r.pass(v.Args[0], r.address(v)) },
	ir.OpStore: func(r *reverser, v *ir.Value) {
		addr := r.address(v.Args[0])
		r.pass(v.Args[1], addr)
		r.empty(addr)
	},

	ir.OpConstruct: (*reverser).construct,
	ir.OpExtract: func(r *reverser, v *ir.Value) {
		if !isPartOfWhole(v) {
			r.add(r.PartAddr(r.address(v.Args[0]), v.Index()), r.gradient(v))
		}
	},
	ir.OpInsert: func(r *reverser, v *ir.Value) {
		part := r.PartAddr(r.address(v), v.Index())
		r.pass(v.Args[1], part)
		r.empty(part)
		r.pass(v.Args[0], r.address(v))
	},
	ir.OpIndex: func(r *reverser, v *ir.Value) {
		r.add(r.ElemAddr(r.address(v.Args[0]), r.value(v.Args[1])), r.gradient(v))
	},
	ir.OpSwizzle: func(r *reverser, v *ir.Value) {
		for i := range v.Type.Lanes() {
			r.add(r.PartAddr(r.address(v.Args[0]), v.Swizzle().At(i)), r.Extract(r.gradient(v), i))
		}
	},
	ir.OpSplat: func(r *reverser, v *ir.Value) {
		for i := range v.Type.Lanes() {
			r.give(v.Args[0], r.Extract(r.gradient(v), i))
		}
	},
	ir.OpSelect: func(r *reverser, v *ir.Value) {
		cond, g, zero := r.value(v.Args[0]), r.gradient(v), r.Zero(v.Type)
		r.give(v.Args[1], r.Select(cond, g, zero))
		r.give(v.Args[2], r.Select(cond, zero, g))
	},
	ir.OpConvert: func(r *reverser, v *ir.Value) {
		r.give(v.Args[0], r.Convert(r.gradient(v), v.Args[0].Type.Scalar))
	},
	ir.OpTranspose: func(r *reverser, v *ir.Value) { r.give(v.Args[0], r.Transpose(r.gradient(v))) },

	ir.OpNeg: func(r *reverser, v *ir.Value) { r.give(v.Args[0], r.Op(ir.OpNeg, r.gradient(v))) },
	ir.OpAdd: func(r *reverser, v *ir.Value) {
		r.give(v.Args[0], r.gradient(v))
		r.give(v.Args[1], r.gradient(v))
	},
	ir.OpSub: func(r *reverser, v *ir.Value) {
		r.give(v.Args[0], r.gradient(v))
		r.give(v.Args[1], r.Op(ir.OpNeg, r.gradient(v)))
	},
	ir.OpDiv: func(r *reverser, v *ir.Value) { r.give(v.Args[0], r.Op(ir.OpDiv, r.gradient(v), r.value(v.Args[1]))) },
	ir.OpMul: func(r *reverser, v *ir.Value) {
		d, k := r.factors(v)
		r.give(d, r.Op(ir.OpMul, r.gradient(v), k))
	},
	ir.OpDot: func(r *reverser, v *ir.Value) {
		d, k := r.factors(v)
		r.give(d, r.Op(ir.OpMul, r.Splat(r.gradient(v), k.Type.Lanes()), k))
	},
	ir.OpCross: func(r *reverser, v *ir.Value) {
		if d, k := r.factors(v); d == v.Args[0] {
			r.give(d, r.Op(ir.OpCross, k, r.gradient(v)))
		} else {
			r.give(d, r.Op(ir.OpCross, r.gradient(v), k))
		}
	},
	ir.OpMatMul: (*reverser).product,
}

func (r *reverser) transpose(v *ir.Value) {
	if rule := transposes[v.Op]; rule != nil {
		rule(r, v)
	} else {
		r.plan.diags.Errorf(v.Pos, "%s is marked linear, but is not", v.Op)
	}
}

// factors returns the operand of a product that is a tangent, and the value of the other.
func (r *reverser) factors(v *ir.Value) (d, k *ir.Value) {
	if isLinear(v.Args[0]) {
		return v.Args[0], r.value(v.Args[1])
	}
	return v.Args[1], r.value(v.Args[0])
}

func (r *reverser) construct(v *ir.Value) {
	lane := 0
	for i, part := range v.Args {
		if v.Type.Kind != ir.Vector {
			r.pass(part, r.PartAddr(r.address(v), i))
			continue
		}
		lanes := []int{0, 1, 2, 3}[lane : lane+part.Type.Lanes()]
		r.give(part, r.Swizzle(r.gradient(v), ir.MakeSwizzle(lanes...)))
		lane += len(lanes)
	}
}

func (r *reverser) product(v *ir.Value) {
	d, k := r.factors(v)
	g, isLeft := r.gradient(v), d == v.Args[0]
	outer := func(column, row *ir.Value) *ir.Value {
		return r.Assemble(d.Type, func(i int) *ir.Value {
			return r.Op(ir.OpMul, r.Splat(r.Extract(column, i), row.Type.Lanes()), row)
		})
	}
	switch {
	case k.Type.Kind != ir.Matrix && isLeft:
		r.give(d, outer(g, k))
	case k.Type.Kind != ir.Matrix:
		r.give(d, outer(k, g))
	case d.Type.Kind != ir.Matrix && isLeft:
		r.give(d, r.MatMul(k, g))
	case d.Type.Kind != ir.Matrix:
		r.give(d, r.MatMul(g, k))
	case isLeft:
		r.give(d, r.MatMul(g, r.Transpose(k)))
	default:
		r.give(d, r.MatMul(r.Transpose(k), g))
	}
}
