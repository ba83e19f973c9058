package description

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/ir/diag"
)

// A step is one dispatch.
type step struct {
	at     *bind.Literal // the whole of it, for errors
	file   string
	entry  string
	flags  []string
	groups []int
	repeat int
	uses   []*bind.Literal // the key is the shader's name for a shared resource
	binds  []*bind.Literal // values for this step alone
}

// path resolves a file's name against the description's folder.
func (d *Description) path(name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(d.name), name)
}

// A reader keeps the first mistake that it meets.
type reader struct{ err error }

// Parse reads the text of the file with this name. Paths in it start from that file's folder.
func Parse(name string, text []byte) (*Description, error) {
	root, err := bind.ParseLiteral(name, text)
	if err != nil {
		return nil, err
	}
	d, r := &Description{name: name}, &reader{}
	r.checkVersion(root) // first, since a newer format may have keys that this one lacks
	r.object(root, map[string]func(*bind.Literal){
		"version":   func(*bind.Literal) {},
		"resources": func(l *bind.Literal) { d.resources = r.items(l, bind.Object) },
		"print":     func(l *bind.Literal) { d.Print = r.texts(l) },
		"expect":    func(l *bind.Literal) { d.expect = r.expectations(l) },
		"steps": func(l *bind.Literal) {
			for _, item := range r.items(l, bind.List) {
				d.steps = append(d.steps, r.step(item))
			}
		},
		"save": func(l *bind.Literal) {
			for _, item := range r.items(l, bind.Object) {
				d.Save = append(d.Save, Save{item.Key.Text, d.path(r.text(item))})
			}
		},
	})
	if len(d.steps) == 0 {
		r.fail(root, `a run description needs "steps", with at least one`)
	}
	if r.err != nil {
		return nil, r.err
	}
	return d, nil
}

func (r *reader) checkVersion(root *bind.Literal) {
	i := slices.IndexFunc(r.items(root, bind.Object), func(l *bind.Literal) bool { return l.Key.Text == "version" })
	if i < 0 {
		r.fail(root, `a run description needs "version": %d`, Version)
	} else if v := r.count(root.Items[i]); v > Version {
		r.fail(root.Items[i], "this run description has version %d, and this slir reads up to %d", v, Version)
	}
}

func (r *reader) step(l *bind.Literal) step {
	s := step{at: l}
	r.object(l, map[string]func(*bind.Literal){
		"file":   func(l *bind.Literal) { s.file = r.text(l) },
		"entry":  func(l *bind.Literal) { s.entry = r.text(l) },
		"flags":  func(l *bind.Literal) { s.flags = r.texts(l) },
		"repeat": func(l *bind.Literal) { s.repeat = r.count(l) },
		"use":    func(l *bind.Literal) { s.uses = r.items(l, bind.Object) },
		"bind":   func(l *bind.Literal) { s.binds = r.items(l, bind.Object) },
		"groups": func(l *bind.Literal) {
			counts := r.texts(l)
			for i := range counts {
				counts[i] = wholeNumber(counts[i])
			}
			groups, err := launch.ParseGroups(counts)
			if err != nil {
				r.fail(l, "%v", err)
			}
			s.groups = groups
		},
	})
	if s.file == "" {
		r.fail(l, `a step needs a "file"`)
	}
	return s
}

func (r *reader) fail(at *bind.Literal, format string, args ...any) {
	if r.err == nil {
		r.err = at.Errorf(format, args...)
	}
}

func (r *reader) items(l *bind.Literal, kind bind.LiteralKind) []*bind.Literal {
	if l.Kind != kind {
		r.fail(l, "expected %s", [...]string{bind.List: "a list", bind.Object: "an object"}[kind])
		return nil
	}
	return l.Items
}

func (r *reader) object(l *bind.Literal, keys map[string]func(*bind.Literal)) {
	for _, item := range r.items(l, bind.Object) {
		if read := keys[item.Key.Text]; read != nil {
			read(item)
			continue
		}
		r.fail(item.Key, "unknown key %q%s", item.Key.Text, choices(item.Key.Text, slices.Sorted(maps.Keys(keys))))
	}
}

func (r *reader) text(l *bind.Literal) string {
	if l.Kind != bind.String && l.Kind != bind.Word {
		r.fail(l, "expected a string")
	}
	return l.Text
}

// texts reads a list, or one item alone.
func (r *reader) texts(l *bind.Literal) []string {
	if l.Kind != bind.List {
		return []string{r.text(l)}
	}
	texts := []string{}
	for _, item := range l.Items {
		texts = append(texts, r.text(item))
	}
	return texts
}

func (r *reader) count(l *bind.Literal) int {
	n, err := strconv.Atoi(wholeNumber(l.Text))
	if err != nil || n < 1 {
		r.fail(l, "expected a positive integer")
	}
	return n
}

// wholeNumber drops the ".0" that many writers of JSON put after an integer.
func wholeNumber(text string) string { return strings.TrimSuffix(text, ".0") }

// choices ends the message for a wrong name.
func choices(wrong string, names []string) string {
	return " (there are: " + strings.Join(names, ", ") + ")" + diag.Suggest(wrong, slices.Values(names))
}
