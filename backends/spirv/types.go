package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A declaration is a short type or constant, as a key. Its operands leave out the result.
type declaration struct {
	op       word
	operands [7]word
}

// intern returns the one id of a declaration. For a constant, the first operand is its type.
func (e *emitter) intern(op spv.Op, isType bool, operands ...word) id {
	key := declaration{op: word(len(operands))<<16 | word(op)}
	copy(key.operands[:], operands)
	result := e.interned[key]
	if result == 0 {
		result = e.newID()
		e.interned[key] = result
		if isType {
			e.declarations.join(op, []word{result}, operands)
		} else {
			e.declarations.join(op, []word{operands[0], result}, operands[1:])
		}
	}
	return result
}

func (e *emitter) internType(op spv.Op, operands ...word) id { return e.intern(op, true, operands...) }

// newType declares a type that is distinct from all others, so that it can be decorated.
func (e *emitter) newType(op spv.Op, operands ...word) id {
	result := e.newID()
	e.declarations.join(op, []word{result}, operands)
	return result
}

func (e *emitter) pointerType(class word, pointee id) id {
	return e.internType(spv.OpTypePointer, class, pointee)
}

func (e *emitter) vectorType(s ir.Scalar, lanes int) id { return e.typeOf(e.m.Vector(s, lanes)) }

// typeOf returns the type of a value or, for a laid-out type, of its memory.
func (e *emitter) typeOf(t *ir.Type) id {
	result := e.types[t]
	if result == 0 {
		if t.Layout != nil {
			result = e.laidOutType(t)
		} else {
			result = e.plainType(t)
		}
		e.types[t] = result
	}
	return result
}

// isNativeMatrix reports whether SPIR-V has a matrix type for t. Its columns are the IR's rows.
// Any other matrix is an array of its rows.
func isNativeMatrix(t *ir.Type) bool {
	return t.Kind == ir.Matrix && t.Scalar.IsFloat() && t.Len > 1 && t.Cols() > 1
}

func (e *emitter) plainType(t *ir.Type) id {
	switch t.Kind {
	case ir.Void:
		return e.internType(spv.OpTypeVoid)
	case ir.Opaque:
		return e.opaqueType(t.Definition)
	case ir.Number:
		return e.scalarType(t.Scalar)
	case ir.Vector:
		return e.internType(spv.OpTypeVector, e.typeOf(t.Elem), word(t.Len))
	case ir.Matrix, ir.Array:
		if isNativeMatrix(t) {
			return e.internType(spv.OpTypeMatrix, e.typeOf(t.Elem), word(t.Len))
		}
		return e.arrayType(e.typeOf(t.Elem), max(t.Len, 1)) // SPIR-V has no empty array
	case ir.Struct:
		members := make([]id, len(t.Fields))
		for i, f := range t.Fields {
			members[i] = e.typeOf(f.Type)
		}
		if len(members) == 0 { // Mesa cannot pass an empty struct to a function
			members = []id{e.vectorType(ir.U32, 1)}
		}
		result := e.newType(spv.OpTypeStruct, members...)
		if e.opts.Debug {
			e.nameMembers(result, t.Name, t.Fields)
		}
		return result
	case ir.Pointer:
		return e.pointerType(e.storageClass(t.Space), e.typeOf(t.Elem))
	case ir.Scene:
		return e.sceneType()
	case ir.Query:
		return e.queryType()
	case ir.Sampler:
		return e.internType(spv.OpTypeSampler)
	case ir.Image:
		if t.Resource.Combined && t.Resource.Dim != ir.DimBuffer {
			return e.internType(spv.OpTypeSampledImage, e.imageType(t))
		}
		return e.imageType(t)
	}
	return e.unsupported("a value of type %s in SPIR-V", t)
}

func (e *emitter) arrayType(elem id, n int) id {
	if n == ir.Unsized {
		return e.internType(spv.OpTypeRuntimeArray, elem)
	}
	return e.internType(spv.OpTypeArray, elem, e.uint(n))
}

var scalarCapabilities = [...]word{
	ir.I8: spv.CapabilityInt8, ir.I16: spv.CapabilityInt16, ir.I64: spv.CapabilityInt64,
	ir.U8: spv.CapabilityInt8, ir.U16: spv.CapabilityInt16, ir.U64: spv.CapabilityInt64,
	ir.F16: spv.CapabilityFloat16, ir.F64: spv.CapabilityFloat64,
}

func (e *emitter) scalarType(s ir.Scalar) id {
	e.enable(feature{capability: scalarCapabilities[s]})
	switch {
	case s == ir.Bool:
		return e.internType(spv.OpTypeBool)
	case s.IsFloat():
		return e.newType(spv.OpTypeFloat, word(s.Width()))
	}
	return e.newType(spv.OpTypeInt, word(s.Width()), word(ir.FromBool(s.IsSigned())))
}

func (e *emitter) nameMembers(structure id, name string, fields []ir.Field) {
	e.name(structure, name)
	for i, f := range fields {
		if f.Name != "" {
			e.names.addText(spv.OpMemberName, []word{structure, word(i)}, f.Name)
		}
	}
}

// A signature is a function type that has been declared: its result, and then its parameters.
type signature struct {
	id    id
	types []id
}

func (e *emitter) functionType(types []id) id {
	for _, s := range e.signatures {
		if slices.Equal(s.types, types) {
			return s.id
		}
	}
	result := e.newType(spv.OpTypeFunction, types...)
	e.signatures = append(e.signatures, signature{result, types})
	return result
}

var storageClasses = [...]word{
	ir.Local: spv.StorageClassFunction, ir.Private: spv.StorageClassPrivate, ir.Workgroup: spv.StorageClassWorkgroup,
	ir.Uniform: spv.StorageClassUniform, ir.Push: spv.StorageClassPushConstant,
	ir.Storage: spv.StorageClassStorageBuffer, ir.Record: spv.StorageClassShaderRecordBufferKHR,
	ir.Texel: spv.StorageClassImage, ir.Handle: spv.StorageClassUniformConstant, ir.Output: spv.StorageClassOutput,
}

func (e *emitter) storageClass(space ir.Space) word {
	if space == ir.Storage && e.version < withSubgroups {
		return spv.StorageClassUniform
	}
	return storageClasses[space]
}
