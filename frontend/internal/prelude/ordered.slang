// Rasterizer-ordered views: writable resources that overlapping fragments reach in the order of their primitives.

typealias RasterizerOrderedTexture1D<T = float4> = __ordered RWTexture1D<T>;
typealias RasterizerOrderedTexture1DArray<T = float4> = __ordered RWTexture1DArray<T>;
typealias RasterizerOrderedTexture2D<T = float4> = __ordered RWTexture2D<T>;
typealias RasterizerOrderedTexture2DArray<T = float4> = __ordered RWTexture2DArray<T>;
typealias RasterizerOrderedTexture3D<T = float4> = __ordered RWTexture3D<T>;
typealias RasterizerOrderedBuffer<T = float4> = __ordered RWBuffer<T>;
typealias RasterizerOrderedStructuredBuffer<T, L = DefaultDataLayout> = __ordered RWStructuredBuffer<T, L>;
typealias RasterizerOrderedByteAddressBuffer = __ordered RWByteAddressBuffer;

// Whatever a fragment does between these two has that order too.
[__lang("slang"), __op("barrier", "lock")] void beginInvocationInterlock();
[__lang("slang"), __op("barrier", "unlock")] void endInvocationInterlock();
