package vulkan

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

var (
	filters    = [...]uint32{engine.Nearest: vk.FilterNearest, engine.Linear: vk.FilterLinear}
	mipFilters = [...]uint32{engine.Nearest: vk.SamplerMipmapModeNearest, engine.Linear: vk.SamplerMipmapModeLinear}
	addresses  = [...]uint32{
		engine.Repeat:        vk.SamplerAddressModeRepeat,
		engine.Mirror:        vk.SamplerAddressModeMirroredRepeat,
		engine.ClampToEdge:   vk.SamplerAddressModeClampToEdge,
		engine.ClampToBorder: vk.SamplerAddressModeClampToBorder,
		engine.MirrorOnce:    vk.SamplerAddressModeMirrorClampToEdge,
	}
	comparisons = [...]uint32{
		engine.Never:        vk.CompareOpNever,
		engine.Less:         vk.CompareOpLess,
		engine.Equal:        vk.CompareOpEqual,
		engine.LessEqual:    vk.CompareOpLessOrEqual,
		engine.Greater:      vk.CompareOpGreater,
		engine.NotEqual:     vk.CompareOpNotEqual,
		engine.GreaterEqual: vk.CompareOpGreaterOrEqual,
		engine.Always:       vk.CompareOpAlways,
	}
)

// borders holds the colours that every device has, for images of floats and of integers.
var borders = [...]struct {
	color            [4]float32
	floats, integers uint32
}{
	{[4]float32{}, vk.BorderColorFloatTransparentBlack, vk.BorderColorIntTransparentBlack},
	{[4]float32{3: 1}, vk.BorderColorFloatOpaqueBlack, vk.BorderColorIntOpaqueBlack},
	{[4]float32{1, 1, 1, 1}, vk.BorderColorFloatOpaqueWhite, vk.BorderColorIntOpaqueWhite},
}

// spell returns Vulkan's number for one of the engine's, and fails if that is no valid one.
func spell[Choice ~uint8](s *scope, table []uint32, choice Choice) uint32 {
	if int(choice) >= len(table) {
		s.failf("the state is invalid: there is no %T %d", choice, choice)
		return 0
	}
	return table[choice]
}

// meetsIntegers reports whether the binding's samplers are for images of integers.
func (b *binding) meetsIntegers() bool {
	return b.purpose() == forIntegers || b.Handle().Kind == ir.Image && b.Handle().Elem.Scalar.IsInteger()
}

// sampler makes that of a binding of samplers, or of combined images.
func (r *run) sampler(b *binding, state engine.Sampler) handle {
	s, details := &r.scope, state.AllDetails()
	if b.meetsIntegers() {
		details.Magnify, state.Filter, state.MipFilter = engine.Nearest, engine.Nearest, engine.Nearest
	}
	compares := b.purpose() == forComparing || b.Handle().Kind == ir.Sampler && b.Handle().Resource.Depth
	info := vk.SamplerCreateInfo{
		MagFilter:     spell(s, filters[:], details.Magnify),
		MinFilter:     spell(s, filters[:], state.Filter),
		MipmapMode:    spell(s, mipFilters[:], state.MipFilter),
		AddressModeU:  spell(s, addresses[:], details.Address[0]),
		AddressModeV:  spell(s, addresses[:], details.Address[1]),
		AddressModeW:  spell(s, addresses[:], details.Address[2]),
		MipLodBias:    details.Bias,
		MinLod:        details.MinLod,
		MaxLod:        max(details.MinLod, details.MaxLod),
		CompareEnable: flag(compares),
		CompareOp:     spell(s, comparisons[:], state.Compare),
	}.Tagged()
	if limit := r.device.limits.MaxSamplerLodBias; math.Abs(float64(details.Bias)) > float64(limit) {
		r.lack("a sampler's bias of %v (it allows %v)", details.Bias, limit)
	}
	if slices.Contains(details.Address[:], engine.MirrorOnce) {
		r.need(vk.SamplerMirrorClampToEdge)
	}
	if !slices.Contains(details.Address[:], engine.ClampToBorder) {
		details.Border = [4]float32{}
	}
	r.setBorder(info, details.Border, b.meetsIntegers())
	return create(s, "Sampler", info)
}

func (r *run) setBorder(info *vk.SamplerCreateInfo, color [4]float32, ofIntegers bool) {
	for _, border := range borders {
		if border.color == color && ofIntegers {
			info.BorderColor = border.integers
			return
		} else if border.color == color {
			info.BorderColor = border.floats
			return
		}
	}
	r.need(vk.CustomBorderColorWithoutFormat)
	info.BorderColor = vk.BorderColorFloatCustomEXT
	if ofIntegers {
		info.BorderColor = vk.BorderColorIntCustomEXT
		for i, x := range color {
			color[i] = math.Float32frombits(uint32(int64(x)))
		}
	}
	custom := vk.SamplerCustomBorderColorCreateInfoEXT{CustomBorderColor: vk.ClearColorValue{Float32: color}}
	info.PNext = unsafe.Pointer(custom.Tagged())
}

// checkFilters fails if a linear sampler meets an image whose format the device cannot filter.
func (d *device) checkFilters(bindings []*binding) error {
	isLinear := func(r *engine.Resource) bool {
		s := r.Sampler
		return slices.Contains([]engine.Filter{s.Filter, s.MipFilter, s.AllDetails().Magnify}, engine.Linear)
	}
	for _, image := range bindings {
		for _, g := range image.shader.filtered[image.Global] {
			i := slices.IndexFunc(bindings, func(b *binding) bool { return b.Global == g })
			if i < 0 || !slices.ContainsFunc(bindings[i].members, isLinear) {
				continue
			}
			for _, resource := range image.members {
				f := d.formatFor(image, resource)
				if d.formatFeatures(f.id).OptimalTilingFeatures&vk.FormatFeatureSampledImageFilterLinearBit == 0 {
					return fmt.Errorf("%s: %s has no linear filter for %s; make %s nearest",
						image.Name, d.name, f.Name, g.Name)
				}
			}
		}
	}
	return nil
}
