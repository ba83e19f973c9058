package differentiate

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// simplify returns an optimized copy of f, which stands outside the module. What is folded or reused
// before it is differentiated needs neither a tangent nor room on a tape.
func (p *program) simplify(f *ir.Func) *ir.Func {
	if g := p.simplified[f]; g != nil {
		return g
	}
	p.complete(f)
	g := &ir.Func{Module: p.Module, Name: f.Name, Pos: f.Pos, Result: f.Result, Flags: f.Flags}
	copier := ir.NewCopier(f, g)
	g.Params, g.Body = copier.Region(f.Params), copier.Region(f.Body)
	g.Rewrite(p.raiseBarriers)

	// A location has its tangent only as a whole.
	isValue := func(t *ir.Type) bool { return !p.IsLocation(t) }
	o := p.optimizer
	o.SplitWhere(g, isValue)
	o.Promote(g)
	optimize.UnpackWhere(g, func(t *ir.Type) bool {
		return t.Kind == ir.Struct && t.Leaves() <= maxUnpacked && isValue(t)
	})
	if p.keepsPlaces {
		o.Fold(g)
	} else {
		o.Number(g)
	}
	o.UnrollWithin(g, optimize.UnrollPolicy{}) // only the loops that ask for it
	g.Renumber()
	p.simplified[f] = g
	return g
}

// maxUnpacked bounds the structs whose fields go round a loop one by one, each active or not.
const maxUnpacked = 64

// A barrier is a function that returns its argument, and has no derivative.
type barrier struct {
	t       *ir.Type
	isStore bool
}

// raiseBarriers passes through a barrier whatever goes into a place that carries no derivative. Otherwise the
// optimizer would bring the derivative back, by forwarding the value to where the place is read.
func (p *program) raiseBarriers(b *ir.Builder, v *ir.Value) {
	v.Scope, b.Scope = 0, 0
	switch v.Op {
	case ir.OpDebugDeclare, ir.OpDebugValue:
		return
	case ir.OpStore:
		if addr := v.Args[0]; p.holder(addr) == nil {
			isWritten := addr.Root().Flags&ir.Temporary == 0 && !p.IsLocation(addr.Type) // by the source
			v.Args[1] = p.bar(b, v.Args[1], isWritten)
		}
	case ir.OpCall:
		b.Append(v)
		for i, addr := range v.Args {
			if addr.Root().Op == ir.OpVar && p.holder(addr) == nil && p.mayWriteTangent(v, i) {
				b.Store(addr, p.bar(b, b.Load(addr), true))
			}
		}
		return
	case ir.OpInsert:
		if p.TangentPart(v.Type, v.Index()) == ir.NoField {
			v.Args[1] = p.bar(b, v.Args[1], false)
		}
	case ir.OpConstruct:
		for i, arg := range v.Args {
			if p.TangentPart(v.Type, i) == ir.NoField {
				v.Args[i] = p.bar(b, arg, false)
			}
		}
	}
	b.Keep(v)
}

// mayWriteTangent reports whether a call may leave a derivative at the address that is its operand i.
func (p *program) mayWriteTangent(call *ir.Value, i int) bool {
	param := call.Callee.Params[i]
	return param.Type.Kind == ir.Pointer && p.hasDerivative(call) && p.ParamTangent(param) != nil
}

func (p *program) bar(b *ir.Builder, x *ir.Value, isStore bool) *ir.Value {
	if x.ID == 0 || p.TangentType(x.Type) == nil {
		return x
	}
	key := barrier{x.Type, isStore}
	f := p.barriers[key]
	if f == nil {
		f = p.NewFunc("detach", x.Type)
		f.Flags = ir.Library | ir.ForceInline
		value := f.AddParam("value", x.Type)
		f.Build(func(b *ir.Builder) { b.Return(value) })
		p.barriers[key], p.isStore[f] = f, isStore
	}
	call := b.Call(f, x)
	call.Flags |= ir.NoDiff
	return call
}

// isBarrier reports whether v only passes its operand on, as detach does.
func isBarrier(v *ir.Value) bool {
	if v.Op != ir.OpCall || v.Flags&ir.NoDiff == 0 || len(v.Callee.Body) != 1 || len(v.Args) != 1 {
		return false
	}
	return slices.Equal(v.Callee.Body[0].Args, v.Callee.Params)
}

// dropBarriers removes those that nothing calls.
func (p *program) dropBarriers() {
	called := map[*ir.Func]bool{}
	for _, f := range p.Funcs {
		f.Walk(func(v *ir.Value) { called[v.Callee] = true })
	}
	p.Funcs = slices.DeleteFunc(p.Funcs, func(f *ir.Func) bool {
		_, isOwn := p.isStore[f]
		return isOwn && !called[f]
	})
}
