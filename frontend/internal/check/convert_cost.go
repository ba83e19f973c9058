package check

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/constant"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// The costs of implicit conversions. Overload resolution takes the least sum.
const (
	costReshape      = 1 // between a scalar and a vector of one component
	costSplat        = 2
	costMatrixSplat  = 10
	costUpcast       = 10 // for each step
	costList         = 15
	costLiteral      = 23 // an integer literal that fits
	costLiteralSign  = 32 // one that fits and becomes unsigned
	costWrap         = 50 // into an interface
	costFromEnum     = 100
	costFromBool     = 120
	costWiden        = 150
	costOptional     = 150
	costWidenSigned  = 200 // from an unsigned integer to a wider signed one
	costToUnsigned   = 250
	costToSigned     = 300
	costIntToFloat   = 400
	costIntToOther   = 500 // to a half or a double
	costDeclared     = 800
	costLossy        = 900
	costTruncation   = 2000
	costToScalarOnly = 2100 // a truncation that leaves one component

	impossible = math.MaxInt32
)

// cost returns the cost of converting x implicitly, or impossible. It takes the operand and not just
// its type, since a literal that fits is cheap, and a list has no type.
//
//	void f(uint n);  void f(float x);
//	f(1); // costLiteral or so against costIntToFloat: the first wins
func (c *checker) cost(x Expr, to *Type) int {
	from := x.Type()
	switch {
	case from == to || to == c.Invalid:
		return 0
	case from == c.Invalid:
		return c.nameCost(x, to)
	case c.isOperand(from) && c.isArithmetic(to):
		return c.arithmeticCost(x, to)
	case to == c.Bool && c.isAnyEnum(from):
		return costLossy
	case to.HasShape() && to.Elem() == from:
		return costSplat
	case from.Kind == typed.Scalar && from.Scalar.IsInteger() && c.takesIntegers(to):
		if _, isConst := x.(*typed.Const); isConst {
			return costLossy
		}
	case c.isSameInAllInstances(from, to):
		return 0
	case c.pointerCost(from, to) != impossible:
		return c.pointerCost(from, to)
	case to.IsDynamic():
		if c.fitsDynamic(from, to) {
			return costWrap - min(len(c.declaredFacets(to)), costUpcast) // a derived interface is nearer than its base
		}
	case from.Kind == to.Kind && c.widened(from) == to:
		return costWrap
	case to.Kind == typed.Struct && c.distance(from, to) > 0:
		return costUpcast * c.distance(from, to)
	case c.convertsByShape(from, to):
		return costList
	case to.IsUnsized() && from.Kind == typed.Array && c.equal(from.Elem(), to.Elem()):
		return costReshape
	case from.IsBlock():
		return sum(c.cost(c.deref(x), to), costUpcast)
	case from.Is(typed.Optional) && to == c.Bool:
		return costLossy
	case to.Is(typed.Optional):
		if isOptional(from) && c.cost(c.placeholder(0, from.Args[0]), to.Args[0]) != impossible {
			return costOptional
		}
		return sum(c.cost(x, to.Args[0]), costOptional)
	case to.Kind == typed.Function:
		if have := c.callableType(from); have.Kind == typed.Function && slices.Equal(have.Args[1:], to.Args[1:]) {
			return sum(c.cost(c.placeholder(0, have.Args[0]), to.Args[0]), costWrap)
		}
	case from.Kind == typed.Array && to.Kind == typed.Array && c.dialect().flattens:
		if from.Len() == to.Len() && !to.IsUnsized() {
			return sum(c.cost(c.placeholder(0, from.Elem()), to.Elem()), costList)
		}
	}
	isGeneric := from.Generic || to.Generic
	if c.declaredConversion(x, to) != nil || isGeneric && c.assumesCoercion(from, to, true) {
		return costDeclared
	}
	return impossible
}

// takesIntegers reports whether t is a plain enum of HLSL, to which an integer constant converts.
func (c *checker) takesIntegers(t *Type) bool {
	return t.Kind == typed.Enum && c.dialect().unscopedEnums && c.isUnscoped(declOf(t))
}

// convertsByShape reports whether old HLSL takes one struct for another, which it does if they
// are made of the same scalars in the same order.
func (c *checker) convertsByShape(from, to *Type) bool {
	const lastVersion = 2018
	isOldHLSL := c.dialect().flattens && c.version() != 0 && c.version() <= lastVersion
	if !isOldHLSL || from.Kind != typed.Struct || to.Kind != typed.Struct {
		return false
	}
	if from.Generic || to.Generic {
		return false
	}
	if c.holdsItself(from) || c.holdsItself(to) {
		return false
	}
	if c.holds(from, (*Type).IsResource) || c.holds(from, (*Type).IsUnion) {
		return false
	}
	return slices.Equal(c.appendRuns(nil, from, 1), c.appendRuns(nil, to, 1))
}

