package tests

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// A program is a case of testdata/run.
type program struct {
	source
	wants []want
}

type want struct {
	name      string
	numbers   []string
	tolerance float64
}

// routes lists the ways through the compiler. Those that only run are for programs with a result.
var routes = []struct {
	name     string
	onlyRuns bool
	check    func(program, *testing.T)
}{
	{"interp", true, func(p program, t *testing.T) { p.runSource(t, "-engine", "interp", "-verify-each") }},
	{"sanitize", true, func(p program, t *testing.T) { p.runSource(t, "-sanitize") }},
	{"llvm", true, onEngine("llvm")},
	{"vulkan", true, onEngine("vulkan")},
	{"ir", false, program.checkIR},
	{"hlsl", false, program.checkHLSL},
	{"glslang", true, program.checkGlslang},
	{"spirv", false, program.checkSPIRV},
	{"imported", false, program.checkImported},
}

func TestRun(t *testing.T) {
	eachArchive(t, "testdata/run", func(t *testing.T, files []source) {
		for _, file := range files {
			if file.isCase() {
				t.Run(file.name, newProgram(file).check)
			}
		}
	})
}

func newProgram(s source) program {
	p := program{source: s}
	for word, tolerance := range map[string]float64{"want": 0, "near": 1e-3} {
		for _, line := range s.directives(word) {
			name, list, _ := strings.Cut(line, "=")
			p.wants = append(p.wants, want{strings.TrimSpace(name), numbersIn(list), tolerance})
		}
	}
	return p
}

func (p program) check(t *testing.T) {
	var skipped []string
	for _, line := range p.directives("skip") {
		names, reason, _ := strings.Cut(line, ":")
		if reason == "" {
			t.Errorf("skip %s gives no reason", names)
		}
		skipped = append(skipped, numbersIn(names)...)
	}
	for _, route := range routes {
		if !slices.Contains(skipped, route.name) && (p.wants != nil || !route.onlyRuns) {
			t.Run(route.name, func(t *testing.T) { route.check(p, t) })
		}
	}
}

func onEngine(name string) func(program, *testing.T) {
	return func(p program, t *testing.T) {
		tools.Skip(t, missing(name))
		p.runSource(t, "-engine", name)
	}
}

// compile returns the path of the program's output in a target.
func (p program) compile(t *testing.T, extension string, flags ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out"+extension)
	succeed(t, p.dir, slirPath(t),
		slices.Concat([]string{"compile", p.name, "-o", out, "-verify-each"}, p.flags(), flags)...)
	return out
}

func (p program) checkIR(t *testing.T) {
	path := p.compile(t, ".slir", "-O0")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(text), succeed(t, p.dir, slirPath(t), "opt", path, "-passes", "verify")); diff != "" {
		t.Errorf("the IR does not print back the same (-first +second):\n%s", diff)
	}
	if p.wants != nil {
		p.run(t, path, "-engine", "interp")
	}
}

func (p program) checkHLSL(t *testing.T) {
	if path := p.compile(t, ".hlsl"); p.wants != nil {
		p.run(t, path, "-engine", "interp", "-layout", "d3d")
	} else {
		succeed(t, p.dir, slirPath(t), "check", path)
	}
}

var computeEntry = regexp.MustCompile(`(?s)\[numthreads.*?\bvoid\s+(\w+)\s*\(`)

func (p program) checkGlslang(t *testing.T) {
	glslang, path := tools.Need(t, "glslangValidator"), p.compile(t, ".hlsl")
	text, _ := os.ReadFile(path)
	entry := computeEntry.FindSubmatch(text)
	if entry == nil {
		t.Fatalf("the HLSL has no compute entry point:\n%s", text)
	}
	succeed(t, p.dir, glslang, "-D", "-V", "--target-env", "vulkan1.2", "-S", "comp",
		"-e", string(entry[1]), "-Od", "--auto-map-bindings", "-o", path+".spv", path)
}

