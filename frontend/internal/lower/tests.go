package lower

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// selectTests makes an entry point of each test in the first file. A function with parameters
// is a helper whatever its name, unless [numthreads] says that they are system values.
func (l *lowerer) selectTests() {
	for _, f := range l.prog.Funcs {
		if f.This != nil || f.Prelude || !strings.HasPrefix(f.Name, "test") || len(f.Params) > 0 && !f.Attrs.Has(typed.AttrNumThreads) {
			continue
		}
		switch file := l.diags.Files.File(f.Pos); {
		case file == nil || file.Name != l.prog.Files[0].Name:
		case f.Result.Kind != typed.Void:
			l.diags.Errorf(f.Pos, "the test %s must return void; check its result with expect, or rename it", f.Name)
		default:
			l.addEntry(f, "compute")
		}
	}
}

// exportFunctions gives each overload of opts.Function an exported twin, which does what the
// wrapper of an entry point would: it sets up the static variables, and then makes the call.
func (l *lowerer) exportFunctions() {
	var names []string
	want, found := strings.ReplaceAll(l.opts.Function, "::", "."), false
	for _, f := range l.prog.Funcs {
		if f.Prelude || isRefAccessor(f) {
			continue
		}
		if names = append(names, f.Name); f.Name != want && f.QualifiedName() != want {
			continue
		}
		twin := l.declare(f, nil)
		twin.Flags, found = ir.Exported|ir.Library, true
		l.build(twin, func(b *body) {
			b.initStatics(f)
			if x := b.invoke(f, twin.Params...); x != nil {
				b.Return(x)
			}
			b.Return()
		})
	}
	if !found {
		l.diags.Errorf(0, "there is no function %s that is not generic%s", l.opts.Function, diag.Suggest(want, slices.Values(names)))
	}
}
