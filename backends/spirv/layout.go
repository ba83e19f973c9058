package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// external returns the type that stands for t where the host sees it, and no bool may be.
func (e *emitter) external(t *ir.Type) *ir.Type {
	switch {
	case t.Scalar == ir.Bool:
		return e.m.WithScalar(t, ir.U32)
	case t.Kind == ir.Array:
		return e.m.Array(e.external(t.Elem), t.Len)
	}
	return t
}

// memoryType returns the type of a buffer's memory.
func (e *emitter) memoryType(t *ir.Type) id {
	if t.IsNumeric() {
		t = e.external(t.Plain())
	}
	return e.typeOf(t)
}

func (e *emitter) laidOutType(t *ir.Type) id {
	switch {
	case isNativeMatrix(t):
		return e.typeOf(t.Plain()) // the enclosing struct holds its stride
	case t.Kind == ir.Matrix:
		return e.oddMatrixType(t)
	case t.Kind == ir.Array:
		return e.stridedArray(e.memoryType(t.Elem), t.Len, t.Stride())
	case t.Kind == ir.Opaque:
		return e.typeOf(t.Plain())
	case t.Kind == ir.Struct:
		return e.laidOutStruct(t.Name, t.Fields)
	}
	return e.unsupported("a buffer that holds %s in SPIR-V", t)
}

func (e *emitter) stridedArray(elem id, n, stride int) id {
	key := declaration{word(spv.OpTypeArray), [7]word{elem, 0, word(n), word(stride)}}
	result := e.interned[key]
	if result == 0 {
		if n == ir.Unsized {
			result = e.newType(spv.OpTypeRuntimeArray, elem)
		} else {
			result = e.newType(spv.OpTypeArray, elem, e.uint(n))
		}
		e.decorate(result, spv.DecorationArrayStride, word(stride))
		e.interned[key] = result
	}
	return result
}

// An axis is the rows or the columns of a laid-out matrix.
type axis struct {
	count, stride int
	isColumns     bool
}

// axes returns the axes of a laid-out matrix that have more than one place, the outer one first.
func axes(t *ir.Type) []axis {
	all := []axis{{t.Len, t.Stride(), false}, {t.Cols(), t.Elem.Stride(), true}}
	if t.Layout.Major == ir.ColumnMajor {
		slices.Reverse(all)
	}
	return slices.DeleteFunc(all, func(a axis) bool { return a.count == 1 })
}

// oddMatrixType returns the memory of a matrix that SPIR-V lacks: a level for each of its axes.
func (e *emitter) oddMatrixType(t *ir.Type) id {
	scalar := e.external(e.m.Number(t.Scalar))
	result := e.typeOf(scalar)
	for _, a := range slices.Backward(axes(t)) {
		if a.stride == scalar.Size() {
			result = e.vectorType(scalar.Scalar, a.count)
		} else {
			result = e.stridedArray(result, a.count, a.stride)
		}
	}
	return result
}

// isEmpty reports whether a field takes no room. Such a field has no valid offset, and is left out.
func isEmpty(f ir.Field) bool {
	return f.Type.Layout != nil && f.Type.Size() == 0 && f.Type.Len != ir.Unsized || f.Type.IsHandle()
}

// memberIndex returns which member of the SPIR-V struct field i is.
func memberIndex(t *ir.Type, i int) int {
	if t.Layout == nil {
		return i
	}
	member := i
	for _, f := range t.Fields[:i] {
		if isEmpty(f) {
			member--
		}
	}
	return member
}

func (e *emitter) laidOutStruct(name string, fields []ir.Field) id {
	fields = slices.DeleteFunc(slices.Clone(fields), isEmpty)
	members := make([]id, len(fields))
	for i, f := range fields {
		members[i] = e.memoryType(f.Type)
	}
	result := e.newType(spv.OpTypeStruct, members...)
	e.nameMembers(result, name, fields)
	for i, f := range fields {
		e.decorateMember(result, i, spv.DecorationOffset, word(f.Offset))
		t := f.Type
		for t.Kind == ir.Array {
			t = t.Elem
		}
		if isNativeMatrix(t) {
			order, stride := word(spv.DecorationColMajor), t.Stride()
			if t.Layout.Major == ir.ColumnMajor {
				order, stride = spv.DecorationRowMajor, t.Elem.Stride()
			}
			e.decorateMember(result, i, order)
			e.decorateMember(result, i, spv.DecorationMatrixStride, word(stride))
		}
	}
	e.decorateFields(result, fields)
	return result
}

// narrowAccess holds what it takes to keep scalars of one and of two bytes in a kind of buffer.
var narrowAccess = [...][2]word{
	ir.Uniform: {spv.CapabilityUniformAndStorageBuffer8BitAccess, spv.CapabilityUniformAndStorageBuffer16BitAccess},
	ir.Push:    {spv.CapabilityStoragePushConstant8, spv.CapabilityStoragePushConstant16},
	ir.Record:  {spv.CapabilityStorageBuffer8BitAccess, spv.CapabilityStorageBuffer16BitAccess},
	ir.Storage: {spv.CapabilityStorageBuffer8BitAccess, spv.CapabilityStorageBuffer16BitAccess},
}

// allowNarrow declares what it takes to keep t in a buffer of this space.
func (e *emitter) allowNarrow(t *ir.Type, space ir.Space, seen map[*ir.Type]bool) {
	switch {
	case t.Scalar.Size() == 1:
		if space == ir.Storage && e.version < withSubgroups {
			space = ir.Uniform
		}
		e.enable(feature{narrowAccess[space][0], "SPV_KHR_8bit_storage", withIndexing})
	case t.Scalar.Size() == 2:
		e.enable(feature{narrowAccess[space][1], "SPV_KHR_16bit_storage", withSubgroups})
	case t.Kind == ir.Array:
		e.allowNarrow(t.Elem, space, seen)
	case t.Kind == ir.Struct && !seen[t]:
		seen[t] = true
		for _, f := range t.Fields {
			e.allowNarrow(f.Type, space, seen)
		}
	}
}
