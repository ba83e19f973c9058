package lower

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A globalVarying is a global that Slang declares in or out. It is a static variable, which the
// entry point sets at its start or passes on at its end.
type globalVarying struct {
	v     *typed.Var
	parts []*varying
}

type globalVaryings struct{ ins, outs []globalVarying }

// flattenGlobals adds the varyings of the globals that the entry point uses.
func (w *wrapper) flattenGlobals() (g globalVaryings) {
	for _, v := range w.prog.Globals {
		switch {
		case v.Storage != typed.Static || !v.Mods.Has(syntax.In|syntax.Out) || !w.mentions(w.source, v):
		case v.Mods.Has(syntax.Out):
			g.outs = append(g.outs, globalVarying{v, w.flatten(&w.outputs, v.Type, v, v.Semantics())})
		default:
			g.ins = append(g.ins, globalVarying{v, w.flatten(&w.inputs, v.Type, v, v.Semantics())})
		}
	}
	return g
}

func (g globalVaryings) read(w *wrapper) {
	for _, in := range g.ins {
		w.static(in.v).store(w.body, w.gather(w.typeOf(in.v.Type), &in.parts))
	}
}

func (g globalVaryings) write(w *wrapper) {
	for _, out := range g.outs {
		w.scatter(w.static(out.v).load(w.body), &out.parts)
	}
}
