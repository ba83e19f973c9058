package tests

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/pprof/profile"
)

// costsIn reads a profile with pprof's own package. It returns "operations idle" by call stack.
func costsIn(t *testing.T, path string) map[string]string {
	t.Helper()
	p, err := profile.ParseData([]byte(readText(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	if got := p.SampleType[0].Type + " " + p.SampleType[1].Type; got != "operations idle" {
		t.Errorf("the samples are %s", got)
	}
	costs := map[string]string{}
	for _, s := range p.Sample {
		var stack []string
		for _, at := range s.Location {
			line := at.Line[0]
			stack = append(stack, fmt.Sprintf("%s %s:%d", line.Function.Name, line.Function.Filename, line.Line))
		}
		costs[strings.Join(stack, " < ")] = fmt.Sprint(s.Value[0], s.Value[1])
	}
	return costs
}

func TestCost(t *testing.T) {
	t.Parallel()
	dir := unpack(t, "testdata/cost.txtar")[0].dir
	// Of 16 invocations, each first of four squares a vector: 2 lanes in a wave of 8, and 4 in one of 32.
	const test, call, square = "main kernel.hlsl:8", "main kernel.hlsl:9", "square lib.hlsli:3 < "
	const run = "run kernel.hlsl -bind data=zeros:16 -groups 2 "
	type costs = map[string]string
	for command, want := range map[string]costs{
		run + "-O0":           {test: "48 0", call: "8 24", square + call: "12 36"},
		run + "-O2":           {test: "48 0", call: "8 24", square + call: "12 36"}, // square is inlined
		run + "-wave-size 32": {test: "48 144", call: "8 120", square + call: "12 180"},
		run + "-repeat 2":     {test: "96 0", call: "16 48", square + call: "24 72"},

		"render pixel.hlsl -size 4x2": {square + "main pixel.hlsl:2": "24 0"},
		"test -cover-html page.html":  {square + "testSquare a_test.hlsl:2": "3 21"},
	} {
		succeed(t, dir, slirPath(t), append(strings.Fields(command), "-cost", "cost.pprof")...)
		if diff := cmp.Diff(want, costsIn(t, filepath.Join(dir, "cost.pprof"))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", command, diff)
		}
	}
	const heat = `<td class="operations" style="--heat: 0.18">3` +
		`<td class="idle" style="--heat: 0.80">21<td>    return v`
	if page := readText(t, filepath.Join(dir, "page.html")); !strings.Contains(page, heat) {
		t.Errorf("the page lacks %s:\n%s", heat, page)
	}
	summary := func(args ...string) string {
		_, text, _ := strings.Cut(succeed(t, dir, slirPath(t), append([]string{"test", "-cover"}, args...)...), "\n")
		return text
	}
	if diff := cmp.Diff(summary(), summary("-cost", "cost.pprof")); diff != "" {
		t.Errorf("-cost changes the coverage:\n%s", diff)
	}
}
