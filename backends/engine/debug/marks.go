// Package debug steps through shaders on the interpreter: a Session for an editor, and a Trace for a terminal.
//
// Both are an interp.Observer, and so work wherever an engine does: in a test, a dispatch, a draw or a trace
// of rays. They need IR that is unoptimized, and has the source's scopes and locals. Take:
//
//	a[i] = twice(x);
//
// Before the kernel is lowered, it gets a mark where the line starts, and one after the call (marks.go). For a
// trace it also gets marks that hand over i and the result (assignments.go). A mark is a debug op, of which the
// interpreter tells. At one, the calls under way give the frames (frames.go), the debug ops above give the
// locals (variables.go), and the sanitizer knows which parts of those are written (value.go).
//
// A run is the same each time. So a session counts the marks as its clock, and goes back by running again to
// an earlier count (session.go).
package debug

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// A mark says what a debug op of this package stands for.
type mark struct {
	kind   markKind
	line   Line     // of atLine
	target []string // of an assignment: its name, in the pieces between which the indices go
}

type markKind uint8

const (
	noMark    markKind = iota // a local of the source
	atLine                    // a line is about to run
	atResume                  // a call has returned
	atIndex                   // the operand is an index of the next assignment
	atAssign                  // the operand has been assigned
	atFailure                 // an expectation has failed: see engine.FailureMark
)

// A Line is a line of a source file.
type Line struct {
	File   string
	Number int
}

// A kernel is a module with its marks.
type kernel struct {
	*ir.Module
	marks     map[uint64]mark // by the immediate
	functions [][]Line        // for each, the line of its name and then those with a mark
	resources []resource
	declared  map[uint64]*ir.Type // of each debug op's operand, before its unions become words

	inSight map[*ir.Value][]*ir.Value // a cache for debugOpsAbove
}

// newKernel marks the lines of the source's functions and, if asked, their assignments.
func newKernel(m *ir.Module, assignments bool) *kernel {
	k := &kernel{
		Module: m, marks: map[uint64]mark{}, resources: resourcesOf(m),
		declared: map[uint64]*ir.Type{}, inSight: map[*ir.Value][]*ir.Value{},
	}
	if m.Debug == nil {
		return k
	}
	for i, local := range m.Debug.Locals {
		if local.Name == engine.FailureMark {
			k.marks[uint64(i)] = mark{kind: atFailure}
		}
	}
	SettleScopes(m)
	pauses := slices.ContainsFunc(m.Funcs, func(f *ir.Func) bool { return f.Name == layout.RunStage })
	for _, f := range m.Funcs {
		p := &marker{kernel: k, tracksAssignments: assignments, pauses: pauses, names: map[*ir.Value]string{}}
		f.Rewrite(p.visit)
		f.Walk(func(v *ir.Value) {
			if v.Op.Class() == ir.ClassDebug {
				k.declared[v.Imm] = v.Args[0].Type
			}
		})
		if p.lines != nil {
			k.functions = append(k.functions, append([]Line{k.lineOf(f.Pos)}, p.lines...))
		}
	}
	return k
}

// lineOf returns no line for a position outside the user's files.
func (k *kernel) lineOf(pos diag.Pos) Line {
	at := k.Files.Position(pos)
	if strings.HasPrefix(at.File, "<") && at.File != "<stdin>" {
		return Line{}
	}
	return Line{at.File, at.Line}
}

// A marker marks one function.
type marker struct {
	*kernel
	tracksAssignments bool
	// pauses says that lower-recursion will cut the code apart at the calls that trace a ray. It keeps the
	// operands of a debug op in reach, but not the op, so each line gets the locals again.
	pauses bool

	lines     []Line
	last      Line        // of the latest mark on every way here, if they agree
	enclosing diag.Pos    // of the switch around; what has it is how lowering spells fall-through
	locals    []*ir.Value // the source's debug ops in the regions around
	names     map[*ir.Value]string
}

func (p *marker) add(b *ir.Builder, m mark, operand *ir.Value) {
	imm := p.Debug.AddLocal(ir.SourceLocal{Scope: p.Debug.Source(b.Scope)})
	p.marks[imm] = m
	b.EmitImm(ir.OpDebugValue, b.Void(), imm, operand)
}

