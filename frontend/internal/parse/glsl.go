package parse

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// This file reads the declarations of GLSL, in a Slang file that has #version or is compiled with
// -allow-glsl. Each becomes what Slang would write for it.

// glslModifier returns the modifier that a word of GLSL stands for, or 0.
func glslModifier(word string) syntax.Modifiers {
	switch word {
	case "flat":
		return syntax.NoInterpolation
	case "smooth":
		return syntax.Linear
	case "invariant":
		return syntax.Precise
	case "shared":
		return syntax.GroupShared
	}
	return 0
}

// glslDeclaration returns the reader of the declaration at the current token, or nil if it is not
// one that only GLSL has.
func (p *parser) glslDeclaration(d *declaration) func(*parser, *declaration) {
	isBlock := func(name int) bool { return p.Peek(name).Kind == syntax.Word && p.Peek(name+1).Kind == syntax.LBrace }
	switch {
	case !p.file.GLSL:
	case p.Tok.Text == "precision" && p.Peek(3).Kind == syntax.Semicolon:
		return (*parser).skipDeclaration
	case d.place != inFile:
	case p.Tok.Text == "in" && p.Peek(1).Kind == syntax.Semicolon:
		return (*parser).stageLayout
	case p.Tok.Text == "buffer" && p.Peek(1).Kind == syntax.Word:
		return (*parser).bufferBlock
	case !isBlock(0) || p.keyword(inFile) != nil:
	case d.Mods.Has(syntax.Uniform):
		return (*parser).uniformBlock
	case d.Mods.Has(syntax.In | syntax.Out):
		return (*parser).varyingBlock
	}
	return nil
}

// stageLayout reads the end of "layout(local_size_x = 64) in;", whose attributes are the entry point's.
func (p *parser) stageLayout(d *declaration) {
	p.Next()
	p.Semicolon()
	p.file.EntryAttrs = append(p.file.EntryAttrs, d.Attrs...)
}

func (p *parser) uniformBlock(d *declaration) {
	p.dataBlock(d, "ConstantBuffer", "Std140DataLayout")
}

func (p *parser) bufferBlock(d *declaration) {
	p.Next()
	for m := p.modifier(); m != 0; m = p.modifier() {
		d.Mods |= m
		p.Next()
	}
	p.dataBlock(d, syntax.StorageBlockType, "DefaultDataLayout")
}

// dataBlock reads "Name { members } instance[N];". Without an instance it is like a cbuffer.
func (p *parser) dataBlock(d *declaration, container, layout string) {
	named := func(name string) syntax.Expr { return &syntax.Ident{ExprAt: syntax.ExprAt{At: d.At}, Name: name} }
	d.Attrs = slices.DeleteFunc(d.Attrs, func(a *syntax.Attribute) bool {
		isLayout := strings.HasSuffix(a.Name, "DataLayout")
		if isLayout {
			layout = a.Name
		}
		return isLayout
	})
	head, content := p.blockContent(d)
	if p.Tok.Kind != syntax.Word {
		isStorage := container == syntax.StorageBlockType
		d.add(&syntax.BufferDecl{DeclHead: head, Storage: isStorage, Layout: named(layout), Members: content.Members})
		p.Semicolon()
		return
	}
	args := []syntax.Expr{p.blockType(d, content), named(layout)}
	d.DeclHead = head
	p.declarators(d, &syntax.Instance{ExprAt: syntax.ExprAt{At: head.At}, X: named(container), Args: args})
}

// varyingBlock reads a block of inputs or outputs.
func (p *parser) varyingBlock(d *declaration) {
	head, content := p.blockContent(d)
	switch {
	case p.Tok.Kind == syntax.Word:
		t := p.blockType(d, content)
		d.DeclHead = head
		p.declarators(d, t)
		return
	case len(head.Attrs) > 0:
		p.Diags.Unsupportedf(head.At, "a layout on a block of varyings that has no instance; put it on the members")
	case head.Name != "gl_PerVertex": // that one repeats what is built in
		for _, member := range content.Members {
			member.Head().Mods |= head.Mods
			d.add(member)
		}
	}
	p.Semicolon()
}

// blockContent reads "Name { members }". An order of matrices on the block goes to its members.
func (p *parser) blockContent(d *declaration) (syntax.DeclHead, *syntax.AggregateDecl) {
	const orders = syntax.RowMajor | syntax.ColumnMajor
	p.named(d)
	content := &syntax.AggregateDecl{DeclHead: syntax.DeclHead{At: d.At, Name: d.Name}}
	content.Members = p.members(inType, "")
	content.End = p.Peek(-1).Pos
	for _, member := range content.Members {
		if h := member.Head(); !h.Mods.Has(orders) {
			h.Mods |= d.Mods & orders
		}
	}
	d.Mods &^= orders
	return d.DeclHead, content
}

// blockType declares the struct of a block, under a name that cannot clash with a variable's.
func (p *parser) blockType(d *declaration, content *syntax.AggregateDecl) syntax.Expr {
	content.Name += "_block"
	d.add(content)
	return &syntax.DeclaredType{ExprAt: syntax.ExprAt{At: content.At}, Decl: content}
}
