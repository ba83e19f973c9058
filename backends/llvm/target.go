package llvm

import (
	"slices"
	"strings"
)

// A target is what the emitter knows of the processor. LLVM compiles any vector code for
// any processor, but it does some things one lane at a time, or by calling a library.
type target struct {
	lanes     int    // of 32 bits in a register
	registers int    // for vectors
	avx2      bool   // masked loads and stores, and a permutation of one register
	avx512    bool   // mask registers, gathers, scatters, and a permutation of two registers
	rounding  bool   // instructions for floor and its kin
	halves    bool   // instructions that convert between half and float
	anyVector string // how inline assembly asks for a vector register, if that is known
}

func targetOf(features string) target {
	list := strings.Split(features, ",")
	has := func(name string) bool { return slices.Contains(list, "+"+name) }
	t := target{
		lanes:     4,
		registers: 16,
		avx2:      has("avx2"),
		avx512:    has("avx512f") && has("avx512vl") && has("avx512dq") && has("avx512bw"),
		rounding:  has("sse4.1") || has("avx2") || has("neon"),
		halves:    has("f16c") || has("neon"),
	}
	if t.avx512 || has("neon") {
		t.registers = 32
	}
	switch {
	case t.avx512:
		t.lanes, t.avx2, t.rounding, t.halves = 16, true, true, true
		t.anyVector = "v"
	case t.avx2:
		t.lanes, t.anyVector = 8, "x"
	case features == "":
		t.lanes = 8
	}
	return t
}
