package bwsl

import (
	"errors"
	"math"

	"github.com/slir-lang/slir/ir"
)

// All arithmetic of eval is the op table's, in the order in which the shader would do it. So a
// value is the same whether it is computed now or on a CPU engine.

// A fold computes an intrinsic at compile time. It gets one argument at least.
type fold = func(args []constant) (constant, error)

var errArity = errors.New("the call has the wrong number of arguments")

// folder returns the fold of an intrinsic, or nil if eval does not know it.
func folder(name string) fold {
	switch name {
	case "min", "max":
		return extreme(ir.OpByName(name))
	case "select":
		return choose
	case "fmod":
		return byOp(ir.OpRem, true)
	case "any", "all":
		return taking(1, func(args []constant) constant {
			join := map[string]ir.Op{"any": ir.OpOr, "all": ir.OpAnd}[name]
			return args[0].to(shape{boolean, args[0].lanes}).reduce(join)
		})
	case "dot":
		return taking(2, func(args []constant) constant { return dotProduct(args[0], args[1]) })
	case "cross":
		return cross
	}
	for _, f := range floatFormulas {
		if f.name == name {
			return taking(f.arity, func(args []constant) constant {
				return f.compute(args[0].asFloat(), args[len(args)-1].asFloat())
			})
		}
	}
	op := ir.OpByName(name)
	if sig := op.Info().Sig; op.Is(ir.Elementwise) && sig.Result == ir.SameType && sig.Elem.Has(ir.F32) && intrinsic(name) != nil {
		return byOp(op, sig.Elem == ir.Floats)
	}
	return nil
}

// floatFormulas lists the intrinsics that the prelude and the pass expand make of several ops.
var floatFormulas = [...]struct {
	name    string
	arity   int
	compute func(x, y constant) constant
}{
	{"rcp", 1, func(x, _ constant) constant { return apply(ir.OpDiv, one(float, 1).to(x.shape), x) }},
	{"log10", 1, func(x, _ constant) constant {
		return apply(ir.OpMul, apply(ir.OpLog2, x), one(float, math.Ln2/math.Ln10).to(x.shape))
	}},
	{"mod", 2, floorMod},
	{"length", 1, func(x, _ constant) constant { return length(x) }},
	{"distance", 2, func(x, y constant) constant { return length(apply(ir.OpSub, x, y)) }},
	{"normalize", 1, func(x, _ constant) constant {
		return apply(ir.OpMul, x, apply(ir.OpRsqrt, dotProduct(x, x)).to(x.shape))
	}},
}

// taking returns the fold of so many arguments, which it gives to f in their common shape.
func taking(arity int, f func(args []constant) constant) fold {
	return func(args []constant) (constant, error) {
		if len(args) != arity {
			return constant{}, errArity
		}
		s, err := common(args...)
		if err != nil {
			return constant{}, err
		}
		alike := make([]constant, arity)
		for i, arg := range args {
			alike[i] = arg.to(s)
		}
		return f(alike), nil
	}
}

// byOp returns the fold of an elementwise op.
func byOp(op ir.Op, onFloats bool) fold {
	return taking(op.Info().Sig.Args, func(args []constant) constant {
		for i := 0; onFloats && i < len(args); i++ {
			args[i] = args[i].asFloat()
		}
		return apply(op, args...)
	})
}

// extreme is min or max, which take any number of arguments.
func extreme(op ir.Op) fold {
	return func(args []constant) (constant, error) {
		return taking(max(len(args), 2), func(args []constant) constant {
			best := args[0]
			for _, x := range args[1:] {
				best = apply(op, best, x)
			}
			return best
		})(args)
	}
}

// choose is select(ifFalse, ifTrue, cond).
func choose(args []constant) (constant, error) {
	if len(args) != 3 {
		return constant{}, errArity
	}
	cond := args[2].to(shape{boolean, args[2].lanes})
	cond.scalar = args[0].scalar // so that it shares their shape
	return taking(3, func(args []constant) constant {
		out := args[0]
		for i := range out.lanes {
			out.values[i] = args[int(args[2].values[i])].values[i]
		}
		return out
	})([]constant{args[0], args[1], cond})
}

func cross(args []constant) (constant, error) {
	if len(args) != 2 || args[0].lanes != 3 || args[1].lanes != 3 {
		return constant{}, errors.New("cross takes two vectors of three components")
	}
	turned := func(c constant) constant {
		c.values = [4]float64{c.values[1], c.values[2], c.values[0]}
		return c
	}
	a, b := turned(args[0].asFloat()), turned(args[1].asFloat())
	return apply(ir.OpSub, apply(ir.OpMul, a, turned(b)), apply(ir.OpMul, turned(a), b)), nil
}

func floorMod(x, y constant) constant {
	return apply(ir.OpSub, x, apply(ir.OpMul, y, apply(ir.OpFloor, apply(ir.OpDiv, x, y))))
}

func dotProduct(x, y constant) constant { return apply(ir.OpMul, x, y).reduce(ir.OpAdd) }

func length(x constant) constant {
	if x.lanes == 1 {
		return apply(ir.OpAbs, x)
	}
	return apply(ir.OpSqrt, dotProduct(x, x))
}

// reduce combines the components, from the first to the last.
func (c constant) reduce(op ir.Op) constant {
	all := one(c.scalar, c.values[0])
	for _, v := range c.values[1:c.lanes] {
		all = apply(op, all, one(c.scalar, v))
	}
	return all
}
