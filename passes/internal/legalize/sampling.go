package legalize

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Filtering follows the formulas of Vulkan's chapter on image operations, with weights at
// full precision, and without anisotropy.

const cubeFaces = 6

// A footprint is where a coordinate falls in one level.
type footprint struct {
	level, extent, layer *ir.Value
	corner               *ir.Value // the lowest texel that it touches
	weights              *ir.Value // of the next texel along each axis
	face                 face      // of a cube
}

func (t *texture) float(like *ir.Value, f float64) *ir.Value { return t.ConstFloat(like.Type, f) }

// coord returns the op's coordinate without its layer.
func (t *texture) coord() *ir.Value { return t.leading(t.v.Args[2], t.Dim.Coords()) }

// levelOfDetail returns the level that the op names or its derivatives imply, with every bias and no clamp.
func (t *texture) levelOfDetail() *ir.Value {
	lod := t.v.ImageOperand(ir.ImageLod)
	if lod == nil {
		lod = t.impliedLevel()
	}
	if bias := t.v.ImageOperand(ir.ImageBias); bias != nil {
		lod = t.Op(ir.OpAdd, lod, bias)
	}
	return t.Op(ir.OpAdd, lod, t.sampler.float(layout.DescriptorBias))
}

// clampDetail applies the bounds of the op and of the sampler.
func (t *texture) clampDetail(lod *ir.Value) *ir.Value {
	if least := t.v.ImageOperand(ir.ImageMinLod); least != nil {
		lod = t.Op(ir.OpMax, lod, least)
	}
	return t.Op(ir.OpClamp, lod, t.sampler.float(layout.DescriptorMinLod), t.sampler.float(layout.DescriptorMaxLod))
}

func (t *texture) impliedLevel() *ir.Value {
	coord, extent := t.coord(), t.Convert(t.extent(t.Int(0)), ir.F32)
	var slopes [2]*ir.Value
	if t.v.ImageOperand(ir.ImageGrad) != nil {
		slopes[0], slopes[1] = t.v.Gradients()
	} else {
		slopes[0] = t.EmitImm(ir.OpDdx, coord.Type, uint64(ir.Coarse), coord)
		slopes[1] = t.EmitImm(ir.OpDdy, coord.Type, uint64(ir.Coarse), coord)
	}
	// The smallest float keeps the logarithm of a constant coordinate finite.
	longest := t.ConstFloat(t.Number(ir.F32), 0x1p-126)
	for _, slope := range slopes {
		if t.Dim == ir.DimCube {
			slope = t.slopeOn(t.faceOf(coord), coord, slope)
		}
		texels := t.Op(ir.OpMul, slope, extent)
		longest = t.Op(ir.OpMax, longest, t.dot(texels, texels))
	}
	return t.Op(ir.OpMul, t.Op(ir.OpLog2, longest), t.float(longest, 0.5))
}

func (t *texture) clampLevel(lod *ir.Value) *ir.Value {
	return t.Op(ir.OpClamp, lod, t.float(lod, 0), t.Convert(t.lastLevel(), ir.F32))
}

func (t *texture) sample() *ir.Value {
	detail, nearest := t.clampDetail(t.levelOfDetail()), t.sampler.is(layout.DescriptorNearest)
	if magnifies := t.sampler.is(layout.DescriptorMagnifyNearest); magnifies != nearest {
		nearest = t.Select(t.Op(ir.OpLe, detail, t.float(detail, 0)), magnifies, nearest)
	}
	nearestMip := t.sampler.is(layout.DescriptorNearestMip)
	if !t.v.Type.Scalar.IsFloat() {
		nearest, nearestMip = t.Bool(true), t.Bool(true)
	}
	color := t.blendLevels(detail, nearestMip, func(level *ir.Value) *ir.Value {
		at := t.locate(level, nearest)
		if isAlways(nearest) {
			return t.taps(at, at.corner, []int{0})[0]
		}
		return t.filter(at)
	})
	if t.filtersScaled() {
		return t.codecs[0].unscale(color)
	}
	return color
}

