package bwsl

import (
	"errors"
	"math"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A fold computes an intrinsic at compile time. It gets one argument at least.
type fold = func(args []constant) (constant, error)

var errArity = errors.New("the call has the wrong number of arguments")

// folder returns the fold of an intrinsic, or nil if eval does not know it.
func folder(name string) fold {
	if f := unaryMath(name); f != nil {
		return byComponent(1, true, func(v []float64) float64 { return f(v[0]) })
	}
	switch name {
	case "abs":
		return byComponent(1, false, func(v []float64) float64 { return math.Abs(v[0]) })
	case "sign":
		return byComponent(1, false, func(v []float64) float64 { return truth(v[0] > 0) - truth(v[0] < 0) })
	case "min", "max":
		return extreme(name == "max")
	case "clamp":
		return byComponent(3, false, func(v []float64) float64 { return min(max(v[0], v[1]), v[2]) })
	case "pow":
		return byComponent(2, true, func(v []float64) float64 { return math.Pow(v[0], v[1]) })
	case "atan2":
		return byComponent(2, true, func(v []float64) float64 { return math.Atan2(v[0], v[1]) })
	case "mod":
		return byComponent(2, true, func(v []float64) float64 { return floorMod(v[0], v[1]) })
	case "fmod":
		return byComponent(2, true, func(v []float64) float64 { return math.Mod(v[0], v[1]) })
	case "step":
		return byComponent(2, true, func(v []float64) float64 { return truth(v[1] >= v[0]) })
	case "fma":
		return byComponent(3, true, func(v []float64) float64 { return math.FMA(v[0], v[1], v[2]) })
	case "lerp":
		return byComponent(3, true, func(v []float64) float64 { return math.FMA(v[1]-v[0], v[2], v[0]) })
	case "smoothstep":
		return byComponent(3, true, func(v []float64) float64 {
			t := saturate((v[2] - v[0]) / (v[1] - v[0]))
			return t * t * math.FMA(-2, t, 3)
		})
	case "select":
		return choose
	case "cross":
		return cross
	case "dot", "length", "distance", "normalize", "any", "all":
		return func(args []constant) (constant, error) { return reduce(name, args) }
	}
	return nil
}

func saturate(x float64) float64 { return min(max(x, 0), 1) }

var mathFunctions = [...]struct {
	name string
	f    func(float64) float64
}{
	{"floor", math.Floor}, {"ceil", math.Ceil}, {"trunc", math.Trunc}, {"round", math.RoundToEven}, {"saturate", saturate},
	{"sqrt", math.Sqrt}, {"exp", math.Exp}, {"exp2", math.Exp2}, {"log", math.Log}, {"log2", math.Log2}, {"log10", math.Log10},
	{"sin", math.Sin}, {"cos", math.Cos}, {"tan", math.Tan}, {"asin", math.Asin}, {"acos", math.Acos}, {"atan", math.Atan},
	{"sinh", math.Sinh}, {"cosh", math.Cosh}, {"tanh", math.Tanh},
	{"fract", func(x float64) float64 { return x - math.Floor(x) }},
	{"rcp", func(x float64) float64 { return 1 / x }},
	{"rsqrt", func(x float64) float64 { return 1 / math.Sqrt(x) }},
	{"degrees", func(x float64) float64 { return x * (180 / math.Pi) }},
	{"radians", func(x float64) float64 { return x * (math.Pi / 180) }},
}

func unaryMath(name string) func(float64) float64 {
	for _, m := range mathFunctions {
		if m.name == name {
			return m.f
		}
	}
	return nil
}

// byComponent returns the fold that applies f to each component of its arguments.
func byComponent(arity int, toFloat bool, f func([]float64) float64) fold {
	return func(args []constant) (constant, error) {
		if len(args) != arity {
			return constant{}, errArity
		}
		s, err := common(args...)
		if toFloat {
			s.scalar = float
		}
		out, lane := constant{shape: s}, make([]float64, arity)
		for i := range s.lanes {
			for j, arg := range args {
				lane[j] = arg.to(s).values[i]
			}
			out.values[i] = cast(s.scalar, f(lane))
		}
		return out, err
	}
}

func extreme(greatest bool) fold {
	return func(args []constant) (constant, error) {
		return byComponent(max(len(args), 2), false, func(v []float64) float64 {
			best := v[0]
			for _, x := range v[1:] {
				if x > best == greatest {
					best = x
				}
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
	cond.scalar = args[0].scalar
	return byComponent(3, false, func(v []float64) float64 { return v[int(v[2])] })([]constant{args[0], args[1], cond})
}

func cross(args []constant) (constant, error) {
	if len(args) != 2 || args[0].lanes != 3 || args[1].lanes != 3 {
		return constant{}, errors.New("cross takes two vectors of three components")
	}
	out, a, b := constant{shape: shape{float, 3}}, args[0].values, args[1].values
	for i := range out.lanes {
		j, k := (i+1)%3, (i+2)%3
		out.values[i] = cast(float, cast(float, a[j]*b[k])-cast(float, a[k]*b[j]))
	}
	return out, nil
}

// reduce folds the intrinsics that look at a whole vector.
func reduce(name string, args []constant) (c constant, err error) {
	if want := 1 + int(truth(name == "dot" || name == "distance")); len(args) != want {
		return c, errArity
	}
	switch c = args[0]; name {
	case "dot":
		c, err = operate(syntax.Mul, c, args[1])
		return one(c.scalar, cast(c.scalar, c.sum())), err
	case "any", "all":
		count := c.to(shape{boolean, c.lanes}).sum()
		return one(boolean, truth(count == float64(c.lanes) || count > 0 && name == "any")), nil
	case "distance":
		if c, err = operate(syntax.Sub, c, args[1]); err != nil {
			return c, err
		}
	}
	c = c.to(shape{float, c.lanes})
	squares, _ := operate(syntax.Mul, c, c)
	length := one(float, cast(float, math.Sqrt(squares.sum())))
	if name == "normalize" {
		return operate(syntax.Div, c, length)
	}
	return length, nil
}

func (c constant) sum() (sum float64) {
	for _, v := range c.values[:c.lanes] {
		sum += v
	}
	return sum
}
