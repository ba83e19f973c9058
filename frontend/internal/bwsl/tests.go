package bwsl

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// isTestBuiltin reports whether tests have a function of this name, which BWSL itself lacks.
func isTestBuiltin(name string) bool {
	return slices.Contains([]string{
		"printf", "expect", "expectEqual", "expectNotEqual", "expectNear", "expectNearRelative", "expectNearUlps",
		"expectLess", "expectLessEqual", "expectGreater", "expectGreaterEqual",
	}, name)
}

func (e *env) callTestBuiltin(f *syntax.Ident, source []syntax.Expr) syntax.Expr {
	args := slices.Clone(source)
	for i, x := range source {
		if text, ok := x.(*syntax.Literal); !ok || text.Kind != syntax.StringLit {
			args[i] = e.expr(x)
		}
	}
	return call(prelude(f.At, f.Name), args...)
}

// checkTest refuses a test that would be left out in silence, since no stage calls it.
func (e *env) checkTest(f *function) {
	isTest := e.Tests && strings.HasPrefix(f.name.Text, "test")
	if !isTest || e.Diags.Files.File(f.name.Pos).Name != e.file.Name {
		return
	}
	if e.needsIO[f.name.Text] {
		e.errorf(f.name.Pos, "the test %s uses inputs or resources, so it must be a compute pass with that name",
			f.name)
	}
}
