package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/tests/internal/editor"
)

// A typist edits one line of an entry point, all of whose callees are in a header.
type typist struct {
	*editor.Editor
	pid        int
	head, line string // the text before that line, and the line
}

const editedFile = "main.hlsl"

// lsp times the language server from an edit to its answer, and watches its memory.
func (b *bench) lsp() {
	const entry, last = "[numthreads", "    results[id.x]"
	header, main, _ := strings.Cut(largeShader(10_200), entry)
	head, tail, _ := strings.Cut("#include \"nodes.hlsli\"\n"+entry+main, last)
	dir := must(os.MkdirTemp(b.dir, "lsp"))
	check(os.WriteFile(filepath.Join(dir, "nodes.hlsli"), []byte(header), 0o666))
	server := exec.Command(b.slir, "lsp")
	from, to := must(server.StdoutPipe()), must(server.StdinPipe())
	check(server.Start())
	t := &typist{Editor: must(editor.Connect(from, to, dir)), pid: server.Process.Pid, head: head}
	check(t.Open(editedFile, head+"\n"+last+tail))
	t.await(0)

	heading(fmt.Sprintf("with %d included lines", strings.Count(header, "\n")), "median, ms", "95%, ms", "CPU, ms")
	t.row("diagnostics after an edit", 200, func(i int) { t.mistake(i) })
	t.row("completion of a member", 200, func(i int) { t.complete(fmt.Sprintf("float x%d = shade.", i)) })
	t.row("completion of every name", 200, func(i int) { t.complete(fmt.Sprintf("float x%d = ", i)) })
	t.row("diagnostics of the passes", 20, t.uninitialized)

	fmt.Println()
	heading("edits", "resident, MB")
	for i := 1; i <= 10_000; i++ {
		t.mistake(i)
		if i%100 == 0 {
			t.complete("shade.")
			t.uninitialized(i)
		}
		if i%2000 == 0 || i == 200 {
			fmt.Printf("| %d | %.0f |\n", i, t.resident())
		}
	}
	check(t.Quit())
	check(server.Wait())
}

func (t *typist) row(name string, n int, edit func(i int)) {
	var times []float64
	before := t.processorTime()
	for i := range n {
		start := time.Now()
		edit(i)
		times = append(times, time.Since(start).Seconds()*1e3)
	}
	slices.Sort(times)
	each := (t.processorTime() - before) / float64(n)
	fmt.Printf("| %s | %.1f | %.1f | %.1f |\n", name, times[n/2], times[n*95/100], each)
}

func (t *typist) write(line string) {
	old := protocol.Range{Start: editor.After(t.head), End: editor.After(t.head + t.line)}
	t.line = line
	check(t.Change(editedFile, &old, line))
}

func (t *typist) await(count int) {
	must(t.Await(editedFile, func(found []protocol.Diagnostic) bool { return len(found) == count }))
}

func (t *typist) awaitMessage(part string) {
	must(t.Await(editedFile, func(found []protocol.Diagnostic) bool {
		return slices.ContainsFunc(found, func(d protocol.Diagnostic) bool { return strings.Contains(d.Message, part) })
	}))
}

func (t *typist) mistake(i int) {
	t.write(fmt.Sprintf("shade.weight += shade.missing%d;", i))
	t.awaitMessage(fmt.Sprintf("missing%d", i))
}

func (t *typist) uninitialized(i int) {
	t.write(fmt.Sprintf("float unset%d; shade.weight += unset%[1]d;", i))
	t.awaitMessage(fmt.Sprintf("unset%d", i))
}

func (t *typist) complete(line string) {
	type list struct{ Items []struct{} }
	t.write(line)
	found := must(editor.Ask[list](t.Editor, "textDocument/completion", t.At(editedFile, t.head+line)))
	if len(found.Items) == 0 {
		check(fmt.Errorf("nothing completes %q", line))
	}
}

// processorTime returns the milliseconds that the server has run. Like resident, it needs Linux, and else gives 0.
func (t *typist) processorTime() float64 {
	const millisecondsPerTick = 10
	return (t.statistic("stat", 13) + t.statistic("stat", 14)) * millisecondsPerTick
}

func (t *typist) resident() float64 { return t.statistic("statm", 1) * float64(os.Getpagesize()) / 1e6 }

func (t *typist) statistic(file string, field int) (value float64) {
	if data, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", t.pid, file)); err == nil {
		fmt.Sscan(strings.Fields(string(data))[field], &value)
	}
	return value
}
