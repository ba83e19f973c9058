package lower

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A target is a construct that a break or continue can leave.
type target struct {
	stmt      typed.Stmt
	continues bool // leaving it goes on to the step of the loop stmt
	construct *ir.Value
	deferred  int  // how many deferred blocks lie outside it
	reached   bool // control can come out of it
}

func (b *body) stmt(s typed.Stmt) {
	outer := b.Unchecked
	b.Pos, b.Unchecked = s.Pos(), outer|typed.Silenced(s)
	if b.prog.HasResizableArrays && b.resizableStmt(s) {
		b.Unchecked = outer
		return
	}
	switch s := s.(type) {
	case *typed.Block:
		b.block(s)
	case *typed.Declare:
		b.declareLocal(s)
	case *typed.Eval:
		b.effects(s.X)
	case *typed.If:
		b.ifStmt(s)
	case *typed.Loop:
		b.loop(s)
	case *typed.Switch:
		b.switchStmt(s)
	case *typed.Break:
		b.jump(s.Target, false)
	case *typed.Continue:
		b.jump(s.Target, true)
	case *typed.Return:
		b.returnStmt(s)
	case *typed.Discard:
		b.Op(ir.OpDiscard)
	case *typed.Defer:
		b.deferred = append(b.deferred, s.Body)
	case *typed.Throw:
		x := b.expr(s.X)
		b.Pos = s.At
		b.throw(x, s.X.Type())
	case *typed.Catch:
		b.catch(s)
	default:
		panic(fmt.Sprintf("lower: unexpected statement %T", s))
	}
	b.Unchecked = outer
}

// scope lowers statements, and then what they deferred.
func (b *body) scope(stmts []typed.Stmt) {
	outer, outerScope := len(b.deferred), b.Scope
	b.openBlock(stmts)
	for _, s := range stmts {
		if !b.Terminated() {
			b.stmt(s)
		}
	}
	b.runDeferred(outer)
	b.deferred, b.Scope = b.deferred[:outer], outerScope
}

// runDeferred lowers the deferred blocks but for the first keep, latest first.
func (b *body) runDeferred(keep int) {
	all, pos := b.deferred, b.Pos
	for i := len(all) - 1; i >= keep && !b.Terminated(); i-- {
		b.deferred = slices.Clip(all[:i])
		b.block(all[i])
	}
	b.deferred, b.Pos = all, pos
}

func (b *body) block(s *typed.Block) {
	switch {
	case s == nil:
	case s.HasBreak:
		b.breakable(s, false, func() { b.scope(s.Stmts) })
	default:
		b.scope(s.Stmts)
	}
}

// breakable wraps what fill appends in a block that a break or continue of s leaves.
func (b *body) breakable(s typed.Stmt, continues bool, fill func()) {
	t := b.enter(s, continues, b.NewConstruct(ir.OpBlock, 1))
	b.arm(t, 0, fill)
	b.close(t)
}

func (b *body) enter(s typed.Stmt, continues bool, construct *ir.Value) *target {
	t := &target{stmt: s, continues: continues, construct: construct, deferred: len(b.deferred)}
	b.targets = append(b.targets, t)
	return t
}

// arm fills a region of a block, an if or a switch.
func (b *body) arm(t *target, i int, fill func()) {
	b.Arm(t.construct, i, func() {
		fill()
		t.reached = t.reached || !b.Terminated()
	})
}

// close ends what enter began. Marking dead ends spares later passes a path that returns nothing.
func (b *body) close(t *target) {
	b.targets = b.targets[:len(b.targets)-1]
	if !t.reached {
		b.Op(ir.OpUnreachable)
	}
}

func (b *body) jump(s typed.Stmt, continues bool) {
	for _, t := range slices.Backward(b.targets) {
		if t.stmt == s && t.continues == continues {
			b.exit(t)
			return
		}
	}
	panic("lower: a jump has no target")
}

func (b *body) exit(t *target, results ...*ir.Value) {
	b.runDeferred(t.deferred)
	t.reached = true
	b.Exit(t.construct, results...)
}