// A run is some scalars of one type in a row.
type run struct {
	scalar *Type
	n      int
}

// appendRuns appends the scalars of so many values of type t. It gives up on a type with very many runs.
func (c *checker) appendRuns(runs []run, t *Type, times int) []run {
	const mostRuns = 1 << 12
	switch {
	case len(runs) > mostRuns || times > maxArrayLen:
		return append(runs[:min(len(runs), mostRuns)], run{t, -1})
	case t.Kind == typed.Array:
		return c.appendRuns(runs, t.Elem(), times*t.Len())
	case t.Kind == typed.Struct && !t.IsBuiltin():
		for range min(times, mostRuns) {
			for _, f := range c.Fields(t) {
				runs = c.appendRuns(runs, f.Type, 1)
			}
		}
		return runs
	}
	if n := len(runs); n == 0 || runs[n-1].scalar != t.Component() {
		runs = append(runs, run{scalar: t.Component()})
	}
	runs[len(runs)-1].n += times * t.Components()
	return runs
}

func sum(a, b int) int { return int(min(int64(a)+int64(b), impossible)) }

// nameCost is cost for an operand that has no type of its own: a list, none, or a function's name.
func (c *checker) nameCost(x Expr, to *Type) int {
	switch x := x.(type) {
	case *initList:
		if c.attempt(func() { c.fromList(x, to) }) != nil {
			return impossible
		}
		if (to.HasShape() || to.Kind == typed.Scalar) && to.Components() != len(x.elems) {
			return costList + 1
		}
		return costList
	case *noneLiteral:
		if isOptional(to) {
			return costOptional
		}
	case *overloads:
		if c.functionFor(x, to) != nil {
			return costWrap
		}
	default:
		if !isName(x) {
			return 0
		}
	}
	return impossible
}

// isSameInAllInstances reports whether two generic types differ only in how they are spelt,
// as far as can be told: the lengths N+1 and 1+N are compared in each instance.
func (c *checker) isSameInAllInstances(a, b *Type) bool {
	if !a.Generic && !b.Generic {
		return false
	}
	bothValues := a.IsValue() && b.IsValue()
	if c.equal(a, b) || bothValues && c.agree(a, b) {
		return true
	}
	sameForm := a.Kind == b.Kind && a.Decl == b.Decl
	if !sameForm || len(a.Args) == 0 || a.IsAbstract() {
		return false
	}
	return slices.EqualFunc(a.Args, b.Args, func(x, y *Type) bool { return x == y || c.isSameInAllInstances(x, y) })
}

func (c *checker) arithmeticCost(x Expr, to *Type) int {
	from, elem := x.Type().Component(), to.Component()
	cost := c.shapeCost(x.Type(), to)
	switch {
	case from == elem:
		return cost
	case from.Kind == typed.Enum:
		if !c.enumConverts(from) {
			return impossible
		}
		cost = sum(cost, costFromEnum)
	}
	switch {
	case elem.Kind == typed.Enum:
		return impossible
	case from.Generic && from.Kind != typed.Enum || elem.Generic:
		if c.equal(from, elem) {
			return cost
		}
		return sum(cost, costLossy)
	case isLiteral(x):
		return sum(cost, c.literalCost(x.(*typed.Const), elem.Nominal())+precisionCost(from, elem))
	}
	return sum(cost, scalarCost(from.Nominal(), elem.Nominal())+precisionCost(from, elem))
}

// enumConverts reports whether an enum turns into a number without a cast.
func (c *checker) enumConverts(t *Type) bool {
	sym := declOf(t)
	return !sym.scope.file.dialect.unscopedEnums || c.isUnscoped(sym)
}

func (c *checker) literalCost(k *typed.Const, to ir.Scalar) int {
	from := k.T.Scalar
	switch {
	case from == to:
		return 0
	case from.IsFloat() && to.IsFloat() && c.hasUntypedLiterals():
		return costLiteral
	case !constant.ExactOf(k).FitsInteger(to):
		return scalarCost(from, to)
	case to == ir.U32:
		return costLiteral - 1
	case to.IsUnsigned():
		return costLiteralSign + to.Size()%8
	}
	return costLiteral + to.Size()%8
}

