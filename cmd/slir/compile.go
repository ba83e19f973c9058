package main

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/spirv"
)

// compileFlags say what a compilation writes.
type compileFlags struct {
	*dumpFlags
	outs       []outFlag
	embed      embedFlags
	listing    string // a file for the output as text
	reflection string
	deps       depFlags
	workers    int
}

var extensions = [...]struct {
	target slir.Target
	name   string
}{{slir.SPIRV, ".spv"}, {slir.SPIRV, ".spirv"}, {slir.HLSL, ".hlsl"}, {slir.LLVM, ".ll"}, {slir.IR, ".slir"}}

func compileCommand(s *session, fs *flagSet) func([]string) error {
	c, src := &compileFlags{}, &sourceFlags{session: s}
	src.targetFlag(fs, "what to make (default: by the extension of OUT); spirv-asm is SPIR-V as text")
	addOut := func(path string) error {
		c.outs = append(c.outs, outFlag{path, len(src.opts.Entries) - 1})
		return nil
	}
	fs.value("o", "OUT", "the output file (default: standard output). With a folder, as in out/,\neach file is compiled apart, in parallel", addOut)
	fs.joined("Fo", "OUT", "the same as -o", addOut)
	fs.count("j", "compile at most N files at once (default: one for each CPU)", &c.workers)
	fs.joined("Fc", "FILE", "write the output as text", assign(&c.listing))
	c.embed.declare(fs)
	fs.text("reflection-json", "FILE", "write what \"slir reflect\" prints", &c.reflection)
	c.deps.declare(fs)
	src.declare(fs)
	c.dumpFlags = src.dumpFlags(fs)
	return func(paths []string) error {
		jobs, err := c.plan(paths)
		if err != nil {
			return err
		}
		return c.around(func() error { return c.compileAll(jobs) })
	}
}

// targetFor returns the target that the flags, or else the output's name, ask for.
func (c *compileFlags) targetFor(out string) (slir.Target, error) {
	if c.opts.Target != "" {
		return c.opts.Target, nil
	}
	for _, e := range extensions {
		if strings.EqualFold(filepath.Ext(out), e.name) {
			return e.target, nil
		}
	}
	switch {
	case c.deps.only:
		return slir.IR, nil
	case c.peer.profile != "":
		return "", errors.New("not supported: DXIL, which -T makes by default; add -spirv or -target")
	}
	return "", usagef("choose -target, or an output that ends in .spv, .hlsl, .ll or .slir")
}

func (c *compileFlags) compileAll(jobs []job) error {
	if err := c.settle(); err != nil {
		return err
	}
	workers := c.workers
	if c.watching() {
		workers = 1
	}
	return c.inParallel(len(jobs), workers, func(i int) error { return c.compile(jobs[i]) })
}

func (c *compileFlags) compile(j job) error {
	sources, err := c.sources(j.paths)
	if err != nil {
		return err
	}
	opts := c.optionsFor(sources[0])
	if opts.Target, err = c.targetFor(j.out); err != nil {
		return err
	}
	if j.entries != nil {
		opts.Entries = j.entries
	}
	output, reflection, err := c.build(opts, sources)
	if err != nil {
		return err
	}
	c.report(output.Warnings)
	if err := c.emitted(*opts, sources); err != nil {
		return err
	}
	files := c.outputs(j.out, opts, output.Code)
	if c.reflection != "" {
		files = append(files, outputFile{c.reflection, reflection})
	}
	depfile, err := c.deps.file(j, files, output.Files)
	if err != nil {
		return err
	}
	return c.writeAll(append(files, depfile...), output.Files)
}

// outputs returns the files that hold the code. It goes to standard output only if to no other.
func (c *compileFlags) outputs(out string, opts *slir.Options, code []byte) (files []outputFile) {
	if !c.deps.only && (out != "-" || c.embed.header == "" && c.listing == "") {
		file, isSPIRV := outputFile{out, code}, opts.Target == slir.SPIRV
		if c.assembly || out == "-" && !c.embed.wraps() && isTerminal(c.stdout) {
			file.data, isSPIRV = []byte(listing(opts.Target, code)), false
		}
		files = append(files, c.embed.wrap(file, isSPIRV))
	}
	if c.embed.header != "" {
		files = append(files, c.embed.dxcHeader(opts, code))
	}
	if c.listing != "" {
		files = append(files, outputFile{c.listing, []byte(listing(opts.Target, code))})
	}
	return files
}

// build compiles, and reflects if that is asked for, which costs a copy of the module.
func (c *compileFlags) build(opts *slir.Options, sources []slir.Source) (out *slir.Output, reflection []byte, err error) {
	if c.reflection == "" {
		out, err = slir.Compile(opts, sources...)
		return out, nil, err
	}
	shader, err := slir.Load(opts, sources...)
	if err == nil {
		reflection, err = reflectionJSON(shader)
	}
	if err == nil {
		out, err = shader.Emit()
	}
	return out, reflection, err
}

func checkCommand(s *session, fs *flagSet) func([]string) error {
	src, workers := &sourceFlags{session: s}, 0
	src.targetFlag(fs, "the target whose macros and default layout apply")
	fs.count("j", "check at most N files at once (default: one for each CPU)", &workers)
	src.declare(fs)
	dumps := src.dumpFlags(fs)
	return func(paths []string) error {
		sources, err := src.sources(paths)
		if err != nil {
			return err
		}
		if dumps.watching() {
			workers = 1
		}
		return dumps.around(func() error {
			return s.inParallel(len(sources), workers, func(i int) error {
				warnings, err := slir.Check(src.optionsFor(sources[i]), sources[i])
				s.report(warnings)
				return err
			})
		})
	}
}

// listing returns a back end's output as text.
func listing(target slir.Target, code []byte) string {
	if target == slir.SPIRV {
		return spirv.Disassemble(code)
	}
	return string(code)
}
