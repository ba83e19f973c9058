package tests

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Go's maps change their order from run to run, so a few runs show an output that depends on it.
func TestOutputsAreDeterministic(t *testing.T) {
	t.Parallel()
	kernels, _ := filepath.Glob("bench/kernels/*.hlsl")
	examples, _ := filepath.Glob("testdata/formats/v1/*.slang")
	if len(kernels) == 0 || len(examples) == 0 {
		t.Fatal("there are no shaders")
	}
	for _, path := range append(kernels, examples...) {
		for _, target := range []string{"spirv", "hlsl", "llvm", "ir"} {
			if target == "llvm" && filepath.Ext(path) == ".slang" {
				continue // it has graphics stages
			}
			var first []byte
			for _, procs := range []string{"1", "2", "7"} {
				cmd := exec.Command(slirPath(t), path, "-g", "-target", target)
				cmd.Env = append(os.Environ(), "GOMAXPROCS="+procs)
				out, err := cmd.Output()
				if err != nil || first != nil && !bytes.Equal(out, first) {
					t.Errorf("%s, for %s, differs with GOMAXPROCS=%s (%v)", path, target, procs, err)
				}
				first = out
			}
		}
	}
}
