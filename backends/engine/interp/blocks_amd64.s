//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each function here is a loop over a list of blocks. A block is two vectors of AVX2, of eight lanes each.
//
//	SI, DI          the block, and the end of the list
//	CX              the block's first lane
//	R8              the row of d
//	R9, R10, R11    the rows of x, y and z
//	R12, R13, BX    their masks, which send every block of a uniform register to the first
//	Y0-Y1           x, and then the result
//	Y2-Y3, Y4-Y5    y and z
//	Y6-Y7           scratch
//	Y8-Y9           all ones in the active lanes
//	Y10-Y14         constants

#define BLOCKS \
	MOVQ on_base+0(FP), SI; \
	MOVQ on_len+8(FP), DI;  \
	LEAQ (SI)(DI*block__size), DI

#define OPERAND(name, row, mask) \
	MOVQ    name, AX;              \
	MOVQ    register_row(AX), row; \
	MOVWLZX register_mask(AX), mask

#define FETCH(row, mask, low, high) \
	MOVL    CX, AX;           \
	ANDL    mask, AX;         \
	VMOVDQU (row)(AX*4), low; \
	VMOVDQU 32(row)(AX*4), high

#define REPEAT \
	ADDQ $block__size, SI; \
	CMPQ SI, DI;           \
	JB   next;             \
	VZEROUPPER

#define CONSTANT(bits, to) \
	MOVL         bits, AX; \
	VMOVD        AX, X6;   \
	VPBROADCASTD X6, to

#define ACTIVE \
	VPBROADCASTW block_on(SI), Y9;              \
	VPAND        laneBits<>+0(SB), Y9, Y8;      \
	VPAND        laneBits<>+32(SB), Y9, Y9;     \
	VPCMPEQD     laneBits<>+0(SB), Y8, Y8;      \
	VPCMPEQD     laneBits<>+32(SB), Y9, Y9

// BEGIN1 to BEGIN3 open the loop of a kernel with so many operands, and END closes it.
#define BEGIN \
	BLOCKS;                    \
	MOVQ    d+24(FP), AX;         \
	MOVQ    register_row(AX), R8; \
	OPERAND(x+32(FP), R9, R12);   \
	PCALIGN $32;                  \
next:                             \
	MOVWLZX block_first(SI), CX;  \
	FETCH(R9, R12, Y0, Y1)

#define BEGIN1 BEGIN
#define BEGIN2 OPERAND(y+40(FP), R10, R13); BEGIN1; FETCH(R10, R13, Y2, Y3)
#define BEGIN3 OPERAND(z+48(FP), R11, BX); BEGIN2; FETCH(R11, BX, Y4, Y5)

#define END \
	VMOVDQU Y0, (R8)(CX*4);   \
	VMOVDQU Y1, 32(R8)(CX*4); \
	REPEAT;                   \
	RET

// EACH1 to EACH3 are whole kernels, given a macro that leaves its result in its first operand.
#define EACH1(f) BEGIN1; f(Y0); f(Y1); END
#define EACH2(f) BEGIN2; f(Y0, Y2); f(Y1, Y3); END
#define EACH3(f) BEGIN3; f(Y0, Y2, Y4); f(Y1, Y3, Y5); END

// These are whole kernels of one instruction.
#define UNARY(op) BEGIN1; op Y0, Y0; op Y1, Y1; END
#define BINARY(op) BEGIN2; op Y2, Y0, Y0; op Y3, Y1, Y1; END
#define WITH(op, bits) CONSTANT(bits, Y10); BEGIN1; op Y10, Y0, Y0; op Y10, Y1, Y1; END

DATA laneBits<>+0(SB)/8, $0x0000000200000001
DATA laneBits<>+8(SB)/8, $0x0000000800000004
DATA laneBits<>+16(SB)/8, $0x0000002000000010
DATA laneBits<>+24(SB)/8, $0x0000008000000040
DATA laneBits<>+32(SB)/8, $0x0000020000000100
DATA laneBits<>+40(SB)/8, $0x0000080000000400
DATA laneBits<>+48(SB)/8, $0x0000200000001000
DATA laneBits<>+56(SB)/8, $0x0000800000004000
GLOBL laneBits<>(SB), RODATA|NOPTR, $64

