package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/constant"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// isOperand reports whether the built-in operators apply to t.
func (c *checker) isOperand(t *Type) bool { return t.Kind == typed.Enum || c.isArithmetic(t) }

func (c *checker) binaryExpr(e *syntax.Binary) Expr {
	x := c.expr(e.X)
	if left, ok := x.(*typeName); ok && e.Op == syntax.And {
		return c.conjunction(e, left.named, c.typeExpr(e.Y))
	}
	if e.Op == syntax.Comma {
		x, y := c.discard(c.value(x)), c.rvalue(e.Y)
		return &typed.Seq{Node: node(e.At, y.Type()), First: x, Then: y}
	}
	return c.binary(e.At, e.Op, c.valueOrList(x), c.valueOrList(c.expr(e.Y)))
}

func (c *checker) conjunction(e *syntax.Binary, sides ...*Type) Expr {
	var all []*Type
	for _, t := range sides {
		switch t.Kind {
		case typed.Invalid:
			return c.bad(e.At)
		case typed.All:
			all = append(all, t.Args...)
		case typed.Interface:
			all = append(all, t)
		default:
			return c.fail(e.At, "& joins interfaces, and %s is not one", t)
		}
	}
	return c.typeName(e.At, c.Intern(typed.All, nil, 0, all...))
}

func (c *checker) binary(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	if c.isBad(x, y) {
		return c.bad(pos)
	}
	if op.IsLogical() {
		x, y = c.asCondition(x), c.asCondition(y)
	}
	a, b := x.Type(), y.Type()
	builtin := c.isOperand(a) && c.isOperand(b)
	if !builtin || c.decls.overloadsOperators {
		if call := c.overloaded(pos, op, x, y); call != nil {
			return call
		}
	}
	if builtin {
		if result := c.builtinBinary(pos, op, x, y); result != nil {
			return result
		}
	} else if result := c.pointerBinary(pos, op, x, y); result != nil {
		return result
	} else if result := c.compareWithNone(pos, op, x, y); result != nil {
		return result
	} else if x, y := c.asOperand(x), c.asOperand(y); c.isOperand(x.Type()) && c.isOperand(y.Type()) {
		return c.binary(pos, op, x, y)
	}
	return c.noOperator(pos, op, x, y)
}

// asOperand converts a struct to the scalar, vector or matrix that it stands for, if there is one.
func (c *checker) asOperand(x Expr) Expr {
	if t := x.Type(); t.IsBlock() {
		return c.deref(x)
	} else if t.Kind == typed.Struct {
		if found := c.membersOf(t, conversionName); len(found) == 1 && len(found[0].sym.own()) == 0 {
			return c.call(&call{pos: x.Pos(), name: conversionName, members: found, recv: x})
		}
	}
	return x
}

func (c *checker) noOperator(pos diag.Pos, op syntax.Kind, operands ...Expr) Expr {
	types := spellType(operands[0])
	if len(operands) == 2 {
		types += " and " + spellType(operands[1])
	}
	d := c.errorf(pos, "%s does not apply to %s", op, types)
	for _, k := range c.operatorCalls(pos, op, operands) {
		k.members = slices.DeleteFunc(k.members, func(m member) bool { return m.sym.isBuiltin() })
		c.noteCandidates(d, k)
	}
	return c.bad(pos)
}

// operatorCalls returns the ways to read an operation as a call: of a method, or of a function.
func (c *checker) operatorCalls(pos diag.Pos, op syntax.Kind, operands []Expr) []*call {
	name := "operator" + op.String()
	var calls []*call
	isNotFree := func(m member) bool { return m.sym.kind != symFunc || !isStatic(m.sym) }
	free := slices.DeleteFunc(c.lookup(name, false), isNotFree)
	for i, x := range operands {
		var methods []member
		for _, m := range c.membersOf(x.Type(), name) {
			if isStatic(m.sym) {
				free = append(free, m)
			} else if i == 0 {
				methods = append(methods, m)
			}
		}
		if len(methods) > 0 {
			calls = append(calls, &call{pos: pos, name: name, members: methods, recv: x, args: operands[1:]})
		}
	}
	return append(calls, &call{pos: pos, name: name, members: free, args: operands})
}

