package vulkan

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// featureSets lists the structures of features that the engine turns on, as far as the device has them.
var featureSets = [...]struct {
	structure uint32
	extension string // that brings it; empty for those of Vulkan 1.2
	recent    bool   // see recentDevice
}{
	{structure: vk.StructureTypePhysicalDeviceFeatures2},
	{structure: vk.StructureTypePhysicalDeviceVulkan11Features},
	{structure: vk.StructureTypePhysicalDeviceVulkan12Features},
	{
		structure: vk.StructureTypePhysicalDeviceRobustness2FeaturesKHR,
		extension: vk.EXTRobustness2ExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceSubgroupSizeControlFeatures,
		extension: vk.EXTSubgroupSizeControlExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceShaderAtomicFloatFeaturesEXT,
		extension: vk.EXTShaderAtomicFloatExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceShaderAtomicFloat2FeaturesEXT,
		extension: vk.EXTShaderAtomicFloat2ExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceShaderImageAtomicInt64FeaturesEXT,
		extension: vk.EXTShaderImageAtomicInt64ExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDevicePortabilitySubsetFeaturesKHR,
		extension: vk.KHRPortabilitySubsetExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceComputeShaderDerivativesFeaturesKHR,
		extension: vk.KHRComputeShaderDerivativesExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceShaderMaximalReconvergenceFeaturesKHR,
		extension: vk.KHRShaderMaximalReconvergenceExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceShaderQuadControlFeaturesKHR,
		extension: vk.KHRShaderQuadControlExtensionName,
		recent:    true,
	},
}

// needs holds, for each optional capability of SPIR-V, the feature that allows it.
var needs = [...]struct {
	capability uint32
	feature    vk.Feature
}{
	{capability: spv.CapabilityFloat16, feature: vk.ShaderFloat16},
	{capability: spv.CapabilityFloat64, feature: vk.ShaderFloat64},
	{capability: spv.CapabilityInt64, feature: vk.ShaderInt64},
	{capability: spv.CapabilityPhysicalStorageBufferAddresses, feature: vk.BufferDeviceAddress},
	{capability: spv.CapabilityInt16, feature: vk.ShaderInt16},
	{capability: spv.CapabilityInt8, feature: vk.ShaderInt8},
	{capability: spv.CapabilityImageGatherExtended, feature: vk.ShaderImageGatherExtended},
	{capability: spv.CapabilityMinLod, feature: vk.ShaderResourceMinLod},
	{capability: spv.CapabilityImageCubeArray, feature: vk.ImageCubeArray},
	{capability: spv.CapabilitySampledCubeArray, feature: vk.ImageCubeArray},
	{capability: spv.CapabilityStorageImageExtendedFormats, feature: vk.ShaderStorageImageExtendedFormats},
	{capability: spv.CapabilityStorageImageWriteWithoutFormat, feature: vk.ShaderStorageImageWriteWithoutFormat},
	{capability: spv.CapabilityQuadControlKHR, feature: vk.ShaderQuadControl},
	{capability: spv.CapabilityStorageBuffer16BitAccess, feature: vk.StorageBuffer16BitAccess},
	{capability: spv.CapabilityUniformAndStorageBuffer16BitAccess, feature: vk.UniformAndStorageBuffer16BitAccess},
	{capability: spv.CapabilityStoragePushConstant16, feature: vk.StoragePushConstant16},
	{capability: spv.CapabilityStorageBuffer8BitAccess, feature: vk.StorageBuffer8BitAccess},
	{capability: spv.CapabilityUniformAndStorageBuffer8BitAccess, feature: vk.UniformAndStorageBuffer8BitAccess},
	{capability: spv.CapabilityStoragePushConstant8, feature: vk.StoragePushConstant8},
	{capability: spv.CapabilityInt64ImageEXT, feature: vk.ShaderImageInt64Atomics},
	{capability: spv.CapabilityComputeDerivativeGroupQuadsKHR, feature: vk.ComputeDerivativeGroupQuads},
	{capability: spv.CapabilityComputeDerivativeGroupLinearKHR, feature: vk.ComputeDerivativeGroupLinear},
	{capability: spv.CapabilityRuntimeDescriptorArray, feature: vk.RuntimeDescriptorArray},
	{
		capability: spv.CapabilityUniformTexelBufferArrayDynamicIndexing,
		feature:    vk.ShaderUniformTexelBufferArrayDynamicIndexing,
	},
	{
		capability: spv.CapabilityStorageTexelBufferArrayDynamicIndexing,
		feature:    vk.ShaderStorageTexelBufferArrayDynamicIndexing,
	},
	{
		capability: spv.CapabilityUniformBufferArrayNonUniformIndexing,
		feature:    vk.ShaderUniformBufferArrayNonUniformIndexing,
	},
	{
		capability: spv.CapabilitySampledImageArrayNonUniformIndexing,
		feature:    vk.ShaderSampledImageArrayNonUniformIndexing,
	},
	{
		capability: spv.CapabilityStorageBufferArrayNonUniformIndexing,
		feature:    vk.ShaderStorageBufferArrayNonUniformIndexing,
	},
	{
		capability: spv.CapabilityStorageImageArrayNonUniformIndexing,
		feature:    vk.ShaderStorageImageArrayNonUniformIndexing,
	},
	{
		capability: spv.CapabilityUniformTexelBufferArrayNonUniformIndexing,
		feature:    vk.ShaderUniformTexelBufferArrayNonUniformIndexing,
	},
	{
		capability: spv.CapabilityStorageTexelBufferArrayNonUniformIndexing,
		feature:    vk.ShaderStorageTexelBufferArrayNonUniformIndexing,
	},
}

