package legalize

import "github.com/slir-lang/slir/ir"

// Expand rewrites every geometric and matrix op as elementwise ones, for
// targets that have none of them.
func Expand(f *ir.Func) { expandWhere(f, isGeometry) }

func isGeometry(v *ir.Value) bool {
	return v.Op.Class() == ir.ClassGeometry || v.Op.Class() == ir.ClassShape
}

// expandWhere is Expand for the geometric instructions that the target lacks.
func expandWhere(f *ir.Func, lacks func(*ir.Value) bool) {
	if !hasInstruction(f, lacks) {
		return
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if !lacks(v) {
			b.Keep(v)
			return
		}
		v.ReplaceWith(geometry{b}.expansion(v))
	})
}

// geometry builds linear algebra from elementwise ops. Sums run from the first term to the
// last, so that every engine rounds alike.
type geometry struct{ *ir.Builder }

func (g geometry) expansion(v *ir.Value) *ir.Value {
	x, y := v.Args[0], v.Args[min(1, len(v.Args)-1)]
	switch v.Op {
	case ir.OpDot:
		return g.dot(x, y)
	case ir.OpCross:
		return g.cross(x, y)
	case ir.OpLength:
		return g.length(x)
	case ir.OpDistance:
		return g.length(g.Op(ir.OpSub, x, y))
	case ir.OpNormalize:
		return g.scale(x, g.Op(ir.OpRsqrt, g.dot(x, x)))
	case ir.OpReflect:
		d := g.dot(y, x)
		return g.Op(ir.OpSub, x, g.scale(y, g.Op(ir.OpAdd, d, d)))
	case ir.OpRefract:
		return g.refract(x, y, v.Args[2])
	case ir.OpAny:
		return g.reduce(ir.OpOr, x)
	case ir.OpAll:
		return g.reduce(ir.OpAnd, x)
	case ir.OpMatMul:
		return g.product(v.Type, x, y)
	case ir.OpTranspose:
		rows := g.rows(x)
		return g.Assemble(v.Type, func(i int) *ir.Value {
			return g.Assemble(v.Type.Elem, func(j int) *ir.Value { return g.Extract(rows[j], i) })
		})
	}
	return g.minor(g.rows(x), []int{0, 1, 2, 3}[:x.Type.Len])
}

func (g geometry) reduce(op ir.Op, x *ir.Value) *ir.Value {
	all := g.Extract(x, 0)
	for i := 1; i < x.Type.Lanes(); i++ {
		all = g.Op(op, all, g.Extract(x, i))
	}
	return all
}

func (g geometry) dot(x, y *ir.Value) *ir.Value { return g.reduce(ir.OpAdd, g.Op(ir.OpMul, x, y)) }

func (g geometry) scale(x, factor *ir.Value) *ir.Value {
	return g.Op(ir.OpMul, x, g.Splat(factor, x.Type.Lanes()))
}

func (g geometry) length(x *ir.Value) *ir.Value {
	if x.Type.Kind == ir.Number {
		return g.Op(ir.OpAbs, x)
	}
	return g.Op(ir.OpSqrt, g.dot(x, x))
}

func (g geometry) cross(x, y *ir.Value) *ir.Value {
	yzx, zxy := ir.MakeSwizzle(1, 2, 0), ir.MakeSwizzle(2, 0, 1)
	return g.Op(ir.OpSub,
		g.Op(ir.OpMul, g.Swizzle(x, yzx), g.Swizzle(y, zxy)),
		g.Op(ir.OpMul, g.Swizzle(x, zxy), g.Swizzle(y, yzx)))
}

func (g geometry) refract(incident, normal, eta *ir.Value) *ir.Value {
	one, cosine := g.ConstFloat(eta.Type, 1), g.dot(normal, incident)
	sineSquared := g.Op(ir.OpSub, one, g.Op(ir.OpMul, cosine, cosine))
	k := g.Op(ir.OpSub, one, g.Op(ir.OpMul, g.Op(ir.OpMul, eta, eta), sineSquared))
	// The root of a clamped k makes no NaN where the result is zero anyway.
	zero := g.Zero(eta.Type)
	bend := g.Op(ir.OpAdd, g.Op(ir.OpMul, eta, cosine), g.Op(ir.OpSqrt, g.Op(ir.OpMax, k, zero)))
	refracted := g.Op(ir.OpSub, g.scale(incident, eta), g.scale(normal, bend))
	return g.Select(g.Op(ir.OpLt, k, zero), g.Zero(incident.Type), refracted)
}

func (g geometry) rows(m *ir.Value) []*ir.Value {
	rows := make([]*ir.Value, m.Type.Len)
	for i := range rows {
		rows[i] = g.Extract(m, i)
	}
	return rows
}

func (g geometry) product(t *ir.Type, x, y *ir.Value) *ir.Value {
	if y.Type.Kind != ir.Matrix {
		return g.Assemble(t, func(i int) *ir.Value { return g.dot(g.Extract(x, i), y) })
	}
	rows := g.rows(y)
	if x.Type.Kind != ir.Matrix {
		return g.weigh(x, rows)
	}
	return g.Assemble(t, func(i int) *ir.Value { return g.weigh(g.Extract(x, i), rows) })
}

// weigh returns the sum of the rows, each scaled by its component of weights.
func (g geometry) weigh(weights *ir.Value, rows []*ir.Value) *ir.Value {
	sum := g.scale(rows[0], g.Extract(weights, 0))
	for i := 1; i < len(rows); i++ {
		sum = g.Op(ir.OpAdd, sum, g.scale(rows[i], g.Extract(weights, i)))
	}
	return sum
}

// minor returns the determinant of these columns of the rows, by cofactors of the first row.
func (g geometry) minor(rows []*ir.Value, columns []int) *ir.Value {
	if len(rows) == 1 {
		return g.Extract(rows[0], columns[0])
	}
	var sum *ir.Value
	for i, column := range columns {
		others := append(columns[:i:i], columns[i+1:]...)
		term := g.Op(ir.OpMul, g.Extract(rows[0], column), g.minor(rows[1:], others))
		switch {
		case i == 0:
			sum = term
		case i%2 == 1:
			sum = g.Op(ir.OpSub, sum, term)
		default:
			sum = g.Op(ir.OpAdd, sum, term)
		}
	}
	return sum
}
