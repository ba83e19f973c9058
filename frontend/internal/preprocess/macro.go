package preprocess

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

const maxParams = 1024

type macro struct {
	at       diag.Pos // 0 for one from the command line
	function bool     // it has a list of parameters, which may be empty
	variadic bool     // the last parameter takes the remaining arguments
	params   []string
	body     []syntax.Token
	compute  func(p *preprocessor, use diag.Pos) syntax.Token // stands for the body of __LINE__ and its kin
	isUnseen bool                                             // see Config.Consulted
	active   bool                                             // being expanded, so its name does not expand
}

// param returns the index of the parameter that t names, or -1.
func (m *macro) param(t syntax.Token) int {
	if t.Kind != syntax.Word {
		return -1
	}
	return slices.Index(m.params, t.Text)
}

func (m *macro) equals(other *macro) bool {
	isAlike := m.function == other.function && m.variadic == other.variadic
	isComputed := m.compute != nil || other.compute != nil
	isSameToken := func(a, b syntax.Token) bool { return a.Text == b.Text && a.Space == b.Space }
	return isAlike && !isComputed && slices.Equal(m.params, other.params) &&
		slices.EqualFunc(m.body, other.body, isSameToken)
}

func (p *preprocessor) lookup(name string) (m *macro) {
	if p.initials[name[0]]&(1<<(len(name)%32)) != 0 {
		m = p.macros[name]
	}
	if p.recorder.isOn {
		p.recorder.lookups = append(p.recorder.lookups, lookup{name, m})
	}
	if m != nil && m.isUnseen {
		m.isUnseen = false
		p.Consulted(name)
	}
	return m
}

func (p *preprocessor) set(name string, m *macro) {
	p.initials[name[0]] |= 1 << (len(name) % 32)
	p.macros[name] = m
}

// predefine defines the computed macros and those of the configuration.
func (p *preprocessor) predefine() {
	p.set("__LINE__", &macro{compute: func(p *preprocessor, use diag.Pos) syntax.Token {
		return number(p.Diags.Files.Position(use).Line)
	}})
	p.set("__FILE__", &macro{compute: func(p *preprocessor, use diag.Pos) syntax.Token {
		return quote(p.Diags.Files.Position(use).File)
	}})
	p.set("__COUNTER__", &macro{compute: func(p *preprocessor, _ diag.Pos) syntax.Token {
		p.counter++
		return number(p.counter - 1)
	}})
	for _, d := range p.Defines {
		name, value, ok := strings.Cut(d, "=")
		if !ok {
			value = "1"
		}
		// The command line is no file, so these tokens have no position.
		s := syntax.Scanner{Text: name + " " + value}
		line := s.Tokens()
		for i := range line {
			line[i].Pos = 0
		}
		line[len(line)-1].Kind = syntax.Newline
		if line[0].Kind != syntax.Word {
			p.Diags.Errorf(0, "cannot define %q: a macro's name is an identifier", d)
			continue
		}
		delete(p.macros, line[0].Text)
		p.define(line)
		if m := p.macros[line[0].Text]; m != nil {
			m.isUnseen = p.Consulted != nil
		}
	}
}

// macroName reports whether t can name a macro.
func (p *preprocessor) macroName(t syntax.Token) bool {
	if t.Kind != syntax.Word || t.Text == "defined" {
		p.expected("a macro's name", t)
		return false
	}
	return true
}

func (p *preprocessor) define(line []syntax.Token) {
	name := line[0]
	if !p.macroName(name) {
		return
	}
	m, rest := &macro{at: name.Pos}, line[1:]
	if rest[0].Kind == syntax.LParen && !rest[0].Space {
		rest = p.parameters(m, rest[1:])
		if rest == nil {
			return
		}
	}
	rest[0].Space = false // it makes no difference between two definitions
	m.body = rest[:len(rest)-1]
	if !p.checkBody(m) {
		return
	}
	old := p.lookup(name.Text)
	if old != nil && !old.equals(m) {
		d := p.Diags.Warnf(name.Pos, "macro-redefined", "macro %s is redefined", name)
		if old.at != 0 {
			d.Notef(old.at, "the earlier definition is here")
		}
	}
	p.set(name.Text, m)
	p.Trace.define(name.Text, m)
}

// parameters reads a parameter list after its "(". It returns the rest of the line, or nil on an error.
func (p *preprocessor) parameters(m *macro, line []syntax.Token) []syntax.Token {
	m.function = true
	if line[0].Kind == syntax.RParen {
		return line[1:]
	}
	for ; ; line = line[2:] {
		switch t := line[0]; {
		case len(m.params) == maxParams:
			p.Diags.Errorf(t.Pos, "a macro has at most %d parameters", maxParams)
			return nil
		case t.Kind == syntax.Ellipsis:
			m.params, m.variadic = append(m.params, "__VA_ARGS__"), true
		case t.Kind != syntax.Word:
			p.expected("a parameter's name", t)
			return nil
		case m.param(t) >= 0:
			p.Diags.Errorf(t.Pos, "the macro has two parameters named %s", t)
			return nil
		default:
			m.params = append(m.params, t.Text)
			if line[1].Kind == syntax.Ellipsis {
				m.variadic, line = true, line[1:]
			}
		}
		if line[1].Kind == syntax.RParen {
			return line[2:]
		}
		if m.variadic || line[1].Kind != syntax.Comma {
			p.expected(`")"`, line[1])
			return nil
		}
	}
}

// checkBody reports whether each # and ## has its operands.
func (p *preprocessor) checkBody(m *macro) bool {
	for i, t := range m.body {
		last := i == len(m.body)-1
		beforeParam := t.Kind == syntax.Hash && !last && m.param(m.body[i+1]) >= 0
		switch {
		case t.Kind == syntax.HashHash && (i == 0 || last):
			p.Diags.Errorf(t.Pos, "## needs a token on each side")
			return false
		case t.Kind == syntax.Hash && m.function && !beforeParam:
			p.Diags.Errorf(t.Pos, "# needs a parameter of the macro after it")
			return false
		}
	}
	return true
}
