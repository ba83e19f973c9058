package parse

import "github.com/slir-lang/slir/frontend/internal/syntax"

// startsDefinition reports whether the keyword at the current token declares a type. In
// "struct S s;" it only names one.
func (p *parser) startsDefinition() bool {
	switch next := p.Peek(1); next.Kind {
	case syntax.LBrace, syntax.Colon:
		return true
	case syntax.LBracket: // an attribute, unless union is the name of an array
		return p.Tok.Text != "union"
	case syntax.Word:
		isScopedEnum := next.Text == "class" || next.Text == "struct"
		namesVariable := p.Peek(2).Kind == syntax.Word && p.Peek(2).Text != "where" && p.Peek(3).Kind != syntax.LBrace
		return isScopedEnum || !namesVariable
	}
	return p.Tok.Text == "struct" // the others can be names
}

// typeDeclaration reads the definition of a type, and any variables of it.
func (p *parser) typeDeclaration(d *declaration) {
	head := d.DeclHead
	typ := p.definition(d)
	if a, ok := typ.Decl.(*syntax.AggregateDecl); ok && a.Forward {
		p.Semicolon()
		return
	}
	if p.startsDeclarator() {
		// The modifiers are the variable's: static struct { int x; } s;
		typ.Decl.Head().Mods &= syntax.Public | syntax.Internal | syntax.Private
		d.DeclHead = head
		d.Generics = nil
		p.declarators(d, typ)
		return
	}
	if a, ok := typ.Decl.(*syntax.AggregateDecl); ok {
		a.Anonymous = a.Name == ""
	}
	if p.hlsl {
		p.Semicolon()
	} else {
		p.Got(syntax.Semicolon)
	}
}

// startsDeclarator tells "struct S {} s;" from a new declaration, as Slang needs no ";" after a type.
func (p *parser) startsDeclarator() bool {
	if p.Tok.Kind != syntax.Word {
		return false
	}
	switch p.Peek(1).Kind {
	case syntax.Semicolon, syntax.Comma, syntax.Assign, syntax.Colon, syntax.LBracket:
		return p.hlsl || p.SameLine(p.Peek(-1).Pos, p.Tok.Pos)
	}
	return false
}

const leadingAttributesSince = 2026

// definition reads a struct, class, union, interface or enum, and adds it to d.
func (p *parser) definition(d *declaration) *syntax.DeclaredType {
	keyword := p.Next()
	class := keyword.Text == "enum" && (p.GotWord("class") || p.GotWord("struct"))
	if p.Tok.Kind == syntax.LBracket && !p.hlsl && p.file.Version >= leadingAttributesSince {
		p.Diags.Errorf(p.Tok.Pos, "since Slang %d, attributes stand before %s", leadingAttributesSince, keyword.Text)
	}
	d.Attrs = p.attributes(d.Attrs)
	if p.Tok.Kind == syntax.Word {
		p.named(d)
	} else if class {
		p.Diags.Errorf(keyword.Pos, "a scoped enum needs a name, for its cases to be reached by")
	}
	p.afterName(&d.DeclHead)
	p.bind(d, Type)
	var decl syntax.Decl
	switch keyword.Text {
	case "enum":
		decl = p.enum(d, class)
	case "class":
		decl = p.aggregate(d, &syntax.AggregateDecl{Kind: syntax.Class})
	case "union":
		decl = p.aggregate(d, &syntax.AggregateDecl{Kind: syntax.Union})
	case "interface":
		decl = p.aggregate(d, &syntax.AggregateDecl{Kind: syntax.Interface})
	default:
		decl = p.aggregate(d, &syntax.AggregateDecl{Kind: syntax.Struct})
	}
	d.add(decl)
	return &syntax.DeclaredType{ExprAt: p.From(keyword.Pos), Decl: decl}
}

