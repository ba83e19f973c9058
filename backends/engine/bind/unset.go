package bind

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A constant buffer can be set field by field. Those that are left out hold zero, which would
// pass for a value, so the set remembers them.

// markUnset notes that the last n bytes of the resource are only filling.
func (p place) markUnset(n int) {
	if !isConstant(p.global) {
		return
	}
	unset := make([]bool, len(p.resource.Data)-n)
	copy(unset, p.set.unset[p.resource])
	p.set.unset[p.resource] = append(unset, slices.Repeat([]bool{true}, n)...)
}

// markGiven notes that the first n bytes of the place have a value.
func (p place) markGiven(n int) {
	if unset := p.set.unset[p.resource]; p.whole {
		delete(p.set.unset, p.resource)
	} else if unset != nil {
		clear(unset[p.offset:][:n])
	}
}

// putSome binds data that was made from zeros by a value which may leave fields out. To find
// those, it has store write the same value over ones.
func (p place) putSome(data []byte, store func(over []byte) error) error {
	if err := p.put(data); err != nil || !isConstant(p.global) {
		return err
	}
	again := bytes.Repeat([]byte{0xFF}, len(data))
	if err := store(again); err != nil {
		return err
	}
	p.markUnset(0)
	for i := range data {
		p.set.unset[p.resource][p.offset+i] = data[i] != again[i]
	}
	return nil
}

// CheckFields fails if a shader reads a field of a constant buffer that nothing has set.
// Of an array that it indexes as it runs, one element will do.
func (s *Set) CheckFields(reads *Reads) error {
	for _, g := range s.globals {
		whole, t := s.Resources[g.Name], contents(g)
		if whole == nil || !isConstant(g) {
			continue
		}
		for _, r := range append([]*engine.Resource{whole}, whole.Elements...) {
			unset := s.unset[r]
			if len(unset) < t.Size() || !lacksAny(t, unset) {
				continue
			}
			for _, path := range reads.paths()[g.Name] {
				if field, isUnset := firstUnset(t, unset, path); isUnset {
					return fmt.Errorf("nothing is bound to %s, which the shader uses", nameOf(g, field))
				}
			}
		}
	}
	return nil
}

func nameOf(g *ir.Global, field string) string {
	if g.Flags&ir.OpenBlock != 0 {
		return strings.TrimPrefix(field, ".")
	}
	return g.Name + field
}

// lacksAny reports whether a number of t is unset. Padding always is.
func lacksAny(t *ir.Type, unset []bool) bool {
	if t.Kind == ir.Number {
		return unset[0]
	}
	for i := range t.NumParts() {
		if t.Part(i).Size() > 0 && lacksAny(t.Part(i), unset[t.Offset(i):]) {
			return true
		}
	}
	return false
}

// firstUnset spells the way to a number that is unset, among those that the path leads to.
func firstUnset(t *ir.Type, unset []bool, path fieldPath) (field string, found bool) {
	if t.Kind == ir.Number {
		return "", unset[0]
	}
	step, rest := anyElement, path
	if len(path) > 0 {
		step, rest = path[0], path[1:]
	}
	isIndexed := t.HasElems() && len(path) > 0
	oneWillDo := t.Kind == ir.Array || t.Kind == ir.Union || isIndexed
	for i := range t.NumParts() {
		if step != anyElement && step != i || t.Part(i).Size() == 0 {
			continue
		}
		inner, isUnset := firstUnset(t.Part(i), unset[t.Offset(i):], rest)
		if !isUnset && oneWillDo {
			return "", false
		}
		if isUnset && !found {
			field, found = partName(t, i, unset)+inner, true
		}
	}
	return field, found
}

func partName(t *ir.Type, i int, unset []bool) string {
	switch {
	case t.HasFields():
		return "." + t.Fields[i].Name
	case t.Kind != ir.Array && !slices.Contains(unset[:min(t.Size(), len(unset))], false):
		return "" // the whole vector or matrix is missing
	}
	return fmt.Sprintf("[%d]", i)
}
