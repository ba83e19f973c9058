package llvm

import (
	"math"
	"strconv"
	"strings"

	"github.com/llir/llvm/ir/types"
	"github.com/llir/llvm/ir/value"

	"github.com/slir-lang/slir/ir"
)

// A val is an LLVM value: a scalar, or a vector with an element for each lane of a chunk.
type val = value.Value

// A literal is a constant that knows its own text. Those of llir take their time to print,
// and lose the payload of a NaN.
type literal struct {
	typ  types.Type
	text string
	bits uint64
	same bool // every element is bits
}

func (l *literal) Type() types.Type { return l.typ }
func (l *literal) Ident() string    { return l.text }
func (l *literal) String() string   { return l.typ.String() + " " + l.text }
func (l *literal) IsConstant()      {}

// known returns the bits in every element of x, if it is such a constant.
func known(x val) (bits uint64, ok bool) {
	if l, ok := x.(*literal); ok && l.same {
		return l.bits, true
	}
	return 0, false
}

func bothKnown(x, y val) (m, n uint64, ok bool) {
	m, first := known(x)
	n, second := known(y)
	return m, n, first && second
}

func is(x val, bits uint64) bool {
	have, ok := known(x)
	return ok && have == bits
}

// typeOf returns the type that holds a scalar. A half is held as its bits, since what LLVM
// does with its own type depends on its version and may need a runtime library.
func typeOf(s ir.Scalar) types.Type {
	switch s {
	case ir.Bool:
		return types.I1
	case ir.F32:
		return types.Float
	case ir.F64:
		return types.Double
	}
	return intType(s.Width())
}

// storedType returns the type of a scalar in memory.
func storedType(s ir.Scalar) types.Type {
	if s == ir.Bool {
		return types.I32
	}
	return typeOf(s)
}

func intType(width int) types.Type {
	switch width {
	case 8:
		return types.I8
	case 16:
		return types.I16
	case 32:
		return types.I32
	case 64:
		return types.I64
	}
	return types.NewInt(uint64(width))
}

// length returns the elements of a vector, and 0 for a scalar.
func length(x val) int {
	if v, ok := x.Type().(*types.VectorType); ok {
		return int(v.Len)
	}
	return 0
}

func elemType(t types.Type) types.Type {
	if v, ok := t.(*types.VectorType); ok {
		return v.ElemType
	}
	return t
}

// bitsIn returns the width of t's elements.
func bitsIn(t types.Type) int {
	switch t := elemType(t).(type) {
	case *types.IntType:
		return int(t.BitSize)
	case *types.FloatType:
		if t.Kind == types.FloatKindFloat {
			return 32
		}
	}
	return 64
}

// constants interns the vector types and the literals of a module.
type constants struct {
	vectors  map[vectorKey]*types.VectorType
	literals map[literalKey]*literal
}

type vectorKey struct {
	elem types.Type
	len  int
}

type literalKey struct {
	typ  types.Type
	bits uint64
}

// vector returns the type of n elements, or elem itself if n is 0.
func (c *constants) vector(elem types.Type, n int) types.Type {
	if n == 0 {
		return elem
	}
	key := vectorKey{elem, n}
	if c.vectors[key] == nil {
		c.vectors[key] = types.NewVector(uint64(n), elem)
	}
	return c.vectors[key]
}

// constant returns the value of type t that has these bits in each element.
func (c *constants) constant(t types.Type, bits uint64) val {
	if width := bitsIn(t); width < 64 {
		bits &= 1<<width - 1
	}
	key := literalKey{t, bits}
	if l := c.literals[key]; l != nil {
		return l
	}
	l := &literal{typ: t, bits: bits, same: true, text: "zeroinitializer"}
	if v, ok := t.(*types.VectorType); !ok {
		l.text = numberText(t, bits)
	} else if bits != 0 {
		elem := c.constant(v.ElemType, bits).String()
		l.text = "<" + strings.Repeat(elem+", ", int(v.Len)-1) + elem + ">"
	}
	c.literals[key] = l
	return l
}

func numberText(t types.Type, bits uint64) string {
	switch {
	case types.IsPointer(t):
		return "null"
	case types.IsInt(t):
		return strconv.FormatUint(bits, 10)
	case bitsIn(t) == 32: // LLVM spells a float as the double of the same value
		if f := float64(math.Float32frombits(uint32(bits))); math.IsNaN(f) {
			bits = bits>>31<<63 | 0x7FF<<52 | bits&(1<<23-1)<<29
		} else {
			bits = math.Float64bits(f)
		}
	}
	return "0x" + strconv.FormatUint(bits, 16)
}

func (c *constants) i32(n int) val { return c.constant(types.I32, uint64(n)) }

// like returns n in the type of x.
func (c *constants) like(x val, n int64) val { return c.constant(x.Type(), uint64(n)) }

// floatLike returns f in the type of x.
func (c *constants) floatLike(x val, f float64) val {
	if bitsIn(x.Type()) == 32 {
		return c.constant(x.Type(), uint64(ir.F32.FromFloat(f)))
	}
	return c.constant(x.Type(), math.Float64bits(f))
}

// table returns the vector of n integers in which element i is at(i).
func (c *constants) table(elem types.Type, n int, at func(i int) int) val {
	text, name := []byte{'<'}, elem.String()+" "
	for i := range n {
		if i > 0 {
			text = append(text, ", "...)
		}
		text = strconv.AppendInt(append(text, name...), int64(at(i)), 10)
	}
	return &literal{typ: c.vector(elem, n), text: string(append(text, '>'))}
}

// ramp returns the vector of n i32 that starts at first and rises by step.
func (c *constants) ramp(n, first, step int) val {
	if step == 0 {
		return c.constant(c.vector(types.I32, n), uint64(first))
	}
	return c.table(types.I32, n, func(i int) int { return int(int32(first + i*step)) })
}

// where returns the mask of n lanes in which on holds.
func (c *constants) where(n int, on func(i int) bool) val {
	return c.table(types.I1, n, func(i int) int { return int(ir.FromBool(on(i))) })
}

func undef(t types.Type) val { return &literal{typ: t, text: "undef"} }

// A pending is an i32 constant whose value is known only once its uses have been emitted.
type pending struct{ literal }

func newPending() *pending { return &pending{literal{typ: types.I32}} }

func (p *pending) settle(n int64) { p.text = strconv.Itoa(int(int32(n))) }
