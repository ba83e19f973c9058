package shadertest

import (
	"context"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// Func is Load for a test, which it stops if there is an error.
func Func[F any](t testing.TB, file, name string, opts *Options) F {
	t.Helper()
	f, err := Load[F](file, name, opts)
	if err != nil {
		t.Fatalf("\n%v", err)
	}
	return f
}

// Load compiles a function of a shader file, and returns a Go function that runs it in one
// invocation. That is safe for concurrent use, and each call starts with fresh static variables.
//
// F is a function type with the shader function's parameters and result, as the Go values that
// package bind takes. It chooses among overloads. An out or inout parameter is a pointer, a
// buffer is a slice, and a texture is an image.Image. A method is named "Type.method", and takes
// its receiver first. A generic function needs a wrapper that is not generic.
//
// A call fails on undefined behaviour, a timeout, or a value that does not fit. If F ends with
// an error result, the call returns the failure. Otherwise, if F starts with a testing.TB or a
// *testing.T, it stops that test; and otherwise it panics.
func Load[F any](file, name string, opts *Options) (F, error) {
	var none F
	sig, err := signatureOf(reflect.TypeFor[F]())
	if err != nil {
		return none, err
	}
	c := &callable{opts: opts.withDefaults(), signature: sig}
	c.timedOut = fmt.Errorf("the call timed out after %v", c.opts.Timeout)
	if err := c.load(file, name); err != nil {
		return none, err
	}
	return reflect.MakeFunc(reflect.TypeFor[F](), c.invoke).Interface().(F), nil
}

// A callable is a shader function behind an entry point that takes its arguments from buffers.
type callable struct {
	signature
	opts    Options
	module  *ir.Module
	program engine.Program
	slots   []slot // for each parameter, and then for any result

	timedOut error
	// spare holds the sets of earlier calls, if those bind nothing but the data that each call replaces.
	spare sync.Pool
}

func (c *callable) load(file, name string) error {
	compile := c.opts.Compile
	compile.Function, compile.Entries = name, nil
	shader, err := slir.Load(&compile, slir.Source{Name: file})
	if err != nil {
		return err
	}
	c.module = shader.Module
	f, err := c.choose(c.module, name)
	if err != nil {
		return err
	}
	c.slots = addEntry(f)
	set := bind.NewSet(c.module)
	if err := c.opts.bind(set); err != nil {
		return err
	}
	c.program, err = c.opts.Engine.Load(c.module, engine.Options{WaveSize: c.opts.WaveSize, Constants: set.Constants})
	if err == nil {
		runtime.AddCleanup(c, func(p engine.Program) { p.Close() }, c.program)
	}
	return err
}

func (c *callable) invoke(args []reflect.Value) (results []reflect.Value) {
	var t testing.TB
	var output io.Writer = os.Stdout
	if c.takesTest {
		t, args = args[0].Interface().(testing.TB), args[1:]
		output = t.Output()
	}
	if c.result != nil {
		result := reflect.New(c.result)
		args, results = append(args, result), append(results, result.Elem())
	}
	err := c.call(args, output)
	switch {
	case c.givesError:
		return append(results, reflect.ValueOf(&err).Elem())
	case err != nil && t != nil:
		t.Fatalf("\n%v", err)
	case err != nil:
		panic(err)
	}
	return results
}

func (c *callable) call(args []reflect.Value, output io.Writer) error {
	set, isSpare := c.spare.Get().(*bind.Set)
	if !isSpare {
		set = bind.NewSet(c.module)
		if err := c.opts.bind(set); err != nil {
			return err
		}
	}
	if len(c.opts.Bind) == 0 && !slices.ContainsFunc(c.slots, func(s slot) bool { return s.data == nil }) {
		defer c.spare.Put(set)
	}
	for i, s := range c.slots {
		if err := s.fill(set, args[i]); err != nil {
			return err
		}
	}
	ctx, stop := context.WithTimeoutCause(context.Background(), c.opts.Timeout, c.timedOut)
	defer stop()
	err := c.program.Run(ctx, &engine.Dispatch{Groups: [3]int{1, 1, 1}, Resources: set.Resources, Output: output})
	for i, s := range c.slots {
		if err == nil {
			err = s.drain(set, args[i])
		}
	}
	for path, value := range c.opts.Bind {
		if err == nil && set.IsWritable(path) && receives(reflect.ValueOf(value)) {
			err = set.Get(path, value)
		}
	}
	return err
}
