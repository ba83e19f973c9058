package text

import (
	"strconv"

	"github.com/slir-lang/slir/ir"
)

// tangents prints the type of each struct's derivatives, and the field of it for each of the struct's:
//
//	tangent $Hit: $Hit.Differential(0, _, 1)
func (p *printer) tangents() {
	for i, t := range p.m.Tangents() {
		if i == 0 {
			p.line(0, "")
		}
		p.put("tangent ", t.Of.String(), ": ", t.Type.String(), "(")
		p.list(len(t.Fields), func(i int) {
			if t.Fields[i] == ir.NoField {
				p.put("_")
			} else {
				p.put(strconv.Itoa(t.Fields[i]))
			}
		})
		p.put(")")
		if t.IsLocation {
			p.put(" #location")
		}
		p.line(0)
	}
}

func (p *parser) tangent() {
	pos, t := p.pos(), &ir.Tangent{Of: p.storedType()}
	if p.m.TangentType(t.Of) != nil {
		p.failAt(pos, "%s already has a tangent", t.Of)
	}
	p.expect(":")
	t.Type = p.storedType()
	p.expect("(")
	p.list(")", func() {
		if p.accept("_") {
			t.Fields = append(t.Fields, ir.NoField)
		} else {
			t.Fields = append(t.Fields, p.count())
		}
	})
	t.IsLocation = p.attributes([]string{"location"}, nil) != 0
	p.m.AddTangent(t)
}

// derivatives prints which functions are derivatives of which:
//
//	derivative want_backward @shade.backward of @shade
func (p *printer) derivatives() {
	for i, d := range p.m.Derivatives {
		if i == 0 {
			p.line(0, "")
		}
		p.line(0, "derivative ", d.Kind.String(), " @", ir.QuoteName(d.Func.Name), " of @", ir.QuoteName(d.Of.Name))
	}
}

func (p *parser) derivative() {
	d := ir.Derivative{Kind: enum(&p.scanner, "a kind of derivative", ir.Substitute)}
	d.Func = lookup(p, "function", p.funcs)
	p.expect("of")
	d.Of = lookup(p, "function", p.funcs)
	p.m.Derivatives = append(p.m.Derivatives, d)
}

// carried prints the definition of a construct's result or of a loop's parameter.
func (p *printer) carried(v *ir.Value) {
	p.definition(v)
	p.flags(uint64(v.Flags&ir.Linear), valueFlags)
}
