package vulkan

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/ir"
)

// A featureSet is any of Vulkan's structures of features: a header, and then only booleans.
type featureSet struct {
	header
	has [56]uint32
}

// The sets of features that the engine turns on, as far as the device has them.
const (
	core = iota
	core11
	core12
	robustness
	waveSizeControl
	floatAtomics
	floatAtomics2
	imageAtomics
	portability
	derivatives
	reconvergence
	quadControl
	numFeatureSets

	firstRecent = derivatives
)

var featureSets = [numFeatureSets]struct {
	kind      uint32
	extension string
}{
	core: {kind: 1000059000}, core11: {kind: 49}, core12: {kind: 51},
	robustness:      {1000286000, "VK_EXT_robustness2"},
	waveSizeControl: {1000225002, "VK_EXT_subgroup_size_control"},
	floatAtomics:    {1000260000, "VK_EXT_shader_atomic_float"},
	floatAtomics2:   {1000273000, "VK_EXT_shader_atomic_float2"},
	imageAtomics:    {1000234000, "VK_EXT_shader_image_atomic_int64"},
	derivatives:     {1000201000, "VK_KHR_compute_shader_derivatives"},
	reconvergence:   {1000434000, "VK_KHR_shader_maximal_reconvergence"},
	quadControl:     {1000235000, "VK_KHR_shader_quad_control"},
	portability:     {1000163000, "VK_KHR_portability_subset"},
}

// needs holds, for each optional capability of SPIR-V, the feature that allows it.
var needs = [...]struct {
	capability uint32
	set, index int
	feature    string
}{
	{9, core12, 7, "shaderFloat16"}, {10, core, 39, "shaderFloat64"}, {11, core, 40, "shaderInt64"},
	{22, core, 41, "shaderInt16"}, {39, core12, 8, "shaderInt8"},
	{25, core, 28, "shaderImageGatherExtended"}, {42, core, 43, "shaderResourceMinLod"},
	{34, core, 2, "imageCubeArray"}, {45, core, 2, "imageCubeArray"},
	{49, core, 29, "shaderStorageImageExtendedFormats"}, {56, core, 32, "shaderStorageImageWriteWithoutFormat"},
	{5087, quadControl, 0, "shaderQuadControl"},
	{4433, core11, 0, "storageBuffer16BitAccess"}, {4434, core11, 1, "uniformAndStorageBuffer16BitAccess"},
	{4435, core11, 2, "storagePushConstant16"}, {4448, core12, 2, "storageBuffer8BitAccess"},
	{4449, core12, 3, "uniformAndStorageBuffer8BitAccess"}, {4450, core12, 4, "storagePushConstant8"},
	{5016, imageAtomics, 0, "shaderImageInt64Atomics"},
	{5288, derivatives, 0, "computeDerivativeGroupQuads"}, {5350, derivatives, 1, "computeDerivativeGroupLinear"},
	{5302, core12, 29, "runtimeDescriptorArray"},
	{5304, core12, 11, "shaderUniformTexelBufferArrayDynamicIndexing"}, {5305, core12, 12, "shaderStorageTexelBufferArrayDynamicIndexing"},
	{5306, core12, 13, "shaderUniformBufferArrayNonUniformIndexing"}, {5307, core12, 14, "shaderSampledImageArrayNonUniformIndexing"},
	{5308, core12, 15, "shaderStorageBufferArrayNonUniformIndexing"}, {5309, core12, 16, "shaderStorageImageArrayNonUniformIndexing"},
	{5311, core12, 18, "shaderUniformTexelBufferArrayNonUniformIndexing"}, {5312, core12, 19, "shaderStorageTexelBufferArrayNonUniformIndexing"},
}

