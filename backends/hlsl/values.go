package hlsl

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// value spells an operand. An address is spelled as the place that it points to.
func (w *function) value(v *ir.Value) expr {
	if !w.relaxed {
		return w.fullValue(v)
	}
	if v.Flags&ir.Relaxed != 0 && w.of(v).silent {
		return w.spell(v)
	}
	w.relaxed = false
	x := w.fullValue(v)
	w.relaxed = true
	return call("min16"+w.typeName(v.Type), x)
}

func (w *function) fullValue(v *ir.Value) expr {
	switch n := w.of(v); {
	case v.Op == ir.OpGlobal:
		return primary(w.globals[v.Global].name)
	case v.ID == 0:
		return w.constant(v)
	case !n.silent:
		return w.declare(n.variable)
	case n.choice != nil:
		return w.choice(n.choice)
	}
	return w.compute(v)
}

func (w *function) values(list []*ir.Value) []expr {
	out := make([]expr, len(list))
	for i, v := range list {
		out[i] = w.value(v)
	}
	return out
}

// nested reports whether v is an instruction with this op that is written where it is used.
func (w *function) nested(v *ir.Value, op ir.Op) bool { return v.Op == op && w.of(v).silent }

// compute spells an instruction. One that is relaxed takes its operands as min16float or its kin.
func (w *function) compute(v *ir.Value) expr {
	if v.Flags&ir.Relaxed == 0 || v.Type.Scalar.Size() != 4 {
		return w.spell(v)
	}
	w.relaxed = true
	x := w.spell(v)
	w.relaxed = false
	return call(w.typeName(v.Type), x)
}

func (w *function) spell(v *ir.Value) expr {
	if writer := expressionWriter(v.Op); writer != nil {
		return writer(w, v)
	}
	name := intrinsicOf(v)
	if name == "" {
		return w.operation(v.Op, v)
	}
	if v.Op == ir.OpAtVertex && !v.Args[1].IsConst() {
		w.warn("D3D needs a constant vertex for " + name + ", so dxc takes the output only with -spirv")
	}
	if x := w.countedBool(v); x != nil {
		return call(strings.Replace(name, "Sum", "CountBits", 1), w.value(x))
	}
	e := call(name, w.typedValues(v.Args)...)
	switch {
	case v.Op == ir.OpSign && v.Type.Scalar != ir.I32,
		(v.Op == ir.OpCountBits || v.Op == ir.OpFirstBitLow || v.Op == ir.OpFirstBitHigh) && v.Args[0].Type != v.Type:
		return call(w.typeName(v.Type), e) // the intrinsic has another type, at least in some compilers
	}
	return e
}

// countedBool returns the condition whose lanes a sum over the wave counts, or nil.
func (w *function) countedBool(v *ir.Value) *ir.Value {
	isSum := (v.Op == ir.OpWaveReduce || v.Op == ir.OpWavePrefix) && v.Combine() == ir.CombineAdd
	if !isSum || v.Type != w.Number(ir.U32) {
		return nil
	}
	if x := v.Args[0]; w.nested(x, ir.OpConvert) && x.Args[0].Type.Scalar == ir.Bool {
		return x.Args[0]
	}
	return nil
}

// typedValues is values, but gives a type to integer literals if no other operand does.
// dxc would compute with 64 bits.
func (w *function) typedValues(args []*ir.Value) []expr {
	out := w.values(args)
	if len(args) > 0 && !w.relaxed && !slices.ContainsFunc(args, func(x *ir.Value) bool { return !w.isUntyped(x) }) {
		out[0] = call("int", out[0])
	}
	return out
}

func (w *function) isUntyped(v *ir.Value) bool {
	isInt := v.Type.Kind == ir.Number && v.Type.Scalar == ir.I32
	return isInt && (v.ID == 0 || w.nested(v, ir.OpSelect) || w.nested(v, ir.OpResult))
}

