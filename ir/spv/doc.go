// Package spv is the Khronos grammar of SPIR-V, and the assembly that the IR's op spirv holds.
//
// Each number is a constant under its name in the grammar, after its kind: OpLoad, CapabilityShader,
// GLSLSqrt. The tables say what follows each opcode and enumerant, and what a module must declare to
// use it. They are plain data, so they need no work at start-up.
//
//	load := spv.OpLoad.Term()                            // load.Operands lists the kinds of its operands
//	aligned := spv.KindMemoryAccess.Terms().Named("Aligned") // which brings a literal in its turn
//
// To follow a newer grammar, run go generate with Debian's spirv-headers installed.
package spv

//go:generate go run ./gen -grammar /usr/include/spirv/unified1
