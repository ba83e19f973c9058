package check

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// The sets of scalars.
const (
	bools    ir.ScalarSet = 1 << ir.Bool
	signeds  ir.ScalarSet = 1<<ir.I8 | 1<<ir.I16 | 1<<ir.I32 | 1<<ir.I64
	integers              = signeds | 1<<ir.U8 | 1<<ir.U16 | 1<<ir.U32 | 1<<ir.U64
	floats   ir.ScalarSet = 1<<ir.F16 | 1<<ir.F32 | 1<<ir.F64
	numbers               = integers | floats
)

// A typeClass is a constraint on scalars, vectors and matrices: see the package comment.
type typeClass struct {
	name  string
	elems ir.ScalarSet
	shape typed.Kind   // or Invalid for every shape
	from  ir.ScalarSet // the elements that are made to fit
	to    ir.Scalar
}

var typeClasses = [...]typeClass{
	{name: "__Any", elems: numbers | bools},
	{name: "__Float", elems: floats, from: integers | bools, to: ir.F32},
	{name: "__Numeric", elems: numbers, from: bools, to: ir.I32},
	{name: "__Integer", elems: integers, from: bools, to: ir.I32},
	{name: "__Bool", elems: bools, from: numbers, to: ir.Bool},
	{name: "__Signed", elems: signeds | floats},
	{name: "__Scalar", elems: numbers | bools, shape: typed.Scalar},
	{name: "__Enum", shape: typed.Enum},
	{name: "__Vector", elems: numbers | bools, shape: typed.Vector},
	{name: "__Matrix", elems: numbers | bools, shape: typed.Matrix},
}

func classNamed(name string) *typeClass {
	for i := range typeClasses {
		if typeClasses[i].name == name {
			return &typeClasses[i]
		}
	}
	return nil
}

// declareClass makes a class into an interface without members.
func (c *checker) declareClass(class *typeClass) {
	d := &syntax.AggregateDecl{DeclHead: syntax.DeclHead{Name: class.name}, Kind: syntax.Interface}
	c.declare(d, c.decls.prelude.scope).aggregate.class = class
}

// classOf returns the class that an interface type is, or nil.
func classOf(t *Type) *typeClass {
	if t.Kind != typed.Interface {
		return nil
	}
	return declOf(t).aggregate.class
}

func (c *checker) meetsClass(t *Type, class *typeClass) bool {
	if class.shape == typed.Enum {
		return t.Kind == typed.Enum
	}
	elems, shape := c.elementsOf(t), t.Kind
	if !t.HasShape() {
		shape = typed.Scalar
	}
	elementsFit := elems != 0 && elems&^class.elems == 0
	shapeFits := class.shape == typed.Invalid || class.shape == shape
	return elementsFit && shapeFits && t.Component().Kind != typed.Enum
}

// fitClass returns t with its element changed to suit a class, where the class allows that.
func (c *checker) fitClass(t *Type, class *typeClass) *Type {
	if t.Kind == typed.Enum && class.shape != typed.Enum {
		t = c.Scalars[t.Scalar]
	}
	if t.Scalar != ir.NoScalar && class.from.Has(t.Scalar) {
		return c.Shaped(t, c.Scalars[class.to])
	}
	return t
}

// elementsOf returns the scalars that t, or its element, can be. It is empty unless t is
// certain to be a scalar, vector or matrix.
func (c *checker) elementsOf(t *Type) ir.ScalarSet {
	if t.Scalar != ir.NoScalar {
		return 1 << t.Scalar
	}
	elem := t.Component()
	if !elem.IsAbstract() || elem.IsDynamic() {
		return 0
	}
	elems := ir.ScalarSet(0)
	for _, bound := range c.declaredFacets(elem) {
		if set := sealedElements(bound); elems == 0 {
			elems = set
		} else if set != 0 {
			elems &= set
		}
	}
	if elems == 0 && t.HasShape() {
		return numbers // only scalars can be elements
	}
	return elems
}

// sealedElements returns the scalars that conform to an interface, if nothing else can.
func sealedElements(iface *Type) ir.ScalarSet {
	if class := classOf(iface); class != nil {
		return class.elems
	}
	if iface.Kind != typed.Interface || !declOf(iface).isBuiltin() {
		return 0
	}
	switch iface.Decl.Name {
	case "__BuiltinType":
		return numbers | bools
	case "__BuiltinArithmeticType":
		return numbers
	case "__BuiltinSignedArithmeticType":
		return signeds | floats
	case "__BuiltinIntegerType":
		return integers
	case "__BuiltinLogicalType":
		return integers | bools
	case "__BuiltinFloatingPointType", "__BuiltinRealType":
		return floats
	}
	return 0
}

// isScalar reports whether t is certain to be a scalar.
func (c *checker) isScalar(t *Type) bool {
	if !t.IsAbstract() || t.IsDynamic() {
		return t.Kind == typed.Scalar
	}
	for _, bound := range c.declaredFacets(t) {
		if sealedElements(bound) != 0 && (classOf(bound) == nil || classOf(bound).shape == typed.Scalar) {
			return true
		}
	}
	return false
}

// isArithmetic reports whether t is certain to be a scalar, vector or matrix.
func (c *checker) isArithmetic(t *Type) bool {
	if t.IsAbstract() {
		return c.elementsOf(t) != 0
	}
	return t.Kind == typed.Scalar || t.HasShape()
}
