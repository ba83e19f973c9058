package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A variable is a global variable of the SPIR-V module.
type variable struct {
	id        id
	class     word
	global    *ir.Global // nil for a varying
	param     *ir.Value  // of a varying
	user      *function  // the last one that listed it
	location  int        // of an outgoing payload
	aliased   bool       // it has the decoration Aliased
	needsFlat bool       // a shared integer input, until a fragment stage has made it Flat
}

// A view is one of the variables that stand for a global. A raw buffer has one for each scalar
// that it is accessed as, all at the same binding, and a counter is a buffer of its own.
type view struct {
	global  *ir.Global
	as      ir.Scalar
	counter bool
}

func (e *emitter) newVariable(class word, t id, name string, init ...id) *variable {
	pointer := e.pointerType(class, t)
	v := &variable{id: e.newID(), class: class}
	e.declarations.join(spv.OpVariable, []word{pointer, v.id, class}, init)
	e.name(v.id, name)
	return v
}

// use records that the current function uses v, and returns its id.
func (e *emitter) use(v *variable) id {
	if v.user != e.fn {
		v.user, e.fn.variables = e.fn, append(e.fn.variables, v)
	}
	return v.id
}

func (e *emitter) global(key view) id { return e.use(e.variableFor(key)) }

func (e *emitter) variableFor(key view) *variable {
	v := e.variables[key]
	if v == nil {
		v = e.declareGlobal(key)
		e.variables[key], v.global = v, key.global
		if key.as != ir.NoScalar && key.global.Handle().Resource.Writable {
			e.markAliases(key)
		}
	}
	return v
}

func (e *emitter) declareGlobal(key view) *variable {
	g := key.global
	switch class, isPayload := e.payloadClass(g.Addr); {
	case isPayload:
		return e.newVariable(class, e.typeOf(g.Type()), g.Name)
	case g.Space() == ir.Handle:
		return e.declareResource(key)
	case g.Length != nil:
		array := e.internType(spv.OpTypeArray, e.typeOf(g.Type().Elem), e.size(g.Length))
		return e.newVariable(e.storageClass(g.Space()), array, g.Name)
	case g.Init != nil && g.Space() == ir.Private:
		return e.newVariable(spv.StorageClassPrivate, e.typeOf(g.Type()), g.Name, e.constant(g.Init))
	}
	return e.newVariable(e.storageClass(g.Space()), e.typeOf(g.Type()), g.Name)
}

// markAliases tells the driver that the views of a raw buffer overlap, once there are two.
func (e *emitter) markAliases(key view) {
	var views []*variable
	for key.as = ir.I8; key.as <= ir.F64; key.as++ {
		if v := e.variables[key]; v != nil {
			views = append(views, v)
		}
	}
	for _, v := range views {
		if len(views) > 1 && !v.aliased {
			v.aliased = true
			e.decorate(v.id, spv.DecorationAliased)
		}
	}
}

// descriptorCount returns the members of an array of resources, of any rank, or ir.Unsized.
func descriptorCount(t *ir.Type) int {
	if t.Len == ir.Unsized {
		return ir.Unsized
	}
	return max(t.Leaves(), 1)
}

var resourceDecorations = [...]struct {
	flag       ir.GlobalFlags
	decoration word
}{
	{ir.Aliased, spv.DecorationAliased},
	{ir.NeverRead, spv.DecorationNonReadable}, {ir.NeverWritten, spv.DecorationNonWritable},
}

func (e *emitter) declareResource(key view) *variable {
	g, handle := key.global, key.global.Handle()
	name, binding, space := g.HostName(), g.Binding, ir.Handle
	var t id
	switch {
	case key.counter:
		name, binding, space = "counter.var."+name, g.Counter, ir.Storage
		t = e.blockType("type.ACSBuffer.counter", space, []ir.Field{{Name: "counter", Type: e.m.Number(ir.U32)}})
	case handle.Kind == ir.Buffer:
		space = handle.Resource.Buffer.Space()
		t = e.bufferType(handle, key.as)
	default:
		t = e.typeOf(handle)
	}
	if g.Type().Kind == ir.Array { // Vulkan has only arrays of one rank
		t = e.arrayType(t, descriptorCount(g.Type()))
		if g.Type().Len == ir.Unsized {
			e.enable(feature{spv.CapabilityRuntimeDescriptorArray, "SPV_EXT_descriptor_indexing", withIndexing})
		}
	}
	v := e.newVariable(e.storageClass(space), t, name)
	if !handle.Resource.Buffer.IsUnbound() {
		e.decorate(v.id, spv.DecorationDescriptorSet, word(binding.Set))
		e.decorate(v.id, spv.DecorationBinding, word(binding.Index))
	}
	for _, row := range resourceDecorations {
		if g.Flags&row.flag != 0 && !key.counter && (handle.Resource.Writable || row.flag == ir.Aliased) {
			e.decorate(v.id, row.decoration)
		}
	}
	if isCoherent(g) && handle.Resource.Writable && !key.counter && !e.opts.VulkanMemoryModel {
		e.decorate(v.id, spv.DecorationCoherent)
	}
	v.aliased = g.Flags&ir.Aliased != 0
	if handle.Resource.Dim == ir.DimSubpass && g.Flags&ir.Unattached == 0 {
		e.decorate(v.id, spv.DecorationInputAttachmentIndex, word(g.Attachment))
	}
	return v
}

