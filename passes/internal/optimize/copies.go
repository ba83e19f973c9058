package optimize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// ShareCopies removes each array or struct variable that only ever holds one copy of memory
// which cannot change, and reads that memory instead. A constant becomes a read-only global.
// Such variables are what an index known only at run time leaves of arrays passed by value.
func (o *Optimizer) ShareCopies(f *ir.Func) {
	s := &o.sharer
	s.copies.empty()
	s.shared = 0
	if s.survey(f.Body); s.shared > 0 {
		f.Rewrite(s.rewrite)
	}
}

type sharer struct {
	copies table[*copied] // by address
	shared int
	tables map[*ir.Value]*ir.Global // by constant
}

// copied is what is known of a variable.
type copied struct {
	region  *ir.Value // the first instruction of its region
	source  *ir.Value // what its only store writes
	refused bool
}

func (s *sharer) survey(r ir.Region) {
	for _, v := range r {
		if v.Op == ir.OpVar && isAggregate(v.Type.Elem) && v.Type.Elem.IsPlainData() && !v.Type.Elem.HoldsUnion() {
			*s.copies.at(v) = &copied{region: r[0]}
		}
		for _, arg := range v.Args {
			if c := s.copies.get(arg); c != nil && !c.refused {
				s.use(c, v, r)
			}
		}
		for _, inner := range v.Regions() {
			s.survey(inner)
		}
	}
}

// use wants the store first, and beside the variable, so that its source is in scope at each load.
func (s *sharer) use(c *copied, v *ir.Value, r ir.Region) {
	switch {
	case c.source == nil:
		if c.refused = v.Op != ir.OpStore || r[0] != c.region || !cannotChange(v.Args[1]); !c.refused {
			c.source = v.Args[1]
			s.shared++
		}
	case IsPartAddr(v):
		*s.copies.at(v) = c
	case v.Op != ir.OpLoad:
		c.refused = true
		s.shared--
	}
}

func cannotChange(x *ir.Value) bool {
	for x.Op == ir.OpExtract {
		x = x.Args[0]
	}
	return x.IsConst() || x.Op == ir.OpLoad && analysis.IsImmutable(x.Args[0])
}

func (s *sharer) isShared(addr *ir.Value) bool {
	c := s.copies.get(addr)
	return c != nil && c.source != nil && !c.refused
}

func (s *sharer) rewrite(b *ir.Builder, v *ir.Value) {
	switch {
	case v.Op == ir.OpVar && s.isShared(v):
	case v.Op == ir.OpStore && s.isShared(v.Args[0]):
		v.Args[0].ReplaceWith(s.addressOf(b, v.Args[1], v.Args[0].Name))
	case v.Op == ir.OpFieldAddr && s.isShared(v):
		v.ReplaceWith(b.FieldAddr(v.Args[0], v.Index()))
	case v.Op == ir.OpElemAddr && s.isShared(v):
		v.ReplaceWith(b.ElemAddr(v.Args[0], v.Args[1]))
	default:
		b.Keep(v)
	}
}

// addressOf returns where a value that cannot change is kept.
func (s *sharer) addressOf(b *ir.Builder, x *ir.Value, name string) *ir.Value {
	switch x.Op {
	case ir.OpLoad:
		return x.Args[0]
	case ir.OpExtract:
		return b.PartAddr(s.addressOf(b, x.Args[0], name), x.Index())
	}
	if s.tables == nil {
		s.tables = map[*ir.Value]*ir.Global{}
	}
	if name == "" {
		name = "table"
	}
	if s.tables[x] == nil {
		g := b.NewGlobal(name, ir.Private, x.Type)
		g.Pos, g.Init, g.Flags, s.tables[x] = b.Pos, x, ir.ReadOnly, g
	}
	return s.tables[x].Addr
}
