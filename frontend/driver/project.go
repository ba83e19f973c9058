package driver

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir/diag"
)

// ProjectName is the name of the file that gives macros and include folders to the sources under it.
const ProjectName = "slir.json"

// A project is what a slir.json holds.
type project struct {
	Version     int      `json:"version"`
	Defines     []string `json:"defines"`
	IncludeDirs []string `json:"includeDirs"`
}

// FindAbove returns the path of the nearest file with one of the names in a folder around source, or "".
// It is relative if source is.
func FindAbove(source string, names ...string) string {
	dir := filepath.Dir(source)
	absolute, err := filepath.Abs(dir)
	for err == nil {
		for _, name := range names {
			if info, err := os.Stat(filepath.Join(absolute, name)); err == nil && info.Mode().IsRegular() {
				return filepath.Join(dir, name)
			}
		}
		if absolute == filepath.Dir(absolute) {
			break
		}
		absolute, dir = filepath.Dir(absolute), filepath.Join(dir, "..")
	}
	return ""
}

// ProjectOf returns the path of the slir.json that applies to a compilation, or "".
func (s *Settings) ProjectOf(first slir.Source) string {
	if s.Options.FS != nil || first.IsIR() || first.IsSPIRV() {
		return ""
	}
	dir := s.Options.Dir
	path := FindAbove(frontend.Under(dir, first.Name), ProjectName)
	if relative, err := filepath.Rel(dir, path); err == nil && path != "" && !filepath.IsAbs(first.Name) {
		return relative
	}
	return path
}

// applyProject adds what a slir.json says to o, so that the flags win.
func applyProject(o *slir.Options, path string) error {
	if o.OnRead != nil {
		o.OnRead(path)
	}
	p := project{Version: 1}
	if err := readJSON(frontend.Under(o.Dir, path), &p, true); err != nil {
		return err
	}
	if p.Version != 1 {
		return fmt.Errorf("%s has version %d, but this slir knows only version 1", path, p.Version)
	}
	o.Defines = slices.Concat(p.Defines, o.Defines)
	o.IncludeDirs = slices.Concat(o.IncludeDirs, under(filepath.Dir(path), p.IncludeDirs))
	return nil
}

// under returns the paths as seen from outside the folder that they are relative to.
func under(dir string, paths []string) (joined []string) {
	for _, path := range paths {
		path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
		joined = append(joined, filepath.Clean(path))
	}
	return joined
}

// readJSON reads a file into v, and reports a mistake at its place. Strict refuses the keys that v lacks.
func readJSON[T any](path string, v *T, strict bool) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	diags := &diag.List{Files: &diag.FileSet{}}
	file, err := diags.Files.AddEncoded(path, data)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(strings.NewReader(file.Text))
	if strict {
		decoder.DisallowUnknownFields()
	}
	err = decoder.Decode(v)
	rest := strings.TrimLeft(file.Text[decoder.InputOffset():], " \t\n")
	if wrong, ok := errors.AsType[*json.SyntaxError](err); ok {
		diags.Errorf(file.Pos(max(int(wrong.Offset)-1, 0)), "%v", err)
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		diags.Errorf(file.Pos(max(int(wrong.Offset)-1, 0)), "a JSON %s does not belong here", wrong.Value)
	} else if err == io.EOF || err == io.ErrUnexpectedEOF {
		diags.Errorf(file.Pos(len(file.Text)), "the JSON ends too soon")
	} else if err != nil {
		key := strings.TrimPrefix(err.Error(), "json: unknown field ")
		diags.Errorf(file.Pos(max(strings.Index(file.Text, key), 0)),
			"unknown key %s; the keys are defines, includeDirs and version", key)
	} else if rest != "" {
		diags.Errorf(file.Pos(len(file.Text)-len(rest)), "text follows the end of the JSON")
	}
	return diags.Err()
}
