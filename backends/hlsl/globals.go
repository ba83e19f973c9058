package hlsl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// A global holds the names that stand for one of the IR.
type global struct {
	name   string
	fields []string // of a cbuffer
	// samplers holds the plain and the comparison sampler, of a sampler or a combined image. The
	// IR lets one sampler serve both purposes, and HLSL does not.
	samplers [2]sampler
}

type sampler struct {
	name string
	used bool
}

// isOpen reports whether g is a cbuffer, whose fields are globals in HLSL.
func isOpen(g *ir.Global) bool {
	t := g.Type()
	holdsStruct := t.Kind == ir.Buffer && t.Elem != nil && t.Elem.Kind == ir.Struct
	return g.Flags&ir.OpenBlock != 0 && holdsStruct
}

func (p *printer) declareGlobals() {
	isRead := map[*ir.Global]bool{}
	for _, f := range p.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpImageLoad {
				isRead[globalOf(v.Args[0])] = true
			}
			if v.Op == ir.OpSample || v.Op == ir.OpGather {
				p.samplerOf(v).used = true
			}
		})
	}
	wasTall := false
	for _, g := range p.Globals {
		p.pos = g.Pos
		if g.IsHeapView() {
			continue
		}
		if g.Handle().Resource.Dim == ir.DimSubpass {
			if !isRead[g] {
				continue // dxc refuses even the declaration outside a fragment stage
			}
			p.warn("D3D has no subpass inputs, so dxc takes the output only with -spirv, for a fragment stage")
		}
		text := p.globalDeclaration(g) + "\n"
		tall := strings.Count(text, "\n") > 1
		if tall || wasTall {
			paragraph(&p.globalText, text)
		} else {
			p.globalText.WriteString(text)
		}
		wasTall = tall
	}
}

func (p *printer) globalDeclaration(g *ir.Global) string {
	if g.Space() == ir.Handle {
		return p.resource(g)
	}
	if g.Length != nil {
		storage := "static "
		if g.Space() == ir.Workgroup {
			storage = "groupshared "
		}
		return storage + p.declaration(g.Type().Elem, p.globals[g].name+"["+p.size(g.Length)+"]") + ";"
	}
	text := p.declaration(g.Type(), p.globals[g].name)
	switch {
	case g.Space() == ir.Workgroup:
		return "groupshared " + text + ";"
	case g.Space() == ir.Special:
		// For D3D, dxc would make it a uniform and drop its value.
		text += " = " + p.initializer(cmp.Or(g.Init, p.Zero(g.Type()))) + ";"
		return fmt.Sprintf(
			"#if defined(__spirv__) || defined(__SLIR__)\n[[vk::constant_id(%d)]] const "+
				"%s\n#else\nstatic const %[2]s\n#endif", g.Binding.Index, text)
	case g.Init == nil:
		return "static " + text + ";"
	case g.Flags&ir.ReadOnly != 0:
		text = "const " + text
	}
	return wrapped("static " + text + " = " + p.initializer(g.Init) + ";")
}

var sizeOperators = [...]string{
	ir.OpAdd: "+", ir.OpSub: "-", ir.OpMul: "*", ir.OpDiv: "/", ir.OpRem: "%",
	ir.OpShl: "<<", ir.OpShr: ">>", ir.OpAnd: "&", ir.OpOr: "|",
}

func (p *printer) size(s *ir.Size) string {
	switch s.Op {
	case ir.OpConst:
		return s.String()
	case ir.OpGlobal:
		g := p.Constant(s.Name)
		if g.Type().Scalar != ir.I32 && g.Type().Scalar != ir.U32 {
			return "int(" + p.globals[g].name + ")"
		}
		return p.globals[g].name
	}
	operand := func(s *ir.Size) string {
		if s.X != nil {
			return "(" + p.size(s) + ")"
		}
		return p.size(s)
	}
	return operand(s.X) + " " + sizeOperators[s.Op] + " " + operand(s.Y)
}

func (p *printer) resource(g *ir.Global) string {
	if isOpen(g) {
		return p.cbuffer(g)
	}
	t, named := g.Handle(), p.globals[g]
	_, extents := splitArray(g.Type())
	var lines []string
	registers := []ir.Register{g.Register, g.Sampler, {}}
	// Vulkan lets several variables share one descriptor.
	declare := func(typeName, name string) {
		r := registers[len(lines)]
		if r.Class == 0 && g.Register.Class != 0 {
			p.warn("D3D needs another sampler for the comparisons of " + g.Name + ", and " + name + " has no register")
		}
		lines = append(lines, vulkanAttributes(g, r)+typeName+" "+name+extents+register(r)+";")
	}
	if t.Kind != ir.Sampler {
		declare(p.resourceType(g), named.name)
	}
	if (t.Kind == ir.Sampler || t.Resource.Combined) && named.samplers == [2]sampler{} {
		named.samplers[ir.FromBool(t.Resource.Depth)].used = true
	}
	for i := range named.samplers {
		if s := &named.samplers[i]; s.used {
			s.name = named.name
			if lines != nil {
				s.name = p.names.take(named.name + [...]string{"_sampler", "_comparison"}[i])
			}
			declare(samplerTypes[i], s.name)
		}
	}
	return strings.Join(lines, "\n")
}

