package tessellate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slir-lang/slir/ir"
)

// Triangles that wind alike, whose areas add up to the domain's, and whose inner edges pair up, tile it.
func TestTrianglesTileTheDomain(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for n := range 2000 {
		domain, whole := []ir.ModeKind{ir.TriangleDomain, ir.QuadDomain}[n%2], float64(1+n%2)
		tess := Tessellator{Modes: Modes{domain, ir.IntegerSpacing + ir.ModeKind(n/2%4), ir.OutputClockwise}}
		factor := func() float32 { return 0.1 + random.Float32()*[]float32{1, 1, 4, 9, 70}[random.IntN(5)] }
		f := Factors{[4]float32{factor(), factor(), factor(), factor()}, [2]float32{factor(), factor()}}
		points, indices := tess.Divide(f)
		sum, edges := 0.0, map[[2]uint32]bool{}
		for corners := range slices.Chunk(indices, 3) {
			a, b, c := points[corners[0]], points[corners[1]], points[corners[2]]
			area := float64(b.U-a.U)*float64(c.V-a.V) - float64(c.U-a.U)*float64(b.V-a.V)
			sum += max(area, -area)
			for i, from := range corners {
				edges[[2]uint32{from, corners[(i+1)%3]}] = true
			}
			if area < -1e-4 {
				t.Fatalf("%v %v: a triangle is turned over", tess.Modes, f)
			}
		}
		if sum < whole-1e-9 || sum > whole+1e-3 {
			t.Fatalf("%v %v: twice the area is %v", tess.Modes, f, sum)
		}
		for edge := range edges {
			at := points[edge[0]]
			isOnSide := min(at.U, at.V) == 0 || max(at.U, at.V) == 1 || domain == ir.TriangleDomain && at.U+at.V == 1
			if !isOnSide && !edges[[2]uint32{edge[1], edge[0]}] {
				t.Fatalf("%v %v: there is a crack at %v", tess.Modes, f, at)
			}
		}
	}
}

func TestPlacesAlongAnEdge(t *testing.T) {
	for _, c := range []struct {
		spacing ir.ModeKind
		factor  float32
		want    []float32
	}{
		{ir.IntegerSpacing, 1.2, []float32{0, 0.5, 1}},
		{ir.Pow2Spacing, 2.5, []float32{0, 0.25, 0.5, 0.75, 1}},
		{ir.EvenSpacing, 3, []float32{0, 0.375, 0.5, 0.625, 1}},
		{ir.OddSpacing, 2, []float32{0, 10923.0 / 65536, 54613.0 / 65536, 1}},
		{ir.OddSpacing, 0, nil},
	} {
		tess := Tessellator{Modes: Modes{ir.IsolineDomain, c.spacing, ir.OutputLines}}
		points, _ := tess.Divide(Factors{Outer: [4]float32{1, c.factor}})
		if !slices.EqualFunc(points, c.want, func(p Point, u float32) bool { return p == Point{u, 0} }) {
			t.Errorf("%v of %v gives %v, want %v", c.spacing, c.factor, points, c.want)
		}
	}
}
