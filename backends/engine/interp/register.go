package interp

import "github.com/slir-lang/slir/backends/engine"

// A lane is an invocation's place in its gang. Lists of lanes are in rising order.
type lane = uint16

const (
	maxLanes = engine.MaxGroupSize
	// laneMask changes no lane. It proves to the compiler that a lane indexes a row.
	laneMask = maxLanes - 1
)

// A row holds one word for each lane. Rows overlap beyond the width of their gang.
type row = [maxLanes]uint32

// A register is a row that knows when all lanes agree. Then only its first word counts,
// and an instruction whose operands are all such runs once for the whole gang.
type register struct {
	row    *row
	mask   lane // laneMask if the lanes may differ, else 0
	filled bool // the whole row is valid even so
	owners lane // of a variable: how many lanes can reach it
}

func newRegisters(n, width int) []register {
	// The padding keeps rows from falling into the same cache sets.
	const line = 16
	stride := (width + 3) &^ 3 // a spanKernel takes four lanes at a time
	if width > line {
		stride = (width+line-1)/line*line | line
	}
	words, registers := make([]uint32, n*stride+maxLanes), make([]register, n)
	for i := range registers {
		registers[i].row = (*row)(words[i*stride:])
	}
	return registers
}

func (r *register) uniform() bool    { return r.mask == 0 }
func (r *register) is(x uint32) bool { return r.mask == 0 && r.row[0] == x }
func (r *register) at(l lane) uint32 { return r.row[l&r.mask&laneMask] }

// set gives all lanes one value.
func (r *register) set(x uint32) { r.row[0], r.mask, r.filled = x, 0, false }

// fresh returns the row, for the caller to write each lane that will be read.
func (r *register) fresh() *row {
	r.mask, r.filled = laneMask, true
	return r.row
}

// spread returns the row, valid in each lane.
func (r *register) spread(width int) *row {
	if !r.filled {
		r.fill(width)
	}
	return r.row
}

func (r *register) fill(width int) {
	const seed = 16 // past which a block copy is faster than a loop
	x, words := r.row[0], r.row[:width]
	for i := range words[:min(seed, width)] {
		words[i] = x
	}
	for n := seed; n < width; n *= 2 {
		copy(words[n:], words[:n])
	}
	r.filled = true
}

// edit returns the row, for the caller to change some lanes and keep the rest.
func (r *register) edit(width int) *row {
	r.spread(width)
	return r.fresh()
}

// assign copies src in the lanes on. The other lanes no longer matter.
func (r *register) assign(src *register, on []lane) {
	if src.uniform() {
		r.set(src.row[0])
		return
	}
	const sparse = 12 // a block copy moves about this many words in the time of one
	first, end := int(on[0]), int(on[len(on)-1])+1
	if to := r.fresh(); len(on)*sparse < end-first {
		copyLanes(on, to, src.row)
	} else {
		copy(to[first:end], src.row[first:end])
	}
}

// merge copies src in the lanes on, and keeps the rest.
func (r *register) merge(src *register, on []lane, width int) {
	switch x := src.row[0]; {
	case !src.uniform():
		copyLanes(on, r.edit(width), src.row)
	case !r.is(x):
		to := r.edit(width)
		for _, l := range on {
			to[l&laneMask] = x
		}
	}
}

func copyLanes(on []lane, to, from *row) {
	for _, l := range on {
		to[l&laneMask] = from[l&laneMask]
	}
}

// A bank is the state of a gang's invocations. The sanitizer keeps a second, of the same shape.
type bank struct {
	regs, vars []register
	width      int
}

func newBank(p *program, width int) bank {
	return bank{newRegisters(p.registers, width), newRegisters(p.variables, width), width}
}

func (b *bank) assign(dst, src []reg, on []lane) {
	for i, d := range dst {
		b.regs[d].assign(&b.regs[src[i]], on)
	}
}

func (b *bank) merge(dst, src []reg, on []lane) {
	for i, d := range dst {
		b.regs[d].merge(&b.regs[src[i]], on, b.width)
	}
}

// declare starts the life of a variable, with x in each word.
func (b *bank) declare(in *instr, x uint32, on []lane) {
	for i := range in.count {
		v := &b.vars[in.offset+i]
		v.set(x)
		v.owners = lane(len(on))
	}
}

// common returns the value that the lanes on have, if they agree, as those in a loop often do.
func (r *register) common(on []lane) (x uint32, agree bool) {
	x = r.at(on[0])
	return x, r.uniform() || allAre(x, r.row, on)
}

// loadVariable reads from the rows that start at base, which is of the gang's own bank.
func (b *bank) loadVariable(in *instr, base *register, on []lane) {
	at, agree := base.common(on)
	for i, d := range in.dst {
		to, offset := &b.regs[d], in.offset+i
		if !agree {
			words := to.fresh()
			for _, l := range on {
				words[l&laneMask] = 0
				if at := base.at(l); at < outside {
					words[l&laneMask] = b.vars[int(at)+offset].at(l)
				}
			}
		} else if at < outside {
			to.assign(&b.vars[int(at)+offset], on)
		} else {
			to.set(0)
		}
	}
}

func (b *bank) storeVariable(in *instr, base *register, on []lane) {
	at, agree := base.common(on)
	for i, s := range in.src[1:] {
		from, offset := &b.regs[s], in.offset+i
		if !agree {
			for _, l := range on {
				if at := base.at(l); at < outside && !b.vars[int(at)+offset].is(from.at(l)) {
					b.vars[int(at)+offset].edit(b.width)[l&laneMask] = from.at(l)
				}
			}
		} else if at < outside {
			if to := &b.vars[int(at)+offset]; int(to.owners) == len(on) {
				to.assign(from, on)
			} else {
				to.merge(from, on, b.width)
			}
		}
	}
}
