package interp

import "unsafe"

// A row holds one word for each lane. Rows overlap beyond the width of their gang.
type row = [maxLanes]uint32

// A register is a row that knows when all lanes agree. Then only its first block counts,
// and an instruction whose operands are all such runs once for the whole gang.
type register struct {
	row    *row
	mask   lane // laneMask if the lanes may differ, else 0
	filled bool // the whole row is valid even so
	owners lane // of a variable: how many lanes can reach it
}

func newRegisters(n, width int) []register {
	// An odd number of cache lines keeps rows from falling into the same sets.
	stride := (width+blockLanes-1)/blockLanes*blockLanes | blockLanes
	words, registers := make([]uint32, n*stride+maxLanes+blockLanes), make([]register, n)
	words = words[-uintptr(unsafe.Pointer(&words[0]))/4%blockLanes:]
	for i := range registers {
		registers[i].row = (*row)(words[i*stride:])
	}
	return registers
}

func (r *register) uniform() bool    { return r.mask == 0 }
func (r *register) is(x uint32) bool { return r.mask == 0 && r.row[0] == x }
func (r *register) at(l lane) uint32 { return r.row[l&r.mask&laneMask] }

// set gives all lanes one value.
func (r *register) set(x uint32) {
	if !r.is(x) {
		r.overwrite(x)
	}
}

// overwrite is set for when the row is in no known state.
func (r *register) overwrite(x uint32) {
	two := uint64(x) * (1<<32 | 1)
	*(*[blockLanes / 2]uint64)(unsafe.Pointer(r.row)) = [...]uint64{two, two, two, two, two, two, two, two}
	r.mask, r.filled = 0, false
}

// fresh returns the row, for the caller to write each lane that will be read.
func (r *register) fresh() *row {
	r.mask, r.filled = laneMask, true
	return r.row
}

// spread returns the row, valid in each lane.
func (r *register) spread(width int) *row {
	if !r.filled {
		r.fill(width)
	}
	return r.row
}

func (r *register) fill(width int) {
	words := r.row[:width]
	for n := blockLanes; n < width; n *= 2 {
		copy(words[n:], words[:n])
	}
	r.filled = true
}

// edit returns the row, for the caller to change some lanes and keep the rest.
func (r *register) edit(width int) *row {
	r.spread(width)
	return r.fresh()
}