// atomicNeeds holds the features that atomics need. The capabilities do not tell, since they are the
// same for every kind of memory.
var atomicNeeds = [...]struct {
	memory             memoryKind
	scalar             ir.Scalar // I64 stands for U64 too
	other, add, minMax vk.Feature
}{
	{inBuffer, ir.I64, vk.ShaderBufferInt64Atomics, vk.ShaderBufferInt64Atomics, vk.ShaderBufferInt64Atomics},
	{
		inBuffer, ir.F16,
		vk.ShaderBufferFloat16Atomics, vk.ShaderBufferFloat16AtomicAdd, vk.ShaderBufferFloat16AtomicMinMax,
	},
	{
		inBuffer, ir.F32,
		vk.ShaderBufferFloat32Atomics, vk.ShaderBufferFloat32AtomicAdd, vk.ShaderBufferFloat32AtomicMinMax,
	},
	{
		inBuffer, ir.F64,
		vk.ShaderBufferFloat64Atomics, vk.ShaderBufferFloat64AtomicAdd, vk.ShaderBufferFloat64AtomicMinMax,
	},
	{inShared, ir.I64, vk.ShaderSharedInt64Atomics, vk.ShaderSharedInt64Atomics, vk.ShaderSharedInt64Atomics},
	{
		inShared, ir.F16,
		vk.ShaderSharedFloat16Atomics, vk.ShaderSharedFloat16AtomicAdd, vk.ShaderSharedFloat16AtomicMinMax,
	},
	{
		inShared, ir.F32,
		vk.ShaderSharedFloat32Atomics, vk.ShaderSharedFloat32AtomicAdd, vk.ShaderSharedFloat32AtomicMinMax,
	},
	{
		inShared, ir.F64,
		vk.ShaderSharedFloat64Atomics, vk.ShaderSharedFloat64AtomicAdd, vk.ShaderSharedFloat64AtomicMinMax,
	},
	{inImage, ir.I64, vk.ShaderImageInt64Atomics, vk.ShaderImageInt64Atomics, vk.ShaderImageInt64Atomics},
	{
		inImage, ir.F32,
		vk.ShaderImageFloat32Atomics, vk.ShaderImageFloat32AtomicAdd, vk.ShaderImageFloat32AtomicMinMax,
	},
}

// A memoryKind is where an atomic works, as far as Vulkan's features tell places apart.
type memoryKind uint8

const (
	inImage memoryKind = iota
	inBuffer
	inShared
)

// atomicFeature returns the feature that an instruction needs as an atomic, if any.
func atomicFeature(v *ir.Value) (vk.Feature, bool) {
	switch v.Op {
	case ir.OpAtomic, ir.OpAtomicLoad, ir.OpAtomicStore, ir.OpAtomicExchange, ir.OpAtomicCompareExchange:
	default:
		return 0, false
	}
	address := v.Args[0].Type
	memory, scalar := inImage, address.Elem.Scalar
	switch address.Space {
	case ir.Storage:
		memory = inBuffer
	case ir.Workgroup:
		memory = inShared
	}
	if scalar == ir.U64 {
		scalar = ir.I64
	}
	for _, n := range atomicNeeds {
		switch {
		case n.memory != memory || n.scalar != scalar:
		case v.Op != ir.OpAtomic:
			return n.other, true
		case v.Combine() == ir.CombineAdd:
			return n.add, true
		default:
			return n.minMax, true
		}
	}
	return 0, false
}

// findFeatures chains and fills in the device's features, and returns the extensions that bring them.
func (d *device) findFeatures(recent bool) (extensions []*byte) {
	offered := d.extensions("EnumerateDeviceExtensionProperties", d.physical, 0)
	for _, set := range featureSets {
		if set.extension != "" {
			if !slices.Contains(offered, set.extension) || set.recent && !recent {
				continue
			}
			extensions = append(extensions, native.CString(set.extension))
		}
		d.features = append(d.features, &vk.FeatureSet{SType: set.structure})
	}
	for i, next := range d.features[1:] {
		d.features[i].PNext = unsafe.Pointer(next)
	}
	d.call("GetPhysicalDeviceFeatures2", d.physical, uintptr(unsafe.Pointer(d.features[0])))
	return extensions
}

func (d *device) has(f vk.Feature) bool {
	return slices.ContainsFunc(d.features, func(set *vk.FeatureSet) bool { return set.Has(f) })
}

// capabilities returns those that a SPIR-V module declares. They follow its header.
func capabilities(code []byte) (list []uint32) {
	const headerSize, firstWord = 20, 2<<16 | uint32(spv.OpCapability) // an instruction of two words
	for code = code[headerSize:]; binary.LittleEndian.Uint32(code) == firstWord; code = code[8:] {
		list = append(list, binary.LittleEndian.Uint32(code[4:]))
	}
	return list
}

// missingFeatures lists the features that a module needs and the device lacks.
func (d *device) missingFeatures(m *ir.Module, code []byte) (missing []vk.Feature) {
	need := func(f vk.Feature) {
		if !d.has(f) && !slices.Contains(missing, f) {
			missing = append(missing, f)
		}
	}
	declared := capabilities(code)
	for _, n := range needs {
		if slices.Contains(declared, n.capability) {
			need(n.feature)
		}
	}
	for _, f := range m.Funcs {
		if f.Entry != nil && f.Entry.HasMode(ir.MaximalReconvergence) {
			need(vk.ShaderMaximalReconvergence)
		}
		f.Walk(func(v *ir.Value) {
			if feature, ok := atomicFeature(v); ok {
				need(feature)
			}
		})
	}
	return missing
}
