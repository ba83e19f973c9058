package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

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
	shape := spelling.Dims[r.Dim]
	usage, capability, cubeArray := word(sampled), shape.Sampled, word(spv.CapabilitySampledCubeArray)
	if r.Writable || r.Dim == ir.DimSubpass {
		usage, capability, cubeArray = storage, shape.Storage, spv.CapabilityImageCubeArray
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
	return e.internType(spv.OpTypeImage, e.vectorType(s, 1), shape.Dim, flag(r.Depth), flag(r.Arrayed),
		flag(r.Multisampled), usage, e.format(t))
}

func (e *emitter) format(t *ir.Type) word {
	name := t.Resource.Format
	if name == "" || name == "unknown" || !t.Resource.Writable {
		return spv.ImageFormatUnknown
	}
	f := ir.FormatNamed(name)
	if f == nil {
		return e.unsupported("the image format %s in SPIR-V", name)
	}
	s := sampledScalar(t)
	if s.IsInteger() != f.Encoding.IsInteger() || (s.Width() == 64) != (f.Widths[0] == 64) {
		e.diags.Errorf(e.pos, "an image in the format %s cannot have texels of type %s", name, t.Elem)
	}
	if spelling.Formats[f.ID].Extended {
		e.require(spv.CapabilityStorageImageExtendedFormats)
	}
	return spelling.Formats[f.ID].Format
}
