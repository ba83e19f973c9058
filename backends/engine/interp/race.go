package interp

import (
	"encoding/binary"
	"fmt"
	"sync/atomic"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// races is what a gang knows about the order of its accesses. Two accesses by different
// invocations are ordered only if a barrier of their workgroup, for their memory, lies between.
type races struct {
	era    uint64     // counts the workgroups and workgroup-memory barriers that the gang has seen
	epoch  uint64     // counts the buffer barriers of this workgroup
	fenced ir.Barrier // the memory that the next barrier orders, though it names none
	// recent holds the words whose accesses a wave's barrier may yet order, if the shader has one.
	recent map[*accesses]*history
}

// A history holds the recent accesses to each word of a memory.
type history struct {
	words    []accesses
	grain    int  // bytes in a word
	shared   bool // it is of workgroup memory, so only one crew sees it
	waveSize int
}

// Two reads are enough: whoever writes next differs from one of the readers.
type accesses struct{ write, read, otherRead stamp }

// areAllOwn reports whether the invocation that acts now has at most read the word since an era began.
func (w *accesses) areAllOwn(now, era stamp) bool {
	ownRead := w.read < era || (w.read^now)>>laneShift == 0
	return w.write < era && w.otherRead < era && ownRead
}

const historyBytes = int64(unsafe.Sizeof(accesses{}))

// A stamp is one access, packed so that a later one compares greater. Zero is no access.
// From the top bit down, it holds:
//
//	the workgroup                       the bits that are left
//	its epoch                           11 bits
//	the invocation in the workgroup     10 bits
//	whether a wave's barrier followed   1 bit
//	whether it was atomic               1 bit
//	its site in the code                siteBits
//
// For workgroup memory, the era takes the place of the first two.
type stamp uint64

const (
	atomicStamp = 1 << siteBits
	waveStamp   = atomicStamp << 1
	laneShift   = siteBits + 2
	epochShift  = laneShift + 10
	groupShift  = epochShift + 11
	// lastEpoch is where a workgroup's barriers stop being counted, and are assumed to be enough.
	lastEpoch = 1<<(groupShift-epochShift) - 1
)

func (a stamp) site() siteID { return siteID(a & (atomicStamp - 1)) }

// watch makes the sanitizer look for races in a buffer. Coherent buffers and fences are how
// workgroups pass messages to each other, whose order the sanitizer cannot follow.
func (l *launch) watch(m *memory) {
	if m.history == nil && (m.global.Flags&ir.Coherent == 0 || !l.uses.fences) {
		m.history = &history{grain: l.grain, waveSize: l.waveSize}
	}
}

// startHistories allocates those of the watched buffers.
func (l *launch) startHistories() error {
	total := int64(0)
	for _, m := range l.bound {
		if m == nil || m.history == nil { // each gang has its own workgroup memory
			continue
		}
		words, what := len(m.data)/l.grain, "finding races in "+m.global.Name
		total += int64(words) * historyBytes
		if total > maxHistoryBytes {
			return fmt.Errorf("%s takes %d MB, and the sanitizer's limit is %d MB; bind less",
				what, total>>20, maxHistoryBytes>>20)
		} else if err := engine.CheckRoom(what, int64(words)*historyBytes); err != nil {
			return err
		}
		m.history.words = make([]accesses, words)
	}
	return nil
}

func (r *races) synchronize(what ir.Barrier) {
	r.fenced |= what
	if r.fenced&ir.BarrierWorkgroup != 0 {
		r.era++
	}
	if r.fenced&(ir.BarrierStorage|ir.BarrierImage) != 0 {
		r.epoch = min(r.epoch+1, lastEpoch)
	}
	r.fenced = 0
}

func (a stamp) index() int { return int(a >> laneShift & laneMask) }

// orderWaves is a barrier of each active wave. It orders that wave's accesses, for that wave alone.
func (s *sanitizer) orderWaves(what ir.Barrier) {
	s.fenced |= what
	var passes [maxLanes]bool
	for _, l := range s.active {
		passes[s.base+int(l)] = true
	}
	for w, h := range s.recent {
		ordered, now := what&(ir.BarrierStorage|ir.BarrierImage) != 0, s.stamp(0, 0)
		if h.shared {
			ordered, now = what&ir.BarrierWorkgroup != 0, stamp(s.era)<<epochShift
		}
		open := false
		for _, slot := range [...]*stamp{&w.write, &w.read, &w.otherRead} {
			switch a := slot.get(); {
			case (a^now)>>epochShift != 0 || a&waveStamp != 0 || a == 0:
			case ordered && passes[a.index()]:
				h.put(slot, a|waveStamp)
			default:
				open = true
			}
		}
		if !open {
			delete(s.recent, w)
		}
	}
}

// unordered reports whether an earlier access might as well have come after a later one.
func (h *history) unordered(earlier, later stamp) bool {
	differ := earlier ^ later
	if differ>>epochShift == 0 {
		if earlier&waveStamp != 0 && earlier.index()/h.waveSize == later.index()/h.waveSize {
			return false
		}
		return differ>>laneShift != 0 && earlier != 0 && (h.shared || later>>epochShift&lastEpoch != lastEpoch)
	}
	return !h.shared && differ>>groupShift != 0 && earlier != 0
}

func (h *history) conflict(earlier, later stamp) bool {
	return earlier&later&atomicStamp == 0 && h.unordered(earlier, later)
}

func (a *stamp) get() stamp { return stamp(atomic.LoadUint64((*uint64)(a))) }

func (h *history) put(to *stamp, a stamp) {
	if h.shared {
		*to = a
	} else {
		atomic.StoreUint64((*uint64)(to), uint64(a))
	}
}

// noteRead records a read, and returns the write that it races with, or zero.
func (h *history) noteRead(w *accesses, now stamp) stamp {
	switch first, second := w.read.get(), w.otherRead.get(); {
	case !h.unordered(first, now):
		h.put(&w.read, now)
	case second == 0 || !h.unordered(second, first):
		h.put(&w.otherRead, now)
	}
	if write := w.write.get(); h.conflict(write, now) {
		return write
	}
	return 0
}

// noteWrite records a write, and returns an access that it races with, or zero.
func (h *history) noteWrite(w *accesses, now stamp) stamp {
	write := w.write.get()
	h.put(&w.write, now)
	for _, earlier := range [...]stamp{write, w.read.get(), w.otherRead.get()} {
		if h.conflict(earlier, now) {
			return earlier
		}
	}
	return 0
}

// stamp returns that of an access to a buffer.
func (s *sanitizer) stamp(at stamp, l lane) stamp {
	who := invocation{s.firstGroup, s.base + int(l)}
	if s.pack > 1 {
		who = s.invocation(l)
	}
	return at | stamp(who.index)<<laneShift | stamp(s.epoch)<<epochShift | stamp(who.group)<<groupShift
}

func (s *sanitizer) checkRaces(in *instr, m *memory, on []lane) {
	h, base, site := m.history, &s.regs[in.src[0]], stamp(s.here(in))
	if in.kind == atomically {
		site |= atomicStamp
	}
	reads := in.kind == load || in.v.Op == ir.OpAtomicLoad
	if reads && base.uniform() && len(on) > 2 {
		on = []lane{on[0], on[len(on)-1]}
	}
	if s.uses.waveBarriers {
		s.noteRecent(in, h, on)
	}
	if h.shared {
		s.checkSharedRaces(in, m, on, site, reads)
		return
	}
	shift, reported := h.grain/2, false // the logarithm of 1, 2 or 4
	for i, c := range in.cells {
		for _, l := range on {
			at, now := int64(base.at(l))+int64(in.offset)+int64(c.offset), s.stamp(site, l)
			if at+int64(c.size) > int64(len(h.words))<<shift {
				continue
			}
			words := h.words[at>>shift : (at+int64(c.size)+int64(h.grain)-1)>>shift]
			if in.kind == store && s.repeats(m, words, at, c.size, s.regs[in.src[2+i]].at(l), now) {
				continue
			}
			for w := range words {
				var earlier stamp
				if reads {
					earlier = h.noteRead(&words[w], now)
				} else {
					earlier = h.noteWrite(&words[w], now)
				}
				if earlier != 0 && !reported {
					s.reportRace(m, at, l, earlier, now)
					reported = true
				}
			}
		}
	}
}

func (s *sanitizer) noteRecent(in *instr, h *history, on []lane) {
	if s.recent == nil {
		s.recent = map[*accesses]*history{}
	}
	for _, c := range in.cells {
		for _, l := range on {
			at := int(s.regs[in.src[0]].at(l)) + in.offset + int(c.offset)
			for w := at / h.grain; w <= (at+int(c.size)-1)/h.grain && w < len(h.words); w++ {
				s.recent[&h.words[w]] = h
			}
		}
	}
}

// checkSharedRaces is checkRaces for workgroup memory, which tiled kernels live in. It has
// whole words and one gang, and a stamp of this era is greater than any before.
func (s *sanitizer) checkSharedRaces(in *instr, m *memory, on []lane, site stamp, reads bool) {
	h, base, era := m.history, s.regs[in.src[0]].spread(s.width), stamp(s.era)<<epochShift
	reported := false
	for i := range in.cells {
		first := in.offset/4 + i
		words := h.words[min(first, len(h.words)):]
		var stored *row
		if in.kind == store {
			stored = s.regs[in.src[2+i]].spread(s.width)
		}
		for _, l := range on {
			index, now := uint(base[l&laneMask]/4), era|site|stamp(s.base+int(l))<<laneShift
			if index >= uint(len(words)) {
				continue
			}
			w, at, earlier := &words[index], 4*(int64(index)+int64(first)), stamp(0)
			switch {
			case reads && s.uses.waveBarriers:
				earlier = h.noteRead(w, now)
			case reads:
				if w.read < era || (w.read^now)>>laneShift == 0 {
					w.read = now
				} else if w.otherRead < era {
					w.otherRead = now
				}
				if w.write < era || !h.conflict(w.write, now) {
					continue
				}
				earlier = w.write
			case in.kind == store && w.areAllOwn(now, era):
				w.write = now // no other invocation has been here since the barrier
				binary.LittleEndian.PutUint32(m.data[at:], stored[l&laneMask])
			case in.kind == store && s.repeats(m, words[index:], at, 4, stored[l&laneMask], now):
			default:
				earlier = h.noteWrite(w, now)
			}
			if earlier != 0 && !reported {
				s.reportRace(m, at, l, earlier, now)
				reported = true
			}
		}
	}
}

// repeats reports whether a store writes what a racing one did, as when many invocations raise
// one flag. No order could change the outcome. It stores ahead of the gang, for the next lane to see.
func (s *sanitizer) repeats(m *memory, words []accesses, at int64, size uint8, x uint32, now stamp) bool {
	if len(words) > 0 && m.history.unordered(words[0].write.get(), now) && m.read(at, size) == x {
		return true
	}
	m.write(at, size, x)
	return false
}

func (s *sanitizer) reportRace(m *memory, at int64, l lane, earlier, now stamp) {
	s.report(dataRace, now.site(), l, func(f *finding) {
		other := invocation{int64(earlier >> groupShift), earlier.index()}
		if m.history.shared {
			other.group = s.firstGroup
		}
		this, that := verb(s.findings.site(now.site()).v), verb(s.findings.site(earlier.site()).v)
		f.message = fmt.Sprintf("data race on %s: nothing orders this %s and another invocation's %s",
			s.describeByte(m, int(at)), this, that)
		f.other = earlier.site()
		f.notes = []note{
			{site: f.other, text: fmt.Sprintf("the other %s, by %s", that, s.describe(other)), stack: true},
		}
		if !m.history.shared && other.group == f.by.group && s.uses.barriers {
			f.notes = append(f.notes, note{
				text: "a group memory barrier does not order buffers; AllMemoryBarrierWithGroupSync does",
			})
		}
	})
}

// describeByte names the part of a memory that holds a byte.
func (s *sanitizer) describeByte(m *memory, at int) string {
	if m.history.shared {
		for _, p := range s.shared {
			if at < p.end {
				return "groupshared " + p.global.Name + describePart(p.global.Type(), (at-p.start)/4)
			}
		}
	}
	if contents := m.global.Handle().Elem; contents != nil {
		return fmt.Sprintf("%s[%d]", m.global.Name, at/max(contents.Stride(), 1))
	}
	return fmt.Sprintf("byte %d of %s", at, m.global.Name)
}
