package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

// Images turns each image into a buffer of its texels, and each op on it into
// loads, stores and arithmetic, so that every CPU engine filters alike. Shapes and sampler
// states come from descriptors, which package layout defines. Bound is as passes.Context.Images.
func Images(m *ir.Module, bound map[string]layout.Bound, diags *diag.List) {
	declared, hasFormats := map[*ir.Global]*ir.Format{}, false
	for _, g := range m.Globals {
		declared[g] = lossyFormat(g)
		hasFormats = hasFormats || declared[g] != nil || len(bound[g.Name].Formats) > 0
	}
	if hasFormats {
		Resources(m, diags) // an access must know its image to know the format
		if diags.HasErrors() {
			return
		}
	}
	l := &imageLowering{
		diags: diags, declared: declared, bound: bound,
		images: map[*ir.Global]*ir.Type{}, descriptors: map[*ir.Global]*ir.Global{}, before: map[*ir.Value]*ir.Type{},
	}
	l.retyper = retyper{m: m, holds: holdsImage, replace: l.bundleType}
	for _, g := range m.Globals {
		if t := g.Handle(); g.Space() == ir.Handle && holdsImage(t) {
			l.images[g] = t
			if t.Kind == ir.Image {
				g.Addr.Type = m.Pointer(ir.Handle, withHandle(m, g.Type(), l.texelBuffer(g, t)))
			}
		}
	}
	if len(l.images) == 0 {
		return
	}
	m.Globals = slices.DeleteFunc(m.Globals, func(g *ir.Global) bool {
		return l.images[g] != nil && l.images[g].Kind == ir.Sampler
	})
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				if holdsImage(arg.Type) {
					l.before[arg] = arg.Type
				}
			}
		})
	}
	l.declarations()
	for _, f := range m.Funcs {
		f.Rewrite(l.visit)
	}
}

type imageLowering struct {
	retyper
	diags       *diag.List
	images      map[*ir.Global]*ir.Type // what each image or sampler used to be
	before      map[*ir.Value]*ir.Type  // likewise for the values that hold one
	descriptors map[*ir.Global]*ir.Global
	declared    map[*ir.Global]*ir.Format // see lossyFormat
	bound       map[string]layout.Bound
}

func bufferOf(m *ir.Module, elem *ir.Type, writable bool) *ir.Type {
	return m.Buffer(ir.Structured,
		layout.Apply(&m.Types, m.Array(elem, ir.Unsized), ir.CStyle, ir.ColumnMajor), writable)
}

// withHandle returns a handle, or an array of them in the shape of t.
func withHandle(m *ir.Module, t, handle *ir.Type) *ir.Type {
	if t.Kind == ir.Array {
		return m.Array(withHandle(m, t.Elem, handle), t.Len)
	}
	return handle
}

// sourceOf returns the global that a handle comes from, or nil.
func sourceOf(handle *ir.Value) *ir.Global {
	switch handle.Op {
	case ir.OpSamplerOf:
		return sourceOf(handle.Args[0])
	case ir.OpLoad, ir.OpElemAddr:
		return handle.Args[0].Root().Global
	}
	return nil
}

func (l *imageLowering) visit(b *ir.Builder, v *ir.Value) {
	switch {
	case l.isDirect(v) && (v.Op == ir.OpSamplerOf || l.images[sourceOf(v)].Kind == ir.Sampler):
		// Dropped: its users read the descriptor.
	case l.isDirect(v):
		v.Type = v.Args[0].Type.Elem
		if v.Op == ir.OpElemAddr {
			v.Type = b.Pointer(ir.Handle, v.Type.Elem)
		}
		b.Keep(v)
	case v.Op == ir.OpSamplerOf:
		v.ReplaceWith(b.Construct(l.typ(v.Type), l.descriptor(b, l.constant(v.Args[0]))))
	case v.Op.Class() == ir.ClassImage:
		if result := l.texture(b, v).lower(); result != nil {
			v.ReplaceWith(result)
		}
	default:
		l.operands(v)
		for i, arg := range v.Args {
			if isPointer(arg) && l.images[arg.Root().Global] != nil {
				l.diags.Unsupportedf(v.Pos, "a reference to a texture or sampler, on the CPU")
			} else if l.isDirect(arg) {
				v.Args[i] = l.bundle(b, arg)
			}
		}
		l.keep(b, v)
	}
}

