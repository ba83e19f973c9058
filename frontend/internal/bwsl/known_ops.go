package bwsl

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

// This file says which ops BWSL's operators and intrinsics are, and in which type their operands
// meet. The computing is left to ir.Eval, so a value is the same whether it is known at compile
// time or comes from a CPU engine.

// apply computes an op to operands of one shape.
func apply(op ir.Op, args ...constant) constant {
	var operands [3]ir.Components
	for i, arg := range args {
		operands[i] = arg.Components
	}
	result, _ := ir.Eval(op, operands[:len(args)]...) // what is undefined is as on the CPU engines
	return constant{Components: result}
}

// unify converts the operands to the shape in which they meet: float if any is, and else the
// first one's integer type.
func unify(operands []constant) error {
	s := operands[0].shape()
	for _, c := range operands[1:] {
		lanesClash := c.Lanes != s.lanes && c.Lanes > 1 && s.lanes > 1
		onlyOneIsBool := (c.Scalar == ir.Bool) != (s.scalar == ir.Bool)
		if lanesClash || onlyOneIsBool {
			return fmt.Errorf("%s and %s do not go together", s, c.shape())
		}
		s.lanes = max(s.lanes, c.Lanes)
		if c.Scalar == ir.F32 {
			s.scalar = ir.F32
		}
	}
	for i, c := range operands {
		operands[i] = c.to(s)
	}
	return nil
}

func unaryOperator(operator syntax.Kind, c constant) (constant, error) {
	switch {
	case operator == syntax.Add:
		return c, nil
	case operator == syntax.Sub && c.Scalar != ir.Bool:
		return apply(ir.OpNeg, c), nil
	case operator == syntax.Not:
		return apply(ir.OpNot, c.madeOf(ir.Bool)), nil
	case operator == syntax.Tilde && c.Scalar.IsInteger():
		return apply(ir.OpNot, c), nil
	}
	return constant{}, fmt.Errorf("%s cannot be applied to this %s", operator, c.shape())
}

func binaryOperator(operator syntax.Kind, x, y constant) (constant, error) {
	if operator == syntax.LogicalAnd || operator == syntax.LogicalOr {
		x, y = x.madeOf(ir.Bool), y.madeOf(ir.Bool)
	}
	operands := []constant{x, y}
	if err := unify(operands); err != nil {
		return constant{}, err
	}
	x, y = operands[0], operands[1]
	switch op, isFloat := operator.Op(), x.Scalar == ir.F32; {
	case isFloat && op == ir.OpRem:
		return floorMod(x, y), nil
	case isFloat && !op.Info().Sig.Elem.Has(ir.F32):
		return constant{}, fmt.Errorf("%s takes integers", operator)
	case !isFloat && op.Is(ir.MayTrap) && slices.Contains(y.Bits[:y.Lanes], 0):
		return constant{}, errors.New("it divides by zero")
	default:
		return apply(op, x, y), nil
	}
}

// An operation gives the value of a call, an operator or a selection from those of its operands.
// It may change the slice.
type operation = func(args []constant) (constant, error)

var errArity = errors.New("the call has the wrong number of arguments")

// knownIntrinsic returns the operation of an intrinsic, or nil if that is only for run time.
func knownIntrinsic(name string) operation {
	if intrinsic(name) == nil {
		return nil
	}
	op := ir.OpByName(name)
	switch name {
	case "min", "max":
		return extreme(op)
	case "select":
		return choose
	case "fmod":
		return byOp(ir.OpRem, ir.F32)
	case "any", "all":
		return byOp(op, ir.Bool)
	case "dot":
		return byOp(op, ir.NoScalar)
	case "length", "distance", "normalize":
		return byOp(op, ir.F32)
	case "cross":
		return cross

	// These three are no ops. They take the same steps as their definitions in the prelude.
	case "mod":
		return taking(2, ir.F32, func(args []constant) constant { return floorMod(args[0], args[1]) })
	case "rcp":
		return taking(1, ir.F32, func(args []constant) constant {
			return apply(ir.OpDiv, floatConstant(1).to(args[0].shape()), args[0])
		})
	case "log10":
		return taking(1, ir.F32, func(args []constant) constant {
			return apply(ir.OpMul, apply(ir.OpLog2, args[0]), floatConstant(math.Ln2/math.Ln10).to(args[0].shape()))
		})
	}
	switch sig := op.Info().Sig; {
	case !op.Is(ir.Elementwise) || sig.Result != ir.SameType || !sig.Elem.Has(ir.F32):
		return nil
	case sig.Elem == ir.Floats:
		return byOp(op, ir.F32)
	}
	return byOp(op, ir.NoScalar)
}

