package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
)

// A function is what the entry points need to know of a function that they reach.
type function struct {
	*ir.Func
	id         id
	callees    []*function
	variables  []*variable
	derivative *ir.Value // an instruction that takes one
	payload    id        // of an entry point that uses one: the variable that it comes in
	asksHelper *ir.Value // an is_helper, which Vulkan gives only to fragments
}

// body is the state of the function being written.
type body struct {
	fn                 *function
	ids                []id     // by value
	uses               []int32  // by value
	joins              []*join  // by construct
	deferred           []int32  // the values that were written at a use, innermost region last
	locals, text       section  // its variables, and all that follows them
	label              id       // of the open block; 0 where nothing is reachable
	pos                diag.Pos // of the instruction being written
	line               diag.Position
	scope, markedScope ir.ScopeID // of the instruction being written; the last that the open block has named
	precise            bool
	inputs             map[*ir.Value]input // those that are evaluated at other places, by parameter
	nvPayload          []id                // the outputs through which an amplification stage of NVIDIA's passes one
}

func (e *emitter) function(f *ir.Func) *function {
	fn := e.functions[f]
	if fn == nil {
		fn = &function{Func: f, id: e.newID()}
		e.functions[f], e.queue = fn, append(e.queue, fn)
	}
	return fn
}

// callTree returns f and all that it calls, each once.
func (f *function) callTree() []*function {
	tree, seen := []*function{f}, map[*function]bool{f: true}
	for i := 0; i < len(tree); i++ {
		for _, callee := range tree[i].callees {
			if !seen[callee] {
				seen[callee], tree = true, append(tree, callee)
			}
		}
	}
	return tree
}

func (e *emitter) writeFunction(f *function) {
	n := f.NumIDs()
	e.body = body{
		fn: f, ids: make([]id, n), uses: make([]int32, n), joins: make([]*join, n), locals: e.locals, text: e.text,
		pos: f.Pos,
	}
	f.Walk(func(v *ir.Value) {
		for _, arg := range v.Args {
			e.uses[arg.ID]++
		}
		e.noteInput(v)
	})
	params := f.Params
	if f.Entry != nil {
		params = nil
	}
	types := []id{e.typeOf(f.Result)}
	for _, p := range params {
		types = append(types, e.typeOf(p.Type))
	}
	control := word(spv.FunctionControlNone)
	if f.Flags&ir.NoInline != 0 {
		control = spv.FunctionControlDontInline
	}
	e.name(f.id, f.Name)
	e.code.add(spv.OpFunction, types[0], f.id, control, e.functionType(types))
	for i, p := range params {
		e.ids[p.ID] = e.newID()
		e.code.add(spv.OpFunctionParameter, types[i+1], e.ids[p.ID])
		e.debugName(p)
	}
	e.label = e.newID()
	e.code.add(spv.OpLabel, e.label)
	if e.debug != nil {
		e.defineFunction()
	}
	if f.Entry != nil && f.Entry.Stage.Has(ir.HasLaunch) {
		e.declareRayParams()
	} else if f.Entry != nil {
		e.declareVaryings()
	}
	e.region(f.Body)
	e.code.include(&e.locals)
	e.code.include(&e.text)
	e.code.add(spv.OpFunctionEnd)
}

// do appends an instruction with no result.
func (e *emitter) do(op spv.Op, operands ...word) { e.text.add(op, operands...) }

// emit appends an instruction, and returns its result.
func (e *emitter) emit(op spv.Op, t id, operands ...word) id {
	result := e.newID()
	e.text.join(op, []word{t, result}, operands)
	if e.precise && isContractible(op) {
		e.decorate(result, spv.DecorationNoContraction)
	}
	return result
}

// emitOn appends an instruction of v's type, whose operands are head and then those of v.
func (e *emitter) emitOn(v *ir.Value, op spv.Op, head ...word) id {
	operands := append(make([]word, 0, 8), head...)
	for _, arg := range v.Args {
		operands = append(operands, e.value(arg))
	}
	return e.emit(op, e.typeOf(v.Type), operands...)
}

// unsupported reports the instruction being written, and returns an id to go on with.
func (e *emitter) unsupported(format string, subject ...any) id {
	e.diags.Unsupportedf(e.pos, format, subject...)
	return e.newID()
}

