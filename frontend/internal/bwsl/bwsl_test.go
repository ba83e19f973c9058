package bwsl

import (
	"io/fs"
	"path"
	"path/filepath"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/slir-lang/slir/ir/diag"
)

type noFiles struct{}

func (noFiles) Module(string, diag.Pos) (*diag.File, error) { return nil, fs.ErrNotExist }
func (noFiles) Neighbors(diag.Pos) []*diag.File             { return nil }

func FuzzFile(f *testing.F) {
	names, _ := filepath.Glob("../../../tests/testdata/*/bwsl*.txtar")
	for _, name := range names {
		archive, err := txtar.ParseFile(name)
		if err != nil {
			f.Fatal(err)
		}
		for _, file := range archive.Files {
			if path.Ext(file.Name) == ".bwsl" {
				f.Add(file.Data)
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		diags := &diag.List{Files: &diag.FileSet{}}
		tree := File(diags.Files.AddFile("p.bwsl", diag.Decode(data)), Config{Finder: noFiles{}, Diags: diags})
		if tree == nil && !diags.HasErrors() {
			t.Error("there is neither a tree nor an error")
		}
	})
}
