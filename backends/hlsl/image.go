package hlsl

import (
	"cmp"

	"github.com/slir-lang/slir/ir"
)

// samplerSource returns the handle whose global declares the sampler of an image op.
func samplerSource(v *ir.Value) *ir.Value {
	if handle := v.Args[1]; handle.Op != ir.OpSamplerOf {
		return handle
	}
	return v.Args[1].Args[0]
}

// samplerOf returns the sampler that a sample or a gather needs.
func (p *printer) samplerOf(v *ir.Value) *sampler {
	return &p.globals[globalOf(samplerSource(v))].samplers[ir.FromBool(v.ImageOperand(ir.ImageCompare) != nil)]
}

// samplerAndCoordinate spells the first arguments of a method that filters.
func (w *function) samplerAndCoordinate(v *ir.Value) []expr {
	source := samplerSource(v)
	if isHeapLoad(source) {
		return []expr{w.value(source), w.value(v.Args[2])}
	}
	named := w.globals[globalOf(source)]
	subscripts := w.value(source).text[len(named.name):]
	return []expr{primary(cmp.Or(w.samplerOf(v).name, named.samplers[1].name) + subscripts), w.value(v.Args[2])}
}

// sample spells a sample or a gather. The methods take the optional operands in the order of the IR.
func (w *function) sample(v *ir.Value) expr {
	name, args := w.sampleMethod(v)
	return w.value(v.Args[0]).method(name, args...)
}

// residency reads the texel again, for the status that the methods give last.
func (w *function) residency(v *ir.Value) {
	name, args := "Load", []expr(nil)
	if v.Op == ir.OpImageLoad {
		args = w.loadArguments(v)
	} else {
		name, args = w.sampleMethod(v)
	}
	status := w.scratch(w.Number(ir.U32), "status")
	w.statement(w.value(v.Args[0]).method(name, append(args, status)...).text)
	w.set(w.variableOf(v), call("CheckAccessFullyMapped", status))
}

// lateMethods holds the methods that came after shader model 6.6, with their minor versions.
var lateMethods = map[string]int{"SampleCmpLevel": 7, "SampleCmpBias": 8, "SampleCmpGrad": 8}

func (w *function) sampleMethod(v *ir.Value) (name string, args []expr) {
	set := ir.ImageOperands(v.Imm)
	name, args = "Sample", w.samplerAndCoordinate(v)
	if v.Op == ir.OpGather {
		name = "Gather"
	}
	if reference := v.ImageOperand(ir.ImageCompare); reference != nil {
		name, args = name+"Cmp", append(args, w.value(reference))
	}
	switch lod := v.ImageOperand(ir.ImageLod); {
	case set&ir.ImageBias != 0:
		name, args = name+"Bias", append(args, w.value(v.ImageOperand(ir.ImageBias)))
	case lod != nil && lod.IsZero() && set&ir.ImageCompare != 0:
		name += "LevelZero"
	case lod != nil:
		name, args = name+"Level", append(args, w.value(lod))
	case set&ir.ImageGrad != 0:
		dx, dy := v.Gradients()
		name, args = name+"Grad", append(args, w.value(dx), w.value(dy))
	case set.Channel() != 0 || set&ir.ImageOffsets != 0:
		name += [...]string{"Red", "Green", "Blue", "Alpha"}[set.Channel()]
	}
	if minor := lateMethods[name]; minor != 0 {
		w.needModel(minor, name)
	}
	return name, append(args, w.offsetsAndClamp(v)...)
}

func (w *function) offsetsAndClamp(v *ir.Value) (args []expr) {
	offset := v.ImageOperand(ir.ImageOffset)
	offsets := v.ImageOperand(ir.ImageOffsets)
	clamp := v.ImageOperand(ir.ImageMinLod)
	// An argument cannot be left out if a later one is given.
	if clamp == nil && v.AsksResidency() && v.Op == ir.OpSample && v.ImageOperand(ir.ImageLod) == nil {
		clamp = w.Zero(w.Number(ir.F32))
	}
	hasOffset, hasLater := offset != nil || offsets != nil, clamp != nil || v.AsksResidency()
	if dim := v.Args[0].Type.Resource.Dim; !hasOffset && hasLater && dim != ir.DimCube {
		offset = w.Zero(w.Vector(ir.I32, dim.Coords()))
	}
	if offset != nil {
		args = append(args, w.value(offset))
	}
	for i := 0; offsets != nil && i < offsets.Type.Len; i++ {
		if offsets.ID == 0 {
			args = append(args, w.value(w.ConstPart(offsets, i)))
		} else {
			args = append(args, w.part(w.value(offsets), offsets.Type, i))
		}
	}
	if clamp != nil {
		args = append(args, w.value(clamp))
	}
	return args
}

