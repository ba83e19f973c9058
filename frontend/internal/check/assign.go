package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// unwritable explains why x cannot be assigned to, or returns nil if it can.
func (c *checker) unwritable(x Expr) reason {
	switch x := x.(type) {
	case *typed.Name:
		return c.unwritableVar(x.Var)
	case *typed.Field:
		if f := c.Fields(x.X.Type())[x.Index]; f.Mods.Has(syntax.Const | syntax.Let) {
			return because("the member %s is const", f.Name)
		}
		return c.unwritable(x.X)
	case *typed.BitField:
		return c.unwritable(x.X)
	case *typed.Index:
		if s, ok := x.X.(*typed.Swizzle); ok && s.X.Type().Kind == typed.Matrix && c.asGenericValue(x.I) == nil {
			return because("a matrix swizzle with an index that is not constant cannot be written")
		}
		return c.unwritable(x.X)
	case *typed.Swizzle:
		for i, p := range x.Picks {
			if slices.Index(x.Picks, p) < i {
				return because("the swizzle names a component twice")
			}
		}
		return c.unwritable(x.X)
	case *typed.Access:
		return c.unwritableAccess(x)
	case *packElement:
		return c.unwritable(x.pack)
	case *expansion:
		return c.unwritable(x.pattern)
	case *typed.Deref:
		if x.X.Type().Is(typed.StorageBlock) {
			return unwritableBlock(x.X)
		}
		if pointer := x.X.Type(); pointer.IsPointer() {
			return unwritableThrough(pointer)
		}
		return because("the contents of a constant buffer are read-only")
	case *deferred:
		if x.isPlace {
			return c.unwritable(x.operands[0])
		}
	case *typed.Assign:
		if c.dialect().placeResults {
			return nil
		}
	case *typed.Update:
		if c.dialect().placeResults && !x.Postfix {
			return nil
		}
	case *typed.Const, *symbolic:
		return because("it is a constant")
	case *typed.Temp, *typed.Choice, *bad, *placeholder:
		return nil
	}
	return because("it is a temporary value, not a variable")
}

func (c *checker) unwritableVar(v *typed.Var) reason {
	switch {
	case v.Name == "this" && v.Storage == typed.Parameter && v.Dir == typed.In:
		if c.fn.enclosing() != nil {
			return because("a lambda cannot change what it captures")
		}
		if c.dialect().mutableThis {
			return because("the method is const")
		}
		return because("a method or getter can change its object only if it is [mutating]")
	case v.Storage == typed.Uniform:
		return because("%s is a uniform, which the shader can only read; a global of its own must be static", v.Name)
	case v.Storage == typed.Constant || v.Mods.Has(syntax.Const|syntax.ConstRef):
		return because("%s is const", v.Name)
	case v.Mods.Has(syntax.Let) && v.Storage == typed.Parameter:
		return because("a parameter declared as %s : %s is read-only; copy it, or make it inout", v.Name, v.Type)
	case v.Mods.Has(syntax.Let):
		return because("%s is declared with let", v.Name)
	}
	if v.Type.IsDynamic() {
		c.reassigned[v] = true
	}
	return nil
}

func (c *checker) unwritableAccess(x *typed.Access) reason {
	writer := x.Set
	if writer == nil {
		writer = x.Ref
	}
	switch {
	case writer == nil && x.Recv != nil && x.Recv.Type().IsBuiltin():
		return because("%s is read-only", x.Recv.Type())
	case writer == nil:
		return because("%s has no set accessor", accessName(x))
	case writer.Reference != nil && writer.Reference.IsReadOnly():
		return unwritableThrough(writer.Reference)
	case isMutating(writer):
		return c.unwritable(x.Recv)
	}
	return nil
}

// isAddressable reports whether x is in memory, whether or not it may be written.
func isAddressable(x Expr) bool {
	switch x := x.(type) {
	case *typed.Field:
		return isAddressable(x.X)
	case *typed.Index:
		return isAddressable(x.X)
	case *typed.Name, *typed.Deref, *typed.Access:
		return true
	}
	return false
}

