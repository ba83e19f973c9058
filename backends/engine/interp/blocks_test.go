package interp

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slir-lang/slir/ir"
)

func eachUnit(t *testing.T, test func(*testing.T, *unit)) {
	t.Run("portable", func(t *testing.T) { test(t, portableUnit()) })
	if native := nativeUnit(); native != nil {
		t.Run("native", func(t *testing.T) { test(t, native) })
	}
}

// registersOf returns a result, and then a register for each row.
func registersOf(rows ...*row) []register {
	registers := newRegisters(1+len(rows), maxLanes)
	registers[0].fresh()
	for i, words := range rows {
		*registers[1+i].fresh() = *words
	}
	return registers
}

// someLanes returns a team with full blocks, partial ones and gaps.
func someLanes() *team {
	var some team
	isMissing := func(l lane) bool { return l/64%4 == 1 || l > 512 && l*l%7 < 2 }
	some.become(slices.DeleteFunc(everyLane(maxLanes), isMissing))
	return &some
}

func checkBlockKernel(t *testing.T, name string, from, to ir.Scalar, quick blockKernel, plain kernel) {
	var all team
	all.become(everyLane(maxLanes))
	for round := range 9 {
		x, y, z := samples(from, round)
		r := registersOf(x, y, z)
		if round >= 6 {
			uniform := &r[round-5]
			uniform.set(uniform.row[round])
			x, y, z = new(*r[1].spread(maxLanes)), new(*r[2].spread(maxLanes)), new(*r[3].spread(maxLanes))
			clear(uniform.row[blockLanes:])
		}
		var want row
		plain(all.lanes(), &want, x, y, z)
		quick(all.blocks, &r[0], &r[1], &r[2], &r[3])
		for l, got := range r[0].row {
			bothNaN := to == ir.F32 && isNaN(got) && isNaN(want[l])
			if got != want[l] && !bothNaN {
				t.Fatalf("%s of %s(%#x, %#x, %#x) = %#x, want %#x", name, from, x[l], y[l], z[l], got, want[l])
			}
		}
	}
}

func TestBlockKernelsAgreeWithKernels(t *testing.T) {
	scalars, m := []ir.Scalar{ir.Bool, ir.I32, ir.U32, ir.F32}, ir.NewModule(nil)
	eachUnit(t, func(t *testing.T, u *unit) {
		for _, from := range scalars {
			for op := range ir.NumOps {
				if quick := u.kernelFor(op, from); quick != nil {
					to := m.ResultType(op, m.Number(from)).Scalar
					checkBlockKernel(t, op.String(), from, to, quick, kernelFor(op, from))
				}
			}
			for _, to := range scalars {
				if quick := u.converter(from, to); quick != nil {
					checkBlockKernel(t, to.String(), from, to, quick, convertKernel(from, to))
				}
			}
		}
	})
}

func TestUnitsMoveTheActiveLanes(t *testing.T) {
	const stride, count, last, untouched = 12, 40, 1001, 0xDEAD
	data, on := make([]byte, last+4), someLanes()
	rand.NewChaCha8([32]byte{}).Read(data)
	x, y, _ := samples(ir.U32, 0)
	truth, _, _ := samples(ir.Bool, 2)
	var offsets row
	for l := range offsets {
		offsets[l] = [...]uint32{uint32(4 * l), uint32(l * l % 1100), uint32(last + 4*(l%16-7)), x[l]}[l/32%4]
	}
	eachUnit(t, func(t *testing.T, u *unit) {
		r := registersOf(x, y, truth, &offsets)
		check := func(name string, want func(l lane) uint32) {
			for _, l := range on.lanes() {
				if got := r[0].row[l]; got != want(l) {
					t.Fatalf("%s gives %#x in lane %d, want %#x", name, got, l, want(l))
				}
			}
		}
		u.copy(on.blocks, &r[0], &r[2])
		check("copy", func(l lane) uint32 { return y[l] })
		u.choose(on.blocks, &r[0], &r[3], &r[1], &r[2])
		check("choose", func(l lane) uint32 { return [...]uint32{y[l], x[l]}[truth[l]] })
		u.elements(on.blocks, &r[0], &r[1], &r[2], stride, count)
		check("elements", func(l lane) uint32 {
			return [...]uint32{outside, x[l] + stride*y[l]}[bit(x[l] < outside && y[l] < count)]
		})
		u.gather(on.blocks, &r[0], &r[4], &data[0], last)
		check("gather", func(l lane) uint32 {
			return binary.LittleEndian.Uint32(data[min(offsets[l], last):]) * bit(offsets[l] <= last)
		})

		r[0].set(untouched)
		want := *r[0].edit(maxLanes)
		for _, l := range on.lanes() {
			want[l] = x[l]
		}
		u.merge(on.blocks, &r[0], &r[1])
		if *r[0].row != want {
			t.Error("merge does not change just the active lanes")
		}
	})
}

func TestUnitsAskTheActiveLanes(t *testing.T) {
	on := someLanes()
	truth, _, _ := samples(ir.Bool, 2)
	eachUnit(t, func(t *testing.T, u *unit) {
		r := registersOf(truth)
		var truths [maxBlocks]uint16
		u.truths(on.blocks, &r[1], &truths)
		for i, b := range on.blocks {
			for l := range lane(blockLanes) {
				if uint32(truths[i]>>l&1) != truth[b.first+l] {
					t.Fatalf("truths has lane %d wrong", b.first+l)
				}
			}
		}
		for l := range lane(maxLanes) {
			r[0].set(5)
			r[0].edit(maxLanes)[l] = math.MaxUint32
			want := (magnitude ^ 5) * bit(slices.Contains(on.lanes(), l))
			if got := u.greatest(on.blocks, &r[0], 5, magnitude); got != want {
				t.Fatalf("with lane %d set, greatest gives %#x, want %#x", l, got, want)
			}
		}
	})
}
