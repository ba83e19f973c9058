package hlsl

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/slir-lang/slir/ir"
)

// maxListedZeros is the size of the largest array whose zeros are written out.
const maxListedZeros = 64

// constant spells a constant, or an undef as zero. An array or struct gets a declaration of its own.
func (p *printer) constant(c *ir.Value) expr {
	t := c.Type
	if c.Op == ir.OpUndef {
		c = p.Zero(t)
	}
	switch {
	case t.Kind == ir.Number:
		return p.number(t.Scalar, c.Bits(0))
	case c.Op == ir.OpZero && t.Kind != ir.Array:
		return p.cast(t, primary("0"))
	case c.Op == ir.OpZero && t.Leaves() > maxListedZeros:
		// Not every compiler casts to an array.
		return p.cast(p.zeroHolder(t), primary("0")).member("values")
	case t.Kind == ir.Vector || t.Kind == ir.Matrix:
		return call(p.typeName(t), p.constantParts(c)...)
	}
	name, known := p.constants[c]
	if !known {
		name = p.names.take("constant")
		p.constants[c] = name
		paragraph(&p.supportText, wrapped("static const "+p.declaration(t, name)+" = "+p.initializer(c)+";")+"\n")
	}
	return primary(name)
}

// zeroHolder returns a struct whose one field is the array t.
func (p *printer) zeroHolder(t *ir.Type) *ir.Type {
	if p.holders[t] == nil {
		p.holders[t] = p.Struct("Zeros", []ir.Field{{Name: "values", Type: t}})
	}
	return p.holders[t]
}

func (p *printer) constantParts(c *ir.Value) []expr {
	parts := make([]expr, c.Type.NumParts())
	for i := range parts {
		parts[i] = primary(p.initializer(p.ConstPart(c, i)))
	}
	return parts
}

// initializer spells a constant where a list in braces may stand.
func (p *printer) initializer(c *ir.Value) string {
	if !isAggregate(c.Type) || c.Op != ir.OpConst && (c.Type.Kind == ir.Struct || c.Type.Leaves() > maxListedZeros) {
		return p.constant(c).text
	}
	return p.list(c.Type, p.constantParts(c)).text
}

func isAggregate(t *ir.Type) bool { return t.Kind == ir.Array || t.Kind == ir.Struct }

// list returns the initializer list of an aggregate. An empty one is declared with one part.
func (p *printer) list(t *ir.Type, parts []expr) expr {
	switch {
	case len(parts) > 0:
	case t.Kind == ir.Array:
		parts = []expr{primary(p.initializer(p.Zero(t.Elem)))}
	default:
		parts = []expr{primary("0")}
	}
	return expr{text: "{ " + join(parts) + " }", isList: true}
}

func (p *printer) number(s ir.Scalar, bits ir.Bits) expr {
	switch n := s.Int(bits); {
	case s == ir.Bool:
		return primary(strconv.FormatBool(bits != 0))
	case s.IsFloat():
		return p.float(s, bits)
	case s == ir.I32 && n == math.MinInt32:
		return call("int", primary("0x80000000u"))
	case s == ir.I32:
		return literal(strconv.FormatInt(n, 10))
	case s == ir.U32:
		return primary(unsigned(uint64(bits)) + "u")
	case s == ir.U64:
		return primary(unsigned(uint64(bits)) + "ull")
	case s == ir.I64 && (n <= math.MinInt32 || n > math.MaxInt32):
		return call("int64_t", p.number(ir.U64, bits))
	default:
		return call(p.scalarName(s), literal(strconv.FormatInt(n, 10)))
	}
}

// unsigned writes masks and hashes in hexadecimal.
func unsigned(n uint64) string {
	isMask := n == 0xff || n == 0xff00 || n == 0xffff
	isHash := n >= 1<<16 && n%1000 != 0
	if isMask || isHash {
		return "0x" + strconv.FormatUint(n, 16)
	}
	return strconv.FormatUint(n, 10)
}

// float gives the bits of what no literal is sure to reproduce.
func (p *printer) float(s ir.Scalar, bits ir.Bits) expr {
	x := s.Float(bits)
	finite := !math.IsNaN(x) && !math.IsInf(x, 0)
	switch {
	case s == ir.F16 && finite:
		return call(p.scalarName(s), decimal(x, 32, "f"))
	case s == ir.F16:
		return call("asfloat16", p.number(ir.U16, bits))
	case s == ir.F32 && finite && (x == 0 || math.Abs(x) >= 0x1p-126):
		return decimal(x, 32, "f")
	case s == ir.F32:
		return call("asfloat", p.number(ir.U32, bits))
	case finite && (x == 0 || math.Abs(x) >= 0x1p-1022):
		return decimal(x, 64, "L")
	}
	return call("asdouble", p.number(ir.U32, bits&math.MaxUint32), p.number(ir.U32, bits>>32))
}

func decimal(x float64, width int, suffix string) expr {
	format := byte('f')
	if size := math.Abs(x); size >= 1e10 || size < 1e-5 && size != 0 {
		format = 'e'
	}
	text := strconv.FormatFloat(x, format, -1, width)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return literal(text + suffix)
}

func literal(text string) expr {
	if text[0] == '-' {
		return expr{text: text, binding: prefix}
	}
	return primary(text)
}

// quoted spells a string with the escapes that HLSL has.
func quoted(s string) string {
	var text strings.Builder
	text.WriteByte('"')
	// Bytes that are not UTF-8 would not survive being read back.
	broken := strings.ContainsRune(s, utf8.RuneError)
	for _, c := range []byte(s) {
		if i := strings.IndexByte("\"\\\n\r\t", c); i >= 0 {
			text.WriteString(`\` + `"\nrt`[i:i+1])
		} else if c < ' ' || broken && c >= utf8.RuneSelf {
			text.Write([]byte{'\\', '0' + c>>6, '0' + c>>3&7, '0' + c&7})
		} else {
			text.WriteByte(c)
		}
	}
	return text.String() + `"`
}
