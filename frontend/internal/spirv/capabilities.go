package spirv

import "github.com/slir-lang/slir/ir/spv"

// capabilities lists those whose meaning the reader knows. The back end declares anew those that are still needed.
var capabilities = [...]word{
	// Stages, and their built-ins and modes.
	spv.CapabilityMatrix, spv.CapabilityShader, spv.CapabilityGeometry, spv.CapabilityTessellation,
	spv.CapabilityMeshShadingEXT, spv.CapabilityGeometryStreams,
	spv.CapabilityGeometryPointSize, spv.CapabilityTessellationPointSize,
	spv.CapabilityClipDistance, spv.CapabilityCullDistance, spv.CapabilityDrawParameters,
	spv.CapabilityMultiView, spv.CapabilityMultiViewport, spv.CapabilityDeviceGroup,
	spv.CapabilityShaderLayer, spv.CapabilityShaderViewportIndex, spv.CapabilityShaderViewportIndexLayerEXT,
	spv.CapabilityShaderViewportMaskNV, spv.CapabilitySampleRateShading, spv.CapabilityInterpolationFunction,
	spv.CapabilityDerivativeControl, spv.CapabilityDemoteToHelperInvocation, spv.CapabilityStencilExportEXT,
	spv.CapabilityFragmentBarycentricKHR, spv.CapabilityFragmentShadingRateKHR, spv.CapabilityFragmentDensityEXT,
	spv.CapabilityFragmentFullyCoveredEXT, spv.CapabilitySampleMaskPostDepthCoverage,
	spv.CapabilityFragmentShaderPixelInterlockEXT, spv.CapabilityFragmentShaderSampleInterlockEXT,
	spv.CapabilityFragmentShaderShadingRateInterlockEXT, spv.CapabilityQuadControlKHR,
	spv.CapabilityComputeDerivativeGroupQuadsKHR, spv.CapabilityComputeDerivativeGroupLinearKHR,

	// Numbers and memory.
	spv.CapabilityInt8, spv.CapabilityInt16, spv.CapabilityInt64, spv.CapabilityFloat16, spv.CapabilityFloat64,
	spv.CapabilityStorageBuffer8BitAccess, spv.CapabilityUniformAndStorageBuffer8BitAccess,
	spv.CapabilityStorageBuffer16BitAccess, spv.CapabilityUniformAndStorageBuffer16BitAccess,
	spv.CapabilityStoragePushConstant8, spv.CapabilityStoragePushConstant16, spv.CapabilityStorageInputOutput16,
	spv.CapabilityDotProduct, spv.CapabilityDotProductInputAll,
	spv.CapabilityDotProductInput4x8Bit, spv.CapabilityDotProductInput4x8BitPacked,
	spv.CapabilityInt64Atomics,
	spv.CapabilityAtomicFloat16AddEXT, spv.CapabilityAtomicFloat32AddEXT, spv.CapabilityAtomicFloat64AddEXT,
	spv.CapabilityAtomicFloat16MinMaxEXT, spv.CapabilityAtomicFloat32MinMaxEXT, spv.CapabilityAtomicFloat64MinMaxEXT,
	spv.CapabilityPhysicalStorageBufferAddresses,
	spv.CapabilityVariablePointers, spv.CapabilityVariablePointersStorageBuffer,
	spv.CapabilityVulkanMemoryModel, spv.CapabilityVulkanMemoryModelDeviceScope,

	// Images, and arrays of resources.
	spv.CapabilitySampled1D, spv.CapabilityImage1D, spv.CapabilitySampledBuffer, spv.CapabilityImageBuffer,
	spv.CapabilitySampledCubeArray, spv.CapabilityImageCubeArray, spv.CapabilityInputAttachment,
	spv.CapabilityStorageImageMultisample, spv.CapabilityImageMSArray, spv.CapabilityInt64ImageEXT,
	spv.CapabilityStorageImageExtendedFormats,
	spv.CapabilityStorageImageReadWithoutFormat, spv.CapabilityStorageImageWriteWithoutFormat,
	spv.CapabilityImageQuery, spv.CapabilityImageGatherExtended, spv.CapabilityMinLod, spv.CapabilitySparseResidency,
	spv.CapabilityRuntimeDescriptorArray, spv.CapabilityShaderNonUniform,
	spv.CapabilityUniformBufferArrayDynamicIndexing, spv.CapabilityUniformBufferArrayNonUniformIndexing,
	spv.CapabilityStorageBufferArrayDynamicIndexing, spv.CapabilityStorageBufferArrayNonUniformIndexing,
	spv.CapabilitySampledImageArrayDynamicIndexing, spv.CapabilitySampledImageArrayNonUniformIndexing,
	spv.CapabilityStorageImageArrayDynamicIndexing, spv.CapabilityStorageImageArrayNonUniformIndexing,
	spv.CapabilityInputAttachmentArrayDynamicIndexing, spv.CapabilityInputAttachmentArrayNonUniformIndexing,
	spv.CapabilityUniformTexelBufferArrayDynamicIndexing, spv.CapabilityUniformTexelBufferArrayNonUniformIndexing,
	spv.CapabilityStorageTexelBufferArrayDynamicIndexing, spv.CapabilityStorageTexelBufferArrayNonUniformIndexing,

	// Waves.
	spv.CapabilityGroupNonUniform, spv.CapabilityGroupNonUniformVote, spv.CapabilityGroupNonUniformArithmetic,
	spv.CapabilityGroupNonUniformBallot, spv.CapabilityGroupNonUniformQuad, spv.CapabilityGroupNonUniformClustered,
	spv.CapabilityGroupNonUniformShuffle, spv.CapabilityGroupNonUniformShuffleRelative,
	spv.CapabilityGroupNonUniformRotateKHR,

	// Rays.
	spv.CapabilityRayTracingKHR, spv.CapabilityRayTracingNV, spv.CapabilityRayQueryKHR,
	spv.CapabilityRayTraversalPrimitiveCullingKHR, spv.CapabilityRayTracingMotionBlurNV,
	spv.CapabilityRayTracingPositionFetchKHR, spv.CapabilityRayQueryPositionFetchKHR,
	spv.CapabilityRayTracingOpacityMicromapKHR, spv.CapabilityRayTracingClusterAccelerationStructureNV,
	spv.CapabilityRayTracingSpheresGeometryNV, spv.CapabilityRayTracingLinearSweptSpheresGeometryNV,

	// Those whose instructions stay inline SPIR-V: see native.go.
	spv.CapabilityShaderClockKHR, capabilityTensors,
}