// filtersScaled reports whether the op blends the integers that stand for fractions, and divides just the result.
func (t *texture) filtersScaled() bool {
	format := t.codecs[0].format
	isPlain := t.v.Op == ir.OpSample && t.v.ImageOperand(ir.ImageCompare) == nil && t.texel.Scalar == ir.F32
	return isPlain && !t.isMixed() && format != nil && format.Encoding.IsNormalized()
}

// blendLevels reads the one or two levels that a level of detail lies between.
func (t *texture) blendLevels(detail, nearest *ir.Value, read func(level *ir.Value) *ir.Value) *ir.Value {
	if isNever(t.shape.is(layout.DescriptorHasLevels)) {
		return read(t.Int(0))
	}
	lod := t.clampLevel(detail)
	lod = t.replace(lod, nearest, func() *ir.Value { return t.Op(ir.OpCeil, t.Op(ir.OpSub, lod, t.float(lod, 0.5))) })
	finer := t.Convert(lod, ir.I32)
	if isAlways(nearest) {
		return read(finer)
	}
	weight, last := t.Op(ir.OpFract, lod), t.Convert(t.Op(ir.OpCeil, lod), ir.I32)

	// One round for each level, so that the taps are emitted once and mostly run once.
	loop := t.Loop(func(loop *ir.Value) {
		level, previous := loop.Ctl.Params[0], loop.Ctl.Params[1]
		color := read(level)
		t.If(t.Op(ir.OpGe, level, last), func() {
			t.Exit(loop, t.Select(t.Op(ir.OpEq, level, finer), color, t.blend(previous, color, weight)))
		}, nil)
		t.Next(loop, t.Op(ir.OpAdd, level, t.Int(1)), color)
	}, finer, t.Zero(t.v.Type))
	return t.Func.AddResult(loop, t.v.Type)
}

// blend is a lerp that gives x exactly at a weight of zero, whatever y is.
func (t *texture) blend(x, y, weight *ir.Value) *ir.Value {
	mixed := t.Op(ir.OpLerp, x, y, t.Splat(t.Convert(weight, x.Type.Scalar), x.Type.Lanes()))
	if t.filtersScaled() { // no texel is infinite
		return mixed
	}
	return t.Select(t.Op(ir.OpEq, weight, t.float(weight, 0)), x, mixed)
}

func (t *texture) filter(at footprint) *ir.Value {
	taps := t.taps(at, at.corner, []int{0, 1, 2, 3, 4, 5, 6, 7}[:1<<t.axes()])
	for axis := range t.axes() {
		for i := range len(taps) / 2 {
			taps[i] = t.blend(taps[2*i], taps[2*i+1], t.Extract(at.weights, axis))
		}
		taps = taps[:len(taps)/2]
	}
	return taps[0]
}

func (t *texture) gather() *ir.Value {
	channel := ir.ImageOperands(t.v.Imm).Channel()
	t.texel = t.Vector(t.texel.Scalar, max(t.texel.Lanes(), channel+1)) // the image may have more than its type
	at, offsets := t.locate(t.Int(0), t.Bool(false)), t.v.ImageOperand(ir.ImageOffsets)
	var taps []*ir.Value
	if offsets == nil {
		taps = t.taps(at, at.corner, []int{2, 3, 1, 0}) // counterclockwise, from the lower left
	}
	for i := len(taps); i < 4; i++ {
		taps = append(taps, t.taps(at, t.Op(ir.OpAdd, at.corner, t.Extract(offsets, i)), []int{0})...)
	}
	if t.v.ImageOperand(ir.ImageCompare) != nil {
		channel = 0
	}
	return t.Assemble(t.v.Type, func(i int) *ir.Value { return t.Extract(taps[i], channel) })
}

