package llvm

import (
	"strconv"

	ll "github.com/llir/llvm/ir"
	"github.com/llir/llvm/ir/enum"
	"github.com/llir/llvm/ir/types"

	"github.com/slir-lang/slir/ir"
)

// A builder appends instructions to an LLVM function. Where an instruction takes a vector
// and is given a scalar, the builder repeats the scalar in each element.
type builder struct {
	*module
	fn     *ll.Func
	entry  *ll.Block   // holds what is computed once for each call
	block  *ll.Block   // nil where no path leads
	splats map[val]val // of this block

	// Code between two barriers is a segment. Segment 0 runs again whenever a gang resumes.
	segment  int
	segments []int // of each block
}

func newBuilder(m *module, fn *ll.Func) *builder {
	b := &builder{module: m, fn: fn, entry: ll.NewBlock(""), splats: map[val]val{}}
	b.enter(b.entry)
	return b
}

func newBlock() *ll.Block { return ll.NewBlock("") }

// enter adds a block to the function, and goes on in it.
func (b *builder) enter(block *ll.Block) {
	block.Parent = b.fn
	b.fn.Blocks, b.segments = append(b.fn.Blocks, block), append(b.segments, b.segment)
	b.block = block
	clear(b.splats)
}

// goTo ends the block with a jump to a new one, and goes on there.
func (b *builder) goTo(block *ll.Block) {
	b.block.NewBr(block)
	b.enter(block)
}

// hoist emits straight-line code in the entry block.
func (b *builder) hoist(emit func() val) val {
	block, splats := b.block, b.splats
	b.block, b.splats = b.entry, map[val]val{}
	defer func() { b.block, b.splats = block, splats }()
	return emit()
}

// alloca returns the address of room on the stack.
func (b *builder) alloca(t types.Type) val { return b.entry.NewAlloca(t) }

// splat returns x as a vector of n elements. It leaves a vector alone, and a scalar if n is 0.
func (b *builder) splat(x val, n int) val {
	if n == 0 || length(x) != 0 {
		return x
	}
	t := b.vector(x.Type(), n)
	if bits, ok := known(x); ok {
		return b.constant(t, bits)
	}
	if v := b.splats[x]; v != nil && length(v) == n {
		return v
	}
	one := b.block.NewInsertElement(undef(t), x, b.i32(0))
	b.splats[x] = b.shuffleBy(one, undef(t), b.ramp(n, 0, 0))
	return b.splats[x]
}

func (b *builder) pair(x, y val) (val, val) { return b.splat(x, length(y)), b.splat(y, length(x)) }

// shaped returns the type that has x's shape and elements of elem.
func (b *builder) shaped(x val, elem types.Type) types.Type { return b.vector(elem, length(x)) }

func (b *builder) add(x, y val) val {
	x, y = b.pair(x, y)
	switch {
	case is(x, 0):
		return y
	case is(y, 0):
		return x
	}
	if m, n, ok := bothKnown(x, y); ok {
		return b.constant(x.Type(), m+n)
	}
	return b.block.NewAdd(x, y)
}

func (b *builder) mul(x, y val) val {
	x, y = b.pair(x, y)
	if is(y, 1) {
		return x
	}
	if m, n, ok := bothKnown(x, y); ok {
		return b.constant(x.Type(), m*n)
	}
	return b.block.NewMul(x, y)
}

func (b *builder) and(x, y val) val {
	x, y = b.pair(x, y)
	switch isMask := bitsIn(x.Type()) == 1; {
	case is(x, 0), isMask && is(y, 1):
		return x
	case is(y, 0), isMask && is(x, 1):
		return y
	}
	return b.block.NewAnd(x, y)
}

func (b *builder) or(x, y val) val {
	x, y = b.pair(x, y)
	if is(x, 0) {
		return y
	}
	return b.block.NewOr(x, y)
}

