package main

import (
	"context"
	"embed"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/bind"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

//go:embed kernels
var kernelFiles embed.FS

const entry = "computeMain"

// A kernel is a compute shader whose directives give its inputs:
//
//	//! groups X,Y,Z
//	//! bind NAME = VALUE                  as slir run takes it
//	//! noise NAME = TYPE COUNT LO..HI...  seeded numbers, from each range in turn
//	//! prepare X,Y,Z                      a dispatch with the macro PREPARE fills in inputs that need a structure
//	//! tolerance X                        of the sums of outputs between engines; by default 1e-3
type kernel struct{ name, path, text string }

func loadKernels(dir string, only *regexp.Regexp) (kernels []kernel) {
	for _, file := range must(kernelFiles.ReadDir("kernels")) {
		if name := strings.TrimSuffix(file.Name(), ".hlsl"); only.MatchString(name) {
			kernels = append(kernels, saved(dir, name, string(must(kernelFiles.ReadFile("kernels/"+file.Name())))))
		}
	}
	return kernels
}

func saved(dir, name, text string) kernel {
	k := kernel{name, filepath.Join(dir, name+".hlsl"), text}
	check(os.WriteFile(k.path, []byte(text), 0o666))
	return k
}

func (k kernel) directives(word string) (lines []string) {
	for line := range strings.Lines(k.text) {
		if rest, ok := strings.CutPrefix(line, "//! "+word+" "); ok {
			lines = append(lines, strings.TrimSpace(rest))
		}
	}
	return lines
}

func (k kernel) groups() [3]int { return grid(k.directives("groups")[0]) }

func grid(text string) (g [3]int) {
	must(fmt.Sscanf(text, "%d,%d,%d", &g[0], &g[1], &g[2]))
	return g
}

func (k kernel) tolerance() float64 {
	if given := k.directives("tolerance"); given != nil {
		return must(strconv.ParseFloat(given[0], 64))
	}
	return 1e-3
}

func (k kernel) load(level slir.Level) *ir.Module {
	return must(slir.Load(&slir.Options{Level: level}, slir.Source{Name: k.path})).Module
}

func (k kernel) inputs(m *ir.Module) *bind.Set {
	set := bind.NewSet(m)
	for _, line := range k.directives("bind") {
		name, value, _ := strings.Cut(line, " = ")
		check(set.PutText(name, value, nil))
	}
	for _, line := range k.directives("noise") {
		name, value, _ := strings.Cut(line, " = ")
		if words := strings.Fields(value); words[0] == "f32" {
			check(set.Put(name, noise[float32](words[1], words[2:])))
		} else {
			check(set.Put(name, noise[uint32](words[1], words[2:])))
		}
	}
	for _, groups := range k.directives("prepare") {
		prepared := must(slir.Load(nil, slir.Source{Name: k.path, Text: []byte("#define PREPARE\n" + k.text)}))
		program := must(interp.Engine{}.Load(prepared.Module, engine.Options{}))
		check(program.Run(context.Background(), &engine.Dispatch{Groups: grid(groups), Resources: set.Resources}))
	}
	return set
}

func noise[T float32 | uint32](count string, ranges []string) []T {
	var n int
	must(fmt.Sscan(count, &n))
	low, high := make([]float64, len(ranges)), make([]float64, len(ranges))
	for i, r := range ranges {
		must(fmt.Sscan(strings.Replace(r, "..", " ", 1), &low[i], &high[i]))
	}
	numbers, source := make([]T, n), rand.New(rand.NewPCG(1, uint64(n)))
	for i := range numbers {
		r := i % len(ranges)
		numbers[i] = T(low[r] + (high[r]-low[r])*source.Float64())
	}
	return numbers
}