// operation spells a binary operator, applied to the operands of v.
func (w *function) operation(op ir.Op, v *ir.Value) expr {
	operator, x, y := operators[op], v.Args[0], v.Args[1]
	isShift := op == ir.OpShl || op == ir.OpShr
	if part := w.repeated(y); part != nil {
		y = part
	} else if part := w.repeated(x); part != nil && !isShift {
		x = part
	}
	args := w.typedValues([]*ir.Value{x, y})
	if isShift && w.isUntyped(x) && !w.isUntyped(y) {
		args[0] = call("int", args[0])
	}
	if n, ok := y.ConstInt(); ok && isShift && n >= 0 && y.Type.Size() == 4 {
		args[1] = primary(strconv.FormatInt(n, 10))
	}
	switch {
	case x.Type.Scalar != ir.Bool || operator.binding != bitwise:
		return binary(args[0], operator.text, operator.binding, args[1])
	case op == ir.OpXor:
		return binary(args[0], "!=", comparison, args[1])
	case v.Type.Kind == ir.Number:
		return binary(args[0], operator.text+operator.text, logical, args[1])
	}
	// HLSL 2021 has no && for vectors, and older compilers have no and().
	return call(w.typeName(v.Type), binary(args[0], operator.text, bitwise, args[1]))
}

// repeated returns the number that each component of a vector is, or nil.
func (w *function) repeated(v *ir.Value) *ir.Value {
	if v.Type.Scalar == ir.Bool {
		return nil
	}
	if w.nested(v, ir.OpSplat) || v.Op == ir.OpConst && v.Type.Kind == ir.Vector && v == w.Const(v.Type, v.Bits(0)) {
		return v.Args[0]
	}
	return nil
}

func (w *function) negation(v *ir.Value) expr {
	switch {
	case v.Op == ir.OpNeg:
		return unary("-", w.typedValues(v.Args)[0])
	case v.Type.Scalar == ir.Bool:
		return w.condition(v.Args[0], false)
	}
	return unary("~", w.typedValues(v.Args)[0])
}

// condition spells a bool, or its opposite.
func (w *function) condition(v *ir.Value, holds bool) expr {
	opposite := v.Opposite()
	switch {
	case holds:
		return w.value(v)
	case w.nested(v, ir.OpNot):
		return w.value(v.Args[0])
	case opposite != ir.OpInvalid && w.of(v).silent:
		return w.operation(opposite, v)
	}
	return unary("!", w.value(v))
}

// choice spells an if that only picks a value.
func (w *function) choice(v *ir.Value) expr {
	return w.pick(v.Args[0], v.Ctl.Regions[0].Last().Args[0], v.Ctl.Regions[1].Last().Args[0])
}

func (w *function) pick(cond, x, y *ir.Value) expr {
	yes, no := w.Bool(true), w.Bool(false)
	switch {
	case y == no:
		return binary(w.value(cond), "&&", logical, w.value(x))
	case x == yes:
		return binary(w.value(cond), "||", logical, w.value(y))
	case x == no:
		return binary(w.condition(cond, false), "&&", logical, w.value(y))
	case y == yes:
		return binary(w.condition(cond, false), "||", logical, w.value(x))
	}
	return ternary(w.value(cond), w.value(x), w.value(y))
}

// selection needs a helper for vectors: HLSL 2021 has no ?: for them, and older compilers no select().
func (w *function) selection(v *ir.Value) expr {
	cond := v.Args[0]
	if cond.Type.Kind == ir.Number {
		return w.pick(cond, v.Args[1], v.Args[2])
	}
	parts := make([]expr, v.Type.Len)
	for i := range parts {
		parts[i] = ternary(w.part(primary("c"), v.Type, i),
			w.part(primary("a"), v.Type, i), w.part(primary("b"), v.Type, i))
	}
	t := w.typeName(v.Type)
	rest := fmt.Sprintf("(%s c, %s a, %[2]s b) { return %s; }\n", w.typeName(cond.Type), t, call(t, parts...).text)
	return call(w.helper("choose", t, rest), w.values(v.Args)...)
}

