package lower

import "github.com/slir-lang/slir/ir"

// assignRegisters hands out D3D's registers: first those that the source names, then the
// lowest that are free. An array of unknown length takes the rest of its space, so it comes last.
func (l *lowerer) assignRegisters() {
	used := map[ir.Register]*ranges{} // by class and space
	in := func(class byte, space int) *ranges {
		key := ir.Register{Class: class, Space: space}
		if used[key] == nil {
			used[key] = &ranges{}
		}
		return used[key]
	}
	for _, c := range l.host.claims {
		for _, r := range c.registers {
			for _, f := range c.leaves {
				if f.class == r.Class && f.global != nil {
					f.global.Register = r
					in(r.Class, r.Space).take(r.Index, f.count)
					r.Index += f.count
				}
			}
		}
	}
	for _, endless := range [...]bool{false, true} {
		for _, c := range l.host.claims {
			for _, f := range c.leaves {
				if f.global == nil || f.global.Register.Class != 0 || endless != (f.count == unbounded) {
					continue
				}
				r := ir.Register{Class: f.class, Space: l.registerSpace(c)}
				for in(r.Class, r.Space).end() >= unbounded {
					r.Space++
				}
				r.Index = in(r.Class, r.Space).takeFree(f.count)
				f.global.Register = r
			}
		}
	}
}

func (l *lowerer) registerSpace(c *claim) int {
	switch {
	case c.space != nil:
		return *c.space
	case c.ownsSet:
		return c.set
	}
	return l.opts.BindingSpace
}
