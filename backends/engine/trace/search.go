package trace

import (
	"slices"

	"github.com/slir-lang/slir/ir"
)

// Flags of a ray, and kinds of hit.
const (
	acceptFirstHit, skipClosestHit = 0x04, 0x08
	frontFace, backFace            = 254, 255
)

// operands are those of trace_ray, without its payload.
type operands struct {
	scene, flags, mask, group, stride, miss *ir.Value
	origin, tMin, direction, tMax, time     *ir.Value
}

// addOperands gives f a parameter for each.
func addOperands(f *ir.Func) operands {
	m := f.Module
	word := func(name string) *ir.Value { return f.AddParam(name, m.Number(ir.U32)) }
	floats := func(name string, n int) *ir.Value { return f.AddParam(name, m.Vector(ir.F32, n)) }
	return operands{
		f.AddParam("scene", m.Scene()), word("flags"), word("mask"), word("group"), word("stride"), word("miss"),
		floats("origin", 3), floats("t_min", 1), floats("direction", 3), floats("t_max", 1), floats("time", 1),
	}
}

func (k *kernel) buildTraceRay() {
	// A stage that traces still knows its own ray afterwards.
	var kept []*ir.Value
	for p, addr := range k.values {
		needs := func(s *stage) bool { return s.calls && slices.Contains(s.asks, ir.RayProperty(p)) }
		if ir.RayProperty(p) >= ir.RayOrigin && slices.ContainsFunc(k.stages, needs) {
			kept = append(kept, addr)
		}
	}
	find := k.newFunc("ray.search", k.Number(ir.U32))
	s := search{kernel: k, operands: addOperands(find)}
	find.Build(s.build)

	addOperands(k.traceRay)
	k.traceRay.Build(func(b *ir.Builder) {
		k.deeper(b, func() {
			restore := preserve(b, kept)
			b.Call(k.run, b.Call(find, b.Func.Params...))
			restore()
		})
		b.Return()
	})
}

// A search builds the function that finds what a ray hits, and returns the stage to run for that.
type search struct {
	*kernel
	operands
	b     *ir.Builder
	query *ir.Value
}

func (s *search) build(b *ir.Builder) {
	s.b, s.query = b, b.Emit(ir.OpNewQuery, b.Query())
	b.Op(ir.OpQueryStart, s.query, s.scene, s.flags, s.mask, s.origin, s.tMin, s.direction, s.tMax)
	s.set(b, ir.RayOrigin, s.origin)
	s.set(b, ir.RayDirection, s.direction)
	s.set(b, ir.RayTMin, s.tMin)
	s.set(b, ir.RayFlags, s.flags)
	s.set(b, ir.RayTime, s.time)
	b.Loop(func(loop *ir.Value) {
		b.If(b.Op(ir.OpQueryProceed, s.query), nil, func() { b.Exit(loop) })
		s.consider()
	})

	const nothing, triangle = 0, 1
	b.If(s.isOfType(ir.OpCommitted, nothing), func() {
		s.set(b, ir.HitT, s.tMax)
		b.Return(s.lookUp(b, s.misses, s.lowBits(s.miss, 16), noMiss))
	}, nil)
	b.If(hasFlag(b, s.flags, skipClosestHit), func() { b.Return(b.Uint(0)) }, nil)
	s.show(ir.OpCommitted, ir.ClosestHit)
	b.If(s.isOfType(ir.OpCommitted, triangle), func() { s.showTriangle(ir.OpCommitted) }, func() {
		s.set(b, ir.HitKind, b.Load(s.kind))
		b.Store(s.attributes, b.Load(s.reportedHit))
	})
	b.Return(s.lookUp(b, s.closest, s.hitGroup(ir.OpCommitted), noHitGroup))
}

