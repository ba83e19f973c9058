package slir

import (
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// maxReflectedTypes bounds a Reflection, which spells a type out wherever it is used.
const maxReflectedTypes = 1 << 18

// TypeInfo describes a type as it lies in a buffer. Sizes, offsets and strides are in bytes.
type TypeInfo struct {
	Kind   string `json:"kind"`
	Name   string `json:"name"`
	Size   int    `json:"size"`
	Scalar string `json:"scalar,omitzero"` // of a scalar, vector or matrix

	Length   int  `json:"length,omitzero"` // of a vector, or of an array whose length is known
	Rows     int  `json:"rows,omitzero"`
	Columns  int  `json:"columns,omitzero"`
	RowMajor bool `json:"rowMajor,omitzero"`
	// Stride separates an array's elements, or the vectors that a matrix is stored as.
	Stride int `json:"stride,omitzero"`

	Element *TypeInfo   `json:"element,omitzero"`
	Fields  []FieldInfo `json:"fields,omitzero"`
}

// FieldInfo describes a member of a struct or union.
type FieldInfo struct {
	Name   string    `json:"name"`
	Offset int       `json:"offset"`
	Type   *TypeInfo `json:"type"`
}

var typeKinds = [...]string{
	ir.Number: "scalar", ir.Vector: "vector", ir.Matrix: "matrix",
	ir.Array: "array", ir.Struct: "struct", ir.Union: "union", ir.Opaque: "opaque",
}

func reflectType(t *ir.Type, budget *int) *TypeInfo {
	*budget--
	if *budget < 0 {
		return nil
	}
	info := &TypeInfo{Kind: typeKinds[t.Kind], Name: bind.TypeName(t), Size: t.Size()}
	if t.Scalar != ir.NoScalar {
		info.Scalar = t.Scalar.String()
	}
	switch t.Kind {
	case ir.Vector:
		info.Length = t.Len
	case ir.Matrix:
		info.Rows, info.Columns = t.Len, t.Cols()
		info.RowMajor = t.Layout.Major == ir.RowMajor
		if info.RowMajor {
			info.Stride = t.Stride()
		} else {
			info.Stride = t.Elem.Stride()
		}
	case ir.Array:
		info.Length, info.Stride, info.Element = t.NumParts(), t.Stride(), reflectType(t.Elem, budget)
	}
	for _, f := range t.Fields {
		if f.Type.IsHandle() {
			continue
		}
		info.Fields = append(info.Fields, FieldInfo{f.Name, f.Offset, reflectType(f.Type, budget)})
	}
	return info
}
