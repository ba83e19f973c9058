// Package legalize holds the passes that remove from the IR what a target cannot express.
//
// Each back end names the passes that it needs, and then only prints. A pass takes any valid
// module and leaves one, so "slir opt" can show each step. Take this function:
//
//	float4 fetch(Texture2D t, SamplerState s, float2 uv) { return t.SampleLevel(s, uv, 0); }
//
// No target can pass a resource as it passes a number. So Resources makes a copy of fetch for each
// texture and sampler that it is called with, in which the access names their globals. For HLSL
// that is enough. For SPIR-V, SPIRVTypes then puts each image's format into its type. The CPU has
// no texture unit at all, so Images turns the texture into a buffer, and the sample into loads and
// arithmetic; for LLVM, Scalarize then takes the vectors apart.
//
// Most passes are one call of Func.Rewrite, which keeps what the target has and builds a
// replacement for the rest. Those that change types share retype.go.
package legalize
