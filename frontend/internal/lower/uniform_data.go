package lower

import (
	"slices"
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

func (l *lowerer) checkContents(buffer *ir.Type, s site) {
	contents := buffer.Elem
	if buffer.Resource.Buffer == ir.Structured {
		contents = contents.Elem
	}
	switch {
	case contents.HoldsHandle():
		l.diags.Unsupportedf(s.v.Pos, "resources in the elements of %s", s.name)
	case contents.Size() >= layout.MaxSize:
		l.diags.Errorf(s.v.Pos, "%s is too large: its contents reach 2 GiB", s.name)
	default:
		if problem := misplaced(contents); problem != "" {
			l.diags.Errorf(s.v.Pos, "in %s, %s", s.name, problem)
		}
	}
}

// isOpen reports whether t is, or ends in, an array that has no length.
func isOpen(t *ir.Type) bool {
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
	if t.Kind == ir.Array && isOpen(t) {
		return "the array needs a length"
	}
	for i, f := range t.Fields {
		if isOpen(f.Type) {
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

// holdsResource reports whether t is or holds a resource or a block.
func (l *lowerer) holdsResource(t *typed.Type) bool {
	switch {
	case t.Kind == typed.Array:
		return l.holdsResource(t.Elem())
	case t.Kind != typed.Struct && t.Kind != typed.Pack:
		return false
	case t.IsBlock() || l.isResource(t):
		return true
	}
	holds, known := l.host.holds[t]
	if !known {
		holds = slices.ContainsFunc(l.prog.Fields(t), func(f *typed.Var) bool { return l.holdsResource(f.Type) })
		if l.host.holds == nil {
			l.host.holds, l.host.data = map[*typed.Type]bool{}, map[*typed.Type]*ir.Type{}
		}
		l.host.holds[t] = holds
	}
	return holds
}

// dataOf returns t without its resources and blocks, or nil if nothing else is in it.
func (l *lowerer) dataOf(t *typed.Type) *ir.Type {
	switch {
	case !l.holdsResource(t):
		return l.typeOf(t)
	case t.IsBlock() || l.isResource(t):
		return nil
	case t.Kind == typed.Array:
		if elem := l.dataOf(t.Elem()); elem != nil {
			return l.m.Array(elem, t.Len())
		}
		return nil
	}
	data, known := l.host.data[t]
	if !known {
		data = l.dataStruct(l.typeOf(t).Name+"_data", l.prog.Fields(t))
		l.host.data[t] = data
	}
	return data
}

// dataStruct returns the struct of the variables' data, or nil if they have none.
func (l *lowerer) dataStruct(name string, vars []*typed.Var) *ir.Type {
	var fields []ir.Field
	for _, v := range vars {
		if data := l.dataOf(v.Type); data != nil {
			f := ir.Field{Name: v.Name, Type: data, Major: l.major(v)}
			if f.Name == "" || slices.ContainsFunc(fields, func(g ir.Field) bool { return g.Name == f.Name }) {
				f.Name += "_" + strconv.Itoa(len(fields))
			}
			l.pinField(v, &f)
			fields = append(fields, f)
		}
	}
	if fields == nil {
		return nil
	}
	return l.m.Struct(name, fields)
}
