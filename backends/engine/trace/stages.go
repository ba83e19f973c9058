package trace

import (
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
)

// A stage is an entry point of the pipeline, with what it and its functions do.
type stage struct {
	*ir.Func
	point  *ir.Entry // as it was, before the stage became a plain function
	number int

	asks                 []ir.RayProperty
	statics              []*ir.Value // the addresses of private variables
	payloads, attributes []*ir.Type
	calls                bool // it runs other stages
}

// findStages fills the tables, and removes all other entry points.
func (k *kernel) findStages(p *engine.RayPipeline) (failure error) {
	add := func(name string, kind ir.Stage) int {
		if failure != nil || name == "" && kind != ir.RayGeneration {
			return 0
		}
		var f *ir.Func
		f, failure = engine.FindEntry(k.Module, name, kind)
		if failure == nil && k.stageOf(f) == nil {
			k.stages = append(k.stages, &stage{Func: f, point: f.Entry, number: len(k.stages) + 1})
		}
		return 1 + slices.IndexFunc(k.stages, func(s *stage) bool { return s.Func == f })
	}
	add(p.RayGeneration, ir.RayGeneration)
	for _, name := range p.Miss {
		k.misses = append(k.misses, add(name, ir.Miss))
	}
	for _, name := range p.Callable {
		k.callables = append(k.callables, add(name, ir.Callable))
	}
	for _, group := range p.Hit {
		k.closest = append(k.closest, add(group.Closest, ir.ClosestHit))
		k.anyHit = append(k.anyHit, add(group.Any, ir.AnyHit))
		k.intersection = append(k.intersection, add(group.Intersection, ir.Intersection))
	}
	k.Funcs = slices.DeleteFunc(k.Funcs, func(f *ir.Func) bool {
		f.Flags &^= ir.Exported
		return f.Entry != nil && k.stageOf(f) == nil
	})
	return failure
}

func (k *kernel) stageOf(f *ir.Func) *stage {
	if i := slices.IndexFunc(k.stages, func(s *stage) bool { return s.Func == f }); i >= 0 {
		return k.stages[i]
	}
	return nil
}

func (s *stage) survey() {
	if p := s.RayParam(ir.Payload); p != nil {
		s.payloads = append(s.payloads, p.Type.Elem)
	}
	if p := s.RayParam(ir.HitAttributes); p != nil {
		s.attributes = append(s.attributes, p.Type)
	}
	for _, f := range analysis.NewCallGraph([]*ir.Func{s.Func}).BottomUp {
		f.Walk(s.note)
	}
}

func (s *stage) note(v *ir.Value) {
	switch v.Op {
	case ir.OpRayValue:
		s.asks = append(s.asks, v.RayProperty())
	case ir.OpTraceRay, ir.OpCallShader:
		s.calls, s.payloads = true, append(s.payloads, v.Args[payloadOperand(v)].Type.Elem)
	case ir.OpReportHit:
		s.attributes = append(s.attributes, v.Args[2].Type)
	}
	for _, arg := range v.Args {
		isStatic := arg.Op == ir.OpGlobal && arg.Type.Space == ir.Private && arg.Global.Flags&ir.ReadOnly == 0
		if isStatic && !slices.Contains(s.statics, arg) {
			s.statics = append(s.statics, arg)
		}
	}
}

func payloadOperand(v *ir.Value) int {
	if v.Op == ir.OpTraceRay {
		return ir.TracePayloadOperand
	}
	return 1
}

// recurses reports whether a stage that is called may call in turn.
func (k *kernel) recurses() bool {
	return slices.ContainsFunc(k.stages[1:], func(s *stage) bool { return s.calls })
}

// The verdicts on a candidate. Any but the first ends the stage that is running.
const (
	accepted = iota
	ignored
	acceptedLast // and the search ends
)

func (k *kernel) hasVerdict(b *ir.Builder, verdict int) *ir.Value {
	return b.Op(ir.OpEq, b.Load(k.verdict), b.Uint(verdict))
}

// lowerStages turns the stages into plain functions, and their ops into uses of the kernel's.
func (k *kernel) lowerStages(funcs []*ir.Func) {
	mayEnd := map[*ir.Func]bool{}
	for _, f := range analysis.NewCallGraph(funcs).BottomUp {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			ends := v.Op.EndsInvocation() || v.Op == ir.OpReportHit || mayEnd[v.Callee]
			k.lower(b, v)
			if ends {
				mayEnd[f], b.Pos = true, 0 // coverage is not to count this branch
				b.If(k.hasVerdict(b, accepted), nil, func() { b.ReturnUndef() })
			}
		})
	}
	for _, s := range k.stages {
		s.Entry = nil
		// Unless it has been inlined, the source's function is another at the same place.
		s.Walk(func(v *ir.Value) {
			if v.Op == ir.OpCall && v.Callee.Pos == s.Pos {
				s.Flags |= ir.Library
			}
		})
	}
}

