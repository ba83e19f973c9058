package interp

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/slir-lang/slir/ir"
)

// A unit is the loops in which a run spends its time. Each takes a list of blocks that is not empty.
// They are written in Go here, and with vector instructions for x86-64, which is about five times as fast.
type unit struct {
	ops            []byScalar // by op; what has no blockKernel runs lane by lane
	toFloat, toInt byScalar

	choose blockKernel
	// copy may change idle lanes, and merge does not.
	copy, merge func(on []block, d, x *register)
	// elements adds the indices y, scaled, to the offsets x. What is outside stays outside.
	elements func(on []block, d, x, y *register, stride, count uint32)
	// gather loads the words at the offsets x, and zero for an offset above last.
	gather func(on []block, d, x *register, data *byte, last uint32)
	// truths gives the bools x of each block as bits.
	truths func(on []block, x *register, truths *[maxBlocks]uint16)
	// greatest returns the greatest (x ^ flip) & keep of the active lanes.
	greatest func(on []block, x *register, flip, keep uint32) uint32
}

// A blockKernel is a kernel that computes the idle lanes of a block too.
type blockKernel func(on []block, d, x, y, z *register)

type byScalar struct{ floats, signed, unsigned, bools blockKernel }

func (k byScalar) of(t ir.Scalar) blockKernel {
	switch t {
	case ir.F32:
		return k.floats
	case ir.I32:
		return k.signed
	case ir.U32:
		return k.unsigned
	case ir.Bool:
		return k.bools
	}
	return nil
}

// kernelFor returns nil for an op that has none.
func (u *unit) kernelFor(op ir.Op, t ir.Scalar) blockKernel {
	if int(op) >= len(u.ops) {
		return nil
	}
	return u.ops[op].of(t)
}

func (u *unit) converter(from, to ir.Scalar) blockKernel {
	switch {
	case to == ir.F32:
		return u.toFloat.of(from)
	case from == ir.F32:
		return u.toInt.of(to)
	}
	return nil
}

var best struct {
	once sync.Once
	unit *unit
}

func bestUnit() *unit {
	best.once.Do(func() {
		best.unit = nativeUnit()
		if best.unit == nil {
			best.unit = portableUnit()
		}
	})
	return best.unit
}

func portableUnit() *unit {
	return &unit{
		ops: portableKernels[:], choose: chooseBlocks, copy: copyBlocks, merge: mergeBlocks, elements: elementBlocks,
		gather: gatherBlocks, truths: truthsOfBlocks, greatest: greatestOfBlocks,
	}
}

// Only the commonest ops have one. With no list of lanes to follow, it takes half a kernel's time.
var portableKernels = [...]byScalar{
	ir.OpAdd: {floats: addBlocks[float32], signed: addBlocks[uint32], unsigned: addBlocks[uint32]},
	ir.OpSub: {floats: subBlocks[float32], signed: subBlocks[uint32], unsigned: subBlocks[uint32]},
	ir.OpMul: {floats: mulBlocks[float32], signed: mulBlocks[uint32], unsigned: mulBlocks[uint32]},
}

// numbersOf views a block as numbers. Floats thus reach the processor's registers with no detour.
func numbersOf[T float32 | uint32](r *register, b block) *[blockLanes]T {
	return (*[blockLanes]T)(unsafe.Pointer(&r.row[b.first&r.mask&laneMask]))
}

func (r *register) block(b block) *[blockLanes]uint32 { return numbersOf[uint32](r, b) }

func addBlocks[T float32 | uint32](on []block, d, x, y, _ *register) {
	for _, b := range on {
		d, x, y := numbersOf[T](d, b), numbersOf[T](x, b), numbersOf[T](y, b)
		for i := 0; i < blockLanes-3; i += 4 {
			d[i], d[i+1], d[i+2], d[i+3] = x[i]+y[i], x[i+1]+y[i+1], x[i+2]+y[i+2], x[i+3]+y[i+3]
		}
	}
}

func subBlocks[T float32 | uint32](on []block, d, x, y, _ *register) {
	for _, b := range on {
		d, x, y := numbersOf[T](d, b), numbersOf[T](x, b), numbersOf[T](y, b)
		for i := 0; i < blockLanes-3; i += 4 {
			d[i], d[i+1], d[i+2], d[i+3] = x[i]-y[i], x[i+1]-y[i+1], x[i+2]-y[i+2], x[i+3]-y[i+3]
		}
	}
}

func mulBlocks[T float32 | uint32](on []block, d, x, y, _ *register) {
	for _, b := range on {
		d, x, y := numbersOf[T](d, b), numbersOf[T](x, b), numbersOf[T](y, b)
		for i := 0; i < blockLanes-3; i += 4 {
			d[i], d[i+1], d[i+2], d[i+3] = x[i]*y[i], x[i+1]*y[i+1], x[i+2]*y[i+2], x[i+3]*y[i+3]
		}
	}
}

func chooseBlocks(on []block, d, cond, x, y *register) {
	for _, b := range on {
		d, x, y := d.block(b), x.block(b), y.block(b)
		for i, c := range cond.block(b) {
			d[i] = y[i] ^ (x[i]^y[i])&-(c&1)
		}
	}
}

func copyBlocks(on []block, d, x *register) {
	for _, b := range on {
		*d.block(b) = *x.block(b)
	}
}

func mergeBlocks(on []block, d, x *register) {
	for _, b := range on {
		d, x := d.block(b), x.block(b)
		for rest := b.on; rest != 0; rest &= rest - 1 {
			i := lowest(rest)
			d[i] = x[i]
		}
	}
}

func lowest(lanes uint16) int { return bits.TrailingZeros16(lanes) & (blockLanes - 1) }

func elementBlocks(on []block, d, x, y *register, stride, count uint32) {
	for _, b := range on {
		d, indices := d.block(b), y.block(b)
		for i, offset := range x.block(b) {
			d[i] = offset + indices[i]*stride
			if offset >= outside || indices[i] >= count {
				d[i] = outside
			}
		}
	}
}

func gatherBlocks(on []block, d, x *register, data *byte, last uint32) {
	bytes := unsafe.Slice(data, int64(last)+4)
	for _, b := range on {
		d, offsets := d.block(b), x.block(b)
		for rest := b.on; rest != 0; rest &= rest - 1 {
			i := lowest(rest)
			d[i] = 0
			if offsets[i] <= last {
				d[i] = binary.LittleEndian.Uint32(bytes[offsets[i]:])
			}
		}
	}
}

func truthsOfBlocks(on []block, x *register, truths *[maxBlocks]uint16) {
	for n, b := range on {
		var all uint32
		for i, truth := range x.block(b) {
			all |= truth & 1 << i
		}
		truths[n] = uint16(all)
	}
}

func greatestOfBlocks(on []block, x *register, flip, keep uint32) (most uint32) {
	for _, b := range on {
		x := x.block(b)
		for rest := b.on; rest != 0; rest &= rest - 1 {
			most = max(most, (x[lowest(rest)]^flip)&keep)
		}
	}
	return most
}
