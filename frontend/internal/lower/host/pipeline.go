package host

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// Code is the function of an entry point, while lowering builds it.
type Code struct {
	*ir.Builder
	// Reshape returns the value of type t that holds the leading scalars of x, and then zeros.
	Reshape func(x *ir.Value, t *ir.Type) *ir.Value
}

// A Pipeline gives an entry point its inputs and takes its outputs. The source declares them in
// structs at any depth; in the IR each is a parameter of its own.
type Pipeline struct {
	*Boundary
	Code
	entry           *EntryPoint
	inputs, outputs []*varying
	ports           map[typed.Decl]*Port
}

// A Port is a parameter, a result or a global that crosses the pipeline. Loading it gathers its
// inputs, and storing to it scatters a value over its outputs.
type Port struct {
	pipeline  *Pipeline
	typ       *ir.Type
	ins, outs []*varying
}

// Connect declares the parameters of an entry point, and reads its inputs. The globals are
// those marked in or out that it uses. After an error it returns nil.
func (h *Boundary) Connect(e *EntryPoint, globals []*typed.Var, code Code) *Pipeline {
	w := &Pipeline{Boundary: h, Code: code, entry: e, ports: map[typed.Decl]*Port{}}
	if h.convention().resultFirst {
		w.addResult()
	}
	for _, p := range e.Source.Params {
		if !h.IsUniform(e, p) && !h.isDrawn(p) {
			w.addVariable(p, p.Dir != typed.Out, p.Dir != typed.In)
		}
	}
	if !h.convention().resultFirst {
		w.addResult()
	}
	for _, v := range globals {
		isOutput := v.Mods.Has(syntax.Out)
		w.addVariable(v, !isOutput, isOutput)
	}
	if !w.classify() {
		return nil
	}
	w.readInputs()
	w.declareOutputs()
	w.assignLocations(w.inputs)
	w.assignLocations(w.outputs)
	return w
}

// Port returns the port of a parameter or a global, or of the source function for its result.
// It is nil for a uniform, and for a void result.
func (w *Pipeline) Port(d typed.Decl) *Port { return w.ports[d] }

func (w *Pipeline) addResult() {
	f := w.entry.Source
	if d, ok := f.Syntax.(*syntax.FuncDecl); ok && f.Result.Kind != typed.Void {
		outs := w.flatten(&w.outputs, f.Result, f, d.Semantics)
		w.ports[f] = &Port{pipeline: w, typ: w.lowering.TypeOf(f.Result), outs: outs}
	}
}

func (w *Pipeline) addVariable(v *typed.Var, isInput, isOutput bool) {
	p := &Port{pipeline: w, typ: w.lowering.TypeOf(v.Type)}
	if isInput {
		p.ins = w.flatten(&w.inputs, v.Type, v, v.Semantics())
	}
	if isOutput {
		p.outs = w.flatten(&w.outputs, v.Type, v, v.Semantics())
	}
	w.ports[v] = p
}

// Load returns the value that the inputs of p make up.
func (p *Port) Load() *ir.Value {
	rest := p.ins
	var gather func(t *ir.Type) *ir.Value
	gather = func(t *ir.Type) *ir.Value {
		if !isVarying(t) {
			return p.pipeline.Assemble(t, func(i int) *ir.Value { return gather(t.Part(i)) })
		}
		next := rest[0]
		rest = rest[1:]
		return next.value
	}
	return gather(p.typ)
}

// Store writes the parts of x to the outputs of p. It may be done any number of times.
func (p *Port) Store(x *ir.Value) {
	rest := p.outs
	var scatter func(x *ir.Value)
	scatter = func(x *ir.Value) {
		if isVarying(x.Type) {
			p.pipeline.writeOutput(rest[0], x)
			rest = rest[1:]
			return
		}
		for i := range x.Type.NumParts() {
			scatter(p.pipeline.Extract(x, i))
		}
	}
	scatter(x)
}
