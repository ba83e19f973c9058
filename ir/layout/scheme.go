package layout

import "github.com/slir-lang/slir/ir"

// A Scheme picks a rule for each kind of buffer. It is what the flag -layout names.
type Scheme string

// The schemes.
const (
	D3D     Scheme = "d3d"     // C-style structured buffers and D3D constant buffers
	Std     Scheme = "std"     // std430 and std140
	Scalar  Scheme = "scalar"  // the scalar block layout throughout
	Relaxed Scheme = "relaxed" // Std with vectors packed, as dxc -spirv does
	// VulkanD3D is D3D as dxc and slangc carry it over to SPIR-V. The front end knows how each departs from it.
	VulkanD3D Scheme = "vulkan-d3d"
)

// Rule returns the rule for a kind of buffer. A raw buffer is C-style in every scheme.
func (s Scheme) Rule(kind ir.BufferKind) ir.Rule {
	constant, push, structured := ir.D3DConstant, ir.D3DConstant, ir.CStyle
	switch s {
	case Std:
		constant, push, structured = ir.Std140, ir.Std430, ir.Std430
	case Scalar:
		constant, push, structured = ir.ScalarBlock, ir.ScalarBlock, ir.ScalarBlock
	case Relaxed:
		constant, push, structured = ir.RelaxedStd140, ir.RelaxedStd430, ir.RelaxedStd430
	}
	return [...]ir.Rule{
		ir.Constant: constant, ir.PushBlock: push, ir.RecordBlock: push,
		ir.Structured: structured, ir.StorageBlock: structured, ir.Raw: ir.CStyle,
	}[kind]
}
