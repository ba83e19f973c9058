package tests

import (
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/packages"
)

const module = "github.com/slir-lang/slir"

// mayImport lists what each package may import of the module, besides ir/diag. A row also covers
// the packages under it that have none of their own, and those may import each other. A name
// that ends in a slash stands for a folder with all that is under it.
var mayImport = map[string]string{
	"ir":          "ir/spv",
	"ir/spv":      "",
	"ir/analysis": "ir",
	"ir/layout":   "ir",
	"ir/spelling": "ir ir/spv",
	"ir/text":     "ir ir/layout",

	"frontend/internal/syntax":     "ir",
	"frontend/internal/preprocess": "frontend/internal/syntax",
	"frontend/internal/parse":      "frontend/internal/syntax frontend/internal/preprocess",
	"frontend/internal/bwsl":       "frontend/internal/syntax ir",
	"frontend/internal/prelude":    "frontend/internal/syntax frontend/internal/parse",
	"frontend/internal/typed":      "frontend/internal/syntax ir",
	"frontend/internal/universe":   "frontend/internal/typed ir",
	"frontend/internal/constant":   "frontend/internal/syntax frontend/internal/typed ir",
	"frontend/internal/sizes":      "frontend/internal/typed ir ir/layout",
	"frontend/internal/spirv":      "ir/",
	"frontend/internal/check": "frontend/internal/syntax frontend/internal/typed ir " +
		"frontend/internal/universe frontend/internal/constant frontend/internal/sizes",
	"frontend/internal/lower": "frontend/internal/syntax frontend/internal/typed ir ir/analysis ir/layout ir/spv",
	"frontend":                "frontend/ ir ir/layout",

	"passes":                 "ir/",
	"backends/hlsl":          "ir/ passes",
	"backends/spirv":         "ir/ passes",
	"backends/llvm":          "ir/ passes",
	"backends/engine":        "ir/ passes",
	"backends/engine/bind":   "ir/ passes backends/engine backends/engine/datafile",
	"backends/engine/interp": "ir/ passes backends/engine backends/engine/internal/",
	"backends/engine/jit":    "ir/ passes backends/engine backends/engine/internal/ backends/llvm",
	"backends/engine/vulkan": "ir/ passes backends/engine backends/engine/internal/ " +
		"backends/engine/raster backends/spirv",

	"backends/engine/raster":   "ir/ passes backends/engine backends/engine/internal/",
	"backends/engine/trace":    "ir/ passes backends/engine",
	"backends/engine/datafile": "ir backends/engine",

	"backends/engine/choose": "ir backends/engine backends/engine/interp backends/engine/jit backends/engine/vulkan",
	"backends/engine/launch": "ir backends/engine backends/engine/bind backends/engine/interp " +
		"backends/engine/datafile backends/engine/raster backends/engine/trace",
	"backends/engine/render": "ir ir/analysis backends/engine backends/engine/bind " +
		"backends/engine/datafile backends/engine/launch",
	"backends/engine/golden":  "ir backends/engine backends/engine/bind backends/engine/launch",
	"backends/engine/compare": "ir/ backends/engine backends/engine/bind backends/engine/interp backends/engine/launch",
	"backends/engine/bisect":  "ir/ passes backends/engine/bind backends/engine/launch",

	".": "ir/ frontend passes backends/",

	// These are built on the root package, which cannot import them in turn.
	"frontend/driver": ". frontend ir ir/layout",
	"frontend/lsp": ". frontend frontend/driver frontend/internal/syntax frontend/internal/check " +
		"frontend/internal/bwsl ir ir/layout backends/engine/runner",
	"backends/engine/debug": ". ir/ backends/engine backends/engine/bind backends/engine/interp",
	"backends/engine/cost":  "ir backends/engine backends/engine/debug backends/engine/interp",
	"backends/engine/runner": ". ir/ frontend frontend/driver passes backends/engine backends/engine/bind " +
		"backends/engine/cost backends/engine/description backends/engine/golden backends/engine/internal/ " +
		"backends/engine/interp backends/engine/launch",
	"backends/engine/description": ". ir frontend frontend/driver backends/engine/",

	"tests": ". ir/ frontend passes backends/",
	"cmd":   ". ir/ frontend frontend/driver/ frontend/lsp passes/ backends/",
}

// projectPackages loads the module's packages, without their tests.
var projectPackages = sync.OnceValues(func() ([]*packages.Package, error) {
	const mode = packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedTypes | packages.NeedFiles
	return packages.Load(&packages.Config{Mode: mode, Dir: ".."}, "./...")
})

func loadPackages(t *testing.T) []*packages.Package {
	t.Helper()
	slirPath(t) // so that the cache of test results notices a changed file
	all, err := projectPackages()
	if err != nil || len(all) == 0 {
		t.Fatalf("loaded %d packages: %v", len(all), err)
	}
	return all
}

// folderOf returns where in the module a package is, and whether it is in it at all.
func folderOf(path string) (string, bool) {
	if path == module {
		return ".", true
	}
	return strings.CutPrefix(path, module+"/")
}

func rowOf(folder string) string {
	for {
		if _, ok := mayImport[folder]; ok || !strings.Contains(folder, "/") {
			return folder
		}
		folder = folder[:strings.LastIndex(folder, "/")]
	}
}

func TestImportsFlowOneWay(t *testing.T) {
	t.Parallel()
	for _, p := range loadPackages(t) {
		from, _ := folderOf(p.PkgPath)
		allowed, ok := mayImport[rowOf(from)]
		if !ok {
			t.Errorf("%s has no row in the table of imports", from)
		}
		for path := range p.Imports {
			to, inside := folderOf(path)
			covers := func(name string) bool {
				return to == name || strings.HasSuffix(name, "/") && strings.HasPrefix(to+"/", name)
			}
			isFree := !inside || to == "ir/diag" || rowOf(to) == rowOf(from)
			if !isFree && !slices.ContainsFunc(strings.Fields(allowed), covers) {
				t.Errorf("%s may not import %s", from, to)
			}
		}
	}
}

// Importing purego links a program dynamically, which a user of the library has not asked for.
func TestLibraryLoadsNoNativeCode(t *testing.T) {
	t.Parallel()
	pure := slices.DeleteFunc(slices.Clone(loadPackages(t)), func(p *packages.Package) bool {
		return p.PkgPath != module && p.PkgPath != module+"/tests/shadertest"
	})
	if len(pure) != 2 {
		t.Fatalf("found %v", pure)
	}
	for p := range packages.Postorder(pure) {
		if strings.Contains(p.PkgPath, "purego") || p.PkgPath == "runtime/cgo" {
			t.Errorf("the library depends on %s", p.PkgPath)
		}
	}
}

func TestEveryPackageHasADocComment(t *testing.T) {
	t.Parallel()
	for _, p := range loadPackages(t) {
		if !slices.ContainsFunc(p.GoFiles, func(file string) bool {
			text, _ := os.ReadFile(file)
			head, _, _ := strings.Cut(string(text), "\npackage ")
			startsWithComment := strings.HasPrefix(head, "// ") && !strings.HasSuffix(head, "\n")
			return strings.Contains(head, "// Package "+p.Name) || p.Name == "main" && startsWithComment
		}) {
			t.Errorf("%s has no doc comment", p.PkgPath)
		}
	}
}
