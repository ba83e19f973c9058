package ir_test

import (
	"testing"

	"github.com/slir-lang/slir/ir"
)

func floats(values ...float64) ir.Components {
	c := ir.Components{Scalar: ir.F32, Lanes: len(values)}
	for i, v := range values {
		c.Bits[i] = ir.F32.FromFloat(v)
	}
	return c
}

func bools(values ...float64) ir.Components { return floats(values...).Convert(ir.Bool) }

func TestEval(t *testing.T) {
	type args = []ir.Components
	for _, c := range []struct {
		op   ir.Op
		args args
		want ir.Components
	}{
		{ir.OpSub, args{floats(5, 1), floats(2).Resize(2)}, floats(3, -1)},
		{ir.OpLt, args{floats(1, 3), floats(2, 2)}, bools(1, 0)},
		{ir.OpSelect, args{bools(1, 0), floats(1, 2), floats(3, 4)}, floats(1, 4)},
		{ir.OpSelect, args{bools(0), floats(1, 2), floats(3, 4)}, floats(3, 4)},
		{ir.OpAny, args{bools(0, 1)}, bools(1)},
		{ir.OpAll, args{bools(0, 1)}, bools(0)},
		{ir.OpDot, args{floats(1, 2, 3), floats(4, 5, 6)}, floats(32)},
		{ir.OpCross, args{floats(1, 2, 3), floats(4, 5, 7)}, floats(-1, 5, -3)},
		{ir.OpLength, args{floats(-2)}, floats(2)},
		{ir.OpDistance, args{floats(4, 5), floats(1, 1)}, floats(5)},
		{ir.OpNormalize, args{floats(0, 4)}, floats(0, 1)},
	} {
		if got, defined := ir.Eval(c.op, c.args...); got != c.want || !defined {
			t.Errorf("%s of %v is %v (defined: %t), want %v", c.op, c.args, got, defined, c.want)
		}
	}
}

func TestEvalReportsUndefinedResults(t *testing.T) {
	zero := floats(0, 0)
	for op, x := range map[ir.Op]ir.Components{ir.OpNormalize: zero, ir.OpDiv: zero.Convert(ir.I32), ir.OpLoad: zero} {
		if _, defined := ir.Eval(op, x, x); defined {
			t.Errorf("%s of zeros is defined", op)
		}
	}
}