func (b *builder) sub(x, y val) val  { return b.block.NewSub(b.pair(x, y)) }
func (b *builder) xor(x, y val) val  { return b.block.NewXor(b.pair(x, y)) }
func (b *builder) shl(x, y val) val  { return b.block.NewShl(b.pair(x, y)) }
func (b *builder) lshr(x, y val) val { return b.block.NewLShr(b.pair(x, y)) }

func (b *builder) not(x val) val {
	if bits, ok := known(x); ok && bitsIn(x.Type()) <= 64 {
		return b.constant(x.Type(), ^bits)
	}
	return b.xor(x, b.like(x, -1))
}

func (b *builder) icmp(p enum.IPred, x, y val) val {
	x, y = b.pair(x, y)
	return b.append(&ll.InstICmp{Pred: p, X: x, Y: y, Typ: b.shaped(x, types.I1)})
}

func (b *builder) fcmp(p enum.FPred, x, y val) val {
	x, y = b.pair(x, y)
	return b.append(&ll.InstFCmp{Pred: p, X: x, Y: y, Typ: b.shaped(x, types.I1)})
}

func (b *builder) equal(x, y val) val { return b.icmp(enum.IPredEQ, x, y) }
func (b *builder) isZero(x val) val   { return b.equal(x, b.like(x, 0)) }
func (b *builder) nonZero(x val) val  { return b.icmp(enum.IPredNE, x, b.like(x, 0)) }

func (b *builder) below(x, y val) val {
	x, y = b.pair(x, y)
	if m, n, ok := bothKnown(x, y); ok {
		return b.constant(b.shaped(x, types.I1), uint64(ir.FromBool(m < n)))
	}
	return b.icmp(enum.IPredULT, x, y)
}

// choose returns x where cond holds, and y elsewhere.
func (b *builder) choose(cond, x, y val) val {
	x, y = b.pair(b.splat(x, length(cond)), y)
	switch {
	case is(cond, 1), x == y:
		return x
	case is(cond, 0):
		return y
	}
	return b.block.NewSelect(cond, x, y)
}

// cast reinterprets each element.
func (b *builder) cast(x val, elem types.Type) val {
	if elemType(x.Type()) == elem {
		return x
	}
	return b.block.NewBitCast(x, b.shaped(x, elem))
}

// resize truncates or extends each integer.
func (b *builder) resize(x val, width int, signed bool) val {
	switch t, from := b.shaped(x, intType(width)), bitsIn(x.Type()); {
	case from == width:
		return x
	case from > width:
		return b.block.NewTrunc(x, t)
	case signed:
		return b.block.NewSExt(x, t)
	default:
		return b.block.NewZExt(x, t)
	}
}

// element returns element i of a vector, or a scalar itself.
func (b *builder) element(x, i val) val {
	if length(x) == 0 {
		return x
	}
	if bits, ok := known(x); ok {
		return b.constant(elemType(x.Type()), bits)
	}
	return b.block.NewExtractElement(x, i)
}

// assemble returns the vector of n elements in which element i is at(i).
func (b *builder) assemble(n int, at func(i int) val) (v val) {
	for i := range n {
		x := at(i)
		if i == 0 {
			v = undef(b.vector(x.Type(), n))
		}
		v = b.block.NewInsertElement(v, x, b.i32(i))
	}
	return v
}

func (b *builder) shuffleBy(x, y, order val) val {
	return b.append(&ll.InstShuffleVector{
		X: x, Y: y, Mask: order, Typ: b.shaped(order, elemType(x.Type())).(*types.VectorType),
	})
}

// shuffle returns the vector of n elements in which element i is element from(i) of x.
func (b *builder) shuffle(x val, n int, from func(i int) int) val {
	if bits, ok := known(x); ok {
		return b.constant(b.vector(elemType(x.Type()), n), bits)
	}
	for i := range max(n, length(x)) {
		if n != length(x) || from(i) != i {
			return b.shuffleBy(x, undef(x.Type()), b.table(types.I32, n, from))
		}
	}
	return x
}

