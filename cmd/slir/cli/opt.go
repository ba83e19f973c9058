package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

func optCommand(s *session, fs *flags.Set) func([]string) error {
	var names []string
	var list bool
	out := "-"
	fs.Value("passes", "PASS,...", "the passes or levels to run, as in O1,hoist (default O2)", pipeline(&names))
	fs.Bool("list", "name the passes, and those of each level", &list)
	fs.Text("o", "OUT", "the output file (default: standard output); SPIR-V if it ends in .spv", &out)
	src := s.sourceFlags(fs)
	dumps := src.dumpFlags(fs)
	return func(paths []string) error {
		if list {
			return s.print(listPasses())
		}
		target := slir.IR
		if impliedTarget(out) == slir.SPIRV {
			target = slir.SPIRV
		}
		src.Options.Target, src.Options.Passes = target, names
		return dumps.around(func() error {
			c := &compileFlags{dumpFlags: dumps}
			return c.compileAll([]job{{paths: paths, out: out, target: driver.Target{Target: target}}})
		})
	}
}

// pipeline is passList, but a level such as O2 stands for its passes.
func pipeline(into *[]string) func(string) error {
	return func(list string) error {
		names := splitNames(list)
		for i, name := range names {
			if level := slices.Index([]string{"O0", "O1", "O2"}, strings.TrimPrefix(name, "-")); level >= 0 {
				names[i] = strings.Join(passes.Optimization(level), ",")
			}
		}
		return passList(into)(strings.Join(names, ","))
	}
}

func splitNames(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

// passList takes the names of passes, with commas between.
func passList(into *[]string) func(string) error {
	return func(list string) error {
		*into = append([]string{}, *into...)
		for _, name := range splitNames(list) {
			if passes.Lookup(name) == nil {
				var known []string
				for _, p := range passes.All() {
					known = append(known, p.Name)
				}
				return fmt.Errorf("unknown pass %q%s", name, diag.Suggest(name, slices.Values(known)))
			}
			*into = append(*into, name)
		}
		return nil
	}
}

func listPasses() string {
	var out strings.Builder
	for _, p := range passes.All() {
		fmt.Fprintf(&out, "%-22s %s\n", p.Name, p.Doc)
	}
	for level := 1; level <= 2; level++ {
		fmt.Fprintf(&out, "\n-O%d: %s\n", level, strings.Join(passes.Optimization(level), ","))
	}
	return out.String()
}
