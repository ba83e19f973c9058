package analysis

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// maxMarkDepth bounds the arithmetic that may lie between a nonuniform and the index made of it.
const maxMarkDepth = 6

// IsNonUniform reports whether the source marked an index as differing between invocations.
func IsNonUniform(index *ir.Value) bool { return isMarked(index, maxMarkDepth) }

func isMarked(index *ir.Value, depth int) bool {
	return index.Op == ir.OpNonUniform ||
		depth > 0 && index.Op.IsPure() && slices.ContainsFunc(index.Args, func(x *ir.Value) bool { return isMarked(x, depth-1) })
}
