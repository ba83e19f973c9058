package interp

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// An ordering is what a workgroup knows of the order of accesses to one kind of memory.
//
// Mostly two moments say it all: what came before the last barrier that waits is over, for the whole
// workgroup. Only a shader that also has fences, or passes messages, needs knowledge for each invocation:
//
//	data = 1;                                 do { seen = flag; } while (seen == 0);
//	DeviceMemoryBarrier();                    DeviceMemoryBarrier();
//	InterlockedExchange(flag, 1, old);        use(data);
//
// On the left, the fence releases what the invocation has done, and the atomic leaves that as a message
// at the flag. On the right, the read sees the message, and the fence makes it known.
type ordering struct {
	covers ir.Barrier // the barriers that are for this memory
	group  int64

	now    moment
	waited moment // of the last barrier that waited
	synced moment // of the last of those that was for this memory

	views []view   // by invocation; nil if the two moments are enough
	near  messages // at flags that only this workgroup reads
	far   messages // at those of all workgroups; nil if they pass no messages
}

// A view is what one invocation knows.
type view struct {
	known    *knowledge
	seen     *knowledge // in messages; known from its next fence on
	released *knowledge // by its last fence; goes into its messages
}

// messages holds what has been released at each flag.
type messages map[flag]*knowledge

// A flag is a word that an atomic reaches, or the counter of a buffer.
type flag struct {
	in *memory
	at int64
}

const counterFlag = -1

const deviceMemory = ir.BarrierStorage | ir.BarrierImage

// The sets that a knowledge tells apart in a workgroup: each invocation, each wave, and the whole.
const (
	firstWaveSet = maxLanes
	wholeSet     = 2*maxLanes - 1
)

func setKey(group int64, set int) uint64 { return uint64(group)*(wholeSet+1) + uint64(set) }

// passesMessages reports whether one workgroup's accesses may be ordered before another's.
func (p *program) passesMessages() bool {
	isCoherent := func(g *ir.Global) bool { return g.Flags&ir.Coherent != 0 }
	signals := p.uses.atomics || len(p.watched.polls) > 0
	return signals && p.uses.fences&deviceMemory != 0 && slices.ContainsFunc(p.resources, isCoherent)
}

func newOrdering(l *launch, covers ir.Barrier, far messages) ordering {
	o := ordering{covers: covers, far: far}
	if far != nil || l.uses.looseFences&covers != 0 {
		o.views, o.near = make([]view, l.groupSize), messages{}
	}
	return o
}

func (o *ordering) start(group int64, now moment) {
	o.group, o.now, o.waited, o.synced = group, now, now, now
	clear(o.views)
	clear(o.near)
}

// untilNow returns the knowledge that all a set has done is over.
func (o *ordering) untilNow(set int) *knowledge {
	return &knowledge{key: setKey(o.group, set), until: o.now}
}

// knows reports whether an invocation knows that an access of a workgroup is over.
func (o *ordering) knows(index int, group int64, a stamp, waveSize int) bool {
	if o.views == nil {
		return false
	}
	known := o.views[index].known
	for _, set := range [...]int{wholeSet, firstWaveSet + a.index()/waveSize, a.index()} {
		if a.moment() < known.of(setKey(group, set)) {
			return true
		}
	}
	return false
}

// pool returns what some invocations know, have seen and have released between them.
func pool(views []view) (all view) {
	var last view
	for _, v := range views {
		if v != last {
			all.known = join(all.known, join(v.known, v.released))
			all.seen, last = join(all.seen, v.seen), v
		}
	}
	all.released = all.known
	return all
}

// synchronize is a barrier at which the whole workgroup waits. Even one that is not for this
// memory lets all know what the fences of each have released.
func (o *ordering) synchronize(what ir.Barrier) {
	var all view
	o.waited = o.now
	switch {
	case what&o.covers == 0:
		all = pool(o.views)
	case o.far == nil:
		o.synced = o.now // which says all that there was to know
	default:
		o.synced, all = o.now, pool(o.views)
		known := join(join(all.known, all.seen), o.untilNow(wholeSet))
		all = view{known: known, released: known}
	}
	for i := range o.views {
		o.views[i] = all
	}
}

