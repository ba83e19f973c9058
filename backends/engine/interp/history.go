package interp

import (
	"fmt"
	"sync/atomic"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A history holds the recent accesses to each word of a memory.
type history struct {
	words []accesses
	// updates holds the atomics that write, by word. Most memories have none, so the first allocates it.
	updates atomic.Pointer[[]pair]

	grain    int  // bytes in a word
	shared   bool // it is of workgroup memory
	private  bool // only one thread sees it
	coherent bool // other workgroups can see what is written
	polled   bool // a plain load may wait for what is written
}

type accesses struct {
	write stamp
	reads pair
}

// A pair holds accesses that do not race with their like. Two are enough: whoever comes next
// differs from one of them.
type pair [2]stamp

const historyBytes = int64(unsafe.Sizeof(accesses{}))

// A stamp is one access. Zero is none. From the top bit down, it holds:
//
//	its moment                          momentBits
//	the invocation in the workgroup     10 bits
//	whether it is a signal              1 bit
//	its site in the code                siteBits
//
// A signal is an atomic load, a poll, or a store that a poll may wait for. Such a read and such a
// write are meant to meet.
type stamp uint64

const (
	signalStamp = 1 << siteBits
	indexShift  = siteBits + 1
	momentShift = indexShift + 10
	momentBits  = 64 - momentShift
)

func stampOf(when moment, index int) stamp {
	return stamp(when)<<momentShift | stamp(index)<<indexShift
}

func (a stamp) site() siteID   { return siteID(a & (signalStamp - 1)) }
func (a stamp) index() int     { return int(a >> indexShift & laneMask) }
func (a stamp) moment() moment { return moment(a >> momentShift) }

func (a *stamp) get() stamp { return stamp(atomic.LoadUint64((*uint64)(a))) }

func (h *history) put(to *stamp, a stamp) {
	if h.private {
		*to = a
	} else {
		atomic.StoreUint64((*uint64)(to), uint64(a))
	}
}

// updatesOf returns the atomics at each word of a memory, or nil if there are none and none is coming.
func updatesOf(m *memory, coming bool) []pair {
	h := m.history
	if h.updates.Load() == nil && coming {
		m.atomics.Lock()
		if h.updates.Load() == nil {
			h.updates.Store(new(make([]pair, len(h.words))))
		}
		m.atomics.Unlock()
	}
	if updates := h.updates.Load(); updates != nil {
		return *updates
	}
	return nil
}

// watch makes the sanitizer look for races in a buffer that is bound to a global.
func (l *launch) watch(m *memory, g *ir.Global) {
	if m.history == nil {
		m.history = &history{grain: l.grain}
	}
	m.history.coherent = m.history.coherent || g.Flags&ir.Coherent != 0
	m.history.polled = m.history.polled || m.history.coherent && l.watched.mayPoll(g)
}

// startHistories allocates those of the watched buffers.
func (l *launch) startHistories(invocations int64) error {
	total := int64(0)
	for _, m := range l.bound {
		if m.history == nil {
			continue
		}
		if !m.isWritten || invocations == 1 {
			m.history = nil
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
		m.history.words, m.history.private = make([]accesses, words), l.threads == 1
		if isMostlyReached := int64(words) < 16*invocations; isMostlyReached {
			clear(m.history.words) // a fresh page that is read before it is written faults twice
		}
	}
	return nil
}
