package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// suite times "slir test" on one file of many small tests, in processor time.
func (b *bench) suite() {
	heading("tests", "CPU ms", "peak MB")
	for _, tests := range []int{300, 3000} {
		var text strings.Builder
		for i := range tests {
			fmt.Fprintf(&text, "int add%[1]d(int x) { return x + %[1]d; }\n", i)
			fmt.Fprintf(&text, "void testAdd%[1]d() { expectEqual(add%[1]d(1), %[2]d); }\n", i, i+1)
		}
		path, peak := filepath.Join(b.dir, "many_test.slang"), 0.0
		check(os.WriteFile(path, []byte(text.String()), 0o666))
		ms := medians(5, func() time.Duration {
			_, _, state := execute(nil, b.slir, "test", path)
			peak = max(peak, peakMegabytes(state))
			return state.UserTime() + state.SystemTime()
		})
		fmt.Printf("| %d | %.0f | %.0f |\n", tests, ms[0], peak)
	}
}
