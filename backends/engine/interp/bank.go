package interp

import "math"

// A bank is the state of a gang's invocations. The sanitizer keeps a second, of the same shape.
type bank struct {
	regs, vars []register
	width      int
	loops      *unit
}

func newBank(p *program, width int) bank {
	return bank{newRegisters(p.registers, width), newRegisters(p.variables, width), width, p.unit}
}

// assign copies src in the lanes on. The other lanes no longer matter.
func (b *bank) assign(dst, src *register, on *team) {
	if src.uniform() {
		dst.set(src.row[0])
		return
	}
	dst.fresh()
	b.loops.copy(on.blocks, dst, src)
}

// merge copies src in the lanes on, and keeps the rest.
func (b *bank) merge(dst, src *register, on *team) {
	if !src.uniform() || !dst.is(src.row[0]) {
		dst.edit(b.width)
		b.loops.merge(on.blocks, dst, src)
	}
}

func (b *bank) assignAll(dst, src []reg, on *team) {
	for i, d := range dst {
		b.assign(&b.regs[d], &b.regs[src[i]], on)
	}
}

func (b *bank) mergeAll(dst, src []reg, on *team) {
	for i, d := range dst {
		b.merge(&b.regs[d], &b.regs[src[i]], on)
	}
}

// choose selects by a condition, which is of the gang's own bank.
func (b *bank) choose(dst reg, cond *register, x, y reg, on *team) {
	d, yes, no := &b.regs[dst], &b.regs[x], &b.regs[y]
	switch {
	case cond.is(0):
		b.assign(d, no, on)
	case cond.uniform() || yes.uniform() && no.is(yes.row[0]):
		b.assign(d, yes, on)
	default:
		d.fresh()
		b.loops.choose(on.blocks, d, cond, yes, no)
	}
}

// greatest returns the greatest of some bits of r, in the lanes on.
func (b *bank) greatest(r *register, keep uint32, on *team) uint32 {
	if r.uniform() {
		return r.row[0] & keep
	}
	return b.loops.greatest(on.blocks, r, 0, keep)
}

// common returns the value that the lanes on have, if they agree, as those in a loop often do.
func (b *bank) common(r *register, on *team) (x uint32, agree bool) {
	if r.uniform() {
		return r.row[0], true
	}
	x = r.at(on.first())
	return x, b.loops.greatest(on.blocks, r, x, math.MaxUint32) == 0
}

// declare starts the life of a variable, with x in each word.
func (b *bank) declare(in *instr, x uint32, on *team) {
	for i := range in.count {
		v := &b.vars[in.offset+i]
		v.set(x)
		v.owners = lane(on.count)
	}
}

// loadVariable reads from the rows that start at base, which is of the gang's own bank.
func (b *bank) loadVariable(in *instr, base *register, on *team) {
	at, agree := b.common(base, on)
	for i, d := range in.dst {
		to, offset := &b.regs[d], in.offset+i
		if !agree {
			words := to.fresh()
			for _, l := range on.lanes() {
				words[l&laneMask] = 0
				if at := base.at(l); at < outside {
					words[l&laneMask] = b.vars[int(at)+offset].at(l)
				}
			}
		} else if at < outside {
			b.assign(to, &b.vars[int(at)+offset], on)
		} else {
			to.set(0)
		}
	}
}

func (b *bank) storeVariable(in *instr, base *register, on *team) {
	at, agree := b.common(base, on)
	for i, s := range in.src[1:] {
		from, offset := &b.regs[s], in.offset+i
		if !agree {
			for _, l := range on.lanes() {
				if at := base.at(l); at < outside && !b.vars[int(at)+offset].is(from.at(l)) {
					b.vars[int(at)+offset].edit(b.width)[l&laneMask] = from.at(l)
				}
			}
		} else if at < outside {
			if to := &b.vars[int(at)+offset]; int(to.owners) == on.count {
				b.assign(to, from, on)
			} else {
				b.merge(to, from, on)
			}
		}
	}
}
