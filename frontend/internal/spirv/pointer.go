package spirv

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A pointer is a root, which is one of the first four fields, and the indices from there.
type pointer struct {
	variable *variable
	local    *ir.Value // the address of a function's variable
	address  *ir.Value // a device address
	texel    *texel

	base    *dataType // what lies at a device address
	indices []*ir.Value
	holds   *dataType

	nonUniform bool // it is in an array of resources, at an index that differs between invocations
	isVolatile bool
	alignment  int // that an access promises of a device address, or 0
}

// A texel is the place of one, for atomics.
type texel struct {
	image *pointer
	coord *ir.Value
}

// pointer returns the pointer that an id stands for.
func (f *function) pointer(x id) pointer {
	o, t := f.operand(x), f.typeOf(x)
	if o.value != nil && t.isAddress() {
		return pointer{address: o.value, base: t.elem, holds: t.elem}
	}
	if o.value != nil && t.op == spv.OpTypePointer {
		f.unsupported("a pointer that is chosen as the shader runs")
	}
	f.need(t.op == spv.OpTypePointer && o.pointer != nil, "an operand is no pointer")
	return *o.pointer
}

// part returns the pointer to a member, a column, a component or an element.
func (f *function) part(p pointer, index *ir.Value) pointer {
	f.need(index.Type.Kind == ir.Number && index.Type.Scalar.IsInteger(), "an index is no integer")
	if p.holds.isStruct() {
		i, isKnown := index.ConstInt()
		f.need(isKnown && 0 <= i && i < int64(len(p.holds.members)), "a struct has no such member")
		p.holds = p.holds.members[i]
	} else {
		f.need(p.holds.count != 0, "what is indexed has no parts")
		p.holds = p.holds.elem
	}
	p.indices, p.alignment = append(slices.Clip(p.indices), index), 0
	return p
}

// rebuild returns p, which may be nil, with what pass makes of each value in it that is no constant.
func (p *pointer) rebuild(pass func(*ir.Value) *ir.Value) *pointer {
	if p == nil {
		return nil
	}
	rebuilt := *p
	if p.local != nil {
		rebuilt.local = pass(p.local)
	}
	rebuilt.indices = slices.Clone(p.indices)
	for i, index := range p.indices {
		if !index.IsConst() {
			rebuilt.indices[i] = pass(index)
		}
	}
	return &rebuilt
}

// key spells the variable of p, which may be nil, and its constant indices.
func (p *pointer) key() string {
	if p == nil || p.variable == nil {
		return ""
	}
	key := fmt.Sprint(p.variable.result, p.nonUniform)
	for _, index := range p.indices {
		n, isKnown := index.ConstInt()
		key += fmt.Sprint("/", index.Type, isKnown, n)
	}
	return key
}

func (f *function) isInVarying(p pointer) bool {
	return p.variable != nil && f.stage.isVarying(p.variable)
}

// isInBytes reports whether the IR has no type for the memory around p, so that each number needs its offset.
func (p pointer) isInBytes() bool {
	return p.address != nil || p.variable != nil && p.variable.kind == ir.Raw
}

// addressOf returns the IR's address for a pointer, or nil if it has one only for each part.
func (f *function) addressOf(p pointer) *ir.Value {
	switch {
	case p.local != nil:
		return f.follow(p.local, p.indices)
	case p.texel != nil:
		image := f.handle(p.texel.image)
		return f.Emit(ir.OpTexelAddr, f.Pointer(ir.Texel, image.Type.Elem), image, p.texel.coord)
	case p.isInBytes():
		return f.addressInBytes(p)
	case f.isInVarying(p):
		return f.varyingAddress(p)
	case p.variable.isCounter:
		f.unsupported("using the counter of %s other than to add or take one", p.variable.global.Name)
	case p.variable.kind != ir.NoBuffer:
		return f.addressInBuffer(p)
	case p.variable.class == spv.StorageClassUniformConstant:
		addr, _ := f.descriptor(p)
		return addr
	}
	return f.follow(f.internal(p.variable).Addr, p.indices)
}

