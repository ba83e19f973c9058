package shapes

import (
	"fmt"
	"testing"

	"github.com/slir-lang/slir"
)

func TestEachShapeCompiles(t *testing.T) {
	for _, s := range All() {
		if _, err := slir.Compile(&slir.Options{Target: slir.SPIRV}, s.Source(20)); err != nil {
			t.Errorf("%s: %v", s.Name, err)
		}
	}
}

// Ten times the size should take about ten times the time and the bytes.
func BenchmarkGrowth(b *testing.B) {
	for _, s := range All() {
		for _, n := range []int{s.Size, 10 * s.Size} {
			b.Run(fmt.Sprint(s.Name, "/", n), func(b *testing.B) {
				source := s.Source(n)
				b.ReportAllocs()
				for b.Loop() {
					if _, err := slir.Compile(&slir.Options{Target: slir.SPIRV}, source); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