func (b *body) declareLocal(s *typed.Declare) {
	v := s.Var
	if b.declareClassed(s) {
		return
	}
	if v.Storage != typed.Local {
		b.declareStatic(s)
		return
	}
	if v.Type.Kind == typed.Void { // let result = run();
		if s.Init != nil {
			b.expr(s.Init)
		}
		b.vars[v] = value{}
		return
	}
	use := b.uses[v]
	if s.Init == nil {
		if use&hoisted == 0 {
			b.allocate(v)
		}
		return
	}
	if use&hoisted == 0 && (s.LegacyInit || use&readsItself != 0) {
		b.allocate(v)
	}
	x := b.initializer(v, s.Init)
	b.Pos = s.At
	switch {
	case s.LegacyInit:
		b.Store(b.addressOf(b.vars[v]), x).Flags |= ir.Implicit
	case use&(hoisted|readsItself) != 0:
		b.vars[v].store(b, x)
	default:
		b.bind(v, x)
	}
}

func (b *body) ifStmt(s *typed.If) {
	cond := b.expr(s.Cond)
	b.Pos = s.At
	switch {
	case !cond.IsConst():
		t := b.enter(s, false, b.NewConstruct(ir.OpIf, 2, cond))
		t.construct.Flags |= controlFlags(s.Attrs)
		b.arm(t, 0, func() { b.block(s.Then) })
		b.Pos = s.At
		b.arm(t, 1, func() { b.block(s.Else) })
		b.close(t)
	case cond.IsZero():
		b.block(s.Else)
	default:
		b.block(s.Then)
	}
}

func (b *body) loop(s *typed.Loop) {
	t := b.enter(s, false, b.NewConstruct(ir.OpLoop, 1))
	t.construct.Imm = b.maxIters(s.Attrs)
	t.construct.Flags |= controlFlags(s.Attrs)
	b.Arm(t.construct, 0, func() {
		if !s.TestLast {
			b.exitUnless(t, s.Cond)
		}
		if b.continued[s] && !b.Terminated() {
			b.breakable(s, true, func() { b.block(s.Body) })
		} else {
			b.block(s.Body)
		}
		if s.Step != nil && !b.Terminated() {
			b.effects(s.Step)
		}
		if s.TestLast {
			b.exitUnless(t, s.Cond)
		}
		b.Pos = s.At
	})
	b.close(t)
}

// exitUnless leaves a loop if its condition, which may be nil, does not hold.
func (b *body) exitUnless(loop *target, e typed.Expr) {
	if e == nil || b.Terminated() {
		return
	}
	cond := b.expr(e)
	b.Pos = e.Pos()
	if !cond.IsConst() {
		b.If(cond, nil, func() { b.exit(loop) })
	} else if cond.IsZero() {
		b.exit(loop)
	}
}

// hints holds the flag that each attribute of a statement becomes.
var hints = [typed.NumAttrKinds]ir.Flags{
	typed.AttrUnroll:      ir.Unroll,
	typed.AttrForceUnroll: ir.ForceUnroll,
	typed.AttrKeepLoop:    ir.KeepLoop,
	typed.AttrFlatten:     ir.Flatten,
	typed.AttrBranch:      ir.Branch,
}

func controlFlags(attrs typed.Attrs) (flags ir.Flags) {
	for _, a := range attrs {
		flags |= hints[a.Kind]
	}
	return flags
}

func (b *body) returnStmt(s *typed.Return) {
	if b.yield != nil {
		b.yield(b.place(s.X))
		return
	}
	if name, ok := s.X.(*typed.Name); ok && b.inst.f.Constructor && name.Var == b.inst.f.This {
		b.runDeferred(0) // what they do to the object is part of making it
		x := b.expr(name)
		b.Pos = s.At
		b.leave(x)
		return
	}
	var x *ir.Value
	if s.X != nil {
		x = b.expr(s.X)
	}
	b.Pos = s.At
	b.runDeferred(0)
	b.leave(x)
}

// leave returns x, which is nil if the result is void.
func (b *body) leave(x *ir.Value) {
	switch {
	case b.Terminated():
	case b.inst.f.Throws != nil:
		b.Return(b.outcome(x, nil))
	case x == nil:
		b.Return()
	default:
		b.Return(x)
	}
}
