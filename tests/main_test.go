package tests

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// scratch holds the command, and its cache of compiled objects.
var scratch string

func TestMain(m *testing.M) {
	var err error
	scratch, err = os.MkdirTemp("", "slir-tests-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	os.Setenv("SLIR_CACHE", filepath.Join(scratch, "cache"))
	m.Run()
}

var build = sync.OnceValues(func() (string, error) { return tools.Build(scratch) })

// slirPath returns the path of the command, built from this tree.
func slirPath(t testing.TB) string {
	t.Helper()
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// An outcome is what a command did.
type outcome struct {
	stdout, stderr string
	status         int
}

func attempt(t testing.TB, dir, program string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	if err := cmd.Run(); err != nil && cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// succeed runs a command that must work, and returns its output.
func succeed(t testing.TB, dir, program string, args ...string) string {
	t.Helper()
	o := attempt(t, dir, program, args...)
	if o.status != 0 {
		t.Fatalf("%s %s: exit status %d\n%s%s",
			filepath.Base(program), strings.Join(args, " "), o.status, o.stdout, o.stderr)
	}
	return o.stdout
}

var engineProbes = map[string]func() error{"llvm": probe("llvm"), "vulkan": probe("vulkan")}

// probe returns what tells whether an engine runs an empty shader here.
func probe(engine string) func() error {
	return sync.OnceValue(func() error {
		slir, err := build()
		if err != nil {
			return err
		}
		cmd := exec.Command(slir, "run", "-engine", engine, "-")
		cmd.Stdin = strings.NewReader("[numthreads(1, 1, 1)] void main() {}")
		if out, err := cmd.CombinedOutput(); err != nil {
			return errors.Join(fmt.Errorf("the engine %s does not run: %s", engine, bytes.TrimSpace(out)), err)
		}
		return nil
	})
}

// missing returns why an engine or a program cannot be used, or nil.
func missing(name string) error {
	if probe := engineProbes[name]; probe != nil {
		return probe()
	}
	_, err := tools.Find(name)
	return err
}
