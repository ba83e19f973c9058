package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A typed node has one position and no extent. So the checker remembers which syntax it is looking
// at, and only a report works out what to underline.
type focus struct {
	current  syntax.Expr // the innermost expression that is being checked, or nil
	previous syntax.Expr // the one that was finished last, or nil
}

// spanAt returns the expression that a message at pos is about, or no span. That is the current
// expression if pos is its operator or name, and else the operand that holds pos:
//
//	light.shade(n) + colour
//	~~~~~~~~~~~~~~~^~~~~~~~  + does not apply to these
//	~~~~~~^~~~~~~~           expected another type
func (f focus) spanAt(pos diag.Pos) diag.Span {
	if f.current != nil && f.current.Pos() == pos {
		return syntax.Span(f.current)
	}
	if span := spanOfOperand(f.previous, pos); span.First != 0 {
		return span
	}
	return firstSpan(operandsOfSyntax(f.current), pos)
}

// spanOfOperand returns the extent of e, which has been checked, if that holds pos.
func spanOfOperand(e syntax.Expr, pos diag.Pos) diag.Span {
	span := syntax.Span(e)
	if pos < span.First || pos > span.Last {
		return diag.Span{}
	}
	// The elements of a list are converted one by one, after the whole has been checked.
	if list, ok := e.(*syntax.InitList); ok && pos != list.At {
		return firstSpan(list.Elems, pos)
	}
	return span
}

func firstSpan(operands []syntax.Expr, pos diag.Pos) diag.Span {
	for _, operand := range operands {
		if span := spanOfOperand(operand, pos); span.First != 0 {
			return span
		}
	}
	return diag.Span{}
}

// operandsOfSyntax returns the operands of an expression that has several, and else nil.
func operandsOfSyntax(e syntax.Expr) []syntax.Expr {
	switch e := e.(type) {
	case *syntax.Binary:
		return []syntax.Expr{e.X, e.Y}
	case *syntax.Assignment:
		return []syntax.Expr{e.X, e.Y}
	case *syntax.Conditional:
		return []syntax.Expr{e.Cond, e.Then, e.Else}
	case *syntax.Call:
		return append(slices.Clip(e.Args), e.Fun)
	case *syntax.Index:
		return append(slices.Clip(e.Args), e.X)
	case *syntax.InitList:
		return e.Elems
	}
	return nil
}

// underline extends a message at pos over the expression that it is about.
func (c *checker) underline(d *diag.Diagnostic, pos diag.Pos) {
	if !c.isSpeculative() {
		d.Underline(c.focus.spanAt(pos))
	}
}
