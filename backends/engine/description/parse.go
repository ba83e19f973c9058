package description

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend"
)

// A step is a dispatch, a draw, a trace or a resolve.
type step struct {
	at      *bind.Literal // the whole of it, for errors
	sources []*source
	repeat  int
	uses    []*bind.Literal // the key is the shaders' name for something shared
	binds   []*bind.Literal // values for this step alone
	// start does the work, once each source is a shader with its resources.
	start func(ctx context.Context, c *chain, shaders []launch.Shader, how launch.Options) error
}

// A source is a file, and how to compile it.
type source struct {
	at      *bind.Literal
	file    string
	flags   []string
	entries []frontend.Entry // none leaves them to the flags and the file
	stage   string           // in a draw
}

// path resolves a file's name against the description's folder.
func (d *Description) path(name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(d.name), name)
}

// Parse reads the text of the file with this name. Paths in it start from that file's folder.
func Parse(name string, text []byte) (*Description, error) {
	root, err := bind.ParseLiteral(name, text)
	if err != nil {
		return nil, err
	}
	d, r := &Description{name: name}, &reader{}
	r.readVersion(root) // first, since a newer format may have keys that this one lacks
	d.version = r.version
	taken := map[string]bool{}
	entries := func(read func(*bind.Literal) *entry) func(*bind.Literal) {
		return func(l *bind.Literal) {
			if l.Key.Text != "resources" {
				r.needVersion2(l)
			}
			for _, item := range r.members(l) {
				if r.version > 1 && taken[item.Key.Text] {
					r.fail(item.Key, "the name %q is taken", item.Key.Text)
				}
				taken[item.Key.Text] = true
				e := read(item)
				e.name, d.entries = item.Key, append(d.entries, e)
			}
		}
	}
	r.object(root, keys{
		"version":   func(*bind.Literal) {},
		"resources": entries(func(l *bind.Literal) *entry { return &entry{value: l} }),
		"images":    entries(func(l *bind.Literal) *entry { return &entry{image: r.image(l)} }),
		"samplers":  entries(func(l *bind.Literal) *entry { return &entry{sampler: r.sampler(l)} }),
		"scenes":    entries(func(l *bind.Literal) *entry { return &entry{scene: r.scene(l)} }),
		"print":     into(&d.Print, r.texts),
		"expect":    into(&d.expect, r.expectations),
		"steps":     func(l *bind.Literal) { d.steps = append(d.steps, each(r.items(l, bind.List), r.step)...) },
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

func (r *reader) readVersion(root *bind.Literal) {
	r.items(root, bind.Object)
	version := member(root, "version")
	if version == nil {
		r.fail(root, `a run description needs "version": %d`, Version)
		return
	}
	r.version = r.count(version)
	if r.version > Version {
		r.fail(version, "this run description has version %d, and this slir reads up to %d", r.version, Version)
	}
}

func (r *reader) needVersion2(l *bind.Literal) {
	if r.version < 2 {
		r.fail(l.Key, `%q needs "version": 2`, l.Key.Text)
	}
}

// step tells the kinds apart by the key that each is named for. A dispatch has none.
func (r *reader) step(l *bind.Literal) *step {
	s, read := &step{at: l}, r.dispatch
	for _, kind := range []struct {
		key  string
		read func(*step)
	}{{"draw", r.draw}, {"trace", r.trace}, {"resolve", r.resolve}} {
		if what := member(l, kind.key); what != nil {
			r.needVersion2(what)
			read = kind.read
		}
	}
	read(s)
	return s
}

// stepKeys are those of every step that runs shaders.
func (r *reader) stepKeys(s *step) keys {
	return keys{"repeat": into(&s.repeat, r.count), "use": into(&s.uses, r.members), "bind": into(&s.binds, r.members)}
}

// addSource adds one to a step, and returns the keys that describe it in the object l.
func (r *reader) addSource(s *step, l *bind.Literal) (*source, keys) {
	from := &source{at: l}
	s.sources = append(s.sources, from)
	return from, keys{"file": into(&from.file, r.text), "flags": into(&from.flags, r.texts)}
}

func (r *reader) entryKey(from *source) keys {
	return keys{"entry": func(l *bind.Literal) {
		if r.text(l) != "" {
			from.entries = []frontend.Entry{{Name: l.Text, Stage: from.stage}}
		}
	}}
}

func (r *reader) dispatch(s *step) {
	var groups []int
	from, known := r.addSource(s, s.at)
	known["groups"] = into(&groups, r.groups)
	r.object(s.at, known.with(r.entryKey(from)).with(r.stepKeys(s)))
	if from.file == "" {
		r.fail(s.at, `a step needs a "file"`)
	}
	s.start = func(ctx context.Context, _ *chain, shaders []launch.Shader, how launch.Options) error {
		how.Entry, how.Groups = shaders[0].Entry, groups
		return launch.Run(ctx, shaders[0].Module, shaders[0].Set, how)
	}
}

func (r *reader) groups(l *bind.Literal) []int {
	groups, err := launch.ParseGroups(each(listed(l), func(l *bind.Literal) string { return wholeNumber(r.text(l)) }))
	if err != nil {
		r.fail(l, "%v", err)
	}
	return groups
}

// grid reads one to three counts, of which a missing one is 1.
func (r *reader) grid(l *bind.Literal) [3]int {
	grid := [3]int{1, 1, 1}
	copy(grid[:], each(r.some(l, 1, len(grid)), integer(r, 0, maxCount)))
	return grid
}

// maxCount only keeps a count from overflowing. The engines have the real limits.
const maxCount = 1<<31 - 1
