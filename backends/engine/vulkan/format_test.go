package vulkan

import (
	"bytes"
	"encoding/binary"
	"testing"
	"unsafe"

	"github.com/slir-lang/slir/ir"
)

func TestFormats(t *testing.T) {
	float4 := ir.NewModule(nil).Vector(ir.F32, 4)
	for _, c := range []struct {
		format string
		texel  [4]float32
		want   []byte
	}{
		{"rgba8", [4]float32{0, 0.2, 1, 1}, []byte{0, 51, 255, 255}},
		{"rg8_snorm", [4]float32{-1, 1}, []byte{0x81, 0x7F}},
		{"rg16f", [4]float32{1, -2}, []byte{0, 0x3C, 0, 0xC0}},
		{"rgb10_a2", [4]float32{1, 0, 0, 1}, []byte{0xFF, 3, 0, 0xC0}},
		{"r11f_g11f_b10f", [4]float32{1, 2, 0.5}, []byte{0xC0, 3, 0x20, 0x70}},
	} {
		f := format{Format: *ir.FormatNamed(c.format)}
		host, _ := binary.Append(nil, binary.LittleEndian, c.texel)
		if got := f.encode(host, float4, 1); !bytes.Equal(got, c.want) {
			t.Errorf("%s encodes %v as %x, want %x", c.format, c.texel, got, c.want)
		}
		back := make([]byte, len(host))
		if f.decode(back, c.want, float4); !bytes.Equal(back, host) {
			t.Errorf("%s decodes %x as %x, want %x", c.format, c.want, back, host)
		}
	}
}

// A structure that is too short lets the driver read, or write, what lies behind it.
func TestSizesAreVulkans(t *testing.T) {
	for name, sizes := range map[string][2]uintptr{
		"VkApplicationInfo":                {unsafe.Sizeof(applicationInfo{}), 48},
		"VkInstanceCreateInfo":             {unsafe.Sizeof(instanceInfo{}), 64},
		"VkPhysicalDeviceProperties2":      {unsafe.Sizeof(properties{}), 840},
		"VkPhysicalDeviceLimits":           {unsafe.Sizeof(limits{}), 504},
		"VkQueueFamilyProperties":          {unsafe.Sizeof(queueFamily{}), 24},
		"VkDeviceQueueCreateInfo":          {unsafe.Sizeof(queueInfo{}), 40},
		"VkDeviceCreateInfo":               {unsafe.Sizeof(deviceInfo{}), 72},
		"VkPhysicalDeviceMemoryProperties": {unsafe.Sizeof(memoryProperties{}), 520},
		"VkBufferCreateInfo":               {unsafe.Sizeof(bufferInfo{}), 56},
		"VkBufferViewCreateInfo":           {unsafe.Sizeof(bufferViewInfo{}), 56},
		"VkImageCreateInfo":                {unsafe.Sizeof(imageInfo{}), 88},
		"VkImageFormatProperties":          {unsafe.Sizeof(imageLimits{}), 32},
		"VkImageViewCreateInfo":            {unsafe.Sizeof(imageViewInfo{}), 80},
		"VkBufferImageCopy":                {unsafe.Sizeof(imageCopy{}), 56},
		"VkSamplerCreateInfo":              {unsafe.Sizeof(samplerInfo{}), 80},
		"VkComputePipelineCreateInfo":      {unsafe.Sizeof(pipelineInfo{}), 96},
		"VkWriteDescriptorSet":             {unsafe.Sizeof(descriptorWrite{}), 64},
		"VkImageMemoryBarrier":             {unsafe.Sizeof(imageBarrier{}), 72},
		"VkSubmitInfo":                     {unsafe.Sizeof(submitInfo{}), 72},
		"VkPhysicalDeviceFeatures2":        {unsafe.Sizeof(featureSet{}), 240},
	} {
		if sizes[0] != sizes[1] {
			t.Errorf("%s has %d bytes, want %d", name, sizes[0], sizes[1])
		}
	}
}

func TestEachFormatHasAnID(t *testing.T) {
	if f := ir.FindFormat(func(f ir.Format) bool { return formatIDs[f.Name] == 0 }); f != nil {
		t.Errorf("%s has no VkFormat", f.Name)
	}
}
