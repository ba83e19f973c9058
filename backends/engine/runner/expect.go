package runner

import (
	"math"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// An expectation is one of the functions of the prelude's test.slang.
type expectation struct {
	name   string
	values int    // the arguments before any message: a condition, two values, or those and a tolerance
	words  string // of a failure, with those arguments
	// op or near says what must hold of each pair of numbers.
	op   ir.Op
	near func(c comparer, got, want *ir.Value) *ir.Value
}

var expectations = [...]expectation{
	{name: "expect", values: 1, words: "the condition is %v"},
	{name: "expectEqual", values: 2, words: "got %v, want %v", op: ir.OpEq},
	{name: "expectNotEqual", values: 2, words: "got %v, want other than %v", op: ir.OpNe},
	{name: "expectLess", values: 2, words: "got %v, want less than %v", op: ir.OpLt},
	{name: "expectLessEqual", values: 2, words: "got %v, want at most %v", op: ir.OpLe},
	{name: "expectGreater", values: 2, words: "got %v, want greater than %v", op: ir.OpGt},
	{name: "expectGreaterEqual", values: 2, words: "got %v, want at least %v", op: ir.OpGe},
	{name: "expectNear", values: 3, words: "got %v, want %v within %v", near: comparer.absolute},
	{name: "expectNearRelative", values: 3, words: "got %v, want %v within %v of it", near: comparer.relative},
	{name: "expectNearUlps", values: 3, words: "got %v, want %v within %v ulps", near: comparer.ulps},
}

// expectationOf returns what f is an instance of, or nil.
func expectationOf(f *ir.Func) *expectation {
	if f.Flags&ir.Library == 0 {
		return nil
	}
	name := f.SourceName()
	for i := range expectations {
		if expectations[i].name == name {
			return &expectations[i]
		}
	}
	return nil
}

// maxCompared bounds the numbers in a value that an expectation takes.
const maxCompared = 1 << 16

// checkComparable refuses the expectations that cannot be given a body.
func checkComparable(m *ir.Module) error {
	list := diag.List{Files: m.Files}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			switch {
			case v.Op != ir.OpCall || expectationOf(v.Callee) == nil:
			case len(v.Args) == 0 || v.Args[0].Type.Leaves() == 0:
				list.Errorf(v.Pos, "there is nothing to compare")
			case !v.Args[0].Type.IsPlainData() || v.Args[0].Type.HoldsUnion():
				list.Errorf(v.Pos,
					"cannot compare values that hold a resource, a union or an interface; compare their members")
			case v.Args[0].Type.Leaves() > maxCompared:
				list.Errorf(v.Pos, "cannot compare values of over %d numbers; compare their elements in a loop",
					maxCompared)
			}
		})
	}
	return list.Err()
}

// noNumber, or more, stands for the place of a number where there is none.
const noNumber = 1 << 30

// judge appends the test of an expectation. It also gives the place of the first number that fails,
// counting all the numbers of the value.
func (e *expectation) judge(b *ir.Builder, args []*ir.Value) (holds, place *ir.Value) {
	c := comparer{Builder: b, expectation: e}
	got := c.spill(args[0])
	want := got
	if e.values > 1 {
		want = c.spill(args[1])
	}
	if e.values > 2 {
		c.tolerance = args[2]
	}
	place = c.firstFailure(got, want)
	if e.op == ir.OpNe { // one number that differs will do
		return b.Op(ir.OpLt, place, b.Int(noNumber)), place
	}
	return b.Op(ir.OpGe, place, b.Int(noNumber)), place
}

// A comparer works on addresses, so that a loop can compare an array of any length.
type comparer struct {
	*ir.Builder
	expectation *expectation
	tolerance   *ir.Value
}

func (c comparer) spill(x *ir.Value) *ir.Value {
	addr := c.Var("", x.Type)
	c.Store(addr, x)
	return addr
}

