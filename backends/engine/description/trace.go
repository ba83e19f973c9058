package description

import (
	"context"
	"math"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

func (r *reader) trace(s *step) {
	var pipeline engine.RayPipeline
	size := [3]int{1, 1, 1}
	r.object(s.at, r.stepKeys(s).with(keys{
		"trace": func(l *bind.Literal) { pipeline = r.rayPipeline(s, l) },
		"size":  into(&size, r.grid),
	}))
	s.start = func(ctx context.Context, _ *chain, shaders []launch.Shader, how launch.Options) error {
		p := pipeline
		p.Module = shaders[0].Module
		return launch.Trace(ctx, &p, shaders[0].Set, size, how)
	}
}

func (r *reader) rayPipeline(s *step, l *bind.Literal) (p engine.RayPipeline) {
	from, known := r.addSource(s, l)
	entryOf := func(stage ir.Stage) func(*bind.Literal) string {
		return func(l *bind.Literal) string {
			entry := frontend.Entry{Name: r.text(l), Stage: stage.String()}
			if entry.Name != "" && !slices.Contains(from.entries, entry) {
				from.entries = append(from.entries, entry)
			}
			return entry.Name
		}
	}
	hitGroup := func(l *bind.Literal) (g engine.HitGroup) {
		r.object(l, keys{
			"closest":      into(&g.Closest, entryOf(ir.ClosestHit)),
			"any":          into(&g.Any, entryOf(ir.AnyHit)),
			"intersection": into(&g.Intersection, entryOf(ir.Intersection)),
		})
		return g
	}
	r.object(l, known.with(keys{
		"raygen":   into(&p.RayGeneration, entryOf(ir.RayGeneration)),
		"miss":     func(l *bind.Literal) { p.Miss = each(listed(l), entryOf(ir.Miss)) },
		"callable": func(l *bind.Literal) { p.Callable = each(listed(l), entryOf(ir.Callable)) },
		"hit":      func(l *bind.Literal) { p.Hit = each(listed(l), hitGroup) },
	}))
	r.need(l, "a trace", "file")
	r.need(l, "a trace", "raygen")
	return p
}

// A scene is how each run starts one.
type scene struct {
	meshes    [][]geometry
	instances []engine.Instance
}

type geometry struct {
	engine.Geometry
	file *bind.Literal // that has its triangles, or nil
}

func (c *chain) startScene(r *shared) error {
	if r.resource != nil {
		return nil
	}
	s := &engine.Scene{Instances: r.scene.instances, Meshes: make([][]engine.Geometry, len(r.scene.meshes))}
	for i, geometries := range r.scene.meshes {
		for _, g := range geometries {
			if g.file != nil {
				mesh, err := c.mesh(g.file)
				if err != nil {
					return err
				}
				g.Vertices, g.Indices = mesh.Points(), mesh.Indices
			}
			s.Meshes[i] = append(s.Meshes[i], g.Geometry)
		}
	}
	r.resource = &engine.Resource{Scene: s}
	return nil
}

func (r *reader) scene(l *bind.Literal) *scene {
	s := &scene{}
	var names []string
	var instances []*bind.Literal
	r.object(l, keys{
		"instances": func(l *bind.Literal) { instances = r.items(l, bind.List) },
		"meshes": func(l *bind.Literal) {
			for _, mesh := range r.members(l) {
				names, s.meshes = append(names, mesh.Key.Text), append(s.meshes, each(listed(mesh), r.geometry))
			}
		},
	})
	places := map[string]int{}
	for i, name := range names {
		places[name] = i
	}
	s.instances = each(instances, func(l *bind.Literal) engine.Instance {
		return r.instance(l, func(l *bind.Literal) int {
			i, ok := places[r.text(l)]
			if !ok && r.err == nil {
				r.fail(l, "the scene has no mesh named %q%s", l.Text, diag.Choices(l.Text, names))
			}
			return i
		})
	})
	return s
}

func (r *reader) geometry(l *bind.Literal) (g geometry) {
	point := func(l *bind.Literal) [3]float32 { return [3]float32(r.floats(l, 3)) }
	box := func(l *bind.Literal) [2][3]float32 { return [2][3]float32(each(r.some(l, 2, 2), point)) }
	r.object(l, keys{
		"vertices":  func(l *bind.Literal) { g.Vertices = each(r.items(l, bind.List), point) },
		"indices":   func(l *bind.Literal) { g.Indices = r.indices(l, math.MaxUint32) },
		"boxes":     func(l *bind.Literal) { g.Boxes = each(r.items(l, bind.List), box) },
		"file":      into(&g.file, r.name),
		"transform": into(&g.Transform, r.transform),
		"opaque":    func(l *bind.Literal) { g.NonOpaque = !r.boolean(l) },
	})
	r.exclude(l, "boxes", "file", "vertices", "indices", "transform")
	r.exclude(l, "file", "vertices", "indices")
	if g.Boxes == nil && g.file == nil {
		r.need(l, `a geometry with no "boxes" or "file"`, "vertices")
	}
	corners, list := len(g.Vertices), member(l, "vertices")
	if g.Indices != nil {
		corners, list = len(g.Indices), member(l, "indices")
	}
	if corners%3 != 0 {
		r.fail(list, "expected three for each triangle, but there are %d", corners)
	}
	if i := slices.IndexFunc(g.Indices, func(index uint32) bool { return int(index) >= len(g.Vertices) }); i >= 0 {
		r.fail(list.Items[i], "the geometry has only %d vertices", len(g.Vertices))
	}
	return g
}

func (r *reader) transform(l *bind.Literal) *engine.Transform {
	row := func(l *bind.Literal) [4]float32 { return [4]float32(r.floats(l, 4)) }
	return (*engine.Transform)(each(r.some(l, 3, 3), row))
}

func (r *reader) instance(l *bind.Literal, mesh func(*bind.Literal) int) engine.Instance {
	const most = 1<<24 - 1
	i := engine.Instance{Mask: math.MaxUint8}
	r.object(l, keys{
		"mesh":      into(&i.Mesh, mesh),
		"transform": into(&i.Transform, r.transform),
		"id":        into(&i.ID, integer[uint32](r, 0, most)),
		"hit_group": into(&i.HitGroup, integer[uint32](r, 0, most)),
		"mask":      into(&i.Mask, integer[uint8](r, 0, math.MaxUint8)),
		"flags": func(l *bind.Literal) {
			for _, flag := range listed(l) { // the names are in the order of the bits
				i.Flags |= 1 << r.choice(flag, "cull-disable", "front-ccw", "opaque", "non-opaque")
			}
			if both := engine.ForceOpaque | engine.ForceNonOpaque; i.Flags&both == both {
				r.fail(l, "an instance cannot be both opaque and non-opaque")
			}
		},
	})
	r.need(l, "an instance", "mesh")
	return i
}
