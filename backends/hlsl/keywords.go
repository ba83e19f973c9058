package hlsl

import (
	"slices"
	"strings"
)

// isKeyword reports whether dxc, glslang or slir gives a word a meaning that a name cannot have.
func isKeyword(word string) bool {
	switch word {
	case "alignas", "alignof", "asm", "asm_fragment", "auto", "break", "case", "catch", "cbuffer",
		"centroid", "char", "class", "column_major", "compile", "compile_fragment", "const", "const_cast",
		"constexpr", "continue", "decltype", "default", "delete", "discard", "do", "dynamic_cast", "else", "enum",
		"explicit", "export", "extern", "false", "for", "friend", "fxgroup", "globallycoherent", "goto",
		"groupshared", "if", "in", "inline", "inout", "interface", "layout", "line", "lineadj", "linear",
		"long", "matrix", "mutable", "namespace", "new", "nointerpolation", "noperspective", "nullptr", "operator",
		"out", "packoffset", "pass", "pixelfragment", "point", "precise", "private",
		"protected", "public", "register", "reinterpret_cast", "reordercoherent", "return", "row_major", "sample",
		"sampler", "sampler1D", "sampler2D", "sampler3D", "samplerCUBE", "sampler_state", "shared", "short",
		"signed", "sizeof", "snorm", "stateblock", "stateblock_state", "static", "static_assert", "static_cast",
		"string", "struct", "switch", "tbuffer", "technique", "technique10", "technique11", "template", "texture",
		"this", "throw", "triangle", "triangleadj", "true", "try", "typedef", "typeid", "typename", "uniform",
		"union", "unorm", "unsigned", "using", "vector", "vertexfragment", "virtual", "vk", "void",
		"volatile", "while", "NULL", "This", "VULKAN":
		return true
	}
	return isNumericType(word) || isObjectType(word)
}

func isNumericType(word string) bool {
	for range 2 { // the columns and the rows
		if n := len(word); n > 1 && '1' <= word[n-1] && word[n-1] <= '4' {
			word = strings.TrimSuffix(word[:n-1], "x")
		}
	}
	switch word {
	case "dword", "half", "int32_t", "uint32_t", "float32_t", "float64_t", "int8_t4_packed", "uint8_t4_packed",
		"min16float", "min10float", "min16int", "min12int", "min16uint":
		return true
	}
	return slices.Contains(scalarNames[1:], word)
}

func isObjectType(word string) bool {
	switch strings.TrimPrefix(strings.TrimPrefix(word, "RW"), "RasterizerOrdered") {
	case "AppendStructuredBuffer", "BlendState", "Buffer", "ByteAddressBuffer", "CompileShader", "ComputeShader",
		"ConstantBuffer", "ConsumeStructuredBuffer", "DepthStencilState", "DepthStencilView", "DomainShader",
		"GeometryShader", "HullShader", "InputPatch", "LineStream", "OutputPatch", "PixelShader", "PointStream",
		"RasterizerState", "RayDesc", "RayQuery", "RaytracingAccelerationStructure", "RenderTargetView",
		"SamplerComparisonState", "SamplerState", "StructuredBuffer", "SubpassInput", "SubpassInputMS", "Texture",
		"Texture1D", "Texture1DArray", "Texture2D", "Texture2DArray", "Texture2DMS", "Texture2DMSArray", "Texture3D",
		"TextureBuffer", "TextureCube", "TextureCubeArray", "TriangleStream", "VertexShader",
		"BuiltInTriangleIntersectionAttributes", "BuiltInTrianglePositions":
		return true
	}
	return false
}

// isIntrinsic reports whether HLSL has a function of this name.
func isIntrinsic(name string) bool {
	switch name {
	case "abort", "and", "clip", "dst", "faceforward", "fma", "fmod", "frexp", "fwidth", "isfinite", "ldexp", "lit",
		"log10", "modf", "msad4", "noise", "or", "rcp", "select", "sincos", "tex1D", "tex2D", "tex3D", "texCUBE":
		return true
	}
	return name != "" && slices.Contains(intrinsics[:], name)
}
