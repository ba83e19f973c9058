package spirv

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spelling"
	"github.com/slir-lang/slir/ir/spv"
)

// The operands of OpTypeImage.
const (
	imageDim = 1 + iota
	imageDepth
	imageArrayed
	imageMultisampled
	imageSampled
	imageFormat
)

// format returns the format that the type of an image declares, or nil.
func (r *reader) format(image *dataType) *ir.Format {
	format := image.args[imageFormat]
	if format == spv.ImageFormatUnknown {
		return nil
	}
	return ir.FindFormat(func(f ir.Format) bool { return spelling.Formats[f.ID].Format == format })
}

// imageType returns the type of a handle. Its texels have the channels of its format, or else four.
func (r *reader) imageType(t *dataType, combined bool) *ir.Type {
	const storage = 2
	resource := ir.Resource{
		Depth: t.args[imageDepth] == 1, Arrayed: t.args[imageArrayed] != 0,
		Multisampled: t.args[imageMultisampled] != 0,
	}
	for dim := ir.Dim1D; dim <= ir.DimSubpass; dim++ {
		if spelling.Dims[dim].Dim == t.args[imageDim] {
			resource.Dim = dim
		}
	}
	resource.Writable = t.args[imageSampled] == storage && resource.Dim != ir.DimSubpass
	resource.Combined = combined && resource.Dim != ir.DimBuffer
	switch {
	case resource.Dim == ir.NoDim:
		r.unsupported("an image of the shape %s", nameOf(spv.KindDim, t.args[imageDim]))
	case resource.Dim == ir.DimCube && resource.Arrayed && resource.Writable:
		r.unsupported("a storage image that is an array of cubes")
	}
	channels := 4
	if f := r.format(t); f != nil && slices.Contains(f.Widths[:], 0) {
		channels = slices.Index(f.Widths[:], 0)
	}
	return r.m.Image(r.m.Vector(t.elem.scalar, channels), resource)
}

// A reading is an instruction that gives texels.
type reading struct {
	op                 ir.Op
	compares, projects bool
}

var readings = [...]reading{
	spv.OpImageSampleImplicitLod:         {op: ir.OpSample},
	spv.OpImageSampleExplicitLod:         {op: ir.OpSample},
	spv.OpImageSampleDrefImplicitLod:     {op: ir.OpSample, compares: true},
	spv.OpImageSampleDrefExplicitLod:     {op: ir.OpSample, compares: true},
	spv.OpImageSampleProjImplicitLod:     {op: ir.OpSample, projects: true},
	spv.OpImageSampleProjExplicitLod:     {op: ir.OpSample, projects: true},
	spv.OpImageSampleProjDrefImplicitLod: {op: ir.OpSample, compares: true, projects: true},
	spv.OpImageSampleProjDrefExplicitLod: {op: ir.OpSample, compares: true, projects: true},
	spv.OpImageGather:                    {op: ir.OpGather},
	spv.OpImageDrefGather:                {op: ir.OpGather, compares: true},
	spv.OpImageFetch:                     {op: ir.OpImageLoad},
	spv.OpImageRead:                      {op: ir.OpImageLoad},
}

func (f *function) image(in *instruction) bool {
	switch in.op {
	case spv.OpSampledImage:
		image, sampler := f.resource(in.args[0]), *f.resource(in.args[1])
		sampler.nonUniform = sampler.nonUniform || f.has(whole(in.result), spv.DecorationNonUniform)
		f.definePointer(in, operand{pointer: image, sampler: &sampler})
	case spv.OpImage:
		f.definePointer(in, operand{pointer: f.resource(in.args[0])})
	case spv.OpImageTexelPointer:
		f.texelPointer(in)
	case spv.OpImageWrite:
		image := f.imageAt(f.resource(in.args[0]))
		texel := f.resize(f.convert(f.value(in.args[2]), image.Type.Elem.Scalar), image.Type.Elem.Lanes())
		coord := f.coordinate(f.numeric(in.args[1]), image.Type.Resource.Coords())
		set, options := f.imageOperands(image, in.args[3:])
		f.EmitImm(ir.OpImageStore, f.Void(), uint64(set), append([]*ir.Value{image, coord, texel}, options...)...)
	case spv.OpImageSparseTexelsResident:
		f.define(in, f.Op(ir.OpNe, f.unsigned(f.value(in.args[0])), f.Uint(0)))
	case spv.OpImageQuerySize, spv.OpImageQuerySizeLod, spv.OpImageQueryLevels, spv.OpImageQuerySamples,
		spv.OpImageQueryLod:
		f.define(in, f.query(in))
	default:
		op := in.op
		if plain := slices.Index(spelling.SparseOps[:], op); plain >= 0 {
			op = spv.Op(plain)
		}
		if int(op) >= len(readings) || readings[op].op == ir.OpInvalid {
			return false
		}
		f.define(in, f.read(in, readings[op], op != in.op))
	}
	return true
}

