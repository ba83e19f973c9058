package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Two handles come from no global. A query's code has a number past those of the globals. A scene at an
// address has the first such number, and then both halves of the address, which makes all codes u32x3.

// hoistMovedQueries returns the queries that f passes on as values. It makes them at its start, so that
// a switch anywhere can name each.
func hoistMovedQueries(f *ir.Func) (moved []*ir.Value) {
	f.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			if movesHandles(v) && arg.Op == ir.OpNewQuery && !slices.Contains(moved, arg) {
				moved = append(moved, arg)
			}
		}
	})
	if moved == nil {
		return nil
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		if !slices.Contains(moved, v) {
			b.Keep(v)
		}
	})
	f.Body = slices.Concat(moved, f.Body)
	return moved
}

// newCode returns the code for an index in the source with this number.
func (e *encoder) newCode(b *ir.Builder, number int, index *ir.Value) *ir.Value {
	if e.addressed {
		return b.Construct(e.code, b.Uint(number), index, b.Uint(0))
	}
	return b.Construct(e.code, b.Uint(number), index)
}

func (e *encoder) encodeMade(b *ir.Builder, x *ir.Value) *ir.Value {
	if x.Op == ir.OpNewQuery {
		return e.newCode(b, len(e.sources)+slices.Index(e.queries, x), b.Uint(0))
	}
	return b.Construct(e.code, b.Uint(len(e.sources)), b.Emit(ir.OpBitcast, b.Vector(ir.U32, 2), x.Args[0]))
}

func (e *encoder) madeCandidates(t *ir.Type) (labels [][]ir.Bits) {
	n := 0
	if t.Kind == ir.Query {
		n = len(e.queries)
	} else if t.Kind == ir.Scene && e.addressed {
		n = 1
	}
	for i := range n {
		labels = append(labels, []ir.Bits{ir.Bits(len(e.sources) + i)})
	}
	return labels
}

// handleOf returns the handle that a code stands for, given that it has this number.
func (e *encoder) handleOf(b *ir.Builder, number int, code *ir.Value) *ir.Value {
	switch t := e.handles[code]; {
	case number < len(e.sources):
		return decode(b, e.sources[number], t, b.Extract(e.constant(code), 1))
	case t.Kind == ir.Query:
		return e.queries[number-len(e.sources)]
	default:
		halves := b.Swizzle(e.constant(code), ir.MakeSwizzle(1, 2))
		return b.Emit(ir.OpSceneAt, t, b.Emit(ir.OpBitcast, b.Number(ir.U64), halves))
	}
}
