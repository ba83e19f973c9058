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
	"github.com/slir-lang/slir/ir/layout"
)

// The value &NAME is the device address of a buffer, and &NAME[2].next that of a part. A name that the
// shader does not have is a buffer that only addresses reach. Its type is what the first pointer to it
// points to, so a value that is bound to it earlier must wait for that pointer.

// addressSigil starts the text of an address.
const addressSigil = "&"

// A waiting value is bound to a name that no address has mentioned yet.
type waiting struct {
	path    string
	change  func(place) error
	unknown error // what to report if none ever does
}

// takesAddresses reports whether an unknown name may yet turn out to be a buffer that an address reaches.
func (s *Set) takesAddresses() bool { return len(s.module.Pointees) > 0 || s.module.UsesAddresses() }

// Addressed returns the names of the buffers that only addresses reach.
func (s *Set) Addressed() (names []string) {
	for _, g := range s.addressed {
		names = append(names, g.Name)
	}
	return names
}

// InheritAddresses keeps the addresses of an earlier set valid, since a buffer that both hold may
// have some in it. Call it before binding anything.
func (s *Set) InheritAddresses(from *Set) {
	if memory := from.Resources[layout.Memory]; memory != nil {
		s.Resources[layout.Memory] = &engine.Resource{Elements: slices.Clone(memory.Elements)}
	}
}

// replace binds r to a global, and leads the addresses of what was bound there to r.
func (s *Set) replace(name string, r *engine.Resource) {
	if memory := s.Resources[layout.Memory]; memory != nil {
		if i := slices.Index(memory.Elements, s.Resources[name]); i >= 0 {
			memory.Elements[i] = r
		}
	}
	s.Resources[name] = r
}

// checkAddresses fails for a value that no address leads to, and for an address that leads to no value.
func (s *Set) checkAddresses() error {
	if len(s.waiting) > 0 {
		w := s.waiting[0]
		return fmt.Errorf("%w; and no pointer is bound to &%s", w.unknown, rootOf(w.path))
	}
	if memory := s.Resources[layout.Memory]; memory != nil {
		for _, g := range s.globals {
			if r := s.Resources[g.Name]; slices.Contains(memory.Elements, r) && r.Data == nil {
				return fmt.Errorf("nothing is bound to %s, whose address is taken", g.Name)
			}
		}
	}
	return nil
}

// addressLen returns the length of the address that a text starts with. A bracket that it has not opened ends it.
func addressLen(text string) int {
	isOpen := false
	for i, r := range text {
		switch {
		case r == '[' && !isOpen, r == ']' && isOpen:
			isOpen = !isOpen
		case i > 0 && !isWordChar(r):
			return i
		}
	}
	return len(text)
}

func rootOf(path string) string { return path[:strings.IndexAny(path+".", ".[")] }

func (l *Literal) holdsAddress() bool {
	return strings.HasPrefix(l.Text, addressSigil) || slices.ContainsFunc(l.Items, (*Literal).holdsAddress)
}

// pointeeOf returns what the addresses in part i of t lead to, where those in t lead to outer.
func (s *Set) pointeeOf(t *ir.Type, i int, outer *ir.Type) *ir.Type {
	if t.HasFields() {
		return s.module.PointeeOf(t, t.Fields[i].Name)
	}
	return outer
}

// withAddresses returns the literal for a t, with a number in place of each address. What does not
// fit t is left for encode to report.
func (s *Set) withAddresses(l *Literal, t, pointee *ir.Type) (*Literal, error) {
	if !l.holdsAddress() {
		return l, nil
	}
	resolved := *l.listFor(t)
	resolved.Key, resolved.Items = l.Key, slices.Clone(resolved.Items)
	if t.Kind == ir.Number {
		return &resolved, s.resolve(&resolved, t, pointee)
	}
	isFlat := resolved.isFlat()
	for i, item := range resolved.Items {
		var part, itsPointee *ir.Type
		switch field := slices.IndexFunc(t.Fields, item.names); {
		case isFlat:
			part, itsPointee = s.nthNumber(t, pointee, i)
		case field >= 0:
			part, itsPointee = t.Part(field), s.pointeeOf(t, field, pointee)
		case resolved.Kind == List && (isUnsized(t) || i < t.NumParts()):
			part, itsPointee = t.Part(i), s.pointeeOf(t, i, pointee)
		}
		if part == nil {
			continue
		}
		var err error
		resolved.Items[i], err = s.withAddresses(item, part, itsPointee)
		if err != nil {
			return nil, err
		}
	}
	return &resolved, nil
}

