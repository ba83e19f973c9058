package check

import (
	"slices"
	"strings"
)

// lacking holds the rest of the libraries of dxc and slangc, by the feature that slir lacks. A name
// here is "not supported", where it would be undefined. One that starts with a dot is a member of a
// built-in type.
var lacking = [...]struct{ feature, names string }{
	{"work graphs", `EmptyNodeInput DispatchNodeInputRecord RWDispatchNodeInputRecord GroupNodeInputRecords
		RWGroupNodeInputRecords ThreadNodeInputRecord RWThreadNodeInputRecord NodeOutput NodeOutputArray
		EmptyNodeOutput EmptyNodeOutputArray ThreadNodeOutputRecords GroupNodeOutputRecords
		GetRemainingRecursionLevels`},
	{"sampler feedback", `FeedbackTexture2D FeedbackTexture2DArray SAMPLER_FEEDBACK_MIN_MIP
		SAMPLER_FEEDBACK_MIP_REGION_USED`},
	{"shader execution reordering", `MaybeReorderThread REORDER_SCOPE`},
	{"the namespace dx, with its hit objects and linear algebra", `dx`},
	{"cooperative vectors", `CoopVec CoopVecMatrixLayout CoopVecComponentType ICoopElement
		IFloatingPointCoopElement coopVecLoad coopVecLoadCoherent coopVecLoadGroupshared coopVecMatMul
		coopVecMatMulAdd coopVecMatMulPacked coopVecMatMulAddPacked coopVecOuterProductAccumulate
		coopVecReduceSumAccumulate`},
	{"cooperative matrices", `linalg CoopMat`},
	{"floats of 8 bits, and BFloat16", `FloatE4M3 FloatE5M2 BFloat16`},
	{"the samplers of Direct3D 9", `sampler1D sampler2D sampler3D samplerCUBE
		tex1D tex1Dbias tex1Dgrad tex1Dlod tex1Dproj tex2D tex2Dbias tex2Dgrad tex2Dlod tex2Dproj
		tex3D tex3Dbias tex3Dgrad tex3Dlod tex3Dproj texCUBE texCUBEbias texCUBEgrad texCUBElod texCUBEproj`},
	{"the functions that round tessellation factors", `ProcessIsolineTessFactors
		Process2DQuadTessFactorsAvg Process2DQuadTessFactorsMax Process2DQuadTessFactorsMin
		ProcessQuadTessFactorsAvg ProcessQuadTessFactorsMax ProcessQuadTessFactorsMin
		ProcessTriTessFactorsAvg ProcessTriTessFactorsMax ProcessTriTessFactorsMin`},
	{"the flags of Direct3D's state objects", `STATE_OBJECT_FLAG_ALLOW_STATE_OBJECT_ADDITIONS
		RAYTRACING_PIPELINE_FLAG_NONE RAYTRACING_PIPELINE_FLAG_SKIP_TRIANGLES
		RAYTRACING_PIPELINE_FLAG_SKIP_PROCEDURAL_PRIMITIVES RAYTRACING_PIPELINE_FLAG_ALLOW_OPACITY_MICROMAPS`},
	{"marks for debuggers", `source_mark`},
	{"what only CUDA and OptiX have", `cudaThreadIdx cudaBlockIdx cudaBlockDim ReportHitOptix
		TRAVERSABLE_TRANSFORM_TYPE GetTraversableTransformType GetInstanceTraversable GetTraversableInstanceId
		GetTraversableChild GetTraversableObjectToWorld GetTraversableWorldToObject GetTransformListSize
		GetTransformListHandle`},
	{"the types of Slang's host code", `NativeRef NativeString OutParam RefParam BorrowInParam BorrowInOutParam`},
	{"saturated cooperation", `saturated_cooperation saturated_cooperation_using`},
	{"atomics of halves through pointers", `InterlockedAddF16Emulated InterlockedAddF16x2`},
	{"the address of a bound buffer", `IPhysicalBuffer IRWPhysicalBuffer .GetBufferPointer`},
	{"the layout of push constants as a type", `DefaultPushConstantDataLayout`},
	{"untyped descriptor handles", `UntypedResourceHandle UntypedSamplerHandle`},
	{"the enums of the heaps' bindings", `DefaultVkBindlessBindings VkMutableBindlessBindings`},
	{"the types of derivatives as values", `IForwardDifferentiable IBackwardDifferentiable IBwdCallable
		FwdDiffFuncType BwdDiffFuncType BwdCallableFuncType RematFuncType ApplyForBwdFuncType __apply`},
	{"the tensors of PyTorch", `TensorView DiffTensorView TorchTensor IDiffTensorWrapper`},
	{"gathering the raw bits of texels", `.GatherRaw`},
	{"comparing a channel other than red", `.GatherCmpGreen .GatherCmpBlue .GatherCmpAlpha`},
	{"the length of a string", `.getLength`},
}

// lackingFeature returns the feature that a name of the table belongs to, or "".
func lackingFeature(name string) string {
	for _, row := range lacking {
		if strings.Contains(row.names, name) && slices.Contains(strings.Fields(row.names), name) {
			return row.feature
		}
	}
	return ""
}
