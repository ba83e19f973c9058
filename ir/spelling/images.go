package spelling

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// Dims holds each shape of image, and the capability that a sampled and a storage one need.
var Dims = [...]struct{ Dim, Sampled, Storage uint32 }{
	ir.Dim1D:      {spv.Dim1D, spv.CapabilitySampled1D, spv.CapabilityImage1D},
	ir.Dim2D:      {Dim: spv.Dim2D},
	ir.Dim3D:      {Dim: spv.Dim3D},
	ir.DimCube:    {Dim: spv.DimCube},
	ir.DimBuffer:  {spv.DimBuffer, spv.CapabilitySampledBuffer, spv.CapabilityImageBuffer},
	ir.DimSubpass: {spv.DimSubpassData, spv.CapabilityInputAttachment, spv.CapabilityInputAttachment},
}

// Formats spells each format of a storage image.
var Formats = [ir.NumFormats]struct {
	Format   uint32
	Extended bool // it needs the capability StorageImageExtendedFormats
}{
	ir.FormatR32F:         {Format: spv.ImageFormatR32f},
	ir.FormatRG32F:        {Format: spv.ImageFormatRg32f, Extended: true},
	ir.FormatRGBA32F:      {Format: spv.ImageFormatRgba32f},
	ir.FormatR16F:         {Format: spv.ImageFormatR16f, Extended: true},
	ir.FormatRG16F:        {Format: spv.ImageFormatRg16f, Extended: true},
	ir.FormatRGBA16F:      {Format: spv.ImageFormatRgba16f},
	ir.FormatR11FG11FB10F: {Format: spv.ImageFormatR11fG11fB10f, Extended: true},
	ir.FormatR32I:         {Format: spv.ImageFormatR32i},
	ir.FormatRG32I:        {Format: spv.ImageFormatRg32i, Extended: true},
	ir.FormatRGBA32I:      {Format: spv.ImageFormatRgba32i},
	ir.FormatR8I:          {Format: spv.ImageFormatR8i, Extended: true},
	ir.FormatRG8I:         {Format: spv.ImageFormatRg8i, Extended: true},
	ir.FormatRGBA8I:       {Format: spv.ImageFormatRgba8i},
	ir.FormatR16I:         {Format: spv.ImageFormatR16i, Extended: true},
	ir.FormatRG16I:        {Format: spv.ImageFormatRg16i, Extended: true},
	ir.FormatRGBA16I:      {Format: spv.ImageFormatRgba16i},
	ir.FormatR64I:         {Format: spv.ImageFormatR64i},
	ir.FormatR32UI:        {Format: spv.ImageFormatR32ui},
	ir.FormatRG32UI:       {Format: spv.ImageFormatRg32ui, Extended: true},
	ir.FormatRGBA32UI:     {Format: spv.ImageFormatRgba32ui},
	ir.FormatR8UI:         {Format: spv.ImageFormatR8ui, Extended: true},
	ir.FormatRG8UI:        {Format: spv.ImageFormatRg8ui, Extended: true},
	ir.FormatRGBA8UI:      {Format: spv.ImageFormatRgba8ui},
	ir.FormatRGB10A2UI:    {Format: spv.ImageFormatRgb10a2ui, Extended: true},
	ir.FormatR16UI:        {Format: spv.ImageFormatR16ui, Extended: true},
	ir.FormatRG16UI:       {Format: spv.ImageFormatRg16ui, Extended: true},
	ir.FormatRGBA16UI:     {Format: spv.ImageFormatRgba16ui},
	ir.FormatR64UI:        {Format: spv.ImageFormatR64ui},
	ir.FormatR8:           {Format: spv.ImageFormatR8, Extended: true},
	ir.FormatRG8:          {Format: spv.ImageFormatRg8, Extended: true},
	ir.FormatRGBA8:        {Format: spv.ImageFormatRgba8},
	ir.FormatRGB10A2:      {Format: spv.ImageFormatRgb10A2, Extended: true},
	ir.FormatR16:          {Format: spv.ImageFormatR16, Extended: true},
	ir.FormatRG16:         {Format: spv.ImageFormatRg16, Extended: true},
	ir.FormatRGBA16:       {Format: spv.ImageFormatRgba16, Extended: true},
	ir.FormatR8Snorm:      {Format: spv.ImageFormatR8Snorm, Extended: true},
	ir.FormatRG8Snorm:     {Format: spv.ImageFormatRg8Snorm, Extended: true},
	ir.FormatRGBA8Snorm:   {Format: spv.ImageFormatRgba8Snorm},
	ir.FormatR16Snorm:     {Format: spv.ImageFormatR16Snorm, Extended: true},
	ir.FormatRG16Snorm:    {Format: spv.ImageFormatRg16Snorm, Extended: true},
	ir.FormatRGBA16Snorm:  {Format: spv.ImageFormatRgba16Snorm, Extended: true},
}

// SparseOps holds the twin of each read that also gives a residency code.
var SparseOps = [...]spv.Op{
	spv.OpImageSampleImplicitLod:     spv.OpImageSparseSampleImplicitLod,
	spv.OpImageSampleDrefImplicitLod: spv.OpImageSparseSampleDrefImplicitLod,
	spv.OpImageSampleExplicitLod:     spv.OpImageSparseSampleExplicitLod,
	spv.OpImageSampleDrefExplicitLod: spv.OpImageSparseSampleDrefExplicitLod,
	spv.OpImageGather:                spv.OpImageSparseGather, spv.OpImageDrefGather: spv.OpImageSparseDrefGather,
	spv.OpImageFetch: spv.OpImageSparseFetch, spv.OpImageRead: spv.OpImageSparseRead,
}
