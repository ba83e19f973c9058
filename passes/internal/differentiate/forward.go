package differentiate

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A forward writes the body of a forward derivative: each instruction of the function, and then its tangent.
type forward struct {
	*linearizer
	activity *activity
	b        *ir.Builder
	isMarked bool
	site     diag.Pos // the user's call that has led to the function

	values, tangents []*ir.Value // by the original's ID. A nil tangent is zero.
	result           *ir.Value   // the address for the tangent of the result, or nil
}

func (w *forward) value(v *ir.Value) *ir.Value {
	if v.ID == 0 {
		return v
	}
	return w.values[v.ID]
}

func (w *forward) operands(v *ir.Value) []*ir.Value {
	args := make([]*ir.Value, len(v.Args))
	for i, arg := range v.Args {
		args[i] = w.value(arg)
	}
	return args
}

// tangent returns that of v, spelled out if it is zero.
func (w *forward) tangent(v *ir.Value) *ir.Value {
	return cmp.Or(w.tangents[v.ID], w.zero(w.TangentType(v.Type)))
}

func (w *forward) zero(t *ir.Type) *ir.Value {
	if !t.IsPlainData() {
		return w.Undef(t)
	}
	return w.Zero(t)
}

// mark notes that d is, or writes, a tangent of the type t. A location is passed along like any other value.
func (w *forward) mark(d *ir.Value, t *ir.Type) *ir.Value {
	if w.isMarked && d.ID != 0 && !w.IsLocation(t) {
		d.Flags |= ir.Linear
	}
	return d
}

func (w *forward) setTangent(v, d *ir.Value) {
	w.tangents[v.ID] = d
	if d != nil && d.ID != 0 && d.Name == "" {
		d.Name = ir.TangentName(v.Name)
	}
}

func (w *forward) store(addr, d *ir.Value) *ir.Value { return w.mark(w.b.Store(addr, d), d.Type) }

// variable appends one for a tangent. It starts as zero, since not all of it may be written before it is read.
func (w *forward) variable(t *ir.Type) *ir.Value {
	addr := w.mark(w.b.Var("", t), t)
	if !w.IsLocation(t) {
		w.store(addr, w.Zero(t)).Flags |= ir.Implicit
	}
	return addr
}

func (w *forward) region(r ir.Region) {
	for _, v := range r {
		w.b.Pos, w.b.Unchecked = v.Pos, v.Unchecked
		switch {
		case v.Op.Is(ir.Construct):
			w.construct(v)
		case v.Op.Is(ir.Terminator):
			w.terminator(v)
		case v.Op == ir.OpCall && w.activity.isActiveCall(v) && w.call(v):
		case w.isMarked && isBarrier(v):
			w.values[v.ID] = w.value(v.Args[0]) // no later derivative needs it
		default:
			w.values[v.ID] = emitCopy(w.b, v, w.operands(v)...)
			w.instruction(v)
		}
	}
}

// instruction appends what the tangents need for an instruction that has been copied.
func (w *forward) instruction(v *ir.Value) {
	b, a := w.b, w.activity
	switch {
	case v.Op == ir.OpVar:
		if a.isActive(v) {
			w.setTangent(v, w.variable(w.TangentType(v.Type.Elem)))
		}
	case optimize.IsPartAddr(v):
		whole := w.tangents[v.Args[0].ID]
		switch {
		case whole == nil || !w.hasTangentPath(v):
		case v.Op == ir.OpFieldAddr:
			w.tangents[v.ID] = w.mark(b.FieldAddr(whole, w.TangentPart(v.Args[0].Type.Elem, v.Index())), v.Type)
		default:
			w.tangents[v.ID] = w.mark(b.ElemAddr(whole, w.value(v.Args[1])), v.Type)
		}
	case v.Op == ir.OpStore:
		if addr := w.tangents[v.Args[0].ID]; addr != nil {
			w.store(addr, w.tangent(v.Args[1]))
		}
	case rules[v.Op] == nil:
		for i := range v.Args {
			w.clear(v, i)
		}
	case a.isActive(v):
		s := &step{forward: w, Builder: b, v: v, x: w.values[v.ID].Args, r: w.values[v.ID]}
		s.d = make([]*ir.Value, len(v.Args))
		for i, arg := range v.Args {
			if w.passes(v, i) {
				s.d[i] = w.tangents[arg.ID]
			}
		}
		if slices.ContainsFunc(s.d, func(d *ir.Value) bool { return d != nil }) {
			w.setTangent(v, rules[v.Op](s))
		}
	}
}

// clear zeroes the tangent at operand i, if v writes something there that has none.
func (w *forward) clear(v *ir.Value, i int) {
	if addr := w.tangents[v.Args[i].ID]; addr != nil && w.overwrites(v, i) && !w.IsLocation(addr.Type) {
		w.store(addr, w.Zero(addr.Type.Elem))
	}
}

