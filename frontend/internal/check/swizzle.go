package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A pick is a row and a column. The row of a vector's component is 0.
type pick struct{ row, col int }

// swizzlePicks reads a name as a swizzle of t, or returns nil.
func swizzlePicks(t *Type, name string) []pick {
	if t.Kind == typed.Matrix && t.Int != nestedVector {
		return matrixPicks(name)
	}
	if len(name) > maxLanes {
		return nil
	}
	for _, letters := range [...]string{"xyzw", "rgba"} {
		if strings.Trim(name, letters) == "" {
			picks := make([]pick, len(name))
			for i := range name {
				picks[i].col = strings.IndexByte(letters, name[i])
			}
			return picks
		}
	}
	return nil
}

// matrixPicks reads _m00_m11, which counts from 0, or _11_22, which counts from 1.
func matrixPicks(name string) []pick {
	prefix, first := "_", byte('1')
	if strings.HasPrefix(name, "_m") {
		prefix, first = "_m", '0'
	}
	var picks []pick
	for name != "" {
		rest, ok := strings.CutPrefix(name, prefix)
		if !ok || len(rest) < 2 || len(picks) == maxLanes {
			return nil
		}
		row, col := rest[0]-first, rest[1]-first // as bytes, so that what comes before first wraps around
		if row >= maxLanes || col >= maxLanes {
			return nil
		}
		picks, name = append(picks, pick{int(row), int(col)}), rest[2:]
	}
	return picks
}

func (c *checker) swizzle(pos diag.Pos, x Expr, name string, picks []pick) Expr {
	t := x.Type()
	result := c.VectorOrScalar(t.Component(), len(picks))
	if t.Kind == typed.Matrix && t.Int == nestedVector {
		result = c.Indexed(t)
		if len(picks) > 1 {
			result = c.Intern(typed.Matrix, nil, nestedVector, t.Elem(), c.Number(len(picks)), t.Args[2])
		}
	}
	if !t.HasFixedShape() {
		s := c.deferOn(pos, result, x, func(x Expr) Expr { return c.swizzle(pos, x, name, picks) })
		s.isPlace = true
		return s
	}
	rows, cols := 1, t.Components()
	if t.Kind == typed.Matrix {
		rows, cols = t.Len(), t.Cols()
		if t.Int == nestedVector {
			picks = wholeRows(picks, cols)
		}
	}
	indices := make([]int, len(picks))
	for i, p := range picks {
		if p.row >= rows || p.col >= cols {
			return c.fail(pos, "the swizzle %s picks a component that %s does not have", name, t)
		}
		indices[i] = p.row*cols + p.col
	}
	if result == t && !t.HasShape() {
		return x
	}
	return &typed.Swizzle{Node: node(pos, result), X: x, Picks: indices}
}

// wholeRows takes each pick for the number of a row, and returns all the components of those rows.
func wholeRows(picks []pick, cols int) (all []pick) {
	for _, p := range picks {
		for col := range cols {
			all = append(all, pick{p.col, col})
		}
	}
	return all
}