func (w *function) imageLod(v *ir.Value) expr {
	image, args := w.value(v.Args[0]), w.samplerAndCoordinate(v)
	return call("float2", image.method("CalculateLevelOfDetail", args...),
		image.method("CalculateLevelOfDetailUnclamped", args...))
}

// orZero spells an optional integer operand.
func (w *function) orZero(v *ir.Value, operand ir.ImageOperands) expr {
	if x := v.ImageOperand(operand); x != nil {
		return w.value(x)
	}
	return primary("0")
}

func (w *function) imageLoad(v *ir.Value) expr {
	image, r := w.value(v.Args[0]), v.Args[0].Type.Resource
	switch {
	case r.Dim == ir.DimSubpass && r.Multisampled:
		return image.method("SubpassLoad", w.orZero(v, ir.ImageSample))
	case r.Dim == ir.DimSubpass:
		return image.method("SubpassLoad")
	case r.Writable || r.Dim == ir.DimBuffer || v.Imm == 0:
		return w.texel(v)
	}
	return image.method("Load", w.loadArguments(v)...)
}

func (w *function) loadArguments(v *ir.Value) (args []expr) {
	switch r := v.Args[0].Type.Resource; {
	case r.Writable && r.Multisampled:
		return []expr{w.position(v), w.orZero(v, ir.ImageSample)}
	case r.Writable || r.Dim == ir.DimBuffer:
		return []expr{w.position(v)}
	case r.Multisampled:
		args = []expr{w.value(v.Args[1]), w.orZero(v, ir.ImageSample)}
	default:
		args = []expr{call(w.typeName(w.Vector(ir.I32, r.Coords()+1)), w.value(v.Args[1]), w.orZero(v, ir.ImageLod))}
	}
	return append(args, w.offsetsAndClamp(v)...)
}

// position spells the coordinate of a load or a store, with its offset.
func (w *function) position(v *ir.Value) expr {
	if offset := v.ImageOperand(ir.ImageOffset); offset != nil {
		return binary(w.value(v.Args[1]), "+", sum, w.value(offset))
	}
	return w.value(v.Args[1])
}

// texel spells the subscript that a load or a store reaches.
func (w *function) texel(v *ir.Value) expr {
	image, at := w.value(v.Args[0]), w.position(v)
	if sample := v.ImageOperand(ir.ImageSample); sample != nil {
		image = image.member("sample").index(w.value(sample))
	}
	return image.index(at)
}

func (w *function) imageStore(v *ir.Value) {
	w.statement(w.texel(v).text + " = " + w.value(v.Args[2]).text)
}

// imageQuery calls GetDimensions, which gives all the extents and then the levels or samples.
func (w *function) imageQuery(v *ir.Value) {
	r, count := v.Args[0].Type.Resource, w.Number(ir.U32)
	var args []expr
	hasLevels := !r.Writable && !r.Multisampled && r.Dim <= ir.DimCube
	mipped := hasLevels && (v.Op == ir.OpImageLevels || v.Imm != 0)
	if mipped {
		args = append(args, w.orZero(v, ir.ImageLod))
	}
	sizes := w.Vector(ir.U32, r.Sizes())
	var size expr
	if v.Op == ir.OpImageSize {
		size = w.output(v, "size")
	} else {
		size = w.scratch(sizes, "size")
	}
	for i := range r.Sizes() {
		args = append(args, w.part(size, sizes, i))
	}
	switch {
	case v.Op == ir.OpImageSize && (mipped || r.Multisampled):
		args = append(args, w.scratch(count, "count"))
	case v.Op == ir.OpImageSize:
	case v.Op == ir.OpImageLevels && mipped, v.Op == ir.OpImageSamples && r.Multisampled:
		args = append(args, w.output(v, "count"))
	default:
		w.set(w.variableOf(v), w.constant(w.Uint(1)))
	}
	w.statement(w.value(v.Args[0]).method("GetDimensions", args...).text)
}
