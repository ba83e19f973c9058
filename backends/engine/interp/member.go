package interp

import "github.com/slir-lang/slir/ir"

func (*compiler) memberMark(v *ir.Value) {}
func (*sanitizer) markMember(*instr)     {}
