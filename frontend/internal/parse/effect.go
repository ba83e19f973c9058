package parse

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// The syntax of the old effects framework speaks to the host program, not to the compiler.
// Like dxc, the parser passes over it with a warning.

func (p *parser) warnEffect() {
	p.Diags.Warnf(p.Tok.Pos, "effects-syntax", "the syntax of the effects framework is ignored")
}

// effect skips a block of states, or of passes.
func (p *parser) effect() {
	if p.Tok.Kind != syntax.LBrace {
		p.Expected(`"{"`)
	}
	p.warnEffect()
	p.skipGroup()
}

func (p *parser) technique(*declaration) {
	p.Next()
	p.Got(syntax.Word)
	if p.Tok.Kind == syntax.Lt {
		p.skipAnnotations()
	}
	p.effect()
}

// isStateObject reports whether a type describes the pipeline, of an effect or of ray tracing.
func isStateObject(name string) bool {
	return name == "BlendState" || name == "DepthStencilState" || name == "RasterizerState" || isSubobject(name)
}

func isSubobject(name string) bool {
	switch name {
	case "GlobalRootSignature", "LocalRootSignature", "StateObjectConfig", "SubobjectToExportsAssociation",
		"RaytracingShaderConfig", "RaytracingPipelineConfig", "RaytracingPipelineConfig1", "TriangleHitGroup",
		"ProceduralPrimitiveHitGroup":
		return true
	}
	return false
}

// skipDeclaration moves past the next ";" outside brackets. It keeps the text of a subobject.
func (p *parser) skipDeclaration(*declaration) {
	first := p.Index
	for p.Tok.Kind != syntax.Semicolon && p.Tok.Kind != syntax.EOF {
		if p.Tok.Kind == syntax.LBrace {
			p.skipGroup()
		} else {
			p.Next()
		}
	}
	if isSubobject(p.Tokens[first].Text) {
		var words []string
		for _, t := range p.Tokens[first:p.Index] {
			words = append(words, t.Text)
		}
		p.file.Subobjects = append(p.file.Subobjects, strings.Join(words, " "))
	}
	p.Semicolon()
}

// startsAnnotations reports whether the current token starts the likes of <string Name = "x";>.
func (p *parser) startsAnnotations() bool {
	if p.Tok.Kind != syntax.Lt {
		return false
	}
	if p.Peek(1).Kind == syntax.Gt {
		return p.Peek(2).Kind != syntax.LParen
	}
	if end, _ := p.angleEnd(p.Index, true); end != 0 {
		return false
	}
	assigns := p.Peek(2).Kind == syntax.Word && p.Peek(3).Kind == syntax.Assign
	// Slang's <int N = 2> starts the same way.
	return assigns && (p.hlsl || p.Peek(5).Kind == syntax.Semicolon)
}

func (p *parser) skipAnnotations() {
	p.warnEffect()
	p.Next()
	for p.Tok.Kind != syntax.Gt && p.Tok.Kind != syntax.EOF {
		p.Next()
	}
	p.Expect(syntax.Gt)
}
