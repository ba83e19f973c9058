package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A function is the state of checking one body.
type function struct {
	sym            *symbol
	this           *typed.Var
	returnValue    *typed.Var // or nil, unless the body names __return_val
	result, throws *Type      // the result is nil in a lambda, until it returns

	constructor, returnsPlace bool
	// witness is set where the checker speaks for a conformance, and sees every extension.
	witness bool

	frames  []frame
	tested  []constraint // the optional constraints that an if around here has found to hold
	trying  *syntax.Call // the call that a try stands before
	closure *closure     // of a lambda
	branch  runTimeBranch
}

// A runTimeBranch is the innermost if statement around here whose condition reads a run-time input.
type runTimeBranch struct {
	pos   diag.Pos // 0 if there is none
	input *typed.Var
}

// A frame is a statement around the current one that bears on jumps.
type frame struct {
	stmt  typed.Stmt // a loop, switch, labelled block, defer or catch
	label string
}

func (f *function) findsWitness() bool { return f != nil && f.witness }

func (f *function) hasTested(t, bound *Type) bool {
	isIt := func(k constraint) bool { return k.subject == t && k.bound == bound }
	return f != nil && slices.ContainsFunc(f.tested, isIt)
}

func at(pos diag.Pos) typed.StmtAt { return typed.StmtAt{At: pos} }

// openScope enters a scope inside a body, and returns the one to give to closeScope.
func (c *checker) openScope() (outer *scope) {
	outer = c.scope
	c.scope = outer.child(outer.owner)
	return outer
}

// closeScope leaves the scopes that the statement s has opened inside outer.
func (c *checker) closeScope(s syntax.Stmt, outer *scope) {
	c.recordBlockScope(s, outer)
	c.scope = outer
}

// within checks the inside of a statement that jumps care about.
func (c *checker) within(s typed.Stmt, label string, check func()) {
	c.fn.frames = append(c.fn.frames, frame{s, label})
	check()
	c.fn.frames = c.fn.frames[:len(c.fn.frames)-1]
}

func (c *checker) stmts(out []typed.Stmt, list []syntax.Stmt) []typed.Stmt {
	out = slices.Grow(out, len(list))
	for _, s := range list {
		if c.report.Full() {
			break
		}
		out = c.stmt(out, s)
	}
	return out
}

// block checks a statement as a scope of its own.
func (c *checker) block(s syntax.Stmt) *typed.Block {
	if s == nil {
		return nil
	}
	block := &typed.Block{StmtAt: at(s.Pos())}
	outer := c.openScope()
	if b, ok := s.(*syntax.Block); ok {
		block.Stmts, block.End = c.stmts(nil, b.Stmts), b.End
	} else {
		block.Stmts = c.stmt(nil, s)
	}
	c.closeScope(s, outer)
	return block
}

// stmt appends what a statement amounts to.
func (c *checker) stmt(out []typed.Stmt, s syntax.Stmt) []typed.Stmt {
	c.pollCancel()
	if d, ok := s.(*syntax.DeclStmt); ok {
		for _, decl := range d.Decls {
			out = c.localDecl(out, decl)
		}
		return out
	}
	if silenced, ok := s.(*syntax.Unsanitized); ok {
		return c.unsanitized(out, silenced)
	}
	if loop, ok := s.(*syntax.Loop); ok && loop.Init != nil && c.forLeaks() {
		return c.leakyLoop(out, loop)
	}
	if checked := c.simpleStmt(s); checked != nil {
		out = append(out, checked)
	}
	return out
}

