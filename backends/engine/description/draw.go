package description

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir"
)

// A draw is a frame that still lacks its shaders and its images.
type draw struct {
	launch.Frame
	stages         []ir.Stage // of the step's sources
	targets        []*bind.Literal
	depth, stencil *bind.Literal // nil without the test
	mesh           *bind.Literal // the name of a file, or nil
}

func (r *reader) draw(s *step) {
	d := &draw{}
	state, work := &d.State, &d.Work
	d.Attributes, work.Instances, work.Groups = launch.Attributes{}, 1, [3]int{1, 1, 1}
	r.object(s.at, r.stepKeys(s).with(keys{
		"draw":                func(l *bind.Literal) { d.stages = r.stages(s, l) },
		"attributes":          func(l *bind.Literal) { r.attributes(l, d.Attributes, false) },
		"instance_attributes": func(l *bind.Literal) { r.attributes(l, d.Attributes, true) },
		"mesh":                into(&d.mesh, r.name),
		"vertices":            into(&work.Vertices, integer(r, 0, maxCount)),
		"instances":           into(&work.Instances, integer(r, 0, maxCount)),
		"groups":              into(&work.Groups, r.grid),
		"indices":             func(l *bind.Literal) { work.Indices = r.indices(l, math.MaxUint32) },
		"targets":             func(l *bind.Literal) { d.targets = each(r.some(l, 0, engine.MaxTargets), r.name) },
		"depth":               func(l *bind.Literal) { d.depth, state.Depth = r.depth(l) },
		"stencil":             func(l *bind.Literal) { d.stencil, state.Stencil = r.stencil(l) },
		"blend":               into(&state.Blend, r.blend),
		"viewport":            into(&work.Viewport, r.viewport),
		"front":               func(l *bind.Literal) { state.FrontIsCCW = r.choice(l, "cw", "ccw") == 1 },
		"cull": into(&state.Cull, named[engine.Cull](r, []string{
			engine.CullNone: "none", engine.CullBack: "back", engine.CullFront: "front",
		})),
		"topology": into(&state.Topology, named[engine.Topology](r, []string{
			engine.Points: "points", engine.Lines: "lines", engine.LineStrip: "line-strip",
			engine.Triangles: "triangles", engine.TriangleStrip: "triangle-strip", engine.Patches: "patches",
		})),
	}))
	if slices.Contains(d.stages, ir.Mesh) {
		r.refuse(s.at, "a mesh stage", "attributes", "instance_attributes", "mesh", "vertices", "indices", "instances")
	} else {
		r.refuse(s.at, "a vertex stage", "groups")
		r.countVertices(s.at, d)
	}
	s.start = d.start
}

func (r *reader) refuse(l *bind.Literal, stage string, keys ...string) {
	for _, key := range keys {
		if given := member(l, key); given != nil {
			r.fail(given.Key, "a draw with %s has no %q", stage, key)
		}
	}
}

func (r *reader) countVertices(l *bind.Literal, d *draw) {
	r.exclude(l, "indices", "vertices")
	r.exclude(l, "mesh", "vertices", "indices")
	if topology := d.State.Topology; d.mesh != nil && topology != engine.Triangles && topology != engine.Patches {
		r.fail(d.mesh, "a mesh is a list of triangles, which can be drawn as that or as patches")
	}
	if cmp.Or(d.mesh, member(l, "indices"), member(l, "vertices")) != nil {
		return
	}
	r.need(l, `a draw with no "mesh", "vertices" or "indices"`, "attributes")
	var err error
	d.Work.Vertices, err = d.Attributes.Vertices()
	if err != nil {
		r.fail(member(l, "attributes"), "%v", err)
	}
}

func (r *reader) stages(s *step, l *bind.Literal) (stages []ir.Stage) {
	known := keys{}
	for _, stage := range launch.DrawStages() {
		known[stage.String()] = func(l *bind.Literal) {
			from, sourceKeys := r.addSource(s, l)
			from.stage, stages = stage.String(), append(stages, stage)
			r.object(l, sourceKeys.with(r.entryKey(from)))
			r.need(l, "a stage", "file")
		}
	}
	r.object(l, known)
	if err := engine.CheckStages(stages); err != nil {
		r.fail(l, "%v", err)
	}
	return stages
}

// maxWidth bounds the numbers of an attribute, for one vertex: four for each of a stage's 32 inputs.
const maxWidth = 128

func (r *reader) attributes(l *bind.Literal, all launch.Attributes, perInstance bool) {
	for _, item := range r.members(l) {
		for name := range all {
			if launch.SameSemantic(name, item.Key.Text) {
				r.fail(item.Key, "%s is the same attribute as %s", item.Key.Text, name)
			}
		}
		a := launch.Attribute{Width: 1, PerInstance: perInstance}
		values := each(r.items(item, bind.List), r.flattened)
		for _, value := range values {
			a.Width = max(a.Width, len(value))
		}
		if a.Width > maxWidth {
			r.fail(item, "an attribute has at most %d numbers for each vertex", maxWidth)
			return
		}
		for _, value := range values {
			for len(value) < a.Width {
				value = append(value, float64(ir.FromBool(len(value) == 3)))
			}
			a.Numbers = append(a.Numbers, value...)
		}
		all[item.Key.Text] = a
	}
}

// flattened reads a number, or lists of them at any depth.
func (r *reader) flattened(l *bind.Literal) []float64 {
	if l.Kind != bind.List {
		return []float64{r.number(l)}
	}
	return slices.Concat(each(l.Items, r.flattened)...)
}

