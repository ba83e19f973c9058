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
	special         [len(roles)][]*typed.Var // the parameters that have each role

	// PatchFunction makes the patch constants of a hull stage. Its parameters and result have ports too.
	PatchFunction *typed.Func
}

// A Port is a parameter, a result or a global that crosses the pipeline. Loading it gathers its
// inputs, and storing to it scatters a value over its outputs.
type Port struct {
	pipeline  *Pipeline
	typ       *ir.Type
	ins, outs []*varying
	role      role
	stream    int

	// Payload is the address of what a mesh stage is passed, if the port is that.
	Payload *ir.Value
}

// Connect declares the parameters of an entry point, and reads its inputs. The globals are
// those marked in or out that it uses. After an error it returns nil.
func (h *Boundary) Connect(e *EntryPoint, globals []*typed.Var, code Code) *Pipeline {
	w := &Pipeline{Boundary: h, Code: code, entry: e, ports: map[typed.Decl]*Port{}}
	w.addFunction(e.Source)
	for _, v := range globals {
		isOutput := v.Mods.Has(syntax.Out)
		w.addVariable(v, !isOutput, isOutput)
	}
	w.completePrimitives()
	if !w.classify() {
		return nil
	}
	w.settleRates()
	w.readInputs()
	w.declareOutputs()
	w.assignLocations(w.inputs, e.Stage == ir.Domain)
	w.assignLocations(w.outputs, e.Stage == ir.Hull)
	return w
}

// Port returns the port of a parameter or a global, or of the source function for its result.
// It is nil for a uniform, and for a void result.
func (w *Pipeline) Port(d typed.Decl) *Port { return w.ports[d] }

// addFunction gives ports to the entry point, or to its patch function, which can have no uniforms.
func (w *Pipeline) addFunction(f *typed.Func) {
	if w.convention().resultFirst {
		w.addResult(f)
	}
	for _, p := range f.Params {
		if f == w.entry.Source && (w.IsUniform(w.entry, p) || w.isDrawn(p)) {
			continue
		}
		if !w.addSpecial(p) {
			w.addVariable(p, p.Dir != typed.Out, p.Dir != typed.In)
		}
	}
	if !w.convention().resultFirst {
		w.addResult(f)
	}
}

func (w *Pipeline) addResult(f *typed.Func) {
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

// IsCopiedOut reports whether p is a parameter whose value goes to outputs once the function returns.
func (p *Port) IsCopiedOut() bool { return p.role == ordinary && len(p.outs) > 0 }

// Load returns the value that the inputs of p make up.
func (p *Port) Load() *ir.Value {
	if p.role != ordinary {
		return p.readArrays(p.typ)
	}
	return p.pipeline.gather(p.typ, p.ins, func(v *varying) *ir.Value { return v.value })
}

// gather returns the value of type t whose parts are what read gives for the varyings.
func (w *Pipeline) gather(t *ir.Type, rest []*varying, read func(*varying) *ir.Value) *ir.Value {
	var part func(t *ir.Type) *ir.Value
	part = func(t *ir.Type) *ir.Value {
		if !isVarying(t) {
			return w.Assemble(t, func(i int) *ir.Value { return part(t.Part(i)) })
		}
		next := rest[0]
		rest = rest[1:]
		return read(next)
	}
	return part(t)
}

// Store writes the parts of x to the outputs of p. A hull stage writes those of its own control point.
func (p *Port) Store(x *ir.Value) {
	w, all := p.pipeline, p.outlet()
	if len(p.outs) > 0 && p.outs[0].rate == ir.PerVertex {
		all = all.indexed(w.Func.Input(ir.InvocationID))
	}
	all.Store(w.Code, x)
}
