package lsp

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/slir-lang/slir/tests/internal/tools"
)

// TestNeovim drives the command with a real editor, which is set up by the Lua of docs/editors.md.
func TestNeovim(t *testing.T) {
	t.Parallel()
	nvim, dir := tools.Need(t, "nvim"), t.TempDir()
	s := &session{T: t}
	_, err := tools.Build(dir)
	s.must(err)
	manual, err := os.ReadFile("../../docs/editors.md")
	s.must(err)
	_, setup, _ := strings.Cut(string(manual), "```lua\n")
	setup, _, _ = strings.Cut(setup, "```")
	s.must(os.WriteFile(filepath.Join(dir, "init.lua"), []byte(setup), 0o666))
	s.must(os.CopyFS(filepath.Join(dir, "tone"), os.DirFS("../../docs/examples/project/tone")))
	script, err := filepath.Abs("testdata/neovim.lua")
	s.must(err)

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, nvim, "--headless", "-n", "-i", "NONE", "-u", "../init.lua", "-S", script)
	cmd.Dir = filepath.Join(dir, "tone")
	cmd.Env = append(os.Environ(), "PATH="+dir+string(os.PathListSeparator)+os.Getenv("PATH"),
		"XDG_CACHE_HOME="+dir, "XDG_STATE_HOME="+dir, "XDG_DATA_HOME="+dir, "XDG_CONFIG_HOME="+dir)
	out, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "all steps passed") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestVSCodeExtensionStartsBothServers(t *testing.T) {
	t.Parallel()
	out, err := exec.CommandContext(t.Context(), tools.Need(t, "node"), "testdata/extension.js").CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
