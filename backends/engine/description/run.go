package description

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A sharedResource gets its bytes from the first step that declares it, since that knows its
// type, and is printed as the last such step sees it.
type sharedResource struct {
	value    *bind.Literal
	resource *engine.Resource // nil until a step declares it
	set      *bind.Set        // of the last step that did
	global   string           // its name in that step
	writable bool             // by any step
}

// A chain is one run of a description.
type chain struct {
	*Description
	opts   Options
	shared []*sharedResource
	last   *bind.Set // of the latest step
}

func (c *chain) find(name string) *sharedResource {
	if i := slices.IndexFunc(c.shared, func(r *sharedResource) bool { return r.value.Key.Text == name }); i >= 0 {
		return c.shared[i]
	}
	return nil
}

func (c *chain) names() (names []string) {
	for _, value := range c.resources {
		names = append(names, value.Key.Text)
	}
	return names
}

// unknown is the error for a name that the caller gave, and so has no place in the file.
func (c *chain) unknown(name string) error {
	return fmt.Errorf("%s has no resource named %q%s", c.name, name, choices(name, c.names()))
}

func (c *chain) read(name string) ([]byte, error) { return c.opts.readFile(c.path(name)) }

// located points an error that has no place of its own at a literal.
func located(at *bind.Literal, err error) error {
	_, hasPlace := errors.AsType[diag.Diagnostics](err)
	_, isFault := errors.AsType[*slir.Fault](err)
	isBlameless := isFault || errors.Is(err, context.Canceled)
	if err == nil || hasPlace || isBlameless {
		return err
	}
	return at.Errorf("%v", err)
}

func (c *chain) run(ctx context.Context, s step) error {
	settings, err := c.settingsOf(s)
	if err != nil {
		return located(s.at, err)
	}
	m, err := c.compile(s, settings)
	if err == nil && !settings.Options.MayAlias && c.namesTwice(s, m) {
		settings.Options.MayAlias = true
		m, err = c.compile(s, settings)
	}
	if err != nil {
		return located(s.at, err)
	}
	set := bind.NewSet(m)
	set.OnBytes = settings.CheckLayout
	c.shareAddresses(set)
	if err := c.share(s, m, set); err != nil {
		return err
	}
	for _, b := range s.binds {
		if err := set.PutLiteral(b.Key.Text, b, c.read); err != nil {
			return located(b.Key, err)
		}
	}
	how := c.opts.Launch
	how.Entry, how.Groups, how.Repeat = settings.EntryToRun(m), s.groups, s.repeat
	return located(s.at, launch.Run(ctx, m, set, how))
}

func (c *chain) compile(s step, settings *driver.Settings) (*ir.Module, error) {
	shader, err := settings.Load(slir.Source{Name: c.path(s.file)})
	if err != nil {
		return nil, err
	}
	if warn := c.opts.Launch.Warn; warn != nil && len(shader.Warnings) > 0 {
		warn(shader.Warnings)
	}
	return shader.Module, nil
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

// settingsOf returns the caller's flags, and after them the step's own.
func (c *chain) settingsOf(s step) (*driver.Settings, error) {
	base := c.opts.Compile
	base.Options.Entries = nil
	if s.entry != "" {
		base.Options.Entries = []frontend.Entry{{Name: s.entry}}
	}
	settings, rest, err := base.With(s.flags)
	if err != nil {
		return nil, err
	}
	if len(rest) > 0 {
		return nil, fmt.Errorf("%q is no flag", rest[0])
	}
	ownDirs := settings.Options.IncludeDirs[len(base.Options.IncludeDirs):]
	for i, dir := range ownDirs {
		ownDirs[i] = c.path(dir)
	}
	return settings, nil
}

// share binds the shared resources that a step names, and those that have its globals' names.
func (c *chain) share(s step, m *ir.Module, set *bind.Set) error {
	for _, use := range s.uses {
		r := c.find(use.Text)
		if r == nil {
			return use.Errorf("there is no resource named %q%s", use.Text, choices(use.Text, c.names()))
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

// shareAddresses lets &NAME name a shared resource, and keeps the addresses of earlier steps valid.
func (c *chain) shareAddresses(set *bind.Set) {
	if c.last != nil {
		set.InheritAddresses(c.last)
	}
	c.last = set
	set.OnAddress = func(name string) error {
		if r := c.find(name); r != nil {
			return c.attach(r, set, name)
		}
		return nil
	}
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
	if text, ok := c.opts.Overrides[r.value.Key.Text]; ok {
		return set.PutText(global, text, c.opts.readFile)
	}
	return located(r.value, set.PutLiteral(global, r.value, c.read))
}

func (c *chain) results() (launch.Results, error) {
	all := launch.Results{Locate: c.locate}
	for _, r := range c.shared {
		if r.set == nil {
			return launch.Results{}, r.value.Key.Errorf("no step uses %s", r.value.Key.Text)
		}
		if r.writable {
			all.Written = append(all.Written, r.value.Key.Text)
		}
	}
	return all, nil
}

// locate spells a path as the last step that had its resource does.
func (c *chain) locate(path string) (*bind.Set, string, error) {
	if r := c.find(path); r != nil { // the name itself may hold a dot
		return r.set, r.global, nil
	}
	end := strings.IndexAny(path+".", ".[")
	r := c.find(path[:end])
	if r == nil {
		return nil, "", c.unknown(path)
	}
	return r.set, r.global + path[end:], nil
}
