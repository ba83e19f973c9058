package parse

import (
	"sort"

	"github.com/slir-lang/slir/frontend/internal/preprocess"
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A Loader finds what a file's declarations name. It reports its own failures.
type Loader interface {
	// Import returns the module at path, parsed with the same Names, or nil.
	Import(path string, at diag.Pos) *syntax.File
	// Include returns the file that __include names, unless it is missing or already included.
	Include(path string, at diag.Pos) (preprocess.Output, bool)
}

// A unit is the state that a file shares with those that it names through __include.
type unit struct {
	file   *syntax.File
	names  *Names
	loader Loader
	bodies []body // left for the second round
	// statics holds the static members that have no value yet, by the names of type and member.
	statics map[memberName][]*syntax.VarDecl
	// constants names the static const variables of an HLSL file.
	constants []string
}

type memberName struct{ owner, member string }

// A body is a function's block, left for later.
type body struct {
	parser     *parser
	fn         *syntax.FuncDecl
	start, end int // the index of its "{", and that past its "}"
	scope      *scope
}

type parser struct {
	syntax.Cursor
	*unit
	packing  []preprocess.Packing
	scope    *scope
	hlsl     bool
	included bool   // through __include
	eager    bool   // the names are known, so bodies need not wait
	inAngles bool   // ">" closes a list of generic arguments
	damage   damage // of the type being read
}

// File parses source into file, whose Name, Lang and Version are set. It adds the names that
// the file declares to names.
func File(file *syntax.File, source preprocess.Output, names *Names, loader Loader, diags *diag.List) {
	if source.Version != 0 {
		file.Version = source.Version
	}
	if source.GLSL != 0 && file.Lang == syntax.HLSL {
		diags.Errorf(source.GLSL, "#version and #extension are GLSL's, which only Slang takes: pass -lang slang")
		file.Partial = true
		return
	}
	file.GLSL = file.GLSL || source.GLSL != 0
	u := &unit{file: file, names: names, loader: loader}
	file.Decls = u.newParser(source, &scope{}, diags).wholeFile()
	for _, b := range u.bodies {
		if file.Postpones != nil && file.Postpones(b.span()) {
			b.postpone()
		} else {
			b.fn.Body = b.parse()
		}
	}
}

func (b body) parse() (block *syntax.Block) {
	p := b.parser
	p.eager, p.scope = true, b.scope
	p.Seek(b.start)
	if p.Diags.Full() || !p.Recover(func() { block = p.block() }) {
		block = badBlock(stmtAt(*p.At(b.start)))
	}
	p.file.Partial = p.file.Partial || p.Partial
	return block
}

func (b body) span() diag.Span {
	p := b.parser
	return diag.Span{First: p.At(b.start).Pos, Last: p.At(max(b.start, b.end-1)).Pos}
}

func (b body) postpone() {
	block := &syntax.Block{StmtAt: stmtAt(*b.parser.At(b.start))}
	block.Postponed = func() { *block = *b.parse() }
	b.fn.Body = block
}

// Fragment parses file.Text[start:end] as Slang declarations, with no preprocessor.
// Builtin is as in Names, and may be nil.
func Fragment(file *diag.File, start, end int, builtin func(name string) Class, diags *diag.List) []syntax.Decl {
	s := syntax.Scanner{Text: file.Text[:end], Offset: start, Base: file.Pos(0)}
	u := &unit{file: &syntax.File{}, names: &Names{Builtin: builtin}}
	p := u.newParser(preprocess.Output{Tokens: s.Tokens()}, &scope{}, diags)
	p.eager = true
	return p.topLevel()
}

func (u *unit) newParser(source preprocess.Output, s *scope, diags *diag.List) *parser {
	p := &parser{unit: u, packing: source.Packing, scope: s, hlsl: u.file.Lang == syntax.HLSL}
	p.Tokens, p.Diags, p.BlameNext, p.Partial = source.Tokens, diags, !p.hlsl, source.Partial
	p.Seek(0)
	return p
}

// wholeFile reads the declarations of a file that a user wrote.
func (p *parser) wholeFile() []syntax.Decl {
	p.BalanceBraces()
	p.Seek(0)
	decls := p.topLevel()
	p.file.Partial = p.file.Partial || p.Partial
	return decls
}

func (p *parser) topLevel() []syntax.Decl {
	decls := p.declarations(inFile, "")
	for p.Tok.Kind == syntax.RBrace {
		p.Diags.Errorf(p.Next().Pos, `this "}" closes nothing`)
		p.Partial = true
		decls = append(decls, p.declarations(inFile, "")...)
	}
	return decls
}

// skipGroup moves past the bracket at the current token and all that it encloses.
func (p *parser) skipGroup() {
	end := p.Match(p.Index)
	if end == 0 {
		p.Fail(p.Tok.Pos, "this %s is never closed", p.Tok)
	}
	p.Seek(end)
}

// list reads items separated by commas, and then the closing token.
func (p *parser) list(closer syntax.Kind, item func()) {
	inAngles := p.inAngles
	p.inAngles = closer == syntax.Gt
	for more := !p.closes(closer); more; {
		item()
		more = p.Got(syntax.Comma)
		if !more && !p.closes(closer) {
			p.Expected(`"," or ` + closer.Quoted())
		}
		mayEndInComma := closer == syntax.RBrace || closer == syntax.RParen && !p.hlsl
		if more && mayEndInComma {
			more = !p.closes(closer)
		}
	}
	p.inAngles = inAngles
}

func (p *parser) closes(closer syntax.Kind) bool {
	if closer == syntax.Gt {
		return p.CloseAngle()
	}
	return p.Got(closer)
}

// applyPragma adds the order that #pragma pack_matrix gives the current declaration, unless that states one.
func (p *parser) applyPragma(mods *syntax.Modifiers) {
	i := sort.Search(len(p.packing), func(i int) bool { return p.packing[i].From > p.Index })
	if i > 0 && p.packing[i-1].Major != 0 && !mods.Has(syntax.RowMajor|syntax.ColumnMajor) {
		*mods |= p.packing[i-1].Major | syntax.FromPragma
	}
}

func exprAt(t syntax.Token) syntax.ExprAt { return syntax.ExprAt{At: t.Pos} }
func stmtAt(t syntax.Token) syntax.StmtAt { return syntax.StmtAt{At: t.Pos} }

func isTypeTest(word string) bool { return word == "is" || word == "as" }

func ident(t syntax.Token) *syntax.Ident { return &syntax.Ident{ExprAt: exprAt(t), Name: t.Text} }
