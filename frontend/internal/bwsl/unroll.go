package bwsl

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// This file runs the ifs and loops of eval. What it leaves is the code of the branches that are
// taken, once for each round.

// The limits of eval.
const (
	maxRounds     = 10_000  // of one loop
	maxStatements = 100_000 // under one outermost eval
)

// unrolling is the part of a frame that tracks eval and jumps.
type unrolling struct {
	inEval     bool     // in eval { }, where ifs and loops need no mark
	outermost  diag.Pos // of the outermost eval, or 0
	statements int      // translated under it
	guards     int      // the ifs, loops and switches around this point that run at run time
	innermost  *jumpTarget
	leaving    *jumpTarget // a jump has ended its round at compile time, so the rest is dropped
}

// A jumpTarget is a loop or a switch. One that is unrolled becomes a labelled block, with
// another for each round, and jumps that wait for run time break out of those.
type jumpTarget struct {
	outer    *jumpTarget
	isSwitch bool

	unrolled    bool
	guards      int    // as in unrolling, where it starts
	loopLabel   string // set once a break needs it
	roundLabel  string // set once a skip in this round needs it
	broken      bool   // a break has ended it at compile time
	testSkipped bool   // a jump has ended this round at compile time, so its until is not reached
}

// enter makes t the innermost target, until the returned function is called.
func (e *env) enter(t *jumpTarget) (leave func()) {
	guards := e.guards
	t.outer, t.guards = e.innermost, guards
	e.innermost = t
	if !t.unrolled {
		e.guards++
	}
	return func() { e.innermost, e.guards = t.outer, guards }
}

// jump translates break or, with skip set, skip.
func (e *env) jump(s syntax.Stmt, skip bool) syntax.Stmt {
	t := e.innermost
	for t != nil && t.isSwitch && skip {
		t = t.outer
	}
	switch {
	case t == nil && skip:
		return evaluateStmt(e.errorf(s.Pos(), "skip is outside any loop"))
	case t == nil:
		return evaluateStmt(e.errorf(s.Pos(), "break is outside any loop or switch"))
	case !t.unrolled:
		return s
	}
	label := &t.loopLabel
	if skip {
		label = &t.roundLabel
	}
	if e.guards == t.guards {
		// A break is certain only if no skip before it can pass it by.
		e.leaving, t.testSkipped = t, true
		if skip || t.roundLabel == "" {
			t.broken = !skip
			return nil
		}
	}
	if *label == "" {
		*label = e.fresh("unrolled")
	}
	return &syntax.Break{StmtAt: syntax.StmtAt{At: s.Pos()}, Label: *label}
}

// count counts a statement against maxStatements, and reports whether to translate it.
func (e *env) count() bool {
	if e.outermost == 0 {
		return true
	}
	e.statements++
	if e.statements > maxStatements {
		e.errorf(e.outermost, "this eval runs more than %d statements", maxStatements)
	}
	return e.statements <= maxStatements
}

// eval runs a block, an if or a loop at compile time, and returns what is left for run time.
func (e *env) eval(s syntax.Stmt) syntax.Stmt {
	if e.outermost == 0 {
		e.outermost, e.statements = s.Pos(), 0
		defer func() { e.outermost = 0 }()
	}
	switch s := s.(type) {
	case *syntax.Block:
		defer func(outer bool) { e.inEval = outer }(e.inEval)
		e.inEval = true
		return e.block(s)
	case *syntax.If:
		return e.evalIf(s)
	case *syntax.Loop:
		if s.Init != nil {
			return evaluateStmt(e.errorf(s.At, "eval cannot unroll a C-style for; use a range"))
		}
		return e.unroll(s.At, s.Body, nil, func(int) bool { return e.holds(s.Cond) })
	case *rangeLoop:
		return e.evalRange(s)
	case *countLoop:
		return e.evalCount(s)
	}
	return evaluateStmt(e.errorf(s.Pos(), "eval unrolls a for loop only over a range"))
}

// condition returns the truth of x, and false for ok after an error.
func (e *env) condition(x syntax.Expr) (holds, ok bool) {
	c := e.mustBe(x, "the condition of eval")
	if c.Lanes > 1 {
		e.errorf(x.Pos(), "the condition of eval must be a scalar, not %s", c.shape())
	}
	return c.Lanes == 1 && c.isTrue(), c.Lanes == 1
}

func (e *env) holds(x syntax.Expr) bool {
	holds, _ := e.condition(x)
	return holds
}

func (e *env) evalIf(s *syntax.If) syntax.Stmt {
	holds, ok := e.condition(s.Cond)
	next, chained := s.Else.(*syntax.If)
	takesElse := ok && !holds
	if takesElse && chained && e.isKnown(next.Cond) {
		return e.evalIf(next)
	}
	switch {
	case !ok:
		return e.badStmt(&badStmt{StmtAt: s.StmtAt})
	case holds:
		return e.nested(s.Then)
	}
	return e.nested(s.Else)
}