// locate finds the op's coordinate in a level. If nearest holds, it touches just one texel.
func (t *texture) locate(level, nearest *ir.Value) footprint {
	at := footprint{level: level, extent: t.extent(level), layer: t.Int(0)}
	if t.Arrayed {
		layer := t.Op(ir.OpRound, t.Extract(t.v.Args[2], t.Dim.Coords()))
		layer = t.Op(ir.OpMin, layer, t.Convert(t.Op(ir.OpSub, t.layers(), t.Int(1)), ir.F32))
		at.layer = t.Convert(t.Op(ir.OpMax, layer, t.float(layer, 0)), ir.I32)
	}
	coord := t.coord()
	if t.Dim == ir.DimCube {
		at.face = t.faceOf(coord)
		coord = t.project(at.face, coord)
	} else {
		coord = t.Assemble(coord.Type, func(axis int) *ir.Value { return t.bringNear(axis, t.Extract(coord, axis)) })
	}
	exact := t.Op(ir.OpMul, coord, t.Convert(at.extent, ir.F32))
	exact = t.replace(t.Op(ir.OpSub, exact, t.float(exact, 0.5)), nearest,
		func() *ir.Value { return t.Op(ir.OpFloor, exact) })
	whole := t.Op(ir.OpFloor, exact)
	at.corner, at.weights = calculator{t.Builder, whole.Type}.smallInteger(whole), t.Op(ir.OpSub, exact, whole)
	if t.Dim == ir.DimCube {
		at.corner = t.Op(ir.OpMin, at.corner, t.Op(ir.OpSub, at.extent, t.ConstInt(at.extent.Type, 1)))
	} else if offset := t.v.ImageOperand(ir.ImageOffset); offset != nil {
		at.corner = t.Op(ir.OpAdd, at.corner, offset)
	}
	return at
}

// bringNear returns a small, finite coordinate that means the same as x. Along an axis that wraps, it lies in the
// first period, which has two copies of the image if they are mirrored.
func (t *texture) bringNear(axis int, x *ir.Value) *ir.Value {
	const farthest = 128 // an offset cannot reach the image from there
	c, mirrors := calculator{t.Builder, x.Type}, t.sampler.addresses(axis, layout.AxisMirror)
	wraps := t.either(mirrors, t.sampler.addresses(axis, layout.AxisRepeat))
	return t.replace(c.clamp(x, c.num(-farthest), c.num(farthest)), wraps, func() *ir.Value {
		turns := t.replace(x, mirrors, func() *ir.Value { return c.mul(x, c.num(0.5)) })
		part := t.Op(ir.OpMin, t.Op(ir.OpFract, turns), c.num(1-0x1p-24)) // that of -1e-9 rounds to 1
		return t.replace(part, mirrors, func() *ir.Value { return c.add(part, part) })
	})
}

// smallInteger converts a whole number below 2^22 in size, with none of the tests that any other would need.
func (c calculator) smallInteger(x *ir.Value) *ir.Value {
	const anchor = 0x1.8p23 // near it, the last place of a float is 1
	return c.with(ir.OpSub, c.bits(c.add(x, c.num(anchor))), int64(ir.F32.FromFloat(anchor)))
}

// taps reads texels next to a corner. Bit i of a step moves it along axis i.
func (t *texture) taps(at footprint, corner *ir.Value, steps []int) []*ir.Value {
	if t.Dim == ir.DimCube {
		return t.cubeTaps(at, corner, steps)
	}
	spots := make([][]spot, t.axes())
	for axis := range spots {
		spots[axis] = t.wrap(axis, t.Extract(corner, axis), t.Extract(at.extent, axis), min(len(steps), 2))
	}
	taps := make([]*ir.Value, len(steps))
	for i, step := range steps {
		isBorder := t.Bool(false)
		place := t.Assemble(corner.Type, func(axis int) *ir.Value {
			s := spots[axis][step>>axis&1]
			isBorder = t.either(isBorder, s.isBorder)
			return s.at
		})
		taps[i] = t.compare(t.fetch(at, at.layer, place, isBorder))
	}
	return taps
}

// A spot is a place along one axis, within the image.
type spot struct{ at, isBorder *ir.Value }

