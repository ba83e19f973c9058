package interp

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// An operation whose result is undefined, or NaN, is no fault yet. Correct shaders have many:
//
//	float t = sqrt(discriminant);
//	if (discriminant >= 0) hit(t);
//
// So the result gets a taint, as an uninitialized value has, and is reported once it matters.

// numberHazards are those of such results.
const numberHazards = ir.WideShift | ir.BadConversion | ir.OutsideDomain | ir.NotANumber

// An operation is an instruction of the source, which a formula may have replaced since.
type operation struct {
	op     ir.Op
	args   []*ir.Value
	result *ir.Value
	rule   rule
}

// A rule says what the sanitizer does with the result of an operation.
type rule uint8

const (
	noRule       rule = iota
	makesFloat        // arithmetic, which may give NaN or have a domain
	compares          // floats, which may be NaN
	makesInteger      // of a float
	shifts            // by a count that may be too great
	masksCount        // of a shift, where the source did not say to
	testsForNaN       // and so is how a shader deals with one
	skipsNaN          // as max(x, 0) does
)

func ruleFor(v *ir.Value) rule {
	if !v.Op.Is(ir.Elementwise) && v.Op != ir.OpConvert || v.Unchecked&numberHazards == numberHazards {
		return noRule
	}
	if !v.Args[0].Type.Scalar.IsFloat() {
		return integerRule(v)
	}
	switch v.Op {
	case ir.OpIsNan, ir.OpIsInf:
		return testsForNaN
	case ir.OpMin, ir.OpMax, ir.OpClamp, ir.OpSaturate:
		return skipsNaN
	case ir.OpEq, ir.OpNe, ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		return compares
	case ir.OpNeg, ir.OpAbs: // they only move bits
		return noRule
	}
	switch t := v.Type.Scalar; {
	case v.Op == ir.OpConvert && t.IsInteger():
		return makesInteger
	case v.Op != ir.OpConvert && t.IsFloat():
		return makesFloat
	}
	return noRule
}

func integerRule(v *ir.Value) rule {
	y := v.Args[len(v.Args)-1]
	// (asuint(x) & 0x7FFFFFFF) > 0x7F800000 is isnan(x) for compilers that would optimize that away.
	isNaNMask := y.Op == ir.OpConst && (y.Bits(0) == signBit-1 || y.Bits(0) == infinity)
	switch {
	case v.Op == ir.OpAnd && v.Flags&ir.Implicit != 0:
		return masksCount
	case v.Op == ir.OpAnd && isNaNMask:
		return testsForNaN
	case (v.Op == ir.OpShl || v.Op == ir.OpShr) && y.Op != ir.OpAnd:
		return shifts
	}
	return noRule
}

func findOperations(m *ir.Module) (found []operation) {
	walk(m, func(v *ir.Value) {
		if rule := ruleFor(v); rule != noRule {
			found = append(found, operation{v.Op, slices.Clone(v.Args), v, rule})
		}
	})
	return found
}

// Where the pairs of words lie among the src of a judgement.
const (
	firstOperand  = 0
	secondOperand = 2
	judgedResult  = 6
)

// judge emits the checks of the operations whose result is v, which has been compiled.
func (c *compiler) judge(v *ir.Value) {
	for _, o := range c.watched.operations[v] {
		imm := &operands{operation: &o, scalar: o.args[0].Type.Scalar, count: c.words(v.Type) / v.Type.Lanes()}
		for i := range v.Type.Lanes() {
			src := c.zeros(judgedResult + 2)
			for j, arg := range o.args {
				copy(src[2*j:], c.component(arg.Resolved(), i))
			}
			copy(src[judgedResult:], c.component(v, i))
			c.emit(judgement, nil, src, imm)
		}
	}
}

// judge taints the result of an operation in the lanes where it is undefined.
func (s *sanitizer) judge(in *instr) {
	result := in.src[judgedResult:][:in.count]
	switch in.operation.rule {
	case testsForNaN:
		s.forgive(result, s.active.lanes(), ir.NotANumber|ir.OutsideDomain)
		return
	case skipsNaN:
		s.forgive(result, s.active.lanes(), ir.NotANumber)
		return
	}
	if !s.isSuspect(in) {
		return
	}
	for i, l := range s.active.lanes() {
		x, y := s.pair(in.src[firstOperand:], l), s.pair(in.src[secondOperand:], l)
		if comparesWithItself(in, x, y) {
			s.forgive(result, s.active.lanes()[i:i+1], ir.NotANumber|ir.OutsideDomain)
			continue
		}
		hazard := s.hazardOf(in, x, y, s.pair(in.src[judgedResult:], l))
		if hazard == 0 || s.firstTaint(result, l) != clean {
			continue
		}
		taint := s.blame(in, hazard, l)
		for _, r := range result {
			s.shadow.regs[r].edit(s.width)[l] = taint
		}
	}
}

// comparesWithItself reports whether a comparison may be the test x != x.
func comparesWithItself(in *instr, x, y ir.Bits) bool {
	isEquality := in.operation.op == ir.OpEq || in.operation.op == ir.OpNe
	return isEquality && x == y && math.IsNaN(in.scalar.Float(x))
}

