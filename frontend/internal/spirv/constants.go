package spirv

import (
	"cmp"
	"math"
	"strconv"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

func isConstant(op spv.Op) bool {
	return op == spv.OpUndef || spv.OpConstantTrue <= op && op <= spv.OpSpecConstantOp
}

// isSpecial reports whether op declares a constant that the host can set, if that has a SpecId.
func isSpecial(op spv.Op) bool { return spv.OpSpecConstantTrue <= op && op <= spv.OpSpecConstant }

// declareConstant checks a constant. The IR gets it on first use, when the layouts of the types are settled.
func (r *reader) declareConstant(in *instruction) {
	t := r.typeNamed(in.typ)
	switch in.op {
	case spv.OpConstantTrue, spv.OpConstantFalse, spv.OpSpecConstantTrue, spv.OpSpecConstantFalse:
		r.need(t.op == spv.OpTypeBool, "true and false are bools")
	case spv.OpConstant, spv.OpSpecConstant:
		r.need(t.isNumber() && t.scalar != ir.Bool, "the constant is no number")
		r.need(len(in.args) == wordsIn(t.scalar), "the constant has the wrong number of words")
	case spv.OpConstantSampler:
		r.unsupported("the instruction %s", opName(in.op))
	}
	if isSpecial(in.op) && r.has(whole(in.result), spv.DecorationSpecId) {
		number := r.number(whole(in.result), spv.DecorationSpecId, 0)
		name := cmp.Or(r.names[whole(in.result)], "constant"+strconv.Itoa(number))
		g := r.m.NewGlobal(name, ir.Special, r.plain.of(t))
		g.Pos, g.Binding.Index, g.Init = in.pos, number, r.numberOf(in)
		r.variables[in.result] = &variable{instruction: in, global: g}
	}
}

func wordsIn(s ir.Scalar) int { return max(s.Size()/4, 1) }

// bitsOf returns a number that takes the first one or two words.
func bitsOf(s ir.Scalar, words []word) ir.Bits {
	bits := ir.Bits(words[0])
	if wordsIn(s) == 2 {
		bits |= ir.Bits(words[1]) << 32
	}
	return bits & s.Ones()
}

func (r *reader) numberOf(in *instruction) *ir.Value {
	t := r.resultType(in)
	if t.Scalar == ir.Bool {
		return r.m.Bool(in.op == spv.OpConstantTrue || in.op == spv.OpSpecConstantTrue)
	}
	return r.m.Const(t, bitsOf(t.Scalar, in.args))
}

// constant returns the value of an id, or nil unless it is an undef, or a constant that the host cannot change.
func (r *reader) constant(x id) *ir.Value {
	c, known := r.constants[x]
	if in := r.def(x); !known && isConstant(in.op) {
		defer r.nest()()
		c = r.makeConstant(in)
		r.constants[x] = c
	}
	return c
}

func (r *reader) makeConstant(in *instruction) *ir.Value {
	t := r.plain.part(r.typeNamed(in.typ))
	r.need(t.Len != ir.Unsized && (in.op == spv.OpUndef || t.IsPlainData()), "there is no constant of this type")
	switch in.op {
	case spv.OpUndef:
		return r.m.Undef(t)
	case spv.OpConstantNull:
		return r.m.Zero(t)
	case spv.OpSpecConstantOp:
		return nil
	case spv.OpConstantComposite, spv.OpSpecConstantComposite:
		return r.compositeConstant(in, t)
	}
	r.need(t.Kind == ir.Number && (t.Scalar == ir.Bool ||
		len(in.args) >= wordsIn(t.Scalar)), "the constant is no number")
	if r.variables[in.result] != nil {
		return nil
	}
	return r.numberOf(in)
}

func (r *reader) compositeConstant(in *instruction, t *ir.Type) *ir.Value {
	r.need(len(in.args) == t.NumParts() && t.Kind != ir.Number, "a constant has the wrong number of parts")
	parts := make([]*ir.Value, len(in.args))
	for i, arg := range in.args {
		parts[i] = r.constant(arg)
		if parts[i] == nil {
			return nil
		}
		r.need(parts[i].Type == t.Part(i), "a part of a constant has the wrong type")
		if parts[i].Op == ir.OpUndef {
			parts[i] = r.m.Zero(t.Part(i))
		}
	}
	return r.m.Composite(t, parts...)
}

// literal returns an operand that must be a constant integer, such as a scope.
func (r *reader) literal(x id) word {
	if isAmong(r.def(x).op, spv.OpSpecConstant, spv.OpSpecConstantOp) && r.constant(x) == nil {
		r.unsupported("a specialization constant as an operand of %s", opName(r.at.op))
	}
	r.need(r.typeOf(x).op == spv.OpTypeInt && r.constant(x) != nil, "an operand is no constant integer")
	return word(r.constant(x).Imm)
}

// count returns a length or a side of a workgroup, by default. If specialization constants decide it, it
// returns how too.
func (r *reader) count(x id) (int, *ir.Size) {
	budget := maxDepth
	size := r.size(x, &budget)
	if !dependsOnHost(size) {
		return r.m.Count(size), nil
	}
	return r.m.Count(size), size
}

func dependsOnHost(s *ir.Size) bool {
	return s.Op == ir.OpGlobal || s.X != nil && (dependsOnHost(s.X) || dependsOnHost(s.Y))
}

// size spells a constant as a Size, which is a tree, with at most budget nodes.
func (r *reader) size(x id, budget *int) *ir.Size {
	*budget--
	if *budget < 0 {
		r.fail("a length has more than the limit of %d terms", maxDepth)
	}
	in, t := r.def(x), r.typeOf(x)
	r.need(isConstant(in.op) && t.isNumber() && !t.scalar.IsFloat(), "a length is no constant integer")
	if c := r.constant(x); c != nil {
		n, _ := c.ConstInt()
		r.need(math.MinInt32 <= n && n <= math.MaxUint32, "a length is too large")
		return &ir.Size{Op: ir.OpConst, N: int(int32(n))}
	}
	if v := r.variables[x]; v != nil && t.scalar.Size() <= ir.I32.Size() {
		return &ir.Size{Op: ir.OpGlobal, Name: v.global.Name}
	}
	if in.op != spv.OpSpecConstantOp || t.scalar.Size() != ir.I32.Size() {
		r.unsupported("a length that is computed in other than 32 bits")
	}
	operand := func(i int) *ir.Size { return r.size(r.arg(in.args, 1+i), budget) }
	switch op := spv.Op(in.args[0]); op {
	case spv.OpSConvert:
		return r.extendedSize(operand(0), r.typeOf(in.args[1]).scalar)
	case spv.OpSelect: // y + cond * (x - y)
		difference := &ir.Size{Op: ir.OpSub, X: operand(1), Y: operand(2)}
		return &ir.Size{Op: ir.OpAdd, X: operand(2), Y: &ir.Size{Op: ir.OpMul, X: operand(0), Y: difference}}
	case spv.OpCompositeExtract:
		vector := r.def(r.arg(in.args, 1))
		r.need(vector.op == spv.OpSpecConstantComposite ||
			vector.op == spv.OpConstantComposite, "a length is no number")
		return r.size(r.arg(vector.args, int(r.arg(in.args, 2)%maxFields)), budget)
	default:
		return &ir.Size{Op: r.sizeOp(op), X: operand(0), Y: operand(1)}
	}
}

// extendedSize extends a narrow integer by its highest bit, which a Size does only for a signed one.
func (r *reader) extendedSize(x *ir.Size, from ir.Scalar) *ir.Size {
	if from.IsSigned() {
		return x
	}
	unused := &ir.Size{Op: ir.OpConst, N: ir.I32.Width() - from.Width()}
	return &ir.Size{Op: ir.OpShr, X: &ir.Size{Op: ir.OpShl, X: x, Y: unused}, Y: unused}
}

// sizeOp takes an op of either sign, since the two agree on the numbers that lengths are made of.
func (r *reader) sizeOp(op spv.Op) ir.Op {
	found, _ := findOp(op)
	if op == spv.OpSMod {
		found = ir.OpRem
	}
	if !isAmong(found, ir.SizeOps()...) {
		r.unsupported("a length that is computed with %s", opName(op))
	}
	return found
}

// special computes a value that depends on specialization constants, at the start of the function.
func (f *function) special(in *instruction) {
	defer f.nest()()
	outer := f.at
	f.atStart(func() {
		switch in.op {
		case spv.OpSpecConstantComposite, spv.OpConstantComposite:
			f.execute(&instruction{op: spv.OpCompositeConstruct, typ: in.typ, result: in.result, args: in.args})
		case spv.OpSpecConstantOp:
			inner := &instruction{op: spv.Op(in.args[0]), offset: in.offset}
			f.at = inner
			f.decodeOperands(inner, append([]word{in.typ, in.result}, in.args[1:]...))
			f.need(inner.result == in.result && inner.typ == in.typ, "the instruction gives no value")
			for _, arg := range inner.args[:min(len(inner.args), 1)] {
				f.need(isConstant(f.def(arg).op), "an operand of a constant is no constant")
			}
			f.execute(inner)
		default:
			f.define(in, f.Load(f.variables[in.result].global.Addr))
		}
	})
	f.at = outer
}
