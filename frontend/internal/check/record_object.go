package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An Object is a view of something that is declared. Its methods tell only what the checker has
// already resolved, so looking at it can neither report an error nor change what is compiled.
type Object struct{ sym *symbol }

// An ObjectKind says what sort of thing an object is.
type ObjectKind string

// The kinds of object.
const (
	NamespaceObject ObjectKind = "namespace"
	TypeObject      ObjectKind = "type"
	GenericObject   ObjectKind = "generic parameter"
	VariableObject  ObjectKind = "variable"
	ParameterObject ObjectKind = "parameter"
	FieldObject     ObjectKind = "field"
	CaseObject      ObjectKind = "enum case"
	FunctionObject  ObjectKind = "function"
	PropertyObject  ObjectKind = "property"
)

// declaration returns the symbol that stands for all the ways to name the object: the definition
// of a prototype, and the field behind a member of a cbuffer.
func (o Object) declaration() *symbol {
	sym := o.sym
	for sym.kind == symLifted {
		content := sym.holder.holder.aggregate.inner
		if content == nil || content.find(sym.name) == nil {
			return sym
		}
		sym = content.find(sym.name)
	}
	if sym.signature != nil && sym.signature.definition != nil && !sym.hasBody() {
		return sym.signature.definition
	}
	return sym
}

// Name returns the name as the source has it, without the prime that a translation may add.
func (o Object) Name() string { return strings.TrimSuffix(o.sym.name, "'") }

// Pos returns where it is declared.
func (o Object) Pos() diag.Pos {
	sym := o.declaration()
	if sym.kind == symVar {
		return sym.variable.target().Pos // the newValue of a setter has no syntax
	}
	return sym.pos()
}

// IsBuiltin reports whether the prelude declares it.
func (o Object) IsBuiltin() bool { return o.sym.isBuiltin() }

// Kind returns what sort of thing it is.
func (o Object) Kind() ObjectKind {
	switch sym := o.declaration(); sym.kind {
	case symNamespace:
		return NamespaceObject
	case symParam:
		return GenericObject
	case symCase:
		return CaseObject
	case symFunc:
		return FunctionObject
	case symProperty:
		return PropertyObject
	case symLifted:
		return FieldObject
	case symVar:
		switch sym.variable.target().Storage {
		case typed.Parameter:
			return ParameterObject
		case typed.Member:
			return FieldObject
		}
		return VariableObject
	}
	return TypeObject
}

// Type spells the type that the object has or names, as in "float3" or "float(int i, out bool hit)".
// It is "" if there is none, or none is known.
func (o Object) Type() string {
	switch sym := o.declaration(); sym.kind {
	case symVar:
		return spellKnown(sym.variable.target().Type)
	case symCase:
		return spellKnown(sym.holder.typ)
	case symProperty:
		return spellKnown(sym.signature.Result)
	case symFunc:
		return spellFunctionType(&sym.signature.Func)
	case symParam:
		if sym.variable != nil {
			return spellKnown(sym.variable.Type)
		}
		return spellKnown(sym.typ)
	case symInterface:
		return sym.head.QualifiedName()
	default:
		return spellKnown(sym.typ)
	}
}

func spellKnown(t *Type) string {
	if t == nil || t.Kind == typed.Invalid {
		return ""
	}
	return t.String()
}

func spellFunctionType(f *typed.Func) string {
	if f.Result == nil {
		return ""
	}
	params := make([]string, len(f.Params))
	for i, p := range f.Params {
		params[i] = spellParameter(p, p.Type)
	}
	return f.Result.String() + "(" + strings.Join(params, ", ") + ")"
}
