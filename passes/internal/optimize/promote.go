package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Promote turns variables into SSA values. A variable qualifies if it is only loaded and
// stored, whole, at constant paths or at any component of a vector. A construct gets a result,
// and a loop a parameter, for each variable that it writes and that may be read afterwards.
func (o *Optimizer) Promote(f *ir.Func) { o.PromoteWhere(f, nil) }

// PromoteWhere is Promote for the types that a target cannot keep in variables.
func (o *Optimizer) PromoteWhere(f *ir.Func, only func(*ir.Type) bool) {
	p := &o.promoter
	f.Renumber() // so that IDs compare as places in the text
	p.index.reset(f)
	p.only, p.slots, p.stores, p.spans, p.promoted = only, p.slots[:0], p.stores[:0], p.spans[:0], 0
	p.survey(f.Body)
	if p.promoted > 0 && (only != nil || p.carried() <= maxCarried+maxCarriedPerValue*f.NumIDs()) {
		f.Rewrite(p.rewrite)
	}
}

// A function keeps its variables in memory if its exits would carry more values than this, as
// with thousands of variables in a loop that has thousands of breaks.
const maxCarried, maxCarriedPerValue = 1 << 20, 64

// carried bounds the operands that promotion adds to exits.
func (p *promoter) carried() (n int) {
	for _, s := range p.spans {
		n += int(s.exits) * int(min(s.endStore-s.firstStore, s.outerSlots))
	}
	return n
}

type promoter struct {
	only     func(*ir.Type) bool
	index    table[int32] // one more than an address's place in slots, or a construct's in spans
	slots    []slot
	stores   []int32 // the slot of each store, in order
	spans    []span
	promoted int
	last     int32 // the last ID surveyed

	loop    int32     // the ID of the innermost open loop
	written []written // of the open constructs
}

// A slot is a variable.
type slot struct {
	addr      *ir.Value
	value     *ir.Value // at this point of the rewrite; nil if undefined
	lastLoad  int32
	listedBy  int32 // the construct that last listed it as written
	inMemory  bool
	described bool        // a debugger is told of each value that it gets
	declared  []*ir.Value // its debug_declares, up to this point of the rewrite
}

// A span is the extent of a construct.
type span struct {
	firstStore, endStore     int32 // in promoter.stores
	firstWritten, endWritten int32 // in promoter.written, while it is open
	lastID, exits            int32
	outerSlots               int32 // the variables that are declared before it
}

// written is an outer variable that a construct writes.
type written struct {
	slot          *slot
	before        *ir.Value
	result, param bool // which of them carry it
}

func (p *promoter) slotOf(addr *ir.Value) *slot {
	if i := p.index.get(addr); i != 0 && !p.slots[i-1].inMemory {
		return &p.slots[i-1]
	}
	return nil
}

func (p *promoter) survey(r ir.Region) {
	for _, v := range r {
		p.last = v.ID
		for _, arg := range v.Args {
			if s := p.slotOf(arg); s != nil {
				p.use(s, v)
			}
		}
		switch {
		case v.Op == ir.OpVar && (p.only == nil || p.only(v.Type.Elem)):
			p.slots = append(p.slots, slot{addr: v})
			*p.index.at(v) = int32(len(p.slots))
			p.promoted++
		case v.Op == ir.OpExit:
			p.spans[p.index.get(v.Target())-1].exits++
		case v.Op.Is(ir.Construct):
			p.spans = append(p.spans, span{firstStore: int32(len(p.stores)), outerSlots: int32(len(p.slots))})
			i := len(p.spans)
			*p.index.at(v) = int32(i)
			for _, inner := range v.Ctl.Regions {
				p.survey(inner)
			}
			p.spans[i-1].endStore, p.spans[i-1].lastID = int32(len(p.stores)), p.last
		}
	}
}

func (p *promoter) use(s *slot, v *ir.Value) {
	switch {
	case v.Op == ir.OpLoad:
		s.lastLoad = v.ID
	case v.Op == ir.OpStore:
		p.stores = append(p.stores, p.index.get(v.Args[0])-1)
		if s.described {
			s.lastLoad = v.ID
		}
	case v.Op == ir.OpDebugDeclare:
		s.lastLoad, s.described = v.ID, true
	case IsPartAddr(v) && worksOnValues(v):
		*p.index.at(v) = p.index.get(v.Args[0])
	default:
		s.inMemory = true
		p.promoted--
	}
}

// worksOnValues reports whether the part that addr selects can be had cheaply from a value.
func worksOnValues(addr *ir.Value) bool {
	t := addr.Args[0].Type.Elem
	_, constant := partIndex(addr)
	return t.Kind == ir.Vector || constant && t.Kind != ir.Union && t.Len <= maxSplitLen
}

