package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/spirv"
	"github.com/slir-lang/slir/cmd/slir/internal/twins"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// compileFlags say what a compilation writes.
type compileFlags struct {
	*dumpFlags
	outs       []outFlag
	embed      embedFlags
	listing    string // a file for the output as text
	reflection string
	deps       depFlags
	preprocess preprocessFlags
	workers    int

	axes    driver.Axes // of -permute
	defines []string    // of the one permutation that this compiles
	force   bool
	twins   *twins.Memory // nil outside a batch
}

var extensions = [...]struct {
	target slir.Target
	name   string
}{{slir.SPIRV, ".spv"}, {slir.SPIRV, ".spirv"}, {slir.HLSL, ".hlsl"}, {slir.LLVM, ".ll"}, {slir.IR, ".slir"}}

func compileCommand(s *session, fs *flags.Set) func([]string) error {
	c := &compileFlags{}
	c.declare(s, fs)
	return func(paths []string) error {
		switch {
		case c.axes != nil:
			return c.permuteAll(paths)
		case c.preprocess.only:
			return c.preprocessAll(paths)
		}
		jobs, err := c.plan(paths)
		if err != nil {
			return err
		}
		return c.around(func() error { return c.compileAll(jobs) })
	}
}

func (c *compileFlags) declare(s *session, fs *flags.Set) {
	src := s.source()
	src.DeclareTarget(fs, "what to make (default: by the extension of OUT); spirv-asm is SPIR-V as text")
	addOut := func(path string) error {
		out := outFlag{path: path, entry: len(src.Options.Entries) - 1}
		if n := len(src.Targets); n > 0 {
			out.after = src.Targets[n-1]
		}
		c.outs = append(c.outs, out)
		return nil
	}
	fs.Value("o", "OUT", "the output file (default: standard output). With a folder, as in out/,\n"+
		"each file is compiled apart, in parallel", addOut)
	fs.Joined("Fo", "OUT", "the same as -o", addOut)
	fs.Count("j", "compile at most N files at once (default: one for each CPU)", &c.workers)
	fs.Value("permute", "NAME=a,b,c", "compile once for each value of a macro, and for each combination of several.\n"+
		"The value replaces {NAME} in the outputs' names, or else is added to them", c.axes.Add)
	fs.Bool("force", "of many jobs, compile even those that are up to date", &c.force)
	fs.Joined("Fc", "FILE", "write the output as text", flags.Assign(&c.listing))
	c.embed.declare(fs)
	fs.Text("reflection-json", "FILE", "write what \"slir reflect\" prints", &c.reflection)
	c.deps.declare(fs)
	c.declarePreprocessing(fs)
	fs.Action("version", "", func() { fmt.Fprintln(s.stderr, "slir", version()) })
	fs.HiddenAlias("v", "version")
	src.Declare(fs)
	fs.Lookup("E").Alone = "output-preprocessor"
	c.dumpFlags = src.dumpFlags(fs)
}

// extensionOf returns the usual extension of a target's files.
func extensionOf(target slir.Target) string {
	for _, e := range extensions {
		if e.target == target {
			return e.name
		}
	}
	return ""
}

// impliedTarget returns the target that a file's extension stands for, or "".
func impliedTarget(out string) slir.Target {
	for _, e := range extensions {
		if strings.EqualFold(filepath.Ext(out), e.name) {
			return e.target
		}
	}
	return ""
}

// targetFor returns the target that the flags, or else the output's name, ask for.
func (c *compileFlags) targetFor(j job) (slir.Target, error) {
	switch t := cmp.Or(j.target.Target, impliedTarget(j.out)); {
	case t != "":
		return t, nil
	case c.deps.only:
		return slir.IR, nil
	case c.HasD3DProfile():
		return "", errors.New("not supported: DXIL, which -T makes by default; add -spirv or -target")
	}
	return "", flags.Usagef("choose -target, or an output that ends in .spv, .hlsl, .ll or .slir")
}

