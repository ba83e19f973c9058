package lower

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// maxInstanceDepth bounds a chain of generic functions that instantiate one another.
const maxInstanceDepth = 256

// An instance is the IR function for a source function and the kinds of memory that its
// arguments by reference live in.
type instance struct {
	f        *typed.Func
	ir       *ir.Func
	firstAt  diag.Pos // the call that asked for it
	depth    int      // the generic functions in the chain of calls that led to it
	calls    []edge
	visit    visitState
	borrowed []outlet // by parameter of f, if any argument is a loan
}

type edge struct {
	to *instance
	at diag.Pos
}

type instanceKey struct {
	f *typed.Func
	// variant tells apart those that take addresses outside local memory.
	variant int
}

// hasReceiver reports whether a call of f passes this.
func hasReceiver(f *typed.Func) bool { return f.This != nil && !f.Constructor }

// param returns parameter i of f, counting from its receiver if it has one.
func param(f *typed.Func, i int) *typed.Var {
	switch {
	case !hasReceiver(f):
		return f.Params[i]
	case i == 0:
		return f.This
	}
	return f.Params[i-1]
}

func numParams(f *typed.Func) int { return len(f.Params) + int(ir.FromBool(hasReceiver(f))) }

func isIntrinsic(f *typed.Func) bool {
	return f.Attrs.Has(typed.AttrOp) || f.Attrs.Has(typed.AttrIntrinsic) || f.Prelude && absence(f) != ""
}

// instance returns the function to call with these arguments, which may be nil if all
// addresses are local. Its body comes later, in drain.
func (l *lowerer) instance(f *typed.Func, args []*ir.Value, caller *body) *instance {
	key := instanceKey{f: f}
	if slices.ContainsFunc(args, isFar) {
		key.variant = 1
	}
	for ; l.instances[key] != nil; key.variant++ {
		inst := l.instances[key]
		if key.variant == 0 || slices.EqualFunc(inst.ir.Params, args, sameType) {
			return inst
		}
	}
	inst := l.newInstance(f, args, caller)
	l.instances[key] = inst
	return inst
}

func (l *lowerer) newInstance(f *typed.Func, args []*ir.Value, caller *body) *instance {
	inst := &instance{f: f, ir: l.declare(f, args), firstAt: f.Pos}
	if caller != nil {
		inst.firstAt = caller.Pos
		if caller.inst != nil {
			inst.depth = caller.inst.depth + min(len(f.Args), 1)
		}
	}
	l.made, l.pending = append(l.made, inst), append(l.pending, inst)
	return inst
}

func isFar(arg *ir.Value) bool     { return arg.Type.Kind == ir.Pointer && arg.Type.Space != ir.Local }
func sameType(x, y *ir.Value) bool { return x.Type == y.Type }

func (l *lowerer) declare(f *typed.Func, args []*ir.Value) *ir.Func {
	fn := l.m.NewFunc(funcName(f), l.resultType(f))
	fn.Pos, fn.Flags = f.Pos, l.funcFlags(f)
	for i := range numParams(f) {
		v := param(f, i)
		t, isResizable := l.m.Number(ir.Bool), l.isResizable(v.Type)
		if !isResizable {
			t = l.typeOf(v.Type)
		}
		if args != nil {
			t = args[i].Type
		} else if v.Dir != typed.In {
			t = l.m.Pointer(ir.Local, t)
		}
		p := fn.AddParam(v.Name, t)
		if v.Pos != 0 {
			p.Pos = v.Pos
		}
		if v.Dir == typed.Out && !isResizable {
			p.Flags |= ir.Out
		}
	}
	l.markDerivatives(fn, f)
	return fn
}

func funcName(f *typed.Func) string {
	if len(f.Args) == 0 {
		return f.QualifiedName()
	}
	return string(appendArgNames([]byte(f.QualifiedName()), f.Args))
}

func (l *lowerer) funcFlags(f *typed.Func) ir.FuncFlags {
	var flags ir.FuncFlags
	switch {
	case f.Attrs.Has(typed.AttrForceInline):
		flags = ir.ForceInline
	case f.Attrs.Has(typed.AttrNoInline):
		flags = ir.NoInline
	}
	if f.Prelude {
		flags |= ir.Library
	} else if f.Constructor && f.Syntax != nil {
		flags |= ir.Constructor
	}
	return flags
}

