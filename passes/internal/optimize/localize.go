package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Localize simplifies private globals. One that nothing writes becomes read-only, so that its
// loads fold. One that only entry points use, or that nothing reads, becomes a variable of each
// function that uses it, so that it can be promoted or removed.
func Localize(m *ir.Module) {
	if !slices.ContainsFunc(m.Globals, isVariable) {
		return
	}
	uses := map[*ir.Global]*globalUses{}
	eachGlobalUse(m.Funcs, func(f *ir.Func, user, addr *ir.Value) {
		if g := addr.Root().Global; isVariable(g) {
			if uses[g] == nil {
				uses[g] = &globalUses{}
			}
			uses[g].add(f, user)
		}
	})
	moved := map[*ir.Func][]*ir.Global{}
	m.Globals = slices.DeleteFunc(m.Globals, func(g *ir.Global) bool {
		switch u := uses[g]; {
		case u == nil:
			return isVariable(g)
		case u.escapes:
		case !u.written && g.Init != nil:
			g.Flags |= ir.ReadOnly
		case !u.read || !u.outlivesCall:
			for _, f := range u.funcs {
				moved[f] = append(moved[f], g)
			}
			return true
		}
		return false
	})
	for _, f := range m.Funcs {
		if moved[f] != nil {
			adopt(f, moved[f])
		}
	}
}

func isVariable(g *ir.Global) bool {
	return g.Space() == ir.Private && g.Flags&ir.ReadOnly == 0 && g.Length == nil
}

type globalUses struct {
	funcs                  []*ir.Func
	read, written, escapes bool
	outlivesCall           bool // a function other than an entry point uses it
}

func (u *globalUses) add(f *ir.Func, user *ir.Value) {
	if len(u.funcs) == 0 || u.funcs[len(u.funcs)-1] != f {
		u.funcs = append(u.funcs, f)
	}
	u.outlivesCall = u.outlivesCall || f.Entry == nil
	switch {
	case user.Op == ir.OpLoad:
		u.read = true
	case user.Op == ir.OpStore:
		u.written = true
	case !IsPartAddr(user):
		u.escapes = true
	}
}

// adopt gives f a variable in place of each of the globals.
func adopt(f *ir.Func, globals []*ir.Global) {
	vars, body := make(map[*ir.Global]*ir.Value, len(globals)), f.Body
	f.Build(func(b *ir.Builder) {
		for _, g := range globals {
			b.Pos = g.Pos
			vars[g] = b.Var(g.Name, g.Type())
			if g.Init != nil {
				b.Store(vars[g], g.Init)
			}
		}
		for _, v := range body {
			b.Append(v)
		}
	})
	f.Walk(func(v *ir.Value) {
		if len(v.Args) > 0 && v.Args[0].Op == ir.OpGlobal && vars[v.Args[0].Global] != nil {
			v.Args[0] = vars[v.Args[0].Global]
		}
		if IsPartAddr(v) && v.Type.Space != v.Args[0].Type.Space {
			v.Type = f.Module.Pointer(ir.Local, v.Type.Elem)
		}
	})
}
