package ir

import "math/bits"

// ImmKind says what Value.Imm means for an op.
type ImmKind uint8

// The kinds of immediate.
const (
	ImmNone        ImmKind = iota
	ImmIndex               // Value.Index
	ImmSwizzle             // a Swizzle
	ImmText                // Module.Text
	ImmCombine             // a Combine
	ImmDirection           // a Direction
	ImmPrecision           // a Precision
	ImmBarrier             // a set of Barrier
	ImmImage               // a set of ImageOperands
	ImmStream              // the number of a geometry stage's stream
	ImmRayProperty         // a RayProperty
	ImmQuery               // a set of QueryOptions
	ImmLocal               // a row of Debug.Locals
	numImmKinds
)

var immWords = [numImmKinds][]string{
	ImmCombine:   {"add", "mul", "min", "max", "and", "or", "xor"},
	ImmDirection: {"x", "y", "diagonal"},
	ImmPrecision: {"any", "coarse", "fine"},
	ImmBarrier:   {"sync", "workgroup", "storage", "image", "wave", "yield", "lock", "unlock"},
	ImmImage: {
		"compare", "bias", "lod", "grad", "offset", "offsets", "min_lod", "sample", "green", "blue", "alpha",
		"resident",
	},
	ImmStream:      {"0", "1", "2", "3"},
	ImmRayProperty: rayPropertyNames[:],
	ImmQuery:       {"micromaps"},
}

// Words returns the names of the immediate's values or, if it is a set, of its bits.
func (k ImmKind) Words() []string { return immWords[k] }

// IsSet reports whether the immediate is a set of bits.
func (k ImmKind) IsSet() bool { return k == ImmBarrier || k == ImmImage || k == ImmQuery }

// A Swizzle lists up to four components, each in four bits, counted from 1.
type Swizzle uint64

// MakeSwizzle returns the swizzle that picks these components.
func MakeSwizzle(lanes ...int) Swizzle {
	var s Swizzle
	for i, lane := range lanes {
		s |= Swizzle(lane+1) << (4 * i)
	}
	return s
}

// Len returns the number of components picked.
func (s Swizzle) Len() int { return (bits.Len64(uint64(s)) + 3) / 4 }

// At returns the component that goes to place i.
func (s Swizzle) At(i int) int { return int(s>>(4*i)&15) - 1 }

func (s Swizzle) String() string {
	letters := make([]byte, s.Len())
	for i := range letters {
		letters[i] = "?xyzw"[min(s.At(i)+1, 5)%5]
	}
	return string(letters)
}

// Combine is the operation of an atomic or a wave reduction.
type Combine uint64

// The operations.
const (
	CombineAdd Combine = iota
	CombineMul
	CombineMin
	CombineMax
	CombineAnd
	CombineOr
	CombineXor
)

// Op returns the elementwise op that combines two values.
func (c Combine) Op() Op { return [...]Op{OpAdd, OpMul, OpMin, OpMax, OpAnd, OpOr, OpXor}[c] }

// Direction is the way across a quad.
type Direction uint64

// The directions. Lane i reads lane i ^ (direction + 1).
const (
	AcrossX Direction = iota
	AcrossY
	AcrossDiagonal
)

// Precision is how finely a derivative is taken.
type Precision uint64

// The precisions.
const (
	AnyPrecision Precision = iota
	Coarse
	Fine
)

// Barrier is what a barrier does.
type Barrier uint64

// The parts of a barrier.
const (
	BarrierSync      Barrier = 1 << iota // waits for the workgroup
	BarrierWorkgroup                     // orders groupshared memory
	BarrierStorage                       // orders buffers
	BarrierImage                         // orders images
	BarrierWave                          // waits for the wave
	BarrierYield                         // lets the workgroup's other waves run; a GPU does so by itself
	BarrierLock                          // waits until the earlier fragments at this place have unlocked
	BarrierUnlock                        // lets the later ones go on
)

// IsInterlock reports whether v is a barrier that locks or unlocks.
func (v *Value) IsInterlock() bool {
	return v.Op == OpBarrier && Barrier(v.Imm)&(BarrierLock|BarrierUnlock) != 0
}

// ImageOperands lists the optional operands of an image op. They follow the fixed ones in this order.
type ImageOperands uint64

// The optional operands. The Gather bits bring none: they choose a channel other than red.
const (
	ImageCompare ImageOperands = 1 << iota // f32
	ImageBias                              // f32
	ImageLod                               // f32 when sampling, else a 32-bit integer
	ImageGrad                              // two operands: the derivatives in x and y
	ImageOffset                            // i32, or a vector of them
	ImageOffsets                           // [4]i32x2, one for each texel of a gather
	ImageMinLod                            // f32
	ImageSample                            // a 32-bit integer
	GatherGreen
	GatherBlue
	GatherAlpha
	// ImageResident brings none either. With it a read gives not texels but a bool: whether
	// all that it would touch of a sparse image are in memory.
	ImageResident
)

// Count returns the number of operands that the set brings.
func (o ImageOperands) Count() int {
	return bits.OnesCount64(uint64(o&(GatherGreen-1))) + int(FromBool(o&ImageGrad != 0))
}

// Channel returns the channel that a gather reads.
func (o ImageOperands) Channel() int { return bits.Len64(uint64(o % ImageResident / GatherGreen)) }

// ImageOperand returns one optional operand of an image op, or nil. For ImageGrad, see Gradients.
func (v *Value) ImageOperand(which ImageOperands) *Value {
	if ImageOperands(v.Imm)&which == 0 {
		return nil
	}
	return v.imageOperandsFrom(which)[0]
}

// Gradients returns the two operands of a sample with ImageGrad.
func (v *Value) Gradients() (dx, dy *Value) {
	rest := v.imageOperandsFrom(ImageGrad)
	return rest[0], rest[1]
}

func (v *Value) imageOperandsFrom(which ImageOperands) []*Value {
	return v.Args[len(v.Args)-(ImageOperands(v.Imm)&^(which-1)).Count():]
}

// AsksResidency reports whether v is an image op with ImageResident.
func (v *Value) AsksResidency() bool {
	return v.Op.Info().Imm == ImmImage && ImageOperands(v.Imm)&ImageResident != 0
}
