// Package cli is the command slir. A program with passes of its own can be all of it, by calling Main.
//
// This package is flags, files and printing. What a command computes is in a package that a Go program
// can import too: frontend/driver for the flags that concern source, and for running, those under
// backends/engine. All output goes through session.writeAll, which writes a file whole or not at all.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// A command declares its flags, and returns what runs it on the other arguments.
type command struct {
	name, args, summary string
	declare             func(*session, *flags.Set) func(args []string) error
}

func commands() []command {
	return []command{
		{
			"compile", "FILE... [-target spirv|hlsl|llvm|ir] [-o OUT]",
			"Compile shaders. This is the default command.", compileCommand,
		},
		{
			"build", "FILE [-o FOLDER]",
			"Run the jobs of a compile_commands.json, or of a configuration of ShaderMake.", buildCommand,
		},
		{"check", "FILE...", "Report every error and warning, and write nothing.", checkCommand},
		{
			"run", "FILE [-bind NAME=VALUE]... [-groups X,Y,Z]",
			"Run a compute shader, and print what it wrote.", runCommand,
		},
		{
			"compare", "A B [-bind NAME=VALUE]... [-groups X,Y,Z]",
			"Run two compute shaders on the same inputs, and print the first value that differs.", compareCommand,
		},
		{"test", "[PATH...]", "Run the tests in *_test.slang, .hlsl, .bwsl and .json files.", testCommand},
		{
			"render", "FILE [-size WxH] [-o OUT.png] [-golden FILE]",
			"Draw a fragment shader, and write or compare the picture.", renderCommand,
		},
		{
			"opt", "FILE [-passes a,b,c | -O0|-O1|-O2] [-o OUT]",
			"Run passes on source, IR text or SPIR-V, and write IR text or SPIR-V.", optCommand,
		},
		{
			"bisect", "PATH... [-passes a,b,c] [-bind NAME=VALUE]...",
			"Run a shader or tests after each pass, and name the first that changes the result.", bisectCommand,
		},
		{"reduce", "FILE [-o OUT] -- COMMAND...", "Shrink IR while a command still fails on it.", reduceCommand},
		{"reflect", "FILE...", "Print entry points, bindings and layouts as JSON.", reflectCommand},
		{"layout", "FILE [TYPE]", "Show the offsets of structs' fields under each layout rule.", layoutCommand},
		{
			"gen-go", "FILE... [-package NAME] [-o OUT]",
			"Write Go structs with the exact padding of a shader's buffers.", genGoCommand,
		},
		{"dap", "", "Serve a debugger to an editor, over standard input and output.", dapCommand},
		{
			"lsp", "[FLAGS]", "Serve an editor, by the Language Server Protocol on standard input and output.",
			lspCommand,
		},
		{
			"completion", "bash|zsh|fish",
			"Print a script that completes commands and flags in a shell.", completionCommand,
		},
		{"version", "", "Print slir's version.", versionCommand},
	}
}

// A session is one run of the program.
type session struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	args           []string
	settings       driver.Settings
	guard          *guard
	colored        bool       // what is written to stderr ends on a terminal
	debugging      *debugging // nil unless "slir dap" runs the session
}

// Main runs the command on the arguments of the process, and ends the process. It first registers the passes.
func Main(own ...passes.Pass) {
	relaxGC()
	for _, p := range own {
		passes.Register(p)
	}
	s := &session{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, args: os.Args[1:], guard: &guard{}}
	s.colored = isTerminal(s.stderr)
	os.Exit(s.exitStatus(guarded(s.dispatch)))
}

// located returns a path of the command line as the process sees it. A job may have a folder of its own.
func (s *session) located(path string) string { return frontend.Under(s.settings.Options.Dir, path) }

func (s *session) absolute(path string) string {
	absolute, err := filepath.Abs(s.located(path))
	if err != nil {
		return s.located(path)
	}
	return absolute
}

// guarded turns a panic into a fault.
func guarded(work func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = &slir.Fault{Pass: "the command", Message: fmt.Sprint(r), Stack: string(debug.Stack())}
		}
	}()
	return work()
}

func (s *session) dispatch() error {
	all, args := commands(), s.args
	switch {
	case len(args) == 0:
		io.WriteString(s.stderr, overview(all))
		return flags.Usagef("no command or file is given")
	case args[0] == "-v" || args[0] == "-version" || args[0] == "--version":
		args = []string{"version"}
	case args[0] == "help" && len(args) > 1:
		args = []string{args[1], "-h"}
	case args[0] == "help" || flags.IsHelp(args[0]):
		return s.print(overview(all))
	}
	c := all[0]
	if i := slices.IndexFunc(all, func(c command) bool { return c.name == args[0] }); i >= 0 {
		c, args = all[i], args[1:]
	} else if err := misspelt(args[0], all); err != nil {
		return err
	}
	fs := &flags.Set{}
	run := c.declare(s, fs)
	rest, err := fs.Parse(args)
	if errors.Is(err, flags.ErrHelp) {
		return s.print(fmt.Sprintf("usage: slir %s %s\n\n%s\n%s", c.name, c.args, c.summary, fs.Help()))
	} else if err != nil {
		return err
	}
	return run(rest)
}

// misspelt refuses a first argument that is near a command's name, and is no file.
func misspelt(arg string, all []command) error {
	hint := diag.Suggest(arg, func(yield func(string) bool) {
		for _, c := range all {
			yield(c.name)
		}
	})
	if hint == "" || arg[0] == '-' {
		return nil
	}
	if _, err := os.Stat(arg); err == nil {
		return nil
	}
	return flags.Usagef("unknown command %q%s", arg, hint)
}

func overview(all []command) string {
	text := "slir compiles Slang, HLSL and BWSL shaders, and runs them with no GPU.\n\n" +
		"usage: slir COMMAND [FLAGS] FILE...\n\n"
	for _, c := range all {
		text += fmt.Sprintf("  %-12s%s\n", c.name, c.summary)
	}
	return text + "\n\"slir COMMAND -h\" lists a command's flags. Exit status: 0 success, 1 the input has errors\n" +
		"or a test failed, 2 wrong usage, 3 a fault of slir itself.\n"
}

func versionCommand(s *session, _ *flags.Set) func([]string) error {
	return func([]string) error { return s.print("slir " + version() + "\n") }
}

// release is set by the linker, in the archives of cmd/release.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) { // in another's program, slir is a dependency
			if m.Path == "github.com/slir-lang/slir" && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}
