package lower

import (
	"maps"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// varying is the place of a parameter, a result or a global that crosses the pipeline. Loading
// reads its inputs, and storing writes its outputs.
type varying struct{ port *host.Port }

func (p varying) load(*body) *ir.Value       { return p.port.Load() }
func (p varying) store(_ *body, x *ir.Value) { p.port.Store(x) }

// wrapEntry builds the IR's entry point, which calls the source's with what the pipeline and the host give.
func (b *body) wrapEntry(e *host.EntryPoint) {
	defer b.Return()
	b.openFunction(e.Source.Name + ".entry")
	if e.Stage.Has(ir.HasLaunch) {
		b.wrapRayEntry(e)
		return
	}
	f := e.Source
	globals := b.varyingGlobals(f)
	pipeline := b.host.Connect(e, globals, b.code())
	if pipeline == nil {
		return
	}
	for _, v := range globals {
		if !v.Mods.Has(syntax.Out) {
			b.static(v).store(b, varying{pipeline.Port(v)}.load(b))
		}
	}
	b.decorateVaryings(pipeline)
	b.callThrough(f, pipeline)
	for _, v := range globals {
		if v.Mods.Has(syntax.Out) {
			varying{pipeline.Port(v)}.store(b, b.static(v).load(b))
		}
	}
	if pipeline.PatchFunction != nil {
		b.makePatch(pipeline)
	}
}

// callThrough calls f with what the pipeline gives, and passes on what f gives.
func (b *body) callThrough(f *typed.Func, pipeline *host.Pipeline) {

	args := make([]*ir.Value, len(f.Params))
	for i, p := range f.Params {
		args[i] = b.entryArgument(p, pipeline.Port(p))
	}
	b.initStatics(f, args...)
	if x := b.invoke(f, args...); x != nil {
		varying{pipeline.Port(f)}.store(b, x)
	}
	for i, p := range f.Params {
		if port := pipeline.Port(p); port != nil && port.IsCopiedOut() {
			varying{port}.store(b, b.Load(args[i]))
		}
	}
}

// entryArgument returns the value of an in parameter, and the address of a copy for any other.
// A parameter without a port is a uniform.
func (b *body) entryArgument(p *typed.Var, port *host.Port) *ir.Value {
	if g := b.host.Drawn(p); g != nil {
		return b.Load(g.Addr)
	}
	var from place = varying{port}
	if port == nil {
		from = b.uniform(p)
	} else if out, isOutlet := port.Outlet(); isOutlet {
		return b.loan(out)
	} else if port.Payload != nil {
		return port.Payload
	}
	switch {
	case p.Dir == typed.In:
		return from.load(b)
	case p.Dir == typed.Out && port != nil:
		return b.temp(b.typeOf(p.Type))
	}
	return b.spill(from.load(b))
}

// varyingGlobals returns the globals that Slang declares in or out, and that f uses. They are
// static variables, which the entry point sets at its start or passes on at its end.
func (l *lowerer) varyingGlobals(f *typed.Func) (globals []*typed.Var) {
	for _, v := range l.prog.Globals {
		if v.Storage == typed.Static && v.Mods.Has(syntax.In|syntax.Out) && l.mentions(f, v) {
			globals = append(globals, v)
		}
	}
	return globals
}

// shareInvocation makes an entry point with a workgroup begin by storing what the prelude reads of it.
func (l *lowerer) shareInvocation(f *ir.Func) {
	if l.groupSize == nil && l.inputs == nil || !f.Entry.Stage.Has(ir.HasWorkgroup) {
		return
	}
	rest := slices.Clone(f.Body)
	l.build(f, func(b *body) {
		if size := l.groupSize; size != nil {
			b.Store(size.Addr, b.Assemble(size.Type(), func(i int) *ir.Value {
				if side := f.Entry.Sides[i]; side != nil {
					return b.computeSize(side)
				}
				return b.Uint(f.Entry.GroupSize[i])
			}))
		}
		for _, builtin := range slices.Sorted(maps.Keys(l.inputs)) {
			b.Store(l.inputs[builtin].Addr, f.Input(builtin))
		}
		for _, v := range rest {
			b.Append(v)
		}
	})
}

// input returns a built-in of the running entry point.
func (c *builtinCall) input(builtin ir.Builtin) *ir.Value {
	g := c.inputs[builtin]
	x := c.invocation(&g, builtin.String(), c.BuiltinType(builtin))
	if c.inputs == nil {
		c.inputs = map[ir.Builtin]*ir.Global{}
	}
	c.inputs[builtin] = g
	return x
}

// forHost is the lowerer as package host sees it.
type forHost struct{ l *lowerer }

func (h forHost) TypeOf(t *typed.Type) *ir.Type   { return h.l.typeOf(t) }
func (h forHost) Constant(e typed.Expr) *ir.Value { return h.l.constant(e) }

func (h forHost) PositiveSize(e typed.Expr, what string) *ir.Size { return h.l.positiveSize(e, what) }
