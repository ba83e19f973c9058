package text

import "github.com/slir-lang/slir/ir"

// pointees prints what the addresses that the host gives lead to:
//
//	pointee $Node next: natural<[]$Node>
//	pointee @heads: natural<[]$Node>
func (p *printer) pointees() {
	for i, pointee := range p.m.Pointees {
		if i == 0 {
			p.line(0, "")
		}
		owner := "@"
		if pointee.Struct != nil {
			owner = pointee.Struct.String() + " "
		}
		p.line(0, "pointee ", owner, ir.QuoteName(pointee.Name), ": ", pointee.Elements.String())
	}
}

func (p *parser) pointee() {
	var pointee ir.Pointee
	pos := p.pos()
	if p.has("@") {
		pointee.Name = p.symbol("@", "a buffer's @name")
	} else {
		pointee.Struct = p.storedType()
		pointee.Name = p.symbol("", "a field's name")
		if fieldIndex(pointee.Struct.Fields, pointee.Name) < 0 {
			p.failAt(pos, "%s has no field %s", pointee.Struct, pointee.Name)
		}
	}
	p.expect(":")
	pos, t := p.pos(), p.typ()
	if t.Layout == nil || t.Len != ir.Unsized || t.HoldsHandle() {
		p.failAt(pos, "a pointee is a laid-out array of data with no length, and not %s", t)
	}
	pointee.Elements = t
	p.m.Pointees = append(p.m.Pointees, pointee)
}
