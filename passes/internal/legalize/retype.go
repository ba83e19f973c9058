package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A retyper replaces some plain types by others, also inside arrays, structs and pointers.
type retyper struct {
	m       *ir.Module
	holds   func(*ir.Type) bool     // whether a type may be or contain one to replace
	replace func(*ir.Type) *ir.Type // of a type that is no array, struct or pointer
	done    map[*ir.Type]*ir.Type
}

func (r *retyper) typ(t *ir.Type) *ir.Type {
	if t.Kind == ir.Pointer && r.holds(t.Elem) && t.Space != ir.Handle && !t.Space.IsBuffer() {
		return r.m.Pointer(t.Space, r.typ(t.Elem))
	}
	if !r.holds(t) {
		return t
	}
	if r.done[t] == nil {
		if r.done == nil {
			r.done = map[*ir.Type]*ir.Type{}
		}
		r.done[t] = r.rebuild(t)
	}
	return r.done[t]
}

func (r *retyper) rebuild(t *ir.Type) *ir.Type {
	switch t.Kind {
	case ir.Array:
		return r.m.Array(r.typ(t.Elem), t.Len)
	case ir.Struct:
		fields := slices.Clone(t.Fields)
		for i := range fields {
			fields[i].Type = r.typ(fields[i].Type)
		}
		if slices.Equal(fields, t.Fields) {
			return t
		}
		return r.m.Struct(t.Name, fields)
	}
	return r.replace(t)
}

// constant returns a constant or an undef in its new type. Any other value is returned as it is.
func (r *retyper) constant(c *ir.Value) *ir.Value {
	if c.Op != ir.OpUndef && !c.IsConst() {
		return c
	}
	switch t := r.typ(c.Type); {
	case t == c.Type:
		return c
	case c.Op == ir.OpUndef:
		return r.m.Undef(t)
	case c.Op == ir.OpZero:
		return r.m.Zero(t)
	default:
		parts := make([]*ir.Value, len(c.Args))
		for i, part := range c.Args {
			parts[i] = r.constant(part)
		}
		return r.m.Composite(t, parts...)
	}
}

// declarations retypes the signatures of functions, and the globals that are not resources.
func (r *retyper) declarations() {
	for _, g := range r.m.Globals {
		g.Addr.Type = r.typ(g.Addr.Type)
		if g.Init != nil {
			g.Init = r.constant(g.Init)
		}
	}
	for _, f := range r.m.Funcs {
		f.Result = r.typ(f.Result)
		r.values(f.Params)
	}
}

func (r *retyper) values(values []*ir.Value) {
	for _, v := range values {
		v.Type = r.typ(v.Type)
	}
}

// operands retypes the constants that v uses.
func (r *retyper) operands(v *ir.Value) {
	for i, arg := range v.Args {
		v.Args[i] = r.constant(arg)
	}
}

// keep retypes an instruction, with its results and parameters, and keeps it.
func (r *retyper) keep(b *ir.Builder, v *ir.Value) {
	v.Type = r.typ(v.Type)
	if v.Op.Is(ir.Construct) {
		r.values(v.Ctl.Params)
		r.values(v.Ctl.Results)
	}
	b.Keep(v)
}

// anyType reports whether the type of a global, a signature or a value of m passes the test.
// For a pointer, the test gets what it points to.
func anyType(m *ir.Module, test func(*ir.Type) bool) (found bool) {
	try := func(t *ir.Type) {
		if t.Kind == ir.Pointer {
			t = t.Elem
		}
		found = found || test(t)
	}
	for _, g := range m.Globals {
		try(g.Type())
	}
	for _, f := range m.Funcs {
		try(f.Result)
		for _, p := range f.Params {
			try(p.Type)
		}
		f.Walk(func(v *ir.Value) {
			try(v.Type)
			for _, arg := range v.Args {
				try(arg.Type)
			}
		})
	}
	return found
}
