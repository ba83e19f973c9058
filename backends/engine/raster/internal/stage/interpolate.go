package stage

import (
	"maps"
	"slices"

	"github.com/slir-lang/slir/ir"
)

// A place is where in a pixel an input is evaluated, in pixels from its centre.
type place struct{ x, y *ir.Value }

// The weights of a primitive's second and third vertex.
type weights struct{ second, third *ir.Value }

type weighting struct {
	place
	column, row *ir.Value
	isLinear    bool
}

func (f *fragment) center() place { return place{f.float(0), f.float(0)} }

func (f *fragment) usualPlace(in *slot) place {
	switch {
	case in.Interpolation&ir.PerSample != 0:
		return f.sample(f.ownSample())
	case in.Interpolation&ir.Centroid != 0:
		return f.centroid()
	}
	return f.center()
}

// firstSample returns the lowest in a mask.
func (f *fragment) firstSample(mask *ir.Value) *ir.Value {
	return f.with(ir.OpShr, f.Op(ir.OpFirstBitLow, mask), 2)
}

// ownSample is for a stage that runs for each sample, whose quads have only that one live.
func (f *fragment) ownSample() *ir.Value { return f.firstSample(f.quadLive) }

// sample returns the place of sample i.
func (f *fragment) sample(i *ir.Value) place {
	if f.samples == 1 {
		return f.center()
	}
	var tables [2]int // four bits for each sample
	for s, at := range SamplePlaces(f.samples) {
		tables[0], tables[1] = tables[0]|at[0]&15<<(4*s), tables[1]|at[1]&15<<(4*s)
	}
	shift := f.with(ir.OpShl, f.with(ir.OpAnd, i, f.samples-1), 2)
	return f.sixteenths(f.Op(ir.OpShr, f.Uint(tables[0]), shift), f.Op(ir.OpShr, f.Uint(tables[1]), shift))
}

// sixteenths makes a place of the low four bits of two integers, as signed.
func (f *fragment) sixteenths(x, y *ir.Value) place {
	pixels := func(n *ir.Value) *ir.Value {
		return f.mul(f.Convert(f.with(ir.OpShl, f.as(n, ir.I32), 28), ir.F32), f.float(0x1p-32))
	}
	return place{pixels(x), pixels(y)}
}

// centroid is the first covered sample of a pixel that is partly covered, and else the centre.
func (f *fragment) centroid() place {
	if f.samples == 1 {
		return f.center()
	}
	isPart := f.Op(ir.OpAnd, f.with(ir.OpNe, f.covered, 0), f.with(ir.OpNe, f.covered, allSamples(f.samples)))
	first := f.sample(f.firstSample(f.covered))
	return place{f.Select(isPart, first.x, f.float(0)), f.Select(isPart, first.y, f.float(0))}
}

// plane evaluates a Plane of the primitive. The rasterizer's depth test rounds in the same steps.
func (f *fragment) plane(row int, at place) *ir.Value {
	from := func(pixel, origin, offset *ir.Value) *ir.Value {
		whole := f.Convert(f.as(f.sub(pixel, origin), ir.I32), ir.F32)
		if offset.IsZero() {
			return whole
		}
		return f.add(whole, offset)
	}
	left, top := f.halves(f.primitiveWord(identityRow, 0))
	field := func(i int) *ir.Value { return f.as(f.primitiveWord(row, i), ir.F32) }
	origin, perX, perY := field(0), field(1), field(2)
	return f.add(f.add(origin, f.mul(perY, from(f.y, top, at.y))), f.mul(perX, from(f.x, left, at.x)))
}

// position returns the built-in FragCoord.
func (f *fragment) position(at place) *ir.Value {
	coordinate := func(pixel, offset *ir.Value) *ir.Value {
		return f.add(f.add(f.Convert(f.as(pixel, ir.I32), ir.F32), f.float(0.5)), offset)
	}
	depth := f.Op(ir.OpSaturate, f.plane(depthRow, at))
	return f.vector(coordinate(f.x, at.x), coordinate(f.y, at.y), depth, f.plane(inverseWRow, at))
}

