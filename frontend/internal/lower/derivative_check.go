package lower

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// maxSlopes bounds the inputs times the outputs of a function in expectGradient.
const maxSlopes = 1 << 16

// A gradientCheck builds the body of expectGradient(f, args...). For each number that f gives and
// each that it takes, that finds the slope in three ways, for the prelude's __expectSlope to compare.
type gradientCheck struct {
	*body
	primal *ir.Func
	given  []*ir.Value // the value of each operand
	// The variables that hold each operand and then the result, and their derivatives or nil.
	values, tangents []*ir.Value
	inputs, outputs  []slot
	wide, narrow     ir.Scalar // among those
}

// A slot is the address of a number that carries a derivative, and that of the derivative.
type slot struct{ value, tangent *ir.Value }

func (b *body) checkGradient(d *typed.Derivative) {
	b.Pos = b.inst.firstAt
	g := &gradientCheck{body: b, primal: b.instance(d.Of, nil, b).ir, wide: ir.F32, narrow: ir.F64}
	g.declare(d)
	switch n := len(g.inputs) * len(g.outputs); {
	case !b.hasDerivative(d.Of, typed.Backward), n == 0:
		b.diags.Errorf(b.Pos, "%s has no derivative to check: it must take and give floats that carry one", d.Of.Name)
		return
	case n > maxSlopes:
		b.diags.Errorf(b.Pos, "%s has %d slopes, and expectGradient checks %d at most", d.Of.Name, n, maxSlopes)
		return
	}
	b.Count(b.Int(len(g.outputs)), func(output *ir.Value) {
		b.Count(b.Int(len(g.inputs)), func(input *ir.Value) { g.compare(d.Of, output, input) })
	})
}

func (g *gradientCheck) declare(d *typed.Derivative) {
	rest := g.Func.Params
	add := func(t *ir.Type, isPaired, isInput, isOutput bool) {
		value := g.temp(t)
		var tangent *ir.Value
		if isPaired {
			tangent = g.temp(g.TangentType(t))
		}
		g.values, g.tangents = append(g.values, value), append(g.tangents, tangent)
		if isPaired && isInput {
			g.inputs = g.appendSlots(g.inputs, value, tangent)
		}
		if isPaired && isOutput {
			g.outputs = g.appendSlots(g.outputs, value, tangent)
		}
	}
	for i, p := range g.primal.Params {
		v := param(d.Of, i)
		x := g.zero(g.typeOf(v.Type))
		if v.Dir != typed.Out {
			x, rest = rest[0], rest[1:]
		}
		if d.Roles[i] == typed.Located {
			g.diags.Unsupportedf(g.Pos, "expectGradient of a function that takes an IDifferentiablePtrType")
		}
		g.given = append(g.given, x)
		add(x.Type, g.ParamTangent(p) != nil, v.Dir != typed.Out, v.Dir != typed.In)
	}
	if g.primal.Result.Kind != ir.Void {
		add(g.primal.Result, g.primal.ResultTangent() != nil, false, true)
	}
}

func (g *gradientCheck) appendSlots(slots []slot, value, tangent *ir.Value) []slot {
	t := value.Type.Elem
	switch t.Kind {
	case ir.Number:
		g.wide, g.narrow = max(g.wide, t.Scalar), min(g.narrow, t.Scalar)
		return append(slots, slot{value, tangent})
	case ir.Union:
		g.diags.Unsupportedf(g.Pos, "expectGradient of a function that takes or gives an interface value")
		return slots
	}
	for i := 0; i < t.NumParts() && len(slots) <= maxSlopes; i++ {
		if part := g.TangentPart(t, i); part != ir.NoField {
			slots = g.appendSlots(slots, g.PartAddr(value, i), g.PartAddr(tangent, part))
		}
	}
	return slots
}

func (g *gradientCheck) compare(f *typed.Func, output, input *ir.Value) {
	wide := g.Number(g.wide)
	valueOf := func(s slot) *ir.Value { return s.value }
	tangentOf := func(s slot) *ir.Value { return s.tangent }

	g.reset()
	g.add(g.outputs, output, tangentOf, g.ConstFloat(wide, 1))
	g.run(g.want(g.primal, ir.WantBackward))
	backward := g.read(g.inputs, input, tangentOf)

	forward := backward
	if g.hasDerivative(f, typed.Forward) {
		g.reset()
		g.add(g.inputs, input, tangentOf, g.ConstFloat(wide, 1))
		g.run(g.want(g.primal, ir.WantForward))
		forward = g.read(g.outputs, output, tangentOf)
	}

	g.reset()
	precision := [...]float64{ir.F16: 0x1p-10, ir.F32: 0x1p-23, ir.F64: 0x1p-52}[g.narrow]
	size := g.Op(ir.OpMax, g.Op(ir.OpAbs, g.read(g.inputs, input, valueOf)), g.ConstFloat(wide, 1.0/16))
	step := g.Op(ir.OpMul, size, g.ConstFloat(wide, math.Cbrt(precision)))
	const reach = 2 // steps to either side
	samples := g.temp(g.Array(wide, 2*reach+1))
	g.Count(g.Int(2*reach+1), func(i *ir.Value) {
		g.reset()
		g.add(g.inputs, input, valueOf, g.Op(ir.OpMul, step, g.Convert(g.Op(ir.OpSub, i, g.Int(reach)), g.wide)))
		g.run(g.primal)
		g.Store(g.ElemAddr(samples, i), g.read(g.outputs, output, valueOf))
	})

	judge := g.prog.SlopeJudge(g.Pos, g.wide)
	g.invoke(judge, forward, backward, g.Load(samples), step, g.ConstFloat(wide, precision), output, input)
}

// reset gives each operand its value again, and each derivative zero.
func (g *gradientCheck) reset() {
	for i, x := range g.given {
		g.Store(g.values[i], x)
	}
	for _, tangent := range g.tangents {
		if tangent != nil {
			g.Store(tangent, g.zero(tangent.Type.Elem))
		}
	}
}

// run calls the function or one of its derivatives on the variables.
func (g *gradientCheck) run(f *ir.Func) {
	n := len(g.primal.Params)
	isNil := func(v *ir.Value) bool { return v == nil }
	args := slices.Concat(g.values[:n], slices.DeleteFunc(slices.Clone(g.tangents), isNil))[:len(f.Params)]
	for i, p := range f.Params {
		if p.Type.Kind != ir.Pointer {
			args[i] = g.Load(args[i])
		}
	}
	if result := g.Call(f, args...); result.Type.Kind != ir.Void {
		g.Store(g.values[n], result)
	}
}

// add adds x to one of the slots.
func (g *gradientCheck) add(slots []slot, which *ir.Value, address func(slot) *ir.Value, x *ir.Value) {
	for i, s := range slots {
		old := g.Load(address(s))
		sum := g.Op(ir.OpAdd, old, g.Convert(x, old.Type.Scalar))
		g.Store(address(s), g.Select(g.Op(ir.OpEq, which, g.Int(i)), sum, old))
	}
}

// read returns the number in one of the slots.
func (g *gradientCheck) read(slots []slot, which *ir.Value, address func(slot) *ir.Value) *ir.Value {
	x := g.Zero(g.Number(g.wide))
	for i, s := range slots {
		x = g.Select(g.Op(ir.OpEq, which, g.Int(i)), g.Convert(g.Load(address(s)), g.wide), x)
	}
	return x
}
