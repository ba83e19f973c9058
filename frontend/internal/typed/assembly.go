package typed

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

type (
	// Assembly is inline SPIR-V, with an operand for each of Code.Quoted. A type is given by its Zero,
	// and an address by a place.
	Assembly struct {
		Node
		Code     *syntax.Assembly
		Operands []Expr
	}

	// CompiledFor is a bool: whether the code is compiled for one of these targets or stages, as the
	// IR names them. If its type is void, it is an error to compile the code for another.
	CompiledFor struct {
		Node
		Names []string
	}
)

// IsInlineSPIRV reports whether an attribute is one of DXC's [[vk::ext_...]].
func (a *Attr) IsInlineSPIRV() bool { return AttrInstruction <= a.Kind && a.Kind <= AttrStorageClass }

// PassesAddress reports whether an instruction gets the address of the argument for a parameter.
func (v *Var) PassesAddress() bool { return v.Dir != In || v.Attrs.Has(AttrReference) }

// HasInlineSPIRV reports whether one of the attributes is.
func (attrs Attrs) HasInlineSPIRV() bool {
	return slices.ContainsFunc(attrs, func(a Attr) bool { return a.IsInlineSPIRV() })
}

// IsDecoration reports whether an attribute is [[vk::ext_decorate]] or one of its kin.
func (a *Attr) IsDecoration() bool { return AttrDecorate <= a.Kind && a.Kind <= AttrDecorateString }

// IsOpaque reports whether t is a type that inline SPIR-V defines.
func (t *Type) IsOpaque() bool { return t.Is(SPIRVType) || t.Is(DefinedType) }
