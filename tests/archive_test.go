package tests

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// A source is one file of an archive, written to dir.
type source struct{ dir, name, text string }

// directives returns the rest of each line that starts with "//! " and the word.
func (s source) directives(word string) []string {
	var found []string
	for line := range strings.Lines(s.text) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line)+" ", "//! "+word+" "); ok {
			found = append(found, strings.TrimSpace(rest))
		}
	}
	return found
}

func (s source) flags() []string { return strings.Fields(strings.Join(s.directives("flags"), " ")) }

func (s source) isCase() bool {
	return slices.Contains([]string{".slang", ".hlsl", ".bwsl", ".slir"}, path.Ext(s.name)) &&
		!strings.HasPrefix(path.Base(s.name), "lib") && s.directives("imported") == nil
}

// eachArchive unpacks each archive of a folder, in a parallel subtest.
func eachArchive(t *testing.T, folder string, test func(*testing.T, []source)) {
	t.Parallel()
	paths, _ := filepath.Glob(filepath.Join(folder, "*.txtar"))
	if len(paths) == 0 {
		t.Fatalf("%s holds no archive", folder)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			files := unpack(t, path)
			if !slices.ContainsFunc(files, source.isCase) {
				t.Fatal("the archive holds no case")
			}
			test(t, files)
		})
	}
}

func unpack(t testing.TB, path string) []source {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	tree, err := txtar.FS(archive)
	if err == nil {
		err = os.CopyFS(dir, tree)
	}
	if err != nil {
		t.Fatal(err)
	}
	var files []source
	for _, f := range archive.Files {
		files = append(files, source{dir, f.Name, string(f.Data)})
	}
	return files
}
