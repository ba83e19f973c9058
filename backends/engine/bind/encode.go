package bind

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// encode returns the bytes of the literal as a t.
func (l *Literal) encode(t *ir.Type) ([]byte, error) {
	n, err := l.elements(t)
	var data []byte
	if err == nil {
		data, err = allocate(t, n)
	}
	if err != nil {
		return nil, l.Errorf("%v", err)
	}
	return data, l.store(t, data)
}

// elements returns how many the literal gives the unsized array that t is or ends in.
func (l *Literal) elements(t *ir.Type) (int, error) {
	l = l.listFor(t)
	switch {
	case !hasTail(t):
		return 0, nil
	case l.isFlat():
		return elementsFor(t, len(l.Items))
	case isUnsized(t):
		return len(l.Items), nil
	}
	last := t.Fields[len(t.Fields)-1]
	for i, item := range l.Items {
		if item.Key != nil && item.Key.Text == last.Name || item.Key == nil && i == len(t.Fields)-1 {
			return item.elements(last.Type)
		}
	}
	return 0, nil
}

// listFor makes a list of a lone element, which may stand for a list of one.
func (l *Literal) listFor(t *ir.Type) *Literal {
	isElement := l.Kind != Object || !t.HasFields() && isUnsized(t) // or else it is, or should be, the whole
	if l.Kind == List || t.Kind == ir.Number || !isElement {
		return l
	}
	return &Literal{Kind: List, Items: []*Literal{l}, files: l.files, pos: l.pos}
}

func (l *Literal) isFlat() bool {
	return l.Kind == List && !slices.ContainsFunc(l.Items, func(item *Literal) bool { return item.Kind >= List })
}

// store writes the literal over the t that data starts with.
func (l *Literal) store(t *ir.Type, data []byte) error {
	l = l.listFor(t)
	switch {
	case t.Kind == ir.Number:
		return l.storeNumber(t.Scalar, data)
	case l.Kind == Object && t.HasFields():
		return l.storeFields(t, data)
	case l.Kind == Object:
		return l.Errorf("expected a list, for %s", TypeName(t))
	case l.isFlat():
		return l.storeFlat(t, data)
	case len(l.Items) != numParts(t, data):
		return l.Errorf("%s has %d parts, but %d are given", TypeName(t), numParts(t, data), len(l.Items))
	}
	for i, item := range l.Items {
		if err := item.store(t.Part(i), data[t.Offset(i):]); err != nil {
			return err
		}
	}
	return nil
}

func (l *Literal) storeFields(t *ir.Type, data []byte) error {
	for _, item := range l.Items {
		i, err := fieldNamed(t, item.Key.Text)
		if err != nil {
			return item.Key.Errorf("%v", err)
		}
		if err := item.store(t.Part(i), data[t.Offset(i):]); err != nil {
			return err
		}
	}
	return nil
}

func (l *Literal) storeFlat(t *ir.Type, data []byte) error {
	_, err := elementsFor(t, len(l.Items))
	if err != nil {
		return l.Errorf("%v", err)
	}
	items := l.Items
	eachNumber(t, data, func(s ir.Scalar, at []byte) {
		if err == nil {
			err, items = items[0].storeNumber(s, at), items[1:]
		}
	})
	return err
}

func (l *Literal) storeNumber(to ir.Scalar, data []byte) error {
	from, x := parseNumber(l.Text, to)
	if from == ir.NoScalar {
		if l.Kind < List {
			return l.Errorf("expected a value of type %s, not %q", scalarNames[to], l.Text)
		}
		return l.Errorf("expected one value of type %s", scalarNames[to])
	}
	x, ok := fit(from, to, x)
	if !ok {
		return l.Errorf("%s is no value of type %s", l.Text, scalarNames[to])
	}
	store(to, data, x)
	return nil
}

// parseNumber reads a number, in the widest scalar of its kind; NoScalar if it is none.
func parseNumber(text string, to ir.Scalar) (ir.Scalar, ir.Bits) {
	if text == "true" || text == "false" {
		return ir.Bool, ir.FromBool(text == "true")
	}
	base := 10
	if strings.ContainsAny(text, "xX") {
		base = 0
	}
	if n, err := strconv.ParseUint(strings.TrimSuffix(text, "u"), base, 64); err == nil {
		return ir.U64, ir.Bits(n)
	}
	if n, err := strconv.ParseInt(text, base, 64); err == nil && n != 0 { // -0 is a float
		return ir.I64, ir.Bits(n)
	}
	width := 64
	if to == ir.F32 { // so that it is rounded once
		width = 32
	}
	for _, digits := range []string{text, strings.TrimSuffix(text, "f")} {
		if f, err := strconv.ParseFloat(digits, width); err == nil {
			return ir.F64, ir.F64.FromFloat(f)
		}
	}
	return ir.NoScalar, 0
}
