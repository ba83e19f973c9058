package parse

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A place is where a declaration stands.
type place uint8

const (
	inFile place = iota // or in a namespace
	inType
	inFunction
)

// A declaration is one being read. It may yield several nodes, as in "struct S {} a, b;".
type declaration struct {
	syntax.DeclHead
	place place
	owner string // the enclosing type
	outer *scope // receives the names; the current scope holds the generic parameters
	decls []syntax.Decl
}

// declarations reads up to a "}" or the end of the file.
func (p *parser) declarations(where place, owner string) (decls []syntax.Decl) {
	for p.Tok.Kind != syntax.RBrace && p.Tok.Kind != syntax.EOF {
		if p.Got(syntax.Semicolon) {
			continue
		}
		d := declaration{place: where, owner: owner, decls: decls}
		start := p.Index
		if !p.recover(func() { p.declaration(&d) }) {
			p.abandon(&d, start, len(decls))
		}
		decls = d.decls
	}
	return decls
}

// add finishes one node of the declaration.
func (d *declaration) add(decl syntax.Decl) {
	d.decls, d.Name = append(d.decls, decl), ""
}

// members reads { declarations }.
func (p *parser) members(where place, owner string) []syntax.Decl {
	open := p.Expect(syntax.LBrace)
	decls := p.declarations(where, owner)
	p.CloseBrace(open)
	return decls
}

// named reads the name that d declares.
func (p *parser) named(d *declaration) {
	if isReserved(p.Tok.Text) {
		p.Expected("a name")
	}
	t := p.name()
	d.At, d.Name = t.Pos, t.Text
}

// bind makes d's name known as one of this class, and as generic if it is.
func (p *parser) bind(d *declaration, class Class) {
	if d.Generics != nil && len(d.Generics.Params) > 0 {
		class = class&^value | Generic
	}
	if class != 0 && d.Name != "" {
		p.declare(d.outer, d.Name, class, d.place == inFunction)
	}
}

func (p *parser) declaration(d *declaration) {
	p.Nest()
	if d.place == inType && p.hlsl {
		p.refuseCxxMember()
	}
	d.outer = p.scope
	p.openScope()
	d.DeclHead = p.head()
	d.At = p.Tok.Pos
	if read := p.glslDeclaration(d); read != nil {
		read(p, d)
	} else if read := p.keyword(d.place); read != nil {
		read(p, d)
	} else {
		p.declarators(d, p.conjunction())
	}
	p.closeScope()
	p.Unnest()
}

// keyword returns the reader of the declaration that the current token starts, or nil if it
// starts with a type.
func (p *parser) keyword(where place) func(*parser, *declaration) {
	next := p.Peek(1)
	named := next.Kind == syntax.Word
	switch p.Tok.Text {
	case "struct", "class", "union", "interface", "enum":
		if p.startsDefinition() {
			return (*parser).typeDeclaration
		}
	case "typedef":
		return (*parser).typedef
	case "namespace":
		return (*parser).namespace
	case "using":
		return (*parser).using
	case "cbuffer", "tbuffer":
		return (*parser).buffer
	case "static_assert", "_Static_assert":
		return (*parser).assertion
	case "technique", "technique10", "technique11":
		if where == inFile && p.hlsl {
			return (*parser).technique
		}
	case "template":
		if p.hlsl && where == inFile {
			return (*parser).explicitInstance
		}
	case "operator":
		if named && where == inType {
			return (*parser).conversion
		}
	}
	if !p.hlsl {
		return p.slangKeyword(where, named, next.Kind)
	}
	isState := isStateObject(p.Tok.Text) && p.class(p.Tok.Text) == 0 // unless the user declares the name
	if where == inFile && named && isState {
		return (*parser).skipDeclaration
	}
	return nil
}

