package bind

import (
	"bytes"
	"maps"
	"strconv"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/ir"
)

// A Value is bytes with their laid-out type, for code that walks data of any type.
type Value struct {
	Type *ir.Type
	Data []byte
	// Extent is the shape of a whole texture, or of a buffer that was bound from a picture.
	Extent engine.Extent
}

// Value returns what a path holds, without a copy.
func (s *Set) Value(path string) (Value, error) {
	p, err := s.held(path)
	if err != nil {
		return Value{}, err
	}
	v := Value{Type: p.typ, Data: p.bytes()}
	if p.whole {
		v.Extent = p.resource.Extent
	}
	return v, nil
}

// Scratch returns a set with a copy of the one resource that a path lies in. What is put there takes the
// shape of the original, and leaves it as it is.
func (s *Set) Scratch(path string) (*Set, error) {
	g, _, err := s.owner(path)
	if err != nil {
		return nil, err
	}
	scratch := NewSet(s.module)
	scratch.OnBytes, scratch.stored = s.OnBytes, s.stored
	scratch.Resources[g.Name] = resourceCopies{}.of(s.Resources[g.Name])
	return scratch, nil
}

// Clone returns a set with a copy of all that is bound. What is one resource here is one there too.
func (s *Set) Clone() *Set {
	clone, copies := NewSet(s.module), resourceCopies{}
	maps.Copy(clone.Constants, s.Constants)
	for name, r := range s.Resources {
		clone.Resources[name] = copies.of(r)
	}
	return clone
}

// resourceCopies holds the copy of each resource that has one so far.
type resourceCopies map[*engine.Resource]*engine.Resource

func (copies resourceCopies) of(r *engine.Resource) *engine.Resource {
	if r == nil || copies[r] != nil {
		return copies[r]
	}
	c := *r
	copies[r], c.Data, c.Elements = &c, bytes.Clone(r.Data), nil
	for _, member := range r.Elements {
		c.Elements = append(c.Elements, copies.of(member))
	}
	return &c
}

// Global returns the global that a path lies in, or nil.
func (s *Set) Global(path string) *ir.Global {
	g, _, _ := s.owner(path)
	return g
}

// Names returns the names that a path can start with.
func (s *Set) Names() (names []string) {
	for _, g := range s.globals {
		names = append(names, g.Name)
	}
	for _, g := range s.globals {
		if g.Flags&ir.OpenBlock != 0 {
			for _, f := range contents(g).Fields {
				names = append(names, f.Name)
			}
		}
	}
	return names
}

// IsList reports whether v is a buffer or a texture, with as many elements as its bytes hold.
func (v Value) IsList() bool { return isUnsized(v.Type) }

// Len returns the number of parts. A union has one, its first member.
func (v Value) Len() int {
	if v.Type.Kind == ir.Union {
		return min(v.Type.NumParts(), 1)
	}
	return numParts(v.Type, v.Data)
}

// Part returns a field, element, row or component.
func (v Value) Part(i int) Value { return Value{Type: v.Type.Part(i), Data: v.Data[v.Type.Offset(i):]} }

// Step spells the way to a part, as in a path.
func (v Value) Step(i int) string {
	switch {
	case v.Type.HasFields():
		return "." + v.Type.Fields[i].Name
	case v.Type.Kind == ir.Vector:
		return "." + "xyzw"[i:i+1]
	}
	return "[" + strconv.Itoa(i) + "]"
}

// Numbers returns each number of v, in order.
func (v Value) Numbers() []Value { return v.appendNumbers(nil) }

func (v Value) appendNumbers(all []Value) []Value {
	if v.Type.Kind == ir.Number {
		return append(all, v)
	}
	for i := range v.Len() {
		all = v.Part(i).appendNumbers(all)
	}
	return all
}

// Bits returns the value of a number.
func (v Value) Bits() ir.Bits { return load(v.Type.Scalar, v.Data) }

// SetBits changes a number.
func (v Value) SetBits(x ir.Bits) { store(v.Type.Scalar, v.Data, x) }

// Float returns a number of any type as a float64.
func (v Value) Float() float64 {
	x, _ := ir.Convert(v.Type.Scalar, ir.F64, v.Bits())
	return ir.F64.Float(x)
}

// String prints v for a message, so on one line and not at any length.
func (v Value) String() string {
	const longest = 400
	text := Format{OneLine: true}.Print(v.Type, v.Data)
	if len(text) > longest {
		return string(text[:longest]) + " ..."
	}
	return string(text)
}