// atomicFeatures holds the set and the index of each feature that atomicFeature can name.
var atomicFeatures = map[string][2]int{
	"shaderBufferInt64Atomics": {core12, 5}, "shaderSharedInt64Atomics": {core12, 6}, "shaderImageInt64Atomics": {imageAtomics, 0},

	"shaderBufferFloat32Atomics": {floatAtomics, 0}, "shaderBufferFloat32AtomicAdd": {floatAtomics, 1},
	"shaderBufferFloat64Atomics": {floatAtomics, 2}, "shaderBufferFloat64AtomicAdd": {floatAtomics, 3},
	"shaderSharedFloat32Atomics": {floatAtomics, 4}, "shaderSharedFloat32AtomicAdd": {floatAtomics, 5},
	"shaderSharedFloat64Atomics": {floatAtomics, 6}, "shaderSharedFloat64AtomicAdd": {floatAtomics, 7},
	"shaderImageFloat32Atomics": {floatAtomics, 8}, "shaderImageFloat32AtomicAdd": {floatAtomics, 9},

	"shaderBufferFloat16Atomics": {floatAtomics2, 0}, "shaderBufferFloat16AtomicAdd": {floatAtomics2, 1},
	"shaderBufferFloat16AtomicMinMax": {floatAtomics2, 2}, "shaderBufferFloat32AtomicMinMax": {floatAtomics2, 3},
	"shaderBufferFloat64AtomicMinMax": {floatAtomics2, 4}, "shaderSharedFloat16Atomics": {floatAtomics2, 5},
	"shaderSharedFloat16AtomicAdd": {floatAtomics2, 6}, "shaderSharedFloat16AtomicMinMax": {floatAtomics2, 7},
	"shaderSharedFloat32AtomicMinMax": {floatAtomics2, 8}, "shaderSharedFloat64AtomicMinMax": {floatAtomics2, 9},
	"shaderImageFloat32AtomicMinMax": {floatAtomics2, 10},
}

// atomicFeature names the feature that an instruction needs as an atomic, or gives "". The
// capabilities do not tell, since they are the same for every kind of memory.
func atomicFeature(v *ir.Value) string {
	switch v.Op {
	case ir.OpAtomic, ir.OpAtomicLoad, ir.OpAtomicStore, ir.OpAtomicExchange, ir.OpAtomicCompareExchange:
	default:
		return ""
	}
	address := v.Args[0].Type
	memory := cmp.Or(map[ir.Space]string{ir.Workgroup: "Shared", ir.Storage: "Buffer"}[address.Space], "Image")
	s, operation := address.Elem.Scalar, "Atomics"
	switch {
	case s.IsInteger() && s.Size() == 8:
		return "shader" + memory + "Int64Atomics"
	case !s.IsFloat():
		return ""
	case v.Op == ir.OpAtomic && v.Combine() == ir.CombineAdd:
		operation = "AtomicAdd"
	case v.Op == ir.OpAtomic:
		operation = "AtomicMinMax"
	}
	return fmt.Sprintf("shader%sFloat%d%s", memory, s.Width(), operation)
}

// findFeatures chains and fills in the device's features, and returns the extensions that bring them.
func (d *device) findFeatures(recent bool) (extensions []*byte) {
	offered := d.extensions("EnumerateDeviceExtensionProperties", d.physical, 0)
	var next unsafe.Pointer
	for i, set := range slices.Backward(featureSets[:]) {
		if slices.Contains(offered, set.extension) && (recent || i < firstRecent) {
			extensions = append(extensions, native.CString(set.extension))
		} else if set.extension != "" {
			continue
		}
		d.features[i].header, next = header{set.kind, next}, unsafe.Pointer(&d.features[i])
	}
	d.call("GetPhysicalDeviceFeatures2", d.physical, uintptr(next))

	d.wave.kind, d.waveSizes.kind = kindWaveProperties, kindWaveSizes
	if d.features[waveSizeControl].has[0] != 0 {
		d.wave.next = unsafe.Pointer(&d.waveSizes)
	}
	d.call("GetPhysicalDeviceProperties2", d.physical, uintptr(unsafe.Pointer(&properties{header: header{kindProperties, unsafe.Pointer(&d.wave)}})))
	return extensions
}

