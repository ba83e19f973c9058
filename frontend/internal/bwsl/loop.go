package bwsl

import "github.com/slir-lang/slir/frontend/internal/syntax"

// control translates an if or a loop that runs at run time.
func (e *env) control(s syntax.Stmt) syntax.Stmt {
	if s, ok := s.(*syntax.If); ok {
		e.guards++
		defer func() { e.guards-- }()
		return &syntax.If{StmtAt: s.StmtAt, Cond: e.expr(s.Cond), Then: e.nested(s.Then), Else: e.nested(s.Else)}
	}
	e.scope = e.scope.child()
	defer func() { e.scope = e.scope.parent }()
	defer e.enter(&jumpTarget{})()
	switch s := s.(type) {
	case *rangeLoop:
		return e.rangeLoop(s)
	case *eachLoop:
		return e.eachLoop(s)
	case *countLoop:
		return e.countLoop(s)
	}
	loop := s.(*syntax.Loop)
	out := &syntax.Loop{StmtAt: loop.StmtAt}
	if loop.Init != nil {
		out.Init = e.stmt(loop.Init)
	}
	out.Cond, out.Step, out.Body = e.expr(loop.Cond), e.expr(loop.Step), e.nested(loop.Body)
	return out
}

// countsDown reports whether the step is known to be negative.
func (e *env) countsDown(step syntax.Expr) bool {
	if step == nil {
		return false
	}
	c, err := e.evaluate(step)
	if err == nil && !c.isTrue() {
		e.errorf(step.Pos(), "a step of 0 never ends the loop")
	}
	return err == nil && c.isNegative()
}

// comparison returns the operator that keeps the loop going.
func (s *rangeLoop) comparison(down bool) syntax.Kind {
	switch {
	case down && s.inclusive:
		return syntax.Ge
	case down:
		return syntax.Gt
	case s.inclusive:
		return syntax.Le
	}
	return syntax.Lt
}

func (e *env) rangeLoop(s *rangeLoop) syntax.Stmt {
	from, to, step, down := e.expr(s.from), e.expr(s.to), e.expr(s.step), e.countsDown(s.step)
	if step == nil {
		step = intLiteral(s.At, 1)
	}
	v, n := &value{}, s.counter.name
	spelled := typeOf(call(library(s.to.Pos(), "counter"), to))
	if s.counter.typ != nil {
		v.typ = e.dataType(s.counter.typ)
		spelled = v.typ.expr(s.counter.typ.Pos())
	}
	loop := &syntax.Loop{StmtAt: s.StmtAt, Init: e.local(n, v, spelled, from)}
	counter := ident(n.Pos, v.local)
	loop.Cond, loop.Step = binary(s.comparison(down), counter, to), assignment(syntax.AddAssign, counter, step)
	loop.Body = e.nested(s.body)
	return loop
}

// counted returns a loop of count rounds, and its counter. Count is read once.
func (e *env) counted(at syntax.StmtAt, count syntax.Expr) (loop *syntax.Loop, counter syntax.Expr) {
	i, n := word(at.At, e.fresh("i")), word(at.At, e.fresh("count"))
	counter = ident(at.At, i.Text)
	spelled := typeOf(call(library(count.Pos(), "counter"), count))
	variables := []syntax.Decl{varDecl(n, 0, spelled, count), varDecl(i, 0, spelled, compose(spelled))}
	return &syntax.Loop{
		StmtAt: at,
		Init:   &syntax.DeclStmt{StmtAt: at, Decls: variables},
		Cond:   binary(syntax.Lt, counter, ident(at.At, n.Text)),
		Step:   &syntax.Unary{ExprAt: syntax.ExprAt{At: at.At}, Op: syntax.Inc, X: counter},
	}, counter
}

func (e *env) eachLoop(s *eachLoop) syntax.Stmt {
	v := &value{}
	if ty := e.placeType(s.array); ty != nil && ty.kind == arrayType {
		v.typ = ty.elem
	} else if ty != nil && ty.kind != invalidType {
		e.errorf(s.array.Pos(), "a for loop visits an array or a range, not %s", ty.name)
		v.typ = &typ{}
	}
	if s.element.typ != nil {
		v.typ = e.dataType(s.element.typ)
	}
	var spelled syntax.Expr
	if v.typ != nil {
		spelled = v.typ.expr(s.At)
	}
	out, array := block(s.At), e.expr(s.array)
	if _, named := s.array.(*syntax.Ident); !named { // evaluate it once
		copied := word(s.At, e.fresh("array"))
		out.Stmts, array = append(out.Stmts, declare(varDecl(copied, 0, nil, array))), ident(s.array.Pos(), copied.Text)
	}
	loop, i := e.counted(s.StmtAt, call(ident(array.Pos(), "countof"), array))
	element := &syntax.Index{ExprAt: syntax.ExprAt{At: array.Pos()}, X: array, Args: []syntax.Expr{i}}
	loop.Body = block(s.At, e.local(s.element.name, v, spelled, element), e.nested(s.body))
	out.Stmts = append(out.Stmts, loop)
	return out
}

func (e *env) countLoop(s *countLoop) syntax.Stmt {
	loop := &syntax.Loop{StmtAt: s.StmtAt}
	if s.count != nil {
		loop, _ = e.counted(s.StmtAt, e.expr(s.count))
	}
	loop.Body = e.nested(s.body)
	if s.until != nil {
		at := syntax.StmtAt{At: s.until.Pos()}
		test := &syntax.If{StmtAt: at, Cond: e.expr(s.until), Then: &syntax.Break{StmtAt: at}}
		loop.Body = block(s.At, loop.Body, test)
	}
	return loop
}
