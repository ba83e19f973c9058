package driver

import (
	"errors"
	"strconv"

	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
)

// heapFlags declares the flags that say where Vulkan finds the descriptor heaps.
func (s *Settings) heapFlags(fs *flags.Set) {
	o := &s.Options
	bind := func(name, help string, at **ir.Binding) {
		fs.Value(name, "BINDING SET", help, func(v string) error {
			index, set, err := twoNumbers(v)
			*at = &ir.Binding{Set: max(set, 0), Index: index}
			return err
		})
	}
	bind("fvk-bind-resource-heap", "where HLSL's ResourceDescriptorHeap goes", &o.ResourceHeap)
	bind("fvk-bind-sampler-heap", "where its SamplerDescriptorHeap goes", &o.SamplerHeap)
	bind("fvk-bind-counter-heap", "where the counters of the buffers in its heap go", &o.CounterHeap)
	fs.Value("bindless-space-index", "N", "the first set that Slang's heaps may take", natural(&o.HeapSpace))

	access := &o.HeapAccess
	fs.Action("fspv-use-descriptor-heap", "reach the heaps through SPV_EXT_descriptor_heap, with slots of one size",
		func() { access.Extension, access.Unified = true, true })
	fs.Action("fspv-use-emulated-heap", "reach them as arrays at bindings (the default)",
		func() { access.Extension = false })
	fs.Value("spirv-resource-heap-stride", "BYTES", "with that extension, the size of a resource's slot",
		natural(&access.ResourceStride))
	fs.Value("spirv-sampler-heap-stride", "BYTES", "and that of a sampler's", natural(&access.SamplerStride))
	fs.Bool("spirv-unified-descriptor-heap-stride", "or give each resource's slot the size of the largest",
		&access.Unified)
}

// natural returns what stores a number that is not negative.
func natural(p *int) func(string) error {
	return func(v string) error {
		n, err := strconv.ParseUint(v, 10, 31)
		if err != nil {
			return errors.New("want a number that is not negative")
		}
		*p = int(n)
		return nil
	}
}
