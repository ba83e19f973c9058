package interp

import "github.com/slir-lang/slir/ir"

const smallDispatch = 1 << 16

type (
	sanitizer struct{ shadow bank }
	findings  struct{}
	history   struct{}
)

func newSanitizer(*gang) *sanitizer      { return nil }
func (*sanitizer) start()                {}
func (*sanitizer) before(*instr)         {}
func (*sanitizer) call(*instr) int       { return 0 }
func (*sanitizer) returnTo(int)          {}
func (*launch) watch(*memory)            {}
func (*compiler) memberMark(v *ir.Value) {}
