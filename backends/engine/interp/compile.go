package interp

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// Limits of a program, in 32-bit words.
const (
	maxObjectWords  = 1 << 20 // in one value or variable
	maxProgramWords = 1 << 24 // in the operands of all instructions
)

// A compiler translates legalized IR into a program.
type compiler struct {
	*program
	diags diag.List

	functions map[*ir.Func]*function
	order     []*function // callees first
	constRegs map[uint32]reg
	sizes
	layouts map[*ir.Type][]cell
	budget  int

	// The function being compiled.
	fn       *function
	values   []value // by ID
	open     []*ir.Value
	spans    map[int][]int // where the regions of each construct end, by its place in the code
	nextReg  reg
	nextVar  int
	position *ir.Value
}

func compile(entry *ir.Func, waveSize int, watched watchlist) (*program, error) {
	m := entry.Module
	c := &compiler{
		program:   &program{module: m, entry: entry.Entry, waveSize: waveSize, grain: 4, watched: watched},
		diags:     diag.List{Files: m.Files},
		functions: map[*ir.Func]*function{},
		constRegs: map[uint32]reg{},
		sizes:     sizes{},
		layouts:   map[*ir.Type][]cell{},
		budget:    maxProgramWords,
	}
	c.unit = bestUnit()
	c.globals, c.probed = map[*ir.Global]value{}, map[*ir.Value][]reg{}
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
	fn.steps = min(fn.steps+len(fn.code), manySteps)
	for _, callee := range fn.callees {
		fn.steps = min(fn.steps+callee.steps, manySteps)
	}
	allocate(fn, int(c.nextReg))
}

// link puts the constants in the first registers, and all the rest after them.
func (c *compiler) link() {
	relocate := func(regs []reg) {
		for i, r := range regs {
			regs[i] = r + reg(len(c.constants))
			if r < 0 {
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
		c.budget -= c.words(v.Type)
		if c.budget < 0 {
			c.diags.Errorf(v.Pos, "the shader is too large for the interpreter: it moves over %d words",
				maxProgramWords)
		}
		if c.diags.HasErrors() {
			return
		}
		c.instruction(v)
		c.judge(v)
	}
	c.nextVar = outer
}

func (c *compiler) instruction(v *ir.Value) {
	switch op := v.Op; {
	case op.Is(ir.Construct):
		c.construct(v)
	case op.Is(ir.Terminator):
		c.terminator(v)
	case op == ir.OpCall && c.watched.members[v.Callee].union != nil:
		c.markMember(v, c.watched.members[v.Callee])
	case op == ir.OpCall:
		c.call(v)
	case op.Class() == ir.ClassDebug:
		c.probe(v)
	case op.Is(ir.Elementwise):
		c.values[v.ID].regs = c.elementwise(v)
	case op.Class() == ir.ClassMemory, op.Class() == ir.ClassAtomic:
		isCounter := op == ir.OpCounterInc || op == ir.OpCounterDec
		c.uses.atomics = c.uses.atomics || isCounter || op.Class() == ir.ClassAtomic
		c.values[v.ID] = c.memory(v)
	case op.Class() == ir.ClassData:
		c.values[v.ID].regs = c.data(v)
	case op.Class() == ir.ClassWave:
		c.values[v.ID].regs = c.wave(v)
	case op.Class() == ir.ClassGang:
		// Each lane is a gang of its own, since idle lanes cost little here. A bool is 0 or 1.
		c.values[v.ID].regs = c.regs(v.Args[0])
	case op == ir.OpBarrier:
		what := ir.Barrier(v.Imm)
		c.uses.barriers = c.uses.barriers || what != ir.BarrierYield
		c.uses.waits = c.uses.waits || what&ir.BarrierYield != 0
		c.uses.fences |= what
		if what&ir.BarrierSync == 0 {
			c.uses.looseFences |= what
		}
		c.emit(barrier, nil, nil, nil)
	case op == ir.OpPrint:
		c.print(v)
	default:
		c.diags.Unsupportedf(v.Pos, "%s in a compute shader on the interpreter", op)
	}
}

func (c *compiler) print(v *ir.Value) {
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
		kind = scope
	case ir.OpLoop:
		kind, c.fn.steps = loop, manySteps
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
	c.fn.code = append(c.fn.code, instr{
		kind: kind, dst: regs[:len(dst)], src: regs[len(dst):], v: c.position, operands: imm,
	})
	return dst
}
