package interp

import (
	"cmp"
	"fmt"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/ir"
)

// taints tracks undefined values. Each word has a shadow word, its taint, which travels with it
// through copies and arithmetic. A taint is reported only when it would change what the shader
// does or gives, since copying a partly written struct, or ignoring a lane's garbage, is fine.
//
// A taint is the number of a cause, above the number of the word within the cause's variable.
// Shadows that are clean in all lanes stay uniform, so correct code pays little.
type taints struct {
	sharedTaints []uint32 // one for each word of workgroup memory
	causes       []cause
	causeIDs     map[cause]uint32
}

const (
	clean    = 0
	wordBits = 12
	someWord = 1<<wordBits - 1 // a word too far into its variable to name
)

// A cause is where an undefined value came from: a variable, a global, an inactive lane or an operation.
type cause struct {
	hazard  ir.Hazards // 0 for what nothing has written
	origin  siteID
	global  *ir.Global
	use     siteID // the first that computed with it
	written uint32 // the bits of the word that are defined even so
	// member is, for a word of a union, the last write to it.
	// That alone is no fault, and does not outlast arithmetic.
	member memberUse

	judged      *instr // of an operation
	operands    [3]ir.Bits
	hasOperands bool
}

func (t *taints) taintOf(c cause) uint32 {
	id, ok := t.causeIDs[c]
	if !ok {
		if len(t.causes) == 1<<(32-wordBits) {
			return clean
		}
		id = uint32(len(t.causes))
		t.causes, t.causeIDs[c] = append(t.causes, c), id
	}
	return id << wordBits
}

// harmless reports whether a taint is no fault.
func (t *taints) harmless(taint uint32) bool {
	return taint == clean || t.causes[taint>>wordBits].member.writes
}

func (s *sanitizer) cleanse(regs []reg) {
	for _, r := range regs {
		s.shadow.regs[r].set(clean)
	}
}

func (s *sanitizer) allClean(regs []reg) bool {
	for _, r := range regs {
		if !s.shadow.regs[r].is(clean) {
			return false
		}
	}
	return true
}

// settle makes shadows uniform again if they are clean in the active lanes.
func (s *sanitizer) settle(regs []reg) {
	for _, r := range regs {
		if shadow := &s.shadow.regs[r]; !shadow.uniform() && s.greatest(shadow, whole, s.active) == clean {
			shadow.set(clean)
		}
	}
}

func (s *sanitizer) declareTainted(in *instr) {
	taint := s.taintOf(cause{origin: s.here(in)})
	s.shadow.declare(in, taint, s.active)
	for i := range in.count {
		s.shadow.vars[in.offset+i].set(taint | uint32(min(i, someWord)))
	}
}

// used returns the taint of what an instruction computes from a tainted word.
func (s *sanitizer) used(in *instr, taint uint32) uint32 {
	switch c := s.causes[taint>>wordBits]; {
	case s.harmless(taint):
		return clean
	case c.use == unknownSite && in.v.Op != ir.OpBitcast || c.written != 0:
		c.use, c.written = cmp.Or(c.use, s.here(in)), 0
		return s.taintOf(c) | taint&someWord
	}
	return taint
}

// firstTaint returns the first fault among a lane's registers.
func (s *sanitizer) firstTaint(regs []reg, l lane) uint32 {
	for _, r := range regs {
		if taint := s.shadow.regs[r].at(l); !s.harmless(taint) {
			return taint
		}
	}
	return clean
}

func (s *sanitizer) propagate(in *instr) {
	if s.allClean(in.src) {
		s.cleanse(in.dst)
		return
	}
	if movesBits(in.v) {
		s.propagateBits(in)
		return
	}
	var from, to uint32 // the last answer of used
	for _, l := range s.active.lanes() {
		if taint := s.firstTaint(in.src, l); taint != from {
			from, to = taint, s.used(in, taint)
		}
		for _, d := range in.dst {
			s.shadow.regs[d].fresh()[l] = to
		}
	}
	s.settle(in.dst)
}

func (s *sanitizer) propagateChoice(in *instr) {
	if s.allClean(in.src) {
		s.cleanse(in.dst)
		return
	}
	if settlesNaN(in.v) {
		s.shadow.assignAll(in.dst, in.src[2:], s.active)
		return
	}
	s.shadow.choose(in.dst[0], &s.regs[in.src[0]], in.src[1], in.src[2], s.active)
	for _, l := range s.active.lanes() {
		if taint := s.firstTaint(in.src[:1], l); taint != clean {
			s.shadow.regs[in.dst[0]].edit(s.width)[l] = s.used(in, taint)
		}
	}
	s.settle(in.dst)
}

// propagateVote gives each lane the taint of those that its result depends on. So a scan may run on
// past the end of its data.
func (s *sanitizer) propagateVote(in *instr) {
	if s.allClean(in.src) {
		s.cleanse(in.dst)
		return
	}
	for wave := range s.waves() {
		if in.v.Op == ir.OpWaveBallot {
			s.propagateBallot(in, wave)
			continue
		}
		first := slices.IndexFunc(wave, func(l lane) bool { return s.firstTaint(in.src, l) != clean })
		taint, tainted := uint32(clean), 0
		switch {
		case first < 0:
		case in.v.Op == ir.OpWaveReadFirst:
			taint = s.firstTaint(in.src, wave[0])
		case in.v.Op == ir.OpWavePrefix:
			taint, tainted = s.used(in, s.firstTaint(in.src, wave[first])), first+1
		default:
			taint = s.used(in, s.firstTaint(in.src, wave[first]))
		}
		for _, d := range in.dst {
			for i, l := range wave {
				s.shadow.regs[d].fresh()[l] = taint * bit(i >= tainted)
			}
		}
	}
	s.settle(in.dst)
}

