package runner

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// declare counts, as not yet run, all the code of a module that was compiled with CheckAll.
func (c *Coverage) declare(m *ir.Module) {
	c.instrument(m.Clone(), "")
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, source := range m.Files.Files() {
		c.file(source.Name, source.Text).isWhole = true
	}
}

// AddUnreached counts the code that no test has compiled, in the shader files among the paths and
// below them. It comes after the tests.
func (c *Coverage) AddUnreached(opts Options, paths ...string) (err error) {
	defer catch(&err)
	names, err := find(opts.Compile.Options.FS, paths, isUnderTest)
	if err != nil {
		return err
	}
	for _, name := range names {
		known := c.files[keyOf(name)]
		if known != nil && known.isWhole {
			continue
		}
		settings := opts.Compile
		settings.Options.CheckAll, settings.Options.Passes = true, []string{}
		shader, err := settings.Load(slir.Source{Name: name})
		switch {
		case isFatal(err):
			return err
		case err == nil:
			c.instrument(shader.Module, keyOf(name))
		case known == nil:
			text, err := opts.readFile(name)
			if err != nil {
				return err
			}
			c.file(name, diag.Decode(text)).guessLines()
		}
	}
	return nil
}

func isUnderTest(name string) bool {
	extensions := []string{".slang", ".hlsl", ".hlsli", ".bwsl"}
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name))) && !frontend.IsTestFile(name)
}

// guessLines stands in for the code of a header that does not compile alone, which would otherwise
// raise the share that is covered. It takes each line with a semicolon.
func (f *coveredFile) guessLines() {
	for i, line := range strings.Split(f.text, "\n") {
		if strings.Contains(line, ";") {
			total(f.lines, i+1)
		}
	}
}
