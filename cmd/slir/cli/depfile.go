package cli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/frontend/driver/flags"
)

// depFlags ask for a rule that tells make or ninja which files a compilation read.
type depFlags struct {
	path  string
	named bool // -MD: its name comes from the input's
	only  bool // -M: it is printed, and nothing else is written
}

func (d *depFlags) declare(fs *flags.Set) {
	fs.Text("depfile", "FILE", "write a rule for make or ninja that lists every file read", &d.path)
	fs.Joined("MF", "FILE", "the same as -depfile", flags.Assign(&d.path))
	fs.Bool("MD", "write that rule to the input's name with .d; in a folder, to the output's", &d.named)
	fs.Bool("M", "print that rule, and write nothing", &d.only)
}

// file returns the depfile of a job, or none.
func (d *depFlags) file(j job, outputs []outputFile, inputs []string) ([]outputFile, error) {
	path := d.path
	switch {
	case path != "":
	case d.only:
		path = "-"
	case !d.named:
		return nil, nil
	case j.apart:
		path = j.out + ".d"
	default:
		path = strings.TrimSuffix(j.paths[0], filepath.Ext(j.paths[0])) + ".d"
	}
	target := j.out
	if len(outputs) > 0 {
		target = outputs[0].path
	}
	if target == "-" {
		target = j.paths[0]
	}
	var rule strings.Builder
	for i, name := range append([]string{target}, inputs...) {
		if strings.ContainsAny(name, "\n\r\t") {
			return nil, fmt.Errorf("a depfile cannot hold the name %q", name)
		}
		if i > 0 {
			rule.WriteString(" \\\n  ")
		}
		rule.WriteString(makeWord(filepath.ToSlash(name)))
		if i == 0 {
			rule.WriteString(":")
		}
	}
	return []outputFile{{path: path, data: []byte(rule.String() + "\n")}}, nil
}

// makeWord escapes a path in the ways that make and ninja share.
func makeWord(path string) string {
	drive := filepath.VolumeName(path)
	return drive + strings.NewReplacer(" ", `\ `, "#", `\#`, ":", `\:`, "$", "$$").Replace(path[len(drive):])
}
