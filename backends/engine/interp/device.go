package interp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// These checks are of what the interpreter can do and a GPU cannot.

// usualSharedLimit is the bytes of groupshared memory that Direct3D 12 gives a workgroup, and so that
// all desktop GPUs have.
const usualSharedLimit = 32 << 10

// checkSharedSize reports a workgroup that has more memory than the device, at its largest variable.
func (l *launch) checkSharedSize(list *diag.List) {
	limit, total := cmp.Or(l.findings.checks.SharedLimit, usualSharedLimit), 0
	var largest *ir.Global
	for _, p := range l.shared {
		if l.isKernelsOwn(p.global) {
			continue
		}
		total += p.global.Type().PackedSize()
		if largest == nil || p.global.Type().PackedSize() > largest.Type().PackedSize() {
			largest = p.global
		}
	}
	if total > limit {
		d := list.Errorf(largest.Pos, "%s uses %d bytes of groupshared memory, and the device has %d",
			l.entry.Name, total, limit)
		d.Code = "shared-memory"
		d.Notef(0, "if your device has more, say so with -shared-limit")
	}
}

// checkAgreement finds lanes of a wave that choose different resources without saying so. A GPU may
// give them all the first lane's.
func (s *sanitizer) checkAgreement(in *instr) {
	index := &s.regs[in.src[1]]
	if index.uniform() || !s.watched.unmarked[in.v] {
		return
	}
	waveOf := func(l lane) invocation {
		who := s.invocation(l)
		return invocation{who.group, who.index / s.widestWave}
	}
	for i, l := range s.active.lanes()[1:] {
		before := s.active.lanes()[i]
		if index.at(l) == index.at(before) || waveOf(l) != waveOf(before) {
			continue
		}
		s.report(ir.NonUniformIndex, s.here(in), l, func(f *finding) {
			name := strings.Replace(describeAddress(in.v.Args[0]), layout.DescriptorSuffix, "", 1)
			f.message = fmt.Sprintf("the index into %s differs within a wave, and lacks NonUniformResourceIndex", name)
			f.notes = []note{{text: fmt.Sprintf("it is %d, and %d in %s",
				index.at(l), index.at(before), s.describe(s.invocation(before)))}}
		})
		return
	}
}
