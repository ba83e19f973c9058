package bind

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"reflect"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A Set holds what the host binds to the resources and specialization constants of a module.
//
// Its methods take a path: a resource's name, and then any fields and indices, as in
// "lights[2].color". The fields of a cbuffer, and loose uniforms, need no resource's name.
type Set struct {
	Resources map[string]*engine.Resource // for engine.Dispatch
	Constants map[string]ir.Bits          // for engine.Options

	// OnBytes, if set, may refuse before a text or Bytes passes the bytes of a t, which is a part of g.
	OnBytes func(m *ir.Module, g *ir.Global, t *ir.Type) error
	// OnAddress, if set, may bind a buffer whose address is taken while nothing is bound to it.
	OnAddress func(name string) error

	addressed []*ir.Global // the buffers that only addresses reach; they are among the globals too
	waiting   []waiting

	module  *ir.Module
	globals []*ir.Global
	unset   map[*engine.Resource][]bool // for each byte of a constant buffer, whether no value has reached it
	deep    bool                        // a picture of 16 bits is bound
	stored  *engine.Resource            // the image that the set is a view of; see ViewOf
}

// NewSet returns a set with nothing bound. It does not change m.
func NewSet(m *ir.Module) *Set {
	s := &Set{Resources: map[string]*engine.Resource{}, Constants: map[string]ir.Bits{}}
	s.module, s.unset = m, map[*engine.Resource][]bool{}
	for _, g := range m.Globals {
		if g.ViewOf != "" {
			s.addHeap(g)
		}
		if g.Name != g.ViewOf && (g.Space() == ir.Handle || g.Space() == ir.Special) {
			s.globals = append(s.globals, g)
		}
	}
	return s
}

// Inherit takes over what an earlier set knows of a resource that both hold.
func (s *Set) Inherit(from *Set, r *engine.Resource) {
	s.unset[r], s.deep = from.unset[r], s.deep || from.deep
}

// update finds a place, and has change alter it.
func (s *Set) update(path string, change func(place) error) error {
	p, err := s.find(path)
	if err != nil && p.global == nil && s.takesAddresses() {
		s.waiting = append(s.waiting, waiting{path, change, err})
		return nil
	}
	if err == nil {
		err = change(p)
	}
	if err != nil && p.global != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err == nil && p.global.Space() == ir.Special {
		s.Constants[p.global.Name] = load(p.typ.Scalar, p.bytes())
	}
	return err
}

// put binds bytes, without a copy if they are a whole resource's.
func (p place) put(data []byte) error {
	switch {
	case p.typ == nil:
		return errors.New("a sampler holds no data")
	case p.whole && p.global.Space() == ir.Handle:
		p.resource.Data = data
	case isUnsized(p.typ): // it ends a block
		p.resource.Data = append(p.resource.Data[:p.offset:p.offset], data...)
	case len(data) != p.typ.Size():
		return fmt.Errorf("%s takes %d bytes, but %d are given", TypeName(p.typ), p.typ.Size(), len(data))
	case p.whole:
		p.resource.Data = data
	case p.counter:
		p.resource.Counter = uint32(load(ir.U32, data))
	default:
		copy(p.bytes(), data)
	}
	p.markGiven(len(data))
	return nil
}

func (p place) askForBytes() error {
	if p.set.OnBytes == nil {
		return nil
	}
	return p.set.OnBytes(p.set.module, p.global, p.typ)
}

// typeFor returns the type that a Go value is stored as. A raw buffer takes numbers as they are.
func (p place) typeFor(value any) *ir.Type {
	if p.sidesOf(value) != nil {
		return p.nested()
	}
	if v := indirect(reflect.ValueOf(value)); p.whole && p.global.Handle().Resource.Buffer == ir.Raw && isFlat(v) {
		if elem := v.Type().Elem().Kind(); elem != reflect.Int && elem != reflect.Uint {
			return packedNumbers(goScalars[elem])
		}
	}
	return p.typ
}

