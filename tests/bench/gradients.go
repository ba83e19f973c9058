package main

import (
	"context"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
)

//go:embed gradients
var gradientFiles embed.FS

func (b *bench) savedSlang(name, text string) kernel {
	k := kernel{name, filepath.Join(b.dir, name+".slang"), text}
	check(os.WriteFile(k.path, []byte(text), 0o666))
	return k
}

// gradientKernels returns each kernel as a function, and as its gradient.
func (b *bench) gradientKernels() (pairs [][2]kernel) {
	for _, file := range must(gradientFiles.ReadDir("gradients")) {
		name := strings.TrimSuffix(file.Name(), ".slang")
		text := string(must(gradientFiles.ReadFile("gradients/" + file.Name())))
		pairs = append(pairs, [2]kernel{
			b.savedSlang(name, text), b.savedSlang(name+"_gradient", "#define GRADIENT\n"+text),
		})
	}
	return pairs
}

// gradients times each gradient beside its function on the JIT, in processor time.
func (b *bench) gradients() {
	heading("kernel", "function, CPU ms", "gradient", "ratio")
	for _, pair := range b.gradientKernels() {
		ms := medians(rounds, dispatcher(jit.Engine{}, pair[0]), dispatcher(jit.Engine{}, pair[1]))
		fmt.Printf("| %s | %.1f | %.1f | %.1f |\n", pair[0].name, ms[0], ms[1], ms[1]/ms[0])
	}
}

// slangc sets slir beside slangc on those gradients, if that is installed: the time to compile each, and
// to run its SPIR-V on the Vulkan device.
func (b *bench) slangc() {
	peer, err := exec.LookPath("slangc")
	if err != nil {
		fmt.Println("slangc is not on the path.")
		return
	}
	heading("kernel", "slangc, CPU ms", "slir", "speed-up", "slangc's SPIR-V, CPU ms", "slir's")
	for _, pair := range b.gradientKernels() {
		k, output := pair[1], filepath.Join(b.dir, "gradient.spv")
		flags := []string{k.path, "-entry", entry, "-stage", "compute", "-target", "spirv", "-o", output}
		theirs := cpuTime(append([]string{peer, "-O0"}, flags...)...)
		compiles := medians(3, theirs, cpuTime(append([]string{b.slir}, flags...)...))

		onTheirs := vulkan.Engine{Compile: func(m *ir.Module) ([]byte, error) {
			execute(nil, append([]string{peer, "-O0", b.savedSlang("bound", k.boundAs(m)).path}, flags[1:]...)...)
			return os.ReadFile(output)
		}}
		agree(k, timeOn(onTheirs, k, slir.O2, 0), timeOn(vulkan.Engine{}, k, slir.O2, 0))
		runs := medians(rounds, dispatcher(onTheirs, k), dispatcher(vulkan.Engine{}, k))
		fmt.Printf("| %s | %.0f | %.1f | %.0f | %.0f | %.0f |\n",
			pair[0].name, compiles[0], compiles[1], compiles[0]/compiles[1], runs[0], runs[1])
	}
}

// cpuTime is command, in processor time.
func cpuTime(words ...string) func() time.Duration {
	return func() time.Duration {
		_, _, state := execute(nil, words...)
		return state.UserTime() + state.SystemTime()
	}
}

// dispatcher returns what runs a kernel once, and gives the processor time of that.
func dispatcher(e engine.Engine, k kernel) func() time.Duration {
	m := k.load(slir.O2)
	d := &engine.Dispatch{Groups: k.groups(), Resources: k.inputs(m).Resources}
	program := must(e.Load(m, engine.Options{}))
	check(program.Run(context.Background(), d))
	return func() time.Duration {
		start := processorTime()
		check(program.Run(context.Background(), d))
		return processorTime() - start
	}
}

// derivativeShapes write the body of a program whose function f grows with n.
var derivativeShapes = []struct {
	name  string
	write func(text *strings.Builder, n int)
}{
	{"statements", func(text *strings.Builder, n int) {
		text.WriteString("[Differentiable] float f(float x) { float y = x;\n")
		for i := range n {
			fmt.Fprintf(text, "y = sin(y) * x + %d; if (y > %[1]d.5) x = cos(x * y);\n", i)
		}
		text.WriteString("return y; }\n")
	}},
	{"loops and early returns", func(text *strings.Builder, n int) {
		text.WriteString("[Differentiable] float f(float x) { float y = x;\n")
		for i := range n {
			fmt.Fprintf(text, "for (int i = 0; i < int(x); i++) y = sin(y) * x + %d; if (y < -%[1]d) return x;\n", i)
		}
		text.WriteString("return y; }\n")
	}},
	{"nested calls", func(text *strings.Builder, n int) {
		text.WriteString("[Differentiable] float f0(float x) { return sin(x); }\n")
		for i := range n {
			fmt.Fprintf(text, "[Differentiable] float f%d(float x) { return sin(f%d(x * x)) * x; }\n", i+1, i)
		}
		fmt.Fprintf(text, "[Differentiable] float f(float x) { return f%d(x); }\n", n)
	}},
}

// derivatives times compiles of both derivatives of a function, and of one that is ten times as large.
func (b *bench) derivatives() {
	const small, main = 100, `RWStructuredBuffer<float> data;
[numthreads(1, 1, 1)] void main()
{
    var x = diffPair(data[0], 1);
    data[1] = fwd_diff(f)(x).d;
    bwd_diff(f)(x, 1);
    data[2] = x.d;
}`
	heading("shape", "100, CPU ms", "1,000", "ratio")
	for _, shape := range derivativeShapes {
		compile := func(n int) func() time.Duration {
			var text strings.Builder
			shape.write(&text, n)
			k := b.savedSlang(fmt.Sprint("shape", n), text.String()+main)
			return cpuTime(b.slir, k.path, "-target", "spirv", "-o", filepath.Join(b.dir, "shape.spv"))
		}
		ms := medians(5, compile(small), compile(10*small))
		fmt.Printf("| %s | %.0f | %.0f | %.1f |\n", shape.name, ms[0], ms[1], ms[1]/ms[0])
	}
}
