package differential

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
	"github.com/slir-lang/slir/passes"
	"github.com/slir-lang/slir/tests/internal/tools"
)

// TestMain keeps programs that never come again out of the user's caches.
func TestMain(m *testing.M) {
	os.Setenv("SLIR_CACHE", "off")
	os.Setenv("MESA_SHADER_CACHE_DISABLE", "true")
	m.Run()
}

// A job is a compute shader and what it runs on.
type job struct {
	source  slir.Source
	layout  layout.Scheme
	groups  int
	buffers map[string][]byte
	aliases map[string]string // further names of those buffers
}

// A route is one way from a source to its results.
type route struct {
	name      string
	level     slir.Level
	viaHLSL   bool
	engine    engine.Engine
	available func() error // nil if it needs nothing installed

	skipsVerifier bool
}

// unoptimized is what the routes are compared with. Its sanitizer shows that a program is well defined.
var unoptimized = route{level: slir.O0, engine: interp.Engine{Sanitize: &interp.Checks{}}}

var routes = []route{
	{name: "interp", engine: interp.Engine{}},
	{name: "hlsl", viaHLSL: true, engine: interp.Engine{}},
	{name: "hlsl-O0", level: slir.O0, viaHLSL: true, engine: interp.Engine{}},
	{name: "llvm", engine: jit.Engine{}, available: jit.Available},
	{name: "vulkan", engine: vulkan.Engine{}, available: vulkan.Available},
}

func verifyEach(p *passes.Pass, m *ir.Module, run func()) error {
	run()
	if err := ir.Verify(m); err != nil {
		return fmt.Errorf("after %s: %w", p.Name, err)
	}
	return nil
}

func (r route) load(j job) (*slir.Shader, error) {
	opts := &slir.Options{Target: slir.HLSL, Level: r.level}
	opts.Layout = j.layout
	if r.available == nil && !r.skipsVerifier { // the other routes would only repeat it
		opts.Observe = verifyEach
	}
	shader, err := slir.Load(opts, j.source)
	if err != nil || !r.viaHLSL {
		return shader, err
	}
	out, err := shader.Emit()
	if err != nil {
		return nil, err
	}
	return slir.Load(&slir.Options{Level: slir.O0}, slir.Source{Name: "back.hlsl", Text: out.Code})
}

// run returns the buffers after a dispatch.
func (r route) run(j job) (map[string]*engine.Resource, error) {
	shader, err := r.load(j)
	if err != nil {
		return nil, err
	}
	program, err := r.engine.Load(shader.Module, engine.Options{})
	if err != nil {
		return nil, err
	}
	defer program.Close()
	d := &engine.Dispatch{Groups: [3]int{j.groups, 1, 1}, Resources: map[string]*engine.Resource{}}
	for name, data := range j.buffers {
		d.Resources[name] = &engine.Resource{Data: bytes.Clone(data)}
	}
	for alias, name := range j.aliases {
		d.Resources[alias] = d.Resources[name]
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute) // a miscompiled loop may never end
	defer cancel()
	return d.Resources, program.Run(ctx, d)
}

// results is run for a test, which it skips if the engine is missing.
func (r route) results(t *testing.T, j job) map[string]*engine.Resource {
	t.Helper()
	if r.available != nil {
		tools.Skip(t, r.available())
	}
	buffers, err := r.run(j)
	if err != nil {
		t.Fatal(err)
	}
	return buffers
}

func (j job) compile(t *testing.T, target slir.Target, level slir.Level) []byte {
	t.Helper()
	opts := &slir.Options{Target: target, Level: level, Observe: verifyEach}
	opts.Layout = j.layout
	out, err := slir.Compile(opts, j.source)
	if err != nil {
		t.Fatalf("%s: %v", target, err)
	}
	return out.Code
}

func validate(t *testing.T, j job, levels ...slir.Level) {
	t.Run("spirv-val", func(t *testing.T) {
		args := []string{"--target-env", "vulkan1.2", "-"}
		// in a nested struct, the relaxed rules can make a vector straddle
		if j.layout != "" && j.layout != layout.Std {
			args = append(args, "--scalar-block-layout")
		}
		for _, level := range levels {
			cmd := exec.Command(tools.Need(t, "spirv-val"), args...)
			cmd.Stdin = bytes.NewReader(j.compile(t, slir.SPIRV, level))
			if out, err := cmd.CombinedOutput(); err != nil {
				t.Errorf("%v: %s", err, out)
			}
		}
	})
}
