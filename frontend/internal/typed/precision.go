package typed

import "github.com/slir-lang/slir/ir"

// A Precision marks a scalar type that is stored as another is, but that overloads tell from it:
// those of HLSL that are named for 16 bits but have 32, and the integers as wide as a pointer.
type Precision uint8

// The precisions.
const (
	Full Precision = iota
	IntPtr
	UintPtr
	Half
	MinFloat
	MinInt
	MinUint
	NumPrecisions
)

var precisions = [NumPrecisions]struct {
	name            string
	nominal, stored ir.Scalar
}{
	IntPtr: {"intptr_t", ir.I64, ir.I64}, UintPtr: {"uintptr_t", ir.U64, ir.U64},
	Half: {"half", ir.F16, ir.F32}, MinFloat: {"min16float", ir.F16, ir.F32},
	MinInt: {"min16int", ir.I16, ir.I32}, MinUint: {"min16uint", ir.U16, ir.U32},
}

// Nominal returns the scalar that the name suggests.
func (p Precision) Nominal() ir.Scalar { return precisions[p].nominal }

// Stored returns the scalar that holds the values.
func (p Precision) Stored() ir.Scalar { return precisions[p].stored }

// Precision returns that of a scalar type. Any other type's is Full.
func (t *Type) Precision() Precision {
	if t.Kind != Scalar {
		return Full
	}
	return Precision(t.Int)
}
