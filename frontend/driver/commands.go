package driver

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/slir-lang/slir/frontend/driver/flags"
)

// A Command is one entry of a compile_commands.json.
type Command struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Arguments []string `json:"arguments"` // the first is the compiler
	Line      string   `json:"command"`   // the same, as a shell reads it
	Output    string   `json:"output"`    // may be empty
}

// ReadCommands reads a compile_commands.json. Each Directory and File then includes the path that leads to it.
func ReadCommands(path string) (commands []Command, err error) {
	if err := readJSON(path, &commands, false); err != nil {
		return nil, err
	}
	for i := range commands {
		c := &commands[i]
		c.Directory = under(filepath.Dir(path), []string{c.Directory})[0]
		c.File = under(c.Directory, []string{c.File})[0]
	}
	return commands, nil
}

// Args returns what follows the name of the compiler.
func (c Command) Args() (args []string, err error) {
	args = c.Arguments
	if args == nil {
		args, err = shellquote.Split(c.Line)
	}
	if len(args) > 1 && args[1] == "compile" {
		args = args[1:]
	}
	return args[min(1, len(args)):], err
}

// IsOfShader reports whether the file may be a shader. CMake lists a project's C++ too.
func (c Command) IsOfShader() bool {
	others := []string{".c", ".cc", ".cpp", ".cxx", ".c++", ".cppm", ".ixx", ".cu", ".m", ".mm", ".s", ".asm", ".rc"}
	return !slices.Contains(others, strings.ToLower(filepath.Ext(c.File)))
}

// Reading returns the settings with those flags of a command that bear on reading its source. The rest are
// left out, even if slir could not honour them: a shader that dxc makes DXIL of can still be edited.
func (s *Settings) Reading(c Command) (_ *Settings, err error) {
	args, err := c.Args()
	more, fs := s.Clone(), &flags.Set{}
	more.Declare(fs)
	more.DeclareTarget(fs, "")
	if err == nil {
		_, err = fs.Parse(fs.Known(args))
	}
	if err != nil {
		return nil, fmt.Errorf("the command for %s: %w", c.File, err)
	}
	added := more.Options.IncludeDirs[len(s.Options.IncludeDirs):]
	copy(added, under(c.Directory, added))
	more.peer.refused = nil
	return more, nil
}
