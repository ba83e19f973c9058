package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/backends/engine/vulkan"
	"github.com/slir-lang/slir/ir"
)

// rounds is the number of timed dispatches of a kernel.
var rounds int

// A timing is the cost of a kernel on one engine.
type timing struct {
	First, Each float64   // ms from the source to the first result, and of a later dispatch
	Sums        []float64 // of each resource that the first dispatch wrote
}

// timeOn runs a kernel once, and then n times more.
func timeOn(e engine.Engine, k kernel, level slir.Level, n int) (t timing) {
	set := k.inputs(k.load(level))
	d := &engine.Dispatch{Groups: k.groups(), Resources: set.Resources}
	var onDevice time.Duration // without the copies to and from it
	if device, ok := e.(vulkan.Engine); ok {
		device.Timed = func(took time.Duration) { onDevice = took }
		e = device
	}
	start := time.Now()
	m := k.load(level)
	program := must(e.Load(m, engine.Options{Likely: d.Resources}))
	defer program.Close()
	check(program.Run(context.Background(), d))
	t.First, t.Sums = time.Since(start).Seconds()*1e3, sums(m, set)
	if n > 0 {
		t.Each = medians(n, func() time.Duration {
			start := time.Now()
			check(program.Run(context.Background(), d))
			return cmp.Or(onDevice, time.Since(start))
		})[0]
	}
	return t
}

func sums(m *ir.Module, set *bind.Set) (all []float64) {
	for _, g := range m.Globals {
		if set.IsWritable(g.Name) {
			var numbers []float64
			check(set.Get(g.Name, &numbers))
			sum := 0.0
			for _, x := range numbers {
				sum += math.Abs(x)
			}
			all = append(all, sum)
		}
	}
	return all
}

// agree makes sure that no engine is fast by being wrong. Floats differ in their last bits,
// which a chaotic kernel magnifies.
func agree(k kernel, want timing, others ...timing) {
	for _, got := range others {
		for i, sum := range got.Sums {
			if !(math.Abs(sum-want.Sums[i]) <= k.tolerance()*want.Sums[i]) {
				log.Fatalf("%s: the engines disagree: the sums of the outputs are %v and %v",
					k.name, got.Sums, want.Sums)
			}
		}
	}
}

// glslangEngine is lavapipe on glslang's SPIR-V.
func (b *bench) glslangEngine(k kernel) engine.Engine {
	return vulkan.Engine{Compile: func(m *ir.Module) ([]byte, error) {
		execute(nil, b.glslangCommand(saved(b.dir, "bound", k.boundAs(m)).path)...)
		return os.ReadFile(filepath.Join(b.dir, "peer.spv"))
	}}
}

// boundAs returns the text of a kernel with the bindings that a module has.
func (k kernel) boundAs(m *ir.Module) string {
	text := k.text
	for _, g := range m.Globals {
		declaration := regexp.MustCompile(`(?m)^(cbuffer|SamplerState|\w*(Buffer|Texture2D)(<.*>)?) +` + g.Name + `\b`)
		text = declaration.ReplaceAllString(text, fmt.Sprintf("[[vk::binding(%d)]] $0", g.Binding.Index))
	}
	return text
}

// timeAsPeer is a process of its own, since lavapipe reads its vector width once.
func (b *bench) timeAsPeer(k kernel) {
	theirs, ours := timeOn(b.glslangEngine(k), k, slir.O2, rounds), timeOn(vulkan.Engine{}, k, slir.O2, rounds)
	agree(k, theirs, ours)
	fmt.Println(theirs.First, theirs.Each, ours.Each, strings.Trim(fmt.Sprint(theirs.Sums), "[]"))
}

