package cli

import (
	"path/filepath"

	"github.com/slir-lang/slir/frontend/driver"
	"github.com/slir-lang/slir/frontend/driver/flags"
	"github.com/slir-lang/slir/frontend/lsp"
)

func lspCommand(s *session, fs *flags.Set) func([]string) error {
	settings := &driver.Settings{}
	fs.Action("stdio", "talk over standard input and output, which is the only way", func() {})
	settings.DeclareTarget(fs, "the target whose macros and default layout apply")
	settings.Declare(fs)
	fs.Remove("entry", "stage", "lang", "diagnostics") // each file has its own, and the editor shows them
	return func(args []string) (err error) {
		if len(args) > 0 {
			return flags.Usagef("lsp takes no file; the editor names them")
		}
		if trial := *settings; trial.Resolve() != nil {
			return trial.Resolve()
		}
		for i, dir := range settings.Options.IncludeDirs {
			settings.Options.IncludeDirs[i], err = filepath.Abs(dir)
			if err != nil {
				return err
			}
		}
		defer paceGC(32 << 20)()
		return lsp.Serve(s.stdin, s.stdout, s.stderr, settings, version())
	}
}