// resource returns the pointer that an image or a sampler was loaded from.
func (f *function) resource(x id) *pointer {
	p := f.operand(x).pointer
	f.need(p != nil && p.holds.isHandle(), "an operand is no image or sampler")
	return p
}

func (f *function) imageAt(p *pointer) *ir.Value {
	image := f.handle(p)
	f.need(image.Type.Kind == ir.Image, "an operand is no image")
	return image
}

// samplerOf returns the sampler of a sampled image, whose image has been loaded.
func (f *function) samplerOf(x id, image *ir.Value) *ir.Value {
	p := f.operand(x).sampler
	if p == nil {
		return f.Emit(ir.OpSamplerOf, f.Sampler(false), image)
	}
	sampler := f.handle(p)
	f.need(sampler.Type.Kind == ir.Sampler, "an operand is no sampler")
	return sampler
}

// coordinate returns the components of x that count. SPIR-V lets it have more.
func (f *function) coordinate(x *ir.Value, n int) *ir.Value {
	f.need(x.Type.Lanes() >= n, "a coordinate has too few components")
	return f.resize(x, n)
}

// resize drops channels, or adds those that a format without them reads as.
func (f *function) resize(x *ir.Value, n int) *ir.Value {
	const alpha = 3
	if n <= x.Type.Lanes() {
		return f.Swizzle(x, ir.MakeSwizzle([]int{0, 1, 2, 3}[:n]...))
	}
	parts := []*ir.Value{x}
	for i := x.Type.Lanes(); i < n; i++ {
		parts = append(parts, f.ConstInt(f.Number(x.Type.Scalar), int64(ir.FromBool(i == alpha))))
	}
	return f.Construct(f.Vector(x.Type.Scalar, n), parts...)
}

// read translates an instruction that gives texels. A sparse one gives a struct, with a code before them.
func (f *function) read(in *instruction, how reading, isSparse bool) *ir.Value {
	image := f.imageAt(f.resource(in.args[0]))
	coord, rest, texel := f.numeric(in.args[1]), in.args[2:], image.Type.Elem
	n := image.Type.Resource.Coords()
	project := func(x *ir.Value) *ir.Value {
		if !how.projects {
			return x
		}
		return f.Op(ir.OpDiv, x, f.Splat(f.extract(coord, word(n)), x.Type.Lanes()))
	}
	args, set := []*ir.Value{image}, ir.ImageOperands(0)
	if how.op != ir.OpImageLoad {
		args = append(args, f.samplerOf(in.args[0], image))
	}
	args = append(args, project(f.coordinate(coord, n)))
	switch {
	case how.compares:
		args, set, rest = append(args, project(f.numeric(rest[0]))), ir.ImageCompare, rest[1:]
		texel = f.Number(ir.F32)
	case how.op == ir.OpGather:
		channel := f.literal(rest[0])
		f.need(channel < 4, "there is no such channel")
		set, rest = [...]ir.ImageOperands{0, ir.GatherGreen, ir.GatherBlue, ir.GatherAlpha}[channel], rest[1:]
	}
	if how.op == ir.OpGather {
		texel = f.Vector(texel.Scalar, 4)
	}
	more, options := f.imageOperands(image, rest)
	set, args = set|more, append(args, options...)
	texels := func(t *ir.Type) *ir.Value {
		f.need(t.IsNumeric(), "texels are numbers or vectors")
		return f.convert(f.resize(f.EmitImm(how.op, texel, uint64(set), args...), t.Lanes()), t.Scalar)
	}
	t := f.resultType(in)
	if !isSparse {
		return texels(t)
	}
	f.need(t.Kind == ir.Struct && t.NumParts() == 2 && t.Part(0).Scalar.IsInteger(), "the result has no code")
	isResident := f.EmitImm(how.op, f.Number(ir.Bool), uint64(set|ir.ImageResident), args...)
	return f.Construct(t, f.Convert(isResident, t.Part(0).Scalar), texels(t.Part(1)))
}

