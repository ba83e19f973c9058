package vulkan

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
)

// A device may crash if a ray asks for a record past the end of a table, or if stages nest deeper than the
// pipeline said. So each trace and each call is checked.

// tooDeepName is that of a buffer whose word is set if a trace or a call was dropped.
const tooDeepName = "$tooDeep"

// maxDepth is D3D's limit.
const maxDepth = 31

// The places of some operands of trace_ray and of call_shader.
const (
	missOperand     = 5
	callableOperand = 0
)

func callsStage(v *ir.Value) bool { return v.Op == ir.OpTraceRay || v.Op == ir.OpCallShader }

// guard adds the checks, and chooses the pipeline's depth.
func (t *tracer) guard(m *ir.Module) error {
	if err := passes.Run(m, nil, "dead-globals", "strip-debug", "inline-hits"); err != nil {
		return err
	}
	var n *nesting
	t.depth = 1
	if slices.ContainsFunc(t.entries[1:], func(f *ir.Func) bool { return reaches(f, callsStage, map[*ir.Func]bool{}) }) {
		t.depth = min(int(t.device.rayLimits.MaxRayRecursionDepth), maxDepth)
		n = newNesting(m, t.depth)
	}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			switch v.Op {
			case ir.OpTraceRay:
				const missBits = 0xFFFF
				miss := b.Op(ir.OpAnd, v.Args[missOperand], b.Uint(missBits))
				v.Args[missOperand] = b.Op(ir.OpMin, miss, b.Uint(t.misses))
				n.keep(b, v, ir.TracePayloadOperand)
			case ir.OpCallShader:
				exists := b.Op(ir.OpLt, v.Args[callableOperand], b.Uint(t.callables))
				b.If(exists, func() { n.keep(b, v, callableOperand+1) }, nil)
			default:
				b.Keep(v)
			}
		})
	}
	if n != nil {
		for _, f := range t.entries {
			n.unwrap(f)
		}
	}
	return nil
}

// reaches reports whether f, or anything that it calls, has a wanted instruction.
func reaches(f *ir.Func, wanted func(*ir.Value) bool, seen map[*ir.Func]bool) (found bool) {
	seen[f] = true
	f.Walk(func(v *ir.Value) {
		callsNew := v.Op == ir.OpCall && !seen[v.Callee]
		found = found || wanted(v) || callsNew && reaches(v.Callee, wanted, seen)
	})
	return found
}

// nesting counts how deep stages nest. Each payload is wrapped in a struct, which has the depth before it.
type nesting struct {
	limit          int
	depth, tooDeep *ir.Global
	wrappers       map[*ir.Type]*ir.Type
}

func newNesting(m *ir.Module, limit int) *nesting {
	n := &nesting{
		limit: limit, wrappers: map[*ir.Type]*ir.Type{},
		depth:   m.NewGlobal("depth", ir.Private, m.Number(ir.U32)),
		tooDeep: newWords(m, tooDeepName, true),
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
	}, func() {
		b.Store(firstWord(b, n.tooDeep), b.Uint(1))
	})
}

// unwrap makes a stage take its payload in a wrapper, and note the depth.
func (n *nesting) unwrap(f *ir.Func) {
	if !f.Entry.Stage.Has(ir.HasPayload) {
		return
	}
	m, own := f.Module, f.RayParam(ir.Payload)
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
