package frontend

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/bwsl"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// translate returns the tree of a BWSL file, in which only the selected stages are entry points.
func (l *loader) translate(file *diag.File) *syntax.File {
	finder := &bwslFinder{l, map[string][]*diag.File{}}
	cfg := bwsl.Config{Finder: finder, Variants: l.opts.Variants, Tests: l.opts.Tests, Diags: l.diags}
	for _, e := range l.opts.Entries {
		cfg.Entries = append(cfg.Entries, bwsl.Selection{Pass: e.Name, Stage: cmp.Or(e.Stage, l.opts.Stage)})
	}
	if cfg.Entries == nil && l.opts.Stage != "" {
		cfg.Entries = []bwsl.Selection{{Stage: l.opts.Stage}}
	}
	for i := 0; l.opts.WholeDraw && i < len(cfg.Entries); i++ {
		cfg.Entries[i].Stage = "" // a pass has the stages that belong together
	}
	tree := bwsl.File(file, cfg)
	l.incomplete = l.incomplete || tree == nil
	return tree
}

type bwslFinder struct {
	*loader
	folders map[string][]*diag.File
}

func (f *bwslFinder) Module(name string, at diag.Pos) (*diag.File, error) {
	lower := strings.ToLower(name)
	file, err := f.files.find("the module "+strconv.Quote(name), f.searchDirs(at),
		name+"_module.bwsl", name+".bwsl", lower+"_module.bwsl", lower+".bwsl")
	f.trace.Link(at, file, false)
	return file, err
}

func (f *bwslFinder) Neighbors(at diag.Pos) (files []*diag.File) {
	var seen []string
	for _, dir := range f.searchDirs(at) {
		if key := f.files.key(dir); !slices.Contains(seen, key) {
			seen, files = append(seen, key), append(files, f.folder(path.Clean(filepath.ToSlash(dir)))...)
		}
	}
	return files
}

// folder returns the BWSL files of a folder. One that cannot be read holds no submodule.
func (f *bwslFinder) folder(dir string) []*diag.File {
	files, ok := f.folders[dir]
	if !ok {
		for _, name := range f.files.list(dir) {
			if LangOf(name) != BWSL {
				continue
			}
			if file, err := f.files.read(path.Join(dir, name)); err == nil {
				files = append(files, file)
			}
		}
		f.folders[dir] = files
	}
	return files
}
