package shadertest_test

import (
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/slir-lang/slir/backends/engine"
	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/tests/shadertest"
)

const functions = "testdata/functions.slang"

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func mentions(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestArguments(t *testing.T) {
	for name, e := range map[string]engine.Engine{"sanitized": nil, "optimized": interp.Engine{}} {
		t.Run(name, func(t *testing.T) {
			history, values := []float32{0}, []float32{4, 5}
			opts := &shadertest.Options{Engine: e, Bind: map[string]any{"gain": 2, "history": history}}
			shadertest.Func[func([]float32)](t, functions, "scale", opts)(values)
			equal(t, append(values, history...), []float32{8, 5, 4})

			type Body struct {
				At, Speed [2]float32
				Moved     bool
			}
			body := Body{Speed: [2]float32{1, 2}}
			shadertest.Func[func(*Body, float64)](t, functions, "Body.step", opts)(&body, 0.5)
			equal(t, body, Body{[2]float32{0.5, 1}, [2]float32{1, 2}, true})

			quotient, rest := 0, 100
			shadertest.Func[func(int, int, *int, *int)](t, functions, "divide", opts)(7, 2, &quotient, &rest)
			equal(t, []int{quotient, rest}, []int{3, 101})

			apply := shadertest.Func[func([2][2]float32, []float32) []float32](t, functions, "apply", opts)
			equal(t, apply([2][2]float32{{1, 2}, {3, 4}}, []float32{1, 0}), []float32{1, 3})

			picture := image.NewNRGBA(image.Rect(0, 0, 2, 2))
			picture.Pix[1] = 255
			corner := shadertest.Func[func(image.Image, engine.Sampler) [4]float32](t, functions, "corner", opts)
			equal(t, corner(picture, engine.Sampler{Filter: engine.Nearest}), [4]float32{0, 1, 0, 0})
		})
	}
}

func TestOverloads(t *testing.T) {
	equal(t, shadertest.Func[func(int32) int](t, functions, "kind", nil)(0), 1)
	equal(t, shadertest.Func[func(float32) int](t, functions, "kind", nil)(0), 2)
	equal(t, shadertest.Func[func([2]float64) int](t, functions, "kind", nil)([2]float64{}), 3)
}

func TestConcurrentCallsAreIndependent(t *testing.T) {
	next := shadertest.Func[func() int](t, functions, "next", nil)
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() { equal(t, next()+next(), 22) })
	}
	callers.Wait()
}

func loadError[F any](name string) error {
	_, err := shadertest.Load[F](functions, name, nil)
	return err
}

func TestMistakes(t *testing.T) {
	mentions(t, loadError[int]("next"), "no function type")
	mentions(t, loadError[func() int]("nxt"), `did you mean "next"`)
	mentions(t, loadError[func(int) int]("next"), "its parameters number 0, not 1")
	mentions(t, loadError[func()]("next"), "only one of them has a result")
	mentions(t, loadError[func() string]("next"), "cannot use string as int")
	mentions(t, loadError[func(int, int, int, *int)]("divide"), "quotient, which must be a pointer")
	mentions(t, loadError[func(float64) int]("kind"), "fits both kind(int) and kind(float)")

	divide := shadertest.Func[func(int, int, *int, *int) error](t, functions, "divide", nil)
	mentions(t, divide(1, 0, new(int), new(int)), "integer division by zero")
	mentions(t, divide(1<<40, 1, new(int), new(int)), "x: 1099511627776 is no value of type int")
	mentions(t, divide(1, 1, new(int), nil), "rest: cannot use nil")
	mentions(t, shadertest.Func[func([]float32) error](t, functions, "scale", nil)([]float32{1}), "nothing is bound to")
	brief := &shadertest.Options{Timeout: time.Millisecond}
	mentions(t, shadertest.Func[func() error](t, functions, "spin", brief)(), "timed out")
}

// A failure can be seen only from outside the test, so this one runs itself again.
func TestRunFails(t *testing.T) {
	const inside = "SHADERTEST_INSIDE"
	if os.Getenv(inside) != "" {
		var opts shadertest.Options
		const text = "void testGood() { expect(true); }\nvoid testBad() { expectEqual(1, 2); }"
		opts.Compile.FS = fstest.MapFS{"a_test.hlsl": {Data: []byte(text)}}
		shadertest.Run(t, ".", &opts)
		return
	}
	cmd := exec.Command(os.Args[0], "-test.v", "-test.run=^TestRunFails$")
	cmd.Env = append(os.Environ(), inside+"=1")
	out, _ := cmd.CombinedOutput()
	for _, want := range []string{
		"PASS: TestRunFails/a_test.hlsl/testGood",
		"FAIL: TestRunFails/a_test.hlsl/testBad",
		"a_test.hlsl:2:18: error: expectEqual failed: got 1, want 2",
	} {
		if !strings.Contains(string(out), want) {
			t.Errorf("the output lacks %q:\n%s", want, out)
		}
	}
}

func BenchmarkCall(b *testing.B) {
	file := filepath.Join(b.TempDir(), "square.slang")
	if err := os.WriteFile(file, []byte("float square(float x) { return x * x; }"), 0o666); err != nil {
		b.Fatal(err)
	}
	square := shadertest.Func[func(float32) float32](b, file, "square", nil)
	b.ReportAllocs()
	for b.Loop() {
		if square(3) != 9 {
			b.Fatal("wrong square")
		}
	}
}
