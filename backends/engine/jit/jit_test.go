package jit

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/internal/native"
	"github.com/slir-lang/slir/ir"
)

func TestMain(m *testing.M) {
	os.Setenv("SLIR_CACHE", "off")
	m.Run()
}

func needLLVM(t testing.TB) *library {
	t.Helper()
	lib, err := loadLibrary()
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip(err)
	}
	return lib
}

// A loader compiles modules with no wider instructions than it names, as SLIR_SIMD does.
type loader string

const host loader = ""

func (simd loader) load(t *testing.T, m *ir.Module) engine.Program {
	t.Helper()
	needLLVM(t)
	p, err := builder{simd: string(simd)}.load(m, engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { p.Close() })
	return p
}

// eachProcessor runs a test for the host's processor, and for older ones that it can stand in for.
func eachProcessor(t *testing.T, test func(*testing.T, loader)) {
	t.Parallel()
	loaders := []loader{host}
	if runtime.GOARCH == "amd64" {
		loaders = append(loaders, "avx2", "sse2")
	}
	for _, simd := range loaders {
		t.Run(cmp.Or(string(simd), "host"), func(t *testing.T) {
			t.Parallel()
			test(t, simd)
		})
	}
}

// lowered returns the module of a source, with no optimization.
func lowered(t testing.TB, name, source string) (m *ir.Module) {
	t.Helper()
	opts := &slir.Options{Level: slir.O0, Lowered: func(lowered *ir.Module) { m = lowered }}
	if _, err := slir.Load(opts, slir.Source{Name: name, Text: []byte(source)}); err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEndlessShadersStop(t *testing.T) {
	needLLVM(t)
	for name, body := range map[string]string{
		"uniform":   "while (data[0] == 0) data[1]++;",
		"divergent": "for (uint n = i; n != 1; n += 2 * data[0]) data[1]++;",
		"barrier": "while (data[0] == 0) { shared_[i]++; " +
			"GroupMemoryBarrierWithGroupSync(); data[1] = shared_[255 - i]; }",
		"spinning": "uint old; do InterlockedCompareExchange(data[0], 1, 2, old); while (old == 0);",
		"nested": "for (int a = 0; a < 4000; a++) for (int b = 0; b < 4000; b++) for (int c = 0; c < 4000; " +
			"c++) for (int d = 0; d < 4000; d++) data[i]++;",
	} {
		t.Run(name, func(t *testing.T) {
			m := lowered(t, "endless.hlsl", `RWStructuredBuffer<uint> data; groupshared uint shared_[256];
				[numthreads(256, 1, 1)] void main(uint i : SV_GroupIndex) {`+body+"}")
			p, err := Engine{}.Load(m, engine.Options{})
			if err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
			defer cancel()
			d := &engine.Dispatch{
				Groups: [3]int{4, 1, 1}, Resources: map[string]*engine.Resource{"data": {Data: make([]byte, 8)}},
			}
			if err := p.Run(ctx, d); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("Run returned %v, want the context's error", err)
			}
			p.Close()
			if p.Run(t.Context(), d) == nil {
				t.Error("a closed program ran")
			}
		})
	}
}

func TestMissingLibraryIsExplained(t *testing.T) {
	_, err := findLibrary(t.TempDir() + "/absent.so")
	if !errors.Is(err, engine.ErrUnavailable) || !strings.Contains(err.Error(), "SLIR_LLVM does not name libLLVM") {
		t.Errorf("the error is %v", err)
	}
}

// Linux on x86 has a linker of its own, so nothing else runs the one that other systems use.
func TestLinkByORC(t *testing.T) {
	if lib := needLLVM(t); linksItself && lib.version[0] < 19 {
		t.Skip("the objects have a code model that this version cannot link")
	}
	unit, err := builder{}.unit(lowered(t, "orc.hlsl",
		"RWBuffer<double> x; [numthreads(3, 1, 1)] void main() { x[0] %= x[1]; }"), engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, object, _ := bytes.Cut(unit, []byte{0})
	k, unload, err := linkByORC(object)
	if err != nil {
		t.Fatal(err)
	}
	if name := native.GoString(*k.resourceNames); k.resourceCount != 1 || name != "x" || unload() != nil {
		t.Errorf("the kernel's first resource is %q", name)
	}
}
