package lsp

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver"
)

const databaseName = "compile_commands.json"

// A root is the file that is compiled on behalf of another, or of itself.
type root struct {
	path string
	// listed is the file whose command in compile_commands.json applies. For a module, that is one that imports it.
	listed string
}

// A database is a compile_commands.json.
type database struct {
	commands map[string]driver.Command // the first for each file
	err      error
}

// databaseFor returns the nearest database above a file, and its path.
func (w *workspace) databaseFor(file string) (database, string) {
	path := driver.FindAbove(file, databaseName, filepath.Join("build", databaseName))
	if path == "" {
		return database{}, ""
	}
	return w.databases.get(path, func(stamp) database {
		commands, err := driver.ReadCommands(path)
		db := database{map[string]driver.Command{}, err}
		for _, c := range slices.Backward(commands) {
			db.commands[c.File] = c
		}
		return db
	}), path
}

func (w *workspace) isListed(path string) bool {
	db, _ := w.databaseFor(path)
	return db.commands[path].File != ""
}

// rootOf returns the root through which a file is checked: one that includes it, if there is any.
func (s *snapshot) rootOf(ctx context.Context, path string) root {
	s.mu.Lock()
	r, ok := s.roots[path]
	epoch := s.epoch
	s.mu.Unlock()
	if ok {
		return r
	}
	r = s.findRoot(ctx, path)
	s.mu.Lock()
	defer s.mu.Unlock()
	if ctx.Err() == nil && epoch == s.epoch {
		s.roots[path] = r
	}
	return r
}

func (s *snapshot) findRoot(ctx context.Context, path string) root {
	const mostTried = 8
	if s.isListed(path) || s.text(path).lang == frontend.IR {
		return root{path, path}
	}
	users := s.users()
	includers := users.above(path, true)
	// A test includes whole shaders, but leaves out their entry points.
	isWhole := filepath.Ext(path) == ".hlsl" || filepath.Ext(path) == ".slang"
	includers = slices.DeleteFunc(includers, func(includer string) bool {
		isHeader := len(users.above(includer, true)) > 0 && !s.isListed(includer)
		return isHeader && !users.onlyTestsInclude(includer) || isWhole && frontend.IsTestFile(includer)
	})
	slices.SortStableFunc(includers, func(a, b string) int { return cmp.Compare(s.rank(a), s.rank(b)) })
	for _, includer := range includers[:min(len(includers), mostTried)] {
		if r := s.withCommand(users, includer); s.includes(ctx, r, path) {
			return r
		}
	}
	return s.withCommand(users, path)
}

// rank puts the includers first whose view the user most likely wants.
func (s *snapshot) rank(includer string) int {
	switch {
	case s.buffers[includer] != nil:
		return 0
	case s.isListed(includer):
		return 1
	case !frontend.IsTestFile(includer):
		return 2
	}
	return 3
}

func (s *snapshot) withCommand(users users, path string) root {
	candidates := append([]string{path}, users.above(path, false)...)
	return root{path, candidates[max(slices.IndexFunc(candidates, s.isListed), 0)]}
}

// includes asks the compiler whether a file really is a part of a root.
func (s *snapshot) includes(ctx context.Context, r root, path string) bool {
	p, err := s.compile(ctx, r, frontend.Editing{Needs: noBodies, Persist: true}, 0)
	return err == nil && slices.ContainsFunc(p.links, func(l link) bool { return l.to == path && l.isInclude })
}

func noBodies(string, int, int) bool { return false }

// users holds, by the key of a file, the files that name it.
type users map[string][]user

type user struct {
	path      string
	isInclude bool
}

func (s *snapshot) users() users {
	all := users{}
	for _, t := range s.shaders() {
		for _, r := range t.named() {
			all[r.key] = append(all[r.key], user{t.path, r.isInclude})
		}
	}
	return all
}

// above returns the files that name path, directly or through others, the nearest first.
func (u users) above(path string, onlyIncludes bool) []string {
	found, seen := []string{path}, map[string]bool{path: true}
	for i := 0; i < len(found); i++ {
		for _, user := range u[keyOf(found[i])] {
			if !seen[user.path] && (user.isInclude || !onlyIncludes) {
				found, seen[user.path] = append(found, user.path), true
			}
		}
	}
	return found[1:]
}

func (u users) onlyTestsInclude(path string) bool {
	return !slices.ContainsFunc(u.above(path, true), func(user string) bool { return !frontend.IsTestFile(user) })
}

// settingsOf returns the flags of a root, with the buffers in place of their files.
// After an error they are the server's own.
func (s *snapshot) settingsOf(r root, onRead func(path string)) (driver.Settings, error) {
	settings := *s.settings
	db, path := s.databaseFor(r.listed)
	onRead(path)
	err := db.err
	if command, ok := db.commands[r.listed]; ok {
		var listed *driver.Settings
		listed, err = settings.Reading(command)
		settings = *cmp.Or(listed, &settings)
	}
	o := &settings.Options
	if r.listed != r.path {
		o.Entries, o.Stage, o.Specialize, o.Conformances = nil, "", nil, nil // those are the importer's
	}
	o.OnRead = onRead
	o.Unsaved = func(path string) []byte {
		if b := s.buffers[filepath.FromSlash(path)]; b != nil {
			return append([]byte{}, b.content...)
		}
		return nil
	}
	return settings, err
}

// optionsOf returns what to compile for a root, and how. The options are of use even after an error.
func (s *snapshot) optionsOf(r root, onRead func(path string)) (slir.Options, slir.Source, error) {
	t := s.text(r.path)
	onRead(r.path)
	settings, problem := s.settingsOf(r, onRead)
	problem = cmp.Or(problem, settings.Resolve())
	if r.listed != r.path {
		settings.Options.Entries = nil // a profile implies main
	}
	source := slir.Source{Name: r.path, Text: append([]byte{}, t.content...), Lang: cmp.Or(settings.Lang, t.lang)}
	opts, err := settings.OptionsFor(source)
	if err != nil {
		return settings.Options, source, err
	}
	return *opts, source, problem
}
