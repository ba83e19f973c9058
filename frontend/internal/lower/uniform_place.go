package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// uniform returns the place of a variable that the host gives.
func (b *body) uniform(v *typed.Var) place {
	if v.Type.Innermost().Is(typed.DescriptorHandle) {
		b.host.NoteModifiers(v.Type, v.Mods)
	}
	root, ok := b.host.Uniform(v)
	if !ok {
		b.diags.Unsupportedf(v.Pos, "the uniform %s in this place", v.Name)
		return value{b.Undef(b.typeOf(v.Type))}
	}
	var data *ir.Value
	if root.Loose != nil {
		data = b.FieldAddr(b.BufferAddr(b.Load(root.Loose.Addr)), root.Slot)
	}
	return b.parameterPlace(root.Parameter, v.Type, data, nil)
}

// deref returns the contents of a block, which as a value are the block itself.
func (b *body) deref(e *typed.Deref) place {
	if e.X.Type().Is(typed.StorageBlock) {
		return b.storageBlock(e.X)
	}
	return b.place(e.X)
}

// parameterPlace returns the place of a part of a uniform, given the address of its data and
// the indices of the arrays around it.
func (b *body) parameterPlace(p *host.Parameter, t *typed.Type, data *ir.Value, indices []*ir.Value) place {
	switch {
	case p == nil && data == nil:
		return value{b.Zero(b.typeOf(t))} // it is empty
	case p == nil:
		return memory{data}
	case p.Global == nil && !p.Block:
		return scattered{p, data, indices}
	case p.Global == nil:
		return b.parameterPlace(p.Parts[0], p.Type, nil, indices)
	}
	addr := b.indexed(p.Global, indices)
	if !p.Block {
		return memory{addr}
	}
	data = b.BufferAddr(b.Load(addr))
	if data.Type.Space == ir.Storage {
		data = b.ElemAddr(data, b.Int(0))
	}
	return b.parameterPlace(p.Parts[0], p.Type, data, indices)
}

func (b *body) indexed(g *ir.Global, indices []*ir.Value) *ir.Value {
	addr := g.Addr
	for _, i := range indices {
		addr = b.ElemAddr(addr, i)
	}
	return addr
}

// scattered is a struct or array whose parts lie in several globals.
type scattered struct {
	*host.Parameter
	data    *ir.Value
	indices []*ir.Value
}

func (s scattered) field(b *body, i int) place {
	fields := b.prog.Fields(s.Type)
	var data *ir.Value
	if s.data != nil && b.host.DataOf(fields[i].Type) != nil {
		slot := 0
		for _, f := range fields[:i] {
			if b.host.DataOf(f.Type) != nil {
				slot++
			}
		}
		data = b.FieldAddr(s.data, slot)
	}
	return b.parameterPlace(s.Parts[i], fields[i].Type, data, s.indices)
}

func (s scattered) elem(b *body, i *ir.Value) place {
	var data *ir.Value
	if s.data != nil {
		data = b.ElemAddr(s.data, i)
	}
	switch n, known := i.ConstInt(); {
	case !s.Flat:
		return b.parameterPlace(s.Parts[0], s.Type.Elem(), data, append(slices.Clip(s.indices), i))
	case s.Parts == nil: // there were too many
		return value{b.Undef(b.typeOf(s.Type.Elem()))}
	case known && uint64(n) < uint64(len(s.Parts)):
		return b.parameterPlace(s.Parts[n], s.Type.Elem(), data, nil)
	}
	return memory{b.ElemAddr(b.spill(s.load(b)), i)} // passes make the choice evident
}

func (s scattered) load(b *body) *ir.Value {
	t := b.typeOf(s.Type)
	if t.Kind != ir.Array {
		return b.Assemble(t, func(i int) *ir.Value { return s.field(b, i).load(b) })
	}
	inner := s.Parameter
	for inner.Global == nil && !inner.Block && !inner.Flat && inner.Type.Kind == typed.Array {
		inner = inner.Parts[0]
	}
	if inner.Global != nil && !inner.Block {
		if t.Len == ir.Unsized {
			return b.indexed(inner.Global, s.indices)
		}
		return b.Load(b.indexed(inner.Global, s.indices))
	}
	if t.Len == ir.Unsized || t.Len > host.MaxGathered {
		b.diags.Unsupportedf(b.Pos, "a copy of the whole of %s; index it where it is", s.Type)
		return b.Undef(t)
	}
	return b.Assemble(t, func(i int) *ir.Value { return s.elem(b, b.Int(i)).load(b) })
}

func (s scattered) store(b *body, _ *ir.Value) {
	b.diags.Errorf(b.Pos, "a shader cannot write to a uniform")
}

// endless is an array of resources whose length is not known. Its address serves as its value.
type endless struct{ memory }

func (p endless) load(*body) *ir.Value { return p.addr }
