package interp

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// A sanitizer looks at each instruction of a gang just before it runs.
type sanitizer struct {
	*gang
	*groupWatch
	shadow bank // the taints of the gang's registers and variables

	stack   siteID // the call that is running
	current *instr
	stamps  []stamp // by lane, if the gang has several workgroups; those have no barriers
}

func newSanitizer(g *gang, watch *groupWatch) *sanitizer {
	return &sanitizer{gang: g, groupWatch: watch, shadow: newBank(g.program, g.width)}
}

// A groupWatch is what the sanitizers of a crew know together.
type groupWatch struct {
	taints
	sharedOrder, deviceOrder ordering
	waveMet                  []moment // when each wave last ran a wave operation, in sharedOrder
	known                    map[site]siteID
	backlog                  backlog
}

func newGroupWatch(l *launch, shared *memory) *groupWatch {
	w := &groupWatch{
		sharedOrder: newOrdering(l, ir.BarrierWorkgroup, nil),
		deviceOrder: newOrdering(l, deviceMemory, l.findings.messages),
		waveMet:     make([]moment, l.groupSize/l.waveSize+1),
		known:       map[site]siteID{},
	}
	w.sharedTaints = make([]uint32, l.sharedSize()/4)
	w.causes, w.causeIDs = []cause{{}}, map[cause]uint32{}
	shared.history = &history{words: make([]accesses, len(w.sharedTaints)), grain: 4, shared: true, private: true}
	shared.history.polled = slices.ContainsFunc(l.shared, func(p place) bool {
		return p.global.Flags&ir.Coherent != 0 && l.watched.mayPoll(p.global)
	})
	return w
}

// start begins a workgroup.
func (w *groupWatch) start(l *launch, group int64) {
	w.sharedOrder.start(group, w.sharedOrder.now+1) // so all that the last one did is over
	w.deviceOrder.start(group, l.findings.calendar.first(group))
	for _, p := range l.shared {
		taint := w.taintOf(cause{global: p.global})
		for i := range (p.end - p.start) / 4 {
			w.sharedTaints[p.start/4+i] = taint | uint32(min(i, someWord))
		}
	}
}

// start begins the gang's part of a workgroup.
func (s *sanitizer) start() {
	for i := range s.privates {
		s.shadow.vars[i].set(clean)
		s.shadow.vars[i].owners = lane(s.active.count)
	}
	s.cleanse(s.main.params)
	s.stamps = s.stamps[:0]
	for i := 0; s.pack > 1 && i < s.pack; i++ {
		for index := range s.stride {
			s.stamps = append(s.stamps, stampOf(s.findings.calendar.first(s.firstGroup+int64(i)), index))
		}
	}
}

// call notes that a call starts, and returns what returnTo needs when it ends.
func (s *sanitizer) call(in *instr) siteID {
	caller := s.stack
	s.stack = s.here(in)
	return caller
}

func (s *sanitizer) returnTo(caller siteID) { s.stack = caller }

// here returns the site of an instruction that is running.
func (s *sanitizer) here(in *instr) siteID {
	at := site{caller: s.stack, v: in.v}
	id, ok := s.known[at]
	if !ok {
		id = s.findings.intern(at)
		if id != unknownSite {
			s.known[at] = id
		}
	}
	return id
}

func (s *sanitizer) before(in *instr) {
	s.current = in
	switch in.kind {
	case compute, computeWide, findNaN:
		s.propagate(in)
		if op := in.v.Op; (op == ir.OpDiv || op == ir.OpRem) && in.v.Type.Scalar.IsInteger() {
			s.checkDivisor(in)
		} else if s.findings.checks.NaN && in.v.Type.Scalar.IsFloat() && (op.Is(ir.Elementwise) || op == ir.OpConvert) {
			s.checkFinite(in)
		}
	case element:
		s.propagate(in)
		s.checkIndex(in)
		s.checkAgreement(in)
	case judgement:
		s.judge(in)
	case choose:
		s.propagateChoice(in)
	case branch, dispatch:
		s.observe(in, in.src, "decides this branch")
	case printText:
		s.observe(in, in.src, "is printed here")
	case declare:
		s.declareTainted(in)
	case loadVariable:
		s.observe(in, in.src, "is part of this address")
		s.shadow.loadVariable(in, &s.regs[in.src[0]], s.active)
		s.settle(in.dst)
	case storeVariable:
		s.observe(in, in.src[:1], "is part of this address")
		s.shadow.storeVariable(in, &s.regs[in.src[0]], s.active)
	case load, store, atomically:
		s.access(in)
	case barrier:
		s.barrier(in)
	case vote:
		s.propagateVote(in)
		s.meetInWaves()
	case readLane:
		s.propagateLane(in)
		s.meetInWaves()
	case count:
		s.cleanse(in.dst)
		for m, on := range s.byMemory(in.src[0]) {
			s.signal(m, on, func(lane) int64 { return counterFlag }, true, true)
		}
	case length, laneIndex:
		s.cleanse(in.dst)
	case markMember:
		s.markMember(in)
	}
}

