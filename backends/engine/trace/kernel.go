package trace

import (
	"math"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/passes"
)

// A kernel is a pipeline as one compute shader.
type kernel struct {
	*ir.Module
	entry        *ir.Func
	grid, faults *ir.Global

	stages                                           []*stage // by number, less one; the first generates rays
	misses, callables, closest, anyHit, intersection table

	// The functions that stand for trace_ray, call_shader and report_hit, and those that run a stage by its number.
	traceRay, callShader, reportHit *ir.Func
	run, judge, intersect           *ir.Func

	variables
}

// variables are the addresses of what each invocation keeps.
type variables struct {
	values                        [ir.NumRayProperties]*ir.Value // nil for one that nothing asks for
	payload, attributes           *ir.Value                      // unions of all their types
	depth, fault                  *ir.Value
	verdict, judgedBy             *ir.Value // on the candidate; the any-hit stage that gives it, or 0
	isReported, kind, reportedHit *ir.Value // of the last hit that an intersection stage has had accepted
}

// A table has the number of a stage, or 0, for each index that a ray may ask for.
type table []int

// noFault is above any fault.
const noFault = math.MaxUint64

func newKernel(p *engine.RayPipeline) (*kernel, error) {
	k := &kernel{Module: p.Module.Clone()}
	if err := k.findStages(p); err != nil {
		return nil, err
	}
	// These need the stages to be entry points still.
	names := []string{"choose-cpu", "dead-globals"}
	if slices.ContainsFunc(k.Globals, func(g *ir.Global) bool { return g.Type().HoldsQuery() }) {
		names = append(names, "legalize-resources") // which gives each stage its own static queries
	}
	if err := passes.Run(k.Module, nil, names...); err != nil {
		return nil, err
	}
	own := k.Funcs
	k.declare()
	k.lowerStages(own)
	k.buildRunners()
	k.buildTraceRay()
	k.buildReportHit()
	k.callShader.Build(func(b *ir.Builder) {
		k.deeper(b, func() { b.Call(k.run, k.lookUp(b, k.callables, b.Func.Params[0], noCallable)) })
		b.Return()
	})
	k.buildEntry()
	return k, nil
}

// declare adds the kernel's variables and functions.
func (k *kernel) declare() {
	u32, f32, flag := k.Number(ir.U32), k.Number(ir.F32), k.Number(ir.Bool)
	asked := []ir.RayProperty{ir.RayTMin, ir.RayFlags, ir.HitT}
	payloads, attributes := []*ir.Type{u32}, []*ir.Type{k.Vector(ir.F32, 2)}
	for _, s := range k.stages {
		s.survey()
		asked = append(asked, s.asks...)
		payloads, attributes = append(payloads, s.payloads...), append(attributes, s.attributes...)
	}
	for _, p := range asked {
		if k.values[p] == nil {
			k.values[p] = k.private(p.String(), k.RayPropertyType(p))
		}
	}
	hit := k.unionOf("Attributes", attributes)
	k.payload, k.attributes = k.private("payload", k.unionOf("Payload", payloads)), k.private("attributes", hit)
	k.depth, k.fault = k.private("nesting", u32), k.private("fault", k.Number(ir.U64))
	k.verdict, k.judgedBy = k.private("verdict", u32), k.private("judged_by", u32)
	k.isReported, k.kind = k.private("is_reported", flag), k.private("reported_kind", u32)
	k.reportedHit = k.private("reported", hit)

	k.traceRay, k.callShader = k.newFunc("ray.trace", k.Void()), k.newFunc("ray.call", k.Void(), u32)
	k.reportHit, k.run = k.newFunc("ray.report", flag, f32, u32), k.newFunc(layout.RunStage, k.Void(), u32)
	k.judge, k.intersect = k.newFunc("ray.judge", k.Void(), u32), k.newFunc("ray.intersect", k.Void(), u32)
}

func (k *kernel) private(name string, t *ir.Type) *ir.Value {
	g := k.NewGlobal("ray."+name, ir.Private, t)
	g.Init = k.Zero(t)
	return g.Addr
}

func (k *kernel) unionOf(name string, types []*ir.Type) *ir.Type {
	var members []ir.Field
	for i, t := range types {
		if slices.Index(types, t) == i {
			members = append(members, ir.Field{Name: t.String(), Type: t})
		}
	}
	return k.Union(name, members)
}

// member returns the address at which a union holds a t. Stages may spell one payload with different types.
func member(b *ir.Builder, union *ir.Value, t *ir.Type) *ir.Value {
	return b.FieldAddr(union, slices.IndexFunc(union.Type.Elem.Fields, func(f ir.Field) bool { return f.Type == t }))
}

func loadMember(b *ir.Builder, union *ir.Value, t *ir.Type) *ir.Value {
	x := b.Load(member(b, union, t))
	x.Unchecked |= ir.InactiveMember
	return x
}

// newFunc adds a function that reports and coverage leave out.
func (k *kernel) newFunc(name string, result *ir.Type, params ...*ir.Type) *ir.Func {
	f := k.NewFunc(name, result)
	f.Flags = ir.Library
	for _, t := range params {
		f.AddParam("", t)
	}
	return f
}