func (k *kernel) lower(b *ir.Builder, v *ir.Value) {
	switch v.Op {
	case ir.OpRayValue:
		if v.RayProperty() == ir.RayLane {
			v.ReplaceWith(b.Op(ir.OpLaneIndex))
		} else {
			v.ReplaceWith(b.Load(k.values[v.RayProperty()]))
		}
	case ir.OpTraceRay:
		time := b.Zero(b.Number(ir.F32))
		if len(v.Args) > ir.TraceTimeOperand {
			time = v.Args[ir.TraceTimeOperand]
		}
		k.callWithPayload(b, v, k.traceRay, time)
	case ir.OpCallShader:
		k.callWithPayload(b, v, k.callShader)
	case ir.OpReportHit:
		b.Store(member(b, k.attributes, v.Args[2].Type), v.Args[2])
		v.ReplaceWith(b.Call(k.reportHit, v.Args[:2]...))
	case ir.OpIgnoreHit:
		b.Store(k.verdict, b.Uint(ignored))
		b.ReturnUndef()
	case ir.OpAcceptHit:
		b.Store(k.verdict, b.Uint(acceptedLast))
		b.ReturnUndef()
	default:
		b.Keep(v)
	}
}

// callWithPayload calls f with the operands of v that come before its payload, and with more.
func (k *kernel) callWithPayload(b *ir.Builder, v *ir.Value, f *ir.Func, more ...*ir.Value) {
	payload := v.Args[payloadOperand(v)]
	b.Store(member(b, k.payload, payload.Type.Elem), b.Load(payload))
	b.Call(f, slices.Concat(v.Args[:payloadOperand(v)], more)...)
	b.Store(payload, loadMember(b, k.payload, payload.Type.Elem))
}

// buildRunners builds the functions that run a stage by its number.
func (k *kernel) buildRunners() {
	kinds := []ir.Stage{ir.ClosestHit, ir.Miss, ir.Callable}
	if k.recurses() {
		kinds = append(kinds, ir.RayGeneration)
	}
	k.buildRunner(k.run, kinds...)
	k.buildRunner(k.judge, ir.AnyHit)
	k.buildRunner(k.intersect, ir.Intersection)
}

func (k *kernel) buildRunner(f *ir.Func, kinds ...ir.Stage) {
	var stages []*stage
	var labels [][]ir.Bits
	for _, s := range k.stages {
		if slices.Contains(kinds, s.point.Stage) {
			stages, labels = append(stages, s), append(labels, []ir.Bits{ir.Bits(s.number)})
		}
	}
	f.Build(func(b *ir.Builder) {
		choice := b.Switch(f.Params[0], labels)
		for i, s := range stages {
			b.Arm(choice, i, func() { k.invoke(b, s) })
		}
		b.Arm(choice, len(stages), nil)
		b.Return()
	})
}

// invoke calls a stage. Each call has static variables of its own, as on a GPU.
func (k *kernel) invoke(b *ir.Builder, s *stage) {
	if s == k.stages[0] {
		b.Call(s.Func)
		return
	}
	defer preserve(b, s.statics)()
	for _, static := range s.statics {
		if init := static.Global.Init; init != nil {
			b.Store(static, init)
		} else if static.Type.Elem.IsPlainData() {
			b.Store(static, b.Zero(static.Type.Elem))
		}
	}
	var args []*ir.Value
	var payload *ir.Value
	for i, p := range s.Params {
		if s.point.Varyings[i].Builtin == ir.HitAttributes {
			args = append(args, loadMember(b, k.attributes, p.Type))
			continue
		}
		payload = b.Var(p.Name, p.Type.Elem)
		b.Store(payload, loadMember(b, k.payload, p.Type.Elem))
		args = append(args, payload)
	}
	if payload == nil && s.calls {
		defer preserve(b, []*ir.Value{k.payload})()
	}
	b.Call(s.Func, args...)
	if payload != nil {
		b.Store(member(b, k.payload, payload.Type.Elem), b.Load(payload))
	}
}

// preserve reads some variables, and returns what puts them back as they were.
func preserve(b *ir.Builder, addrs []*ir.Value) (restore func()) {
	before := make([]*ir.Value, len(addrs))
	for i, addr := range addrs {
		before[i] = b.Load(addr)
	}
	return func() {
		for i, addr := range addrs {
			b.Store(addr, before[i])
		}
	}
}
