package description

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/datafile"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A chain is one run of a description.
type chain struct {
	*Description
	opts     Options
	shared   []*shared
	byName   map[string]*shared
	compiled map[*source]*compiled
	meshes   map[string]*datafile.Mesh
	warned   diag.Diagnostics
	last     *bind.Set // of the latest shader
	after    []func()  // what is left to do once the step has run
}

// compiled is what has become of a source.
type compiled struct {
	*ir.Module
	settings *driver.Settings
}

func (m *compiled) newSet() *bind.Set {
	set := bind.NewSet(m.Module)
	set.OnBytes = m.settings.CheckLayout
	return set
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

// runAll goes on after the sanitizer's findings if there are images, which show what the faults do.
func (c *chain) runAll(ctx context.Context) (found diag.Diagnostics, err error) {
	goesOn := slices.ContainsFunc(c.entries, func(e *entry) bool { return e.image != nil })
	for round := 0; round < max(c.opts.Launch.Repeat, 1) && found == nil; round++ {
		for i, s := range c.steps {
			if c.opts.OnStep != nil {
				c.opts.OnStep(i + 1)
			}
			err := c.run(ctx, s)
			findings, hasFindings := errors.AsType[launch.Findings](err)
			switch {
			case hasFindings && goesOn:
				found = append(found, findings.Diagnostics...)
			case hasFindings:
				return nil, findings.Diagnostics
			case err != nil:
				return found, err
			}
		}
	}
	return found, nil
}

func (c *chain) run(ctx context.Context, s *step) error {
	var shaders []launch.Shader
	for _, from := range s.sources {
		m, err := c.compile(s, from)
		if err != nil {
			return err
		}
		entry := m.settings.EntryToRun(m.Module)
		shaders = append(shaders, launch.Shader{Module: m.Module, Entry: entry, Set: m.newSet()})
	}
	c.after = nil
	for _, shader := range shaders {
		c.shareAddresses(shader.Set)
		if err := c.share(s, shader.Set, shaders); err != nil {
			return err
		}
		if err := c.bind(s, shader.Set, shaders); err != nil {
			return err
		}
	}
	how := c.opts.Launch
	how.Repeat = s.repeat
	if c.version > 1 {
		how.HowToBind = howToBind
	}
	err := s.start(ctx, c, shaders, how)
	for _, finish := range c.after {
		finish()
	}
	return located(s.at, err)
}

func howToBind(g *ir.Global) string {
	if g.Handle().Kind == ir.Image && g.Handle().Resource.Dim != ir.DimBuffer {
		return `add it to "images"`
	}
	return `add it to "resources", or to the step's "bind"`
}

// isFor reports whether a key of "use" or "bind" is meant for one of a step's shaders. One that none of them
// has goes to the first, which says what is wrong with it.
func isFor(key *bind.Literal, set *bind.Set, shaders []launch.Shader) bool {
	has := func(s launch.Shader) bool { return s.Set.Has(key.Text) }
	return set.Has(key.Text) || set == shaders[0].Set && !slices.ContainsFunc(shaders, has)
}

// bind gives one of a step's shaders the values of that step. What it can write, the stages share.
func (c *chain) bind(s *step, set *bind.Set, shaders []launch.Shader) error {
	for _, b := range s.binds {
		name := b.Key.Text
		if !isFor(b.Key, set, shaders) {
			continue
		}
		if err := set.PutLiteral(name, b, c.read); err != nil {
			return located(b.Key, err)
		}
		if r := writtenBy(shaders, name); r != nil && set.Resources[name] != nil {
			set.Resources[name] = r
		}
	}
	return nil
}

// writtenBy returns what the first of the shaders has bound to a name, if any of them can write it.
func writtenBy(shaders []launch.Shader, name string) (first *engine.Resource) {
	isWritable := false
	for _, s := range slices.Backward(shaders) {
		isWritable = isWritable || s.Set.IsWritable(name)
		if r := s.Set.Resources[name]; r != nil {
			first = r
		}
	}
	if !isWritable {
		return nil
	}
	return first
}

func (c *chain) compile(s *step, from *source) (*compiled, error) {
	if m := c.compiled[from]; m != nil {
		return m, nil
	}
	settings, err := c.settingsOf(from)
	if err != nil {
		return nil, located(from.at, err)
	}
	shader, err := settings.Load(slir.Source{Name: c.path(from.file)})
	if err == nil && !settings.Options.MayAlias && c.namesTwice(s, bind.NewSet(shader.Module)) {
		settings.Options.MayAlias = true
		shader, err = settings.Load(slir.Source{Name: c.path(from.file)})
	}
	if err != nil {
		return nil, located(from.at, err)
	}
	c.warn(shader.Warnings)
	if c.opts.Replace != nil {
		shader.Module = c.opts.Replace(shader.Module)
	}
	c.compiled[from] = &compiled{shader.Module, settings}
	return c.compiled[from], nil
}

// warn passes on the warnings that are new. The stages of a draw are often one file.
func (c *chain) warn(all diag.Diagnostics) {
	news := slices.DeleteFunc(all, func(d *diag.Diagnostic) bool {
		return slices.ContainsFunc(c.warned, func(old *diag.Diagnostic) bool {
			return old.Position == d.Position && old.Message == d.Message
		})
	})
	c.warned = append(c.warned, news...)
	if c.opts.Launch.Warn != nil && len(news) > 0 {
		c.opts.Launch.Warn(news)
	}
}

// settingsOf returns the caller's flags, and after them the source's own.
func (c *chain) settingsOf(from *source) (*driver.Settings, error) {
	base := c.opts.Compile
	base.Options.Entries = from.entries
	if from.stage != "" {
		base.Options.Stage, base.Options.DXPositionW = from.stage, true
	}
	settings, rest, err := base.With(from.flags)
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
