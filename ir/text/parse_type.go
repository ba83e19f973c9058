package text

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/ir/layout"
)

func (p *parser) typ() *ir.Type {
	defer p.nest()()
	pos := p.pos()
	switch {
	case p.has("$"):
		name := p.symbol("$", "a type's $name")
		if p.types[name] == nil {
			p.failAt(pos, "$%s is not declared above%s", name, diag.Suggest(name, maps.Keys(p.types)))
		}
		return p.types[name]
	case p.accept("["):
		n := ir.Unsized
		if p.tok != "]" {
			n = p.count()
		}
		p.expect("]")
		return p.measured(p.m.Array(p.storedType(), n))
	case p.accept("void"):
		return p.m.Void()
	case p.accept("opaque"):
		return p.opaqueType()
	case p.accept("scene"):
		return p.m.Scene()
	case p.accept("query"):
		return p.m.Query()
	case p.accept("sampler"):
		comparison := p.accept("<")
		if comparison {
			p.expect("depth")
			p.expect(">")
		}
		return p.m.Sampler(comparison)
	}
	if t := p.numericType(p.tok); t != nil {
		p.next()
		return t
	}
	generic := append(spellings(ir.RelaxedStd430), "ptr", "buffer", "image")
	i := p.choice("a type", generic)
	p.expect("<")
	var t *ir.Type
	switch generic[i] {
	case "ptr":
		space := enum(&p.scanner, "an address space", ir.Output)
		p.expect(",")
		t = p.m.Pointer(space, p.typ())
	case "buffer":
		t = p.bufferType()
	case "image":
		t = p.imageType()
	default:
		t = p.laidOutType(ir.Rule(i))
	}
	p.expect(">")
	return t
}

// maxFields bounds the fields of a type at any depth. Structs that each hold two of the one
// before are short to write, and no walk over their fields would end.
const maxFields = 1 << 16

// An extent is how deeply a type nests, and its fields at any depth. An array's count once.
type extent struct{ depth, fields int }

// measured bounds the extent of t, which declarations can grow without nesting in the text.
func (p *parser) measured(t *ir.Type) *ir.Type {
	e := p.extents[t.Elem]
	for _, f := range t.Fields {
		inner := p.extents[f.Type]
		e = extent{max(e.depth, inner.depth), min(e.fields+1+inner.fields, maxFields+1)}
	}
	e.depth++
	if e.depth > maxDepth {
		p.fail("types nest deeper than the limit of %d", maxDepth)
	} else if e.fields > maxFields {
		p.fail("%s has more than %d fields, counting those of the structs in it", t, maxFields)
	}
	p.extents[t] = e
	return t
}

// storedType reads the type of a field or an element, which package layout must be able to place.
func (p *parser) storedType() *ir.Type {
	pos, t := p.pos(), p.typ()
	if t.Kind == ir.Void || t.Kind == ir.Pointer || t.Layout != nil {
		p.failAt(pos, "a field or element cannot have type %s", t)
	}
	return t
}

// numericType returns the type spelt like f32, f32x3 or f32x3x4, or nil.
func (p *parser) numericType(word string) *ir.Type {
	name, shape, _ := strings.Cut(word, "x")
	dim := func(i int, least byte) bool { return least <= shape[i] && shape[i] <= '4' }
	for s := ir.Bool; s <= ir.F64; s++ {
		switch {
		case name != s.String():
		case name == word:
			return p.m.Number(s)
		case len(shape) == 1 && dim(0, '2'):
			return p.m.Vector(s, int(shape[0]-'0'))
		case len(shape) == 3 && dim(0, '1') && shape[1] == 'x' && dim(2, '1'):
			return p.m.Matrix(s, int(shape[0]-'0'), int(shape[2]-'0'))
		}
	}
	return nil
}

func (p *parser) laidOutType(rule ir.Rule) *ir.Type {
	pos, t := p.pos(), p.storedType()
	if rule == ir.NoRule {
		if t.Kind != ir.Vector {
			p.failAt(pos, "only a vector can be strided")
		}
		p.expect(",")
		return p.m.Strided(t, p.count())
	}
	major := ir.ColumnMajor
	if p.accept(",") {
		p.expect("row_major")
		major = ir.RowMajor
	}
	return layout.Apply(&p.m.Types, t, rule, major)
}

