package runner

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend"
)

// reported returns the files under test that have code, by name. Those that hold tests count only if
// there are no others.
func (c *Coverage) reported() []*coveredFile {
	all := slices.SortedFunc(maps.Values(c.files), func(a, b *coveredFile) int { return cmp.Compare(a.name, b.name) })
	all = slices.DeleteFunc(all, func(f *coveredFile) bool { return len(f.lines) == 0 })
	holdsTests := func(f *coveredFile) bool { return frontend.IsTestFile(f.name) }
	if tested := slices.DeleteFunc(slices.Clone(all), holdsTests); len(tested) > 0 {
		return tested
	}
	return all
}

// Percent returns the share of all lines that have run. With no line it is 0.
func (c *Coverage) Percent() float64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	var lines share
	for _, f := range c.reported() {
		lines = lines.plus(shareOf(f.lines))
	}
	return float64(100*lines.hit) / float64(max(lines.of, 1))
}

// A share is how many of some totals are not zero.
type share struct{ hit, of int }

func shareOf[K comparable](totals map[K]*uint64) share {
	s := share{of: len(totals)}
	for _, n := range totals {
		s.hit += int(min(*n, 1))
	}
	return s
}

func (s share) plus(t share) share { return share{s.hit + t.hit, s.of + t.of} }

// String rounds down, so that 100% means everything.
func (s share) String() string {
	if s.of == 0 {
		return "none"
	}
	return fmt.Sprintf("%.1f%% (%d/%d)", float64(1000*s.hit/s.of)/10, s.hit, s.of)
}

func (f *coveredFile) sortedBranches() []branch {
	return slices.SortedFunc(maps.Keys(f.branches), func(a, b branch) int {
		return cmp.Or(a.line-b.line, a.column-b.column, a.way-b.way)
	})
}

// missed lists the lines that never ran, as in "4, 9-12".
func (f *coveredFile) missed() string {
	var spans []string
	lines := slices.Sorted(maps.Keys(f.lines))
	for i := 0; i < len(lines); i++ {
		if *f.lines[lines[i]] > 0 {
			continue
		}
		span := strconv.Itoa(lines[i])
		for first := span; i+1 < len(lines) && *f.lines[lines[i+1]] == 0; i++ {
			span = first + "-" + strconv.Itoa(lines[i+1])
		}
		spans = append(spans, span)
	}
	return strings.Join(spans, ", ")
}

// Summary returns a line for each file, and one for all.
func (c *Coverage) Summary() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	var out strings.Builder
	var lines, branches share
	for _, f := range c.reported() {
		fmt.Fprintf(&out, "%s: lines %v, branches %v", f.name, shareOf(f.lines), shareOf(f.branches))
		if shareOf(f.lines).hit == 0 {
			out.WriteString("; no test reaches it")
		} else if missed := f.missed(); missed != "" {
			out.WriteString("; never run: " + missed)
		}
		out.WriteByte('\n')
		lines, branches = lines.plus(shareOf(f.lines)), branches.plus(shareOf(f.branches))
	}
	return fmt.Sprintf("%scoverage: lines %v, branches %v\n", &out, lines, branches)
}

// LCOV returns the counts as a tracefile, which genhtml, editors and CI services read.
func (c *Coverage) LCOV() []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	var out bytes.Buffer
	for _, f := range c.reported() {
		fmt.Fprintf(&out, "TN:\nSF:%s\n", strings.ReplaceAll(f.name, "\n", "?"))
		f.lcovFunctions(&out)
		f.lcovBranches(&out)
		for _, line := range slices.Sorted(maps.Keys(f.lines)) {
			fmt.Fprintf(&out, "DA:%d,%d\n", line, *f.lines[line])
		}
		fmt.Fprintf(&out, "LF:%d\nLH:%d\nend_of_record\n", len(f.lines), shareOf(f.lines).hit)
	}
	return out.Bytes()
}

