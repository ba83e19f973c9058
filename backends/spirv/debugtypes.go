package spirv

import (
	"cmp"
	"math"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/ir/spv"
)

var debugScalars = [...]struct {
	name     string
	encoding int
}{
	ir.Bool: {"bool", debugBoolean},
	ir.I8:   {"int8_t", debugSigned}, ir.I16: {"int16_t", debugSigned},
	ir.I32: {"int", debugSigned}, ir.I64: {"int64_t", debugSigned},
	ir.U8: {"uint8_t", debugUnsigned}, ir.U16: {"uint16_t", debugUnsigned},
	ir.U32: {"uint", debugUnsigned}, ir.U64: {"uint64_t", debugUnsigned},
	ir.F16: {"half", debugFloat}, ir.F32: {"float", debugFloat}, ir.F64: {"double", debugFloat},
}

// debugType describes a plain type, in the form that typeOf gives it.
func (e *emitter) debugType(t *ir.Type) id {
	if e.debug.types[t] == 0 {
		e.debug.types[t] = e.describeType(t)
	}
	return e.debug.types[t]
}

func (e *emitter) describeType(t *ir.Type) id {
	switch {
	case t.Kind == ir.Void:
		return e.typeOf(t)
	case t.Kind == ir.Number:
		row := debugScalars[t.Scalar]
		return e.describe(spv.NonSemanticDebugTypeBasic,
			e.debugText(row.name), e.bits(t.Size()), e.uint(row.encoding), e.uint(0))
	case t.Kind == ir.Vector:
		return e.describe(spv.NonSemanticDebugTypeVector, e.debugType(t.Elem), e.uint(t.Len))
	case isNativeMatrix(t):
		byColumn := e.constant(e.m.Bool(true))
		return e.describe(spv.NonSemanticDebugTypeMatrix, e.debugType(t.Elem), e.uint(t.Len), byColumn)
	case t.HasElems():
		return e.describe(spv.NonSemanticDebugTypeArray, e.debugType(t.Elem), e.uint(max(t.Len, 1)))
	}
	return e.describeComposite(t)
}

// describeComposite gives a struct the offsets of C. Anything else, such as a resource, has only a name.
func (e *emitter) describeComposite(t *ir.Type) id {
	home, none, public := e.debug.home, e.uint(0), e.uint(debugPublic)
	var members []id
	size := none
	if t.Kind == ir.Struct && ir.IsDescribable(t) {
		placed := layout.Apply(&e.m.Types, t, ir.CStyle, ir.RowMajor)
		size = e.bits(placed.Size())
		for i, f := range placed.Fields {
			members = append(members, e.describe(spv.NonSemanticDebugTypeMember, e.debugText(f.Name),
				e.debugType(t.Part(i)), home, none, none, e.bits(f.Offset), e.bits(f.Type.Size()), public))
		}
	}
	name := e.debugText(cmp.Or(t.Name, t.String()))
	head := []id{name, e.uint(debugStructure), home, none, none, e.debug.unit, name, size, public}
	return e.describe(spv.NonSemanticDebugTypeComposite, append(head, members...)...)
}

func (e *emitter) bits(bytes int) id { return e.uint(8 * min(bytes, math.MaxInt32/8)) }
