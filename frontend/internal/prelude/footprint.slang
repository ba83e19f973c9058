// Texture footprints: which texels a sample would read. Only SPIR-V has them, by an extension of NVIDIA's.

// The fields are those that OpImageSampleFootprintNV gives.
[__lang("slang")]
struct TextureFootprint<let D : int>
{
    typealias Anchor = vector<uint, D>;
    typealias Offset = vector<uint, D>;
    typealias Mask = uint2;
    typealias LOD = uint;
    typealias Granularity = uint;

    bool isSingleLevel;
    Anchor anchor;
    Offset offset;
    Mask mask;
    LOD lod;
    Granularity granularity;
}

[__lang("slang")] typealias TextureFootprint2D = TextureFootprint<2>;
[__lang("slang")] typealias TextureFootprint3D = TextureFootprint<3>;

[__lang("slang")]
extension<T, let D : int> __Texture<T, __Sampled, D, D, D>
{
    typealias Coords = vector<float, D>;
    typealias Footprint = TextureFootprint<D>;
    typealias FootprintGranularity = uint;
    typealias __Paired = __Texture<T, __Combined, D, D, D>;

    Footprint queryFootprintCoarse(uint size, SamplerState s, Coords at) { return __footprint(true, size, s, at); }
    Footprint queryFootprintFine(uint size, SamplerState s, Coords at) { return __footprint(false, size, s, at); }
    Footprint __footprint(bool coarse, uint size, SamplerState s, Coords at)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse;
        };
    }

    Footprint queryFootprintCoarseBias(uint size, SamplerState s, Coords at, float bias)
    {
        return __footprintBias(true, size, s, at, bias);
    }
    Footprint queryFootprintFineBias(uint size, SamplerState s, Coords at, float bias)
    {
        return __footprintBias(false, size, s, at, bias);
    }
    Footprint __footprintBias(bool coarse, uint size, SamplerState s, Coords at, float bias)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse Bias $bias;
        };
    }

    Footprint queryFootprintCoarseClamp(uint size, SamplerState s, Coords at, float minLevel)
    {
        return __footprintClamp(true, size, s, at, minLevel);
    }
    Footprint queryFootprintFineClamp(uint size, SamplerState s, Coords at, float minLevel)
    {
        return __footprintClamp(false, size, s, at, minLevel);
    }
    Footprint __footprintClamp(bool coarse, uint size, SamplerState s, Coords at, float minLevel)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse MinLod $minLevel;
        };
    }

    Footprint queryFootprintCoarseBiasClamp(uint size, SamplerState s, Coords at, float bias, float minLevel)
    {
        return __footprintBiasClamp(true, size, s, at, bias, minLevel);
    }
    Footprint queryFootprintFineBiasClamp(uint size, SamplerState s, Coords at, float bias, float minLevel)
    {
        return __footprintBiasClamp(false, size, s, at, bias, minLevel);
    }
    Footprint __footprintBiasClamp(bool coarse, uint size, SamplerState s, Coords at, float bias, float minLevel)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse Bias|MinLod $bias $minLevel;
        };
    }

    Footprint queryFootprintCoarseLevel(uint size, SamplerState s, Coords at, float level)
    {
        return __footprintLevel(true, size, s, at, level);
    }
    Footprint queryFootprintFineLevel(uint size, SamplerState s, Coords at, float level)
    {
        return __footprintLevel(false, size, s, at, level);
    }
    Footprint __footprintLevel(bool coarse, uint size, SamplerState s, Coords at, float level)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse Lod $level;
        };
    }

    Footprint queryFootprintCoarseGrad(uint size, SamplerState s, Coords at, Coords dx, Coords dy)
    {
        return __footprintGrad(true, size, s, at, dx, dy);
    }
    Footprint queryFootprintFineGrad(uint size, SamplerState s, Coords at, Coords dx, Coords dy)
    {
        return __footprintGrad(false, size, s, at, dx, dy);
    }
    Footprint __footprintGrad(bool coarse, uint size, SamplerState s, Coords at, Coords dx, Coords dy)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse Grad $dx $dy;
        };
    }

    Footprint queryFootprintCoarseGradClamp(uint size, SamplerState s, Coords at, Coords dx, Coords dy, float minLevel)
    {
        return __footprintGradClamp(true, size, s, at, dx, dy, minLevel);
    }
    Footprint queryFootprintFineGradClamp(uint size, SamplerState s, Coords at, Coords dx, Coords dy, float minLevel)
    {
        return __footprintGradClamp(false, size, s, at, dx, dy, minLevel);
    }
    Footprint __footprintGradClamp(bool coarse, uint size, SamplerState s, Coords at, Coords dx, Coords dy,
        float minLevel)
    {
        return spirv_asm {
            %both : $$__Paired = OpSampledImage $this $s;
            result : $$Footprint = OpImageSampleFootprintNV %both $at $size $coarse Grad|MinLod $dx $dy $minLevel;
        };
    }
}