// forgive removes the taints of some hazards.
func (s *sanitizer) forgive(regs []reg, on []lane, hazards ir.Hazards) {
	if s.allClean(regs) {
		return
	}
	for _, r := range regs {
		taints := s.shadow.regs[r].edit(s.width)
		for _, l := range on {
			if s.causes[taints[l]>>wordBits].hazard&hazards != 0 {
				taints[l] = clean
			}
		}
	}
	s.settle(regs)
}

// isSuspect rules out the common case, in which all lanes are fine, at the cost of one pass.
func (s *sanitizer) isSuspect(in *instr) bool {
	op, t := in.operation.op, in.scalar
	switch rule := in.operation.rule; {
	case t.Size() != 4 || op == ir.OpPow || op == ir.OpAtan2:
		return true
	case rule == masksCount:
		return s.exceeds(in.src[firstOperand], whole, 31)
	case rule == shifts:
		return s.exceeds(in.src[secondOperand], whole, 31)
	case rule == compares:
		return s.exceeds(in.src[firstOperand], magnitude, infinity) ||
			s.exceeds(in.src[secondOperand], magnitude, infinity)
	case rule == makesInteger:
		to, keep := in.v.Type.Scalar, uint32(whole)
		if to.IsSigned() {
			keep = magnitude
		}
		return s.exceeds(in.src[firstOperand], keep, word(float32(uint64(1)<<(to.Width()-1)))-1)
	}
	return s.exceeds(in.src[judgedResult], magnitude, infinity)
}

// hazardOf returns what is wrong with one lane's operation, or 0.
func (s *sanitizer) hazardOf(in *instr, x, y, result ir.Bits) ir.Hazards {
	t, isNaN := in.scalar, false
	switch in.operation.rule {
	case masksCount:
		y = x
		fallthrough
	case shifts:
		if y >= ir.Bits(t.Width()) {
			return ir.WideShift
		}
	case makesInteger:
		if _, defined := ir.Convert(t, in.v.Type.Scalar, x); !defined {
			return ir.BadConversion
		}
	case compares:
		isNaN = math.IsNaN(t.Float(x)) || math.IsNaN(t.Float(y))
	case makesFloat:
		isNaN = math.IsNaN(t.Float(result))
	}
	switch {
	case isNaN && s.findings.checks.NaN: // which has reported the first
	case in.operation.rule == makesFloat && isOutsideDomain(in.operation.op, t.Float(x), t.Float(y)):
		return ir.OutsideDomain
	case isNaN:
		return ir.NotANumber
	}
	return 0
}

// isOutsideDomain reports whether GPUs differ on the result of a function. They agree on log(0) and rsqrt(0).
func isOutsideDomain(op ir.Op, x, y float64) bool {
	switch op {
	case ir.OpSqrt, ir.OpRsqrt, ir.OpLog, ir.OpLog2:
		return x < 0
	case ir.OpAsin, ir.OpAcos:
		return math.Abs(x) > 1
	case ir.OpPow:
		return x < 0 || x == 0 && y <= 0
	case ir.OpAtan2:
		return x == 0 && y == 0
	}
	return false
}

// blame returns the taint of a lane's undefined result. Its cause has the operands, unless there have
// been many causes: a shader may drop millions of such results.
func (s *sanitizer) blame(in *instr, hazard ir.Hazards, l lane) uint32 {
	const manyCauses = 1 << 12
	c := cause{hazard: hazard, origin: s.here(in), use: s.here(in), judged: in}
	if len(s.causes) < manyCauses {
		c.hasOperands = true
		for i := range in.operation.args {
			c.operands[i] = s.pair(in.src[2*i:], l)
		}
	}
	return s.taintOf(c)
}

// describeNumber words the report of such a cause.
func describeNumber(c cause) string {
	o, t := c.judged.operation, c.judged.scalar
	args := make([]string, len(o.args))
	for i := range args {
		args[i] = "..."
		if c.hasOperands {
			args[i] = formatNumber(t, c.operands[i])
		}
	}
	call := fmt.Sprintf("%s(%s)", o.op, strings.Join(args, ", "))
	switch {
	case o.rule == masksCount:
		return fmt.Sprintf("shift by %s of a number that has %d bits", args[0], t.Width())
	case o.rule == shifts:
		return fmt.Sprintf("shift by %s of a number that has %d bits", args[1], t.Width())
	case o.rule == makesInteger:
		return fmt.Sprintf("conversion of %s to %s, which cannot hold it", args[0], c.judged.v.Type.Scalar)
	case o.rule == compares:
		return "comparison with NaN: " + call
	case c.hazard == ir.OutsideDomain:
		return call + " is undefined"
	}
	return call + " gives NaN"
}

// settlesNaN reports whether v only replaces a NaN by the usual one, as the pass settle-nans has it.
func settlesNaN(v *ir.Value) bool {
	if v.Op != ir.OpSelect || v.Args[0].Op != ir.OpIsNan || v.Args[0].Args[0] != v.Args[2] {
		return false
	}
	return v.Args[1].Op == ir.OpConst && v.Args[1].Bits(0) == v.Type.Scalar.NaN()
}
