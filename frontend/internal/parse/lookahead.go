package parse

import "github.com/slir-lang/slir/frontend/internal/syntax"

// maxLookahead bounds the search for the ">" of a "<", which keeps parsing linear.
const maxLookahead = 1024

// angleEnd looks for the ">" that would close generic arguments at the "<" with this index.
// It returns the index of the token that holds it, or 0, and whether a comma lies between.
// Unless loose, operators that are far likelier between comparisons end the search.
func (p *parser) angleEnd(index int, loose bool) (end int, comma bool) {
	angles, groups := 1, 0
	for i := index + 1; i < index+maxLookahead; i++ {
		k := p.At(i).Kind
		switch k {
		case syntax.LParen, syntax.LBracket:
			groups++
		case syntax.RParen, syntax.RBracket:
			groups--
		case syntax.EOF, syntax.Semicolon, syntax.LBrace, syntax.RBrace:
			return 0, false
		}
		switch {
		case groups < 0:
			return 0, false
		case groups > 0:
		case k == syntax.Lt && p.At(i-1).Kind == syntax.Word:
			angles++
		case k == syntax.Gt:
			angles--
		case k == syntax.Shr:
			angles -= 2
			if angles < 0 && !p.inAngles {
				return 0, false
			}
		case k == syntax.Comma:
			comma = comma || angles == 1
		case k == syntax.Assign, !loose && k.Is(syntax.LogicalAnd, syntax.LogicalOr, syntax.Question):
			return 0, false
		}
		if angles <= 0 {
			return i, comma
		}
	}
	return 0, false
}

// startsArguments reports whether the current token is a "<" that starts the generic arguments
// of the name before it, in an expression.
func (p *parser) startsArguments(name string, member bool) bool {
	if p.Tok.Kind != syntax.Lt {
		return false
	}
	if end, _ := p.angleEnd(p.Index, true); end == 0 {
		return false
	}
	class := p.anyClass(name)
	if !member {
		class = p.class(name)
		if class&(Generic|Type|value) != 0 {
			return class != value
		}
	}
	end, comma := p.angleEnd(p.Index, false)
	if end == 0 || p.inAngles {
		return end != 0
	}
	switch p.At(end + 1).Kind {
	case syntax.LParen:
		// Only this is ambiguous: f(a.x < b, c > (d)).
		isGeneric := !comma || class&Generic != 0 || p.class(p.Peek(1).Text)&Type != 0
		return isGeneric || !member && p.listsType(end)
	case syntax.RParen, syntax.RBracket, syntax.RBrace, syntax.Dot, syntax.Scope, syntax.Comma, syntax.Semicolon,
		syntax.Gt, syntax.Eq, syntax.Ne, syntax.LBracket:
		return true
	}
	return class&Generic != 0 && !comma
}

// listsType reports whether a type, or a member of one, follows a comma before the token at end:
//
//	loadCoherent<4, MemoryScope.Device>(p)
func (p *parser) listsType(end int) bool {
	for i := p.Index; i < end; i++ {
		if p.At(i).Kind == syntax.Comma && p.class(p.At(i+1).Text)&Type != 0 && p.At(i+2).Kind != syntax.LParen {
			return true
		}
	}
	return false
}

// typeEnd returns the index past the tokens from index on that could be a type, or 0.
// Known reports that their names say so too.
func (p *parser) typeEnd(i int) (end int, known bool) {
	for ; isTypePrefix(p.At(i).Text) && p.At(i+1).Kind == syntax.Word; i++ {
		known = true
		if p.At(i).Text == "unsigned" && coreClass(p.At(i+1).Text) != Type {
			break // it stands for unsigned int
		}
	}
	if p.At(i).Kind == syntax.Scope {
		i++
	}
	first := i
	for ; ; i++ {
		if p.At(i).Kind != syntax.Word {
			return 0, false
		}
		end = i
		i++
		if word := p.At(end).Text; p.At(i).Kind == syntax.LParen && isTypeOfPack(word) {
			return p.Match(i), false
		}
		if p.At(i).Kind == syntax.Lt {
			i, _ = p.angleEnd(i, true)
			if i == 0 {
				return 0, false
			}
			i++
		}
		if k := p.At(i).Kind; k != syntax.Dot && k != syntax.Scope {
			break
		}
		if p.At(i+1).Text == "template" {
			i++
		}
	}
	isType := func() bool {
		if known {
			return true
		}
		// Of a.b.c, the first name and the last must be types.
		return p.class(p.At(first).Text)&Type != 0 && (end == first || p.anyClass(p.At(end).Text)&Type != 0)
	}
	for {
		switch k := p.At(i).Kind; {
		case k == syntax.LBracket:
			i = p.Match(i)
			if i == 0 {
				return 0, false
			}
		case k == syntax.Mul && isType():
			i++
		default:
			return i, k == syntax.RParen && isType()
		}
	}
}

func isTypeOfPack(word string) bool {
	return word == "__first" || word == "__last" || word == "__packBranch"
}

func isTypePrefix(word string) bool {
	switch word {
	case "const", "unsigned", "signed", "typename", "row_major", "column_major", "unorm", "snorm", "struct":
		return true
	}
	return false
}

// startsVariable reports whether a type and a name start at index.
func (p *parser) startsVariable(index int) bool {
	end, _ := p.typeEnd(index)
	name := p.At(end)
	if end == 0 || name.Kind != syntax.Word {
		return false
	}
	return !isTypeTest(name.Text) || p.At(end+1).Kind != syntax.Word
}

// startsCast reports whether the current "(" starts a cast.
func (p *parser) startsCast() bool {
	end, known := p.typeEnd(p.Index + 1)
	if end == 0 || p.At(end).Kind != syntax.RParen {
		return false
	}
	switch next := p.At(end + 1); next.Kind {
	case syntax.Word:
		return !isTypeTest(next.Text) || p.At(end+2).Kind != syntax.Word
	case syntax.Number, syntax.Char, syntax.String, syntax.Not, syntax.Tilde:
		return true
	case syntax.LParen, syntax.LBrace, syntax.Add, syntax.Sub, syntax.Inc, syntax.Dec, syntax.Scope, syntax.And,
		syntax.Mul:
		return known
	}
	return false
}

// startsLambda reports whether the current "(" starts the parameters of a lambda.
func (p *parser) startsLambda() bool {
	if p.hlsl {
		return false
	}
	startsParameters := p.Peek(1).Kind == syntax.RParen || p.Peek(2).Kind == syntax.Colon || p.startsVariable(p.Index+1)
	if !startsParameters {
		return false
	}
	end := p.Match(p.Index)
	return end > 0 && p.At(end).Kind == syntax.FatArrow
}

// startsOperand reports whether the token at index starts an operand, and could not follow one.
func (p *parser) startsOperand(index int) bool {
	return p.At(index).Kind.Is(syntax.Word, syntax.Number, syntax.Not, syntax.Tilde)
}
