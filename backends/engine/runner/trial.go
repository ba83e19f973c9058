package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

// A trial is one test on one engine.
type trial struct {
	*File
	engine Engine

	entry    *ir.Func
	used     []*ir.Global // the resources that the test reaches
	set      *bind.Set
	logged   []byte
	output   boundedText
	failures diag.Diagnostics
}

func (t *trial) run(ctx context.Context, test string) (err error) {
	t.entry, err = engine.FindEntry(t.module.Clone(), test, ir.Compute)
	if err != nil {
		if ds, ok := errors.AsType[diag.Diagnostics](err); ok {
			t.failures, err = ds, nil
		}
		return err
	}
	err = t.dispatch(ctx)
	_, isFault := errors.AsType[*passes.Fault](err)
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case isFault || errors.Is(err, engine.ErrUnavailable):
		return err
	}
	t.failures = append(t.log.read(t.logged, t.entry.Entry), Failures(err)...)
	for i, d := range t.failures {
		if !d.IsValid() {
			t.failures[i] = failure(t.module, t.entry.Pos, "%s", d.Message)[0]
		}
	}
	return nil
}

func (t *trial) dispatch(ctx context.Context) error {
	if err := t.isolate(); err != nil {
		return err
	}
	if err := t.bind(); err != nil {
		return err
	}
	m := t.entry.Module
	if err := passes.Run(m, nil, t.pipeline()...); err != nil {
		return err
	}
	program, err := t.engine.Load(m, engine.Options{WaveSize: t.opts.WaveSize, Constants: t.set.Constants})
	if err != nil {
		return err
	}
	defer program.Close()
	if limit := t.opts.Timeout; limit > 0 {
		var stop func()
		ctx, stop = context.WithTimeoutCause(ctx, limit, fmt.Errorf("%s timed out after %v", t.entry.Entry.Name, limit))
		defer stop()
	}
	log := &engine.Resource{Data: make([]byte, t.log.size())}
	t.set.Resources[t.log.buffer.Name] = log
	err = program.Run(ctx, &engine.Dispatch{Groups: [3]int{1, 1, 1}, Resources: t.set.Resources, Output: &t.output})
	t.logged = log.Data
	return err
}

// pipeline returns the optimizations, of which the sanitizer must have none.
func (t *trial) pipeline() []string {
	if e, ok := t.engine.Engine.(interp.Engine); ok && e.Sanitize != nil {
		return nil
	}
	return passes.Optimization(int(slir.O0) - int(t.opts.Compile.Level))
}

// isolate cuts the module down to one test.
func (t *trial) isolate() error {
	m := t.entry.Module
	m.Funcs = slices.DeleteFunc(m.Funcs, func(f *ir.Func) bool { return f.Entry != nil && f != t.entry })
	for _, f := range m.Funcs {
		f.Flags &^= ir.Exported
	}
	if err := passes.Run(m, nil, "dead-globals"); err != nil {
		return err
	}
	used := map[*ir.Global]bool{}
	for _, f := range m.Funcs {
		f.Rewrite(func(b *ir.Builder, v *ir.Value) {
			for _, arg := range v.Args {
				used[arg.Global] = true
			}
			if v.Op != ir.OpPrint || !t.engine.Silent {
				b.Keep(v)
			}
		})
	}
	for _, g := range m.Globals {
		if used[g] && g.Space() == ir.Handle && g.Name != t.log.buffer.Name {
			t.used = append(t.used, g)
		}
	}
	return nil
}

func (t *trial) bind() error {
	m := *t.entry.Module
	isLog := func(g *ir.Global) bool { return g.Name == t.log.buffer.Name }
	m.Globals = slices.DeleteFunc(slices.Clone(m.Globals), isLog)
	t.set = bind.NewSet(&m)
	if t.opts.Bind != nil {
		if err := t.opts.Bind(t.set); err != nil {
			return err
		}
	}
	for _, g := range t.used {
		if t.set.Resources[g.Name] != nil || g.Handle().Kind == ir.Sampler {
			continue
		}
		for _, path := range members(g.Name, g.Type()) {
			if err := t.set.PutText(path, zeros(g.Handle()), nil); err != nil {
				return err
			}
		}
	}
	_, err := t.set.CheckSizes()
	return err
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