func (r *reader) indices(l *bind.Literal, most uint32) []uint32 {
	return each(r.items(l, bind.List), integer(r, 0, most))
}

func (r *reader) viewport(l *bind.Literal) engine.Viewport {
	v := each(r.some(l, 4, 4), r.finite)
	if min(v[2], v[3]) <= 0 {
		r.fail(l, "a viewport's width and height must be above 0")
	}
	return engine.Viewport{X: v[0], Y: v[1], Width: v[2], Height: v[3]}
}

func (r *reader) depth(l *bind.Literal) (image *bind.Literal, test *engine.DepthTest) {
	test = &engine.DepthTest{Compare: engine.Less, Write: true}
	r.object(l, keys{
		"image": into(&image, r.name), "compare": into(&test.Compare, r.compare), "write": into(&test.Write, r.boolean),
	})
	r.need(l, "a depth test", "image")
	return image, test
}

func (r *reader) stencil(l *bind.Literal) (image *bind.Literal, test *engine.StencilTest) {
	test = &engine.StencilTest{ReadMask: math.MaxUint8, WriteMask: math.MaxUint8}
	test.Front.Compare = engine.Always
	mask := integer[uint8](r, 0, math.MaxUint8)
	r.object(l, r.faceKeys(&test.Front).with(keys{
		"image": into(&image, r.name), "reference": into(&test.Reference, mask),
		"read_mask": into(&test.ReadMask, mask), "write_mask": into(&test.WriteMask, mask),
		"back": func(*bind.Literal) {},
	}))
	r.need(l, "a stencil test", "image")
	test.Back = test.Front
	if back := member(l, "back"); back != nil {
		r.object(back, r.faceKeys(&test.Back))
	}
	return image, test
}

func (r *reader) faceKeys(face *engine.StencilFace) keys {
	op := named[engine.StencilOp](r, []string{
		engine.StencilKeep: "keep", engine.StencilZero: "zero", engine.StencilReplace: "replace",
		engine.StencilIncrement: "increment", engine.StencilDecrement: "decrement", engine.StencilInvert: "invert",
		engine.StencilIncrementWrap: "increment-wrap", engine.StencilDecrementWrap: "decrement-wrap",
	})
	return keys{
		"compare": into(&face.Compare, r.compare),
		"fail":    into(&face.Fail, op), "depth_fail": into(&face.DepthFail, op), "pass": into(&face.Pass, op),
	}
}

func (r *reader) blend(l *bind.Literal) *engine.Blend {
	b := &engine.Blend{}
	r.object(l, keys{"color": into(&b.Color, r.equation), "alpha": into(&b.Alpha, r.equation)})
	r.need(l, "a blend", "color")
	if member(l, "alpha") == nil {
		b.Alpha = b.Color
	}
	return b
}

func (r *reader) equation(l *bind.Literal) engine.Equation {
	factor := named[engine.Factor](r, []string{
		engine.Zero: "zero", engine.One: "one",
		engine.SourceColor: "src-color", engine.OneMinusSourceColor: "one-minus-src-color",
		engine.SourceAlpha: "src-alpha", engine.OneMinusSourceAlpha: "one-minus-src-alpha",
		engine.TargetColor: "dst-color", engine.OneMinusTargetColor: "one-minus-dst-color",
		engine.TargetAlpha: "dst-alpha", engine.OneMinusTargetAlpha: "one-minus-dst-alpha",
	})
	parts := r.some(l, 2, 3)
	e := engine.Equation{Source: factor(parts[0]), Target: factor(parts[1])}
	if len(parts) == 3 {
		e.Op = named[engine.BlendOp](r, []string{
			engine.BlendAdd: "add", engine.BlendSubtract: "subtract", engine.BlendReverseSubtract: "reverse-subtract",
			engine.BlendMin: "min", engine.BlendMax: "max",
		})(parts[2])
	}
	return e
}

func (d *draw) start(ctx context.Context, c *chain, shaders []launch.Shader, how launch.Options) (err error) {
	frame := d.Frame
	frame.Shaders = map[ir.Stage]launch.Shader{}
	for i, stage := range d.stages {
		frame.Shaders[stage] = shaders[i]
	}
	find := func(name *bind.Literal) (image *engine.Resource) {
		if name != nil && err == nil {
			image, err = c.imageNamed(name, true)
		}
		return image
	}
	frame.Work.Targets, frame.Work.Depth, frame.Work.Stencil = each(d.targets, find), find(d.depth), find(d.stencil)
	if err != nil {
		return err
	}
	if d.mesh != nil {
		mesh, err := c.mesh(d.mesh)
		if err != nil {
			return err
		}
		frame.Attributes, frame.Work.Indices = maps.Clone(mesh.Attributes), mesh.Indices
		for name, own := range d.Attributes {
			isReplaced := func(other string, _ launch.Attribute) bool { return launch.SameSemantic(other, name) }
			maps.DeleteFunc(frame.Attributes, isReplaced)
			frame.Attributes[name] = own
		}
	}
	return launch.Draw(ctx, frame, how)
}

// mesh reads a file once in a run, however many steps and scenes name it.
func (c *chain) mesh(file *bind.Literal) (_ *datafile.Mesh, err error) {
	name := c.path(strings.TrimPrefix(file.Text, "@"))
	if c.meshes[name] == nil {
		c.meshes[name], err = datafile.ReadMesh(name, c.opts.readFile)
	}
	return c.meshes[name], located(file, err)
}
