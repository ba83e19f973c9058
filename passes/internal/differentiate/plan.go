package differentiate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A plan says where the reverse half of a linear function gets each value that it needs.
type plan struct {
	*transposer
	f     *ir.Func
	top   *frame
	depth int // of the tapes of calls within its own

	facts   []facts
	sources []source // by ID
	slots   []slot   // by ID: of a value or a variable on the tape
	sizes   []int    // by ID: the instructions that computing a value again takes

	regions map[*ir.Value]*stretches // by terminator
	loops   map[*ir.Value]*loopPlan
	tapes   map[*ir.Value]slot   // of the calls
	reruns  map[*ir.Value]*rerun // of the calls and loops that the reverse half runs again
}

// A source is where a value comes from.
type source uint8

const (
	unneeded    source = iota
	fromTape           // a variable then lives there
	fromCaller         // as an argument
	fromRound          // it is a counter
	fromScratch        // it is computed again; a variable is a copy of a parameter, and is made again
)

// A frame is the part of the tape for the function as a whole, or for one round of a loop.
type frame struct {
	loop   *ir.Value // or nil
	fields []ir.Field
	t      *ir.Type // once it is complete; nil if it is empty
}

// A slot is a field of a frame. The zero slot stands for none.
type slot struct {
	*frame
	field int
}

func (f *frame) add(name string, t *ir.Type) slot {
	f.fields = append(f.fields, ir.Field{Name: cmp.Or(name, "value"), Type: t})
	return slot{f, len(f.fields) - 1}
}

// close gives a frame its type, with distinct names for its fields.
func (p *plan) close(f *frame, suffix string) {
	uses := map[string]int{}
	for i := range f.fields {
		name := &f.fields[i].Name
		for uses[*name]++; uses[*name] > 1; uses[*name]++ {
			*name += "_" + strconv.Itoa(uses[*name]-1)
		}
	}
	if f.fields != nil {
		f.t = p.Struct(sourceName(p.f)+suffix, f.fields)
	}
}

func (t *transposer) newPlan(f *ir.Func) *plan {
	f.Renumber() // so that IDs compare as places in the text
	n := f.NumIDs()
	p := &plan{
		transposer: t, f: f, top: &frame{},
		facts: make([]facts, n), sources: make([]source, n), slots: make([]slot, n), sizes: make([]int, n),
		regions: map[*ir.Value]*stretches{}, loops: map[*ir.Value]*loopPlan{},
		tapes: map[*ir.Value]slot{}, reruns: map[*ir.Value]*rerun{},
	}
	p.survey()
	p.region(f.Body, p.top)
	p.close(p.top, ".Tape")
	return p
}

// stretches are the parts of a region between the constructs by which control can leave it early.
type stretches struct {
	list []ir.Region
	// reached holds the number of the last that control came to, if the reverse half must know.
	reached slot
}

func (p *plan) cut(r ir.Region) *stretches {
	s, start := &stretches{}, 0
	for i, v := range r {
		if p.facts[v.ID].escapes || i == len(r)-1 {
			s.list, start = append(s.list, r[start:i+1]), i+1
		}
	}
	p.regions[r.Last()] = s
	return s
}

func (p *plan) hasWork(r ir.Region) bool {
	return slices.ContainsFunc(r, func(v *ir.Value) bool { return p.facts[v.ID].hasWork })
}

func (p *plan) region(r ir.Region, in *frame) {
	if s := p.cut(r); slices.ContainsFunc(s.list[1:], p.hasWork) {
		s.reached = in.add("reached", p.Number(ir.U32))
	}
	p.instructions(r, in)
}

func (p *plan) instructions(r ir.Region, in *frame) {
	for _, v := range r {
		switch {
		case !p.facts[v.ID].hasWork || v.Op.Is(ir.Terminator):
		case v.Op == ir.OpLoop:
			p.loop(v, in)
		case v.Op == ir.OpCall:
			p.call(v, in)
		default:
			p.needOperands(v.Args)
			for _, inner := range v.Regions() {
				p.region(inner, in)
			}
		}
	}
}

// needOperands takes those that are no tangents, and the indices in the addresses of those that are.
func (p *plan) needOperands(operands []*ir.Value) {
	for _, x := range operands {
		if !isLinear(x) {
			p.need(x, lookahead)
		} else if optimize.IsPartAddr(x) {
			p.needOperands(x.Args)
		}
	}
}

const (
	// A call or a loop inside a loop is run again, if it can be, when its tape is larger than this.
	maxNestedBytes = 256
	// So is a call whose tape holds others this deep, which keeps types within the limits of targets.
	maxTapeDepth = 48
)

func (p *plan) call(v *ir.Value, in *frame) {
	h := p.split(v.Callee)
	for i, arg := range v.Args {
		if isLinear(v.Callee.Params[i]) || slices.Contains(h.needs, i) {
			p.needOperands([]*ir.Value{arg})
		}
	}
	if h.tape == nil {
		return
	}

	size, prefers := p.size(h.tape), v.Callee.Flags
	isLarge := in.loop != nil && size > maxNestedBytes && prefers&ir.PreferCheckpoint == 0
	if isLarge || prefers&ir.PreferRecompute != 0 || h.depth >= maxTapeDepth {
		if inputs := p.inputsOf(v); p.canRerun(v, inputs) {
			p.rerun(v, inputs, in)
			p.remark(p.f, v.Pos, "the backward derivative calls %s again, and does not keep its %d bytes",
				sourceName(v.Callee), size)
			return
		}
	}
	p.depth = max(p.depth, h.depth+1)
	p.tapes[v] = in.add(strings.ReplaceAll(sourceName(v.Callee), ".", "_"), h.tape)
}
