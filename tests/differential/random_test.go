package differential

import (
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/backends/engine/jit"
	"github.com/slir-lang/slir/tests/internal/random"
)

var (
	// The lavapipe of Mesa 22 is wrong on about one program in 200, such as 67. Later ones are right on it.
	first = flag.Uint64("first", 100, "the first seed")
	count = flag.Uint64("programs", 200, "how many random programs to run")
	keep  = flag.String("keep", "", "a folder for the sources of the programs that fail")
)

func TestRandomPrograms(t *testing.T) { checkSeeds(t, random.Generate, *count) }
func TestRandomLayouts(t *testing.T)  { checkSeeds(t, random.GenerateLayout, *count/4) }

func jobOf(p random.Program) job {
	return job{slir.Source{Name: "random.slang", Text: []byte(p.Source)}, p.Layout, p.Groups, p.Buffers, p.Aliases}
}

func TestRandomFloats(t *testing.T)  { checkCPUEngines(t, random.GenerateFloats, *count/2) }
func TestRandomSharing(t *testing.T) { checkCPUEngines(t, random.GenerateSharing, *count/4) }

// checkCPUEngines demands the same bits of both, with each width of vectors in turn.
func checkCPUEngines(t *testing.T, generate func(uint64) random.Program, n uint64) {
	for seed := *first; seed < *first+n; seed++ {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			t.Setenv("SLIR_SIMD", []string{"", "avx2", "sse2"}[seed%3])
			p, level := generate(seed), slir.O2
			if seed%4 == 3 {
				level = slir.O0
			}
			defer report(t, seed, p)
			want := route{level: level, engine: interp.Engine{}}.results(t, jobOf(p))
			compareWords(t,
				route{level: level, engine: jit.Engine{}, available: jit.Available}.results(t, jobOf(p)), want)
		})
	}
}

func checkSeeds(t *testing.T, generate func(uint64) random.Program, n uint64) {
	for seed := *first; seed < *first+n; seed++ {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			p, level := generate(seed), slir.O2
			if seed%4 == 3 { // at -O0 the back ends meet other code
				level = slir.O0
			}
			defer report(t, seed, p)
			j := jobOf(p)
			want := unoptimized.results(t, j)
			validate(t, j, level)
			for _, r := range routes {
				if r.available != nil {
					r.level = level
				}
				t.Run(r.name, func(t *testing.T) { compareWords(t, r.results(t, j), want) })
			}
		})
	}
}

func compareWords(t *testing.T, got, want map[string]*engine.Resource) {
	for _, name := range slices.Sorted(maps.Keys(want)) {
		x, y := got[name].Data, want[name].Data
		for i := 0; i < len(y); i += 4 {
			if g, w := binary.LittleEndian.Uint32(x[i:]), binary.LittleEndian.Uint32(y[i:]); g != w {
				t.Fatalf("word %d of %s is %#x, but %#x in the interpreter", i/4, name, g, w)
			}
		}
	}
}

func report(t *testing.T, seed uint64, p random.Program) {
	if !t.Failed() {
		return
	}
	text := fmt.Sprintf("// -layout %s -groups %d\n%s", p.Layout, p.Groups, p.Source)
	if *keep == "" {
		t.Log(text)
	} else if err := os.WriteFile(filepath.Join(*keep, fmt.Sprint(seed, ".slang")), []byte(text), 0o666); err != nil {
		t.Error(err)
	}
}
