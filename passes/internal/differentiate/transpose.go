package differentiate

import (
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A Remarker explains a decision. A nil one stands for nobody listening.
type Remarker = func(pos diag.Pos, format string, args ...any)

// Transpose gives each backward derivative its body, from the forward one that Linearize has marked.
// It leaves nothing in the module that speaks of derivatives.
func Transpose(m *ir.Module, diags *diag.List, remarkf Remarker) {
	defer m.ForgetDerivatives()
	t := &transposer{
		program: newProgram(m, diags), remarkf: remarkf,
		halves: map[*ir.Func]*halves{}, sizes: map[*ir.Type]int{},
	}
	t.repeats = newRepeats(m)
	for _, d := range m.Derivatives {
		if d.Kind == ir.WantTranspose {
			t.define(d.Func, d.Of)
		}
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return t.halves[f] != nil })
	if !diags.HasErrors() {
		optimize.DeadGlobals(m) // for the custom derivatives that nothing has come to call
	}
}

type transposer struct {
	*program
	remarkf Remarker
	repeats *repeats
	halves  map[*ir.Func]*halves
	sizes   map[*ir.Type]int
}

// The halves of a linear function.
type halves struct {
	// sweep takes the parameters that are no tangents, and the address of the tape if there is one.
	sweep *ir.Func
	// reverse takes those of them that needs lists, that address, and that of each tangent's gradient.
	reverse *ir.Func
	needs   []int
	tape    *ir.Type // or nil
	depth   int      // of the tapes within that
}

// isLinear reports whether v is a tangent, or the address of one.
func isLinear(v *ir.Value) bool { return v.Flags&ir.Linear != 0 && v.Op != ir.OpCall }

// isLinearCall reports whether v calls a function that has halves.
func isLinearCall(v *ir.Value) bool { return v.Op == ir.OpCall && v.Flags&ir.Linear != 0 }

// primal returns the operands that stand for those receivers which are no tangents.
func primal(operands, receivers []*ir.Value) (kept []*ir.Value) {
	for i, x := range operands {
		if !isLinear(receivers[i]) {
			kept = append(kept, x)
		}
	}
	return kept
}

// define gives a backward derivative its body.
func (t *transposer) define(wanted, linear *ir.Func) {
	h := t.split(linear)
	t.remark(linear, linear.Pos, "the backward derivative of %s keeps %d bytes in all",
		sourceName(linear), t.size(h.tape))
	wanted.Body = nil
	wanted.Build(func(b *ir.Builder) {
		args := slices.Clone(wanted.Params)
		var gradients, tape, needed []*ir.Value
		for i, p := range linear.Params {
			if isLinear(p) {
				gradients = append(gradients, args[i])
			} else if p.Type.Kind == ir.Pointer {
				args[i] = newVariable(b, p.Name, args[i])
			}
		}
		if h.tape != nil {
			tape = append(tape, b.Var("tape", h.tape))
		}
		for _, i := range h.needs {
			needed = append(needed, args[i])
		}
		b.Call(h.sweep, append(primal(args, linear.Params), tape...)...)
		b.Call(h.reverse, slices.Concat(needed, tape, gradients)...)
		b.Return()
	})
}

func sourceName(linear *ir.Func) string {
	name, _, _ := strings.Cut(linear.Name, linearSuffix)
	return (&ir.Func{Module: linear.Module, Name: name, Pos: linear.Pos}).SourceName()
}

func (t *transposer) remark(f *ir.Func, pos diag.Pos, format string, args ...any) {
	if t.remarkf != nil && f.Flags&ir.Library == 0 {
		t.remarkf(pos, format, args...)
	}
}

// split returns the halves of a linear function.
func (t *transposer) split(f *ir.Func) *halves {
	if h := t.halves[f]; h != nil {
		if h.sweep == nil { // a substitute has led back to its own function
			t.diags.Errorf(f.Pos, "the derivative of %s needs itself, and shaders cannot be recursive", sourceName(f))
			t.giveUp(f, h)
		}
		return h
	}
	h := &halves{}
	t.halves[f] = h
	if custom := t.links[link{f, ir.CustomTranspose}]; custom != nil {
		t.splitCustom(f, custom, h)
		return h
	}

	p := t.newPlan(f)
	if t.diags.HasErrors() {
		t.giveUp(f, h)
		return h
	}
	h.tape, h.depth = p.top.t, p.depth
	for i, param := range f.Params {
		if p.sources[param.ID] == fromCaller {
			h.needs = append(h.needs, i)
		}
	}
	t.declare(f, h)
	h.sweep.Build(func(b *ir.Builder) { p.sweep(b, h) })
	h.reverse.Build(func(b *ir.Builder) { p.reverse(b, h) })
	t.tidy(h.reverse)
	return h
}

