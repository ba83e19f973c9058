package spirv

import (
	"strings"

	"github.com/slir-lang/slir/backends/internal/spv"
	"github.com/slir-lang/slir/ir"
)

// dims holds each shape of image, and the capability that a sampled and a storage one need.
var dims = [...]struct{ dim, sampled, storage word }{
	ir.Dim1D:      {spv.Dim1D, spv.CapabilitySampled1D, spv.CapabilityImage1D},
	ir.Dim2D:      {dim: spv.Dim2D},
	ir.Dim3D:      {dim: spv.Dim3D},
	ir.DimCube:    {dim: spv.DimCube},
	ir.DimBuffer:  {spv.DimBuffer, spv.CapabilitySampledBuffer, spv.CapabilityImageBuffer},
	ir.DimSubpass: {spv.DimSubpassData, spv.CapabilityInputAttachment, spv.CapabilityInputAttachment},
}

// formats holds the formats of storage images by their GLSL names. Those marked basic need no capability.
var formats = [...]struct {
	name   string
	format word
	basic  bool
}{
	{"rgba32f", spv.ImageFormatRgba32f, true}, {"rgba16f", spv.ImageFormatRgba16f, true}, {"r32f", spv.ImageFormatR32f, true},
	{"rgba8", spv.ImageFormatRgba8, true}, {"rgba8_snorm", spv.ImageFormatRgba8Snorm, true},
	{"rg32f", spv.ImageFormatRg32f, false}, {"rg16f", spv.ImageFormatRg16f, false}, {"r16f", spv.ImageFormatR16f, false},
	{"r11f_g11f_b10f", spv.ImageFormatR11fG11fB10f, false}, {"rgb10_a2", spv.ImageFormatRgb10A2, false},
	{"rgba16", spv.ImageFormatRgba16, false}, {"rg16", spv.ImageFormatRg16, false}, {"r16", spv.ImageFormatR16, false},
	{"rg8", spv.ImageFormatRg8, false}, {"r8", spv.ImageFormatR8, false},
	{"rgba16_snorm", spv.ImageFormatRgba16Snorm, false}, {"rg16_snorm", spv.ImageFormatRg16Snorm, false},
	{"r16_snorm", spv.ImageFormatR16Snorm, false}, {"rg8_snorm", spv.ImageFormatRg8Snorm, false}, {"r8_snorm", spv.ImageFormatR8Snorm, false},
	{"rgba32i", spv.ImageFormatRgba32i, true}, {"rgba16i", spv.ImageFormatRgba16i, true}, {"rgba8i", spv.ImageFormatRgba8i, true},
	{"r32i", spv.ImageFormatR32i, true}, {"rg32i", spv.ImageFormatRg32i, false}, {"rg16i", spv.ImageFormatRg16i, false},
	{"rg8i", spv.ImageFormatRg8i, false}, {"r16i", spv.ImageFormatR16i, false}, {"r8i", spv.ImageFormatR8i, false},
	{"rgba32ui", spv.ImageFormatRgba32ui, true}, {"rgba16ui", spv.ImageFormatRgba16ui, true}, {"rgba8ui", spv.ImageFormatRgba8ui, true},
	{"r32ui", spv.ImageFormatR32ui, true}, {"rg32ui", spv.ImageFormatRg32ui, false}, {"rg16ui", spv.ImageFormatRg16ui, false},
	{"rg8ui", spv.ImageFormatRg8ui, false}, {"r16ui", spv.ImageFormatR16ui, false}, {"r8ui", spv.ImageFormatR8ui, false},
	{"rgb10_a2ui", spv.ImageFormatRgb10a2ui, false}, {"r64i", spv.ImageFormatR64i, true}, {"r64ui", spv.ImageFormatR64ui, true},
}

// sampledScalar returns what Vulkan reads texels as: 32-bit numbers, or 64-bit integers.
func sampledScalar(image *ir.Type) ir.Scalar {
	switch s := image.Elem.Scalar; {
	case s.IsFloat():
		return ir.F32
	case s.Size() == 8:
		return s
	case s.IsSigned():
		return ir.I32
	}
	return ir.U32
}

func (e *emitter) imageType(t *ir.Type) id {
	r, s := t.Resource, sampledScalar(t)
	if t.Elem.Scalar == ir.F64 {
		return e.unsupported("an image of doubles in SPIR-V")
	}
	if s.Size() == 8 {
		e.enable(feature{spv.CapabilityInt64ImageEXT, "SPV_EXT_shader_image_int64", never})
	}
	const sampled, storage = 1, 2
	usage, capability, cubeArray := word(sampled), dims[r.Dim].sampled, word(spv.CapabilitySampledCubeArray)
	if r.Writable || r.Dim == ir.DimSubpass {
		usage, capability, cubeArray = storage, dims[r.Dim].storage, spv.CapabilityImageCubeArray
	}
	e.enable(feature{capability: capability})
	if r.Dim == ir.DimCube && r.Arrayed {
		e.require(cubeArray)
	}
	if r.Multisampled && r.Writable {
		e.require(spv.CapabilityStorageImageMultisample)
		if r.Arrayed {
			e.require(spv.CapabilityImageMSArray)
		}
	}
	flag := func(b bool) word { return word(ir.FromBool(b)) }
	return e.internType(spv.OpTypeImage, e.vectorType(s, 1), dims[r.Dim].dim, flag(r.Depth), flag(r.Arrayed), flag(r.Multisampled), usage, e.format(t))
}

func (e *emitter) format(t *ir.Type) word {
	name := t.Resource.Format
	if name == "" || name == "unknown" || !t.Resource.Writable {
		return spv.ImageFormatUnknown
	}
	for _, f := range formats {
		if f.name == name {
			if s := sampledScalar(t); s.IsInteger() != strings.HasSuffix(name, "i") || (s.Size() == 8) != strings.Contains(name, "64") {
				e.diags.Errorf(e.pos, "an image in the format %s cannot have texels of type %s", name, t.Elem)
			}
			if !f.basic {
				e.require(spv.CapabilityStorageImageExtendedFormats)
			}
			return f.format
		}
	}
	return e.unsupported("the image format %s in SPIR-V", name)
}