func (c *checker) simpleStmt(s syntax.Stmt) typed.Stmt {
	switch s := s.(type) {
	case *syntax.ExprStmt:
		return c.exprStmt(s)
	case *syntax.Block:
		return c.block(s)
	case *syntax.If:
		return c.ifStmt(s)
	case *syntax.Loop:
		return c.loop(s, "")
	case *syntax.Switch:
		return c.switchStmt(s, "")
	case *syntax.Return:
		return c.returnStmt(s)
	case *syntax.Break:
		return c.breakStmt(s)
	case *syntax.Continue:
		return c.continueStmt(s)
	case *syntax.Discard:
		return &typed.Discard{StmtAt: at(s.At)}
	case *syntax.Labeled:
		return c.labeled(s)
	case *syntax.Case:
		c.errorf(s.At, "a case label must stand directly in the body of a switch")
	case *syntax.TargetSwitch:
		return c.targetSwitch(s)
	case *syntax.Defer:
		d := &typed.Defer{StmtAt: at(s.At)}
		c.within(d, "", func() { d.Body = c.block(s.Body) })
		return d
	case *syntax.Throw:
		return c.throwStmt(s)
	case *syntax.Catch:
		return c.catchStmt(s)
	case *syntax.BadStmt:
		return &typed.Eval{StmtAt: at(s.At), X: c.bad(s.At)}
	}
	return nil
}

func (c *checker) exprStmt(s *syntax.ExprStmt) typed.Stmt {
	x := c.expr(s.X)
	if set, ok := x.(*overloads); ok && set.members[0].sym.kind == symFunc {
		c.warnf(s.At, "unused-function", "%s is named here but not called", set.name)
		return nil
	}
	if _, ok := x.(*typeName); ok {
		return nil
	}
	return &typed.Eval{StmtAt: at(s.At), X: c.discard(c.value(x))}
}

// discard returns x, whose value nothing uses.
func (c *checker) discard(x Expr) Expr {
	switch x := x.(type) {
	case *typed.Call:
		if x.T != c.Void && !x.Func.Constructor && x.Func.Attrs.Has(typed.AttrNoDiscard) {
			c.errorf(x.At, "the result of %s must be used: it is marked [NoDiscard]", x.Func.Name)
		}
	case *typed.Seq:
		c.discard(x.Then)
	case *typed.Logical:
		c.discard(x.Y)
	case *typed.Cond:
		c.discard(x.Then)
		c.discard(x.Else)
	}
	return x
}

func (c *checker) localDecl(out []typed.Stmt, d syntax.Decl) []typed.Stmt {
	if v, ok := d.(*syntax.VarDecl); ok {
		return append(out, c.localVar(v))
	}
	if f, ok := d.(*syntax.FuncDecl); ok && f.Body == nil {
		return out // a prototype of a function outside
	}
	if a, ok := d.(*syntax.AssertDecl); ok {
		if open, ok := c.assertion(a, c.condition(a.Cond)).(*deferred); ok {
			out = append(out, &typed.Eval{StmtAt: at(a.At), X: open})
		}
		return out
	}
	sym := c.declare(d, c.scope)
	if sym == nil {
		return out
	}
	if alias, ok := d.(*syntax.AliasDecl); ok {
		c.localAlias(sym, alias)
	}
	c.validate(sym)
	if holder := sym.holder; holder != nil && sym.kind == symStruct {
		v := &c.varOf(holder).Var
		out = append(out, &typed.Declare{StmtAt: at(sym.pos()), Var: v, Init: c.anonymousDefault(holder)})
	}
	return out
}