// scalarCost ranks the conversions between two scalars. The small terms that it adds to the named
// costs only break ties, in favour of the nearer size and of keeping the sign.
func scalarCost(from, to ir.Scalar) int {
	growth := to.Size() / from.Size()
	switch {
	case from == to:
		return 0
	case from == ir.Bool && to == ir.I32:
		return costFromBool
	case from == ir.Bool && to.IsInteger():
		return costFromBool + costWiden + int(to)
	case !from.IsFloat() && to == ir.F32:
		return costIntToFloat
	case !from.IsFloat() && to.IsFloat():
		return costIntToOther + int(ir.F64-to)
	case to == ir.Bool:
		return costLossy + costWiden
	case from.IsFloat() != to.IsFloat():
		return costLossy + 50 + sizeGap(to, ir.I32) + oneIf(to.IsUnsigned())
	case growth == 0:
		return costLossy + sizeGap(from, to) + oneIf(to.IsSigned() != from.IsSigned())
	case from.IsSigned() == to.IsSigned():
		return costWiden + growth
	case to.IsUnsigned():
		return costToUnsigned + growth
	case growth > 1:
		return costWidenSigned + growth
	}
	return costToSigned
}

func sizeGap(a, b ir.Scalar) int { return 2 * max(a.Size()-b.Size(), b.Size()-a.Size()) }

// shapeCost returns the cost of giving a scalar, vector or matrix another shape.
func (c *checker) shapeCost(from, to *Type) int {
	switch {
	case !from.HasShape() && !to.HasShape():
		return 0
	case from.Kind == to.Kind && slices.EqualFunc(from.Args[1:], to.Args[1:], func(a, b *Type) bool {
		return a == b || c.isSameInAllInstances(a, b)
	}):
		return 0
	case !from.HasShape() && !to.HasFixedShape():
		return costSplat
	case !from.HasFixedShape():
		return impossible
	case from.Components() == 1 && to.HasFixedShape() && to.Components() == 1:
		return costReshape
	case from.Components() == 1 && to.Kind == typed.Matrix:
		return costMatrixSplat
	case from.Components() == 1:
		return costSplat + oneIf(from.HasShape())
	case !to.HasFixedShape() || !c.dialect().truncates || !reshapes(from, to):
		return impossible
	case from.Components() == to.Components():
		return costMatrixSplat
	case to.Components() == 1:
		return costToScalarOnly
	}
	return costTruncation + from.Components() - to.Components()
}

// reshapes reports whether a cast can take the components of to from those of from.
func reshapes(from, to *Type) bool {
	isLine := func(t *Type) bool { return t.Kind != typed.Matrix || t.Len() == 1 || t.Cols() == 1 }
	if from.Kind == typed.Matrix && to.Kind == typed.Matrix {
		return to.Len() <= from.Len() && to.Cols() <= from.Cols()
	}
	shortensLine := isLine(from) && isLine(to) && to.Components() < from.Components()
	return to.Components() == 1 || from.Components() == to.Components() || shortensLine
}

// declaredConversion returns the call of a constructor or an operator that converts x implicitly, or nil.
func (c *checker) declaredConversion(x Expr, to *Type) *call {
	if c.underWay.converting {
		return nil
	}
	c.underWay.converting = true
	defer func() { c.underWay.converting = false }()
	if k := c.viewConversion(x, to); k != nil {
		return k
	}
	mayHaveConstructors := to.Kind == typed.Struct || c.extensions.declares(constructorName)
	if k := c.conversionOperator(x, to); k != nil || !mayHaveConstructors {
		return k
	}
	k := &call{pos: x.Pos(), name: to.String(), args: []Expr{x}}
	for _, m := range c.membersOf(to, constructorName) {
		if m.sym.attrs.Has(typed.AttrImplicit) {
			k.members = append(k.members, m)
		}
	}
	if best, _ := c.bestMatch(k); best == nil {
		return nil
	}
	return k
}

// conversionOperator returns the call of the "operator T()" that best gives the type to, or nil.
func (c *checker) conversionOperator(x Expr, to *Type) *call {
	if x.Type().Kind != typed.Struct {
		return nil
	}
	var best *call
	least := impossible
	for _, m := range c.membersOf(x.Type(), conversionName) {
		k, result := &call{pos: x.Pos(), name: conversionName, members: []member{m}, recv: x}, to
		if len(m.sym.own()) > 0 {
			k.explicit = []*Type{to}
		} else {
			result = c.subst(c.signatureOf(m.sym).Result, m.args)
		}
		if cost := c.cost(c.placeholder(0, result), to); cost < least {
			best, least = k, cost
		}
	}
	return best
}

// precisionCost tells apart the conversions that the nominal scalars alone would tie.
func precisionCost(from, to *Type) int {
	wouldTie := to.Precision() != typed.Full || from.Nominal() == to.Nominal()
	return oneIf(from.Precision() != to.Precision() && wouldTie)
}

// oneIf is the step by which a conversion loses a tie.
func oneIf(worse bool) int {
	if worse {
		return 1
	}
	return 0
}
