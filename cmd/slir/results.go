package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/png"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
)

// resultFlags say what becomes of the resources after a run.
type resultFlags struct {
	*session
	saves  []assignment
	prints []string
	asJSON bool
}

func (r *resultFlags) declare(fs *flagSet) {
	fs.assignments("save", "NAME=FILE", "write a resource after the run: .json, .png or raw bytes", &r.saves)
	fs.value("print", "NAME,...", "print these in full (default, unless one is saved: the start of\neach that can be written)", appendList(&r.prints))
	fs.boolean("json", "print them as one JSON object", &r.asJSON)
}

// results are the resources that a run leaves.
type results struct {
	written []string
	// locate returns the set that holds a path, and the path's spelling there.
	locate func(path string) (*bind.Set, string)
}

func resultsOf(set *bind.Set, m *ir.Module) results {
	all := results{locate: func(path string) (*bind.Set, string) { return set, path }}
	for _, g := range m.Globals {
		r := set.Resources[g.Name]
		if r == nil || !set.IsWritable(g.Name) {
			continue
		}
		if len(r.Elements) == 0 {
			all.written = append(all.written, g.Name)
		} else if g.Type().Elem.IsHandle() {
			for i := range r.Elements {
				all.written = append(all.written, fmt.Sprintf("%s[%d]", g.Name, i))
			}
		}
		if g.Flags&ir.HasCounter != 0 && len(r.Elements) == 0 {
			all.written = append(all.written, g.Name+bind.CounterSuffix)
		}
	}
	return all
}

// deliver saves and prints. It writes nothing unless it can make everything.
func (r *resultFlags) deliver(all results) (err error) {
	files := make([]outputFile, len(r.saves))
	for i, save := range r.saves {
		files[i].path = save.value
		if files[i].data, err = all.encode(save.name, save.value); err != nil {
			return err
		}
	}
	names := r.prints
	if names == nil && r.saves == nil {
		names = all.written
	}
	text, err := r.format(all, names)
	if err != nil {
		return err
	}
	return r.writeAll(append(files, outputFile{"-", []byte(text)}))
}

func (all results) encode(name, file string) ([]byte, error) {
	set, path := all.locate(name)
	kind, err := bind.KindOfFile(file)
	if err != nil {
		return nil, err
	}
	switch kind {
	case bind.JSONFile:
		text, err := set.Print(path, bind.Format{JSON: true})
		return append(text, '\n'), err
	case bind.PNGFile:
		picture, err := set.Picture(path, set.IsDeep(path))
		var file bytes.Buffer
		if err == nil {
			err = png.Encode(&file, picture)
		}
		return file.Bytes(), err
	}
	return set.Bytes(path)
}

func (r *resultFlags) format(all results, names []string) (string, error) {
	const unasked = 1024 // the elements shown of a buffer that -print does not name
	format := bind.Format{JSON: r.asJSON}
	if r.prints == nil {
		format.Most = unasked
	}
	var lines []string
	for _, name := range names {
		set, path := all.locate(name)
		value, err := set.Print(path, format)
		if err != nil {
			return "", err
		}
		if key, _ := json.Marshal(name); r.asJSON {
			lines = append(lines, fmt.Sprintf("\n  %s: %s", key, value))
		} else {
			lines = append(lines, fmt.Sprintf("%s = %s\n", name, value))
		}
	}
	if r.asJSON {
		return "{" + strings.Join(lines, ",") + "\n}\n", nil
	}
	return strings.Join(lines, ""), nil
}
