package tests

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
	"github.com/slir-lang/slir/tests/internal/corpus"
	"github.com/slir-lang/slir/tests/internal/random"
)

var orders = flag.Uint64("orders", 40, "how many orders of passes to try on each kind of program")

// anyOrder returns some of the passes, with the verifier after each.
func anyOrder(seed uint64) (names []string) {
	r, all := rand.New(rand.NewPCG(seed, 0)), passes.All()
	for range 1 + r.IntN(24) {
		names = append(names, all[r.IntN(len(all))].Name, "verify")
	}
	return names
}

// insertMissing follows the advice of an error that says which pass must come first.
func insertMissing(order *[]string, err error) bool {
	advice := regexp.MustCompile(`(\S+) must run before (\S+)`).FindStringSubmatch(fmt.Sprint(err))
	if advice == nil || !slices.Contains(*order, advice[2]) { // it may be a pass of the back end's
		return false
	}
	*order = slices.Insert(*order, slices.Index(*order, advice[2]), advice[1], "verify")
	return true
}

func TestPassOrdersKeepResults(t *testing.T) {
	t.Parallel()
	for seed := range *orders {
		p, order := random.Generate(seed), anyOrder(seed)
		if seed%4 == 3 {
			p = random.GenerateLayout(seed)
		}
		want, err := resultsAfter(t, p, []string{})
		if err != nil {
			t.Fatal(err)
		}
		got, err := resultsAfter(t, p, order)
		for insertMissing(&order, err) {
			got, err = resultsAfter(t, p, order)
		}
		if err != nil || !cmp.Equal(got, want) {
			t.Errorf("seed %d: -layout %s -passes %s changes the results (%v) of\n%s",
				seed, p.Layout, strings.Join(order, ","), err, p.Source)
		}
	}
}

func resultsAfter(t *testing.T, p random.Program, order []string) (map[string][]byte, error) {
	opts := &slir.Options{Passes: order, Uninitialized: diag.Warning}
	opts.Layout = p.Layout
	shader, err := slir.Load(opts, slir.Source{Name: "random.slang", Text: []byte(p.Source)})
	if err != nil {
		return nil, err
	}
	program, err := interp.Engine{}.Load(shader.Module, engine.Options{})
	if err != nil {
		return nil, err
	}
	defer program.Close()
	results := map[string][]byte{}
	d := &engine.Dispatch{Groups: [3]int{p.Groups, 1, 1}, Resources: map[string]*engine.Resource{}}
	for name, data := range p.Buffers {
		results[name] = bytes.Clone(data)
		d.Resources[name] = &engine.Resource{Data: results[name]}
	}
	return results, program.Run(t.Context(), d)
}

// The tests' own programs have what the random ones lack: images, stages and arrays of resources.
// After any passes, a target compiles one or gives a diagnostic.
func TestPassOrdersCompile(t *testing.T) {
	t.Parallel()
	programs, err := corpus.Programs("testdata/run")
	if err != nil || len(programs) == 0 {
		t.Fatalf("found %d programs: %v", len(programs), err)
	}
	programs = slices.DeleteFunc(programs, func(p corpus.Program) bool {
		// They have no entry point, or only by their flags.
		return strings.HasPrefix(path.Base(p.Name), "lib") || strings.Contains(p.Text, "//! imported") ||
			strings.Contains(p.Text, "-entry")
	})
	for seed := range 8 * *orders {
		p, order := programs[seed%uint64(len(programs))], anyOrder(seed)
		target := []slir.Target{slir.SPIRV, slir.HLSL, slir.LLVM}[rand.NewPCG(seed, 1).Uint64()%3]
		compile := func() error {
			_, err := slir.Compile(&slir.Options{Passes: order, Target: target},
				slir.Source{Name: p.Name, Text: []byte(p.Text)})
			return err
		}
		err := compile()
		for insertMissing(&order, err) {
			err = compile()
		}
		if _, refused := errors.AsType[diag.Diagnostics](err); err != nil && !refused {
			t.Errorf("%s for %s after -passes %s: %v\n%s", p.Name, target, strings.Join(order, ","), err, p.Text)
		}
	}
}

// Unwatched passes take a function at a time, which must not show in the result.
func TestWatchingChangesNothing(t *testing.T) {
	t.Parallel()
	watch := func(_ *passes.Pass, _ *ir.Module, run func()) error {
		run()
		return nil
	}
	for seed := range *orders / 2 {
		source := slir.Source{Name: "random.slang", Text: []byte(random.Generate(seed).Source)}
		plain, err := slir.Compile(&slir.Options{Target: slir.SPIRV}, source)
		if err != nil {
			t.Fatal(err)
		}
		watched, err := slir.Compile(&slir.Options{Target: slir.SPIRV, Observe: watch}, source)
		if err != nil || !bytes.Equal(watched.Code, plain.Code) {
			t.Errorf("seed %d compiles differently when watched: %v", seed, err)
		}
	}
}
