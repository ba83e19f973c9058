// Package corpus reads the programs of the project's tests, for other tests to start from.
package corpus

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

// A Program is a source file, whose name tells its language.
type Program struct{ Name, Text string }

// A Mistake is a program that must be refused.
type Mistake struct {
	Program
	Message string // a part of its first error
	Place   string // where it is listed
}

// Programs returns the source files in the archives of some folders.
func Programs(folders ...string) (all []Program, err error) {
	for _, folder := range folders {
		names, _ := filepath.Glob(filepath.Join(folder, "*.txtar"))
		for _, name := range names {
			archive, err := txtar.ParseFile(name)
			if err != nil {
				return nil, err
			}
			for _, f := range archive.Files {
				if slices.Contains([]string{".slang", ".hlsl", ".bwsl"}, path.Ext(f.Name)) {
					all = append(all, Program{f.Name, string(f.Data)})
				}
			}
		}
	}
	return all, nil
}

// Mistakes returns the programs in the lists of testdata/refused.
func Mistakes(testdata string) (all []Mistake, err error) {
	names, _ := filepath.Glob(filepath.Join(testdata, "refused", "*.txt"))
	for _, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		lines := strings.Split(strings.TrimSpace(string(data)), "\n")
		for i := 0; i < len(lines); i += 2 {
			place := fmt.Sprintf("%s:%d", name, i+1)
			if i+1 == len(lines) || !strings.HasPrefix(lines[i+1], "\t") {
				return nil, fmt.Errorf("%s: an indented message must follow the program", place)
			}
			p := Program{
				"p" + path.Ext(strings.TrimSuffix(name, ".txt")), strings.ReplaceAll(lines[i], `\n`, "\n") + "\n",
			}
			all = append(all, Mistake{p, strings.TrimSpace(lines[i+1]), place})
		}
	}
	return all, nil
}
