package frontend

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir/ir/diag"
)

// maxFileSize is the size of the largest source file, in bytes.
const maxFileSize = 64 << 20

// osFS gives the operating system's files. Unlike os.DirFS it takes any path.
type osFS struct{ dir string } // as Options.Dir

func (f osFS) Open(name string) (fs.File, error)     { return os.Open(Under(f.dir, name)) }
func (f osFS) Stat(name string) (fs.FileInfo, error) { return os.Stat(Under(f.dir, name)) }

// Under returns a path as seen from outside the folder that it is relative to, which may be "".
func Under(dir, path string) string {
	if dir == "" || isAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// A fileCache finds source files, and reads each once.
type fileCache struct {
	fsys    fs.FS
	set     *diag.FileSet
	opts    *Options
	workDir string // of the operating system, once needed
	byKey   map[string]*diag.File
}

func newFileCache(opts *Options, set *diag.FileSet) *fileCache {
	fsys := opts.FS
	if fsys == nil {
		fsys = osFS{opts.Dir}
	}
	return &fileCache{fsys: fsys, set: set, opts: opts, byKey: map[string]*diag.File{}}
}

// confined reports whether the files come from the caller's file system, which no path may leave.
func (c *fileCache) confined() bool { return c.opts.FS != nil }

// key returns the same text for the relative and the absolute path of a file.
func (c *fileCache) key(name string) string {
	name = path.Clean(filepath.ToSlash(name))
	if c.confined() || isAbs(name) {
		return name
	}
	if c.workDir == "" {
		dir, _ := filepath.Abs(c.opts.Dir) // without it, relative paths still match one another
		c.workDir = filepath.ToSlash(dir)
	}
	return path.Join(c.workDir, name)
}

func isAbs(name string) bool { return path.IsAbs(name) || filepath.IsAbs(name) }

func dirOf(f *diag.File) string { return path.Dir(filepath.ToSlash(f.Name)) }

// add takes the bytes of a file, as it is saved.
func (c *fileCache) add(name string, data []byte) (*diag.File, error) {
	if err := checkSize(name, len(data)); err != nil {
		return nil, err
	}
	return c.addText(name, diag.Decode(data))
}

func (c *fileCache) addText(name, text string) (*diag.File, error) {
	f, err := c.set.AddDecoded(name, text)
	if err == nil {
		c.byKey[c.key(name)] = f
	}
	return f, err
}

// read returns the file that a shader names. That cannot be a pipe or a device, which may wait for ever.
func (c *fileCache) read(name string) (*diag.File, error) { return c.load(name, false) }

// load returns the file with this name. With streams set, it may be a pipe or a device.
func (c *fileCache) load(name string, streams bool) (*diag.File, error) {
	key := c.key(name)
	if f := c.byKey[key]; f != nil {
		return f, nil
	}
	if c.opts.Unsaved != nil {
		if text := c.opts.Unsaved(key); text != nil {
			return c.add(name, text)
		}
	}
	if c.confined() && !fs.ValidPath(key) {
		return nil, fs.ErrNotExist
	}
	open := name
	if c.confined() {
		open = key
	}
	if c.opts.OnLook != nil {
		c.opts.OnLook(key)
	}
	text, err := c.text(open, key, streams)
	if !errors.Is(err, fs.ErrNotExist) && c.opts.OnRead != nil {
		c.opts.OnRead(open)
	}
	if err != nil {
		return nil, err
	}
	return c.addText(name, text)
}

func (c *fileCache) text(name, key string, streams bool) (string, error) {
	if c.opts.Cache != nil {
		f := c.opts.Cache.file(c.fsys, key)
		return f.text, f.err
	}
	data, err := readSource(c.fsys, name, streams)
	if err != nil {
		return "", err
	}
	return diag.Decode(data), nil
}

// find returns the first of names in the first of dirs that has one. What describes the file
// for the message when none does.
func (c *fileCache) find(what string, dirs []string, names ...string) (*diag.File, error) {
	var tried []string
	for _, dir := range dirs {
		for _, name := range names {
			name = strings.ReplaceAll(name, `\`, "/")
			if !isAbs(name) {
				name = path.Join(filepath.ToSlash(dir), name)
			}
			if slices.Contains(tried, name) {
				continue
			}
			if f, err := c.read(name); !errors.Is(err, fs.ErrNotExist) {
				return f, err
			}
			tried = append(tried, name)
		}
	}
	return nil, fmt.Errorf("cannot find %s%s", what, c.explain(tried))
}

// explain says why none of the paths names a file, as far as can be told.
func (c *fileCache) explain(tried []string) string {
	if c.confined() {
		tried = slices.DeleteFunc(tried, func(name string) bool { return !fs.ValidPath(name) })
		if len(tried) == 0 {
			return ": its path leaves the file system"
		}
	}
	for _, name := range tried {
		if actual, ok := c.foldCase(name); ok && actual != name {
			return ": the letter case differs from that of " + actual
		}
	}
	for _, name := range tried {
		if hint := diag.Suggest(path.Base(name), slices.Values(c.list(path.Dir(name)))); hint != "" {
			return hint
		}
	}
	return "; tried " + strings.Join(tried, ", ")
}

// foldCase returns the path that differs from name at most in letter case.
func (c *fileCache) foldCase(name string) (string, bool) {
	const longestPath = 4096
	if _, err := fs.Stat(c.fsys, name); err == nil || len(name) > longestPath || path.Dir(name) == name {
		return name, err == nil
	}
	if dir, ok := c.foldCase(path.Dir(name)); ok {
		for _, entry := range c.list(dir) {
			if strings.EqualFold(entry, path.Base(name)) {
				return path.Join(dir, entry), true
			}
		}
	}
	return "", false
}

// list returns the names in a folder, sorted. One that cannot be read has none.
func (c *fileCache) list(dir string) (names []string) {
	entries, _ := fs.ReadDir(c.fsys, dir)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}
