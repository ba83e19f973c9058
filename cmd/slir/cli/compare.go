package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/compare"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir/diag"
)

func compareCommand(s *session, fs *flags.Set) func([]string) error {
	opts, d := compare.Options{Tolerance: 1e-5}, &dispatchFlags{}
	toleranceFlag(fs, "1e-5", &opts.Tolerance)
	seedFlag(fs, "choose the inputs that are not bound (default 0)", &opts.Seed)
	d.declare(fs)
	sanitizeFlags(fs, &d.checks)
	d.sourceFlags = s.sourceFlags(fs)
	return func(paths []string) error {
		if len(paths) != 2 {
			return flags.Usagef("give two shaders to compare")
		}
		if err := d.prepare(); err != nil {
			return err
		}
		shaders, err := d.loadBoth(paths)
		if err != nil {
			return err
		}
		for _, b := range d.binds {
			put := func(set *bind.Set) error { return set.PutText(b.Name, b.Value, d.readFile) }
			opts.Binds = append(opts.Binds, compare.Bind{Path: b.Name, Put: put})
		}
		opts.Launch = d.launch
		ctx, stop := stoppable(d.timeout)
		defer stop()
		report, err := compare.Run(ctx, shaders, opts)
		if err != nil {
			return err
		}
		return s.printComparison(report, paths)
	}
}

// loadBoth compiles each file apart. Beside SPIR-V, source is compiled as it is for SPIR-V, and so gets its layout.
func (d *dispatchFlags) loadBoth(paths []string) (shaders [2]compare.Shader, err error) {
	sources, err := d.sources(paths)
	if err != nil {
		return shaders, err
	}
	for i, source := range sources {
		if source.Lang != "" && (slir.Source{Name: source.Name}).IsSPIRV() {
			sources[i].Lang = slir.LangSPIRV // -lang is for the other
		}
		if sources[i].IsSPIRV() {
			d.Options.Target = cmp.Or(d.Options.Target, slir.SPIRV)
		}
	}
	for i, source := range sources {
		opts, err := d.OptionsFor(source)
		if err != nil {
			return shaders, err
		}
		if source.IsSPIRV() && !sources[1-i].IsSPIRV() {
			opts.Entries = nil // a compiler may have renamed the one that the flags name
		}
		shader, err := slir.Load(opts, source)
		if err != nil {
			return shaders, err
		}
		d.report(shader.Warnings)
		shaders[i] = compare.Shader{Name: paths[i], Module: shader.Module, Entry: d.EntryToRun(shader.Module)}
	}
	return shaders, nil
}

func (s *session) printComparison(r *compare.Report, names []string) error {
	if r.Changed == 0 && r.First == nil {
		r.Warnings = append(r.Warnings, "neither shader has changed anything; bind inputs on which they do")
	}
	for _, w := range r.Warnings {
		s.report(diag.Diagnostics{{Severity: diag.Warning, Message: w}})
	}
	var out strings.Builder
	if r.First == nil {
		fmt.Fprintf(&out, "the shaders agree on all %d values, of which they changed %d", r.Numbers, r.Changed)
		if r.Near > 0 {
			fmt.Fprintf(&out, "; %d are only within the tolerance", r.Near)
		}
		return s.print(out.String() + "\n")
	}
	fmt.Fprintf(&out, "%s differs, the first of %d that do\n", r.First.Path, r.Differ)
	for i, side := range r.First.Sides {
		fmt.Fprintf(&out, "  %s gives %s%s\n", names[i], side.Value, writer(side))
		if f := side.Fault; f != nil {
			fmt.Fprintf(&out, "    its behaviour is undefined%s: %s\n", atLine(f.Position), f.Message)
		}
	}
	return cmp.Or(s.print(out.String()), errReported)
}

func writer(o compare.Outcome) string {
	switch {
	case !o.IsWritten:
		return ", which it has not written"
	case o.Who == "":
		return ""
	}
	return ", written by " + o.Who + atLine(o.At)
}

func atLine(p diag.Position) string {
	if !p.IsValid() {
		return ""
	}
	return " at " + p.String()
}
