package vulkan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// drawOrder lists the stages of a draw as data passes through them.
var drawOrder = [...]ir.Stage{ir.Vertex, ir.Hull, ir.Domain, ir.Geometry, ir.Amplification, ir.Mesh, ir.Fragment}

// A painter is a program that draws. It has a shader for each stage.
type painter struct {
	*program
	state   engine.Pipeline // with no Stages, and Samples that are not 0
	stages  []ir.Stage      // of the shaders
	pass    handle          // the render pass
	inputs  []vertexInput
	written []int // the channels of each target that the fragment stage writes

	patchSize   int
	corners     int  // of the primitives that reach the rasterizer
	hasPosition bool // else none does
}

// LoadDraw implements engine.Drawer.
func (e Engine) LoadDraw(state *engine.Pipeline, opts engine.Options) (_ engine.DrawProgram, err error) {
	defer reportPanic(&err)
	p, err := e.newProgram(vk.PipelineBindPointGraphics)
	if err != nil {
		return nil, err
	}
	return newPainter(p, state, opts)
}

func newPainter(program *program, state *engine.Pipeline, opts engine.Options) (*painter, error) {
	p := &painter{program: program, state: *state, written: make([]int, len(state.Targets))}
	p.state.Stages, p.state.Samples = nil, max(state.Samples, 1)
	var entries []*ir.Func
	for _, stage := range drawOrder {
		if shader, ok := state.Stages[stage]; ok {
			f, err := isolateStage(shader, stage)
			if err != nil {
				return nil, err
			}
			entries, p.stages = append(entries, f), append(p.stages, stage)
		}
	}
	if err := p.link(entries); err != nil {
		return nil, err
	}
	for _, f := range entries {
		err := p.add(f.Module, opts, func(m *ir.Module) ([]byte, error) {
			return spirv.Emit(m, nil, spirv.Options{EntryName: entryName, Demote: true})
		})
		if err != nil {
			return nil, err
		}
	}
	if err := p.settle(); err != nil {
		return nil, err
	}
	p.checkState(&p.objects)
	p.pass, p.build = p.newPass(&p.objects), p.newGraphicsPipeline
	return p, p.objects.err
}

// isolateStage returns the entry point of a stage, in a module of its own.
func isolateStage(shader engine.Shader, stage ir.Stage) (*ir.Func, error) {
	m, err := isolate(shader.Module, shader.Constants)
	if err != nil {
		return nil, err
	}
	f, err := engine.FindEntry(m, shader.Entry, stage)
	if err != nil {
		return nil, err
	}
	keepEntries(f)
	return f, passes.Run(m, nil, "dead-globals", "strip-debug", "inline-outputs")
}

var topologyCorners = [...]int{
	engine.Points: 1, engine.Lines: 2, engine.LineStrip: 2, engine.Triangles: 3, engine.TriangleStrip: 3, engine.Patches: 0,
}

// link fits the stages to each other and to the state, and notes what the pipeline must know of them.
func (p *painter) link(entries []*ir.Func) error {
	var of [ir.NumStages]*ir.Func
	for _, f := range entries {
		of[f.Entry.Stage] = f
	}
	if err := p.followPrimitives(&of); err != nil {
		return err
	}
	last := cmp.Or(of[ir.Mesh], of[ir.Geometry], of[ir.Domain], of[ir.Vertex])
	keepFirstStream(last)
	p.hasPosition = outputFor(last, ir.Position) != nil
	if p.corners == 1 {
		sizePoints(last)
	}
	for i, f := range entries[1:] {
		if err := join(entries[i], f); err != nil {
			return err
		}
	}
	if vertex := of[ir.Vertex]; vertex != nil {
		p.inputs = vertexInputs(vertex)
	}
	if fragment := of[ir.Fragment]; fragment != nil {
		clampDepth(fragment)
		return p.findTargets(fragment)
	}
	return nil
}

