package trace_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
)

// These mirror testdata/query.hlsl.
type (
	ray struct {
		Origin      [3]float32
		TMin        float32
		Direction   [3]float32
		TMax        float32
		Flags, Mask uint32
	}
	found struct {
		T                                                                 float32
		Weights                                                           [2]float32
		Status, IsFront, Instance, Geometry, Primitive, Candidates, Order uint32
	}
)

// The flags of a ray, and the bit of its mask that makes the shader commit.
const (
	forceOpaque, forceNonOpaque, acceptFirst = 0x01, 0x02, 0x04
	cullBack, cullFront                      = 0x10, 0x20
	cullOpaque, cullNonOpaque                = 0x40, 0x80
	skipTriangles, skipBoxes                 = 0x100, 0x200

	commitsEven = 0x100
)

// searchers returns query.hlsl on the sanitizer and, if that is installed, on the JIT.
var searchers = sync.OnceValues(func() (programs []engine.Program, err error) {
	shader, err := slir.Load(nil, slir.Source{Name: "testdata/query.hlsl"})
	if err != nil {
		return nil, err
	}
	engines := []engine.Engine{interp.Engine{Sanitize: &interp.Checks{}}}
	if jit.Available() == nil || os.Getenv("CI") == "true" {
		engines = append(engines, jit.Engine{})
	}
	for _, e := range engines {
		p, err := e.Load(shader.Module, engine.Options{})
		if err != nil {
			return nil, err
		}
		programs = append(programs, p)
	}
	return programs, nil
})

// search traces the rays on each engine, which must all give the same bits.
func search(t *testing.T, scene *engine.Scene, rays []ray) ([]found, error) {
	t.Helper()
	const groupSize = 64
	programs, err := searchers()
	if err != nil {
		t.Fatal(err)
	}
	groups := (len(rays) + groupSize - 1) / groupSize
	in, _ := binary.Append(nil, binary.LittleEndian, slices.Concat(rays, make([]ray, groups*groupSize-len(rays))))
	var first []byte
	for _, p := range programs {
		out := make([]byte, groups*groupSize*binary.Size(found{}))
		resources := map[string]*engine.Resource{"scene": {Scene: scene}, "rays": {Data: in}, "found": {Data: out}}
		if err := p.Run(t.Context(), &engine.Dispatch{Groups: [3]int{groups, 1, 1}, Resources: resources}); err != nil {
			return nil, err
		}
		if first != nil && !bytes.Equal(out, first) {
			t.Error("the engines give different bits")
		}
		first = out
	}
	results := make([]found, len(rays))
	_, err = binary.Decode(first, binary.LittleEndian, results)
	return results, err
}

