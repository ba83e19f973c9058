package bwsl

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

type parser struct {
	syntax.Cursor
	traits    *traits // of the body being read
	functions []*function
	inModule  bool

	lostMethods []string // the names of those with syntax errors
}

// A parsedFile holds the units of a file, and every function in them.
type parsedFile struct {
	units       []*unit
	functions   []*function
	lostMethods []string
	partial     bool // as in syntax.File
}

func parse(file *diag.File, diags *diag.List) parsedFile {
	const maxTokens = 8 << 20
	s := syntax.Scanner{Text: file.Text, Base: file.Pos(0), BWSL: true}
	p := &parser{traits: &traits{}}
	p.Diags = diags
	for t := s.Next(); ; t = s.Next() {
		if len(p.Tokens) == maxTokens {
			diags.Errorf(t.Pos, "the file has more than %d tokens", maxTokens)
			return parsedFile{partial: true}
		}
		p.Tokens = append(p.Tokens, t)
		if t.Kind == syntax.EOF {
			break
		}
	}
	p.BalanceBraces()
	var units []*unit
	p.Seek(0)
	for p.Tok.Kind != syntax.EOF {
		if !p.Recover(func() { units = append(units, p.unit()) }) {
			p.Partial = true
		}
	}
	partial := p.Partial || diags.Full()
	return parsedFile{units: units, functions: p.functions, lostMethods: p.lostMethods, partial: partial}
}

func isKeyword(word string) bool {
	switch word {
	case "as", "attributes", "break", "buffer", "by", "case", "cbuffer", "compute", "compute_function",
		"compute_graph", "conflict", "const", "constraint", "continue", "default", "discard", "else", "enum", "eval",
		"extend", "extends", "false", "for", "foreach", "fragment", "fragment_function", "if", "import", "in",
		"inputs", "is", "loop", "module", "node", "null", "out", "outputs", "pass", "pass_block", "pipeline",
		"readonly", "readwrite", "require", "resources", "return", "rules", "self", "shader", "shared", "skip",
		"slot", "struct", "submodule", "switch", "true", "until", "use", "using", "variants", "vertex",
		"vertex_function", "where", "while", "writeonly":
		return true
	}
	return false
}

// name reads an identifier that a declaration may have.
func (p *parser) name() name {
	t := p.Expect(syntax.Word)
	switch {
	case isKeyword(t.Text) || isBuiltinType(t.Text) && p.Tok.Kind != syntax.Scope:
		p.Fail(t.Pos, "%s is a reserved word, and cannot be a name", t)
	case strings.IndexFunc(t.Text, func(r rune) bool { return r > '~' }) >= 0:
		p.Fail(t.Pos, "the name %s has letters outside ASCII", t)
	}
	return t
}

// title reads the string that names a pass or a stage.
func (p *parser) title() name {
	t := p.Expect(syntax.String)
	text, err := syntax.Unquote(t.Text)
	if err != nil {
		p.Fail(t.Pos, "%v", err)
	}
	t.Kind, t.Text = syntax.Word, text
	return t
}

// braced reads { items }, for a block that the program cannot be understood without.
func (p *parser) braced(item func()) {
	p.bracedOr(item, func(int) { p.Partial = true })
}

// entries reads { items }, each with an optional "," or ";" after it.
func (p *parser) entries(item func()) { p.braced(p.separated(item)) }

// separated returns a reader of item and of the optional "," or ";" after it.
func (p *parser) separated(item func()) func() {
	return func() {
		item()
		if !p.Got(syntax.Comma) {
			p.Got(syntax.Semicolon)
		}
	}
}

// commas reads one item or more, with commas between them.
func (p *parser) commas(item func()) {
	item()
	for p.Got(syntax.Comma) {
		item()
	}
}

// list reads items separated by commas, and then the closing token.
func (p *parser) list(closer syntax.Kind, item func()) {
	for !p.Got(closer) {
		item()
		if p.Tok.Kind != closer && !p.Got(syntax.Comma) {
			p.Expected(`"," or ` + closer.Quoted())
		}
	}
}

// once refuses the second block of a kind.
func (p *parser) once(seen bool, keyword syntax.Token, owner string) {
	if seen {
		p.Fail(keyword.Pos, "a %s has only one %s block", owner, keyword.Text)
	}
}

func (p *parser) unit() *unit {
	u := &unit{keyword: p.Tok.Text}
	if !p.GotWord("module") && !p.GotWord("submodule") && !p.GotWord("pipeline") {
		p.Expected(`"module", "submodule" or "pipeline"`)
	}
	u.name = p.name()
	if u.keyword == "submodule" {
		p.ExpectWord("extends")
		u.parent = p.name()
	}
	p.inModule = u.keyword != "pipeline"
	p.bracedOr(func() { p.unitItem(u) }, func(start int) {
		if !p.loseItem(&u.items, start) {
			p.Partial = true
		}
	})
	return u
}

