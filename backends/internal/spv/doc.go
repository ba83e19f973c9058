// Package spv holds the numbers of SPIR-V that the back end and the Vulkan engine use, and no others.
//
// To add one, use it under its name in the Khronos grammar, after its kind (OpLoad,
// CapabilityShader, GLSLSqrt), and run go generate. That needs Debian's spirv-headers.
package spv

// The grammar must be from 2025 or later.
//go:generate go run ./gen -grammar /usr/include/spirv/unified1 -users ../../spirv,../../engine/vulkan -o spv.go

import "github.com/slir-lang/slir/ir/spv"

// Op is an opcode.
type Op = spv.Op
