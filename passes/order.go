package passes

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes/internal/legalize"
)

// A prerequisite is a pass that must precede some others, on a module for which it has work.
type prerequisite struct {
	pass    string
	hasWork func(*ir.Module) bool
	before  []string
}

var prerequisites = []prerequisite{
	{"legalize-resources", legalize.HasUnclearResources, []string{"raw-words", "split-buffer-access", "spirv-types", "spirv-ops", "d3d-layout"}},
	{"lower-unions", legalize.HasUnions, []string{"raw-words", "split-buffer-access", "spirv-types", "d3d-layout"}},
	{"lower-images", legalize.HasImages, []string{"scalarize"}},
	{"expand", legalize.HasGeometry, []string{"scalarize"}},
	{"spill-large", legalize.HasLargeValues, []string{"scalarize"}},
}

// missingBefore returns the passes that m needs before the named one can run. It trusts those that
// have run, so a back end's pipeline pays for no search.
func missingBefore(name string, m *ir.Module, done []string) (missing []string) {
	for _, p := range prerequisites {
		if slices.Contains(p.before, name) && !slices.Contains(done, p.pass) && p.hasWork(m) {
			missing = append(missing, p.pass)
		}
	}
	return missing
}
