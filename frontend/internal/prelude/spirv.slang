// What DXC has for inline SPIR-V, and the functions that only SPIR-V has.

namespace vk
{
    [__lang("hlsl"), __builtin("SpirvType")]
    struct SpirvType<let Opcode : uint, let Size : uint, let Alignment : uint, each Operands> {}
    [__lang("hlsl")]
    typealias SpirvOpaqueType<let Opcode : uint, each Operands> = SpirvType<Opcode, 0, 0, expand each Operands>;
    [__lang("hlsl"), __builtin("integral_constant")] struct integral_constant<T, let Value : T> {}
    [__lang("hlsl"), __builtin("Literal")] struct Literal<Constant> {}
    [__lang("hlsl"), __builtin("ext_type")] struct ext_type<let Id : uint> {}

    // Every value that keeps its first one is a result id.
    [__lang("hlsl")] typealias ext_result_id<T> = T;

    [__lang("hlsl"), __intrinsic("execution_mode", "OpExecutionMode")]
    void ext_execution_mode<each T>(uint mode, expand each T literals);
    [__lang("hlsl"), __intrinsic("execution_mode", "OpExecutionModeId")]
    void ext_execution_mode_id<each T>(uint mode, expand each T constants);

    [__lang("hlsl")]
    uint64_t ReadClock(uint scope) { return spirv_asm { result : $$uint64_t = OpReadClockKHR $scope }; }
}

[__lang("slang")] uint2 getRealtimeClock() { return spirv_asm { result : $$uint2 = OpReadClockKHR Device }; }
[__lang("slang")] uint getRealtimeClockLow() { return getRealtimeClock().x; }
[__lang("slang")] uint2 clock2x32ARB() { return spirv_asm { result : $$uint2 = OpReadClockKHR Subgroup }; }
[__lang("slang")] uint64_t clockARB() { return spirv_asm { result : $$uint64_t = OpReadClockKHR Subgroup }; }

[__lang("slang")] void debugBreak() { __debugBreak(); }
[__lang("hlsl")] void DebugBreak() { __debugBreak(); }

// No debugger is attached to the CPU engines, and without one a break does nothing.
void __debugBreak()
{
    __target_switch
    {
    case spirv:
    case hlsl:
        spirv_asm { %set = OpExtInstImport "NonSemantic.DebugBreak"; %none = OpExtInst void %set DebugBreak };
    default:
        return;
    }
}
