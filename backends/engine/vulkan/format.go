package vulkan

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

// A format is how the device stores a texel.
type format struct {
	ir.Format
	id uint32 // VkFormat
}

// vulkanFormats spells each format as a VkFormat.
var vulkanFormats = [ir.NumFormats]uint32{
	ir.FormatR32F:         vk.FormatR32Sfloat,
	ir.FormatRG32F:        vk.FormatR32G32Sfloat,
	ir.FormatRGBA32F:      vk.FormatR32G32B32A32Sfloat,
	ir.FormatR16F:         vk.FormatR16Sfloat,
	ir.FormatRG16F:        vk.FormatR16G16Sfloat,
	ir.FormatRGBA16F:      vk.FormatR16G16B16A16Sfloat,
	ir.FormatR11FG11FB10F: vk.FormatB10G11R11UfloatPack32,
	ir.FormatR32I:         vk.FormatR32Sint,
	ir.FormatRG32I:        vk.FormatR32G32Sint,
	ir.FormatRGBA32I:      vk.FormatR32G32B32A32Sint,
	ir.FormatR8I:          vk.FormatR8Sint,
	ir.FormatRG8I:         vk.FormatR8G8Sint,
	ir.FormatRGBA8I:       vk.FormatR8G8B8A8Sint,
	ir.FormatR16I:         vk.FormatR16Sint,
	ir.FormatRG16I:        vk.FormatR16G16Sint,
	ir.FormatRGBA16I:      vk.FormatR16G16B16A16Sint,
	ir.FormatR64I:         vk.FormatR64Sint,
	ir.FormatR32UI:        vk.FormatR32Uint,
	ir.FormatRG32UI:       vk.FormatR32G32Uint,
	ir.FormatRGBA32UI:     vk.FormatR32G32B32A32Uint,
	ir.FormatR8UI:         vk.FormatR8Uint,
	ir.FormatRG8UI:        vk.FormatR8G8Uint,
	ir.FormatRGBA8UI:      vk.FormatR8G8B8A8Uint,
	ir.FormatRGB10A2UI:    vk.FormatA2B10G10R10UintPack32,
	ir.FormatR16UI:        vk.FormatR16Uint,
	ir.FormatRG16UI:       vk.FormatR16G16Uint,
	ir.FormatRGBA16UI:     vk.FormatR16G16B16A16Uint,
	ir.FormatR64UI:        vk.FormatR64Uint,
	ir.FormatR8:           vk.FormatR8Unorm,
	ir.FormatRG8:          vk.FormatR8G8Unorm,
	ir.FormatRGBA8:        vk.FormatR8G8B8A8Unorm,
	ir.FormatRGB10A2:      vk.FormatA2B10G10R10UnormPack32,
	ir.FormatR16:          vk.FormatR16Unorm,
	ir.FormatRG16:         vk.FormatR16G16Unorm,
	ir.FormatRGBA16:       vk.FormatR16G16B16A16Unorm,
	ir.FormatR8Snorm:      vk.FormatR8Snorm,
	ir.FormatRG8Snorm:     vk.FormatR8G8Snorm,
	ir.FormatRGBA8Snorm:   vk.FormatR8G8B8A8Snorm,
	ir.FormatR16Snorm:     vk.FormatR16Snorm,
	ir.FormatRG16Snorm:    vk.FormatR16G16Snorm,
	ir.FormatRGBA16Snorm:  vk.FormatR16G16B16A16Snorm,
	ir.FormatRGBA8SRGB:    vk.FormatR8G8B8A8Srgb,
	ir.FormatD32F:         vk.FormatD32Sfloat,
}

func formatOf(f *ir.Format) format { return format{*f, vulkanFormats[f.ID]} }

// wideFormat holds up to four channels of 64 bits. SPIR-V has no name for it, and so the IR has none.
func wideFormat(s ir.Scalar) format {
	f := format{Format: ir.Format{Name: "rgba64ui", Encoding: ir.EncodingOf(s), Widths: [4]int{64, 64, 64, 64}}}
	f.id = vk.FormatR64G64B64A64Uint
	if s.IsSigned() {
		f.Name, f.id = "rgba64i", vk.FormatR64G64B64A64Sint
	}
	return f
}

// hostFormat returns how a resource keeps the texels of an image of type t.
func hostFormat(t *ir.Type, resource *engine.Resource) ir.Format {
	if resource.Format != nil {
		return *resource.Format
	}
	own := ir.Format{Encoding: ir.EncodingOf(t.Elem.Scalar)}
	for i := range t.Elem.Lanes() {
		own.Widths[i] = 8 * t.Elem.Scalar.Size()
	}
	return own
}

