package lower

import (
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/layout"
)

// A value of an interface type is a struct with these fields. The unused ones make the header
// of 16 bytes that hosts write for slangc.
const (
	dynamicTag     = 1 // which conformer it holds
	dynamicPayload = 3 // a member for each conformer
)

func (l *lowerer) dynamicType(t *typed.Type) *ir.Type {
	name, word := typeName(t), l.m.Number(ir.U32)
	return l.m.Struct(name, []ir.Field{
		{Name: "info", Type: l.m.Vector(ir.U32, 2)},
		dynamicTag: {Name: "tag", Type: word},
		{Name: "reserved", Type: word},
		dynamicPayload: {Name: "payload", Type: l.payloadType(t, name+"_Payload")},
	})
}

// payloadType returns a union of the conformers of t. Handles cannot overlap, so if a
// conformer holds one they all lie side by side.
func (l *lowerer) payloadType(t *typed.Type, name string) *ir.Type {
	var members []ir.Field
	plain := !t.IsDifferential() // see declarePayloadTangent
	for i, c := range l.conformers(t) {
		member := ir.Field{Name: "as" + strconv.Itoa(i), Type: l.typeOf(c.Type)}
		members, plain = append(members, member), plain && member.Type.IsPlainData()
	}
	size, registered := l.anyValueSize(t), l.prog.Conformers(t)
	if !plain || len(members) < 2 && size == 0 && len(registered) == 0 {
		return l.m.Struct(name, members)
	}
	for i, c := range l.conformers(t) {
		need := layout.Apply(&l.m.Types, members[i].Type, ir.Natural, ir.RowMajor).Size()
		if size > 0 && need > size && indexOf(registered, c.Type) >= 0 {
			l.diags.Errorf(declaredAt(c.Type), "'%s' takes %d bytes, but [anyValueSize] gives '%s' only %d",
				c.Type, need, t, size)
		}
	}
	words := ir.Field{Name: "words", Type: l.m.Array(l.m.Number(ir.U32), max(1, (size+3)/4))}
	return l.m.Union(name, append(members, words))
}

// anyValueSize returns the bytes that an interface reserves for its conformers, or 0.
func (l *lowerer) anyValueSize(t *typed.Type) int {
	if t.Kind != typed.Interface {
		return 0
	}
	if a := t.Decl.Attrs.Find(typed.AttrAnyValueSize); a != nil && len(a.Args) == 1 {
		if c, ok := a.Args[0].(*typed.Const); ok && c.T.Scalar.IsInteger() {
			return int(max(0, min(c.T.Scalar.Int(c.Bits), maxAnyValueSize)))
		}
	}
	return 0
}

const maxAnyValueSize = 1 << 20

// payload returns the part of p, of the dynamic type t, that holds a concrete type.
func (b *body) payload(p place, t, concrete *typed.Type) place {
	if concrete.IsDynamic() || !t.IsDynamic() {
		return &coerced{p, t, concrete}
	}
	i := indexOf(b.conformers(t), concrete)
	if i < 0 {
		return value{b.zero(b.typeOf(concrete))}
	}
	return b.field(b.field(p, dynamicPayload), i)
}

// wrap makes a value of the dynamic type to from x, of type from.
func (b *body) wrap(x *ir.Value, from, to *typed.Type) *ir.Value {
	t := b.typeOf(to)
	if from.IsDynamic() {
		return b.byTag(value{x}, from, t, func(concrete *typed.Type) *ir.Value {
			return b.wrap(b.payload(value{x}, from, concrete).load(b), concrete, to)
		})
	}
	all := b.conformers(to)
	i := indexOf(all, from)
	if i < 0 {
		b.enroll(to, from, b.Pos)
		return b.zero(t)
	}
	tag, payload := b.Uint(int(all[i].Tag)), t.Part(dynamicPayload)
	if payload.Kind == ir.Union {
		return b.tagged(t, tag, b.Load(b.unionOf(payload, i, x)))
	}
	return b.tagged(t, tag, b.Insert(b.zero(payload), i, x))
}

func (b *body) tagged(t *ir.Type, tag, payload *ir.Value) *ir.Value {
	return b.Construct(t, b.Zero(t.Part(0)), tag, b.Uint(0), payload)
}

// dynamicObject makes a value of the dynamic type t from a tag and, if given, the
// bytes of a conformer.
func (b *body) dynamicObject(t *typed.Type, tag *ir.Value, data ...*ir.Value) *ir.Value {
	if !t.IsDynamic() {
		b.diags.Errorf(b.Pos, "createDynamicObject makes a value of an interface type, and '%s' is none", t)
		return b.zero(b.typeOf(t))
	}
	whole := b.typeOf(t)
	payload := whole.Part(dynamicPayload)
	if len(data) == 0 {
		return b.tagged(whole, tag, b.zero(payload))
	}
	return b.tagged(whole, tag, b.reinterpret(data[0], payload))
}

// coerce converts between two types that differ only in that one has a dynamic type where the
// other has a conformer, at any depth.
func (b *body) coerce(x *ir.Value, from, to *typed.Type) *ir.Value {
	switch {
	case from == to:
		return x
	case to.IsDynamic():
		return b.wrap(x, from, to)
	case from.IsDynamic():
		return b.payload(value{x}, from, to).load(b)
	}
	t := b.typeOf(to)
	if t.Kind != ir.Array && t.Kind != ir.Struct || t.NumParts() != x.Type.NumParts() {
		b.diags.Unsupportedf(b.Pos, "passing a '%s' as a '%s' in a call on an interface value", from, to)
		return b.zero(t)
	}
	return b.Assemble(t, func(i int) *ir.Value {
		return b.coerce(b.Extract(x, i), b.partType(from, i), b.partType(to, i))
	})
}

func (l *lowerer) partType(t *typed.Type, i int) *typed.Type {
	if t.Kind == typed.Array {
		return t.Elem()
	}
	return l.prog.Fields(t)[i].Type
}

func (b *body) holds(x *ir.Value, t, want *typed.Type) *ir.Value {
	all := b.conformers(t)
	i := indexOf(all, want)
	if i < 0 {
		return b.Bool(false)
	}
	return b.op(ir.OpEq, b.Extract(x, dynamicTag), b.Uint(int(all[i].Tag)))
}

// byTag switches on the concrete type that p holds. Each arm gives a value of type result.
// A tag that belongs to none counts as that of the last.
func (b *body) byTag(p place, t *typed.Type, result *ir.Type, arm func(concrete *typed.Type) *ir.Value) *ir.Value {
	all := b.conformers(t)
	switch len(all) {
	case 0:
		return b.zero(result)
	case 1:
		return arm(all[0].Type)
	}
	labels := make([][]ir.Bits, len(all)-1)
	for i := range labels {
		labels[i] = []ir.Bits{ir.Bits(all[i].Tag)}
	}
	choice := b.Switch(b.field(p, dynamicTag).load(b), labels)
	for i, c := range all {
		b.Arm(choice, i, func() {
			if x := arm(c.Type); x != nil {
				b.Exit(choice, x)
			}
		})
	}
	if result.Kind == ir.Void {
		return nil
	}
	return b.Func.AddResult(choice, result)
}
