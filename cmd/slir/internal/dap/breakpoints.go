package dap

import (
	"slices"

	"github.com/slir-lang/slir/backends/engine/debug"
)

// The kinds of failure that an editor can turn off.
const (
	sanitizerFilter = "sanitizer"
	expectFilter    = "expect"
)

// A breakpoint is one as the editor knows it.
type breakpoint struct {
	id     int
	file   string
	line   int
	placed int // as the editor was last told; 0 for nowhere
}

func (s *server) describe(b breakpoint) object {
	if b.placed == 0 {
		const why = "no code that has been loaded so far has this line"
		return object{"id": b.id, "verified": false, "line": b.line + s.lineShift, "message": why}
	}
	return object{"id": b.id, "verified": true, "line": b.placed + s.lineShift}
}

func (s *server) setBreakpoints(args struct {
	Source      struct{ Path string }
	Breakpoints []debug.Breakpoint
}) (object, error) {
	file, described := args.Source.Path, []object{}
	s.breakpoints = slices.DeleteFunc(s.breakpoints, func(b breakpoint) bool { return b.file == file })
	for i := range args.Breakpoints {
		args.Breakpoints[i].Line -= s.lineShift
		line := args.Breakpoints[i].Line
		s.lastID++
		b := breakpoint{id: s.lastID, file: file, line: line, placed: s.session.Place(file, line)}
		s.breakpoints, described = append(s.breakpoints, b), append(described, s.describe(b))
	}
	if !s.launch.NoDebug {
		s.session.SetBreakpoints(file, args.Breakpoints)
	}
	return object{"breakpoints": described}, nil
}

// updateBreakpoints tells of those that code has since been loaded for, as by a later step or test.
func (s *server) updateBreakpoints() {
	for i, b := range s.breakpoints {
		if placed := s.session.Place(b.file, b.line); placed != b.placed {
			s.breakpoints[i].placed = placed
			s.event("breakpoint", object{"reason": "changed", "breakpoint": s.describe(s.breakpoints[i])})
		}
	}
}

func (s *server) setExceptionBreakpoints(args struct{ Filters []string }) (object, error) {
	s.session.IgnoresSanitizer.Store(s.launch.NoDebug || !slices.Contains(args.Filters, sanitizerFilter))
	s.session.IgnoresExpectations.Store(s.launch.NoDebug || !slices.Contains(args.Filters, expectFilter))
	return nil, nil
}
