package spirv

import (
	"cmp"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/spv"
)

const debugInfo = "NonSemantic.Shader.DebugInfo.100"

// lines is what the module says of its source.
type lines struct {
	sources map[id]*source // by the OpString of the name
	last    *source        // the one that a continuation adds to
	current diag.Pos
}

// A source is a file that the module was compiled from.
type source struct {
	name      string
	text      []byte // empty unless the module has it
	file      *diag.File
	starts    []int // of its lines
	positions map[[2]word]diag.Pos
}

// noteLine gives an instruction its position, and reports whether it is no more than a note.
func (r *reader) noteLine(in *instruction) (isNote bool) {
	in.pos = r.current
	switch in.op {
	case spv.OpSource:
		if len(in.args) > 3 {
			r.startText(in.args[2], r.text(in.args[3:]))
		}
	case spv.OpSourceContinued:
		r.continueText(r.text(in.args))
	case spv.OpLine:
		r.current = r.position(r.source(in.args[0]), in.args[1], in.args[2])
	case spv.OpNoLine:
		r.current = 0
	case spv.OpFunctionEnd:
		r.current = 0
		return false
	case spv.OpExtInst, spv.OpExtInstWithForwardRefsKHR:
		if r.sets[in.args[0]] == debugInfo {
			r.noteDebugInfo(in.args[1], in.args[2:])
		}
		return r.isNote(in)
	default:
		return false
	}
	return true
}

// isNote reports whether an extended instruction does nothing when it runs.
func (r *reader) isNote(in *instruction) bool {
	set := r.sets[in.args[0]]
	return strings.HasPrefix(set, "NonSemantic.") && set != debugPrintf || set == "OpenCL.DebugInfo.100"
}

// noteDebugInfo takes the lines and the names from the non-semantic debug information.
func (r *reader) noteDebugInfo(op word, args []word) {
	// describe names an id after a description, whose first operand is a name.
	describe := func(x, description id) {
		if d := r.def(description); d.op == spv.OpExtInst && len(d.args) > 2 {
			r.giveName(whole(x), r.stringOf(d.args[2]))
		}
	}
	switch op {
	case spv.NonSemanticDebugSource:
		if len(args) > 1 {
			r.startText(args[0], r.stringOf(args[1]))
		}
	case spv.NonSemanticDebugSourceContinued:
		r.continueText(r.stringOf(r.arg(args, 0)))
	case spv.NonSemanticDebugLine:
		file := r.source(r.arg(r.def(r.arg(args, 0)).args, 2))
		r.current = r.position(file, r.literal(r.arg(args, 1)), r.literal(r.arg(args, 3)))
	case spv.NonSemanticDebugNoLine:
		r.current = 0
	case spv.NonSemanticDebugDeclare, spv.NonSemanticDebugFunctionDefinition:
		describe(r.arg(args, 1), args[0])
	case spv.NonSemanticDebugGlobalVariable:
		r.giveName(whole(r.arg(args, 7)), r.stringOf(args[0]))
	}
}

// stringOf returns the text of an OpString, and "" for anything else.
func (r *reader) stringOf(x id) string {
	if in := r.def(x); in.op == spv.OpString {
		return r.text(in.args)
	}
	return ""
}

func (r *reader) source(name id) *source {
	if r.sources == nil {
		r.sources = map[id]*source{}
	}
	if r.sources[name] == nil {
		r.sources[name] = &source{name: cmp.Or(printable(r.stringOf(name)), r.name), positions: map[[2]word]diag.Pos{}}
	}
	return r.sources[name]
}

func (r *reader) startText(name id, text string) {
	r.last = r.source(name)
	r.last.text = []byte(text)
}

func (r *reader) continueText(text string) {
	if r.last != nil {
		r.last.text = append(r.last.text, text...)
		r.need(len(r.last.text) <= MaxSize, "the text of a source is longer than a module can be")
	}
}

// open adds the text of a source to the files, unless its lines have other numbers than they seem to.
func (s *source) open(files *diag.FileSet) {
	text := diag.Decode(s.text)
	if strings.HasPrefix(text, "// OpModuleProcessed") { // what glslang puts before the source
		_, text, _ = strings.Cut(text, "#line 1\n")
	}
	s.starts = []int{}
	if text == "" || strings.Contains("\n"+text, "\n#line") {
		return
	}
	s.file = files.AddFile(s.name, text)
	offset := 0
	for line := range strings.Lines(text) {
		s.starts, offset = append(s.starts, offset), offset+len(line)
	}
}

// position returns the place of a line and a column. Without a column, that is the first word of the line.
func (r *reader) position(s *source, line, column word) diag.Pos {
	key := [2]word{line, column}
	if pos, known := s.positions[key]; known || line == 0 || max(line, column) > math.MaxInt32 {
		return pos
	}
	if s.starts == nil {
		s.open(r.m.Files)
	}
	if int(line) > len(s.starts) {
		s.positions[key] = r.m.Files.AddPosition(diag.Position{File: s.name, Line: int(line), Col: max(int(column), 1)})
		return s.positions[key]
	}
	start := s.starts[line-1]
	text, _, _ := strings.Cut(s.file.Text[start:], "\n")
	offset := len(text) - len(strings.TrimLeft(text, " \t"))
	if int(column) > offset && int(column) <= len(text) && utf8.RuneStart(text[column-1]) {
		offset = int(column) - 1
	}
	s.positions[key] = s.file.Pos(start + offset)
	return s.positions[key]
}