func (e *env) evalRange(s *rangeLoop) syntax.Stmt {
	counter, step := e.mustBe(s.from, "a bound of eval"), scalarConstant(ir.I32, 1)
	if s.step != nil {
		step = e.mustBe(s.step, "the step of eval")
	}
	to := e.mustBe(s.to, "a bound of eval")
	ty := numeric(shape{ir.I32, 1})
	if s.counter.typ != nil {
		ty = e.dataType(s.counter.typ)
	} else if to.Scalar == ir.U32 {
		ty = numeric(to.shape())
	}
	for _, c := range [...]constant{counter, to, step} {
		if c.Lanes == 0 || ty.kind == invalidType {
			return e.badStmt(&badStmt{StmtAt: s.StmtAt})
		}
		if c.Lanes > 1 || !c.convertsTo(ty.ready()) {
			return evaluateStmt(e.errorf(s.At, "a range of %s cannot count by or to %s", ty.name, c.shape()))
		}
	}
	if !step.isTrue() {
		return evaluateStmt(e.errorf(s.step.Pos(), "a step of 0 never ends the loop"))
	}
	v := &value{kind: substituted, typ: ty, known: &counter}
	e.scope = e.scope.child()
	defer func() { e.scope = e.scope.parent }()
	e.defineValue(e.scope, s.counter.name, v)
	return e.unroll(s.At, s.body, nil, func(round int) bool {
		counter = counter.to(ty.shape)
		if round > 0 {
			counter, _ = binaryOperator(syntax.Add, counter, step)
			to = e.mustBe(s.to, "a bound of eval") // the body may have changed it
		}
		if to.Lanes == 0 {
			return false
		}
		goesOn, _ := binaryOperator(s.comparison(step.isNegative()), counter, to)
		return goesOn.isTrue()
	})
}

func (e *env) evalCount(s *countLoop) syntax.Stmt {
	rounds, ok := maxRounds+1, true
	if s.count != nil {
		rounds, ok = e.integer(s.count, "the count of eval")
	}
	switch {
	case !ok:
		return e.badStmt(&badStmt{StmtAt: s.StmtAt})
	case rounds < 0:
		return evaluateStmt(e.errorf(s.count.Pos(), "the count of eval is negative: %d", rounds))
	case s.count == nil && s.until == nil:
		return evaluateStmt(e.errorf(s.At, "an eval loop needs a count or until"))
	}
	return e.unroll(s.At, s.body, s.until, func(round int) bool { return round < rounds })
}

// unroll translates body once for each round that starts allows. Until may be nil.
func (e *env) unroll(at diag.Pos, body syntax.Stmt, until syntax.Expr, starts func(round int) bool) syntax.Stmt {
	t, out := &jumpTarget{unrolled: true}, block(at)
	defer e.enter(t)()
	withinLimits := func() bool { return e.count() && e.spend(at) }
	for round := 0; !t.broken && withinLimits() && starts(round); round++ {
		if round == maxRounds {
			return evaluateStmt(e.errorf(at, "this eval loop runs more than %d rounds", maxRounds))
		}
		t.roundLabel, t.testSkipped = "", false
		stmts := block(at, e.nested(body))
		t.broken = t.broken || e.sawBadStmt // that may have been what ends the loop
		if until != nil && !t.testSkipped {
			if done, ok := e.condition(until); !ok {
				t.broken = true
			} else if done {
				stmts.Stmts = append(stmts.Stmts, e.nested(&syntax.Break{StmtAt: stmts.StmtAt}))
			}
		}
		e.leaving = nil
		out.Stmts = append(out.Stmts, labelled(t.roundLabel, stmts))
	}
	return labelled(t.loopLabel, out)
}

func labelled(label string, body *syntax.Block) syntax.Stmt {
	if label == "" {
		return body
	}
	return &syntax.Labeled{StmtAt: body.StmtAt, Label: label, Body: body}
}

// assignEval carries out x if it changes an eval variable, and reports whether it does.
func (e *env) assignEval(x syntax.Expr) bool {
	var place, source syntax.Expr
	switch x := x.(type) {
	case *syntax.Assignment:
		place, source = x.X, x.Y
		if x.Op != syntax.Assign {
			source = binary(x.Op.Operator(), x.X, x.Y)
		}
	case *syntax.Unary:
		if x.Op != syntax.Inc && x.Op != syntax.Dec {
			return false
		}
		operator := syntax.Add
		if x.Op == syntax.Dec {
			operator = syntax.Sub
		}
		place, source = x.X, binary(operator, x.X, intLiteral(x.At, 1))
	}
	id, ok := rootOf(place).(*syntax.Ident)
	if !ok {
		return false
	}
	v := e.scope.value(id.Name)
	if v == nil || v.kind != evalVar {
		return false
	}
	if v.known != nil {
		e.store(v, place, source)
	}
	return true
}

// store assigns to an eval variable or to some of its components.
func (e *env) store(v *value, place, source syntax.Expr) {
	const what = "the value of an eval variable"
	if _, whole := place.(*syntax.Ident); whole {
		v.known = e.mustConvert(source, v.typ, what)
		return
	}
	// Reading the place from a vector of lane numbers tells which lanes it is.
	old := *v.known
	v.known = &constant{Components: ir.Components{Scalar: ir.I32, Lanes: old.Lanes, Bits: [4]ir.Bits{0, 1, 2, 3}}}
	picked := e.mustBe(place, "the component of an eval variable")
	v.known = &old
	if picked.Lanes == 0 {
		return
	}
	if c := e.mustConvert(source, numeric(shape{old.Scalar, picked.Lanes}), what); c != nil {
		for i, lane := range picked.Bits[:picked.Lanes] {
			old.Bits[lane] = c.Bits[i]
		}
	}
}