// consider runs the stages for a candidate.
func (s *search) consider() {
	const triangle = 0
	b := s.b
	s.show(ir.OpCandidate, ir.AnyHit, ir.Intersection)
	group := s.hitGroup(ir.OpCandidate)
	b.Store(s.judgedBy, s.lookUp(b, s.anyHit, group, noHitGroup))
	b.If(s.isOfType(ir.OpCandidate, triangle), func() {
		s.showTriangle(ir.OpCandidate)
		b.Call(s.judge, b.Load(s.judgedBy))
		b.If(s.hasVerdict(b, ignored), nil, func() { b.Op(ir.OpQueryConfirm, s.query) })
	}, func() {
		s.set(b, ir.HitT, s.get(ir.OpCommitted, ir.HitT))
		b.If(s.get(ir.OpCandidate, ir.HitOpaqueBox), func() { b.Store(s.judgedBy, b.Uint(0)) }, nil)
		b.Store(s.isReported, b.Bool(false))
		b.Call(s.intersect, s.lookUp(b, s.intersection, group, noHitGroup))
		b.If(b.Load(s.isReported), func() { b.Op(ir.OpQueryGenerate, s.query, b.Load(s.values[ir.HitT])) }, nil)
	})
	b.If(s.hasVerdict(b, acceptedLast), func() { b.Op(ir.OpQueryAbort, s.query) }, nil)
	b.Store(s.verdict, b.Uint(accepted))
}

// get asks the query, by OpCandidate or OpCommitted.
func (s *search) get(which ir.Op, p ir.RayProperty) *ir.Value {
	return s.b.EmitImm(which, s.RayPropertyType(p), uint64(p), s.query)
}

func (s *search) isOfType(which ir.Op, t int) *ir.Value {
	return s.b.Op(ir.OpEq, s.get(which, ir.HitType), s.Uint(t))
}

// show sets the properties of a hit that some kinds of stage ask for.
func (s *search) show(which ir.Op, kinds ...ir.Stage) {
	for p := ir.HitT; p < ir.NumRayProperties; p++ {
		asks := func(by *stage) bool { return slices.Contains(kinds, by.point.Stage) && slices.Contains(by.asks, p) }
		if p.IsGivenBy(which) && slices.ContainsFunc(s.stages, asks) {
			s.set(s.b, p, s.get(which, p))
		}
	}
}

// showTriangle sets what an intersection stage would report.
func (s *search) showTriangle(which ir.Op) {
	b, weights := s.b, s.get(which, ir.HitBarycentrics)
	s.set(b, ir.HitKind, b.Select(s.get(which, ir.HitFrontFace), b.Uint(frontFace), b.Uint(backFace)))
	b.Store(member(b, s.attributes, weights.Type), weights)
}

// hitGroup returns the index of a hit's group. As in D3D, only four bits count of each of the ray's numbers.
func (s *search) hitGroup(which ir.Op) *ir.Value {
	b := s.b
	byGeometry := b.Op(ir.OpMul, s.lowBits(s.stride, 4), s.get(which, ir.HitGeometryIndex))
	return b.Op(ir.OpAdd, b.Op(ir.OpAdd, s.get(which, ir.HitGroup), s.lowBits(s.group, 4)), byGeometry)
}

func (s *search) lowBits(x *ir.Value, n int) *ir.Value { return s.b.Op(ir.OpAnd, x, s.Uint(1<<n-1)) }

func hasFlag(b *ir.Builder, flags *ir.Value, flag int) *ir.Value {
	return b.Op(ir.OpNe, b.Op(ir.OpAnd, flags, b.Uint(flag)), b.Uint(0))
}

// buildReportHit builds the function that judges a hit in a box, whose attributes have been stored.
func (k *kernel) buildReportHit() {
	t, kind := k.reportHit.Params[0], k.reportHit.Params[1]
	k.reportHit.Build(func(b *ir.Builder) {
		end := b.Load(k.values[ir.HitT])
		isInRange := b.Op(ir.OpAnd, b.Op(ir.OpLe, b.Load(k.values[ir.RayTMin]), t), b.Op(ir.OpLe, t, end))
		b.If(isInRange, nil, func() { b.Return(b.Bool(false)) })
		k.set(b, ir.HitT, t)
		k.set(b, ir.HitKind, kind)
		b.Call(k.judge, b.Load(k.judgedBy))
		b.If(k.hasVerdict(b, ignored), func() {
			k.set(b, ir.HitT, end)
			b.Store(k.verdict, b.Uint(accepted))
			b.Return(b.Bool(false))
		}, nil)
		b.Store(k.isReported, b.Bool(true))
		b.Store(k.kind, kind)
		b.Store(k.reportedHit, b.Load(k.attributes))
		b.If(hasFlag(b, b.Load(k.values[ir.RayFlags]), acceptFirstHit), func() {
			b.Store(k.verdict, b.Uint(acceptedLast))
		}, nil)
		b.Return(b.Bool(true))
	})
}
