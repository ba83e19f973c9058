package bind

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

var scalarNames = [...]string{
	ir.Bool: "bool", ir.I8: "int8_t", ir.I16: "int16_t", ir.I32: "int", ir.I64: "int64_t",
	ir.U8: "uint8_t", ir.U16: "uint16_t", ir.U32: "uint",
	ir.U64: "uint64_t", ir.F16: "half", ir.F32: "float", ir.F64: "double",
}

// TypeName spells a type of data as shader authors do: float3, Light[4].
func TypeName(t *ir.Type) string {
	lengths := ""
	for ; t.Kind == ir.Array; t = t.Elem {
		lengths += "[" + strings.TrimPrefix(strconv.Itoa(t.Len), strconv.Itoa(ir.Unsized)) + "]"
	}
	switch t.Kind {
	case ir.Number:
		return scalarNames[t.Scalar] + lengths
	case ir.Vector:
		return scalarNames[t.Scalar] + strconv.Itoa(t.Len) + lengths
	case ir.Matrix:
		return fmt.Sprintf("%s%dx%d%s", scalarNames[t.Scalar], t.Len, t.Cols(), lengths)
	case ir.Struct, ir.Union:
		return t.Name + lengths
	}
	return t.String() + lengths
}

// scalarNamed accepts both "float" and "f32".
func scalarNamed(name string) ir.Scalar {
	for s := ir.Bool; s <= ir.F64; s++ {
		if name == scalarNames[s] || name == s.String() {
			return s
		}
	}
	return ir.NoScalar
}

// packed returns an unsized array with no padding. It belongs to no module, as those are shared.
func packed(elem *ir.Type) *ir.Type {
	return &ir.Type{Kind: ir.Array, Len: ir.Unsized, Elem: elem, Layout: &ir.Layout{Stride: elem.Size()}}
}

func packedNumbers(s ir.Scalar) *ir.Type { return packed(&ir.Type{Kind: ir.Number, Scalar: s}) }

// contents returns the laid-out type of what is bound to g, or nil for a sampler.
func contents(g *ir.Global) *ir.Type {
	switch h := g.Handle(); {
	case g.Space() == ir.Special:
		return h
	case h.Kind == ir.Image:
		return packed(h.Elem)
	case h.Resource.Buffer == ir.Raw:
		return packedNumbers(ir.U32)
	default:
		return h.Elem
	}
}

func isUnsized(t *ir.Type) bool { return t.Kind == ir.Array && t.Len == ir.Unsized }

// hasTail reports whether t is an unsized array, or a block that ends in one.
func hasTail(t *ir.Type) bool {
	tail, _ := t.Tail()
	return tail != nil
}

// numParts is NumParts, but gives an unsized array the elements that fit in data.
func numParts(t *ir.Type, data []byte) int {
	if !isUnsized(t) {
		return t.NumParts()
	} else if t.Stride() == 0 {
		return 0
	}
	return len(data) / t.Stride()
}

// maxAllocation bounds what a few characters of text can ask for. Raw bytes may be more.
const maxAllocation = 1 << 30

// allocate returns zeroed bytes for t, with n elements if it is unsized or ends so.
func allocate(t *ir.Type, n int) ([]byte, error) {
	size := int64(t.Size())
	if tail, offset := t.Tail(); tail != nil {
		size = int64(offset) + int64(min(n, engine.MaxBufferSize))*int64(tail.Stride())
	}
	if size > maxAllocation {
		return nil, fmt.Errorf("%s would take more than the limit of %d MB", TypeName(t), maxAllocation>>20)
	} else if err := engine.CheckRoom(TypeName(t), size); err != nil {
		return nil, err
	}
	return make([]byte, size), nil
}

// eachNumber visits the numbers of t in order: matrices by row, and a union's first member.
func eachNumber(t *ir.Type, data []byte, visit func(ir.Scalar, []byte)) {
	if t.Kind == ir.Number {
		visit(t.Scalar, data)
		return
	}
	for i := range numParts(t, data) {
		eachNumber(t.Part(i), data[t.Offset(i):], visit)
		if t.Kind == ir.Union {
			return
		}
	}
}

// countNumbers returns how many numbers eachNumber visits in a sized type.
func countNumbers(t *ir.Type) int {
	if !t.HasFields() {
		if t.HasElems() {
			return t.NumParts() * countNumbers(t.Elem)
		}
		return int(ir.FromBool(t.Kind == ir.Number))
	}
	n := 0
	for _, f := range t.Fields {
		n += countNumbers(f.Type)
		if t.Kind == ir.Union {
			break
		}
	}
	return n
}

// elementsFor returns the elements of t's unsized array that a flat list of n numbers fills; 0 if it has none.
func elementsFor(t *ir.Type, n int) (int, error) {
	tail, _ := t.Tail()
	fixed := countNumbers(t)
	if n < fixed || tail == nil && n != fixed {
		return 0, fmt.Errorf("%s has %d numbers, but %d are given", TypeName(t), fixed, n)
	} else if tail == nil {
		return 0, nil
	}
	each := max(countNumbers(tail.Elem), 1)
	if (n-fixed)%each != 0 {
		return 0, fmt.Errorf("each %s has %d numbers, but %d are given", TypeName(tail.Elem), each, n-fixed)
	}
	return (n - fixed) / each, nil
}

func load(s ir.Scalar, data []byte) ir.Bits {
	var word [8]byte
	copy(word[:], data[:s.Size()])
	return ir.Bits(binary.LittleEndian.Uint64(word[:]))
}

func store(s ir.Scalar, data []byte, x ir.Bits) {
	var word [8]byte
	binary.LittleEndian.PutUint64(word[:], uint64(x))
	copy(data[:s.Size()], word[:])
}

// fit converts a number, unless it would become an integer or a bool of another value.
func fit(from, to ir.Scalar, x ir.Bits) (ir.Bits, bool) {
	y, defined := ir.Convert(from, to, x)
	if to.IsFloat() || from == to {
		return y, true
	}
	back, _ := ir.Convert(to, from, y)
	if from.IsFloat() {
		return y, defined && from.Float(back) == from.Float(x)
	}
	wasNegative, isNegative := from.IsSigned() && from.Int(x) < 0, to.IsSigned() && to.Int(y) < 0
	return y, back == x && wasNegative == isNegative
}

// fieldNamed returns the index of a field, or an error that lists the fields.
func fieldNamed(t *ir.Type, name string) (int, error) {
	var names []string
	for i, f := range t.Fields {
		if f.Name == name {
			return i, nil
		}
		names = append(names, f.Name)
	}
	return 0, fmt.Errorf("%s has no field %q%s", TypeName(t), name, diag.Choices(name, names))
}
