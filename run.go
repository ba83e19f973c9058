package slir

import (
	"context"
	"errors"
	"image"
	"image/draw"
	"io"
	"maps"
	"reflect"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// Bindings gives resources and uniforms their values, by name. A name may go on with fields and
// indices, as in "lights[0].color".
//
// A value is a number, a slice, an array, a struct, raw bytes, an image.Image, an
// engine.Sampler or an *engine.Resource; package bind has the rules. After a run, a slice, a
// pointer or an image that is bound to a writable resource holds what the shader left there.
type Bindings map[string]any

// A Dispatch is one launch of a compute shader.
type Dispatch struct {
	Groups []int // the workgroups along x, y and z; one along each that is left out
	Bind   Bindings
	Output io.Writer // receives what the shader prints; may be nil
}

// KernelOptions choose how a compute entry point runs.
type KernelOptions struct {
	Engine   engine.Engine // nil for the interpreter, which is pure Go
	Entry    string        // may be empty if there is just one
	WaveSize int           // as in engine.Options
	Threads  int           // likewise
	// Constants holds the values of specialization constants.
	Constants Bindings
}

// A Kernel is a compute entry point that is ready to run, any number of times and concurrently.
type Kernel struct {
	module  *ir.Module
	program engine.Program
}

// Run runs the shader's only compute entry point once, on the interpreter.
func (s *Shader) Run(ctx context.Context, d Dispatch) error {
	k, err := s.Kernel(nil)
	if err != nil {
		return err
	}
	defer k.Close()
	return k.Run(ctx, d)
}

// Kernel prepares a compute entry point. Opts may be nil.
func (s *Shader) Kernel(opts *KernelOptions) (k *Kernel, err error) {
	defer catch("the engine", &err)
	o := KernelOptions{}
	if opts != nil {
		o = *opts
	}
	if o.Engine == nil {
		o.Engine = interp.Engine{}
	}
	set, _, err := o.Constants.set(s.Module)
	if err != nil {
		return nil, err
	} else if len(set.Resources) > len(set.Constants) {
		return nil, errors.New("KernelOptions.Constants names a resource, which belongs in Dispatch.Bind")
	}
	program, err := o.Engine.Load(s.Module, engine.Options{Entry: o.Entry, WaveSize: o.WaveSize, Threads: o.Threads, Constants: set.Constants})
	if err != nil {
		return nil, err
	}
	return &Kernel{s.Module, program}, nil
}

// Close frees what the engine holds.
func (k *Kernel) Close() error { return k.program.Close() }

// Run runs a dispatch to its end, or until ctx is done.
func (k *Kernel) Run(ctx context.Context, d Dispatch) (err error) {
	defer catch("the engine", &err)
	set, names, err := d.Bind.set(k.module)
	if err != nil {
		return err
	} else if len(set.Constants) > 0 {
		return errors.New("Dispatch.Bind names a specialization constant, which belongs in KernelOptions.Constants")
	}
	if _, err := set.CheckSizes(); err != nil {
		return err
	}
	groups := [3]int{1, 1, 1}
	if copy(groups[:], d.Groups) < len(d.Groups) {
		return errors.New("Dispatch.Groups has more than three counts")
	}
	if err := k.program.Run(ctx, &engine.Dispatch{Groups: groups, Resources: set.Resources, Output: d.Output}); err != nil {
		return err
	}
	for _, name := range names {
		if set.IsWritable(name) {
			if err := copyBack(set, name, d.Bind[name]); err != nil {
				return err
			}
		}
	}
	return nil
}

// set binds the values in the order of their names, so that a whole comes before its parts.
func (b Bindings) set(m *ir.Module) (*bind.Set, []string, error) {
	set, names := bind.NewSet(m), slices.Sorted(maps.Keys(b))
	for _, name := range names {
		if err := set.Put(name, b[name]); err != nil {
			return nil, nil, err
		}
	}
	return set, names, nil
}

// copyBack gives a bound value what the shader left in its resource, if the value can take it.
func copyBack(set *bind.Set, name string, value any) error {
	switch v := value.(type) {
	case *engine.Resource:
		return nil // the shader worked in place
	case []byte:
		data, err := set.Bytes(name)
		copy(v, data)
		return err
	case draw.Image:
		picture, err := set.Image(name)
		if err == nil {
			draw.Draw(v, v.Bounds(), picture, image.Point{}, draw.Src)
		}
		return err
	}
	if kind := reflect.ValueOf(value).Kind(); kind == reflect.Slice || kind == reflect.Pointer {
		return set.Get(name, value)
	}
	return nil
}
