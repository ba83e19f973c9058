package tests

import (
	"path/filepath"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// The header of docs/examples/host is what C programs know of the output.
func TestLLVMOutputLinksIntoC(t *testing.T) {
	clang := tools.Need(t, "clang")
	for _, c := range []struct{ dir, shader, want string }{
		{"../docs/examples/host", "sums.hlsl", "2016 2934\n"},
		{
			"testdata/link", "fields.hlsl",
			"version 1, 3 x 1 x 1, batch fits, prints 1\n0 says %d %v2f: 4/1 11/2 = 10\n1 says %d " +
				"%v2f: 4/1 11/2 = 21\ncounter 2: 10 21\nstopped\n",
		},
	} {
		for _, level := range []string{"-O0", "-O2"} {
			out := t.TempDir()
			code, program := filepath.Join(out, "shader.ll"), filepath.Join(out, "host.exe")
			succeed(t, c.dir, slirPath(t), "compile", c.shader, level, "-o", code)
			include, _ := filepath.Abs("../docs/examples/host")
			succeed(t, c.dir, clang, level, "-Wno-override-module", "-I", include, "main.c", code, "-lm", "-o", program)
			if got := succeed(t, out, program); got != c.want {
				t.Errorf("%s at %s prints\n%s\nwant\n%s", c.shader, level, got, c.want)
			}
		}
	}
}
