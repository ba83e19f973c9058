package differentiate

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
)

// A sweeper writes the instructions of a linear function that are no tangents, and fills the tape as it goes.
type sweeper struct {
	*plan
	b      *ir.Builder
	values map[*ir.Value]*ir.Value
	frames addresses // of those that are being filled

	again *again // or nil
}

// again is a loop that the reverse half runs, up to a round.
type again struct{ loop, ring, rounds *ir.Value }

// addresses tells where frames lie.
type addresses map[*frame]*ir.Value

// of returns the address of a slot, or nil if its frame has none.
func (a addresses) of(b *ir.Builder, s slot) *ir.Value {
	if a[s.frame] == nil {
		return nil
	}
	return b.FieldAddr(a[s.frame], s.field)
}

func (p *plan) newSweeper(b *ir.Builder) *sweeper {
	return &sweeper{plan: p, b: b, values: map[*ir.Value]*ir.Value{}, frames: addresses{}}
}

// sweep writes the body of the first half.
func (p *plan) sweep(b *ir.Builder, h *halves) {
	s, own := p.newSweeper(b), h.sweep.Params
	for i, param := range primal(p.f.Params, p.f.Params) {
		s.values[param] = own[i]
	}
	if h.tape != nil {
		s.frames[p.top] = own[len(own)-1]
	}
	s.region(p.f.Body)
}

func (s *sweeper) all(originals []*ir.Value) []*ir.Value {
	values := make([]*ir.Value, len(originals))
	for i, v := range originals {
		values[i] = cmp.Or(s.values[v], v)
	}
	return values
}

func (s *sweeper) put(to slot, x *ir.Value) {
	if addr := s.frames.of(s.b, to); addr != nil {
		s.b.Store(addr, x)
	}
}

// keep puts those of some values on the tape that belong there.
func (s *sweeper) keep(originals ...*ir.Value) {
	for _, v := range originals {
		if v.Op != ir.OpVar {
			s.put(s.slots[v.ID], s.values[v])
		}
		if v.Op.Is(ir.Construct) {
			s.keep(v.Ctl.Results...)
		}
	}
}

func (s *sweeper) region(r ir.Region) {
	if cut := s.regions[r.Last()]; cut != nil {
		s.stretches(cut, 0)
	} else {
		s.instructions(r)
	}
}

func (s *sweeper) stretches(cut *stretches, first int) {
	for i := first; i < len(cut.list); i++ {
		if i == first || i == len(cut.list)-1 || s.hasWork(cut.list[i]) {
			s.put(cut.reached, s.Uint(i))
		}
		s.instructions(cut.list[i])
	}
}

func (s *sweeper) instructions(r ir.Region) {
	for _, v := range r {
		if isLinear(v) {
			continue
		}
		s.b.Pos = v.Pos
		if again := s.reruns[v]; again != nil {
			for _, c := range again.copies {
				if s.frames[c.frame] != nil {
					s.put(c.slot, s.b.Load(s.values[c.of]))
				}
			}
		}
		s.instruction(v)
		s.keep(v)
	}
}

func (s *sweeper) instruction(v *ir.Value) {
	switch {
	case v.Op == ir.OpLoop:
		s.loop(v)
	case v.Op.Is(ir.Construct):
		own := s.open(v, v.Args)
		for i, r := range v.Ctl.Regions {
			s.b.Fill(&own.Ctl.Regions[i], func() { s.region(r) })
		}
	case v.Op == ir.OpExit || v.Op == ir.OpReturn:
		s.leave(v)
	case v.Op == ir.OpNext:
		own := s.values[v.Target()]
		args := s.all(primal(v.Args, v.Ctl.Params))
		if len(args) < len(own.Ctl.Params) {
			args = append(args, s.b.Op(ir.OpAdd, own.Ctl.Params[len(args)], s.Uint(1)))
		}
		s.b.Next(own, args...)
	case isLinearCall(v):
		s.values[v], _ = s.call(v, s.all(primal(v.Args, v.Callee.Params)), s.frames.of(s.b, s.tapes[v]))
	case v.Op == ir.OpVar && s.frames[s.slots[v.ID].frame] != nil:
		s.values[v] = s.frames.of(s.b, s.slots[v.ID])
	default:
		s.values[v] = emitCopy(s.b, v, s.all(v.Args)...)
	}
}

// call calls the first half of a callee. If that needs a tape and is given none, it gets a new one.
func (s *sweeper) call(v *ir.Value, args []*ir.Value, tape *ir.Value) (result, filled *ir.Value) {
	h := s.halves[v.Callee]
	if h.tape != nil && tape == nil {
		tape = s.b.Var("tape", h.tape)
	}
	if tape != nil {
		args = append(args, tape)
	}
	result = emitCopy(s.b, v, args...)
	result.Callee = h.sweep
	return result, tape
}

// open appends the copy of a construct, without its tangents.
func (s *sweeper) open(v *ir.Value, args []*ir.Value) *ir.Value {
	own := emitCopy(s.b, v, s.all(args)...)
	s.values[v] = own
	receivers := func(originals []*ir.Value) (list []*ir.Value) {
		for _, original := range primal(originals, originals) {
			x := s.b.Func.NewValue(original.Op, original.Type)
			x.Name, x.Pos = original.Name, original.Pos
			s.values[original], list = x, append(list, x)
		}
		return list
	}
	own.Ctl.Params = receivers(v.Ctl.Params)
	if s.again == nil || s.again.loop != v {
		own.Ctl.Results = receivers(v.Ctl.Results)
	}
	return own
}

func (s *sweeper) leave(v *ir.Value) {
	switch {
	case s.again != nil && (v.Op == ir.OpReturn || v.Target().ID <= s.again.loop.ID):
		s.b.Exit(s.values[s.again.loop])
	case v.Op == ir.OpReturn:
		s.b.Return(s.all(v.Args)...)
	default:
		s.b.Exit(s.values[v.Target()], s.all(primal(v.Args, v.Ctl.Results))...)
	}
}

func (s *sweeper) loop(v *ir.Value) {
	b, l := s.b, s.loops[v]
	if l == nil {
		own := s.open(v, primal(v.Args, v.Ctl.Params))
		b.Fill(&own.Ctl.Regions[0], func() { s.instructions(v.Ctl.Regions[0]) })
		return
	}

	s.put(l.rounds, s.Uint(0))
	s.put(l.reached, s.Uint(len(l.list)-1))
	ring, isAgain := s.frames.of(b, l.ring), s.again != nil && s.again.loop == v
	if isAgain {
		ring = s.again.ring
	}
	own := s.open(v, primal(v.Args, v.Ctl.Params))
	round := b.Func.AddLoopParam(own, s.Uint(0))
	round.Name = "round"
	b.Fill(&own.Ctl.Regions[0], func() {
		if isAgain {
			b.If(b.Op(ir.OpLt, round, s.again.rounds), nil, func() { b.Exit(own) })
		}
		if l.test != nil {
			s.instructions(l.list[0])
		}
		s.put(l.rounds, b.Op(ir.OpAdd, round, s.Uint(1)))
		if ring != nil {
			place := round
			if !l.fits {
				place = b.Op(ir.OpRem, round, s.Uint(l.capacity))
			}
			s.frames[l.round] = b.ElemAddr(ring, place)
			s.keep(v.Ctl.Params...)
			if l.test != nil {
				s.keep(l.list[0]...)
			}
		}
		s.stretches(l.stretches, l.first())
	})
}
