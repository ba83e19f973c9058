package ir

// image checks the image, and the number and types of the optional operands. It returns the image's type.
func (c *verifier) image(v *Value, fixed int, allowed ImageOperands) *Type {
	set := ImageOperands(v.Imm)
	c.need(set&^allowed == 0, "does not take these optional operands")
	c.need(len(v.Args) == fixed+set.Count(), "has %d operands, want %d", len(v.Args), fixed+set.Count())
	t := c.kind("the image", v.Args[0], Image)

	f32, coords := c.Number(F32), t.Resource.Dim.Coords()
	for _, want := range [...]struct {
		operand ImageOperands
		typ     *Type
	}{
		{ImageCompare, f32}, {ImageBias, f32}, {ImageMinLod, f32}, {ImageOffset, c.Vector(I32, coords)},
		{ImageOffsets, c.Array(c.Vector(I32, 2), 4)},
	} {
		if x := v.ImageOperand(want.operand); x != nil {
			c.same("an optional operand", x.Type, want.typ)
		}
	}
	if set&ImageGrad != 0 {
		dx, dy := v.Gradients()
		c.same("a gradient", dx.Type, c.Vector(F32, coords))
		c.same("a gradient", dy.Type, dx.Type)
	}
	if lod := v.ImageOperand(ImageLod); lod != nil && v.Op == OpSample {
		c.same("the level", lod.Type, f32)
	} else if lod != nil {
		c.integers("the level", lod, 1)
	}
	if sample := v.ImageOperand(ImageSample); sample != nil {
		c.integers("the sample", sample, 1)
	}
	return t
}

// sampled checks an op that filters, and returns the type of a texel.
func (c *verifier) sampled(v *Value, allowed ImageOperands) *Type {
	t := c.image(v, 3, allowed)
	r := t.Resource
	c.need(!r.Writable && !r.Multisampled && r.Dim <= DimCube, "%s cannot be sampled", t)
	c.kind("the sampler", v.Args[1], Sampler)
	coords := r.Coords()
	if v.Op == OpImageLod {
		coords = r.Dim.Coords()
	}
	c.same("the coordinate", v.Args[2].Type, c.Vector(F32, coords))
	if v.ImageOperand(ImageCompare) != nil {
		return c.Number(F32)
	}
	return t.Elem
}

// read checks the result of an op that reads texels of type t.
func (c *verifier) read(v *Value, t *Type) {
	if v.AsksResidency() {
		t = c.Number(Bool)
	}
	c.same("the result", v.Type, t)
}

func (c *verifier) sampleRule(v *Value) {
	c.read(v, c.sampled(v, ImageResident|ImageCompare|ImageBias|ImageLod|ImageGrad|ImageOffset|ImageMinLod))
	level := ImageOperands(v.Imm) & (ImageBias | ImageLod | ImageGrad)
	c.need(level&(level-1) == 0, "takes just one of bias, lod and grad")
}

func (c *verifier) gatherRule(v *Value) {
	texel := c.sampled(v, ImageResident|ImageCompare|ImageOffset|ImageOffsets|GatherGreen|GatherBlue|GatherAlpha)
	dim := v.Args[0].Type.Resource.Dim
	c.need(dim == Dim2D || dim == DimCube, "takes a 2d or cube image")
	c.read(v, c.Vector(texel.Scalar, 4))
}

func (c *verifier) imageLodRule(v *Value) {
	c.sampled(v, 0)
	c.same("the result", v.Type, c.Vector(F32, 2))
}

func (c *verifier) imageLoadRule(v *Value) {
	t := c.image(v, 2, ImageResident|ImageLod|ImageOffset|ImageSample)
	c.integers("the coordinate", v.Args[1], t.Resource.Coords())
	c.read(v, t.Elem)
}

func (c *verifier) imageStoreRule(v *Value) {
	t := c.image(v, 3, ImageSample)
	c.need(t.Resource.Writable, "the image is not writable")
	c.integers("the coordinate", v.Args[1], t.Resource.Coords())
	c.same("the texel", v.Args[2].Type, t.Elem)
}

func (c *verifier) imageSizeRule(v *Value) {
	c.same("the result", v.Type, c.Vector(U32, c.image(v, 1, ImageLod).Resource.Sizes()))
}
