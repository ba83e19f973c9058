package bwsl

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// arms translates a body that chooses by an enum's member or by a constraint's type. The subject
// is self in an enum's method, and else the first parameter that is either.
func (e *env) arms(r *routine, params []typedField, result *typ) *syntax.Block {
	at := r.arms[0].label.Pos
	labels := nameSet{}
	arms := slices.DeleteFunc(slices.Clone(r.arms), func(a *arm) bool { return !e.unique(labels, "arm", a.label) })
	if r.self != nil && r.self.kind != recordType {
		params = []typedField{{word(at, "this"), r.self}}
	}
	for _, p := range params {
		switch p.typ.kind {
		case genericType:
			return block(at, e.typeArms(arms, p.typ, result))
		case plainEnum, taggedEnum:
			return block(at, e.enumArms(arms, ident(at, p.name.Text), p.typ, result), zeroResult(result, r.name))
		case invalidType:
			return block(at, &syntax.BadStmt{})
		}
	}
	return block(at, evaluateStmt(e.errorf(at, "arms need a parameter whose type is an enum or a constraint")))
}

// zeroResult is what runs when no arm matches.
func zeroResult(result *typ, at name) syntax.Stmt {
	if result.kind == voidType {
		return &syntax.EmptyStmt{StmtAt: stmtAt(at)}
	}
	return returns(compose(result.expr(at.Pos)))
}

func (e *env) armBody(a *arm, result *typ) syntax.Stmt {
	switch {
	case a.body != nil:
		return e.block(a.body)
	case result.kind == voidType:
		return evaluateStmt(e.expr(a.result))
	}
	return returns(e.expr(a.result))
}

// typeArms makes a chain of ifs, of which the checker keeps one branch in each instance.
func (e *env) typeArms(arms []*arm, subject, result *typ) syntax.Stmt {
	chain := zeroResult(result, arms[0].label)
	if i := slices.IndexFunc(arms, func(a *arm) bool { return a.label.Text == "default" }); i >= 0 {
		chain, arms = e.armBody(arms[i], result), slices.Delete(arms, i, i+1)
	}
	for _, a := range slices.Backward(arms) {
		at := a.label.Pos
		label := e.anyType(ident(at, a.label.Text))
		if a.listed {
			e.errorf(at, "an arm that names a type binds nothing")
		}
		options := label.options
		if options == nil {
			options = []*typ{label}
		}
		cond := boolLiteral(at, false)
		for _, option := range options {
			test := &syntax.TypeTest{ExprAt: exprAt(a.label), X: subject.expr(at), Type: option.expr(at)}
			cond = binary(syntax.LogicalOr, cond, test)
		}
		chain = &syntax.If{StmtAt: stmtAt(a.label), Cond: cond, Then: e.armBody(a, result), Else: chain, Static: true}
	}
	return chain
}

func (e *env) enumArms(arms []*arm, subject syntax.Expr, enum, result *typ) syntax.Stmt {
	body := block(subject.Pos())
	for _, a := range arms {
		label, stmts := &syntax.Case{StmtAt: stmtAt(a.label)}, block(a.label.Pos)
		e.scope = e.scope.child()
		if a.label.Text != "default" {
			m := e.memberNamed(enum, a.label)
			if m == nil {
				e.scope = e.scope.parent
				continue
			}
			label.Value, stmts.Stmts = m.tag().expr(a.label.Pos), e.bindPayload(a, m, subject)
		}
		stmts.Stmts = append(stmts.Stmts, e.armBody(a, result))
		e.scope = e.scope.parent
		body.Stmts = append(body.Stmts, label, stmts, &syntax.Break{StmtAt: label.StmtAt})
	}
	return &syntax.Switch{StmtAt: body.StmtAt, Tag: enum.tagOf(subject), Body: body}
}

func (e *env) bindPayload(a *arm, m *enumMember, subject syntax.Expr) (stmts []syntax.Stmt) {
	if a.listed && len(a.bindings) != len(m.payload) {
		e.errorf(a.label.Pos, "wrong number of names for the payload of %s: it has %d, not %d",
			a.label, len(m.payload), len(a.bindings))
	}
	for i, n := range a.bindings {
		part, init := &typ{}, syntax.Expr(&syntax.BadExpr{})
		if i < len(m.payload) {
			part, init = m.payload[i].typ, dot(subject, m.payload[i].name.Text)
		}
		if n.Text != "_" {
			stmts = append(stmts, e.local(n, &value{typ: part}, part.expr(n.Pos), init))
		}
	}
	return stmts
}
