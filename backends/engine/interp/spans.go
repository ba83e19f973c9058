package interp

import (
	"unsafe"

	"github.com/slir-lang/slir/ir"
)

// A spanKernel computes d in every lane from first up to end, which are multiples of four.
// With no list to follow it takes half a kernel's time, so the commonest ops have one too.
type spanKernel func(first, end int, d, x, y *row)

// spanKernelFor returns nil for an op that has none.
func spanKernelFor(op ir.Op, t ir.Scalar) spanKernel {
	switch {
	case int(op) >= len(spanKernels):
	case t == ir.F32:
		return spanKernels[op].floats
	case t == ir.U32, t == ir.I32 && op != ir.OpShr, t == ir.Bool:
		return spanKernels[op].words
	}
	return nil
}

var spanKernels = [...]struct{ floats, words spanKernel }{
	ir.OpAdd: {addSpan[float32], addSpan[uint32]},
	ir.OpSub: {subSpan[float32], subSpan[uint32]},
	ir.OpMul: {mulSpan[float32], mulSpan[uint32]},
	ir.OpDiv: {floats: divSpan},
	ir.OpAnd: {words: andSpan},
	ir.OpOr:  {words: orSpan},
	ir.OpXor: {words: xorSpan},
	ir.OpShl: {words: shlSpan},
	ir.OpShr: {words: shrSpan},
}

// span returns the lanes that a spanKernel would take for these, and whether that pays.
func span(on []lane) (first, end int, dense bool) {
	first, end = int(on[0])&^3, int(on[len(on)-1])|3+1
	return first, end, 2*len(on) > end-first
}

// four views the lanes from l on as numbers. Floats thus reach their registers with no detour.
func four[T float32 | uint32](r *row, l int) *[4]T {
	return (*[4]T)(unsafe.Pointer(&r[l&laneMask&^3]))
}

// pairs views the same lanes two at a time.
func pairs(r *row, l int) *[2]uint64 { return (*[2]uint64)(unsafe.Pointer(&r[l&laneMask&^3])) }

func addSpan[T float32 | uint32](first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := four[T](d, l), four[T](x, l), four[T](y, l)
		d[0], d[1], d[2], d[3] = x[0]+y[0], x[1]+y[1], x[2]+y[2], x[3]+y[3]
	}
}

func subSpan[T float32 | uint32](first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := four[T](d, l), four[T](x, l), four[T](y, l)
		d[0], d[1], d[2], d[3] = x[0]-y[0], x[1]-y[1], x[2]-y[2], x[3]-y[3]
	}
}

func mulSpan[T float32 | uint32](first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := four[T](d, l), four[T](x, l), four[T](y, l)
		d[0], d[1], d[2], d[3] = x[0]*y[0], x[1]*y[1], x[2]*y[2], x[3]*y[3]
	}
}

func divSpan(first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := four[float32](d, l), four[float32](x, l), four[float32](y, l)
		d[0], d[1], d[2], d[3] = x[0]/y[0], x[1]/y[1], x[2]/y[2], x[3]/y[3]
	}
}

func shlSpan(first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := four[uint32](d, l), four[uint32](x, l), four[uint32](y, l)
		d[0], d[1], d[2], d[3] = x[0]<<(y[0]&31), x[1]<<(y[1]&31), x[2]<<(y[2]&31), x[3]<<(y[3]&31)
	}
}

func shrSpan(first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := four[uint32](d, l), four[uint32](x, l), four[uint32](y, l)
		d[0], d[1], d[2], d[3] = x[0]>>(y[0]&31), x[1]>>(y[1]&31), x[2]>>(y[2]&31), x[3]>>(y[3]&31)
	}
}

func andSpan(first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := pairs(d, l), pairs(x, l), pairs(y, l)
		d[0], d[1] = x[0]&y[0], x[1]&y[1]
	}
}

func orSpan(first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := pairs(d, l), pairs(x, l), pairs(y, l)
		d[0], d[1] = x[0]|y[0], x[1]|y[1]
	}
}

func xorSpan(first, end int, d, x, y *row) {
	for l := first; l < end; l += 4 {
		d, x, y := pairs(d, l), pairs(x, l), pairs(y, l)
		d[0], d[1] = x[0]^y[0], x[1]^y[1]
	}
}

// What exceeds compares of each word.
const magnitude, whole = false, true

// exceeds reports whether a register may be above a limit in some active lane. The limit has no top bit.
func (g *gang) exceeds(r reg, withSign bool, limit uint32) bool {
	const twice = 1<<32 | 1
	const signs = signBit * twice
	// Two words at a time: what is above the limit carries into its sign.
	words, bias := g.regs[r].row, uint64(signBit-1-limit)*twice
	var carried, all uint64
	switch first, end, dense := span(g.active); {
	case g.regs[r].uniform():
		all = uint64(words[0])
		carried = all&^signs + bias
	case dense:
		for l := first; l < end; l += 4 {
			x := pairs(words, l)
			carried |= (x[0]&^signs + bias) | (x[1]&^signs + bias)
			all |= x[0] | x[1]
		}
	default:
		for _, l := range g.active {
			x := uint64(words[l&laneMask])
			carried, all = carried|(x&^signs+bias), all|x
		}
	}
	return carried&signs != 0 || withSign && all&signs != 0
}