func (f *coveredFile) lcovFunctions(out *bytes.Buffer) {
	var counts bytes.Buffer
	taken := map[string]bool{}
	byPlace := func(a, b function) int { return cmp.Or(a.line-b.line, cmp.Compare(a.name, b.name)) }
	for _, fn := range slices.SortedFunc(maps.Keys(f.functions), byPlace) {
		name := fn.name
		if taken[name] { // the format tells overloads apart only by name
			name += "@" + strconv.Itoa(fn.line)
		}
		taken[name] = true
		fmt.Fprintf(out, "FN:%d,%s\n", fn.line, name)
		fmt.Fprintf(&counts, "FNDA:%d,%s\n", *f.functions[fn], name)
	}
	fmt.Fprintf(out, "%sFNF:%d\nFNH:%d\n", &counts, len(f.functions), shareOf(f.functions).hit)
}

func (f *coveredFile) lcovBranches(out *bytes.Buffer) {
	for _, b := range f.sortedBranches() {
		taken := "-"
		if *f.lines[b.line] > 0 {
			taken = strconv.FormatUint(*f.branches[b], 10)
		}
		fmt.Fprintf(out, "BRDA:%d,%d,%d,%s\n", b.line, b.column, b.way, taken)
	}
	fmt.Fprintf(out, "BRF:%d\nBRH:%d\n", len(f.branches), shareOf(f.branches).hit)
}

const pageHead = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>Shader coverage</title>
<style>
:root { color-scheme: light dark }
body { font: 15px system-ui, sans-serif; margin: 2em }
table { border-collapse: collapse }
td, th { padding: 0 .7em; text-align: left }
.source { font: 13px/1.4 ui-monospace, monospace; width: 100% }
.source td { text-align: right; white-space: pre; color: gray }
.source td:last-child { text-align: left; color: inherit; width: 100%; tab-size: 4 }
.hit { background: #2da44e28 }
.partial { background: #d4a72c48 }
.missed { background: #cf222e38 }
.source .operations { background: rgb(240 110 0 / var(--heat)); color: inherit }
.source .idle { background: rgb(90 110 255 / var(--heat)); color: inherit }
</style>
<h1>Shader coverage</h1>
<p><span class="hit">run</span>, <span class="partial">a branch never taken</span>,
<span class="missed">never run</span></p>
`

// HTML returns one page, which needs no other file, with each source marked line by line.
func (c *Coverage) HTML() []byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	out, files := bytes.NewBufferString(pageHead+"<table>\n<tr><th>file<th>lines<th>branches\n"), c.reported()
	for i, f := range files {
		fmt.Fprintf(out, "<tr><td><a href=\"#file%d\">%s</a><td>%v<td>%v\n",
			i, html.EscapeString(f.name), shareOf(f.lines), shareOf(f.branches))
	}
	out.WriteString("</table>\n")
	heat := newHeatMap(files)
	for i, f := range files {
		fmt.Fprintf(out, "<h2 id=\"file%d\">%s</h2>\n<table class=\"source\">\n", i, html.EscapeString(f.name))
		fmt.Fprintf(out, "<tr><th>line<th>runs<th>branches%s<th>\n", heat.headings())
		f.htmlRows(out, heat)
		out.WriteString("</table>\n")
	}
	return append(out.Bytes(), "</html>\n"...)
}

func (f *coveredFile) htmlRows(out *bytes.Buffer, heat heatMap) {
	ways := map[int]share{}
	for b, n := range f.branches {
		ways[b.line] = ways[b.line].plus(share{int(min(*n, 1)), 1})
	}
	for i, text := range strings.Split(strings.TrimSuffix(f.text, "\n"), "\n") {
		class, runs, taken, w := "", "", "", ways[i+1]
		if w.of > 0 {
			taken = fmt.Sprintf("%d/%d", w.hit, w.of)
		}
		if n := f.lines[i+1]; n != nil {
			class, runs = "hit", strconv.FormatUint(*n, 10)
			if *n == 0 {
				class = "missed"
			} else if w.hit < w.of {
				class = "partial"
			}
		}
		fmt.Fprintf(out, "<tr class=%q><td>%d<td>%s<td>%s%s<td>%s</tr>\n",
			class, i+1, runs, taken, heat.cells(f.costs[i+1]), html.EscapeString(text))
	}
}
