package tests

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/slir-lang/slir/tests/internal/tools"
)

func projectRoot(t *testing.T) string {
	t.Helper()
	slirPath(t) // so that the cache of test results notices a changed file
	root, err := tools.Root()
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// checkInstalled has an installed command do its main job, far from the sources.
func checkInstalled(t *testing.T, slir string) {
	t.Helper()
	dir := t.TempDir()
	writeFile(t, dir, "a.slang",
		"RWStructuredBuffer<int> n; [numthreads(1, 1, 1)] void main() { n[0] = max(n[0], 7); }")
	succeed(t, dir, slir, "a.slang", "-o", "a.spv")
	if got := succeed(t, dir, slir, "run", "a.slang", "-bind", "n=1,2"); got != "n = [7, 2]\n" {
		t.Errorf("got %q", got)
	}
}

func writeFile(t testing.TB, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestGoInstall(t *testing.T) {
	t.Parallel()
	bin := t.TempDir()
	install := exec.Command("go", "install", "./cmd/slir")
	install.Dir, install.Env = projectRoot(t), append(os.Environ(), "GOBIN="+bin)
	if out, err := install.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	checkInstalled(t, filepath.Join(bin, "slir"))
}

func TestReleaseArchive(t *testing.T) {
	t.Parallel()
	dir, name := t.TempDir(), "slir-v9.9-"+runtime.GOOS+"-"+runtime.GOARCH
	succeed(t, projectRoot(t), "go", "run", "./cmd/release",
		"-version", "v9.9", "-o", dir, runtime.GOOS+"/"+runtime.GOARCH)
	archives, _ := filepath.Glob(filepath.Join(dir, name+".*"))
	succeed(t, dir, tools.Need(t, "tar"), append([]string{"-xf"}, archives...)...)
	slir := filepath.Join(dir, name, "slir")
	checkInstalled(t, slir)
	if got := succeed(t, dir, slir, "version"); got != "slir v9.9\n" {
		t.Errorf("got %q", got)
	}
}

// An outside module imports the library, and binds the structs that gen-go wrote for it.
func TestOutsideModule(t *testing.T) {
	t.Parallel()
	root := projectRoot(t)
	dir := unpack(t, "testdata/module.txtar")[0].dir
	// The project's own requirements need no network, and bring their checksums.
	mod, _, _ := strings.Cut(strings.Replace(readText(t, "../go.mod"), module, "example.com/outside", 1), "\ntool ")
	writeFile(t, dir, "go.mod", mod+"\nrequire "+module+" v0.0.0\nreplace "+module+" => "+filepath.ToSlash(root)+"\n")
	writeFile(t, dir, "go.sum", readText(t, "../go.sum"))
	for _, scheme := range []string{"d3d", "std", "scalar", "relaxed"} {
		succeed(t, dir, slirPath(t), "gen-go", "shader.hlsl",
			"-layout", scheme, "-package", "main", "-o", scheme+".txt")
		writeFile(t, dir, "types.go", readText(t, filepath.Join(dir, scheme+".txt")))
		if unformatted := succeed(t, dir, "gofmt", "-d", "types.go"); unformatted != "" {
			t.Errorf("%s: gofmt would change the file:\n%s", scheme, unformatted)
		}
		got, want := succeed(t, dir, "go", "run", ".", scheme), readText(t, filepath.Join(dir, "want.txt"))
		if got != want {
			t.Errorf("%s: got %swant %s", scheme, got, want)
		}
	}
}