// overloaded returns the call of a declared operator that fits, or nil. Against a built-in
// operator it wins only if the user declared it for exactly these types.
func (c *checker) overloaded(pos diag.Pos, op syntax.Kind, operands ...Expr) Expr {
	builtin := !slices.ContainsFunc(operands, func(x Expr) bool { return !c.isOperand(x.Type()) })
	for _, k := range c.operatorCalls(pos, op, operands) {
		best, _ := c.bestMatch(k)
		if best != nil && (!builtin || c.beatsBuiltinOperator(best)) {
			return c.call(k)
		}
	}
	return nil
}

// beatsBuiltinOperator reports whether the user's own operator takes exactly these numbers. It does
// not apply in its own body, nor in the prelude.
func (c *checker) beatsBuiltinOperator(best *match) bool {
	appliesHere := !c.isChecking(best.sym) && !c.inPrelude()
	isGeneric := len(best.sym.own()) > 0 // and so less specific
	return best.isExact() && !best.sym.isBuiltin() && !isGeneric && appliesHere
}

// isChecking reports whether the current function is sym.
func (c *checker) isChecking(sym *symbol) bool { return c.fn != nil && c.fn.sym == sym }

func (c *checker) overloadedStep(e *syntax.Unary, x Expr) Expr {
	other := syntax.Postfix
	if e.Postfix {
		other = syntax.Prefix
		// C++ marks the postfix form with a further int.
		if call := c.overloaded(e.At, e.Op, x, c.intConst(e.At, 0)); call != nil {
			return call
		}
	}
	for _, k := range c.operatorCalls(e.At, e.Op, []Expr{x}) {
		k.members = slices.DeleteFunc(k.members, func(m member) bool { return m.sym.has(other) })
		if best, _ := c.bestMatch(k); best != nil {
			if k.recv == nil && c.isStrictSource() &&
				!best.sym.has(syntax.Prefix|syntax.Postfix) && !best.sym.isBuiltin() {
				c.errorf(e.At, "%s must say which form it is, with __prefix or __postfix", k.name)
			}
			return c.call(k)
		}
	}
	return nil
}

// builtinBinary applies an operator to scalars, enums, vectors or matrices, or returns nil.
func (c *checker) builtinBinary(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	if c.dialect().strictNumbers {
		y = c.strictOperands(op, x, y)
		if y == nil {
			return nil
		}
	}
	if c.scope.file.glsl {
		if result := c.glslOperation(pos, op, x, y); result != nil {
			return result
		}
	}
	if c.dialect().algebraic {
		if result := c.algebra(pos, op, x, y); result != nil {
			return result
		}
	}
	a, b := x.Type(), y.Type()
	if a.Kind == typed.Enum && a == b && op.IsBitwise() {
		under := c.Scalars[a.Scalar]
		return c.recast(c.arithmetic(pos, op, c.recast(x, under), c.recast(y, under)), a)
	}
	shiftsEnum := op.IsShift() && a.Kind == typed.Enum && b.Kind == typed.Scalar
	if shiftsEnum && c.dialect().logicalEnums {
		if shifted := c.builtinBinary(pos, op, c.recast(x, c.Underlying(a)), y); shifted != nil {
			return c.recast(shifted, a)
		}
	}
	if isLiteral(x) && isLiteral(y) && c.hasUntypedLiterals() {
		if k := c.foldLiterals(pos, op, x.(*typed.Const), y.(*typed.Const)); k != nil {
			return k
		}
	}
	t := c.operationType(op, x, y)
	if t == nil {
		return nil
	}

	if op.IsShift() {
		c.checkShift(pos, t, y)
	}
	isNarrow := t.Scalar.IsInteger() && t.Scalar.Size() < 4
	if op.IsShift() && isNarrow && c.shiftsAllOut(t, y) {
		wide := c.Shaped(t, c.Int) // as in C, the bits of a narrow integer can all be shifted out
		return c.recast(c.arithmetic(pos, op, c.recast(x, wide), c.recast(y, wide)), t)
	}
	x, y = c.adapt(x, t), c.adapt(y, t)
	if !op.IsLogical() {
		return c.arithmetic(pos, op, x, y)
	}
	evaluatesBoth := t.HasShape() || !c.shortCircuits()
	if evaluatesBoth || c.asGenericValue(x) != nil && c.asGenericValue(y) != nil {
		return c.arithmetic(pos, op-syntax.LogicalAnd+syntax.And, x, y)
	}
	if bits, ok := constBits(x); ok && (bits == 1) == (op == syntax.LogicalOr) {
		return x
	}
	return &typed.Logical{Node: node(pos, t), Op: op, X: x, Y: y}
}

