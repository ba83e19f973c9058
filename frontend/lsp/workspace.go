package lsp

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	protocol "github.com/tliron/glsp/protocol_3_16"

	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// shaderExtensions mark the files that a search of the workspace starts from. It follows their
// includes to files of any name.
const shaderExtensions = "slang hlsl hlsli bwsl slir fx fxh usf ush cginc compute vert frag comp geom tesc tese"

// The bounds of a search of the disk.
const (
	maxEntries  = 200_000
	maxFileSize = 16 << 20
)

// A workspace holds what is known of the disk. It outlasts edits, and is safe for concurrent use.
type workspace struct {
	settings *driver.Settings

	mu       sync.Mutex
	folders  []string
	listings map[string][]string // the files in each folder that has been searched
	roots    map[string]root     // by the path of a file
	epoch    int                 // counts the times that roots were forgotten

	texts     diskCache[*text]
	databases diskCache[database]
	builtins  sync.Map // from a library to its []*frontend.Symbol
}

func newWorkspace(settings *driver.Settings) *workspace {
	return &workspace{settings: settings, listings: map[string][]string{}, roots: map[string]root{}}
}

func (w *workspace) changeFolders(event protocol.WorkspaceFoldersChangeEvent) {
	w.mu.Lock()
	defer w.mu.Unlock()
	folders := slices.Clone(w.folders)
	for _, f := range event.Removed {
		folders = slices.DeleteFunc(folders, func(path string) bool { return path == pathOf(f.URI) })
	}
	for _, f := range event.Added {
		folders = append(folders, pathOf(f.URI))
	}
	w.folders = folders
}

func (w *workspace) forgetRoots() {
	w.mu.Lock()
	defer w.mu.Unlock()
	clear(w.roots)
	w.epoch++
}

func (w *workspace) forgetFiles() {
	w.forgetRoots()
	w.mu.Lock()
	defer w.mu.Unlock()
	clear(w.listings)
}

// A stamp tells one version of a file on the disk from another. That of a missing file is zero.
type stamp struct{ size, modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

// A diskCache keeps what was made of each file for as long as that stays the same.
type diskCache[T any] struct{ entries sync.Map }

type stamped[T any] struct {
	stamp
	value T
}

func (c *diskCache[T]) get(path string, read func(stamp) T) T {
	now := stampOf(path)
	if known, ok := c.entries.Load(path); ok && known.(stamped[T]).stamp == now {
		return known.(stamped[T]).value
	}
	value := read(now)
	c.entries.Store(path, stamped[T]{now, value})
	return value
}

// A snapshot is the editor's buffers at one moment, over the disk.
type snapshot struct {
	*workspace
	buffers  map[string]*buffer // by path
	programs sync.Map           // from the path of a root to its *programSlot
}

// with returns a snapshot that has these buffers too, and has compiled nothing yet.
func (s *snapshot) with(changed ...*buffer) *snapshot {
	next := &snapshot{workspace: s.workspace, buffers: map[string]*buffer{}}
	maps.Copy(next.buffers, s.buffers)
	for _, b := range changed {
		next.buffers[b.path] = b
	}
	return next
}

// text returns the content of a file. One that cannot be read is empty.
func (s *snapshot) text(path string) *text {
	if b := s.buffers[path]; b != nil {
		return b.text
	}
	return s.texts.get(path, func(now stamp) *text {
		var data []byte
		if 0 < now.size && now.size <= maxFileSize {
			data, _ = os.ReadFile(path)
		}
		return newText(path, diag.Decode(data), langOf(path))
	})
}

func (s *snapshot) uri(path string) string {
	if b := s.buffers[path]; b != nil {
		return b.uri
	}
	return uriOf(path)
}

func (s *snapshot) location(t *text, at span) protocol.Location {
	return protocol.Location{URI: s.uri(t.path), Range: t.rangeOf(at)}
}

// list returns the files in a folder and, if deep, in those under it that are not hidden.
func (w *workspace) list(folder string, deep bool) []string {
	key := folder
	if deep {
		key += "/..."
	}
	w.mu.Lock()
	paths, ok := w.listings[key]
	w.mu.Unlock()
	if ok {
		return paths
	}
	entries := 0
	fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		entries++
		switch {
		case entries > maxEntries:
			return fs.SkipAll
		case err != nil || path == ".":
		case !entry.IsDir():
			paths = append(paths, filepath.Join(folder, path))
		case !deep || strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules":
			return fs.SkipDir
		}
		return nil
	})
	w.mu.Lock()
	defer w.mu.Unlock()
	w.listings[key] = paths
	return paths
}

// nearby returns every file of the workspace's folders. An open file that lies outside them brings
// its project or, without one, its own folder.
func (s *snapshot) nearby() (paths []string) {
	s.mu.Lock()
	folders := s.folders
	s.mu.Unlock()
	for _, folder := range folders {
		paths = append(paths, s.list(folder, true)...)
	}
	for path := range s.buffers {
		holds := func(folder string) bool { return strings.HasPrefix(path, folder+string(filepath.Separator)) }
		if !filepath.IsAbs(path) || slices.ContainsFunc(folders, holds) {
			continue
		}
		if project := driver.FindAbove(path, driver.ProjectName, databaseName); project != "" {
			paths = append(paths, s.list(filepath.Dir(project), true)...)
		} else {
			paths = append(paths, s.list(filepath.Dir(path), false)...)
		}
	}
	return paths
}

// shaders returns the shaders of the workspace and the files that they seem to name, sorted.
func (s *snapshot) shaders() []*text {
	found := map[string]*text{}
	others := map[string][]string{} // by key
	var add func(path string)
	add = func(path string) {
		if found[path] != nil {
			return
		}
		found[path] = s.text(path)
		for _, r := range found[path].named() {
			for _, named := range others[r.key] {
				add(named)
			}
		}
	}
	first := slices.Collect(maps.Keys(s.buffers))
	extensions := strings.Fields(shaderExtensions)
	for _, path := range s.nearby() {
		if slices.Contains(extensions, strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))) {
			first = append(first, path)
		} else {
			others[keyOf(path)] = append(others[keyOf(path)], path)
		}
	}
	for _, path := range first {
		add(path)
	}
	return slices.SortedFunc(maps.Values(found), func(a, b *text) int { return strings.Compare(a.path, b.path) })
}

// A reference is what an #include or an import says about the file that it names.
type reference struct {
	key       string
	isInclude bool
}

// keyOf reduces the ways to name a file to one. Several files may share it, so the compiler has the last word.
func keyOf(path string) string {
	name := strings.ToLower(path[strings.LastIndexAny(path, `/\`)+1:])
	for _, suffix := range [...]string{".slang", ".bwsl", "_module"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return strings.ReplaceAll(name, "-", "_")
}

// references lists what a text names, whatever its conditions say. It keeps no tokens, as it sees every file.
func references(t *text) (named []reference) {
	s := syntax.Scanner{Text: t.content, Lines: true, BWSL: t.lang == frontend.BWSL}
	for next := s.Next(); next.Kind != syntax.EOF; next = s.Next() {
		if next.Text != "include" && next.Text != "__include" && next.Text != "import" {
			continue
		}
		name, _, _ := strings.Cut(s.RestOfLine(), ";")
		if quoted := strings.IndexAny(name, `"<`); quoted >= 0 {
			name = name[quoted+1:]
			name = name[:max(strings.IndexAny(name, `">`), 0)]
		} else {
			name = name[strings.LastIndex(name, ".")+1:]
		}
		named = append(named, reference{keyOf(strings.TrimSpace(name)), next.Text != "import"})
	}
	return named
}