// isOwnBlock reports whether a buffer's contents are the block. Any other is its one member.
func isOwnBlock(buffer *ir.Type) bool { return buffer.Elem != nil && buffer.Elem.Kind == ir.Struct }

// bufferType returns the block of a buffer. Buffers of one type share it.
func (e *emitter) bufferType(handle *ir.Type, as ir.Scalar) id {
	space := handle.Resource.Buffer.Space()
	contents := handle.Elem
	if contents == nil {
		contents = e.rawContents(as)
	}
	key := e.m.Buffer(handle.Resource.Buffer, contents, handle.Resource.Writable)
	result := e.blocks[key]
	if result != 0 {
		return result
	}
	if isOwnBlock(handle) {
		result = e.blockType("type."+contents.Name, space, contents.Fields)
	} else {
		result = e.blockType("", space, []ir.Field{{Type: contents}})
	}
	if space == ir.Storage && !handle.Resource.Writable {
		members := 1
		if isOwnBlock(handle) {
			members = memberIndex(contents, len(contents.Fields))
		}
		for i := range members {
			e.decorateMember(result, i, spv.DecorationNonWritable)
		}
	}
	e.allowNarrow(contents, space, map[*ir.Type]bool{})
	e.blocks[key] = result
	return result
}

func (e *emitter) blockType(name string, space ir.Space, fields []ir.Field) id {
	result := e.laidOutStruct(name, fields)
	if space == ir.Storage && e.version < withSubgroups {
		e.decorate(result, spv.DecorationBufferBlock)
	} else {
		e.decorate(result, spv.DecorationBlock)
	}
	return result
}

// A descriptor is a resource: its global and, in an array of them, its place.
type descriptor struct {
	global     *ir.Global
	index      id // 0 unless the global is an array
	nonUniform bool
}

// descriptorOf returns the resource that a handle was loaded from.
func (e *emitter) descriptorOf(handle *ir.Value) descriptor {
	if handle.Op != ir.OpLoad || handle.Args[0].Root().Op != ir.OpGlobal {
		e.unsupported("choosing between resources at run time in SPIR-V")
		return descriptor{global: e.m.NewGlobal("", ir.Handle, handle.Type)}
	}
	addr := handle.Args[0]
	d := descriptor{global: addr.Root().Global, nonUniform: isNonUniform(handle)}
	dynamic := false
	for ; addr.Op == ir.OpElemAddr; addr = addr.Args[0] {
		dynamic = dynamic || !addr.Args[1].IsConst()
		index, u32 := e.index(addr.Args[1]), e.vectorType(ir.U32, 1)
		if inner := addr.Type.Elem; inner.Kind == ir.Array {
			index = e.emit(spv.OpIAdd, u32, d.index, e.emit(spv.OpIMul, u32, index, e.uint(descriptorCount(inner))))
		}
		d.index = index
	}
	if dynamic {
		e.allowIndexing(handle.Type, d.nonUniform)
	}
	return d
}

// isNonUniform reports whether the source marked an index by which the handle was chosen.
func isNonUniform(handle *ir.Value) bool {
	if handle.Op != ir.OpLoad {
		return false
	}
	for addr := handle.Args[0]; addr.Op == ir.OpElemAddr; addr = addr.Args[0] {
		if addr.Args[1].Op == ir.OpNonUniform {
			return true
		}
	}
	return false
}

// allowIndexing declares what it takes to index an array of such handles by a variable.
func (e *emitter) allowIndexing(handle *ir.Type, nonUniform bool) {
	var uniform, varying word // the first only where Shader does not imply it
	switch r := handle.Resource; {
	case handle.Kind == ir.Scene: // it needs no capability of its own
	case r.Buffer == ir.Constant:
		varying = spv.CapabilityUniformBufferArrayNonUniformIndexing
	case r.Buffer != ir.NoBuffer:
		varying = spv.CapabilityStorageBufferArrayNonUniformIndexing
	case r.Dim == ir.DimSubpass:
		uniform = spv.CapabilityInputAttachmentArrayDynamicIndexing
		varying = spv.CapabilityInputAttachmentArrayNonUniformIndexing
	case r.Dim == ir.DimBuffer && r.Writable:
		uniform = spv.CapabilityStorageTexelBufferArrayDynamicIndexing
		varying = spv.CapabilityStorageTexelBufferArrayNonUniformIndexing
	case r.Dim == ir.DimBuffer:
		uniform = spv.CapabilityUniformTexelBufferArrayDynamicIndexing
		varying = spv.CapabilityUniformTexelBufferArrayNonUniformIndexing
	case r.Writable:
		varying = spv.CapabilityStorageImageArrayNonUniformIndexing
	default:
		varying = spv.CapabilitySampledImageArrayNonUniformIndexing
	}
	if nonUniform {
		e.require(spv.CapabilityShaderNonUniform)
		e.enable(feature{varying, "SPV_EXT_descriptor_indexing", withIndexing})
	} else if uniform != 0 {
		e.enable(feature{uniform, "SPV_EXT_descriptor_indexing", withIndexing})
	}
}

// markIf decorates a result as differing between invocations, if it does, and returns it.
func (e *emitter) markIf(nonUniform bool, result id) id {
	if nonUniform {
		e.decorate(result, spv.DecorationNonUniform)
	}
	return result
}
