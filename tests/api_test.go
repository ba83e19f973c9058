package tests

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

func TestAPIIsAsPromised(t *testing.T) {
	t.Parallel()
	var lines []string
	for _, p := range loadPackages(t) {
		if folder, _ := folderOf(p.PkgPath); p.Name != "main" && !strings.Contains(folder+"/", "internal/") {
			for _, feature := range features(p.Types) {
				lines = append(lines, strings.Replace(folder, ".", "slir", 1)+": "+feature)
			}
		}
	}
	tools.CheckPromises(t, "testdata/api.txt", lines)
}

// features lists what a package exports, a line for each thing that a program could rely on.
func features(p *types.Package) (lines []string) {
	spell := func(t types.Type) string {
		if sig, ok := t.(*types.Signature); ok {
			t = types.NewSignatureType(nil, nil, nil, unnamed(sig.Params()), unnamed(sig.Results()), sig.Variadic())
		}
		return strings.TrimPrefix(types.TypeString(t, func(other *types.Package) string {
			if other == p {
				return ""
			}
			return other.Name()
		}), "func")
	}
	add := func(format string, args ...any) { lines = append(lines, fmt.Sprintf(format, args...)) }
	for _, name := range p.Scope().Names() {
		switch object := p.Scope().Lookup(name); object := object.(type) {
		case *types.Const:
			if object.Exported() {
				add("const %s %s", name, spell(object.Type()))
			}
		case *types.Var:
			if object.Exported() {
				add("var %s %s", name, spell(object.Type()))
			}
		case *types.Func:
			if object.Exported() {
				add("func %s%s", name, spell(object.Type()))
			}
		case *types.TypeName:
			if !object.Exported() {
				continue
			} else if object.IsAlias() {
				add("type %s = %s", name, spell(types.Unalias(object.Type())))
				continue
			}
			if s, ok := object.Type().Underlying().(*types.Struct); ok {
				add("type %s struct", name)
				for f := range s.Fields() {
					if f.Exported() {
						add("field %s.%s %s", name, f.Name(), types.TypeString(f.Type(), (*types.Package).Name))
					}
				}
			} else {
				add("type %s %s", name, types.TypeString(object.Type().Underlying(), (*types.Package).Name))
			}
			for m := range object.Type().(*types.Named).Methods() {
				if m.Exported() {
					add("func (%s) %s%s", spell(m.Signature().Recv().Type()), m.Name(), spell(m.Type()))
				}
			}
		}
	}
	return lines
}

// unnamed drops the names of parameters, which no caller depends on.
func unnamed(params *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range params.Variables() {
		vars = append(vars, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewTuple(vars...)
}