func (c *checker) localVar(d *syntax.VarDecl) *typed.Declare {
	sym := c.plainSymbol(d, c.scope)
	v := sym.variable
	sym.state, v.Storage = finished, storageOf(sym)
	s := &typed.Declare{StmtAt: at(d.At), Var: &v.Var}
	c.checkHead(&d.DeclHead, sym.attrs, onLocal, "a local variable")
	if isOperatorName(d.Name) {
		c.errorf(d.At, "only a function can be named %s", d.Name)
	}
	var t *Type
	if !c.isInferred(d) {
		t = c.declaredVarType(&v.Var, d)
	}
	if v.Storage == typed.GroupShared && !d.Mods.Has(syntax.Static) {
		c.errorf(d.At, "a groupshared variable must be global or static")
	}
	if c.dialect().separateTags {
		// As in C, it is in scope in its own initializer, but of no use there until its length is known.
		if t != nil && !t.IsUnsized() {
			v.Type = t
		}
		c.insert(sym, c.scope)
	} else {
		defer c.insert(sym, c.scope)
	}
	switch {
	case t != nil && !t.IsUnsized() && c.endsOpen(t):
		t = c.failType(d.At, "a variable cannot hold %s, whose size is unknown", t)
	case d.Init != nil || t == nil:
		s.Init = c.initializer(d, t)
		if t == nil || t.IsUnsized() || t.Kind == typed.Function {
			t = s.Init.Type()
		}
	case t.IsUnsized():
		t = c.failType(d.At, "%s needs a length or an initializer", d.Name)
	default:
		s.Init = c.implicitValue(d, t)
	}
	if s.Init == nil && (c.opts.LegacyInit || v.Storage == typed.Static) {
		s.Init = c.legacyValue(d.At, t)
		s.LegacyInit = s.Init != nil && v.Storage != typed.Static
	}
	v.Type = t
	if s.Init != nil && c.dialect().strictDeclarations {
		v.input, v.source = c.runTimeInput(s.Init), c.inheritedSource(&v.Var, s.Init)
	}
	if d.Init != nil && v.Mods.Has(syntax.Const|syntax.Let|syntax.Constexpr) {
		v.init = c.evaluate(s.Init)
	}
	if v.Storage == typed.Constant {
		v.Storage = typed.Local // nobody can tell when it is initialized
		if c.mayDiffer(s.Init) && !c.holds(t, (*Type).IsResource) {
			v.Storage = typed.Static
		}
	}
	return s
}

func (c *checker) ifStmt(s *syntax.If) typed.Stmt {
	if s.Let != nil {
		return c.ifLet(s)
	}
	attrs := c.statementAttributes(s.Attrs, onBranch, "an if statement")
	cond := c.condition(s.Cond)
	if bits, ok := constBits(cond); ok && (s.Static || c.inPrelude()) {
		if taken := [...]syntax.Stmt{s.Else, s.Then}[bits]; taken != nil {
			return c.block(taken)
		}
		return nil
	}
	if c.dialect().strictDeclarations {
		defer func(outer runTimeBranch) { c.fn.branch = outer }(c.fn.branch)
		if input := c.runTimeInput(cond); input != nil {
			c.fn.branch = runTimeBranch{s.At, input}
		}
	}
	n := len(c.fn.tested)
	c.noteTests(s.Cond)
	then := c.block(s.Then)
	c.fn.tested = c.fn.tested[:n]
	return &typed.If{StmtAt: at(s.At), Attrs: attrs, Cond: cond, Then: then, Else: c.block(s.Else)}
}

func (c *checker) loop(s *syntax.Loop, label string) typed.Stmt {
	if s.Init == nil {
		return c.loopProper(s, label)
	}
	defer c.closeScope(s, c.openScope())
	outer := &typed.Block{StmtAt: at(s.At), Stmts: c.stmt(nil, s.Init)}
	outer.Stmts = append(outer.Stmts, c.loopProper(s, label))
	return outer
}

// leakyLoop checks a loop of old HLSL, whose variable lives on, until another of its name hides it.
func (c *checker) leakyLoop(out []typed.Stmt, s *syntax.Loop) []typed.Stmt {
	c.openScope()
	out = append(c.stmt(out, s.Init), c.loopProper(s, ""))
	c.openScope()
	return out
}

func (c *checker) loopProper(s *syntax.Loop, label string) typed.Stmt {
	attrs := c.statementAttributes(s.Attrs, onLoop, "a loop")
	loop := &typed.Loop{StmtAt: at(s.At), Attrs: attrs, TestLast: s.TestLast}
	if s.Cond != nil {
		loop.Cond = c.condition(s.Cond)
	}
	if s.Step != nil {
		loop.Step = c.discard(c.rvalue(s.Step))
	}
	c.within(loop, label, func() { loop.Body = c.block(s.Body) })
	c.checkUnrollable(loop)
	return loop
}

func (c *checker) labeled(s *syntax.Labeled) typed.Stmt {
	switch body := s.Body.(type) {
	case *syntax.Loop:
		return c.loop(body, s.Label)
	case *syntax.Switch:
		return c.switchStmt(body, s.Label)
	}
	outer := &typed.Block{StmtAt: at(s.At)}
	c.within(outer, s.Label, func() { outer.Stmts = []typed.Stmt{c.block(s.Body)} })
	return outer
}

