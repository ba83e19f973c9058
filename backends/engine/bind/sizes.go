package bind

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// CheckSizes looks for buffers whose bytes do not fit their type, as raw ones may not. Spare
// bytes after the last element are common on GPUs, and get only a warning, unless they cut a number.
func (s *Set) CheckSizes() (warnings []string, err error) {
	if err := s.checkAddresses(); err != nil {
		return nil, err
	}
	for _, g := range s.globals {
		r, t := s.Resources[g.Name], contents(g)
		if r == nil || g.Handle().Kind != ir.Buffer || g.Handle().Resource.Buffer == ir.Raw {
			continue
		}
		members := r.Elements
		if len(members) == 0 {
			members = []*engine.Resource{r}
		}
		for _, member := range members {
			if member == nil {
				continue
			}
			size := len(member.Data)
			if !isUnsized(t) && size < unpaddedSize(t) || hasTail(t) && size < leastSize(t) {
				return nil, fmt.Errorf("%s: %d bytes are bound, but %s takes %d", g.Name, size, TypeName(t), t.Size())
			} else if !isUnsized(t) || t.Stride() == 0 || size%t.Stride() == 0 {
				continue
			}
			odd := fmt.Errorf("%s: %d bytes are bound, which is no multiple of the %d that each %s takes",
				g.Name, size, t.Stride(), TypeName(t.Elem))
			if size%narrowest(t) != 0 {
				return nil, odd
			}
			warnings = append(warnings, odd.Error())
		}
	}
	return warnings, nil
}

// leastSize returns the bytes of t, without any element of an unsized array.
func leastSize(t *ir.Type) int {
	if tail, offset := t.Tail(); tail != nil {
		return offset
	}
	return t.Size()
}

// unpaddedSize returns where the last number of a sized type ends.
func unpaddedSize(t *ir.Type) int {
	if n := t.NumParts(); t.HasElems() && n > 0 {
		return t.Offset(n-1) + unpaddedSize(t.Elem)
	}
	size := t.Scalar.Size()
	for _, f := range t.Fields {
		if inner := unpaddedSize(f.Type); inner > 0 {
			size = max(size, f.Offset+inner)
		}
	}
	return size
}

// narrowest returns the size of the smallest number in t, up to a word.
func narrowest(t *ir.Type) int {
	size := ir.U32.Size()
	if t.Scalar != ir.NoScalar {
		size = min(size, t.Scalar.Size())
	} else if t.Kind == ir.Array {
		size = narrowest(t.Elem)
	}
	for _, f := range t.Fields {
		size = min(size, narrowest(f.Type))
	}
	return size
}