DATA wordOffsets<>+0(SB)/8, $0x0000000400000000
DATA wordOffsets<>+8(SB)/8, $0x0000000c00000008
DATA wordOffsets<>+16(SB)/8, $0x0000001400000010
DATA wordOffsets<>+24(SB)/8, $0x0000001c00000018
GLOBL wordOffsets<>(SB), RODATA|NOPTR, $32

// Floats

// The constants that the macros for floats count on.
#define FLOATS \
	VPXOR Y10, Y10, Y10;        \
	CONSTANT($const_one, Y11);  \
	CONSTANT($const_infinity, Y12)

// The predicates of VCMPPS, and the modes of VROUNDPS.
#define EQUAL $0
#define LESS $1
#define AT_MOST $2
#define UNORDERED $3
#define UNEQUAL $4
#define NOT_LESS $5
#define AT_LEAST $13
#define GREATER $14
#define DOWN $9
#define UP $10

#define TRUTHS VPSRLD $31, Y0, Y0; VPSRLD $31, Y1, Y1
#define COMPARE(how) BEGIN2; VCMPPS how, Y2, Y0, Y0; VCMPPS how, Y3, Y1, Y1; TRUTHS; END

// FLUSH leaves only the sign of a subnormal number.
#define FLUSH(x) \
	VPAND    Y12, x, Y6;  \
	VPCMPEQD Y10, Y6, Y6; \
	VPSRLD   $1, Y6, Y6;  \
	VPANDN   x, Y6, x

// VMINPS and VMAXPS give x at a tie and if either is NaN. These mend the sign of a zero, and a NaN in x.
#define MIN(x, y) \
	VMINPS    x, y, Y6;            \
	VCMPPS    EQUAL, x, y, Y7;     \
	VANDPS    y, Y7, Y7;           \
	VORPS     Y7, Y6, Y6;          \
	VCMPPS    UNORDERED, x, x, Y7; \
	VBLENDVPS Y7, y, Y6, x

#define MAX(x, y) \
	VMAXPS    x, y, Y6;            \
	VCMPPS    UNEQUAL, x, y, Y7;   \
	VORPS     y, Y7, Y7;           \
	VANDPS    Y7, Y6, Y6;          \
	VCMPPS    UNORDERED, x, x, Y7; \
	VBLENDVPS Y7, y, Y6, x

#define CLAMP(x, low, high) MAX(x, low); MIN(x, high)
#define SATURATE(x) VMAXPS Y10, x, x; VMINPS Y11, x, x
#define FLOOR(x) FLUSH(x); VROUNDPS DOWN, x, x
#define CEIL(x) FLUSH(x); VROUNDPS UP, x, x
#define FRACT(x) FLUSH(x); VROUNDPS DOWN, x, Y6; VSUBPS Y6, x, x
#define SQRT(x) FLUSH(x); VSQRTPS x, x
#define RSQRT(x) SQRT(x); VDIVPS x, Y11, x
#define IS_NAN(x) VCMPPS UNORDERED, x, x, x; VPSRLD $31, x, x
#define STEP(edge, x) VCMPPS NOT_LESS, edge, x, edge; VANDPS Y11, edge, edge
#define FMA(x, y, z) VFMADD213PS z, y, x
#define MAD(x, y, z) FLUSH(x); FLUSH(y); FLUSH(z); FMA(x, y, z)
#define LERP(x, y, s) VSUBPS x, y, y; VMULPS s, y, y; VADDPS y, x, x

#define FUNCTION(name) TEXT name(SB), NOSPLIT, $0-56

