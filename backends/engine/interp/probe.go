package interp

import (
	"github.com/slir-lang/slir/ir/diag"
)

// A Probe asks the sanitizer who wrote one byte of a resource last. The run must have one thread.
type Probe struct {
	Data   []byte // all of the resource's
	Offset int

	// The run sets these, unless nothing writes the byte.
	Who string        // the invocation
	At  diag.Position // which is not valid if the shader has no lines

	site siteID
	by   invocation
	hit  bool
}

// probe notes a store or an atomic that reaches the byte in question.
func (s *sanitizer) probe(p *Probe, in *instr, m *memory, on []lane) {
	if len(m.data) == 0 || &m.data[0] != &p.Data[0] {
		return
	}
	for _, l := range on {
		for _, c := range in.cells {
			start := int64(s.regs[in.src[0]].at(l)) + int64(in.offset) + int64(c.offset)
			if start <= int64(p.Offset) && int64(p.Offset) < start+int64(c.size) {
				p.site, p.by, p.hit = s.here(in), s.invocation(l), true
			}
		}
	}
}

// answer fills in a probe, which may be nil, after the run.
func (l *launch) answer(p *Probe) {
	if p != nil && p.hit {
		p.Who, p.At = l.describe(p.by), l.module.Files.Position(l.trace(p.site)[0].pos)
	}
}