// target checks the left side of an assignment.
func (c *checker) target(pos diag.Pos, x Expr) Expr {
	if isName(x) {
		return c.fail(x.Pos(), "cannot assign to %s", describe(x))
	}
	if why := c.unwritable(x); why != nil && !c.isBad(x) {
		return c.fail(pos, "cannot assign here: %s", why())
	}
	return x
}

func (c *checker) assignment(e *syntax.Assignment) Expr {
	y := c.argument(e.Y)
	c.typeVarying(e.X, y)
	x := c.argument(e.X)
	if c.isBad(x, y) {
		return c.bad(e.At)
	}
	if e.Op != syntax.Assign {
		return c.compound(e.At, e.Op, x, y)
	}
	x = c.target(e.At, x)
	if c.isBad(x) {
		return x
	}
	c.noteAssignment(x)
	return c.assign(e.At, x, y)
}

func (c *checker) assign(pos diag.Pos, place, x Expr) Expr {
	if place.Type().Is(typed.Atomic) && x.Type() != place.Type() {
		return c.callMethod(pos, place, "store", x)
	}
	if place.Type().Is(typed.Atomic) && c.isAsWritten() {
		return c.fail(pos, "an Atomic cannot be copied; store what load() gives")
	}
	if _, whole := place.(*typed.Name); isHeld(place.Type()) && x.Type().Kind == typed.Interface && !whole {
		return c.fail(pos, "this holds the type of one value of %s, and another need not have the same", x.Type())
	}
	x = c.convertStored(x, place.Type())
	if c.isBad(x) {
		return x
	}
	return &typed.Assign{Node: node(pos, place.Type()), Place: place, X: x}
}

func (c *checker) compound(pos diag.Pos, op syntax.Kind, place, y Expr) Expr {
	if !isName(place) && !(c.isArithmetic(place.Type()) && c.isArithmetic(y.Type())) {
		if call := c.overloaded(pos, op, place, y); call != nil {
			return call
		}
	}
	place = c.target(pos, place)
	if c.isBad(place) || c.isBad(c.value(place)) {
		return c.bad(pos)
	}
	update := &typed.Update{Node: node(pos, place.Type()), Place: place}
	y = c.valueOrList(y)
	if !isName(y) {
		if _, isConst := y.(*typed.Const); !isConst {
			update.Operand, y = y, &typed.Hole{Node: node(y.Pos(), y.Type()), Operand: true}
		}
	}
	result := c.binary(pos, op.Operator(), &typed.Hole{Node: update.Node}, y)
	if update.T.Kind == typed.Enum && c.isOperand(result.Type()) {
		result = c.cast(pos, result, update.T)
	}
	update.New = c.convertStored(result, update.T)
	if c.isBad(update.New) {
		return update.New
	}
	return update
}

// valueOrList is value, but lets an operand go on waiting for its type.
func (c *checker) valueOrList(x Expr) Expr {
	switch x.(type) {
	case *initList, *noneLiteral:
		return x
	}
	return c.value(x)
}

// step checks ++ and --.
func (c *checker) step(e *syntax.Unary, place Expr) Expr {
	t := place.Type()
	if !isName(place) && !c.isArithmetic(t) {
		if call := c.overloadedStep(e, place); call != nil {
			return call
		}
	}
	place = c.target(e.At, place)
	if c.isBad(place) || c.isBad(c.value(place)) {
		return c.bad(e.At)
	}
	op := syntax.Add
	if e.Op == syntax.Dec {
		op = syntax.Sub
	}
	if t.Is(typed.Pointer) {
		return c.stepPointer(e, op, place)
	}
	var one Expr
	makeOne := func() { one = c.cast(e.At, c.intConst(e.At, 1), t.Component()) }
	mayBeNumber := c.isOperand(t) || t.IsAbstract()
	isSlangBool := t.Scalar == ir.Bool && c.isStrictSource()
	if !mayBeNumber || isSlangBool || c.attempt(makeOne) != nil {
		return c.fail(e.At, "%s does not apply to %s", e.Op, t)
	}
	next := c.binary(e.At, op, &typed.Hole{Node: node(e.At, t)}, one)
	if c.isBad(next) {
		return next
	}
	return &typed.Update{Node: node(e.At, t), Place: place, New: c.cast(e.At, next, t), Postfix: e.Postfix}
}
