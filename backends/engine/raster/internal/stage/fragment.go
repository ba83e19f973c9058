package stage

import (
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A fragment is the code of one invocation of a fragment stage.
type fragment struct {
	*kernel
	pixel
	number  *ir.Value    // four times that of its quad, and its place in that
	corners [3]*ir.Value // the records of the primitive's vertices
	extra   *ir.Value    // and its own
	weights map[weighting]weights
}

// A pixel is one corner of a Quad.
type pixel struct {
	coder     coder
	samples   int
	x, y      *ir.Value
	layer     *ir.Value
	quadLive  *ir.Value
	live      *ir.Value // the quad's masks, with only this pixel's bits, moved to where the first pixel's were
	covered   *ir.Value
	primitive *ir.Value
}

func (c coder) pixelOf(quad, corner *ir.Value, samples int) pixel {
	own := func(word int) *ir.Value {
		return c.with(ir.OpAnd, c.Op(ir.OpShr, c.Extract(quad, word), corner), allSamples(samples))
	}
	left, top := c.halves(c.Extract(quad, 0))
	return pixel{
		coder: c, samples: samples, quadLive: c.Extract(quad, 2), primitive: c.Extract(quad, 1),
		live: own(2), covered: own(3),
		x: c.add(left, c.with(ir.OpAnd, corner, 1)), y: c.add(top, c.with(ir.OpShr, corner, 1)),
	}
}

func allSamples(samples int) int { return EverySample & (1<<(4*samples) - 1) }

// HasVerdicts reports whether a fragment stage has a say in its tests.
func (s *Shader) HasVerdicts() bool {
	return s.Discards || s.GivesDepth() || s.Gives(ir.SampleMask) || s.Gives(ir.StencilRef)
}

// GivesDepth reports whether a fragment stage replaces the depth of its primitive.
func (s *Shader) GivesDepth() bool { return slices.ContainsFunc(s.outputs(), isDepth) }

func isDepth(out *slot) bool {
	return out.Builtin == ir.FragDepth || out.Builtin == ir.FragDepthGreater || out.Builtin == ir.FragDepthLess
}

// FragmentKernel is Kernel for a fragment stage.
func (s *Shader) FragmentKernel(p *engine.Pipeline, how Arrangement) (*ir.Module, error) {
	colors, size := s.colors(p), alone()
	s.Vertex.Rows = len(colors)
	if how == ByPixels {
		size, s.needsQuads = [3]int{BlockSide * BlockSide, 1, 1}, false
	} else if s.needsQuads { // as rows of the workgroup, they tell the JIT which lanes are neighbours in memory
		size = [3]int{4, GroupSize / 4, 1}
		s.AddMode(ir.Mode{Kind: ir.LinearQuads})
	}
	s.tameHelpers()
	s.becomeKernel(size, ir.Local, func(k *kernel) {
		f := &fragment{kernel: k, weights: map[weighting]weights{}}
		if how == ByPixels {
			f.takePixel()
		} else {
			f.takeQuad(max(p.Samples, 1))
		}
		f.giveInputs()
		f.replaceInBody(&f.body, how)
		k.runShader()
		k.returnIf(k.Load(k.isHelper()))

		if s.HasVerdicts() {
			f.giveVerdict()
		}
		for i, out := range colors {
			k.Pos = out.pos
			color := f.color(out)
			if how == ToMerge {
				k.storeOutput(out, k.rowAddr(Outputs, len(colors), f.number, i), k.as(color, ir.U32))
			} else {
				f.write(p, out.Location, color)
			}
		}
	})
	return s.module(), s.diags.Err()
}

// takeQuad gives each four invocations in a row one of the workgroup's quads, and ends those that are left.
func (f *fragment) takeQuad(samples int) {
	span, lane := f.get(Spans, f.workgroup()), f.Func.Input(ir.LocalIndex)
	quad := f.add(f.Extract(span, 0), f.with(ir.OpShr, lane, 2))
	f.returnIf(f.Op(ir.OpGe, quad, f.Extract(span, 1)))
	f.number = f.add(f.with(ir.OpMul, f.Extract(span, 0), 4), lane)
	f.pixel = f.pixelOf(f.get(Jobs, quad), f.with(ir.OpAnd, lane, 3), samples)
	if !f.shader.needsQuads {
		f.returnIf(f.with(ir.OpEq, f.live, 0))
	}
	f.Store(f.isHelper(), f.with(ir.OpEq, f.live, 0))
	f.Store(f.ownFragment(), f.number)
	f.layer, _ = f.halves(f.primitiveWord(identityRow, 1))
}

// takePixel gives each invocation one of the workgroup's block, and ends it if no primitive has that.
func (f *fragment) takePixel() {
	block, local := f.get(Jobs, f.workgroup()), f.Func.Input(ir.LocalIndex)
	x, y := f.with(ir.OpRem, local, BlockSide), f.with(ir.OpDiv, local, BlockSide)
	at := f.add(f.add(f.Extract(block, 3), f.with(ir.OpMul, y, TileSide)), x)
	owner := f.Load(f.ElemAddr(f.BufferAddr(f.buffer(Owners, f.Number(ir.U32), false)), at))
	f.returnIf(f.with(ir.OpEq, owner, 0))
	f.pixel = pixel{
		coder: f.kernel.coder, samples: 1, primitive: f.with(ir.OpSub, owner, 1),
		x: f.add(f.Extract(block, 0), x), y: f.add(f.Extract(block, 1), y), layer: f.Extract(block, 2),
		live: f.Uint(1), covered: f.Uint(1), quadLive: f.Uint(1),
	}
}

// primitiveWord reads one of a row of the fragment's Primitive.
func (f *fragment) primitiveWord(row, i int) *ir.Value {
	return f.word(Primitives, primitiveRows, f.primitive, 4*row+i)
}

// colors returns the outputs that have a target.
func (s *Shader) colors(p *engine.Pipeline) (colors []*slot) {
	for _, out := range s.outputs() {
		if out.Builtin != ir.NoBuiltin || out.Index != 0 || out.Location >= len(p.Targets) {
			continue
		}
		if format := p.Targets[out.Location]; format.Encoding.IsInteger() == out.typ.Scalar.IsFloat() {
			s.diags.Errorf(out.pos, "%s is made of %s, which a target of the format %s cannot hold",
				out, out.typ.Scalar, format.Name)
		}
		colors = append(colors, out)
	}
	return colors
}

// color returns an output as four channels of 32 bits. Those that it lacks are of (0, 0, 0, 1).
func (f *fragment) color(out *slot) *ir.Value {
	x, s := f.output(out, nil), ir.F32
	if !x.Type.Scalar.IsFloat() {
		s = ir.U32
	}
	return f.Assemble(f.Vector(s, 4), func(i int) *ir.Value {
		if i < x.Type.Lanes() {
			return f.Convert(f.Extract(x, i), s)
		}
		return f.ConstInt(f.Number(s), int64(i/3))
	})
}

func (f *fragment) giveVerdict() {
	for _, out := range f.shader.outputs() {
		fields := []bool{false, out.Builtin == ir.SampleMask, isDepth(out), out.Builtin == ir.StencilRef}
		if word := slices.Index(fields, true); word > 0 {
			addr := f.PartAddr(f.rowAddr(ExtraOutputs, 1, f.number, 0), word)
			f.storeOutput(out, addr, f.as(f.output(out, nil), ir.U32))
		}
	}
}

func (f *fragment) giveInputs() {
	for i := range f.corners {
		f.corners[i] = f.primitiveWord(secondRow+i, 3)
	}
	f.extra = f.primitiveWord(identityRow, 3)
	for i := range f.params {
		if f.args[i] == nil {
			f.args[i] = f.wholeInput(i)
		}
	}
}

func (f *fragment) wholeInput(param int) *ir.Value {
	return f.compose(f.params[param].Type, f.shader.slots[param], func(in *slot) *ir.Value {
		return f.input(in, f.usualPlace(in))
	})
}

// input returns the value of a slot at a place in the pixel.
func (f *fragment) input(in *slot, at place) *ir.Value {
	switch {
	case in.read == 0:
		return f.Zero(in.typ)
	case in.source != nil || in.isPassedOn():
		return f.Convert(f.interpolate(in, at), in.typ.Scalar)
	}
	switch in.Builtin {
	case ir.FragCoord:
		return f.position(at)
	case ir.Barycentrics:
		w := f.weigh(at, in.Interpolation&ir.NoPerspective != 0)
		return f.vector(f.sub(f.sub(f.float(1), w.second), w.third), w.second, w.third)
	case ir.PointCoord: // a point has the same vertex thrice, and weights that run across it
		w := f.weigh(at, false)
		return f.vector(w.second, w.third)
	case ir.FrontFacing:
		_, isBack := f.halves(f.primitiveWord(identityRow, 1))
		return f.with(ir.OpEq, isBack, 0)
	case ir.PrimitiveID:
		return f.primitiveWord(identityRow, 2)
	case ir.SampleIndex:
		return f.ownSample()
	case ir.SamplePosition:
		at = f.sample(f.ownSample())
		return f.vector(f.add(at.x, f.float(0.5)), f.add(at.y, f.float(0.5)))
	case ir.SampleMask:
		return f.coverage()
	case ir.FragSize, ir.FragInvocations:
		return f.ConstInt(in.typ, 1)
	case ir.FullyCovered:
		f.shader.diags.Unsupportedf(in.pos, "%s, which needs conservative rasterization", in)
	}
	return f.Zero(in.typ)
}

// coverage returns a bit for each sample of the pixel that the primitive covers.
func (f *fragment) coverage() *ir.Value {
	spread, mask := f.covered, f.Uint(0)
	if f.shader.HasMode(ir.PostDepthCoverage) {
		spread = f.live
	}
	for s := range f.samples {
		mask = f.Op(ir.OpOr, mask, f.with(ir.OpAnd, f.with(ir.OpShr, spread, 3*s), 1<<s))
	}
	return mask
}
