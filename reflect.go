package slir

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// ReflectionVersion is the version of Reflection's JSON. Fields may be added without raising it.
const ReflectionVersion = 1

// Reflection is what a host must know of a shader. docs/reflection.md describes its JSON.
type Reflection struct {
	Version   int            `json:"version"`
	Entries   []EntryInfo    `json:"entries"`
	Resources []ResourceInfo `json:"resources"`
	Constants []ConstantInfo `json:"constants"`
	Pointers  []PointerInfo  `json:"pointers,omitzero"`
}

// EntryInfo describes an entry point.
type EntryInfo struct {
	Name      string        `json:"name"`
	Stage     string        `json:"stage"`
	GroupSize [3]int        `json:"groupSize,omitzero"`
	WaveSize  int           `json:"waveSize,omitzero"`
	WaveRange [2]int        `json:"waveRange,omitzero"`
	Modes     []ModeInfo    `json:"modes,omitzero"` // of a geometry, tessellation or mesh stage
	Inputs    []VaryingInfo `json:"inputs"`
	Outputs   []VaryingInfo `json:"outputs"`
	Resources []string      `json:"resources"` // the names of those that it uses
}

// ModeInfo is a property of a stage, under its name in IR text.
type ModeInfo struct {
	Name  string `json:"name"`
	Count *int   `json:"count,omitzero"`
}

// VaryingInfo describes an input or output of a stage. It has a Builtin or a Location.
type VaryingInfo struct {
	Name     string `json:"name"`
	Type     string `json:"type"`
	Semantic string `json:"semantic,omitzero"`
	Builtin  string `json:"builtin,omitzero"`
	Location *int   `json:"location,omitzero"`
	Index    int    `json:"index,omitzero"`  // of a second output for blending
	Per      string `json:"per,omitzero"`    // vertex, primitive or patch, unless there is one for each invocation
	Stream   int    `json:"stream,omitzero"` // of a geometry stage
}

// ResourceInfo describes a buffer, an image or a sampler, or an array of them.
type ResourceInfo struct {
	Name     string `json:"name"`
	Kind     string `json:"kind"`
	Writable bool   `json:"writable,omitzero"`
	Ordered  bool   `json:"ordered,omitzero"` // it is a rasterizer-ordered view
	// Heap is the array of descriptors that this is one view of. The host fills that, and not each view.
	Heap  string `json:"heap,omitzero"`
	Count int    `json:"count"` // of descriptors; 0 for an unbounded array

	Vulkan  *BindingInfo  `json:"vulkan,omitzero"` // nil for push constants and shader records
	Counter *BindingInfo  `json:"counter,omitzero"`
	D3D     *RegisterInfo `json:"d3d,omitzero"`
	// D3DSampler is the register of a combined image's sampler.
	D3DSampler *RegisterInfo `json:"d3dSampler,omitzero"`

	Layout string     `json:"layout,omitzero"` // the rule of a buffer's Type
	Type   *TypeInfo  `json:"type,omitzero"`   // of a buffer's contents, or of a texel
	Image  *ImageInfo `json:"image,omitzero"`
}

// BindingInfo is the place of a Vulkan descriptor.
type BindingInfo struct {
	Set     int `json:"set"`
	Binding int `json:"binding"`
}

// RegisterInfo is a D3D register.
type RegisterInfo struct {
	Class string `json:"class"`
	Index int    `json:"index"`
	Space int    `json:"space"`
}

// ImageInfo is the shape of an image.
type ImageInfo struct {
	Dim          string `json:"dim"`
	Arrayed      bool   `json:"arrayed,omitzero"`
	Multisampled bool   `json:"multisampled,omitzero"`
	Format       string `json:"format,omitzero"`
	Attachment   int    `json:"attachment,omitzero"`
}

// ConstantInfo describes a specialization constant.
type ConstantInfo struct {
	Name    string `json:"name"`
	ID      int    `json:"id"`
	Type    string `json:"type"`
	Default string `json:"default"` // as text, since JSON has no infinity and no 64-bit integer
}

// Reflect describes the shader. It fails only on types too large to spell out.
func (s *Shader) Reflect() (r *Reflection, err error) {
	defer catch("reflection", &err)
	r = &Reflection{ // an empty list is [] in JSON, where a nil one would be null
		Version: ReflectionVersion, Entries: []EntryInfo{}, Resources: []ResourceInfo{}, Constants: []ConstantInfo{},
	}
	for _, f := range s.Module.Entries() {
		r.Entries = append(r.Entries, reflectEntry(f))
	}
	budget := maxReflectedTypes
	for _, g := range s.Module.Globals {
		switch g.Space() {
		case ir.Handle:
			r.Resources = append(r.Resources, reflectResource(g, &budget))
		case ir.Special:
			r.Constants = append(r.Constants, ConstantInfo{
				Name: g.Name, ID: g.Binding.Index, Type: bind.TypeName(g.Type()), Default: defaultOf(g),
			})
		}
		if budget < 0 {
			return nil, fmt.Errorf("the type of %s has too many parts to reflect; the limit is %d in all",
				g.Name, maxReflectedTypes)
		}
	}
	r.Pointers = reflectPointers(s.Module, &budget)
	if budget < 0 {
		return nil, fmt.Errorf("what the pointers lead to has too many parts to reflect; the limit is %d in all",
			maxReflectedTypes)
	}
	return r, nil
}

