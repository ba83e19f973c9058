package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/slir-lang/slir"
)

func (b *bench) slirCommand(k kernel) []string {
	return []string{b.slir, "compile", k.path, "-entry", entry, "-o", filepath.Join(b.dir, "slir.spv")}
}

func (b *bench) glslangCommand(path string) []string {
	return []string{
		b.glslang, "-D", "-V", "-S", "comp", "--source-entrypoint", entry, "-e", "main", "--amb", path,
		"--target-env", "vulkan1.1", "-o", filepath.Join(b.dir, "peer.spv"),
	}
}

func (b *bench) large(lines int) kernel {
	return saved(b.dir, fmt.Sprint("lines-", lines), largeShader(lines))
}

// compile times whole processes, from HLSL to SPIR-V.
func (b *bench) compile() {
	heading("shader", "slir, ms", "glslang, ms", "speed-up")
	var ratios []float64
	for _, k := range append(b.kernels, b.large(1000), b.large(10_000)) {
		ms := medians(7, command(nil, b.slirCommand(k)...), command(nil, b.glslangCommand(k.path)...))
		execute(nil, need("spirv-val"), "--target-env", "vulkan1.2", filepath.Join(b.dir, "slir.spv"))
		ratios = append(ratios, ms[1]/ms[0])
		fmt.Printf("| %s | %.1f | %.1f | %.1f |\n", k.name, ms[0], ms[1], ms[1]/ms[0])
	}
	fmt.Printf("| geometric mean | | | %.1f |\n", geometricMean(ratios))
	fmt.Printf("| `slir version`, which compiles nothing | %.1f | | |\n",
		medians(21, command(nil, b.slir, "version"))[0])
}

// warm times package slir in a process that has compiled before.
func (b *bench) warm() {
	heading("shader", "ms", "KB allocated", "allocations")
	for _, k := range append(b.kernels, b.large(1000)) {
		source := slir.Source{Name: k.path, Text: []byte(k.text)}
		r := testing.Benchmark(func(b *testing.B) {
			for b.Loop() {
				must(slir.Compile(&slir.Options{Target: slir.SPIRV}, source))
			}
		})
		fmt.Printf("| %s | %.2f | %d | %d |\n",
			k.name, float64(r.NsPerOp())/1e6, r.AllocedBytesPerOp()>>10, r.AllocsPerOp())
	}
}

// size counts the instructions in the functions of optimized SPIR-V.
func (b *bench) size() {
	count := func(name string) int {
		_, text, _ := execute(nil, need("spirv-dis"), filepath.Join(b.dir, name))
		_, functions, _ := strings.Cut(text, "= OpFunction ")
		return len(regexp.MustCompile(`\bOp\w+`).FindAllString(functions, -1)) - strings.Count(functions, "OpLabel")
	}
	heading("shader", "slir, instructions", "glslang and spirv-opt -O", "ratio")
	var ratios []float64
	for _, k := range b.kernels {
		peer := filepath.Join(b.dir, "peer.spv")
		execute(nil, b.slirCommand(k)...)
		execute(nil, b.glslangCommand(k.path)...)
		execute(nil, need("spirv-opt"), "-O", "--scalar-block-layout", peer, "-o", peer)
		ours, theirs := count("slir.spv"), count("peer.spv")
		ratios = append(ratios, float64(ours)/float64(theirs))
		fmt.Printf("| %s | %d | %d | %.2f |\n", k.name, ours, theirs, ratios[len(ratios)-1])
	}
	fmt.Printf("| geometric mean | | | %.2f |\n", geometricMean(ratios))
}

// scale shows how time and memory grow with the source.
func (b *bench) scale() {
	heading("lines", "ms", "peak MB")
	for _, lines := range []int{1000, 10_000, 100_000} {
		words, peak := b.slirCommand(b.large(lines)), 0.0
		ms := medians(3, func() time.Duration {
			took, _, state := execute(nil, words...)
			peak = max(peak, peakMegabytes(state))
			return took
		})
		fmt.Printf("| %d | %.0f | %.0f |\n", lines, ms[0], peak)
	}
}
