package interp

import "github.com/slir-lang/slir/ir"

// A program is an entry point and what it calls, compiled for the register machine.
// It is immutable, so that gangs can share it.
type program struct {
	module *ir.Module
	entry  *ir.Entry
	main   *function
	unit   *unit

	constants []uint32 // the first registers
	registers int
	variables int     // rows of private and local memory
	privates  []reg   // what each of the first variables starts as
	shared    []place // the workgroup's variables
	tables    []byte  // read-only globals
	resources []*ir.Global
	globals   map[*ir.Global]value // the address of each that is used

	listener Listener            // nil unless it is observed
	probed   map[*ir.Value][]reg // the operand of each debug op

	waveSize int
	// squareQuads is set if the pass arrange-quads has dealt the invocations to the lanes.
	// Only the sanitizer's reports need to know, so it is set only for them.
	squareQuads bool
	// widestWave is the most lanes that a wave might have had without the shader's noticing.
	widestWave int
	uses       features
	watched    watchlist
	// grain is the size of the smallest write to a buffer, and so the unit in which races are found.
	grain int
}

// features are what a program does that bears on how it may be run.
type features struct {
	waves, barriers, prints, atomics bool
	waits                            bool       // a loop may wait for another wave
	fences                           ir.Barrier // the memory that its barriers are for
	looseFences                      ir.Barrier // likewise, of those that do not wait for the workgroup
}

// A place is where a global lies in its memory.
type place struct {
	global     *ir.Global
	start, end int
}

// sharedSize returns the bytes of workgroup memory.
func (p *program) sharedSize() int {
	if len(p.shared) == 0 {
		return 0
	}
	return p.shared[len(p.shared)-1].end
}

// A function has registers and variables of its own, above those of all that it calls.
// Shaders cannot recurse, so there is no stack.
type function struct {
	source          *ir.Func
	code            []instr
	params, results []reg
	callees         []*function
	registerTop     int
	variableTop     int
	steps           int // the most instructions that a call may run, up to manySteps
}

const manySteps = 10_000

// A reg names a register, which holds one 32-bit word for each lane. Every value is a list
// of words: a narrower scalar is zero-extended, and a 64-bit one takes two, the low one first.
type reg int32

// An instr is one step of a gang. A construct is followed by the code of its regions.
type instr struct {
	kind        kind
	dst, src    []reg
	kernel      kernel
	blockKernel blockKernel // may be nil
	v           *ir.Value   // what it was compiled from
	*operands
}

// operands are the immediates of the instructions other than plain arithmetic.
type operands struct {
	regions   [][]instr
	skip      int // the instructions in regions
	up        int // of an exit: how many constructs it leaves besides its target
	cases     map[ir.Bits]int32
	callee    *function
	use       memberUse
	operation *operation // of a judgement

	eval   evaluation
	scalar ir.Scalar

	offset int    // added to the address of an access; of a variable, its first row
	count  int    // the rows of a variable, or the elements that an index may reach
	cells  []cell // where the words of an access lie
}

// kind is what an instr does. The comments give its src.
type kind uint8

const (
	compute     kind = iota // up to three words
	findNaN                 // likewise, for the isnan of a float
	computeWide             // three pairs of words
	choose                  // cond, x, y
	element                 // offset, index, memory
	move                    // one for each dst

	branch   // cond
	dispatch // a pair of words
	loop
	scope
	exit // results
	call // arguments

	declare
	loadVariable  // row
	storeVariable // row, words...
	load          // offset, memory
	store         // offset, memory, words...
	atomically    // offset, memory, two pairs of words
	length        // memory
	count         // memory
	barrier

	laneIndex
	vote       // a pair of words
	readLane   // word, lane
	printText  // words...
	markMember // an address
	judgement  // three pairs of words, and the pair of the result

	probe // the operand of a debug op
	enterCall
	leaveCall
)

// A cell is where one word of a value lies in byte-addressed memory.
type cell struct {
	offset int32
	size   uint8     // 1, 2 or 4; 0 for a handle, which takes no room in a buffer
	scalar ir.Scalar // known only in a buffer
}

// The memories that every dispatch has. The handle table of each resource global follows, and
// then the resources. A handle is the number of a memory.
const (
	noMemory = iota
	sharedMemory
	tableMemory
	firstHandleTable
)

// outside is the offset of an element that is out of bounds. No memory reaches that far.
const outside = 1 << 31
