package text

import (
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// names gives the values of one function distinct names. Without Names, they depend on the order of
// the text alone, so that parsing and printing again gives the same ones.
type names struct {
	of      map[*ir.Value]string
	uses    map[string]int
	labeled map[*ir.Value]bool // constructs that an exit names from further inside
}

// Names remembers what values were called, so that the texts of a module before and after a
// pass differ only where the pass changed it. The zero Names is ready for use.
type Names struct{ of map[*ir.Func]names }

// namesIn returns the names of a function's values. The receiver may be nil.
func (all *Names) namesIn(f *ir.Func) names {
	n := names{map[*ir.Value]string{}, map[string]int{}, map[*ir.Value]bool{}}
	if all != nil {
		if earlier, ok := all.of[f]; ok {
			n.of, n.uses = earlier.of, earlier.uses
		} else if all.of == nil {
			all.of = map[*ir.Func]names{}
		}
		all.of[f] = n
	}
	f.Walk(func(owner *ir.Value) {
		for _, r := range owner.Regions() {
			if len(r) > 0 && r.Last().Op.Is(ir.Terminator) && r.Last().Ctl != nil && r.Last().Target() != owner {
				n.labeled[r.Last().Target()] = true
			}
		}
	})
	return n
}

// name returns %x, then %x.1 for the next value named x; %1 for a value with no name; or ^loop1.
func (n names) name(v *ir.Value) string {
	if name, ok := n.of[v]; ok {
		return name
	}
	var name string
	switch {
	case v.Op.Is(ir.Construct):
		name = n.numbered("^" + v.Op.String())
	case v.Name == "":
		name = n.numbered("%")
	default:
		name = "%" + ir.QuoteName(v.Name)
		earlier := n.uses[name]
		n.uses[name]++
		if earlier > 0 || trimSuffix(v.Name) != v.Name {
			name += "." + strconv.Itoa(earlier)
		}
	}
	n.of[v] = name
	return name
}

func (n names) numbered(prefix string) string {
	n.uses[prefix]++
	return prefix + strconv.Itoa(n.uses[prefix])
}

// trimSuffix removes the number that tells values of one name apart.
func trimSuffix(name string) string {
	rest := strings.TrimRight(name, "0123456789")
	if before, ok := strings.CutSuffix(rest, "."); rest != name && (ok || rest == "") {
		return before
	}
	return name
}
