// Package sizes answers sizeof and alignof. It makes a twin of a source type in the IR's types,
// and has package layout measure that, so that sizeof agrees with what lies in buffers.
package sizes

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Structs tells what structs are made of, which only their declarations can.
type Structs interface {
	// WithFields calls use with the fields of a struct or pack. It does not if the type has no
	// bytes, is not declared in full yet, or lies too deep in others.
	WithFields(t *typed.Type, use func([]*typed.Var))
}

// A Scheme is a way to lay out a type.
type Scheme struct {
	Rule ir.Rule
	Bool ir.Scalar // what a bool outside a union is stored as
}

// Slang returns the scheme of Slang's sizeof, where a bool is one byte.
func Slang() Scheme { return Scheme{Rule: ir.Natural, Bool: ir.U8} }

// HLSL returns the scheme of HLSL's sizeof, which is C's.
func HLSL() Scheme { return Scheme{Rule: ir.CStyle, Bool: ir.Bool} }

// In returns the scheme that sizeof(T, named) asks for, where s is the language's own.
func (s Scheme) In(named *typed.Type) Scheme {
	rule := named.Builtin().Info().Rule
	if rule == ir.NoRule || rule == ir.Natural {
		return s
	}
	return Scheme{Rule: rule, Bool: ir.Bool}
}

// IsLayout reports whether t, like Std430DataLayout, can be the second argument of sizeof.
func IsLayout(t *typed.Type) bool {
	return t.Is(typed.DefaultLayout) || t.Builtin().Info().Rule != ir.NoRule
}

// A Measurer measures the types of one compilation.
type Measurer struct {
	Structs Structs

	types ir.Types
	twins map[twinKey]*ir.Type
}

type twinKey struct {
	t       *typed.Type
	boolean ir.Scalar
}

// HasSize reports whether t is so many bytes, unlike a resource or an array without a length.
func (m *Measurer) HasSize(t *typed.Type) bool { return m.twin(t, ir.Bool) != nil }

// Measure returns the size and alignment of t in bytes, or false if it has none.
func (m *Measurer) Measure(t *typed.Type, scheme Scheme) (size, align int, ok bool) {
	plain := m.twin(t, scheme.Bool)
	if plain == nil {
		return 0, 0, false
	}
	laid := layout.Apply(&m.types, plain, scheme.Rule, ir.ColumnMajor)
	return laid.Size(), layout.Align(laid, scheme.Rule), true
}

// twin returns the IR type for t, in which boolean stands in for bool, or nil if t has no bytes.
func (m *Measurer) twin(t *typed.Type, boolean ir.Scalar) *ir.Type {
	key := twinKey{t, boolean}
	if known, ok := m.twins[key]; ok {
		return known
	}
	if m.twins == nil {
		m.twins = map[twinKey]*ir.Type{}
	}
	m.twins[key] = nil // a type that holds itself has no size
	twin := m.newTwin(t, boolean)
	m.twins[key] = twin
	return twin
}

func (m *Measurer) newTwin(t *typed.Type, boolean ir.Scalar) (twin *ir.Type) {
	scalar := t.Scalar
	if scalar == ir.Bool {
		scalar = boolean
	}
	switch t.Kind {
	case typed.Scalar, typed.Enum, typed.Vector:
		return m.types.Vector(scalar, t.Components())
	case typed.Matrix:
		return m.types.Matrix(scalar, t.Len(), t.Cols())
	case typed.Array:
		if elem := m.twin(t.Elem(), boolean); elem != nil && !t.IsUnsized() && t.HasFixedShape() {
			return m.types.Array(elem, t.Len())
		}
	case typed.Struct, typed.Pack:
		if t.IsAddress() {
			return m.types.Number(ir.U64)
		}
		if t.Is(typed.DescriptorHandle) {
			return m.types.Vector(ir.U32, 2)
		}
		if t.Is(typed.SPIRVType) && t.Args[1].Int > 0 {
			return m.types.Opaque(ir.Definition{Size: int(t.Args[1].Int), Align: int(t.Args[2].Int)})
		}
		if t.Is(typed.Atomic) {
			return m.twin(t.Args[0], boolean)
		}
		m.Structs.WithFields(t, func(fields []*typed.Var) { twin = m.structTwin(t, fields, boolean) })
	}
	return twin
}

func (m *Measurer) structTwin(t *typed.Type, fields []*typed.Var, boolean ir.Scalar) *ir.Type {
	if t.IsUnion() {
		boolean = ir.Bool
	}
	var twins []ir.Field
	for _, f := range fields {
		twin := m.twin(f.Type, boolean)
		if twin == nil {
			return nil
		}
		twins = append(twins, ir.Field{Name: f.Name, Type: twin})
	}
	if t.IsUnion() {
		return m.types.Union("", twins)
	}
	return m.types.Struct("", twins)
}
