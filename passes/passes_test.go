package passes_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
	"golang.org/x/tools/txtar"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

func eachArchive(t *testing.T, folder string, test func(t *testing.T, path string, archive *txtar.Archive)) {
	paths, _ := filepath.Glob(filepath.Join("testdata", folder, "*.txtar"))
	if len(paths) == 0 {
		t.Fatalf("%s holds no archive", folder)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			test(t, path, archive)
		})
	}
}

func parse(t *testing.T, source []byte) *ir.Module {
	t.Helper()
	diags := &diag.List{Files: &diag.FileSet{}}
	m := text.Parse("in.slir", source, diags)
	if err := diags.Err(); err != nil {
		t.Fatal(err)
	}
	return m
}

// The last line of an archive's comment names passes, which must turn its first file into its second.
func TestPass(t *testing.T) {
	eachArchive(t, "pass", func(t *testing.T, path string, archive *txtar.Archive) {
		_, list, found := strings.Cut(string(archive.Comment), "\npasses: ")
		if !found || len(archive.Files) != 2 {
			t.Fatal(`want a line "passes: a,b" and two files`)
		}
		m := parse(t, archive.Files[0].Data)
		if err := passes.Run(m, nil, append(strings.Split(strings.TrimSpace(list), ","), "verify")...); err != nil {
			t.Fatal(err)
		}
		got, want := text.Print(m, text.Options{}), &archive.Files[1].Data
		if d := diff.Diff("want", *want, "got", got); d != nil && os.Getenv("SLIR_UPDATE") == "" {
			t.Errorf("%sSLIR_UPDATE=1 accepts this", d)
		} else if d != nil {
			*want = got
			if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	})
}

// All files of an archive must optimize to the same code, but for the names of values.
func TestAbstractionsAreFree(t *testing.T) {
	eachArchive(t, "free", func(t *testing.T, _ string, archive *txtar.Archive) {
		if len(archive.Files) < 2 {
			t.Fatal("there is nothing to compare")
		}
		plain := archive.Files[0]
		want := optimized(t, plain)
		for _, f := range archive.Files[1:] {
			if d := diff.Diff(plain.Name, want, f.Name, optimized(t, f)); d != nil {
				t.Errorf("%s", d)
			}
		}
	})
}

func optimized(t *testing.T, f txtar.File) []byte {
	s, err := slir.Load(nil, slir.Source{Name: f.Name, Text: f.Data})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range s.Module.Funcs {
		f.Walk(func(v *ir.Value) {
			v.Name = ""
			if v.Op.Is(ir.Construct) {
				for _, x := range slices.Concat(v.Ctl.Params, v.Ctl.Results) {
					x.Name = ""
				}
			}
		})
	}
	return text.Print(s.Module, text.Options{})
}

func init() {
	passes.Register(passes.Pass{Name: "test-panic", Run: func(*ir.Module, *passes.Context) { panic("oops") }})
}

func TestRunFailures(t *testing.T) {
	var ran []string
	ctx := &passes.Context{Observe: func(p *passes.Pass, _ *ir.Module, run func()) error {
		ran = append(ran, p.Name)
		run()
		return nil
	}}
	err := passes.Run(ir.NewModule(nil), ctx, "fold", "inlime")
	if err == nil || !strings.Contains(err.Error(), "inline") || ran != nil {
		t.Errorf("a misspelt name gives %v, after running %q", err, ran)
	}
	err = passes.Run(ir.NewModule(nil), ctx, "test-panic", "fold")
	if fault, ok := errors.AsType[*passes.Fault](err); !ok || fault.Pass != "test-panic" || len(ran) != 1 {
		t.Errorf("a panic gives %v, after running %q", err, ran)
	}
}

func TestRegisterRefusesTakenName(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("a second pass is named fold")
		}
	}()
	passes.Register(passes.Pass{Name: "fold", Run: func(*ir.Module, *passes.Context) {}})
}

func TestManualListsEachPass(t *testing.T) {
	page, err := os.ReadFile("../docs/passes.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range passes.All() {
		if p.Name != "test-panic" && p.Name != "use-rsqrt" && !strings.Contains(string(page), "`"+p.Name+"`") {
			t.Errorf("docs/passes.md leaves out %s", p.Name)
		}
	}
}
