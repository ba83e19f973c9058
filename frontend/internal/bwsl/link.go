package bwsl

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

const maxImportDepth = 200

// A module is a pipeline, or a module with its submodules.
type module struct {
	name     name
	pipeline bool
	units    []*unit
	imports  map[string]*module // by the name that it has here
	opened   []*module          // through using
	scope    *scope
	tables   [numTables]map[string]*entry
	passes   map[string]*passInstance
}

func (t *translator) units(file *diag.File) []*unit {
	parsed, ok := t.parsed[file]
	if !ok {
		errors := t.Diags.ErrorCount()
		parsed = parse(file, t.Diags)
		t.parsed[file] = parsed
		t.syntaxErrors += t.Diags.ErrorCount() - errors
		t.partial = t.partial || parsed.partial
		for _, method := range parsed.lostMethods {
			t.lostMethods[method] = true
		}
		modules, pipelines := nameSet{}, nameSet{}
		for _, u := range parsed.units {
			if u.keyword == "pipeline" {
				t.unique(pipelines, "pipeline", u.name)
			} else {
				t.unique(modules, "module", u.name)
			}
		}
	}
	return parsed.units
}

// link loads the units of the root file, and all that they import.
func (t *translator) link(root *diag.File) {
	units := t.units(root)
	if t.partial {
		return // a unit may be missing, and its importers are not to blame
	}
	program := slices.ContainsFunc(units, func(u *unit) bool { return u.keyword == "pipeline" })
	for _, u := range units {
		if program && u.keyword == "module" && isStandardModule(u.name.Text) {
			t.errorf(u.name.Pos, "the name %s is reserved for a module of the standard library", u.name)
		}
		if u.keyword != "submodule" {
			t.load(u, u.name.Pos)
		} else if parent := t.importModule(u.parent); parent != nil && !slices.Contains(parent.units, u) {
			t.extend(parent, u)
		}
	}
}

func isStandardModule(name string) bool {
	switch name {
	case "Color", "Compression", "Debug", "Globals", "Math", "Noise", "Packing", "PBR", "PostFX", "Random", "Sampling",
		"SDF", "Spaces":
		return true
	}
	return false
}

// unitNamed returns the module or submodule of a file that has this name, or nil.
func (t *translator) unitNamed(file *diag.File, name string) *unit {
	for _, u := range t.units(file) {
		if u.name.Text == name && u.keyword != "pipeline" {
			return u
		}
	}
	return nil
}

// importModule returns the module that n names, or nil after an error.
func (t *translator) importModule(n name) *module {
	u := t.unitNamed(t.Diags.Files.File(n.Pos), n.Text)
	if u == nil {
		file, err := t.Finder.Module(n.Text, n.Pos)
		if err != nil {
			if d := t.Diags.Errorf(n.Pos, "%v", err); isStandardModule(n.Text) {
				d.Notef(0, "slir has no copy of BWSL's standard library: name its folder with -I")
			}
			return nil
		}
		u = t.unitNamed(file, n.Text)
		if u == nil {
			t.errorf(n.Pos, "%s has no module named %s", file.Name, n)
			return nil
		}
	}
	switch m := t.modules[u]; {
	case u.keyword == "submodule":
		t.errorf(n.Pos, "%s is a submodule: name its module, %s", n, u.parent)
	case len(t.loading) >= maxImportDepth:
		t.errorf(n.Pos, "imports nest more than %d deep", maxImportDepth)
	case m != nil && m != t.current() && slices.Contains(t.loading, m):
		t.errorf(n.Pos, "import cycle: %s imports %s, which leads back to it", t.current().name, n)
	default:
		return t.load(u, n.Pos)
	}
	return nil
}

// current returns the module whose imports are being loaded, or nil.
func (t *translator) current() *module {
	if len(t.loading) == 0 {
		return nil
	}
	return t.loading[len(t.loading)-1]
}

// load returns the module that u starts, once. At is the place of the import.
func (t *translator) load(u *unit, at diag.Pos) *module {
	if m := t.modules[u]; m != nil {
		return m
	}
	m := &module{name: u.name, pipeline: u.keyword == "pipeline", imports: map[string]*module{}}
	t.modules[u] = m
	t.extend(m, u)
	if !m.pipeline {
		names := nameSet{}
		for _, sub := range t.submodules(u, at) {
			if t.unique(names, "submodule", sub.name) {
				t.extend(m, sub)
			}
		}
	}
	t.order = append(t.order, m)
	return m
}

// submodules returns the units that extend u, from its own file and from the search folders.
func (t *translator) submodules(u *unit, at diag.Pos) (found []*unit) {
	home := t.Diags.Files.File(u.name.Pos)
	files := []*diag.File{home}
	for _, file := range t.Finder.Neighbors(at) {
		// A file that has a module of that name itself extends its own.
		if file != home && extends(file, u.name.Text) && t.unitNamed(file, u.name.Text) == nil {
			files = append(files, file)
		}
	}
	for _, file := range files {
		for _, sub := range t.units(file) {
			if sub.parent.Text == u.name.Text {
				found = append(found, sub)
			}
		}
	}
	return found
}

// extends reports whether a file holds a submodule of the module, without parsing it: the
// mistakes of an unrelated file are not ours to report.
func extends(file *diag.File, module string) bool {
	if !strings.Contains(file.Text, "submodule") {
		return false
	}
	s := syntax.Scanner{Text: file.Text, BWSL: true}
	for t := s.Next(); t.Kind != syntax.EOF; t = s.Next() {
		if t.Text == "extends" && s.Next().Text == module {
			return true
		}
	}
	return false
}

// extend adds a unit to m, and loads its imports.
func (t *translator) extend(m *module, u *unit) {
	m.units = append(m.units, u)
	t.loading = append(t.loading, m)
	failed := false
	for _, l := range u.imports {
		imported := t.importModule(l.from)
		if earlier := m.imports[l.to.Text]; imported == nil {
			failed = true
		} else if earlier != nil && earlier != imported {
			t.errorf(l.to.Pos, "the name %s already stands for the module %s", l.to, earlier.name)
		} else {
			m.imports[l.to.Text] = imported
		}
	}
	t.loading = t.loading[:len(t.loading)-1]
	for _, n := range u.usings {
		if opened := m.imports[n.Text]; opened == nil && !failed {
			t.errorf(n.Pos, `"using %s" needs "import %[1]s"`, n.Text)
		} else if !slices.Contains(m.opened, opened) {
			m.opened = append(m.opened, opened)
		}
	}
}
