package bind

import (
	"errors"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// SamplerSuffix makes the name of a combined image the path of its sampler.
const SamplerSuffix = ".sampler"

// Has reports whether a path starts with a name that the shader has.
func (s *Set) Has(path string) bool {
	_, _, err := s.owner(path)
	return err == nil
}

// Declares reports whether a path names the whole of a resource, an element of an array of them, or the
// counter or the sampler of one. It does not check the indices.
func (s *Set) Declares(path string) bool {
	g, rest, err := s.owner(path)
	if err != nil || g.Space() != ir.Handle {
		return false
	}
	if g.Type().Kind == ir.Array {
		rest = strings.TrimLeft(rest, "[]0123456789")
	}
	return rest == "" || hasCounterAt(g, rest) || hasSamplerAt(g, rest)
}

func hasCounterAt(g *ir.Global, rest string) bool {
	return rest == CounterSuffix && g.Flags&ir.HasCounter != 0
}

func hasSamplerAt(g *ir.Global, rest string) bool {
	return rest == SamplerSuffix && (g.Handle().Resource.Combined || g.Name == g.ViewOf)
}

// IsUntyped reports whether a path is a slot of a heap, which says nothing of what it holds.
func (s *Set) IsUntyped(path string) bool {
	g, _, err := s.owner(path)
	return err == nil && g.Name == g.ViewOf
}

// PutImage binds an image that has a Format, if the shader can take it there.
func (s *Set) PutImage(path string, image *engine.Resource) error {
	if err := s.update(path, func(p place) error { return p.checkImage(image.Extent) }); err != nil {
		return err
	}
	return s.Put(path, image)
}

func (p place) checkImage(e engine.Extent) error {
	switch handle := p.global.Handle(); {
	case p.typ == nil || handle.Kind != ir.Image && !p.isSlot():
		return errors.New("the shader takes no image there")
	case p.isSlot():
		return nil
	case handle.Resource.Dim == ir.DimBuffer && e.Texels() != e.Width:
		return errors.New("a typed buffer takes an image with one row and one level")
	default:
		return checkShape(handle.Resource, e)
	}
}

// PutSampler binds the state of a sampler. A combined image may be bound elsewhere too, with another
// state, so it gets a Resource of its own, which shares the texels.
func (s *Set) PutSampler(path string, sampler engine.Sampler) error {
	p, err := s.find(path)
	if err != nil {
		return err
	} else if p.typ != nil && !p.isSlot() {
		return fmt.Errorf("%s: the shader takes no sampler there", path)
	}
	own := *p.resource
	own.Sampler = sampler
	if p.member != nil {
		*p.member = &own
	} else {
		s.Resources[p.global.HostName()] = &own
	}
	return nil
}
