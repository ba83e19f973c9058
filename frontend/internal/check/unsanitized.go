package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// unsanitized appends what a statement amounts to, with the reports that it silences:
//
//	[NoSanitize("data-race", "any one of them will do")] winner[0] = i;
func (c *checker) unsanitized(out []typed.Stmt, s *syntax.Unsanitized) []typed.Stmt {
	hazards, first := c.statementAttributes(s.Attrs, onStatement, "a statement").Silenced(), len(out)
	out = c.stmt(out, s.Body)
	for _, checked := range out[first:] {
		typed.Silence(checked, hazards)
	}
	return out
}

func (c *checker) checkReportArgument(a *typed.Attr, arg syntax.Expr) {
	c.checkStringArgument(a, arg)
	if isStringLiteral(arg) && ir.HazardNamed(stringOf(arg)) == 0 {
		c.errorf(arg.Pos(), "the sanitizer has no report %q%s",
			stringOf(arg), diag.Suggest(stringOf(arg), slices.Values(ir.AllHazards.Names())))
	}
}

func (c *checker) checkReasonArgument(a *typed.Attr, arg syntax.Expr) {
	c.checkStringArgument(a, arg)
	if isStringLiteral(arg) && strings.TrimSpace(stringOf(arg)) == "" {
		c.errorf(arg.Pos(), "[%s] needs a reason, for whoever reads this next", a.Name())
	}
}
