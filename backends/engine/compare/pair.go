package compare

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A pair is one resource of the host, as each shader declares it. One of them may not.
type pair struct {
	globals [2]*ir.Global
	names   [2]string // under which each binds it
	isUsed  bool
}

// name returns the name of the pair in messages.
func (p *pair) name() string { return cmp.Or(p.names[0], p.names[1]) }

// global returns the declaration that says the most of what the resource holds.
func (p *pair) global() *ir.Global {
	first, second := cmp.Or(p.globals[0], p.globals[1]), cmp.Or(p.globals[1], p.globals[0])
	if isWords(first.Handle()) && !isWords(second.Handle()) {
		return second
	}
	return first
}

// isWords reports whether a buffer is a byte-address one, or looks as those do in SPIR-V.
func isWords(t *ir.Type) bool {
	return t.Resource.Buffer == ir.Raw || t.Resource.Buffer == ir.Structured && t.Elem.Elem.Kind == ir.Number &&
		t.Elem.Elem.Scalar == ir.U32
}

func (p *pair) isWritable() bool {
	return slices.ContainsFunc(p.globals[:], func(g *ir.Global) bool {
		return g != nil && g.Handle().Resource.Writable
	})
}

// canShare reports whether two globals can take the same resource.
func canShare(a, b *ir.Global) bool {
	x, y := a.Handle(), b.Handle()
	isAlike := a.Space() == b.Space() && x.Kind == y.Kind && x.Resource.Dim == y.Resource.Dim
	return isAlike && (a.Type().Kind == ir.Array) == (b.Type().Kind == ir.Array)
}

func haveOneBinding(a, b *ir.Global) bool {
	x, y := a.Handle().Resource, b.Handle().Resource
	return a.Binding == b.Binding && x.Buffer.Space() == y.Buffer.Space() && x.Writable == y.Writable
}

// pairResources pairs the resources and the specialization constants by name, and the rest of those by binding.
func (c *comparison) pairResources() error {
	var globals [2][]*ir.Global
	used := map[*ir.Global]bool{}
	for i, s := range c.shaders {
		entry, err := engine.FindEntry(s.Module, s.Entry, ir.Compute)
		if err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
		noteUses(entry, used)
		globals[i] = hostGlobals(s.Module, used)
	}
	for _, g := range globals[0] {
		c.pairs = append(c.pairs, &pair{globals: [2]*ir.Global{g}})
	}
	haveOneName := func(a, b *ir.Global) bool { return a.HostName() == b.HostName() }
	areUsedAtOneBinding := func(a, b *ir.Global) bool { return used[a] && used[b] && haveOneBinding(a, b) }
	for _, matches := range [...]func(a, b *ir.Global) bool{haveOneName, areUsedAtOneBinding, haveOneBinding} {
		globals[1] = slices.DeleteFunc(globals[1], func(b *ir.Global) bool {
			i := slices.IndexFunc(c.pairs, func(p *pair) bool {
				return p.globals[1] == nil && matches(p.globals[0], b) && (canShare(p.globals[0], b) || b.ViewOf != "")
			})
			if i >= 0 {
				c.pairs[i].globals[1] = b
			}
			return i >= 0
		})
	}
	for _, g := range globals[1] {
		c.pairs = append(c.pairs, &pair{globals: [2]*ir.Global{1: g}})
	}
	for _, p := range c.pairs {
		c.settle(p, used)
	}
	return nil
}

// settle names a pair, and warns if its two sides cannot be expected to agree.
func (c *comparison) settle(p *pair, used map[*ir.Global]bool) {
	for i, g := range p.globals {
		if g != nil {
			p.names[i], p.isUsed = g.HostName(), p.isUsed || used[g]
		}
	}
	a, b := p.globals[0], p.globals[1]
	switch lacking := slices.Index(p.globals[:], nil); {
	case !p.isUsed:
	case lacking >= 0:
		c.warn("%s has nothing like %s, by name or by binding", c.shaders[lacking].Name, p.name())
	case a.Handle().Kind == ir.Buffer && a.ViewOf == "" && liesOtherwise(a.Handle().Elem, b.Handle().Elem):
		c.warn("the two lay %s out differently, and get the same bytes; see -layout", p.name())
	}
}

// liesOtherwise reports whether two laid-out types, of which one may be nil, have alike parts at other offsets.
func liesOtherwise(a, b *ir.Type) bool {
	if a == nil || b == nil || a.Kind != b.Kind || a.NumParts() != b.NumParts() {
		return false
	}
	if a.Kind == ir.Array {
		return a.Elem.Kind == b.Elem.Kind && a.Len != 1 && a.Stride() != b.Stride() || liesOtherwise(a.Elem, b.Elem)
	}
	for i := range a.Fields {
		if a.Offset(i) != b.Offset(i) || liesOtherwise(a.Part(i), b.Part(i)) {
			return true
		}
	}
	return false
}

// hostGlobals returns what the host binds: for a heap, just one of its views.
func hostGlobals(m *ir.Module, used map[*ir.Global]bool) (globals []*ir.Global) {
	first := map[string]*ir.Global{}
	for _, g := range m.Globals {
		if view := first[g.HostName()]; view != nil {
			used[view] = used[view] || used[g]
		} else if g.Space() == ir.Handle || g.Space() == ir.Special {
			first[g.HostName()], globals = g, append(globals, g)
		}
	}
	return globals
}

func noteUses(entry *ir.Func, used map[*ir.Global]bool) {
	for _, f := range analysis.NewCallGraph([]*ir.Func{entry}).BottomUp {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if arg.Op == ir.OpGlobal {
					used[arg.Global] = true
				}
			}
		})
	}
}
