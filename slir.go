// Package slir compiles Slang, HLSL and BWSL shaders, and runs them on the CPU.
//
// Compile makes SPIR-V, HLSL, LLVM IR or IR text. Load makes a Shader, to reflect on and to
// run. All of it is pure Go, and safe for concurrent use.
//
// Mistakes in a shader arrive as an error of type diag.Diagnostics, and a bug in slir as a
// *Fault. Nothing panics.
package slir

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

// A Source is one file to compile. Without Text, it is read from Options.FS or the disk.
type Source = frontend.Source

// LangIR is the language of a Source that holds IR text. The extension .slir implies it.
const LangIR = frontend.IR

// LangSPIRV is the language of a Source that holds a module of SPIR-V. The extension .spv implies it.
const LangSPIRV = frontend.SPIRV

// A Fault is a bug in slir, or in a registered pass.
type Fault = passes.Fault

// A Shader is a checked and optimized module.
type Shader struct {
	Module   *ir.Module
	Warnings diag.Diagnostics
	Files    []string // every file that was read

	opts    Options
	sources []Source
}

// Load reads, checks and optimizes the sources. Opts may be nil.
func Load(opts *Options, sources ...Source) (s *Shader, err error) {
	defer catch("the front end", &err)
	s = &Shader{sources: sources}
	if opts != nil {
		s.opts = *opts
	}
	if len(sources) > 0 {
		s.opts.adopt(sources[0])
	}
	ctx := s.opts.context(&diag.FileSet{})
	pipeline := s.opts.Passes
	if pipeline == nil {
		pipeline = passes.Optimization(ctx.Level)
	}
	var checks []string
	isModule := len(sources) == 1 && (sources[0].IsIR() || sources[0].IsSPIRV())
	if isModule {
		s.Module, err = s.opts.readModule(sources[0], ctx.Diags)
		if err != nil {
			return nil, err
		}
		if s.opts.Passes == nil {
			checks = []string{"check-recursion", "check-sizes"}
		}
	} else {
		s.Module, err = s.opts.lower(sources, ctx.Diags)
		if err != nil {
			return nil, err
		}
		checks = passes.Diagnostics(ctx.Options)
	}
	if !slices.Contains(pipeline, "linearize") && !slices.Contains(pipeline, "transpose") {
		checks = append(checks, passes.Differentiation(s.Module)...)
	}
	pipeline = append(checks, pipeline...)
	if s.opts.Lowered != nil {
		s.opts.Lowered(s.Module)
	}
	if err := passes.Run(s.Module, ctx, pipeline...); err != nil {
		return nil, err
	}
	s.Warnings, s.Files = ctx.Diags.All(), namesOnDisk(s.Module.Files)
	if isModule { // the sources that SPIR-V holds were not read from a disk
		s.Files = []string{sources[0].Name}
	}
	return s, nil
}

func namesOnDisk(files *diag.FileSet) (names []string) {
	for _, f := range files.Files() {
		if isOnDisk(f) {
			names = append(names, f.Name)
		}
	}
	return names
}

// Check reports every diagnostic of the sources, in unused functions too, and needs no entry
// point. It returns the warnings, or an error that holds both warnings and errors.
func Check(opts *Options, sources ...Source) (diag.Diagnostics, error) {
	var o Options
	if opts != nil {
		o = *opts
	}
	o.CheckAll, o.Passes = true, []string{}
	if len(sources) == 1 && (sources[0].IsIR() || sources[0].IsSPIRV()) {
		o.Passes = passes.Diagnostics(o.passOptions())
	}
	s, err := Load(&o, sources...)
	if err != nil {
		return nil, err
	}
	return s.Warnings, nil
}

// isOnDisk leaves out the built-in library, macros from flags, and standard input.
func isOnDisk(f *diag.File) bool { return !strings.HasPrefix(f.Name, "<") }

// readModule reads IR text or SPIR-V.
func (o *Options) readModule(s Source, diags *diag.List) (m *ir.Module, err error) {
	if s.Text == nil {
		s.Text, err = o.readIR(s.Name)
		if err != nil {
			return nil, err
		}
	}
	if s.Lang == LangIR || !s.IsSPIRV() {
		m = text.Parse(s.Name, s.Text, diags)
		return m, diags.Err()
	}
	m, dialect := frontend.ReadSPIRV(s, o.frontEnd(), diags)
	o.keep(dialect)
	return m, diags.Err()
}

// readIR reads just enough of an endless file for the parser to refuse it.
func (o *Options) readIR(name string) (data []byte, err error) {
	if o.OnRead != nil {
		o.OnRead(name)
	}
	var file fs.File
	if o.FS != nil {
		file, err = o.FS.Open(name)
	} else {
		file, err = os.Open(frontend.Under(o.Dir, name))
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, text.MaxSize+1))
}

func (o *Options) lower(sources []Source, diags *diag.List) (*ir.Module, error) {
	if len(sources) == 0 {
		return nil, errors.New("there is no source to compile")
	}
	for _, s := range sources {
		if s.IsSPIRV() {
			return nil, fmt.Errorf("%s is SPIR-V, which cannot be compiled together with other files", s.Name)
		} else if s.IsIR() {
			return nil, fmt.Errorf("%s is IR text, which cannot be compiled together with other files", s.Name)
		}
	}
	m := frontend.Compile(sources, o.frontEnd(), diags)
	return m, diags.Err()
}

// catch turns a panic into a *Fault.
func catch(stage string, err *error) {
	if r := recover(); r != nil {
		*err = &Fault{Pass: stage, Message: fmt.Sprint(r), Stack: string(debug.Stack())}
	}
}
