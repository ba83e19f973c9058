package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// evaluate returns a scalar as a constant if it can, and else x.
func (c *checker) evaluate(x Expr) Expr {
	if t := x.Type(); t.Kind == typed.Scalar || t.Kind == typed.Enum {
		e := evaluator{checker: c, fuel: maxNesting}
		if k := e.component(x, 0); k != nil {
			return k
		}
	}
	return x
}

// An evaluator finds parts of constant aggregates. Its methods return nil where they fail.
type evaluator struct {
	*checker
	fuel int
}

// component returns scalar number i of a scalar, vector or matrix.
func (e *evaluator) component(x Expr, i int) Expr {
	e.fuel--
	if x == nil || e.fuel < 0 || !x.Type().HasFixedShape() {
		return nil
	}
	k := e.componentOf(e.resolve(x), i)
	switch k.(type) {
	case *typed.Const, *symbolic:
		return k
	}
	return nil
}

func (e *evaluator) componentOf(x Expr, i int) Expr {
	switch x := x.(type) {
	case *typed.Zero:
		return e.constant(x.At, x.T.Component(), 0)
	case *typed.Splat:
		return e.component(x.X, 0)
	case *typed.Swizzle:
		return e.component(x.X, x.Picks[i])
	case *typed.Index:
		if n, ok := e.index(x); ok && x.X.Type().Kind != typed.Array {
			return e.component(x.X, n*x.T.Components()+i)
		}
	case *typed.Construct:
		for _, part := range x.Args {
			if i < part.Type().Components() {
				return e.component(part, i)
			}
			i -= part.Type().Components()
		}
	case *typed.Convert:
		if k := e.component(x.X, i); k != nil {
			return e.recast(k, x.T.Component())
		}
	case *typed.Unary:
		if k := e.component(x.X, i); k != nil {
			return e.negation(x.At, x.Op, k)
		}
	case *typed.Binary:
		if a, b := e.component(x.X, i), e.component(x.Y, i); a != nil && b != nil {
			return e.arithmetic(x.At, x.Op, a, b)
		}
	case *typed.Logical:
		if first, ok := constBits(e.component(x.X, 0)); ok && (first == 1) == (x.Op == syntax.LogicalOr) {
			return e.constant(x.At, x.T, first)
		} else if ok {
			return e.component(x.Y, 0)
		}
	case *typed.Cond:
		if cond, ok := constBits(e.component(x.If, 0)); ok {
			return e.component([...]Expr{x.Else, x.Then}[cond], i)
		}
	case *typed.Call:
		return e.intrinsic(x, i)
	}
	return x
}

// intrinsic evaluates a built-in function that is an op on each component.
func (e *evaluator) intrinsic(call *typed.Call, i int) Expr {
	if call.Func.Prelude && call.Func.Name == "__floatAsInt" {
		return e.sameBits(call)
	}
	a := call.Func.Attrs.Find(typed.AttrOp)
	isPlainOp := a != nil && len(a.Words) == 1 && call.Recv == nil
	fitsEval := 1 <= len(call.Args) && len(call.Args) <= 3
	if !isPlainOp || !fitsEval || call.T != call.Args[0].Type() {
		return nil
	}
	op := ir.OpByName(a.Text()).Info()
	var operands [3]ir.Bits
	for n, arg := range call.Args {
		bits, ok := constBits(e.component(arg, i))
		if !ok || op.Eval == nil || arg.Type() != call.T {
			return nil
		}
		operands[n] = bits
	}
	bits, _ := op.Eval(call.T.Scalar, operands[0], operands[1], operands[2])
	return e.constant(call.At, call.T.Component(), bits)
}

func (e *evaluator) sameBits(call *typed.Call) Expr {
	if bits, ok := constBits(e.component(call.Args[0], 0)); ok {
		return e.constant(call.At, call.T, bits)
	}
	return nil
}

func (e *evaluator) index(x *typed.Index) (int, bool) {
	bits, ok := constBits(e.component(x.I, 0))
	return int(bits), ok && bits < ir.Bits(max(x.X.Type().Len(), 0))
}

// resolve looks through names, fields and array elements to the expression that gives the value.
func (e *evaluator) resolve(x Expr) Expr {
	e.fuel--
	if e.fuel < 0 {
		return nil
	}
	switch x := x.(type) {
	case *typed.Name:
		return e.resolve(e.constantInit(x.Var))
	case *typed.Field:
		return e.member(x.Node, x.X, x.Index)
	case *typed.Index:
		if n, ok := e.index(x); ok && x.X.Type().Kind == typed.Array {
			return e.member(x.Node, x.X, n)
		}
	}
	return x
}

func (e *evaluator) member(at typed.Node, of Expr, i int) Expr {
	switch of := e.resolve(of).(type) {
	case *typed.Zero:
		return &typed.Zero{Node: at}
	case *typed.Splat:
		return e.resolve(of.X)
	case *typed.Construct:
		return e.resolve(of.Args[i])
	}
	return nil
}
