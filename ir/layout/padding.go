package layout

import "github.com/slir-lang/slir/ir"

// PaddingAfter returns the bytes from the end of field i to the next one in memory, or to the end of t.
func PaddingAfter(t *ir.Type, i int) int {
	end, next := t.Offset(i)+t.Part(i).Size(), t.Size()
	for k, f := range t.Fields {
		if t.Kind == ir.Struct && k != i && f.Offset >= end {
			next = min(next, f.Offset)
		}
	}
	return next - end
}
