package hlsl

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// scalarNames avoids half, which has 32 bits unless a flag says otherwise.
var scalarNames = [...]string{
	ir.Bool: "bool", ir.I8: "int8_t", ir.I16: "int16_t", ir.I32: "int", ir.I64: "int64_t",
	ir.U8: "uint8_t", ir.U16: "uint16_t", ir.U32: "uint", ir.U64: "uint64_t",
	ir.F16: "float16_t", ir.F32: "float", ir.F64: "double",
}

// A declaredType is a struct, or an array that a typedef names.
type declaredType struct {
	name   string
	fields []string
}

// typeName spells a type where no declarator can help.
func (p *printer) typeName(t *ir.Type) string {
	t = t.Plain()
	switch t.Kind {
	case ir.Void:
		return "void"
	case ir.Number:
		return p.scalarName(t.Scalar)
	case ir.Vector:
		return p.numericName(t.Scalar, strconv.Itoa(t.Len))
	case ir.Matrix:
		p.hasMatrix = true
		return p.numericName(t.Scalar, strconv.Itoa(t.Len)+"x"+strconv.Itoa(t.Cols()))
	case ir.Array, ir.Struct:
		return p.declared(t).name
	case ir.Buffer:
		return p.bufferType(t)
	case ir.Scene:
		return sceneType
	case ir.Image:
		return p.imageType(t, "")
	}
	return samplerTypes[ir.FromBool(t.Resource.Depth)]
}

// olderNames holds what glslang calls the 16-bit scalars.
var olderNames = [...]string{ir.I16: "min16int", ir.U16: "min16uint", ir.F16: "half"}

func (p *printer) scalarName(s ir.Scalar) string { return p.numericName(s, "") }

func (p *printer) numericName(s ir.Scalar, shape string) string {
	name := scalarNames[s] + shape
	if s.Size() == 2 {
		if macro := "#define " + name + " " + olderNames[s] + shape + "\n"; !slices.Contains(p.macros, macro) {
			p.macros = append(p.macros, macro)
		}
	}
	if s.Size() == 1 {
		p.warn("HLSL has no 8-bit integers, so dxc will refuse the output")
	}
	return name
}

// declaration spells a variable or field.
func (p *printer) declaration(t *ir.Type, name string) string {
	elem, extents := splitArray(t)
	return p.typeName(elem) + " " + name + extents
}

// splitArray returns what t is an array of, and the brackets. HLSL has no empty array.
func splitArray(t *ir.Type) (elem *ir.Type, extents string) {
	for ; t.Kind == ir.Array; t = t.Elem {
		if t.Len == ir.Unsized {
			extents += "[]"
		} else {
			extents += "[" + strconv.Itoa(max(t.Len, 1)) + "]"
		}
	}
	return t, extents
}

func (p *printer) declared(t *ir.Type) *declaredType {
	t = t.Plain()
	if d := p.types[t]; d != nil {
		return d
	}
	d := &declaredType{}
	p.types[t] = d
	if t.Kind == ir.Array {
		elem, extents := splitArray(t)
		d.name = p.names.take(p.typeName(elem) + "_array" + extents)
		paragraph(&p.typeText, "typedef "+p.declaration(t, d.name)+";\n")
		return d
	}
	d.name = p.names.take(cmp.Or(identifier(t.Name), "Struct"))
	var members names
	members.reserve(d.name)
	for _, f := range t.Fields { // a field must not hide the type of a later one
		elem, _ := splitArray(f.Type)
		members.reserve(p.typeName(elem))
	}
	for _, f := range t.Fields {
		d.fields = append(d.fields, members.take(f.Name))
	}
	keyword := "struct "
	if p.isPayload(t) {
		keyword += "[raypayload] "
	}
	paragraph(&p.typeText, keyword+d.name+"\n"+p.fieldList(t, d.fields)+";\n")
	return d
}

func (p *printer) fieldList(t *ir.Type, fieldNames []string) string {
	var text strings.Builder
	text.WriteString("{\n")
	for i, f := range t.Fields {
		text.WriteString(indentation + p.field(f, fieldNames[i]) + p.payloadAccess(t, f.Type) + ";\n")
	}
	if len(t.Fields) == 0 {
		// compilers disagree on empty structs
		text.WriteString(indentation + "int unused" + p.payloadAccess(t, nil) + ";\n")
	}
	return text.String() + "}"
}

func (p *printer) field(f ir.Field, name string) string {
	if elem, _ := splitArray(f.Type); elem.Kind == ir.Matrix && f.Major == ir.RowMajor {
		return "row_major " + p.declaration(f.Type, name)
	}
	return p.declaration(f.Type, name)
}

func (p *printer) bufferType(t *ir.Type) string {
	switch t.Resource.Buffer {
	case ir.Raw:
		return writablePrefix(t) + "ByteAddressBuffer"
	case ir.Structured:
		return writablePrefix(t) + "StructuredBuffer<" + p.typeName(t.Elem.Elem) + ">"
	}
	return "ConstantBuffer<" + p.typeName(t.Elem) + ">"
}

func writablePrefix(t *ir.Type) string {
	if t.Resource.Writable {
		return "RW"
	}
	return ""
}

var dimNames = [...]string{
	ir.Dim1D: "Texture1D", ir.Dim2D: "Texture2D", ir.Dim3D: "Texture3D", ir.DimCube: "TextureCube",
	ir.DimBuffer: "Buffer", ir.DimSubpass: "SubpassInput",
}

func (p *printer) imageType(t *ir.Type, texelModifier string) string {
	name := writablePrefix(t) + dimNames[t.Resource.Dim]
	if t.Resource.Multisampled {
		name += "MS"
	}
	if t.Resource.Arrayed {
		name += "Array"
	}
	return name + "<" + texelModifier + p.typeName(t.Elem) + ">"
}

var samplerTypes = [...]string{"SamplerState", "SamplerComparisonState"}
