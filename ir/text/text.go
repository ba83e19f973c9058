// Package text prints the IR, and parses it back. docs/ir.md describes the format.
package text

// Version is the newest format. Parse reads it and every earlier one. Print writes the earliest
// that can hold its module, so that an older slir reads what it can.
const Version = 2

// The words for sets of flags, by bit.
var (
	valueFlags = []string{
		"precise", "out", "implicit", "temporary", "unroll", "force_unroll", "keep_loop", "flatten", "branch",
		"exhaustive", "relaxed", "no_diff", "linear",
	}
	funcFlags = []string{
		"force_inline", "no_inline", "constructor", "exported", "library", "differentiable", "no_diff_result",
		"prefer_checkpoint", "prefer_recompute",
	}
	globalFlags = []string{
		"read_only", "coherent", "has_counter", "open_block", "paired", "unattached", "aliased", "never_read",
		"never_written", "unorm", "snorm", "ordered",
	}
	interpolations = []string{"flat", "no_perspective", "centroid", "per_sample", "invariant"}
)
