package bwsl

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

func (p *parser) function() *function {
	p.GotWord("eval") // it may still run on run-time values, so the word changes nothing
	f := &function{name: p.name()}
	p.Expect(syntax.Scope)
	p.Expect(syntax.LParen)
	f.params = p.parameters()
	f.isConst = p.GotWord("const")
	p.Expect(syntax.Arrow)
	p.functions, p.traits = append(p.functions, f), &f.traits
	switch t := p.Tok; t.Text {
	case "vertex_function", "fragment_function":
		kind := stageKind(slices.Index(stageNames[:], t.Text[:len(t.Text)-len("_function")]))
		p.wrapped(kind.String(), func(keyword syntax.Token) {
			f.stage = &stageBlock{at: keyword.Pos, kind: kind}
			p.stageBody(f.stage)
		})
	case "pass_block":
		p.wrapped("pass", func(keyword syntax.Token) {
			f.pass = &pass{name: keyword}
			p.passItems(f.pass)
		})
	case "compute_function":
		p.Fail(t.Pos, "a compute stage cannot come from a function; return a pass_block that holds it")
	default:
		f.result = p.typ()
		if p.Tok.Kind == syntax.LBrace && p.startsArm(p.Index+1) {
			p.bracedOr(func() { f.arms = append(f.arms, p.arm()) }, func(start int) {
				f.body = block(t.Pos, p.badStatement(start)) // in place of all the arms
			})
		} else {
			f.body = p.block()
		}
	}
	return f
}

// wrapped reads a function's result, and a body that is one block with this keyword.
func (p *parser) wrapped(keyword string, read func(keyword syntax.Token)) {
	p.Next()
	p.Expect(syntax.LBrace)
	t := p.Tok
	p.ExpectWord(keyword)
	read(t)
	p.Expect(syntax.RBrace)
}

// parameters reads up to ")". Each is "type [name]" or "name: type".
func (p *parser) parameters() (params []*field) {
	p.list(syntax.RParen, func() {
		if p.Peek(1).Kind == syntax.Colon {
			params = append(params, p.typedName())
			return
		}
		if t := p.Tok; (t.Text == "out" || t.Text == "inout") && p.Peek(2).Kind == syntax.Word {
			p.Fail(t.Pos, "parameters are inputs only: return the value instead")
		}
		f := &field{name: name{Pos: p.Tok.Pos}}
		f.typ = p.typ()
		if p.Tok.Kind == syntax.Word {
			f.name = p.declaredName()
		}
		params = append(params, f)
	})
	return params
}

// startsArm reports whether "Label:" or "Label(a, b):" starts at index.
func (p *parser) startsArm(i int) bool {
	if p.At(i).Kind != syntax.Word {
		return false
	}
	i++
	if p.At(i).Kind == syntax.LParen {
		i = p.Match(i)
	}
	return i > 0 && p.At(i).Kind == syntax.Colon
}

func (p *parser) arm() *arm {
	a := &arm{label: p.Expect(syntax.Word)}
	a.listed = p.Got(syntax.LParen)
	if a.listed {
		p.list(syntax.RParen, func() { a.bindings = append(a.bindings, p.name()) })
	}
	p.Expect(syntax.Colon)
	if p.Tok.Kind == syntax.LBrace {
		a.body = p.block()
	} else {
		a.result = p.expression()
	}
	if !p.Got(syntax.Semicolon) {
		p.Got(syntax.Comma)
	}
	return a
}

func (p *parser) pass() *pass {
	ps := &pass{name: p.title()}
	if !p.Got(syntax.Assign) {
		p.passItems(ps)
		return ps
	}
	ps.call = p.expression()
	if p.Tok.Kind == syntax.LBrace {
		p.braced(func() { p.mapping(ps) })
	}
	return ps
}

func (p *parser) mapping(ps *pass) {
	kind := variants
	if p.Tok.Text == "use" {
		kind = p.usedTable()
	} else if !p.GotWord("variants") {
		p.Fail(p.Tok.Pos, `the braces after a pass function hold only "use attributes", "use resources" and "variants"`)
	}
	p.entries(func() {
		l := link{from: p.name()}
		l.to = l.from
		if p.Got(syntax.Assign) {
			l.to = p.name()
		}
		ps.mappings[kind] = append(ps.mappings[kind], l)
	})
}

// usedTable reads "use attributes" or "use resources".
func (p *parser) usedTable() tableKind {
	p.Next()
	if p.GotWord("attributes") {
		return attributes
	}
	if !p.GotWord("resources") {
		p.Expected(`"attributes" or "resources"`)
	}
	return resources
}

func (p *parser) passItems(ps *pass) {
	p.bracedOr(func() { p.passItem(ps) }, func(start int) {
		if !p.loseItem(&ps.items, start) || start == p.Index {
			ps.broken = true
		}
	})
}

func (p *parser) passItem(ps *pass) {
	if p.Got(syntax.Semicolon) || p.item(&ps.items) {
		return
	}
	switch t := p.Tok; t.Text {
	case "use":
		kind := p.usedTable()
		if ps.uses[kind] == nil {
			ps.uses[kind] = &useList{at: t.Pos}
		}
		list := ps.uses[kind]
		p.entries(func() { list.entries = append(list.entries, use{p.name(), p.Got(syntax.Question)}) })
	case "outputs":
		p.once(ps.outputs != nil, p.Next(), "pass")
		ps.outputs = &table{at: t.Pos}
		p.entries(func() { ps.outputs.fields = append(ps.outputs.fields, p.output()) })
	case "vertex", "fragment", "compute":
		kind := stageKind(slices.Index(stageNames[:], t.Text))
		p.once(ps.stages[kind] != nil, p.Next(), "pass")
		ps.stages[kind] = p.stage(&stageBlock{at: t.Pos, kind: kind})
	default:
		p.badItem()
	}
}

func (p *parser) output() *field {
	f := p.typedName()
	if p.Got(syntax.At) {
		if t := p.Expect(syntax.Word); t.Text != "location" {
			p.Fail(t.Pos, "unknown decorator %s: an output takes @location", t)
		}
		f.value = p.parenthesized()
	}
	return f
}

func (p *parser) stage(s *stageBlock) *stageBlock {
	if s.kind == compute {
		p.title()
		open := p.Expect(syntax.LBracket)
		s.size = p.arguments(syntax.RBracket)
		if len(s.size) != 3 {
			p.Fail(open.Pos, "a workgroup size has three numbers, as in [64, 1, 1]")
		}
	} else if p.Got(syntax.Assign) {
		s.source = p.expression()
		return s
	}
	p.stageBody(s)
	return s
}

func (p *parser) stageBody(s *stageBlock) {
	p.traits = &s.traits
	s.body = p.block()
}
