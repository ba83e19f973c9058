package vulkan

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir/diag"
)

// A program is the shaders of a dispatch, a draw or a trace, and the objects that its runs share.
type program struct {
	device      *device
	timed       func(time.Duration)
	shaders     []*shader
	freeBinding int // the first that no shader has
	bindPoint   uintptr
	// build makes the pipeline's object, of a module for each shader.
	build func(s *scope, pl *pipeline, modules []handle)

	mu        sync.Mutex // guards the rest
	closed    bool
	running   int // the runs that the device has, cancelled or not
	objects   scope
	pipelines []*pipeline
	scenes    map[*engine.Scene]handle
}

// A pipeline serves one signature.
type pipeline struct {
	signature
	setLayout, layout, object handle
}

// A signature is what a pipeline depends on among all that is bound.
type signature struct {
	bindings    []vk.DescriptorSetLayoutBinding // which vary only in the length of unsized arrays
	formats     map[int]string                  // see codeFor
	perInstance uint64                          // as in a job
}

func (s signature) equals(t signature) bool {
	return slices.Equal(s.bindings, t.bindings) && maps.Equal(s.formats, t.formats) && s.perInstance == t.perInstance
}

// newProgram starts a program, which takes its shaders by add, and is then ready after settle.
func (e Engine) newProgram(bindPoint uintptr) (*program, error) {
	d, err := sharedDevice()
	return &program{device: d, timed: e.Timed, bindPoint: bindPoint, scenes: map[*engine.Scene]handle{}}, err
}

// settle chooses the device, and refuses shaders that ask more than it has.
func (p *program) settle() (err error) {
	if slices.ContainsFunc(p.shaders, func(s *shader) bool { return p.device.missingFeatures(s) != nil }) {
		p.device, err = recentDevice()
		if err != nil {
			return err
		}
	}
	p.objects = scope{device: p.device}
	for _, s := range p.shaders {
		diags := &diag.List{Files: s.module.Files}
		s.findResources(diags)
		for _, lack := range p.device.lacks(s) {
			diags.Unsupportedf(s.module.Entries()[0].Pos, "on the Vulkan device %s, %s", p.device.name, lack)
		}
		if err := diags.Err(); err != nil {
			return err
		}
	}
	return nil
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

// acquire returns the pipeline for a signature, which stays alive until release.
func (p *program) acquire(sig signature) (*pipeline, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil, engine.ErrClosed
	}
	i := slices.IndexFunc(p.pipelines, func(pl *pipeline) bool { return pl.equals(sig) })
	if i < 0 {
		pl := p.newPipeline(sig)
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

func (p *program) newPipeline(sig signature) *pipeline {
	s, pl := &p.objects, &pipeline{signature: sig}
	set := vk.DescriptorSetLayoutCreateInfo{BindingCount: count(sig.bindings), PBindings: first(sig.bindings)}
	pl.setLayout = create(s, "DescriptorSetLayout", set.Tagged())

	layout := vk.PipelineLayoutCreateInfo{SetLayoutCount: 1, PSetLayouts: &pl.setLayout}
	var modules []handle
	for _, shader := range p.shaders {
		if shader.push != nil {
			layout.PushConstantRangeCount = 1
			layout.PPushConstantRanges = &vk.PushConstantRange{
				StageFlags: shader.stages, Size: uint32(pushSize(shader.push)),
			}
		}
		code, err := shader.codeFor(sig.formats)
		s.fail(err)
		info := vk.ShaderModuleCreateInfo{CodeSize: uintptr(len(code)), PCode: (*uint32)(unsafe.Pointer(first(code)))}
		modules = append(modules, create(s, "ShaderModule", info.Tagged()))
	}
	pl.layout = create(s, "PipelineLayout", layout.Tagged())
	p.build(s, pl, modules)
	s.own(pl.object, "DestroyPipeline")
	return pl
}

// A job is a dispatch, a draw or a trace.
type job struct {
	resources   []map[string]*engine.Resource // for each shader
	perInstance uint64                        // a bit for each input of a vertex stage that is given for each instance
	// prepare uploads what else the job needs, and returns what records its command.
	prepare func(r *run, pl *pipeline) (command func())
}

// run does a job, and waits for its results.
func (p *program) run(ctx context.Context, j job) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	r := newRun(p.device)
	work := r.stage(p, j)
	if p.timed != nil {
		r.nextBatch()
	}
	timedBatch := r.commands
	work()
	if p.timed != nil {
		r.nextBatch()
	}
	r.download()
	for _, batch := range r.batches {
		start := time.Now()
		if !r.submit(ctx, batch) {
			// Vulkan cannot stop its work, so the objects live until the device is done with them.
			go func() {
				r.wait(context.Background())
				r.close()
			}()
			return context.Cause(ctx)
		}
		if p.timed != nil && batch == timedBatch && r.err == nil {
			p.timed(time.Since(start))
		}
	}
	defer r.close()
	if r.err == nil {
		for _, fetch := range r.fetches {
			fetch()
		}
	}
	return r.err
}

// stage uploads all that a job needs, and returns what records it. That does nothing if the run has failed.
func (r *run) stage(p *program, j job) (work func()) {
	bindings, err := p.bind(j.resources)
	sig, tooLarge := p.signature(bindings)
	sig.perInstance = j.perInstance
	r.fail(cmp.Or(err, tooLarge))
	if r.err != nil {
		return func() {}
	}
	pl, err := p.acquire(sig)
	if err != nil {
		r.fail(err)
		return func() {}
	}
	r.undo = append(r.undo, p.release)
	set := r.describe(p, pl, bindings)
	command := j.prepare(r, pl)
	return func() {
		r.barrier(allCommands, anyAccess)
		r.do("CmdBindPipeline", r.commands, p.bindPoint, pl.object)
		r.do("CmdBindDescriptorSets", r.commands, p.bindPoint, pl.layout, 0, 1, uintptr(unsafe.Pointer(&set)), 0, 0)
		r.push(pl, bindings)
		command()
		r.barrier(allCommands, anyAccess)
	}
}
