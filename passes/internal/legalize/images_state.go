package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Code reads the state of an image or a sampler from its descriptor, but for the words that the engine knows
// beforehand. Those are constants, and the helpers here leave out what they rule out. The results have the
// same bits either way.

// A state is the descriptor of an image or a sampler.
type state struct {
	*ir.Builder
	words   *ir.Value // its address
	known   map[int]int
	isShort bool // it is a C host's, which ends with the starts of the levels
}

func (l *imageLowering) state(b *ir.Builder, handle *ir.Value) state {
	s := state{Builder: b, words: b.BufferAddr(l.descriptor(b, handle)), isShort: l.bound == nil}
	if g := sourceOf(handle); g != nil {
		s.known = l.bound[g.Name].Words
	}
	return s
}

// word returns an i32.
func (s state) word(i int) *ir.Value {
	if n, ok := s.known[i]; ok {
		return s.Int(n)
	}
	if s.isShort && i >= layout.DescriptorFormat {
		return s.implied(i)
	}
	return s.Convert(s.Load(s.ElemAddr(s.words, s.Int(i))), ir.I32)
}

// implied returns a word that a short descriptor lacks.
func (s state) implied(i int) *ir.Value {
	isAxis := layout.DescriptorAxes <= i && i < layout.DescriptorColor
	switch mode := (i - layout.DescriptorAxes) % layout.AxisWords; {
	case isAxis && mode != layout.AxisMirrorOnce:
		return s.word(layout.DescriptorRepeat + mode)
	case i == layout.DescriptorMagnifyNearest:
		return s.word(layout.DescriptorNearest)
	case i == layout.DescriptorSamples, i == layout.DescriptorHasLevels:
		return s.Int(1)
	case i == layout.DescriptorMaxLod:
		return s.Int(int(ir.F32.FromFloat(layout.MaxLevels)))
	}
	return s.Int(0)
}

func (s state) float(i int) *ir.Value { return s.Bitcast(s.word(i), s.Number(ir.F32)) }

// is reads a flag.
func (s state) is(flag int) *ir.Value {
	word := s.word(flag)
	if n, isKnown := word.ConstInt(); isKnown {
		return s.Bool(n != 0)
	}
	return s.Op(ir.OpNe, word, s.Int(0))
}

func (s state) addresses(axis, mode int) *ir.Value {
	return s.is(layout.DescriptorAxes + axis*layout.AxisWords + mode)
}

func isNever(cond *ir.Value) bool  { return cond.IsZero() }
func isAlways(cond *ir.Value) bool { return cond.IsConst() && !cond.IsZero() }

// replace returns x or, where cond holds, another value. It emits nothing for one that is never wanted.
func (t *texture) replace(x, cond *ir.Value, other func() *ir.Value) *ir.Value {
	switch {
	case isNever(cond):
		return x
	case isAlways(cond):
		return other()
	}
	return t.Select(cond, other(), x)
}

func (t *texture) either(p, q *ir.Value) *ir.Value {
	switch {
	case isNever(p) || isAlways(q):
		return q
	case isNever(q) || isAlways(p):
		return p
	}
	return t.Op(ir.OpOr, p, q)
}

// formatsOf returns the formats that an image may be bound with. A nil one is the shader's own type.
func (l *imageLowering) formatsOf(g *ir.Global) []*ir.Format {
	if g == nil || len(l.bound[g.Name].Formats) == 0 {
		return []*ir.Format{nil}
	}
	formats := make([]*ir.Format, len(l.bound[g.Name].Formats))
	for i, id := range l.bound[g.Name].Formats {
		if id != layout.OwnFormat {
			formats[i] = new(id.Format())
		}
	}
	return formats
}

// texelBuffer returns the type of buffer for an image. It is raw if the members of an array differ in format.
func (l *imageLowering) texelBuffer(g *ir.Global, image *ir.Type) *ir.Type {
	formats := l.formatsOf(g)
	if len(formats) > 1 {
		return l.m.Buffer(ir.Raw, nil, image.Resource.Writable)
	}
	return bufferOf(l.m, storedType(l.m, formats[0], image.Elem), image.Resource.Writable)
}

func (t *texture) isMixed() bool { return len(t.codecs) > 1 }

// hasFormat reports whether the image at hand has the format of a codec.
func (t *texture) hasFormat(c codec) *ir.Value {
	id := layout.OwnFormat
	if c.format != nil {
		id = c.format.ID
	}
	return t.Op(ir.OpEq, t.shape.word(layout.DescriptorFormat), t.Int(int(id)))
}

// byFormat emits an access for each format that the image may have, and runs one. Its result may be nil.
func (t *texture) byFormat(result *ir.Type, access func(codec) *ir.Value) *ir.Value {
	var from func(codecs []codec) *ir.Value
	from = func(codecs []codec) *ir.Value {
		first := func() *ir.Value { return access(codecs[0]) }
		switch {
		case len(codecs) == 1:
			return first()
		case result == nil:
			t.If(t.hasFormat(codecs[0]), func() { first() }, func() { from(codecs[1:]) })
			return nil
		}
		return t.Choose(t.hasFormat(codecs[0]), result, first, func() *ir.Value { return from(codecs[1:]) })
	}
	return from(t.codecs)
}

// addr returns the address of a texel, by its number.
func (t *texture) addr(c codec, index *ir.Value) *ir.Value {
	if !t.isMixed() {
		return t.ElemAddr(t.BufferAddr(t.texels), index)
	}
	const beyond = 1 << 31 // no buffer is that large
	size := c.stored.Size()
	index = t.Op(ir.OpMin, t.Convert(index, ir.U32), t.ConstInt(t.Number(ir.U32), beyond/int64(size)+1))
	return t.RawAddr(t.texels, t.Op(ir.OpMul, index, t.Uint(size)), c.stored)
}

// atomicAddr is addr for an atomic, which needs a format that stores just the shader's number.
func (t *texture) atomicAddr(index *ir.Value) *ir.Value {
	fits := func(c codec) bool { return c.stored == t.texel && !c.isPacked() }
	if !slices.ContainsFunc(t.codecs, fits) {
		t.diags.Errorf(t.v.Pos, "an atomic on %s cannot work on an image of the format %s",
			t.texel, t.codecs[0].format.Name)
		return t.Undef(t.v.Type)
	}
	for _, c := range t.codecs {
		if !fits(c) {
			index = t.Select(t.hasFormat(c), t.ConstInt(index.Type, -1), index)
		}
	}
	return t.addr(codec{stored: t.texel}, index)
}