// slangKeyword is keyword for the words of Slang alone. Each is a keyword only where named ends
// up set, which for most is before a name.
func (p *parser) slangKeyword(where place, named bool, next syntax.Kind) func(*parser, *declaration) {
	var read func(*parser, *declaration)
	switch p.Tok.Text {
	case "__init":
		return (*parser).constructor
	case "__subscript":
		return (*parser).subscript
	case "import", "__import":
		read, named = (*parser).importDecl, named || next == syntax.String
	case "module", "implementing", "__include":
		read, named = (*parser).moduleDecl, where == inFile
	case "extension", "__extension":
		read, named = (*parser).extension, where != inFunction || named
	case "var", "let":
		read = (*parser).modernVariable
	case "func":
		read = (*parser).modernFunction
	case "property":
		read = (*parser).property
	case "typealias":
		read = (*parser).alias
	case "__constraint":
		read, named = (*parser).constraintDecl, named && where == inType
	case "__ignored_block":
		return (*parser).ignoredBlock
	case "associatedtype":
		read = (*parser).associatedType
	case "type_param", "__generic_value_param":
		read, named = (*parser).globalParam, named && where == inFile
	case "syntax", "attribute_syntax", "__file_decl", "__transparent_block":
		read = func(p *parser, _ *declaration) { p.Unsupported(p.Tok.Pos, "the declaration "+p.Tok.Text) }
	}
	if !named || read != nil && p.names.classes[p.Tok.Text]&Type != 0 {
		return nil
	}
	return read
}

// declarators reads the function or the variables that follow a type.
func (p *parser) declarators(d *declaration, typ syntax.Expr) {
	if p.Tok.Kind == syntax.LBrace && d.Mods.Has(syntax.Uniform) {
		p.Fail(typ.Pos(), "a uniform block is GLSL's: write cbuffer, or give a Slang file a #version")
	}
	if id, ok := typ.(*syntax.Ident); ok && p.Tok.Kind == syntax.LParen && id.Name == d.owner {
		if p.hlsl {
			p.Fail(id.At, "HLSL has no constructors")
		}
		p.Fail(id.At, "a constructor is named __init")
	}
	d.Mods |= p.trailingConst()
	owner := p.ownerPath()
	p.declaratorName(d)
	if p.Tok.Kind == syntax.Lt && !p.startsAnnotations() {
		p.afterName(&d.DeclHead)
	}
	if p.Tok.Kind == syntax.LParen {
		p.function(d, &syntax.FuncDecl{Owner: owner, Result: typ})
		return
	}
	if owner != nil {
		p.defineStatic(d, owner)
		return
	}
	p.variable(d, typ)
	for p.Got(syntax.Comma) {
		own := p.ownStars(typ)
		p.declaratorName(d)
		p.variable(d, own)
	}
	p.Semicolon()
}

// ownStars returns the type of a declarator after the first. As in C, each has its own stars:
//
//	int *p, n, **q;
func (p *parser) ownStars(typ syntax.Expr) syntax.Expr {
	for star, ok := typ.(*syntax.PointerType); ok; star, ok = typ.(*syntax.PointerType) {
		typ = star.Elem
	}
	for ; p.Tok.Kind == syntax.Mul; p.Chain() {
		typ = &syntax.PointerType{ExprAt: exprAt(p.Next()), Elem: typ}
	}
	return typ
}

// declaratorName is named, but for a bit field that only pads, which may have no name.
func (p *parser) declaratorName(d *declaration) {
	if p.Tok.Kind == syntax.Colon && d.place == inType && p.hlsl {
		d.At, d.Name = p.Tok.Pos, "__padding"+strconv.Itoa(len(d.decls))
		return
	}
	p.named(d)
}

// ownerPath reads the "S::" of a member defined outside its type. It returns nil without one.
func (p *parser) ownerPath() (owner syntax.Expr) {
	for p.Tok.Kind == syntax.Word {
		end := p.Index + 1
		if p.At(end).Kind == syntax.Lt {
			end, _ = p.angleEnd(end, true)
			end++
		}
		if end == 1 || p.At(end).Kind != syntax.Scope {
			break
		}
		if name := p.Next(); owner == nil {
			owner = ident(name)
		} else {
			owner = &syntax.Member{ExprAt: exprAt(name), X: owner, Sep: syntax.Scope, Name: name.Text}
		}
		if p.Tok.Kind == syntax.Lt {
			owner = p.instance(owner)
		}
		p.Chain()
		p.Expect(syntax.Scope)
	}
	return owner
}

