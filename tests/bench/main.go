// Bench sets slir's compile times beside glslang's, and its dispatch times beside lavapipe's.
//
//	go run ./tests/bench [-kernels REGEXP] [MEASUREMENT]...
//
// The measurements are compile, warm, size, scale, permute, dispatch, first, draw, trace, suite, gradients,
// derivatives, slangc and lsp.
//
// It prints Markdown tables. docs/performance.md says what each measures.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// A bench holds what the measurements share.
type bench struct {
	dir, slir, glslang string
	kernels            []kernel
}

type measurement struct {
	name string
	run  func(*bench)
}

var measurements = []measurement{
	{"compile", (*bench).compile}, {"warm", (*bench).warm}, {"size", (*bench).size},
	{"scale", (*bench).scale}, {"permute", (*bench).permute}, {"dispatch", (*bench).dispatch},
	{"first", (*bench).first}, {"draw", (*bench).draw}, {"trace", (*bench).trace}, {"suite", (*bench).suite},
	{"gradients", (*bench).gradients}, {"derivatives", (*bench).derivatives}, {"slangc", (*bench).slangc},
	{"lsp", (*bench).lsp},
}

func main() {
	log.SetFlags(0)
	only := flag.String("kernels", "", "measure only the kernels that match this `regexp`")
	peer := flag.String("peer", "", "used by bench itself: time this `kernel` on lavapipe")
	repeat := flag.Int("repeat", 5, "the timed dispatches of each kernel")
	draws := flag.Bool("draw", false, "used by bench itself: time the draw that the arguments name")
	traces := flag.Bool("trace", false, "likewise for a traced frame")
	flag.Parse()
	rounds = *repeat
	if *draws {
		drawAsChild(flag.Args())
		return
	}
	if *traces {
		traceAsChild(flag.Args())
		return
	}
	chosen := choose(flag.Args())
	if *peer == "" && len(chosen) > 1 {
		runApart(chosen)
		return
	}

	b := &bench{dir: must(os.MkdirTemp("", "slir-bench-")), glslang: need("glslangValidator")}
	defer os.RemoveAll(b.dir)
	if *peer != "" {
		b.timeAsPeer(loadKernels(b.dir, regexp.MustCompile("^"+*peer+"$"))[0])
		return
	}
	b.kernels, b.slir = loadKernels(b.dir, must(regexp.Compile(*only))), must(tools.Build(b.dir))
	os.Setenv("SLIR_CACHE", filepath.Join(b.dir, "cache"))
	chosen[0].run(b)
	fmt.Println()
}

// choose returns the measurements that have these names, or all if there are no names.
func choose(names []string) (chosen []measurement) {
	var known []string
	for _, m := range measurements {
		known = append(known, m.name)
		if len(names) == 0 || slices.Contains(names, m.name) {
			chosen = append(chosen, m)
		}
	}
	if len(chosen) < len(names) {
		log.Fatal("the measurements are ", strings.Join(known, ", "))
	}
	return chosen
}

// runApart gives each measurement a process of its own. Linux starts a child's peak of memory from its
// parent's, so what one measurement used would show in the figures of the next.
func runApart(chosen []measurement) {
	flags := os.Args[1 : len(os.Args)-flag.NArg()]
	for _, m := range chosen {
		cmd := exec.Command(must(os.Executable()), append(slices.Clone(flags), m.name)...)
		cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
		check(cmd.Run())
	}
}

func need(program string) string {
	path, err := tools.Find(program)
	if err != nil {
		log.Fatalf("%v; tests/run.sh installs it", err)
	}
	return path
}

// execute runs a command that must work, and returns its wall time and its output.
func execute(env []string, words ...string) (time.Duration, string, *os.ProcessState) {
	var stdout, stderr strings.Builder
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		log.Fatalf("%s: %v\n%s%s", strings.Join(words, " "), err, &stdout, &stderr)
	}
	return time.Since(start), stdout.String(), cmd.ProcessState
}

// medians runs each piece of work in turn, n times, so that a noisy moment hits all alike.
func medians(n int, work ...func() time.Duration) (ms []float64) {
	times := make([][]time.Duration, len(work))
	for range n {
		for i, w := range work {
			times[i] = append(times[i], w())
		}
	}
	for _, t := range times {
		slices.Sort(t)
		ms = append(ms, t[n/2].Seconds()*1e3)
	}
	return ms
}

func command(env []string, words ...string) func() time.Duration {
	return func() time.Duration {
		took, _, _ := execute(env, words...)
		return took
	}
}

func heading(columns ...string) {
	fmt.Printf("| %s |\n| --- |%s\n", strings.Join(columns, " | "), strings.Repeat(" ---: |", len(columns)-1))
}

func geometricMean(xs []float64) float64 {
	sum := 0.0
	for _, x := range xs {
		sum += math.Log(x)
	}
	return math.Exp(sum / float64(len(xs)))
}

func must[T any](x T, err error) T {
	check(err)
	return x
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
