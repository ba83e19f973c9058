package check

import (
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// A bitPacker gathers a run of bit fields into one unsigned integer.
type bitPacker struct {
	word   *typed.Var // or nil between runs
	width  int        // of the widest type in the run
	used   int
	fields []*variable
}

func (c *checker) packBits(a *aggregate, p *bitPacker, field *symbol, d *syntax.VarDecl) {
	v := field.variable
	width, ok := c.bitWidth(v, d)
	if !ok {
		v.Type, v.index = c.Invalid, noStorage
		return
	}
	size := v.Type.Scalar.Width()
	// HLSL and MSVC begin a new word when the size of the type changes. Slang widens the word.
	bySize := c.opts.MSVCBitFields || c.dialect().flattens
	overflows := p.used+width > max(p.width, size)
	changesSize := bySize && size != p.width
	standsAlone := width == 0 || a.decl.Union
	if standsAlone || overflows || changesSize {
		p.close(c)
	}
	if width == 0 {
		v.index = noStorage
		return
	}
	if p.word == nil {
		head := typed.DeclHead{Name: "bits" + strconv.Itoa(len(a.storage)), Pos: v.Pos, Lang: v.Lang, Outer: v.Outer}
		p.word = &typed.Var{DeclHead: head, Storage: typed.Member}
		a.storage = append(a.storage, p.word)
	}
	v.index, v.bitOffset, v.bitWidth = len(a.storage)-1, p.used, width
	p.width, p.used, p.fields = max(p.width, size), p.used+width, append(p.fields, v)
}

func isBitField(sym *symbol) bool {
	d, ok := sym.syntax.(*syntax.VarDecl)
	return ok && d.Bits != nil
}

// noStorage is the index of a bit field of no width.
const noStorage = -1

func (c *checker) bitWidth(v *variable, d *syntax.VarDecl) (int, bool) {
	width, ok := c.constInt(d.Bits, "the width of a bit field")
	switch t := v.Type; {
	case !ok || t == c.Invalid:
	case t.Generic:
		c.unsupported(d.At, "a bit field of a generic type")
	case t.HasShape() || !t.Scalar.IsInteger() && t != c.Bool:
		c.errorf(d.At, "a bit field must be an integer or an enum, not %s", t)
	case width < 0 || width > int64(t.Scalar.Width()):
		c.errorf(d.At, "%d bits do not fit in %s, which has %d", width, t, t.Scalar.Width())
	default:
		return int(width), true
	}
	return 0, false
}

func (p *bitPacker) close(c *checker) {
	if p.word == nil {
		return
	}
	p.word.Type = c.Scalars[[...]ir.Scalar{1: ir.U8, 2: ir.U16, 4: ir.U32, 8: ir.U64}[p.width/8]]
	if c.opts.MSVCBitFields {
		for _, v := range p.fields {
			v.bitOffset = p.width - v.bitOffset - v.bitWidth
		}
	}
	*p = bitPacker{}
}

// withBits returns word with the bit field v, which is zero in it, set to x.
func (c *checker) withBits(word Expr, v *variable, x Expr) Expr {
	if c.isBad(word, x) {
		return c.bad(x.Pos())
	}
	pos, t := x.Pos(), word.Type()
	mask := t.Scalar.Ones() >> (t.Scalar.Width() - v.bitWidth)
	x = c.arithmetic(pos, syntax.And, c.recast(x, t), c.constant(pos, t, mask))
	x = c.arithmetic(pos, syntax.Shl, x, c.constant(pos, t, ir.Bits(v.bitOffset)))
	return c.arithmetic(pos, syntax.Or, word, x)
}
