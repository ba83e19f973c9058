package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir"
	"github.com/slir-lang/slir/frontend/driver/flags"
)

// preprocessFlags ask for the preprocessor's output, in place of code.
type preprocessFlags struct {
	only   bool
	toFile bool // as in dxc, it goes to a file even if none is named
	path   string
}

func (c *compileFlags) declarePreprocessing(fs *flags.Set) {
	p := &c.preprocess
	fs.Action("P", "only preprocess, to -Fi or -o (default: the input's name with .i)", func() {
		p.only, p.toFile = true, true
	})
	fs.Joined("Fi", "FILE", "where -P writes", flags.Assign(&p.path))
	fs.Bool("output-preprocessor", "only preprocess, to -o or standard output; so does -E with no name", &p.only)
	fs.Action("H", "list the included files on standard error, with a dot for each level", func() {
		c.Options.OnInclude = func(name string, depth int) {
			fmt.Fprintln(c.stderr, strings.Repeat(".", depth), name)
		}
	})
	fs.HiddenAlias("Vi", "H")
	fs.HiddenAlias("output-includes", "H")
}

func (c *compileFlags) preprocessAll(paths []string) error {
	p := c.preprocess
	switch {
	case len(c.outs) > 1 || len(c.outs) == 1 && p.path != "":
		return flags.Usagef("preprocessing has one output")
	case len(c.outs) == 1:
		p.path = c.outs[0].path
	case p.toFile && len(paths) != 1:
		return flags.Usagef("-P takes one file; name its output with -Fi")
	case p.toFile && paths[0] != "-":
		p.path = cmp.Or(p.path, strings.TrimSuffix(paths[0], filepath.Ext(paths[0]))+".i")
	}
	sources, err := c.sources(paths)
	if err != nil {
		return err
	}
	all := outputFile{path: cmp.Or(p.path, "-")}
	var inputs []string
	for _, source := range sources {
		opts, err := c.OptionsFor(source)
		if err != nil {
			return err
		}
		output, err := slir.Preprocess(opts, source)
		if err != nil {
			return err
		}
		c.report(output.Warnings)
		all.data, inputs = append(all.data, output.Code...), append(inputs, c.inputsOf(source, output)...)
	}
	files := []outputFile{all}
	depfile, err := c.deps.file(job{paths: paths}, files, inputs)
	if err != nil {
		return err
	} else if c.deps.only {
		files = nil
	}
	return c.writeAll(append(files, depfile...))
}
