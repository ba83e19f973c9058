package spirv

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A dataType is a type as SPIR-V has it. Unlike the IR's, it has one layout or none.
type dataType struct {
	*instruction
	scalar  ir.Scalar // of a number, a vector or a matrix
	elem    *dataType // what it repeats, points to or samples
	count   int       // of components, columns or elements; ir.Unsized for a runtime array
	length  *ir.Size  // of an array that specialization constants size
	members []*dataType
	class   word // of a pointer
	pinned  bool // no rule of layout gives the offsets of this struct

	depth, fields int // at any depth; an array's count once
}

func (r *reader) typeNamed(x id) *dataType {
	if r.types[x] == nil {
		r.invalid("%%%d is no type that has been declared", x)
	}
	return r.types[x]
}

// typeOf returns the type of a value.
func (r *reader) typeOf(x id) *dataType { return r.typeNamed(r.def(x).typ) }

func (r *reader) declareType(in *instruction) {
	t := &dataType{instruction: in}
	switch in.op {
	case spv.OpTypeForwardPointer:
		pointer := r.def(in.args[0])
		r.need(pointer.op == spv.OpTypePointer && r.types[pointer.result] == nil, "it names no later pointer")
		r.need(pointer.args[0] == spv.StorageClassPhysicalStorageBuffer, "it names no device address")
		r.types[pointer.result] = &dataType{instruction: pointer, class: pointer.args[0]}
		return
	case spv.OpTypePointer:
		t = cmp.Or(r.types[in.result], t)
		t.class, t.elem = in.args[0], r.typeNamed(in.args[1])
		r.types[in.result] = t
		return
	case spv.OpTypeVoid, spv.OpTypeFunction, spv.OpTypeSampler:
	case spv.OpTypeAccelerationStructureKHR, spv.OpTypeRayQueryKHR:
	case spv.OpTypeBool, spv.OpTypeInt, spv.OpTypeFloat:
		t.scalar = r.scalarOf(in)
	case spv.OpTypeVector, spv.OpTypeMatrix:
		r.declareShape(t)
	case spv.OpTypeArray:
		t.elem = r.typeNamed(in.args[0])
		t.count, t.length = r.count(in.args[1])
		r.need(t.count > 0, "an array needs a positive length")
	case spv.OpTypeRuntimeArray:
		t.elem, t.count = r.typeNamed(in.args[0]), ir.Unsized
	case spv.OpTypeStruct:
		for _, member := range in.args {
			t.members = append(t.members, r.typeNamed(member))
		}
	case spv.OpTypeImage, opTypeTensor:
		t.elem = r.typeNamed(in.args[0])
		r.need(t.elem.isNumber() && t.elem.scalar != ir.Bool, "texels are numbers")
	case spv.OpTypeSampledImage:
		t.elem = r.typeNamed(in.args[0])
		r.need(t.elem.op == spv.OpTypeImage, "only an image can be sampled")
	default:
		r.unsupported("the instruction %s", opName(in.op))
	}
	r.measure(t)
	r.types[in.result] = t
}

func (r *reader) scalarOf(in *instruction) ir.Scalar {
	if in.op == spv.OpTypeBool {
		return ir.Bool
	}
	for s := ir.I8; s <= ir.F64; s++ {
		isFloat := in.op == spv.OpTypeFloat && s.IsFloat() && len(in.args) == 1
		isInteger := in.op == spv.OpTypeInt && s.IsInteger() && s.IsSigned() == (in.args[1] != 0)
		if (isFloat || isInteger) && in.args[0] == word(s.Width()) {
			return s
		}
	}
	r.unsupported("this %s of %d bits", opName(in.op), in.args[0])
	return ir.NoScalar
}

func (r *reader) declareShape(t *dataType) {
	t.elem = r.typeNamed(t.args[0])
	r.need(2 <= t.args[1] && t.args[1] <= 4, "a vector or a matrix has from two to four parts")
	t.scalar, t.count = t.elem.scalar, int(t.args[1])
	if t.op == spv.OpTypeVector {
		r.need(t.elem.isNumber(), "a vector holds numbers")
	} else {
		r.need(t.elem.op == spv.OpTypeVector && t.scalar.IsFloat(), "a matrix holds vectors of floats")
	}
}