// newBuffer adds a structured buffer, and returns it with the address of its first element.
func (k *kernel) newBuffer(b *ir.Builder, name string, elem *ir.Type, writable bool) (*ir.Global, *ir.Value) {
	contents := layout.Apply(&k.Types, k.Array(elem, ir.Unsized), ir.CStyle, ir.ColumnMajor)
	g := k.NewGlobal(name, ir.Handle, k.Buffer(ir.Structured, contents, writable))
	return g, b.ElemAddr(b.BufferAddr(b.Load(g.Addr)), b.Uint(0))
}

func (k *kernel) buildEntry() {
	generate := k.stages[0]
	k.entry = k.newFunc("ray.launch", k.Void())
	k.entry.Pos = generate.Pos
	k.entry.Entry = &ir.Entry{
		Name: k.entry.Name, Stage: ir.Compute, GroupSize: [3]int{1 << tileBits, 1, 1},
		WaveSize: generate.point.WaveSize, WaveRange: generate.point.WaveRange,
	}
	tile, index := k.entry.Input(ir.GroupID), k.entry.Input(ir.LocalIndex)
	k.entry.Build(func(b *ir.Builder) {
		var at *ir.Value
		k.grid, at = k.newBuffer(b, "ray.grid", k.Vector(ir.U32, 4), false)
		grid := b.Load(at)
		ray, size := buildRayOf(b, grid, tile, index), b.Swizzle(grid, ir.MakeSwizzle(0, 1, 2))
		b.If(b.Op(ir.OpAll, b.Op(ir.OpLt, ray, size)), nil, func() { b.Return() })
		k.set(b, ir.LaunchID, ray)
		k.set(b, ir.LaunchSize, size)
		b.Store(k.fault, b.Const(k.fault.Type.Elem, noFault))
		if k.recurses() {
			b.Call(k.run, b.Uint(generate.number))
		} else {
			b.Call(generate.Func)
		}
		b.If(k.isSound(b), nil, func() { k.publishFault(b, ray, size) })
		b.Return()
	})
	// A search for cycles that starts here enters each at k.run, which the passes then leave whole.
	k.Funcs = slices.Insert(k.Funcs[:len(k.Funcs)-1], 0, k.entry)
}

// set gives a property its value, if a stage asks for it.
func (k *kernel) set(b *ir.Builder, p ir.RayProperty, x *ir.Value) {
	if k.values[p] != nil {
		b.Store(k.values[p], x)
	}
}

// lookUp returns the stage at an index of a table. An index past its end is a fault, and gives none.
func (k *kernel) lookUp(b *ir.Builder, t table, index *ir.Value, beyond fault) *ir.Value {
	if len(t) == 0 && beyond != noCallable {
		return b.Uint(0) // a pipeline needs no miss shaders, and no hit groups
	}
	stages := b.Assemble(b.Array(index.Type, len(t)+1), func(i int) *ir.Value {
		if i == len(t) {
			return b.Uint(0)
		}
		return b.Uint(t[i])
	})
	g := b.NewGlobal("ray.table", ir.Private, stages.Type)
	g.Flags, g.Init = ir.ReadOnly, stages
	b.If(b.Op(ir.OpLt, index, b.Uint(len(t))), nil, func() { k.fail(b, beyond, index) })
	return b.Load(b.ElemAddr(g.Addr, b.Op(ir.OpMin, index, b.Uint(len(t)))))
}

// deeper runs body one level of TraceRay or CallShader further in, if there is one.
func (k *kernel) deeper(b *ir.Builder, body func()) {
	depth := b.Load(k.depth)
	b.If(b.Op(ir.OpLt, depth, b.Uint(layout.MaxStageDepth)), nil, func() { k.fail(b, tooDeep, depth) })
	b.If(k.isSound(b), func() {
		b.Store(k.depth, b.Op(ir.OpAdd, depth, b.Uint(1)))
		body()
		b.Store(k.depth, b.Op(ir.OpSub, b.Load(k.depth), b.Uint(1)))
	}, nil)
}

func (k *kernel) isSound(b *ir.Builder) *ir.Value {
	return b.Op(ir.OpEq, b.Load(k.fault), b.Const(k.fault.Type.Elem, noFault))
}

// fail notes the first fault of an invocation.
func (k *kernel) fail(b *ir.Builder, f fault, index *ir.Value) {
	b.If(k.isSound(b), func() {
		b.Store(k.fault, b.Op(ir.OpOr, b.Convert(index, ir.U64), b.Const(k.fault.Type.Elem, ir.Bits(f)<<32)))
	}, nil)
}

// publishFault tells the host of the invocation's fault, unless an earlier ray has one.
func (k *kernel) publishFault(b *ir.Builder, ray, size *ir.Value) {
	number, u64 := b.Extract(ray, 2), k.fault.Type.Elem
	for _, axis := range []int{1, 0} {
		number = b.Op(ir.OpAdd, b.Op(ir.OpMul, number, b.Extract(size, axis)), b.Extract(ray, axis))
	}
	var at *ir.Value
	k.faults, at = k.newBuffer(b, "ray.faults", u64, true)
	word := b.Op(ir.OpOr, b.Op(ir.OpShl, b.Convert(number, ir.U64), b.Const(u64, faultBits)), b.Load(k.fault))
	b.EmitImm(ir.OpAtomic, u64, uint64(ir.CombineMin), at, word)
}