// aggregate reads what follows the name.
func (p *parser) aggregate(d *declaration, a *syntax.AggregateDecl) *syntax.AggregateDecl {
	p.where(&d.DeclHead)
	a.Bases = p.bases()
	if a.Kind == syntax.Struct && !p.hlsl && p.Got(syntax.Assign) {
		a.Target = p.typ()
	}
	p.where(&d.DeclHead)
	a.DeclHead = d.DeclHead
	isAlias := a.Kind == syntax.Struct && a.Target != nil // struct S : I = T;
	a.Forward = isAlias || p.Tok.Kind == syntax.Semicolon && a.Name != ""
	if !a.Forward {
		p.typeMembers(d, a)
	}
	return a
}

func (p *parser) bases() (bases []syntax.Expr) {
	for more := p.Got(syntax.Colon); more; more = p.Got(syntax.Comma) || p.Got(syntax.And) {
		if p.hlsl && p.modifier().Has(syntax.Public) {
			p.Next()
		}
		bases = append(bases, p.suffixedType())
	}
	return bases
}

func (p *parser) extension(d *declaration) {
	p.Next()
	p.afterName(&d.DeclHead)
	d.At = p.Tok.Pos
	d.add(p.aggregate(d, &syntax.AggregateDecl{Kind: syntax.Extension, Target: p.suffixedType()}))
}

func (p *parser) enum(d *declaration, class bool) *syntax.EnumDecl {
	e := &syntax.EnumDecl{Class: class, Bases: p.bases()}
	p.where(&d.DeclHead)
	e.DeclHead = d.DeclHead
	p.Expect(syntax.LBrace)
	p.list(syntax.RBrace, func() {
		c := &syntax.EnumCase{}
		c.Attrs = p.attributes(nil)
		name := p.Expect(syntax.Word)
		c.At, c.Name = name.Pos, name.Text
		p.Operators = 0 // each value is an expression of its own
		if p.Got(syntax.Assign) {
			c.Value = p.assignment()
		}
		e.Cases = append(e.Cases, c)
	})
	e.End = p.At(p.Index - 1).Pos
	return e
}

func (p *parser) associatedType(d *declaration) {
	p.Next()
	p.named(d)
	p.afterName(&d.DeclHead)
	p.bind(d, Type)
	bases := p.bases()
	p.where(&d.DeclHead)
	d.add(&syntax.AssocTypeDecl{DeclHead: d.DeclHead, Bases: bases})
	p.Semicolon()
}

// defineStatic reads the rest of "T S::name = value;", and gives the value to the member.
func (p *parser) defineStatic(d *declaration, owner syntax.Expr) {
	instance, _ := owner.(*syntax.Instance)
	if instance != nil {
		owner = instance.X
	}
	key := memberName{member: d.Name}
	switch owner := owner.(type) {
	case *syntax.Ident:
		key.owner = owner.Name
	case *syntax.Member:
		key.owner = owner.Name
	}
	members := p.statics[key] // a template's specializations may each have one
	d.Name = ""
	if len(members) == 0 {
		p.Fail(d.At, "%s has no static member %s that lacks a value", key.owner, key.member)
	}
	var init syntax.Expr
	p.arraySuffix(nil)
	if p.Got(syntax.Assign) {
		init = p.assignment()
	}
	if instance == nil {
		members[len(members)-1].Init, p.statics[key] = init, members[:len(members)-1]
	} else {
		def := &syntax.StaticDefinition{Args: instance.Args, Init: init}
		for _, arg := range def.Args {
			def.Params = append(def.Params, paramNamed(generics(&d.DeclHead), arg))
		}
		for _, member := range members {
			member.Outside = append(member.Outside, def)
		}
	}
	p.Semicolon()
}

// refuseCxxMember names what C++ allows in a type, and HLSL does not.
func (p *parser) refuseCxxMember() {
	switch t := p.Tok; {
	case t.Text == "~":
		p.Fail(t.Pos, "HLSL has no destructors")
	case p.Peek(1).Kind != syntax.Colon:
	case t.Text == "public" || t.Text == "private" || t.Text == "protected":
		p.Fail(t.Pos, "HLSL has no access labels: every member is public")
	}
}