FUNCTION(·addFloats); BINARY(VADDPS)
FUNCTION(·subFloats); BINARY(VSUBPS)
FUNCTION(·mulFloats); BINARY(VMULPS)
FUNCTION(·divFloats); BINARY(VDIVPS)
FUNCTION(·negFloats); WITH(VPXOR, $const_signBit)
FUNCTION(·absFloats); WITH(VPAND, $(const_signBit-1))
FUNCTION(·eqFloats); COMPARE(EQUAL)
FUNCTION(·neFloats); COMPARE(UNEQUAL)
FUNCTION(·ltFloats); COMPARE(LESS)
FUNCTION(·leFloats); COMPARE(AT_MOST)
FUNCTION(·gtFloats); COMPARE(GREATER)
FUNCTION(·geFloats); COMPARE(AT_LEAST)
FUNCTION(·minFloats); EACH2(MIN)
FUNCTION(·maxFloats); EACH2(MAX)
FUNCTION(·clampFloats); EACH3(CLAMP)
FUNCTION(·isNanFloats); EACH1(IS_NAN)
FUNCTION(·fmaFloats); EACH3(FMA)
FUNCTION(·lerpFloats); EACH3(LERP)
FUNCTION(·saturateFloats); FLOATS; EACH1(SATURATE)
FUNCTION(·floorFloats); FLOATS; EACH1(FLOOR)
FUNCTION(·ceilFloats); FLOATS; EACH1(CEIL)
FUNCTION(·fractFloats); FLOATS; EACH1(FRACT)
FUNCTION(·sqrtFloats); FLOATS; EACH1(SQRT)
FUNCTION(·rsqrtFloats); FLOATS; EACH1(RSQRT)
FUNCTION(·stepFloats); FLOATS; EACH2(STEP)
FUNCTION(·madFloats); FLOATS; EACH3(MAD)

// Integers

// The processor's shifts give zero for a large count, where the IR's wrap it.
#define SHIFT(op) CONSTANT($31, Y10); BEGIN2; VPAND Y10, Y2, Y2; VPAND Y10, Y3, Y3; op Y2, Y0, Y0; op Y3, Y1, Y1; END

// x is at most y if it is the lesser. Adding 1 to all ones, or to zero, gives the opposite truth.
#define PICKS(op) BEGIN2; op Y2, Y0, Y2; op Y3, Y1, Y3; VPCMPEQD Y2, Y0, Y0; VPCMPEQD Y3, Y1, Y1
#define ONE CONSTANT($1, Y10)
#define OPPOSITES VPADDD Y10, Y0, Y0; VPADDD Y10, Y1, Y1

#define NEGATE(x) VPSUBD x, Y10, x
#define CLAMP_SIGNED(x, low, high) VPMAXSD low, x, x; VPMINSD high, x, x
#define CLAMP_UNSIGNED(x, low, high) VPMAXUD low, x, x; VPMINUD high, x, x

FUNCTION(·addWords); BINARY(VPADDD)
FUNCTION(·subWords); BINARY(VPSUBD)
FUNCTION(·mulWords); BINARY(VPMULLD)
FUNCTION(·andWords); BINARY(VPAND)
FUNCTION(·orWords); BINARY(VPOR)
FUNCTION(·xorWords); BINARY(VPXOR)
FUNCTION(·notWords); WITH(VPXOR, $-1)
FUNCTION(·notBools); WITH(VPXOR, $1)
FUNCTION(·negWords); VPXOR Y10, Y10, Y10; EACH1(NEGATE)
FUNCTION(·shlWords); SHIFT(VPSLLVD)
FUNCTION(·eqWords); BEGIN2; VPCMPEQD Y2, Y0, Y0; VPCMPEQD Y3, Y1, Y1; TRUTHS; END
FUNCTION(·neWords); ONE; BEGIN2; VPCMPEQD Y2, Y0, Y0; VPCMPEQD Y3, Y1, Y1; OPPOSITES; END

