package preprocess

import (
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// Kinds of token that exist only here.
const (
	frozen        syntax.Kind = 255 - iota // a macro's name met in its own expansion: it never expands
	emptyArgument                          // an empty argument beside ##
)

// An expansion holds tokens that come before the rest of the input.
type expansion struct {
	tokens []syntax.Token
	macro  *macro // active until the tokens are used up; may be nil
	closed bool   // nothing follows: reading on gives EOF
}

// take returns the next token without expanding it.
func (p *preprocessor) take() syntax.Token {
	for len(p.expansions) > 0 && !p.stopped {
		e := &p.expansions[len(p.expansions)-1]
		if len(e.tokens) > 0 {
			t := e.tokens[0]
			e.tokens = e.tokens[1:]
			if t.Kind == syntax.Word {
				if m := p.lookup(t.Text); m != nil && m.active {
					t.Kind = frozen
				}
			}
			return t
		}
		if e.closed {
			return syntax.Token{}
		}
		if e.macro != nil {
			e.macro.active = false
		}
		p.expansions = p.expansions[:len(p.expansions)-1]
	}
	return p.scan()
}

// next returns the next token that is no macro.
func (p *preprocessor) next() syntax.Token {
	for {
		p.isIdle = true
		t := p.take()
		p.isIdle = false
		if t.Kind != syntax.Word {
			return t
		}
		if m := p.lookup(t.Text); m != nil && p.expand(m, t) {
			continue
		}
		if t.Text != "_Pragma" || !p.pragmaOperator(t) {
			return t
		}
	}
}

// opens consumes the next token if it is "(".
func (p *preprocessor) opens() bool {
	t := p.take()
	if t.Kind != syntax.LParen && t.Kind != syntax.EOF {
		p.expansions = append(p.expansions, expansion{tokens: []syntax.Token{t}})
	}
	return t.Kind == syntax.LParen
}

// expand puts the expansion of m before the input. It reports false if name is no use of m.
func (p *preprocessor) expand(m *macro, name syntax.Token) bool {
	c := call{macro: m, at: name.Pos}
	if m.function {
		if !p.opens() {
			return false
		}
		if !p.arguments(&c, name) {
			p.out.Incomplete = true
			return true
		}
	}
	var tokens []syntax.Token
	if m.compute != nil {
		p.recorder.isOn = false // it differs from run to run
		tokens = append(tokens, m.compute(p, name.Pos))
		tokens[0].Pos = name.Pos
	} else {
		tokens = p.substitute(&c, m.body)
	}
	if len(tokens) > 0 {
		tokens[0].Space = name.Space
	}
	m.active = true
	p.expansions = append(p.expansions, expansion{tokens: tokens, macro: m})
	return true
}

// spend counts work against maxExpansion, and reports whether the run goes on.
func (p *preprocessor) spend(n int, at diag.Pos) bool {
	p.expanded += n
	if p.expanded > maxExpansion {
		p.stop(at, "macros expand to more than %d tokens", maxExpansion)
	}
	return !p.stopped
}

// A call is one use of a macro.
type call struct {
	*macro
	at       diag.Pos
	args     [][]syntax.Token
	expanded [][]syntax.Token // of args, on demand
}

// arguments reads the arguments after the "(", and reports whether they fit the macro.
func (p *preprocessor) arguments(c *call, name syntax.Token) bool {
	c.args = make([][]syntax.Token, 0, len(c.params))
	all := make([]syntax.Token, 0, 8)
	for start, depth := 0, 0; depth >= 0; {
		t := p.take()
		switch t.Kind {
		case syntax.EOF:
			if !p.stopped {
				p.Diags.Errorf(name.Pos, `the arguments of macro %s have no closing ")"`, name)
			}
			return false
		case syntax.LParen:
			depth++
		case syntax.RParen:
			depth--
		}
		takesTheRest := c.variadic && len(c.args) >= len(c.params)-1
		separates := depth == 0 && t.Kind == syntax.Comma && !takesTheRest
		if depth < 0 || separates {
			c.args, start = append(c.args, all[start:]), len(all)
		} else {
			all = append(all, t)
		}
		if depth < 0 {
			whole := diag.Span{First: name.Pos, Last: t.Pos}
			p.in.file.AddMacroCall(whole)
			if p.recorder.isOn {
				p.recorder.calls = append(p.recorder.calls, whole)
			}
		}
		p.spend(1, name.Pos)
	}
	switch {
	case len(c.params) == 0 && len(c.args) == 1 && len(all) == 0:
		c.args = nil
	case c.variadic && len(c.args) == len(c.params)-1:
		c.args = append(c.args, nil)
	case len(c.args) != len(c.params):
		d := p.Diags.Errorf(name.Pos, "wrong number of arguments for macro %s: it takes %d, not %d",
			name, len(c.params), len(c.args))
		if c.macro.at != 0 {
			d.Notef(c.macro.at, "it is defined here")
		}
		return false
	}
	c.expanded = make([][]syntax.Token, len(c.args))
	return true
}

// isolated runs read on an input that holds only tokens.
func (p *preprocessor) isolated(tokens []syntax.Token, read func()) {
	p.nesting++
	if p.nesting > maxNesting {
		p.stop(tokens[0].Pos, "macro calls nest more than %d deep", maxNesting)
	}
	outer := len(p.expansions)
	p.expansions = append(p.expansions, expansion{tokens: tokens, closed: true})
	read()
	for _, e := range p.expansions[outer:] {
		if e.macro != nil {
			e.macro.active = false
		}
	}
	p.expansions = p.expansions[:outer]
	p.nesting--
}

// expandAll returns tokens with every macro in them expanded.
func (p *preprocessor) expandAll(tokens []syntax.Token) []syntax.Token {
	for i, t := range tokens {
		if t.Kind != syntax.Word || p.lookup(t.Text) == nil {
			continue
		}
		out := tokens[:i:i]
		p.isolated(tokens[i:], func() {
			for t := p.next(); t.Kind != syntax.EOF; t = p.next() {
				out = append(out, t)
			}
		})
		return out
	}
	return tokens
}

// substitute returns body with the arguments in place of the parameters, and # and ## applied.
func (p *preprocessor) substitute(c *call, body []syntax.Token) []syntax.Token {
	out := make([]syntax.Token, 0, len(body))
	pasting := false
	for i := 0; i < len(body); i++ {
		t := body[i]
		if t.Kind == syntax.HashHash {
			pasting = len(out) > 0
			continue
		}
		pastesNext := func() bool { return i+1 < len(body) && body[i+1].Kind == syntax.HashHash }
		pastesComma := pasting && out[len(out)-1].Kind == syntax.Comma
		var one [1]syntax.Token
		part := one[:]
		switch n := c.param(t); {
		case t.Kind == syntax.Hash && c.function && i+1 < len(body):
			i++
			one[0] = quote(spell(c.args[c.param(body[i])]))
			one[0].Pos = c.at
			p.spend(len(one[0].Text), c.at)
		case c.variadic && t.Text == "__VA_OPT__" && groupLen(body[i+1:]) > 0:
			size := groupLen(body[i+1:])
			part = nil
			if len(p.argument(c, len(c.args)-1)) > 0 {
				p.isolated(body[i:], func() { part = p.substitute(c, body[i+2:i+size]) })
			}
			i += size
		case n < 0:
			one[0] = t
			one[0].Pos = c.at
		case pastesComma && c.variadic && n == len(c.args)-1:
			// In ", ## __VA_ARGS__", the comma goes when no argument follows.
			part, pasting = c.args[n], false
			if len(part) == 0 {
				out = out[:len(out)-1]
			}
		case !p.LegacyPaste && (pasting || pastesNext()):
			part = c.args[n]
		default:
			part = p.argument(c, n)
		}
		if !p.spend(len(part)+1, c.at) {
			return nil
		}
		out = p.join(out, part, t.Space, pasting, pastesNext())
		pasting = false
	}
	return out
}

// join appends part to out. Before and after say on which sides of it a ## stands.
func (p *preprocessor) join(out, part []syntax.Token, space, before, after bool) []syntax.Token {
	last := len(out) - 1
	switch {
	case before && out[last].Kind == emptyArgument:
		space, out = out[last].Space, out[:last]
	case before && len(part) > 0:
		return append(p.paste(out[:last], out[last], part[0]), part[1:]...)
	case before:
		return out
	}
	if len(part) > 0 {
		out = append(out, part...)
		out[len(out)-len(part)].Space = space
	} else if after {
		out = append(out, syntax.Token{Kind: emptyArgument, Space: space})
	}
	return out
}

func (p *preprocessor) argument(c *call, n int) []syntax.Token {
	if c.expanded[n] == nil {
		c.expanded[n] = p.expandAll(c.args[n])
	}
	return c.expanded[n]
}

// paste appends the token that a and b spell together. If they spell several, as in the
// "x.##y" that fxc taught people to write, they stay apart.
func (p *preprocessor) paste(out []syntax.Token, a, b syntax.Token) []syntax.Token {
	s := syntax.Scanner{Text: a.Text + b.Text}
	p.spend(len(s.Text), a.Pos)
	t := s.Next()
	if t.Kind == syntax.EOF || t.Kind == syntax.Illegal || s.Offset < len(s.Text) {
		return append(out, a, b)
	}
	t.Pos, t.Space = a.Pos, a.Space
	return append(out, t)
}

// groupLen returns the length of the parenthesized group that starts tokens, or 0.
func groupLen(tokens []syntax.Token) int {
	depth := 0
	for i, t := range tokens {
		switch {
		case t.Kind == syntax.LParen:
			depth++
		case depth == 0:
			return 0
		case t.Kind == syntax.RParen:
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

func number(n int) syntax.Token { return syntax.Token{Kind: syntax.Number, Text: strconv.Itoa(n)} }

func quote(text string) syntax.Token {
	text = strings.ReplaceAll(strings.ReplaceAll(text, `\`, `\\`), `"`, `\"`)
	return syntax.Token{Kind: syntax.String, Text: `"` + text + `"`}
}
