package vulkan

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine/vulkan/internal/vk"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// featureSets lists the structures of features that the engine turns on, as far as the device has them.
var featureSets = [...]struct {
	structure uint32 // 0 for an extension that has none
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
	{
		structure: vk.StructureTypePhysicalDeviceCustomBorderColorFeaturesEXT,
		extension: vk.EXTCustomBorderColorExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceLineRasterizationFeatures,
		extension: vk.EXTLineRasterizationExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceShaderDemoteToHelperInvocationFeatures,
		extension: vk.EXTShaderDemoteToHelperInvocationExtensionName,
	},
	{
		structure: vk.StructureTypePhysicalDeviceFragmentShaderInterlockFeaturesEXT,
		extension: vk.EXTFragmentShaderInterlockExtensionName,
	},
	{extension: vk.EXTShaderStencilExportExtensionName},
	{extension: vk.EXTPostDepthCoverageExtensionName},
	{extension: vk.KHRDeferredHostOperationsExtensionName, recent: true},
	{
		structure: vk.StructureTypePhysicalDeviceFragmentShaderBarycentricFeaturesKHR,
		extension: vk.KHRFragmentShaderBarycentricExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceMeshShaderFeaturesEXT,
		extension: vk.EXTMeshShaderExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceAccelerationStructureFeaturesKHR,
		extension: vk.KHRAccelerationStructureExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceRayQueryFeaturesKHR,
		extension: vk.KHRRayQueryExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceRayTracingPipelineFeaturesKHR,
		extension: vk.KHRRayTracingPipelineExtensionName,
		recent:    true,
	},
	{
		structure: vk.StructureTypePhysicalDeviceRayTracingPositionFetchFeaturesKHR,
		extension: vk.KHRRayTracingPositionFetchExtensionName,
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
	{capability: spv.CapabilityGeometry, feature: vk.GeometryShader},
	{capability: spv.CapabilityTessellation, feature: vk.TessellationShader},
	{capability: spv.CapabilityGeometryPointSize, feature: vk.ShaderTessellationAndGeometryPointSize},
	{capability: spv.CapabilityTessellationPointSize, feature: vk.ShaderTessellationAndGeometryPointSize},
	{capability: spv.CapabilityClipDistance, feature: vk.ShaderClipDistance},
	{capability: spv.CapabilityCullDistance, feature: vk.ShaderCullDistance},
	{capability: spv.CapabilityShaderLayer, feature: vk.ShaderOutputLayer},
	{capability: spv.CapabilityDrawParameters, feature: vk.ShaderDrawParameters},
	{capability: spv.CapabilityMultiView, feature: vk.Multiview},
	{capability: spv.CapabilitySampleRateShading, feature: vk.SampleRateShading},
	{capability: spv.CapabilityInterpolationFunction, feature: vk.SampleRateShading},
	{capability: spv.CapabilityStorageInputOutput16, feature: vk.StorageInputOutput16},
	{capability: spv.CapabilityStorageImageMultisample, feature: vk.ShaderStorageImageMultisample},
	{capability: spv.CapabilityDemoteToHelperInvocation, feature: vk.ShaderDemoteToHelperInvocation},
	{capability: spv.CapabilityFragmentBarycentricKHR, feature: vk.FragmentShaderBarycentric},
	{capability: spv.CapabilityFragmentShaderPixelInterlockEXT, feature: vk.FragmentShaderPixelInterlock},
	{capability: spv.CapabilityFragmentShaderSampleInterlockEXT, feature: vk.FragmentShaderSampleInterlock},
	{capability: spv.CapabilityFragmentShaderShadingRateInterlockEXT, feature: vk.FragmentShaderShadingRateInterlock},
	{capability: spv.CapabilityMeshShadingEXT, feature: vk.MeshShader},
	{capability: spv.CapabilityRayQueryKHR, feature: vk.RayQuery},
	{capability: spv.CapabilityRayTracingKHR, feature: vk.RayTracingPipeline},
	{capability: spv.CapabilityRayTraversalPrimitiveCullingKHR, feature: vk.RayTraversalPrimitiveCulling},
	{capability: spv.CapabilityRayQueryPositionFetchKHR, feature: vk.RayTracingPositionFetch},
	{capability: spv.CapabilityRayTracingPositionFetchKHR, feature: vk.RayTracingPositionFetch},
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

// extensionNeeds holds the capabilities that an extension alone allows. The engine turns on only those of featureSets.
var extensionNeeds = [...]struct {
	capability uint32
	extension  string
}{
	{spv.CapabilityStencilExportEXT, vk.EXTShaderStencilExportExtensionName},
	{spv.CapabilitySampleMaskPostDepthCoverage, vk.EXTPostDepthCoverageExtensionName},
	{spv.CapabilityFragmentShadingRateKHR, "VK_KHR_fragment_shading_rate"},
	{spv.CapabilityFragmentDensityEXT, "VK_EXT_fragment_density_map"},
	{spv.CapabilityFragmentFullyCoveredEXT, "VK_EXT_conservative_rasterization"},
	{spv.CapabilityShaderViewportMaskNV, "VK_NV_viewport_array2"},
	{spv.CapabilityRayTracingOpacityMicromapKHR, "VK_EXT_opacity_micromap"},
	{spv.CapabilityRayTracingMotionBlurNV, "VK_NV_ray_tracing_motion_blur"},
	{spv.CapabilityRayTracingClusterAccelerationStructureNV, "VK_NV_cluster_acceleration_structure"},
	{spv.CapabilityRayTracingSpheresGeometryNV, "VK_NV_ray_tracing_linear_swept_spheres"},
	{spv.CapabilityRayTracingLinearSweptSpheresGeometryNV, "VK_NV_ray_tracing_linear_swept_spheres"},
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

// findFeatures chains and fills in the device's features, and notes the extensions that bring them.
func (d *device) findFeatures(recent bool) {
	offered := d.offered("EnumerateDeviceExtensionProperties", d.physical, 0)
	for _, set := range featureSets {
		if set.extension != "" {
			if !slices.Contains(offered, set.extension) || set.recent && !recent {
				continue
			}
			d.extensions = append(d.extensions, set.extension)
		}
		if set.structure != 0 {
			d.features = append(d.features, &vk.FeatureSet{SType: set.structure})
		}
	}
	for i, next := range d.features[1:] {
		d.features[i].PNext = unsafe.Pointer(next)
	}
	d.call("GetPhysicalDeviceFeatures2", d.physical, uintptr(unsafe.Pointer(d.features[0])))
	for _, set := range d.features {
		set.Clear(vk.PrimitiveFragmentShadingRateMeshShader) // it needs another extension
	}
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

// missingFeatures lists the features and extensions that a shader needs and the device lacks.
func (d *device) missingFeatures(s *shader) (missing []string) {
	need := func(f vk.Feature) {
		if !d.has(f) {
			missing = append(missing, "the feature "+f.String())
		}
	}
	needExtension := func(name string) {
		if !slices.Contains(d.extensions, name) {
			missing = append(missing, "the extension "+name)
		}
	}
	declared := capabilities(s.code)
	for _, n := range needs {
		if slices.Contains(declared, n.capability) {
			need(n.feature)
		}
	}
	for _, n := range extensionNeeds {
		if slices.Contains(declared, n.capability) {
			needExtension(n.extension)
		}
	}
	for _, f := range s.module.Funcs {
		f.Walk(func(v *ir.Value) {
			if feature, ok := atomicFeature(v); ok {
				need(feature)
			}
		})
	}
	writes := slices.ContainsFunc(s.module.Globals, func(g *ir.Global) bool { return g.Handle().Resource.Writable })
	for _, f := range s.module.Entries() {
		if f.Entry.HasMode(ir.MaximalReconvergence) {
			need(vk.ShaderMaximalReconvergence)
		}
		switch stage := f.Entry.Stage; {
		case stage == ir.Amplification:
			need(vk.TaskShader)
		case stage == ir.Fragment && writes:
			need(vk.FragmentStoresAndAtomics)
		case stageBits[stage]&vk.ShaderStageAllGraphics != 0 && writes:
			need(vk.VertexPipelineStoresAndAtomics)
		}
	}
	slices.Sort(missing)
	return slices.Compact(missing)
}
