package interp

import (
	"fmt"

	"github.com/slir-lang/slir/ir"
)

// A visit is the access of one instruction to one memory, for the search for races. Two accesses race
// if one of them writes, they are not both atomic, and neither is known to be over when the other starts.
type visit struct {
	*sanitizer
	*history
	in      *instr
	memory  *memory
	order   *ordering
	updates []pair
	site    stamp // with the bit of a signal, if it reads as one

	reads    bool
	reported bool
}

func (s *sanitizer) checkRaces(in *instr, m *memory, on []lane) {
	v := visit{sanitizer: s, history: m.history, in: in, memory: m, order: &s.deviceOrder, site: stamp(s.here(in))}
	if m.history.shared {
		v.order = &s.sharedOrder
	}
	v.reads = in.kind == load || in.v.Op == ir.OpAtomicLoad
	v.updates = updatesOf(m, in.kind == atomically && !v.reads)

	// A plain access to coherent memory may be a poll, or what a poll waits for.
	isSignal := in.kind == atomically || v.polled && s.watched.polls[in.v]
	publishes := v.polled && in.kind == store && v.order.views != nil
	base := &s.regs[in.src[0]]
	if isSignal || publishes {
		at := func(l lane) int64 { return int64(base.at(l)) + int64(in.offset) }
		s.signal(m, on, at, !v.reads, isSignal && in.v.Op != ir.OpAtomicStore)
	}
	if isSignal {
		v.site |= signalStamp
	}
	if v.reads && base.uniform() && len(on) > 2 {
		on = []lane{on[0], on[len(on)-1]}
	}
	switch isTile := v.history.shared && v.order.views == nil; {
	case isTile && v.postpones():
	case isTile && in.kind != atomically:
		v.checkTile(on)
	default:
		v.check(on, publishes)
	}
}

// stampFor returns the stamp of what a lane does now.
func (v *visit) stampFor(l lane) stamp {
	if v.pack > 1 {
		return v.site | v.stamps[l]
	}
	return v.site | stampOf(v.order.now, v.base+int(l))
}

func (v *visit) check(on []lane, publishes bool) {
	in, base, grain := v.in, &v.regs[v.in.src[0]], int64(v.history.grain)
	shift := grain / 2 // the logarithm of 1, 2 or 4
	for i, c := range in.cells {
		for _, l := range on {
			at, now := int64(base.at(l))+int64(in.offset)+int64(c.offset), v.stampFor(l)
			first, end := int(at>>shift), int((at+int64(c.size)+grain-1)>>shift)
			if end > len(v.words) || first == end {
				continue
			}
			if publishes && v.order.views[now.index()].released != nil {
				now |= signalStamp
			}
			if in.kind == store && v.repeats(first, at, c.size, v.regs[in.src[2+i]].at(l), now) {
				continue
			}
			for w := first; w < end; w++ {
				if earlier := v.note(w, now); earlier != 0 {
					v.reportRace(at, l, earlier, now)
				}
			}
		}
	}
}

// note records an access to a word, and returns one that it races with, or zero.
func (v *visit) note(word int, now stamp) stamp {
	w := &v.words[word]
	write, isUpdate := w.write.get(), !v.reads && v.in.kind == atomically
	switch {
	case v.reads:
		v.remember(&w.reads, now)
	case isUpdate:
		v.remember(&v.updates[word], now)
	default:
		v.put(&w.write, now)
	}
	isAwaited := v.reads && write&now&signalStamp != 0
	if !isAwaited && !v.isOver(write, now) {
		return write
	}
	if !v.reads {
		for i := range w.reads {
			if read := w.reads[i].get(); read&now&signalStamp == 0 && !v.isOver(read, now) && !v.isRead(read, now) {
				return read
			}
		}
	}
	isAtomic := isUpdate || v.reads && now&signalStamp != 0
	if v.updates != nil && !isAtomic {
		for i := range v.updates[word] {
			if update := v.updates[word][i].get(); !v.isOver(update, now) {
				return update
			}
		}
	}
	return 0
}