func (t *transposer) declare(f *ir.Func, h *halves) {
	h.sweep, h.reverse = t.newFunc(f, ".sweep", f.Result), t.newFunc(f, ".reverse", t.Void())
	for _, p := range primal(f.Params, f.Params) {
		h.sweep.AddParam(p.Name, p.Type).Flags = p.Flags
	}
	for _, i := range h.needs {
		h.reverse.AddParam(f.Params[i].Name, f.Params[i].Type)
	}
	if h.tape != nil {
		h.sweep.AddParam("tape", t.Pointer(ir.Local, h.tape)).Flags = ir.Out
		h.reverse.AddParam("tape", t.Pointer(ir.Local, h.tape))
	}
	for _, p := range f.Params {
		switch {
		case !isLinear(p):
		case p.Type.Kind == ir.Pointer:
			h.reverse.AddParam(p.Name, p.Type)
		default:
			h.reverse.AddParam(p.Name, t.Pointer(ir.Local, p.Type)).Flags = ir.Out
		}
	}
}

// giveUp makes halves that keep the module valid after an error.
func (t *transposer) giveUp(f *ir.Func, h *halves) {
	t.declare(f, h)
	for _, half := range []*ir.Func{h.sweep, h.reverse} {
		half.Build(func(b *ir.Builder) { b.Op(ir.OpUnreachable) })
	}
}

// splitCustom makes halves around a custom backward derivative. The tape holds what the function overwrites.
func (t *transposer) splitCustom(f, custom *ir.Func, h *halves) {
	isKept := func(p *ir.Value) bool { return !isLinear(p) && p.Type.Kind == ir.Pointer && p.Flags&ir.Out == 0 }
	var fields []ir.Field
	for i, p := range f.Params {
		if isKept(p) {
			fields = append(fields, ir.Field{Name: p.Name, Type: p.Type.Elem.Plain()})
		} else if !isLinear(p) && p.Type.Kind != ir.Pointer {
			h.needs = append(h.needs, i)
		}
	}
	if fields != nil {
		h.tape = t.Struct(sourceName(f)+".Tape", fields)
	}
	t.declare(f, h)

	h.sweep.Build(func(b *ir.Builder) {
		own, field := h.sweep.Params, 0
		for i, p := range primal(f.Params, f.Params) {
			if isKept(p) {
				b.Store(b.FieldAddr(own[len(own)-1], field), b.Load(own[i]))
				field++
			}
		}
		copier := ir.NewCopier(f, h.sweep)
		for i, p := range primal(f.Params, f.Params) {
			copier.Set(p, own[i])
		}
		for _, v := range copier.Region(f.Body) {
			b.Append(v)
		}
	})
	h.reverse.Build(func(b *ir.Builder) {
		var args []*ir.Value
		needed, rest, field := h.reverse.Params, h.reverse.Params[len(h.needs):], 0
		gradients := rest[min(len(fields), 1):]
		for _, p := range f.Params {
			switch {
			case isLinear(p):
				args, gradients = append(args, gradients[0]), gradients[1:]
			case isKept(p):
				args = append(args, b.Load(b.FieldAddr(rest[0], field)))
				field++
			case p.Type.Kind == ir.Pointer:
				args = append(args, b.Undef(p.Type.Elem.Plain()))
			default:
				args, needed = append(args, needed[0]), needed[1:]
			}
		}
		b.Call(custom, args...)
		b.Return()
	})
}

// tidy turns the gradients of a reverse half into values, and drops the zeros that their sums start from.
// The optimizer must keep those, since adding zero changes a negative zero.
func (t *transposer) tidy(f *ir.Func) {
	t.optimizer.Split(f)
	t.optimizer.Promote(f)
	t.optimizer.Fold(f)
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		isSum := v.Op == ir.OpAdd && isLinear(v)
		switch {
		case isSum && v.Args[0].IsZero():
			v.ReplaceWith(v.Args[1])
		case isSum && v.Args[1].IsZero():
			v.ReplaceWith(v.Args[0])
		default:
			b.Keep(v)
		}
	})
	t.optimizer.DeadCode(f)
}

// size returns the bytes of the numbers in a type, which may be nil.
func (t *transposer) size(of *ir.Type) int {
	const handleSize = 4
	const most = min(1<<40, math.MaxInt/2) // a sum of two must fit an int of 32 bits too
	switch {
	case of == nil:
		return 0
	case of.IsNumeric():
		return of.Size()
	case of.HasElems():
		return int(min(int64(of.NumParts())*int64(t.size(of.Elem)), most))
	case !of.HasFields():
		return handleSize
	}
	size, known := t.sizes[of]
	if !known {
		for _, f := range of.Fields {
			size = min(size+t.size(f.Type), most)
		}
		t.sizes[of] = size
	}
	return size
}