// distinct returns the active lanes, or just the first if all agree on these registers.
func (s *sanitizer) distinct(regs ...reg) []lane {
	for _, r := range regs {
		if !s.regs[r].uniform() {
			return s.active.lanes()
		}
	}
	return s.firstOf(s.active.lanes())
}

// operand returns operand i of an arithmetic instruction.
func (s *sanitizer) operand(in *instr, i int, l lane) ir.Bits {
	if in.kind == computeWide {
		return s.pair(in.src[2*i:], l)
	}
	return ir.Bits(s.regs[in.src[i]].at(l))
}

func (s *sanitizer) checkDivisor(in *instr) {
	divisor := in.src[1:2]
	if in.kind == computeWide {
		divisor = in.src[2:4]
	}
	for _, l := range s.distinct(divisor...) {
		// An uninitialized divisor is zero only here, and has a report of its own.
		if s.operand(in, 1, l) == 0 && s.harmless(s.shadow.regs[divisor[0]].at(l)) && !s.helps(l) {
			s.report(ir.DivisionByZero, s.here(in), l, func(f *finding) { f.message = "integer division by zero" })
			return
		}
	}
}

func (s *sanitizer) checkIndex(in *instr) {
	index, handle := &s.regs[in.src[1]], &s.regs[in.src[2]]
	limit := func(l lane) (uint32, *memory) {
		switch m := s.memoryOf(handle.at(l)); {
		case m.resource != nil:
			return uint32(max(len(m.data)-startOfTail(in.v), 0) / max(in.offset, 1)), m
		case m.global != nil:
			return uint32(len(m.data) / 4), m
		}
		return uint32(in.count), nil
	}
	n, m := limit(s.active.first())
	if handle.uniform() && s.greatest(index, whole, s.active) < n {
		return
	}
	for _, l := range s.distinct(in.src[1:]...) {
		if !handle.uniform() {
			n, m = limit(l)
		}
		if index.at(l) < n || !s.harmless(s.shadow.regs[in.src[1]].at(l)) || s.helps(l) {
			continue
		}
		s.report(ir.OutOfBounds, s.here(in), l, func(f *finding) {
			name, i := describeAddress(in.v.Args[0]), in.v.Args[1].Type.Scalar.Int(ir.Bits(index.at(l)))
			if m != nil {
				name = m.global.Name
			}
			f.message = fmt.Sprintf("index %d is out of bounds: %s has %s", i, name, plural(int(n), "element"))
			if m != nil && in.v.Flags&ir.Implicit != 0 {
				f.message = "the coordinate is out of bounds of " + name
			}
			explainAddress(f, m, in)
		})
		return
	}
}

// startOfTail returns where in its buffer the unsized array starts that an instruction indexes.
func startOfTail(elem *ir.Value) int {
	if array := elem.Args[0]; array.Op == ir.OpFieldAddr {
		return array.Args[0].Type.Elem.Offset(array.Index())
	}
	return 0
}

// access checks a load, a store or an atomic.
func (s *sanitizer) access(in *instr) {
	s.observe(in, in.src[:2], "is part of this address")
	if in.v.Args[0].Type.Space == ir.Workgroup {
		s.propagateShared(in)
	} else {
		s.observe(in, in.src[2:], cmp.Or(storeName(in.v), "is written to a buffer here"))
		s.cleanse(in.dst)
	}
	for m, on := range s.byMemory(in.src[1]) {
		isRaw := in.v.Args[0].Op == ir.OpRawAddr // an address may lead into a structured buffer
		if m.resource != nil && (isRaw || !isIndexed(m.global.Handle())) {
			s.checkExtent(in, m, on)
		}
		if m.resource != nil && in.kind == load && s.findings.checks.NaN {
			s.checkFiniteLoad(in, m, on)
		}
		if p := s.findings.checks.Probe; p != nil && in.kind != load {
			s.probe(p, in, m, on)
		}
		if m.history != nil {
			s.checkRaces(in, m, on)
		}
		if m.drawn > 0 {
			s.checkFeedback(in, m, on)
		}
	}
}

// storeName returns what a store means, if a kernel has said so: "is the output COLOR".
func storeName(v *ir.Value) string {
	if v.Op != ir.OpStore {
		return ""
	}
	return v.Name
}

