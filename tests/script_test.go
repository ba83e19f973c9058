package tests

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/slir-lang/slir/tests/internal/tools"
)

type scriptTestKey struct{}

func TestScripts(t *testing.T) {
	t.Parallel()
	bin := filepath.Dir(slirPath(t))
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
			env.Setenv("SLIR_CACHE", filepath.Join(env.WorkDir, ".cache"))
			env.Values[scriptTestKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand, "needs": needsCommand},
	})
}

// statusCommand is "status N COMMAND...".
func statusCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N COMMAND...")
	}
	status, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// needsCommand is "needs TOOL...".
func needsCommand(ts *testscript.TestScript, _ bool, names []string) {
	for _, name := range names {
		if err := missing(name); err != nil && tools.Required() {
			ts.Fatalf("%v", err)
		} else if err != nil {
			ts.Value(scriptTestKey{}).(testscript.T).Skip(err)
		}
	}
}
