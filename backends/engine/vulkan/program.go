package vulkan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A program is an entry point as SPIR-V, with what its dispatches must know of its resources.
type program struct {
	device    *device
	code      []byte
	timed     func(time.Duration)
	waveSize  int                         // to ask of the device, or 0
	resources []*ir.Global                // push among them
	push      *ir.Global                  // the block of push constants, or nil
	addresses *ir.Global                  // see addressTable; nil if the shader uses none
	compared  map[*ir.Type]bool           // the images that are sampled with a comparison
	filtered  map[*ir.Global][]*ir.Global // the samplers that meet each image, but for comparisons
	nearest   map[*ir.Global]*ir.Global   // the twins of samplers: see withoutFilter

	mu        sync.Mutex // guards the rest
	closed    bool
	running   int // the dispatches that the device has, cancelled or not
	objects   scope
	pipelines []*pipeline
}

// A pipeline serves one list of bindings. Those vary only in the length of unsized arrays.
type pipeline struct {
	bindings                  []vk.DescriptorSetLayoutBinding
	setLayout, layout, object handle
}

func pushSize(g *ir.Global) int { return max((g.Handle().Elem.Size()+3)&^3, 4) }

// findResources notes what a legalized module uses, and reports what the engine cannot give it.
func (p *program) findResources(m *ir.Module, diags *diag.List) {
	used := map[*ir.Global]bool{}
	p.compared, p.filtered = map[*ir.Type]bool{}, map[*ir.Global][]*ir.Global{}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Op == ir.OpGlobal {
					used[arg.Global] = true
				}
			}
			if v.Op == ir.OpPrint {
				diags.Unsupportedf(v.Pos, "printing on the vulkan engine")
			} else if v.Op.Info().Imm == ir.ImmImage && v.ImageOperand(ir.ImageCompare) != nil {
				p.compared[v.Args[0].Type] = true
			} else if v.Op == ir.OpSample {
				image := globalOf(v.Args[0])
				p.filtered[image] = append(p.filtered[image], globalOf(v.Args[1]))
			}
		})
	}
	for original, twin := range p.nearest {
		twin.Name = original.Name // so that it is bound alike
	}
	for _, g := range m.Globals {
		if g.Space() != ir.Handle || !used[g] {
			continue
		}
		p.resources = append(p.resources, g)
		if r := g.Handle().Resource; r.Buffer == ir.PushBlock {
			if p.push != nil {
				diags.Errorf(g.Pos, "Vulkan allows one block of push constants, and the shader uses both %s and %s",
					p.push.Name, g.Name)
			}
			p.push = g
		} else if r.Multisampled || r.Dim == ir.DimSubpass {
			diags.Unsupportedf(g.Pos, "a multisampled image or a subpass input on the vulkan engine")
		}
	}
}

// globalOf returns the global that a handle of a legalized module is loaded from, or nil.
func globalOf(handle *ir.Value) *ir.Global {
	for len(handle.Args) > 0 {
		handle = handle.Args[0]
	}
	return handle.Global
}

func (p *program) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	if p.running == 0 {
		p.objects.close()
	}
	return nil
}

// acquire returns the pipeline for the bindings, which stays alive until release.
func (p *program) acquire(bindings []vk.DescriptorSetLayoutBinding) (*pipeline, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil, errors.New("the program is closed")
	}
	i := slices.IndexFunc(p.pipelines, func(pl *pipeline) bool { return slices.Equal(pl.bindings, bindings) })
	if i < 0 {
		pl := p.newPipeline(bindings)
		if err := p.objects.err; err != nil {
			p.objects.err = nil
			return nil, err
		}
		i, p.pipelines = len(p.pipelines), append(p.pipelines, pl)
	}
	p.running++
	return p.pipelines[i], nil
}

func (p *program) release() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.running--
	if p.running == 0 && p.closed {
		p.objects.close()
	}
}

func (p *program) newPipeline(bindings []vk.DescriptorSetLayoutBinding) *pipeline {
	s, pl := &p.objects, &pipeline{bindings: bindings}
	set := vk.DescriptorSetLayoutCreateInfo{BindingCount: uint32(len(bindings)), PBindings: unsafe.SliceData(bindings)}
	pl.setLayout = create(s, "DescriptorSetLayout", set.Tagged())

	layout := vk.PipelineLayoutCreateInfo{SetLayoutCount: 1, PSetLayouts: &pl.setLayout}
	if p.push != nil {
		layout.PushConstantRangeCount = 1
		size := uint32(pushSize(p.push))
		layout.PPushConstantRanges = &vk.PushConstantRange{StageFlags: vk.ShaderStageComputeBit, Size: size}
	}
	pl.layout = create(s, "PipelineLayout", layout.Tagged())

	code := vk.ShaderModuleCreateInfo{CodeSize: uintptr(len(p.code)), PCode: (*uint32)(unsafe.Pointer(&p.code[0]))}
	stage := vk.PipelineShaderStageCreateInfo{
		Stage: vk.ShaderStageComputeBit, Module: create(s, "ShaderModule", code.Tagged()),
		PName: native.CString(entryName),
	}
	if p.waveSize != 0 {
		size := vk.PipelineShaderStageRequiredSubgroupSizeCreateInfo{RequiredSubgroupSize: uint32(p.waveSize)}
		stage.PNext = unsafe.Pointer(size.Tagged())
	}
	info := vk.ComputePipelineCreateInfo{Stage: *stage.Tagged(), Layout: pl.layout}.Tagged()
	s.try("CreateComputePipelines", p.device.logical, 0,
		1, uintptr(unsafe.Pointer(info)), 0, uintptr(unsafe.Pointer(&pl.object)))
	s.own(pl.object, "DestroyPipeline")
	return pl
}

func (p *program) Run(ctx context.Context, d *engine.Dispatch) error {
	d = p.withAddressTable(d)
	bound, err := d.Bind(p.resources)
	if err != nil {
		return err
	}
	if limit := p.device.limits.MaxComputeWorkGroupCount; exceeds(d.Groups, limit) {
		return fmt.Errorf("%s dispatches at most %d x %d x %d workgroups", p.device.name, limit[0], limit[1], limit[2])
	}
	if err := p.checkFilters(bound); err != nil {
		return err
	}
	bindings, err := p.bindings(bound)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	pl, err := p.acquire(bindings)
	if err != nil {
		return err
	}
	r := newRun(p, pl)
	r.record(d, bound)
	if !r.submit(ctx) {
		// Vulkan cannot stop a dispatch, so its objects live until the device is done with them.
		go func() {
			r.wait(context.Background())
			r.finish()
		}()
		return context.Cause(ctx)
	}
	defer r.finish()
	if r.err != nil {
		return r.err
	}
	for _, fetch := range r.fetches {
		fetch()
	}
	if d.Progress != nil {
		d.Progress(d.NumGroups())
	}
	return nil
}
