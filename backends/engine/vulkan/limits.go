package vulkan

import (
	"fmt"

	"github.com/slir-lang/slir/ir"
)

// lacks lists what a program asks beyond the device. A driver may crash on any of it.
func (d *device) lacks(m *ir.Module, entry *ir.Entry, p *program) (list []string) {
	for _, f := range d.missingFeatures(m, p.code) {
		list = append(list, "the feature "+f.String())
	}
	list = append(list, d.lacksForWaves(entry, p)...)
	size, limits := entry.GroupSize, &d.limits
	invocations := size[0] * size[1] * size[2]
	if exceeds(size, limits.MaxComputeWorkGroupSize) || invocations > int(limits.MaxComputeWorkGroupInvocations) {
		list = append(list, fmt.Sprintf("a workgroup of %d x %d x %d", size[0], size[1], size[2]))
	}
	if shared, limit := sharedSize(m), int(limits.MaxComputeSharedMemorySize); shared > limit {
		list = append(list, fmt.Sprintf("groupshared memory of %d bytes (it has %d)", shared, limit))
	}
	if limit := int(limits.MaxPushConstantsSize); p.push != nil && pushSize(p.push) > limit {
		list = append(list, fmt.Sprintf("a block of %d bytes of push constants (it has %d)", pushSize(p.push), limit))
	}
	return list
}

func exceeds(size [3]int, limit [3]uint32) bool {
	return size[0] > int(limit[0]) || size[1] > int(limit[1]) || size[2] > int(limit[2])
}

// sharedSize returns the bytes of a module's groupshared memory.
func sharedSize(m *ir.Module) (size int) {
	for _, g := range m.Globals {
		if g.Length != nil && g.Space() == ir.Workgroup {
			size += m.Count(g.Length) * packedSize(g.Type().Elem)
		} else if g.Space() == ir.Workgroup {
			size += packedSize(g.Type())
		}
	}
	return size
}

// packedSize returns the bytes of a plain type with no padding.
func packedSize(t *ir.Type) (size int) {
	if t.HasElems() {
		return t.Len * packedSize(t.Elem)
	}
	for _, f := range t.Fields {
		size += packedSize(f.Type)
	}
	return max(size, t.Size())
}
