package ir

import (
	"maps"
	"slices"
)

// A Copier copies instructions of one function into another, or into the same one.
type Copier struct {
	to     *Func
	copies []*Value // by the original's ID
}

// NewCopier returns a Copier from the values that from has now.
func NewCopier(from, to *Func) *Copier { return &Copier{to, make([]*Value, from.NumIDs())} }

// Set makes copy stand for the original in whatever is copied next.
func (c *Copier) Set(original, copy *Value) { c.copies[original.ID] = copy }

// Get returns what stands for v. That is v itself if it has been neither copied nor set.
func (c *Copier) Get(v *Value) *Value {
	v = v.Resolved()
	if int(v.ID) < len(c.copies) && c.copies[v.ID] != nil {
		return c.copies[v.ID]
	}
	return v
}

// Region returns a copy of a list of instructions.
func (c *Copier) Region(r Region) Region {
	out := c.to.Module.copyOf(r)
	for i, v := range out {
		out[i] = c.Value(v)
	}
	return out
}

// Value returns a copy of v and of its regions, which stands in no region yet.
func (c *Copier) Value(v *Value) *Value {
	w := c.to.NewValue(v.Op, v.Type, v.Args...)
	w.Flags, w.Unchecked, w.Scope = v.Flags, v.Unchecked, v.Scope
	w.Pos, w.Imm, w.Name, w.Callee = v.Pos, v.Imm, v.Name, v.Callee
	for i, arg := range w.Args {
		w.Args[i] = c.Get(arg)
	}
	c.Set(v, w)
	switch {
	case v.Op.Is(Construct):
		w.Ctl = &Control{Owner: w, Cases: slices.Clone(v.Ctl.Cases), Regions: make([]Region, len(v.Ctl.Regions))}
		w.Ctl.Params, w.Ctl.Results = c.Region(v.Ctl.Params), c.Region(v.Ctl.Results)
		for i, r := range v.Ctl.Regions {
			w.Ctl.Regions[i] = c.Region(r)
		}
	case v.Ctl != nil:
		w.Ctl = c.Get(v.Target()).Ctl
	}
	return w
}

// Clone returns a module that can be changed apart from m, and by another goroutine.
// It only reads m. The two share their types and constants, which are immutable.
func (m *Module) Clone() *Module {
	n := m.cloneWith(m.Globals, m.Funcs)
	n.consts, n.symbols = maps.Clone(m.consts), maps.Clone(m.symbols)
	n.Pointees = slices.Clone(m.Pointees)
	return n
}

// CloneSome is Clone for some of the functions, which must include all that they call. It leaves out the
// private and workgroup globals that those do not use. Its time does not grow with the rest of the code.
func (m *Module) CloneSome(funcs []*Func) *Module {
	consts, used := map[constKey]*Value{}, map[*Global]bool{}
	var note func(v *Value)
	note = func(v *Value) {
		key := constKey{v.Type, v.Imm, v.Op}
		if v.Op == OpGlobal {
			used[v.Global] = true
		} else if consts[key] == nil && m.consts[key] == v {
			consts[key] = v
			for _, part := range v.Args {
				note(part)
			}
		}
	}
	symbols := map[string]int{}
	for _, f := range funcs {
		symbols[f.Name] = 0
		f.Walk(func(v *Value) {
			for _, arg := range v.Args {
				note(arg)
			}
		})
	}
	var globals []*Global
	for _, g := range m.Globals {
		if isInternal := g.Space() == Private || g.Space() == Workgroup; isInternal && !used[g] {
			continue
		}
		globals, symbols[g.Name] = append(globals, g), 0
		if g.Init != nil {
			note(g.Init)
		}
	}
	n := m.cloneWith(globals, funcs)
	n.consts, n.symbols = consts, symbols
	return n
}

// cloneWith copies all but the tables of constants and of names.
func (m *Module) cloneWith(globals []*Global, originals []*Func) *Module {
	n := &Module{Types: m.Types, Files: m.Files, texts: slices.Clip(m.texts)}
	n.Debug = m.Debug.clone()
	n.derived, n.laid, n.names = maps.Clone(m.derived), maps.Clone(m.laid), maps.Clone(m.names)

	addrs := make(map[*Global]*Value, len(globals))
	for _, g := range globals {
		h := *g
		h.Addr = n.newValue(OpGlobal, g.Addr.Type, nil)
		h.Addr.Global, addrs[g] = &h, h.Addr
		n.Globals = append(n.Globals, &h)
	}
	funcs := make(map[*Func]*Func, len(originals))
	for _, f := range originals {
		funcs[f] = f.cloneInto(n)
	}
	n.cloneDerivatives(m, funcs)
	for _, f := range n.Funcs {
		f.Walk(func(v *Value) {
			v.Callee = funcs[v.Callee]
			for i, arg := range v.Args {
				if arg.Op == OpGlobal {
					v.Args[i] = addrs[arg.Global]
				}
			}
		})
	}
	return n
}

func (f *Func) cloneInto(m *Module) *Func {
	g := &Func{Module: m, Name: f.Name, Pos: f.Pos, Result: f.Result, Flags: f.Flags}
	if f.Entry != nil {
		entry := *f.Entry
		entry.Varyings, entry.Modes = slices.Clone(entry.Varyings), slices.Clone(entry.Modes)
		g.Entry = &entry
	}
	c := NewCopier(f, g)
	g.Params = c.Region(f.Params)
	g.Body = c.Region(f.Body)
	m.Funcs = append(m.Funcs, g)
	return g
}
