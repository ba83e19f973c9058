package spirv

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

// A function is one that is being translated, or has been.
type function struct {
	*reader
	*ir.Builder
	stage    *stage
	decl     *instruction
	operands map[id]operand
	start    ir.Region // what comes before its code: variables, and values that depend on nothing in it
	kills    bool      // it may end the invocation

	ports  []*port // those that it takes, after its own parameters
	params map[*port]*ir.Value
	copies map[*port]*ir.Value

	open map[*block]*target
}

// An operand is what an id stands for in a function: a value, or else a pointer. A resource is the pointer that
// it was loaded from, so that it is evident wherever it is used.
type operand struct {
	value   *ir.Value
	pointer *pointer
	sampler *pointer // that OpSampledImage has put beside an image
}

func (r *reader) newFunction(s *stage, x id) *function {
	decl := r.def(x)
	r.need(decl.op == spv.OpFunction, "what is called is no function")
	// glslang puts the types of the parameters after the name.
	name, _, _ := strings.Cut(r.names[whole(x)], "(")
	if len(s.running) == 0 {
		name = s.Name
	}
	made := r.m.NewFunc(cmp.Or(strings.TrimPrefix(name, "@"), "function"), r.resultType(decl))
	made.Pos = decl.pos
	if decl.args[0]&spv.FunctionControlDontInline != 0 {
		made.Flags |= ir.NoInline
	}
	return &function{
		reader: r, Builder: &ir.Builder{Module: r.m, Func: made, Pos: made.Pos}, stage: s, decl: decl,
		operands: map[id]operand{}, params: map[*port]*ir.Value{}, copies: map[*port]*ir.Value{},
		open: map[*block]*target{},
	}
}

// translate builds the body. The operands are those that a call has made of the parameters.
func (f *function) translate(operands []operand) {
	defer f.nest()()
	f.need(!f.stage.running[f.decl.result], "a function calls itself")
	f.stage.running[f.decl.result] = true
	defer delete(f.stage.running, f.decl.result)

	params, code := f.cutParams(f.decl)
	f.need(len(params) == len(operands), "a function gets the wrong number of arguments")
	for i, param := range params {
		f.operands[param.result] = operands[i]
	}
	first := f.blocksOf(code)
	f.Fill(&f.Func.Body, func() {
		if f.Func.Entry != nil {
			f.declareInterface()
		}
		f.sequence(first)
	})
	if f.Func.Entry != nil {
		f.atStart(f.startInternals)
		f.checkInterlock()
	}
	f.Func.Body = append(f.start, f.Func.Body...)
	carryOut(f.Func)
}

// cutParams returns the parameters of a function, and its code.
func (r *reader) cutParams(decl *instruction) (params []*instruction, code []instruction) {
	code = r.bodies[decl.result]
	for ; len(code) > 0 && code[0].op != spv.OpLabel; code = code[1:] {
		if code[0].op == spv.OpFunctionParameter {
			params = append(params, &code[0])
		}
	}
	return params, code
}

// atStart puts what emit appends at the start of the function, where it is in scope everywhere.
func (f *function) atStart(emit func()) {
	var r ir.Region
	pos, precise := f.Pos, f.Precise
	f.Fill(&r, emit)
	f.start, f.Pos, f.Precise = append(f.start, r...), pos, precise
}

func (f *function) operand(x id) operand {
	if o, known := f.operands[x]; known {
		return o
	}
	if c := f.constant(x); c != nil {
		return operand{value: c}
	}
	switch in := f.def(x); {
	case isConstant(in.op):
		f.special(in)
		return f.operands[x]
	case f.variables[x] != nil:
		return operand{pointer: &pointer{variable: f.variables[x], holds: f.variables[x].holds}}
	}
	f.invalid("%%%d has no value where it is used", x)
	return operand{}
}

func (f *function) value(x id) *ir.Value {
	o := f.operand(x)
	if o.value != nil {
		return o.value
	}
	t := f.typeOf(x)
	if t.op == spv.OpTypeAccelerationStructureKHR {
		return f.handle(o.pointer)
	}
	f.plain.of(t) // which refuses all but a device address
	f.need(o.pointer != nil && o.pointer.address != nil, "an operand is no value")
	address, _ := f.bytesAt(*o.pointer)
	return address
}

func (f *function) values(ids []id) []*ir.Value {
	values := make([]*ir.Value, len(ids))
	for i, x := range ids {
		values[i] = f.value(x)
	}
	return values
}

// define gives an instruction its result.
func (f *function) define(in *instruction, x *ir.Value) {
	x = f.as(x, f.resultType(in))
	if x.ID != 0 && x.Name == "" {
		x.Name = f.names[whole(in.result)]
	}
	if x.Op.IsMath() && x.Pos == in.pos && f.has(whole(in.result), spv.DecorationRelaxedPrecision) {
		x.Flags |= ir.Relaxed
	}
	f.operands[in.result] = operand{value: x}
}

// as gives a value the type that is wanted, which may differ from its own in the sign or the width of integers.
func (f *function) as(x *ir.Value, t *ir.Type) *ir.Value {
	from := x.Type
	switch {
	case from == t:
		return x
	case from.Scalar.IsInteger() && t.Scalar.IsInteger() && from.Lanes() == t.Lanes():
		return f.convert(x, t.Scalar)
	case from.Kind == ir.Array && t.Kind == ir.Array && from.Len == t.Len && t.Elem.Scalar.IsInteger():
		return f.Assemble(t, func(i int) *ir.Value { return f.as(f.Extract(x, i), t.Elem) })
	}
	f.invalid("a value has type %s where %s belongs", from, t)
	return nil
}

