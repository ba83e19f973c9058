// Package prelude holds the built-in declarations, as Slang source.
//
// A compilation parses only the declarations that it names, which it finds through the
// generated tables of index.go. Run "go generate" here after editing a .slang file.
//
// Package check describes the conventions of the source, and lower/intrinsic.go the meaning
// of [__op], [__intrinsic] and [__absent].
package prelude

//go:generate go run ./indexer

import (
	"iter"
	"sort"

	"github.com/slir-lang/slir/frontend/internal/parse"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A source is one file of the prelude. Its tables are sorted by name.
type source struct {
	name       string
	text       *string
	decls      []entry
	extensions []entry // under each member and interface that they bring
}

// An entry says that text[start:end] declares a name.
type entry struct {
	name       string
	start, end int32
}

// A Library serves one compilation. It implements check.Library.
type Library struct {
	diags      *diag.List
	tests      bool
	files      [len(sources)]*diag.File
	extensions map[diag.Pos]*syntax.AggregateDecl
}

// New returns a library whose positions belong to diags.Files. Only one for tests has the
// declarations of test.slang.
func New(diags *diag.List, tests bool) *Library { return &Library{diags: diags, tests: tests} }

func (l *Library) decls(i int) []entry {
	if sources[i].text == &testText && !l.tests {
		return nil
	}
	return sources[i].decls
}

// Lookup returns the top-level declarations with this name.
func (l *Library) Lookup(name string) (decls []syntax.Decl) {
	for i := range sources {
		for _, e := range named(l.decls(i), name) {
			decls = append(decls, l.parse(i, e)...)
		}
	}
	return decls
}

// Extensions returns the extensions that declare a member, or a conformance, with this name.
func (l *Library) Extensions(name string) (found []*syntax.AggregateDecl) {
	for i := range sources {
		for _, e := range named(sources[i].extensions, name) {
			at := l.file(i).Pos(int(e.start))
			if l.extensions == nil {
				l.extensions = map[diag.Pos]*syntax.AggregateDecl{}
			}
			if l.extensions[at] == nil {
				l.extensions[at] = l.parse(i, e)[0].(*syntax.AggregateDecl)
			}
			found = append(found, l.extensions[at])
		}
	}
	return found
}

// Names lists the names that Lookup knows. One may come more than once.
func (l *Library) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range sources {
			for _, e := range l.decls(i) {
				if !yield(e.name) {
					return
				}
			}
		}
	}
}

func named(entries []entry, name string) []entry {
	first := sort.Search(len(entries), func(i int) bool { return entries[i].name >= name })
	end := first
	for end < len(entries) && entries[end].name == name {
		end++
	}
	return entries[first:end]
}

func (l *Library) file(i int) *diag.File {
	if l.files[i] == nil {
		l.files[i] = l.diags.Files.AddFile(sources[i].name, *sources[i].text)
	}
	return l.files[i]
}

func (l *Library) parse(i int, e entry) []syntax.Decl {
	return parse.Fragment(l.file(i), int(e.start), int(e.end), Class, l.diags)
}