// taking returns the operation that gives f so many arguments, in their common shape.
// They are converted to madeOf, unless that is NoScalar.
func taking(arity int, madeOf ir.Scalar, f func(args []constant) constant) operation {
	return func(args []constant) (constant, error) {
		if len(args) != arity {
			return constant{}, errArity
		}
		if err := unify(args); err != nil {
			return constant{}, err
		}
		if madeOf != ir.NoScalar {
			for i, arg := range args {
				args[i] = arg.madeOf(madeOf)
			}
		}
		return f(args), nil
	}
}

func byOp(op ir.Op, madeOf ir.Scalar) operation {
	return taking(op.Info().Sig.Args, madeOf, func(args []constant) constant { return apply(op, args...) })
}

// extreme is min or max, which take two arguments or more.
func extreme(op ir.Op) operation {
	return func(args []constant) (constant, error) {
		return taking(max(len(args), 2), ir.NoScalar, func(args []constant) constant {
			best := args[0]
			for _, x := range args[1:] {
				best = apply(op, best, x)
			}
			return best
		})(args)
	}
}

// choose is select(ifFalse, ifTrue, condition).
func choose(args []constant) (constant, error) {
	if len(args) != 3 {
		return constant{}, errArity
	}
	condition := args[2].madeOf(ir.Bool)
	args[2] = condition.madeOf(args[0].Scalar) // only its lanes count towards the common shape
	return taking(3, ir.NoScalar, func(args []constant) constant {
		return apply(ir.OpSelect, condition, args[1], args[0])
	})(args)
}

func cross(args []constant) (constant, error) {
	if len(args) != 2 || args[0].Lanes != 3 || args[1].Lanes != 3 {
		return constant{}, errors.New("cross takes two vectors of three components")
	}
	return apply(ir.OpCross, args[0].madeOf(ir.F32), args[1].madeOf(ir.F32)), nil
}

// floorMod is x - y * floor(x / y), which is also what % means on floats.
func floorMod(x, y constant) constant {
	return apply(ir.OpSub, x, apply(ir.OpMul, y, apply(ir.OpFloor, apply(ir.OpDiv, x, y))))
}

func swizzle(c constant, letters string) (constant, error) {
	for _, set := range [...]string{"xyzw", "rgba"} {
		if c.Lanes > 1 && len(letters) <= 4 && strings.Trim(letters, set[:c.Lanes]) == "" {
			out := ir.Components{Scalar: c.Scalar, Lanes: len(letters)}
			for i := range out.Lanes {
				out.Bits[i] = c.Bits[strings.IndexByte(set, letters[i])]
			}
			return constant{Components: out}, nil
		}
	}
	return constant{}, fmt.Errorf("%s has no component %s", c.shape(), letters)
}

// component takes a vector and an index.
func component(args []constant) (constant, error) {
	vector, index := args[0], args[len(args)-1]
	isIndex := len(args) == 2 && index.Lanes == 1 && index.Scalar != ir.F32
	if !isIndex || vector.Lanes == 1 || index.Bits[0] >= ir.Bits(vector.Lanes) {
		return constant{}, fmt.Errorf("%s has no such component", vector.shape())
	}
	return scalarConstant(vector.Scalar, vector.Bits[index.Bits[0]]), nil
}

// build is a constructor. It takes all the components, or one value to repeat or cut short.
func build(ty *typ, args []constant) (constant, error) {
	var lanes []ir.Bits
	for _, arg := range args {
		converted := arg.madeOf(ty.shape.scalar)
		lanes = append(lanes, converted.Bits[:arg.Lanes]...)
	}
	resizes := len(args) == 1 && (len(lanes) == 1 || len(lanes) > ty.shape.lanes)
	if len(lanes) != ty.shape.lanes && !resizes {
		return constant{}, fmt.Errorf("%s takes %d components, not %d", ty.name, ty.shape.lanes, len(lanes))
	}
	c := constant{Components: ir.Components{Scalar: ty.shape.scalar, Lanes: len(lanes)}}
	copy(c.Bits[:], lanes)
	return c.castTo(ty), nil
}
