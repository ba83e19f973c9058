package driver

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir/diag"
)

// A ShaderLine is a line of a configuration of ShaderMake. Each {a,b} in it multiplies its jobs:
//
//	passes/gbuffer_vs.hlsl -T vs -E {input_assembler,buffer_loads} -D MOTION_VECTORS={0,1}
type ShaderLine struct {
	At diag.Position

	dir    string   // of the configuration
	pieces []string // the text around the braces
	axes   Axes
}

// A ShaderJob is one permutation of a line.
type ShaderJob struct {
	Args     []string // as dxc takes them, with the source and no output
	Defines  []string // those among them
	Output   string   // its path in the folder of outputs, before NameFor and with no extension
	NoShifts bool     // it ignores the shifts of registers
}

// ReadShaderMake reads a configuration. Defines decide its #ifdef.
func ReadShaderMake(path string, defines []string) (lines []ShaderLine, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	diags := &diag.List{Files: &diag.FileSet{}}
	file, err := diags.Files.AddEncoded(path, data)
	if err != nil {
		return nil, err
	}
	open, offset := conditions{defines: defines}, 0
	for text := range strings.Lines(file.Text) {
		at := file.Pos(offset + len(text) - len(strings.TrimLeft(text, " \t")))
		offset += len(text)
		line := ShaderLine{At: diags.Files.Position(at), dir: filepath.Dir(path)}
		var err error
		switch text = strings.TrimSpace(text); {
		case text == "", strings.HasPrefix(text, "//"):
		case text[0] == '#':
			err = open.obey(strings.Fields(text[1:]), at)
		case open.allHold():
			err = line.read(text)
			lines = append(lines, line)
		}
		if err != nil {
			diags.Errorf(at, "%v", err)
		}
	}
	for _, c := range open.stack {
		diags.Errorf(c.at, "this conditional has no #endif")
	}
	return lines, diags.Err()
}

type conditions struct {
	defines []string
	stack   []condition
}

type condition struct {
	at    diag.Pos
	holds bool
}

func (c *conditions) allHold() bool {
	return !slices.ContainsFunc(c.stack, func(c condition) bool { return !c.holds })
}

func (c *conditions) obey(words []string, at diag.Pos) error {
	words = append(words, "", "")
	directive, operand, last := words[0], words[1], len(c.stack)-1
	switch {
	case directive == "ifdef" && operand != "":
		definesIt := func(d string) bool { return strings.HasPrefix(d+"=", operand+"=") }
		c.stack = append(c.stack, condition{at, slices.ContainsFunc(c.defines, definesIt)})
	case directive == "if" && (operand == "0" || operand == "1"):
		c.stack = append(c.stack, condition{at, operand == "1"})
	case directive != "else" && directive != "endif":
		return errors.New("want #ifdef NAME, #if 0, #if 1, #else or #endif")
	case last < 0:
		return fmt.Errorf("#%s without #if", directive)
	case directive == "else":
		c.stack[last].holds = !c.stack[last].holds
	default:
		c.stack = c.stack[:last]
	}
	return nil
}

func (l *ShaderLine) read(text string) error {
	for {
		before, rest, opens := strings.Cut(text, "{")
		l.pieces = append(l.pieces, before)
		if !opens {
			_, err := l.Job(0, "")
			return err
		}
		list, after, closes := strings.Cut(rest, "}")
		if !closes {
			return errors.New(`a "{" is never closed`)
		}
		values := strings.Split(list, ",")
		for i := range values {
			values[i] = strings.TrimSpace(values[i])
		}
		if err := l.axes.add(Axis{Values: values}); err != nil {
			return err
		}
		text = after
	}
}

// Count returns the number of its jobs.
func (l ShaderLine) Count() int { return l.axes.Count() }

// Job returns one of them. Model is the shader model of a line that names none, such as 6_5.
func (l ShaderLine) Job(n int, model string) (job ShaderJob, err error) {
	text := l.pieces[0]
	for i, value := range l.axes.values(n) {
		text += value + l.pieces[i+1]
	}
	words, err := shellquote.Split(strings.ReplaceAll(text, `\`, "/")) // a backslash is Windows' slash
	if err != nil {
		return job, err
	}
	var profile, entry, folder, suffix, ignored string
	fs := &flags.Set{}
	option := func(short, long string, set func(string) error) {
		fs.Joined(short, "VALUE", "", set)
		fs.HiddenAlias(long, short)
	}
	option("T", "profile", flags.Assign(&profile))
	option("E", "entryPoint", flags.Assign(&entry))
	option("D", "define", flags.AppendTo(&job.Defines))
	option("m", "shaderModel", flags.Assign(&model))
	option("o", "output", flags.Assign(&folder))
	option("s", "outputSuffix", flags.Assign(&suffix))
	option("O", "optimization", func(level string) error { return flags.AppendTo(&job.Args)("-O" + level) })
	option("X", "compilerOptions", func(options string) error {
		job.Args = append(job.Args, strings.Fields(options)...)
		return nil
	})
	fs.HiddenAlias("compilerOptionsSPIRV", "X")
	fs.Bool("noRegShifts", "", &job.NoShifts)
	others := []string{"compilerDXIL", "compilerSPIRV", "compilerOptionsDXIL", "metalShaderConverterOptions"}
	for _, other := range others {
		fs.Text(other, "VALUE", "", &ignored) // slir is the compiler, and makes neither DXIL nor Metal
	}
	sources, err := fs.Parse(words)
	switch {
	case err != nil:
		return job, err
	case len(sources) != 1 || profile == "":
		return job, errors.New("a line names one source and its profile, as in: blur.hlsl -T cs")
	}

	job.Args = append(job.Args, "-T", profile+"_"+model, "-E", cmp.Or(entry, "main"))
	for _, d := range job.Defines {
		job.Args = append(job.Args, "-D", d)
	}
	job.Args = append(job.Args, "--", frontend.Under(l.dir, sources[0]))
	if entry != "" && entry != "main" {
		suffix += "_" + entry
	}
	job.Output = outputOf(sources[0], folder, suffix)
	return job, nil
}

// outputOf gives passes/sky_fast.cs for passes/sky.cs.hlsl and the suffix _fast. A source above the
// configuration does not lead out of the folder of outputs.
func outputOf(source, folder, suffix string) string {
	dir, name := filepath.Split(filepath.Join(string(filepath.Separator), source))
	name = strings.TrimSuffix(name, filepath.Ext(name))
	stem, _, _ := strings.Cut(name, ".")
	return filepath.Join(".", cmp.Or(folder, dir), stem+suffix+name[len(stem):])
}
