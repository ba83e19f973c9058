package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/cmd/slir/internal/page"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/text"
	"github.com/slir-lang/slir/passes"
)

// dumpFlags show what each pass does.
type dumpFlags struct {
	*sourceFlags
	all, diff, verify, remarks bool       // -dump-ir, -dump-diff, -verify-each, -remarks
	before, after, funcs       []string   // -dump-before, -dump-after, -dump-func
	dir, html                  string     // -dump-dir, -dump-html
	timer                      *passTimer // nil without -time-passes

	module   *ir.Module
	names    text.Names // keeps the names of values from pass to pass, for diffs
	last     []byte     // the text after the latest pass that changed it
	lastName string     // of that pass
	lastFile []byte     // the latest one written to dir
	numFiles int
	page     page.Page
	failure  error // met where none can be returned, and so kept for the next pass
}

// lowering names what comes before the first pass.
const lowering = "lowering"

func (f *sourceFlags) dumpFlags(fs *flags.Set) *dumpFlags {
	d := &dumpFlags{sourceFlags: f}
	fs.Heading = "Watching the passes"
	fs.Bool("dump-ir", "print the IR after lowering, and after each pass that changed it", &d.all)
	fs.Value("dump-before", "PASS,...", "print the IR before these passes", passList(&d.before))
	fs.Value("dump-after", "PASS,...", "print the IR after these passes", passList(&d.after))
	fs.Bool("dump-diff", "print only what each pass changed; with -dump-after, what those did", &d.diff)
	fs.Value("dump-func", "NAME,...", "print only these functions", flags.AppendList(&d.funcs))
	fs.Text("dump-dir", "DIR", "write the IR to numbered files, which slir opt reads", &d.dir)
	fs.Text("dump-html", "FILE", "write a page with the source, each pass and the output side by side", &d.html)
	fs.Action("time-passes", "print how long each pass took", func() { d.timer = &passTimer{} })
	fs.Bool("verify-each", "verify the IR after each pass", &d.verify)
	fs.Bool("remarks", "say which calls were inlined, which loops unrolled, and what derivatives keep", &d.remarks)
	fs.HiddenAlias("report-checkpoint-intermediates", "remarks")
	return d
}

func (d *dumpFlags) printing() bool {
	onlyFuncs := d.funcs != nil && d.html == "" // -dump-func alone means -dump-ir
	printsEach := d.all || d.diff || onlyFuncs
	return printsEach || d.namesPasses()
}

func (d *dumpFlags) namesPasses() bool {
	return d.before != nil || d.after != nil
}

// watching reports whether a flag follows one module through the passes.
func (d *dumpFlags) watching() bool {
	writes := d.dir != "" || d.html != ""
	reports := d.timer != nil || d.verify || d.remarks
	return d.printing() || writes || reports
}

// around does work with the passes watched. What was asked for is written even if the work fails.
func (d *dumpFlags) around(work func() error) error {
	if !d.watching() {
		return work()
	}
	d.all = d.all || d.printing() && !d.namesPasses()
	d.Options.Lowered, d.Options.Observe = d.lowered, d.observe
	if d.remarks {
		d.Options.Remark = func(r passes.Remark) {
			d.report(diag.Diagnostics{d.module.Files.Notef(r.Pos, "%s: %s", r.Pass, r.Message)})
		}
	}
	if d.dir != "" {
		if err := os.MkdirAll(d.dir, 0o777); err != nil {
			return fileError("create", d.dir, err)
		}
	}
	d.timer.start()
	err := work()
	if err == nil {
		err = d.failure
	}
	d.timer.print(d.stderr)
	if d.html != "" && d.module != nil {
		err = errors.Join(err, d.write(d.html, d.page.Render()))
	}
	return err
}

func (d *dumpFlags) lowered(m *ir.Module) {
	d.timer.stop("front end", m)
	d.module, d.last, d.page = m, nil, page.Page{Files: m.Files}
	d.failure = d.checkFuncs(m)
	if d.failure == nil {
		d.failure = d.afterPass(lowering, m)
	}
	d.timer.start()
}