// slice returns n elements of a vector, or a scalar itself.
func (b *builder) slice(x val, first, n int) val {
	if length(x) == 0 {
		return x
	}
	return b.shuffle(x, n, func(i int) int { return first + i })
}

// concat joins vectors of one type. If their number is no power of two, the last ones repeat.
func (b *builder) concat(parts []val) val {
	for len(parts) > 1 {
		joined := make([]val, (len(parts)+1)/2)
		for i := range joined {
			x, y := parts[2*i], parts[min(2*i+1, len(parts)-1)]
			joined[i] = b.shuffleBy(x, y, b.ramp(2*length(x), 0, 1))
		}
		parts = joined
	}
	return parts[0]
}

// bitsOf returns a mask as an integer.
func (b *builder) bitsOf(mask val) val { return b.block.NewBitCast(mask, intType(length(mask))) }

// any reports whether a lane of a mask is on.
func (b *builder) any(mask val) val {
	if bits, ok := known(mask); ok {
		return b.constant(types.I1, bits)
	}
	if length(mask) == 0 {
		return mask
	}
	return b.nonZero(b.bitsOf(mask))
}

// all reports whether every lane of a mask is on.
func (b *builder) all(mask val) val {
	if _, ok := known(mask); ok || length(mask) == 0 {
		return b.any(mask)
	}
	bits := b.bitsOf(mask)
	return b.equal(bits, &literal{typ: bits.Type(), text: "-1"})
}

// advance adds a signed number of bytes to an address.
func (b *builder) advance(addr, bytes val) val {
	if is(bytes, 0) && length(bytes) == 0 {
		return addr
	}
	t := b.vector(types.I8Ptr, max(length(addr), length(bytes)))
	return b.append(&ll.InstGetElementPtr{ElemType: types.I8, Src: addr, Indices: []val{bytes}, Typ: t})
}

func (b *builder) typed(addr val, t types.Type) val { return b.cast(addr, types.NewPointer(t)) }

// load reads memory of any alignment.
func (b *builder) load(t types.Type, addr val) *ll.InstLoad {
	load := b.block.NewLoad(t, b.typed(addr, t))
	load.Align = 1
	return load
}

// store writes memory of any alignment.
func (b *builder) store(addr, x val) *ll.InstStore {
	store := &ll.InstStore{Src: x, Dst: b.typed(addr, x.Type()), Align: 1}
	b.block.Insts = append(b.block.Insts, store)
	return store
}

// intrinsic calls a pure intrinsic that is overloaded on, and returns, its first operand's type.
func (b *builder) intrinsic(name string, args ...val) val {
	return b.callIntrinsic(name+"."+mangle(args[0].Type()), args[0].Type(), args...)
}

// callIntrinsic calls an intrinsic by its whole name. One that returns a value has no effect.
func (b *builder) callIntrinsic(name string, result types.Type, args ...val) val {
	return b.callExternal("llvm."+name, result, args...)
}

func (b *builder) callExternal(name string, result types.Type, args ...val) val {
	fn := b.declared[name]
	if fn == nil {
		fn = b.out.NewFunc(name, result)
		for _, arg := range args {
			fn.Params = append(fn.Params, ll.NewParam("", arg.Type()))
			fn.Sig.Params = append(fn.Sig.Params, arg.Type())
		}
		b.declared[name] = fn
	}
	return b.block.NewCall(fn, args...)
}

// mangle returns a type as the name of an intrinsic spells it.
func mangle(t types.Type) string {
	switch t := t.(type) {
	case *types.VectorType:
		return "v" + strconv.Itoa(int(t.Len)) + mangle(t.ElemType)
	case *types.PointerType:
		return "p0" + mangle(t.ElemType)
	case *types.FloatType:
		return "f" + strconv.Itoa(bitsIn(t))
	}
	return "i" + strconv.Itoa(bitsIn(t))
}

// An instruction is one that has a result.
type instruction interface {
	ll.Instruction
	val
}

func (b *builder) append(inst instruction) val {
	b.block.Insts = append(b.block.Insts, inst)
	return inst
}
