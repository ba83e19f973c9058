package shadertest

import (
	"fmt"
	"image"
	"reflect"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A slot is the resource through which one argument, or the result, passes.
type slot struct {
	label   string // for messages
	global  *ir.Global
	data    *ir.Type // laid out; nil if the argument is itself a resource
	in, out bool
}

// addEntry makes the module's one entry point, which calls f.
func addEntry(f *ir.Func) (slots []slot) {
	m, binding := f.Module, 0
	for _, g := range m.Globals {
		binding = max(binding, g.Binding.Index+1, g.Counter.Index+1)
	}
	add := func(name string, t *ir.Type, in, out bool) slot {
		s := slot{label: name, in: in, out: out}
		if !t.IsHandle() {
			s.data = layout.Apply(&m.Types, t, ir.CStyle, ir.RowMajor)
			t = m.Buffer(ir.Raw, nil, true)
		}
		s.global = m.NewGlobal(name, ir.Handle, t)
		s.global.Binding.Index = binding + len(slots)
		slots = append(slots, s)
		return s
	}
	entry := m.NewFunc(f.SourceName(), m.Void())
	entry.Pos, entry.Entry = f.Pos, &ir.Entry{Name: "main", Stage: ir.Compute, GroupSize: [3]int{1, 1, 1}}
	entry.Build(func(b *ir.Builder) {
		args := make([]*ir.Value, len(f.Params))
		for i, p := range f.Params {
			switch {
			case p.Type.IsHandle():
				args[i] = b.Load(add(p.Name, p.Type, true, p.Type.Resource.Writable).global.Addr)
			case p.Type.Kind != ir.Pointer:
				args[i] = b.Load(add(p.Name, p.Type, true, false).addr(b))
			default:
				args[i] = b.Var(p.Name, p.Type.Elem)
				if s := add(p.Name, p.Type.Elem, p.Flags&ir.Out == 0, true); s.in {
					b.Store(args[i], b.Load(s.addr(b)))
				}
			}
		}
		result := b.Call(f, args...)
		for i, s := range slots {
			if s.out && s.data != nil {
				b.Store(s.addr(b), b.Load(args[i]))
			}
		}
		if f.Result.Kind != ir.Void {
			b.Store(add("result", f.Result, false, true).addr(b), result)
		}
		b.Return()
	})
	return slots
}

func (s slot) addr(b *ir.Builder) *ir.Value {
	return b.RawAddr(b.Load(s.global.Addr), b.Uint(0), s.data)
}

func (s slot) fill(set *bind.Set, arg reflect.Value) (err error) {
	if s.data == nil {
		return set.Put(s.global.Name, arg.Interface())
	}
	r := set.Resources[s.global.Name]
	if r == nil {
		r = &engine.Resource{}
		set.Resources[s.global.Name] = r
	}
	if s.in {
		r.Data, err = bind.Encode(s.data, arg.Interface())
		if err != nil {
			return fmt.Errorf("%s: %w", s.label, err)
		}
	} else {
		r.Data = append(r.Data[:0], make([]byte, s.data.Size())...)
	}
	// Engines may reach a raw buffer by whole words.
	r.Data = append(r.Data, make([]byte, -len(r.Data)&3)...)
	return nil
}

func (s slot) drain(set *bind.Set, arg reflect.Value) error {
	switch {
	case s.out && s.data != nil:
		if err := bind.Decode(s.data, set.Resources[s.global.Name].Data, arg.Interface()); err != nil {
			return fmt.Errorf("%s: %w", s.label, err)
		}
	case s.out && receives(arg):
		return set.Get(s.global.Name, arg.Interface())
	}
	return nil
}

// receives reports whether a bound value needs a copy of what the shader wrote, and can take it.
func receives(v reflect.Value) bool {
	switch v.Interface().(type) {
	case []byte, *engine.Resource, image.Image:
		return false
	}
	return v.Kind() == reflect.Slice || v.Kind() == reflect.Pointer
}