// remember puts an access in a pair. It keeps one that is not over, and one of another workgroup if it can.
func (v *visit) remember(p *pair, now stamp) {
	first, second := p[0].get(), p[1].get()
	switch {
	case v.isOver(first, now), v.reads && v.hasWaited(first, now):
		v.put(&p[0], now)
	case second == 0 || v.groupOf(second) == v.groupOf(first):
		v.put(&p[1], now)
	}
}

func (v *visit) groupOf(a stamp) int64 {
	if v.history.shared {
		return v.order.group
	}
	return v.findings.calendar.owner(a.moment())
}

// isOver reports whether an earlier access, if there is one, must come before the one that is made now.
func (v *visit) isOver(earlier, now stamp) bool {
	return earlier == 0 || (earlier^now)>>indexShift == 0 || v.isKnownOver(earlier, now)
}

func (v *visit) isKnownOver(earlier, now stamp) bool {
	group := v.groupOf(earlier)
	if group != v.groupOf(now) {
		return v.coherent && v.order.knows(now.index(), group, earlier, v.waveSize)
	}
	isPast := earlier.index() == now.index() || earlier.moment() < v.order.synced
	return isPast || v.order.knows(now.index(), group, earlier, v.waveSize)
}

// isRead reports whether a read has had its result, as its invocation has since met the one that writes
// now. Nothing has to be made visible for that, so any barrier that waits will do, or a wave operation:
//
//	tile[i] = data[i];
//	GroupMemoryBarrierWithGroupSync();
//	data[n - i] = tile[i];
func (v *visit) isRead(read, now stamp) bool {
	wave := now.index() / v.waveSize
	isOwnWave := v.history.shared && read.index()/v.waveSize == wave
	return v.hasWaited(read, now) || isOwnWave && read.moment() < v.waveMet[wave]
}

func (v *visit) hasWaited(earlier, now stamp) bool {
	return earlier.moment() < v.order.waited && v.groupOf(earlier) == v.groupOf(now)
}

// repeats reports whether a store writes what a racing one did, as when many invocations raise
// one flag. No order could change the outcome. It stores ahead of the gang, for the next lane to see.
func (v *visit) repeats(word int, at int64, size uint8, x uint32, now stamp) bool {
	if !v.isOver(v.words[word].write.get(), now) && v.memory.read(at, size) == x {
		return true
	}
	v.memory.write(at, size, x)
	return false
}

func (v *visit) reportRace(at int64, l lane, earlier, now stamp) {
	if v.reported || v.findings.site(earlier.site()).unchecked&ir.DataRace != 0 {
		return
	}
	other := invocation{v.groupOf(earlier), earlier.index()}
	if v.isHelper(other) || v.helps(l) {
		return
	}
	v.reported = true
	v.report(ir.DataRace, now.site(), l, func(f *finding) {
		this, that := verb(v.in.v), verb(v.findings.site(earlier.site()).v)
		f.message = fmt.Sprintf("data race on %s: nothing orders this %s and another invocation's %s",
			v.describeByte(v.memory, int(at)), this, that)
		f.other = earlier.site()
		f.notes = []note{
			{site: f.other, text: fmt.Sprintf("the other %s, by %s", that, v.describe(other)), stack: true},
		}
		if advice := v.advice(other.group == f.by.group); advice != "" {
			f.notes = append(f.notes, note{text: advice})
		}
	})
}

// advice says what is missing, where the shader seems to have tried to order two accesses.
func (v *visit) advice(inOneGroup bool) string {
	switch {
	case v.history.shared:
	case inOneGroup && v.uses.barriers:
		return "a group memory barrier does not order buffers; AllMemoryBarrierWithGroupSync does"
	case inOneGroup || !v.uses.atomics:
	case !v.coherent:
		return "other workgroups see what is written to " + v.memory.global.Name + " only if it is globallycoherent"
	default:
		return "to pass data to another workgroup, put DeviceMemoryBarrier before raising a flag, and after seeing it"
	}
	return ""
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