// resourceType spells the type of one of the resources of g, with what its flags add.
func (p *printer) resourceType(g *ir.Global) string {
	t := g.Handle()
	name := p.typeName(t)
	if !t.Resource.Writable {
		return name
	}
	if t.Kind == ir.Image {
		name = p.imageType(t, normalization(g))
	}
	if g.Flags&ir.Ordered != 0 && !t.Resource.Multisampled {
		name = "RasterizerOrdered" + strings.TrimPrefix(name, "RW")
	}
	if g.Flags&ir.Coherent != 0 {
		name = "globallycoherent " + name
	}
	return name
}

func (p *printer) cbuffer(g *ir.Global) string {
	named, t := p.globals[g], g.Type().Elem.Plain()
	if !p.isLoose(g) || len(t.Fields) == 0 {
		return vulkanAttributes(g, g.Register) + "cbuffer " + named.name +
			register(g.Register) + "\n" + p.fieldList(t, named.fields) + ";"
	}
	// Only loose globals get this name, which the host may look for.
	lines := make([]string, len(t.Fields))
	for i, f := range t.Fields {
		lines[i] = "uniform " + p.field(f, named.fields[i]) + ";"
	}
	return strings.Join(lines, "\n")
}

// isLoose reports whether dxc would gather loose globals into just this buffer. It gives that the
// lowest register and binding that are free, and nothing in the source can say otherwise.
func (p *printer) isLoose(g *ir.Global) bool {
	if g.Name != "$Globals" || g.Register != (ir.Register{Class: 'b'}) || g.Binding.Set != 0 {
		return false
	}
	taken := map[ir.Binding]bool{}
	for _, other := range p.Globals {
		if other != g && other.Space() == ir.Handle && !other.Handle().Resource.Buffer.IsUnbound() {
			taken[other.Binding] = true
		}
		if other.Flags&ir.HasCounter != 0 {
			taken[other.Counter] = true
		}
	}
	free := ir.Binding{}
	for taken[free] {
		free.Index++
	}
	return g.Binding == free
}

func register(r ir.Register) string {
	switch {
	case r.Class == 0:
		return ""
	case r.Space == 0:
		return fmt.Sprintf(" : register(%c%d)", r.Class, r.Index)
	}
	return fmt.Sprintf(" : register(%c%d, space%d)", r.Class, r.Index, r.Space)
}

// vulkanAttributes returns what a compiler for Vulkan cannot tell from the type and the register.
func vulkanAttributes(g *ir.Global, at ir.Register) string {
	var text string
	add := func(format string, args ...any) { text += "[[vk::" + fmt.Sprintf(format, args...) + "]] " }
	r := g.Handle().Resource
	switch b := g.Binding; {
	case r.Buffer == ir.PushBlock:
		add("push_constant")
	case r.Buffer == ir.RecordBlock:
		add("shader_record_ext")
	case at.Class != 0 && b == ir.Binding{Set: at.Space, Index: at.Index}:
	case b.Set == 0:
		add("binding(%d)", b.Index)
	default:
		add("binding(%d, %d)", b.Index, b.Set)
	}
	if g.Flags&ir.HasCounter != 0 {
		add("counter_binding(%d)", g.Counter.Index)
	}
	if g.Flags&ir.Paired != 0 {
		add("combinedImageSampler")
	}
	if r.Dim == ir.DimSubpass && g.Flags&ir.Unattached == 0 {
		add("input_attachment_index(%d)", g.Attachment)
	}
	if format := formatOf(g); format != "" {
		add("image_format(%q)", ir.FormatNamed(format).CompactName())
	}
	return text
}

func formatOf(g *ir.Global) string { return cmp.Or(g.Format, g.Handle().Resource.Format) }

// normalization returns the modifier that D3D demands of a writable texture with such texels.
func normalization(g *ir.Global) string {
	format := ir.FormatNamed(formatOf(g))
	switch {
	case !g.Handle().Elem.Scalar.IsFloat():
	case g.Flags&ir.Snorm != 0, format != nil && format.Encoding == ir.SnormChannel:
		return "snorm "
	case g.Flags&ir.Unorm != 0, format != nil && format.Encoding == ir.UnormChannel:
		return "unorm "
	}
	return ""
}
