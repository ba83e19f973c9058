package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir"
)

// texel is the place of an image's texel, which the source sees as typ.
type texel struct {
	image, at *ir.Value
	typ       *ir.Type
}

func (p texel) load(b *body) *ir.Value {
	return b.reshape(b.loadTexel(p.image, p.at, imageOperands{}), p.typ)
}

func (p texel) store(b *body, x *ir.Value) { b.storeTexel(p.image, p.at, x, imageOperands{}) }

func (p texel) address(b *body) *ir.Value {
	t := p.image.Type
	hasOneChannel := t.Elem == p.typ && p.typ.Kind == ir.Number
	if hasOneChannel && t.Resource.Writable && !t.Resource.Multisampled {
		return b.Emit(ir.OpTexelAddr, b.Pointer(ir.Texel, p.typ), p.image, p.at)
	}
	return nil
}

// imageOperands collects the optional operands of an image op, in any order.
type imageOperands struct {
	set    ir.ImageOperands
	values []*ir.Value
}

func (o *imageOperands) add(which ir.ImageOperands, values ...*ir.Value) {
	if (which == ir.ImageOffset || which == ir.ImageMinLod) && values[0].IsZero() {
		return
	}
	o.values = slices.Insert(o.values, (o.set & (which - 1)).Count(), values...)
	o.set |= which
}

func (b *body) emitImage(op ir.Op, t *ir.Type, o imageOperands, fixed ...*ir.Value) *ir.Value {
	return b.EmitImm(op, t, uint64(o.set), append(fixed, o.values...)...)
}

// hasLevels reports whether an image can have mip levels.
func hasLevels(image *ir.Value) bool {
	r := image.Type.Resource
	return !r.Writable && !r.Multisampled && r.Dim <= ir.DimCube
}

func (b *body) loadTexel(image, at *ir.Value, o imageOperands) *ir.Value {
	if i := (o.set & (ir.ImageOffset - 1)).Count(); o.set&ir.ImageOffset != 0 && !o.values[i].IsConst() {
		// The targets take only a constant one.
		at = b.Op(ir.OpAdd, at, b.reshape(o.values[i], at.Type))
		o.set, o.values = o.set&^ir.ImageOffset, slices.Delete(o.values, i, i+1)
	}
	if hasLevels(image) && o.set&ir.ImageLod == 0 {
		o.add(ir.ImageLod, b.Int(0))
	}
	if image.Type.Resource.Multisampled && o.set&ir.ImageSample == 0 {
		o.add(ir.ImageSample, b.Int(0))
	}
	return b.emitImage(ir.OpImageLoad, image.Type.Elem, o, image, at)
}

func (b *body) storeTexel(image, at, x *ir.Value, o imageOperands) {
	if !image.Type.Resource.Writable {
		b.diags.Errorf(b.Pos, "this texture is read-only")
		return
	}
	if image.Type.Resource.Multisampled && o.set&ir.ImageSample == 0 {
		o.add(ir.ImageSample, b.Int(0))
	}
	b.emitImage(ir.OpImageStore, b.Void(), o, image, at, b.reshape(x, image.Type.Elem))
}

// operands takes the optional operands that the words name from args, in their order.
func (c *builtinCall) operands(args []*ir.Value) (o imageOperands) {
	for i := range c.words {
		which := ir.ImageOperands(1) << slices.Index(ir.ImmImage.Words(), c.words[i])
		if which == ir.ImageOffsets {
			o.add(which, c.Construct(c.Array(args[0].Type, len(args)), args...))
			break
		}
		o.add(which, args[:which.Count()]...)
		args = args[which.Count():]
	}
	return o
}

func (c *builtinCall) imageOp(op ir.Op) *ir.Value {
	switch op {
	case ir.OpImageLoad:
		return c.loadTexel(c.args[0], c.args[1], c.operands(c.args[2:]))
	case ir.OpImageStore:
		c.storeTexel(c.args[0], c.args[1], c.args[2], imageOperands{})
		return nil
	}
	sampler, rest := c.sampler()
	return c.filter(op, sampler, rest[0], c.operands(rest[1:]))
}

// sampler returns the sampler of a call, and the arguments after it.
func (c *builtinCall) sampler() (*ir.Value, []*ir.Value) {
	image := c.args[0]
	if r := image.Type.Resource; r.Combined {
		compares := r.Depth || len(c.words) > 0 && c.words[0] == "compare"
		return c.Emit(ir.OpSamplerOf, c.Sampler(compares), image), c.args[1:]
	}
	return c.args[1], c.args[2:]
}