// variable reads what follows the name of one variable.
func (p *parser) variable(d *declaration, typ syntax.Expr) {
	if !p.startsNextAttribute() {
		typ = p.arraySuffix(typ)
	}
	p.variableTail(d, &syntax.VarDecl{DeclHead: d.DeclHead, Type: typ})
}

// startsNextAttribute tells the length of an array from what follows a forgotten ";":
//
//	Buffer<int> data
//	[numthreads(1, 1, 1)] void main()
func (p *parser) startsNextAttribute() bool {
	if p.Tok.Kind != syntax.LBracket || p.Peek(1).Kind != syntax.Word || p.Peek(2).Kind != syntax.LParen {
		return false
	}
	end := p.Match(p.Index)
	followsName := end > 0 && p.At(end).Kind == syntax.Word && p.At(end).Text != "where"
	return followsName && !p.SameLine(p.Peek(-1).Pos, p.Tok.Pos)
}

func (p *parser) variableTail(d *declaration, v *syntax.VarDecl) {
	if d.place != inFunction {
		p.applyPragma(&v.Mods)
	}
	if next := p.Peek(1); p.Tok.Kind == syntax.Colon && d.place == inType && p.startsWidth(next, v.Type) {
		p.Next()
		v.Bits = p.binary(1)
	}
	v.Semantics = p.semantics()
	p.where(&v.DeclHead)
	if p.startsAnnotations() {
		p.skipAnnotations()
	}
	p.bind(d, value)
	isConstant := v.Mods.Has(syntax.Static) && v.Mods.Has(syntax.Const)
	if p.hlsl && d.place != inFunction && isConstant {
		p.constants = append(p.constants, v.Name)
	}
	switch {
	case p.Tok.Kind == syntax.Assign && p.Peek(1).Text == "sampler_state":
		p.Seek(p.Index + 2)
		p.effect()
	case p.Tok.Kind == syntax.LBrace && p.hlsl && d.place == inFile:
		p.effect()
	case p.Got(syntax.Assign):
		v.Init = p.assignment()
	}
	if d.place == inType && v.Init == nil && v.Mods.Has(syntax.Static) {
		if p.statics == nil {
			p.statics = map[memberName][]*syntax.VarDecl{}
		}
		key := memberName{d.owner, v.Name}
		p.statics[key] = append(p.statics[key], v)
	}
	d.add(v)
}

// startsWidth tells the width of a bit field from a semantic. In HLSL, a name is a width if
// the field is an integer and the name is a constant's, or starts a longer expression.
func (p *parser) startsWidth(t *syntax.Token, field syntax.Expr) bool {
	if t.Kind != syntax.Word {
		return true
	}
	name, ok := field.(*syntax.Ident)
	if !p.hlsl || !ok || !isInteger(name.Name) {
		return false
	}
	switch p.Peek(2).Kind {
	case syntax.Semicolon, syntax.Comma:
		return slices.Contains(p.constants, t.Text)
	case syntax.Colon, syntax.LParen, syntax.Assign, syntax.Lt:
		return false
	}
	return true
}

func isInteger(name string) bool {
	switch strings.TrimPrefix(name, "u") {
	case "int", "int16_t", "int32_t", "int64_t":
		return true
	}
	return false
}

// modernVariable reads "var name : type = value", or the same with let.
func (p *parser) modernVariable(d *declaration) {
	if p.Next().Text == "let" {
		d.Mods |= syntax.Let
	}
	for more := true; more; more = p.Got(syntax.Comma) {
		p.named(d)
		v := &syntax.VarDecl{DeclHead: d.DeclHead, Modern: true}
		if p.Got(syntax.Colon) {
			v.Type = p.typ()
		}
		p.variableTail(d, v)
	}
	p.Semicolon()
}

