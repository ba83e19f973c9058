package lower

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// declareTangent tells the IR the Differential of a type that has just become of.
func (l *lowerer) declareTangent(t *typed.Type, of *ir.Type) {
	if !l.prog.HasDerivatives || of.Kind != ir.Struct {
		return
	}
	tangent := l.prog.Tangent(t)
	if tangent.Role == typed.Inert || tangent.Type.Kind == typed.Invalid {
		return
	}
	own := &ir.Tangent{Of: of, Type: l.typeOf(tangent.Type), IsLocation: tangent.Role == typed.Located}
	switch {
	case own.Type.Kind != ir.Struct && len(of.Fields) == 0:
		return
	case own.Type.Kind != ir.Struct || !own.IsLocation && !own.Type.IsPlainData():
		l.diags.Unsupportedf(declaredAt(t), "%s as the Differential of %s: it must be a struct of data",
			tangent.Type, t)
		return
	case t.IsDynamic():
		l.declarePayloadTangent(t, tangent, own)
		tangent.Fields = []int{ir.NoField, ir.NoField, ir.NoField, dynamicPayload: dynamicPayload}
	}
	l.addTangent(own, tangent.Fields)
}

// addTangent keeps those of the fields that carry a derivative in the IR too.
func (l *lowerer) addTangent(t *ir.Tangent, fields []int) {
	t.Fields = slices.Repeat([]int{ir.NoField}, len(t.Of.Fields))
	for i, part := range fields {
		fits := part >= 0 && l.m.TangentType(t.Of.Part(i)) == t.Type.Part(part)
		if fits && l.m.IsLocation(t.Of.Part(i)) == t.IsLocation {
			t.Fields[i] = part
		}
	}
	l.m.AddTangent(t)
}

// declarePayloadTangent pairs each type that a dynamic value holds with one that its Differential does.
// Those lie side by side, so two can be added with no look at their tags.
func (l *lowerer) declarePayloadTangent(t *typed.Type, tangent typed.Tangent, whole *ir.Tangent) {
	var fields []int
	for _, c := range l.conformers(t) {
		held := l.prog.Tangent(c.Type).Type
		l.enroll(tangent.Type, held, declaredAt(c.Type))
		fields = append(fields, indexOf(l.conformers(tangent.Type), held))
	}
	payloads := &ir.Tangent{Of: whole.Of.Part(dynamicPayload), Type: whole.Type.Part(dynamicPayload)}
	payloads.IsLocation = whole.IsLocation
	l.addTangent(payloads, fields)
}

// settle completes d, a derivative of x that the IR has made. The IR computes only its floats, and
// not which type an interface value holds, or whether an Optional holds any.
func (b *body) settle(x, d *ir.Value, t *typed.Type) *ir.Value {
	if !b.hasTags(t) {
		return d
	}
	tangent := b.prog.Tangent(t)
	switch {
	case t.IsDynamic():
		return b.byTag(value{x}, t, d.Type, func(concrete *typed.Type) *ir.Value {
			held := b.prog.Tangent(concrete).Type
			own := b.payload(value{d}, tangent.Type, held).load(b)
			return b.wrap(b.settle(b.payload(value{x}, t, concrete).load(b), own, concrete), held, tangent.Type)
		})
	case t.Kind == typed.Array:
		return b.Assemble(d.Type, func(i int) *ir.Value { return b.settle(b.Extract(x, i), b.Extract(d, i), t.Elem()) })
	case t.Is(typed.Optional):
		d = b.Insert(d, 1, b.Extract(x, 1))
	}
	for i, part := range tangent.Fields {
		if part >= 0 {
			d = b.Insert(d, part, b.settle(b.Extract(x, i), b.Extract(d, part), b.partType(t, i)))
		}
	}
	return d
}

// hasTags reports whether a derivative of t holds an interface value or an Optional.
func (l *lowerer) hasTags(t *typed.Type) bool {
	t = t.Innermost()
	if t.IsDynamic() || t.Is(typed.Optional) {
		return l.m.TangentType(l.typeOf(t)) != nil
	}
	for i, part := range l.prog.Tangent(t).Fields {
		if part >= 0 && l.hasTags(l.partType(t, i)) {
			return true
		}
	}
	return false
}

// The fields of a pair.
const (
	pairPrimal = iota
	pairDifferential
)

// half returns one field of the pair for a value of type t. For a pack there is a pack of pairs.
func (b *body) half(pair *ir.Value, t *typed.Type, field int) *ir.Value {
	if t.Kind != typed.Pack {
		return b.Extract(pair, field)
	}
	if field == pairDifferential {
		t = b.prog.Tangent(t).Type
	}
	return b.Assemble(b.typeOf(t), func(i int) *ir.Value { return b.Extract(b.Extract(pair, i), field) })
}

// pair returns the pair, or pack of them, for x of type t and its derivative d. That is zero if nil.
func (b *body) pair(pair *ir.Type, t *typed.Type, x, d *ir.Value) *ir.Value {
	switch {
	case t.Kind == typed.Pack && d == nil:
		return b.pair(pair, t, x, b.zero(b.typeOf(b.prog.Tangent(t).Type)))
	case t.Kind == typed.Pack:
		return b.Assemble(pair, func(i int) *ir.Value {
			return b.pair(pair.Part(i), t.Args[i], b.Extract(x, i), b.Extract(d, i))
		})
	case d == nil:
		d = b.zero(pair.Part(pairDifferential))
	}
	return b.Construct(pair, x, b.settle(x, d, t))
}