// capabilities returns those that a SPIR-V module declares. They follow its header.
func capabilities(code []byte) (list []uint32) {
	const headerSize, opCapability = 20, 2<<16 | 17
	for code = code[headerSize:]; binary.LittleEndian.Uint32(code) == opCapability; code = code[8:] {
		list = append(list, binary.LittleEndian.Uint32(code[4:]))
	}
	return list
}

// missingFeatures names the features that a module needs and the device lacks.
func (d *device) missingFeatures(m *ir.Module, code []byte) (names []string) {
	need := func(name string, set, index int) {
		if d.features[set].has[index] == 0 && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	declared := capabilities(code)
	for _, n := range needs {
		if slices.Contains(declared, n.capability) {
			need(n.feature, n.set, n.index)
		}
	}
	for _, f := range m.Funcs {
		if f.Entry != nil && f.Entry.HasMode(ir.MaximalReconvergence) {
			need("shaderMaximalReconvergence", reconvergence, 0)
		}
		f.Walk(func(v *ir.Value) {
			name := atomicFeature(v)
			if at, ok := atomicFeatures[name]; ok {
				need(name, at[0], at[1])
			}
		})
	}
	return names
}

// The capability of all wave operations. Those that follow it have a bit each among a device's operations.
const capabilityWaves, lastWaveCapability = 61, 68

// lacksForWaves lists what a program's waves ask beyond the device. It clears the program's wave
// size if there is no need to ask for it.
func (d *device) lacksForWaves(entry *ir.Entry, p *program) (list []string) {
	declared := capabilities(p.code)
	for _, c := range declared {
		if c >= capabilityWaves && c <= lastWaveCapability && d.wave.operations>>(c-capabilityWaves)&1 == 0 {
			list = append(list, fmt.Sprintf("the wave operations of capability %d", c))
		}
	}
	size, canChoose := uint32(p.waveSize), d.waveSizes.stages&computeStage != 0
	invocations := entry.GroupSize[0] * entry.GroupSize[1] * entry.GroupSize[2]
	switch {
	case size == 0, !slices.Contains(declared, capabilityWaves), size == d.wave.size && !canChoose:
		p.waveSize = 0
	case !canChoose, size < d.waveSizes.size, size > d.waveSizes.maxSize:
		list = append(list, fmt.Sprintf("a wave of %d lanes (its own have %d)", size, d.wave.size))
	case invocations > int(size*d.waveSizes.perGroup):
		list = append(list, fmt.Sprintf("a workgroup of more than %d waves of a chosen size", d.waveSizes.perGroup))
	}
	return list
}

// lacks lists what a program asks beyond the device. A driver may crash on any of it.
func (d *device) lacks(m *ir.Module, entry *ir.Entry, p *program) (list []string) {
	for _, name := range d.missingFeatures(m, p.code) {
		list = append(list, "the feature "+name)
	}
	list = append(list, d.lacksForWaves(entry, p)...)
	if size := entry.GroupSize; exceeds(size, d.limits.groupSize) || size[0]*size[1]*size[2] > int(d.limits.invocations) {
		list = append(list, fmt.Sprintf("a workgroup of %d x %d x %d", size[0], size[1], size[2]))
	}
	shared := 0
	for _, g := range m.Globals {
		if g.Length != nil {
			shared += m.Count(g.Length) * packedSize(g.Type().Elem)
		} else if g.Space() == ir.Workgroup {
			shared += packedSize(g.Type())
		}
	}
	if shared > int(d.limits.sharedSize) {
		list = append(list, fmt.Sprintf("groupshared memory of %d bytes (it has %d)", shared, d.limits.sharedSize))
	}
	if p.push != nil && pushSize(p.push) > int(d.limits.push) {
		list = append(list, fmt.Sprintf("a block of %d bytes of push constants (it has %d)", pushSize(p.push), d.limits.push))
	}
	return list
}

func exceeds(size [3]int, limit [3]uint32) bool {
	return size[0] > int(limit[0]) || size[1] > int(limit[1]) || size[2] > int(limit[2])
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
