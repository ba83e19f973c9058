package stage

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A coder writes the code that a kernel has around its shader.
type coder struct{ *ir.Builder }

// notTheShaders is what the sanitizer is not to report of that code.
const notTheShaders = ir.AllHazards &^ ir.UninitializedUse

func newCoder(b *ir.Builder) coder {
	b.Unchecked = notTheShaders
	return coder{b}
}

func (c coder) add(x, y *ir.Value) *ir.Value { return c.Op(ir.OpAdd, x, y) }
func (c coder) sub(x, y *ir.Value) *ir.Value { return c.Op(ir.OpSub, x, y) }
func (c coder) mul(x, y *ir.Value) *ir.Value { return c.Op(ir.OpMul, x, y) }

// with applies an op to x and a constant of its type.
func (c coder) with(op ir.Op, x *ir.Value, n int) *ir.Value {
	return c.Op(op, x, c.ConstInt(x.Type, int64(n)))
}

func (c coder) float(x float64) *ir.Value { return c.ConstFloat(c.Number(ir.F32), x) }

// as reinterprets each component of x.
func (c coder) as(x *ir.Value, s ir.Scalar) *ir.Value { return c.Bitcast(x, c.WithScalar(x.Type, s)) }

// halves returns the two 16-bit numbers of a word.
func (c coder) halves(word *ir.Value) (low, high *ir.Value) {
	return c.with(ir.OpAnd, word, 0xFFFF), c.with(ir.OpShr, word, 16)
}

// vector assembles numbers of one type.
func (c coder) vector(parts ...*ir.Value) *ir.Value {
	return c.Construct(c.Vector(parts[0].Type.Scalar, len(parts)), parts...)
}

// row assembles up to four words, with zeros after them.
func (c coder) row(words ...*ir.Value) *ir.Value {
	return c.vector(slices.Concat(words, slices.Repeat([]*ir.Value{c.Uint(0)}, 4-len(words)))...)
}

// global returns the address of one of the kernel's own globals, which its first use declares.
func (c coder) global(name string, space ir.Space, t *ir.Type) *ir.Value {
	if i := slices.IndexFunc(c.Globals, func(g *ir.Global) bool { return g.Name == name }); i >= 0 {
		return c.Globals[i].Addr
	}
	return c.NewGlobal(name, space, t).Addr
}

func (c coder) bufferType(elem *ir.Type, writable bool) *ir.Type {
	return c.Buffer(ir.Structured, layout.Apply(&c.Types, c.Array(elem, ir.Unsized), ir.CStyle, ir.RowMajor), writable)
}

// buffer returns the handle of a structured buffer of the kernel's.
func (c coder) buffer(name string, elem *ir.Type, writable bool) *ir.Value {
	return c.Load(c.global(name, ir.Handle, c.bufferType(elem, writable)))
}

// records returns the handle of a buffer whose elements have so many rows.
func (c coder) records(name string, rows int) *ir.Value {
	writable := name == Outputs || name == ExtraOutputs || name == Counts
	return c.buffer(name, c.Array(c.Vector(ir.U32, 4), rows), writable)
}

// rowAddr returns the address of one row of a record.
func (c coder) rowAddr(name string, rows int, record *ir.Value, row int) *ir.Value {
	return c.PartAddr(c.ElemAddr(c.BufferAddr(c.records(name, rows)), record), row)
}

// get reads a buffer of single rows.
func (c coder) get(name string, i *ir.Value) *ir.Value { return c.Load(c.rowAddr(name, 1, i, 0)) }

// put writes one.
func (c coder) put(name string, i *ir.Value, words ...*ir.Value) {
	c.Store(c.rowAddr(name, 1, i, 0), c.row(words...))
}

// count returns the rows of such a buffer.
func (c coder) count(name string) *ir.Value { return c.Op(ir.OpBufferLen, c.records(name, 1)) }

// invocation returns the invocation's place in the whole dispatch.
func (c coder) invocation() *ir.Value { return c.Extract(c.Func.Input(ir.GlobalID), 0) }

// workgroup returns the number of its workgroup.
func (c coder) workgroup() *ir.Value { return c.Extract(c.Func.Input(ir.GroupID), 0) }

func (c coder) returnIf(cond *ir.Value) { c.If(cond, func() { c.Return() }, nil) }

func (c coder) barrier() {
	c.EmitImm(ir.OpBarrier, c.Void(), uint64(ir.BarrierSync|ir.BarrierWorkgroup|ir.BarrierStorage))
}

// widened returns the scalar in which a record holds another.
func widened(s ir.Scalar) ir.Scalar {
	switch {
	case s != ir.Bool && s.Size() >= 4:
		return s
	case s.IsFloat():
		return ir.F32
	case s.IsSigned():
		return ir.I32
	}
	return ir.U32
}

// words takes a number apart.
func (c coder) words(x *ir.Value) []*ir.Value {
	s := x.Type.Scalar
	bits := c.Bitcast(c.Convert(x, widened(s)), c.Vector(ir.U32, wordsIn(s)))
	return []*ir.Value{c.Extract(bits, 0), c.Extract(bits, wordsIn(s)-1)}[:wordsIn(s)]
}
