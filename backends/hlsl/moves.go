package hlsl

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A move gives a loop's parameter, or a construct's result, its value.
type move struct {
	target *variable
	source *ir.Value
}

// movesOf returns the assignments that a loop, an exit or a next needs.
func (w *function) movesOf(v *ir.Value) (moves []move) {
	targets := v.Ctl.Params
	if v.Op == ir.OpExit {
		targets = v.Ctl.Results
	}
	for i, target := range targets {
		x, source := w.variableOf(target), v.Args[i]
		if x != nil && x != w.variableOf(source) && (source.Op != ir.OpUndef || x.name == "") {
			moves = append(moves, move{x, source})
		}
	}
	// The counter comes last, where a for statement can take it.
	i := slices.IndexFunc(moves, func(m move) bool { return m.target.counts && m.target.typ.Scalar.IsInteger() })
	if i >= 0 && v.Op != ir.OpExit {
		counter := moves[i]
		moves = append(slices.Delete(moves, i, i+1), counter)
	}
	return moves
}

// move writes assignments that take effect at once. Each waits until no other needs the old
// value of its target, and a temporary breaks a cycle.
func (w *function) move(moves []move) {
	readers := map[*variable]int{}
	count := func(m move, step int) {
		w.eachLeaf(m.source, func(leaf *ir.Value) {
			if x := w.variableOf(leaf); x != m.target {
				readers[x] += step
			}
		})
	}
	for _, m := range moves {
		count(m, 1)
	}
	var delayed []func()
	for len(moves) > 0 {
		i := slices.IndexFunc(moves, func(m move) bool { return readers[m.target] == 0 })
		m := moves[max(i, 0)]
		if i >= 0 {
			w.set(m.target, w.value(m.source))
		} else {
			saved := w.temporary(m.target.typ, w.value(m.source))
			delayed = append(delayed, func() { w.set(m.target, w.declare(saved)) })
		}
		count(m, -1)
		if i > 0 {
			moves = slices.Delete(moves, i, i+1)
		} else {
			moves = moves[1:]
		}
	}
	for _, finish := range delayed {
		finish()
	}
}
