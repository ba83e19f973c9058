package runner

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend"
)

// Find returns the files of tests among the paths and in the folders below them, hidden ones
// aside. No path means the current folder, and a nil fsys the operating system's files.
func Find(fsys fs.FS, paths ...string) ([]string, error) {
	return find(fsys, paths, IsTestFile)
}

// IsTestFile reports whether Find looks for a name.
func IsTestFile(name string) bool { return frontend.IsTestFile(name) || isDescription(name) }

// Patterns words the names that Find looks for.
const Patterns = "*_test.slang, *_test.hlsl, *_test.bwsl or *_test.json"

func find(fsys fs.FS, paths []string, wants func(name string) bool) ([]string, error) {
	if len(paths) == 0 {
		paths = []string{"."}
	}
	var files []string
	for _, root := range paths {
		root = strings.TrimSuffix(root, "/...") // as go test spells it
		visit := func(name string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case name != root && strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
				return fs.SkipDir
			case !entry.IsDir() && wants(name):
				files = append(files, filepath.Clean(name))
			}
			return nil
		}
		var err error
		if fsys != nil {
			root = path.Clean(root)
			err = fs.WalkDir(fsys, root, visit)
		} else {
			if info, err := os.Stat(root); err == nil && info.IsDir() {
				root += string(filepath.Separator) // which makes the walk follow a link
			}
			err = filepath.WalkDir(root, visit)
		}
		if err != nil {
			return nil, err
		}
	}
	for i, name := range files {
		files[i] = filepath.ToSlash(name)
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}