// shiftsAllOut reports whether a count is a constant that leaves no bit of t. HLSL takes it modulo the width.
func (c *checker) shiftsAllOut(t *Type, count Expr) bool {
	bits, isConst := constBits(count)
	return isConst && !c.dialect().flattens && bits >= ir.Bits(t.Scalar.Width())
}

// checkShift warns of a constant count that is no less than the width of t.
func (c *checker) checkShift(pos diag.Pos, t *Type, count Expr) {
	if splat, ok := count.(*typed.Splat); ok {
		count = splat.X
	}
	bits, isConst := constBits(count)
	width := t.Scalar.Width()
	isTooFar := isConst && t.Scalar.IsInteger() && bits >= ir.Bits(width)
	if isTooFar && c.isAsWritten() {
		c.warnf(pos, "shift-count", "%s has %d bits, so a shift must count from 0 to %d", t.Component(), width, width-1)
	}
}

// operationType returns the type to which an operator converts both operands, or nil.
func (c *checker) operationType(op syntax.Kind, x, y Expr) *Type {
	if op.IsLogical() {
		if shape := c.commonShape(x.Type(), y.Type()); shape != nil {
			return c.Shaped(shape, c.Bool)
		}
		return nil
	}
	t := c.commonOf(x, y)
	if op.IsShift() {
		t = c.commonShape(x.Type(), y.Type())
		if t == nil || c.elementsOf(y.Type())&^(integers|bools) != 0 {
			return nil
		}
		left := c.Underlying(x.Type().Component())
		// In HLSL, 1 << n has 64 bits if n has.
		right := c.Underlying(y.Type().Component())
		if isLiteral(x) && c.hasUntypedLiterals() && right.Scalar.Size() == 8 {
			left = right
		}
		t = c.Shaped(t, left)
	}
	switch {
	case t == nil:
		return nil
	case (op.IsShift() || op.IsBitwise()) && c.elementsOf(t.Component())&floats != 0:
		return nil
	case t.Scalar == ir.Bool && !appliesToBools(op):
		return c.Shaped(t, c.Int)
	}
	return t
}

// appliesToBools reports whether op works on bools as they are, and does not turn them into ints.
func appliesToBools(op syntax.Kind) bool { return op.IsBitwise() || op == syntax.Eq || op == syntax.Ne }

// foldLiterals returns the exact result of an operation on two literals, or nil if it has none.
func (c *checker) foldLiterals(pos diag.Pos, op syntax.Kind, x, y *typed.Const) Expr {
	result, ok := constant.ExactOf(x).Binary(op, constant.ExactOf(y))
	switch {
	case !ok:
		return nil
	case result.Scalar == ir.Bool:
		return c.constant(pos, c.Bool, result.Bits)
	}
	return c.untyped(pos, result)
}

