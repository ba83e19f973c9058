package interp

import (
	"encoding/binary"
	"slices"
)

// This file is the search for races in the plain use of workgroup memory, which tiled kernels live in.
// It has whole words, and all that is older than the last barrier is over.

// A backlog holds the reads of workgroup memory since the last barrier, as long as nothing has written it.
// Those race with nothing so far, and mostly the next barrier comes before a write does.
type backlog struct {
	since   moment // that barrier
	written bool
	reads   []tileRead
}

// A tileRead is one instruction's.
type tileRead struct {
	in      *instr
	first   stamp // of lane 0
	on      team
	offsets []uint32
}

const longestBacklog = 256

// postpones reports whether the visit is a read that needs no check now. Before any other, it catches up.
func (v *visit) postpones() bool {
	b, base := &v.backlog, &v.regs[v.in.src[0]]
	if b.since != v.order.synced {
		*b = backlog{since: v.order.synced, reads: b.reads[:0]}
	}
	b.written = b.written || v.in.kind != load
	if b.written || len(b.reads) == longestBacklog {
		v.catchUp()
		return false
	}
	if base.uniform() { // two lanes stand for all
		return false
	}
	b.reads = slices.Grow(b.reads, 1)[:len(b.reads)+1] // with the buffers of an earlier read
	r := &b.reads[len(b.reads)-1]
	r.in, r.first, r.offsets = v.in, v.stampFor(0), append(r.offsets[:0], base.row[:v.width]...)
	r.on.clear()
	r.on.blocks, r.on.count = append(r.on.blocks, v.active.blocks...), v.active.count
	return true
}

func (v *visit) catchUp() {
	synced := stampOf(v.order.synced, 0)
	for i := range v.backlog.reads {
		r := &v.backlog.reads[i]
		for cell := range r.in.cells {
			words := v.words[min(r.in.offset/4+cell, len(v.words)):]
			for _, l := range r.on.lanes() {
				if index := uint(r.offsets[l] / 4); index < uint(len(words)) {
					words[index].noteRead(r.first+stamp(l)<<indexShift, synced)
				}
			}
		}
	}
	v.backlog.reads = v.backlog.reads[:0]
}

// isFirstReader reports whether no other invocation has read a word since the last barrier.
func (w *accesses) isFirstReader(now, synced stamp) bool {
	return w.reads[0] < synced || w.reads[0].index() == now.index()
}

func (w *accesses) noteRead(now, synced stamp) { w.reads[bit(!w.isFirstReader(now, synced))&1] = now }

func (v *visit) checkTile(on []lane) {
	in, base, synced := v.in, v.regs[v.in.src[0]].spread(v.width), stampOf(v.order.synced, 0)
	firstStamp := v.stampFor(0)
	for i := range in.cells {
		first := in.offset/4 + i
		words := v.words[min(first, len(v.words)):]
		var stored *row
		if in.kind == store {
			stored = v.regs[in.src[2+i]].spread(v.width)
		}
		for _, l := range on {
			index, now := uint(base[l&laneMask]/4), firstStamp+stamp(l)<<indexShift
			if index >= uint(len(words)) {
				continue
			}
			w, word := &words[index], first+int(index)
			isQuiet := w.write < synced && (v.updates == nil || max(v.updates[word][0], v.updates[word][1]) < synced)
			switch {
			case isQuiet && stored == nil:
				w.noteRead(now, synced)
			case isQuiet && w.isFirstReader(now, synced) && w.reads[1] < synced:
				w.write = now
				binary.LittleEndian.PutUint32(v.memory.data[4*word:], stored[l&laneMask])
			case stored != nil && v.repeats(word, 4*int64(word), 4, stored[l&laneMask], now):
			default:
				if earlier := v.note(word, now); earlier != 0 {
					v.reportRace(4*int64(word), l, earlier, now)
				}
			}
		}
	}
}
