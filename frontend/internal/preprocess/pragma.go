package preprocess

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// pragma obeys the line of a #pragma. Engines put pragmas of their own in shaders, so those
// that are unknown pass in silence.
func (p *preprocessor) pragma(line []syntax.Token) {
	switch line[0].Text {
	case "once":
		if p.once == nil {
			p.once = map[*diag.File]bool{}
		}
		p.once[p.in.file] = true
	case "pack_matrix":
		p.packMatrix(line)
	}
}

func (p *preprocessor) packMatrix(line []syntax.Token) {
	if p.NoPacking {
		p.Diags.Warnf(line[0].Pos, "ignored-pragma",
			"as in slangc, #pragma pack_matrix has no effect; write row_major, or pass -matrix-layout-row-major")
		return
	}
	packing := Packing{From: len(p.out.Tokens)}
	if groupLen(line[1:]) == 0 {
		p.expected(`"(row_major)" or "(column_major)"`, line[1])
		return
	}
	switch t := line[2]; t.Text {
	case "row_major":
		packing.Major = syntax.RowMajor
	case "column_major":
		packing.Major = syntax.ColumnMajor
	case ")":
	default:
		p.expected("row_major or column_major", t)
		return
	}
	p.out.Packing = append(p.out.Packing, packing)
}

// pragmaOperator obeys _Pragma("..."). It reports false if no "(" follows the word.
func (p *preprocessor) pragmaOperator(word syntax.Token) bool {
	if !p.opens() {
		return false
	}
	p.recorder.isOn = false // a pragma does more than give tokens
	arg := p.take()
	if arg.Kind != syntax.String || p.take().Kind != syntax.RParen {
		p.Diags.Errorf(word.Pos, "_Pragma takes one string")
		return true
	}
	text, err := syntax.Unquote(arg.Text)
	if err != nil {
		p.Diags.Errorf(arg.Pos, "%v", err)
	}
	s := syntax.Scanner{Text: text}
	line := s.Tokens()
	for i := range line {
		line[i].Pos = word.Pos
	}
	line[len(line)-1].Kind = syntax.Newline
	p.pragma(p.keep("pragma", line))
	return true
}
