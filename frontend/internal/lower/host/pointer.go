package host

import (
	"cmp"
	"maps"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// Elements returns the laid-out array whose first element, a t, a pointer leads to.
// dxc lays it out as a structured buffer, also for a bare address, where pointer is no pointer type.
// slangc takes the layout that a Ptr names unless its flags choose the natural one, which is the default.
func (h *Boundary) Elements(pointer *typed.Type, t *ir.Type) *ir.Type {
	rule, elements := h.opts.Layouts.Structured, h.m.Array(t, ir.Unsized)
	if !pointer.Is(typed.Pointer) {
		return h.LayOut(elements, rule)
	}
	if rule != ir.Natural {
		rule = cmp.Or(chosenLayout(pointer).Builtin().Info().Rule, ir.Natural)
	}
	return h.layOutIn(pointer, elements, rule)
}

// CheckPointee reports whether a pointer can lead to the laid-out type t, and if not says why.
func (h *Boundary) CheckPointee(pos diag.Pos, pointer *typed.Type, t *ir.Type) bool {
	switch isC := pointer.Is(typed.Pointer) && chosenLayout(pointer).Is(typed.CLayout); {
	case t.HoldsHandle():
		h.diags.Errorf(pos, "a pointer leads only to data, and this would lead to a resource")
	case t.Size() >= layout.MaxSize:
		h.diags.Errorf(pos, "what this points to is too large: it reaches 2 GiB")
	case isC && h.WithByteBools(t.Plain()) != t.Plain():
		h.diags.Unsupportedf(pos, "a bool behind a pointer with CDataLayout, where it has one byte; use uint8_t")
	default:
		return true
	}
	return false
}

// These bound the structs that are described, and the types that spell a pointer, since a generic struct can
// point to ever new instances of itself.
const maxDescribed, maxPointerSize = 4096, 64

// DescribePointers tells the module what the pointers that the host gives lead to, and those in what
// they lead to. It leaves out what has no fixed layout.
func (h *Boundary) DescribePointers() {
	d := describer{h, map[*ir.Type]bool{}}
	uniforms := slices.SortedFunc(maps.Keys(h.uniforms), func(x, y *typed.Var) int {
		return cmp.Or(cmp.Compare(x.Pos, y.Pos), cmp.Compare(x.Name, y.Name))
	})
	for _, v := range uniforms {
		u := h.uniforms[v]
		if u.Loose != nil {
			block := u.Loose.Handle().Elem.Plain()
			d.holder(block, block.Fields[u.Slot].Name, v.Type, block.Part(u.Slot))
		}
		d.parameter(u.Parameter)
	}
}

type describer struct {
	*Boundary
	seen map[*ir.Type]bool
}

func (d describer) parameter(p *Parameter) {
	if p == nil {
		return
	}
	if g := p.Global; g != nil && g.Handle().Kind == ir.Buffer && g.Handle().Elem != nil {
		contents := p.Type
		if !p.Block && len(contents.Args) > 0 {
			contents = contents.Args[0]
		}
		d.holder(nil, g.Name, contents, g.Handle().Elem.Plain())
	}
	for _, part := range p.Parts {
		d.parameter(part)
	}
}

// holder describes a field of owner, or else a buffer, whose source type t is stored as data.
func (d describer) holder(owner *ir.Type, name string, t *typed.Type, data *ir.Type) {
	t = t.Innermost()
	for data.Kind == ir.Array {
		data = data.Elem
	}
	switch {
	case t.IsPointer():
		d.pointer(owner, name, t)
	case t.Kind == typed.Struct && data.Kind == ir.Struct && !d.seen[data]:
		d.seen[data] = true
		for _, v := range d.prog.Fields(t) {
			// The data of a struct with resources lacks their fields.
			if i := slices.IndexFunc(data.Fields, func(f ir.Field) bool { return f.Name == v.Name }); i >= 0 {
				d.holder(data, v.Name, v.Type, data.Part(i))
			}
		}
	}
}

func (d describer) pointer(owner *ir.Type, name string, pointer *typed.Type) {
	t := pointer.Args[0]
	isRunaway := len(d.seen) >= maxDescribed || pointer.Size > maxPointerSize
	if isRunaway || !d.isFixed(t, map[*typed.Type]bool{}) {
		return
	}
	data := d.lowering.TypeOf(t)
	if elements := d.Elements(pointer, data); name != "" && !IsOpen(data) && elements.Stride() < layout.MaxSize {
		d.m.Pointees = append(d.m.Pointees, ir.Pointee{Struct: owner, Name: name, Elements: elements})
	}
	d.holder(nil, "", t, data)
}

// isFixed reports whether t is data whose layout does not depend on which types conform to an interface.
func (d describer) isFixed(t *typed.Type, seen map[*typed.Type]bool) bool {
	t = t.Innermost()
	if t.Kind != typed.Struct || seen[t] {
		return t.Scalar != ir.NoScalar || seen[t]
	}
	seen[t] = true
	isLoose := func(v *typed.Var) bool { return !d.isFixed(v.Type, seen) }
	return !t.IsResource() && !slices.ContainsFunc(d.prog.Fields(t), isLoose)
}