// propagateBallot leaves the bits of the other lanes defined.
func (s *sanitizer) propagateBallot(in *instr, wave []lane) {
	var taints, undefined [4]uint32
	for _, l := range wave {
		if index, taint := int(l)%s.waveSize, s.firstTaint(in.src, l); taint != clean {
			taints[index/32] = s.used(in, taint)
			undefined[index/32] |= 1 << (index % 32)
		}
	}
	for i, d := range in.dst {
		taint := s.partly(taints[i], undefined[i])
		for _, l := range wave {
			s.shadow.regs[d].fresh()[l] = taint
		}
	}
}

func (s *sanitizer) propagateLane(in *instr) {
	s.observe(in, in.src[1:], "chooses this lane")
	from, to := &s.shadow.regs[in.src[0]], s.shadow.regs[in.dst[0]].fresh()
	inactive := s.taintOf(cause{hazard: ir.InactiveLane, origin: s.here(in), use: s.here(in)})
	for wave := range s.waves() {
		for _, l := range wave {
			to[l] = inactive | min(s.regs[in.src[1]].at(l), someWord)
			if source, active := s.sourceLane(in, wave, l); active {
				to[l] = from.at(source)
			}
		}
	}
	s.settle(in.dst)
}

// propagateShared moves taints to or from workgroup memory.
func (s *sanitizer) propagateShared(in *instr) {
	base := &s.regs[in.src[0]]
	for i := range in.cells {
		words := s.sharedTaints[in.offset/4+i:]
		switch in.kind {
		case load:
			s.loadTaints(&s.shadow.regs[in.dst[i]], words, base)
		case store:
			from := &s.shadow.regs[in.src[2+i]]
			for _, l := range s.active.lanes() {
				if at := uint(base.at(l) / 4); at < uint(len(words)) {
					words[at] = from.at(l)
				}
			}
		default:
			s.swapTaints(in, i, words, base)
		}
	}
	s.settle(in.dst)
}

func (s *sanitizer) loadTaints(to *register, words []uint32, base *register) {
	switch at := uint(base.row[0] / 4); {
	case !base.uniform():
		to.fresh()
		s.gather(to, base, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words)))
	case at < uint(len(words)):
		to.set(words[at])
	default:
		to.set(clean)
	}
}

// swapTaints follows word i of an atomic. Only a store or an exchange initializes memory.
func (s *sanitizer) swapTaints(in *instr, i int, words []uint32, base *register) {
	s.observe(in, in.src[2:], "goes into this atomic operation")
	overwrites := in.v.Op == ir.OpAtomicStore || in.v.Op == ir.OpAtomicExchange
	for _, l := range s.active.lanes() {
		old := uint32(clean)
		if at := uint(base.at(l) / 4); at < uint(len(words)) && words[at] != clean {
			old, words[at] = words[at], clean
			if !overwrites {
				words[at] = s.used(in, old)
			}
		}
		if len(in.dst) > 0 {
			s.shadow.regs[in.dst[i]].fresh()[l] = old
		}
	}
}

// observe reports an undefined value among registers on which the shader's behaviour depends.
func (s *sanitizer) observe(in *instr, regs []reg, effect string) {
	if s.allClean(regs) {
		return
	}
	reported := uint32(0)
	for _, l := range s.active.lanes() {
		taint := s.firstTaint(regs, l)
		if taint == clean || taint>>wordBits == reported || s.helps(l) {
			continue
		}
		reported = taint >> wordBits
		c, sink := s.causes[reported], s.here(in)
		if c.use == unknownSite {
			c.use = sink
		}
		if in.kind == printText && c.judged != nil {
			continue // printing is how one looks for such a number
		}
		s.report(cmp.Or(c.hazard, ir.UninitializedUse), c.use, l, func(f *finding) {
			s.explain(f, c, int(taint&someWord))
			if c.use != sink {
				f.notes = append(f.notes, note{site: sink, text: "the result " + effect})
			} else if effect == storeName(in.v) {
				f.notes = append(f.notes, note{text: "it " + effect})
			}
		})
	}
}

func (s *sanitizer) explain(f *finding, c cause, word int) {
	var name string
	var declared note
	switch v := s.findings.site(c.origin).v; {
	case c.judged != nil:
		f.message = describeNumber(c)
		return
	case c.global != nil:
		name = "groupshared " + c.global.Name + describePart(c.global.Type(), word)
		declared = note{pos: c.global.Pos, text: c.global.Name + " is declared here"}
	case v != nil && v.Op != ir.OpVar:
		f.message = "read of an inactive lane"
		if v.Op == ir.OpWaveRead && word != someWord {
			f.message = fmt.Sprintf("read of inactive lane %d, in a wave of %d", word, s.waveSize)
		}
		return
	case v != nil && v.Name != "":
		name = v.Name + describePart(v.Type.Elem, word)
		declared = note{site: c.origin, text: v.Name + " is declared here"}
	default:
		declared = note{site: c.origin, text: "it comes from here"}
	}
	f.message = "use of an uninitialized value"
	if name != "" {
		f.message += ": nothing has written " + name
	}
	f.notes = append(f.notes, declared)
}
