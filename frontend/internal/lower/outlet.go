package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/lower/host"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A stream, or an output of a mesh stage, is written in place, also by the functions that it is passed to:
//
//	void corner(inout TriangleStream<Vertex> strip, float2 at) { ... strip.Append(v); }
//
// Each of its varyings is an address of its own. So such an argument is a loan: a stand-in that is
// never part of the IR. The instance that borrows it has a parameter for each address in its place.

// outlet is the place of such outputs.
type outlet struct{ host.Outlet }

func (b *body) code() host.Code { return host.Code{Builder: b.Builder, Reshape: b.reshape} }

const copiesStream = "copying a stream, or passing it through an interface value"

func (p outlet) load(b *body) *ir.Value {
	if _, isStream := p.Stream(); isStream {
		b.diags.Unsupportedf(b.Pos, copiesStream)
		return b.Undef(b.Struct("Stream", nil))
	}
	b.diags.Errorf(b.Pos, "the outputs of a mesh stage cannot be read")
	return b.Undef(p.Type)
}

func (p outlet) store(b *body, x *ir.Value) {
	if _, isStream := p.Stream(); isStream {
		b.diags.Unsupportedf(b.Pos, copiesStream)
		return
	}
	p.Store(b.code(), x)
}

func (p outlet) field(_ *body, i int) place { return outlet{p.Field(i)} }

func (p outlet) elem(b *body, i *ir.Value) place {
	part, ok := p.Elem(i)
	if !ok {
		b.diags.Unsupportedf(b.Pos, "an index that varies, or is out of range, into structs within a mesh output")
		return memory{b.temp(p.Type.Elem)}
	}
	return outlet{part}
}

// lend returns the argument that stands for p in a call of f, or nil if f must get a copy.
func (b *body) lend(p outlet, f *typed.Func) *ir.Value {
	if _, isStream := p.Stream(); isIntrinsic(f) && !isStream || f.Dynamic() != nil {
		return nil
	}
	return b.loan(p.Outlet)
}

func (b *body) loan(out host.Outlet) *ir.Value {
	loan := &ir.Value{Op: ir.OpUndef, Type: b.Pointer(ir.Output, out.Type)}
	b.loans[loan] = out
	return loan
}

// isLoan reports whether an argument is one. No other is the address of an output.
func isLoan(arg *ir.Value) bool { return arg.IsOutput() }

// callee returns the instance that takes these arguments, and what to pass it.
func (b *body) callee(f *typed.Func, args []*ir.Value) (*instance, []*ir.Value) {
	if !slices.ContainsFunc(args, isLoan) {
		return b.instance(f, args, b), args
	}
	var spread []*ir.Value
	for _, arg := range args {
		if isLoan(arg) {
			spread = append(spread, b.loans[arg].Operands...)
		} else {
			spread = append(spread, arg)
		}
	}

	isSameShape := func(x outlet, arg *ir.Value) bool { return x.OutletShape == b.loans[arg].OutletShape }
	for _, inst := range b.borrowers[f] {
		if slices.EqualFunc(inst.borrowed, args, isSameShape) && slices.EqualFunc(inst.ir.Params, spread, sameType) {
			return inst, spread
		}
	}
	inst := b.newInstance(f, args, b)
	b.borrowers[f] = append(b.borrowers[f], inst)
	b.spreadParams(inst, args)
	return inst, spread
}

// spreadParams replaces each parameter whose argument is a loan by one for each of its operands.
func (l *lowerer) spreadParams(inst *instance, args []*ir.Value) {
	f, params := inst.ir, inst.ir.Params
	f.Params, inst.borrowed = nil, make([]outlet, len(args))
	for i, p := range params {
		if !isLoan(args[i]) {
			f.Params = append(f.Params, p)
			continue
		}
		lent := l.loans[args[i]]
		own := host.Outlet{OutletShape: lent.OutletShape}
		for _, operand := range lent.Operands {
			own.Operands = append(own.Operands, f.AddParam(operand.Name, operand.Type))
		}
		inst.borrowed[i] = outlet{own}
	}
}

// bindParams gives the parameters of an instance their places.
func (b *body) bindParams(inst *instance) {
	rest := b.Func.Params
	for i := range numParams(inst.f) {
		if v := param(inst.f, i); inst.borrowed != nil && inst.borrowed[i].Type != nil {
			b.vars[v], rest = inst.borrowed[i], rest[len(inst.borrowed[i].Operands):]
		} else {
			b.bindParam(v, rest[0])
			rest = rest[1:]
		}
	}
}

// toStream lowers Append, as emit_vertex, or RestartStrip.
func (c *builtinCall) toStream(op ir.Op) *ir.Value {
	out, isLent := c.loans[c.args[0]]
	if !isLent {
		if !c.unused {
			c.diags.Errorf(c.Pos, "this stream is no parameter of the geometry stage")
		}
		return nil
	}
	if op == ir.OpEmitVertex {
		out.Store(c.code(), c.args[1])
	}
	number, _ := out.Stream()
	return c.EmitImm(op, c.Void(), uint64(number))
}

// dispatchMesh passes a groupshared variable as it is. Any other payload is copied to one, as the
// first invocation has it.
func (c *builtinCall) dispatchMesh() *ir.Value {
	counts, x := c.args[:3:3], c.args[3]
	if !x.Type.IsPlainData() {
		c.diags.Errorf(c.Pos, "a payload cannot hold a resource, and %s does", c.f.Params[3].Type)
		return nil
	}
	if x.Op == ir.OpLoad && x.Args[0].Type.Space == ir.Workgroup {
		addr := x.Args[0]
		if addr.Op == ir.OpGlobal {
			return c.Op(ir.OpDispatchMesh, append(counts, addr)...)
		}
		c.EmitImm(ir.OpBarrier, c.Void(), uint64(ir.BarrierSync|ir.BarrierWorkgroup))
		x = c.Load(addr)
	}

	g := c.meshPayloads[x.Type]
	if g == nil {
		g = c.NewGlobal("payload", ir.Workgroup, x.Type)
		g.Pos, c.meshPayloads[x.Type] = c.Pos, g
	}
	c.If(c.Op(ir.OpEq, c.input(ir.LocalIndex), c.Uint(0)), func() { c.Store(g.Addr, x).Flags |= ir.Temporary }, nil)
	return c.Op(ir.OpDispatchMesh, append(counts, g.Addr)...)
}

// makePatch ends a hull stage. Once all control points are written, the first runs the patch function.
func (b *body) makePatch(pipeline *host.Pipeline) {
	b.Op(ir.OpPatchBarrier)
	isFirst := b.Op(ir.OpEq, b.Func.Input(ir.InvocationID), b.Uint(0))
	b.If(isFirst, func() { b.callThrough(pipeline.PatchFunction, pipeline) }, nil)
}