func (p *parser) typedef(d *declaration) {
	p.Next()
	d.Attrs = p.attributes(d.Attrs)
	var typ syntax.Expr
	namesTag := p.hlsl && p.Tok.Text == "struct" && !p.startsDefinition()
	if p.keyword(d.place) != nil && p.startsDefinition() {
		typ = p.definition(d)
		d.Attrs = nil // they were the definition's
	} else {
		typ = p.typ()
	}
	if m, ok := typ.(*syntax.ModifiedType); ok {
		d.Mods |= m.Mods & syntax.Volatile
	}
	p.applyPragma(&d.Mods)
	for more := true; more; more = p.Got(syntax.Comma) {
		p.named(d)
		p.bind(d, Type)
		aliased := p.arraySuffix(typ)
		// C's "typedef struct Node Node;" says nothing that the struct will not.
		if id, ok := aliased.(*syntax.Ident); !ok || id.Name != d.Name || !namesTag {
			d.add(&syntax.AliasDecl{DeclHead: d.DeclHead, Type: aliased})
		}
	}
	if p.hlsl || p.Tok.Kind == syntax.Semicolon { // slangc does without it
		p.Semicolon()
	}
}

// alias reads "typealias name = type", or the same with using.
func (p *parser) alias(d *declaration) {
	p.Next()
	p.named(d)
	d.Attrs = p.attributes(d.Attrs)
	p.afterName(&d.DeclHead)
	p.bind(d, Type)
	p.where(&d.DeclHead)
	p.Expect(syntax.Assign)
	typ := p.typ()
	p.where(&d.DeclHead)
	p.applyPragma(&d.Mods)
	d.add(&syntax.AliasDecl{DeclHead: d.DeclHead, Type: typ})
	p.Semicolon()
}

func (p *parser) using(d *declaration) {
	if p.Peek(2).Kind.Is(syntax.Assign, syntax.LBracket) {
		p.alias(d)
		return
	}
	p.Next()
	p.GotWord("namespace")
	d.add(&syntax.UsingDecl{DeclHead: d.DeclHead, Target: p.path()})
	p.Semicolon()
}

func (p *parser) namespace(d *declaration) {
	p.Next()
	if p.Tok.Kind == syntax.LBrace {
		d.decls = append(d.decls, p.members(inFile, "")...) // an unnamed one hides nothing in a whole program
		return
	}
	p.nestedNamespace(d)
}

func (p *parser) nestedNamespace(d *declaration) {
	p.Nest()
	p.named(d)
	p.bind(d, Type)
	n := &syntax.NamespaceDecl{DeclHead: d.DeclHead}
	if p.Got(syntax.Dot) || p.Got(syntax.Scope) {
		inner := declaration{outer: p.scope}
		p.nestedNamespace(&inner)
		n.Members = inner.decls
	} else {
		n.Members = p.members(inFile, "")
	}
	n.End = p.At(p.Index - 1).Pos
	d.add(n)
	p.Unnest()
}

func (p *parser) buffer(d *declaration) {
	b := &syntax.BufferDecl{Texture: p.Next().Text == "tbuffer"}
	if p.Tok.Kind == syntax.Word {
		p.named(d)
	}
	b.DeclHead, b.Semantics = d.DeclHead, p.semantics()
	if p.startsAnnotations() {
		p.skipAnnotations()
	}
	p.closeScope() // the members are names of the enclosing scope
	b.Members = p.members(inFile, "")
	p.openScope()
	d.add(b)
}

func (p *parser) ignoredBlock(*declaration) {
	p.Next()
	if p.Tok.Kind != syntax.LBrace {
		p.Expected(`"{"`)
	}
	p.skipGroup()
}

func (p *parser) assertion(d *declaration) {
	p.Next()
	p.Expect(syntax.LParen)
	a := &syntax.AssertDecl{DeclHead: d.DeclHead, Cond: p.assignment()}
	if p.Got(syntax.Comma) {
		a.Message = p.assignment()
	}
	p.Expect(syntax.RParen)
	d.add(a)
	p.Semicolon()
}