func reflectEntry(f *ir.Func) EntryInfo {
	e := f.Entry
	info := EntryInfo{
		Name: e.Name, Stage: e.Stage.String(), GroupSize: e.GroupSize, WaveSize: e.WaveSize, WaveRange: e.WaveRange,
		Inputs: []VaryingInfo{}, Outputs: []VaryingInfo{}, Resources: usedResources(f),
	}
	for _, mode := range e.Modes {
		switch {
		case mode.Kind.HasNumber():
			info.Modes = append(info.Modes, ModeInfo{Name: mode.Kind.String(), Count: &mode.N})
		case e.Stage.TakesPrimitives() && !mode.Kind.HasText():
			info.Modes = append(info.Modes, ModeInfo{Name: mode.Kind.String()})
		}
	}
	for i, p := range f.Params {
		v, t, list := e.Varyings[i], p.Type, &info.Inputs
		if t.Kind == ir.Pointer {
			t = t.Elem
		}
		if p.IsOutput() || v.Builtin == ir.Payload {
			list = &info.Outputs
		}
		varying := VaryingInfo{
			Name: p.Name, Type: bind.TypeName(t), Semantic: v.Semantic, Location: &v.Location, Index: v.Index,
			Stream: v.Stream,
		}
		if v.Rate != ir.PerInvocation {
			varying.Per = v.Rate.String()
		}
		if v.Builtin != ir.NoBuiltin {
			varying.Builtin, varying.Location = v.Builtin.String(), nil
		}
		*list = append(*list, varying)
		if v.Builtin == ir.Payload { // it is read too
			info.Inputs = append(info.Inputs, varying)
		}
	}
	return info
}

func usedResources(entry *ir.Func) []string {
	used := map[*ir.Global]bool{}
	for _, f := range analysis.NewCallGraph([]*ir.Func{entry}).BottomUp {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Op == ir.OpGlobal {
					used[arg.Global] = true
				}
			}
		})
	}
	names := []string{}
	for _, g := range entry.Module.Globals {
		if used[g] && g.Space() == ir.Handle {
			names = append(names, g.Name)
		}
	}
	return names
}

var bufferKinds = [...]string{
	ir.Constant: "constantBuffer", ir.PushBlock: "pushConstants", ir.RecordBlock: "shaderRecord",
	ir.Structured: "structuredBuffer", ir.Raw: "rawBuffer", ir.StorageBlock: "storageBlock",
}

func resourceKind(handle *ir.Type) string {
	switch r := handle.Resource; {
	case handle.Kind == ir.Buffer:
		return bufferKinds[r.Buffer]
	case handle.Kind == ir.Scene:
		return "accelerationStructure"
	case handle.Kind == ir.Sampler && r.Depth:
		return "comparisonSampler"
	case handle.Kind == ir.Sampler:
		return "sampler"
	case handle.Kind == ir.Opaque:
		return "opaque"
	case r.Dim == ir.DimBuffer:
		return "typedBuffer"
	case r.Dim == ir.DimSubpass:
		return "subpassInput"
	case r.Combined:
		return "combinedImage"
	}
	return "image"
}

func reflectResource(g *ir.Global, budget *int) ResourceInfo {
	handle := g.Handle()
	r := handle.Resource
	info := ResourceInfo{Name: g.Name, Kind: resourceKind(handle), Writable: r.Writable, Count: 1}
	info.Ordered, info.Heap = g.Flags&ir.Ordered != 0 && r.Writable, g.ViewOf
	for t := g.Type(); t.Kind == ir.Array; t = t.Elem {
		info.Count *= t.NumParts()
	}
	if !r.Buffer.IsUnbound() {
		info.Vulkan = &BindingInfo{g.Binding.Set, g.Binding.Index}
	}
	if g.Flags&ir.HasCounter != 0 {
		info.Counter = &BindingInfo{g.Counter.Set, g.Counter.Index}
	}
	if g.Register.Class != 0 {
		info.D3D = &RegisterInfo{string(g.Register.Class), g.Register.Index, g.Register.Space}
	}
	if g.Sampler.Class != 0 {
		info.D3DSampler = &RegisterInfo{string(g.Sampler.Class), g.Sampler.Index, g.Sampler.Space}
	}
	if handle.Elem != nil {
		info.Type = reflectType(handle.Elem, budget)
		if handle.Elem.Layout != nil {
			info.Layout = handle.Elem.Layout.Rule.String()
		}
	}
	if handle.Kind == ir.Image {
		info.Image = &ImageInfo{r.Dim.String(), r.Arrayed, r.Multisampled, g.Format, g.Attachment}
		if g.Flags&ir.Unattached != 0 {
			info.Image.Attachment = -1
		}
	}
	return info
}

func defaultOf(g *ir.Global) string {
	var bits ir.Bits
	if g.Init != nil {
		bits = g.Init.Bits(0)
	}
	switch s := g.Type().Scalar; {
	case s == ir.Bool:
		return fmt.Sprint(bits != 0)
	case s == ir.F64:
		return fmt.Sprint(s.Float(bits))
	case s.IsFloat():
		return fmt.Sprint(float32(s.Float(bits)))
	case s.IsSigned():
		return fmt.Sprint(s.Int(bits))
	}
	return fmt.Sprint(uint64(bits))
}
