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
	"fmt"
	"os"
	"runtime/debug"
	"slices"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/llvm"
	"github.com/slir-lang/slir/ir"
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
func (Engine) Load(m *ir.Module, opts engine.Options) (p engine.Program, err error) {
	defer func() {
		if r := recover(); r != nil {
			p, err = nil, &passes.Fault{Pass: "the llvm back end", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
	}()
	lib, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	return lib.load(m, opts, os.Getenv("SLIR_SIMD"))
}

// load compiles a module with no wider instructions than simd names.
func (l *library) load(m *ir.Module, opts engine.Options, simd string) (engine.Program, error) {
	cpu, err := l.processor(simd)
	if err != nil {
		return nil, err
	}
	m = m.Clone()
	text, err := emit(m, opts, cpu.features)
	if err != nil {
		return nil, err
	}
	return l.link(text, cpu, m, opts.Threads)
}

// emit cuts m down to the chosen entry point, and returns its LLVM IR.
func emit(m *ir.Module, opts engine.Options, features string) ([]byte, error) {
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
	ctx := &passes.Context{Options: passes.Options{Level: 2}}
	return llvm.Emit(m, ctx, llvm.Options{Features: features, WaveSize: waveSize, Constants: opts.Constants})
}

// Every program has its own table of symbols, so one name serves them all.
const (
	entryName    = "shader"
	kernelSymbol = "slir_" + entryName
)
