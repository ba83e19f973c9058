package legalize

import "github.com/slir-lang/slir/ir"

// SplitBufferAccess makes each load and store in a buffer with contents one of a number, a
// vector or a plain matrix. In SPIR-V any other type in a buffer differs from that of a value.
func SplitBufferAccess(f *ir.Func) {
	needed := hasInstruction(f, func(v *ir.Value) bool {
		switch v.Op {
		case ir.OpLoad, ir.OpStore:
			return v.Args[0].Type.Space.IsBuffer() && !typedPlace{v.Args[0]}.isWhole()
		case ir.OpFieldAddr:
			return v.Type.Space.IsBuffer() && takesNoRoom(v.Type.Elem)
		}
		return false
	})
	if needed {
		relocate(f, func(b *ir.Builder, root *ir.Value) place {
			if root.Op != ir.OpBufferAddr {
				return nil
			}
			return typedPlace{b.BufferAddr(root.Args[0])}
		})
	}
}

// isOddMatrix reports whether t is a matrix that only HLSL has: not of floats, or of one row or column.
func isOddMatrix(t *ir.Type) bool {
	return t.Kind == ir.Matrix && (!t.Scalar.IsFloat() || t.Len == 1 || t.Cols() == 1)
}

// A typedPlace is an address that stays as it is.
type typedPlace struct{ addr *ir.Value }

func (p typedPlace) holds() *ir.Type               { return p.addr.Type.Elem }
func (p typedPlace) address(*ir.Builder) *ir.Value { return p.addr }

func (p typedPlace) part(b *ir.Builder, index *ir.Value) place {
	return typedPlace{partAddr(b, p.addr, index)}
}

func partAddr(b *ir.Builder, addr, index *ir.Value) *ir.Value {
	if addr.Type.Elem.HasFields() {
		return b.FieldAddr(addr, int(index.Bits(0)))
	}
	return b.ElemAddr(addr, index)
}

func (p typedPlace) isWhole() bool {
	switch t := p.holds(); t.Kind {
	case ir.Vector:
		return p.addr.Op != ir.OpElemAddr || !isOddMatrix(p.addr.Args[0].Type.Elem)
	case ir.Matrix:
		return !isOddMatrix(t)
	default:
		return t.Kind == ir.Number || t.Kind == ir.Opaque
	}
}

func (p typedPlace) read(b *ir.Builder) *ir.Value {
	if !p.isWhole() {
		return nil
	}
	return b.Load(p.addr)
}

func (p typedPlace) write(b *ir.Builder, x *ir.Value) bool {
	return p.isWhole() && b.Store(p.addr, x) != nil
}