// Put binds a Go value: data as Encode takes it, raw bytes, an image.Image, an engine.Sampler, "&NAME",
// an *engine.Scene or an *engine.Resource. The shader works in place on raw bytes and on a Resource.
func (s *Set) Put(path string, value any) error {
	return s.update(path, func(p place) error {
		switch v := value.(type) {
		case []byte:
			return p.put(v)
		case image.Image:
			return p.putImage(v)
		case engine.Sampler:
			p.resource.Sampler = v
			return nil
		case *engine.Scene:
			if p.global.Handle().Kind != ir.Scene && !p.isSlot() {
				return errors.New("the shader takes no scene there")
			}
			p.resource.Scene = v
			return nil
		case *engine.Resource:
			if v != nil && p.whole && p.member != nil {
				*p.member = v
				return nil
			}
			isNamed := path == p.global.Name || path == withoutBases(p.global.Name)
			if v == nil || !isNamed || p.global.Space() != ir.Handle {
				return errors.New("a Resource must be bound to the whole of a resource, and not be nil")
			}
			s.replace(p.global.HostName(), v)
			return nil
		case string:
			if strings.HasPrefix(v, addressSigil) {
				return p.putText("<"+path+">", v, nil)
			}
		}
		if p.typ == nil {
			return fmt.Errorf("cannot use %T as a sampler", value)
		}
		if sides := p.sidesOf(value); sides != nil {
			if err := p.setSides(sides); err != nil {
				return err
			}
		}
		data, err := Encode(p.typeFor(value), value)
		if err != nil {
			return err
		}
		return p.putSome(data, func(over []byte) error {
			return copier{toShader: true}.value(p.typ, over, reflect.ValueOf(value))
		})
	})
}

// held finds a place that holds data.
func (s *Set) held(path string) (place, error) {
	g, _, err := s.owner(path)
	if err != nil {
		return place{}, err
	} else if s.Resources[g.HostName()] == nil {
		return place{}, fmt.Errorf("nothing is bound to %s", g.Name)
	}
	p, err := s.find(path)
	if err == nil && p.typ == nil {
		err = errors.New("a sampler holds no data")
	} else if err == nil && len(p.bytes()) < leastSize(p.typ) {
		err = fmt.Errorf("%s takes %d bytes, but %d are bound", TypeName(p.typ), p.typ.Size(), len(p.bytes()))
	}
	if err != nil {
		return p, fmt.Errorf("%s: %w", path, err)
	}
	return p.asHeld(), nil
}

// Bytes returns the bytes at a path, without a copy.
func (s *Set) Bytes(path string) ([]byte, error) {
	p, err := s.held(path)
	if err == nil {
		err = p.askForBytes()
	}
	if err != nil {
		return nil, err
	} else if p.isStored() {
		return s.stored.Data, nil
	} else if p.whole || isUnsized(p.typ) {
		return p.bytes(), nil
	}
	return p.bytes()[:p.typ.Size()], nil
}

// Get stores what a path holds in a Go value, as Decode does.
func (s *Set) Get(path string, into any) error {
	p, err := s.held(path)
	if err != nil {
		return err
	}
	if err := Decode(p.typeFor(into), p.bytes(), into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Print returns what a path holds, as text that PutText takes back.
func (s *Set) Print(path string, f Format) ([]byte, error) {
	p, err := s.held(path)
	if err != nil {
		return nil, err
	}
	// A word prints as a dozen characters, and the text is copied a few times on its way out.
	const growth = 12
	if f.Most == 0 || f.JSON {
		if err := engine.CheckRoom("the text of "+path, growth*int64(len(p.bytes()))); err != nil {
			return nil, err
		}
	}
	return f.Print(p.typ, p.bytes()), nil
}

// Holds reports whether a path holds what Put would make of a Go value.
func (s *Set) Holds(path string, value any) bool {
	before := NewSet(s.module)
	if before.Put(path, value) != nil {
		return false
	}
	was, _ := before.Bytes(path)
	is, _ := s.Bytes(path)
	return bytes.Equal(was, is)
}

// IsWritable reports whether a path lies in a resource that a shader may write.
func (s *Set) IsWritable(path string) bool {
	g, _, err := s.owner(path)
	return err == nil && g.Handle().Resource.Writable
}