func (l *Literal) names(f ir.Field) bool { return l.Key != nil && l.Key.Text == f.Name }

// nthNumber returns the type of the number that eachNumber visits n-th, and its pointee; nil if there is none.
func (s *Set) nthNumber(t, pointee *ir.Type, n int) (_, _ *ir.Type) {
	if t.Kind == ir.Number {
		return t, pointee
	}
	if t.HasElems() {
		return s.nthNumber(t.Elem, pointee, n%max(countNumbers(t.Elem), 1))
	}
	for i, f := range t.Fields {
		if n < countNumbers(f.Type) {
			return s.nthNumber(f.Type, s.pointeeOf(t, i, pointee), n)
		}
		n -= countNumbers(f.Type)
	}
	return nil, nil
}

// resolve turns the text of an address into its number.
func (s *Set) resolve(l *Literal, t, pointee *ir.Type) error {
	path, isAddress := strings.CutPrefix(l.Text, addressSigil)
	if !isAddress {
		return nil
	}
	if t.Scalar != ir.U64 {
		return l.Errorf("%s is an address, which needs a pointer or a uint64_t, and not %s", l.Text, TypeName(t))
	}
	address, err := s.addressOf(path, pointee)
	if inWaitingValue, ok := errors.AsType[diag.Diagnostics](err); ok {
		return inWaitingValue
	} else if err != nil {
		return l.Errorf("%v", err)
	}
	l.Text = strconv.FormatUint(address, 10)
	return nil
}

func (s *Set) addressOf(path string, pointee *ir.Type) (uint64, error) {
	g, rest, err := s.owner(path)
	if err != nil {
		g, err = s.declareAddressed(rootOf(path), pointee)
		if err != nil {
			return 0, err
		}
		rest = path[len(g.Name):]
	}
	if g.Type().Kind != ir.Buffer || g.Type().Resource.Buffer.Space() != ir.Storage {
		return 0, fmt.Errorf("%s has no address: only a single structured or byte-address buffer has one", g.Name)
	}
	if s.Resources[g.Name] == nil && s.OnAddress != nil {
		if err := s.OnAddress(g.Name); err != nil {
			return 0, err
		}
	}
	if s.Resources[g.Name] == nil {
		s.Resources[g.Name] = &engine.Resource{}
	}
	// The buffer may have no value yet, so only its type can tell where the part is.
	part := place{set: s, typ: contents(g)}
	err = part.follow(rest, func(t *ir.Type) int {
		if isUnsized(t) {
			return engine.MaxBufferSize / max(t.Stride(), 1)
		}
		return t.NumParts()
	})
	return layout.Address(s.memberOf(s.Resources[g.Name]), part.offset), err
}

// memberOf returns the number of a buffer in layout.Memory, and adds it if need be.
func (s *Set) memberOf(r *engine.Resource) int {
	memory := s.Resources[layout.Memory]
	if memory == nil {
		memory = &engine.Resource{Elements: []*engine.Resource{{}}}
		s.Resources[layout.Memory] = memory
	}
	if !slices.Contains(memory.Elements, r) {
		memory.Elements = append(memory.Elements, r)
	}
	return slices.Index(memory.Elements, r)
}

// declareAddressed adds a buffer of these elements, or a raw one if they are nil, and gives it the
// values that have waited for it.
func (s *Set) declareAddressed(name string, elements *ir.Type) (*ir.Global, error) {
	if name == "" || strings.HasPrefix(name, layout.Memory) {
		return nil, fmt.Errorf("expected the name of a buffer after %s", addressSigil)
	}
	kind, own := ir.Structured, ir.NewModule(nil) // the shader's module must not change
	if elements == nil {
		kind = ir.Raw
	}
	g := own.NewGlobal(name, ir.Handle, own.Buffer(kind, elements, true))
	s.globals, s.addressed = append(s.globals, g), append(s.addressed, g)

	isItsValue := func(w waiting) bool { return rootOf(w.path) == name }
	all := s.waiting
	s.waiting = slices.DeleteFunc(slices.Clone(all), isItsValue)
	for _, w := range all {
		if !isItsValue(w) {
			continue
		}
		if err := s.update(w.path, w.change); err != nil {
			return nil, err
		}
	}
	return g, nil
}