// arithmetic applies an operator to operands of the same type.
func (c *checker) arithmetic(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	if c.isBad(x, y) {
		return c.bad(pos)
	}
	t, result := x.Type(), x.Type()
	if op.IsComparison() {
		result = c.Shaped(t, c.Bool)
	}
	a, xConst := constBits(x)
	b, yConst := constBits(y)
	dividesIntegers := t.Scalar.IsInteger() && (op == syntax.Div || op == syntax.Rem)
	byZero := yConst && b == 0
	if dividesIntegers && byZero && c.origin == nil {
		if xConst && !c.dialect().flattens {
			return c.fail(pos, "division by zero")
		}
		c.warnf(pos, "division-by-zero", "division by zero")
	}
	shiftsConstants := xConst && yConst && op.IsShift()
	if width := ir.Bits(t.Scalar.Width()); shiftsConstants && t.Kind == typed.Scalar && b >= width {
		if c.dialect().shiftsOut {
			return c.constant(pos, t, op.ShiftOut(t.Scalar, a))
		}
		b %= width
	}
	if xConst && yConst {
		if bits, ok := constant.Binary(op, t.Scalar, a, b); ok {
			return c.constant(pos, result, bits)
		}
	} else if isSymbolic(x) || isSymbolic(y) {
		if a, b := c.asGenericValue(x), c.asGenericValue(y); a != nil && b != nil && !result.Generic {
			return c.valueExpr(pos, c.formula(typed.FormulaOp(op), a, b, c.Underlying(t)), result)
		}
	}
	return &typed.Binary{Node: node(pos, result), Op: op, X: x, Y: y}
}

func isSymbolic(x Expr) bool {
	_, ok := x.(*symbolic)
	return ok
}

func (c *checker) unaryExpr(e *syntax.Unary) Expr {
	if e.Op == syntax.And || e.Op == syntax.Mul {
		return c.pointerUnary(e)
	}
	if e.Op == syntax.Sub && hasDigitsOfLeastInt64(e.X) {
		return c.rvalue(e.X) // the least int64_t, which is its own negation
	}
	x := c.argument(e.X)
	if c.isBad(x) {
		return x
	}
	if e.Op == syntax.Inc || e.Op == syntax.Dec {
		return c.step(e, x)
	}
	x = c.value(x)
	if c.isBad(x) {
		return x
	}
	if e.Op == syntax.Not {
		x = c.asCondition(x)
	}
	if !c.isOperand(x.Type()) || c.decls.overloadsOperators {
		if call := c.overloaded(e.At, e.Op, x); call != nil {
			return call
		}
		x = c.asOperand(x)
	}
	t := x.Type()
	switch {
	case !c.isOperand(t), e.Op == syntax.Tilde && c.elementsOf(t)&(integers|bools) == 0:
		return c.noOperator(e.At, e.Op, x)
	case e.Op == syntax.Not:
		return c.negation(e.At, e.Op, c.adapt(x, c.Shaped(t, c.Bool)))
	case t.Kind == typed.Enum && e.Op == syntax.Tilde:
		return c.recast(c.negation(e.At, e.Op, c.recast(x, c.Underlying(t))), t)
	case t.Scalar == ir.Bool:
		x = c.recast(x, c.Shaped(t, c.Int))
	case t.Kind == typed.Enum:
		x = c.recast(x, c.Underlying(t))
	}
	if e.Op == syntax.Add {
		return x
	}
	return c.negation(e.At, e.Op, x)
}

func hasDigitsOfLeastInt64(e syntax.Expr) bool {
	lit, ok := e.(*syntax.Literal)
	if !ok || lit.Int != 1<<63 {
		return false
	}
	return lit.Decimal && !strings.Contains(lit.Suffix, "u")
}

// negation applies -, ! or ~.
func (c *checker) negation(pos diag.Pos, op syntax.Kind, x Expr) Expr {
	switch x := x.(type) {
	case *typed.Const:
		if x.Literal {
			return c.untyped(pos, constant.ExactOf(x).Unary(op))
		}
		bits := constant.Unary(op, x.T.Scalar, x.Bits)
		if op == syntax.Sub && x.T.Scalar == ir.I64 && x.Bits == 1<<31 {
			// The least int is written as a negated literal.
			return c.untyped(pos, constant.Exact{Scalar: ir.I64, Bits: bits})
		}
		return c.constant(pos, x.T, bits)
	case *symbolic:
		return c.valueExpr(pos, c.formula(typed.FormulaOp(op), x.value, c.Underlying(x.T)), x.T)
	}
	return &typed.Unary{Node: node(pos, x.Type()), Op: op, X: x}
}
