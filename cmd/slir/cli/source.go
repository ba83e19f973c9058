package cli

import (
	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// sourceFlags holds the flags of every command that reads source.
type sourceFlags struct {
	*session
	*driver.Settings
}

// source returns the session's settings, with no flags declared yet.
func (s *session) source() *sourceFlags {
	s.settings.Options.OnRead = func(name string) { s.guard.noteInput(s.located(name)) }
	return &sourceFlags{s, &s.settings}
}

func (s *session) sourceFlags(fs *flags.Set) *sourceFlags {
	f := s.source()
	f.Declare(fs)
	return f
}

// bindAll returns a function that gives a set the values of -bind.
func (f *sourceFlags) bindAll(values []flags.Assignment) func(*bind.Set) error {
	return func(set *bind.Set) error {
		set.OnBytes = f.CheckLayout
		for _, v := range values {
			if err := set.PutText(v.Name, v.Value, f.readFile); err != nil {
				return err
			}
		}
		return nil
	}
}

// sources names the files to the compiler, and reads standard input for "-".
func (f *sourceFlags) sources(paths []string) ([]slir.Source, error) {
	if len(paths) == 0 {
		return nil, flags.Usagef("no file is given")
	}
	if err := f.Resolve(); err != nil {
		return nil, err
	}
	sources := make([]slir.Source, len(paths))
	for i, path := range paths {
		sources[i] = slir.Source{Name: path, Lang: f.Lang}
		if path == "-" {
			text, err := f.readFile(path)
			if err != nil {
				return nil, err
			}
			sources[i].Name, sources[i].Text = "<stdin>", text
			if f.Lang == "" && looksLikeIR(text) {
				sources[i].Lang = slir.LangIR
			}
		}
	}
	return sources, nil
}

// load compiles the files together, and prints their warnings.
func (f *sourceFlags) load(paths []string) (*slir.Shader, error) {
	sources, err := f.sources(paths)
	if err != nil {
		return nil, err
	}
	shader, err := f.Load(sources...)
	if err == nil {
		f.report(shader.Warnings)
	}
	return shader, err
}
