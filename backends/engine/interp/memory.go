package interp

import (
	"encoding/binary"
	"iter"
	"sync"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A memory is a range of bytes: a buffer, the workgroup's variables, or a table.
type memory struct {
	data     []byte
	resource *engine.Resource
	global   *ir.Global // that it was first bound to
	// atomics is held for a whole instruction, which costs less than an atomic for each lane
	// and works for every type and alignment.
	atomics   sync.Mutex
	history   *history // of accesses, if the sanitizer looks for races here
	isWritten bool     // the shader may write it; known only if it is watched
	drawn     int      // as engine.Roles says
}

func (m *memory) read(at int64, size uint8) uint32 {
	if at+int64(size) > int64(len(m.data)) {
		return 0
	}
	switch size {
	case 4:
		return binary.LittleEndian.Uint32(m.data[at:])
	case 2:
		return uint32(binary.LittleEndian.Uint16(m.data[at:]))
	case 1:
		return uint32(m.data[at])
	}
	return 0
}

func (m *memory) write(at int64, size uint8, x uint32) {
	if at+int64(size) > int64(len(m.data)) {
		return
	}
	switch size {
	case 4:
		binary.LittleEndian.PutUint32(m.data[at:], x)
	case 2:
		binary.LittleEndian.PutUint16(m.data[at:], uint16(x))
	case 1:
		m.data[at] = byte(x)
	}
}

// memoryOf returns the memory that a handle names. An uninitialized handle may name none.
func (g *gang) memoryOf(handle uint32) *memory {
	if handle >= uint32(len(g.memories)) {
		handle = noMemory
	}
	return g.memories[handle]
}

// byMemory yields the active lanes in runs that reach the same memory. Mostly there is one.
func (g *gang) byMemory(handle reg) iter.Seq2[*memory, []lane] {
	return func(yield func(*memory, []lane) bool) {
		r := &g.regs[handle]
		for on := g.active.lanes(); len(on) > 0; {
			n, first := len(on), r.at(on[0])
			if !r.uniform() {
				for n = 1; n < len(on) && r.at(on[n]) == first; n++ {
				}
			}
			if !yield(g.memoryOf(first), on[:n]) {
				return
			}
			on = on[n:]
		}
	}
}

func (g *gang) load(in *instr) {
	base, handle := &g.regs[in.src[0]], &g.regs[in.src[1]]
	if base.uniform() && handle.uniform() {
		m, at := g.memoryOf(handle.row[0]), int64(base.row[0])+int64(in.offset)
		for i, c := range in.cells {
			g.regs[in.dst[i]].set(m.readCell(at+int64(c.offset), c))
		}
		return
	}
	for i, c := range in.cells {
		to, offset := &g.regs[in.dst[i]], int64(in.offset)+int64(c.offset)
		words := to.fresh()
		if handle.uniform() && c.size == 4 && c.scalar != ir.Bool {
			g.gather(to, base, g.memoryOf(handle.row[0]).reach(offset, c))
			continue
		}
		for _, l := range g.active.lanes() {
			words[l&laneMask] = g.memoryOf(handle.at(l)).readCell(int64(base.at(l))+offset, c)
		}
	}
}

func (g *gang) gather(to, offsets *register, data []byte) {
	if len(data) < 4 {
		to.set(0)
		return
	}
	g.unit.gather(g.active.blocks, to, offsets, &data[0], uint32(min(int64(len(data)), outside)-4))
}

func (m *memory) readCell(at int64, c cell) uint32 {
	if len(m.reach(at, c)) < int(c.size) {
		return 0
	}
	return c.normalize(m.read(at, c.size))
}

// reach returns the bytes from offset on in which a cell may lie. The low word of a 64-bit
// number is out of bounds if the high one is.
func (m *memory) reach(offset int64, c cell) []byte {
	end := int64(max(len(m.data)-max(c.scalar.Size()-4, 0), 0))
	return m.data[min(offset, end):end]
}

// normalize turns any true bool into 1.
func (c cell) normalize(x uint32) uint32 {
	if c.scalar == ir.Bool {
		return bit(x != 0)
	}
	return x
}

func (g *gang) store(in *instr) {
	offsets := g.regs[in.src[0]].spread(g.width)
	for m, on := range g.byMemory(in.src[1]) {
		for i, c := range in.cells {
			m.scatter(on, g.regs[in.src[2+i]].spread(g.width), offsets, int64(in.offset)+int64(c.offset), c)
		}
	}
}

func (m *memory) scatter(on []lane, from, offsets *row, offset int64, c cell) {
	if c.size != 4 {
		for _, l := range on {
			m.write(int64(offsets[l])+offset, c.size, from[l])
		}
		return
	}
	data := m.reach(offset, c)
	for _, l := range on {
		if at := uint64(offsets[l&laneMask]); at+4 <= uint64(len(data)) {
			binary.LittleEndian.PutUint32(data[at:at+4:at+4], from[l&laneMask])
		}
	}
}

// atomically replaces a number by in.eval of it and the operands, lane by lane.
func (g *gang) atomically(in *instr) {
	base, size := &g.regs[in.src[0]], in.cells[0].size
	for m, on := range g.byMemory(in.src[1]) {
		m.atomics.Lock()
		for _, l := range g.inTurn(on) {
			at, old := int64(base.at(l))+int64(in.offset), ir.Bits(0)
			if at+int64(in.scalar.Size()) <= int64(len(m.data)) {
				for i := range in.cells {
					old |= ir.Bits(m.read(at+4*int64(i), size)) << (32 * i)
				}
				x := in.eval(old, g.pair(in.src[2:], l), g.pair(in.src[4:], l))
				for i := 0; i < len(in.cells) && x != old; i++ {
					m.write(at+4*int64(i), size, uint32(x>>(32*i)))
				}
			}
			g.setPair(in.dst, l, old)
		}
		m.atomics.Unlock()
	}
}

// length gives the size of a buffer from in.offset on, in units of in.count bytes.
func (g *gang) length(in *instr) {
	handle, to := &g.regs[in.src[0]], &g.regs[in.dst[0]]
	units := func(handle uint32) uint32 { return uint32(max(len(g.memoryOf(handle).data)-in.offset, 0) / in.count) }
	if handle.uniform() {
		to.set(units(handle.row[0]))
		return
	}
	for _, l := range g.active.lanes() {
		to.fresh()[l] = units(handle.at(l))
	}
}

// count steps the counter of a buffer.
func (g *gang) count(in *instr) {
	to := g.regs[in.dst[0]].fresh()
	for m, on := range g.byMemory(in.src[0]) {
		m.atomics.Lock()
		for _, l := range g.inTurn(on) {
			switch r := m.resource; {
			case r == nil:
				to[l] = 0
			case in.v.Op == ir.OpCounterInc:
				to[l] = r.Counter
				r.Counter++
			default:
				r.Counter--
				to[l] = r.Counter
			}
		}
		m.atomics.Unlock()
	}
}
