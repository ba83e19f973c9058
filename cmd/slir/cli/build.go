package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// This file turns a list of jobs into orders, which batch.go runs.

func buildCommand(s *session, fs *flags.Set) func([]string) error {
	c, model, folder := &compileFlags{}, "6_5", ""
	c.declare(s, fs)
	fs.Remove("o", "Fo", "Fh", "Fc", "reflection-json", "depfile", "MF") // each names one file
	fs.Remove("M", "P", "Fi", "output-preprocessor", "permute")
	fs.Heading = "For ShaderMake's format"
	fs.Text("o", "FOLDER", "where the outputs go", &folder)
	fs.Text("shader-model", "6_5", "that of the lines that name none", &model)
	return func(paths []string) (err error) {
		var orders []order
		switch isJSON := len(paths) == 1 && strings.EqualFold(filepath.Ext(paths[0]), ".json"); {
		case len(paths) != 1:
			return flags.Usagef("name one list of jobs: a compile_commands.json, or a configuration of ShaderMake")
		case isJSON && folder != "":
			return flags.Usagef("-o has no use here: each command of %s names its output", paths[0])
		case isJSON:
			orders, err = c.commandOrders(paths[0])
		case folder == "":
			return flags.Usagef("name the folder for the outputs with -o")
		default:
			orders, err = c.shaderMakeOrders(paths[0], folder, model)
		}
		if err != nil {
			return err
		}
		if len(orders) == 0 {
			return fmt.Errorf("%s has no job for a shader", paths[0])
		}
		s.guard.noteInput(paths[0])
		return c.runBatch(orders)
	}
}

// commandOrders reads a compile_commands.json.
func (c *compileFlags) commandOrders(path string) (orders []order, err error) {
	commands, err := driver.ReadCommands(path)
	if err != nil {
		return nil, err
	}
	for i, dir := range c.Options.IncludeDirs { // they must mean the same from each job's folder
		c.Options.IncludeDirs[i], err = filepath.Abs(dir)
		if err != nil {
			return nil, err
		}
	}
	for i, command := range commands {
		if !command.IsOfShader() {
			continue
		}
		where := fmt.Sprintf("command %d of %s", i+1, path)
		read := func() (*task, error) {
			args, err := command.Args()
			if err != nil {
				return nil, err
			}
			t, err := c.taskFor(command.Directory, args)
			if err == nil && t.outs == nil && command.Output != "" {
				t.outs = []outFlag{{path: command.Output, entry: -1}}
			}
			return t, err
		}
		count := 1
		mayPermute := func(arg string) bool { return strings.Contains(arg, "-permute") }
		if args, _ := command.Args(); slices.ContainsFunc(args, mayPermute) {
			if t, err := read(); err == nil {
				count = t.axes.Count()
			}
		}
		c.guard.noteInput(command.File)
		orders = append(orders, order{where, count, func(n int) (*task, error) {
			t, err := read()
			if err == nil {
				t.permute(n)
			}
			return t, err
		}})
	}
	return orders, nil
}

// shaderMakeOrders reads a configuration of ShaderMake.
func (c *compileFlags) shaderMakeOrders(path, folder, model string) (orders []order, err error) {
	target, defines := cmp.Or(c.Options.Target, slir.SPIRV), c.Options.Defines
	var implied []string
	if target == slir.SPIRV {
		defines = append(slices.Clip(defines), "__spirv__")
	}
	if c.Options.Target == "" {
		implied = []string{"-spirv"}
	}
	if c.Options.Vulkan == "" && target == slir.SPIRV {
		implied = append(implied, "-fspv-target-env=vulkan1.3") // ShaderMake's default
	}
	lines, err := driver.ReadShaderMake(path, defines)
	for _, line := range lines {
		where := fmt.Sprintf("%s:%d", line.At.File, line.At.Line)
		orders = append(orders, order{where, line.Count(), func(n int) (*task, error) {
			job, err := line.Job(n, model)
			if err != nil {
				return nil, err
			}
			out := filepath.Join(folder, driver.NameFor(job.Output+extensionOf(target), job.Defines))
			t, err := c.taskFor("", slices.Concat(implied, []string{"-o", out}, job.Args))
			if err == nil && job.NoShifts {
				t.Options.Shifts = nil
				t.identity = append(t.identity, "no shifts")
			}
			return t, err
		}})
	}
	return orders, err
}
