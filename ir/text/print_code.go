package text

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/ir"
)

// implied reports whether a terminator is the one that a closing brace stands for.
func implied(v, owner *ir.Value) bool {
	want := ir.OpExit
	if owner != nil && owner.Op == ir.OpLoop {
		want = ir.OpNext
	}
	return v.Op == want && len(v.Args) == 0 && v.Ctl != nil && v.Target() == owner
}

func (p *printer) region(r ir.Region, owner *ir.Value) {
	p.depth++
	for _, v := range r {
		if implied(v, owner) {
			continue
		}
		p.indent()
		if v.Op.Is(ir.Construct) {
			p.construct(v)
		} else {
			p.instruction(v, owner)
		}
	}
	p.depth--
}

func (p *printer) definition(v *ir.Value) { p.put(p.name(v), ": ", v.Type.String()) }

func (p *printer) operands(args []*ir.Value) {
	p.list(len(args), func(i int) { p.operand(args[i]) })
}

func (p *printer) operand(v *ir.Value) {
	switch {
	case v == nil:
		p.put("<nil>")
	case v.Op == ir.OpGlobal:
		p.put("@", ir.QuoteName(v.Global.Name))
	case v.ID == 0:
		p.constant(v)
	default:
		p.put(p.name(v))
	}
}

func (p *printer) instruction(v, owner *ir.Value) {
	if v.Type.Kind != ir.Void {
		p.definition(v)
		p.put(" = ")
	}
	p.put(v.Op.String())
	p.immediate(v)
	if v.Ctl != nil && v.Target() != owner {
		p.put(" ", p.name(v.Target()))
	}
	if v.Op == ir.OpCall {
		p.put(" @", ir.QuoteName(v.Callee.Name), "(")
		p.operands(v.Args)
		p.put(")")
	} else if len(v.Args) > 0 {
		p.put(" ")
		p.operands(v.Args)
	}
	p.valueAttributes(v)
	p.line(v.Pos)
}

func (p *printer) immediate(v *ir.Value) {
	var words []string
	switch kind := v.Op.Info().Imm; kind {
	case ir.ImmNone:
	case ir.ImmIndex:
		words = []string{partName(v)}
	case ir.ImmSwizzle:
		words = []string{v.Swizzle().String()}
	case ir.ImmLocal:
		words = []string{strconv.FormatUint(v.Imm, 10)}
	case ir.ImmText:
		words = []string{strconv.Quote(p.m.Text(v))}
	default:
		for i, word := range kind.Words() {
			if kind.IsSet() && v.Imm&(1<<i) != 0 || !kind.IsSet() && v.Imm == uint64(i) {
				words = append(words, word)
			}
		}
	}
	if words != nil {
		p.put("[", strings.Join(words, ", "), "]")
	}
}

// fieldsOf returns the fields that the immediate of v chooses from, if any.
func fieldsOf(v *ir.Value) []ir.Field {
	if len(v.Args) == 0 {
		return nil
	}
	if t := v.Args[0].Type; t.Kind == ir.Pointer {
		return t.Elem.Fields
	}
	return v.Args[0].Type.Fields
}

func fieldIndex(fields []ir.Field, name string) int {
	return slices.IndexFunc(fields, func(f ir.Field) bool { return f.Name == name })
}

// partName returns a field's name, where that finds it, and otherwise the index.
func partName(v *ir.Value) string {
	if fields := fieldsOf(v); v.Imm < uint64(len(fields)) {
		if name := fields[v.Imm].Name; ir.QuoteName(name) == name && fieldIndex(fields, name) == v.Index() {
			return name
		}
	}
	return strconv.FormatUint(v.Imm, 10)
}

func (p *printer) construct(v *ir.Value) {
	ctl := v.Ctl
	if len(ctl.Results) > 0 {
		p.list(len(ctl.Results), func(i int) { p.carried(ctl.Results[i]) })
		p.put(" = ")
	}
	p.put(v.Op.String())
	if p.labeled[v] {
		p.put(" ", p.name(v))
	}
	if v.Op == ir.OpLoop && len(v.Args) > 0 {
		p.put(" (")
		p.list(min(len(v.Args), len(ctl.Params)), func(i int) {
			p.carried(ctl.Params[i])
			p.put(" = ")
			p.operand(v.Args[i])
		})
		p.put(")")
	} else if len(v.Args) > 0 {
		p.put(" ")
		p.operands(v.Args)
	}
	p.valueAttributes(v)
	p.line(v.Pos, " {")
	for i, r := range ctl.Regions {
		if v.Op == ir.OpSwitch {
			p.caseLabel(v, i)
		} else if i > 0 && (len(r) != 1 || !implied(r[0], v)) {
			p.indent()
			p.line(v.Pos, "} else {")
		}
		p.region(r, v)
	}
	p.indent()
	p.line(0, "}")
}

func (p *printer) caseLabel(v *ir.Value, i int) {
	p.indent()
	if i >= len(v.Ctl.Cases) {
		p.line(v.Pos, "default:")
		return
	}
	p.put("case ")
	p.list(len(v.Ctl.Cases[i]), func(j int) { p.put(number(v.Args[0].Type.Scalar, v.Ctl.Cases[i][j])) })
	p.line(v.Pos, ":")
}

// constant prints bool, i32, u32 and finite f32 bare, and anything else as TYPE(parts).
func (p *printer) constant(v *ir.Value) {
	t := v.Type
	if v.Op != ir.OpConst {
		p.put(v.Op.String(), "<", t.String(), ">")
		return
	}
	if t.Kind == ir.Number {
		switch digits := number(t.Scalar, v.Bits(0)); {
		case t.Scalar == ir.Bool, t.Scalar == ir.I32,
			t.Scalar == ir.F32 && strings.ContainsAny(digits, ".e") && !strings.Contains(digits, "x"):
			p.put(digits)
		case t.Scalar == ir.U32:
			p.put(digits, "u")
		default:
			p.put(t.String(), "(", digits, ")")
		}
		return
	}
	parts := v.Args
	if t.Kind == ir.Vector && !slices.ContainsFunc(parts, func(c *ir.Value) bool { return c != parts[0] }) {
		parts = parts[:1]
	}
	p.put(t.String(), "(")
	p.list(len(parts), func(i int) {
		if part := parts[i]; part.Type.Kind == ir.Number {
			p.put(number(part.Type.Scalar, part.Bits(0)))
		} else {
			p.constant(part)
		}
	})
	p.put(")")
}

// number returns the shortest digits that read back as x. A NaN is given by its bits.
func number(s ir.Scalar, x ir.Bits) string {
	switch {
	case s == ir.Bool:
		return strconv.FormatBool(x != 0)
	case s.IsSigned():
		return strconv.FormatInt(s.Int(x), 10)
	case !s.IsFloat():
		return strconv.FormatUint(uint64(x), 10)
	}
	f := s.Float(x)
	switch {
	case math.IsNaN(f):
		return "0x" + strconv.FormatUint(uint64(x), 16)
	case math.IsInf(f, 1):
		return "inf"
	case math.IsInf(f, -1):
		return "-inf"
	}
	digits := strconv.FormatFloat(f, 'g', -1, max(s.Width(), 32))
	if !strings.ContainsAny(digits, ".e") {
		digits += ".0"
	}
	return digits
}