// jumpTarget returns the innermost statement that a jump can name, or nil.
func (c *checker) jumpTarget(pos diag.Pos, word string, fits func(frame) bool) typed.Stmt {
	for _, f := range slices.Backward(c.fn.frames) {
		if fits(f) {
			return f.stmt
		}
		if _, ok := f.stmt.(*typed.Defer); ok {
			c.errorf(pos, "%s cannot leave a defer statement", word)
			return f.stmt
		}
	}
	return nil
}

func (c *checker) breakStmt(s *syntax.Break) typed.Stmt {
	target := c.jumpTarget(s.At, "break", func(f frame) bool {
		switch f.stmt.(type) {
		case *typed.Loop, *typed.Switch:
			return s.Label == "" || s.Label == f.label
		}
		return s.Label != "" && s.Label == f.label
	})
	switch target := target.(type) {
	case nil:
		if s.Label != "" {
			c.errorf(s.At, "no statement around this break has the label %s", s.Label)
		} else {
			c.errorf(s.At, "break must be inside a loop or a switch")
		}
	case *typed.Block:
		target.HasBreak = true
		if c.dialect().strictDeclarations {
			c.errorf(s.At, "the label %s must mark a loop or a switch", s.Label)
		}
	}
	return &typed.Break{StmtAt: at(s.At), Target: target}
}

func (c *checker) continueStmt(s *syntax.Continue) typed.Stmt {
	target := c.jumpTarget(s.At, "continue", func(f frame) bool {
		_, ok := f.stmt.(*typed.Loop)
		return ok
	})
	if target == nil {
		c.errorf(s.At, "continue must be inside a loop")
	}
	loop, _ := target.(*typed.Loop)
	return &typed.Continue{StmtAt: at(s.At), Target: loop}
}

func (c *checker) returnStmt(s *syntax.Return) typed.Stmt {
	f := c.fn
	c.jumpTarget(s.At, "return", func(frame) bool { return false })
	if s.X == nil {
		switch {
		case f.constructor && f.this != nil:
			return c.returning(s.At, c.this(s.At))
		case f.result == nil:
			f.result = c.Void
		case f.result != c.Void && f.result != c.Invalid:
			c.errorf(s.At, "return needs a value of type %s here", f.result)
		}
		return c.returning(s.At, nil)
	}
	x := c.argument(s.X)
	isValid := !c.isBad(x)
	isOtherType := isValid && x.Type() != f.result
	// A lambda's first return has given it its type, and the later ones must agree.
	mustAgree := f.closure != nil && f.result != c.Invalid && isValid
	switch {
	case f.constructor && isOtherType && c.cost(x, f.result) == impossible:
		c.errorf(x.Pos(), "a constructor has no result to return: it sets the members of this")
	case f.result == nil:
		x = c.fixLiteral(c.value(x))
		f.result = x.Type()
	case mustAgree && !isName(x) && c.fixLiteral(c.value(x)).Type() != f.result:
		c.errorf(x.Pos(), "this lambda returns %s above, so it cannot return %s here",
			f.result, c.fixLiteral(c.value(x)).Type())
	case f.returnsPlace && (isOtherType || isValid && !isAddressable(x)):
		c.errorf(x.Pos(), "a ref accessor must return a variable, field or element of type %s", f.result)
	case f.returnsPlace:
		c.checkReference(x)
	case f.result == c.Void && x.Type() != c.Void && !c.isBad(x):
		c.errorf(x.Pos(), "%s returns nothing, so return cannot have a value", f.sym.name)
	default:
		x = c.convertStored(x, f.result)
	}
	return c.returning(s.At, x)
}

// returning returns x, which may be nil or void.
func (c *checker) returning(pos diag.Pos, x Expr) typed.Stmt {
	if x != nil && x.Type() == c.Void {
		stmts := []typed.Stmt{&typed.Eval{StmtAt: at(pos), X: x}, &typed.Return{StmtAt: at(pos)}}
		return &typed.Block{StmtAt: at(pos), Stmts: stmts}
	}
	return &typed.Return{StmtAt: at(pos), X: x}
}
