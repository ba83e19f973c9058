package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/cmd/slir/internal/gogen"
	"github.com/slir-lang/slir/ir"
)

func reflectCommand(s *session, fs *flagSet) func([]string) error {
	src, out := &sourceFlags{session: s}, "-"
	src.targetFlag(fs, "the target whose macros and default layout apply")
	fs.text("o", "OUT", "the output file (default: standard output)", &out)
	src.declare(fs)
	return func(paths []string) error {
		shader, err := src.loadInterface(paths)
		if err != nil {
			return err
		}
		text, err := reflectionJSON(shader)
		if err != nil {
			return err
		}
		return s.write(out, text)
	}
}

// loadInterface loads files for their resources, which a library has as well as an entry point.
func (f *sourceFlags) loadInterface(paths []string) (*slir.Shader, error) {
	if err := f.settle(); err != nil {
		return nil, err
	}
	f.opts.CheckAll = len(f.opts.Entries) == 0 && f.opts.Stage == ""
	shader, err := f.load(paths)
	if err != nil {
		return nil, err
	}
	for _, g := range shader.Module.Globals {
		if contents := g.Handle().Elem; g.Space() == ir.Handle && contents != nil {
			err = cmp.Or(err, f.checkLayout(shader.Module, g, contents))
		}
	}
	return shader, err
}

func reflectionJSON(shader *slir.Shader) ([]byte, error) {
	reflection, err := shader.Reflect()
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(reflection)
	return text.Bytes(), err
}

func genGoCommand(s *session, fs *flagSet) func([]string) error {
	src, out, name := &sourceFlags{session: s}, "-", cmp.Or(os.Getenv("GOPACKAGE"), "shaders")
	src.targetFlag(fs, "the target whose macros and default layout apply")
	fs.text("o", "OUT", "the output file (default: standard output)", &out)
	fs.text("package", "NAME", "the Go package (default: the one that go generate is in, or shaders)", &name)
	src.declare(fs)
	return func(paths []string) error {
		if !gogen.IsIdentifier(name) {
			return usagef("-package %s: want a Go identifier", name)
		}
		shader, err := src.loadInterface(paths)
		if err != nil {
			return err
		}
		return s.write(out, gogen.Generate(shader.Module, name, filepath.Base(paths[0])))
	}
}
