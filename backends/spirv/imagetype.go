package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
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

// formats spells each format of a storage image.
var formats = [ir.NumFormats]struct {
	format   word
	extended bool // it needs the capability StorageImageExtendedFormats
}{
	ir.FormatR32F:         {format: spv.ImageFormatR32f},
	ir.FormatRG32F:        {format: spv.ImageFormatRg32f, extended: true},
	ir.FormatRGBA32F:      {format: spv.ImageFormatRgba32f},
	ir.FormatR16F:         {format: spv.ImageFormatR16f, extended: true},
	ir.FormatRG16F:        {format: spv.ImageFormatRg16f, extended: true},
	ir.FormatRGBA16F:      {format: spv.ImageFormatRgba16f},
	ir.FormatR11FG11FB10F: {format: spv.ImageFormatR11fG11fB10f, extended: true},
	ir.FormatR32I:         {format: spv.ImageFormatR32i},
	ir.FormatRG32I:        {format: spv.ImageFormatRg32i, extended: true},
	ir.FormatRGBA32I:      {format: spv.ImageFormatRgba32i},
	ir.FormatR8I:          {format: spv.ImageFormatR8i, extended: true},
	ir.FormatRG8I:         {format: spv.ImageFormatRg8i, extended: true},
	ir.FormatRGBA8I:       {format: spv.ImageFormatRgba8i},
	ir.FormatR16I:         {format: spv.ImageFormatR16i, extended: true},
	ir.FormatRG16I:        {format: spv.ImageFormatRg16i, extended: true},
	ir.FormatRGBA16I:      {format: spv.ImageFormatRgba16i},
	ir.FormatR64I:         {format: spv.ImageFormatR64i},
	ir.FormatR32UI:        {format: spv.ImageFormatR32ui},
	ir.FormatRG32UI:       {format: spv.ImageFormatRg32ui, extended: true},
	ir.FormatRGBA32UI:     {format: spv.ImageFormatRgba32ui},
	ir.FormatR8UI:         {format: spv.ImageFormatR8ui, extended: true},
	ir.FormatRG8UI:        {format: spv.ImageFormatRg8ui, extended: true},
	ir.FormatRGBA8UI:      {format: spv.ImageFormatRgba8ui},
	ir.FormatRGB10A2UI:    {format: spv.ImageFormatRgb10a2ui, extended: true},
	ir.FormatR16UI:        {format: spv.ImageFormatR16ui, extended: true},
	ir.FormatRG16UI:       {format: spv.ImageFormatRg16ui, extended: true},
	ir.FormatRGBA16UI:     {format: spv.ImageFormatRgba16ui},
	ir.FormatR64UI:        {format: spv.ImageFormatR64ui},
	ir.FormatR8:           {format: spv.ImageFormatR8, extended: true},
	ir.FormatRG8:          {format: spv.ImageFormatRg8, extended: true},
	ir.FormatRGBA8:        {format: spv.ImageFormatRgba8},
	ir.FormatRGB10A2:      {format: spv.ImageFormatRgb10A2, extended: true},
	ir.FormatR16:          {format: spv.ImageFormatR16, extended: true},
	ir.FormatRG16:         {format: spv.ImageFormatRg16, extended: true},
	ir.FormatRGBA16:       {format: spv.ImageFormatRgba16, extended: true},
	ir.FormatR8Snorm:      {format: spv.ImageFormatR8Snorm, extended: true},
	ir.FormatRG8Snorm:     {format: spv.ImageFormatRg8Snorm, extended: true},
	ir.FormatRGBA8Snorm:   {format: spv.ImageFormatRgba8Snorm},
	ir.FormatR16Snorm:     {format: spv.ImageFormatR16Snorm, extended: true},
	ir.FormatRG16Snorm:    {format: spv.ImageFormatRg16Snorm, extended: true},
	ir.FormatRGBA16Snorm:  {format: spv.ImageFormatRgba16Snorm, extended: true},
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
	return e.internType(spv.OpTypeImage, e.vectorType(s, 1), dims[r.Dim].dim, flag(r.Depth), flag(r.Arrayed),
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
	if formats[f.ID].extended {
		e.require(spv.CapabilityStorageImageExtendedFormats)
	}
	return formats[f.ID].format
}
