package slir

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"io"
	"maps"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// Bindings gives resources and uniforms their values, by name. A name may go on with fields and
// indices, as in "lights[0].color".
//
// A value is a number, a slice, an array, a struct, raw bytes, an image.Image, an
// engine.Sampler, an *engine.Scene or an *engine.Resource; package bind has the rules. After a run, a slice, a
// pointer or an image that is bound to a writable resource holds what the shader left there.
type Bindings map[string]any

// A Dispatch is one launch of a compute shader.
type Dispatch struct {
	Groups []int // the workgroups along x, y and z; one along each that is left out
	Bind   Bindings
	Output io.Writer // receives what the shader prints; may be nil
	// Sanitize makes the run look for races and other undefined behaviour, on the interpreter. It then
	// returns what it finds as diag.Diagnostics.
	Sanitize bool
}

// KernelOptions choose how a compute entry point runs.
type KernelOptions struct {
	Engine   engine.Engine // nil for the interpreter, which is pure Go
	Entry    string        // may be empty if there is just one
	WaveSize int           // as in engine.Options
	Threads  int           // likewise
	Seed     int           // likewise
	// Constants holds the values of specialization constants.
	Constants Bindings
}

// A Kernel is a compute entry point that is ready to run, any number of times and concurrently.
type Kernel struct {
	module  *ir.Module
	program engine.Program
	reads   *bind.Reads
	// sanitized returns the kernel that runs in its place, for Dispatch.Sanitize.
	sanitized func() (*Kernel, error)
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
	set := bind.NewSet(s.Module)
	err = o.Constants.put(set)
	if err == nil {
		_, err = set.CheckSizes() // it finds the names that wait for an address
	}
	if err != nil {
		return nil, err
	} else if len(set.Resources) > len(set.Constants) {
		return nil, errors.New("KernelOptions.Constants names a resource, which belongs in Dispatch.Bind")
	}
	program, err := o.Engine.Load(s.Module, engine.Options{
		Entry: o.Entry, WaveSize: o.WaveSize, Threads: o.Threads, Seed: o.Seed, Constants: set.Constants,
	})
	if err != nil {
		return nil, err
	}
	sanitized := sync.OnceValues(func() (*Kernel, error) { return s.sanitizedKernel(o) })
	return &Kernel{s.Module, program, bind.NewReads(s.Module, o.Entry), sanitized}, nil
}

func (s *Shader) sanitizedKernel(o KernelOptions) (*Kernel, error) {
	plain, err := s.unoptimized()
	if err != nil {
		return nil, err
	}
	o.Engine = sanitizing(o.Engine)
	return plain.Kernel(&o)
}

// unoptimized loads the shader again if it was optimized, since that may remove a fault or move it.
// Passes that the options name are the user's own choice, and stay.
func (s *Shader) unoptimized() (*Shader, error) {
	plain := s.opts
	if s.sources == nil || plain.Level == O0 || plain.Passes != nil {
		return s, nil
	}
	plain.Level, plain.Observe, plain.Remark = O0, nil, nil
	return Load(&plain, s.sources...)
}

// Close frees what the engine holds.
func (k *Kernel) Close() error { return k.program.Close() }

// Run runs a dispatch to its end, or until ctx is done.
func (k *Kernel) Run(ctx context.Context, d Dispatch) (err error) {
	defer catch("the engine", &err)
	if d.Sanitize {
		k, err = k.sanitized()
		if err != nil {
			return err
		}
	}
	set := bind.NewSet(k.module)
	if err := d.Bind.put(set); err != nil {
		return err
	} else if len(set.Constants) > 0 {
		return errors.New("Dispatch.Bind names a specialization constant, which belongs in KernelOptions.Constants")
	}
	if _, err := set.CheckSizes(); err != nil {
		return err
	}
	if err := cmp.Or(set.CheckFields(k.reads), d.Bind.share(set)); err != nil {
		return err
	}
	groups := [3]int{1, 1, 1}
	if copy(groups[:], d.Groups) < len(d.Groups) {
		return errors.New("Dispatch.Groups has more than three counts")
	}
	dispatch := &engine.Dispatch{Groups: groups, Resources: set.Resources, Output: d.Output}
	if err := k.program.Run(ctx, dispatch); err != nil {
		return err
	}
	return d.Bind.copyBack(set)
}

func (b Bindings) names() []string { return slices.Sorted(maps.Keys(b)) }

// put binds the values in the order of their names, so that a whole comes before its parts.
func (b Bindings) put(set *bind.Set) error {
	for _, name := range b.names() {
		if err := set.Put(name, b[name]); err != nil {
			return err
		}
	}
	return nil
}

func (b Bindings) putShared(set *bind.Set) error {
	if err := b.put(set); err != nil {
		return err
	}
	return b.share(set)
}

// copyBack gives the values what a run has left in their resources.
func (b Bindings) copyBack(set *bind.Set) error {
	for _, name := range b.names() {
		if !set.IsWritable(name) {
			continue
		}
		if err := copyBack(set, name, b[name]); err != nil {
			return err
		}
	}
	return nil
}

// share makes one resource of the writable ones that have the same slice or pointer, since each
// would otherwise copy its own results over the other's.
func (b Bindings) share(set *bind.Set) error {
	first := map[unsafe.Pointer]string{}
	for _, name := range b.names() {
		r, v := set.Resources[name], reflect.ValueOf(b[name])
		isWritten := r != nil && len(r.Data) > 0 && set.IsWritable(name)
		isReference := v.Kind() == reflect.Slice || v.Kind() == reflect.Pointer
		if !isWritten || !isReference {
			continue
		}
		other, isShared := first[v.UnsafePointer()]
		switch _, isBytes := b[name].([]byte); {
		case !isShared:
			first[v.UnsafePointer()] = name
		case bytes.Equal(r.Data, set.Resources[other].Data):
			set.Resources[name] = set.Resources[other]
		case !isBytes:
			return fmt.Errorf("%s and %s are bound to one Go value, but lay it out differently", other, name)
		}
	}
	return nil
}

// copyBack gives a bound value what the shader left in its resource.
func copyBack(set *bind.Set, name string, value any) error {
	switch v := value.(type) {
	case *engine.Resource:
		return nil // the shader worked in place
	case []byte:
		data, err := set.Bytes(name)
		copy(v, data)
		return err
	case draw.Image:
		picture, err := set.Picture(name, bind.IsDeep(v))
		if err == nil {
			draw.Draw(v, v.Bounds(), picture, image.Point{}, draw.Src)
		}
		return err
	}
	_, isPicture := value.(image.Image)
	switch kind := reflect.ValueOf(value).Kind(); {
	case !isPicture && (kind == reflect.Slice || kind == reflect.Pointer):
		return set.Get(name, value)
	case set.Resources[name] != nil && !set.Holds(name, value):
		return fmt.Errorf("the shader wrote %s, but a %T cannot take the result; "+
			"bind a slice, a pointer or a draw.Image", name, value)
	}
	return nil
}
