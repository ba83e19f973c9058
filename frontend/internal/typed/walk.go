package typed

import "github.com/slir-lang/slir/ir/diag"

// Syntax is an Expr or a Stmt.
type Syntax interface{ Pos() diag.Pos }

// Walk calls visit for n, which may be nil, and then, if visit returns true, walks its
// operands and statements in order.
func Walk(n Syntax, visit func(Syntax) bool) {
	if n == nil || !visit(n) {
		return
	}
	var fixed [3]Syntax
	var list []Expr
	switch n := n.(type) {
	case *Const, *Name:
		return
	case *Deref:
		fixed[0] = n.X
	case *Temp:
		fixed[0] = n.X
	case *Field:
		fixed[0] = n.X
	case *BitField:
		fixed[0] = n.X
	case *Index:
		fixed[0], fixed[1] = n.X, n.I
	case *Swizzle:
		fixed[0] = n.X
	case *Access:
		fixed[0], list = n.Recv, n.Args
	case *Call:
		fixed[0], list = n.Recv, n.Args
	case *Construct:
		list = n.Args
	case *MakeUnion:
		fixed[0] = n.X
	case *Splat:
		fixed[0] = n.X
	case *Convert:
		fixed[0] = n.X
	case *Unary:
		fixed[0] = n.X
	case *Binary:
		fixed[0], fixed[1] = n.X, n.Y
	case *Logical:
		fixed[0], fixed[1] = n.X, n.Y
	case *Cond:
		fixed = [3]Syntax{n.If, n.Then, n.Else}
	case *Select:
		fixed = [3]Syntax{n.If, n.Then, n.Else}
	case *Assign:
		fixed[0], fixed[1] = n.Place, n.X
	case *Update:
		fixed = [3]Syntax{n.Place, n.Operand, n.New}
	case *Let:
		fixed[0], fixed[1] = n.Init, n.Body
	case *Seq:
		fixed[0], fixed[1] = n.First, n.Then
	case *Wrap:
		fixed[0] = n.X
	case *ByConformer:
		fixed[0] = n.X
	case *Holds:
		fixed[0] = n.X
	case *Choice:
		fixed[0], list = n.Tag, n.Places
	case *Unwrap:
		fixed[0] = n.X
	default:
		walkStmt(n, visit)
		return
	}
	for _, operand := range fixed {
		if operand != nil {
			Walk(operand, visit)
		}
	}
	for _, operand := range list {
		Walk(operand, visit)
	}
}

func walkStmt(n Syntax, visit func(Syntax) bool) {
	switch n := n.(type) {
	case *Block:
		walkAll(n.Stmts, visit)
	case *Declare:
		Walk(n.Init, visit)
	case *Eval:
		Walk(n.X, visit)
	case *If:
		Walk(n.Cond, visit)
		Walk(n.Then, visit)
		if n.Else != nil {
			Walk(n.Else, visit)
		}
	case *Loop:
		Walk(n.Cond, visit)
		Walk(n.Body, visit)
		Walk(n.Step, visit)
	case *Switch:
		Walk(n.Tag, visit)
		for _, c := range n.Cases {
			walkAll(c.Stmts, visit)
		}
	case *Return:
		Walk(n.X, visit)
	case *Defer:
		Walk(n.Body, visit)
	case *Throw:
		Walk(n.X, visit)
	case *Catch:
		Walk(n.Body, visit)
		Walk(n.Handler, visit)
	}
}

func walkAll(stmts []Stmt, visit func(Syntax) bool) {
	for _, s := range stmts {
		Walk(s, visit)
	}
}
