package runner

import (
	"context"
	"errors"
	"fmt"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/launch"
	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/analysis"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

func (f *File) loadShader() error {
	settings := f.opts.Compile
	compile := &settings.Options
	compile.Tests, compile.Entries, compile.Passes = true, nil, []string{}
	compile.CheckAll = f.opts.Cover != nil // so that what no test calls counts too
	shader, err := settings.Load(slir.Source{Name: f.Path})
	if err != nil {
		return err
	}
	m, entries := shader.Module, map[string]*ir.Func{}
	for _, entry := range m.Entries() {
		if entry.Entry.Test != nil {
			f.Tests, entries[entry.Entry.Name] = append(f.Tests, entry.Entry.Name), entry
		}
	}
	if len(f.Tests) == 0 {
		return fmt.Errorf("%s has no test: a test is a function whose name starts with test", f.Path)
	}
	if f.opts.Cover != nil {
		f.opts.Cover.declare(m)
	}
	f.Warnings, f.names = shader.Warnings, bind.NewSet(m).Names()
	f.prepare = func(name string) (test, error) {
		if entries[name] == nil {
			return nil, fmt.Errorf("%s has no test named %s", f.Path, name)
		}
		t := &shaderTest{File: f, settings: &settings}
		return t, t.prepare(entries[name])
	}
	return checkComparable(m)
}

// A shaderTest is one function of a file, in a module of its own.
type shaderTest struct {
	*File
	settings *driver.Settings // as resolved for the file
	entry    *ir.Func
	kind     traits

	visible  *ir.Module   // for binding: without the runner's own buffers
	used     []*ir.Global // the resources that the test reaches
	log      *log
	property *property // nil without parameters

	engineName string // for which module was made
	module     *ir.Module
}

func (t *shaderTest) traits() traits { return t.kind }

func (t *shaderTest) failure(message string) *diag.Diagnostic {
	return failure(t.entry.Module, t.entry.Pos, "%s", message)[0]
}

func (t *shaderTest) prepare(original *ir.Func) (err error) {
	m := original.Module.CloneSome(analysis.NewCallGraph([]*ir.Func{original}).BottomUp)
	for _, f := range m.Funcs {
		f.Flags &^= ir.Exported
	}
	t.entry, err = engine.FindEntry(m, "", ir.Compute)
	if err != nil {
		return err
	}
	entry := t.entry.Entry
	if entry.WaveRange != [2]int{} {
		entry.WaveSize = 0 // only the preferred one
	}
	t.kind = traits{entry: entry, crowded: volume(entry.GroupSize) > 1 || entry.Test.Groups != [3]int{1, 1, 1}}
	t.kind.observe(m)
	if volume(entry.GroupSize) == 1 && entry.Sides == [3]*ir.Size{} {
		flattenDerivatives(m)
	}
	t.findResources()
	if len(entry.Test.Params) > 0 {
		t.property, err = newProperty(t.entry, t.used)
		if err != nil {
			return err
		}
	}
	t.log = newLog(t.entry)
	return ir.Verify(m)
}

// moduleFor returns the test as an engine takes it.
func (t *shaderTest) moduleFor(e Engine) (*ir.Module, error) {
	if t.opts.Replace != nil {
		return t.opts.Replace(t.entry.Module), nil
	} else if !e.optimizes() {
		return t.entry.Module, nil
	} else if t.module != nil && t.engineName == e.Name {
		return t.module, nil
	}
	m := t.entry.Module.Clone()
	if e.Silent {
		for _, f := range m.Funcs {
			f.Rewrite(func(b *ir.Builder, v *ir.Value) {
				if v.Op != ir.OpPrint {
					b.Keep(v)
				}
			})
		}
	}
	t.module, t.engineName = m, e.Name
	return m, passes.Run(m, nil, passes.Optimization(int(slir.O0)-int(t.opts.Compile.Options.Level))...)
}

func (t *shaderTest) run(ctx context.Context, e Engine, s schedule, o *outcome) error {
	set, err := t.inputs()
	if err != nil {
		return err
	}
	m, err := t.moduleFor(e)
	if err != nil {
		return err
	}
	program, err := e.Load(m, engine.Options{WaveSize: s.waveSize, Seed: s.seed, Constants: set.Constants})
	if err != nil {
		return err
	}
	defer program.Close()
	if t.property == nil {
		*o, err = t.dispatch(ctx, program, set, t.entry.Entry.Test.Groups)
		return err
	}
	*o, err = t.property.search(ctx, s.seed, func(cases []byte, groups [3]int) (outcome, error) {
		if t.property.writes {
			set, err = t.inputs()
			if err != nil {
				return outcome{}, err
			}
		}
		set.Resources[t.property.buffer.Name] = &engine.Resource{Data: cases}
		return t.dispatch(ctx, program, set, groups)
	})
	return err
}

// dispatch returns an error only if it is fatal.
func (t *shaderTest) dispatch(ctx context.Context, p engine.Program, set *bind.Set, groups [3]int) (outcome, error) {
	var output boundedText
	logged := make([]byte, t.log.size())
	set.Resources[t.log.buffer.Name] = &engine.Resource{Data: logged}
	roles := engine.Roles{Failure: func(record int) string { return t.log.describeAt(logged, record) }}
	err := p.Run(ctx, &engine.Dispatch{Groups: groups, Resources: set.Resources, Output: &output, Roles: roles})
	if isFatal(err) {
		return outcome{}, err
	} else if err != nil && errors.Is(err, context.DeadlineExceeded) {
		err = context.Cause(ctx)
	}
	return outcome{
		failures: append(t.log.read(logged), Failures(err)...),
		output:   output.String(),
		results:  launch.ResultsOf(t.visible, set),
	}, nil
}

// A boundedText keeps the start of what a test prints, which may be without end.
type boundedText struct {
	text []byte
	cut  bool
}

const maxOutput = 1 << 20

func (b *boundedText) Write(p []byte) (int, error) {
	room := maxOutput - len(b.text)
	b.text, b.cut = append(b.text, p[:min(len(p), room)]...), b.cut || len(p) > room
	return len(p), nil
}

func (b *boundedText) String() string {
	if b.cut {
		return string(b.text) + "\n[the rest of the output is left out]\n"
	}
	return string(b.text)
}