func (d *dumpFlags) observe(p *passes.Pass, m *ir.Module, run func()) error {
	if d.failure != nil {
		return d.failure
	}
	if slices.Contains(d.before, p.Name) {
		fmt.Fprintf(d.stderr, "// before %s\n%s\n", p.Name, text.Print(m, d.textOptions()))
	}
	d.timer.start()
	run()
	d.timer.stop(p.Name, m)
	defer d.timer.start()
	return d.afterPass(p.Name, m)
}

func (d *dumpFlags) afterPass(name string, m *ir.Module) error {
	if d.printing() || d.html != "" {
		d.show(name, m)
	}
	if d.dir != "" {
		if now := text.Print(m, text.Options{Positions: d.Options.DebugInfo}); !bytes.Equal(now, d.lastFile) {
			path := filepath.Join(d.dir, fmt.Sprintf("%03d-%s.slir", d.numFiles, name))
			d.lastFile, d.numFiles = now, d.numFiles+1
			if err := d.write(path, now); err != nil {
				return err
			}
		}
	}
	if d.verify {
		return passes.Verify(m, name)
	}
	return nil
}

// show prints the module after a pass, and adds it to the page.
func (d *dumpFlags) show(name string, m *ir.Module) {
	var positions []diag.Pos
	opts := d.textOptions()
	opts.Names, opts.Line = &d.names, func(p diag.Pos) { positions = append(positions, p) }
	now := text.Print(m, opts)
	changed := !bytes.Equal(now, d.last)
	switch asked := d.all && changed || slices.Contains(d.after, name); {
	case !asked:
	case !d.diff || name == lowering:
		fmt.Fprintf(d.stderr, "// after %s\n%s\n", name, d.plainText(m, now))
	case changed:
		_, hunks, _ := bytes.Cut(diff.Diff("after "+d.lastName, d.last, "after "+name, now), []byte("\n"))
		fmt.Fprintf(d.stderr, "%s\n", hunks)
	default:
		fmt.Fprintf(d.stderr, "// %s changed nothing\n\n", name)
	}
	if d.html != "" {
		d.page.AddPass(name, string(now), positions)
	}
	if changed {
		d.last, d.lastName = now, name
	}
}

// plainText is the text as slir opt prints it, unless diffs will refer to the names in kept.
func (d *dumpFlags) plainText(m *ir.Module, kept []byte) []byte {
	if d.diff {
		return kept
	}
	return text.Print(m, d.textOptions())
}

func (d *dumpFlags) textOptions() text.Options {
	opts := text.Options{Positions: d.Options.DebugInfo && d.html == ""}
	if d.funcs != nil {
		opts.Only = func(f *ir.Func) bool {
			return slices.ContainsFunc(d.funcs, func(name string) bool { return isNamed(f, name) })
		}
	}
	return opts
}

// isNamed takes "area" for the method Circle.area, and for the overload area_1.
func isNamed(f *ir.Func, name string) bool {
	within := func(full string) bool { return strings.Contains("."+full+".", "."+strings.TrimPrefix(name, "@")+".") }
	stem, numbered := strings.CutSuffix(strings.TrimRight(f.Name, "0123456789"), "_")
	return within(f.Name) || numbered && within(stem)
}

func (d *dumpFlags) checkFuncs(m *ir.Module) error {
	for _, name := range d.funcs {
		if !slices.ContainsFunc(m.Funcs, func(f *ir.Func) bool { return isNamed(f, name) }) {
			var known []string
			for _, f := range m.Funcs {
				known = append(known, f.Name)
			}
			hint := diag.Suggest(name, slices.Values(known))
			return flags.Usagef("-dump-func: the IR has no function %q%s", name, hint)
		}
	}
	return nil
}

// emitted ends the watch over a compilation. The page gets an output of its own, with source lines.
func (d *dumpFlags) emitted(opts slir.Options, sources []slir.Source) error {
	d.timer.stop("write "+string(opts.Target), nil)
	if d.html == "" || opts.Target == slir.IR {
		return nil
	}
	opts.DebugInfo, opts.Lowered, opts.Observe, opts.Remark = true, nil, nil, nil
	out, err := slir.Compile(&opts, sources...)
	if err == nil {
		d.page.SetOutput(string(opts.Target), listing(opts.Target, out.Code))
	}
	return err
}
