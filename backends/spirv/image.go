package spirv

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

func (e *emitter) image(v *ir.Value) id {
	switch v.Op {
	case ir.OpSample:
		return e.sample(v)
	case ir.OpGather:
		return e.gather(v)
	case ir.OpImageLoad:
		return e.readTexel(v)
	case ir.OpImageStore:
		e.writeTexel(v)
		return 0
	case ir.OpTexelAddr:
		image := v.Args[0]
		c := e.chainToResource(image, view{}, nil)
		addr := e.follow(c, ir.Handle, e.typeOf(image.Type))
		if g := image.Args[0].Root().Global; g != nil && e.isInHeap(g) {
			return e.texelInHeap(v, addr)
		}
		return e.markIf(c.nonUniform,
			e.emit(spv.OpImageTexelPointer, e.typeOf(v.Type), addr, e.value(v.Args[1]), e.uint(0)))
	case ir.OpSamplerOf:
		return e.unsupported("using the sampler of a combined image with another image in SPIR-V")
	}
	return e.query(v)
}

// bare returns an image without its sampler.
func (e *emitter) bare(image *ir.Value) id {
	if t := e.imageType(image.Type); t != e.typeOf(image.Type) {
		return e.markIf(isNonUniform(image), e.emit(spv.OpImage, t, e.value(image)))
	}
	return e.value(image)
}

// combined returns the image and the sampler of v as one.
func (e *emitter) combined(v *ir.Value) id {
	image, sampler := v.Args[0], v.Args[1]
	if sampler.Op == ir.OpSamplerOf && sameAddress(sampler.Args[0], image) {
		return e.value(image)
	}
	t := e.internType(spv.OpTypeSampledImage, e.imageType(image.Type))
	return e.markIf(isNonUniform(image) || isNonUniform(sampler),
		e.emit(spv.OpSampledImage, t, e.bare(image), e.value(sampler)))
}

// sameAddress reports whether two handles are loaded from one place, or two places are one.
func sameAddress(x, y *ir.Value) bool {
	switch {
	case x == y:
		return true
	case x.Op != y.Op:
		return false
	case x.Op == ir.OpElemAddr:
		return x.Args[1] == y.Args[1] && sameAddress(x.Args[0], y.Args[0])
	}
	return x.Op == ir.OpLoad && sameAddress(x.Args[0], y.Args[0])
}

// withOptions appends the mask and the optional operands of an image op, if it has any.
func (e *emitter) withOptions(v *ir.Value, operands ...word) []word {
	maskAt := len(operands)
	operands = append(operands, 0)
	add := func(bit word, x *ir.Value) {
		if x != nil {
			operands = append(operands, e.value(x))
			operands[maskAt] |= bit
		}
	}
	add(spv.ImageOperandsBias, v.ImageOperand(ir.ImageBias))
	if r := v.Args[0].Type.Resource; hasLevels(r) {
		add(spv.ImageOperandsLod, v.ImageOperand(ir.ImageLod))
	}
	if v.ImageOperand(ir.ImageGrad) != nil {
		dx, dy := v.Gradients()
		add(spv.ImageOperandsGrad, dx)
		add(spv.ImageOperandsGrad, dy)
	}
	offset, offsets := v.ImageOperand(ir.ImageOffset), v.ImageOperand(ir.ImageOffsets)
	if offset != nil && offset.IsConst() {
		add(spv.ImageOperandsConstOffset, offset)
	} else if offset != nil || offsets != nil {
		if v.Op != ir.OpGather {
			e.diags.Errorf(e.pos, "the offset must be a constant; only a gather takes one that varies")
		}
		e.require(spv.CapabilityImageGatherExtended)
		add(spv.ImageOperandsOffset, offset)
		add(spv.ImageOperandsConstOffsets, offsets)
	}
	add(spv.ImageOperandsSample, v.ImageOperand(ir.ImageSample))
	if least := v.ImageOperand(ir.ImageMinLod); least != nil {
		e.require(spv.CapabilityMinLod)
		add(spv.ImageOperandsMinLod, least)
	}
	if v.Op == ir.OpImageLoad || v.Op == ir.OpImageStore {
		mask, scope := e.texelAccess(v)
		operands[maskAt] |= mask
		operands = append(operands, scope...)
	}
	if operands[maskAt] == 0 {
		return operands[:maskAt]
	}
	return operands
}

func hasLevels(r ir.Resource) bool {
	return !r.Writable && !r.Multisampled && r.Dim != ir.DimBuffer && r.Dim != ir.DimSubpass
}

// fetch writes an instruction that gives four channels, and returns those of v's type.
func (e *emitter) fetch(v *ir.Value, op spv.Op, operands []word) id {
	s := sampledScalar(v.Args[0].Type)
	if v.AsksResidency() {
		return e.resident(op, e.m.Vector(s, 4), operands)
	}
	four, kept := e.m.Vector(s, 4), e.m.WithScalar(v.Type, s)
	x := e.emit(op, e.typeOf(four), operands...)
	if n := kept.Lanes(); n == 1 {
		x = e.part(x, four, 0)
	} else if n < 4 {
		x = e.emit(spv.OpVectorShuffle, e.typeOf(kept), []word{x, x, 0, 1, 2}[:2+n]...)
	}
	return e.convert(x, kept, v.Type)
}