func mustSearch(t *testing.T, scene *engine.Scene, rays []ray) []found {
	t.Helper()
	results, err := search(t, scene, rays)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func sceneOf(geometries ...engine.Geometry) *engine.Scene {
	return &engine.Scene{Meshes: [][]engine.Geometry{geometries}, Instances: []engine.Instance{{Mask: 0xFF}}}
}

type vector [3]float64

func widen(p [3]float32) vector         { return vector{float64(p[0]), float64(p[1]), float64(p[2])} }
func (a vector) narrow() [3]float32     { return [3]float32{float32(a[0]), float32(a[1]), float32(a[2])} }
func (a vector) plus(b vector) vector   { return vector{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a vector) minus(b vector) vector  { return a.plus(b.times(-1)) }
func (a vector) times(x float64) vector { return vector{a[0] * x, a[1] * x, a[2] * x} }
func (a vector) dot(b vector) float64   { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func (a vector) movedBy(t *engine.Transform) (moved vector) {
	if t == nil {
		return a
	}
	for i, row := range t {
		moved[i] = widen([3]float32(row[:3])).dot(a) + float64(row[3])
	}
	return moved
}

type dice struct{ *rand.Rand }

func (d dice) point(reach float64) vector {
	return vector{d.Float64(), d.Float64(), d.Float64()}.minus(vector{0.5, 0.5, 0.5}).times(2 * reach)
}

// transform may shear and mirror.
func (d dice) transform() *engine.Transform {
	t := &engine.Transform{}
	for i := range t {
		copy(t[i][:], new(d.point(0.4).narrow())[:])
		t[i][i], t[i][3] = float32(1-2*d.IntN(2)), float32(2*d.Float64()-1)
	}
	return t
}

func (d dice) scene() *engine.Scene {
	s := &engine.Scene{Meshes: make([][]engine.Geometry, 2)}
	for i := range 5 {
		g := engine.Geometry{NonOpaque: d.IntN(3) == 0, Transform: []*engine.Transform{nil, d.transform()}[i%2]}
		for range 1 + d.IntN(100) {
			centre := d.point(1.5)
			for range 3 {
				g.Vertices = append(g.Vertices, centre.plus(d.point(0.5)).narrow())
			}
		}
		s.Meshes[i%2] = append(s.Meshes[i%2], g)
	}
	for range 1 + d.IntN(6) {
		flags := engine.InstanceFlags(d.IntN(4))
		flags |= []engine.InstanceFlags{0, 0, engine.ForceOpaque, engine.ForceNonOpaque}[d.IntN(4)]
		in := engine.Instance{Mesh: d.IntN(2), Transform: d.transform(), Mask: uint8(1 + d.IntN(7)), Flags: flags}
		s.Instances = append(s.Instances, in)
	}
	return s
}

// rays come in bundles, which the JIT walks together, and in runs that scatter.
func (d dice) rays() (rays []ray) {
	for run := range 16 {
		from, to, spread := d.point(4), d.point(1), []float64{0.1, 4}[run%2]
		for range 32 {
			origin := from.plus(d.point(spread))
			flags := []uint32{0, 0, forceOpaque, forceNonOpaque, cullOpaque, cullNonOpaque}[d.IntN(6)] |
				[]uint32{0, 0, 0, cullBack, cullFront, skipTriangles, skipBoxes}[d.IntN(7)] |
				[]uint32{0, 0, acceptFirst}[d.IntN(3)]
			rays = append(rays, ray{
				Origin: origin.narrow(), Direction: to.plus(d.point(0.1)).minus(origin).narrow(),
				TMin: d.Float32() / 2, TMax: 1 + d.Float32(), Flags: flags, Mask: 1 + d.Uint32N(7) | commitsEven,
			})
		}
	}
	return rays
}

// bruteForce returns the hits that the shader may commit, in doubles and in the space of the world. It is not sure
// of a ray that comes within rounding of an edge, or of the end of its range.
func bruteForce(s *engine.Scene, r ray) (hits []found, isSure bool) {
	const margin = 1e-4
	direction := widen(r.Direction)
	for i, in := range s.Instances {
		inWorld := func(p vector) vector { return p.movedBy(in.Transform) }
		axis := func(p vector) vector { return inWorld(p).minus(inWorld(vector{})) }
		mirrors := axis(vector{0: 1}).cross(axis(vector{1: 1})).dot(axis(vector{2: 1})) < 0
		for j, g := range s.Meshes[in.Mesh] {
			for k := range len(g.Vertices) / 3 {
				corner := func(n int) vector { return inWorld(widen(g.Vertices[3*k+n]).movedBy(g.Transform)) }
				b, c, from := corner(1).minus(corner(0)), corner(2).minus(corner(0)), widen(r.Origin).minus(corner(0))
				facing := direction.dot(b.cross(c))
				u, v := direction.dot(from.cross(c))/facing, direction.dot(b.cross(from))/facing
				t := -from.dot(b.cross(c)) / facing
				room := min(u, v, 1-u-v, t-float64(r.TMin), float64(r.TMax)-t)
				if math.Abs(room) < margin {
					return nil, false
				}
				isFront := (facing < 0) != mirrors != (in.Flags&engine.FrontIsCCW != 0)
				if room > 0 && counts(r, in, g, k, isFront) {
					hits = append(hits, found{
						T: float32(t), Weights: [2]float32{float32(u), float32(v)}, Status: 1,
						IsFront: map[bool]uint32{true: 1}[isFront], Instance: uint32(i), Geometry: uint32(j),
						Primitive: uint32(k),
					})
				}
			}
		}
	}
	return hits, true
}

// counts applies the flags to a triangle that a ray meets.
func counts(r ray, in engine.Instance, g engine.Geometry, primitive int, isFront bool) bool {
	isOpaque := !g.NonOpaque
	if r.Flags&(forceOpaque|forceNonOpaque) != 0 {
		isOpaque = r.Flags&forceOpaque != 0
	} else if in.Flags&(engine.ForceOpaque|engine.ForceNonOpaque) != 0 {
		isOpaque = in.Flags&engine.ForceOpaque != 0
	}
	culls := skipTriangles | map[bool]uint32{true: cullOpaque, false: cullNonOpaque}[isOpaque]
	if in.Flags&engine.CullDisable == 0 {
		culls |= map[bool]uint32{true: cullFront, false: cullBack}[isFront]
	}
	isSeen := r.Flags&culls == 0 && r.Mask&uint32(in.Mask) != 0
	return isSeen && (isOpaque || primitive%2 == 0)
}

func (f found) isNear(g found) bool {
	apart := widen([3]float32{f.T - g.T, f.Weights[0] - g.Weights[0], f.Weights[1] - g.Weights[1]})
	f.T, f.Weights, f.Candidates, f.Order = g.T, g.Weights, g.Candidates, g.Order
	return f == g && apart.dot(apart) < 1e-6
}

func TestQueriesAgreeWithBruteForce(t *testing.T) {
	hitting, missing := 0, 0
	for seed := range uint64(12) {
		d := dice{rand.New(rand.NewPCG(seed, 0))}
		scene, rays := d.scene(), d.rays()
		for i, got := range mustSearch(t, scene, rays) {
			hits, isSure := bruteForce(scene, rays[i])
			isNearer := func(hit found) bool { return hit.T < got.T-1e-4 }
			switch {
			case !isSure:
			case len(hits) == 0 && got.Status == 0:
				missing++
			case !slices.ContainsFunc(hits, got.isNear),
				rays[i].Flags&acceptFirst == 0 && slices.ContainsFunc(hits, isNearer):
				t.Fatalf("seed %d: %+v finds %+v, of %+v", seed, rays[i], got, hits)
			default:
				hitting++
			}
		}
	}
	if min(hitting, missing) < 1000 {
		t.Errorf("only %d rays hit and %d miss", hitting, missing)
	}
}

// cube returns a closed surface, with many triangles on each side. Place takes points from -1 to 1.
func cube(place func(vector) vector) (g engine.Geometry) {
	const squares = 6
	for side := range 6 {
		for i := range squares * squares {
			for _, corner := range [][2]int{{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}} {
				var p vector
				p[side%3] = float64(side/3*2 - 1)
				p[(side+1)%3] = float64(2*(i%squares+corner[0])-squares) / squares
				p[(side+2)%3] = float64(2*(i/squares+corner[1])-squares) / squares
				g.Vertices = append(g.Vertices, place(p).narrow())
			}
		}
	}
	return g
}

// A ray from inside a convex surface leaves it once, even through a corner or an edge.
func TestSurfacesAreWatertight(t *testing.T) {
	tilt := dice{rand.New(rand.NewPCG(1, 0))}.transform()
	for name, place := range map[string]func(vector) vector{
		"exact":  func(p vector) vector { return p.times(3) },
		"tilted": func(p vector) vector { return p.movedBy(tilt) },
		"far":    func(p vector) vector { return p.movedBy(tilt).plus(vector{1000, -3000, 70}) },
		"long":   func(p vector) vector { return vector{p[0], p[1], 5000 * p[2]}.movedBy(tilt) },
		"tiny":   func(p vector) vector { return p.movedBy(tilt).times(1e-25) },
		"huge":   func(p vector) vector { return p.movedBy(tilt).times(1e30) },
	} {
		g, inside := cube(place), place(vector{}).narrow()
		var rays []ray
		for i, p := range g.Vertices {
			onEdge := widen(p).plus(widen(g.Vertices[i/3*3+(i+1)%3])).times(0.5)
			for _, target := range []vector{widen(p), onEdge} {
				r := ray{Origin: inside, Direction: target.minus(widen(inside)).narrow(), TMax: 2, Mask: 0xFF}
				rays = append(rays, r)
				r.Flags = forceNonOpaque
				rays = append(rays, r)
			}
		}
		for i, got := range mustSearch(t, sceneOf(g), rays) {
			if got.Status+got.Candidates != 1 {
				t.Fatalf("%s: %+v has the status %d, and %d candidates", name, rays[i], got.Status, got.Candidates)
			}
		}
	}
}

// wall is met at t = 5 by ahead.
var (
	wall  = [][3]float32{{-1, -1, 5}, {0, 2, 5}, {1, -1, 5}}
	ahead = ray{Direction: [3]float32{0, 0, 1}, TMax: 10, Mask: 0xFF}
)

func TestOddInputIsHarmless(t *testing.T) {
	nan, inf := float32(math.NaN()), float32(math.Inf(1))
	odd := []float32{nan, inf, -inf, math.MaxFloat32, -math.MaxFloat32, 1e-44, 0, 1}
	d := dice{rand.New(rand.NewPCG(2, 0))}
	pick := func() float32 { return odd[d.IntN(len(odd))] }

	// All of this is behind the ray, or nowhere.
	var junk, boxes engine.Geometry
	for i := range 3000 {
		junk.Vertices = append(junk.Vertices, [3]float32{pick(), pick(), min(pick(), -1)})
		corner := [3]float32{float32(math.Pow(1.02, float64(i))), 0, -1}
		boxes.Boxes = append(boxes.Boxes, [2][3]float32{corner, {corner[0], pick(), -1}})
	}
	same := engine.Geometry{Vertices: [][3]float32{{0, 0, 1}}, Indices: make([]uint32, 3000)}
	scene := sceneOf(junk, same, engine.Geometry{}, engine.Geometry{Vertices: wall}, boxes)
	scene.Meshes = append(scene.Meshes, nil)
	scene.Instances = append(scene.Instances, engine.Instance{Mesh: 1, Mask: 0xFF})
	for _, scale := range []float32{0, nan, inf, 1e-44} {
		flat := &engine.Transform{{0: 1}, {1: 1}, {2: scale}}
		scene.Instances = append(scene.Instances, engine.Instance{Transform: flat, Mask: 0xFF})
	}
	rays := []ray{ahead}
	point := func() [3]float32 { return [3]float32{pick(), pick(), pick()} }
	for range 63 {
		rays = append(rays, ray{Origin: point(), TMin: pick(), Direction: point(), TMax: pick(), Mask: 0xFF})
	}
	if got := mustSearch(t, scene, rays)[0]; got.T != 5 || got.Geometry != 3 || got.Instance != 0 {
		t.Errorf("the ray finds %+v", got)
	}
	if got := mustSearch(t, &engine.Scene{}, rays)[0]; got.Status != 0 {
		t.Errorf("in an empty scene, the ray finds %+v", got)
	}
}

func TestFaultyScenesAreRefused(t *testing.T) {
	many := engine.Geometry{Vertices: wall, Indices: make([]uint32, 3<<13)}
	wideID := sceneOf()
	wideID.Instances[0].ID = 1 << 24
	for want, scene := range map[string]*engine.Scene{
		"the index 3 is out of range":  sceneOf(engine.Geometry{Vertices: wall, Indices: []uint32{0, 1, 3}}),
		"2 corners do not make whole":  sceneOf(engine.Geometry{Vertices: wall[:2]}),
		"both triangles and boxes":     sceneOf(engine.Geometry{Vertices: wall, Boxes: make([][2][3]float32, 1)}),
		"the limit is 8388608":         sceneOf(slices.Repeat([]engine.Geometry{many}, 1<<10+1)...),
		"the limit is 1048576":         {Instances: make([]engine.Instance, engine.MaxSceneInstances+1)},
		"of mesh 0, but the scene has": {Instances: make([]engine.Instance, 1)},
		"the limit is 16777215":        wideID,
	} {
		if _, err := search(t, scene, []ray{ahead}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
