package typed

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Role says how a derivative treats an operand, or a value of some type.
type Role uint8

// The roles.
const (
	Inert   Role = iota // it carries no derivative
	Paired              // it is an IDifferentiable, and travels in a DifferentialPair
	Located             // it is an IDifferentiablePtrType, and travels in a DifferentialPtrPair
)

// A Mode says what is made of a function.
type Mode uint8

// The modes. The first three are those in which the source can give its own function.
const (
	Forward    Mode = iota // fwd_diff(f)
	Backward               // bwd_diff(f)
	Substitute             // what stands for f in derivatives
	Gradient               // expectGradient(f, ...)
)

// A Derivative describes a function such as fwd_diff(f), whose body lowering makes.
//
// Its operands are those of f, the receiver first, with a pair for each that is not Inert. A Backward
// one has only the Differential for an out parameter, nothing for one that is Inert, and the Differential
// of the result last. A Gradient has no pairs and no out parameters.
type Derivative struct {
	Mode Mode
	Of   *Func
	// Roles holds the role of each operand of f, and then that of its result.
	Roles []Role
}

// A Tangent describes the derivatives of a type.
type Tangent struct {
	Role Role
	Type *Type // the Differential
	// Fields holds, for each field of a struct or pack, the field of Type that is its derivative, or -1.
	Fields []int
}

// Differentiation is the part of a Checker that answers questions about derivatives.
type Differentiation interface {
	// IsMadeUp reports whether f only passes its operands on: to a derivative, or to what meets a requirement.
	IsMadeUp(f *Func) bool
	// DerivativeOf returns what f is, if the checker made it for fwd_diff or its kin, and else nil.
	DerivativeOf(f *Func) *Derivative
	// Custom returns the function that the source gives for f in a mode, or nil. Its operands are
	// those of a Derivative, and it has no receiver.
	Custom(f *Func, mode Mode) *Func
	// IsDifferentiable reports whether the body of f gives its derivative.
	IsDifferentiable(f *Func) bool
	// IsTrivial reports whether the source says that the derivative of f is zero.
	IsTrivial(f *Func) bool
	// Roles returns the role of each operand of f, and then that of its result.
	Roles(f *Func) []Role
	// Tangent returns that of a type. Its Role is Inert if there is none.
	Tangent(t *Type) Tangent
	// SlopeJudge returns the prelude's __expectSlope for a scalar.
	SlopeJudge(pos diag.Pos, s ir.Scalar) *Func
}

// IsDifferential reports whether t is the Differential of an abstract or dynamic type.
func (t *Type) IsDifferential() bool {
	return t.Kind == Assoc && t.Decl.Prelude && t.Decl.Name == "Differential"
}
