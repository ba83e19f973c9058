package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A function that throws returns an outcome: a struct with these fields.
const (
	outcomeThrew = iota
	outcomeError
	outcomeValue // absent if the result is void
)

// A handler is a catch clause. Leaving its construct, with the error, runs it.
type handler struct {
	*target
	takes *typed.Type // nil for any error, which is then dropped
}

// resultType returns what the IR function for f returns.
func (l *lowerer) resultType(f *typed.Func) *ir.Type {
	result := l.typeOf(f.Result)
	if f.Throws == nil {
		return result
	}
	key := [2]*typed.Type{f.Result, f.Throws}
	if l.outcomes[key] == nil {
		fields := []ir.Field{{Name: "threw", Type: l.m.Number(ir.Bool)}, {Name: "error", Type: l.typeOf(f.Throws)}}
		if result.Kind != ir.Void {
			fields = append(fields, ir.Field{Name: "value", Type: result})
		}
		l.outcomes[key] = l.m.Struct(string(appendArgNames([]byte("Outcome"), key[:])), fields)
	}
	return l.outcomes[key]
}

// outcome returns the function's result for a value or an error. Either or both may be nil.
func (b *body) outcome(x, err *ir.Value) *ir.Value {
	t := b.Func.Result
	parts := [...]*ir.Value{outcomeThrew: b.Bool(err != nil), outcomeError: err, outcomeValue: x}
	return b.Assemble(t, func(i int) *ir.Value {
		if parts[i] == nil {
			return b.zero(t.Part(i))
		}
		return parts[i]
	})
}

// unlessThrown passes on the error in the outcome of a call of f, and else gives its value.
func (b *body) unlessThrown(f *typed.Func, outcome *ir.Value) *ir.Value {
	b.If(b.Extract(outcome, outcomeThrew), func() { b.throw(b.Extract(outcome, outcomeError), f.Throws) }, nil)
	if outcome.Type.NumParts() <= outcomeValue {
		return nil
	}
	return b.Extract(outcome, outcomeValue)
}

// throw sends an error of type t to the innermost handler that takes it, or to the caller.
func (b *body) throw(err *ir.Value, t *typed.Type) {
	for _, h := range slices.Backward(b.handlers) {
		switch h.takes {
		case nil:
			b.exit(h.target)
			return
		case t:
			b.exit(h.target, err)
			return
		}
	}
	if b.inst == nil || b.inst.f.Throws == nil {
		b.diags.Errorf(b.Pos, "nothing catches this error of type '%s'", t)
		return
	}
	b.runDeferred(0)
	b.Return(b.outcome(nil, b.coerce(err, t, b.inst.f.Throws)))
}

// catch lowers to: done { thrown { body; exit done }; handler }.
func (b *body) catch(s *typed.Catch) {
	done := b.enter(s, false, b.NewConstruct(ir.OpBlock, 1))
	b.arm(done, 0, func() {
		h := &handler{target: b.enter(s, false, b.NewConstruct(ir.OpBlock, 1))}
		if s.Err != nil {
			h.takes = s.Err.Type
		}
		b.handlers = append(b.handlers, h)
		b.arm(h.target, 0, func() {
			b.block(s.Body)
			if !b.Terminated() {
				b.exit(done)
			}
		})
		b.handlers = b.handlers[:len(b.handlers)-1]
		b.close(h.target)
		if s.Err != nil && h.reached {
			b.bind(s.Err, b.Func.AddResult(h.construct, b.typeOf(s.Err.Type)))
		}
		b.block(s.Handler)
	})
	b.close(done)
}