// followPrimitives checks that each stage gets the kind of primitive that it takes.
func (p *painter) followPrimitives(of *[ir.NumStages]*ir.Func) error {
	hull, domain, geometry := of[ir.Hull], of[ir.Domain], of[ir.Geometry]
	switch isPatches := p.state.Topology == engine.Patches; {
	case of[ir.Mesh] != nil && cmp.Or(of[ir.Vertex], hull, domain, geometry) == nil:
		p.corners = of[ir.Mesh].Entry.Topology().Corners()
		return nil
	case of[ir.Vertex] == nil || cmp.Or(of[ir.Mesh], of[ir.Amplification]) != nil || (hull == nil) != (domain == nil):
		return errors.New("the stages make no pipeline")
	case int(p.state.Topology) >= len(topologyCorners) || isPatches != (hull != nil):
		return errors.New("the topology must be patches if there is a hull stage, and only then")
	}
	p.corners = topologyCorners[p.state.Topology]
	if hull != nil {
		agreeOnTessellation(hull.Entry, domain.Entry)
		made, taken := hull.Entry.Mode(ir.OutputVertices).N, domain.Entry.Mode(ir.InputVertices).N
		if taken > made {
			return fmt.Errorf("the hull stage gives %d control points, but the domain stage takes %d", made, taken)
		}
		p.patchSize, p.corners = cmp.Or(hull.Entry.Mode(ir.InputVertices).N, made), hull.Entry.Topology().Corners()
		if hull.Entry.Domain() == ir.IsolineDomain {
			p.corners = min(p.corners, ir.OutputLines.Corners())
		}
	}
	if geometry != nil {
		if taken := geometry.Entry.InputPrimitive().Corners(); taken != p.corners {
			return fmt.Errorf("the geometry stage takes primitives of %d vertices, but gets those of %d", taken, p.corners)
		}
		p.corners = geometry.Entry.Topology().Corners()
	}
	return nil
}

// findTargets notes what the fragment stage writes.
func (p *painter) findTargets(fragment *ir.Func) error {
	for _, out := range varyingsOf(fragment, true) {
		if out.Builtin != ir.NoBuiltin || out.Index != 0 {
			continue
		}
		row := rowType(out.one)
		for i := out.Location; i < min(out.Location+rows(out.one), len(p.written)); i++ {
			if f := p.state.Targets[i]; f.Encoding.IsInteger() != row.Scalar.IsInteger() {
				return fmt.Errorf("target %d has the format %s, but the fragment stage writes %s", i, f.Name, row)
			}
			p.written[i] = row.Lanes()
		}
	}
	return nil
}

// Draw implements engine.DrawProgram.
func (p *painter) Draw(ctx context.Context, d *engine.Draw) error {
	j := job{perInstance: p.perInstance(d)}
	for _, stage := range p.stages {
		j.resources = append(j.resources, d.Resources[stage])
	}
	j.prepare = func(r *run, _ *pipeline) func() { return p.prepare(r, r.uploadCanvas(p, d), d) }
	return p.run(ctx, j)
}

// prepare uploads the vertices of a draw, and returns what records it.
func (p *painter) prepare(r *run, c canvas, d *engine.Draw) func() {
	var draw func()
	if slices.Contains(p.stages, ir.Mesh) {
		draw = p.drawMeshes(r, d.Groups)
	} else {
		draw = p.drawVertices(r, d)
	}
	viewport, scissor := r.fitViewport(d.Viewport, c)
	begin := vk.RenderPassBeginInfo{
		RenderPass: p.pass, RenderArea: vk.Rect2D{Extent: c.size},
		Framebuffer: create(&r.scope, "Framebuffer", vk.FramebufferCreateInfo{
			RenderPass: p.pass, AttachmentCount: count(c.views), PAttachments: first(c.views),
			Width: c.size.Width, Height: c.size.Height, Layers: uint32(c.layers),
		}.Tagged()),
	}.Tagged()
	return func() {
		r.do("CmdBeginRenderPass", r.commands, uintptr(unsafe.Pointer(begin)), vk.SubpassContentsInline)
		r.do("CmdSetViewport", r.commands, 0, 1, uintptr(unsafe.Pointer(&viewport)))
		r.do("CmdSetScissor", r.commands, 0, 1, uintptr(unsafe.Pointer(&scissor)))
		r.do("CmdSetStencilWriteMask", r.commands, vk.StencilFaceFrontAndBack, uintptr(c.stencilMask))
		draw()
		r.do("CmdEndRenderPass", r.commands)
	}
}

func (p *painter) drawMeshes(r *run, groups [3]int) func() {
	limits := r.device.meshLimits
	sides, total := limits.MaxMeshWorkGroupCount, limits.MaxMeshWorkGroupTotalCount
	if p.stages[0] == ir.Amplification {
		sides, total = limits.MaxTaskWorkGroupCount, limits.MaxTaskWorkGroupTotalCount
	}
	if slices.Min(groups[:]) < 0 || exceedsAll(groups, sides, total) {
		r.failf("%s draws at most %d x %d x %d workgroups, and %d in all",
			r.device.name, sides[0], sides[1], sides[2], total)
	}
	return func() {
		r.do("CmdDrawMeshTasksEXT", r.commands, uintptr(groups[0]), uintptr(groups[1]), uintptr(groups[2]))
	}
}
