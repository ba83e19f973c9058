package main

import (
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir"
)

func compileCommand(s *session, fs *flagSet) func([]string) error {
	var target slir.Target
	out := "-"
	choice(fs, "target", "spirv|hlsl|llvm|ir", "what to make (default: by the extension of OUT)", &target)
	fs.text("o", "OUT", "the output file (default: standard output)", &out)
	src := s.sourceFlags(fs)
	dumps := src.dumpFlags(fs)
	return func(paths []string) error {
		if target == "" {
			target = map[string]slir.Target{".spv": slir.SPIRV, ".hlsl": slir.HLSL, ".ll": slir.LLVM, ".slir": slir.IR}[strings.ToLower(filepath.Ext(out))]
		}
		if target == "" {
			return usagef("choose -target")
		}
		src.opts.Target = target
		return dumps.around(func() error { return src.compile(paths, out) })
	}
}

func (f *sourceFlags) compile(paths []string, out string) error {
	sources, err := f.sources(paths)
	if err != nil {
		return err
	}
	output, err := slir.Compile(&f.opts, sources...)
	if err != nil {
		return err
	}
	f.report(output.Warnings)
	return f.write(out, output.Code, output.Files)
}

func checkCommand(s *session, fs *flagSet) func([]string) error {
	src := s.sourceFlags(fs)
	dumps := src.dumpFlags(fs)
	return func(paths []string) error {
		sources, err := src.sources(paths)
		if err != nil {
			return err
		}
		return dumps.around(func() error {
			warnings, err := slir.Check(&src.opts, sources...)
			s.report(warnings)
			return err
		})
	}
}
