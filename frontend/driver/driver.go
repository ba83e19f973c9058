// Package driver turns a compiler's command line into options: slir's own flags, and those of slangc
// and dxc with the meanings that they have there.
//
//	settings, files, err := new(driver.Settings).With([]string{"-spirv", "-T", "cs_6_0", "blur.hlsl"})
//	shader, err := settings.Load(slir.Source{Name: files[0]})
//
// It works in two steps. Each flag first stores what it says. Some also show which compiler the
// command line was written for, as -spirv shows dxc, and the two differ in their defaults. So once all
// flags are known, Resolve fills in what none has set: here Vulkan 1.0, the relaxed layout, and the
// entry point main.
//
// A command with flags of its own adds these to them, by Declare.
package driver

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// Settings is what the flags of a command line say about reading source. The zero value is what an
// empty one says.
type Settings struct {
	Options slir.Options
	Lang    frontend.Lang // of every file; empty to go by their extensions
	Targets []Target      // each that -target has named, the latest last
	JSON    bool          // diagnostics are wanted as JSON

	peer    peerFlags
	readsIR bool // Load was given IR text or SPIR-V, whose layout no flag can choose
}

// A Target is what one -target names.
type Target struct {
	slir.Target
	Assembly bool // SPIR-V is written as text
}

// With returns the settings with more flags after them, and the arguments that are no flags. It takes
// the flags of Declare, and leaves s as it is. It comes before Resolve.
func (s *Settings) With(args []string) (*Settings, []string, error) {
	more, fs := s.Clone(), &flags.Set{}
	more.Declare(fs)
	rest, err := fs.Parse(args)
	return more, rest, err
}

// Clone copies all that a flag can change in place. It comes before Resolve.
func (s *Settings) Clone() *Settings {
	c := *s
	o := &c.Options
	o.Entries, o.Shifts = slices.Clone(o.Entries), slices.Clone(o.Shifts)
	o.Variants, o.Registers = maps.Clone(o.Variants), maps.Clone(o.Registers)
	for _, list := range []*[]string{
		&o.Defines, &o.IncludeDirs, &o.Conformances, &o.Specialize, &o.Extensions,
		&o.DisabledWarnings, &o.WarningsAsErrors, &c.peer.refused,
	} {
		*list = slices.Clone(*list)
	}
	c.Targets = slices.Clone(c.Targets)
	return &c
}

// Load compiles the sources together.
func (s *Settings) Load(sources ...slir.Source) (*slir.Shader, error) {
	if err := s.Resolve(); err != nil {
		return nil, err
	}
	switch {
	case len(sources) == 0:
		return nil, flags.Usagef("no file is given")
	case len(s.Targets) > 1:
		return nil, flags.Usagef("this command takes one -target")
	}
	sources = slices.Clone(sources)
	for i := range sources {
		sources[i].Lang = cmp.Or(sources[i].Lang, s.Lang)
	}
	s.readsIR = sources[0].IsIR() || sources[0].IsSPIRV()
	opts, err := s.OptionsFor(sources[0])
	if err != nil {
		return nil, err
	}
	return slir.Load(opts, sources...)
}

// EntryToRun returns the entry point of m that the flags named last, or "" if there is no choice to make.
func (s *Settings) EntryToRun(m *ir.Module) string {
	named := s.Options.Entries
	if len(named) == 0 || len(m.Entries()) <= 1 {
		return ""
	}
	name, _, _ := strings.Cut(named[len(named)-1].Name, "<")
	return name
}

// CheckLayout refuses to show or take the bytes of t, a part of the buffer g, if those depend on
// a choice that nobody made: a host struct that fits the default would be wrong for the SPIR-V.
func (s *Settings) CheckLayout(m *ir.Module, g *ir.Global, t *ir.Type) error {
	kind := g.Handle().Resource.Buffer
	hasTarget := s.Options.Target != "" || s.HasD3DProfile()
	isChosen := s.Options.Layout != "" || hasTarget || s.readsIR
	hasLayout := t.Layout != nil && g.Handle().Kind == ir.Buffer && kind != ir.Raw
	if isChosen || !hasLayout {
		return nil
	}
	if t.Layout.Rule == layout.D3D.Rule(kind) && !layout.Agrees(&m.Types, t, layout.Std.Rule(kind)) {
		return flags.Usagef("the bytes of %s lie differently in SPIR-V than in HLSL and on the CPU; "+
			"add -layout std (as -target spirv implies) for the first, or -layout d3d for the others", g.Name)
	}
	return nil
}
