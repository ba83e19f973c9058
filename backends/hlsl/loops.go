package hlsl

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A loopTest is an if that can be the condition of a loop statement.
type loopTest struct {
	cond  *ir.Value
	holds bool // what cond is while the loop goes on
}

// testOf returns the test that v is, or nil.
func (w *function) testOf(v, loop *ir.Value) *loopTest {
	if v.Op != ir.OpIf {
		return nil
	}
	for i, arm := range v.Ctl.Regions {
		if w.isBare(arm, v) && w.isBare(v.Ctl.Regions[1-i], loop) {
			return &loopTest{v.Args[0], i == 0}
		}
	}
	return nil
}

// writeLoop writes a for, a while or a do statement, whichever fits.
func (w *function) writeLoop(loop *ir.Value) {
	body := loop.Ctl.Regions[0]
	var test *loopTest
	if first := slices.IndexFunc(body, func(v *ir.Value) bool { return !w.of(v).silent }); first >= 0 {
		test = w.testOf(body[first], loop)
		if test != nil {
			body = body[first+1:]
		}
	}
	w.markCounters(test, true)
	w.move(w.movesOf(loop))
	start := w.latest
	// The last line moves into the header if it declares a counter that only the loop uses.
	justDeclared := start.line == len(w.lines)-1 && start.target != nil && start.target.line == start.line
	if !justDeclared || !start.target.counts || start.target.last > w.of(loop).end {
		start.target = nil
	}
	w.declareResults(loop)

	outer := w.repeats
	w.repeats = nil
	var step []string
	if shape := analysis.ShapeOfLoop(loop); shape.Continue != nil && shape.FitsFor() {
		w.repeats = shape.Continue
		end := slices.Index(body, shape.Continue) + 1
		w.clause = &step
		w.region(body[end:], nil)
		w.clause, body = nil, body[:end]
	}
	if test != nil || w.repeats != nil || !w.writeDo(loop) {
		w.writeFor(loop, start, test, step, body)
	}
	w.markCounters(test, false)
	w.repeats, w.canReach = outer, true
}

func (w *function) markCounters(test *loopTest, counts bool) {
	if test != nil {
		w.eachLeaf(test.cond, func(leaf *ir.Value) { w.variableOf(leaf).counts = counts })
	}
}

// writeFor takes the declaration of the counter, and the last statement if that steps it, into the header.
func (w *function) writeFor(loop *ir.Value, start assignment, test *loopTest, step []string, body []*ir.Value) {
	cond := ""
	if test != nil {
		cond = w.condition(test.cond, test.holds).text
	}
	header := len(w.lines)
	w.printer.pos = loop.Pos
	w.line("")
	w.braced(func() {
		w.region(body, nil)
		mayHaveStep := w.repeats == nil && test != nil && body[len(body)-1].Op == ir.OpNext
		if last := w.latest; mayHaveStep && w.isStep(last, header) && w.mentions(test.cond, last.target) {
			step = []string{strings.TrimSuffix(w.lines[last.line].text, ";")}
			w.lines = w.lines[:last.line]
		}
	})
	w.latest = assignment{}
	if step == nil {
		if test == nil {
			cond = "true"
		}
		w.lines[header].text = hintOf(loop) + "while (" + cond + ")"
		return
	}
	init := ";"
	if start.target != nil {
		init, w.lines[start.line].text = w.lines[start.line].text, ""
		i := slices.Index(w.locals, start.target.name)
		w.locals = slices.Delete(w.locals, i, i+1)
		delete(w.names.taken, start.target.name)
	}
	w.lines[header].text = hintOf(loop) + "for (" +
		strings.TrimSpace(init+" "+cond) + "; " + strings.Join(step, ", ") + ")"
}

// isStep reports whether an assignment ends the loop's body without being all of it, and needs
// nothing that the body declares.
func (w *function) isStep(a assignment, header int) bool {
	endsBody := a.target != nil && a.line == len(w.lines)-1 && w.lines[a.line].depth == w.depth
	isAlone := a.line <= header+2
	if !endsBody || isAlone || isAggregate(a.target.typ) {
		return false
	}
	return a.target.line < header && a.newest < header
}

// writeDo writes a loop whose test comes last, unless it is not one.
func (w *function) writeDo(loop *ir.Value) bool {
	body := loop.Ctl.Regions[0]
	all := w.statements(body)
	if body.Last().Op != ir.OpNext || len(all) == 0 || len(w.movesOf(body.Last())) > 0 {
		return false
	}
	last := all[len(all)-1]
	test := w.testOf(last, loop)
	inScope := test != nil
	if inScope {
		w.eachLeaf(test.cond, func(leaf *ir.Value) { inScope = inScope && !w.isUndeclared(leaf) })
	}
	if !inScope {
		return false
	}
	w.line(hintOf(loop) + "do")
	w.line("{")
	w.scoped(func() { w.region(body[:slices.Index(body, last)], nil) })
	w.line("} while (" + w.condition(test.cond, test.holds).text + ");")
	return true
}
