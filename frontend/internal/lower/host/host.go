// Package host decides what the host sees of a shader: its entry points, the bindings and
// layouts of its uniforms, and the locations of its inputs and outputs. Where dxc and slangc
// decide differently, a table of conventions follows the one that the shader was written for.
//
// Take this fragment shader:
//
//	struct Material { float4 tint; Texture2D albedo; }
//	Material material;
//	[shader("fragment")] float4 main(float2 uv : UV) : SV_Target { ... }
//
// Declare selects main, and takes material apart. Its data, tint, goes into the buffer of loose
// uniforms, and material.albedo becomes a global of its own. A Parameter remembers where each part
// went, so that lowering can read it. Each global that needs a binding is a leaf of a claim.
//
// Lowering then builds the IR's entry point, and asks a Pipeline for its inputs and outputs: uv
// becomes a parameter at location 0, and the result a pointer to an output.
//
// Finish hands out the bindings and registers of the claims. That waits for the code, since a
// buffer has a counter, which takes a binding, only if something uses it.
package host

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// Lowering is what this package needs of the one that lowers code.
type Lowering interface {
	// TypeOf returns the IR type of the values of t.
	TypeOf(t *typed.Type) *ir.Type
	// Constant returns the value of e, or nil if it is not known before the shader runs.
	Constant(e typed.Expr) *ir.Value
	// DecorateField gives f the decorations that the inline SPIR-V on v asks for.
	DecorateField(v *typed.Var, f *ir.Field)
	// PositiveSize returns a count that specialization constants decide. What names it in an error.
	PositiveSize(e typed.Expr, what string) *ir.Size
}

// A Boundary is where one module meets the host.
type Boundary struct {
	m        *ir.Module
	prog     *typed.Program
	opts     *Options
	diags    *diag.List
	lowering Lowering

	entries  []*EntryPoint
	uniforms map[*typed.Var]Uniform
	holds    map[*typed.Type]bool     // see HoldsResource
	data     map[*typed.Type]*ir.Type // see DataOf

	drawn map[*typed.Var]*ir.Global // see Drawn

	claims   []*claim
	counted  []*ir.Value  // the buffers whose counters the code uses
	counters []*ir.Global // those that have one for that reason alone

	views []declaredView
	asked map[*typed.Type]syntax.Modifiers // see NoteModifiers

	attachments ranges       // the indices that subpass inputs name
	unattached  []*ir.Global // the inputs that name none
}

// New returns the boundary of a module that is about to be lowered from prog.
func New(m *ir.Module, prog *typed.Program, opts *Options, diags *diag.List, lowering Lowering) *Boundary {
	return &Boundary{
		m: m, prog: prog, opts: opts, diags: diags, lowering: lowering,
		uniforms: map[*typed.Var]Uniform{},
		holds:    map[*typed.Type]bool{},
		data:     map[*typed.Type]*ir.Type{},
	}
}

// Declare makes the globals that the host binds, ahead of all other names, and returns the
// entry points. Their functions have neither parameters nor a body yet.
func (h *Boundary) Declare() []*EntryPoint {
	h.selectEntries()
	h.declareUniforms()
	for _, e := range h.entries {
		e.Func = h.m.NewFunc(e.Source.Name, h.m.Void())
		e.Func.Pos, e.Func.Entry = e.Source.Pos, h.describeEntry(e)
		if h.opts.selectsTests() {
			e.Func.Entry.Test = h.describeTest(e.Source)
		}
	}
	return h.entries
}

// Uniform locates a variable that the host gives, if v is one.
func (h *Boundary) Uniform(v *typed.Var) (Uniform, bool) {
	u, ok := h.uniforms[v]
	return u, ok
}

// UseCounter notes that the code uses the counter of a buffer.
func (h *Boundary) UseCounter(buffer *ir.Value) { h.counted = append(h.counted, buffer) }

// Finish does what must wait until all code is lowered.
func (h *Boundary) Finish() {
	h.addCounters()
	h.assignBindings()
	h.assignRegisters()
	for _, g := range h.unattached {
		g.Attachment = h.attachments.takeFree(1)
	}
	for _, e := range h.entries {
		h.squareQuads(e.Func.Entry)
		askForInterlock(e.Func)
	}
}

// intArgument returns argument i of an attribute, which must be a constant from 0 up.
func (h *Boundary) intArgument(a *typed.Attr, i int) int {
	e, at := a.Args[i], a.Syntax.Args[i].Pos()
	if c := h.lowering.Constant(e); c != nil && c.Type.Kind == ir.Number {
		bits, _ := ir.Convert(c.Type.Scalar, ir.I64, c.Bits(0))
		if n := int64(bits); 0 <= n && n <= layout.MaxSize {
			return int(n)
		}
	} else if h.prog.IsSpecialized(e) {
		h.diags.Unsupportedf(at, "a specialization constant in [%s]", a.Name())
		return 1
	}
	h.diags.Errorf(at, "an argument of [%s] must be a constant integer that is not negative", a.Name())
	return 0
}
