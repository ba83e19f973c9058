// Package jit runs compute shaders as native SIMD code, which the system's libLLVM compiles.
// It needs version 14 or newer, loads it when first needed, and uses no cgo.
//
// These environment variables steer it:
//
//	SLIR_LLVM   the path of libLLVM, if the system's search does not find it
//	SLIR_CACHE  the folder of compiled shaders, or "off"
//	SLIR_SIMD   "sse2" or "avx2": the widest instructions to use on x86
package jit

import (
	"bytes"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/backends/llvm"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

// Engine compiles shaders for the host's processor. The zero value is ready for use.
type Engine struct{}

// Available returns nil if the engine can run here, and otherwise an error that wraps
// engine.ErrUnavailable and says what to install. Only the first call does any work.
func Available() error {
	_, err := loadLibrary()
	return err
}

// Load implements engine.Engine.
func (Engine) Load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	return builder{cache: openCache(), simd: os.Getenv("SLIR_SIMD")}.load(m, opts)
}

// A builder makes programs.
type builder struct {
	cache    cache
	simd     string // as SLIR_SIMD
	disjoint bool   // as in llvm.Options
	images   engine.Images
}

func (b builder) load(m *ir.Module, opts engine.Options) (engine.Program, error) {
	return engine.Specialized(m, opts, func(m *ir.Module, images engine.Images) (engine.Program, error) {
		b := b
		b.images = images
		usual, err := b.program(m, opts, true)
		if err != nil {
			return nil, err
		}
		return &variants{disjoint: usual, compile: func() (*program, error) { return b.program(m, opts, false) }}, nil
	})
}

// program compiles m for resources that are disjoint, or for any.
func (b builder) program(m *ir.Module, opts engine.Options, disjoint bool) (_ *program, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &passes.Fault{Pass: "the llvm back end", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
	}()
	b.disjoint = disjoint
	unit, err := b.unit(m, opts)
	if err != nil {
		return nil, err
	}
	declarations, object, _ := bytes.Cut(unit, []byte{0})
	diags := &diag.List{Files: &diag.FileSet{}}
	resources := text.Parse("resources", declarations, diags)
	if resources == nil {
		return nil, fault(diags.Err())
	}
	p := &program{threads: opts.Threads}
	p.kernel, p.unload, err = link(object)
	if err != nil {
		return nil, fault(err)
	}
	for _, name := range unsafe.Slice(p.kernel.resourceNames, p.kernel.resourceCount) {
		name := native.GoString(name)
		p.resources = append(p.resources,
			resources.Globals[slices.IndexFunc(resources.Globals, func(g *ir.Global) bool { return g.Name == name })])
	}
	return p, nil
}

func fault(err error) error { return &passes.Fault{Pass: "the llvm engine", Message: err.Error()} }

// unit returns all that a run needs: the IR text of the resources, a zero, and an object file.
// Where the machine can be described without libLLVM, a cached one spares loading that.
func (b builder) unit(m *ir.Module, opts engine.Options) ([]byte, error) {
	build := func() ([]byte, error) { return b.build(m.Clone(), opts) }
	if b.cache.dir == "" {
		return build()
	}
	machine, ok := describeMachine()
	if !ok {
		return build()
	}
	settings := fmt.Sprintf("%q %q %q %d %v %t %v",
		machine, b.simd, opts.Entry, opts.WaveSize, opts.Constants, b.disjoint, b.images)
	return b.cache.get(keyOf(settings, text.Print(m, text.Options{})), build)
}

func (b builder) build(m *ir.Module, opts engine.Options) ([]byte, error) {
	lib, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	cpu, err := lib.processor(b.simd)
	if err != nil {
		return nil, err
	}
	code, err := b.emit(m, opts, cpu.features)
	if err != nil {
		return nil, err
	}
	object, err := lib.object(b.cache, code, cpu)
	if err != nil {
		return nil, fault(err)
	}
	m.Funcs, m.Globals = nil, slices.DeleteFunc(m.Globals, func(g *ir.Global) bool { return g.Space() != ir.Handle })
	return slices.Concat(text.Print(m, text.Options{}), []byte{0}, object), nil
}

// emit cuts m down to the chosen entry point, and returns its LLVM IR.
func (b builder) emit(m *ir.Module, opts engine.Options, features string) ([]byte, error) {
	main, err := engine.FindEntry(m, opts.Entry, ir.Compute)
	if err != nil {
		return nil, err
	}
	waveSize, err := opts.WaveSizeFor(main.Entry)
	if err != nil {
		return nil, err
	}
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && f != main })
	main.Entry.Name = entryName
	ctx := &passes.Context{Options: passes.Options{Level: 2}, Images: b.images}
	return llvm.Emit(m, ctx, llvm.Options{
		Features: features, WaveSize: waveSize, Constants: opts.Constants, Disjoint: b.disjoint, SharedCounters: true,
	})
}

// Every program has its own table of symbols, so one name serves them all.
const (
	entryName    = "shader"
	kernelSymbol = "slir_" + entryName
)
