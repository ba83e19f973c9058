package cli

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/slir-lang/slir/ir"
)

// A passTimer times the steps of a compilation, without the dumps between them. A nil one does nothing.
type passTimer struct {
	since time.Time
	steps []timedStep
}

type timedStep struct {
	name         string
	took         time.Duration
	instructions string // that it left
}

func (t *passTimer) start() {
	if t != nil {
		t.since = time.Now()
	}
}

// stop ends a step that left the module m, if any.
func (t *passTimer) stop(name string, m *ir.Module) {
	if t == nil {
		return
	}
	step := timedStep{name: name, took: time.Since(t.since)}
	if m != nil {
		n := 0
		for _, f := range m.Funcs {
			f.Walk(func(*ir.Value) { n++ })
		}
		step.instructions = strconv.Itoa(n)
	}
	t.steps = append(t.steps, step)
}

func (t *passTimer) print(w io.Writer) {
	if t == nil || t.steps == nil {
		return
	}
	total := timedStep{name: "total"}
	for _, step := range t.steps {
		total.took += step.took
	}
	var out strings.Builder
	fmt.Fprintf(&out, "%10s %6s %12s  %s\n", "ms", "share", "instructions", "step")
	for _, step := range append(t.steps, total) {
		share := 100 * float64(step.took) / float64(max(total.took, 1))
		fmt.Fprintf(&out, "%10.3f %5.1f%% %12s  %s\n", step.took.Seconds()*1e3, share, step.instructions, step.name)
	}
	io.WriteString(w, out.String())
}
