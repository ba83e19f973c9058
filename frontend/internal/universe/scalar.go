package universe

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// ScalarNamed returns the scalar that a name means in every language, or ir.NoScalar.
func ScalarNamed(name string) ir.Scalar {
	switch name {
	case "bool":
		return ir.Bool
	case "int8_t":
		return ir.I8
	case "int16_t":
		return ir.I16
	case "int", "int32_t":
		return ir.I32
	case "int64_t":
		return ir.I64
	case "uint8_t":
		return ir.U8
	case "uint16_t":
		return ir.U16
	case "uint", "uint32_t", "dword":
		return ir.U32
	case "uint64_t":
		return ir.U64
	case "float16_t":
		return ir.F16
	case "float", "float32_t":
		return ir.F32
	case "double", "float64_t":
		return ir.F64
	}
	return ir.NoScalar
}

// Reduced returns the scalar type with a precision other than the full. It is a type of its own,
// since engines overload on half and float.
func (u *Universe) Reduced(p typed.Precision) *Type {
	if u.reduced[p] == nil {
		u.reduced[p] = &Type{Kind: typed.Scalar, Scalar: p.Stored(), Int: int64(p), Size: 1}
	}
	return u.reduced[p]
}

// Underlying returns the integer under an enum, and any other type itself.
func (u *Universe) Underlying(t *Type) *Type {
	if t.Kind == typed.Enum {
		return u.Scalars[t.Scalar]
	}
	return t
}

// CommonScalar returns the one of two scalar types in which an operation on both is done:
// float for int and float, uint for int and uint, int64_t for int64_t and uint.
func CommonScalar(x, y *Type) *Type {
	a, b := x.Nominal(), y.Nominal()
	firstWins := a >= b // the scalars are in order of rank, but for the sizes of integers
	if a.IsInteger() && b.IsInteger() && a.Size() != b.Size() {
		firstWins = a.Size() > b.Size()
	}
	if firstWins {
		return x
	}
	return y
}
