package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// ShareCopies removes each array or struct variable that only ever holds one copy of memory, and
// reads that memory instead, if it does not change meanwhile. A constant becomes a read-only global.
// Such variables are what an index known only at run time leaves of arrays passed by value.
func (o *Optimizer) ShareCopies(f *ir.Func) {
	s := &o.sharer
	s.copies.empty()
	s.loadedAt.empty()
	s.writes.empty()
	for space := range s.spaceWrites {
		s.spaceWrites[space] = s.spaceWrites[space][:0]
	}
	s.effects, s.coherent, s.all, s.now = &o.effects, o.folder.memory.coherent, s.all[:0], 0
	s.survey(f.Body)
	shared := false
	for _, c := range s.all {
		c.refused = c.refused || c.source == nil || s.mayChange(c)
		shared = shared || !c.refused
	}
	if shared {
		f.Rewrite(s.rewrite)
	}
}

// A time counts instructions in the order of the text.
type time = int32

type sharer struct {
	effects  *analysis.Effects
	coherent bool                     // other workgroups may write a buffer meanwhile
	tables   map[*ir.Value]*ir.Global // by constant

	copies table[*copied] // by address
	all    []*copied

	now         time
	loops       []*interval // that are open
	loadedAt    table[time] // of aggregates
	writes      table[[]time]
	spaceWrites [ir.Output + 1][]time // all writes but those to the function's own variables
}

type interval struct{ start, end time }

// copied is what is known of a variable.
type copied struct {
	region  *ir.Value // the first instruction of its region
	source  *ir.Value // the load or the constant of which its only store writes a part
	refused bool
	// The source must stay as it is up to the last use, or to the end of a loop around that.
	lastUse time
	loop    *interval
}

func (s *sharer) survey(r ir.Region) {
	for _, v := range r {
		s.now++
		switch {
		case v.Op == ir.OpVar && isAggregate(v.Type.Elem) && v.Type.Elem.IsPlainData() && !v.Type.Elem.HoldsUnion():
			s.all = append(s.all, &copied{region: r[0]})
			*s.copies.at(v) = s.all[len(s.all)-1]
		case v.Op == ir.OpLoad && isAggregate(v.Type):
			*s.loadedAt.at(v) = s.now
		case v.Op.Is(ir.Writes):
			s.noteWrites(v)
		case v.Op == ir.OpLoop:
			s.loops = append(s.loops, &interval{start: s.now})
		}
		for _, arg := range v.Args {
			if c := s.copies.get(arg); c != nil && !c.refused {
				s.use(c, v, r)
			}
		}
		for _, inner := range v.Regions() {
			s.survey(inner)
		}
		if v.Op == ir.OpLoop {
			s.loops[len(s.loops)-1].end = s.now
			s.loops = s.loops[:len(s.loops)-1]
		}
	}
}

func (s *sharer) noteWrites(v *ir.Value) {
	written := s.effects.Of(v).Writes
	for _, arg := range v.Args {
		if root := arg.Root(); root.Op == ir.OpVar && isAggregate(root.Type.Elem) {
			*s.writes.at(root) = append(s.writes.get(root), s.now)
		}
	}
	if v.Op == ir.OpStore && v.Args[0].Root().Op == ir.OpVar {
		return
	}
	for space := range ir.Output + 1 {
		if written.Has(space) {
			s.spaceWrites[space] = append(s.spaceWrites[space], s.now)
		}
	}
}

// use wants the store first, and beside the variable, so that its source is in scope at each load.
func (s *sharer) use(c *copied, v *ir.Value, r ir.Region) {
	switch {
	case c.source == nil && v.Op == ir.OpStore && r[0] == c.region:
		c.source = v.Args[1]
		for c.source.Op == ir.OpExtract {
			c.source = c.source.Args[0]
		}
		c.refused = !c.source.IsConst() && c.source.Op != ir.OpLoad
	case c.source != nil && IsPartAddr(v):
		*s.copies.at(v) = c
	case c.source != nil && v.Op == ir.OpLoad:
		s.read(c)
	default:
		c.refused = true
	}
}

// read notes a use of a copy. That is a use of its source too, which may be a copy itself.
func (s *sharer) read(c *copied) {
	for range maxLookBack {
		c.lastUse = s.now
		if c.source.Op != ir.OpLoad {
			return
		}
		i := slices.IndexFunc(s.loops, func(loop *interval) bool { return loop.start > s.loadedAt.get(c.source) })
		if i >= 0 {
			c.loop = s.loops[i]
		}
		c = s.copies.get(c.source.Args[0])
		if c == nil || c.refused {
			return
		}
	}
	c.refused = true
}

// mayChange reports whether the source of a copy may be written while the copy is in use.
func (s *sharer) mayChange(c *copied) bool {
	if c.source.IsConst() || analysis.IsImmutable(c.source.Args[0]) {
		return false
	}
	addr := c.source.Args[0]
	writes := s.spaceWrites[addr.Type.Space]
	switch root := addr.Root(); {
	case root.Op == ir.OpVar:
		writes = s.writes.get(root)
	case s.coherent && addr.Type.Space.IsShared():
		return true
	}
	end := c.lastUse
	if c.loop != nil {
		end = max(end, c.loop.end)
	}
	next, _ := slices.BinarySearch(writes, s.loadedAt.get(c.source))
	return next < len(writes) && writes[next] <= end
}

func (s *sharer) isShared(addr *ir.Value) bool {
	c := s.copies.get(addr)
	return c != nil && !c.refused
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

// addressOf returns where the source of a copy is kept.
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
