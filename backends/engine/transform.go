package engine

import (
	"math"

	"github.com/slir-lang/slir/backends/engine/internal/bvh"
)

// Each product here is exact or converted, since Go may otherwise fuse it with a sum on some processors.

func (t *Transform) orIdentity() *Transform {
	if t == nil {
		return &Transform{{0: 1}, {1: 1}, {2: 1}}
	}
	return t
}

// apply moves a point. A nil Transform leaves it alone.
func (t *Transform) apply(p [3]float32) (moved [3]float32) {
	if t == nil {
		return p
	}
	for i, row := range t {
		sum := float64(row[3])
		for j, x := range p {
			sum += float64(row[j]) * float64(x)
		}
		moved[i] = float32(sum)
	}
	return moved
}

// applyToBox returns a finite box around a moved one, with room for the rounding of a ray that is moved back.
func (t *Transform) applyToBox(box bvh.Box) bvh.Box {
	var corners [8][3]float32
	var reach float32
	for i := range corners {
		for axis := range 3 {
			corners[i][axis] = [...]float32{box.Low[axis], box.High[axis]}[i>>axis&1]
		}
		corners[i] = t.apply(corners[i])
		for axis, x := range corners[i] {
			reach = max(reach, x, -x, t[axis][3], -t[axis][3])
			corners[i][axis] = min(max(x, -math.MaxFloat32), math.MaxFloat32)
		}
	}
	box, _ = boxAround(corners[:])
	return padded(box, reach)
}

// inverse returns the transform that undoes t, if floats can hold one.
func (t *Transform) inverse() (inverse *Transform, ok bool) {
	at := func(row, column int) float64 { return float64(t[row%3][column%3]) }
	cofactor := func(i, j int) float64 { return at(i+1, j+1)*at(i+2, j+2) - at(i+1, j+2)*at(i+2, j+1) }
	determinant := 0.0
	for j := range 3 {
		determinant += float64(at(0, j) * cofactor(0, j))
	}
	inverse, ok = &Transform{}, true
	for i := range 3 {
		var row [4]float64
		for j := range 3 {
			row[j] = cofactor(j, i) / determinant
			row[3] -= float64(row[j] * float64(t[j][3]))
		}
		for j, x := range row {
			ok = ok && math.Abs(x) <= math.MaxFloat32
			if x != 0 { // or else it may be minus zero
				inverse[i][j] = float32(x)
			}
		}
	}
	return inverse, ok
}

func (t *Transform) columns() (columns [4][3]float32) {
	for j := range columns {
		columns[j] = [3]float32{t[0][j], t[1][j], t[2][j]}
	}
	return columns
}
