package main

import (
	"context"
	"os"
	"strconv"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
)

func runCommand(s *session, fs *flagSet) func([]string) error {
	name, repeat := "interp", 1
	var binds, saves []string
	var opts engine.Options
	d := &engine.Dispatch{Groups: [3]int{1, 1, 1}, Resources: map[string]*engine.Resource{}, Output: s.stdout}
	choice(fs, "engine", "interp|llvm|vulkan", "what runs the shader", &name)
	fs.value("groups", "X,Y,Z", "the workgroups to dispatch", func(v string) (err error) {
		for i, n := range strings.SplitN(v, ",", 3) {
			if d.Groups[i], err = strconv.Atoi(n); err != nil {
				return err
			}
		}
		return nil
	})
	fs.value("bind", "NAME=@FILE", "bind a resource", appendTo(&binds))
	fs.value("save", "NAME=FILE", "save a resource", appendTo(&saves))
	fs.count("repeat", "dispatch N times on the same buffers", &repeat)
	fs.count("wave-size", "the lanes in a wave (default 8)", &opts.WaveSize)
	var checks *interp.Checks
	sanitizeFlags(fs, &checks)
	src := s.sourceFlags(fs)
	dumps := src.dumpFlags(fs)
	return func(paths []string) error {
		if checks != nil && name != "interp" {
			return usagef("-sanitize needs -engine interp")
		} else if checks != nil {
			src.opts.Level = slir.O0
		}
		return dumps.around(func() error {
			shader, err := src.load(paths)
			if err != nil {
				return err
			}
			for _, b := range binds {
				name, file, _ := strings.Cut(b, "=@")
				data, err := os.ReadFile(file)
				if err != nil {
					return err
				}
				d.Resources[name] = &engine.Resource{Data: data}
			}
			e, err := engineNamed(name)
			if err != nil {
				return err
			}
			if checks != nil {
				e = interp.Engine{Sanitize: checks}
			}
			program, err := e.Load(shader.Module, opts)
			if err != nil {
				return err
			}
			defer program.Close()
			for range repeat {
				if err := program.Run(context.Background(), d); err != nil {
					return err
				}
			}
			for _, b := range saves {
				name, file, _ := strings.Cut(b, "=")
				if err := s.write(file, d.Resources[name].Data, shader.Files); err != nil {
					return err
				}
			}
			return nil
		})
	}
}
