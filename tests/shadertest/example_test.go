package shadertest_test

import (
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/slir-lang/slir/tests/shadertest"
)

const (
	examples = "../../docs/examples"
	color    = examples + "/color.slang"
)

func TestShaders(t *testing.T) { shadertest.Run(t, examples, nil) }

func TestToSRGB(t *testing.T) {
	toSRGB := shadertest.Func[func(testing.TB, float32) float32](t, color, "toSRGB", nil)
	for linear, want := range map[float32]float64{0: 0, 0.001: 0.01292, 0.214: 0.5, 1: 1} {
		if got := toSRGB(t, linear); math.Abs(float64(got)-want) > 1e-4 {
			t.Errorf("toSRGB(%v) = %v, want %v", linear, got, want)
		}
	}
}

func FuzzPacking(f *testing.F) {
	unpack := shadertest.Func[func(testing.TB, uint32) [4]float32](f, color, "unpackColor", nil)
	pack := shadertest.Func[func(testing.TB, [4]float32) uint32](f, color, "packColor", nil)
	f.Add(uint32(0x80ff0001))
	f.Fuzz(func(t *testing.T, word uint32) {
		if got := pack(t, unpack(t, word)); got != word {
			t.Errorf("%#x comes back as %#x", word, got)
		}
	})
}

func ExampleLoad() {
	type RGB struct{ R, G, B float32 }
	luminance, err := shadertest.Load[func(RGB) float32](color, "luminance", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(luminance(RGB{G: 1}))
	// Output: 0.7152
}

// A last result of type error receives what the sanitizer finds.
func ExampleLoad_undefinedBehaviour() {
	sum, err := shadertest.Load[func(values []int32, n int) (int, error)]("testdata/functions.slang", "sum", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sum([]int32{1, 2, 3}, 3))
	fmt.Println(sum([]int32{1, 2, 3}, 4))
	// Output:
	// 6 <nil>
	// 0 testdata/functions.slang:5:25: error: index 3 is out of bounds: values has 3 elements [out-of-bounds]
	//  5 |         total += values[i];
	//    |                         ^
	// note: in sum, by invocation (0, 0, 0) of workgroup (0, 0, 0)
}
