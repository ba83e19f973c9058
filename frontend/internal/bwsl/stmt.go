package bwsl

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

func (e *env) block(b *syntax.Block) *syntax.Block {
	out := &syntax.Block{StmtAt: b.StmtAt, End: b.End, Stmts: make([]syntax.Stmt, 0, len(b.Stmts))}
	e.scope = e.scope.child()
	for _, s := range b.Stmts {
		if e.leaving != nil {
			break
		}
		s = e.stmt(s)
		if s != nil {
			out.Stmts = append(out.Stmts, s)
		}
	}
	e.scope = e.scope.parent
	return out
}

// nested translates a statement that is a part of another. It may be nil.
func (e *env) nested(s syntax.Stmt) syntax.Stmt {
	if b, ok := s.(*syntax.Block); ok {
		return e.block(b)
	}
	if s == nil {
		return nil
	}
	return e.block(block(s.Pos(), s))
}

// stmt translates a statement. It returns nil if nothing of it is left at run time.
func (e *env) stmt(s syntax.Stmt) syntax.Stmt {
	if !e.spend(s.Pos()) || !e.count() {
		return nil
	}
	switch s := s.(type) {
	case *syntax.Block:
		return e.block(s)
	case *syntax.ExprStmt:
		if e.assignEval(s.X) {
			return nil
		}
		return &syntax.ExprStmt{StmtAt: s.StmtAt, X: e.expr(s.X)}
	case *variable:
		return e.variable(s)
	case *syntax.If, *syntax.Loop, *rangeLoop, *eachLoop, *countLoop:
		if e.inEval {
			return e.eval(s)
		}
		return e.control(s)
	case *evalStmt:
		return e.eval(s.stmt)
	case *syntax.Switch:
		return e.switchStmt(s)
	case *syntax.Break:
		return e.jump(s, false)
	case *syntax.Continue:
		return e.jump(s, true)
	case *syntax.Return:
		return e.returnStmt(s)
	case *syntax.Discard:
		if wrong := e.wrongStage(s.At, "discard", fragment); wrong != nil {
			return evaluateStmt(wrong)
		}
		return s
	case *decorated:
		return e.decorated(s)
	case *badStmt:
		return e.badStmt(s)
	}
	return nil
}

func (e *env) returnStmt(s *syntax.Return) syntax.Stmt {
	switch {
	case e.isStage && s.X != nil:
		return evaluateStmt(e.errorf(s.X.Pos(), "a stage returns no value; assign to output"))
	case !e.isStage && s.X == nil && e.result.kind != voidType:
		e.Diags.Warnf(s.At, "return-without-value", "this return has no value, so the result is zero")
		return returns(compose(e.result.expr(s.At)))
	}
	return &syntax.Return{StmtAt: s.StmtAt, X: e.expr(s.X)}
}

func (e *env) variable(s *variable) syntax.Stmt {
	v := &value{typ: e.dataType(s.typ)}
	switch {
	case s.keyword == "shared":
		return e.shared(s, v)
	case s.keyword == "eval":
		v.kind = evalVar
	case s.keyword == "const" && e.inEval:
		v.kind = substituted
	case s.keyword == "const":
		v.kind, v.known = readOnly, e.tryConvert(s.value, v.typ)
	}
	if v.kind == evalVar || v.kind == substituted {
		v.known = e.mustConvert(s.value, v.typ, "the value of an eval variable")
		e.defineValue(e.scope, s.name, v)
		return nil
	}
	return e.local(s.name, v, v.typ.expr(s.typ.Pos()), e.initializer(s.value, v.typ))
}

// local declares a variable. Its type and its first value are translated already, and
// either may be nil. A variable without a value is left to the pass that stores zeros.
func (e *env) local(n name, v *value, typ, init syntax.Expr) syntax.Stmt {
	// In the output a name is in scope in its own initializer, and hides types too.
	v.local = n.Text
	if e.scope.value(n.Text) != nil || isOutputWord(n.Text) || e.scope.typeNamed(n.Text) != nil {
		v.local = e.fresh(n.Text)
	}
	e.defineValue(e.scope, n, v)
	if v.typ != nil && v.kind == mutable && slices.Contains(e.pointed, n.Text) {
		e.hoist(n, v, nil)
		if init == nil {
			init = compose(typ)
		}
		return assign(ident(n.Pos, v.local), init)
	}
	var mods syntax.Modifiers
	if v.kind == readOnly {
		mods = syntax.Const
	}
	return declare(varDecl(word(n.Pos, v.local), mods, typ, init))
}

// isOutputWord reports whether a name that is free in BWSL means something in the shared tree.
func isOutputWord(name string) bool {
	switch name {
	case "this", "This", "none", "nullptr", "countof", "float2x2", "float3x3", "float4x4":
		return true
	}
	return false
}

// shared declares workgroup memory, as a global.
func (e *env) shared(s *variable, v *value) syntax.Stmt {
	switch {
	case !e.isStage || e.stage.kind != compute:
		e.errorf(s.At, "shared memory can only be declared in the body of a compute stage")
	case s.value != nil:
		e.errorf(s.value.Pos(), "shared memory cannot have an initializer")
	case v.typ.kind != arrayType && v.typ.kind != invalidType:
		e.errorf(s.At, "shared memory is always an array, as in %s[1]", v.typ.name)
	}
	v.decl = varDecl(s.name, syntax.GroupShared, v.typ.expr(s.typ.Pos()), nil)
	add(e.sharedHome(s.name), v.decl)
	e.defineValue(e.scope, s.name, v)
	return nil
}

// sharedHome returns the namespace for shared memory. Reports show it, so it is the stage's own
// unless the name may be taken there.
func (e *env) sharedHome(n name) *syntax.NamespaceDecl {
	if e.stage.shared == nil {
		e.stage.shared = nameSet{}
	}
	if _, taken := e.stage.shared[n.Text]; taken || strings.HasPrefix(n.Text, "input_") || e.stage.kind != compute {
		return e.namespace(e.stage.namespace, e.fresh("shared"))
	}
	e.stage.shared[n.Text] = n.Pos
	return e.stage.namespace
}

// switchStmt ends each arm with a break. An empty arm shares the next one's body.
func (e *env) switchStmt(s *syntax.Switch) syntax.Stmt {
	out := &syntax.Switch{StmtAt: s.StmtAt, Tag: e.expr(s.Tag)}
	out.Body = &syntax.Block{StmtAt: s.Body.StmtAt, End: s.Body.End}
	tag := out.Tag
	isLabel := func(s syntax.Stmt) bool { _, ok := s.(*syntax.Case); return ok }
	defer e.enter(&jumpTarget{isSwitch: true})()
	for stmts := s.Body.Stmts; len(stmts) > 0; {
		if label, ok := stmts[0].(*syntax.Case); ok {
			translated := &syntax.Case{StmtAt: label.StmtAt}
			if m := e.taggedMember(label.Value); m != nil {
				out.Tag, translated.Value = m.enum.tagOf(tag), m.tag().expr(label.At)
			} else if label.Value != nil {
				translated.Value = e.mustBe(label.Value, "a case label").expr(label.At)
			}
			out.Body.Stmts, stmts = append(out.Body.Stmts, translated), stmts[1:]
			continue
		}
		n := slices.IndexFunc(stmts, isLabel)
		if n < 0 {
			n = len(stmts)
		}
		at := stmts[0].Pos()
		arm := e.block(block(at, stmts[:n]...))
		out.Body.Stmts = append(out.Body.Stmts, arm, &syntax.Break{StmtAt: arm.StmtAt})
		stmts = stmts[n:]
	}
	return out
}