FUNCTION(·shrUnsigned); SHIFT(VPSRLVD)
FUNCTION(·minUnsigned); BINARY(VPMINUD)
FUNCTION(·maxUnsigned); BINARY(VPMAXUD)
FUNCTION(·clampUnsigned); EACH3(CLAMP_UNSIGNED)
FUNCTION(·leUnsigned); PICKS(VPMINUD); TRUTHS; END
FUNCTION(·geUnsigned); PICKS(VPMAXUD); TRUTHS; END
FUNCTION(·gtUnsigned); ONE; PICKS(VPMINUD); OPPOSITES; END
FUNCTION(·ltUnsigned); ONE; PICKS(VPMAXUD); OPPOSITES; END

FUNCTION(·shrSigned); SHIFT(VPSRAVD)
FUNCTION(·absSigned); UNARY(VPABSD)
FUNCTION(·minSigned); BINARY(VPMINSD)
FUNCTION(·maxSigned); BINARY(VPMAXSD)
FUNCTION(·clampSigned); EACH3(CLAMP_SIGNED)
FUNCTION(·leSigned); PICKS(VPMINSD); TRUTHS; END
FUNCTION(·geSigned); PICKS(VPMAXSD); TRUTHS; END
FUNCTION(·gtSigned); ONE; PICKS(VPMINSD); OPPOSITES; END
FUNCTION(·ltSigned); ONE; PICKS(VPMAXSD); OPPOSITES; END

// Conversions

#define POWER_OF_TWO(n) $((127+n)<<23)

// Both halves of the word convert exactly, so only their sum rounds.
#define FROM_UNSIGNED(x) \
	VPSRLD      $16, x, Y6; \
	VPAND       Y10, x, x;  \
	VCVTDQ2PS   Y6, Y6;     \
	VCVTDQ2PS   x, x;       \
	VFMADD231PS Y11, Y6, x

// Out of range, the processor gives the least integer.
#define TO_SIGNED(x) \
	VCMPPS     AT_LEAST, Y11, x, Y6; \
	VCMPPS     UNORDERED, x, x, Y7;  \
	VCVTTPS2DQ x, x;                 \
	VPXOR      Y6, x, x;             \
	VPANDN     x, Y7, x

// A number from 2³¹ on converts without that much, which then becomes its top bit.
#define TO_UNSIGNED(x) \
	VMAXPS     Y10, x, x;            \
	VCMPPS     AT_LEAST, Y11, x, Y6; \
	VANDPS     Y11, Y6, Y7;          \
	VSUBPS     Y7, x, x;             \
	VCMPPS     AT_LEAST, Y11, x, Y7; \
	VCVTTPS2DQ x, x;                 \
	VPSLLD     $31, Y6, Y6;          \
	VPOR       Y6, x, x;             \
	VPOR       Y7, x, x

FUNCTION(·signedToFloats); UNARY(VCVTDQ2PS)
FUNCTION(·unsignedToFloats); CONSTANT($0xFFFF, Y10); CONSTANT(POWER_OF_TWO(16), Y11); EACH1(FROM_UNSIGNED)
FUNCTION(·floatsToSigned); CONSTANT(POWER_OF_TWO(31), Y11); EACH1(TO_SIGNED)
FUNCTION(·floatsToUnsigned); VPXOR Y10, Y10, Y10; CONSTANT(POWER_OF_TWO(31), Y11); EACH1(TO_UNSIGNED)

// Moves

#define CHOOSE(cond, yes, no) VPSLLD $31, cond, cond; VBLENDVPS cond, yes, no, cond

FUNCTION(·chooseWords); EACH3(CHOOSE)

TEXT ·copyWords(SB), NOSPLIT, $0-40
	BEGIN1
	END

TEXT ·mergeWords(SB), NOSPLIT, $0-40
	BEGIN1
	ACTIVE
	VMOVDQU   (R8)(CX*4), Y2
	VMOVDQU   32(R8)(CX*4), Y3
	VBLENDVPS Y8, Y0, Y2, Y0
	VBLENDVPS Y9, Y1, Y3, Y1
	END

