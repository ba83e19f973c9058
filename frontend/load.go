package frontend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/parse"
	"github.com/slir-lang/slir/frontend/internal/prelude"
	"github.com/slir-lang/slir/frontend/internal/preprocess"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// maxImportDepth bounds a chain of import and __include.
const maxImportDepth = 200

// A loader turns sources, and all that they name, into syntax trees.
type loader struct {
	ctx   context.Context // once it ends, no further file is parsed
	opts  *Options
	diags *diag.List
	files *fileCache
	names parse.Names

	sources []*diag.File
	outputs []preprocess.Output
	skims   bool // see isInLargeHeader

	editing Editing
	trace   *Trace // nil unless the sources are a draft

	modules  map[*diag.File]*syntax.File
	stack    []*diag.File              // the modules being parsed, outermost first
	includer map[*diag.File]*diag.File // the first file to #include each
	// incomplete is set when a file, or an unknown part of one, is missing. Checking would report
	// each use of its names.
	incomplete bool
}

func newLoader(opts *Options, diags *diag.List) *loader {
	return &loader{
		ctx:  context.Background(),
		opts: opts, diags: diags, files: newFileCache(opts, diags.Files), names: parse.Names{Builtin: prelude.Class},
		modules: map[*diag.File]*syntax.File{}, includer: map[*diag.File]*diag.File{},
	}
}

// load returns the trees of the sources, or nil if they are not fit to be checked. A tree with
// syntax errors is fit: bad nodes stand for its broken parts.
func (l *loader) load(sources []Source) (trees []*syntax.File) {
	files := make([]*diag.File, len(sources))
	for i, s := range sources {
		files[i] = l.open(s)
		if files[i] == nil {
			return nil
		}
	}
	l.sources = files
	for i, s := range sources {
		if tree := l.module(files[i], cmp.Or(s.Lang, LangOf(s.Name))); tree != nil && !slices.Contains(trees, tree) {
			trees = append(trees, tree)
		}
	}
	isUnfit := l.incomplete || l.diags.Full()
	if isUnfit && !l.editing.Persist || l.ctx.Err() != nil {
		return nil
	}
	return trees
}

// open returns the file of a source, or reports why there is none.
func (l *loader) open(s Source) (file *diag.File) {
	var err error
	if s.Text != nil {
		file, err = l.files.add(s.Name, s.Text)
	} else {
		file, err = l.files.load(s.Name, true)
	}
	if errors.Is(err, fs.ErrNotExist) {
		_, err = l.files.find(strconv.Quote(s.Name), []string{"."}, s.Name) // for its hints
	}
	if file == nil {
		l.fail(0, "%v", cmp.Or(err, fs.ErrNotExist))
	}
	return file
}

func (l *loader) fail(at diag.Pos, format string, args ...any) {
	l.diags.Errorf(at, format, args...)
	l.incomplete = true
}

// module parses a file, once.
func (l *loader) module(file *diag.File, lang Lang) *syntax.File {
	if tree, ok := l.modules[file]; ok {
		return tree
	}
	tree := &syntax.File{Name: file.Name}
	l.stack = append(l.stack, file)
	defer func() { l.stack = l.stack[:len(l.stack)-1] }()
	switch lang {
	case BWSL:
		l.modules[file] = l.translate(file)
		return l.modules[file]
	case Slang:
		tree.Lang, tree.Version = syntax.Slang, l.opts.SlangVersion
		tree.GLSL = l.opts.AllowGLSL && len(l.stack) == 1 // not in the modules that it imports
	case HLSL:
		tree.Lang, tree.Version = syntax.HLSL, l.opts.HLSLVersion
		if l.opts.HLSLAsSlang {
			tree.Lang, tree.Version, tree.LeakyFor = syntax.Slang, l.opts.SlangVersion, true
		}
	default:
		l.fail(0, "unknown language %q", lang)
		return nil
	}
	l.modules[file] = tree
	if l.editing.Needs != nil {
		tree.Postpones = l.postpones
	} else if l.skims {
		tree.Postpones = l.isInLargeHeader
	}
	if source, ok := l.preprocess(file, lang); ok {
		parse.File(tree, source, &l.names, &slangModule{loader: l, parts: []*diag.File{file}}, l.diags)
		l.incomplete = l.incomplete || tree.Partial
	}
	return tree
}

// isInLargeHeader reports whether a function's body is worth leaving unread until something calls it.
func (l *loader) isInLargeHeader(body diag.Span) bool {
	const large = 4 << 10
	file := l.diags.Files.File(body.First)
	return file != nil && len(file.Text) > large && !slices.Contains(l.sources, file)
}

