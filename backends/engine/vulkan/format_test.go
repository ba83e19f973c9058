package vulkan

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
)

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		format string
		texel  [4]float32
		want   []byte
	}{
		{"rgba8", [4]float32{0, 0.2, 1, 1}, []byte{0, 51, 255, 255}},
		{"rg8_snorm", [4]float32{-1, 1, 0, 1}, []byte{0x81, 0x7F}},
		{"rg16f", [4]float32{1, -2, 0, 1}, []byte{0, 0x3C, 0, 0xC0}},
		{"rgb10_a2", [4]float32{1, 0, 0, 1}, []byte{0xFF, 3, 0, 0xC0}},
		{"r11f_g11f_b10f", [4]float32{1, 2, 0.5, 1}, []byte{0xC0, 3, 0x20, 0x70}},
	} {
		f := convert(ir.FormatRGBA32F.Format(), *ir.FormatNamed(c.format))
		host, _ := binary.Append(nil, binary.LittleEndian, c.texel)
		if got := f.toDevice(host); !bytes.Equal(got, c.want) {
			t.Errorf("%s encodes %v as %x, want %x", c.format, c.texel, got, c.want)
		}
		back := make([]byte, len(host))
		f.toHost(back, c.want)
		if !bytes.Equal(back, host) {
			t.Errorf("%s decodes %x as %x, want %x", c.format, c.want, back, host)
		}
	}
}

// A structure that is too short lets the driver read, or write, what lies behind it.
func TestSizesAreVulkans(t *testing.T) {
	for name, sizes := range map[string][2]uintptr{
		"VkApplicationInfo":                {unsafe.Sizeof(vk.ApplicationInfo{}), 48},
		"VkInstanceCreateInfo":             {unsafe.Sizeof(vk.InstanceCreateInfo{}), 64},
		"VkPhysicalDeviceProperties2":      {unsafe.Sizeof(vk.PhysicalDeviceProperties2{}), 840},
		"VkPhysicalDeviceLimits":           {unsafe.Sizeof(vk.PhysicalDeviceLimits{}), 504},
		"VkQueueFamilyProperties":          {unsafe.Sizeof(vk.QueueFamilyProperties{}), 24},
		"VkDeviceQueueCreateInfo":          {unsafe.Sizeof(vk.DeviceQueueCreateInfo{}), 40},
		"VkDeviceCreateInfo":               {unsafe.Sizeof(vk.DeviceCreateInfo{}), 72},
		"VkPhysicalDeviceMemoryProperties": {unsafe.Sizeof(vk.PhysicalDeviceMemoryProperties{}), 520},
		"VkBufferCreateInfo":               {unsafe.Sizeof(vk.BufferCreateInfo{}), 56},
		"VkBufferViewCreateInfo":           {unsafe.Sizeof(vk.BufferViewCreateInfo{}), 56},
		"VkImageCreateInfo":                {unsafe.Sizeof(vk.ImageCreateInfo{}), 88},
		"VkImageFormatProperties":          {unsafe.Sizeof(vk.ImageFormatProperties{}), 32},
		"VkImageViewCreateInfo":            {unsafe.Sizeof(vk.ImageViewCreateInfo{}), 80},
		"VkBufferImageCopy":                {unsafe.Sizeof(vk.BufferImageCopy{}), 56},
		"VkSamplerCreateInfo":              {unsafe.Sizeof(vk.SamplerCreateInfo{}), 80},
		"VkComputePipelineCreateInfo":      {unsafe.Sizeof(vk.ComputePipelineCreateInfo{}), 96},
		"VkWriteDescriptorSet":             {unsafe.Sizeof(vk.WriteDescriptorSet{}), 64},
		"VkImageMemoryBarrier":             {unsafe.Sizeof(vk.ImageMemoryBarrier{}), 72},
		"VkSubmitInfo":                     {unsafe.Sizeof(vk.SubmitInfo{}), 72},
		"VkPhysicalDeviceFeatures2":        {unsafe.Sizeof(vk.FeatureSet{}), 240},
	} {
		if sizes[0] != sizes[1] {
			t.Errorf("%s has %d bytes, want %d", name, sizes[0], sizes[1])
		}
	}
}

func TestEachFormatHasItsOwnVkFormat(t *testing.T) {
	for id := range ir.NumFormats {
		if spelled := vulkanFormats[id]; spelled == 0 || slices.Index(vulkanFormats[:], spelled) != int(id) {
			t.Errorf("%s has the VkFormat %d", id.Format().Name, spelled)
		}
	}
}
