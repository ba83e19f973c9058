package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// The fields of the prelude's Optional.
const (
	optionalValue = iota
	optionalHasValue
)

// preludeType applies a generic type of the prelude.
func (c *checker) preludeType(pos diag.Pos, name string, args ...*Type) *Type {
	return c.instantiateType(pos, c.appendVisible(nil, c.builtin(name), 0), args)
}

func (c *checker) optionalOf(pos diag.Pos, t *Type) *Type { return c.preludeType(pos, "Optional", t) }

// isOptional reports whether a value of type t may be none.
func isOptional(t *Type) bool { return t.Is(typed.Optional) || t.Is(typed.Conditional) }

func isNone(x Expr) bool {
	_, ok := x.(*noneLiteral)
	return ok
}

// toOptional converts a value, or an Optional of another type.
func (c *checker) toOptional(x Expr, to *Type) Expr {
	pos := x.Pos()
	some := func(x Expr) Expr {
		return &typed.Construct{Node: node(pos, to), Args: []Expr{c.convert(x, to.Args[0]), c.boolConst(pos, true)}}
	}
	if !x.Type().Is(typed.Optional) || c.cost(x, to.Args[0]) != impossible {
		return some(x)
	}
	var s sharer
	x = s.share(x)
	has, inside := c.fieldAt(pos, x, optionalHasValue), c.fieldAt(pos, x, optionalValue)
	return s.around(c.choice(pos, has, some(inside), &typed.Zero{Node: node(pos, to)}))
}

// asCondition turns an Optional or a pointer into whether it has a value, and leaves all else alone.
func (c *checker) asCondition(x Expr) Expr {
	if x.Type().IsAddress() {
		return c.convertPointer(x, c.Bool)
	}
	if x.Type().Is(typed.Optional) {
		return c.fieldAt(x.Pos(), x, optionalHasValue)
	}
	return x
}

// compareWithNone checks "x == none" and its kin, and returns nil for other operations.
func (c *checker) compareWithNone(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	if isNone(x) {
		x, y = y, x
	}
	isEquality := op == syntax.Eq || op == syntax.Ne
	if !isEquality || !isNone(y) || !x.Type().Is(typed.Optional) {
		return nil
	}
	has := c.fieldAt(pos, x, optionalHasValue)
	if op == syntax.Eq {
		return c.negation(pos, syntax.Not, has)
	}
	return has
}

// ifLet checks "if (let x = optional)", and C++'s "if (T x = value)".
func (c *checker) ifLet(s *syntax.If) typed.Stmt {
	defer c.closeScope(s, c.openScope())
	outer := &typed.Block{StmtAt: at(s.At)}
	branch := &typed.If{StmtAt: at(s.At), Attrs: c.statementAttributes(s.Attrs, onBranch, "an if statement")}
	if !s.Let.Modern {
		decl := c.localVar(s.Let)
		branch.Cond = c.convert(&typed.Name{Node: node(decl.At, decl.Var.Type), Var: decl.Var}, c.Bool)
		branch.Then, branch.Else = c.block(s.Then), c.block(s.Else)
		outer.Stmts = []typed.Stmt{decl, branch}
		return outer
	}
	x := c.initializer(s.Let, nil)
	if x.Type().Is(typed.Conditional) {
		x = c.callMethod(x.Pos(), x, "get")
	}
	if !x.Type().Is(typed.Optional) && !c.isBad(x) {
		x = c.fail(x.Pos(), "if let needs an Optional, not %s", x.Type())
	}
	branch.Else = c.block(s.Else)
	whole := &typed.Var{DeclHead: typed.DeclHead{Name: "optional", Pos: s.At}, Type: x.Type()}
	sym := c.plainSymbol(s.Let, c.scope)
	inside := &typed.Declare{StmtAt: at(s.Let.At), Var: &sym.variable.Var, Init: x}
	branch.Cond = x
	if !c.isBad(x) {
		name := &typed.Name{Node: node(s.At, whole.Type), Var: whole}
		branch.Cond, inside.Init = c.fieldAt(s.At, name, optionalHasValue), c.fieldAt(s.At, name, optionalValue)
	}
	inside.Var.Type = inside.Init.Type()
	c.insert(sym, c.scope)
	branch.Then = &typed.Block{StmtAt: at(s.At), Stmts: []typed.Stmt{inside, c.block(s.Then)}}
	outer.Stmts = []typed.Stmt{&typed.Declare{StmtAt: at(s.At), Var: whole, Init: x}, branch}
	return outer
}
