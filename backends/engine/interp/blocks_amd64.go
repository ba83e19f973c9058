//go:build !purego

package interp

import "github.com/slir-lang/slir/ir"

// nativeUnit returns the loops of blocks_amd64.s, or nil if the processor lacks AVX2. It asks by itself,
// since golang.org/x/sys/cpu would ask at the start of every program, and that is slow in a virtual machine.
func nativeUnit() *unit {
	const fma, canAskSystem, avx2, vectorState = 1 << 12, 1 << 27, 1 << 5, 0b110
	lastLeaf, _, _ := cpuid(0)
	_, _, basic := cpuid(1)
	_, extended, _ := cpuid(7)
	hasInstructions := lastLeaf >= 7 && basic&fma != 0 && extended&avx2 != 0
	if !hasInstructions || basic&canAskSystem == 0 || savedState()&vectorState != vectorState {
		return nil
	}
	return &unit{
		ops:     nativeKernels[:],
		toFloat: byScalar{signed: signedToFloats, unsigned: unsignedToFloats, bools: signedToFloats},
		toInt:   byScalar{signed: floatsToSigned, unsigned: floatsToUnsigned},
		choose:  chooseWords, copy: copyWords, merge: mergeWords, elements: findElements, gather: gatherWords,
		truths: findTruths, greatest: findGreatest,
	}
}

var nativeKernels = [...]byScalar{
	ir.OpAdd:      {floats: addFloats, signed: addWords, unsigned: addWords},
	ir.OpSub:      {floats: subFloats, signed: subWords, unsigned: subWords},
	ir.OpMul:      {floats: mulFloats, signed: mulWords, unsigned: mulWords},
	ir.OpDiv:      {floats: divFloats},
	ir.OpNeg:      {floats: negFloats, signed: negWords, unsigned: negWords},
	ir.OpAbs:      {floats: absFloats, signed: absSigned},
	ir.OpEq:       {floats: eqFloats, signed: eqWords, unsigned: eqWords, bools: eqWords},
	ir.OpNe:       {floats: neFloats, signed: neWords, unsigned: neWords, bools: neWords},
	ir.OpLt:       {floats: ltFloats, signed: ltSigned, unsigned: ltUnsigned},
	ir.OpLe:       {floats: leFloats, signed: leSigned, unsigned: leUnsigned},
	ir.OpGt:       {floats: gtFloats, signed: gtSigned, unsigned: gtUnsigned},
	ir.OpGe:       {floats: geFloats, signed: geSigned, unsigned: geUnsigned},
	ir.OpMin:      {floats: minFloats, signed: minSigned, unsigned: minUnsigned},
	ir.OpMax:      {floats: maxFloats, signed: maxSigned, unsigned: maxUnsigned},
	ir.OpClamp:    {floats: clampFloats, signed: clampSigned, unsigned: clampUnsigned},
	ir.OpIsNan:    {floats: isNanFloats},
	ir.OpFma:      {floats: fmaFloats},
	ir.OpLerp:     {floats: lerpFloats},
	ir.OpSaturate: {floats: saturateFloats},
	ir.OpFloor:    {floats: floorFloats},
	ir.OpCeil:     {floats: ceilFloats},
	ir.OpFract:    {floats: fractFloats},
	ir.OpSqrt:     {floats: sqrtFloats},
	ir.OpRsqrt:    {floats: rsqrtFloats},
	ir.OpStep:     {floats: stepFloats},
	ir.OpMad:      {floats: madFloats},
	ir.OpAnd:      {signed: andWords, unsigned: andWords, bools: andWords},
	ir.OpOr:       {signed: orWords, unsigned: orWords, bools: orWords},
	ir.OpXor:      {signed: xorWords, unsigned: xorWords, bools: xorWords},
	ir.OpNot:      {signed: notWords, unsigned: notWords, bools: notBools},
	ir.OpShl:      {signed: shlWords, unsigned: shlWords},
	ir.OpShr:      {signed: shrSigned, unsigned: shrUnsigned},
}

