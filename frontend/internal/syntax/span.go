package syntax

import "github.com/slir-lang/slir/ir/diag"

// Span returns the whole extent of an expression or a type, for Diagnostic.Underline.
// Of a statement or a declaration it returns the token at its position, and of nil no span.
func Span(n Node) diag.Span {
	if n == nil {
		return diag.Span{}
	}
	x, ok := n.(Expr)
	if !ok {
		return diag.Span{}.Add(n.Pos())
	}
	left, right := outerOperands(x)
	return x.own().Join(Span(left)).Join(Span(right))
}

// outerOperands returns the operands that may lie outside the node's own tokens. Either may be nil.
func outerOperands(x Expr) (left, right Expr) {
	switch x := x.(type) {
	case *Binary:
		return x.X, x.Y
	case *Assignment:
		return x.X, x.Y
	case *Conditional:
		return x.Cond, x.Else
	case *TypeTest:
		return x.X, x.Type
	case *Unary:
		return x.X, nil
	case *Call:
		return x.Fun, nil
	case *Index:
		return x.X, nil
	case *Member:
		return x.X, nil
	case *Instance:
		return x.X, nil
	case *ArrayType:
		return x.Elem, nil
	case *PointerType:
		return x.Elem, nil
	case *Cast:
		return nil, x.X
	case *Prefixed:
		return nil, x.X
	case *ModifiedType:
		return nil, x.Type
	case *FuncType:
		return nil, x.Result
	}
	return nil, nil
}
