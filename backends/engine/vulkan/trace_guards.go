package vulkan

import (
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/passes"
)

// A device may crash if a ray asks for a record past the end of a table, or if stages nest deeper than the
// pipeline said. So each trace and each call is checked.

// A fault is what a ray asks for and cannot have.
type fault int

const (
	tooDeep fault = iota
	noHitGroup
	noMiss
	noCallable
)

var faultTexts = [...]string{
	tooDeep:    "nests TraceRay and CallShader too deeply",
	noHitGroup: "asks for a hit group that the pipeline lacks",
	noMiss:     "asks for a miss shader that the pipeline lacks",
	noCallable: "asks for a callable shader that the pipeline lacks",
}

// faultsName is that of a buffer with a word for each fault, which is set to 1 if it happens.
const faultsName = "$faults"

func report(b *ir.Builder, faults *ir.Global, f fault) { b.Store(wordOf(b, faults, int(f)), b.Uint(1)) }

// withFaultStages ends the misses and the hit groups, if there are any, with one that reports a fault.
func withFaultStages(m *ir.Module, state engine.RayPipeline) (_ *engine.RayPipeline, faults *ir.Global) {
	faults = newWords(m, faultsName, true)
	stageFor := func(stage ir.Stage, which fault) string {
		f := m.NewFunc("$fault", m.Void())
		f.Entry = &ir.Entry{Name: f.Name, Stage: stage}
		f.Build(func(b *ir.Builder) {
			report(b, faults, which)
			b.Return()
		})
		return f.Name
	}
	if len(state.Miss) > 0 {
		state.Miss = append(slices.Clip(state.Miss), stageFor(ir.Miss, noMiss))
	}
	if len(state.Hit) > 0 {
		state.Hit = append(slices.Clip(state.Hit), engine.HitGroup{Closest: stageFor(ir.ClosestHit, noHitGroup)})
	}
	return &state, faults
}

// The places of some operands of trace_ray and of call_shader.
const (
	missOperand     = 5
	callableOperand = 0
)

// guard adds the checks, and chooses the pipeline's depth.
func (t *tracer) guard(m *ir.Module, faults *ir.Global) error {
	if err := passes.Run(m, nil, "strip-debug", "inline-hits"); err != nil {
		return err
	}
	var n *nesting
	t.depth = 1
	if slices.ContainsFunc(t.entries[1:], callsStages) {
		t.depth = min(int(t.device.rayLimits.MaxRayRecursionDepth), layout.MaxStageDepth)
		n = newNesting(m, t.depth, faults)
	}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			switch v.Op {
			case ir.OpTraceRay:
				const missBits = 0xFFFF
				miss := b.Op(ir.OpAnd, v.Args[missOperand], b.Uint(missBits))
				v.Args[missOperand] = b.Op(ir.OpMin, miss, b.Uint(max(t.misses-1, 0)))
				n.keep(b, v, ir.TracePayloadOperand)
			case ir.OpCallShader:
				exists := b.Op(ir.OpLt, v.Args[callableOperand], b.Uint(t.callables))
				b.If(exists, func() { n.keep(b, v, callableOperand+1) }, func() { report(b, faults, noCallable) })
			default:
				b.Keep(v)
			}
		})
	}
	if n != nil {
		for _, f := range m.Entries() {
			n.unwrap(f)
		}
	}
	return nil
}

// callsStages reports whether an entry point, or anything that it calls, traces a ray or calls a stage.
func callsStages(entry *ir.Func) (found bool) {
	funcs := []*ir.Func{entry}
	for i := 0; i < len(funcs); i++ {
		funcs[i].Walk(func(v *ir.Value) {
			found = found || v.Op == ir.OpTraceRay || v.Op == ir.OpCallShader
			if v.Op == ir.OpCall && !slices.Contains(funcs, v.Callee) {
				funcs = append(funcs, v.Callee)
			}
		})
	}
	return found
}

// nesting counts how deep stages nest. Each payload is wrapped in a struct, which has the depth before it.
type nesting struct {
	limit         int
	depth, faults *ir.Global
	wrappers      map[*ir.Type]*ir.Type
}

func newNesting(m *ir.Module, limit int, faults *ir.Global) *nesting {
	n := &nesting{
		limit: limit, wrappers: map[*ir.Type]*ir.Type{},
		depth:  m.NewGlobal("depth", ir.Private, m.Number(ir.U32)),
		faults: faults,
	}
	n.depth.Init = m.Uint(0)
	return n
}

// wrapper returns the struct for a payload, or for none.
func (n *nesting) wrapper(m *ir.Module, payload *ir.Type) *ir.Type {
	if n.wrappers[payload] == nil {
		fields := []ir.Field{{Name: "depth", Type: n.depth.Type()}}
		if payload != nil {
			fields = append(fields, ir.Field{Name: "payload", Type: payload})
		}
		n.wrappers[payload] = m.Struct("Nested", fields)
	}
	return n.wrappers[payload]
}

// keep appends a trace or a call, whose payload is the operand at a place. Where nothing nests, n is nil.
func (n *nesting) keep(b *ir.Builder, v *ir.Value, place int) {
	if n == nil {
		b.Keep(v)
		return
	}
	depth, payload := b.Load(n.depth.Addr), v.Args[place]
	b.If(b.Op(ir.OpLt, depth, b.Uint(n.limit)), func() {
		wrapped := b.Var("nested", n.wrapper(b.Module, payload.Type.Elem))
		b.Store(b.FieldAddr(wrapped, 0), b.Op(ir.OpAdd, depth, b.Uint(1)))
		b.Store(b.FieldAddr(wrapped, 1), b.Load(payload))
		v.Args[place] = wrapped
		b.Keep(v)
		b.Store(payload, b.Load(b.FieldAddr(wrapped, 1)))
	}, func() { report(b, n.faults, tooDeep) })
}

// unwrap makes a stage take its payload in a wrapper, and note the depth.
func (n *nesting) unwrap(f *ir.Func) {
	m, own := f.Module, f.RayParam(ir.Payload)
	if !f.Entry.Stage.Has(ir.HasPayload) || own == nil && !callsStages(f) {
		return
	}
	var payload *ir.Type
	if own != nil {
		payload = own.Type.Elem
	}
	wrapped := declare(f, "nested", m.Pointer(ir.Local, n.wrapper(m, payload)), ir.Varying{Builtin: ir.Payload})
	if own != nil {
		replaceParam(f, own, func(b *ir.Builder) *ir.Value { return b.FieldAddr(wrapped, 1) })
	}
	atStart(f, func(b *ir.Builder) { b.Store(n.depth.Addr, b.Load(b.FieldAddr(wrapped, 0))) })
}
