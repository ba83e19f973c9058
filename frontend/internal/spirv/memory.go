package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

func (f *function) memory(in *instruction) bool {
	switch in.op {
	case spv.OpVariable:
		f.variable(in)
	case spv.OpAccessChain, spv.OpInBoundsAccessChain:
		f.chain(in, f.pointer(in.args[0]), in.args[1:])
	case spv.OpPtrAccessChain, spv.OpInBoundsPtrAccessChain:
		f.chain(in, f.step(in.args[0], in.args[1]), in.args[2:])
	case spv.OpLoad:
		p, _ := f.accessed(in.args[0], in.args[1:])
		f.need(p.holds == f.typeNamed(in.typ), "a load has the wrong type")
		if p.holds.innermost().isHandle() {
			f.definePointer(in, operand{pointer: &p})
		} else {
			f.define(in, f.load(p))
		}
	case spv.OpStore:
		p, _ := f.accessed(in.args[0], in.args[2:])
		f.store(p, f.value(in.args[1]))
	case spv.OpCopyMemory:
		to, rest := f.accessed(in.args[0], in.args[2:])
		if len(rest) == 0 {
			rest = in.args[2:] // one set of operands holds for both
		}
		from, _ := f.accessed(in.args[1], rest)
		f.store(to, f.load(from))
	case spv.OpArrayLength:
		f.define(in, f.arrayLength(f.pointer(in.args[0])))
	case spv.OpCopyObject:
		f.need(f.def(in.args[0]).typ == in.typ, "a copy has the wrong type")
		if o := f.operand(in.args[0]); o.value == nil {
			f.definePointer(in, o)
		} else {
			f.define(in, o.value)
		}
	default:
		return false
	}
	return true
}

// definePointer gives an instruction a result that is a pointer or a resource.
func (f *function) definePointer(in *instruction, o operand) {
	if f.has(whole(in.result), spv.DecorationNonUniform) {
		marked := *o.pointer
		marked.nonUniform = true
		o.pointer = &marked
	}
	f.operands[in.result] = o
}

func (f *function) variable(in *instruction) {
	f.need(in.args[0] == spv.StorageClassFunction, "a variable in a function has another storage class")
	p := pointer{holds: f.pointee(f.typeNamed(in.typ))}
	if p.holds.length != nil {
		// Only a global can have such a length. No function calls itself, so one will do.
		p.variable = f.variables[in.result]
		if p.variable == nil {
			p.variable = f.newVariable(in)
		}
	} else {
		f.atStart(func() {
			p.local = f.Var(f.names[whole(in.result)], f.plain.part(p.holds))
			f.startQueries(p.local)
		})
		if len(in.args) > 1 {
			f.store(p, f.value(in.args[1]))
		}
	}
	f.operands[in.result] = operand{pointer: &p}
}

func (f *function) chain(in *instruction, p pointer, indices []id) {
	for _, index := range indices {
		choosesResource := len(p.indices) == 0 && p.variable != nil
		p.nonUniform = p.nonUniform || choosesResource && f.has(whole(index), spv.DecorationNonUniform)
		if p.holds.isStruct() && f.constant(index) != nil {
			member := memberOf(p.holds.result, int(f.constant(index).Imm%maxFields))
			p.isVolatile = p.isVolatile || p.address != nil && f.isShared(member)
		}
		p = f.part(p, f.value(index))
	}
	t := f.typeNamed(in.typ)
	f.need(p.holds == f.pointee(t) && t.isAddress() == (p.address != nil), "an access chain has the wrong type")
	f.definePointer(in, operand{pointer: &p})
}

func (r *reader) isShared(s subject) bool {
	return r.has(s, spv.DecorationCoherent) || r.has(s, spv.DecorationVolatile)
}

// step returns the pointer that lies some elements after another.
func (f *function) step(base, elements id) pointer {
	t := f.typeOf(base)
	if !t.isAddress() {
		f.unsupported("OpPtrAccessChain on what is no device address")
	}
	stride := f.number(whole(t.result), spv.DecorationArrayStride, 0)
	return pointer{address: f.advance(f.value(base), f.value(elements), stride), base: t.elem, holds: t.elem}
}

