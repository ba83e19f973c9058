package preprocess

import (
	"fmt"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A keptLine is a directive that the next compiler must see too.
type keptLine struct {
	before int // the first token after it
	text   string
}

// keep passes a directive on to Output.Text, and returns its line.
func (p *preprocessor) keep(directive string, line []syntax.Token) []syntax.Token {
	if line[0].Text != "once" {
		p.out.kept = append(p.out.kept, keptLine{len(p.out.Tokens), "#" + directive + " " + spell(line[:len(line)-1])})
	}
	return line
}

// Text returns source that gives the same tokens, on the same lines of the same files.
func (o *Output) Text(files *diag.FileSet) string {
	const mostBlankLines = 8
	var out strings.Builder
	var at diag.Position // of the line being written; zero at the start of one that has no number yet
	kept := o.kept
	for i, t := range o.Tokens {
		for ; len(kept) > 0 && kept[0].before == i; kept = kept[1:] {
			endLine(&out)
			out.WriteString(kept[0].text + "\n")
			at = diag.Position{}
		}
		if t.Kind == syntax.EOF {
			break
		}
		next := files.Position(t.Pos)
		switch gap := next.Line - at.Line; {
		case next.File != at.File || gap > mostBlankLines || at.Line == 0:
			endLine(&out)
			fmt.Fprintf(&out, "#line %d \"%s\"\n", next.Line,
				strings.NewReplacer(`\`, `\\`, `"`, "'", "\n", " ").Replace(next.File))
		case gap > 0:
			out.WriteString(strings.Repeat("\n", gap))
		default: // a macro's argument may come after one from a later line
			if t.Space || wouldJoin(o.Tokens[i-1], t) {
				out.WriteByte(' ')
			}
			out.WriteString(t.Text)
			continue
		}
		at = next
		out.WriteString(strings.Repeat(" ", max(next.Col-1, 0)) + t.Text)
	}
	endLine(&out)
	return out.String()
}

func endLine(out *strings.Builder) {
	if out.Len() > 0 && !strings.HasSuffix(out.String(), "\n") {
		out.WriteByte('\n')
	}
}

// wouldJoin reports whether two tokens side by side would read as others, as - and - do.
func wouldJoin(first, second syntax.Token) bool {
	s := syntax.Scanner{Text: first.Text + second.Text}
	return s.Next().Text != first.Text
}
