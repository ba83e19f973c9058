package main

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir/diag"
)

// descriptionVersion is the newest format of run descriptions. docs/running.md describes it.
const descriptionVersion = 1

// A description chains dispatches that share resources. Its literals keep their places, for errors.
type description struct {
	dir       string
	resources []*bind.Literal
	steps     []step
	prints    []string
	saves     []assignment
}

type step struct {
	at     *bind.Literal
	file   string
	entry  string
	flags  []string
	groups [3]int
	repeat int
	uses   []*bind.Literal // the key is the shader's name for a shared resource
	binds  []*bind.Literal
}

// path resolves a file's name against the description's folder.
func (d *description) path(name string) string {
	if name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(d.dir, name)
}

// A descriptionReader keeps the first mistake that it meets.
type descriptionReader struct{ err error }

func parseDescription(name string, text []byte) (*description, error) {
	root, err := bind.ParseLiteral(name, text)
	if err != nil {
		return nil, err
	}
	d, r := &description{dir: filepath.Dir(name)}, &descriptionReader{}
	// The version comes first, since a newer format may have keys that this one lacks.
	if i := slices.IndexFunc(r.items(root, bind.Object), func(l *bind.Literal) bool { return l.Key.Text == "version" }); i < 0 {
		r.fail(root, `a run description needs "version": %d`, descriptionVersion)
	} else if v := r.count(root.Items[i]); v > descriptionVersion {
		r.fail(root.Items[i], "this run description has version %d, and this slir reads up to %d", v, descriptionVersion)
	}
	r.object(root, map[string]func(*bind.Literal){
		"version":   func(*bind.Literal) {},
		"resources": func(l *bind.Literal) { d.resources = r.items(l, bind.Object) },
		"print":     func(l *bind.Literal) { d.prints = r.texts(l) },
		"steps": func(l *bind.Literal) {
			for _, item := range r.items(l, bind.List) {
				d.steps = append(d.steps, r.step(item))
			}
		},
		"save": func(l *bind.Literal) {
			for _, item := range r.items(l, bind.Object) {
				d.saves = append(d.saves, assignment{item.Key.Text, d.path(r.text(item))})
			}
		},
	})
	if len(d.steps) == 0 {
		r.fail(root, `a run description needs "steps", with at least one`)
	}
	return d, r.err
}

func (r *descriptionReader) step(l *bind.Literal) step {
	s := step{at: l, groups: [3]int{1, 1, 1}, repeat: 1}
	r.object(l, map[string]func(*bind.Literal){
		"file":   func(l *bind.Literal) { s.file = r.text(l) },
		"entry":  func(l *bind.Literal) { s.entry = r.text(l) },
		"flags":  func(l *bind.Literal) { s.flags = r.texts(l) },
		"repeat": func(l *bind.Literal) { s.repeat = r.count(l) },
		"use":    func(l *bind.Literal) { s.uses = r.items(l, bind.Object) },
		"bind":   func(l *bind.Literal) { s.binds = r.items(l, bind.Object) },
		"groups": func(l *bind.Literal) {
			var err error
			counts := r.texts(l)
			for i := range counts {
				counts[i] = wholeNumber(counts[i])
			}
			if s.groups, err = parseGroups(counts); err != nil {
				r.fail(l, "%v", err)
			}
		},
	})
	if s.file == "" {
		r.fail(l, `a step needs a "file"`)
	}
	return s
}

func (r *descriptionReader) fail(at *bind.Literal, format string, args ...any) {
	if r.err == nil {
		r.err = at.Errorf(format, args...)
	}
}

func (r *descriptionReader) items(l *bind.Literal, kind bind.LiteralKind) []*bind.Literal {
	if l.Kind != kind {
		r.fail(l, "expected %s", [...]string{bind.List: "a list", bind.Object: "an object"}[kind])
		return nil
	}
	return l.Items
}

func (r *descriptionReader) object(l *bind.Literal, keys map[string]func(*bind.Literal)) {
	for _, item := range r.items(l, bind.Object) {
		if read := keys[item.Key.Text]; read != nil {
			read(item)
			continue
		}
		known := slices.Sorted(maps.Keys(keys))
		r.fail(item.Key, "unknown key %q (there are: %s)%s", item.Key.Text, strings.Join(known, ", "), diag.Suggest(item.Key.Text, slices.Values(known)))
	}
}

func (r *descriptionReader) text(l *bind.Literal) string {
	if l.Kind != bind.String && l.Kind != bind.Word {
		r.fail(l, "expected a string")
	}
	return l.Text
}

// texts reads a list, or one item alone.
func (r *descriptionReader) texts(l *bind.Literal) []string {
	if l.Kind != bind.List {
		return []string{r.text(l)}
	}
	texts := []string{}
	for _, item := range l.Items {
		texts = append(texts, r.text(item))
	}
	return texts
}

func (r *descriptionReader) count(l *bind.Literal) int {
	n, err := strconv.Atoi(wholeNumber(l.Text))
	if err != nil || n < 1 {
		r.fail(l, "expected a positive integer")
	}
	return n
}

// wholeNumber drops the ".0" that many writers of JSON put after an integer.
func wholeNumber(text string) string { return strings.TrimSuffix(text, ".0") }