// measure bounds a type. Structs that each hold two of the one before are short to write, and no walk of them ends.
func (r *reader) measure(t *dataType) {
	if t.elem != nil {
		t.depth, t.fields = t.elem.depth, t.elem.fields
	}
	for _, member := range t.members {
		t.depth, t.fields = max(t.depth, member.depth), min(t.fields+1+member.fields, maxFields+1)
	}
	t.depth++
	if t.depth > maxDepth || t.fields > maxFields {
		r.fail("a type exceeds the limit of %d levels, or that of %d fields", maxDepth, maxFields)
	}
}

func (t *dataType) isNumber() bool  { return t.scalar != ir.NoScalar && t.elem == nil }
func (t *dataType) isNumeric() bool { return t.isNumber() || t.op == spv.OpTypeVector }
func (t *dataType) isStruct() bool  { return t.op == spv.OpTypeStruct }
func (t *dataType) isArray() bool   { return t.op == spv.OpTypeArray || t.op == spv.OpTypeRuntimeArray }

// isAddress reports whether t is a device address, which the IR holds as a u64.
func (t *dataType) isAddress() bool {
	return t.op == spv.OpTypePointer && t.class == spv.StorageClassPhysicalStorageBuffer
}

// isHandle reports whether a value of type t is a resource.
func (t *dataType) isHandle() bool {
	return isAmong(t.op, spv.OpTypeImage, spv.OpTypeSampledImage, spv.OpTypeSampler, spv.OpTypeAccelerationStructureKHR)
}

// innermost returns what an array of any rank holds, or else t.
func (t *dataType) innermost() *dataType {
	for t.isArray() {
		t = t.elem
	}
	return t
}

// pointee returns what a pointer leads to.
func (r *reader) pointee(t *dataType) *dataType {
	r.need(t.op == spv.OpTypePointer, "an operand is no pointer")
	return t.elem
}

// plainTypes turns types into those of the IR's values.
type plainTypes struct {
	r *reader
	*ir.Types
	made map[*dataType]*ir.Type
}

func (p plainTypes) of(t *dataType) *ir.Type {
	if p.made[t] == nil {
		p.made[t] = p.make(t)
	}
	return p.made[t]
}

func (p plainTypes) make(t *dataType) *ir.Type {
	switch {
	case t.isNumeric():
		return p.Vector(t.scalar, max(t.count, 1))
	case t.op == spv.OpTypeMatrix: // the columns of SPIR-V are the rows of the IR
		return p.Matrix(t.scalar, t.count, t.elem.count)
	case t.length != nil:
		p.r.unsupported("an array that specialization constants size, unless it is a variable of its own,")
	case t.isArray():
		return p.Array(p.part(t.elem), t.count)
	case t.isStruct():
		return p.structure(t)
	case t.isAddress():
		return p.Number(ir.U64)
	case t.op == spv.OpTypeVoid:
		return p.Void()
	case t.op == spv.OpTypeRayQueryKHR:
		return p.Query()
	case t.op == spv.OpTypeAccelerationStructureKHR:
		return p.Scene()
	case t.op == opTypeTensor:
		return p.Opaque(p.r.definition(t, p.of(t.elem)))
	}
	p.r.unsupported("choosing, storing or returning a value of %s", opName(t.op))
	return nil
}

// part returns the type of an element, a field or a variable.
func (p plainTypes) part(t *dataType) *ir.Type {
	p.r.need(t.op != spv.OpTypeVoid, "memory cannot hold void")
	return p.of(t)
}

func (p plainTypes) structure(t *dataType) *ir.Type {
	fields, taken := make([]ir.Field, len(t.members)), map[string]bool{}
	for i, member := range t.members {
		s, f := memberOf(t.result, i), &fields[i]
		f.Name, f.Type = cmp.Or(p.r.names[s], "m"+strconv.Itoa(i)), p.part(member)
		for taken[f.Name] {
			f.Name += "_" + strconv.Itoa(i)
		}
		taken[f.Name] = true
		if p.r.has(s, spv.DecorationColMajor) {
			f.Major = ir.RowMajor
		}
		if t.pinned {
			f.Offset, f.Pinned = p.r.offset(t, i), true
		}
	}
	// dxc and slir put "type." before the name of a block.
	return p.Struct(cmp.Or(strings.TrimPrefix(p.r.names[whole(t.result)], "type."), "Struct"), fields)
}

// resultType returns the type of the value that an instruction gives.
func (r *reader) resultType(in *instruction) *ir.Type { return r.plain.of(r.typeNamed(in.typ)) }