func (l *loader) preprocess(file *diag.File, lang Lang) (source preprocess.Output, ok bool) {
	if l.ctx.Err() != nil {
		l.incomplete = true
		return source, false
	}
	source = preprocess.File(file, preprocess.Config{
		Defines:   append(l.opts.predefined(lang), l.opts.Defines...),
		Include:   l.include,
		Entered:   l.opts.OnInclude,
		Consulted: l.opts.OnMacro,
		Memory:    l.opts.Cache.memory(),
		Diags:     l.diags,
		Trace:     l.trace,
		Err:       l.ctx.Err,

		LegacyPaste: l.opts.LegacyPaste,
		NoPacking:   lang == Slang || l.opts.HLSLAsSlang,
	})
	l.outputs = append(l.outputs, source)
	text := strings.TrimSuffix(strings.TrimSuffix(file.Text, "\n"), "\r")
	if lang == Slang && strings.HasSuffix(text, "\n\\") {
		l.diags.Errorf(file.Pos(len(text)-1), "this backslash continues a line, but the file ends here")
	}
	l.incomplete = l.incomplete || source.Incomplete
	return source, l.ctx.Err() == nil && (!source.Incomplete || l.editing.Persist)
}

// include finds the file of an #include: beside its includer and those that include that one,
// then in the include folders. For <name> the include folders come first.
func (l *loader) include(name string, angled bool, from *diag.File) (*diag.File, error) {
	var dirs []string
	for f := from; f != nil && len(dirs) < maxImportDepth; f = l.includer[f] {
		dirs = append(dirs, dirOf(f))
	}
	if angled {
		dirs = slices.Concat(l.opts.IncludeDirs, dirs)
	} else {
		dirs = append(dirs, l.opts.IncludeDirs...)
	}
	file, err := l.files.find(strconv.Quote(name), slices.Compact(dirs), name)
	if err != nil && slices.Contains([]string{"vk/spirv.h", "vk/khr/cooperative_matrix.h", "dx/linalg.h"}, name) {
		return nil, fmt.Errorf("not supported: %s, a header that comes with dxc", name)
	}
	isNew := l.includer[file] == nil && l.modules[file] == nil && file != from
	if err == nil && isNew {
		l.includer[file] = from
	}
	return file, err
}

// searchDirs returns the folders in which a declaration at this position looks for a module.
func (l *loader) searchDirs(at diag.Pos) []string {
	dirs := []string{dirOf(l.diags.Files.File(at))}
	for _, f := range slices.Backward(l.stack) {
		dirs = append(dirs, dirOf(f))
	}
	return append(slices.Compact(dirs), l.opts.IncludeDirs...)
}

// A slangModule finds the files that one module names.
type slangModule struct {
	*loader
	parts []*diag.File // its own file and those of __include
}

// locate finds a.b_c as a/b-c.slang or a/b_c.slang.
func (m *slangModule) locate(path string, at diag.Pos, isInclude bool) *diag.File {
	names := []string{path}
	if LangOf(path) != Slang {
		names = []string{path + ".slang", strings.ReplaceAll(path, "_", "-") + ".slang", path}
	}
	file, err := m.files.find("the module "+strconv.Quote(path), m.searchDirs(at), names...)
	if err != nil {
		m.fail(at, "%v", err)
	}
	m.trace.Link(at, file, isInclude)
	return file
}

func (m *slangModule) Import(path string, at diag.Pos) *syntax.File {
	if path == "glsl" {
		return &syntax.File{Name: path, IsGLSLModule: true}
	}
	file := m.locate(path, at, false)
	switch first := slices.Index(m.stack, file); {
	case file == nil:
	case first >= 0:
		var cycle strings.Builder
		for _, f := range m.stack[first:] {
			cycle.WriteString(f.Name + " imports ")
		}
		m.fail(at, "import cycle: %s%s", &cycle, file.Name)
	case len(m.stack) >= maxImportDepth:
		m.fail(at, "imports nest more than %d deep", maxImportDepth)
	default:
		return m.module(file, Slang)
	}
	return nil
}

func (m *slangModule) Include(path string, at diag.Pos) (preprocess.Output, bool) {
	const maxParts = 4096
	switch file := m.locate(path, at, true); {
	case file == nil || slices.Contains(m.parts, file):
	case len(m.parts) >= maxParts:
		m.fail(at, "the module has more than %d files", maxParts)
	default:
		m.parts = append(m.parts, file)
		return m.preprocess(file, Slang)
	}
	return preprocess.Output{}, false
}
