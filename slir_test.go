package slir_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes"
)

func load(t *testing.T, text string) *slir.Shader {
	t.Helper()
	shader, err := slir.Load(nil, slir.Source{Name: "test.hlsl", Text: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	return shader
}

const scale = `
struct Item { float3 v; int n; };
cbuffer Params { float2x2 turn; float gains[2]; };
[[vk::constant_id(0)]] const int bonus = 1;
StructuredBuffer<float> input;
RWStructuredBuffer<Item> items;
RWByteAddressBuffer raw;
[numthreads(1, 1, 1)]
void main(uint3 id : SV_GroupID) {
	items[id.x].v = float3(turn[0], input[id.x] * gains[1]);
	items[id.x].n += bonus;
	raw.Store(0, 0x04030201);
}`

type item struct {
	V struct{ X, Y, Z float64 }
	N int
}

func scaleBindings(items *[]item, raw []byte) slir.Bindings {
	return slir.Bindings{
		"turn": [2][2]float32{{1, 2}, {3, 4}}, "gains[1]": 10, "input": []float32{5, 6}, "items": items, "raw": raw,
	}
}

func TestRunTakesAndFillsGoValues(t *testing.T) {
	kernel, err := load(t, scale).Kernel(&slir.KernelOptions{Constants: slir.Bindings{"bonus": 7}})
	if err != nil {
		t.Fatal(err)
	}
	defer kernel.Close()
	got, want, raw := make([]item, 2), make([]item, 2), make([]byte, 4)
	for i := range want {
		got[i].N, want[i].N = i, i+7
		want[i].V.X, want[i].V.Y, want[i].V.Z = 1, 2, float64(50+10*i)
	}
	if err := kernel.Run(t.Context(), slir.Dispatch{Groups: []int{2}, Bind: scaleBindings(&got, raw)}); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" || !bytes.Equal(raw, []byte{1, 2, 3, 4}) {
		t.Errorf("raw = %v; items (-want +got):\n%s", raw, diff)
	}
}

func TestRunFillsAnImage(t *testing.T) {
	shader := load(t, `RWTexture2D<float4> target;
		[numthreads(2, 1, 1)] void main(uint2 id : SV_DispatchThreadID) { target[id] = float4(id.x, 0, 1, 1); }`)
	picture := image.NewNRGBA(image.Rect(0, 0, 2, 1))
	if err := shader.Run(t.Context(), slir.Dispatch{Bind: slir.Bindings{"target": picture}}); err != nil {
		t.Fatal(err)
	}
	if got := picture.NRGBAAt(1, 0); got != (color.NRGBA{255, 0, 255, 255}) {
		t.Errorf("got %v", got)
	}
}

func TestRunExplainsWrongBindings(t *testing.T) {
	shader := load(t, scale)
	for want, change := range map[string]slir.Bindings{
		`field n is not exported`: {"items": []struct {
			V [3]float32
			n int
		}{{n: 1}}},
		`cannot take the result`:               {"items": [1]item{}},
		`did you mean`:                         {"inputs": []float32{1}},
		`cannot use string`:                    {"gains[0]": "one"},
		`cannot use nil`:                       {"input": nil},
		`Item has no field "Weight"`:           {"items": []struct{ Weight int }{{}}},
		`1.5 is no value of type int`:          {"items": []struct{ N float32 }{{1.5}}},
		`expected an index below 2`:            {"gains[2]": 1},
		`belongs in KernelOptions.Constants`:   {"bonus": 2},
		`float2x2 needs 4 values, but [3]int `: {"turn": [3]int{}},
	} {
		all := scaleBindings(&[]item{{}}, make([]byte, 4))
		for name, value := range change {
			all[name] = value
		}
		err := shader.Run(t.Context(), slir.Dispatch{Bind: all})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with %v, got %v; want %q", change, err, want)
		}
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	shader := load(t, `RWStructuredBuffer<uint> n; [numthreads(1, 1, 1)] void main() { while (n[0] == 0) n[1]++; }`)
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	err := shader.Run(ctx, slir.Dispatch{Bind: slir.Bindings{"n": []uint32{0, 0}}})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func init() {
	passes.Register(passes.Pass{Name: "crash", Run: func(*ir.Module, *passes.Context) { panic("oops") }})
	passes.Register(passes.Pass{Name: "drop-return", Run: func(m *ir.Module, _ *passes.Context) {
		m.Funcs[0].Body = m.Funcs[0].Body[:len(m.Funcs[0].Body)-1]
	}})
}

func TestAPanicIsAnError(t *testing.T) {
	_, err := slir.Load(&slir.Options{Passes: []string{"crash"}}, slir.Source{Name: "a.hlsl", Text: []byte(scale)})
	if fault, ok := errors.AsType[*slir.Fault](err); !ok || fault.Pass != "crash" {
		t.Errorf("got %v", err)
	}
}

func TestAPassThatBreaksTheIRIsNamed(t *testing.T) {
	opts := &slir.Options{Passes: []string{"promote", "drop-return", "fold"}}
	_, err := slir.Load(opts, slir.Source{Name: "a.hlsl", Text: []byte(scale)})
	fault, ok := errors.AsType[*slir.Fault](err)
	if !ok || fault.Pass != "drop-return" || !strings.Contains(fault.Message, "invalid IR") {
		t.Errorf("got %v", err)
	}
}

func TestSanitizeSeesWhatOptimizationRemoves(t *testing.T) {
	shader, err := slir.Load(nil, slir.Source{Name: "a.hlsl", Text: []byte(`RWStructuredBuffer<uint> n;
		[numthreads(1, 1, 1)] void main() { n[0] = 7 / n[1] * 0 + 5; }`)})
	if err != nil {
		t.Fatal(err)
	}
	n := []uint32{0, 0}
	err = shader.Run(t.Context(), slir.Dispatch{Bind: slir.Bindings{"n": n}, Sanitize: true})
	if found, _ := errors.AsType[diag.Diagnostics](err); len(found) != 1 || found[0].Code != "division-by-zero" {
		t.Errorf("got %v", err)
	}
	n[0], n[1] = 0, 1
	err = shader.Run(t.Context(), slir.Dispatch{Bind: slir.Bindings{"n": n}, Sanitize: true})
	if err != nil || n[0] != 5 {
		t.Errorf("got %v and %v", n, err)
	}
}

// tests/run.sh runs this under the race detector too.
func TestConcurrentUse(t *testing.T) {
	source := slir.Source{Name: "test.hlsl", Text: []byte(scale)}
	for _, target := range []slir.Target{slir.SPIRV, slir.HLSL, slir.LLVM, slir.IR} {
		opts := &slir.Options{Target: target, DebugInfo: true}
		shader, err := slir.Load(opts, source)
		if err != nil {
			t.Fatal(err)
		}
		want, err := slir.Compile(opts, source)
		kernel, err2 := shader.Kernel(nil)
		if err := errors.Join(err, err2); err != nil {
			t.Fatal(err)
		}
		var group sync.WaitGroup
		for range 8 {
			group.Go(func() {
				items, other := []item{{}}, []item{{}}
				compiled, err1 := slir.Compile(opts, source)
				emitted, err2 := shader.Emit()
				_, err3 := shader.Reflect()
				err4 := kernel.Run(t.Context(), slir.Dispatch{Bind: scaleBindings(&items, make([]byte, 4))})
				err5 := shader.Run(t.Context(), slir.Dispatch{Bind: scaleBindings(&other, make([]byte, 4))})
				if err := errors.Join(err1, err2, err3, err4, err5); err != nil {
					t.Error(err)
				} else if !bytes.Equal(compiled.Code, want.Code) || !bytes.Equal(emitted.Code, want.Code) {
					t.Errorf("%s: the code differs", target)
				} else if items[0].V.Z != 50 || items[0] != other[0] {
					t.Errorf("%s: the results differ", target)
				}
			})
		}
		group.Wait()
	}
}

// byColumn is a matrix as gen-go declares it.
type byColumn [2][2]float32

func (byColumn) ByColumn() bool { return true }

func TestRunTakesAMatrixAsItIsStored(t *testing.T) {
	items := []item{{}}
	all := scaleBindings(&items, make([]byte, 4))
	all["turn"] = byColumn{{1, 3}, {2, 4}}
	if err := load(t, scale).Run(t.Context(), slir.Dispatch{Bind: all}); err != nil {
		t.Fatal(err)
	}
	if v := items[0].V; v.X != 1 || v.Y != 2 {
		t.Errorf("the first row is %v, %v; want 1, 2", v.X, v.Y)
	}
}

func TestRunSharesASliceThatHasTwoNames(t *testing.T) {
	shader := load(t, `RWStructuredBuffer<int> a, b; [numthreads(1, 1, 1)] void main() { a[0] = 1; b[1] = b[0] + 1; }`)
	both := make([]int32, 2)
	if err := shader.Run(t.Context(), slir.Dispatch{Bind: slir.Bindings{"a": both, "b": both}}); err != nil {
		t.Fatal(err)
	}
	if both[0] != 1 || both[1] != 2 {
		t.Errorf("got %v, want [1 2]", both)
	}
}
