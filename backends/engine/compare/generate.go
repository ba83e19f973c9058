package compare

import (
	"cmp"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Inputs are small numbers, so that a shader which takes one for a count or an index ends, and stays in bounds.
const (
	mostConstant = 64  // a constant buffer holds integers from 1 to this, and an open array of resources has more
	mostInteger  = 255 // in other buffers, and in images
	leastLength  = 4 * (mostInteger + 1)
	mostBytes    = 16 << 20 // of one resource
	mostMembers  = 1024     // of an array of resources; the others are empty
	imageSide    = 32
)

// bindInputs gives both shaders their inputs. A constant buffer is made first, so that the user can set some fields.
func (c *comparison) bindInputs() error {
	for i, s := range c.shaders {
		c.inputs[i] = bind.NewSet(s.Module)
	}
	isConstant := func(p *pair) bool {
		t := p.global().Type()
		return t.Kind == ir.Buffer && t.Resource.Buffer.Space().IsReadOnly()
	}
	for _, p := range c.pairs {
		if isConstant(p) {
			c.generate(p)
		}
	}
	isBound := map[*pair]bool{}
	for _, b := range c.Binds {
		side := 0
		if !c.inputs[0].Has(b.Path) && c.inputs[1].Has(b.Path) {
			side = 1
		}
		if err := b.Put(c.inputs[side]); err != nil {
			return err
		}
		g := c.inputs[side].Global(b.Path)
		i := slices.IndexFunc(c.pairs, func(p *pair) bool { return g != nil && p.names[side] == g.HostName() })
		if i >= 0 {
			isBound[c.pairs[i]] = true
			c.share(c.pairs[i], side)
		}
	}
	if err := c.shareAddresses(); err != nil {
		return err
	}
	for _, p := range c.pairs {
		if !isBound[p] && !isConstant(p) {
			c.generate(p)
		}
	}
	return nil
}

// share gives the other shader what one side of a pair is bound to.
func (c *comparison) share(p *pair, from int) {
	source, to := c.inputs[from], c.inputs[1-from]
	if p.globals[1-from] == nil {
		return
	}
	if bits, isSet := source.Constants[p.names[from]]; isSet {
		to.Constants[p.names[1-from]] = bits
	}
	r, handle := source.Resources[p.names[from]], p.globals[from].Handle()
	to.Resources[p.names[1-from]] = r
	for _, member := range r.Members() {
		// SPIR-V has four channels where its source may have one.
		if handle.Kind == ir.Image && p.globals[from].ViewOf == "" && member.Format == nil {
			giveFormat(member, handle.Elem)
		}
	}
}

// giveFormat says how an image holds its texels. No format has three channels, so those get a fourth.
func giveFormat(image *engine.Resource, texel *ir.Type) {
	image.Format = ir.FormatFor(texel.Scalar, texel.Lanes())
	if image.Format != nil || ir.FormatFor(texel.Scalar, 4) == nil {
		return
	}
	image.Format = ir.FormatFor(texel.Scalar, 4)
	var wide []byte
	for channels := range slices.Chunk(image.Data, texel.Size()) {
		wide = append(append(wide, channels...), make([]byte, texel.Scalar.Size())...)
	}
	image.Data = wide
}

// shareAddresses gives the second shader the buffers that addresses reach in the first, and pairs them.
func (c *comparison) shareAddresses() error {
	from, to := c.inputs[0], c.inputs[1]
	if _, err := from.CheckSizes(); err != nil { // which finds a value that no address leads to
		return err
	}
	to.InheritAddresses(from)
	for _, name := range from.Addressed() {
		g := from.Global(name)
		c.pairs = append(c.pairs, &pair{globals: [2]*ir.Global{g, g}, names: [2]string{name, name}})
		to.Resources[name] = from.Resources[name]
	}
	for _, s := range c.shaders {
		if s.Module.UsesAddresses() && from.Resources[layout.Memory] == nil {
			c.warn("%s uses device addresses, but none is bound, so it reads zeros there", s.Name)
		}
	}
	return nil
}

// A generator makes the contents of one pair. What it makes depends on the seed and the name alone.
type generator struct {
	*rand.Rand
	*pair
	invocations int
	hasFloats   bool // the shaders may take words for floats
}

// generate binds a pair to made-up contents, if a shader uses it. Samplers and constants keep their defaults.
func (c *comparison) generate(p *pair) {
	g := p.global()
	if kind := g.Handle().Kind; !p.isUsed || g.ViewOf != "" || kind != ir.Buffer && kind != ir.Image {
		if p.isUsed && kind == ir.Scene {
			c.warn("%s is an empty scene, in which no ray meets anything", p.name())
			c.bindBoth(p, &engine.Resource{Scene: &engine.Scene{}})
		}
		return
	}
	name := fnv.New64a()
	name.Write([]byte(p.name()))
	gen := generator{Rand: rand.New(rand.NewPCG(uint64(c.Seed), name.Sum64())), pair: p, invocations: c.invocations()}
	gen.hasFloats = isWords(g.Handle()) && readsWordsAsFloats(c.shaders[0].Module)
	r := &engine.Resource{}
	if t := g.Type(); t.Kind == ir.Array {
		n := min(t.Leaves(), mostMembers)
		if t.Len == ir.Unsized {
			n = mostConstant + 1
		}
		for range n {
			r.Elements = append(r.Elements, gen.resource(mostBytes/n))
		}
	} else {
		r = gen.resource(mostBytes)
	}
	c.bindBoth(p, r)
}

func (c *comparison) bindBoth(p *pair, r *engine.Resource) {
	for i, set := range c.inputs {
		if p.globals[i] != nil {
			set.Resources[p.names[i]] = r
		}
	}
}

// invocations returns how many the larger of the two dispatches has, up to more than any buffer needs.
func (c *comparison) invocations() int {
	most := 0
	for _, s := range c.shaders {
		entry, _ := engine.FindEntry(s.Module, s.Entry, ir.Compute)
		n := 1
		for _, side := range slices.Concat(entry.Entry.GroupSize[:], c.Launch.Groups) {
			n = min(n*min(side, mostBytes), mostBytes)
		}
		most = max(most, n)
	}
	return most
}

func readsWordsAsFloats(m *ir.Module) (found bool) {
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			isCast := v.Op == ir.OpBitcast && v.Type.Scalar.IsFloat()
			found = found || isCast || v.Op == ir.OpRawAddr && !v.Type.Elem.Scalar.IsInteger()
		})
	}
	return found
}