// wrap applies the address mode of an axis to n places in a row.
func (t *texture) wrap(axis int, at, extent *ir.Value, n int) []spot {
	has := func(mode int) *ir.Value { return t.sampler.addresses(axis, mode) }
	c := calculator{t.Builder, at.Type}
	mirrors, once, border := has(layout.AxisMirror), has(layout.AxisMirrorOnce), has(layout.AxisBorder)
	wraps := t.either(mirrors, has(layout.AxisRepeat))
	period := t.replace(extent, mirrors, func() *ir.Value { return c.add(extent, extent) })
	at = t.replace(at, wraps, func() *ir.Value {
		if ir.ImageOperands(t.v.Imm)&(ir.ImageOffset|ir.ImageOffsets) == 0 {
			return t.Select(c.less(at, c.num(0)), c.add(at, period), at)
		}
		// An offset may span several periods of a small level. Processors have no vector division of integers.
		turns := t.Op(ir.OpFloor, t.Op(ir.OpDiv, t.Convert(at, ir.F32), t.Convert(period, ir.F32)))
		return c.sub(at, c.mul(t.Convert(turns, ir.I32), period))
	})
	spots := make([]spot, n)
	for i := range spots {
		if i > 0 {
			next := c.add(at, c.num(1))
			at = t.replace(next, wraps, func() *ir.Value { return t.Select(c.equal(next, period), c.num(0), next) })
		}
		x := t.replace(at, mirrors, func() *ir.Value { return t.Op(ir.OpMin, at, c.sub(c.sub(period, c.num(1)), at)) })
		x = t.replace(x, once, func() *ir.Value { return t.Op(ir.OpMax, at, c.sub(c.num(-1), at)) })
		inside := c.clamp(x, c.num(0), c.sub(extent, c.num(1)))
		spots[i] = spot{inside, t.replace(t.Bool(false), border, func() *ir.Value { return t.Op(ir.OpNe, x, inside) })}
	}
	return spots
}

func (t *texture) fetch(at footprint, layer, place, isBorder *ir.Value) *ir.Value {
	index := t.index(at.level, at.extent, layer, place)
	return t.byFormat(t.texel, func(c codec) *ir.Value {
		stored := t.Load(t.addr(c, index))
		border := func() *ir.Value {
			return c.border(func(i int) *ir.Value { return t.sampler.float(layout.DescriptorColor + i) }, t.texel)
		}
		if !t.filtersScaled() {
			return t.replace(c.decode(stored, t.texel), isBorder, border)
		}
		return t.replace(c.decodeScaled(stored, t.texel), isBorder,
			func() *ir.Value { return t.Op(ir.OpMul, border(), c.scales(t.texel)) })
	})
}

// compare returns the texel or, if the op has a reference, 1 where that passes and else 0.
func (t *texture) compare(texel *ir.Value) *ir.Value {
	reference := t.v.ImageOperand(ir.ImageCompare)
	if reference == nil {
		return texel
	}
	depth, is := t.Convert(t.Extract(texel, 0), ir.F32), t.sampler.is
	passes := t.Select(t.Op(ir.OpLt, reference, depth), is(layout.DescriptorPassLess),
		t.Select(t.Op(ir.OpGt, reference, depth), is(layout.DescriptorPassGreater), is(layout.DescriptorPassEqual)))
	return t.Convert(passes, ir.F32)
}

// A face is a side of a cube: its layer, and the directions to the right, down and out of it.
type face struct{ layer, right, down, out *ir.Value }

