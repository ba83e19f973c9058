package spirv

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// counterPrefix starts the name that dxc and slir give the counter of a buffer.
const counterPrefix = "counter.var."

// declareResources makes a global of each resource. Variables of one name and binding are views of one resource.
func (r *reader) declareResources(resources []*variable) {
	type descriptor struct {
		name    string
		binding ir.Binding
	}
	resources, counters := r.cutCounters(resources)
	views, sharing := map[descriptor][]*variable{}, map[ir.Binding][]*variable{}
	keyOf := func(v *variable) descriptor { return descriptor{r.resourceName(v), r.binding(v)} }
	for _, v := range resources {
		r.at = v.instruction
		if !v.kind.IsUnbound() {
			views[keyOf(v)] = append(views[keyOf(v)], v)
			sharing[r.binding(v)] = append(sharing[r.binding(v)], v)
		}
	}
	described := map[*dataType]bool{}
	for _, v := range resources {
		r.at = v.instruction
		if v.global == nil {
			r.declareResource(v, views[keyOf(v)])
		}
		r.describeAddresses(v.holds, described)
	}
	for _, same := range sharing {
		markSharing(same)
	}
	for _, c := range counters {
		r.need(c.buffer.global != nil, "a counter belongs to no buffer")
		c.global, c.isCounter = c.buffer.global, true
		c.global.Flags |= ir.HasCounter
		c.global.Counter = r.binding(c.variable)
	}
}

type counter struct {
	*variable
	buffer *variable
}

// cutCounters takes the counters of structured buffers out of the resources.
func (r *reader) cutCounters(all []*variable) (resources []*variable, counters []counter) {
	owners, named := map[id]*variable{}, map[string]*variable{}
	for _, v := range all {
		if v.kind == ir.StorageBlock && r.isOneArray(v.holds.innermost()) {
			named[counterPrefix+r.resourceName(v)] = v
			if args, found := r.decoration(whole(v.result), spv.DecorationCounterBuffer); found {
				owners[args[0]] = v
			}
		}
	}
	for _, v := range all {
		owner, block := cmp.Or(owners[v.result], named[r.resourceName(v)]), v.holds.innermost()
		isOneNumber := len(block.members) == 1 && block.members[0].op == spv.OpTypeInt
		if owner != nil && v.kind == ir.StorageBlock && isOneNumber {
			counters = append(counters, counter{v, owner})
		} else {
			resources = append(resources, v)
		}
	}
	return resources, counters
}

func (r *reader) binding(v *variable) ir.Binding {
	s := whole(v.result)
	return ir.Binding{Set: r.number(s, spv.DecorationDescriptorSet, 0), Index: r.number(s, spv.DecorationBinding, 0)}
}

// resourceName returns the name of the variable, or else of its block, or else SET.BINDING.
func (r *reader) resourceName(v *variable) string {
	name := r.names[whole(v.result)]
	switch {
	case name != "":
		return name
	case v.kind != ir.NoBuffer && r.names[whole(v.holds.innermost().result)] != "":
		return r.names[whole(v.holds.innermost().result)]
	case v.kind.IsUnbound():
		return v.kind.String()
	}
	return fmt.Sprintf("%d.%d", r.binding(v).Set, r.binding(v).Index)
}

// declareResource makes the global of v, which is one of the views.
func (r *reader) declareResource(v *variable, views []*variable) {
	name := r.resourceName(v)
	isUnlike := func(other *variable) bool {
		return other.kind != ir.StorageBlock ||
			other.holds.isArray() != v.holds.isArray() || other.holds.count != v.holds.count
	}
	isHeap := name == ir.ResourceHeap || name == ir.SamplerHeap
	isRaw := len(views) > 1 && !isHeap && !slices.ContainsFunc(views, isUnlike)
	members := []*variable{v}
	if isRaw {
		members = views
	}
	t := r.handleType(v, members, isRaw)
	if v.holds.isArray() {
		if v.holds.length != nil || v.holds.elem.isArray() {
			r.unsupported("%s, an array of resources that has several ranks or is sized by specialization constants,",
				name)
		}
		t = r.m.Array(t, v.holds.count)
	}
	g := r.m.NewGlobal(name, ir.Handle, t)
	g.Pos, g.Binding = v.pos, r.binding(v)
	g.Register = ir.Register{Class: g.Handle().RegisterClass(), Index: g.Binding.Index, Space: g.Binding.Set}
	if t.Len == ir.Unsized && (isHeap || len(views) > 1 && !isRaw) {
		g.ViewOf = name
	}
	for _, member := range members {
		member.global, member.kind = g, g.Handle().Resource.Buffer
		member.isVolatile = r.someHas(member, spv.DecorationVolatile)
	}
	r.qualify(g, members)
}

func (r *reader) handleType(v *variable, members []*variable, isRaw bool) *ir.Type {
	t := v.holds.innermost()
	switch {
	case v.kind == ir.StorageBlock:
		return r.storageType(t, !r.allHave(members, spv.DecorationNonWritable), isRaw)
	case v.kind != ir.NoBuffer:
		contents := r.plain.laidOut(t, placement{}, v.kind)
		if contents == nil {
			r.unsupported("the strides of %s, which follow no rule of layout,", r.resourceName(v))
		}
		return r.m.Buffer(v.kind, contents, false)
	case t.op == spv.OpTypeSampler:
		return r.m.Sampler(false)
	case t.op == spv.OpTypeSampledImage:
		return r.imageType(t.elem, true)
	case t.op == spv.OpTypeImage:
		return r.imageType(t, false)
	}
	return r.plain.part(t)
}