// An offset is outside if its top bit is set, and so is the result then, or if the index is not below the count.
#define ELEMENT(offset, index) \
	VPMAXUD   Y11, index, Y6;        \
	VPCMPEQD  Y6, index, Y6;         \
	VPOR      offset, Y6, Y6;        \
	VPMULLD   Y10, index, index;     \
	VPADDD    index, offset, offset; \
	VBLENDVPS Y6, Y12, offset, offset

TEXT ·findElements(SB), NOSPLIT, $0-56
	CONSTANT(stride+48(FP), Y10)
	CONSTANT(count+52(FP), Y11)
	CONSTANT($const_outside, Y12)
	EACH2(ELEMENT)

// GATHER loads eight words. Those that follow each other need only one load.
#define GATHER(x, active, scattered, done) \
	VPMINUD      Y10, x, Y6;              \
	VPCMPEQD     Y6, x, Y6;               \
	VPAND        Y6, active, active;      \
	VPERMD       x, Y11, Y7;              \
	VPADDD       wordOffsets<>(SB), Y7, Y7; \
	VPCMPEQD     Y7, x, Y7;               \
	VPAND        Y6, Y7, Y7;              \
	VMOVMSKPS    Y7, AX;                  \
	VMOVDQA      x, Y6;                   \
	CMPL         AX, $0xFF;               \
	JNE          scattered;               \
	VMOVD        X6, AX;                  \
	VMOVDQU      (DX)(AX*1), x;           \
	JMP          done;                    \
scattered:                                \
	VPXOR        x, x, x;                 \
	VPGATHERDD   active, (DX)(Y6*1), x;   \
done:

TEXT ·gatherWords(SB), NOSPLIT, $0-52
	MOVQ  data+40(FP), DX
	CONSTANT(last+48(FP), Y10)
	VPXOR Y11, Y11, Y11
	BEGIN1
	ACTIVE
	GATHER(Y0, Y8, scatteredLow, doneLow)
	GATHER(Y1, Y9, scatteredHigh, doneHigh)
	END

// Questions

TEXT ·findTruths(SB), NOSPLIT, $0-40
	BLOCKS
	OPERAND(x+24(FP), R9, R12)
	MOVQ truths+32(FP), R8

next:
	MOVWLZX   block_first(SI), CX
	FETCH(R9, R12, Y0, Y1)
	VPSLLD    $31, Y0, Y0
	VPSLLD    $31, Y1, Y1
	VMOVMSKPS Y0, AX
	VMOVMSKPS Y1, BX
	SHLL      $8, BX
	ORL       BX, AX
	MOVW      AX, (R8)
	ADDQ      $2, R8
	REPEAT
	RET

TEXT ·findGreatest(SB), NOSPLIT, $0-44
	BLOCKS
	OPERAND(x+24(FP), R9, R12)
	CONSTANT(flip+32(FP), Y10)
	CONSTANT(keep+36(FP), Y11)
	VPXOR Y12, Y12, Y12

next:
	MOVWLZX      block_first(SI), CX
	FETCH(R9, R12, Y0, Y1)
	VPXOR        Y10, Y0, Y0
	VPXOR        Y10, Y1, Y1
	CMPW         block_on(SI), $-1
	JEQ          full
	ACTIVE
	VPAND        Y8, Y0, Y0
	VPAND        Y9, Y1, Y1

full:
	VPAND        Y11, Y0, Y0
	VPAND        Y11, Y1, Y1
	VPMAXUD      Y1, Y0, Y0
	VPMAXUD      Y0, Y12, Y12
	VEXTRACTI128 $1, Y12, X0
	REPEAT
	VPMAXUD      X12, X0, X0
	VPSHUFD      $0x4E, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xB1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVD        X0, AX
	MOVL         AX, ret+40(FP)
	RET

TEXT ·cpuid(SB), NOSPLIT, $0-20
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, a+8(FP)
	MOVL BX, b+12(FP)
	MOVL CX, c+16(FP)
	RET

TEXT ·savedState(SB), NOSPLIT, $0-4
	XORL CX, CX
	XGETBV
	MOVL AX, ret+0(FP)
	RET
