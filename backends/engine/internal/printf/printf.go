// Package printf formats what shaders print, as C's printf does.
package printf

import (
	"fmt"
	"math"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// An Arg is a number or a vector.
type Arg struct {
	Scalar ir.Scalar
	Bits   []ir.Bits // one for each component
}

// maxDigits bounds the digits of a width or a precision.
const maxDigits = 3

// Append appends format to dst, with its conversions replaced by the arguments. The type of an
// argument decides its size, so length modifiers are ignored. The components of a vector are
// separated by commas. A conversion that is unknown, or has no argument, stays as it is.
func Append(dst []byte, format string, args []Arg) []byte {
	for {
		text, rest, found := strings.Cut(format, "%")
		dst = append(dst, text...)
		if !found {
			return dst
		}
		c, after := parse(rest)
		switch {
		case c.verb == '%':
			dst = append(dst, '%')
		case len(args) == 0 || !strings.ContainsRune("diuoxXcfFeEgGaA", rune(c.verb)):
			dst = append(append(dst, '%'), rest[:len(rest)-len(after)]...)
		default:
			for i, x := range args[0].Bits {
				if i > 0 {
					dst = append(dst, ", "...)
				}
				dst = c.append(dst, args[0].Scalar, x)
			}
			args = args[1:]
		}
		format = after
	}
}

type conversion struct {
	flags, width, precision string // the precision has its dot
	verb                    byte
}

func parse(s string) (c conversion, rest string) {
	take := func(set string, limit int) string {
		n := min(len(s)-len(strings.TrimLeft(s, set)), limit)
		taken := s[:n]
		s = s[n:]
		return taken
	}
	const digits = "0123456789"
	c.flags, c.width = take("-+ #0", len(s)), take(digits, maxDigits)
	c.precision = take(".", 1)
	if c.precision != "" {
		c.precision += take(digits, maxDigits)
	}
	if take("v", 1) != "" { // Vulkan's spelling of a vector, as in %v3f
		take("234", 1)
	}
	take("hlzjtL", 2)
	if s == "" {
		return c, ""
	}
	c.verb = s[0]
	return c, s[1:]
}

func (c conversion) append(dst []byte, t ir.Scalar, x ir.Bits) []byte {
	spec := "%" + c.flags + c.width + c.precision
	if t.IsFloat() && strings.ContainsRune("diuoxXc", rune(c.verb)) {
		x, _ = ir.Convert(t, ir.I64, x)
		t = ir.I64
	}
	switch c.verb {
	case 'd', 'i':
		if t != ir.Bool {
			t = t.Signed()
		}
		return fmt.Appendf(dst, spec+"d", t.Int(x))
	case 'u':
		return fmt.Appendf(dst, spec+"d", uint64(x))
	case 'o', 'x', 'X':
		return fmt.Appendf(dst, spec+string(c.verb), uint64(x))
	case 'c':
		return fmt.Appendf(dst, spec+"c", byte(x))
	}
	x, _ = ir.Convert(t, ir.F64, x)
	return c.appendFloat(dst, ir.F64.Float(x))
}

func (c conversion) appendFloat(dst []byte, f float64) []byte {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		name := strings.TrimPrefix(strings.ToLower(fmt.Sprint(f)), "+")
		if c.verb < 'a' {
			name = strings.ToUpper(name)
		}
		return fmt.Appendf(dst, "%"+strings.ReplaceAll(c.flags, "0", "")+c.width+"s", name)
	}
	switch c.verb {
	case 'a', 'A':
		c.verb += 'x' - 'a'
	case 'g', 'G':
		if c.precision == "" {
			c.precision = ".6"
		}
	}
	return fmt.Appendf(dst, "%"+c.flags+c.width+c.precision+string(c.verb), f)
}