// carried returns the operands of an exit, a next or a loop, and then the tangents that the receivers need.
func (w *forward) carried(v *ir.Value, receivers []*ir.Value) []*ir.Value {
	args := w.operands(v)
	for i, receiver := range receivers {
		if w.activity.isActive(receiver) {
			args = append(args, w.tangent(v.Args[i]))
		}
	}
	return args
}

// receivers makes the parameters of a loop, or the results of a construct, in the order of carried.
func (w *forward) receivers(originals []*ir.Value) (list []*ir.Value) {
	add := func(original *ir.Value, t *ir.Type) *ir.Value {
		v := w.b.Func.NewValue(original.Op, t)
		v.Pos, list = original.Pos, append(list, v)
		return v
	}
	for _, v := range originals {
		w.values[v.ID] = add(v, v.Type)
		w.values[v.ID].Name = v.Name
	}
	for _, v := range originals {
		if w.activity.isActive(v) {
			w.setTangent(v, w.mark(add(v, w.TangentType(v.Type)), v.Type))
		}
	}
	return list
}

func (w *forward) construct(v *ir.Value) {
	own := emitCopy(w.b, v, w.carried(v, v.Ctl.Params)...)
	w.values[v.ID] = own
	own.Ctl.Params, own.Ctl.Results = w.receivers(v.Ctl.Params), w.receivers(v.Ctl.Results)
	for i, r := range v.Ctl.Regions {
		w.b.Fill(&own.Ctl.Regions[i], func() { w.region(r) })
	}
}

func (w *forward) terminator(v *ir.Value) {
	switch v.Op {
	case ir.OpExit:
		w.b.Exit(w.value(v.Target()), w.carried(v, v.Ctl.Results)...)
	case ir.OpNext:
		w.b.Next(w.value(v.Target()), w.carried(v, v.Ctl.Params)...)
	default:
		if v.Op == ir.OpReturn && w.result != nil {
			w.store(w.result, w.tangent(v.Args[0]))
		}
		emitCopy(w.b, v, w.operands(v)...)
	}
}

// call appends a call of the callee's derivative. It reports whether there is one.
func (w *forward) call(v *ir.Value) bool {
	site := v.Pos
	if w.activity.f.Flags&ir.Library != 0 {
		site = w.site
	}
	f := w.substitute(v.Callee)
	derivative, key := w.derivative(variant{f, w.isMarked, w.constantArguments(v, f)}, site)
	if derivative == nil {
		w.reportOneWay(v, f, site)
		return false
	}

	args := w.operands(v)
	for i, p := range f.Params {
		t, d := w.ParamTangent(p), w.tangents[v.Args[i].ID]
		switch {
		case t == nil || !key.takes(i):
		case d == nil && w.IsLocation(t) && w.hasLinks(f):
			w.diags.Errorf(site, "%s needs to know where the derivatives of %s lie, so that must come from a "+
				"DifferentialPtrPair, through parameters", f.SourceName(), p.Name)
			return false
		case d == nil && t.Kind == ir.Pointer:
			args = append(args, w.variable(t.Elem))
		default:
			args = append(args, cmp.Or(d, w.zero(t)))
		}
	}
	var result *ir.Value
	if t := f.ResultTangent(); t != nil {
		result = w.variable(t)
		args = append(args, result)
	}

	call := emitCopy(w.b, v, args...)
	call.Callee, w.values[v.ID] = derivative, call
	if w.isMarked {
		call.Flags |= ir.Linear
	}
	if result != nil {
		w.setTangent(v, w.mark(w.b.Load(result), result.Type))
	}
	for i, p := range f.Params {
		if w.ParamTangent(p) == nil {
			w.clear(v, i)
		}
	}
	return true
}

// constantArguments returns the variant.constant for a call.
func (w *forward) constantArguments(v *ir.Value, f *ir.Func) string {
	constant := make([]byte, len(f.Params))
	for i, p := range f.Params {
		if p.Type.Kind != ir.Pointer && w.ParamTangent(p) != nil && w.tangents[v.Args[i].ID] == nil {
			constant[i] = 1
		}
	}
	if !slices.Contains(constant, 1) {
		return ""
	}
	return string(constant)
}

// reportOneWay speaks of a call whose callee has a derivative only in the other direction.
func (w *forward) reportOneWay(v *ir.Value, f *ir.Func, site diag.Pos) {
	switch {
	case !slices.ContainsFunc(v.Args, w.activity.isVaried):
	case w.isMarked:
		w.diags.Errorf(site, "%s has no backward derivative; mark it [Differentiable], or give it one", f.SourceName())
	default: // slangc's programs count on this
		w.diags.Warnf(site, "zero-derivative", "%s has only a backward derivative, so its forward one is zero",
			f.SourceName())
	}
}
