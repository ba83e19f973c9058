package lower

import (
	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// storageBlock returns the place of the members of GLSL's buffer block. Package host says which
// buffer each shape of block is.
func (b *body) storageBlock(block typed.Expr) place {
	buffer, content := b.expr(block), b.host.StorageContent(block.Type())
	if !host.IsOpen(content) {
		return memory{b.element(buffer, b.Int(0))}
	}
	return openBlock{buffer: buffer, content: content}
}

// An openBlock is a storage block that ends in an array without a length.
type openBlock struct {
	uncopyable
	buffer  *ir.Value
	content *ir.Type
}

func (p openBlock) field(b *body, i int) place {
	t, offset := p.content.Part(i), p.content.Offset(i)
	if i < p.content.NumParts()-1 {
		return memory{b.RawAddr(p.buffer, b.Uint(offset), t)}
	}
	return openArray{buffer: p.buffer, array: t, offset: offset}
}

func (p openBlock) elem(*body, *ir.Value) place { panic("a block has no elements") }
func (p openBlock) load(b *body) *ir.Value      { return p.refuse(b, p.content) }

// An openArray is the last member of an openBlock.
type openArray struct {
	uncopyable
	buffer *ir.Value
	array  *ir.Type
	offset int
}

func (p openArray) elem(b *body, i *ir.Value) place {
	if p.buffer.Type.Resource.Buffer == ir.Structured {
		return memory{b.element(p.buffer, i)}
	}
	within := b.Op(ir.OpMul, b.convert(i, ir.U32), b.Uint(p.array.Stride()))
	return memory{b.RawAddr(p.buffer, b.Op(ir.OpAdd, within, b.Uint(p.offset)), p.array.Elem)}
}

func (p openArray) field(*body, int) place { panic("an array has no fields") }
func (p openArray) load(b *body) *ir.Value { return p.refuse(b, p.array) }

// uncopyable is embedded in a place that has no size, so that only its parts can be used.
type uncopyable struct{}

func (uncopyable) store(b *body, _ *ir.Value) {
	b.diags.Unsupportedf(b.Pos, "a copy of an array whose length the buffer decides; index it where it is")
}

func (p uncopyable) refuse(b *body, t *ir.Type) *ir.Value {
	p.store(b, nil)
	return b.Undef(t)
}

// openLength returns the number of elements in the array that ends a storage block.
func (c *builtinCall) openLength() *ir.Value {
	n := c.Op(ir.OpBufferLen, c.args[0])
	if c.args[0].Type.Resource.Buffer == ir.Structured {
		return n
	}
	content := c.host.StorageContent(c.f.This.Type)
	last := content.NumParts() - 1
	return c.Op(ir.OpDiv, c.Op(ir.OpSub, n, c.Uint(content.Offset(last))), c.Uint(content.Part(last).Stride()))
}