func (w *function) construct(v *ir.Value) expr {
	switch {
	case v.Op == ir.OpSplat:
		return w.cast(v.Type, w.value(v.Args[0]))
	case isAggregate(v.Type):
		return w.list(v.Type, w.values(v.Args))
	}
	return call(w.typeName(v.Type), w.values(v.Args)...)
}

func (p *printer) cast(t *ir.Type, x expr) expr {
	return expr{text: "(" + p.typeName(t) + ")" + x.within(postfix), binding: prefix}
}

// converted spells v as a number or vector of another scalar.
func (w *function) converted(v *ir.Value, t *ir.Type) expr {
	if v.Type == t {
		return w.value(v)
	}
	if n, ok := v.ConstInt(); ok && t.Scalar.IsInteger() {
		return w.constant(w.ConstInt(t, n))
	}
	return call(w.typeName(t), w.value(v))
}

func (w *function) bitcast(v *ir.Value) expr {
	x := w.typedValues(v.Args)[0]
	switch s := v.Type.Scalar; {
	case s == ir.F64:
		return call(w.helper("wordsToDouble", "double", "(uint2 words) { return asdouble(words.x, words.y); }\n"), x)
	case v.Args[0].Type.Scalar == ir.F64:
		return call(w.helper("doubleToWords", "uint2",
			"(double x) { uint low, high; asuint(x, low, high); return uint2(low, high); }\n"), x)
	case s.Size() == 2:
		name := w.scalarName(s)
		return call("as"+name[:len(name)-len("_t")], x)
	default:
		return call("as"+w.scalarName(s), x)
	}
}

// access spells a part of a value or of a place.
func (w *function) access(v *ir.Value) expr {
	if field, isMember := w.memberAt(v); isMember {
		return field
	}
	base, t := v.Args[0], v.Args[0].Type
	if t.Kind == ir.Pointer {
		t = t.Elem
	}
	switch {
	case v.Op == ir.OpSwizzle:
		return w.value(base).member(v.Swizzle().String())
	case len(v.Args) == 1 && base.Op == ir.OpBufferAddr && isOpen(globalOf(base.Args[0])):
		return primary(w.globals[globalOf(base.Args[0])].fields[v.Index()])
	case len(v.Args) == 1:
		return w.part(w.value(base), t, v.Index())
	}
	if i, ok := v.Args[1].ConstInt(); ok {
		return w.part(w.value(base), t, int(i))
	}
	return element(w.value(base), t, w.value(v.Args[1]))
}

func (w *function) part(x expr, t *ir.Type, i int) expr {
	switch t.Kind {
	case ir.Number:
		return x
	case ir.Vector:
		return x.member("xyzw"[i : i+1])
	case ir.Struct:
		return x.member(w.declared(t).fields[i])
	}
	return element(x, t, primary(strconv.Itoa(i)))
}

func element(x expr, t *ir.Type, i expr) expr {
	if t.Kind == ir.Matrix && t.Cols() == 1 {
		return x.index(i).index(primary("0")) // in HLSL such a row is a vector
	}
	return x.index(i)
}

func (w *function) insert(v *ir.Value) {
	x := w.variableOf(v)
	if x != w.variableOf(v.Args[0]) {
		w.set(x, w.value(v.Args[0]))
	}
	w.assign(w.part(w.declare(x), v.Type, v.Index()), v.Args[1].Type, w.value(v.Args[1]))
}

func (w *function) print(v *ir.Value) expr {
	w.warn("D3D has no printf, so dxc takes the output only with -spirv")
	return call(intrinsics[v.Op], append([]expr{primary(quoted(w.Text(v)))}, w.values(v.Args)...)...)
}