// A texture lowers one op on an image. Its integers are all i32.
type texture struct {
	geometry
	ir.Resource
	diags          *diag.List
	v              *ir.Value
	texel          *ir.Type
	codecs         []codec    // one for each format that the image may have
	declared       *ir.Format // what texels of the shader's own type are rounded to, or nil
	texels         *ir.Value  // a buffer
	shape, sampler state
}

func (l *imageLowering) texture(b *ir.Builder, v *ir.Value) *texture {
	image, samples := l.before[v.Args[0]], len(v.Args) > 1 && v.Args[1].Type.HoldsHandle()
	l.operands(v)
	t := &texture{
		geometry: geometry{b}, Resource: image.Resource, v: v, texel: image.Elem, texels: l.texels(b, v.Args[0]),
	}
	t.diags, t.declared = l.diags, l.declared[sourceOf(v.Args[0])]
	for _, format := range l.formatsOf(sourceOf(v.Args[0])) {
		t.codecs = append(t.codecs, codec{b, format, storedType(l.m, format, t.texel)})
	}
	if t.Dim != ir.DimBuffer || t.isMixed() {
		t.shape = l.state(b, v.Args[0])
	}
	if samples {
		t.sampler = l.state(b, v.Args[1])
	}
	return t
}

func (t *texture) lower() *ir.Value {
	if t.v.AsksResidency() {
		return t.Bool(true) // no image is sparse here
	}
	switch t.v.Op {
	case ir.OpSample:
		return t.sample()
	case ir.OpGather:
		return t.gather()
	case ir.OpImageLod:
		lod := t.levelOfDetail()
		return t.Construct(t.v.Type, t.clampLevel(t.clampDetail(lod)), lod)
	case ir.OpImageLoad:
		index := t.checkedIndex()
		return t.byFormat(t.texel, func(c codec) *ir.Value {
			return t.asDeclared(c, c.decode(t.Load(t.implicit(t.addr(c, index))), t.texel))
		})
	case ir.OpImageStore:
		index := t.checkedIndex()
		return t.byFormat(nil, func(c codec) *ir.Value {
			t.Store(t.implicit(t.addr(c, index)), c.encode(t.asDeclared(c, t.v.Args[2])))
			return nil
		})
	case ir.OpTexelAddr:
		return t.implicit(t.atomicAddr(t.checkedIndex()))
	case ir.OpImageLevels:
		return t.Convert(t.shape.word(layout.DescriptorLevels), ir.U32)
	case ir.OpImageSamples:
		return t.Convert(t.shape.word(layout.DescriptorSamples), ir.U32)
	}
	return t.size()
}

// asDeclared rounds a texel to the format in the source, unless the image has one of its own.
func (t *texture) asDeclared(c codec, texel *ir.Value) *ir.Value {
	if c.format != nil {
		return texel
	}
	return rounded(t.Builder, texel, t.declared)
}

// implicit marks an address whose index means nothing to the user.
func (t *texture) implicit(addr *ir.Value) *ir.Value {
	if t.Dim != ir.DimBuffer && addr.Op == ir.OpElemAddr {
		addr.Flags |= ir.Implicit
	}
	return addr
}

// axes returns the number of coordinates within one layer.
func (t *texture) axes() int { return t.Sizes() - int(ir.FromBool(t.Arrayed)) }

// extent returns the texels along each axis of a level.
func (t *texture) extent(level *ir.Value) *ir.Value {
	full := t.Assemble(t.Vector(ir.I32, t.axes()), func(i int) *ir.Value {
		return t.shape.word(layout.DescriptorWidth + i)
	})
	return t.Op(ir.OpMax, t.Op(ir.OpShr, full, t.Splat(level, t.axes())), t.ConstInt(full.Type, 1))
}

// layers returns the number of layers, or of whole cubes.
func (t *texture) layers() *ir.Value {
	n := t.shape.word(layout.DescriptorLayers)
	if t.Dim == ir.DimCube {
		return t.Op(ir.OpDiv, n, t.Int(cubeFaces))
	}
	return n
}

