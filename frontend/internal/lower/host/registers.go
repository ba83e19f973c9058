package host

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// assignRegisters hands out D3D's registers: first those that the source names, then the
// lowest that are free. An array of unknown length takes the rest of its space, so it comes last.
func (h *Boundary) assignRegisters() {
	used := map[ir.Register]*ranges{} // by class and space
	in := func(class byte, space int) *ranges {
		key := ir.Register{Class: class, Space: space}
		if used[key] == nil {
			used[key] = &ranges{}
		}
		return used[key]
	}
	// dxc binds the buffer of loose uniforms ahead of the others.
	claims := slices.Clone(h.claims)
	if i := slices.IndexFunc(claims, func(c *claim) bool { return c.owner == nil }); i > 0 {
		loose := claims[i]
		claims = slices.Insert(slices.Delete(claims, i, i+1), 0, loose)
	}
	for _, c := range claims {
		for _, r := range c.registers {
			for _, s := range c.slots() {
				if s.class == r.Class {
					*s.register = r
					in(r.Class, r.Space).take(r.Index, s.count)
					r.Index += s.count
				}
			}
		}
	}
	for turn := range numTurns {
		for _, c := range claims {
			for _, s := range c.slots() {
				if s.register.Class != 0 || s.turn() != turn {
					continue
				}
				r := ir.Register{Class: s.class, Space: h.registerSpace(c)}
				for in(r.Class, r.Space).end() >= unbounded {
					r.Space++
				}
				r.Index = in(r.Class, r.Space).takeFree(s.count)
				*s.register = r
			}
		}
	}
}

// A slot is a run of registers that a resource needs.
type slot struct {
	register *ir.Register
	class    byte
	count    int
	isHalf   bool // it is the sampler of a combined image
}

const numTurns = 3

// turn says when a slot gets a free register. Samplers that the source declares come before the halves.
func (s slot) turn() int {
	switch {
	case s.count == unbounded:
		return 2
	case s.isHalf:
		return 1
	}
	return 0
}

func (c *claim) slots() (slots []slot) {
	for _, f := range c.leaves {
		if f.global != nil {
			slots = append(slots, slot{&f.global.Register, f.class, f.count, false})
		}
		if f.isCombined() {
			slots = append(slots, slot{&f.global.Sampler, 's', f.count, true})
		}
	}
	return slots
}

func (h *Boundary) registerSpace(c *claim) int {
	switch {
	case c.space != nil:
		return *c.space
	case c.ownsSet:
		return c.set
	}
	return h.opts.BindingSpace
}