func (g generator) resource(room int) *engine.Resource {
	handle := g.global().Handle()
	if handle.Kind == ir.Image {
		return g.image(handle.Resource)
	}
	t, size := g.contents(), 0
	for _, declared := range g.globals {
		if declared != nil && declared.Handle().Elem != nil {
			size = max(size, declared.Handle().Elem.Size())
		}
	}
	if tail, offset := t.Tail(); tail != nil {
		stride := max(tail.Stride(), 1)
		size = offset + stride*max(min(max(4*g.invocations, leastLength), room/stride), 1)
	}
	r := &engine.Resource{Data: make([]byte, min(size, engine.MaxBufferSize/8))}
	if len(r.Data) == size {
		g.fill(bind.Value{Type: t, Data: r.Data}, handle.Resource.Buffer.Space().IsReadOnly())
	}
	return r
}

// contents returns the laid-out type of what a resource with no Format holds. A slot of a heap holds words.
func (p *pair) contents() *ir.Type {
	m := ir.NewModule(nil) // those of the shaders must not change
	g, elem := p.global(), m.Number(ir.U32)
	switch t := g.Handle(); {
	case g.ViewOf != "" || t.Elem == nil:
	case t.Kind == ir.Image:
		elem = t.Elem
	default:
		return t.Elem
	}
	return layout.Apply(&m.Types, m.Array(elem, ir.Unsized), ir.CStyle, ir.RowMajor)
}

func (g generator) fill(v bind.Value, isConstant bool) {
	for i := range v.Len() {
		g.fill(v.Part(i), isConstant)
	}
	if v.Type.Kind != ir.Number {
		return
	}
	s := v.Type.Scalar
	if g.hasFloats && g.IntN(2) == 0 {
		s = ir.F32
	}
	bits, _ := ir.Convert(ir.F64, s, ir.F64.FromFloat(g.number(s, isConstant)))
	v.SetBits(bits)
}

// number returns a value for a scalar. One in a constant buffer is positive, as most sizes and scales must be.
func (g generator) number(s ir.Scalar, isConstant bool) float64 {
	const steps = 256 // so that every type of float holds it exactly
	switch {
	case s == ir.Bool:
		return float64(g.IntN(2))
	case s.IsFloat() && isConstant:
		return float64(1+g.IntN(2*steps)) / steps
	case s.IsFloat():
		return float64(g.IntN(4*steps)-2*steps) / steps
	case isConstant:
		return float64(1 + g.IntN(mostConstant))
	case s.IsSigned():
		return float64(g.IntN(mostInteger+1) - (mostInteger+1)/2)
	}
	return float64(g.IntN(mostInteger + 1))
}

// channels returns how many both shaders see of each texel of an image.
func (p *pair) channels() int {
	n := 4
	for _, g := range p.globals {
		if g != nil && g.Handle().Kind == ir.Image {
			n = min(n, g.Handle().Elem.Lanes())
		}
	}
	return n
}

// format returns the format that a shader declares for an image, or else one that holds its texels as they are.
func (p *pair) format() *ir.Format {
	for _, g := range p.globals {
		if g != nil && g.Format != "" {
			return ir.FormatNamed(g.Format)
		}
	}
	s := p.global().Handle().Elem.Scalar
	return cmp.Or(ir.FormatFor(s, p.channels()), ir.FormatFor(s, 4), ir.FormatFor(ir.F32, 4))
}

func (g generator) image(shape ir.Resource) *engine.Resource {
	const layers, faces, depth, samples, levels = 4, 6, 8, 4, 6
	r := &engine.Resource{Format: g.format(), Extent: engine.Extent{Width: imageSide, Height: imageSide, Layers: 1}}
	switch e := &r.Extent; shape.Dim {
	case ir.DimBuffer:
		e.Width, e.Height = leastLength, 1
	case ir.Dim1D:
		e.Height = 1
	case ir.Dim3D:
		e.Depth = depth
	case ir.DimCube:
		e.Layers = faces
	}
	if shape.Arrayed {
		r.Extent.Layers *= layers
	}
	if shape.Multisampled {
		r.Samples = samples
	} else if !shape.Writable && shape.Dim != ir.DimBuffer {
		r.Extent.Levels = levels
	}
	size := r.Format.Size()
	r.Data = make([]byte, r.Extent.Texels()*max(r.Samples, 1)*size)
	for texel := range slices.Chunk(r.Data, size) {
		var channels [4]float64
		for i := range channels {
			channels[i] = g.number(r.Format.Scalar(), false)
			if !r.Format.Encoding.IsInteger() {
				channels[i] = math.Abs(channels[i]) / 2 // as a color
			}
		}
		r.Format.Encode(texel, channels)
	}
	return r
}