func (p *promoter) rewrite(b *ir.Builder, v *ir.Value) {
	switch v.Op {
	case ir.OpVar, ir.OpFieldAddr, ir.OpElemAddr:
		if p.slotOf(v) != nil {
			return
		}
	case ir.OpLoad:
		if s := p.slotOf(v.Args[0]); s != nil {
			v.ReplaceWith(s.read(b, v.Args[0]))
			return
		}
	case ir.OpStore:
		if s := p.slotOf(v.Args[0]); s != nil {
			s.write(b, v.Args[0], v.Args[1])
			s.announce(b, v)
			return
		}
	case ir.OpDebugDeclare:
		if s := p.slotOf(v.Args[0]); s != nil {
			s.declare(b, v)
			return
		}
	case ir.OpExit, ir.OpNext:
		p.carry(b, v)
	case ir.OpIf, ir.OpSwitch, ir.OpLoop, ir.OpBlock:
		p.construct(b, v)
		return
	}
	b.Append(v)
}

func (s *slot) read(b *ir.Builder, addr *ir.Value) *ir.Value {
	if addr == s.addr {
		if s.value == nil {
			return b.Undef(addr.Type.Elem)
		}
		return s.value
	}
	whole := s.read(b, addr.Args[0])
	if i, constant := partIndex(addr); constant {
		return PartOf(b, whole, i)
	}
	return b.Op(ir.OpIndex, whole, addr.Args[1])
}

func (s *slot) write(b *ir.Builder, addr, x *ir.Value) {
	if addr == s.addr {
		s.set(x)
		return
	}
	whole := s.read(b, addr.Args[0])
	if i, constant := partIndex(addr); constant {
		s.write(b, addr.Args[0], b.Insert(whole, i, x))
		return
	}
	index, n := addr.Args[1], whole.Type.Len
	lanes := b.Assemble(b.Vector(index.Type.Scalar, n), func(i int) *ir.Value {
		return b.ConstInt(index.Type, int64(i))
	})
	s.write(b, addr.Args[0], b.Select(b.Op(ir.OpEq, b.Splat(index, n), lanes), b.Splat(x, n), whole))
}

// set makes x the variable's value. It lends x its name, for readable output.
func (s *slot) set(x *ir.Value) {
	s.value = x
	if x.Name == "" && x.ID != 0 && s.addr.Flags&ir.Temporary == 0 {
		x.Name = s.addr.Name
	}
}

// carry adds the variables that its target writes to an exit or a next.
func (p *promoter) carry(b *ir.Builder, v *ir.Value) {
	span := p.spans[p.index.get(v.Target())-1]
	list := p.written[span.firstWritten:span.endWritten]
	for i, w := range list {
		if v.Op == ir.OpExit && w.result || v.Op == ir.OpNext && w.param {
			v.Args = append(slices.Grow(v.Args, len(list)-i), w.slot.read(b, w.slot.addr))
		}
	}
}

func (p *promoter) construct(b *ir.Builder, v *ir.Value) {
	list, outerLoop := p.listWritten(v), p.loop
	if v.Op == ir.OpLoop {
		p.loop = v.ID
	}
	for i, w := range list {
		if w.param {
			w.slot.set(b.Func.AddLoopParam(v, w.slot.read(b, w.slot.addr)))
			list[i].before = w.slot.value
		}
	}
	b.Append(v)
	for i, r := range v.Ctl.Regions {
		b.Fill(&v.Ctl.Regions[i], func() { b.Visit(r) })
		for _, w := range list {
			w.slot.value = w.before
		}
	}
	for _, w := range list {
		w.slot.value = nil
		if w.result {
			w.slot.set(b.Func.AddResult(v, w.slot.addr.Type.Elem))
		}
	}
	p.loop, p.written = outerLoop, p.written[:len(p.written)-len(list)]
}

// listWritten pushes the outer variables that a construct writes, and returns them.
func (p *promoter) listWritten(v *ir.Value) []written {
	span := &p.spans[p.index.get(v)-1]
	span.firstWritten = int32(len(p.written))
	for _, i := range p.stores[span.firstStore:span.endStore] {
		s := &p.slots[i]
		if s.inMemory || s.addr.ID > v.ID || s.listedBy == v.ID {
			continue
		}
		s.listedBy = v.ID
		result := s.lastLoad > span.lastID || s.lastLoad != 0 && p.loop > s.addr.ID
		p.written = append(p.written, written{s, s.value, result, v.Op == ir.OpLoop && (result || s.lastLoad > v.ID)})
	}
	span.endWritten = int32(len(p.written))
	return p.written[span.firstWritten:]
}
