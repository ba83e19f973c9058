package shadertest

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A signature is the type of a Go function that stands for a shader's.
type signature struct {
	whole      reflect.Type
	params     []reflect.Type
	result     reflect.Type // nil for void
	takesTest  bool
	givesError bool
}

func signatureOf(t reflect.Type) (signature, error) {
	s := signature{whole: t}
	if t.Kind() != reflect.Func || t.IsVariadic() {
		return s, fmt.Errorf("%v is no function type with a fixed list of parameters", t)
	}
	s.params = slices.Collect(t.Ins())
	s.takesTest = len(s.params) > 0 && s.params[0].Implements(reflect.TypeFor[testing.TB]())
	if s.takesTest {
		s.params = s.params[1:]
	}
	results := slices.Collect(t.Outs())
	s.givesError = len(results) > 0 && results[len(results)-1] == reflect.TypeFor[error]()
	if s.givesError {
		results = results[:len(results)-1]
	}
	if len(results) > 1 {
		return s, fmt.Errorf("%v has several results; an out parameter is a pointer", t)
	} else if len(results) == 1 {
		s.result = results[0]
	}
	return s, nil
}

// choose returns the overload that the signature fits, and leaves the others unexported.
func (s signature) choose(m *ir.Module, name string) (*ir.Func, error) {
	var fitting []*ir.Func
	var reasons []string
	for _, f := range m.Funcs {
		if f.Flags&ir.Exported == 0 {
			continue
		}
		f.Flags &^= ir.Exported
		if err := s.fits(f); err != nil {
			reasons = append(reasons, fmt.Sprintf("\n\t%v: %s: %v", m.Files.Position(f.Pos), spell(name, f), err))
		} else {
			fitting = append(fitting, f)
		}
	}
	if len(fitting) == 0 {
		return nil, fmt.Errorf("%v does not fit %s:%s", s.whole, name, strings.Join(reasons, ""))
	}
	if exact := slices.DeleteFunc(slices.Clone(fitting), s.converts); len(exact) > 0 {
		fitting = exact
	}
	if len(fitting) > 1 {
		return nil, fmt.Errorf("%v fits both %s and %s; use the exact types, such as float32 and int32",
			s.whole, spell(name, fitting[0]), spell(name, fitting[1]))
	}
	return fitting[0], nil
}

func (s signature) fits(f *ir.Func) error {
	switch {
	case len(f.Params) != len(s.params):
		return fmt.Errorf("its parameters number %d, not %d", len(f.Params), len(s.params))
	case (f.Result.Kind == ir.Void) != (s.result == nil):
		return errors.New("only one of them has a result")
	case s.result != nil:
		if err := holds(f.Module, s.result, f.Result); err != nil {
			return fmt.Errorf("the result: %w", err)
		}
	}
	for i, p := range f.Params {
		if p.Type.Kind == ir.Pointer && s.params[i].Kind() != reflect.Pointer && s.params[i].Kind() != reflect.Slice {
			return fmt.Errorf("it writes to %s, which must be a pointer", p.Name)
		} else if p.Type.IsHandle() {
			continue
		}
		if err := holds(f.Module, s.params[i], valueType(p)); err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
	}
	return nil
}

func valueType(p *ir.Value) *ir.Type {
	if p.Type.Kind == ir.Pointer {
		return p.Type.Elem
	}
	return p.Type
}

// holds checks that a Go type has the shape of a shader's, by decoding zeros into it.
func holds(m *ir.Module, host reflect.Type, t *ir.Type) error {
	if !t.IsPlainData() {
		return fmt.Errorf("%s holds a resource, and Go can pass one only as a whole argument", bind.TypeName(t))
	}
	if host.Kind() == reflect.Pointer {
		host = host.Elem()
	}
	const largest = 4 << 20
	t = layout.Apply(&m.Types, t, ir.CStyle, ir.RowMajor)
	if t.Size() > largest {
		return fmt.Errorf("%s takes over %d MB; pass a buffer", bind.TypeName(t), largest>>20)
	}
	return bind.Decode(t, make([]byte, t.Size()), reflect.New(host).Interface())
}

// converts reports whether some argument is made of other numbers, or is another struct, than its parameter.
func (s signature) converts(f *ir.Func) bool {
	kinds := [...]reflect.Kind{
		ir.Bool: reflect.Bool, ir.I8: reflect.Int8, ir.I16: reflect.Int16, ir.I32: reflect.Int32, ir.I64: reflect.Int64,
		ir.U8: reflect.Uint8, ir.U16: reflect.Uint16, ir.U32: reflect.Uint32, ir.U64: reflect.Uint64,
		ir.F32: reflect.Float32, ir.F64: reflect.Float64,
	}
	for i, p := range f.Params {
		host, t := s.params[i], valueType(p)
		for host.Kind() == reflect.Pointer || host.Kind() == reflect.Slice || host.Kind() == reflect.Array {
			host = host.Elem()
		}
		for t.Elem != nil {
			t = t.Elem
		}
		isOtherNumber := t.Kind == ir.Number && host.Kind() != kinds[t.Scalar]
		isOtherStruct := t.HasFields() && !strings.EqualFold(host.Name(), t.Name)
		if isOtherNumber || isOtherStruct {
			return true
		}
	}
	return false
}

func spell(name string, f *ir.Func) string {
	params := make([]string, len(f.Params))
	for i, p := range f.Params {
		params[i] = bind.TypeName(valueType(p))
	}
	return name + "(" + strings.Join(params, ", ") + ")"
}