func (r *reader) allowCapability(c word) {
	if !isAmong(c, capabilities[:]...) {
		r.unsupported("the capability %s", nameOf(spv.KindCapability, c))
	}
}

// keptDecorations lists those that the reader acts on.
var keptDecorations = [...]word{
	spv.DecorationSpecId, spv.DecorationBuiltIn, spv.DecorationRelaxedPrecision, spv.DecorationNoContraction,
	spv.DecorationBlock, spv.DecorationBufferBlock, spv.DecorationOffset, spv.DecorationArrayStride,
	spv.DecorationRowMajor, spv.DecorationColMajor, spv.DecorationMatrixStride,
	spv.DecorationDescriptorSet, spv.DecorationBinding, spv.DecorationInputAttachmentIndex, spv.DecorationNonUniform,
	spv.DecorationAliased, spv.DecorationVolatile, spv.DecorationCoherent,
	spv.DecorationNonWritable, spv.DecorationNonReadable, spv.DecorationCounterBuffer,
	spv.DecorationLocation, spv.DecorationIndex, spv.DecorationStream, spv.DecorationUserSemantic,
	spv.DecorationFlat, spv.DecorationNoPerspective, spv.DecorationCentroid, spv.DecorationSample,
	spv.DecorationInvariant, spv.DecorationPatch, spv.DecorationPerPrimitiveEXT, spv.DecorationPerVertexKHR,
}

// harmlessDecorations lists promises and notes, without which a module means the same.
var harmlessDecorations = [...]word{
	spv.DecorationRestrict, spv.DecorationRestrictPointer, spv.DecorationAliasedPointer,
	spv.DecorationUniform, spv.DecorationUniformId, spv.DecorationNoSignedWrap, spv.DecorationNoUnsignedWrap,
	spv.DecorationAlignment, spv.DecorationUserTypeGOOGLE, spv.DecorationGLSLShared, spv.DecorationGLSLPacked,
}

func (r *reader) allowDecoration(d decoration) {
	isDefault := d.kind == spv.DecorationComponent && d.args[0] == 0
	if !isDefault && !isAmong(d.kind, keptDecorations[:]...) && !isAmong(d.kind, harmlessDecorations[:]...) {
		r.unsupported("the decoration %s", nameOf(spv.KindDecoration, d.kind))
	}
}