// level returns the level that the op names, and the nearest that the image has.
func (t *texture) level() (named, nearest *ir.Value) {
	lod := t.v.ImageOperand(ir.ImageLod)
	if lod == nil {
		return t.Int(0), t.Int(0)
	}
	named = t.Convert(lod, ir.I32)
	return named, t.Op(ir.OpClamp, named, t.Int(0), t.lastLevel())
}

func (t *texture) lastLevel() *ir.Value {
	return t.Op(ir.OpSub, t.shape.word(layout.DescriptorLevels), t.Int(1))
}

func (t *texture) size() *ir.Value {
	if t.Dim == ir.DimBuffer {
		return t.byFormat(t.v.Type, func(c codec) *ir.Value {
			if !t.isMixed() {
				return t.Op(ir.OpBufferLen, t.texels)
			}
			return t.Op(ir.OpDiv, t.Op(ir.OpBufferLen, t.texels), t.Uint(c.stored.Size()))
		})
	}
	named, level := t.level()
	size := t.extent(level)
	if t.Arrayed {
		size = t.Construct(t.Vector(ir.I32, t.Sizes()), size, t.layers())
	}
	return t.Select(t.Op(ir.OpEq, named, level), t.Convert(size, ir.U32), t.Zero(t.v.Type))
}

// index returns the number of the texel at a place in a level of that extent.
func (t *texture) index(level, extent, layer, at *ir.Value) *ir.Value {
	index := layer
	for axis := t.axes() - 1; axis >= 0; axis-- {
		index = t.Op(ir.OpAdd, t.Op(ir.OpMul, index, t.Extract(extent, axis)), t.Extract(at, axis))
	}
	if level.IsZero() {
		return index
	}
	start := t.Load(t.ElemAddr(t.shape.words, t.Op(ir.OpAdd, level, t.Int(layout.DescriptorStarts))))
	return t.Op(ir.OpAdd, index, t.Convert(start, ir.I32))
}

// inside reports whether each component of at lies from zero up to that of extent.
func (t *texture) inside(at, extent *ir.Value) *ir.Value {
	return t.reduce(ir.OpAnd, t.Op(ir.OpLt, t.Convert(at, ir.U32), t.Convert(extent, ir.U32)))
}

func (t *texture) leading(x *ir.Value, n int) *ir.Value {
	return t.Assemble(t.Vector(x.Type.Scalar, n), func(i int) *ir.Value { return t.Extract(x, i) })
}

// checkedIndex returns the number of the texel, or the sample, at the op's integer coordinate. If that is
// outside the image, so is the number outside the buffer.
func (t *texture) checkedIndex() *ir.Value {
	coord := t.v.Args[1]
	if t.Dim == ir.DimBuffer {
		return coord
	}
	coord = t.Convert(coord, ir.I32)
	named, level := t.level()
	at, extent, layer := t.leading(coord, t.axes()), t.extent(level), t.Int(0)
	if offset := t.v.ImageOperand(ir.ImageOffset); offset != nil {
		at = t.Op(ir.OpAdd, at, t.leading(offset, t.axes()))
	}
	valid := t.Op(ir.OpAnd, t.inside(at, extent), t.Op(ir.OpEq, named, level))
	if coord.Type.Lanes() > t.axes() {
		layer = t.Extract(coord, t.axes())
		valid = t.Op(ir.OpAnd, valid, t.inside(layer, t.shape.word(layout.DescriptorLayers)))
	}
	index := t.index(level, extent, layer, at)
	if sample := t.v.ImageOperand(ir.ImageSample); sample != nil {
		samples := t.shape.word(layout.DescriptorSamples)
		// An image with one sample stands for any whose samples are all alike.
		sample = t.Select(t.Op(ir.OpEq, samples, t.Int(1)), t.Int(0), t.Convert(sample, ir.I32))
		valid = t.Op(ir.OpAnd, valid, t.inside(sample, samples))
		index = t.Op(ir.OpAdd, t.Op(ir.OpMul, index, samples), sample)
	}
	return t.Select(valid, index, t.Int(-1))
}