// accessed returns a pointer with what some memory operands say of it, and the words that follow those.
func (f *function) accessed(x id, operands []word) (p pointer, rest []word) {
	p = f.pointer(x)
	p.isVolatile = p.isVolatile || p.variable != nil && p.variable.isVolatile
	if len(operands) == 0 {
		return p, nil
	}
	const publishes = spv.MemoryAccessMakePointerAvailable | spv.MemoryAccessMakePointerVisible
	const known = publishes | spv.MemoryAccessVolatile | spv.MemoryAccessAligned |
		spv.MemoryAccessNontemporal | spv.MemoryAccessNonPrivatePointer
	mask := operands[0]
	f.allowBits(spv.KindMemoryAccess, mask, known)
	rest = f.eachOperand([]spv.Kind{spv.KindMemoryAccess}, operands, func(spv.Kind, []word) {})
	if mask&spv.MemoryAccessAligned != 0 {
		p.alignment = int(min(operands[1], ir.MaxAlignment))
	}
	// The IR knows that a resource is coherent, and not that an access is. An address names no resource.
	p.isVolatile = p.isVolatile || mask&spv.MemoryAccessVolatile != 0 || mask&publishes != 0 && p.address != nil
	if mask&publishes != 0 && p.variable != nil && p.variable.kind != ir.NoBuffer {
		p.variable.global.Flags |= ir.Coherent
	}
	return p, rest
}

// allowBits refuses a mask with other bits than those known.
func (r *reader) allowBits(kind spv.Kind, mask, known word) {
	if unknown := mask &^ known; unknown != 0 {
		r.unsupported("the %s %s", kind, nameOf(kind, unknown&-unknown))
	}
}

// isAtomic reports whether each number at p must be accessed by an atomic, which no compiler repeats or leaves out.
// Volatile means nothing for memory that no other invocation can write.
func (p pointer) isAtomic() bool {
	if !p.isVolatile || p.variable == nil {
		return p.isVolatile && p.address != nil
	}
	isWritable := p.variable.kind != ir.NoBuffer && p.variable.global.Handle().Resource.Writable
	return isWritable || p.variable.class == spv.StorageClassWorkgroup
}

func (f *function) load(p pointer) *ir.Value {
	t := f.plain.part(p.holds)
	f.need(t.Len != ir.Unsized, "a runtime array is copied")
	var x *ir.Value
	switch {
	case f.isInVarying(p):
		x = f.loadVarying(p)
	case p.isAtomic():
		if t.Kind == ir.Number {
			x = f.Emit(ir.OpAtomicLoad, t, f.addressOf(p))
		}
	default:
		if addr := f.addressOf(p); addr != nil {
			x = f.Load(addr)
		}
	}
	if x == nil {
		return f.Assemble(t, func(i int) *ir.Value { return f.load(f.part(p, f.Int(i))) })
	}
	return f.as(x, t)
}

func (f *function) store(p pointer, x *ir.Value) {
	f.need(x.Type == f.plain.part(p.holds), "a store has the wrong type")
	var addr *ir.Value
	if !p.isAtomic() || x.Type.Kind == ir.Number {
		addr = f.addressOf(p)
	}
	switch {
	case addr == nil:
		f.needParts(x.Type)
		for i := range x.Type.NumParts() {
			f.store(f.part(p, f.Int(i)), f.Extract(x, i))
		}
	case p.isAtomic():
		f.Op(ir.OpAtomicStore, addr, x)
	default:
		f.Store(addr, f.as(x, addr.Type.Elem.Plain()))
	}
}

// needParts bounds a loop over the parts of a constant, which may make no instruction that would be counted.
func (r *reader) needParts(t *ir.Type) {
	if t.Leaves() > baseValues || t.NumParts() > baseValues {
		r.fail("a value is copied part by part, and has more than the limit of %d", baseValues)
	}
}

// arrayLength returns the length of the array that ends a block.
func (f *function) arrayLength(p pointer) *ir.Value {
	f.need(p.holds.tail() != nil && p.variable != nil, "it takes a buffer that ends in a runtime array")
	n := f.Op(ir.OpBufferLen, f.handle(&p))
	if p.variable.kind != ir.Raw {
		return n
	}
	offset := f.Uint(f.offset(p.holds, len(p.holds.members)-1))
	bytes := f.Op(ir.OpSub, f.Op(ir.OpMax, n, offset), offset)
	return f.Op(ir.OpDiv, bytes, f.Uint(max(f.stride(p.holds.tail(), placement{}), 1)))
}