func (c *compileFlags) compileAll(jobs []job) error {
	if err := c.Resolve(); err != nil {
		return err
	}
	workers := c.workers
	if c.watching() {
		workers = 1
	}
	// Nothing is written until all is read, since one job's output may be another's input.
	files := make([][]outputFile, len(jobs))
	errs := []error{c.inParallel(len(jobs), workers, func(i int) (err error) {
		files[i], err = c.compile(jobs[i])
		return err
	})}
	for _, ofJob := range files {
		errs = append(errs, c.writeAll(ofJob))
	}
	return errors.Join(errs...)
}

// compile returns the files that a job makes.
func (c *compileFlags) compile(j job) ([]outputFile, error) {
	sources, err := c.sources(j.paths)
	if err != nil {
		return nil, err
	}
	opts, err := c.OptionsFor(sources[0])
	if err != nil {
		return nil, err
	}
	opts.Target, err = c.targetFor(j)
	if err != nil {
		return nil, err
	}
	if j.entries != nil {
		opts.Entries = j.entries
	}
	output, reflection, err := c.build(opts, sources)
	if err != nil {
		return nil, err
	}
	c.report(output.Warnings)
	if err := c.emitted(*opts, sources); err != nil {
		return nil, err
	}
	files := c.outputs(j, opts, output.Code)
	if c.reflection != "" {
		files = append(files, outputFile{path: c.reflection, data: reflection})
	}
	depfile, err := c.deps.file(j, files, c.inputsOf(sources[0], output))
	if err != nil {
		return nil, err
	}
	return append(files, depfile...), nil
}

// inputsOf returns the files that an output depends on.
func (c *compileFlags) inputsOf(first slir.Source, output *slir.Output) []string {
	if path := c.ProjectOf(first); path != "" {
		return append(slices.Clip(output.Files), path)
	}
	return output.Files
}

// firstOutput returns the path that outputs is going to start with.
func (c *compileFlags) firstOutput(j job) string { return c.outputs(j, &c.Options, nil)[0].path }

// outputs returns the files that hold the code. It goes to standard output only if to no other.
func (c *compileFlags) outputs(j job, opts *slir.Options, code []byte) (files []outputFile) {
	hasOtherFile := c.embed.header != "" || c.listing != ""
	if out := j.out; !c.deps.only && (out != "-" || !hasOtherFile) {
		file, isSPIRV := outputFile{path: out, data: code}, opts.Target == slir.SPIRV
		isForReading := out == "-" && !c.embed.wraps() && isTerminal(c.stdout)
		if j.target.Assembly || isForReading {
			file.data, isSPIRV = []byte(listing(opts.Target, code)), false
		}
		files = append(files, c.embed.wrap(file, isSPIRV))
	}
	if c.embed.header != "" {
		files = append(files, c.embed.dxcHeader(opts, code))
	}
	if c.listing != "" {
		files = append(files, outputFile{path: c.listing, data: []byte(listing(opts.Target, code))})
	}
	return files
}

// build compiles, and reflects if that is asked for, which costs a copy of the module.
func (c *compileFlags) build(opts *slir.Options, sources []slir.Source) (
	out *slir.Output, reflection []byte, err error,
) {
	if c.reflection == "" && c.twins != nil && !c.watching() && opts.OnInclude == nil {
		out, err = c.twins.Compile(opts, sources)
		return out, nil, err
	} else if c.reflection == "" {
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

func checkCommand(s *session, fs *flags.Set) func([]string) error {
	src, workers := s.source(), 0
	src.DeclareTarget(fs, "the target whose macros and default layout apply")
	fs.Count("j", "check at most N files at once (default: one for each CPU)", &workers)
	src.Declare(fs)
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
				opts, err := src.OptionsFor(sources[i])
				if err != nil {
					return err
				}
				warnings, err := slir.Check(opts, sources[i])
				s.report(warnings)
				return err
			})
		})
	}
}

// listing returns a back end's output as text.
func listing(target slir.Target, code []byte) string {
	if target == slir.SPIRV && code != nil {
		return spirv.Disassemble(code)
	}
	return string(code)
}
