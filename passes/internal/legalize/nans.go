package legalize

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// SettleNaNs makes it look as if all arithmetic gave the NaN of ir.Scalar.NaN. Which NaN a processor
// gives depends on its make, and on the order in which a compiler hands it the operands.
//
// Only what can see bits needs the care: a store, a bit cast, a call. So a sum that goes round a
// loop is settled once, after it. A NaN that is only copied keeps its bits.
func SettleNaNs(f *ir.Func) {
	s := &settler{flows: make([]nanFlow, f.NumIDs()), settled: map[operand]bool{}}
	var observers []operand
	f.Walk(func(v *ir.Value) { observers = s.connect(v, observers) })
	for _, p := range f.Params {
		s.mark(p, copiedNaN)
	}
	for _, o := range observers {
		s.observe(o)
	}
	if len(s.settled) == 0 {
		return
	}
	f.Rewrite(func(b *ir.Builder, v *ir.Value) {
		for i, arg := range v.Args {
			if s.settled[operand{v, i}] {
				v.Args[i] = settle(b, arg)
			}
		}
		b.Keep(v)
	})
}

// An operand is one use of a value.
type operand struct {
	user  *ir.Value
	index int
}

func (o operand) value() *ir.Value { return o.user.Args[o.index] }

// nanKinds is a set of the ways in which a value may have become NaN.
type nanKinds uint8

const (
	computedNaN nanKinds = 1 << iota
	copiedNaN
)

// A nanFlow is what is known of one value.
type nanFlow struct {
	kinds    nanKinds
	from     []operand   // whose bits it takes over
	to       []*ir.Value // that take over its bits
	observed bool
}

type settler struct {
	flows   []nanFlow // by ID
	settled map[operand]bool
}

// connect notes where the bits of v's operands go, and appends those that it observes.
func (s *settler) connect(v *ir.Value, observers []operand) []operand {
	for i := range v.Args {
		o := operand{v, i}
		switch heir := heirOf(o); {
		case heir != nil:
			s.link(o, heir)
		case v.Op == ir.OpF32ToF16:
			s.settled[o] = true // processors keep a part of any payload here
		case !isArithmetic(v):
			observers = append(observers, o)
		}
	}
	switch {
	case v.Op == ir.OpNeg:
		s.mark(v, copiedNaN) // settling it afterwards would lose the sign
	case isArithmetic(v):
		if makesNaN(v) {
			s.mark(v, computedNaN)
		}
	case !movesBits(v.Op):
		s.mark(v, copiedNaN)
	}
	return observers
}

func movesBits(op ir.Op) bool {
	switch op {
	case ir.OpConstruct, ir.OpSplat, ir.OpExtract, ir.OpInsert, ir.OpIndex,
		ir.OpSwizzle, ir.OpSelect, ir.OpTranspose, ir.OpNeg, ir.OpAbs:
		return true
	}
	return false
}

// isArithmetic reports whether v treats all NaNs alike.
func isArithmetic(v *ir.Value) bool {
	switch v.Op {
	case ir.OpConvert, ir.OpDdx, ir.OpDdy, ir.OpWaveReduce, ir.OpWavePrefix,
		ir.OpWaveAllEqual, ir.OpSample, ir.OpGather, ir.OpImageLod:
		return true
	}
	return !movesBits(v.Op) && v.Op.IsMath()
}

func makesNaN(v *ir.Value) bool {
	fromInteger := v.Op == ir.OpConvert && !v.Args[0].Type.Scalar.IsFloat()
	return v.Type.Scalar.IsFloat() && !fromInteger && v.Op != ir.OpSaturate
}

// heirOf returns the value that takes over the bits of an operand, or nil.
func heirOf(o operand) *ir.Value {
	switch v := o.user; {
	case v.Op == ir.OpExit:
		return v.Ctl.Results[o.index]
	case v.Op == ir.OpLoop, v.Op == ir.OpNext:
		return v.Ctl.Params[o.index]
	case movesBits(v.Op):
		return v
	}
	return nil
}

func (s *settler) link(o operand, heir *ir.Value) {
	x := o.value()
	switch t := x.Type; {
	case t.Scalar != ir.NoScalar && !t.Scalar.IsFloat(): // a condition or an index
	case x.ID != 0:
		s.flows[heir.ID].from = append(s.flows[heir.ID].from, o)
		s.flows[x.ID].to = append(s.flows[x.ID].to, heir)
		s.mark(heir, s.flows[x.ID].kinds)
	case holdsNaN(x):
		s.mark(heir, copiedNaN)
	}
}

func holdsNaN(constant *ir.Value) bool {
	if s := constant.Type.Scalar; constant.Op == ir.OpConst && constant.Type.Kind == ir.Number {
		return s.IsFloat() && math.IsNaN(s.Float(constant.Bits(0)))
	}
	return slices.ContainsFunc(constant.Args, holdsNaN)
}

func (s *settler) mark(v *ir.Value, kinds nanKinds) {
	flow := &s.flows[v.ID]
	if kinds&^flow.kinds == 0 {
		return
	}
	flow.kinds |= kinds
	for _, heir := range flow.to {
		s.mark(heir, kinds)
	}
}

// observe settles an operand if all its NaNs are computed, and else what it is made of.
func (s *settler) observe(o operand) {
	x := o.value()
	switch flow := &s.flows[x.ID]; {
	case flow.kinds&computedNaN == 0:
	case flow.kinds == computedNaN && x.Type.Scalar.IsFloat():
		s.settled[o] = true
	case !flow.observed:
		flow.observed = true
		for _, source := range flow.from {
			s.observe(source)
		}
	}
}

func settle(b *ir.Builder, x *ir.Value) *ir.Value {
	if x.Type.Kind == ir.Matrix {
		return b.Assemble(x.Type, func(i int) *ir.Value { return settle(b, b.Extract(x, i)) })
	}
	return b.Select(b.Op(ir.OpIsNan, x), b.Const(x.Type, x.Type.Scalar.NaN()), x)
}
