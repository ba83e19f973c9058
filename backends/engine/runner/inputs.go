package runner

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Bind gives a value to a resource or a uniform of each test that has it.
type Bind struct {
	Path string
	Text string // as bind.Set.PutText takes it
	// Value, if set, is used instead, as bind.Set.Put takes it. Run descriptions take none.
	Value any
}

// isIn reports whether the path starts with one of the names.
func (b Bind) isIn(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		rest, found := strings.CutPrefix(b.Path, name)
		return found && (rest == "" || rest[0] == '.' || rest[0] == '[')
	})
}

// CheckBinds returns an error for a Bind that none of the files would take.
func CheckBinds(files []*File, binds []Bind) error {
	var names []string
	for _, f := range files {
		names = append(names, f.names...)
	}
	for _, b := range binds {
		if !b.isIn(names) {
			hint := diag.Suggest(b.Path, slices.Values(names))
			return fmt.Errorf("no test has a resource or uniform named %q%s", b.Path, hint)
		}
	}
	return nil
}

// findResources comes before the runner adds buffers of its own.
func (t *shaderTest) findResources() {
	m, isUsed := t.entry.Module, map[*ir.Global]bool{}
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			for _, arg := range v.Args {
				isUsed[arg.Global] = true
			}
		})
	}
	var others []*ir.Global
	for _, g := range m.Globals {
		if isUsed[g] && g.Space() == ir.Handle {
			t.used = append(t.used, g)
		} else {
			others = append(others, g)
		}
	}
	// Two tests may each have a uniform parameter of one name, and a set finds the first.
	visible := *m
	visible.Globals = slices.Concat(t.used, others)
	t.visible = &visible
}

// inputs returns fresh resources, with the test's own values, then those of the options, and else zeros.
func (t *shaderTest) inputs() (*bind.Set, error) {
	set := bind.NewSet(t.visible)
	set.OnBytes = t.settings.CheckLayout
	for _, own := range t.entry.Entry.Test.Binds {
		if err := set.PutText(own.Path, strings.TrimSpace(own.Value), t.readBeside); err != nil {
			return nil, failure(t.entry.Module, own.Pos, "%s", Failures(err)[0].Message)
		}
	}
	for _, b := range t.opts.Binds {
		var err error
		switch {
		case !b.isIn(t.names):
		case b.Value != nil:
			err = set.Put(b.Path, b.Value)
		default:
			err = set.PutText(b.Path, b.Text, t.opts.readFile)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, g := range t.used {
		if set.Resources[g.Name] != nil || g.Handle().Kind == ir.Sampler {
			continue
		}
		if g.Handle().Kind == ir.Scene {
			set.Resources[g.Name] = &engine.Resource{Scene: &engine.Scene{}}
			continue
		}
		for _, path := range members(g.Name, g.Type()) {
			if err := set.PutText(path, zeros(g.Handle()), nil); err != nil {
				return nil, err
			}
		}
	}
	_, err := set.CheckSizes()
	return set, err
}

// readBeside reads a file that a test names, from the test's own folder.
func (f *File) readBeside(name string) ([]byte, error) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(f.Path), name)
	}
	return f.opts.readFile(name)
}

// members returns the path of each resource in an array of them.
func members(path string, t *ir.Type) (paths []string) {
	if t.Kind != ir.Array {
		return []string{path}
	}
	for i := range max(t.Len, 1) {
		paths = append(paths, members(fmt.Sprintf("%s[%d]", path, i), t.Elem)...)
	}
	return paths
}

// zeros returns what a resource holds if nothing is bound to it.
func zeros(handle *ir.Type) string {
	switch r := handle.Resource; {
	case r.Buffer == ir.Constant || r.Buffer == ir.PushBlock:
		return "zeros"
	case handle.Kind == ir.Image && r.Dim != ir.DimBuffer:
		return "zeros:16" + strings.Repeat("x16", r.Sizes()-1)
	}
	return "zeros:1024"
}

// addBuffer gives m a raw buffer of the runner's, at a binding that nothing has.
func addBuffer(m *ir.Module, name string, writable bool) *ir.Global {
	binding := 0
	for _, g := range m.Globals {
		if g.Space() == ir.Handle {
			binding = max(binding, g.Binding.Index+1, g.Counter.Index+1)
		}
	}
	g := m.NewGlobal(name, ir.Handle, m.Buffer(ir.Raw, nil, writable))
	g.Binding.Index = binding
	return g
}
