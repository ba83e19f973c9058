package ir_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/slir-lang/slir/ir"
)

func eval(op ir.Op, s ir.Scalar, args ...float64) float64 {
	var bits [3]ir.Bits
	for i, x := range args {
		bits[i] = s.FromFloat(x)
	}
	result, _ := op.Info().Eval(s, bits[0], bits[1], bits[2])
	return s.Float(result)
}

// references lists the bounds that docs/cpu.md states, in units of the last place of 1.
var references = []struct {
	op       ir.Op
	want     func(float64) float64
	bound    float64
	absolute bool
}{
	{op: ir.OpExp, want: math.Exp, bound: 2},
	{op: ir.OpExp2, want: math.Exp2, bound: 2},
	{op: ir.OpLog, want: math.Log, bound: 3},
	{op: ir.OpLog2, want: func(x float64) float64 { return math.Log(x) / math.Ln2 }, bound: 3},
	{op: ir.OpSin, want: math.Sin, bound: 2, absolute: true},
	{op: ir.OpCos, want: math.Cos, bound: 2, absolute: true},
	{op: ir.OpAsin, want: func(x float64) float64 { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }, bound: 5},
	{op: ir.OpAcos, want: func(x float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }, bound: 5},
	{op: ir.OpAtan, want: math.Atan, bound: 5},
	{op: ir.OpSinh, want: math.Sinh, bound: 5},
	{op: ir.OpCosh, want: math.Cosh, bound: 5},
	{op: ir.OpTanh, want: math.Tanh, bound: 5},
}

func TestFormulasKeepTheirBounds(t *testing.T) {
	const longestAngle = 1 << 20
	for _, r := range references {
		for s, ulp := range map[ir.Scalar]float64{ir.F32: 0x1p-23, ir.F64: 0x1p-52} {
			for bits := ir.Bits(0); bits < 1<<32; bits += 99991 {
				x := ir.F32.Float(bits)
				if x != 0 && math.Abs(x) < 0x1p-126 || r.absolute && math.Abs(x) > longestAngle {
					continue
				}
				got, want := eval(r.op, s, x), r.want(x)
				allowed := r.bound*ulp*math.Abs(want) + 0x1p-126
				if r.absolute {
					allowed = r.bound * ulp
				}
				if s.FromFloat(got) != s.FromFloat(want) && !(math.Abs(got-want) <= allowed) && math.Abs(x) < 709 {
					t.Fatalf("%s of %s %g is %g, want %g", r.op, s, x, got, want)
				}
			}
		}
	}
}

func TestPowerIsExactOnWholeNumbers(t *testing.T) {
	for _, s := range []ir.Scalar{ir.F32, ir.F64} {
		for x := 1.0; x <= 4096; x++ {
			for y, want := 0.0, 1.0; want <= 1<<24 && y < 25; y, want = y+1, want*x {
				if got := eval(ir.OpPow, s, x, y); got != want {
					t.Errorf("pow of %s %g, %g is %.17g", s, x, y, got)
				}
			}
		}
	}
}

func TestPowerKeepsItsBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x, y := float64(float32(math.Exp(random.NormFloat64()))), float64(float32(10*random.NormFloat64()))
		got, want := eval(ir.OpPow, ir.F32, x, y), math.Pow(x, y)
		if 0x1p-126 < want && want < math.MaxFloat32 && math.Abs(got-want) > (1+math.Abs(y)/64)*0x1p-23*want {
			t.Fatalf("pow(%g, %g) is %g, want %g", x, y, got, want)
		}
	}
}

// The product lies just off a tie between two floats, where a detour through a double rounds twice.
func TestFmaRoundsOnce(t *testing.T) {
	x, y := 1+0x1p-12, 1+0x1p-12
	for _, z := range []float64{0x1p-80, -0x1p-80, 0} {
		exact := new(big.Float).SetPrec(200).SetFloat64(x * y)
		want, _ := exact.Add(exact, big.NewFloat(z)).Float32()
		if got := eval(ir.OpFma, ir.F32, x, y, z); got != float64(want) {
			t.Errorf("fma(%x, %x, %x) is %x, want %x", x, y, z, got, want)
		}
	}
}
