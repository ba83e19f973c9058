// What slir cannot compile yet. It is declared all the same, so that a file which uses it in
// one entry point can still give the others.

[__absent("queries of the render target")] uint GetRenderTargetSampleCount();
[__absent("queries of the render target")] float2 GetRenderTargetSamplePosition(int sample);
[__absent("abort")] void abort();
[__lang("slang"), __absent("abort")] void abort<each T>(string format, expand each T args);
