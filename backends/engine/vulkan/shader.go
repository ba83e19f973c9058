package vulkan

import (
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

var stageBits = [ir.NumStages]uint32{
	ir.Compute:       vk.ShaderStageComputeBit,
	ir.Vertex:        vk.ShaderStageVertexBit,
	ir.Hull:          vk.ShaderStageTessellationControlBit,
	ir.Domain:        vk.ShaderStageTessellationEvaluationBit,
	ir.Geometry:      vk.ShaderStageGeometryBit,
	ir.Amplification: vk.ShaderStageTaskBitEXT,
	ir.Mesh:          vk.ShaderStageMeshBitEXT,
	ir.Fragment:      vk.ShaderStageFragmentBit,
	ir.RayGeneration: vk.ShaderStageRaygenBitKHR,
	ir.Intersection:  vk.ShaderStageIntersectionBitKHR,
	ir.AnyHit:        vk.ShaderStageAnyHitBitKHR,
	ir.ClosestHit:    vk.ShaderStageClosestHitBitKHR,
	ir.Miss:          vk.ShaderStageMissBitKHR,
	ir.Callable:      vk.ShaderStageCallableBitKHR,
}

// A shader is a module as SPIR-V, with what a run must know of its resources. It holds one stage, or
// all those of a trace.
type shader struct {
	module *ir.Module // legalized
	code   []byte
	stages uint32 // the bits of all its entry points
	// prepared is the module before it was legalized, if it has storage images: see codeFor.
	prepared *ir.Module
	emit     func(*ir.Module) ([]byte, error)

	waveSize  int                         // to ask of the device, or 0
	resources []*ir.Global                // push among them
	push      *ir.Global                  // the block of push constants, or nil
	addresses *ir.Global                  // see addressTable; nil if the shader uses none
	twins     map[string]twin             // by the names that they have until the code is written
	purposes  map[*ir.Global]purpose      // of the twins
	filtered  map[*ir.Global][]*ir.Global // the samplers that meet each image, but for comparisons
	atomic    map[*ir.Global]bool         // the images that atomics work on
}

// isolate returns a copy of a module, with its constants set.
func isolate(m *ir.Module, constants map[string]ir.Bits) (*ir.Module, error) {
	m = m.Clone()
	return m, m.Specialize(constants)
}

// keepEntries drops all other entry points from the module of these.
func keepEntries(entries ...*ir.Func) {
	m := entries[0].Module
	isOther := func(f *ir.Func) bool { return f.Entry != nil && !slices.Contains(entries, f) }
	m.Funcs = slices.DeleteFunc(m.Funcs, isOther)
}

// add compiles the entry points of m, which it consumes, as the program's next shader.
func (p *program) add(m *ir.Module, opts engine.Options, emit func(*ir.Module) ([]byte, error)) (err error) {
	s := &shader{module: m, emit: emit, twins: map[string]twin{}}
	for _, f := range m.Entries() {
		if _, err := opts.WaveSizeFor(f.Entry); err != nil {
			return err
		}
		s.stages |= stageBits[f.Entry.Stage]
	}
	s.waveSize = p.device.chooseWaveSize(m.Entries()[0].Entry, opts.WaveSize)
	if err := s.prepare(m); err != nil {
		return err
	}
	p.freeBinding = rebind(m, p.freeBinding)
	if slices.ContainsFunc(m.Globals, isStorageImage) {
		s.prepared = m.Clone()
	}
	s.code, err = emit(m)
	p.shaders = append(p.shaders, s)
	return err
}

func isStorageImage(g *ir.Global) bool {
	return g.Handle().Kind == ir.Image && g.Handle().Resource.Writable
}

// codeFor returns the shader's code with other formats for its storage images, by their bindings. Vulkan
// wants the format that an image has to be the one that the code declares.
func (s *shader) codeFor(formats map[int]string) ([]byte, error) {
	isOther := func(g *ir.Global) bool { return formats[g.Binding.Index] != "" }
	if !slices.ContainsFunc(s.resources, isOther) {
		return s.code, nil
	}
	m := s.prepared.Clone()
	for _, g := range m.Globals {
		if isStorageImage(g) && isOther(g) {
			g.Format = formats[g.Binding.Index]
		}
	}
	return s.emit(m)
}

func pushSize(g *ir.Global) int { return max((g.Handle().Elem.Size()+3)&^3, 4) }

// findResources notes what the legalized module uses, and reports what the engine cannot give it.
func (s *shader) findResources(diags *diag.List) {
	used := map[*ir.Global]bool{}
	s.purposes, s.atomic = map[*ir.Global]purpose{}, map[*ir.Global]bool{}
	s.filtered = map[*ir.Global][]*ir.Global{}
	for _, f := range s.module.Funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Op == ir.OpGlobal {
					used[arg.Global] = true
				}
			}
			switch {
			case v.Op == ir.OpPrint:
				diags.Unsupportedf(v.Pos, "printing on the vulkan engine")
			case v.Op == ir.OpSceneAt:
				diags.Unsupportedf(v.Pos, "a scene at an address on the vulkan engine")
			case v.Op == ir.OpTexelAddr:
				s.atomic[globalOf(v.Args[0])] = true
			case v.Op == ir.OpSample && v.ImageOperand(ir.ImageCompare) == nil:
				image := globalOf(v.Args[0])
				s.filtered[image] = append(s.filtered[image], globalOf(v.Args[1]))
			}
		})
	}
	for _, g := range s.module.Globals {
		if g.Space() != ir.Handle || !used[g] {
			continue
		}
		if t, ok := s.twins[g.Name]; ok {
			g.Name, s.purposes[g] = t.of, t.purpose // so that it is bound alike
		}
		s.resources = append(s.resources, g)
		if r := g.Handle().Resource; r.Buffer == ir.PushBlock {
			if s.push != nil {
				diags.Errorf(g.Pos, "Vulkan allows one block of push constants, and the shader uses both %s and %s",
					s.push.Name, g.Name)
			}
			s.push = g
		} else if r.Dim == ir.DimSubpass {
			diags.Unsupportedf(g.Pos, "a subpass input on the vulkan engine")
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

// stageInfo describes one of the shader's entry points, which the module's code has under a name.
func (s *shader) stageInfo(module handle, stage ir.Stage, name string) vk.PipelineShaderStageCreateInfo {
	info := vk.PipelineShaderStageCreateInfo{Stage: stageBits[stage], Module: module, PName: native.CString(name)}
	if s.waveSize != 0 {
		size := vk.PipelineShaderStageRequiredSubgroupSizeCreateInfo{RequiredSubgroupSize: uint32(s.waveSize)}
		info.PNext = unsafe.Pointer(size.Tagged())
	}
	return *info.Tagged()
}
