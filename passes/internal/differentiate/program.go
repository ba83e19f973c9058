package differentiate

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// A program is what the passes know of a module's functions.
type program struct {
	*ir.Module
	diags     *diag.List
	optimizer *optimize.Optimizer

	// keepsPlaces stops equal instructions from being merged, so that each can be reported.
	keepsPlaces bool

	links   map[link]*ir.Func
	pending map[*ir.Func]func() // what gives a function its body, until that has run

	simplified map[*ir.Func]*ir.Func
	barriers   map[barrier]*ir.Func
	isStore    map[*ir.Func]bool // of those
	custom     map[*ir.Func]bool // see reachesCustom
	written    map[*ir.Value]bool
}

type link struct {
	of   *ir.Func
	kind ir.DerivativeKind
}

func newProgram(m *ir.Module, diags *diag.List) *program {
	p := &program{
		Module: m, diags: diags, optimizer: &optimize.Optimizer{},
		links:      map[link]*ir.Func{},
		pending:    map[*ir.Func]func(){},
		simplified: map[*ir.Func]*ir.Func{},
		barriers:   map[barrier]*ir.Func{},
		isStore:    map[*ir.Func]bool{},
		custom:     map[*ir.Func]bool{},
		written:    map[*ir.Value]bool{},
	}
	p.optimizer.Start(m)
	for _, d := range m.Derivatives {
		// The bodies of these do not tell what their calls will come to do.
		if d.Kind.IsWanted() {
			p.optimizer.Distrust(d.Func)
		} else {
			p.optimizer.Distrust(d.Of)
			p.links[link{d.Of, d.Kind}] = d.Func
		}
	}
	return p
}

// complete gives f its body, if it still waits for one.
func (p *program) complete(f *ir.Func) {
	if build := p.pending[f]; build != nil {
		delete(p.pending, f)
		build()
	}
}

// substitute returns the function that is differentiated in place of f.
func (p *program) substitute(f *ir.Func) *ir.Func {
	for range len(p.links) { // which ends a cycle
		next := p.links[link{f, ir.Substitute}]
		if next == nil {
			break
		}
		f = next
	}
	return f
}

func (p *program) hasLinks(f *ir.Func) bool {
	has := func(kind ir.DerivativeKind) bool { return p.links[link{f, kind}] != nil }
	return has(ir.CustomForward) || has(ir.CustomBackward) || has(ir.Substitute)
}

// hasDerivative reports whether derivatives pass through a call.
func (p *program) hasDerivative(call *ir.Value) bool {
	return call.Flags&ir.NoDiff == 0 && (call.Callee.Flags&ir.Differentiable != 0 || p.hasLinks(call.Callee))
}

// reachesCustom reports whether the derivative of f runs code that the source gives for the purpose. That may
// take derivatives from a buffer or add them to one, so it must run even if no argument carries any.
func (p *program) reachesCustom(f *ir.Func) bool {
	reaches, known := p.custom[f]
	if known || len(p.links) == 0 {
		return reaches
	}
	reaches = p.hasLinks(f)
	p.custom[f] = reaches
	p.complete(f)
	f.Walk(func(v *ir.Value) {
		reaches = reaches || v.Op == ir.OpCall && p.hasDerivative(v) && p.reachesCustom(v.Callee)
	})
	p.custom[f] = reaches
	return reaches
}

// overwrites reports whether v may write, at the address that is its operand i, something that has a tangent.
func (p *program) overwrites(v *ir.Value, i int) bool {
	switch {
	case v.Args[i].Type.Kind != ir.Pointer || !v.Op.Is(ir.Writes) || v.Op.Class() == ir.ClassDebug:
		return false
	case !p.hasTangentPath(v.Args[i]):
		return false
	case v.Op != ir.OpCall:
		return true
	}

	param := v.Callee.Params[i]
	writes, known := p.written[param]
	if known {
		return writes
	}
	writes = param.Flags&ir.Out != 0
	p.written[param] = true // what a recursive call finds
	p.complete(v.Callee)
	v.Callee.Walk(func(inner *ir.Value) {
		for j, arg := range inner.Args {
			writes = writes || arg.Root() == param && p.overwrites(inner, j)
		}
	})
	p.written[param] = writes
	return writes
}

// hasTangentPath reports whether what lies at an address has a place in the tangent of its root.
func (p *program) hasTangentPath(addr *ir.Value) bool {
	if p.TangentType(addr.Type) == nil {
		return false
	}
	for ; optimize.IsPartAddr(addr); addr = addr.Args[0] {
		if addr.Op == ir.OpFieldAddr && p.TangentPart(addr.Args[0].Type.Elem, addr.Index()) == ir.NoField {
			return false
		}
	}
	return true
}

// holder returns the variable or parameter whose tangent holds that of an address, or nil if none does.
func (p *program) holder(addr *ir.Value) *ir.Value {
	root := addr.Root()
	isOwn := root.Op == ir.OpVar || root.Op == ir.OpParam
	if !isOwn || root.Flags&ir.NoDiff != 0 || !p.hasTangentPath(addr) {
		return nil
	}
	return root
}

// newFunc adds a function that is derived from f.
func (p *program) newFunc(f *ir.Func, suffix string, result *ir.Type) *ir.Func {
	name := strings.TrimSuffix(f.Name, linearSuffix)
	g := p.NewFunc(name+suffix, result)
	g.Pos, g.Flags = f.Pos, f.Flags&(ir.ForceInline|ir.NoInline|ir.Library)
	return g
}

// emitCopy appends a copy of an instruction, with other operands. That of a construct has empty regions.
func emitCopy(b *ir.Builder, v *ir.Value, args ...*ir.Value) *ir.Value {
	var w *ir.Value
	if v.Op.Is(ir.Construct) {
		w = b.NewConstruct(v.Op, len(v.Ctl.Regions), args...)
		w.Ctl.Cases = slices.Clone(v.Ctl.Cases)
	} else {
		w = b.Emit(v.Op, v.Type, args...)
	}
	w.Flags, w.Unchecked, w.Pos, w.Imm, w.Name, w.Callee = v.Flags, v.Unchecked, v.Pos, v.Imm, v.Name, v.Callee
	return w
}

// newVariable appends a variable that holds x.
func newVariable(b *ir.Builder, name string, x *ir.Value) *ir.Value {
	addr := b.Var(name, x.Type)
	b.Store(addr, x)
	return addr
}

// finish appends the return of a function that gives what a call does.
func finish(b *ir.Builder, call *ir.Value) {
	if call.Type.Kind == ir.Void {
		b.Return()
	} else {
		b.Return(call)
	}
}