// storageType returns the most telling kind of buffer that can hold a block.
func (r *reader) storageType(block *dataType, writable, isRaw bool) *ir.Type {
	kind, t, in := ir.StorageBlock, block, placement{}
	if r.isOneArray(block) {
		kind, t, in = ir.Structured, block.members[0], r.placement(block, 0)
	}
	if contents := r.plain.laidOut(t, in, kind); contents != nil && !isRaw {
		return r.m.Buffer(kind, contents, writable)
	}
	return r.m.Buffer(ir.Raw, nil, writable)
}

// qualify gives a global the flags that the decorations of its variables stand for.
func (r *reader) qualify(g *ir.Global, members []*variable) {
	v, resource := members[0], g.Handle().Resource
	someHave := func(kind word) bool {
		return slices.ContainsFunc(members, func(v *variable) bool { return r.someHas(v, kind) })
	}
	set := func(flag ir.GlobalFlags, holds bool) {
		if holds {
			g.Flags |= flag
		}
	}
	set(ir.Coherent, someHave(spv.DecorationCoherent) || someHave(spv.DecorationVolatile))
	set(ir.Aliased, someHave(spv.DecorationAliased) && len(members) == 1)
	set(ir.NeverRead, resource.Writable && r.allHave(members, spv.DecorationNonReadable))
	set(ir.NeverWritten, resource.Writable && r.allHave(members, spv.DecorationNonWritable))
	set(ir.OpenBlock, r.isOpenBlock(v))
	if resource.Dim == ir.DimSubpass {
		g.Attachment = r.number(whole(v.result), spv.DecorationInputAttachmentIndex, 0)
		set(ir.Unattached, !r.has(whole(v.result), spv.DecorationInputAttachmentIndex))
	}
	if resource.Combined {
		g.Sampler = ir.Register{Class: 's', Index: g.Binding.Index, Space: g.Binding.Set}
	}
	if image := v.holds.innermost(); image.op == spv.OpTypeImage && resource.Writable && r.format(image) != nil {
		g.Format = r.format(image).Name
	}
}

// isOpenBlock reports whether the source named the members of a block directly: GLSL's then has no name of its
// own, and a cbuffer has that of its type.
func (r *reader) isOpenBlock(v *variable) bool {
	if v.holds.isArray() || isAmong(v.kind, ir.NoBuffer, ir.Structured, ir.Raw) {
		return false
	}
	name := r.names[whole(v.result)]
	return name == "" || r.names[whole(v.holds.result)] == "type."+name
}

// decorated counts the members of a variable's block that have a decoration.
func (r *reader) decorated(v *variable, kind word) (n, of int) {
	block := v.holds.innermost()
	for i := range block.members {
		if r.has(memberOf(block.result, i), kind) {
			n++
		}
	}
	return n, len(block.members)
}

func (r *reader) someHas(v *variable, kind word) bool {
	n, _ := r.decorated(v, kind)
	return n > 0 || r.has(whole(v.result), kind)
}

func (r *reader) allHave(variables []*variable, kind word) bool {
	return !slices.ContainsFunc(variables, func(v *variable) bool {
		n, of := r.decorated(v, kind)
		return (n == 0 || n < of) && !r.has(whole(v.result), kind)
	})
}

// markSharing tells the optimizer of globals at one binding, of which one may change what another holds.
func markSharing(same []*variable) {
	isOther := func(v *variable) bool { return v.global != same[0].global }
	isWritable := func(v *variable) bool { return v.global.Handle().Resource.Writable }
	if !slices.ContainsFunc(same, isOther) || !slices.ContainsFunc(same, isWritable) {
		return
	}
	for _, v := range same {
		if v.global.ViewOf == "" && (isWritable(v) || v.kind.Space() == ir.Storage) {
			v.global.Flags |= ir.Aliased
		}
	}
}

// markComparisons gives each sampler that a comparison uses the type of those. SPIR-V has one type for both.
func (r *reader) markComparisons() {
	for _, f := range r.m.Funcs {
		f.Walk(func(v *ir.Value) {
			if (v.Op == ir.OpSample || v.Op == ir.OpGather) && v.ImageOperand(ir.ImageCompare) != nil {
				r.markComparison(v.Args[1])
			}
		})
	}
	for _, f := range r.m.Funcs {
		f.Walk(func(v *ir.Value) {
			switch {
			case v.Op == ir.OpSamplerOf:
				v.Type = r.m.Sampler(v.Args[0].Type.Resource.Depth)
			case v.Op == ir.OpElemAddr && v.Type.Space == ir.Handle:
				v.Type = r.m.Pointer(ir.Handle, v.Args[0].Type.Elem.Elem)
			case v.Op == ir.OpLoad && v.Args[0].Type.Space == ir.Handle:
				v.Type = v.Args[0].Type.Elem
			}
		})
	}
}

func (r *reader) markComparison(sampler *ir.Value) {
	if sampler.Op == ir.OpSamplerOf {
		sampler = sampler.Args[0]
	}
	g, t := sampler.Args[0].Root().Global, r.m.Sampler(true)
	if image := g.Handle(); image.Kind == ir.Image {
		resource := image.Resource
		resource.Depth = true
		t = r.m.Image(image.Elem, resource)
	}
	if g.Type().Kind == ir.Array {
		t = r.m.Array(t, g.Type().Len)
	}
	g.Addr.Type = r.m.Pointer(ir.Handle, t)
}
