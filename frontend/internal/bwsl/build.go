package bwsl

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// This file has the shorthands for building the shared tree.

func ident(at diag.Pos, name string) *syntax.Ident {
	return &syntax.Ident{ExprAt: syntax.ExprAt{At: at}, Name: name}
}

// prelude names a built-in declaration, whatever local names hide it.
func prelude(at diag.Pos, name string) syntax.Expr {
	return &syntax.Member{ExprAt: syntax.ExprAt{At: at}, Sep: syntax.Scope, Name: name}
}

func resolved(at diag.Pos, decls ...syntax.Decl) syntax.Expr {
	return &syntax.Resolved{ExprAt: syntax.ExprAt{At: at}, Name: decls[0].Head().Name, Decls: decls}
}

func dot(x syntax.Expr, name string) syntax.Expr {
	return &syntax.Member{ExprAt: syntax.ExprAt{At: x.Pos()}, X: x, Sep: syntax.Dot, Name: name}
}

func call(f syntax.Expr, args ...syntax.Expr) syntax.Expr {
	return &syntax.Call{ExprAt: syntax.ExprAt{At: f.Pos()}, Fun: f, Args: args}
}

func instance(generic syntax.Expr, args ...syntax.Expr) syntax.Expr {
	return &syntax.Instance{ExprAt: syntax.ExprAt{At: generic.Pos()}, X: generic, Args: args}
}

func binary(op syntax.Kind, x, y syntax.Expr) syntax.Expr {
	return &syntax.Binary{ExprAt: syntax.ExprAt{At: y.Pos()}, Op: op, X: x, Y: y}
}

func assignment(op syntax.Kind, x, y syntax.Expr) syntax.Expr {
	return &syntax.Assignment{ExprAt: syntax.ExprAt{At: x.Pos()}, Op: op, X: x, Y: y}
}

func assign(x, y syntax.Expr) syntax.Stmt { return evaluateStmt(assignment(syntax.Assign, x, y)) }

func evaluateStmt(x syntax.Expr) syntax.Stmt {
	return &syntax.ExprStmt{StmtAt: syntax.StmtAt{At: x.Pos()}, X: x}
}

func compose(typ syntax.Expr, elems ...syntax.Expr) syntax.Expr {
	return &syntax.Compose{ExprAt: syntax.ExprAt{At: typ.Pos()}, Type: typ, Elems: elems}
}

func typeOf(x syntax.Expr) syntax.Expr {
	return &syntax.TypeOf{ExprAt: syntax.ExprAt{At: x.Pos()}, X: x}
}

// intLiteral takes a number that is not negative.
func intLiteral(at diag.Pos, n int) syntax.Expr {
	return &syntax.Literal{ExprAt: syntax.ExprAt{At: at}, Int: uint64(n), Decimal: true}
}

func boolLiteral(at diag.Pos, b bool) syntax.Expr {
	return &syntax.Literal{ExprAt: syntax.ExprAt{At: at}, Kind: syntax.BoolLit, Int: uint64(ir.FromBool(b))}
}

func stringLiteral(at diag.Pos, text string) syntax.Expr {
	return &syntax.Literal{ExprAt: syntax.ExprAt{At: at}, Kind: syntax.StringLit, Text: text}
}

func attribute(at diag.Pos, name string, args ...syntax.Expr) *syntax.Attribute {
	return &syntax.Attribute{At: at, Name: name, Args: args}
}

func head(n name) syntax.DeclHead { return syntax.DeclHead{At: n.Pos, Name: n.Text} }

func word(at diag.Pos, text string) name { return name{Kind: syntax.Word, Pos: at, Text: text} }

func varDecl(n name, mods syntax.Modifiers, typ, init syntax.Expr) *syntax.VarDecl {
	v := &syntax.VarDecl{DeclHead: head(n), Type: typ, Init: init, Modern: typ == nil}
	v.Mods = mods
	return v
}

func declare(v *syntax.VarDecl) syntax.Stmt {
	return &syntax.DeclStmt{StmtAt: syntax.StmtAt{At: v.At}, Decls: []syntax.Decl{v}}
}

func block(at diag.Pos, stmts ...syntax.Stmt) *syntax.Block {
	return &syntax.Block{StmtAt: syntax.StmtAt{At: at}, Stmts: stmts, End: at}
}

func returns(x syntax.Expr) syntax.Stmt {
	return &syntax.Return{StmtAt: syntax.StmtAt{At: x.Pos()}, X: x}
}

func add(to *syntax.NamespaceDecl, d syntax.Decl) { to.Members = append(to.Members, d) }
