package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A chain is a run description under way.
type chain struct {
	*description
	flags  *dispatchFlags
	shared []*sharedResource
	file   string
}

// A sharedResource gets its bytes from the first step that declares it, since that knows its
// type, and is printed as the last such step sees it.
type sharedResource struct {
	value    *bind.Literal
	resource *engine.Resource
	set      *bind.Set
	global   string
	writable bool
}

func (d *dispatchFlags) runDescription(ctx context.Context, path string, out *resultFlags) error {
	text, err := d.readFile(path)
	if err != nil {
		return err
	}
	c := &chain{flags: d, file: path}
	if c.description, err = parseDescription(path, text); err != nil {
		return err
	}
	for _, value := range c.resources {
		c.shared = append(c.shared, &sharedResource{value: value})
	}
	for _, b := range d.binds {
		if c.find(b.name) == nil {
			return fmt.Errorf("%s has no resource named %q%s", path, b.name, c.choices(b.name))
		}
	}
	for range d.repeat {
		for _, s := range c.steps {
			if err := c.run(ctx, s); err != nil {
				return err
			}
		}
	}
	if out.prints == nil && out.saves == nil {
		out.prints, out.saves = c.prints, c.saves
	}
	all, err := c.results(out)
	if err != nil {
		return err
	}
	return out.deliver(all)
}

func (c *chain) find(name string) *sharedResource {
	if i := slices.IndexFunc(c.shared, func(r *sharedResource) bool { return r.value.Key.Text == name }); i >= 0 {
		return c.shared[i]
	}
	return nil
}

func (c *chain) choices(wrong string) string {
	var names []string
	for _, value := range c.resources {
		names = append(names, value.Key.Text)
	}
	return " (there are: " + strings.Join(names, ", ") + ")" + diag.Suggest(wrong, slices.Values(names))
}

func (c *chain) read(name string) ([]byte, error) { return c.flags.readFile(c.path(name)) }

// located points an error that has no place of its own at a literal.
func located(at *bind.Literal, err error) error {
	_, placed := errors.AsType[diag.Diagnostics](err)
	if _, fault := errors.AsType[*slir.Fault](err); err == nil || placed || fault || errors.Is(err, errInterrupted) {
		return err
	}
	return at.Errorf("%v", err)
}

func (c *chain) run(ctx context.Context, s step) error {
	d, err := c.flagsOf(s)
	if err != nil {
		return located(s.at, err)
	}
	shader, err := d.load([]string{c.path(s.file)})
	if err == nil && !d.opts.MayAlias && c.namesTwice(s, shader.Module) {
		d.opts.MayAlias = true
		shader, err = d.load([]string{c.path(s.file)})
	}
	if err != nil {
		return located(s.at, err)
	}
	set := bind.NewSet(shader.Module)
	set.OnBytes = d.checkLayout
	if err := c.share(s, shader.Module, set); err != nil {
		return err
	}
	for _, b := range s.binds {
		if err := set.PutLiteral(b.Key.Text, b, c.read); err != nil {
			return located(b.Key, err)
		}
	}
	return located(s.at, d.dispatch(ctx, shader.Module, set, d.stdout))
}

// namesTwice reports whether a step gives one shared resource to two of its shader's.
func (c *chain) namesTwice(s step, m *ir.Module) bool {
	given := map[string]bool{}
	for _, g := range m.Globals {
		name := g.Name
		if i := slices.IndexFunc(s.uses, func(use *bind.Literal) bool { return use.Key.Text == name }); i >= 0 {
			name = s.uses[i].Text
		}
		if given[name] {
			return true
		}
		given[name] = c.find(name) != nil
	}
	return false
}

// flagsOf returns the command's flags, and after them the step's own.
func (c *chain) flagsOf(s step) (*dispatchFlags, error) {
	d, fs := *c.flags, &flagSet{}
	d.sourceFlags = d.session.sourceFlags(fs)
	d.opts, d.groups, d.repeat = c.flags.opts, s.groups, s.repeat
	d.opts.Variants = maps.Clone(d.opts.Variants)
	d.opts.Defines, d.opts.IncludeDirs = slices.Clip(d.opts.Defines), slices.Clip(d.opts.IncludeDirs)
	if d.opts.Entries = nil; s.entry != "" {
		d.opts.Entries = []frontend.Entry{{Name: s.entry}}
	}
	rest, err := fs.parse(s.flags)
	if err == nil && len(rest) > 0 {
		err = fmt.Errorf("%q is no flag", rest[0])
	}
	for i := len(c.flags.opts.IncludeDirs); i < len(d.opts.IncludeDirs); i++ {
		d.opts.IncludeDirs[i] = c.path(d.opts.IncludeDirs[i])
	}
	return &d, err
}

// share binds the shared resources that a step names, and those that have its globals' names.
func (c *chain) share(s step, m *ir.Module, set *bind.Set) error {
	for _, use := range s.uses {
		r := c.find(use.Text)
		if r == nil {
			return use.Errorf("there is no resource named %q%s", use.Text, c.choices(use.Text))
		}
		if err := c.attach(r, set, use.Key.Text); err != nil {
			return located(use.Key, err)
		}
	}
	for _, g := range m.Globals {
		if r := c.find(g.Name); r != nil && g.Space() == ir.Handle && set.Resources[g.Name] == nil {
			if err := c.attach(r, set, g.Name); err != nil {
				return located(r.value, err)
			}
		}
	}
	return nil
}

func (c *chain) attach(r *sharedResource, set *bind.Set, global string) error {
	previous := r.set
	r.set, r.global, r.writable = set, global, r.writable || set.IsWritable(global)
	if r.resource != nil {
		set.Inherit(previous, r.resource)
		return set.Put(global, r.resource)
	}
	r.resource = &engine.Resource{}
	if err := set.Put(global, r.resource); err != nil {
		return err
	}
	for _, b := range slices.Backward(c.flags.binds) {
		if b.name == r.value.Key.Text {
			return set.PutText(global, b.value, c.flags.readFile)
		}
	}
	return located(r.value, set.PutLiteral(global, r.value, c.read))
}

// owner returns the shared resource that a path starts in, and the rest of the path.
func (c *chain) owner(path string) (*sharedResource, string) {
	if r := c.find(path); r != nil {
		return r, ""
	}
	end := strings.IndexAny(path+".", ".[")
	return c.find(path[:end]), path[end:]
}

func (c *chain) results(out *resultFlags) (all results, err error) {
	for _, r := range c.shared {
		if r.set == nil {
			return all, r.value.Key.Errorf("no step uses %s", r.value.Key.Text)
		} else if r.writable {
			all.written = append(all.written, r.value.Key.Text)
		}
	}
	wanted := slices.Clone(out.prints)
	for _, save := range out.saves {
		wanted = append(wanted, save.name)
	}
	for _, path := range wanted {
		if r, _ := c.owner(path); r == nil {
			return all, fmt.Errorf("%s has no resource named %q%s", c.file, path, c.choices(path))
		}
	}
	all.locate = func(path string) (*bind.Set, string) {
		r, rest := c.owner(path)
		return r.set, r.global + rest
	}
	return all, nil
}
