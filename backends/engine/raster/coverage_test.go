package raster_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slir-lang/slir/backends/engine"
)

// covers is the top-left rule, in integers.
func covers(corners [3][2]int, x, y int) bool {
	side := func(a, b [2]int, x, y int) int64 {
		return int64(b[0]-a[0])*int64(y-a[1]) - int64(b[1]-a[1])*int64(x-a[0])
	}
	if side(corners[0], corners[1], corners[2][0], corners[2][1]) < 0 {
		corners[1], corners[2] = corners[2], corners[1]
	}
	for i, a := range corners {
		b := corners[(i+1)%3]
		isTopOrLeft := b[1] < a[1] || b[1] == a[1] && b[0] > a[0]
		if s := side(a, b, x, y); s < 0 || s == 0 && !isTopOrLeft {
			return false
		}
	}
	return true
}

func TestCoverageIsExact(t *testing.T) {
	const side = 128
	for samples, places := range map[int][][2]int{1: {{128, 128}}, 4: {{96, 32}, {224, 96}, {32, 160}, {160, 224}}} {
		random := rand.New(rand.NewPCG(1, 2))
		sums, lasts := newScene(painted, side, side, "r32f").adding(), newScene(painted, side, side, "r32f")
		wantSums, wantLasts := make([]float64, side*side*samples), make([]float64, side*side*samples)
		for n := range 120 {
			// On a coarse grid, many samples lie on edges.
			grid, reach := []int{1, 32, 128}[n%3], []int{4, 24, 24, 90, 9000}[n%5]*256
			var corners [3][2]int
			center := [2]int{random.IntN(side * 256), random.IntN(side * 256)}
			for i := range corners {
				for axis := range 2 {
					corners[i][axis] = (center[axis] + random.IntN(reach) - reach/2) / grid * grid
				}
				sums.add(0, 1, float32(corners[i][0])/256, float32(corners[i][1])/256)
				lasts.add(0, float32(n), float32(corners[i][0])/256, float32(corners[i][1])/256)
			}
			for i := range wantSums {
				at, pixel := places[i%samples], i/samples
				if covers(corners, pixel%side*256+at[0], pixel/side*256+at[1]) {
					wantSums[i], wantLasts[i] = wantSums[i]+1, float64(n)
				}
			}
		}
		if !slices.Equal(reds(sums.withSamples(samples).draw(t).Draw.Targets[0]), wantSums) {
			t.Errorf("with %d samples, the triangles cover the wrong ones", samples)
		}
		if !slices.Equal(reds(lasts.withSamples(samples).draw(t).Draw.Targets[0]), wantLasts) {
			t.Errorf("with %d samples, the wrong triangles are on top", samples)
		}
	}
}

func TestCulling(t *testing.T) {
	const source = passThrough + `
		[shader("pixel")] float paint(bool front : SV_IsFrontFace) : SV_Target { return 2 - front; }`
	for want, state := range map[string]engine.Pipeline{
		"1 2": {}, "1 0": {Cull: engine.CullBack}, "0 2": {Cull: engine.CullFront},
		"0 1": {Cull: engine.CullBack, FrontIsCCW: true},
	} {
		s := newScene(source, 2, 1, "r32f").add(0, 1, 0, 0, 1, 0, 0.5, 2).add(0, 1, 2, 0, 1, 0, 1.5, 2)
		s.Cull, s.FrontIsCCW = state.Cull, state.FrontIsCCW
		s.want(t, want)
	}
}

func TestLinesAndPoints(t *testing.T) {
	drawn := func(topology engine.Topology, places ...float32) *scene {
		s := newScene(painted, 4, 4, "r32f").adding().add(0, 1, places...)
		s.Topology = topology
		return s
	}
	// A line has its first pixel and not its last, so a strip has each once.
	drawn(engine.LineStrip, 0.5, 0.5, 3.5, 0.5, 3.5, 3.5, 0.5, 3.5, 0.5, 0.5).
		want(t, "1 1 1 1 / 1 0 0 1 / 1 0 0 1 / 1 1 1 1")
	drawn(engine.Lines, 0.5, 0.5, 3.5, 3.5, 3.5, 0.5, 0.5, 3.5).want(t, "1 0 0 1 / 0 1 1 0 / 0 1 1 0 / 0 0 0 0")
	drawn(engine.Lines, -1e6, 2, 1e6, 2).want(t, "0 0 0 0 / 1 1 1 1 / 0 0 0 0 / 0 0 0 0")
	drawn(engine.Lines, -1.5, 0, 4.5, 3).want(t, "1 0 0 0 / 0 1 1 0 / 0 0 0 1 / 0 0 0 0")
	drawn(engine.Points, 0.5, 0.5, 2, 2, 3.9, 3.1).want(t, "1 0 0 0 / 0 1 0 0 / 0 0 0 0 / 0 0 0 1")
}

// A floor that runs from behind the eye to past the far plane. Its colour is its distance, which is w.
func TestClippingKeepsPerspective(t *testing.T) {
	s := newScene(painted, 1, 8, "r32f")
	for _, at := range [][2]float32{{-50, -5}, {50, -5}, {0, 40}} {
		s.addClip([4]float32{at[0], -1, (at[1] - 1.5) * 6 / 4.5, at[1]}, [4]float32{at[1]})
	}
	got := reds(s.draw(t).Draw.Targets[0])
	for row, want := range []float64{5: 8.0 / 3, 6: 8.0 / 5, 7: 0} { // 8 and 8/7 are not between 1.5 and 6
		if math.Abs(got[row]-want) > 0.01 {
			t.Errorf("row %d has the distance %v, want %v", row, got[row], want)
		}
	}
}

func TestBadVerticesAreHarmless(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	s := newScene(painted, 3, 2, "r32f").adding()
	for _, bad := range [][4]float32{{nan, 0, 0, 1}, {0, inf, 0, 1}, {0, 0, 0, 0}, {1, 1, 0, 1}, {0, 0, 0, nan}} {
		s.addClip(bad, [4]float32{9})
		s.add(0, 9, 3, 0, 0, 0)
	}
	for _, at := range [][2]float32{{-3e38, -3e38}, {3e38, -3e38}, {0, 3e38}} {
		s.addClip([4]float32{at[0], at[1], 0, 1}, [4]float32{1})
	}
	s.want(t, "1 1 1 / 1 1 1")

	s.Indices = []uint32{15, 16, 17, 15, 16, math.MaxUint32}
	wantError(t, s.drawOn(t, sanitizer, 1), "the attribute POSITION has 18 elements", "by vertex 4294967295")
	wantReds(t, s.Draw.Targets[0], "2 2 2 / 2 2 2")
}
