package optimize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A table holds a T for each value of one function. Constants share one, which stays zero.
type table[T any] struct{ cells []T }

func (t *table[T]) reset(f *ir.Func) {
	t.cells = slices.Grow(t.cells[:0], f.NumIDs())[:f.NumIDs()]
	clear(t.cells)
}

// empty is reset for a table in which few values get a cell.
func (t *table[T]) empty() { t.cells = t.cells[:0] }

func (t *table[T]) get(v *ir.Value) (cell T) {
	if int(v.ID) < len(t.cells) {
		return t.cells[v.ID]
	}
	return cell
}

// at returns v's cell. The pointer is good until the table grows for a newer value.
func (t *table[T]) at(v *ir.Value) *T {
	if int(v.ID) >= len(t.cells) {
		t.extend(int(v.ID) + 1)
	}
	return &t.cells[v.ID]
}

func (t *table[T]) extend(n int) {
	old := len(t.cells)
	if n > cap(t.cells) {
		t.cells = slices.Grow(t.cells, n) // doubles, which append stops doing
	}
	t.cells = t.cells[:n]
	clear(t.cells[old:])
}

// lists gives each value a list of others, such as a construct its exits, without a slice
// for each. A value can be in one list only, and one that is in a list has none of its own.
type lists struct{ table[*ir.Value] }

func (l *lists) push(owner, v *ir.Value) {
	*l.at(v) = l.get(owner)
	*l.at(owner) = v
}

// next returns the member after v, or the first if v is the owner; nil at the end.
func (l *lists) next(v *ir.Value) *ir.Value { return l.get(v) }
