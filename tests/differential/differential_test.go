package differential

import (
	"bytes"
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/passes"
	"github.com/slir-lang/slir/tests/internal/random"
	"github.com/slir-lang/slir/tests/internal/tools"
)

var (
	first = flag.Uint64("first", 0, "the first seed")
	count = flag.Uint64("programs", 200, "how many programs to run")
	keep  = flag.String("keep", "", "a folder for the sources of the programs that fail")
)

// A route is one way from a source to its results.
type route struct {
	name      string
	level     slir.Level
	viaHLSL   bool
	engine    engine.Engine
	available func() error
}

// reference has the sanitizer on, which shows that the program is well defined.
var reference = route{level: slir.O0, engine: interp.Engine{Sanitize: &interp.Checks{}}}

var routes = []route{
	{name: "interp", engine: interp.Engine{}},
	{name: "hlsl", viaHLSL: true, engine: interp.Engine{}},
	{name: "hlsl-O0", level: slir.O0, viaHLSL: true, engine: interp.Engine{}},
	{name: "llvm", engine: jit.Engine{}, available: jit.Available},
	{name: "vulkan", engine: vulkan.Engine{}, available: vulkan.Available},
}

func TestRandomPrograms(t *testing.T) {
	t.Setenv("SLIR_CACHE", "off")
	t.Setenv("MESA_SHADER_CACHE_DISABLE", "true")
	for seed := *first; seed < *first+*count; seed++ {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			program := random.Generate(seed)
			t.Cleanup(func() { report(t, seed, program) })
			want, err := reference.run(program)
			if err != nil {
				t.Fatalf("at -O0: %v", err)
			}
			for _, r := range routes {
				t.Run(r.name, func(t *testing.T) { r.check(t, seed, program, want) })
			}
		})
	}
}

func (r route) check(t *testing.T, seed uint64, program random.Program, want map[string]*engine.Resource) {
	if r.available != nil {
		tools.Skip(t, r.available())
		if seed%4 == 3 { // users debug at -O0, where the back ends meet other code
			r.level = slir.O0
		}
	}
	got, err := r.run(program)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range slices.Sorted(maps.Keys(want)) {
		x, y := got[name].Data, want[name].Data
		for i := 0; i < len(y); i += 4 {
			if g, w := binary.LittleEndian.Uint32(x[i:]), binary.LittleEndian.Uint32(y[i:]); g != w {
				t.Fatalf("word %d of %s is %#x, but %#x in the interpreter at -O0", i/4, name, g, w)
			}
		}
	}
}

func report(t *testing.T, seed uint64, program random.Program) {
	if !t.Failed() {
		return
	}
	text := fmt.Sprintf("// -layout %s -groups %d\n%s", program.Layout, program.Groups, program.Source)
	if *keep == "" {
		t.Log(text)
	} else if err := os.WriteFile(fmt.Sprintf("%s/%d.slang", *keep, seed), []byte(text), 0o666); err != nil {
		t.Error(err)
	}
}

func verifyEach(p *passes.Pass, m *ir.Module, run func()) error {
	run()
	if err := ir.Verify(m); err != nil {
		return fmt.Errorf("after %s: %w", p.Name, err)
	}
	return nil
}

func (r route) load(p random.Program) (*slir.Shader, error) {
	opts := &slir.Options{Target: slir.HLSL, Level: r.level}
	opts.Layout = p.Layout
	if r.available == nil { // the other routes would only repeat it
		opts.Observe = verifyEach
	}
	shader, err := slir.Load(opts, slir.Source{Name: "random.slang", Text: []byte(p.Source)})
	if err != nil || !r.viaHLSL {
		return shader, err
	}
	out, err := shader.Emit()
	if err != nil {
		return nil, err
	}
	return slir.Load(&slir.Options{Level: slir.O0}, slir.Source{Name: "random.hlsl", Text: out.Code})
}

// run returns the buffers after a dispatch.
func (r route) run(p random.Program) (map[string]*engine.Resource, error) {
	shader, err := r.load(p)
	if err != nil {
		return nil, err
	}
	loaded, err := r.engine.Load(shader.Module, engine.Options{})
	if err != nil {
		return nil, err
	}
	defer loaded.Close()
	d := &engine.Dispatch{Groups: [3]int{p.Groups, 1, 1}, Resources: map[string]*engine.Resource{}}
	for name, data := range p.Buffers {
		d.Resources[name] = &engine.Resource{Data: bytes.Clone(data)}
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute) // a miscompiled loop may never end
	defer cancel()
	return d.Resources, loaded.Run(ctx, d)
}