// formatFor returns how the device keeps a member of a binding: as the code demands, or else as the host
// does, or else in the first format that loses nothing.
func (d *device) formatFor(b *binding, resource *engine.Resource) format {
	t, own := b.Handle(), d.ownFormat(b.Handle(), resource)
	switch {
	case b.purpose() == forComparing:
		return formatOf(new(ir.FormatD32F.Format()))
	case b.format != nil:
		return formatOf(b.format)
	case own != nil:
		return formatOf(own)
	}
	s := t.Elem.Scalar
	losesNothing := func(f ir.Format) bool { return f.Encoding == ir.EncodingOf(s) && f.Holds(t.Elem) }
	if f := ir.FindFormat(losesNothing); f != nil {
		return formatOf(f)
	}
	return wideFormat(s)
}

// ownFormat returns the format of a resource, if the device can give it to a shader as an image of type t.
func (d *device) ownFormat(t *ir.Type, resource *engine.Resource) *ir.Format {
	f, s := resource.Format, t.Elem.Scalar
	if f == nil {
		return nil
	} else if f.ID == ir.FormatD32F {
		f = new(ir.FormatR32F.Format())
	}
	isAlike := f.Encoding == ir.EncodingOf(s) || s.IsFloat() && !f.Encoding.IsInteger()
	isAsWide := (f.Widths[0] == 64) == (s.Width() == 64)
	canBeWritten := f.IsDeclarable() || !t.Resource.Writable
	if isAlike && isAsWide && canBeWritten && d.allows(formatOf(f), t) {
		return f
	}
	return nil
}

// formatToDeclare returns the format for a storage image's code: the one that all its members have, or
// else the source's, which may be none.
func (d *device) formatToDeclare(b *binding) (common *ir.Format) {
	if !isStorageImage(b.Global) {
		return nil
	}
	declared := ir.FormatNamed(b.Format)
	for _, resource := range b.members {
		if len(resource.Data) == 0 {
			continue
		}
		f := d.ownFormat(b.Handle(), resource)
		differs := f == nil || common != nil && *f != *common
		if differs || b.shader.atomic[b.Global] {
			return declared
		}
		common = f
	}
	return cmp.Or(common, declared)
}

func (d *device) formatFeatures(format uint32) *vk.FormatProperties {
	features := &vk.FormatProperties{}
	d.call("GetPhysicalDeviceFormatProperties", d.physical, uintptr(format), uintptr(unsafe.Pointer(features)))
	return features
}

// allows reports whether an image of type t can have a format.
func (d *device) allows(f format, t *ir.Type) bool {
	switch features, r := d.formatFeatures(f.id), t.Resource; {
	case r.Dim == ir.DimBuffer && r.Writable:
		return features.BufferFeatures&vk.FormatFeatureStorageTexelBufferBit != 0
	case r.Dim == ir.DimBuffer:
		return features.BufferFeatures&vk.FormatFeatureUniformTexelBufferBit != 0
	case r.Writable:
		return features.OptimalTilingFeatures&vk.FormatFeatureStorageImageBit != 0
	default:
		return features.OptimalTilingFeatures&vk.FormatFeatureSampledImageBit != 0
	}
}

// A conversion is between the host's texels and the device's. The zero value leaves bytes as they are.
type conversion struct{ host, device ir.Format }

func convert(host, device ir.Format) conversion {
	if host.Widths == device.Widths && sharesChannels(host, device) {
		return conversion{}
	}
	return conversion{host, device}
}

// sharesChannels reports whether the channels that both formats have are stored alike.
func sharesChannels(a, b ir.Format) bool {
	n := min(a.Channels(), b.Channels())
	isAlike := a.Encoding == b.Encoding || a.Encoding.IsInteger() && b.Encoding.IsInteger()
	return isAlike && a.IsSRGB(0) == b.IsSRGB(0) && slices.Equal(a.Widths[:n], b.Widths[:n])
}

// toDevice returns the host's texels as the device keeps them.
func (c conversion) toDevice(data []byte) []byte {
	if c == (conversion{}) {
		return data
	}
	converted := make([]byte, len(data)/c.host.Size()*c.device.Size())
	recode(converted, c.device, data, c.host)
	return converted
}

// toHost fills data with the device's texels.
func (c conversion) toHost(data, converted []byte) {
	if c == (conversion{}) {
		copy(data, converted)
		return
	}
	recode(data, c.host, converted, c.device)
}

func recode(dst []byte, to ir.Format, src []byte, from ir.Format) {
	toSize, fromSize := to.Size(), from.Size()
	// Integers of 64 bits would not survive as numbers.
	keepsBits := sharesChannels(to, from) && (toSize <= fromSize || to.Widths[0] == 64)
	for i := range min(len(dst)/toSize, len(src)/fromSize) {
		out, in := dst[i*toSize:][:toSize], src[i*fromSize:][:fromSize]
		if keepsBits {
			copy(out, in)
		} else {
			to.Encode(out, from.Decode(in))
		}
	}
}
