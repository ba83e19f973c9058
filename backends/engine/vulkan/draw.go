package vulkan

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/raster"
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
	state   engine.Pipeline // with Samples that are not 0
	stages  []ir.Stage      // of the shaders
	pass    handle          // the render pass
	inputs  []vertexInput
	written []bool // whether the fragment stage writes each target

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
	if err := raster.Check(state); err != nil {
		return nil, err
	}
	return newPainter(p, state, opts)
}

func newPainter(program *program, state *engine.Pipeline, opts engine.Options) (*painter, error) {
	p := &painter{program: program, state: *state, written: make([]bool, len(state.Targets))}
	p.state.Samples = max(state.Samples, 1)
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
	engine.Points: 1, engine.Lines: 2, engine.LineStrip: 2, engine.Triangles: 3, engine.TriangleStrip: 3,
}

// link fits the stages to each other and to the state, and notes what the pipeline must know of them.
func (p *painter) link(entries []*ir.Func) error {
	var of [ir.NumStages]*ir.Func
	for _, f := range entries {
		of[f.Entry.Stage] = f
	}
	last := cmp.Or(of[ir.Mesh], of[ir.Geometry], of[ir.Domain], of[ir.Vertex])
	if hull := of[ir.Hull]; hull != nil {
		agreeOnTessellation(hull, of[ir.Domain])
		p.patchSize = cmp.Or(hull.Entry.Mode(ir.InputVertices).N, hull.Entry.Mode(ir.OutputVertices).N)
	}
	p.corners, p.hasPosition = p.cornersFrom(last.Entry), outputFor(last, ir.Position) != nil
	if p.corners == 1 {
		sizePoints(last)
	}
	keepFirstStream(last)
	cullByBranches(last)
	guardLayer(last, of[ir.Fragment])
	for i, f := range entries[1:] {
		if entries[i] == of[ir.Domain] {
			passPatchID(entries[i], f)
		}
		if err := join(entries[i], f); err != nil {
			return err
		}
	}
	if vertex := of[ir.Vertex]; vertex != nil {
		p.inputs = vertexInputs(vertex)
	}
	if fragment := of[ir.Fragment]; fragment != nil {
		clampDepth(fragment)
		if p.state.Samples > 1 {
			centerPosition(fragment)
		}
		return fitColors(fragment, p.state.Targets, p.written)
	}
	return nil
}

// cornersFrom returns those of the primitives that the last stage before the rasterizer gives.
func (p *painter) cornersFrom(last *ir.Entry) int {
	switch {
	case last.Stage == ir.Vertex:
		return topologyCorners[p.state.Topology]
	case last.Domain() == ir.IsolineDomain:
		return min(last.Topology().Corners(), ir.OutputLines.Corners())
	}
	return last.Topology().Corners()
}

// Draw implements engine.DrawProgram.
func (p *painter) Draw(ctx context.Context, d *engine.Draw) error {
	if err := d.Check(&p.state); err != nil {
		return err
	}
	j, layers := job{perInstance: p.perInstance(d)}, []uint32{uint32(layersOf(d.Images(&p.state)))}
	for _, stage := range p.stages {
		resources := map[string]*engine.Resource{layersName: {Data: bytesOf(layers)}}
		maps.Copy(resources, d.Resources[stage])
		j.resources = append(j.resources, resources)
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
	if exceedsAll(groups, sides, total) {
		r.failf("%s draws at most %d x %d x %d workgroups, and %d in all",
			r.device.name, sides[0], sides[1], sides[2], total)
	}
	return func() {
		r.do("CmdDrawMeshTasksEXT", r.commands, uintptr(groups[0]), uintptr(groups[1]), uintptr(groups[2]))
	}
}
