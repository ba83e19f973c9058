package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A roundCounter runs a loop on its constants alone. It passes over each branch that they
// do not decide, so it finds the round by which the loop must have ended.
type roundCounter struct {
	*ir.Module
	values   table[*ir.Value] // the constants of the current round; nil if unknown
	set      []*ir.Value      // the keys of values
	args     []*ir.Value
	decisive bool // the constants have decided a branch
}

// Rounds returns how often a loop goes round at most, if its constants tell and that is within a limit.
func (o *Optimizer) Rounds(m *ir.Module, loop *ir.Value, limit int) (rounds int, known bool) {
	rounds, known = o.counter.count(m, loop, limit)
	return max(rounds, 0), known && rounds >= 0
}

// count returns how often a loop goes round, or -1 if more often than limit.
func (c *roundCounter) count(m *ir.Module, loop *ir.Value, limit int) (rounds int, known bool) {
	c.Module, c.decisive = m, false
	defer c.forget()
	for args := loop.Args; rounds <= limit; rounds++ {
		args = c.constants(args)
		c.forget()
		c.bind(loop.Ctl.Params, args)
		last := c.run(loop.Ctl.Regions[0])
		if last.Op != ir.OpNext {
			return rounds, true
		} else if !c.decisive {
			return 0, false
		}
		args = last.Args
	}
	return -1, true
}

func (c *roundCounter) forget() {
	for _, v := range c.set {
		*c.values.at(v) = nil
	}
	c.set = c.set[:0]
}

// constants returns what each value is, or nil, in a slice that the next call reuses.
func (c *roundCounter) constants(values []*ir.Value) []*ir.Value {
	c.args = c.args[:0]
	for _, v := range values {
		if !v.IsConst() {
			v = c.values.get(v)
		}
		c.args = append(c.args, v)
	}
	return c.args
}

func (c *roundCounter) bind(values, constants []*ir.Value) {
	for i, v := range values {
		if constants[i] != nil {
			*c.values.at(v), c.set = constants[i], append(c.set, v)
		}
	}
}

// run returns the terminator that r reaches.
func (c *roundCounter) run(r ir.Region) *ir.Value {
	for i, v := range r[:len(r)-1] {
		args := c.constants(v.Args)
		switch {
		case v.Op == ir.OpIf && args[0] != nil:
			c.decisive = true
			last := c.run(v.Ctl.Regions[1-args[0].Bits(0)])
			if !exits(last, v) {
				return last
			}
			c.bind(v.Ctl.Results, c.constants(last.Args))
		case v.Op.IsPure():
			c.bind(r[i:i+1], []*ir.Value{c.value(v, args)})
		}
	}
	return r.Last()
}

// value is evaluate, and knows that one operand can decide a condition such as i < 4 && x.
func (c *roundCounter) value(v *ir.Value, args []*ir.Value) *ir.Value {
	switch {
	case v.Op == ir.OpSelect && args[0] != nil && args[0].Type.Kind == ir.Number:
		return args[2-args[0].Bits(0)]
	case (v.Op == ir.OpAnd || v.Op == ir.OpOr) && v.Type == c.Number(ir.Bool):
		if decider := c.Bool(v.Op == ir.OpOr); slices.Contains(args, decider) {
			return decider
		}
	}
	return evaluate(c.Module, v, args)
}
