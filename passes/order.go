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
	{
		"legalize-resources", legalize.HasUnclearResources,
		[]string{
			"raw-words", "split-buffer-access", "combine-samplers", "spirv-types", "spirv-ops", "d3d-layout",
			"flatten-addresses", "split-combined-views", "place-interlocks", "order-by-views", "blocks-to-raw",
		},
	},
	{
		"lower-unions", legalize.HasUnions,
		[]string{
			"raw-words", "split-buffer-access", "spirv-types", "d3d-layout", "flatten-addresses", "lower-addresses",
			"blocks-to-raw",
		},
	},
	{
		"transpose", func(m *ir.Module) bool { return len(m.Derivatives) > 0 },
		[]string{"dead-globals", "inline", "inline-more", "dead-params", "choose-spirv", "choose-hlsl", "choose-cpu"},
	},
	{"linearize", (*ir.Module).WantsLinearizing, []string{"transpose"}},
	{"lower-images", legalize.HasImages, []string{"scalarize"}},
	{"expand", legalize.HasGeometry, []string{"scalarize"}},
	{"spill-large", legalize.HasLargeValues, []string{"scalarize"}},
}

// isOpen reports whether the named pass has the prerequisite, and that is not among those done.
func (p prerequisite) isOpen(name string, done []string) bool {
	return slices.Contains(p.before, name) && !slices.Contains(done, p.pass)
}

// isInOrder reports whether a pass can follow those done, whatever the module. In a back end's
// pipeline each can, so it pays for no search.
func isInOrder(name string, done []string) bool {
	return !slices.ContainsFunc(prerequisites, func(p prerequisite) bool { return p.isOpen(name, done) })
}

// missingBefore returns the passes that m needs before the named one can run.
func missingBefore(name string, m *ir.Module, done []string) (missing []string) {
	for _, p := range prerequisites {
		if p.isOpen(name, done) && p.hasWork(m) {
			missing = append(missing, p.pass)
		}
	}
	return missing
}