func (p *parser) unitItem(u *unit) {
	if p.Got(syntax.Semicolon) || p.item(&u.items) {
		return
	}
	switch t := p.Next(); t.Text {
	case "import":
		p.commas(func() {
			l := link{from: p.name()}
			l.to = l.from
			if p.GotWord("as") {
				l.to = p.name()
			}
			u.imports = append(u.imports, l)
		})
	case "using":
		p.commas(func() {
			if n := p.name(); p.Got(syntax.Assign) {
				u.aliases = append(u.aliases, &field{name: n, typ: p.typ()})
			} else {
				u.usings = append(u.usings, n)
			}
		})
	case "struct":
		p.record(u)
	case "enum":
		p.enum(u)
	case "constraint":
		u.constraints = append(u.constraints, p.constraint())
	case "attributes", "resources", "variants":
		kind := tableKind(slices.Index(tableNames[:], t.Text))
		p.once(u.tables[kind] != nil, t, u.keyword)
		u.tables[kind] = p.table(u, kind, t.Pos)
	case "pass", "compute_graph":
		if u.keyword != "pipeline" {
			p.Fail(t.Pos, "a %s belongs in a pipeline", t.Text)
		}
		if t.Text == "pass" {
			u.passes = append(u.passes, p.pass())
		} else {
			p.once(u.graph != nil, t, u.keyword)
			u.graph = p.graph()
		}
	case "module", "submodule", "pipeline":
		p.Fail(t.Pos, "a %s stands only at file scope", t.Text)
	default:
		p.Seek(p.Index - 1)
		p.badItem()
	}
}

func (p *parser) badItem() {
	if p.startsVariable() && !isKeyword(p.Tok.Text) {
		p.Fail(p.Tok.Pos, "there are no mutable globals: declare it const, or inside a function")
	}
	p.Expected("a declaration")
}

// item reads a constant or a function, if one starts here.
func (p *parser) item(into *items) bool {
	switch {
	case p.startsFunction():
		into.functions = append(into.functions, p.function())
	case p.Tok.Text == "const" || p.Tok.Text == "eval":
		into.constants = append(into.constants, p.variable(p.Next().Text))
	default:
		return false
	}
	return true
}

func (p *parser) startsFunction() bool {
	_, ok := p.functionAt(p.Index)
	return ok
}

func (p *parser) constraint() *constraint {
	c := &constraint{name: p.name()}
	p.Expect(syntax.Assign)
	for more := true; more; more = p.Got(syntax.Or) {
		c.members = append(c.members, p.Expect(syntax.Word))
	}
	p.Semicolon()
	return c
}

func (p *parser) record(u *unit) {
	r := &record{name: p.name()}
	whole := p.typeMembers(u, r.name, func() {
		if p.startsFunction() {
			r.methods = append(r.methods, p.function())
		} else {
			r.fields = append(r.fields, &field{typ: p.typ(), name: p.declaredName()})
		}
	})
	if whole {
		u.records = append(u.records, r)
	}
}

// declaredName reads the name after a type.
func (p *parser) declaredName() name {
	n := p.name()
	if p.Tok.Kind == syntax.LBracket {
		p.Fail(p.Tok.Pos, "an array's size goes on its type, as in float[4] %s", n.Text)
	}
	return n
}

func (p *parser) enum(u *unit) {
	e := &enum{name: p.name()}
	if p.Got(syntax.Colon) {
		e.base = p.typ()
	}
	whole := p.typeMembers(u, e.name, func() {
		if p.startsFunction() {
			e.methods = append(e.methods, p.function())
			return
		}
		m := &member{name: p.name()}
		if p.Got(syntax.LParen) {
			m.payload = p.parameters()
		}
		if p.Got(syntax.Assign) {
			m.value = p.expression()
		}
		e.members = append(e.members, m)
	})
	if whole {
		u.enums = append(u.enums, e)
	}
}

// typedName reads "name: type".
func (p *parser) typedName() *field {
	f := &field{name: p.name()}
	p.Expect(syntax.Colon)
	f.typ = p.typ()
	return f
}

func (p *parser) table(u *unit, kind tableKind, at diag.Pos) *table {
	t := &table{at: at}
	p.entries(func() {
		if kind == variants && p.GotWord("rules") {
			p.braced(func() { u.rules = append(u.rules, p.rule()) })
			return
		}
		f := p.typedName()
		switch kind {
		case attributes:
			p.decorators(f)
		case variants:
			p.Expect(syntax.Assign)
			f.value = p.expression()
		}
		t.fields = append(t.fields, f)
	})
	return t
}

func (p *parser) decorators(f *field) {
	var instance, format string
	for p.Got(syntax.At) {
		switch t := p.Expect(syntax.Word); t.Text {
		case "instance":
			instance = " @instance"
		case "compressed":
			end := p.Match(p.Index)
			if p.Tok.Kind != syntax.LParen || end == 0 {
				p.Expected("a format in parentheses")
			}
			var text strings.Builder
			for p.Index < end {
				text.WriteString(p.Next().Text)
			}
			f.compressed, format = true, " @compressed"+text.String()
		default:
			p.Fail(t.Pos, "unknown decorator %s: an attribute takes @instance and @compressed", t)
		}
	}
	f.decorators = instance + format
}

func (p *parser) rule() rule {
	r, separator := rule{keyword: p.Tok}, syntax.Arrow
	if p.GotWord("conflict") {
		separator = syntax.Comma
	} else if !p.GotWord("require") {
		p.Expected(`"require" or "conflict"`)
	}
	r.a = p.expression()
	p.Expect(separator)
	r.b = p.expression()
	p.Semicolon()
	return r
}

func (p *parser) graph() []graphNode {
	nodes := []graphNode{}
	p.braced(func() {
		p.ExpectWord("node")
		n := graphNode{pass: p.title()}
		p.braced(func() {
			if !p.GotWord("inputs") && !p.GotWord("outputs") {
				p.Expected(`"inputs" or "outputs"`)
			}
			p.entries(func() {
				n.resources = append(n.resources, p.name())
				if t := p.Tok.Text; t == "readonly" || t == "readwrite" || t == "writeonly" {
					p.Next()
				}
			})
		})
		nodes = append(nodes, n)
	})
	return nodes
}
