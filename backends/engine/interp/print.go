package interp

import (
	"github.com/slir-lang/slir/backends/engine/internal/printf"
	"github.com/slir-lang/slir/ir"
)

// maxPrinted is how many bytes a gang holds back in order to print one invocation after another.
const maxPrinted = 1 << 20

func (g *gang) print(in *instr) {
	if g.out == nil {
		return
	}
	if g.output == nil {
		g.output = make([][]byte, g.width)
	}
	args := make([]printf.Arg, len(in.v.Args))
	for i, arg := range in.v.Args {
		args[i] = printf.Arg{Scalar: arg.Type.Scalar, Bits: make([]ir.Bits, arg.Type.Lanes())}
	}
	for _, l := range g.active.lanes() {
		pairs := in.src
		for _, arg := range args {
			for i := range arg.Bits {
				arg.Bits[i], pairs = g.pair(pairs, l), pairs[2:]
			}
		}
		before := len(g.output[l])
		g.output[l] = printf.Append(g.output[l], g.module.Text(in.v), args)
		g.printed += len(g.output[l]) - before
	}
	if g.printed > maxPrinted {
		g.flush()
	}
}

// flush writes what the lanes have printed. A failure ends the dispatch.
func (g *gang) flush() {
	for l, text := range g.output {
		if len(text) > 0 {
			if _, err := g.out.Write(text); err != nil {
				g.cancel(err)
			}
			g.output[l] = text[:0]
		}
	}
	g.printed = 0
}
