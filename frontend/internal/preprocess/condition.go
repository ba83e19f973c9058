package preprocess

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A condition is an #if that is still open.
type condition struct {
	at      diag.Pos
	taken   bool // one of its branches has been chosen
	sawElse bool
	guard   string // the macro of an #ifndef that opens the file
}

// conditional obeys #if or one of its kin, whose "#" is at offset, and skips the branches
// that are not chosen.
func (p *preprocessor) conditional(name syntax.Token, offset int) {
	in := p.in
	if strings.HasPrefix(name.Text, "if") {
		c := condition{at: name.Pos}
		if ahead := in.Scanner; name.Text == "ifndef" && len(in.conditions) == 0 && isBlank(in.Text[:offset]) {
			c.guard = ahead.Next().Text
		}
		in.conditions = append(in.conditions, c)
	} else if len(in.conditions) == 0 {
		p.Diags.Errorf(name.Pos, "#%s without #if", name.Text)
		p.line()
		return
	}
	for name.Kind != syntax.EOF && !p.branch(name) {
		from := in.Offset
		name = p.skipKnownBranch()
		in.trace.skip(in.file, from, name)
	}
}

// isBlank reports whether text holds no token.
func isBlank(text string) bool {
	s := syntax.Scanner{Text: text}
	return s.Next().Kind == syntax.EOF
}

// branch reads the line of a directive of the innermost condition, and reports whether the
// text after it counts.
func (p *preprocessor) branch(name syntax.Token) bool {
	in, line := p.in, p.line()
	c := &in.conditions[len(in.conditions)-1]
	if name.Text == "endif" {
		if c.guard != "" && isBlank(in.Text[in.Offset:]) {
			if p.guards == nil {
				p.guards = map[*diag.File]string{}
			}
			p.guards[in.file] = c.guard
		}
		in.conditions = in.conditions[:len(in.conditions)-1]
		p.finish(line)
		return true
	}
	if c.sawElse {
		p.Diags.Errorf(name.Pos, "#%s after #else", name.Text)
	}
	if strings.HasPrefix(name.Text, "el") {
		c.guard, c.sawElse = "", c.sawElse || name.Text == "else"
	}
	if c.taken {
		return false
	}
	switch strings.TrimPrefix(name.Text, "el") {
	case "if":
		c.taken = p.evaluate(line)
	case "ifdef", "ifndef":
		if p.macroName(line[0]) {
			c.taken = p.isDefined(line[0].Text) != strings.HasSuffix(name.Text, "ndef")
			p.finish(line[1:])
		}
	default:
		c.taken = true
		p.finish(line)
	}
	return c.taken
}

func (p *preprocessor) isDefined(name string) bool {
	return p.lookup(name) != nil || name == "__has_include"
}

// skipBranch returns the name of the next directive of the innermost condition, or EOF.
func (p *preprocessor) skipBranch() syntax.Token {
	for depth := 0; ; {
		t := p.in.Next()
		if t.Kind == syntax.Hash {
			t = p.in.Next()
			switch t.Text {
			case "if", "ifdef", "ifndef":
				depth++
			case "elif", "elifdef", "elifndef", "else", "endif":
				if depth == 0 {
					return t
				}
				if t.Text == "endif" {
					depth--
				}
			}
		}
		for ; t.Kind != syntax.Newline; t = p.in.Next() {
			if t.Kind == syntax.EOF {
				return t
			}
		}
	}
}
