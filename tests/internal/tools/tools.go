// Package tools finds the outside programs that tests and benchmarks use, and builds slir for them.
package tools

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Find returns the path of a program, or of the newest that has a version after its name, as
// Debian's clang-19 has.
func Find(name string) (string, error) {
	const newest, oldest = 30, 14
	path, err := exec.LookPath(name)
	for version := newest; err != nil && version >= oldest; version-- {
		path, err = exec.LookPath(fmt.Sprintf("%s-%d", name, version))
	}
	if err != nil {
		return "", fmt.Errorf("%s is not installed", name)
	}
	return path, nil
}

// Required reports whether a missing tool is a failure, as it is in CI.
func Required() bool { return os.Getenv("CI") == "true" }

// Skip ends a test that lacks a tool, unless err is nil.
func Skip(t testing.TB, err error) {
	t.Helper()
	if err != nil && Required() {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("%v; tests/run.sh installs what the tests use", err)
	}
}

// Need returns the path of a program, or ends the test.
func Need(t testing.TB, name string) string {
	t.Helper()
	path, err := Find(name)
	Skip(t, err)
	return path
}

// Root returns the folder of the module.
func Root() (string, error) {
	mod, err := exec.Command("go", "env", "GOMOD").Output()
	return filepath.Dir(strings.TrimSpace(string(mod))), err
}

// Build builds the command into a folder, and returns its path.
func Build(dir string) (string, error) {
	root, err := Root()
	if err != nil {
		return "", err
	}
	// The cache of test results notices only the files that a test itself looks at.
	filepath.WalkDir(root, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && (entry.Name() == ".git" || entry.Name() == "node_modules") {
			return filepath.SkipDir
		}
		return nil
	})
	build := exec.Command("go", "build", "-o", dir+string(filepath.Separator), "./cmd/slir")
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building slir: %w\n%s", err, out)
	}
	return exec.LookPath(filepath.Join(dir, "slir"))
}