func (c comparer) firstFailure(got, want *ir.Value) *ir.Value {
	t, first := got.Type.Elem, c.Int(noNumber)
	earlier := func(first, start, got, want *ir.Value) *ir.Value {
		return c.Op(ir.OpMin, first, c.Op(ir.OpAdd, start, c.firstFailure(got, want)))
	}
	switch t.Kind {
	case ir.Number:
		return c.Select(c.passes(c.Load(got), c.Load(want)), first, c.Int(0))
	case ir.Array:
		found := c.spill(first)
		c.Count(c.Int(t.Len), func(i *ir.Value) {
			start := c.Op(ir.OpMul, i, c.Int(t.Elem.Leaves()))
			c.Store(found, earlier(c.Load(found), start, c.ElemAddr(got, i), c.ElemAddr(want, i)))
		})
		return c.Load(found)
	}
	start := 0
	for i := range t.NumParts() {
		first = earlier(first, c.Int(start), c.PartAddr(got, i), c.PartAddr(want, i))
		start += t.Part(i).Leaves()
	}
	return first
}

// passes judges one pair of numbers. For expectNotEqual, those that do not differ pass.
func (c comparer) passes(x, y *ir.Value) *ir.Value {
	e, isBool := c.expectation, x.Type.Scalar == ir.Bool
	if e.values == 1 {
		return x
	} else if isBool {
		x, y = c.Convert(x, ir.U32), c.Convert(y, ir.U32)
	}
	switch {
	case e.op == ir.OpNe: // a NaN is no evidence of a difference
		return c.Op(ir.OpNot, c.Op(ir.OpOr, c.Op(ir.OpLt, x, y), c.Op(ir.OpGt, x, y)))
	case e.near == nil:
		return c.Op(e.op, x, y)
	case isBool:
		return c.Op(ir.OpEq, x, y)
	case !x.Type.Scalar.IsFloat():
		return e.near(c, x, y)
	}
	// Only an infinity is near an infinity. Subtracting them would give the sanitizer a NaN to report.
	isFinite := func(x *ir.Value) *ir.Value {
		return c.Op(ir.OpLt, c.Op(ir.OpAbs, x), c.ConstFloat(x.Type, math.Inf(1)))
	}
	return c.Choose(c.Op(ir.OpAnd, isFinite(x), isFinite(y)), c.Number(ir.Bool),
		func() *ir.Value { return e.near(c, x, y) },
		func() *ir.Value { return c.Op(ir.OpEq, x, y) })
}

// gap returns how far apart two integers are. As unsigned, that cannot overflow.
func (c comparer) gap(x, y *ir.Value) *ir.Value {
	return c.Convert(c.Op(ir.OpSub, c.Op(ir.OpMax, x, y), c.Op(ir.OpMin, x, y)), x.Type.Scalar.Unsigned())
}

// distance returns how far apart two numbers are, as a float of at least 32 bits.
func (c comparer) distance(x, y *ir.Value) *ir.Value {
	if !x.Type.Scalar.IsFloat() {
		return c.Convert(c.gap(x, y), ir.F32)
	}
	s := max(x.Type.Scalar, ir.F32)
	return c.Op(ir.OpAbs, c.Op(ir.OpSub, c.Convert(x, s), c.Convert(y, s)))
}

func (c comparer) absolute(x, y *ir.Value) *ir.Value {
	distance := c.distance(x, y)
	return c.Op(ir.OpLe, distance, c.Convert(c.tolerance, distance.Type.Scalar))
}

func (c comparer) relative(x, y *ir.Value) *ir.Value {
	size := c.distance(y, c.Zero(y.Type))
	return c.Op(ir.OpLe, c.distance(x, y), c.Op(ir.OpMul, size, c.Convert(c.tolerance, size.Type.Scalar)))
}

func (c comparer) ulps(x, y *ir.Value) *ir.Value {
	if x.Type.Scalar.IsFloat() {
		x, y = c.rank(x), c.rank(y)
	}
	s := max(x.Type.Scalar.Unsigned(), ir.U32)
	return c.Op(ir.OpLe, c.Convert(c.gap(x, y), s), c.Convert(c.tolerance, s))
}

// rank returns a signed integer that grows by one from each float to the next.
func (c comparer) rank(x *ir.Value) *ir.Value {
	t := c.Number(x.Type.Scalar.Signed())
	bits := c.Bitcast(x, t)
	size := c.Op(ir.OpAnd, bits, c.Const(t, t.Scalar.SignBit()-1))
	return c.Select(c.Op(ir.OpLt, bits, c.Zero(t)), c.Op(ir.OpNeg, size), size)
}
