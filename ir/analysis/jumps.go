package analysis

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// IsWrittenJump tells a terminator that is a statement of the source from one that merely ends a region.
func IsWrittenJump(files *diag.FileSet, v *ir.Value) bool {
	file := files.File(v.Pos)
	jumps := []string{"return", "break", "continue", "skip", "throw"}
	return file != nil && slices.ContainsFunc(jumps, func(keyword string) bool {
		return strings.HasPrefix(file.Text[min(file.Offset(v.Pos), len(file.Text)):], keyword)
	})
}