// convert converts a number or a vector. A constant stays one, as indices and offsets must.
func (f *function) convert(x *ir.Value, to ir.Scalar) *ir.Value {
	f.need(x.Type.IsNumeric(), "an operand is no number or vector")
	if !x.IsConst() || !x.Type.Scalar.IsInteger() {
		return f.Convert(x, to)
	}
	return f.Assemble(f.WithScalar(x.Type, to), func(i int) *ir.Value {
		bits, _ := ir.Convert(x.Type.Scalar, to, x.Bits(i))
		return f.Const(f.Number(to), bits)
	})
}

// unsigned returns an integer as a u32.
func (f *function) unsigned(x *ir.Value) *ir.Value { return f.as(x, f.Number(ir.U32)) }

// execute translates an instruction that neither ends a block nor is a phi.
func (f *function) execute(in *instruction) {
	f.at, f.Pos = in, cmp.Or(in.pos, f.Func.Pos)
	f.Precise = f.has(whole(in.result), spv.DecorationNoContraction)
	switch in.op {
	case spv.OpNop, spv.OpLine, spv.OpNoLine, spv.OpUndef:
	case spv.OpFunctionCall:
		f.call(in)
	case spv.OpExtInst, spv.OpExtInstWithForwardRefsKHR:
		f.extended(in)
	default:
		// Each family says whether the instruction is one of its own.
		isKnown := f.memory(in) || f.data(in) || f.arithmetic(in) || f.image(in) ||
			f.synchronize(in) || f.wave(in) || f.primitive(in) || f.ray(in) || f.native(in)
		if !isKnown {
			f.unsupported("the instruction %s", opName(in.op))
		}
	}
	f.Precise = false
}

// call translates a call. The callee gets a copy for each list of variables and resources that it is passed, and
// takes only the indices into them, since the IR may hold those in any shape.
func (f *function) call(in *instruction) {
	key := fmt.Sprint(in.args[0])
	var args []*ir.Value
	pass := func(x *ir.Value) *ir.Value {
		args = append(args, x)
		return x
	}
	operands := make([]operand, len(in.args)-1)
	for i, arg := range in.args[1:] {
		operands[i] = f.argument(arg)
		operands[i].rebuild(pass)
		key += " " + operands[i].key()
	}
	callee := f.stage.functions[key]
	if callee == nil {
		callee = f.instantiate(in.args[0], operands)
		f.stage.functions[key], f.at = callee, in
	}
	for _, p := range callee.ports {
		args = append(args, f.param(p))
	}
	f.define(in, f.Call(callee.Func, args...))
	if callee.kills {
		f.kills = true
		f.If(f.Load(f.stage.killed.Addr), f.leave, nil)
	}
}

// argument returns an operand of a call. A device address is passed as a value, and a local pointer as one address.
func (f *function) argument(x id) operand {
	o := f.operand(x)
	switch {
	case o.value != nil || f.typeOf(x).isAddress():
		return operand{value: f.value(x)}
	case o.pointer.local != nil:
		return operand{pointer: &pointer{local: f.addressOf(*o.pointer), holds: o.pointer.holds}}
	}
	f.need(o.pointer.variable != nil, "a function cannot take this pointer")
	return o
}

func (f *function) instantiate(x id, arguments []operand) *function {
	callee := f.newFunction(f.stage, x)
	params, _ := f.cutParams(callee.decl)
	f.need(len(params) == len(arguments), "a function gets the wrong number of arguments")
	operands := make([]operand, len(arguments))
	for i, argument := range arguments {
		f.need(params[i].typ == f.def(f.at.args[1+i]).typ, "an argument has the wrong type")
		operands[i] = argument.rebuild(func(arg *ir.Value) *ir.Value {
			return callee.Func.AddParam(f.names[whole(params[i].result)], arg.Type)
		})
	}
	callee.translate(operands)
	return callee
}

// rebuild returns o with what pass makes of each value that a call must pass for it.
func (o operand) rebuild(pass func(*ir.Value) *ir.Value) operand {
	if o.value != nil {
		return operand{value: pass(o.value)}
	}
	return operand{pointer: o.pointer.rebuild(pass), sampler: o.sampler.rebuild(pass)}
}

// key spells what a callee knows of an argument without being passed it.
func (o operand) key() string { return o.pointer.key() + "," + o.sampler.key() }

// kill ends a fragment. The IR's discard lets it run on as a helper, so each caller is told to return too.
func (f *function) kill() {
	f.Op(ir.OpDiscard)
	if f.Func.Entry == nil {
		if f.stage.killed == nil {
			f.stage.killed = f.NewGlobal("killed", ir.Private, f.Number(ir.Bool))
			f.stage.killed.Init = f.Bool(false)
		}
		f.kills = true
		f.Store(f.stage.killed.Addr, f.Bool(true))
	}
	f.leave()
}

// leave returns from a function whose result nothing will use.
func (f *function) leave() {
	if t := f.Func.Result; t.Kind == ir.Void {
		f.Return()
	} else if t.IsPlainData() {
		f.Return(f.Zero(t))
	} else {
		f.Return(f.Undef(t))
	}
}