// imageOperands reads a mask and the operands that it brings, which may be no words at all.
func (f *function) imageOperands(image *ir.Value, words []word) (set ir.ImageOperands, args []*ir.Value) {
	if len(words) == 0 {
		return 0, nil
	}
	mask, rest := words[0], words[1:]
	take := func(which ir.ImageOperands) {
		set, args, rest = set|which, append(args, f.value(rest[0])), rest[1:]
	}
	for ; mask != 0; mask &= mask - 1 {
		switch bit := mask & -mask; bit {
		case spv.ImageOperandsBias:
			take(ir.ImageBias)
		case spv.ImageOperandsLod:
			take(ir.ImageLod)
		case spv.ImageOperandsGrad:
			take(ir.ImageGrad)
			take(ir.ImageGrad)
		case spv.ImageOperandsConstOffset, spv.ImageOperandsOffset:
			take(ir.ImageOffset)
			args[len(args)-1] = f.convert(args[len(args)-1], ir.I32)
		case spv.ImageOperandsConstOffsets:
			take(ir.ImageOffsets)
			args[len(args)-1] = f.as(args[len(args)-1], f.Array(f.Vector(ir.I32, 2), 4))
		case spv.ImageOperandsSample:
			take(ir.ImageSample)
		case spv.ImageOperandsMinLod:
			take(ir.ImageMinLod)
		case spv.ImageOperandsMakeTexelAvailable, spv.ImageOperandsMakeTexelVisible:
			image.Args[0].Root().Global.Flags |= ir.Coherent
			rest = rest[1:]
		case spv.ImageOperandsNonPrivateTexel, spv.ImageOperandsNontemporal:
		case spv.ImageOperandsSignExtend, spv.ImageOperandsZeroExtend:
			if image.Type.Elem.Scalar.IsSigned() != (bit == spv.ImageOperandsSignExtend) {
				f.unsupported("%s on an image of the other sign", nameOf(spv.KindImageOperands, bit))
			}
		default:
			f.allowBits(spv.KindImageOperands, bit, 0)
		}
	}
	f.need(len(args) == set.Count(), "an image has two offsets")
	return set, args
}

func (f *function) texelPointer(in *instruction) {
	p := f.pointer(in.args[0])
	p.nonUniform = p.nonUniform || f.has(whole(in.result), spv.DecorationNonUniform)
	t := f.imageAt(&p).Type
	if t.Resource.Multisampled || t.Elem.Kind != ir.Number {
		f.unsupported("an atomic on an image that is multisampled, or has no format of one channel,")
	}
	at := &texel{&p, f.coordinate(f.numeric(in.args[1]), t.Resource.Coords())}
	holds := f.pointee(f.typeNamed(in.typ))
	f.need(holds.isNumber() && !f.typeNamed(in.typ).isAddress(), "a texel is a number")
	f.operands[in.result] = operand{pointer: &pointer{texel: at, holds: holds}}
}

func (f *function) query(in *instruction) *ir.Value {
	image := f.imageAt(f.resource(in.args[0]))
	resource := image.Type.Resource
	sizes := f.Vector(ir.U32, resource.Sizes())
	switch in.op {
	case spv.OpImageQuerySize:
		return f.Emit(ir.OpImageSize, sizes, image)
	case spv.OpImageQuerySizeLod:
		return f.EmitImm(ir.OpImageSize, sizes, uint64(ir.ImageLod), image, f.value(in.args[1]))
	case spv.OpImageQueryLevels:
		return f.Op(ir.OpImageLevels, image)
	case spv.OpImageQuerySamples:
		return f.Op(ir.OpImageSamples, image)
	}
	coord := f.coordinate(f.numeric(in.args[1]), resource.Dim.Coords())
	return f.Emit(ir.OpImageLod, f.Vector(ir.F32, 2), image, f.samplerOf(in.args[0], image), coord)
}
