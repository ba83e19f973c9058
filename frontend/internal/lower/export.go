package lower

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// export makes twin, which is declared as f is, do what the wrapper of an entry point would: it sets
// up the static variables, and then makes the call.
func (l *lowerer) export(f *typed.Func, twin *ir.Func, flags ir.FuncFlags) {
	twin.Flags = ir.Exported | flags
	l.build(twin, func(b *body) {
		b.initStatics(f)
		if x := b.invoke(f, twin.Params...); x != nil {
			b.Return(x)
		}
		b.Return()
	})
}

// exportLibrary exports the functions that the source marks so. It declares them ahead of all other
// code, which would take their names.
func (l *lowerer) exportLibrary() {
	exports := l.host.Exports()
	twins := make([]*ir.Func, len(exports))
	for i, f := range exports {
		twins[i] = l.declare(f, nil)
	}
	for i, f := range exports {
		l.export(f, twins[i], 0)
	}
}

// exportFunctions exports each overload of opts.Function.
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
		found = true
		l.export(f, l.declare(f, nil), ir.Library)
	}
	if !found {
		l.diags.Errorf(0, "there is no function %s that is not generic%s",
			l.opts.Function, diag.Suggest(want, slices.Values(names)))
	}
}
