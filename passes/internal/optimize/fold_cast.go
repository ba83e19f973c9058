package optimize

import "github.com/slir-lang/slir/ir"

// cast folds a convert or a bitcast. Between integers of one width the two are the same, and
// convert is the one kept.
func (f *folder) cast(v *ir.Value) *ir.Value {
	x := v.Args[0]
	if x.Type == v.Type {
		return x
	}
	if x.Op == ir.OpUndef {
		return f.Undef(v.Type)
	}
	if changesOnlySign(v) {
		v.Op = ir.OpConvert
	}
	if x.Op != ir.OpConvert && x.Op != ir.OpBitcast {
		return f.onSplats(v)
	}
	switch source := x.Args[0].Resolved(); {
	case keepsBits(v) && keepsBits(x):
		return f.emit(ir.OpBitcast, v.Type, 0, source)
	case v.Op == ir.OpConvert && x.Op == ir.OpConvert && skippable(source.Type.Scalar, x.Type.Scalar, v.Type.Scalar):
		return f.emit(ir.OpConvert, v.Type, 0, source)
	}
	return nil
}

func changesOnlySign(cast *ir.Value) bool {
	from, to := cast.Args[0].Type.Scalar, cast.Type.Scalar
	return from.IsInteger() && to.IsInteger() && from.Size() == to.Size()
}

func keepsBits(cast *ir.Value) bool { return cast.Op == ir.OpBitcast || changesOnlySign(cast) }

// skippable reports whether converting by way of via gives the same as converting directly.
func skippable(from, via, to ir.Scalar) bool {
	switch {
	case from == ir.Bool:
		return true
	case from.IsFloat():
		return via.IsFloat() && via.Size() > from.Size()
	case !via.IsInteger():
		return false
	case to.IsInteger() && to.Size() <= via.Size():
		return true // only the low bits matter
	}
	return via.Size() > from.Size() && (via.IsSigned() || from.IsUnsigned())
}

// choice folds a select.
func (f *folder) choice(v *ir.Value) *ir.Value {
	for v.Args[0].Op == ir.OpNot || v.Args[0].Op == ir.OpSplat {
		if v.Args[0].Op == ir.OpNot {
			v.Args[1], v.Args[2] = v.Args[2], v.Args[1]
		}
		v.Args[0] = v.Args[0].Args[0].Resolved()
	}
	cond, x, y := f.decided(v.Args[0]), v.Args[1], v.Args[2]
	switch holds, decided := uniformBits(cond); {
	case decided && holds != 0, x == y, isUnset(y):
		return x
	case decided, isUnset(x):
		return y
	case cond.IsConst():
		return f.mix(cond, x, y)
	case cond.Type == v.Type:
		return f.logicalChoice(cond, x, y)
	}
	if x.Op == ir.OpSelect && x.Args[0] == cond {
		v.Args[1] = x.Args[1].Resolved()
	}
	if y.Op == ir.OpSelect && y.Args[0] == cond {
		v.Args[2] = y.Args[2].Resolved()
	}
	return nil
}

// mix takes each component from x or y, as a constant vector says.
func (f *folder) mix(cond, x, y *ir.Value) *ir.Value {
	for i := range cond.Type.Len {
		if cond.Bits(i) != 0 {
			y = f.emit(ir.OpInsert, y.Type, uint64(i), y, f.emit(ir.OpExtract, x.Type.Elem, uint64(i), x))
		}
	}
	return y
}

// logicalChoice turns a choice between bools, of which one is known, into logic.
func (f *folder) logicalChoice(cond, x, y *ir.Value) *ir.Value {
	yes, no := f.Const(cond.Type, 1), f.Const(cond.Type, 0)
	switch {
	case y == no || y == cond:
		return f.op(ir.OpAnd, cond, x)
	case x == yes || x == cond:
		return f.op(ir.OpOr, cond, y)
	case x == no:
		return f.op(ir.OpAnd, f.op(ir.OpNot, cond), y)
	case y == yes:
		return f.op(ir.OpOr, f.op(ir.OpNot, cond), x)
	}
	return nil
}
