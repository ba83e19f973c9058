package hlsl

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// region writes instructions. Leaving owner at their end takes no jump.
func (w *function) region(r []*ir.Value, owner *ir.Value) {
	w.canReach = true
	for _, v := range r {
		n := w.of(v)
		if n.silent {
			continue
		}
		w.printer.pos = v.Pos
		switch {
		case n.choice != nil:
			w.set(w.variableOf(v.Ctl.Results[0]), w.choice(v))
		case v.Op == ir.OpIf:
			w.declareResults(v)
			w.writeIf(v, "if")
		case v.Op == ir.OpSwitch:
			w.writeSwitch(v)
		case v.Op == ir.OpLoop:
			w.writeLoop(v)
		case v.Op == ir.OpBlock:
			w.writeBlock(v)
		case v.Op.Is(ir.Terminator):
			w.terminator(v, owner)
		default:
			w.instruction(v)
		}
	}
}

func (w *function) declareResults(v *ir.Value) {
	for _, result := range v.Ctl.Results {
		if x := w.variableOf(result); x != nil {
			w.declare(x)
		}
	}
}

func (w *function) terminator(v, owner *ir.Value) {
	switch v.Op {
	case ir.OpNext:
		w.move(w.movesOf(v))
	case ir.OpExit:
		w.move(w.movesOf(v))
		if v.Target() == owner {
			return
		} else if v.Target() == w.repeats {
			w.jump("continue")
		} else {
			w.jump("break")
		}
	case ir.OpReturn:
		for _, text := range w.epilogue {
			w.statement(text)
		}
		if len(v.Args) > 0 {
			w.jump("return " + w.unlisted(w.value(v.Args[0]), w.f.Result).text)
		} else if w.result != "" {
			w.jump("return " + w.result)
		} else if v != w.f.Body.Last() {
			w.jump("return")
		}
	case ir.OpUnreachable:
		if v == w.f.Body.Last() && w.canReach && w.f.Result.Kind != ir.Void {
			w.jump("return " + w.constant(w.Zero(w.f.Result)).text)
		}
	}
}

func (w *function) jump(text string) {
	w.statement(text)
	w.canReach = false
}

// statements returns the instructions of a region that are written as such, but for its terminator.
func (w *function) statements(r ir.Region) []*ir.Value {
	return slices.DeleteFunc(slices.Clone(r[:len(r)-1]), func(v *ir.Value) bool { return w.of(v).silent })
}

// isBare reports whether a region does nothing but leave the construct.
func (w *function) isBare(r ir.Region, construct *ir.Value) bool {
	return leaves(r, construct) && len(w.statements(r)) == 0 && len(w.movesOf(r.Last())) == 0
}

// jumps reports whether an arm ends in break, continue or return.
func jumps(arm ir.Region, v *ir.Value) bool {
	return !leaves(arm, v) && arm.Last().Op != ir.OpUnreachable
}

func (w *function) writeIf(v *ir.Value, keyword string) {
	first, second := v.Ctl.Regions[0], v.Ctl.Regions[1]
	chained := keyword != "if"
	swapped := w.isBare(first, v) || !chained && jumps(second, v) && !jumps(first, v)
	if swapped {
		first, second = second, first
	}
	w.line(hintOf(v) + keyword + " (" + w.condition(v.Args[0], !swapped).text + ")")
	w.braced(func() { w.region(first, v) })
	reached := w.canReach
	switch next := w.soleIf(second, v); {
	case w.isBare(second, v):
		reached = true
	case jumps(first, v) && !chained:
		w.region(second, v)
	case next != nil:
		w.writeIf(next, "else if")
	default:
		w.line("else")
		w.braced(func() { w.region(second, v) })
	}
	w.canReach = w.canReach || reached
}

// soleIf returns the if that is all there is to write for an arm of v, or nil.
func (w *function) soleIf(arm ir.Region, v *ir.Value) *ir.Value {
	all := w.statements(arm)
	if len(all) != 1 || !leaves(arm, v) || len(w.movesOf(arm.Last())) > 0 {
		return nil
	}
	next := all[0]
	isPlainIf := next.Op == ir.OpIf && w.of(next).choice == nil && hintOf(next) == ""
	if !isPlainIf || slices.ContainsFunc(next.Ctl.Results, w.isUndeclared) {
		return nil
	}
	return next
}

func (w *function) isUndeclared(v *ir.Value) bool {
	x := w.variableOf(v)
	return x != nil && x.name == ""
}

// hintOf returns the attribute of a construct.
func hintOf(v *ir.Value) string {
	switch {
	case v.Flags&(ir.Unroll|ir.ForceUnroll) != 0:
		return "[unroll] "
	case v.Flags&ir.KeepLoop != 0:
		return "[loop] "
	case v.Flags&ir.Flatten != 0:
		return "[flatten] "
	case v.Flags&ir.Branch != 0:
		return "[branch] "
	}
	return ""
}

func (w *function) writeSwitch(v *ir.Value) {
	w.declareResults(v)
	w.line(hintOf(v) + "switch (" + w.value(v.Args[0]).text + ")")
	w.line("{")
	for i, arm := range v.Ctl.Regions {
		switch {
		case i == len(v.Ctl.Cases) && i > 0 && w.isBare(arm, v), i < len(v.Ctl.Cases) && len(v.Ctl.Cases[i]) == 0:
			continue
		case i == len(v.Ctl.Cases):
			w.line("default:")
		default:
			for _, label := range v.Ctl.Cases[i] {
				w.line("case " + w.number(v.Args[0].Type.Scalar, label).text + ":")
			}
		}
		w.writeCase(arm)
	}
	w.line("}")
	w.canReach = true
}

// writeCase writes braces only around a case that declares something.
func (w *function) writeCase(arm ir.Region) {
	open, outer, declares := len(w.lines), len(w.locals), false
	w.line("")
	w.scoped(func() {
		w.region(arm, nil)
		if arm.Last().Op == ir.OpUnreachable {
			w.jump("break")
		}
		declares = len(w.locals) > outer
	})
	if declares {
		w.lines[open].text = "{"
		w.line("}")
	}
}

func (w *function) writeBlock(v *ir.Value) {
	w.declareResults(v)
	if v == w.repeats {
		w.region(v.Ctl.Regions[0], v)
		return
	}
	w.line("do")
	w.line("{")
	w.scoped(func() { w.region(v.Ctl.Regions[0], v) })
	w.line("} while (false);")
	w.canReach = true
}