func (p *marker) visit(b *ir.Builder, v *ir.Value) {
	if v.Scope == 0 {
		b.Keep(v)
		return
	}
	if line := p.lineOf(v.Pos); line.Number > 0 && line != p.last && p.canStartLine(b.Func, v) {
		b.Scope = p.scopeOf(v)
		p.markLine(b, line)
	}
	if v.Op.Is(ir.Construct) {
		p.construct(b, v)
		return
	}
	if p.tracksAssignments && v.Op == ir.OpReturn && len(v.Args) > 0 {
		p.assign(b, place{pieces: []string{returned}}, v.Args[0])
	}
	b.Keep(v)
	if v.Op.Class() == ir.ClassDebug {
		p.locals = append(p.locals, v)
	} else if v.Op == ir.OpCall {
		p.add(b, mark{kind: atResume}, b.Bool(true))
	}
	if p.tracksAssignments {
		p.markAssignments(b, v)
	}
}

func (p *marker) canStartLine(f *ir.Func, v *ir.Value) bool {
	switch {
	case v.Pos == f.Pos, v.Pos == p.enclosing: // the parameters arrive at the function's name
		return false
	case v.Op == ir.OpReturn: // at the closing brace too, which shows what the last line did
		return true
	case v.Op.Is(ir.Terminator):
		return analysis.IsWrittenJump(p.Files, v)
	}
	return v.Op != ir.OpLoop && v.Op != ir.OpBlock
}

// scopeOf keeps the locals of a function's body in sight at its closing brace.
func (p *marker) scopeOf(v *ir.Value) ir.ScopeID {
	isInBody := func(op *ir.Value) bool { return p.Debug.Scopes[op.Scope].Parent == v.Scope }
	isAtEnd := v.Op == ir.OpReturn && p.Debug.Frame(v.Scope) == v.Scope
	if i := slices.IndexFunc(p.locals, isInBody); isAtEnd && i >= 0 {
		return p.locals[i].Scope
	}
	return v.Scope
}

func (p *marker) markLine(b *ir.Builder, line Line) {
	for i := 0; p.pauses && i < len(p.locals); i++ {
		b.EmitImm(p.locals[i].Op, b.Void(), p.locals[i].Imm, p.locals[i].Args...)
	}
	p.add(b, mark{kind: atLine, line: line}, b.Bool(true))
	p.last, p.lines = line, append(p.lines, line)
}

func (p *marker) construct(b *ir.Builder, v *ir.Value) {
	entered, enclosing, numLocals, numLines := p.last, p.enclosing, len(p.locals), len(p.lines)
	if v.Op == ir.OpSwitch {
		p.enclosing = v.Pos
	}
	b.Append(v)
	for i, r := range v.Ctl.Regions {
		p.last = entered
		if v.Op == ir.OpLoop && !p.stepsOnLine(r, entered) {
			p.last = Line{} // so each round has a mark
		}
		b.Fill(&v.Ctl.Regions[i], func() {
			b.Visit(r[:len(r)-1])
			if v.Op == ir.OpLoop && len(p.lines) == numLines { // as in for (;;) {}
				b.Pos, b.Scope = v.Pos, v.Scope
				p.markLine(b, p.lineOf(v.Pos))
			}
			b.Visit(r[len(r)-1:])
		})
		p.locals = p.locals[:numLocals]
	}
	p.last, p.enclosing = entered, enclosing
	if len(p.lines) > numLines {
		p.last = Line{}
	}
}

// stepsOnLine reports whether a round of a loop leaves a line, and ends on it again. That of a for loop
// does, whose test then needs no mark of its own.
func (p *marker) stepsOnLine(body ir.Region, line Line) bool {
	leaves := false
	body[:len(body)-1].Walk(func(v *ir.Value) { leaves = leaves || v.Pos != 0 && p.lineOf(v.Pos) != line })
	if !leaves {
		return false
	}
	last := body[len(body)-2]
	return !last.Op.Is(ir.Construct) && p.lineOf(last.Pos) == line
}
