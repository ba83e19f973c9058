package bind

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// Format says how a value is printed.
type Format struct {
	JSON    bool // strict JSON on one line, with "NaN" and "Infinity" as strings
	OneLine bool // long lists are not broken
	Most    int  // the elements shown of a buffer; 0 for all
}

// lineWidth is where a long list is broken.
const lineWidth = 100

// Print returns data as a literal that reads back the same, but for the payloads of NaNs.
func (f Format) Print(t *ir.Type, data []byte) []byte {
	n := numParts(t, data)
	shown := n
	if f.Most > 0 && isUnsized(t) && !f.JSON {
		shown = min(n, f.Most)
	}
	unbroken := f.JSON || f.OneLine
	mayFit := t.Kind == ir.Number || n <= lineWidth && shown == n
	if unbroken || mayFit {
		if line := f.value(nil, t, data); unbroken || len(line) <= lineWidth {
			return line
		}
	}
	open, end := brackets(t)
	out := []byte{open}
	for i := range shown {
		item := append(f.part(nil, t, data, i), ',')
		column := len(out) - bytes.LastIndexByte(out, '\n')
		sharesLines := !t.HasFields() && t.Elem.IsNumeric()
		if i == 0 || !sharesLines || column+len(item) > lineWidth {
			out = append(out, "\n "...)
		}
		out = append(append(out, ' '), item...)
	}
	if shown < n {
		out = fmt.Appendf(out, "\n  // and %d more", n-shown)
	}
	return append(out, '\n', end)
}

func brackets(t *ir.Type) (open, end byte) {
	if t.HasFields() {
		return '{', '}'
	}
	return '[', ']'
}

func (f Format) value(out []byte, t *ir.Type, data []byte) []byte {
	if t.Kind == ir.Number {
		return f.number(out, t.Scalar, load(t.Scalar, data))
	}
	open, end := brackets(t)
	out = append(out, open)
	for i := range numParts(t, data) {
		if i > 0 {
			out = append(out, ", "...)
		}
		out = f.part(out, t, data, i)
	}
	return append(out, end)
}

func (f Format) part(out []byte, t *ir.Type, data []byte, i int) []byte {
	if t.HasFields() {
		name := []byte(t.Fields[i].Name)
		if f.JSON || ir.QuoteName(string(name)) != string(name) {
			name, _ = json.Marshal(string(name))
		}
		out = append(append(out, name...), ": "...)
	}
	return f.value(out, t.Part(i), data[t.Offset(i):])
}

func (f Format) number(out []byte, s ir.Scalar, x ir.Bits) []byte {
	switch {
	case s == ir.Bool:
		return strconv.AppendBool(out, x != 0)
	case s.IsSigned():
		return strconv.AppendInt(out, s.Int(x), 10)
	case s.IsUnsigned():
		return strconv.AppendUint(out, uint64(x), 10)
	}
	value, notation := s.Float(x), byte('f')
	if math.IsNaN(value) || math.IsInf(value, 0) {
		word := strings.NewReplacer("+", "", "Inf", "Infinity").Replace(fmt.Sprint(value))
		if f.JSON {
			word = strconv.Quote(word)
		}
		return append(out, word...)
	}
	if size := math.Abs(value); size >= 1e12 || size < 1e-5 && size > 0 {
		notation = 'e'
	}
	return strconv.AppendFloat(out, value, notation, -1, max(s.Width(), 32))
}
