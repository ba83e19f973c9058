package dap

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/slir-lang/slir/backends/engine/debug"
)

// A handle is a value with parts that the editor may ask for.
type handle struct {
	debug.Value
	path    string // the expression that gives it, if there is one
	isScope bool   // the names of its parts are expressions
}

// span returns the part of n things that a request asks for. A count of 0 means all the rest.
func span(n, start, count int) (first, end int) {
	first = min(max(start, 0), n)
	if count <= 0 {
		return first, n
	}
	return first, first + min(count, n-first)
}

func (s *server) stackTrace(args struct{ StartFrame, Levels int }) (object, error) {
	frames := []object{}
	for i, end := span(len(s.stop.Frames), args.StartFrame, args.Levels); i < end; i++ {
		f := s.stop.Frames[i]
		at := s.stop.Position(f)
		path, _ := filepath.Abs(at.File)
		frames = append(frames, object{
			"id": i + 1, "name": f.Function, "line": at.Line + s.lineShift, "column": 1 + s.columnShift,
			"source": object{"name": filepath.Base(path), "path": path},
		})
	}
	return object{"stackFrames": frames, "totalFrames": len(s.stop.Frames)}, nil
}

// frame returns the innermost for an id of 0.
func (s *server) frame(id int) (debug.Frame, error) {
	if id < 0 || id > len(s.stop.Frames) {
		return debug.Frame{}, fmt.Errorf("there is no frame %d", id)
	}
	return s.stop.Frames[max(id-1, 0)], nil
}

// refer adds to the description of a value how to ask for its parts.
func (s *server) refer(described object, h handle) object {
	described["variablesReference"] = 0
	if h.Len > 0 || h.isScope {
		s.handles = append(s.handles, h)
		described["variablesReference"] = len(s.handles)
	}
	if h.IsIndexed() {
		described["indexedVariables"] = h.Len
	}
	return described
}

func (s *server) scopes(args struct{ FrameID int }) (object, error) {
	f, err := s.frame(args.FrameID)
	if err != nil {
		return nil, err
	}
	var scopes []object
	for _, scope := range s.stop.Scopes(f) {
		described := object{"name": scope.Name, "expensive": scope.IsLarge}
		scopes = append(scopes, s.refer(described, handle{Value: scope.Value, isScope: true}))
	}
	return object{"scopes": scopes}, nil
}

// mostVariables bounds an answer to an editor that asks for a whole buffer.
const mostVariables = 10000

func (s *server) variables(args struct {
	VariablesReference, Start, Count int
	Filter                           string
}) (object, error) {
	if args.VariablesReference < 1 || args.VariablesReference > len(s.handles) {
		return nil, errors.New("the variable is of an earlier stop")
	}
	h, variables := s.handles[args.VariablesReference-1], []object{}
	first, end := span(h.Len, args.Start, args.Count)
	if isOtherKind := args.Filter != "" && (args.Filter == "indexed") != h.IsIndexed(); isOtherKind {
		end = first
	}
	for i := first; i < min(end, first+mostVariables); i++ {
		v := h.Part(i)
		part := handle{Value: v.Value, path: h.pathTo(v.Name)}
		described := object{"name": v.Name, "value": v.String(), "type": v.Type}
		if part.path != "" {
			described["evaluateName"] = part.path
		}
		variables = append(variables, s.refer(described, part))
	}
	if more := end - first - mostVariables; more > 0 {
		rest := object{"name": "...", "value": fmt.Sprint("and ", more, " more")}
		variables = append(variables, s.refer(rest, handle{}))
	}
	return object{"variables": variables}, nil
}

func (h handle) pathTo(part string) string {
	switch {
	case h.isScope:
		return part
	case h.path == "" || strings.Contains(part, " "): // a texel or a lane
		return ""
	case strings.HasPrefix(part, "["):
		return h.path + part
	}
	return h.path + "." + part
}

func (s *server) evaluate(args struct {
	Expression string
	FrameID    int
}) (object, error) {
	f, err := s.frame(args.FrameID)
	if err != nil {
		return nil, err
	}
	v, err := s.stop.Evaluate(f, args.Expression)
	if err != nil {
		return nil, err
	}
	return s.refer(object{"result": v.String(), "type": v.Type}, handle{Value: v}), nil
}
