package tests

import (
	"path/filepath"
	"testing"
)

// The picture in the docs is what its shader draws. Rays that graze an edge may go either way.
func TestRenderedExample(t *testing.T) {
	t.Parallel()
	succeed(t, "../docs", slirPath(t), "render", "examples/spheres.slang", "-golden", "images/spheres.png",
		"-tolerance", "2", "-max-different", "50", "-diff", filepath.Join(t.TempDir(), "diff.png"))
}
