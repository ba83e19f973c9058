package tests

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// apiFile lists the promised names, a line each. All else that is exported may change.
const apiFile = "testdata/api.txt"

func TestAPIIsAsPromised(t *testing.T) {
	t.Parallel()
	api := loadAPI(t)
	promised := strings.FieldsFunc(readText(t, apiFile), func(r rune) bool { return r == '\n' || r == '\r' })
	needed := map[types.Object]string{} // and why
	for _, line := range promised {
		object := api.objects[line]
		if object == nil {
			t.Errorf("this is promised by %s, but gone or changed: %s", apiFile, line)
			continue
		}
		eachNamedType(object.Type(), func(name types.Object) { needed[name] = "it is a part of " + line })
	}
	api.addShownByExamples(t, needed)
	api.addShownByManual(t, needed)

	for object, why := range needed {
		line, isOurs := api.lines[object]
		switch {
		case !isOurs || slices.Contains(promised, line):
		case tools.Updating():
			promised = append(promised, line)
		default:
			t.Errorf("%s lacks %q, but %s. SLIR_UPDATE=1 adds it, and so promises it for ever", apiFile, line, why)
		}
	}
	if tools.Updating() {
		slices.Sort(promised)
		writeFile(t, ".", apiFile, strings.Join(promised, "\n")+"\n")
	}
}

// addShownByExamples adds each name that a runnable example uses.
func (api *exportedAPI) addShownByExamples(t *testing.T, shown map[types.Object]string) {
	var paths []string
	for _, p := range loadPackages(t) {
		found, _ := filepath.Glob(filepath.Join(p.Dir, "example*_test.go"))
		paths = append(paths, found...)
	}
	if len(paths) == 0 {
		t.Fatal("there is no example")
	}
	for _, path := range paths {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(file.Name.Name, "_test") {
			continue // a test of the package's insides
		}
		// Packages that only tests import are not loaded, so some errors are certain. The compiler finds real ones.
		config := types.Config{Importer: api, Error: func(error) {}}
		info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
		config.Check(file.Name.Name, files, []*ast.File{file}, info)
		for _, object := range info.Uses {
			shown[object] = path + " uses it"
		}
	}
}

// addShownByManual adds each name that a page for users spells as slir.Load, Shader.Run or slir.Options.Passes.
func (api *exportedAPI) addShownByManual(t *testing.T, shown map[types.Object]string) {
	pages, _ := filepath.Glob("../docs/*.md")
	pages = slices.DeleteFunc(pages, func(path string) bool { return filepath.Base(path) == "architecture.md" })
	dotted := regexp.MustCompile(`\b(\w+)\.([A-Z]\w*)(?:\.([A-Z]\w*))?`)
	for _, path := range append(pages, "../README.md") {
		for _, match := range dotted.FindAllStringSubmatch(readText(t, path), -1) {
			var found []types.Object
			if p := api.byName[match[1]]; p != nil {
				found = []types.Object{p.Scope().Lookup(match[2])}
				if match[3] != "" && found[0] != nil {
					found = append(found, memberOf(found[0], match[3]))
				}
			} else if member := api.memberOfAnyType(match[1], match[2]); member != nil {
				found = []types.Object{member}
			}
			for _, object := range found {
				if object == nil {
					t.Errorf("%s shows %s, which does not exist", path, match[0])
				}
				shown[object] = path + " shows it"
			}
		}
	}
}

// memberOfAnyType finds Type.Member in the first package that has it. The root package comes first.
func (api *exportedAPI) memberOfAnyType(typeName, member string) types.Object {
	byPath := func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) }
	for _, p := range slices.SortedFunc(maps.Values(api.byName), byPath) {
		if owner, ok := p.Scope().Lookup(typeName).(*types.TypeName); ok && memberOf(owner, member) != nil {
			return memberOf(owner, member)
		}
	}
	return nil
}

func memberOf(owner types.Object, name string) types.Object {
	member, _, _ := types.LookupFieldOrMethod(owner.Type(), true, nil, name)
	return member
}

// eachNamedType visits the names that spelling a type takes.
func eachNamedType(t types.Type, visit func(types.Object)) {
	switch t := t.(type) {
	case *types.Alias:
		visit(t.Obj())
		eachNamedType(t.Rhs(), visit)
	case *types.Named:
		visit(t.Obj())
	case *types.Signature:
		for _, list := range []*types.Tuple{t.Params(), t.Results()} {
			for v := range list.Variables() {
				eachNamedType(v.Type(), visit)
			}
		}
		if t.Recv() != nil {
			eachNamedType(t.Recv().Type(), visit)
		}
	case interface{ Elem() types.Type }:
		eachNamedType(t.Elem(), visit)
	}
}
