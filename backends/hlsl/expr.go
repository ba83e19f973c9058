package hlsl

import "strings"

// An expr is the text of an expression, with what is needed to embed it in another.
type expr struct {
	text    string
	binding binding
	isList  bool // an initializer list, which can only start a declaration off

	operator    string // of a binary expression
	compound    string // the operator again, if it has a compound assignment
	left, right string
}

// A binding says how loosely the outermost operator of an expression binds.
type binding uint8

const (
	postfix binding = iota
	prefix
	product
	sum
	comparison
	bitwise // shifts too: few readers know how these rank, so their operands get parentheses
	logical
	conditional
)

func primary(text string) expr { return expr{text: text} }

// within returns the text, in parentheses if it binds more loosely than limit.
func (e expr) within(limit binding) string {
	if e.binding > limit {
		return "(" + e.text + ")"
	}
	return e.text
}

func (e expr) member(name string) expr { return primary(e.within(postfix) + "." + name) }
func (e expr) index(i expr) expr       { return primary(e.within(postfix) + "[" + i.text + "]") }

func (e expr) method(name string, args ...expr) expr { return call(e.member(name).text, args...) }

func call(name string, args ...expr) expr { return primary(name + "(" + join(args) + ")") }

func join(list []expr) string {
	var text strings.Builder
	for i, e := range list {
		if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(e.text)
	}
	return text.String()
}

func unary(operator string, x expr) expr {
	return expr{text: operator + x.within(postfix), binding: prefix}
}

func binary(x expr, operator string, b binding, y expr) expr {
	left, right := b, b-1
	switch b {
	case comparison:
		left = sum
	case bitwise:
		left, right = prefix, prefix
	case logical:
		left, right = comparison, comparison
	}
	if x.operator == operator && b != comparison {
		left = b
	}
	if y.operator == operator && b == logical {
		right = b
	}
	e := expr{
		text: x.within(left) + " " + operator + " " + y.within(right), binding: b, operator: operator, left: x.text,
		right: y.text,
	}
	if b != comparison && b != logical {
		e.compound = operator
	}
	return e
}

func ternary(cond, x, y expr) expr {
	return expr{text: cond.within(logical) + " ? " + x.within(logical) + " : " + y.text, binding: conditional}
}
