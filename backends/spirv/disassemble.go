package spirv

import "github.com/slir-lang/slir/backends/spirv/internal/listing"

// Disassemble returns the assembly text of a module, which must be one that Emit returned.
func Disassemble(code []byte) string { return listing.Text(code) }