// resident returns whether the texels are in memory that op would read as a t.
func (e *emitter) resident(op spv.Op, t *ir.Type, operands []word) id {
	e.require(spv.CapabilitySparseResidency)
	code := e.vectorType(ir.U32, 1)
	both := e.emit(spelling.SparseOps[op], e.internType(spv.OpTypeStruct, code, e.typeOf(t)), operands...)
	return e.emit(spv.OpImageSparseTexelsResident, e.vectorType(ir.Bool, 1),
		e.emit(spv.OpCompositeExtract, code, both, 0))
}

func (e *emitter) sample(v *ir.Value) id {
	op, compareOp := spv.OpImageSampleExplicitLod, spv.OpImageSampleDrefExplicitLod
	if ir.ImageOperands(v.Imm)&(ir.ImageLod|ir.ImageGrad) == 0 {
		op, compareOp = spv.OpImageSampleImplicitLod, spv.OpImageSampleDrefImplicitLod
		e.fn.derivative = v
	}
	image, coord := e.combined(v), e.value(v.Args[2])
	if reference := v.ImageOperand(ir.ImageCompare); reference != nil {
		t, operands := e.m.Number(sampledScalar(v.Args[0].Type)), e.withOptions(v, image, coord, e.value(reference))
		if v.AsksResidency() {
			return e.resident(compareOp, t, operands)
		}
		return e.convert(e.emit(compareOp, e.typeOf(t), operands...), t, v.Type)
	}
	return e.fetch(v, op, e.withOptions(v, image, coord))
}

func (e *emitter) gather(v *ir.Value) id {
	image, coord := e.combined(v), e.value(v.Args[2])
	if reference := v.ImageOperand(ir.ImageCompare); reference != nil {
		return e.fetch(v, spv.OpImageDrefGather, e.withOptions(v, image, coord, e.value(reference)))
	}
	return e.fetch(v, spv.OpImageGather, e.withOptions(v, image, coord, e.uint(ir.ImageOperands(v.Imm).Channel())))
}

func (e *emitter) readTexel(v *ir.Value) id {
	image, op := v.Args[0], spv.OpImageRead
	switch r := image.Type.Resource; {
	case r.Dim == ir.DimSubpass: // it is read as a storage image is
	case !r.Writable:
		op = spv.OpImageFetch
	case e.format(image.Type) == spv.ImageFormatUnknown:
		e.require(spv.CapabilityStorageImageReadWithoutFormat)
	}
	return e.fetch(v, op, e.withOptions(v, e.bare(image), e.value(v.Args[1])))
}

// writeTexel gives four channels where the format may have more than the texel, as Vulkan demands.
func (e *emitter) writeTexel(v *ir.Value) {
	image, texel := v.Args[0], v.Args[2]
	if e.format(image.Type) == spv.ImageFormatUnknown {
		e.require(spv.CapabilityStorageImageWriteWithoutFormat)
	}
	t := e.m.WithScalar(texel.Type, sampledScalar(image.Type))
	x := e.convert(e.value(texel), texel.Type, t)
	if n := t.Lanes(); n < 4 {
		zero := e.number(t.Scalar, 0)
		x = e.emit(spv.OpCompositeConstruct, e.vectorType(t.Scalar, 4), []id{x, zero, zero, zero}[:5-n]...)
	}
	e.do(spv.OpImageWrite, e.withOptions(v, e.bare(image), e.value(v.Args[1]), x)...)
}

func (e *emitter) query(v *ir.Value) id {
	e.require(spv.CapabilityImageQuery)
	image, t := v.Args[0], e.typeOf(v.Type)
	switch levels := hasLevels(image.Type.Resource); {
	case v.Op == ir.OpImageLod:
		e.fn.derivative = v
		return e.emit(spv.OpImageQueryLod, t, e.combined(v), e.value(v.Args[2]))
	case v.Op == ir.OpImageSize && levels:
		lod := v.ImageOperand(ir.ImageLod)
		if lod == nil {
			lod = e.m.Uint(0)
		}
		return e.emit(spv.OpImageQuerySizeLod, t, e.bare(image), e.value(lod))
	case v.Op == ir.OpImageSize:
		return e.emit(spv.OpImageQuerySize, t, e.bare(image))
	case v.Op == ir.OpImageLevels && levels:
		return e.emit(spv.OpImageQueryLevels, t, e.bare(image))
	case v.Op == ir.OpImageSamples && image.Type.Resource.Multisampled:
		return e.emit(spv.OpImageQuerySamples, t, e.bare(image))
	}
	return e.uint(1)
}
