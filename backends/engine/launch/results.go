package launch

import (
	"fmt"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// Results are the resources that a run leaves. A path names one, or a part such as "lights[2].color".
type Results struct {
	// Written holds the paths of those that a shader can write.
	Written []string
	// Locate returns the set that holds a path, and the path's spelling there.
	Locate func(path string) (*bind.Set, string, error)
}

// ResultsOf returns the results of running m on one set.
func ResultsOf(m *ir.Module, set *bind.Set) Results {
	all := Results{Locate: func(path string) (*bind.Set, string, error) { return set, path, nil }}
	for _, g := range m.Globals {
		r := set.Resources[g.Name]
		switch {
		case r == nil || g.ViewOf != "" || !set.IsWritable(g.Name):
		case len(r.Elements) == 0:
			all.Written = append(all.Written, g.Name)
			if g.Flags&ir.HasCounter != 0 {
				all.Written = append(all.Written, g.Name+bind.CounterSuffix)
			}
		case g.Type().Elem.IsHandle():
			for i := range r.Elements {
				all.Written = append(all.Written, fmt.Sprintf("%s[%d]", g.Name, i))
			}
		}
	}
	all.Written = append(all.Written, set.Slots()...)
	all.Written = append(all.Written, set.Addressed()...)
	return all
}

// Print returns the value at a path as text.
func (r Results) Print(path string, format bind.Format) ([]byte, error) {
	set, path, err := r.Locate(path)
	if err != nil {
		return nil, err
	}
	return set.Print(path, format)
}

// Encode returns the value at a path as the contents of a file with that name.
func (r Results) Encode(path, file string) ([]byte, error) {
	set, path, err := r.Locate(path)
	if err != nil {
		return nil, err
	}
	return set.Encode(path, file)
}