func (t *texture) faceOf(direction *ir.Value) face {
	size := t.Op(ir.OpAbs, direction)
	x, y, z := t.Extract(size, 0), t.Extract(size, 1), t.Extract(size, 2)
	onZ, onY := t.Op(ir.OpGe, z, t.Op(ir.OpMax, x, y)), t.Op(ir.OpGe, y, x)
	pick := func(x, y, z *ir.Value) *ir.Value { return t.Select(onZ, z, t.Select(onY, y, x)) }
	vector := func(x, y, z *ir.Value) *ir.Value { return t.Construct(direction.Type, x, y, z) }

	o, one, minusOne := t.float(x, 0), t.float(x, 1), t.float(x, -1)
	negative := t.Op(ir.OpLt, pick(t.Extract(direction, 0), t.Extract(direction, 1), t.Extract(direction, 2)), o)
	sign := t.Select(negative, minusOne, one)
	return face{
		layer: t.Op(ir.OpAdd, pick(t.Int(0), t.Int(2), t.Int(4)), t.Convert(negative, ir.I32)),
		right: pick(vector(o, o, t.Op(ir.OpNeg, sign)), vector(one, o, o), vector(sign, o, o)),
		down:  pick(vector(o, minusOne, o), vector(o, o, sign), vector(o, minusOne, o)),
		out:   pick(vector(sign, o, o), vector(o, sign, o), vector(o, o, sign)),
	}
}

// along returns the parts of a direction that lie in a face, over twice the depth of another.
func (t *texture) along(f face, direction, depthOf *ir.Value) *ir.Value {
	flat := t.Construct(t.Vector(ir.F32, 2), t.dot(direction, f.right), t.dot(direction, f.down))
	depth := t.dot(depthOf, f.out)
	return t.Op(ir.OpDiv, flat, t.Splat(t.Op(ir.OpAdd, depth, depth), 2))
}

// project returns where a direction meets a face, from 0 to 1.
func (t *texture) project(f face, direction *ir.Value) *ir.Value {
	centered := t.along(f, direction, direction)
	return t.Op(ir.OpSaturate, t.Op(ir.OpAdd, centered, t.float(centered, 0.5)))
}

// slopeOn returns the derivative of project, given that of the direction.
func (t *texture) slopeOn(f face, direction, slope *ir.Value) *ir.Value {
	recedes := t.Op(ir.OpDiv, t.dot(slope, f.out), t.dot(direction, f.out))
	return t.along(f, t.Op(ir.OpSub, slope, t.scale(direction, recedes)), direction)
}

// cubeTaps filters across seams: it finds each texel by the direction of its center, which past
// an edge leads to the next face. Past a corner there is no texel, and the other three stand in.
func (t *texture) cubeTaps(at footprint, corner *ir.Value, steps []int) []*ir.Value {
	size, last := t.Convert(at.extent, ir.F32), t.Op(ir.OpSub, at.extent, t.ConstInt(corner.Type, 1))
	taps, missing := make([]*ir.Value, len(steps)), make([]*ir.Value, len(steps))
	for i, step := range steps {
		place := t.Op(ir.OpAdd, corner, t.Construct(corner.Type, t.Int(step&1), t.Int(step>>1)))
		missing[i] = t.reduce(ir.OpAnd, t.Op(ir.OpGt, t.Convert(place, ir.U32), t.Convert(last, ir.U32)))
		center := t.Op(ir.OpDiv, t.Convert(t.Op(ir.OpSub, t.Op(ir.OpAdd, place, place), last), ir.F32), size)
		direction := t.Op(ir.OpAdd, at.face.out, t.weigh(center, []*ir.Value{at.face.right, at.face.down}))
		f := t.faceOf(direction)
		place = t.Op(ir.OpMin, t.Convert(t.Op(ir.OpMul, t.project(f, direction), size), ir.I32), last)
		layer := t.Op(ir.OpAdd, t.Op(ir.OpMul, at.layer, t.Int(cubeFaces)), f.layer)
		taps[i] = t.compare(t.fetch(at, layer, place, t.Bool(false)))
	}
	if len(taps) == 1 || !taps[0].Type.Scalar.IsFloat() {
		return taps
	}
	sum := t.Zero(taps[0].Type)
	for i, tap := range taps {
		sum = t.Select(missing[i], sum, t.Op(ir.OpAdd, sum, tap))
	}
	mean := t.Op(ir.OpDiv, sum, t.float(sum, 3))
	for i, tap := range taps {
		taps[i] = t.Select(missing[i], mean, tap)
	}
	return taps
}
