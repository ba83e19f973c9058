package preprocess

import (
	"math"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// evaluate returns the truth of the line of an #if. After an error it is false.
func (p *preprocessor) evaluate(line []syntax.Token) bool {
	e := evaluator{p: p}
	last := len(line) - 1
	p.isolated(line[:last+1], func() {
		for t := p.next(); t.Kind != syntax.EOF; t = p.next() {
			if t.Kind == frozen {
				t.Kind = syntax.Word
			}
			// The operand of defined must not expand.
			for ; t.Text == "defined" || t.Kind == syntax.LParen && e.follows("defined"); t = p.take() {
				e.tokens = append(e.tokens, t)
			}
			e.tokens = append(e.tokens, t)
		}
	})
	if p.stopped {
		return false
	}
	e.tokens = append(e.tokens, line[last])
	v := e.conditional(true)
	e.expect(syntax.Newline)
	return v.bits != 0 && !e.failed
}

// A value has the type intmax_t or uintmax_t.
type value struct {
	bits     uint64
	unsigned bool
}

func truth(b bool) value {
	if b {
		return value{bits: 1}
	}
	return value{}
}

// An evaluator computes a condition while parsing it. The parameter live of its methods is
// false in an operand that short-circuiting skips, where dividing by zero is no error.
type evaluator struct {
	p      *preprocessor
	tokens []syntax.Token // ends in a Newline, which is never consumed
	depth  int
	failed bool
}

func (e *evaluator) follows(word string) bool {
	return len(e.tokens) > 0 && e.tokens[len(e.tokens)-1].Text == word
}

func (e *evaluator) take() syntax.Token {
	t := e.tokens[0]
	if t.Kind == frozen {
		t.Kind = syntax.Word
	}
	if len(e.tokens) > 1 {
		e.tokens = e.tokens[1:]
	}
	return t
}

// got consumes the next token if it is of kind k.
func (e *evaluator) got(k syntax.Kind) bool {
	if e.tokens[0].Kind != k {
		return false
	}
	e.take()
	return true
}

// fail drops the rest of the line, and reports whether this is its first error.
func (e *evaluator) fail() bool {
	first := !e.failed
	e.failed, e.tokens = true, e.tokens[len(e.tokens)-1:]
	return first
}

func (e *evaluator) expect(k syntax.Kind) syntax.Token {
	t := e.take()
	if t.Kind != k && e.fail() {
		e.p.expected(k.Quoted(), t)
	}
	return t
}

func (e *evaluator) errorf(t syntax.Token, format string, args ...any) {
	if e.fail() {
		e.p.Diags.Errorf(t.Pos, format, args...)
	}
}

func (e *evaluator) nest() {
	e.depth++
	if e.depth > maxNesting {
		e.errorf(e.tokens[0], "the condition nests more than %d deep", maxNesting)
	}
}

func (e *evaluator) conditional(live bool) value {
	v := e.binary(1, live)
	if !e.got(syntax.Question) {
		return v
	}
	e.nest()
	a := e.conditional(live && v.bits != 0)
	e.expect(syntax.Colon)
	b := e.conditional(live && v.bits == 0)
	e.depth--
	if v.bits == 0 {
		a.bits = b.bits
	}
	return value{a.bits, a.unsigned || b.unsigned}
}

func (e *evaluator) binary(least int, live bool) value {
	x := e.unary(live)
	for e.tokens[0].Kind != frozen && e.tokens[0].Kind.Precedence() >= least {
		op := e.take()
		decisive := syntax.LogicalOr // the operator whose result x alone decides
		if x.bits == 0 {
			decisive = syntax.LogicalAnd
		}
		skipped := op.Kind == decisive
		y := e.binary(op.Kind.Precedence()+1, live && !skipped)
		if y.bits == 0 && (op.Kind == syntax.Div || op.Kind == syntax.Rem) {
			y.bits = 1
			if live {
				e.errorf(op, "division by zero in a condition")
			}
		}
		if isShift := op.Kind.Is(syntax.Shl, syntax.Shr); x.unsigned || y.unsigned && !isShift {
			x = apply(op.Kind, x.bits, y.bits, true)
		} else {
			x = apply(op.Kind, int64(x.bits), int64(y.bits), false)
		}
	}
	return x
}

func apply[T int64 | uint64](op syntax.Kind, x, y T, unsigned bool) value {
	switch op {
	case syntax.Add:
		x += y
	case syntax.Sub:
		x -= y
	case syntax.Mul:
		x *= y
	case syntax.Div:
		x /= y
	case syntax.Rem:
		x %= y
	case syntax.And:
		x &= y
	case syntax.Or:
		x |= y
	case syntax.Xor:
		x ^= y
	case syntax.Shl:
		x <<= uint64(y)
	case syntax.Shr:
		x >>= uint64(y)
	case syntax.LogicalAnd:
		return truth(x != 0 && y != 0)
	case syntax.LogicalOr:
		return truth(x != 0 || y != 0)
	case syntax.Eq:
		return truth(x == y)
	case syntax.Ne:
		return truth(x != y)
	case syntax.Lt:
		return truth(x < y)
	case syntax.Le:
		return truth(x <= y)
	case syntax.Gt:
		return truth(x > y)
	case syntax.Ge:
		return truth(x >= y)
	}
	return value{uint64(x), unsigned}
}

func (e *evaluator) unary(live bool) (v value) {
	e.nest()
	switch t := e.take(); t.Kind {
	case syntax.Add:
		v = e.unary(live)
	case syntax.Sub:
		v = e.unary(live)
		v.bits = -v.bits
	case syntax.Tilde:
		v = e.unary(live)
		v.bits = ^v.bits
	case syntax.Not:
		v = truth(e.unary(live).bits == 0)
	case syntax.LParen:
		v = e.conditional(live)
		e.expect(syntax.RParen)
	case syntax.Number, syntax.Char:
		var lit syntax.Literal
		if err := lit.Decode(t); err != nil {
			e.errorf(t, "%v", err)
		} else if lit.Kind != syntax.IntLit {
			e.errorf(t, "a condition takes only integers")
		}
		v = value{lit.Int, lit.Int > math.MaxInt64 || strings.Contains(lit.Suffix, "u")}
	case syntax.Word:
		v = truth(e.word(t))
	default:
		if e.fail() {
			e.p.expected("an expression", t)
		}
	}
	e.depth--
	return v
}

// word evaluates a name that is no macro, with its operand.
func (e *evaluator) word(t syntax.Token) bool {
	switch t.Text {
	case "defined":
		parenthesized := e.got(syntax.LParen)
		name := e.expect(syntax.Word)
		if parenthesized {
			e.expect(syntax.RParen)
		}
		return !e.failed && e.p.isDefined(name.Text)
	case "__has_include":
		e.expect(syntax.LParen)
		if e.failed {
			return false
		}
		name, angled, rest := e.p.header(e.tokens)
		if rest == nil {
			e.fail()
			return false
		}
		e.tokens = rest
		e.expect(syntax.RParen)
		_, err := e.p.Include(name, angled, e.p.in.file)
		return err == nil
	case "__has_feature":
		group := e.tokens[:groupLen(e.tokens)]
		e.tokens = e.tokens[len(group):]
		return len(group) > 1 && syntax.HasFeature(group[1].Text)
	case "__has_extension", "__has_builtin", "__has_attribute":
		e.tokens = e.tokens[groupLen(e.tokens):]
	default:
		if e.tokens[0].Kind == syntax.LParen {
			e.errorf(t, "%s is not a macro with parameters", t)
		}
	}
	return t.Text == "true"
}