func (c *builtinCall) filter(op ir.Op, sampler, at *ir.Value, o imageOperands) *ir.Value {
	image := c.args[0]
	t := image.Type.Elem
	if o.set&ir.ImageCompare != 0 {
		t = c.Number(ir.F32)
	}
	if op == ir.OpGather {
		t = c.Vector(t.Scalar, 4)
	}
	if o.set&ir.ImageOffsets != 0 && c.opts.Lang == syntax.HLSL {
		return c.gatherAtOffsets(t, o, image, sampler, at)
	}
	return c.emitImage(op, t, o, image, sampler, at)
}

func (c *builtinCall) compareLevelZero() *ir.Value {
	sampler, rest := c.sampler()
	var o imageOperands
	o.add(ir.ImageCompare, rest[1])
	o.add(ir.ImageLod, c.Zero(c.Number(ir.F32)))
	if len(rest) > 2 {
		o.add(ir.ImageOffset, rest[2])
	}
	return c.filter(ir.OpSample, sampler, rest[0], o)
}

func (c *builtinCall) levelOfDetail() *ir.Value {
	sampler, rest := c.sampler()
	if sampler.Type.Kind != ir.Sampler {
		c.diags.Errorf(c.Pos, "the first argument of %s must be a sampler", c.f.Name)
		return nil
	}
	both := c.Emit(ir.OpImageLod, c.Vector(ir.F32, 2), c.args[0], sampler, rest[0])
	return c.Extract(both, int(ir.FromBool(c.words[0] == "unclamped")))
}

// loadLevel loads at a location whose last component is the level.
func (c *builtinCall) loadLevel() *ir.Value {
	location := c.args[1]
	n := location.Type.Lanes() - 1
	var o imageOperands
	o.add(ir.ImageLod, c.Extract(location, n))
	o.add(ir.ImageOffset, c.args[2])
	return c.loadTexel(c.args[0], c.leading(location, n), o)
}

func (c *builtinCall) loadSubpass() *ir.Value {
	var o imageOperands
	if len(c.args) > 1 {
		o.add(ir.ImageSample, c.args[1])
	}
	return c.loadTexel(c.args[0], c.Zero(c.Vector(ir.I32, 2)), o)
}

func (c *builtinCall) storeSample() *ir.Value {
	var o imageOperands
	o.add(ir.ImageSample, c.args[2])
	c.storeTexel(c.args[0], c.args[1], c.args[3], o)
	return nil
}

// imageSize returns the extents of an image, at the level that the call may give.
func (c *builtinCall) imageSize() *ir.Value {
	image := c.args[0]
	var o imageOperands
	if len(c.args) > 1 {
		o.add(ir.ImageLod, c.args[1])
	} else if hasLevels(image) {
		o.add(ir.ImageLod, c.Uint(0))
	}
	return c.emitImage(ir.OpImageSize, c.Vector(ir.U32, image.Type.Resource.Sizes()), o, image)
}

func (c *builtinCall) imageDimensions() *ir.Value {
	image, size := c.args[0], c.imageSize()
	n := image.Type.Resource.Sizes()
	if len(c.outs) == n {
		return size
	}
	last := ir.OpImageLevels
	if image.Type.Resource.Multisampled {
		last = ir.OpImageSamples
	}
	return c.Construct(c.Vector(ir.U32, n+1), size, c.Op(last, image))
}

// status repeats a read to ask whether its texels are in memory. Apart from the read, it can
// be dropped if the code never looks at it.
func (c *builtinCall) status(read *ir.Value) *ir.Value {
	return c.Convert(c.isResident(read), ir.U32)
}

func (c *builtinCall) isResident(read *ir.Value) *ir.Value {
	if read.Op != ir.OpConstruct {
		return c.EmitImm(read.Op, c.Number(ir.Bool), read.Imm|uint64(ir.ImageResident), read.Args...)
	}
	// It has a component from each of four gathers.
	return c.Op(ir.OpAll, c.Assemble(c.Vector(ir.Bool, 4), func(i int) *ir.Value {
		return c.isResident(read.Args[i].Args[0])
	}))
}

// gatherAtOffsets takes component i from a gather at offset i, as dxc does if the offsets vary.
func (c *builtinCall) gatherAtOffsets(t *ir.Type, o imageOperands, fixed ...*ir.Value) *ir.Value {
	last := len(o.values) - 1
	offsets := o.values[last]
	if offsets.IsConst() || !slices.ContainsFunc(offsets.Args, func(x *ir.Value) bool { return !x.IsConst() }) {
		return c.emitImage(ir.OpGather, t, o, fixed...)
	}
	return c.Assemble(t, func(i int) *ir.Value {
		one := imageOperands{o.set &^ ir.ImageOffsets, slices.Clone(o.values[:last])}
		one.add(ir.ImageOffset, offsets.Args[i])
		return c.Extract(c.emitImage(ir.OpGather, t, one, fixed...), i)
	})
}
