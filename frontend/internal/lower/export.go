package lower

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// exportFunctions gives each overload of opts.Function an exported twin, which does what the
// wrapper of an entry point would: it sets up the static variables, and then makes the call.
func (l *lowerer) exportFunctions() {
	var names []string
	want, found := strings.ReplaceAll(l.opts.Function, "::", "."), false
	for _, f := range l.prog.Funcs {
		if f.Prelude || isRefAccessor(f) {
			continue
		}
		names = append(names, f.Name)
		if f.Name != want && f.QualifiedName() != want {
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
		l.diags.Errorf(0, "there is no function %s that is not generic%s",
			l.opts.Function, diag.Suggest(want, slices.Values(names)))
	}
}
