package spirv

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/spv"
)

func (e *emitter) debugName(v *ir.Value) {
	if e.opts.Debug {
		e.name(e.ids[v.ID], v.Name)
	}
}

// markLine tells debuggers that the next instructions are those of v.
func (e *emitter) markLine(v *ir.Value) {
	if !e.opts.Debug {
		return
	}
	if e.debug != nil {
		e.scope = cmp.Or(v.Scope, e.scope)
		e.markDebugLine()
		return
	}
	at := e.m.Files.Position(e.pos)
	if !at.IsValid() || at.File == e.line.File && at.Line == e.line.Line {
		return
	}
	if e.files[at.File] == 0 {
		e.files[at.File] = e.newText(at.File)
		if file := e.m.Files.File(e.pos); file.Name == at.File && file.Text != "" && !e.opts.OmitSource {
			e.embedSource(e.files[at.File], file.Text)
		}
	}
	e.line = at
	e.text.add(spv.OpLine, e.files[at.File], word(at.Line), word(at.Col))
}

// embedSource includes the text of a file, so that a debugger need not find it.
func (e *emitter) embedSource(file id, text string) {
	const shaderModel = 600
	op, head := spv.OpSource, []word{spv.SourceLanguageHLSL, shaderModel, file}
	for _, chunk := range sourceChunks(text) {
		e.sources.addText(op, head, chunk)
		op, head = spv.OpSourceContinued, nil
	}
}

// sourceChunks cuts a text into strings that each fit in an instruction.
func sourceChunks(text string) (chunks []string) {
	const maxChunk = 4 * (maxWords - 8)
	for text = strings.ReplaceAll(text, "\x00", " "); text != ""; {
		n := min(len(text), maxChunk)
		for n < len(text) && n > maxChunk-utf8.UTFMax && !utf8.RuneStart(text[n]) {
			n--
		}
		chunks, text = append(chunks, text[:n]), text[n:]
	}
	return chunks
}