func (p *parser) bufferType() *ir.Type {
	kind := enum(&p.scanner, "a kind of buffer", ir.StorageBlock)
	var contents *ir.Type
	if kind != ir.Raw {
		p.expect(",")
		contents = p.typ()
	}
	writable := p.accept(",")
	if writable {
		p.expect("writable")
	}
	return p.m.Buffer(kind, contents, writable)
}

func (p *parser) imageType() *ir.Type {
	r := ir.Resource{Dim: enum(&p.scanner, "the shape of an image", ir.DimSubpass)}
	p.expect(",")
	texel := p.typ()
	for p.accept(",") {
		if p.has(`"`) {
			r.Format = p.quoted()
			continue
		}
		traits := []*bool{&r.Writable, &r.Arrayed, &r.Multisampled, &r.Depth, &r.Combined}
		*traits[p.choice("a trait of an image", []string{
			"writable", "arrayed", "multisampled", "depth", "combined",
		})] = true
	}
	return p.m.Image(texel, r)
}

func (p *parser) constant() *ir.Value {
	defer p.nest()()
	pos := p.pos()
	switch {
	case p.tok == "true" || p.tok == "false":
		return p.number(p.m.Number(ir.Bool))
	case p.tok == "zero" || p.tok == "undef":
		zero := p.next() == "zero"
		p.expect("<")
		t := p.storedType()
		p.expect(">")
		if zero {
			return p.m.Zero(t)
		}
		return p.m.Undef(t)
	case p.tok != "" && (isDigit(p.tok[0]) || p.tok[0] == '-'):
		return p.number(p.m.Number(literalScalar(p.tok)))
	case !p.has("$") && !p.has("[") && p.numericType(p.tok) == nil:
		p.expected("an operand")
	}
	t := p.storedType()
	var parts []*ir.Value
	p.expect("(")
	p.list(")", func() { parts = append(parts, p.constantPart(t, len(parts))) })
	switch {
	case t.IsNumeric() && len(parts) == 1:
		return p.m.Const(t, parts[0].Bits(0))
	case len(parts) != t.NumParts() || t.Kind == ir.Number || t.Kind == ir.Union || !t.IsPlainData():
		p.failAt(pos, "%d parts do not make a constant of type %s", len(parts), t)
	}
	return p.m.Composite(t, parts...)
}

func (p *parser) constantPart(whole *ir.Type, i int) *ir.Value {
	want := whole
	if whole.Kind != ir.Number {
		if i >= whole.NumParts() {
			p.fail("%s has only %d parts", whole, whole.NumParts())
		}
		want = whole.Part(i)
	}
	if want.Kind == ir.Number {
		return p.number(want)
	}
	pos, part := p.pos(), p.constant()
	if part.Type != want || !part.IsConst() {
		p.failAt(pos, "expected a constant of type %s", want)
	}
	return part
}

// literalScalar returns the type of a bare number: 1 is i32, 1u is u32 and 1.0 is f32.
func literalScalar(digits string) ir.Scalar {
	switch {
	case strings.HasSuffix(digits, "u"):
		return ir.U32
	case !strings.Contains(digits, "x") && strings.ContainsAny(digits, ".e"):
		return ir.F32
	}
	return ir.I32
}

// number reads a number of a known type. Hexadecimal digits give its bits.
func (p *parser) number(t *ir.Type) *ir.Value {
	s, digits := t.Scalar, p.tok
	if s.IsUnsigned() {
		digits = strings.TrimSuffix(digits, "u")
	}
	var bits uint64
	var err error
	switch hex, isHex := strings.CutPrefix(digits, "0x"); {
	case s == ir.Bool:
		if !slices.Contains([]string{"true", "false"}, digits) {
			err = strconv.ErrSyntax
		}
		bits = uint64(ir.FromBool(digits == "true"))
	case isHex:
		bits, err = strconv.ParseUint(hex, 16, s.Width())
	case s.IsUnsigned():
		bits, err = strconv.ParseUint(digits, 10, s.Width())
	case s.IsSigned():
		var n int64
		n, err = strconv.ParseInt(digits, 10, s.Width())
		bits = uint64(s.FromInt(n))
	default:
		var f float64
		f, err = strconv.ParseFloat(digits, max(s.Width(), 32))
		bits = uint64(s.FromFloat(f))
		if math.IsInf(s.Float(ir.Bits(bits)), 0) != math.IsInf(f, 0) {
			err = strconv.ErrRange
		}
	}
	if err != nil {
		p.expected("a number of type " + s.String())
	}
	p.next()
	return p.m.Const(t, ir.Bits(bits))
}
