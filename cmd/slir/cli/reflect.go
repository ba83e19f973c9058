package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/cmd/slir/internal/gogen"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
)

func reflectCommand(s *session, fs *flags.Set) func([]string) error {
	src, out := s.source(), "-"
	src.DeclareTarget(fs, "the target whose macros and default layout apply")
	fs.Text("o", "OUT", "the output file (default: standard output)", &out)
	src.Declare(fs)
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
	if err := f.Resolve(); err != nil {
		return nil, err
	}
	f.Options.CheckAll = len(f.Options.Entries) == 0 && f.Options.Stage == ""
	shader, err := f.load(paths)
	if err != nil {
		return nil, err
	}
	for _, g := range shader.Module.Globals {
		if contents := g.Handle().Elem; g.Space() == ir.Handle && contents != nil {
			err = cmp.Or(err, f.CheckLayout(shader.Module, g, contents))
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

func genGoCommand(s *session, fs *flags.Set) func([]string) error {
	src, out, name := s.source(), "-", cmp.Or(os.Getenv("GOPACKAGE"), "shaders")
	src.DeclareTarget(fs, "the target whose macros and default layout apply")
	fs.Text("o", "OUT", "the output file (default: standard output)", &out)
	fs.Text("package", "NAME", "the Go package (default: the one that go generate is in, or shaders)", &name)
	src.Declare(fs)
	return func(paths []string) error {
		if !gogen.IsIdentifier(name) {
			return flags.Usagef("-package %s: want a Go identifier", name)
		}
		shader, err := src.loadInterface(paths)
		if err != nil {
			return err
		}
		return s.write(out, gogen.Generate(shader.Module, name, filepath.Base(paths[0])))
	}
}
