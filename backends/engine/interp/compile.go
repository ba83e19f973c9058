package interp

import (
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Limits of a program, in 32-bit words.
const (
	maxObjectWords  = 1 << 22 // in one value or variable
	maxProgramWords = 1 << 25 // in the operands of all instructions
)

// A compiler translates legalized IR into a program.
type compiler struct {
	*program
	options engine.Options
	diags   diag.List

	functions map[*ir.Func]*function
	order     []*function // callees first
	globals   map[*ir.Global]value
	constRegs map[uint32]reg
	sizes     map[*ir.Type]int
	layouts   map[*ir.Type][]cell
	budget    int

	// The function being compiled.
	fn       *function
	values   []value // by ID
	open     []*ir.Value
	spans    map[int][]int // where the regions of each construct end, by its place in the code
	nextReg  reg
	nextVar  int
	position *ir.Value
}

// A value is the registers that hold an IR value. Until allocation, a constant's is negative.
//
// An address is an offset and, unless it is of a variable, a memory.
type value struct {
	regs   []reg
	offset int // to be added to an address
}

func compile(entry *ir.Func, options engine.Options, waveSize int) (*program, error) {
	m := entry.Module
	c := &compiler{
		program:   &program{module: m, entry: entry.Entry, waveSize: waveSize, grain: 4},
		options:   options,
		diags:     diag.List{Files: m.Files},
		functions: map[*ir.Func]*function{},
		globals:   map[*ir.Global]value{},
		constRegs: map[uint32]reg{},
		sizes:     map[*ir.Type]int{},
		layouts:   map[*ir.Type][]cell{},
		budget:    maxProgramWords,
	}
	for i, varying := range entry.Entry.Varyings {
		if varying.Builtin < ir.GlobalID || varying.Builtin > ir.NumGroups {
			c.diags.Unsupportedf(entry.Params[i].Pos, "the input %s of a compute shader", entry.Params[i].Name)
		}
	}
	c.main = c.collect(entry)
	c.placeGlobals()
	for _, fn := range c.order {
		if !c.diags.HasErrors() {
			c.function(fn)
		}
	}
	if c.diags.HasErrors() {
		return nil, c.diags.Err()
	}
	c.link()
	return c.program, nil
}

// collect adds f to the order, after all that it calls.
func (c *compiler) collect(f *ir.Func) *function {
	fn := &function{source: f}
	c.functions[f] = nil
	f.Walk(func(v *ir.Value) {
		if v.Op != ir.OpCall {
			return
		}
		switch callee, seen := c.functions[v.Callee]; {
		case !seen:
			fn.callees = append(fn.callees, c.collect(v.Callee))
		case callee == nil:
			c.diags.Unsupportedf(v.Pos, "a recursive call of %s", v.Callee.Name)
		default:
			fn.callees = append(fn.callees, callee)
		}
	})
	c.functions[f], c.order = fn, append(c.order, fn)
	return fn
}

func (c *compiler) function(fn *function) {
	f := fn.source
	fn.variableTop = len(c.privates)
	for _, callee := range fn.callees {
		fn.registerTop = max(fn.registerTop, callee.registerTop)
		fn.variableTop = max(fn.variableTop, callee.variableTop)
	}
	c.fn, c.values, c.spans = fn, make([]value, f.NumIDs()), map[int][]int{}
	c.nextReg, c.nextVar = 0, fn.variableTop
	if !c.fits(f.Result, f.Pos) {
		return
	}
	fn.params, fn.results = c.defineAll(f.Params), c.fresh(c.words(f.Result))
	c.region(f.Body)
	if c.diags.HasErrors() {
		return
	}
	for start, ends := range c.spans {
		in := &fn.code[start]
		in.skip = ends[len(ends)-1] - start - 1
		for start++; len(ends) > 0; start, ends = ends[0], ends[1:] {
			in.regions = append(in.regions, fn.code[start:ends[0]])
		}
	}
	allocate(fn, int(c.nextReg))
}

// link puts the constants in the first registers, and all the rest after them.
func (c *compiler) link() {
	relocate := func(regs []reg) {
		for i, r := range regs {
			if regs[i] = r + reg(len(c.constants)); r < 0 {
				regs[i] = ^r
			}
		}
	}
	for _, fn := range c.order {
		fn.eachOperandList(relocate)
	}
	relocate(c.privates)
	c.registers, c.variables = len(c.constants)+c.main.registerTop, c.main.variableTop
}

func (fn *function) eachOperandList(visit func([]reg)) {
	visit(fn.params)
	visit(fn.results)
	for i := range fn.code {
		visit(fn.code[i].dst)
		visit(fn.code[i].src)
	}
}

// fits reports whether an object of type t is within the limit, and complains if not.
func (c *compiler) fits(t *ir.Type, pos diag.Pos) bool {
	if c.words(t) > maxObjectWords {
		c.diags.Errorf(pos, "a value of type %s is too large: the interpreter's limit is %d MB", t, maxObjectWords>>18)
	}
	return !c.diags.HasErrors()
}

func (c *compiler) region(r ir.Region) {
	outer := c.nextVar
	for _, v := range r {
		c.position = v
		c.fits(v.Type, v.Pos)
		for _, arg := range v.Args {
			c.fits(arg.Type, v.Pos)
		}
		if c.budget -= c.words(v.Type); c.budget < 0 {
			c.diags.Errorf(v.Pos, "the shader is too large for the interpreter: it moves over %d words", maxProgramWords)
		}
		if c.diags.HasErrors() {
			return
		}
		c.instruction(v)
	}
	c.nextVar = outer
}

func (c *compiler) instruction(v *ir.Value) {
	switch op := v.Op; {
	case op.Is(ir.Construct):
		c.construct(v)
	case op.Is(ir.Terminator):
		c.terminator(v)
	case op == ir.OpCall:
		c.emit(call, c.defineAll([]*ir.Value{v}), c.flatten(v.Args), &operands{callee: c.functions[v.Callee]})
	case op.Is(ir.Elementwise):
		c.values[v.ID].regs = c.elementwise(v)
	case op >= ir.OpVar && op <= ir.OpCounterDec || op >= ir.OpAtomicLoad && op <= ir.OpAtomic:
		c.values[v.ID] = c.memory(v)
	case op >= ir.OpNonUniform && op <= ir.OpBitcast:
		c.values[v.ID].regs = c.data(v)
	case op >= ir.OpLaneIndex && op <= ir.OpIsHelper:
		c.values[v.ID].regs = c.wave(v)
	case op == ir.OpBarrier:
		c.uses.barriers = true
		c.uses.fences = c.uses.fences || ir.Barrier(v.Imm)&(ir.BarrierStorage|ir.BarrierImage) != 0
		c.emit(barrier, nil, nil, nil)
	case op == ir.OpPrint:
		c.print(v)
	default:
		c.diags.Unsupportedf(v.Pos, "%s in a compute shader on the interpreter", op)
	}
}

func (c *compiler) print(v *ir.Value) {
	if len(v.Args) > 0 && v.Args[0].Type.Kind == ir.Pointer {
		c.memberMark(v)
		return
	}
	var pairs []reg
	for _, arg := range v.Args {
		for i := range arg.Type.Lanes() {
			pairs = append(pairs, c.pair(c.component(arg, i))...)
		}
	}
	c.uses.prints = true
	c.emit(printText, nil, pairs, nil)
}

func (c *compiler) construct(v *ir.Value) {
	var kind kind
	var src []reg
	imm := &operands{}
	switch v.Op {
	case ir.OpIf:
		kind, src = branch, c.regs(v.Args[0])
	case ir.OpSwitch:
		kind, src, imm.cases = dispatch, c.pair(c.regs(v.Args[0])), map[ir.Bits]int32{}
		for i, labels := range v.Ctl.Cases {
			for _, label := range labels {
				imm.cases[label] = int32(i)
			}
		}
	case ir.OpBlock:
		kind = block
	case ir.OpLoop:
		kind = loop
		c.emit(move, c.defineAll(v.Ctl.Params), c.flatten(v.Args), nil)
	}
	start := len(c.fn.code)
	c.emit(kind, c.defineAll(v.Ctl.Results), src, imm)
	c.open = append(c.open, v)
	for _, r := range v.Ctl.Regions {
		c.region(r)
		c.spans[start] = append(c.spans[start], len(c.fn.code))
	}
	c.open = c.open[:len(c.open)-1]
}

func (c *compiler) terminator(v *ir.Value) {
	src := c.flatten(v.Args)
	switch v.Op {
	case ir.OpNext:
		c.next(c.flatten(v.Ctl.Params), src)
	case ir.OpExit:
		up := 0
		for c.open[len(c.open)-1-up] != v.Target() {
			up++
		}
		c.emit(exit, c.flatten(v.Ctl.Results), src, &operands{up: up})
	case ir.OpUnreachable:
		src = c.zeros(len(c.fn.results))
		fallthrough
	default:
		c.emit(exit, c.fn.results, src, &operands{up: len(c.open)})
	}
}

// next sets a loop's parameters, which are consecutive registers, all at once.
func (c *compiler) next(params, args []reg) {
	var dst, src []reg
	for i, arg := range args {
		if arg == params[i] {
			continue
		}
		if arg >= params[0] && arg < params[i] { // overwritten before it is read
			saved := c.fresh(1)
			c.emit(move, saved, []reg{arg}, nil)
			arg = saved[0]
		}
		dst, src = append(dst, params[i]), append(src, arg)
	}
	c.emit(move, dst, src, nil)
}

// emit appends an instruction, with lists of its own, and returns dst.
func (c *compiler) emit(kind kind, dst, src []reg, imm *operands) []reg {
	regs := slices.Concat(dst, src)
	c.budget -= len(regs)
	c.fn.code = append(c.fn.code, instr{kind: kind, dst: regs[:len(dst)], src: regs[len(dst):], v: c.position, operands: imm})
	return dst
}

func (c *compiler) fresh(n int) []reg {
	regs := make([]reg, n)
	for i := range regs {
		regs[i] = c.nextReg
		c.nextReg++
	}
	return regs
}

// defineAll gives the values new registers, and returns them all.
func (c *compiler) defineAll(values []*ir.Value) []reg {
	var all []reg
	for _, v := range values {
		if c.fits(v.Type, v.Pos) {
			c.values[v.ID].regs = c.fresh(c.words(v.Type))
			all = append(all, c.values[v.ID].regs...)
		}
	}
	return all
}

func (c *compiler) flatten(values []*ir.Value) []reg {
	var all []reg
	for _, v := range values {
		all = append(all, c.regs(v)...)
	}
	return all
}

func (c *compiler) value(v *ir.Value) value {
	switch v.Op {
	case ir.OpGlobal:
		return c.globals[v.Global]
	case ir.OpConst, ir.OpZero, ir.OpUndef:
		words := c.appendWords(nil, v)
		regs := make([]reg, len(words))
		for i, x := range words {
			regs[i] = c.constant(x)
		}
		return value{regs: regs}
	}
	return c.values[v.ID]
}

// regs returns registers that hold the whole of v, an address included.
func (c *compiler) regs(v *ir.Value) []reg {
	x := c.value(v)
	if x.offset == 0 {
		return x.regs
	}
	// An offset below outside cannot carry an address that is outside back in.
	moved := c.apply(kernelFor(ir.OpAdd, ir.U32), x.regs[0], c.constant(uint32(x.offset)))
	return append([]reg{moved}, x.regs[1:]...)
}

func (c *compiler) constant(x uint32) reg {
	r, ok := c.constRegs[x]
	if !ok {
		r = ^reg(len(c.constants))
		c.constRegs[x], c.constants = r, append(c.constants, x)
	}
	return r
}

func (c *compiler) zeros(n int) []reg { return slices.Repeat([]reg{c.constant(0)}, n) }

// appendWords appends the words of a constant.
func (c *compiler) appendWords(words []uint32, v *ir.Value) []uint32 {
	switch {
	case v.Op != ir.OpConst:
		return append(words, make([]uint32, c.words(v.Type))...)
	case v.Type.Kind == ir.Number:
		return append(words, uint32(v.Imm), uint32(v.Imm>>32))[:len(words)+c.words(v.Type)]
	}
	for _, part := range v.Args {
		words = c.appendWords(words, part)
	}
	return words
}

// words returns how many registers hold a value of type t, up to just over the limit.
func (c *compiler) words(t *ir.Type) int {
	switch t.Kind {
	case ir.Void:
		return 0
	case ir.Number, ir.Vector:
		return t.Lanes() * ((t.Scalar.Size() + 3) / 4)
	case ir.Pointer:
		if inRegisters(t.Space) {
			return 1
		}
		return 2
	case ir.Matrix, ir.Array:
		return int(min(int64(min(t.NumParts(), maxObjectWords+1))*int64(c.words(t.Elem)), maxObjectWords+1))
	case ir.Struct, ir.Union:
		n, known := c.sizes[t]
		if !known {
			n = c.wordsBefore(t, len(t.Fields))
			c.sizes[t] = n
		}
		return n
	}
	return 1
}

// wordsBefore returns where part i of a composite starts among its words.
func (c *compiler) wordsBefore(t *ir.Type, i int) int {
	if !t.HasFields() {
		return i * c.words(t.Elem)
	}
	n := 0
	for _, f := range t.Fields[:i] {
		n = min(n+c.words(f.Type), maxObjectWords+1)
	}
	return n
}
