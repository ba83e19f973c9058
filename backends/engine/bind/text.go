package bind

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// ReadFile returns the contents of a file that a value names.
type ReadFile func(name string) ([]byte, error)

// PutText binds a value as "slir run -bind" takes it: a literal, TYPE:NUMBERS, zeros:N,
// range:N, @FILE, WxH:VALUE for an image, or a sampler's state.
func (s *Set) PutText(path, text string, read ReadFile) error {
	return s.update(path, func(p place) error { return p.putText("<"+path+">", strings.TrimSpace(text), read) })
}

// PutLiteral binds a literal. A string stands for its text, as PutText takes it.
func (s *Set) PutLiteral(path string, l *Literal, read ReadFile) error {
	if l.Kind == String {
		return s.PutText(path, l.Text, read)
	}
	return s.update(path, func(p place) error {
		if p.isStored() {
			return p.putStored(l, read)
		}
		return p.putLiteral(l, p.typ)
	})
}

// Example returns a NAME=VALUE that PutText would take for a resource.
func Example(g *ir.Global) string {
	switch p := (place{global: g, typ: contents(g), whole: true}); {
	case g.ViewOf != "" && g.Type().Kind == ir.Array && p.isImage():
		return g.ViewOf + "[0]=zeros:" + exampleExtent(g.Handle().Resource)
	case g.ViewOf != "" && g.Type().Kind == ir.Array && p.typ != nil:
		return g.ViewOf + "[0]=zeros:64"
	case p.typ == nil:
		return g.Name + "=linear"
	case p.isImage():
		return g.Name + "=zeros:" + exampleExtent(g.Handle().Resource)
	case hasTail(p.typ):
		return g.Name + "=zeros:64"
	case g.Flags&ir.OpenBlock != 0 && len(p.typ.Fields) > 0:
		return p.typ.Fields[0].Name + "=zeros"
	}
	return g.Name + "=zeros"
}

func (p place) putText(name, text string, read ReadFile) error {
	if p.global.Handle().Kind == ir.Scene {
		return errors.New(`an acceleration structure comes from the "scenes" of a run description`)
	}
	if value := (&Literal{Kind: String, Text: text}); p.isStored() && value.isBytes() {
		return p.putStored(value, read)
	}
	if p.typ == nil {
		return p.putSampler(text)
	}
	if file, ok := strings.CutPrefix(text, "@"); ok {
		return p.putFile(file, read)
	}
	p, err := p.asGiven(text)
	if err != nil {
		return err
	}
	t := p.typ
	switch prefix, rest, _ := strings.Cut(text, ":"); {
	case prefix == "zeros" || prefix == "range":
		return p.generate(rest, prefix == "range")
	case scalarNamed(prefix) != ir.NoScalar:
		if err := p.askForBytes(); err != nil {
			return err
		}
		t, text = packedNumbers(scalarNamed(prefix)), rest
	case p.isImage() && rest != "" && isExtent(prefix):
		if err := p.setExtent(prefix); err != nil {
			return err
		}
		return p.putText(name, rest, read)
	}
	l, err := ParseLiteral(name, []byte(text))
	if err != nil {
		return err
	}
	return p.putLiteral(l, t)
}

// isExtent reports whether a text has the form of 64x64 or 64x64+mips.
func isExtent(text string) bool {
	return strings.Trim(strings.TrimSuffix(text, mipsSuffix), "0123456789x") == ""
}

func (p place) putLiteral(l *Literal, t *ir.Type) error {
	if t == nil {
		return l.Errorf(`expected a sampler's state, such as "nearest,clamp"`)
	}
	l, err := p.set.withAddresses(l, t, p.pointee)
	if err != nil {
		return err
	}
	data, err := l.encode(t)
	if err != nil {
		return err
	}
	return p.putSome(data, func(over []byte) error { return l.store(t, over) })
}

// generate binds zeros, or numbers that count from zero. The size is in elements or texels.
func (p place) generate(size string, counting bool) (err error) {
	n := 0
	switch {
	case p.isImage():
		if size != "" || p.resource.Extent == (engine.Extent{}) {
			err = p.setExtent(size)
		}
		n = p.resource.Extent.Texels()
	case hasTail(p.typ):
		n, err = strconv.Atoi(size)
		if tail, _ := p.typ.Tail(); err != nil || n < 0 {
			err = fmt.Errorf("give the number of %s elements, as in zeros:64", TypeName(tail.Elem))
		}
	case size != "":
		err = fmt.Errorf("%s has a fixed size, so give none", TypeName(p.typ))
	}
	if err != nil {
		return err
	}
	data, err := allocate(p.typ, n)
	if err != nil {
		return err
	}
	if next := ir.Bits(0); counting {
		eachNumber(p.typ, data, func(s ir.Scalar, at []byte) {
			x, _ := ir.Convert(ir.U64, s, next)
			store(s, at, x)
			next++
		})
	}
	return p.put(data)
}

var samplerWords = [...]struct {
	word string
	set  func(*engine.Sampler)
}{
	{"linear", func(s *engine.Sampler) { s.Filter = engine.Linear }},
	{"nearest", func(s *engine.Sampler) { s.Filter = engine.Nearest }},
	{"mip-linear", func(s *engine.Sampler) { s.MipFilter = engine.Linear }},
	{"mip-nearest", func(s *engine.Sampler) { s.MipFilter = engine.Nearest }},
	{"repeat", func(s *engine.Sampler) { s.Address = engine.Repeat }},
	{"mirror", func(s *engine.Sampler) { s.Address = engine.Mirror }},
	{"clamp", func(s *engine.Sampler) { s.Address = engine.ClampToEdge }},
	{"border", func(s *engine.Sampler) { s.Address = engine.ClampToBorder }},
	{"less", func(s *engine.Sampler) { s.Compare = engine.Less }},
	{"less-equal", func(s *engine.Sampler) { s.Compare = engine.LessEqual }},
	{"greater", func(s *engine.Sampler) { s.Compare = engine.Greater }},
	{"greater-equal", func(s *engine.Sampler) { s.Compare = engine.GreaterEqual }},
}

func (p place) putSampler(text string) error {
	var known []string
	for _, w := range samplerWords {
		known = append(known, w.word)
	}
	for word := range strings.SplitSeq(text, ",") {
		i := slices.Index(known, strings.TrimSpace(word))
		if i < 0 {
			return errors.New("a sampler has no state " + strconv.Quote(word) + diag.Choices(word, known))
		}
		samplerWords[i].set(&p.resource.Sampler)
	}
	return nil
}
