package fuzz

import (
	"errors"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/tests/internal/corpus"
)

var extensions = []string{".slang", ".hlsl", ".bwsl"}

// maxSeed keeps out the long programs, on which the fuzzer would spend most of its time.
const maxSeed = 3000

func programs(tb testing.TB, folders ...string) []corpus.Program {
	for i := range folders {
		folders[i] = "../testdata/" + folders[i]
	}
	all, err := corpus.Programs(folders...)
	if err != nil || len(all) == 0 {
		tb.Fatalf("found %d programs: %v", len(all), err)
	}
	return slices.DeleteFunc(all, func(p corpus.Program) bool { return len(p.Text) > maxSeed })
}

func seed(f *testing.F, all []corpus.Program) {
	for _, p := range all {
		f.Add(p.Text, uint8(slices.Index(extensions, path.Ext(p.Name))))
	}
}

func program(text string, language uint8) corpus.Program {
	return corpus.Program{Name: "p" + extensions[int(language)%len(extensions)], Text: text}
}

// FuzzCheck runs the front end and the diagnostic passes.
func FuzzCheck(f *testing.F) {
	mistakes, err := corpus.Mistakes("../testdata")
	if err != nil {
		f.Fatal(err)
	}
	all := programs(f, "run", "diag")
	for _, m := range mistakes {
		all = append(all, m.Program)
	}
	seed(f, all)
	f.Fuzz(func(t *testing.T, text string, language uint8) { check(t, program(text, language)) })
}

// FuzzCompile runs the whole pipeline, for every target.
func FuzzCompile(f *testing.F) {
	seed(f, programs(f, "run"))
	f.Fuzz(func(t *testing.T, text string, language uint8) { compile(t, program(text, language)) })
}

func options(t *testing.T, p corpus.Program) *slir.Options {
	opts := &slir.Options{Uninitialized: diag.Warning, Lowered: func(m *ir.Module) { verify(t, p, m) }}
	opts.FS = fstest.MapFS{}
	return opts
}

func verify(t *testing.T, p corpus.Program, m *ir.Module) {
	if err := ir.Verify(m); err != nil {
		t.Errorf("%v\n-- %s --\n%s", err, p.Name, p.Text)
	}
}

// accepted reports whether err is nil, and fails the test if it is the compiler's own fault.
func accepted(t *testing.T, p corpus.Program, err error) bool {
	if fault, ok := errors.AsType[*slir.Fault](err); ok {
		t.Fatalf("%v\n%s\n-- %s --\n%s", fault, fault.Stack, p.Name, p.Text)
	}
	return err == nil
}

func source(p corpus.Program) slir.Source {
	return slir.Source{Name: p.Name, Text: append([]byte{}, p.Text...)}
}

func check(t *testing.T, p corpus.Program) bool {
	_, err := slir.Check(options(t, p), source(p))
	return accepted(t, p, err)
}

// compile makes each target, and reads back those that slir can read.
func compile(t *testing.T, p corpus.Program) {
	for _, target := range []slir.Target{slir.IR, slir.SPIRV, slir.HLSL, slir.LLVM} {
		opts := options(t, p)
		opts.Target = target
		shader, err := slir.Load(opts, source(p))
		if !accepted(t, p, err) {
			return
		}
		verify(t, p, shader.Module)
		out, err := shader.Emit()
		extension := map[slir.Target]string{slir.IR: ".slir", slir.HLSL: ".hlsl"}[target]
		if !accepted(t, p, err) || extension == "" {
			continue
		}
		if _, err := slir.Check(options(t, p),
			slir.Source{Name: "out" + extension, Text: out.Code}); err != nil &&
			!strings.Contains(err.Error(), "not supported") {
			t.Fatalf("the %s output does not read back: %v\n-- %s --\n%s", target, err, p.Name, p.Text)
		}
	}
}
