package cli

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// resultFlags say what becomes of the resources after a run.
type resultFlags struct {
	*session
	saves  []flags.Assignment
	prints []string
	asJSON bool
}

func (r *resultFlags) declare(fs *flags.Set) {
	fs.Assignments("save", "NAME=FILE", "write a resource after the run: .json, .png or raw bytes", &r.saves)
	fs.Value("print", "NAME,...", "print these in full (default, unless one is saved: the start of\n"+
		"each that can be written)", flags.AppendList(&r.prints))
	fs.Bool("json", "print them as one JSON object", &r.asJSON)
}

// deliver saves and prints. It writes nothing unless it can make everything.
func (r *resultFlags) deliver(all launch.Results) error {
	files := make([]outputFile, len(r.saves))
	for i, save := range r.saves {
		data, err := all.Encode(save.Name, save.Value)
		if err != nil {
			return err
		}
		files[i] = outputFile{path: save.Value, data: data}
	}
	names := r.prints
	if names == nil && r.saves == nil {
		names = all.Written
	}
	text, err := r.format(all, names)
	if err != nil {
		return err
	}
	return r.writeAll(append(files, outputFile{path: "-", data: []byte(text)}))
}

func (r *resultFlags) format(all launch.Results, names []string) (string, error) {
	const unasked = 1024 // the elements shown of a buffer that -print does not name
	format := bind.Format{JSON: r.asJSON}
	if r.prints == nil {
		format.Most = unasked
	}
	var lines []string
	for _, name := range names {
		value, err := all.Print(name, format)
		if err != nil {
			return "", err
		}
		if r.asJSON {
			key, _ := json.Marshal(name)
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
