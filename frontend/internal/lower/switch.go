package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// switchStmt gives each run of cases that fall into one another a single region. No case is
// duplicated, since that would split the waves that meet in it.
func (b *body) switchStmt(s *typed.Switch) {
	tag := b.expr(s.Tag)
	b.Pos = s.At
	b.hoist(s)

	var runs [][]*typed.Case
	var labels [][]ir.Bits
	var fallback []*typed.Case
	for rest := s.Cases; len(rest) > 0; {
		n := 1
		for n < len(rest) && !endsInJump(rest[n-1].Stmts) {
			n++
		}
		if run := rest[:n]; slices.ContainsFunc(run, func(c *typed.Case) bool { return c.Default }) {
			fallback = run
		} else {
			runs, labels = append(runs, run), append(labels, labelsOf(run))
		}
		rest = rest[n:]
	}

	t := b.enter(s, false, b.Switch(tag, labels))
	t.construct.Flags |= controlFlags(s.Attrs)
	if coversEnum(s) {
		t.construct.Flags |= ir.Exhaustive
	}
	for i, run := range append(runs, fallback) {
		b.arm(t, i, func() { b.caseRun(s.At, tag, run) })
	}
	b.close(t)
}

// coversEnum reports whether a switch has no default, and as many labels as its enum has members.
func coversEnum(s *typed.Switch) bool {
	tag := s.Tag
	if c, ok := tag.(*typed.Convert); ok {
		tag = c.X
	}
	if tag.Type().Kind != typed.Enum || slices.ContainsFunc(s.Cases, func(c *typed.Case) bool { return c.Default }) {
		return false
	}
	enum, ok := tag.Type().Decl.Syntax.(*syntax.EnumDecl)
	return ok && len(labelsOf(s.Cases)) >= len(enum.Cases)
}

// hoist allocates the variables that one case declares and a later one uses.
func (b *body) hoist(s *typed.Switch) {
	for _, c := range s.Cases {
		for _, stmt := range c.Stmts {
			if d, ok := stmt.(*typed.Declare); ok && d.Var.Storage == typed.Local && b.uses[d.Var]&hoisted != 0 {
				b.allocate(d.Var)
			}
		}
	}
}

// caseRun guards each case but the last with a test of whether control entered at or before it.
func (b *body) caseRun(at diag.Pos, tag *ir.Value, run []*typed.Case) {
	var entered *ir.Value
	for i, c := range run {
		b.Pos = at // the tests are the switch's, and on no line of the case before
		if i == len(run)-1 {
			b.scope(c.Stmts)
			return
		}
		if c.Default {
			entered = b.op(ir.OpNot, b.matches(tag, labelsOf(run[i+1:]), nil))
		} else {
			entered = b.matches(tag, c.Values, entered)
		}
		b.If(entered, func() { b.scope(c.Stmts) }, nil)
	}
}

// matches tells whether tag is one of the labels or, unless that is nil, already holds.
func (b *body) matches(tag *ir.Value, labels []ir.Bits, already *ir.Value) *ir.Value {
	for _, label := range labels {
		equal := b.op(ir.OpEq, tag, b.Const(tag.Type, label))
		if already != nil {
			equal = b.op(ir.OpOr, already, equal)
		}
		already = equal
	}
	if already == nil {
		return b.Bool(false)
	}
	return already
}

func labelsOf(run []*typed.Case) []ir.Bits {
	var labels []ir.Bits
	for _, c := range run {
		labels = append(labels, c.Values...)
	}
	return labels
}

// endsInJump reports whether control surely does not run off the end of stmts.
func endsInJump(stmts []typed.Stmt) bool {
	if len(stmts) == 0 {
		return false
	}
	switch s := stmts[len(stmts)-1].(type) {
	case *typed.Break, *typed.Continue, *typed.Return, *typed.Throw:
		return true
	case *typed.Block:
		return blockEndsInJump(s)
	case *typed.If:
		return blockEndsInJump(s.Then) && blockEndsInJump(s.Else)
	}
	return false
}

func blockEndsInJump(s *typed.Block) bool { return s != nil && !s.HasBreak && endsInJump(s.Stmts) }
