package debug

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// An Observer is an interp.Observer that also follows the steps of a run description.
type Observer interface {
	interp.Observer
	AtStep(n int)
	Pixel() *image.Point // as in Choice
}

// A Trace prints each line that the chosen invocations run, with what they assign there.
type Trace struct {
	roll
	out    io.Writer
	hasRun bool
	err    error // of the first write that failed

	// transcripts has those of a dispatch. Its invocations run in lockstep, so all but the first wait for its end.
	transcripts []*transcript
}

// NewTrace returns an Observer that prints to out.
func NewTrace(c Choice, out io.Writer) *Trace { return &Trace{roll: roll{Choice: c}, out: out} }

// Err comes after the run. It reports a failure to print, or that there was nothing to.
func (t *Trace) Err() error {
	if !t.hasRun {
		return t.neverRan()
	}
	return t.err
}

// Mark implements interp.Observer.
func (t *Trace) Mark(entry *ir.Func) interp.Listener {
	return &tracer{t, newKernel(entry.Module, true), map[Line]string{}}
}

// A tracer is a Trace of one kernel.
type tracer struct {
	*Trace
	*kernel
	texts map[Line]string
}

// A transcript is what one invocation has done.
type transcript struct {
	owner seat
	text  bytes.Buffer

	line   Line // that is running, but not yet in text
	depth  int
	source string
	// isHeading says that it has only the parameters so far. The function's body may start on it too.
	isHeading bool
	assigned  []string
	indices   []string
}

// A seat is where an invocation of a dispatch runs.
type seat struct {
	gang      interp.Gang
	workgroup int64
	lane      interp.Lane
}

func (t *tracer) Start(*engine.Dispatch)                 { t.startDispatch() }
func (t *tracer) Fault(interp.Gang, interp.Lane, string) {}

func (t *tracer) Reach(g interp.Gang, op *ir.Value) {
	m := t.marks[op.Imm]
	if m.kind != atLine && m.kind != atIndex && m.kind != atAssign {
		return
	}
	for _, l := range t.chosenIn(g) {
		s := t.transcriptOf(g, l)
		line, depth := t.lineOf(op.Pos), len(Frames(t.Debug, g.Calls(), op))
		if line != s.line || depth != s.depth || m.kind == atLine && !s.isHeading {
			s.endLine()
			s.line, s.depth, s.source = line, depth, t.textOf(op)
			s.isHeading = op.Pos == t.Debug.Scopes[t.Debug.Frame(op.Scope)].Pos
		}
		if m.kind == atLine {
			s.isHeading = false
		} else {
			s.note(m, t.operand(g, op, l))
		}
		t.flush(t.transcripts[0])
	}
}

func (t *tracer) End() {
	for _, s := range t.transcripts {
		s.endLine()
		t.flush(s)
	}
	t.transcripts = nil
}

func (t *Trace) transcriptOf(g interp.Gang, l interp.Lane) *transcript {
	owner := seat{g, g.Workgroup(), l}
	if i := slices.IndexFunc(t.transcripts, func(s *transcript) bool { return s.owner == owner }); i >= 0 {
		return t.transcripts[i]
	}
	s := &transcript{owner: owner}
	if t.step > 0 {
		fmt.Fprintf(&s.text, "step %d, ", t.step)
	}
	s.text.WriteString(g.Name(l) + ":\n")
	t.transcripts, t.hasRun = append(t.transcripts, s), true
	return s
}

func (t *Trace) flush(s *transcript) {
	_, err := s.text.WriteTo(t.out)
	t.err = cmp.Or(t.err, err)
	s.text.Reset()
}

// textOf returns the line of source that an instruction stands on.
func (t *tracer) textOf(v *ir.Value) string {
	line := t.lineOf(v.Pos)
	if _, isKnown := t.texts[line]; !isKnown {
		const longest = 200
		source := strings.Join(strings.FieldsFunc(t.Files.Notef(v.Pos, "").Source, unicode.IsControl), " ")
		t.texts[line] = fmt.Sprintf("%.*s", longest, strings.TrimSpace(source))
	}
	return t.texts[line]
}

func (s *transcript) note(m mark, x Value) {
	if m.kind == atIndex {
		s.indices = append(s.indices, strings.Trim(x.String(), "[]"))
		return
	}
	name := m.target[0]
	for i, index := range s.indices {
		name += index + m.target[i+1]
	}
	if name != returned {
		name += " ="
	}
	s.assigned, s.indices = append(s.assigned, name+" "+x.String()), nil
}

func (s *transcript) endLine() {
	const indent, valuesColumn = 2, 72
	if s.line.Number == 0 {
		return
	}
	place := fmt.Sprintf("%s:%d:", s.line.File, s.line.Number)
	text := fmt.Sprintf("%-*s%s", len(s.line.File)+5+indent*(s.depth-1), place+" ", s.source)
	if s.assigned != nil {
		text = fmt.Sprintf("%-*s  // %s", valuesColumn, text, strings.Join(s.assigned, ", "))
	}
	s.text.WriteString(text + "\n")
	s.line, s.assigned = Line{}, nil
}
