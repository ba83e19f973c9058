// Package lower turns a checked program into IR.
//
// It starts from the entry points and follows calls through a work list, so only what is used
// is instantiated. Properties, subscripts, interfaces, exceptions and matrix arithmetic all end
// here: the IR knows none of them. What the host sees is decided by package host.
//
// Take this kernel:
//
//	RWStructuredBuffer<float3> points;
//	[numthreads(64, 1, 1)]
//	void main(uint i : SV_DispatchThreadID) { points[i].xy += offset(i); }
//
// First host declares the global for points, and an entry point. Its body is a wrapper (entry.go),
// which reads i from the pipeline, sets up the static variables that main reaches (static.go) and
// calls main. That call asks for an instance of main (instance.go), which has a signature at
// once and gets its body when the work list comes to it. So does offset, in its turn.
//
// A body is lowered by statement (stmt.go) and by expression (expr.go). Whatever can be assigned
// becomes a place (place.go), whose bases and indices are evaluated once. Here points is a
// uniform, points[i] is memory, and .xy is a swizzle of that. The += loads the place, adds, and
// stores to it, and need not know which kind of place it has.
//
// A function of the prelude that has no body is an op, or a case in intrinsic.go.
//
// A value of interface type is a tag and a union of the types that it may hold. Those are known
// only once all is lowered, so a program that has such values is lowered again, until the census
// of conformers.go finds no more.
package lower

import (
	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Options are the flags that bear on lowering.
type Options struct {
	host.Options
	// Precise treats every function as if it were marked so.
	Precise bool
	// Debug records the scopes and the locals of the source.
	Debug bool
}

// A lowerer holds what the functions of one module share.
type lowerer struct {
	m     *ir.Module
	prog  *typed.Program
	opts  Options
	diags *diag.List

	types    map[*typed.Type]*ir.Type
	outcomes map[[2]*typed.Type]*ir.Type // by result and error
	census   *census
	exposed  *exposures

	instances map[instanceKey]*instance
	made      []*instance // in order
	pending   []*instance // those that have no body yet
	// unused is set once all that the entry points reach has been lowered.
	unused bool

	statics      map[*typed.Var]*static
	initializers map[*ir.Global]*static // of the statics that are set at run time
	tables       map[*ir.Value]*ir.Global
	reach        map[*typed.Func]*references

	spare []*locals // cleared, for the next body

	loans        map[*ir.Value]host.Outlet // see outlet.go
	borrowers    map[*typed.Func][]*instance
	meshPayloads map[*ir.Type]*ir.Global // for those that are no groupshared variable

	needs       []string     // the instructions that declare capabilities and extensions: see need
	classedVars []*typed.Var // each has its place here in its name

	derivatives

	host *host.Boundary
	// What the prelude reads of the running entry point. Each is made on first use.
	groupSize *ir.Global
	inputs    map[ir.Builtin]*ir.Global
}

// A body builds one function.
type body struct {
	*lowerer
	*ir.Builder
	*locals

	inst *instance // nil if the source has no such function

	targets  []*target      // the statements around this point that control can leave
	handlers []*handler     // likewise
	deferred []*typed.Block // what leaving them runs, last first
	// yield, inside a ref accessor, is what a return statement does with its place.
	yield   func(place)
	inlined int // the depth of ref accessors

	loaded, operand *ir.Value // what the holes of an Update stand for
}

// Lower returns the IR of a program that has no errors. It is incomplete if Lower reports one.
func Lower(prog *typed.Program, opts Options, diags *diag.List) *ir.Module {
	var dynamic census
	var exposed exposures
	for round := 1; ; round++ {
		l := newLowerer(prog, opts, diags, &dynamic)
		l.exposed = &exposed
		l.lowerAll()
		switch {
		case diags.HasErrors():
		case !exposed.settle() && round < maxRounds:
			continue
		case !dynamic.runaway && dynamic.settle():
			l.reportVacant()
		case !dynamic.runaway && round < maxRounds:
			continue
		default:
			diags.Errorf(dynamic.lastAt, "this makes ever more types for an interface value to hold")
		}
		return l.m
	}
}

func newLowerer(prog *typed.Program, opts Options, diags *diag.List, dynamic *census) *lowerer {
	l := &lowerer{
		m: ir.NewModule(diags.Files), prog: prog, opts: opts, diags: diags, census: dynamic,
		types:        map[*typed.Type]*ir.Type{},
		outcomes:     map[[2]*typed.Type]*ir.Type{},
		instances:    map[instanceKey]*instance{},
		statics:      map[*typed.Var]*static{},
		initializers: map[*ir.Global]*static{},
		tables:       map[*ir.Value]*ir.Global{},
		reach:        map[*typed.Func]*references{},
		loans:        map[*ir.Value]host.Outlet{},
		borrowers:    map[*typed.Func][]*instance{},
		meshPayloads: map[*ir.Type]*ir.Global{},
	}
	if prog.HasDerivatives {
		l.derivatives = newDerivatives()
	}
	if opts.Debug {
		l.m.Debug = ir.NewDebug()
	}
	l.host = host.New(l.m, prog, &l.opts.Options, diags, forHost{l})
	return l
}

func (l *lowerer) lowerAll() {
	entries := l.host.Declare()
	l.exportLibrary()
	for _, e := range entries {
		l.build(e.Func, func(b *body) { b.wrapEntry(e) })
	}
	if l.opts.Function != "" {
		l.exportFunctions()
	}
	l.drain()
	if l.opts.CheckAll {
		l.exportAll()
	}
	l.reportRecursion()
	l.aliasBuffers()
	l.host.DescribePointers()
	l.host.Finish()
	l.checkRequirements(entries)
	for _, e := range entries {
		l.shareInvocation(e.Func)
		l.declareNeeds(e.Func)
		l.rereadLanes(e.Func)
	}
}

// exportAll lowers the functions that no entry point uses, and keeps them all from being dropped.
func (l *lowerer) exportAll() {
	l.unused = true
	for _, t := range l.prog.Types {
		if !l.host.HoldsResource(t) && !l.isResizable(t) {
			l.m.Declared = append(l.m.Declared, l.typeOf(t))
		}
	}
	for _, f := range l.prog.Funcs {
		// One that has borrowed outputs is checked already, and need not write all of them.
		if !isRefAccessor(f) && l.borrowers[f] == nil && !host.IsOtherStage(f) {
			l.instance(f, nil, nil).ir.Flags |= ir.Exported
			l.drain()
		}
	}
}

// build gives f the body that fill appends.
func (l *lowerer) build(f *ir.Func, fill func(*body)) {
	locals := l.takeLocals()
	f.Build(func(b *ir.Builder) { fill(&body{lowerer: l, Builder: b, locals: locals}) })
	l.releaseLocals(locals)
}

// temp returns the address of a variable that the source did not declare.
func (b *body) temp(t *ir.Type) *ir.Value {
	v := b.Var("", t)
	v.Flags |= ir.Temporary
	return v
}

// spill returns the address of a copy of x.
func (b *body) spill(x *ir.Value) *ir.Value {
	addr := b.temp(x.Type)
	b.Store(addr, x)
	return addr
}
