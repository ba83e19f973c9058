package interp

import (
	"github.com/slir-lang/slir/ir"
)

// This file is for kernels that stand for another stage, which engine.Roles describes.

// Sanitizes implements engine.Sanitizer.
func (e Engine) Sanitizes() bool { return e.Sanitize != nil }

func (l *launch) isHelper(who invocation) bool {
	return l.roles.IsHelper != nil && l.roles.IsHelper(who.group, who.index)
}

// helps reports whether a lane is a helper.
func (s *sanitizer) helps(l lane) bool { return s.roles.IsHelper != nil && s.isHelper(s.invocation(l)) }

// firstOf returns one lane that stands for several which agree. It is no helper, if that can be.
func (s *sanitizer) firstOf(on []lane) []lane {
	for len(on) > 1 && s.helps(on[0]) {
		on = on[1:]
	}
	return on[:1]
}

func (l *launch) isKernelsOwn(g *ir.Global) bool { return l.roles.Owns != nil && l.roles.Owns(g.Name) }

// checkFeedback finds a shader that reads what its draw writes.
func (s *sanitizer) checkFeedback(in *instr, m *memory, on []lane) {
	for _, l := range on {
		if at := int64(s.regs[in.src[0]].at(l)) + int64(in.offset); at < int64(m.drawn) {
			s.report(ir.Feedback, s.here(in), l, func(f *finding) {
				f.message = m.global.Name + " is sampled while it is drawn to, as a target of the same draw"
			})
		}
	}
}
