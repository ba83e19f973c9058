package debug

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/slir-lang/slir/backends/engine/interp"
	"github.com/slir-lang/slir/ir"
)

// An expression is evaluated in two parts. Each path that starts at a variable, such as lights[i + 1].dir, is
// read here. What is left is arithmetic on those values, for the front end and the interpreter (calculator.go).
// So a watch has the operators, conversions and library of the language.

// An evaluation computes expressions in one frame, for several lanes at once.
type evaluation struct {
	view
	lanes       []interp.Lane
	calculators calculators
}

// evaluate returns the value of an expression in each lane.
func (e evaluation) evaluate(text string) ([]Value, error) {
	if i := strings.IndexAny(text, ";{}#\"\\"); i >= 0 {
		return nil, fmt.Errorf("an expression cannot hold %c", text[i])
	} else if strings.TrimSpace(text) == "" {
		return nil, errors.New("the expression is empty")
	}
	var formula strings.Builder
	var operands [][]Value
	for text = strings.TrimSpace(text); text != ""; {
		word, rest := cutWord(text)
		isMember := strings.HasSuffix(formula.String(), ".")
		read := e.lookUp(word)
		if read == nil && !isMember {
			read, rest = e.lookUpQualified(word, rest)
		}
		if read == nil || isMember || strings.HasPrefix(strings.TrimSpace(rest), "(") {
			formula.WriteString(word)
			text = text[len(word):]
			continue
		}
		values := make([]Value, len(e.lanes))
		for i, l := range e.lanes {
			values[i] = read(l)
		}
		rest, err := e.followPath(values, rest)
		if err != nil {
			return nil, err
		} else if formula.Len() == 0 && rest == "" {
			return values, nil
		} else if t := values[0].shape; t == nil || !t.IsNumeric() && t.Kind != ir.Matrix {
			return nil, fmt.Errorf("cannot compute with %s, which is no number, vector or matrix",
				text[:len(text)-len(rest)])
		}
		formula.WriteString(operandName(len(operands)))
		operands, text = append(operands, values), rest
	}
	return e.calculators.calculate(formula.String(), operands, len(e.lanes))
}

// lookUpQualified is lookUp for a word and the one after it: Space::name, or BWSL's input.position and
// resources.name. It returns what is left of the text.
func (e evaluation) lookUpQualified(word, text string) (read func(interp.Lane) Value, rest string) {
	name, rest := cutWord(strings.TrimLeft(text, ".:"))
	if !strings.HasPrefix(text, ".") && !strings.HasPrefix(text, "::") {
		return nil, text
	}
	spellings := []string{word + "." + name, word + "_" + name}
	if word == "resources" {
		spellings = []string{name}
	}
	for _, spelling := range spellings {
		if read := e.lookUp(spelling); read != nil {
			return read, rest
		}
	}
	return nil, text
}

// cutWord takes a name or a number off the front of a text, or else one byte.
func cutWord(text string) (word, rest string) {
	isInWord := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	rest = strings.TrimLeftFunc(text, isInWord)
	end := min(max(len(text)-len(rest), 1), len(text))
	return text[:end], text[end:]
}

// followPath takes the values along the fields and indices that a text starts with, and returns the rest.
func (e evaluation) followPath(values []Value, text string) (rest string, err error) {
	for err == nil {
		switch {
		case strings.HasPrefix(text, "["):
			text, err = e.followIndex(values, text)
		case strings.HasPrefix(text, "."):
			name, rest := cutWord(text[1:])
			if _, isFound := values[0].member(name); !isFound && values[0].shape != nil && values[0].shape.HasFields() {
				return "", fmt.Errorf("%s has no field named %s", values[0].Type, name)
			} else if !isFound {
				return text, nil // such as m._m00, which the front end knows
			}
			for i := range values {
				values[i], _ = values[i].member(name)
			}
			text = rest
		default:
			return text, nil
		}
	}
	return "", err
}

func (e evaluation) followIndex(values []Value, text string) (rest string, err error) {
	end := 1
	for depth := 1; depth > 0; end++ {
		if end == len(text) {
			return "", errors.New("a ] is missing")
		}
		depth += strings.Count(text[end:end+1], "[") - strings.Count(text[end:end+1], "]")
	}
	indices, err := e.evaluate(text[1 : end-1])
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = values[i].element(indices[i])
	}
	return text[end:], err
}

// member returns a field, or a swizzle of a vector.
func (v Value) member(name string) (_ Value, isFound bool) {
	if i := v.indexOf(name); i >= 0 {
		return v.Part(i).Value, true
	} else if v.shape == nil || v.shape.Kind != ir.Vector || len(name) < 1 || len(name) > 4 {
		return v, false
	}
	var components []Value
	for _, letter := range name {
		i := strings.IndexRune("xyzwrgba", letter) % 4
		if i < 0 || i >= v.Len {
			return v, false
		}
		components = append(components, v.Part(i).Value)
	}
	if len(components) == 1 {
		return components[0], true
	}
	t := &ir.Type{Kind: ir.Vector, Scalar: v.shape.Scalar, Len: len(components), Elem: v.shape.Elem}
	return composite(t, t.Len, func(i int) Value { return components[i] }), true
}

// element returns a part by its index, or a texel by its coordinates. One that is out of bounds counts as
// zero, as it does in a run, so that i < n && a[i] > 0 has a value.
func (v Value) element(index Value) (Value, error) {
	var at []int64
	isWhole := index.eachNumber(func(x Value) bool {
		isInteger := x.shape != nil && x.shape.Scalar.IsInteger()
		if isInteger {
			at = append(at, x.shape.Scalar.Int(x.bits))
		}
		return isInteger && len(at) <= 2
	})
	switch {
	case v.shape == nil || !v.shape.HasElems():
		return v, fmt.Errorf("a %s has no elements", v.Type)
	case !isWhole || len(at) != 1+min(v.width, 1):
		return v, fmt.Errorf("a %s is no index of a %s", index.Type, v.Type)
	}
	i := at[0]
	if v.width > 0 {
		i += at[1] * int64(v.width)
	}
	if isPastRow := v.width > 0 && (at[0] < 0 || at[0] >= int64(v.width)); isPastRow || i < 0 || i >= int64(v.Len) {
		outside := zeroOf(v.shape.Elem)
		outside.words = "<out of bounds>"
		return outside, nil
	}
	return v.Part(int(i)).Value, nil
}

func zeroOf(t *ir.Type) Value {
	if t.Kind == ir.Number {
		return number(t, 0, interp.Undefined)
	}
	return composite(t, t.NumParts(), func(i int) Value { return zeroOf(t.Part(i)) })
}

func operandName(i int) string { return "slirOperands._" + strconv.Itoa(i) }