func (f *function) follow(addr *ir.Value, indices []*ir.Value) *ir.Value {
	for _, index := range indices {
		if addr.Type.Elem.HasFields() {
			addr = f.FieldAddr(addr, int(index.Imm))
		} else {
			f.need(addr.Type.Elem.HasElems(), "a built-in has the wrong type")
			addr = f.ElemAddr(addr, f.index(index))
		}
	}
	return addr
}

// index returns an index as the IR takes it, with 32 bits. SPIR-V takes any as signed.
func (f *function) index(i *ir.Value) *ir.Value {
	f.need(i.Type.Kind == ir.Number && i.Type.Scalar.IsInteger(), "an index is no integer")
	if i.Type.Size() == ir.I32.Size() {
		return i
	}
	return f.convert(f.convert(i, i.Type.Scalar.Signed()), ir.I32)
}

// descriptor returns the address of the resource that p lies in, and the indices from there on.
func (f *function) descriptor(p pointer) (addr *ir.Value, rest []*ir.Value) {
	g := p.variable.global
	if g.Type().Kind != ir.Array {
		return g.Addr, p.indices
	}
	if len(p.indices) == 0 {
		f.unsupported("copying the array of resources %s", g.Name)
	}
	index := f.index(p.indices[0])
	if p.nonUniform {
		index = f.Op(ir.OpNonUniform, index)
	}
	return f.ElemAddr(g.Addr, index), p.indices[1:]
}

// handle loads the resource that a pointer, which may be nil, lies in.
func (f *function) handle(p *pointer) *ir.Value {
	isResource := p != nil && p.variable != nil && p.variable.global != nil && p.variable.global.Space() == ir.Handle
	if !isResource {
		f.unsupported("a resource that is kept in a variable, or chosen as the shader runs,")
	}
	addr, _ := f.descriptor(*p)
	return f.Load(addr)
}

func (f *function) addressInBuffer(p pointer) *ir.Value {
	addr, rest := f.descriptor(p)
	if p.variable.kind == ir.Structured { // its contents are the one member of the block
		f.need(len(rest) > 0, "a runtime array is copied")
		rest = rest[1:]
	}
	return f.follow(f.BufferAddr(f.Load(addr)), rest)
}

func (f *function) addressInBytes(p pointer) *ir.Value {
	if !p.holds.isNumeric() && !p.holds.isAddress() {
		return nil
	}
	t := f.plain.of(p.holds)
	at, in := f.bytesAt(p)
	switch {
	case t.Kind == ir.Vector && f.stride(p.holds, in) != t.Scalar.Size():
		return nil
	case p.address != nil:
		return f.Deref(at, t, p.alignment)
	}
	return f.RawAddr(f.handle(&p), at, t)
}

// bytesAt returns the device address of p, or its offset in a raw buffer, and how a matrix there is placed.
func (f *function) bytesAt(p pointer) (at *ir.Value, in placement) {
	t, indices, at := p.base, p.indices, p.address
	if p.address == nil {
		t, at = p.variable.holds, f.Uint(0)
		if t.isArray() && len(indices) > 0 {
			t, indices = t.elem, indices[1:]
		}
	}
	for _, index := range indices {
		if t.isStruct() {
			i := int(index.Imm)
			at, in, t = f.advance(at, f.Int(1), f.offset(t, i)), f.placement(t, i), t.members[i]
		} else {
			at, t = f.advance(at, index, f.stride(t, in)), t.elem
		}
	}
	return at, in
}

// advance moves a device address or an offset by index steps of stride bytes.
func (f *function) advance(at, index *ir.Value, stride int) *ir.Value {
	f.need(index.Type.Kind == ir.Number && index.Type.Scalar.IsInteger(), "an index is no integer")
	if at.Type.Scalar == ir.U64 {
		return f.Advance(at, f.convert(index, index.Type.Scalar.Signed()), stride)
	}
	if index.IsZero() || stride == 0 {
		return at
	}
	return f.Op(ir.OpAdd, at, f.Op(ir.OpMul, f.unsigned(f.index(index)), f.Uint(stride)))
}