// isIndexed reports whether an access past the end of a buffer has been found by its index.
func isIndexed(buffer *ir.Type) bool {
	return buffer.Resource.Buffer == ir.Structured || buffer.Resource.Buffer == ir.StorageBlock
}

// checkExtent finds accesses past the end of a raw or a constant buffer.
func (s *sanitizer) checkExtent(in *instr, m *memory, on []lane) {
	size := 0
	for _, c := range in.cells {
		size = max(size, int(c.offset)+int(c.size))
	}
	base, raw := &s.regs[in.src[0]], in.v.Args[0].Op == ir.OpRawAddr
	if base.uniform() {
		on = s.firstOf(on)
	}
	for _, l := range on {
		at := int64(base.at(l)) + int64(in.offset)
		isFine := at+int64(size) <= int64(len(m.data)) || at >= outside && !raw
		if isFine || s.helps(l) {
			continue
		}
		s.report(ir.OutOfBounds, s.here(in), l, func(f *finding) {
			offset := fmt.Sprint("offset ", at)
			if at >= outside {
				offset = "an offset of 2 GB or more"
			}
			f.message = fmt.Sprintf("%s of %s at %s is out of bounds: %s has %s",
				verb(in.v), plural(size, "byte"), offset, m.global.Name, plural(len(m.data), "byte"))
			explainAddress(f, m, in)
		})
		return
	}
}

func (s *sanitizer) barrier(in *instr) {
	switch what := ir.Barrier(in.v.Imm); {
	case what&ir.BarrierSync == 0:
		s.fence(what)
	case s.pause == nil: // otherwise the crew knows who else gets here
		s.meet(in, s.active.lanes())
	}
}

// meet checks a barrier of the workgroup, which the invocations with these indices have reached.
func (s *sanitizer) meet(in *instr, arrived []lane) {
	what := ir.Barrier(in.v.Imm)
	for _, o := range s.orderings(what) {
		o.synchronize(what)
	}
	if len(arrived) == s.groupSize {
		return
	}
	s.report(ir.DivergentBarrier, s.here(in), s.active.first(), func(f *finding) {
		missing := 0
		for missing < len(arrived) && int(arrived[missing]) == missing {
			missing++
		}
		f.message = fmt.Sprintf("barrier in divergent control flow: only %d of the workgroup's %d invocations reach it",
			len(arrived), s.groupSize)
		f.notes = []note{{text: s.describe(invocation{s.firstGroup, missing}) + " does not"}}
	})
}

// nonFinite returns the name of a NaN or an infinity, and "" for any other number.
func nonFinite(t ir.Scalar, x ir.Bits) string {
	switch f := t.Float(x); {
	case !t.IsFloat():
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 0):
		return "infinity"
	}
	return ""
}

// checkFinite runs an instruction ahead of the gang, to see whether it makes a NaN or an infinity.
func (s *sanitizer) checkFinite(in *instr) {
	if in.kind == compute {
		s.compute(in)
	} else {
		s.computeWide(in)
	}
	t := in.v.Args[0].Type.Scalar
	for _, l := range s.distinct(in.dst...) {
		result := ir.Bits(s.regs[in.dst[0]].at(l))
		if len(in.dst) == 2 {
			result = s.pair(in.dst, l)
		}
		made := nonFinite(in.v.Type.Scalar, result)
		if made == "" || s.helps(l) {
			continue
		}
		args, inherited := make([]string, len(in.v.Args)), make([]string, len(in.v.Args))
		for i := range args {
			args[i], inherited[i] = formatNumber(t, s.operand(in, i, l)), nonFinite(t, s.operand(in, i, l))
		}
		if !slices.Contains(inherited, made) && s.shadow.regs[in.dst[0]].at(l) == clean {
			s.report(ir.NotANumber, s.here(in), l, func(f *finding) {
				f.message = fmt.Sprintf("the first %s comes from %s(%s)", made, in.v.Op, strings.Join(args, ", "))
			})
			return
		}
	}
}

func (s *sanitizer) checkFiniteLoad(in *instr, m *memory, on []lane) {
	for _, c := range in.cells {
		for _, l := range on {
			at := int64(s.regs[in.src[0]].at(l)) + int64(in.offset) + int64(c.offset)
			x := ir.Bits(m.read(at, c.size))
			if c.scalar == ir.F64 {
				x |= ir.Bits(m.read(at+4, c.size)) << 32
			}
			if found := nonFinite(c.scalar, x); found != "" {
				s.report(ir.NotANumber, s.here(in), l, func(f *finding) {
					f.message = fmt.Sprintf("the first %s comes from byte %d of %s", found, at, m.global.Name)
				})
				break
			}
		}
	}
}
