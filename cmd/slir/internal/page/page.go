// Package page renders a compilation as one self-contained HTML page: the source, the IR after
// each pass, and the output, side by side.
package page

import (
	_ "embed"
	"fmt"
	"html"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir/diag"
)

// The page is filled in by hand, since html/template would slow every start of the command.
var (
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// A Page gathers the columns.
type Page struct {
	Files *diag.FileSet

	passes []column
	output *column
	last   string // the text of the latest pass
}

type column struct {
	title string
	lines []line // none if the pass changed nothing
	idle  int    // the passes in a row that changed nothing
}

type line struct {
	text   string
	number int           // in a source file
	origin diag.Position // the source line that it comes from
	change change
}

// AddPass adds the IR after a pass, with the source position of each of its lines.
func (p *Page) AddPass(name, text string, positions []diag.Pos) {
	n := len(p.passes)
	switch {
	case text != p.last:
		c := column{title: name, lines: split(text)}
		for i := range min(len(c.lines), len(positions)) {
			c.lines[i].origin = p.Files.Position(positions[i])
		}
		if n > 0 {
			c.lines = markChanges(p.last, text, c.lines)
		}
		p.passes, p.last = append(p.passes, c), text
	case p.passes[n-1].idle > 0:
		p.passes[n-1].title += ", " + name
		p.passes[n-1].idle++
	default:
		p.passes = append(p.passes, column{title: name, idle: 1})
	}
}

func split(text string) (lines []line) {
	for l := range strings.Lines(text) {
		lines = append(lines, line{text: strings.TrimSuffix(l, "\n")})
	}
	return lines
}

// source returns a column with the files that the user wrote, and the name of the first.
func (p *Page) source() (c column, first string) {
	c.title = "source"
	for _, f := range p.Files.Files() {
		if f.Text == "" || strings.HasPrefix(f.Name, "<") && f.Name != "<stdin>" {
			continue
		}
		if first == "" {
			first = f.Name
		}
		c.lines = append(c.lines, line{text: f.Name, change: heading})
		offset := 0
		for i, l := range split(f.Text) {
			l.number, l.origin = i+1, p.Files.Position(f.Pos(offset))
			c.lines, offset = append(c.lines, l), offset+len(l.text)+1
		}
	}
	return c, first
}

// Render returns the page.
func (p *Page) Render() []byte {
	source, title := p.source()
	w := writer{fileIDs: map[string]int{}}
	fmt.Fprintf(&w, `<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>%s · slir</title>
<style>%s</style>
<header><b>slir</b> %[1]s <span>Click a line or a name to follow it, and a title to fold it. Esc clears.</span>
<label><input type="checkbox" id="removed" checked> removed lines</label></header>
<main>
`, html.EscapeString(title), style)
	w.column(source, "source")
	for _, c := range p.passes {
		w.column(c, "pass")
	}
	if p.output != nil {
		w.column(*p.output, "output")
	}
	fmt.Fprintf(&w, "</main>\n<script>%s</script>\n</html>\n", script)
	return []byte(w.String())
}

type writer struct {
	strings.Builder
	fileIDs map[string]int
}

func (w *writer) column(c column, class string) {
	title := html.EscapeString(c.title)
	if c.idle > 0 {
		fmt.Fprintf(w, "<section class=\"idle folded\" title=\"%s: no change\"><h2>%[1]s</h2></section>\n", title)
		return
	}
	var count [numChanges]int
	for _, l := range c.lines {
		count[l.change]++
	}
	fmt.Fprintf(w, `<section class="%s"><h2 tabindex="0">%s`, class, title)
	if count[added]+count[removed] > 0 {
		fmt.Fprintf(w, " <ins>+%d</ins> <del>−%d</del>", count[added], count[removed])
	}
	w.WriteString("</h2><pre>")
	for _, l := range c.lines {
		w.line(l)
	}
	w.WriteString("</pre></section>\n")
}

func (w *writer) line(l line) {
	w.WriteString("<div")
	if l.change != same {
		w.WriteString(` class="` + changeClasses[l.change] + `"`)
	}
	if l.origin.IsValid() {
		if _, ok := w.fileIDs[l.origin.File]; !ok {
			w.fileIDs[l.origin.File] = len(w.fileIDs)
		}
		fmt.Fprintf(w, ` data-at="%d:%d"`, w.fileIDs[l.origin.File], l.origin.Line)
	}
	if l.number > 0 {
		w.WriteString(` data-n="` + strconv.Itoa(l.number) + `"`)
	}
	w.WriteString(">" + html.EscapeString(l.text) + "\n</div>")
}
