package constant

import (
	"math"
	"testing"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

func integer(n int64) Exact { return Exact{ir.I64, ir.Bits(n)} }
func float(f float64) Exact { return Exact{ir.F64, ir.F64.FromFloat(f)} }

func TestLiteralsKeepTheirExactValues(t *testing.T) {
	for _, c := range []struct {
		x    Exact
		op   syntax.Kind
		y    Exact
		want Exact
	}{
		{integer(1), syntax.Shl, integer(40), integer(1 << 40)},
		{integer(1), syntax.Div, float(10), float(0.1)},
		{integer(1 << 32), syntax.Gt, integer(1), Exact{ir.Bool, 1}},
	} {
		if got, ok := c.x.Binary(c.op, c.y); !ok || got != c.want {
			t.Errorf("%v %s %v = %v, %t; want %v", c.x, c.op, c.y, got, ok, c.want)
		}
	}
	if got, ok := integer(1).Binary(syntax.Div, integer(0)); ok {
		t.Errorf("1 / 0 = %v", got)
	}
	if got, ok := float(1).Binary(syntax.Shl, integer(1)); ok {
		t.Errorf("1.0 << 1 = %v", got)
	}
}

func TestFitsInteger(t *testing.T) {
	for _, c := range []struct {
		x    Exact
		s    ir.Scalar
		want bool
	}{
		{integer(255), ir.U8, true},
		{integer(256), ir.U8, false},
		{integer(-1), ir.I8, true},
		{integer(-1), ir.U64, false},
		{float(1), ir.I32, false},
	} {
		if got := c.x.FitsInteger(c.s); got != c.want {
			t.Errorf("%v in %v: got %t", c.x, c.s, got)
		}
	}
}

func TestIntegerScalar(t *testing.T) {
	for _, c := range []struct {
		literal syntax.Literal
		wide    bool
		want    ir.Scalar
	}{
		{syntax.Literal{Int: 1, Decimal: true}, false, ir.NoScalar},
		{syntax.Literal{Int: 1 << 31, Decimal: true}, true, ir.NoScalar},
		{syntax.Literal{Int: 1 << 31, Decimal: true}, false, ir.I64},
		{syntax.Literal{Int: 1 << 31}, false, ir.U32},
		{syntax.Literal{Int: 1, Suffix: "ull"}, false, ir.U64},
		{syntax.Literal{Int: 1, Suffix: "l"}, true, ir.I64},
	} {
		if got := IntegerScalar(&c.literal, c.wide); got != c.want {
			t.Errorf("%+v, wide %t: got %v, want %v", c.literal, c.wide, got, c.want)
		}
	}
}

func TestFormulaWrapsInItsType(t *testing.T) {
	value := func(n int64) *typed.Type { return &typed.Type{Kind: typed.Value, Int: n} }
	args := []*typed.Type{value(math.MaxInt32), value(1), {Kind: typed.Scalar, Scalar: ir.I32}}
	if got := Formula(typed.FormulaOp(syntax.Add), args); got != math.MinInt32 {
		t.Errorf("the greatest int plus one is %d", got)
	}
}
