package host

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

func (h *Boundary) checkContents(buffer *ir.Type, s site) {
	contents := buffer.Elem
	if buffer.Resource.Buffer == ir.Structured {
		contents = contents.Elem
	}
	switch {
	case contents.HoldsHandle() && h.opts.Lang == syntax.Slang:
		h.diags.Errorf(s.v.Pos, "the elements of %s are bytes, so they cannot hold resources", s.name)
	case contents.HoldsHandle():
		h.diags.Unsupportedf(s.v.Pos, "resources in the elements of %s", s.name)
	case contents.Size() >= layout.MaxSize:
		h.diags.Errorf(s.v.Pos, "%s is too large: its contents reach 2 GiB", s.name)
	default:
		if problem := misplaced(contents); problem != "" {
			h.diags.Errorf(s.v.Pos, "in %s, %s", s.name, problem)
		}
	}
}

// IsOpen reports whether t is, or ends in, an array that has no length.
func IsOpen(t *ir.Type) bool {
	for t.Len != ir.Unsized {
		switch {
		case t.Kind == ir.Struct && len(t.Fields) > 0:
			t = t.Fields[len(t.Fields)-1].Type
		case t.Kind == ir.Array:
			t = t.Elem
		default:
			return false
		}
	}
	return true
}

// misplaced describes a field of a laid-out type that cannot be where it is, or returns "".
func misplaced(t *ir.Type) string {
	if t.Kind == ir.Array && IsOpen(t) {
		return "the array needs a length"
	}
	for i, f := range t.Fields {
		if IsOpen(f.Type) {
			return f.Name + " needs a length for its array"
		}
		if !f.Pinned {
			continue
		}
		if f.Offset%max(f.Type.Scalar.Size(), 1) != 0 {
			return "the offset of " + f.Name + " is no multiple of the size of its components"
		}
		for _, other := range t.Fields[:i] {
			if f.Offset < other.Offset+other.Type.Size() && other.Offset < f.Offset+f.Type.Size() {
				return f.Name + " overlaps " + other.Name
			}
		}
	}
	return ""
}

// HoldsResource reports whether t is or holds a resource or a block.
func (h *Boundary) HoldsResource(t *typed.Type) bool {
	switch {
	case t.Kind == typed.Array:
		return h.HoldsResource(t.Elem())
	case t.Kind != typed.Struct && t.Kind != typed.Pack:
		return false
	case t.IsBlock() || h.isResource(t):
		return true
	}
	holds, known := h.holds[t]
	if !known {
		holds = slices.ContainsFunc(h.prog.Fields(t), func(f *typed.Var) bool { return h.HoldsResource(f.Type) })
		h.holds[t] = holds
	}
	return holds
}

// DataOf returns t without its resources and blocks, or nil if nothing else is in it.
func (h *Boundary) DataOf(t *typed.Type) *ir.Type {
	switch {
	case !h.HoldsResource(t):
		return h.lowering.TypeOf(t)
	case t.IsBlock() || h.isResource(t):
		return nil
	case t.Kind == typed.Array:
		if elem := h.DataOf(t.Elem()); elem != nil {
			return h.m.Array(elem, t.Len())
		}
		return nil
	}
	data, known := h.data[t]
	if !known {
		data = h.dataStruct(h.lowering.TypeOf(t).Name+"_data", h.prog.Fields(t))
		h.data[t] = data
	}
	return data
}

// dataStruct returns the struct of the variables' data, or nil if they have none.
func (h *Boundary) dataStruct(name string, vars []*typed.Var) *ir.Type {
	var fields []ir.Field
	for _, v := range vars {
		if data := h.DataOf(v.Type); data != nil {
			f := ir.Field{Name: v.Name, Type: data, Major: h.Major(v)}
			if f.Name == "" || slices.ContainsFunc(fields, func(g ir.Field) bool { return g.Name == f.Name }) {
				f.Name += "_" + strconv.Itoa(len(fields))
			}
			h.PinField(v, &f)
			fields = append(fields, f)
		}
	}
	if fields == nil {
		return nil
	}
	return h.m.Struct(name, fields)
}
