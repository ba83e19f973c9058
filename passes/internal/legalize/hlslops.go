package legalize

import "github.com/slir-lang/slir/ir"

// HLSLOps rewrites the instructions that HLSL has for other types only, or not at all. The bit
// casts that remain are of 16- or 32-bit components, or between a double and two words.
func HLSLOps(f *ir.Func) {
	dissolveGangs(f)
	expandWhere(f, lacksHLSLGeometry)
	replaceEach(f, hlslReplacement)
}

// lacksHLSLGeometry counts doubles too, which dxc would round to floats.
func lacksHLSLGeometry(v *ir.Value) bool {
	return isDegenerateGeometry(v) || v.Op.Class() == ir.ClassGeometry && v.Type.Scalar == ir.F64
}

func hlslReplacement(b *ir.Builder, v *ir.Value) *ir.Value {
	switch v.Op {
	case ir.OpBitcast:
		if !isHLSLCast(v.Args[0].Type, v.Type) {
			return castByPieces(b, v.Args[0], v.Type)
		}
	case ir.OpSelect:
		if v.Type.Scalar == ir.NoScalar {
			return b.Choose(v.Args[0], v.Type, func() *ir.Value { return v.Args[1] }, func() *ir.Value {
				return v.Args[2]
			})
		}
	case ir.OpStore:
		if x := v.Args[1]; x.Op == ir.OpZero && x.Type.Kind == ir.Array && x.Type.Leaves() > maxListedZeros {
			return clearByLoop(b, v.Args[0])
		}
	case ir.OpElemAddr, ir.OpIndex:
		return strayElement(b, v)
	case ir.OpAtomic:
		if v.Args[0].Op == ir.OpRawAddr && v.Type.Scalar.IsFloat() {
			return atomicByExchange(b, v)
		}
	case ir.OpWaveReduce, ir.OpReverseBits:
		s := v.Type.Scalar
		takesOnlyUnsigned := v.Op == ir.OpReverseBits && s == ir.I32 || v.Combine() >= ir.CombineAnd
		if s.IsSigned() && takesOnlyUnsigned {
			x := b.Convert(v.Args[0], s.Unsigned())
			return b.Convert(b.EmitImm(v.Op, x.Type, v.Imm, x), s)
		}
	}
	return integerReplacement(b, v)
}

func isHLSLCast(from, to *ir.Type) bool {
	if from.Scalar == ir.F64 || to.Scalar == ir.F64 {
		return from.Size() == 8 && (from.Scalar == ir.U32 || to.Scalar == ir.U32)
	}
	return from.Lanes() == to.Lanes() && (from.Scalar.IsFloat() || to.Scalar.IsFloat())
}

// castByPieces is a bit cast made of shifts and conversions.
func castByPieces(b *ir.Builder, x *ir.Value, t *ir.Type) *ir.Value {
	if x.Type.Lanes() == t.Lanes() && x.Type.Scalar.IsInteger() && t.Scalar.IsInteger() {
		return b.Convert(x, t.Scalar)
	}
	from, to := x.Type.Scalar.Unsigned(), t.Scalar.Unsigned()
	lanes := make([]*ir.Value, x.Type.Lanes())
	for i := range lanes {
		lanes[i] = castNumber(b, b.Extract(x, i), from)
	}
	return b.Assemble(t, func(i int) *ir.Value {
		if n := from.Size() / to.Size(); n > 0 {
			return castNumber(b, b.Convert(shifted(b, ir.OpShr, lanes[i/n], i%n*to.Width()), to), t.Scalar)
		}
		return castNumber(b, joined(b, lanes[i*to.Size()/from.Size():], to), t.Scalar)
	})
}

func shifted(b *ir.Builder, op ir.Op, x *ir.Value, bits int) *ir.Value {
	if bits == 0 {
		return x
	}
	return b.Op(op, x, b.ConstInt(x.Type, int64(bits)))
}

// joined returns the integer whose bits are those of the first pieces, the lowest first.
func joined(b *ir.Builder, pieces []*ir.Value, s ir.Scalar) *ir.Value {
	whole, width := b.Convert(pieces[0], s), pieces[0].Type.Scalar.Width()
	for i := 1; i*width < s.Width(); i++ {
		whole = b.Op(ir.OpOr, whole, shifted(b, ir.OpShl, b.Convert(pieces[i], s), i*width))
	}
	return whole
}

// castNumber reinterprets a number from or to the unsigned integer of its size.
func castNumber(b *ir.Builder, x *ir.Value, s ir.Scalar) *ir.Value {
	words := b.Vector(ir.U32, 2)
	switch from := x.Type.Scalar; {
	case from.IsInteger() && s.IsInteger():
		return b.Convert(x, s)
	case from == ir.F64:
		x = b.Bitcast(x, words)
		return joined(b, []*ir.Value{b.Extract(x, 0), b.Extract(x, 1)}, s)
	case s == ir.F64:
		x = b.Construct(words, b.Convert(x, ir.U32), b.Convert(shifted(b, ir.OpShr, x, 32), ir.U32))
	}
	return b.Bitcast(x, b.Number(s))
}

// maxListedZeros is the size of the largest array that is cleared without a loop.
const maxListedZeros = 16

func clearByLoop(b *ir.Builder, addr *ir.Value) *ir.Value {
	t := addr.Type.Elem.Plain()
	if t.Kind != ir.Array || t.Leaves() <= maxListedZeros {
		return b.Store(addr, b.Zero(t))
	}
	return b.Count(b.Int(t.Len), func(i *ir.Value) {
		i.Name = "i"
		clearByLoop(b, b.ElemAddr(addr, i))
	})
}

// strayElement replaces an element that is not there, which compilers refuse even in dead code.
func strayElement(b *ir.Builder, v *ir.Value) *ir.Value {
	t := v.Args[0].Type
	if v.Op == ir.OpElemAddr {
		t = t.Elem
	}
	if t.Len == 0 && v.Type.Space == ir.Local {
		return b.Var("nowhere", t.Elem)
	} else if t.Len == 0 && !v.Type.Space.IsBuffer() {
		return b.NewGlobal("nowhere", v.Type.Space, t.Elem).Addr
	}
	if n, ok := v.Args[1].ConstInt(); ok && (n < 0 || t.Len != ir.Unsized && n >= int64(t.Len)) {
		index := b.Var("index", v.Args[1].Type)
		b.Store(index, v.Args[1])
		v.Args[1] = b.Load(index)
	}
	return nil
}

// atomicByExchange retries an exchange of bits until no other invocation has come between.
func atomicByExchange(b *ir.Builder, v *ir.Value) *ir.Value {
	bits := b.Number(v.Type.Scalar.Unsigned())
	addr := b.RawAddr(v.Args[0].Args[0], v.Args[0].Args[1], bits)
	loop := b.Loop(func(loop *ir.Value) {
		expected := loop.Ctl.Params[0]
		old := castNumber(b, expected, v.Type.Scalar)
		combined := castNumber(b, b.Op(v.Combine().Op(), old, v.Args[1]), bits.Scalar)
		found := b.Emit(ir.OpAtomicCompareExchange, bits, addr, expected, combined)
		expected.Name, found.Name = "expected", "found"
		b.If(b.Op(ir.OpEq, found, expected), func() { b.Exit(loop, old) }, nil)
		b.Next(loop, found)
	}, b.Zero(bits))
	return b.Func.AddResult(loop, v.Type)
}
