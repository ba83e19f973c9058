package lower

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A static is a variable that outlives a call, and that the host does not give.
type static struct {
	v     *typed.Var
	place place      // nil while its initializer is being looked at
	init  *ir.Func   // sets it at the start of an entry point, if it is not a constant
	done  *ir.Global // tells whether a local one has run its initializer
}

// constant returns the value of e, or nil if it is not known before the shader runs.
func (l *lowerer) constant(e typed.Expr) *ir.Value { return l.constantIn(e, nil) }

// constantIn is constant for an expression that may name the variables of outer.
func (l *lowerer) constantIn(e typed.Expr, outer *body) *ir.Value {
	if c, ok := e.(*typed.Const); ok {
		return l.m.Const(l.typeOf(c.T), c.Bits)
	}
	var x *ir.Value
	trial := &ir.Func{Module: l.m}
	l.build(trial, func(b *body) {
		if outer != nil {
			b.locals = outer.locals
		}
		x = b.expr(e)
	})
	if x == nil || !x.IsConst() || len(trial.Body) > 0 {
		return nil
	}
	return x
}

// static returns the place of a static, constant or groupshared variable.
func (b *body) static(v *typed.Var) place {
	s := b.statics[v]
	if s == nil {
		init := b.prog.Init(v)
		b.host.NoteModifiers(v.Type, v.Mods)
		if init != nil && v.Storage == typed.Constant && !b.isResizable(v.Type) && b.typeOf(v.Type).HoldsHandle() {
			return b.place(init) // an alias: no target can keep a resource in a variable
		}
		if init == nil && v.Storage == typed.Constant && v.Mods.Has(syntax.Extern) && !b.unused {
			b.diags.Errorf(v.Pos, "'%s' is extern, and no module exports its value", v.Name).
				Notef(b.Pos, "it is used here")
		}
		s = b.defineStatic(v, init)
	}
	if s.place == nil {
		b.diags.Errorf(b.Pos, "the initializer of '%s' depends on itself", v.Name)
		return value{b.Undef(b.typeOf(v.Type))}
	}
	return s.place
}

func (l *lowerer) defineStatic(v *typed.Var, init typed.Expr) *static {
	if l.isResizable(v.Type) {
		return l.defineResizable(v, init)
	}
	s := &static{v: v}
	l.statics[v] = s
	if init == nil && l.typeOf(v.Type).HoldsQuery() {
		init = &typed.Zero{Node: typed.Node{At: v.Pos, T: v.Type}}
	}
	var c *ir.Value
	if init != nil {
		c = l.constant(init)
	}
	if g := l.locate(s, init != nil, c); init != nil && c == nil {
		s.init = l.m.NewFunc(g.Name+".init", l.m.Void())
		s.init.Pos, s.init.Flags = v.Pos, ir.ForceInline
		l.initializers[g] = s
		l.build(s.init, func(b *body) {
			b.survey(init)
			b.Store(g.Addr, b.initializer(v, init))
			b.Return()
		})
	}
	return s
}

// locate gives s its place, and returns its global if it needs one. The value of its
// initializer is c, if that is constant.
func (l *lowerer) locate(s *static, initialized bool, c *ir.Value) *ir.Global {
	v, t := s.v, l.typeOf(s.v.Type)
	if c != nil && v.Storage == typed.Constant {
		s.place = constantPlace(v, c)
		return nil
	}
	space := ir.Private
	if v.Storage == typed.GroupShared {
		space, c = ir.Workgroup, nil
	} else if !initialized && t.IsPlainData() {
		c = l.m.Zero(t)
	}
	g := l.m.NewGlobal(v.QualifiedName(), space, t)
	g.Pos, g.Init = v.Pos, c
	s.place = memory{g.Addr}
	return g
}

// declareStatic runs the initializer of a static local the first time that control comes by.
func (b *body) declareStatic(d *typed.Declare) {
	if d.Init == nil {
		return
	}
	s := b.statics[d.Var]
	if s == nil {
		s = &static{v: d.Var}
		b.statics[d.Var] = s
		c := b.constantIn(d.Init, b)
		if g := b.locate(s, true, c); c == nil {
			s.done = b.NewGlobal(g.Name+".done", ir.Private, b.Number(ir.Bool))
			s.done.Pos, s.done.Init = d.At, b.Bool(false)
		}
	}
	if s.done != nil {
		b.If(b.Load(s.done.Addr), nil, func() {
			s.place.store(b, b.expr(d.Init))
			b.Store(s.done.Addr, b.Bool(true))
		})
	}
}

// initStatics runs the initializers of the static variables that the entry point f uses, in
// the order of their declarations, but each after those that it depends on.
// The arguments are those that f will get, or nil if all addresses are local.
func (b *body) initStatics(f *typed.Func, args ...*ir.Value) {
	main, _ := b.callee(f, args)
	b.drain()
	if len(b.initializers) == 0 {
		return
	}
	seen := map[*ir.Func]bool{}
	var run func(*ir.Func)
	run = func(user *ir.Func) {
		used := b.staticsOf(user, map[*ir.Func]bool{}, nil)
		slices.SortFunc(used, func(x, y *static) int { return cmp.Compare(x.v.Pos, y.v.Pos) })
		for _, s := range used {
			if !seen[s.init] {
				seen[s.init] = true
				run(s.init)
				b.Call(s.init)
			}
		}
	}
	run(main.ir)
}

// staticsOf appends the statics with initializers that f and its callees name.
func (l *lowerer) staticsOf(f *ir.Func, seen map[*ir.Func]bool, used []*static) []*static {
	seen[f] = true
	f.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			if arg.Op == ir.OpGlobal && l.initializers[arg.Global] != nil {
				used = append(used, l.initializers[arg.Global])
			}
		}
		if v.Op == ir.OpCall && !seen[v.Callee] {
			used = l.staticsOf(v.Callee, seen, used)
		}
	})
	for _, custom := range l.customs[f] {
		if !seen[custom] {
			used = l.staticsOf(custom, seen, used)
		}
	}
	return used
}

// table returns a global that holds the constant c, to be indexed at run time.
func (l *lowerer) table(c *ir.Value, name string) *ir.Global {
	g := l.tables[c]
	if g == nil {
		g = l.m.NewGlobal(name, ir.Private, c.Type)
		g.Init, g.Flags = c, ir.ReadOnly
		l.tables[c] = g
	}
	return g
}

// namedConstant is a constant array that gives its name to its table, should it need one.
type namedConstant struct {
	value
	v *typed.Var
}

func constantPlace(v *typed.Var, c *ir.Value) place {
	if c.Type.Kind == ir.Array {
		return namedConstant{value{c}, v}
	}
	return value{c}
}

func (p namedConstant) elem(b *body, i *ir.Value) place {
	if !i.IsConst() {
		b.table(p.x, p.v.Name).Pos = p.v.Pos
	}
	return p.value.elem(b, i)
}
