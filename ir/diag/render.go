package diag

import (
	"strconv"
	"strings"
	"unicode"
)

const (
	tabWidth = 4
	// maxExcerpt bounds the characters shown on each side of the caret, as generated code has long lines.
	maxExcerpt = 100
)

// Render returns the diagnostic and its notes, each with its source line and a caret.
// With color, the text holds ANSI escapes.
func (d *Diagnostic) Render(color bool) string {
	paint := func(code, text string) string {
		if !color {
			return text
		}
		return "\x1b[" + code + "m" + text + "\x1b[0m"
	}
	var out strings.Builder
	if place := d.Position.String(); place != "" {
		out.WriteString(paint("1", place+":") + " ")
	}
	out.WriteString(paint(d.Severity.color(), string(d.Severity)+":") + " " + strings.Map(visible, d.Message))
	if d.Code != "" {
		out.WriteString(" [" + d.Code + "]")
	}
	out.WriteByte('\n')
	if d.Source != "" {
		line, indent := excerpt(d.Source, d.Col)
		number := " " + strconv.Itoa(d.Line)
		out.WriteString(number + " | " + line + "\n")
		out.WriteString(strings.Repeat(" ", len(number)) + " | " + strings.Repeat(" ", indent) + paint("1;32", "^") + "\n")
	}
	for _, note := range d.Notes {
		out.WriteString(note.Render(color))
	}
	return out.String()
}

func (s Severity) color() string {
	switch s {
	case Error:
		return "1;31"
	case Warning:
		return "1;35"
	}
	return "1;36"
}

// excerpt returns the line as it is shown, and the terminal cells that lie before column col.
func excerpt(source string, col int) (line string, indent int) {
	runes := []rune(source)
	caret := min(max(col-1, 0), len(runes))
	first, end := max(caret-maxExcerpt, 0), min(caret+maxExcerpt, len(runes))
	var out strings.Builder
	cells := 0
	if first > 0 {
		cells, _ = out.WriteString("...")
	}
	indent = cells
	for i, r := range runes[first:end] {
		if r == '\t' {
			n, _ := out.WriteString(strings.Repeat(" ", tabWidth-cells%tabWidth))
			cells += n
		} else {
			out.WriteRune(visible(r))
			cells += width(r)
		}
		if first+i < caret {
			indent = cells
		}
	}
	if end < len(runes) {
		out.WriteString("...")
	}
	return out.String(), indent
}

// visible keeps a shader's control characters from reaching the terminal.
func visible(r rune) rune {
	if unicode.IsControl(r) && r != '\n' {
		return unicode.ReplacementChar
	}
	return r
}

// wide holds the East Asian and emoji blocks, whose characters take two cells.
var wide = [...][2]rune{
	{0x1100, 0x115F}, {0x2E80, 0x303E}, {0x3041, 0xA4CF}, {0xAC00, 0xD7A3}, {0xF900, 0xFAFF}, {0xFE30, 0xFE6F},
	{0xFF00, 0xFF60}, {0xFFE0, 0xFFE6}, {0x1F300, 0x1F64F}, {0x1F680, 0x1F6FF}, {0x1F900, 0x1FAFF}, {0x20000, 0x3FFFD},
}

func width(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	for _, block := range wide {
		if block[0] <= r && r <= block[1] {
			return 2
		}
	}
	return 1
}
