package host

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// StorageContent returns the members of GLSL's buffer block, laid out.
func (h *Boundary) StorageContent(block *typed.Type) *ir.Type {
	return h.layOutIn(block, h.lowering.TypeOf(block.Args[0]), h.ruleOf(block, ir.Structured))
}

// storageBlockType returns the buffer that has the same bytes as a block:
//
//	buffer A { float x; };            // a structured buffer of one element
//	buffer B { float all[]; };        // one of floats
//	buffer C { int n; float all[]; }; // a raw buffer
func (h *Boundary) storageBlockType(block *typed.Type) *ir.Type {
	content := h.StorageContent(block)
	switch n := content.NumParts(); {
	case !IsOpen(content):
		one := h.m.Array(h.lowering.TypeOf(block.Args[0]), ir.Unsized)
		return h.m.Buffer(ir.Structured, h.layOutIn(block, one, h.ruleOf(block, ir.Structured)), true)
	case content.Kind != ir.Struct || content.Part(n-1).Len != ir.Unsized:
		h.diags.Unsupportedf(0, "%s: only a member of the block itself can be an array without a length", block)
	case n == 1 && content.Offset(0) == 0:
		return h.m.Buffer(ir.Structured, content.Part(0), true)
	}
	return h.m.Buffer(ir.Raw, nil, true)
}
