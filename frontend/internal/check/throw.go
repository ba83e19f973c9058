package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

func (c *checker) try(e *syntax.Prefixed) Expr {
	call, ok := e.X.(*syntax.Call)
	if !ok || c.fn == nil {
		return c.fail(e.At, "try must stand before a call, in a function")
	}
	c.fn.trying = call
	return c.expr(call)
}

// takeTry reports whether try stands before a call.
func (f *function) takeTry(e *syntax.Call) bool { return f != nil && f.trying == e }

// checkThrow makes sure that try marks exactly the calls that can throw.
func (c *checker) checkThrow(x Expr, tried bool) {
	call, isCall := x.(*typed.Call)
	throws := isCall && call.Func.Throws != nil
	switch {
	case c.isBad(x):
	case throws && !tried:
		c.errorf(call.At, "%s can throw, so try must stand before the call", call.Func.Name)
	case throws:
		c.checkCaught(call.At, "try", call.Func.Throws)
	case tried:
		c.errorf(x.Pos(), "try stands before a call that cannot throw")
	}
}

// checkCaught makes sure that an error of type t has somewhere to go.
func (c *checker) checkCaught(pos diag.Pos, word string, t *Type) {
	handler := c.jumpTarget(pos, word, func(f frame) bool {
		catch, ok := f.stmt.(*typed.Catch)
		if !ok || catch.Err == nil {
			return ok
		}
		return catch.Err.Type == t || catch.Err.Type == c.Invalid
	})
	switch throws := c.fn.throws; {
	case handler != nil, t == c.Invalid, throws == t, throws == c.Invalid:
	case throws == nil:
		c.errorf(pos, "nothing catches %s here, and the function is not declared with throws", t)
	default:
		c.errorf(pos, "nothing catches %s here, and the function throws %s", t, throws)
	}
}

func (c *checker) throwStmt(s *syntax.Throw) typed.Stmt {
	x := c.fixLiteral(c.rvalue(s.X))
	c.checkCaught(s.At, "throw", x.Type())
	return &typed.Throw{StmtAt: at(s.At), X: x}
}

func (c *checker) catchStmt(s *syntax.Catch) typed.Stmt {
	catch := &typed.Catch{StmtAt: at(s.At)}
	if s.Err != nil {
		catch.Err = c.parameter(s.Err, c.fn.sym)
		catch.Err.Storage = typed.Local
	}
	c.within(catch, "", func() { catch.Body = c.block(s.Body) })
	outer := c.openScope()
	if catch.Err != nil {
		c.declareParams([]*typed.Var{catch.Err})
		c.recordHandlerScope(s, outer)
	}
	catch.Handler = c.block(s.Handler)
	c.scope = outer
	return catch
}