// drain lowers the pending functions. It takes the newest first, so that a runaway
// instantiation meets the bound on depth before it can spread.
func (l *lowerer) drain() {
	for len(l.pending) > 0 {
		inst := l.pending[len(l.pending)-1]
		l.pending = l.pending[:len(l.pending)-1]
		if inst.depth > maxInstanceDepth {
			l.diags.Errorf(inst.firstAt, "instantiating '%s' nests more than %d generic functions",
				inst.f.Name, maxInstanceDepth)
			l.pending = nil
			return
		}
		l.build(inst.ir, func(b *body) { b.define(inst) })
	}
}

func (b *body) define(inst *instance) {
	b.inst = inst
	f := inst.f
	if f.Dynamic() != nil {
		b.dispatch(f)
		return
	}
	if b.defineDerivatives(f) {
		return
	}
	errors := b.diags.ErrorCount()
	if x := b.peerOp(f); x != nil {
		b.leave(x)
		return
	} else if block := b.prog.Body(f); block == nil {
		b.reportUndefined(inst)
	} else if b.diags.ErrorCount() == errors {
		b.Precise = b.survey(block) || b.isPrecise(f, block)
		b.Unchecked = f.Attrs.Silenced()
		b.host.NoteModifiers(f.Result, f.Mods)
		b.openFunction(f.QualifiedName())
		b.bindParams(inst)
		b.annotateFunc(f)
		b.block(block)
		b.Pos = block.End
	}
	if t := b.typeOf(f.Result); t.Kind == ir.Void {
		b.leave(nil)
	} else {
		b.leave(b.Undef(t))
	}
}

// reportUndefined lets a prototype pass in code that no entry point uses: the definition may
// be in a file that another compilation adds.
func (l *lowerer) reportUndefined(inst *instance) {
	switch {
	case l.unused:
	case inst.f.Attrs.Has(typed.AttrIntrinsicOp) || inst.f.Attrs.Has(typed.AttrTargetIntrinsic):
		l.diags.Unsupportedf(inst.firstAt, "%s, an intrinsic in slangc's own terms", inst.f.QualifiedName())
	case inst.f.Lang == syntax.Slang: // where slangc reports it
		l.diags.Errorf(inst.f.Pos, "'%s' is called but never defined", inst.f.QualifiedName()).
			Notef(inst.firstAt, "it is called here")
	default:
		l.diags.Errorf(inst.firstAt, "'%s' is called but never defined", inst.f.QualifiedName()).
			Notef(inst.f.Pos, "it is declared here")
	}
}

func (b *body) bindParam(v *typed.Var, p *ir.Value) {
	if b.isResizable(v.Type) {
		b.vars[v] = b.resizableVar(v)
	} else if v.Dir == typed.In {
		b.bind(v, p)
	} else {
		b.vars[v] = memory{p}
		b.describe(v, p)
	}
	if v.Dir == typed.Out {
		b.openQueries(p)
	}
}

type visitState uint8

const (
	unvisited visitState = iota
	visiting
	visited
)

// reportRecursion reports each cycle of calls. No target has a call stack.
func (l *lowerer) reportRecursion() {
	var path []edge
	var visit func(edge)
	visit = func(e edge) {
		path = append(path, e)
		switch e.to.visit {
		case visiting:
			start := slices.IndexFunc(path, func(step edge) bool { return step.to == e.to })
			l.reportCycle(path[start+1:])
		case unvisited:
			e.to.visit = visiting
			for _, call := range e.to.calls {
				visit(call)
			}
			e.to.visit = visited
		}
		path = path[:len(path)-1]
	}
	for _, inst := range l.made {
		if !l.diags.Full() {
			visit(edge{to: inst})
		}
	}
}

// maxCycleShown bounds the calls that the message about a cycle spells out.
const maxCycleShown = 8

func (l *lowerer) reportCycle(cycle []edge) {
	last := cycle[len(cycle)-1]
	shown := cycle[:min(len(cycle)-1, maxCycleShown)]
	names := []string{last.to.f.QualifiedName()}
	for _, e := range shown {
		names = append(names, e.to.f.QualifiedName())
	}
	if len(shown) < len(cycle)-1 {
		names = append(names, "...")
	}
	d := l.diags.Errorf(last.at, "shaders cannot be recursive: %s -> %s", strings.Join(names, " -> "), names[0])
	for i, e := range shown {
		d.Notef(e.at, "'%s' calls '%s' here", names[i], names[i+1])
	}
}
