package tests

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// An exportedAPI is all that the module's packages export, with the line of apiFile that would promise each.
type exportedAPI struct {
	lines   map[types.Object]string
	objects map[string]types.Object // by line

	byName map[string]*types.Package // those that another module can import
	byPath map[string]*types.Package // with all that they import
}

func loadAPI(t *testing.T) *exportedAPI {
	api := &exportedAPI{
		lines: map[types.Object]string{}, objects: map[string]types.Object{},
		byName: map[string]*types.Package{}, byPath: map[string]*types.Package{},
	}
	for p := range packages.Postorder(loadPackages(t)) {
		api.byPath[p.PkgPath] = p.Types
		folder, isOurs := folderOf(p.PkgPath)
		if !isOurs || p.Name == "main" || strings.Contains(folder+"/", "internal/") {
			continue
		}
		api.byName[p.Name] = p.Types
		for _, name := range p.Types.Scope().Names() {
			api.addDeclaration(p.Types.Scope().Lookup(name))
		}
	}
	return api
}

// Import implements types.Importer.
func (api *exportedAPI) Import(path string) (*types.Package, error) {
	if p := api.byPath[path]; p != nil {
		return p, nil
	}
	return nil, fmt.Errorf("%s is not loaded", path)
}

func (api *exportedAPI) add(object types.Object, words ...string) {
	if object.Exported() {
		folder, _ := folderOf(object.Pkg().Path())
		line := strings.Replace(folder, ".", "slir", 1) + ": " + strings.Join(words, " ")
		api.lines[object], api.objects[line] = line, object
	}
}

func (api *exportedAPI) addDeclaration(object types.Object) {
	name, spelled := object.Name(), spell(object.Type(), object.Pkg())
	switch object := object.(type) {
	case *types.Const:
		api.add(object, "const", name, spelled)
	case *types.Var:
		api.add(object, "var", name, spelled)
	case *types.Func:
		api.add(object, "func", name+strings.TrimPrefix(spelled, "func"))
	case *types.TypeName:
		if object.IsAlias() {
			api.add(object, "type", name, "=", spell(types.Unalias(object.Type()), object.Pkg()))
		} else if object.Exported() {
			api.addType(object)
		}
	}
}

// addType gives each field and method a line of its own, since only some may be promised.
func (api *exportedAPI) addType(object *types.TypeName) {
	name, p := object.Name(), object.Pkg()
	methods := object.Type().(*types.Named).Methods()
	shape := spell(object.Type().Underlying(), p)
	switch t := object.Type().Underlying().(type) {
	case *types.Struct:
		shape = "struct"
		for f := range t.Fields() {
			api.add(f, "field", name+"."+f.Name(), spell(f.Type(), p))
		}
	case *types.Interface:
		shape, methods = "interface", t.ExplicitMethods()
	case *types.Basic:
		if t.Info()&types.IsInteger != 0 {
			shape = "integer" // an enumeration may be widened
		}
	}
	api.add(object, "type", name, shape)
	for m := range methods {
		receiver := "(" + spell(m.Signature().Recv().Type(), p) + ")"
		api.add(m, "func", receiver, m.Name()+strings.TrimPrefix(spell(m.Type(), p), "func"))
	}
}

// spell writes a type as it reads in package p, less the names of parameters, which no caller depends on.
func spell(t types.Type, p *types.Package) string {
	if sig, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(sig.Params()), unnamed(sig.Results()), sig.Variadic())
	}
	return types.TypeString(t, func(other *types.Package) string {
		if other == p {
			return ""
		}
		return other.Name()
	})
}

func unnamed(params *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range params.Variables() {
		vars = append(vars, types.NewParam(0, nil, "", v.Type()))
	}
	return types.NewTuple(vars...)
}
