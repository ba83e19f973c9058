package tests

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// The passes cannot use the front end, so they embed the traversal of scenes as IR. Its first line says of which
// source, so that only a change there, and none in the compiler, puts it out of date.
func TestTraversalIsCompiled(t *testing.T) {
	t.Parallel()
	const path = "../passes/internal/legalize/traversal"
	source, err := os.ReadFile(path + ".hlsl")
	if err != nil {
		t.Fatal(err)
	}
	sum := sha256.Sum256([]byte(strings.ReplaceAll(string(source), "\r", "")))
	header := fmt.Sprintf("// Code generated from traversal.hlsl, whose SHA-256 starts with %x. DO NOT EDIT.", sum[:8])
	if stored, _ := os.ReadFile(path + ".slir"); strings.HasPrefix(string(stored), header) {
		return
	}
	if !tools.Updating() {
		t.Fatalf("%s.slir is out of date; SLIR_UPDATE=1 rewrites it", path)
	}
	cmd := exec.Command(slirPath(t), "compile", path+".hlsl", "-T", "lib_6_5", "-O2", "-target", "ir")
	cmd.Stderr = t.Output()
	compiled, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path+".slir", fmt.Appendf(nil, "%s\n%s", header, compiled), 0o666); err != nil {
		t.Fatal(err)
	}
}
