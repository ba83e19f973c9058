package hlsl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// A global holds the names that stand for one of the IR.
type global struct {
	name    string
	sampler string   // of a combined image
	fields  []string // of a cbuffer
}

// isOpen reports whether g is a cbuffer, whose fields are globals in HLSL.
func isOpen(g *ir.Global) bool {
	return g.Flags&ir.OpenBlock != 0 && g.Type().Kind == ir.Buffer && g.Type().Elem != nil && g.Type().Elem.Kind == ir.Struct
}

func (p *printer) declareGlobals() {
	wasTall := false
	for _, g := range p.Globals {
		p.pos = g.Pos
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
	text := p.declaration(g.Type(), p.globals[g].name)
	switch {
	case g.Space() == ir.Workgroup:
		return "groupshared " + text + ";"
	case g.Space() == ir.Special:
		// For D3D, dxc would make it a uniform and drop its value.
		text += " = " + p.initializer(cmp.Or(g.Init, p.Zero(g.Type()))) + ";"
		return fmt.Sprintf("#if defined(__spirv__) || defined(__SLIR__)\n[[vk::constant_id(%d)]] const %s\n#else\nstatic const %[2]s\n#endif", g.Binding.Index, text)
	case g.Init == nil:
		return "static " + text + ";"
	case g.Flags&ir.ReadOnly != 0:
		text = "const " + text
	}
	return "static " + text + " = " + p.initializer(g.Init) + ";"
}

func (p *printer) resource(g *ir.Global) string {
	if isOpen(g) {
		return p.cbuffer(g)
	}
	t, named := g.Handle(), p.globals[g]
	_, extents := splitArray(g.Type())
	typeName := p.typeName(t)
	if t.Kind == ir.Image && t.Resource.Writable {
		typeName = p.imageType(t, normalization(formatOf(g)))
	}
	if g.Flags&ir.Coherent != 0 && t.Resource.Writable {
		typeName = "globallycoherent " + typeName
	}
	attributes := vulkanAttributes(g)
	text := attributes + typeName + " " + named.name + extents + register(g.Register) + ";"
	if t.Resource.Combined { // Vulkan lets a texture and a sampler share one combined descriptor
		named.sampler = p.names.take(named.name + "_sampler")
		text += "\n" + attributes + samplerType(t.Resource) + " " + named.sampler + extents + ";"
	}
	return text
}

func (p *printer) cbuffer(g *ir.Global) string {
	named, t := p.globals[g], g.Type().Elem.Plain()
	if g.Name != "$Globals" || len(t.Fields) == 0 {
		return vulkanAttributes(g) + "cbuffer " + named.name + register(g.Register) + "\n" + p.fieldList(t, named.fields) + ";"
	}
	// Only loose globals get this name, which the host may look for.
	lines := make([]string, len(t.Fields))
	for i, f := range t.Fields {
		lines[i] = "uniform " + p.field(f, named.fields[i]) + ";"
	}
	return strings.Join(lines, "\n")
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
func vulkanAttributes(g *ir.Global) string {
	var text string
	add := func(format string, args ...any) { text += "[[vk::" + fmt.Sprintf(format, args...) + "]] " }
	r := g.Handle().Resource
	switch b := g.Binding; {
	case r.Buffer == ir.PushBlock:
		add("push_constant")
	case g.Register.Class != 0 && b == ir.Binding{Set: g.Register.Space, Index: g.Register.Index} && !r.Combined:
	case b.Set == 0:
		add("binding(%d)", b.Index)
	default:
		add("binding(%d, %d)", b.Index, b.Set)
	}
	if g.Flags&ir.HasCounter != 0 {
		add("counter_binding(%d)", g.Counter.Index)
	}
	if r.Dim == ir.DimSubpass {
		add("input_attachment_index(%d)", g.Attachment)
	}
	if format := formatOf(g); format != "" {
		add("image_format(%q)", formatName(format))
	}
	return text
}

func formatOf(g *ir.Global) string { return cmp.Or(g.Format, g.Handle().Resource.Format) }

// formatName turns GLSL's name of a format into dxc's.
func formatName(format string) string {
	if format == "r11f_g11f_b10f" {
		return "r11g11b10f"
	}
	return strings.ReplaceAll(format, "_", "")
}

// normalization returns the modifier that D3D demands of a writable texture in this format.
func normalization(format string) string {
	switch {
	case strings.HasSuffix(format, "snorm"):
		return "snorm "
	case format == "" || format[len(format)-1] > '9':
		return ""
	}
	return "unorm "
}
