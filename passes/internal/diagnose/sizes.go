package diagnose

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

const (
	// maxFields bounds the fields of a type, counted through nesting. Structs that each hold two of
	// the one before are short to write, and no walk over their fields would end.
	maxFields = 1 << 16
	// These bound the numbers in a variable.
	maxNumbers, maxSharedNumbers = 1 << 28, 1 << 24
)

// Sizes reports the types and variables that are far larger than any device takes.
func Sizes(m *ir.Module, diags *diag.List) {
	s := sizer{diags: diags}
	for _, g := range m.Globals {
		s.typ(g.Pos, g.Type())
		if g.Space() != ir.Handle {
			s.variable(g.Pos, g.Name, g.Addr.Type)
		}
	}
	for _, f := range m.Funcs {
		s.typ(f.Pos, f.Result)
		for _, p := range f.Params {
			s.typ(p.Pos, p.Type)
		}
		f.Walk(s.instruction)
	}
}

type sizer struct {
	diags  *diag.List
	fields map[*ir.Type]int
}

// instruction checks the ops at which a type can first appear.
func (s *sizer) instruction(v *ir.Value) {
	switch v.Op {
	case ir.OpVar:
		s.variable(v.Pos, v.Name, v.Type)
		fallthrough
	case ir.OpRawAddr, ir.OpConstruct, ir.OpInsert, ir.OpSelect:
		s.typ(v.Pos, v.Type)
	case ir.OpExit, ir.OpLoop:
		for _, arg := range v.Args {
			s.typ(v.Pos, arg.Type)
		}
	}
}

func (s *sizer) variable(pos diag.Pos, name string, addr *ir.Type) {
	kind, limit := "variable", maxNumbers
	if addr.Space == ir.Workgroup {
		kind, limit = "groupshared variable", maxSharedNumbers
	}
	if addr.Elem.Leaves() > limit {
		s.diags.Errorf(pos, "the %s '%s' is too large: the limit is %d numbers", kind, name, limit)
	}
}

func (s *sizer) typ(pos diag.Pos, t *ir.Type) {
	if t = innermost(t); s.count(t) > maxFields {
		s.diags.Errorf(pos, "%s has more than %d fields, counting those of the structs in it", t.Name, maxFields)
	}
}

// count returns the fields of t at any depth, up to just over the limit. An array counts once.
func (s *sizer) count(t *ir.Type) int {
	if !t.HasFields() {
		return 0
	}
	n, known := s.fields[t]
	if !known {
		for _, f := range t.Fields {
			n = min(n+1+s.count(innermost(f.Type)), maxFields+1)
		}
		if s.fields == nil {
			s.fields = map[*ir.Type]int{}
		}
		s.fields[t] = n
	}
	return n
}

// innermost looks through pointers, buffers and arrays.
func innermost(t *ir.Type) *ir.Type {
	for t.Elem != nil {
		t = t.Elem
	}
	return t
}
