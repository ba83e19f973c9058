package diag

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

const (
	tabWidth = 4
	// maxExcerpt bounds the characters shown on each side of the caret, as generated code has long lines.
	maxExcerpt = 100
)

// Render returns the diagnostic and its notes, each with its source line, underlined.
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
		line, marks := d.excerpt()
		underline := strings.TrimLeft(marks, " ")
		indent := marks[:len(marks)-len(underline)]
		number := " " + strconv.Itoa(d.Line)
		out.WriteString(number + " | " + line + "\n")
		out.WriteString(strings.Repeat(" ", len(number)) + " | " + indent + paint("1;32", underline) + "\n")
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

// excerpt returns the source line as it is shown, and the line of marks that goes under it.
func (d *Diagnostic) excerpt() (line, marks string) {
	runes := []rune(d.Source)
	caret := min(max(d.Col-1, 0), len(runes))
	from, to := d.underlined()
	first, end := max(caret-maxExcerpt, 0), min(caret+maxExcerpt, len(runes))
	var shown strings.Builder
	var under []byte // one mark for each terminal cell
	if first > 0 {
		shown.WriteString("...")
		under = append(under, "   "...)
	}
	caretCell := len(under)
	for i := first; i < end; i++ {
		text, size := string(visible(runes[i])), cells(runes[i])
		if runes[i] == '\t' {
			size = tabWidth - len(under)%tabWidth
			text = strings.Repeat(" ", size)
		}
		shown.WriteString(text)
		mark := " "
		if from <= i && i < to {
			mark = "~"
		}
		under = append(under, strings.Repeat(mark, size)...)
		if i < caret {
			caretCell = len(under)
		}
	}
	if end < len(runes) {
		shown.WriteString("...")
	}
	under = append(under, ' ') // the caret may stand past the end of the line
	under[caretCell] = '^'
	return shown.String(), strings.TrimRight(string(under), " ")
}

// underlined returns the characters of the source line that the diagnostic covers, counting from 0.
// Where it goes on to other lines, it covers this one but for the white space around it.
func (d *Diagnostic) underlined() (from, to int) {
	if d.Start.Line == 0 {
		return 0, 0
	}
	from, to = d.Start.Col-1, d.End.Col-1
	if d.Start.Line < d.Line {
		from = len(d.Source) - len(strings.TrimLeft(d.Source, " \t"))
	}
	if d.End.Line > d.Line {
		to = utf8.RuneCountInString(strings.TrimRight(d.Source, " \t"))
	}
	return from, to
}

// visible keeps a shader's control characters from reaching the terminal.
func visible(r rune) rune {
	if unicode.IsControl(r) && r != '\n' {
		return unicode.ReplacementChar
	}
	return r
}

// cells returns how many cells of a terminal a character takes.
func cells(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	switch width.LookupRune(r).Kind() {
	case width.EastAsianWide, width.EastAsianFullwidth:
		return 2
	}
	return 1
}
