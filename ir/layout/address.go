package layout

import "github.com/slir-lang/slir/ir"

// Memory is the name of the array of buffers that a dispatch's device addresses can reach. Its
// member 0 is empty, and stands for null.
const Memory = "$memory"

// An engine's device address has the number of a member of Memory in its upper half, and an offset
// in its lower. So each access can be held to the bounds of one buffer.
const offsetBits = 32

// Address returns the device address of an offset in a member of Memory.
func Address(member, offset int) uint64 { return uint64(member)<<offsetBits + uint64(offset) }

// SplitAddress undoes Address, and gives two u32. An address just before a buffer counts as a huge
// offset in that one, so that a report names the buffer that was meant.
func SplitAddress(b *ir.Builder, address *ir.Value) (member, offset *ir.Value) {
	nearest := b.Op(ir.OpAdd, address, b.Const(address.Type, 1<<(offsetBits-1)))
	return b.Convert(b.Op(ir.OpShr, nearest, b.Const(address.Type, offsetBits)), ir.U32), b.Convert(address, ir.U32)
}

// Coincide reports whether two layouts of one type put each number in the same place.
func Coincide(a, b *ir.Type) bool { return samePlaces(a, b, map[[2]*ir.Type]bool{}) }