// isDeferred reports whether v is written where it is used, and only if that use needs it.
// Many do not: a longer access chain, a shuffle or a product with a scalar looks through it.
func (e *emitter) isDeferred(v *ir.Value) bool {
	switch v.Op {
	case ir.OpFieldAddr, ir.OpElemAddr, ir.OpBufferAddr, ir.OpRawAddr, ir.OpTexelAddr, ir.OpSamplerOf, ir.OpSplat:
		return true
	case ir.OpLoad:
		return v.Type.HoldsHandle()
	case ir.OpExtract, ir.OpSwizzle, ir.OpNot:
		return e.uses[v.ID] <= 1
	}
	return false
}

// value returns the id of an operand.
func (e *emitter) value(v *ir.Value) id {
	switch {
	case v.Op == ir.OpGlobal:
		return e.global(view{global: v.Global})
	case v.ID == 0:
		return e.constant(v)
	case e.ids[v.ID] == 0:
		e.ids[v.ID] = e.compute(v)
		e.deferred = append(e.deferred, v.ID)
	}
	return e.ids[v.ID]
}

// instruction writes what is neither a construct nor a terminator.
func (e *emitter) instruction(v *ir.Value) {
	if e.isDeferred(v) {
		return
	}
	e.pos, e.precise = v.Pos, v.Flags&ir.Precise != 0
	if v.Op != ir.OpVar {
		e.markLine(v)
	}
	e.ids[v.ID] = e.compute(v)
	if v.Op.IsMath() {
		e.decorateArithmetic(v, e.ids[v.ID])
	}
}

func (e *emitter) decorateArithmetic(v *ir.Value, result id) {
	if v.Flags&ir.Relaxed != 0 {
		e.decorate(result, spv.DecorationRelaxedPrecision)
	}
	if e.precise && (v.Op == ir.OpFma || v.Op == ir.OpMad) {
		e.decorate(result, spv.DecorationNoContraction)
	}
}

// compute writes an instruction, and returns its result, or 0.
func (e *emitter) compute(v *ir.Value) id {
	if v.Op.IsMath() {
		return e.arithmetic(v)
	}
	switch v.Op.Class() {
	case ir.ClassCall:
		callee := e.function(v.Callee)
		e.fn.callees = append(e.fn.callees, callee)
		return e.emitOn(v, spv.OpFunctionCall, callee.id)
	case ir.ClassDebug:
		e.describeLocal(v)
		return 0
	case ir.ClassEffect:
		return e.effect(v)
	case ir.ClassMemory:
		return e.memory(v)
	case ir.ClassData:
		return e.data(v)
	case ir.ClassAtomic, ir.ClassBarrier:
		return e.synchronize(v)
	case ir.ClassWave:
		return e.wave(v)
	case ir.ClassEvaluation:
		return e.inputAt(v)
	case ir.ClassRay:
		return e.ray(v)
	case ir.ClassTarget:
		e.allowAnyScope()
		return e.inline(v)
	case ir.ClassPrimitive:
		return e.primitive(v)
	case ir.ClassImage:
		return e.image(v)
	}
	return e.unsupported("the op %s in SPIR-V", v.Op)
}

func (e *emitter) effect(v *ir.Value) id {
	switch v.Op {
	case ir.OpDiscard:
		e.discard()
		return 0
	case ir.OpPrint:
		e.extend("SPV_KHR_non_semantic_info", withDemote)
		set := e.importSet(&e.printf, "NonSemantic.DebugPrintf")
		return e.emitOn(v, spv.OpExtInst, set, spv.NonSemanticDebugPrintf, e.newText(e.m.Text(v)))
	}
	return e.unsupported("the op %s in SPIR-V", v.Op)
}

const demoteExtension = "SPV_EXT_demote_to_helper_invocation"

// discard ends the invocation where the target cannot count on making it a helper.
func (e *emitter) discard() {
	if !e.opts.Demote {
		e.terminate(spv.OpKill)
		return
	}
	e.enable(feature{spv.CapabilityDemoteToHelperInvocation, demoteExtension, withDemote})
	e.do(spv.OpDemoteToHelperInvocation)
}