// orderings returns those of the workgroup, after moving on the ones that a barrier bears on.
func (s *sanitizer) orderings(what ir.Barrier) [2]*ordering {
	if what&(ir.BarrierWorkgroup|ir.BarrierSync) != 0 {
		s.sharedOrder.now++
	}
	if o := &s.deviceOrder; what&(deviceMemory|ir.BarrierSync) != 0 {
		var err error
		o.now, err = s.findings.calendar.next(o.now, o.group)
		if err != nil {
			s.cancel(err)
		}
	}
	return [...]*ordering{&s.sharedOrder, &s.deviceOrder}
}

// fence is a barrier that waits for nobody, or for the wave.
func (s *sanitizer) fence(what ir.Barrier) {
	for _, o := range s.orderings(what) {
		if what&o.covers == 0 {
			continue
		}
		for wave := range s.waves() {
			s.releaseWave(o, wave)
			if what&ir.BarrierWave != 0 {
				s.shareInWave(o, wave)
			}
		}
	}
}

// releaseWave takes the lanes of a whole wave to reach a fence together, which other waves need not.
func (s *sanitizer) releaseWave(o *ordering, wave []lane) {
	if len(wave) == s.waveSize {
		s.release(o, wave, o.untilNow(firstWaveSet+(s.base+int(wave[0]))/s.waveSize))
		return
	}
	for i, l := range wave {
		s.release(o, wave[i:i+1], o.untilNow(s.base+int(l)))
	}
}

// release is the fence of some lanes, which have done this much.
func (s *sanitizer) release(o *ordering, on []lane, done *knowledge) {
	var acquire, release joiner
	for _, l := range on {
		v := &o.views[s.base+int(l)]
		known := acquire.join(v.known, v.seen)
		*v = view{known: known, released: release.join(known, done)}
	}
}

func (s *sanitizer) shareInWave(o *ordering, wave []lane) {
	var known *knowledge
	for _, l := range wave {
		known = join(known, o.views[s.base+int(l)].released)
	}
	for _, l := range wave {
		o.views[s.base+int(l)] = view{known: known, released: known}
	}
}

// signal passes messages at the flags that the lanes reach. All send before any receives, since the
// order in which an atomic serves them is not known yet.
func (s *sanitizer) signal(m *memory, on []lane, at func(lane) int64, sends, receives bool) {
	for _, o := range [...]*ordering{&s.sharedOrder, &s.deviceOrder} {
		if o.views == nil {
			continue
		}
		board := o.near
		if o.far != nil && m.resource != nil {
			board = o.far
		}
		if sends {
			board.send(o.views[s.base:], m, on, at)
		}
		if receives && len(board) > 0 {
			board.receive(o.views[s.base:], m, on, at)
		}
	}
}

// send and receive do a lane's work only if it differs from that of the one before, as all may
// step one counter.
func (board messages) send(views []view, m *memory, on []lane, at func(lane) int64) {
	var last flag
	var sent *knowledge
	for _, l := range on {
		f, released := flag{m, at(l)}, views[l].released
		if released != nil && (f != last || released != sent) {
			board[f], last, sent = join(board[f], released), f, released
		}
	}
}

func (board messages) receive(views []view, m *memory, on []lane, at func(lane) int64) {
	var last flag
	var message *knowledge
	var seen joiner
	for _, l := range on {
		if f := (flag{m, at(l)}); f != last {
			last, message = f, board[f]
		}
		views[l].seen = seen.join(views[l].seen, message)
	}
}

// meetInWaves notes a wave operation. Each lane has had the results of its reads to get here, so a
// write by the same wave cannot overtake them:
//
//	sums[i] += WaveReadLaneAt(sums[i - 1], 0);
func (s *sanitizer) meetInWaves() {
	if len(s.shared) == 0 {
		return
	}
	s.sharedOrder.now++
	for wave := range s.waves() {
		s.waveMet[(s.base+int(wave[0]))/s.waveSize] = s.sharedOrder.now
	}
}