func cpuid(leaf uint32) (a, b, c uint32)

// savedState returns the kinds of register that the system saves for a thread.
func savedState() uint32

// The fields of unit say what these do.

func copyWords(on []block, d, x *register)
func mergeWords(on []block, d, x *register)
func findElements(on []block, d, x, y *register, stride, count uint32)
func gatherWords(on []block, d, x *register, data *byte, last uint32)
func findTruths(on []block, x *register, truths *[maxBlocks]uint16)
func findGreatest(on []block, x *register, flip, keep uint32) uint32

func addFloats(on []block, d, x, y, z *register)
func subFloats(on []block, d, x, y, z *register)
func mulFloats(on []block, d, x, y, z *register)
func divFloats(on []block, d, x, y, z *register)
func negFloats(on []block, d, x, y, z *register)
func absFloats(on []block, d, x, y, z *register)
func eqFloats(on []block, d, x, y, z *register)
func neFloats(on []block, d, x, y, z *register)
func ltFloats(on []block, d, x, y, z *register)
func leFloats(on []block, d, x, y, z *register)
func gtFloats(on []block, d, x, y, z *register)
func geFloats(on []block, d, x, y, z *register)
func minFloats(on []block, d, x, y, z *register)
func maxFloats(on []block, d, x, y, z *register)
func clampFloats(on []block, d, x, y, z *register)
func isNanFloats(on []block, d, x, y, z *register)
func fmaFloats(on []block, d, x, y, z *register)
func lerpFloats(on []block, d, x, y, z *register)
func saturateFloats(on []block, d, x, y, z *register)
func floorFloats(on []block, d, x, y, z *register)
func ceilFloats(on []block, d, x, y, z *register)
func fractFloats(on []block, d, x, y, z *register)
func sqrtFloats(on []block, d, x, y, z *register)
func rsqrtFloats(on []block, d, x, y, z *register)
func stepFloats(on []block, d, x, y, z *register)
func madFloats(on []block, d, x, y, z *register)
func addWords(on []block, d, x, y, z *register)
func subWords(on []block, d, x, y, z *register)
func mulWords(on []block, d, x, y, z *register)
func andWords(on []block, d, x, y, z *register)
func orWords(on []block, d, x, y, z *register)
func xorWords(on []block, d, x, y, z *register)
func notWords(on []block, d, x, y, z *register)
func notBools(on []block, d, x, y, z *register)
func negWords(on []block, d, x, y, z *register)
func shlWords(on []block, d, x, y, z *register)
func eqWords(on []block, d, x, y, z *register)
func neWords(on []block, d, x, y, z *register)
func shrUnsigned(on []block, d, x, y, z *register)
func minUnsigned(on []block, d, x, y, z *register)
func maxUnsigned(on []block, d, x, y, z *register)
func clampUnsigned(on []block, d, x, y, z *register)
func leUnsigned(on []block, d, x, y, z *register)
func geUnsigned(on []block, d, x, y, z *register)
func gtUnsigned(on []block, d, x, y, z *register)
func ltUnsigned(on []block, d, x, y, z *register)
func shrSigned(on []block, d, x, y, z *register)
func absSigned(on []block, d, x, y, z *register)
func minSigned(on []block, d, x, y, z *register)
func maxSigned(on []block, d, x, y, z *register)
func clampSigned(on []block, d, x, y, z *register)
func leSigned(on []block, d, x, y, z *register)
func geSigned(on []block, d, x, y, z *register)
func gtSigned(on []block, d, x, y, z *register)
func ltSigned(on []block, d, x, y, z *register)
func signedToFloats(on []block, d, x, y, z *register)
func unsignedToFloats(on []block, d, x, y, z *register)
func floatsToSigned(on []block, d, x, y, z *register)
func floatsToUnsigned(on []block, d, x, y, z *register)
func chooseWords(on []block, d, x, y, z *register)
