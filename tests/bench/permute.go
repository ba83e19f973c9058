package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"
)

// permuted uses 5 of the 160 nodes in its header. LEVEL matters only if FOG is on.
const permuted = `#include "nodes.hlsli"
[numthreads(64, 1, 1)] void main(uint3 id : SV_DispatchThreadID)
{
    Context c = { float3(id), float3(0, 0, 1), id.x + SEED };
    Shade shade = { float3(0, 0, 0), 0 };
    evaluate20(c, shade);
#if FOG
    shade.weight *= LEVEL;
#endif
    results[id.x] = float4(shade.color, shade.weight);
}
`

// permute sets -permute beside a process for each permutation, both on all cores.
func (b *bench) permute() {
	header, _, _ := strings.Cut(largeShader(10_200), "[numthreads")
	check(os.WriteFile(filepath.Join(b.dir, "nodes.hlsli"), []byte(header), 0o666))
	source := saved(b.dir, "permuted", permuted).path
	heading("permutations", "that differ", "apart, ms", "together, ms", "speed-up", "peak MB", "up to date, ms")
	for _, c := range []struct{ seeds, fog int }{{32, 1}, {512, 1}, {512, 0}} {
		const levels = 4
		dir := must(os.MkdirTemp(b.dir, "permute"))
		name := func(kind, seed, level string) string { return filepath.Join(dir, kind+seed+"_"+level+".spv") }
		common := []string{b.slir, source, fmt.Sprint("-DFOG=", c.fog)}
		start := time.Now()
		onAllCores(c.seeds*levels, func(i int) {
			seed, level := strconv.Itoa(i/levels), strconv.Itoa(i%levels)
			execute(nil, b.slir, source, common[2], "-DSEED="+seed, "-DLEVEL="+level, "-o", name("apart", seed, level))
		})
		apart := time.Since(start)

		words := append(common, "-permute", "SEED="+upTo(c.seeds), "-permute", "LEVEL="+upTo(levels),
			"-o", name("together", "{SEED}", "{LEVEL}"))
		together, _, state := execute(nil, words...)
		again, _, _ := execute(nil, words...)
		distinct := map[string]bool{}
		for _, path := range must(filepath.Glob(name("apart", "*", "*"))) {
			want := must(os.ReadFile(path))
			twin := filepath.Join(dir, strings.Replace(filepath.Base(path), "apart", "together", 1))
			if !bytes.Equal(must(os.ReadFile(twin)), want) {
				log.Fatalf("%s and %s differ", path, twin)
			}
			distinct[string(want)] = true
		}
		fmt.Printf("| %d | %d | %d | %d | %.1f | %.0f | %d |\n", c.seeds*levels, len(distinct), apart.Milliseconds(),
			together.Milliseconds(), apart.Seconds()/together.Seconds(), peakMegabytes(state), again.Milliseconds())
	}
}

// upTo returns 0,1,2 for 3.
func upTo(n int) string {
	numbers := make([]string, n)
	for i := range numbers {
		numbers[i] = strconv.Itoa(i)
	}
	return strings.Join(numbers, ",")
}

func onAllCores(n int, work func(i int)) {
	var group sync.WaitGroup
	for first := range runtime.NumCPU() {
		group.Go(func() {
			for i := first; i < n; i += runtime.NumCPU() {
				work(i)
			}
		})
	}
	group.Wait()
}
