package interp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/slir-lang/slir/ir"
)

// samples fills rows with every triple of some edge cases, and then with random words.
func samples(t ir.Scalar, round int) (x, y, z *row) {
	edges := []uint32{0, 1, 31, 32, signBit, math.MaxUint32, one, one | signBit, word(float32(math.Inf(1))), word(2)}
	random := rand.New(rand.NewPCG(1, uint64(round)))
	rows := [3]row{}
	for l := range maxLanes {
		for i, digit := range [3]int{l, l / 10, l / 100} {
			switch round % 3 {
			case 0:
				rows[i][l] = edges[digit%10]
			case 1:
				rows[i][l] = word(float32(random.NormFloat64() * 20))
			default:
				rows[i][l] = random.Uint32()
				if round%2 == 1 { // around the greatest integers, as floats
					rows[i][l] = word(1<<31) + rows[i][l]%4<<23 - rows[i][l]>>31 | rows[i][l]>>30<<31
				}
			}
			rows[i][l] &= uint32(t.Ones())
		}
	}
	return &rows[0], &rows[1], &rows[2]
}

func everyLane(n int) []lane {
	on := make([]lane, n)
	for l := range on {
		on[l] = lane(l)
	}
	return on
}

func TestKernelsAgreeWithOpTable(t *testing.T) {
	for op := range ir.NumOps {
		for _, scalar := range []ir.Scalar{ir.Bool, ir.I32, ir.U32, ir.F32} {
			if !op.Is(ir.Elementwise) || !op.Info().Sig.Elem.Has(scalar) {
				continue
			}
			for round := range 12 {
				var d row
				x, y, z := samples(scalar, round)
				kernelFor(op, scalar)(everyLane(maxLanes), &d, x, y, z)
				for l, got := range d {
					want, _ := op.Info().Eval(scalar, ir.Bits(x[l]), ir.Bits(y[l]), ir.Bits(z[l]))
					bothNaN := scalar == ir.F32 && isNaN(got) && isNaN(uint32(want))
					if got != uint32(want) && !bothNaN {
						t.Fatalf("%s %s(%#x, %#x, %#x) = %#x, want %#x", scalar, op, x[l], y[l], z[l], got, want)
					}
				}
			}
		}
	}
}

func TestWideEvaluationsAgreeWithOpTable(t *testing.T) {
	values := []ir.Bits{0, 1, 1 << 63, math.MaxUint64, doubleBits(0.1), doubleBits(-3), doubleBits(math.Inf(1))}
	for op := range ir.Op(len(wideEvaluations)) {
		for _, scalar := range []ir.Scalar{ir.I64, ir.U64, ir.F64} {
			for i := 0; i < len(values)*len(values) && op.Is(ir.Elementwise) && op.Info().Sig.Elem.Has(scalar); i++ {
				x, y := values[i/len(values)], values[i%len(values)]
				got := evaluator(op, scalar)(x, y, 0)
				want, _ := op.Info().Eval(scalar, x, y, 0)
				if got != want && (scalar != ir.F64 || !math.IsNaN(double(got)) || !math.IsNaN(double(want))) {
					t.Errorf("%s %s(%#x, %#x) = %#x, want %#x", scalar, op, x, y, got, want)
				}
			}
		}
	}
}

func TestConversionsAgreeWithOpTable(t *testing.T) {
	scalars := []ir.Scalar{ir.Bool, ir.I8, ir.I32, ir.U32, ir.F16, ir.F32}
	for _, from := range scalars {
		for _, to := range scalars {
			for round := range 3 {
				var d row
				x, _, _ := samples(from, round)
				convertKernel(from, to)(everyLane(maxLanes), &d, x, x, x)
				for l, got := range d {
					if want, _ := ir.Convert(from, to, ir.Bits(x[l])); ir.Bits(got) != want {
						t.Fatalf("%s(%s %#x) = %#x, want %#x", to, from, x[l], got, want)
					}
				}
			}
		}
	}
}