// onLavapipe returns the best times over its vector widths: with glslang's SPIR-V, and with slir's.
func onLavapipe(k kernel, n int) (theirs timing, ours float64) {
	theirs.First, theirs.Each, ours = math.Inf(1), math.Inf(1), math.Inf(1)
	for _, width := range []string{"256", "512"} {
		env := []string{
			"LP_NATIVE_VECTOR_WIDTH=" + width, "SLIR_VULKAN_DEVICE=llvmpipe", "MESA_SHADER_CACHE_DISABLE=true",
		}
		_, said, _ := execute(env, must(os.Executable()), "-peer", k.name, "-repeat", strconv.Itoa(n))
		var numbers []float64
		for word := range strings.FieldsSeq(said) {
			numbers = append(numbers, must(strconv.ParseFloat(word, 64)))
		}
		theirs = timing{min(theirs.First, numbers[0]), min(theirs.Each, numbers[1]), numbers[3:]}
		ours = min(ours, numbers[2])
	}
	return theirs, ours
}

func (b *bench) dispatch() {
	heading("kernel", "lavapipe, ms", "on slir's SPIR-V", "llvm", "speed-up", "interp", "at -O0", "sanitizer")
	var llvmRatios, interpRatios, sanitizerRatios, checkRatios []float64
	for _, k := range b.kernels {
		peer, onOurs := onLavapipe(k, rounds)
		llvm, interpreted := timeOn(jit.Engine{}, k, slir.O2, rounds), timeOn(interp.Engine{}, k, slir.O2, 1)
		unoptimized := timeOn(interp.Engine{}, k, slir.O0, 0)
		sanitized := timeOn(interp.Engine{Sanitize: &interp.Checks{}}, k, slir.O0, 0)
		agree(k, peer, llvm, interpreted, unoptimized, sanitized)
		llvmRatios = append(llvmRatios, peer.Each/llvm.Each)
		interpRatios = append(interpRatios, interpreted.Each/peer.Each)
		sanitizerRatios = append(sanitizerRatios, sanitized.First/interpreted.Each)
		checkRatios = append(checkRatios, sanitized.First/unoptimized.First)
		fmt.Printf("| %s | %.1f | %.1f | %.1f | %.1f | %.0f | %.0f | %.0f |\n", k.name, peer.Each, onOurs,
			llvm.Each, peer.Each/llvm.Each, interpreted.Each, unoptimized.First, sanitized.First)
	}
	fmt.Printf(
		"\nAs geometric means, llvm is %.1f times as fast as lavapipe, the interpreter takes %.1f times as "+
			"long\nas lavapipe, and the sanitizer %.1f times as long as the interpreter, or %.1f times as "+
			"long as at -O0.\n",
		geometricMean(llvmRatios), geometricMean(interpRatios), geometricMean(sanitizerRatios),
		geometricMean(checkRatios))
}

// first times the way from source to the result of one dispatch.
func (b *bench) first() {
	heading("kernel", "llvm, ms", "llvm from its cache", "glslang and lavapipe")
	for _, k := range b.kernels {
		words := []string{b.slir, "run", k.path, "-engine", "llvm", "-groups", k.directives("groups")[0]}
		m := k.load(slir.O2)
		set := k.inputs(m)
		for _, line := range k.directives("bind") {
			name, value, _ := strings.Cut(line, " = ")
			isBuffer := func(g *ir.Global) bool { return g.Name == name && g.Handle().Kind == ir.Buffer }
			if !slices.ContainsFunc(m.Globals, isBuffer) { // raw bytes cannot stand for a texture or a sampler
				words = append(words, "-bind", name+"="+value)
				delete(set.Resources, name)
			}
		}
		for name, r := range set.Resources {
			path := filepath.Join(b.dir, name+".bin")
			check(os.WriteFile(path, r.Data, 0o666))
			words = append(words, "-bind", name+"=@"+path)
		}
		execute(nil, words...)
		ms := medians(3, command([]string{"SLIR_CACHE=off"}, words...), command(nil, words...))
		peer, _ := onLavapipe(k, 1)
		fmt.Printf("| %s | %.0f | %.0f | %.0f |\n", k.name, ms[0], ms[1], peer.First)
	}
}
