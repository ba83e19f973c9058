package uninit

import (
	"cmp"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Arithmetic on a whole vector is harmless if the unwritten component is then dropped:
//
//	float4 p; p.xyz = position; return (p * scale).xyz;
//
// So the result takes that cell over, marked as computed. Whatever uses it, or lets it out of sight,
// has the arithmetic reported.

// isByComponent reports whether v works on each component of vectors apart.
func isByComponent(v *ir.Value) bool {
	return v.Type.Kind == ir.Vector && (v.Op.Is(ir.Elementwise) || v.Op == ir.OpConvert)
}

func (w *walker) byComponent(v *ir.Value) {
	if !slices.ContainsFunc(v.Args, w.mayBeUnwritten) {
		return
	}
	cells := slices.Clone(w.cells(v))
	for _, arg := range v.Args {
		w.copy(arg)
		for i, c := range w.values[arg.ID].cells {
			switch _, open := w.openRoute(c); {
			case !open:
			case cells[i].origin != 0: // a cell has room for one origin
				w.useCells([]cell{c}, site{pos: arg.Pos})
			default:
				cells[i].origin, cells[i].routes, cells[i].computed = c.origin, c.routes, cmp.Or(c.computed,
					arg.Pos, v.Pos)
			}
		}
	}
	w.define(v, cells)
}

// useComputed checks the computed ones among cells that go where they cannot be followed.
// The caller follows those that it gave, if they are returned.
func (w *walker) useComputed(cells []cell, returned bool) {
	for i, c := range cells {
		if c.computed != 0 && !(returned && w.isGiven(c)) {
			w.useCells(cells[i:][:1], site{pos: c.computed})
		}
	}
}

// useIfNever checks a value of which it is enough that some path wrote it.
func (w *walker) useIfNever(v *ir.Value) {
	cells := slices.Clone(w.values[v.ID].cells)
	w.useCells(slices.DeleteFunc(cells, func(c cell) bool { return c.routes != 0 || w.isGiven(c) }), site{pos: v.Pos})
}
