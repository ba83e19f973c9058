package parse

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// recover is Cursor.Recover, and restores the parser's own state after a failure.
func (p *parser) recover(read func()) bool {
	scope, inAngles := p.scope, p.inAngles
	p.inAngles = false
	ok := p.Recover(read)
	p.scope, p.inAngles = scope, inAngles
	return ok
}

// An abandoned is a statement or a declaration that has failed, and has been skipped.
type abandoned struct {
	*parser
	start int // the index of its first token
	place place
}

// abandon puts a BadDecl in d for each name that the skipped tokens, from start on, seem to declare.
// The first kept of d.decls are those of earlier declarations.
func (p *parser) abandon(d *declaration, start, kept int) {
	a := abandoned{p, start, d.place}
	var names []syntax.Token
	if d.Name != "" {
		names = append(names, syntax.Token{Pos: d.At, Text: d.Name})
	}
	// A variable that is followed by an error may be the start of something else: "void f int a)".
	rest := slices.DeleteFunc(d.decls[kept:], func(decl syntax.Decl) bool {
		_, isVariable := decl.(*syntax.VarDecl)
		if isVariable {
			names = append(names, syntax.Token{Pos: decl.Pos(), Text: decl.Head().Name})
			p.names.classes[decl.Head().Name] &^= value
		}
		return isVariable
	})
	lostVariable := kept+len(rest) < len(d.decls)
	d.decls = d.decls[:kept+len(rest)]

	braces := 0
	if a.opensItsBraces() {
		braces = 1
	}
	for i := range p.SkippedWords(start, braces) {
		p.Partial = p.Partial || a.reachesOtherNames(i)
		if a.seemsDeclared(i) {
			names = append(names, p.Tokens[i])
		}
	}
	onlyMethod := a.seemsFunction() && !lostVariable
	seen := map[string]bool{}
	for _, name := range names {
		if isImplicitlyCalled(name.Text) {
			// No use spells its name. In a type, it spoils the type.
			p.Partial = p.Partial || d.place == inFile
			onlyMethod = false
		} else if !seen[name.Text] {
			seen[name.Text] = true
			d.decls = append(d.decls, badDecl(name))
		}
	}
	if d.place == inType {
		p.damage = max(p.damage, lostMethod)
		if !onlyMethod {
			p.damage = lostAnything
		}
	}
}

// A damage says what syntax errors have cost a type.
type damage uint8

const (
	intact     damage = iota
	lostMethod        // for which a BadDecl stands among its members
	// lostAnything, such as a field or a constructor. Nothing can be said of the type's values.
	lostAnything
)

// typeMembers reads the members of a, which d declares.
func (p *parser) typeMembers(d *declaration, a *syntax.AggregateDecl) {
	outer := p.damage
	p.damage = intact
	a.Members = p.members(inType, a.Name)
	a.End = p.At(p.Index - 1).Pos
	a.HasConstraints = slices.ContainsFunc(a.Members, func(m syntax.Decl) bool {
		assertion, ok := m.(*syntax.AssertDecl)
		return ok && assertion.Cond == nil
	})
	own := p.damage
	p.damage = outer

	a.Broken = own != intact
	switch {
	case own != lostAnything:
	case a.Name == "" || a.Kind == syntax.Interface:
		// What an extension, an interface or a nameless type lacks shows under other names than its own.
		p.Partial = true
	default:
		// Beside the type, whose methods are still checked, this keeps its uses quiet.
		d.decls = append(d.decls, badDecl(syntax.Token{Pos: a.At, Text: a.Name}))
	}
}

func badDecl(name syntax.Token) syntax.Decl {
	return &syntax.BadDecl{DeclHead: syntax.DeclHead{At: name.Pos, Name: name.Text}}
}

func isImplicitlyCalled(name string) bool {
	return name == "__init" || name == "__subscript" || strings.HasPrefix(name, "operator")
}

// seemsFunction reports whether a parenthesis comes before any value, register or body.
func (a abandoned) seemsFunction() bool {
	inAttribute := false
	for _, t := range a.Tokens[a.start:a.Index] {
		switch t.Kind {
		case syntax.LBracket, syntax.RBracket:
			inAttribute = t.Kind == syntax.LBracket
		case syntax.LParen, syntax.RParen:
			if !inAttribute {
				return true
			}
		case syntax.Assign, syntax.LBrace:
			return false
		case syntax.Word:
			if t.Text == "register" {
				return false
			}
		}
	}
	return false
}

// opensItsBraces reports whether the names in its braces may be visible outside them, as those of
// an enum or a cbuffer are.
func (a abandoned) opensItsBraces() bool {
	for i := range a.SkippedWords(a.start, 0) {
		switch a.At(i).Text {
		case "enum":
			return true
		case "struct", "class", "interface":
			return false
		}
	}
	return a.place == inFile && !a.seemsFunction()
}

// reachesOtherNames reports whether the word at index i starts a declaration that brings in names,
// or gives members to a type, without a name of its own for a BadDecl to take.
func (a abandoned) reachesOtherNames(i int) bool {
	switch a.At(i).Text {
	case "using", "namespace":
		return true
	case "import", "__import", "__include", "extension", "__extension":
		return !a.hlsl && a.place == inFile
	}
	return false
}

// seemsDeclared reports whether the word at index i stands where a declaration has its name.
// A wrong yes only keeps the uses of that name quiet.
func (a abandoned) seemsDeclared(i int) bool {
	word := a.At(i).Text
	if isReserved(word) || a.anyClass(word)&Type != 0 {
		return false
	}
	if i == a.start {
		return a.place != inFunction // its type may be what is missing
	}
	switch before := a.At(i - 1); before.Kind {
	case syntax.Word:
		return before.Text != "return" && before.Text != "else" && before.Text != "case"
	case syntax.Gt, syntax.Shr, syntax.RBracket, syntax.Comma, syntax.LBrace, syntax.RBrace, syntax.Illegal:
		return true
	case syntax.Reported:
		return a.place != inFunction
	}
	return false
}

func badBlock(at syntax.StmtAt) *syntax.Block {
	return &syntax.Block{StmtAt: at, Stmts: []syntax.Stmt{&syntax.BadStmt{StmtAt: at}}, End: at.At}
}