func (p program) checkSPIRV(t *testing.T) {
	validator, flags := tools.Need(t, "spirv-val"), []string{"--target-env", "vulkan1.3"}
	if slices.ContainsFunc(p.flags(), regexp.MustCompile(`^(d3d|scalar|-fvk-use-(dx|scalar)-layout)$`).MatchString) {
		flags = append(flags, "--scalar-block-layout")
	}
	for _, level := range []string{"-O0", "-O2"} {
		succeed(t, p.dir, validator, append(flags, p.compile(t, ".spv", level))...)
	}
}

// checkImported reads the program's SPIR-V back. That no longer has the types that the bindings are written in, so
// it gets its inputs, and its expected results, from the source, which the other routes check.
func (p program) checkImported(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.spv")
	compile := exec.Command(slirPath(t), append([]string{"compile", p.name, "-o", path}, p.flags()...)...)
	compile.Dir = p.dir
	if out, err := compile.CombinedOutput(); err != nil {
		t.Skipf("there is no SPIR-V, which is for the route spirv to judge: %s", out)
	}
	if p.wants == nil {
		succeed(t, p.dir, slirPath(t), "opt", path, "-o", path+".spv", "-verify-each")
		return
	}
	if slices.ContainsFunc(p.directives("skip"), func(line string) bool { return strings.Contains(line, "interp") }) {
		t.Skip("the source does not run on the CPU")
	}
	args := append([]string{"compare", p.name, path, "-engine", "interp"}, p.flags()...)
	for _, word := range []string{"bind", "groups"} {
		for _, value := range p.directives(word) {
			args = append(args, "-"+word, value)
		}
	}
	succeed(t, p.dir, slirPath(t), args...)
}

func (p program) runSource(t *testing.T, flags ...string) {
	t.Helper()
	p.run(t, p.name, append(p.flags(), flags...)...)
}

// run runs a file with the program's bindings, and compares the results.
func (p program) run(t *testing.T, path string, flags ...string) {
	t.Helper()
	args, out := append([]string{"run", path}, flags...), t.TempDir()
	for _, word := range []string{"bind", "groups"} {
		for _, value := range p.directives(word) {
			args = append(args, "-"+word, value)
		}
	}
	saved := func(i int) string { return filepath.Join(out, strconv.Itoa(i)+".json") }
	for i, w := range p.wants {
		args = append(args, "-save", w.name+"="+saved(i))
	}
	succeed(t, p.dir, slirPath(t), args...)
	for i, w := range p.wants {
		text, err := os.ReadFile(saved(i))
		if err != nil || !json.Valid(text) {
			t.Fatalf("%s was not saved as JSON: %v\n%s", w.name, err, text)
		}
		if got := numbersIn(fieldName.ReplaceAllString(string(text), "")); !slices.EqualFunc(got, w.numbers, w.agree) {
			t.Errorf("%s\n got: %s\nwant: %s", w.name, strings.Join(got, ", "), strings.Join(w.numbers, ", "))
		}
	}
}

var fieldName = regexp.MustCompile(`"[^"]*":`)

func numbersIn(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return strings.ContainsRune("[]{},\" \n", r) })
}

func (w want) agree(got, want string) bool {
	if got == want || want == "_" {
		return true
	}
	if n, err := strconv.ParseUint(want, 0, 64); err == nil && w.tolerance == 0 {
		return got == strconv.FormatUint(n, 10) || n == 0 && got == "-0"
	}
	x, errX := strconv.ParseFloat(got, 64)
	y, errY := strconv.ParseFloat(want, 64)
	if errX != nil || errY != nil {
		return false
	}
	if w.tolerance == 0 { // integers have been compared in full, and a float is printed with few digits
		return strings.ContainsAny(want, ".eiI") && (x == y || x == shortest(float32(y)))
	}
	return x == y || math.Abs(x-y) <= w.tolerance*max(1, math.Abs(y))
}

// shortest returns the value of the digits with which f is printed.
func shortest(f float32) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(float64(f), 'g', -1, 32), 64)
	return x
}