// weigh returns the weights at a place: in clip space or, if isLinear, in the image.
func (f *fragment) weigh(at place, isLinear bool) weights {
	key := weighting{at, f.x, f.y, isLinear}
	if w, ok := f.weights[key]; ok {
		return w
	}
	var scales [2]*ir.Value
	if isLinear {
		before := f.shader.before.Vertex
		for i := range scales {
			scales[i] = f.as(f.word(Inputs, before.Rows, f.corners[1+i], 4*before.Builtins[ir.Position][0]+3), ir.F32)
		}
	} else {
		w := f.Op(ir.OpDiv, f.float(1), f.plane(inverseWRow, at))
		scales = [2]*ir.Value{w, w}
	}
	f.weights[key] = weights{f.mul(f.plane(secondRow, at), scales[0]), f.mul(f.plane(thirdRow, at), scales[1])}
	return f.weights[key]
}

// interpolate returns what the stage before has given for an input, as wide as fetch leaves it.
func (f *fragment) interpolate(in *slot, at place) *ir.Value {
	first := f.atVertex(in, f.Uint(0))
	isFlat := in.Interpolation&ir.Flat != 0 || first.Type.Scalar != ir.F32
	if isFlat || in.source == nil || in.source.isExtra() {
		return first
	}
	second, third := f.fetch(in, f.corners[1]), f.fetch(in, f.corners[2])
	w := f.weigh(at, in.Interpolation&ir.NoPerspective != 0)
	step := func(to, weight *ir.Value) *ir.Value { return f.mul(f.sub(to, first), f.Splat(weight, in.typ.Lanes())) }
	mixed := f.add(first, f.add(step(second, w.second), step(third, w.third)))

	// What all vertices agree on arrives unchanged, even an infinity or a negative zero.
	differences := func(x *ir.Value) *ir.Value { return f.Op(ir.OpXor, f.as(first, ir.U32), f.as(x, ir.U32)) }
	return f.Select(f.with(ir.OpEq, f.Op(ir.OpOr, differences(second), differences(third)), 0), first, mixed)
}

// atVertex returns an input as vertex i has it.
func (f *fragment) atVertex(in *slot, i *ir.Value) *ir.Value {
	if in.source != nil && in.source.isExtra() {
		return f.fetch(in, f.extra)
	}
	if i.IsZero() {
		return f.fetch(in, f.corners[0])
	}
	later := f.Select(f.with(ir.OpEq, i, 1), f.corners[1], f.corners[2])
	return f.fetch(in, f.Select(f.with(ir.OpEq, i, 0), f.corners[0], later))
}

// replaceInBody replaces the ops of the entry point that need an input at another place, or in another pixel.
func (f *fragment) replaceInBody(r *ir.Region, how Arrangement) {
	values := slices.Clone(*r)
	loaded, weights := f.loaded, f.weights
	f.loaded, f.weights = maps.Clone(loaded), maps.Clone(weights) // what a region adds stays in it
	f.Fill(r, func() {
		for _, v := range values {
			switch {
			case isEvaluation(v):
				v.ReplaceWith(f.evaluate(v))
			case how == ByPixels && looksAtOthers(v):
				v.ReplaceWith(f.deriveAlone(v))
			default:
				f.Append(v)
				for i := range v.Regions() {
					f.replaceInBody(&v.Ctl.Regions[i], how)
				}
			}
		}
	})
	f.loaded, f.weights = loaded, weights
}

// evaluate counts on the pass legalize-operands, after which v takes an input, or a row or element of one.
func (f *fragment) evaluate(v *ir.Value) *ir.Value {
	return f.compose(v.Type, f.slotsOf(v.Args[0]), func(in *slot) *ir.Value {
		switch v.Op {
		case ir.OpAtVertex:
			return f.Convert(f.atVertex(in, v.Args[1]), in.typ.Scalar)
		case ir.OpAtSample:
			return f.input(in, f.sample(v.Args[1]))
		case ir.OpAtOffset:
			return f.input(in, f.sixteenths(f.Extract(v.Args[1], 0), f.Extract(v.Args[1], 1)))
		}
		return f.input(in, f.centroid())
	})
}

func (f *fragment) slotsOf(x *ir.Value) []*slot {
	if x.Op != ir.OpExtract {
		return f.shader.slots[slices.Index(f.params, x)]
	}
	all := f.slotsOf(x.Args[0])
	share := len(all) / x.Args[0].Type.NumParts()
	return all[x.Index()*share:][:share]
}
