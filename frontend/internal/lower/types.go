package lower

import (
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
)

// typeOf returns the IR type of the values of t.
func (l *lowerer) typeOf(t *typed.Type) *ir.Type {
	if l.prog.TypeAttrs != nil {
		l.need(l.prog.TypeAttrs[t])
	}
	switch t.Kind {
	case typed.Scalar, typed.Enum:
		return l.m.Number(t.Scalar)
	case typed.Vector:
		return l.m.Vector(t.Scalar, t.Len())
	case typed.String:
		return l.m.Number(ir.U32) // its hash
	case typed.Void, typed.Invalid:
		return l.m.Void()
	}
	mapped, ok := l.types[t]
	if !ok {
		mapped = l.compositeType(t)
		l.types[t] = mapped
		l.declareTangent(t, mapped)
	}
	return mapped
}

func (l *lowerer) compositeType(t *typed.Type) *ir.Type {
	switch {
	case t.Kind == typed.Matrix:
		return l.m.Matrix(t.Scalar, t.Len(), t.Cols())
	case t.HasSpecializedLength():
		return l.refuseResizable(t)
	case t.Kind == typed.Array:
		if len(t.Args) > 1 && t.Args[1].Kind != typed.Value {
			l.diags.Unsupportedf(declaredAt(t.Args[1]), "%s, whose length depends on what an interface value holds", t)
		}
		return l.m.Array(l.typeOf(t.Elem()), t.Len())
	case t.IsAddress():
		return l.m.Number(ir.U64)
	case t.IsOpaque():
		return l.opaqueType(t)
	case t.IsDynamic():
		return l.dynamicType(t)
	case t.IsBuiltin():
		if resource := l.host.ResourceType(t); resource != nil {
			return resource
		}
	}
	vars := l.prog.Fields(t)
	fields := make([]ir.Field, len(vars))
	for i, v := range vars {
		fields[i] = l.fieldOf(v, i)
	}
	if t.IsUnion() {
		return l.m.Union(typeName(t), fields)
	}
	return l.m.Struct(typeName(t), fields)
}

func (l *lowerer) fieldOf(v *typed.Var, i int) ir.Field {
	f := ir.Field{Name: v.Name, Type: l.typeOf(v.Type)}
	if f.Type.Kind == ir.Void {
		f.Type = l.m.Struct("Void", nil) // an element of a pack
	}
	if f.Name == "" {
		f.Name = "_" + strconv.Itoa(i)
	}
	elem := f.Type
	for elem.Kind == ir.Array {
		elem = elem.Elem
	}
	if elem.Kind == ir.Matrix {
		f.Major = l.host.Major(v)
	}
	l.host.PinField(v, &f)
	l.host.NoteModifiers(v.Type, v.Mods)
	return f
}

// maxNameLen is where a name stops taking generic arguments. Spelled in full, nested ones
// can grow exponentially.
const maxNameLen = 64

func typeName(t *typed.Type) string { return string(appendTypeName(nil, t)) }

// appendTypeName spells t as an identifier, as in "Pair_int_float3".
func appendTypeName(name []byte, t *typed.Type) []byte {
	switch {
	case t.Decl != nil && t.Decl.Name != "":
		name = append(name, t.Decl.Name...)
	case t.Decl != nil:
		name = append(name, "Anonymous"...)
	case t.Kind == typed.Array:
		name = append(name, "Array"...)
	case t.Kind == typed.Pack:
		name = append(name, "Pack"...)
	case t.Kind == typed.Qualified:
		name = append(name, "Qualified"...)
	case t.Kind == typed.All:
		name = append(name, "All"...)
	case t.Kind == typed.Value && t.Int < 0:
		return strconv.AppendUint(append(name, 'm'), -uint64(t.Int), 10)
	default:
		return append(name, t.String()...)
	}
	return appendArgNames(name, t.Args)
}

func appendArgNames(name []byte, args []*typed.Type) []byte {
	for _, arg := range args {
		if len(name) < maxNameLen {
			name = appendTypeName(append(name, '_'), arg)
		}
	}
	return name
}

// zero returns the value of t whose data is all zeros, and whose handles are unset.
// It is nil if t is void.
func (b *body) zero(t *ir.Type) *ir.Value {
	switch {
	case t.Kind == ir.Void:
		return nil
	case t.IsPlainData():
		return b.Zero(t)
	case t.HoldsQuery():
		return b.newQueries(t)
	case t.Kind == ir.Struct:
		return b.Assemble(t, func(i int) *ir.Value { return b.zero(t.Part(i)) })
	case t.Kind == ir.Array && t.Elem.HasFields():
		elem := b.zero(t.Elem)
		return b.Assemble(t, func(int) *ir.Value { return elem })
	}
	return b.Undef(t)
}
