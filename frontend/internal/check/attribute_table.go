package check

import (
	"math"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// An attribute says how a built-in attribute is written, and what it means.
type attribute struct {
	name string // in any letter case, as HLSL allows
	kind typed.AttrKind
	mode ir.ModeKind // of an AttrMode
	on   site
	args args
	// optional counts the arguments at the end that may be left out.
	optional int
	// repeats is set if the last argument may come any number of times.
	repeats bool
	// only, if set, narrows the integers that it takes.
	only *integerRange
}

type args []argument

// An argument says what an attribute takes in one position.
type argument uint8

const (
	anInteger argument = iota // that lowering must be able to evaluate, if it reads it
	aConstant                 // an integer that is known here, perhaps a generic parameter
	aNumber                   // of any type, that lowering must be able to evaluate
	aString                   // a literal
	aReport                   // the code of one of the sanitizer's, as a literal
	aReason                   // a literal that says something
	aFunction                 // the name of one
	aName                     // that nothing declares, such as a capability's
	anything                  // not looked at, since it need not be an expression that has a meaning
)

type integerRange struct {
	description string
	holds       func(n int64) bool
}

var (
	waveSizes  = integerRange{"a power of two from 4 to 128", ir.IsWaveSize}
	valueSizes = integerRange{"a size from 0 to 32767", isValueSize}
)

func isValueSize(n int64) bool { return 0 <= n && n <= math.MaxInt16 }

// attributes holds every attribute that dxc or slangc declares, and the prelude's own. Those come
// first, since they are looked up most.
var attributes = [...]attribute{
	{name: "__op", kind: typed.AttrOp, on: onPrelude},
	{name: "__lang", kind: typed.AttrLang, on: onPrelude},
	{name: "__intrinsic", kind: typed.AttrIntrinsic, on: onPrelude},
	{name: "__builtin", kind: typed.AttrBuiltin, on: onPrelude},
	{name: "__absent", kind: typed.AttrAbsent, on: onPrelude},
	{name: "__unsupported", kind: typed.AttrUnsupported, on: onPrelude},
	{name: "__explicit", kind: typed.AttrExplicit, on: onPrelude},
	{name: "__implicit", kind: typed.AttrImplicit, on: onPrelude},

	// Entry points.
	{name: "shader", kind: typed.AttrShader, on: onFunction, args: args{aString}},
	{
		name: "numthreads", kind: typed.AttrNumThreads, on: onFunction,
		args: args{anInteger, anInteger, anInteger}, optional: 2,
	},
	{
		name: "WaveSize", kind: typed.AttrWaveSize, on: onFunction,
		args: args{anInteger, anInteger, anInteger}, optional: 2, only: &waveSizes,
	},
	{name: "earlydepthstencil", kind: typed.AttrMode, mode: ir.EarlyTests, on: onFunction},
	{name: "RootSignature", kind: typed.AttrMode, mode: ir.RootSignature, on: onFunction, args: args{aString}},
	{name: "WaveOpsIncludeHelperLanes", kind: typed.AttrMode, mode: ir.HelpersInWaves, on: onFunction},
	{name: "MaximallyReconverges", kind: typed.AttrMode, mode: ir.MaximalReconvergence, on: onFunction},
	{name: "QuadDerivatives", kind: typed.AttrMode, mode: ir.QuadDerivatives, on: onFunction},
	{name: "RequireFullQuads", kind: typed.AttrMode, mode: ir.FullQuads, on: onFunction},
	{name: "DerivativeGroupLinear", kind: typed.AttrMode, mode: ir.LinearQuads, on: onFunction},
	{name: "DerivativeGroupQuad", kind: typed.AttrMode, mode: ir.SquareQuads, on: onFunction},
	{name: "vk::post_depth_coverage", kind: typed.AttrMode, mode: ir.PostDepthCoverage, on: onFunction},
	{name: "vk::early_and_late_tests", kind: typed.AttrMode, mode: ir.EarlyAndLateTests, on: onFunction},
	{name: "vk::depth_unchanged", kind: typed.AttrMode, mode: ir.DepthUnchanged, on: onFunction},
	{name: "vk::stencil_ref_unchanged_front", kind: typed.AttrMode, mode: ir.StencilUnchangedFront, on: onFunction},
	{name: "vk::stencil_ref_greater_equal_front", kind: typed.AttrMode, mode: ir.StencilGreaterFront, on: onFunction},
	{name: "vk::stencil_ref_less_equal_front", kind: typed.AttrMode, mode: ir.StencilLessFront, on: onFunction},
	{name: "vk::stencil_ref_unchanged_back", kind: typed.AttrMode, mode: ir.StencilUnchangedBack, on: onFunction},
	{name: "vk::stencil_ref_greater_equal_back", kind: typed.AttrMode, mode: ir.StencilGreaterBack, on: onFunction},
	{name: "vk::stencil_ref_less_equal_back", kind: typed.AttrMode, mode: ir.StencilLessBack, on: onFunction},
	{name: "GroupSharedLimit", kind: typed.AttrIdle, on: onFunction, args: args{anInteger}},

	// Entry points of the other stages.
	{name: "maxvertexcount", kind: typed.AttrMaxVertexCount, on: onFunction, args: args{anInteger}},
	{name: "patchconstantfunc", kind: typed.AttrPatchConstantFunc, on: onFunction, args: args{aString}},
	{name: "domain", kind: typed.AttrDomain, on: onFunction, args: args{aString}},
	{name: "outputtopology", kind: typed.AttrOutputTopology, on: onFunction, args: args{aString}},
	{name: "instance", kind: typed.AttrInstances, on: onFunction, args: args{anInteger}},
	{name: "outputcontrolpoints", kind: typed.AttrControlPoints, on: onFunction, args: args{anInteger}},
	{name: "partitioning", kind: typed.AttrPartitioning, on: onFunction, args: args{aString}},
	{name: "maxtessfactor", kind: typed.AttrMaxTessFactor, on: onFunction, args: args{aNumber}},
	{name: "raypayload", kind: typed.AttrIdle, on: onStruct},
	{name: "NodeLaunch", kind: typed.AttrIdle, on: onFunction, args: args{aString}},
	{name: "NodeIsProgramEntry", kind: typed.AttrIdle, on: onFunction},
	{name: "NodeID", kind: typed.AttrIdle, on: onFunction | onParameter, args: args{aString, anInteger}, optional: 1},
	{name: "NodeShareInputOf", kind: typed.AttrIdle, on: onFunction, args: args{aString, anInteger}, optional: 1},
	{name: "NodeDispatchGrid", kind: typed.AttrIdle, on: onFunction, args: args{anInteger, anInteger, anInteger}},
	{name: "NodeMaxDispatchGrid", kind: typed.AttrIdle, on: onFunction, args: args{anInteger, anInteger, anInteger}},
	{name: "NodeMaxRecursionDepth", kind: typed.AttrIdle, on: onFunction, args: args{anInteger}},
	{name: "NodeLocalRootArgumentsTableIndex", kind: typed.AttrIdle, on: onFunction, args: args{anInteger}},
	{name: "NodeTrackRWInputSharing", kind: typed.AttrIdle, on: onStruct},
	{name: "NodeArraySize", kind: typed.AttrIdle, on: onParameter, args: args{anInteger}},
	{name: "MaxRecords", kind: typed.AttrIdle, on: onParameter, args: args{anInteger}},
	{name: "MaxRecordsSharedWith", kind: typed.AttrIdle, on: onParameter, args: args{anything}},
	{name: "AllowSparseNodes", kind: typed.AttrIdle, on: onParameter},
	{name: "UnboundedSparseNodes", kind: typed.AttrIdle, on: onParameter},

	// Shader tests.
	{name: "test::bind", kind: typed.AttrTestBind, on: onFunction, args: args{aString}, repeats: true},
	{
		name: "test::groups", kind: typed.AttrTestGroups, on: onFunction,
		args: args{anInteger, anInteger, anInteger}, optional: 2,
	},
	{name: "test::cases", kind: typed.AttrTestCases, on: onFunction, args: args{anInteger}},
	{name: "test::range", kind: typed.AttrTestRange, on: onParameter, args: args{aNumber, aNumber}},

	// Functions.
	{name: "mutating", kind: typed.AttrMutating, on: onCallable},
	{name: "nonmutating", kind: typed.AttrNonmutating, on: onCallable},
	{name: "__ref", kind: typed.AttrRef, on: onCallable},
	{name: "constref", kind: typed.AttrConstRef, on: onCallable},
	{name: "ForceInline", kind: typed.AttrForceInline, on: onDeclaration},
	{name: "__unsafeForceInlineEarly", kind: typed.AttrForceInline, on: onDeclaration},
	{name: "noinline", kind: typed.AttrNoInline, on: onCallable},
	{name: "NoDiscard", kind: typed.AttrNoDiscard, on: onCallable},
	{name: "OverloadRank", kind: typed.AttrOverloadRank, on: onDeclaration, args: args{anInteger}},
	{name: "__implicit_conversion", kind: typed.AttrImplicit, on: onCallable},
	{name: "__intrinsic_op", kind: typed.AttrIntrinsicOp, on: onDeclaration, args: args{aString}, optional: 1},
	{name: "__target_intrinsic", kind: typed.AttrTargetIntrinsic, on: onDeclaration},
	{name: "require", kind: typed.AttrRequire, on: onDeclaration, args: args{aName}, repeats: true},
	{name: "__readNone", kind: typed.AttrIdle, on: onCallable},
	{name: "__NoSideEffect", kind: typed.AttrIdle, on: onCallable},
	{name: "NonUniformReturn", kind: typed.AttrIdle, on: onCallable},
	{name: "noRefInline", kind: typed.AttrIdle, on: onCallable},
	{name: "KnownBuiltin", kind: typed.AttrIdle, on: onDeclaration, args: args{anything}},
	{name: "wavesensitive", kind: typed.AttrIdle, on: onCallable | onParameter},
	{name: "DllExport", kind: typed.AttrIdle, on: onCallable},
	{name: "CudaDeviceExport", kind: typed.AttrIdle, on: onCallable},

	// Automatic differentiation.
	{name: "Differentiable", kind: typed.AttrDifferentiable, on: onCallable, args: args{anInteger}, optional: 1},
	{name: "ForwardDifferentiable", kind: typed.AttrForwardDifferentiable, on: onCallable},
	{
		name: "BackwardDifferentiable", kind: typed.AttrDifferentiable, on: onCallable, args: args{anInteger},
		optional: 1,
	},
	{name: "TreatAsDifferentiable", kind: typed.AttrTrivial, on: onDeclaration},
	{name: "MaybeDifferentiable", kind: typed.AttrMaybeDifferentiable, on: onCallable},
	{name: "HasTrivialForwardDerivative", kind: typed.AttrTrivial, on: onCallable},
	{name: "NoDiffThis", kind: typed.AttrNoDiffThis, on: onCallable},
	{name: "ForwardDerivative", kind: typed.AttrForwardDerivative, on: onCallable, args: args{aFunction}},
	{name: "BackwardDerivative", kind: typed.AttrBackwardDerivative, on: onCallable, args: args{aFunction}},
	{name: "PrimalSubstitute", kind: typed.AttrSubstitute, on: onCallable, args: args{aFunction}},
	{name: "ForwardDerivativeOf", kind: typed.AttrForwardDerivativeOf, on: onCallable, args: args{aFunction}},
	{name: "BackwardDerivativeOf", kind: typed.AttrBackwardDerivativeOf, on: onCallable, args: args{aFunction}},
	{name: "PrimalSubstituteOf", kind: typed.AttrSubstituteOf, on: onCallable, args: args{aFunction}},
	{name: "DerivativeMember", kind: typed.AttrDerivativeMember, on: onField, args: args{anything}},
	{name: "PreferCheckpoint", kind: typed.AttrPreferCheckpoint, on: onCallable},
	{name: "PreferRecompute", kind: typed.AttrPreferRecompute, on: onCallable, args: args{anything}, optional: 1},

	// Types, and any declaration.
	{name: "deprecated", kind: typed.AttrDeprecated, on: onDeclaration, args: args{aString}},
	{name: "open", kind: typed.AttrOpen, on: onStruct | onInterface},
	{name: "sealed", kind: typed.AttrSealed, on: onStruct | onInterface},
	{name: "Flags", kind: typed.AttrFlags, on: onEnum},
	{name: "UnscopedEnum", kind: typed.AttrUnscopedEnum, on: onEnum},
	{name: "anyValueSize", kind: typed.AttrAnyValueSize, on: onInterface, args: args{anInteger}, only: &valueSizes},
	{name: "__NonCopyableType", kind: typed.AttrNonCopyable, on: onDeclaration},
	{name: "__AttributeUsage", kind: typed.AttrUsage, on: onStruct, args: args{anything}},
	{name: "Specialize", kind: typed.AttrIdle, on: onInterface},
	{name: "vk::aliased_pointer", kind: typed.AttrIdle, on: onDeclaration}, // any two pointers may alias
	{name: "vk::restrict_pointer", kind: typed.AttrIdle, on: onDeclaration},
	{name: "maybe_unused", kind: typed.AttrIdle, on: onDeclaration},
	{name: "allow", kind: typed.AttrIdle, on: onDeclaration, args: args{aString}},
	{name: "ExperimentalModule", kind: typed.AttrIdle, on: onDeclaration},

	// What the host sees.
	{name: "vk::binding", kind: typed.AttrBinding, on: onDeclaration, args: args{anInteger, anInteger}, optional: 1},
	{name: "vk::counter_binding", kind: typed.AttrCounterBinding, on: onVariable, args: args{anInteger}},
	{name: "vk::push_constant", kind: typed.AttrPushConstant, on: onDeclaration},
	{name: "push_constant", kind: typed.AttrPushConstant, on: onDeclaration},
	{name: "vk::constant_id", kind: typed.AttrSpecialization, on: onGlobal, args: args{anInteger}},
	{name: "vk::specialization_constant", kind: typed.AttrSpecialization, on: onGlobal},
	{name: "SpecializationConstant", kind: typed.AttrSpecialization, on: onGlobal},
	{name: "shader_record", kind: typed.AttrShaderRecord, on: onDeclaration},
	{name: "vk::shader_record", kind: typed.AttrShaderRecord, on: onDeclaration},
	{name: "vk::shader_record_ext", kind: typed.AttrShaderRecord, on: onDeclaration},
	{name: "vk::shader_record_nv", kind: typed.AttrShaderRecord, on: onDeclaration},
	{name: "vk::combinedImageSampler", kind: typed.AttrCombined, on: onVariable},
	{name: "vk::input_attachment_index", kind: typed.AttrAttachment, on: onDeclaration, args: args{anInteger}},
	{name: "vk::image_format", kind: typed.AttrImageFormat, on: onDeclaration, args: args{aString}},
	{name: "format", kind: typed.AttrImageFormat, on: onDeclaration, args: args{aString}},
	{name: "vk::offset", kind: typed.AttrOffset, on: onGlobal | onField, args: args{anInteger}},
	{name: "vk::location", kind: typed.AttrLocation, on: onDeclaration, args: args{anInteger}},
	{name: "vk::index", kind: typed.AttrBlendIndex, on: onDeclaration, args: args{anInteger}},
	{name: "vk::builtin", kind: typed.AttrSystemValue, on: onDeclaration, args: args{aString}},

	// DXC's inline SPIR-V.
	{
		name: "vk::ext_instruction", kind: typed.AttrInstruction, on: onCallable,
		args: args{anInteger, aString}, optional: 1,
	},
	{name: "vk::ext_literal", kind: typed.AttrLiteral, on: onParameter},
	{name: "vk::ext_reference", kind: typed.AttrReference, on: onParameter},
	{name: "vk::ext_type_def", kind: typed.AttrTypeDef, on: onFunction, args: args{anInteger, anInteger}},
	{name: "vk::ext_capability", kind: typed.AttrCapability, on: onDeclaration, args: args{anInteger}},
	{name: "vk::ext_extension", kind: typed.AttrExtension, on: onDeclaration, args: args{aString}},
	{name: "vk::spvexecutionmode", kind: typed.AttrExecutionMode, on: onCallable, args: args{anInteger}},
	{name: "vk::ext_decorate", kind: typed.AttrDecorate, on: onDeclaration, args: args{anInteger}, repeats: true},
	{name: "vk::ext_decorate_id", kind: typed.AttrDecorateID, on: onDeclaration, args: args{anInteger}, repeats: true},
	{
		name: "vk::ext_decorate_string", kind: typed.AttrDecorateString, on: onDeclaration,
		args: args{anInteger, aString}, repeats: true,
	},
	{name: "vk::ext_builtin_input", kind: typed.AttrBuiltinInput, on: onVariable, args: args{anInteger}},
	{name: "vk::ext_builtin_output", kind: typed.AttrBuiltinOutput, on: onVariable, args: args{anInteger}},
	{name: "vk::ext_storage_class", kind: typed.AttrStorageClass, on: onDeclaration, args: args{anInteger}},

	// Statements.
	{
		name: "NoSanitize", kind: typed.AttrNoSanitize, on: onStatement | onLocal | onFunction,
		args: args{aReport, aReason},
	},
	{name: "unroll", kind: typed.AttrUnroll, on: onLoop, args: args{anything}, optional: 1},
	{name: "ForceUnroll", kind: typed.AttrForceUnroll, on: onLoop, args: args{aConstant}, optional: 1},
	{name: "MaxIters", kind: typed.AttrMaxIters, on: onLoop, args: args{aConstant}},
	{name: "loop", kind: typed.AttrKeepLoop, on: onLoop},
	{name: "fastopt", kind: typed.AttrKeepLoop, on: onLoop},
	{name: "allow_uav_condition", kind: typed.AttrIdle, on: onLoop},
	{name: "flatten", kind: typed.AttrFlatten, on: onBranch},
	{name: "branch", kind: typed.AttrBranch, on: onBranch | onLoop},
	{name: "forcecase", kind: typed.AttrBranch, on: onBranch},
	{name: "call", kind: typed.AttrBranch, on: onBranch},
}
