package text

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Link adds the declarations of a text to a module, and returns its functions and globals by their names in
// the text. In the module they have no positions, and a name that is taken gets a suffix.
//
// It is for slir's own texts, which tests have verified, and panics if one is faulty.
func Link(m *ir.Module, source string) (map[string]*ir.Func, map[string]*ir.Global) {
	diags := &diag.List{Files: &diag.FileSet{}}
	file, err := diags.Files.AddEncoded("linked", []byte(source))
	if err != nil {
		panic(err)
	}
	p := newParser(m, file, diags)
	p.module()
	for _, g := range p.globals {
		g.Pos = 0
	}
	forget := func(values ...*ir.Value) {
		for _, v := range values {
			v.Pos = 0
		}
	}
	for _, f := range p.funcs {
		f.Pos = 0
		forget(f.Params...)
		f.Walk(func(v *ir.Value) {
			forget(v)
			if v.Op.Is(ir.Construct) {
				forget(v.Ctl.Params...)
				forget(v.Ctl.Results...)
			}
		})
	}
	return p.funcs, p.globals
}
