package check

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Symbol describes an object to a reader. It is plain data, and keeps nothing of the checker alive.
type Symbol struct {
	Name    string
	Kind    ObjectKind
	Keyword string   // of a type: struct, enum, interface and so on
	Pos     diag.Pos // of its name in its declaration
	Owner   string   // the qualified name of what it is declared in, or ""

	// Declaration spells it as in "float3 Light.shade(float3 n)". Params are the parts between the parentheses.
	Declaration string
	Params      []string
	Value       string // of a constant, if that is known

	IsBuiltin, IsLocal, IsMember, IsConstant bool
	// Meets holds the places of the requirements that it meets, which must have the same name.
	Meets []diag.Pos
}

// Describe returns the description of an object.
func (in Inspector) Describe(o Object) *Symbol {
	sym := o.declaration()
	s := in.describe(member{sym: sym, args: sym.scope.identity()})
	s.Meets = in.requirementsOf(sym)
	return s
}

// Methods describes each built-in method that is called, by the place of its name, as its receiver has it.
func (in Inspector) Methods() map[diag.Pos]*Symbol {
	in.enterAt(0)
	methods := map[diag.Pos]*Symbol{}
	for e := range in.info.Types {
		call, ok := e.(*syntax.Call)
		if !ok {
			continue
		}
		name, ok := call.Fun.(*syntax.Member)
		if !ok {
			continue
		}
		called, receiver := in.info.Names[name.At].Object.sym, in.info.Types[name.X].Type
		if called == nil || receiver == nil || !called.isBuiltin() {
			continue
		}
		for _, m := range in.c.membersOf(receiver, name.Name) {
			if m.sym == called {
				methods[name.At] = in.describe(m)
			}
		}
	}
	return methods
}

func (in Inspector) describe(m member) *Symbol {
	o := Object{m.sym}
	sym := o.declaration()
	if sym.kind == symVar && sym.variable.param == nil && !sym.scope.isLocal() {
		in.c.varOf(sym)
	}
	s := &Symbol{
		Name: o.Name(), Kind: o.Kind(), Pos: o.Pos(), IsBuiltin: o.IsBuiltin(), IsMember: m.sym.parent() != nil,
	}
	s.IsLocal = sym.scope.isLocal() || s.Kind == ParameterObject || s.Kind == GenericObject
	name := s.Name
	if outer := sym.scope.outerHead(); outer != nil && !s.IsLocal {
		s.Owner = strings.Trim(outer.QualifiedName(), "'.")
		name = strings.TrimPrefix(s.Owner+"."+name, ".")
	}
	args := slices.Clip(m.args)
	for i, p := range sym.own() {
		name += [...]string{"<", ", "}[min(i, 1)] + p.name
		args = append(args, p.typ)
	}
	if len(sym.own()) > 0 {
		name += ">"
	}
	m.sym, m.args = sym, args
	s.Declaration = in.declare(s, m, name)
	return s
}

// declare spells the declaration of m under a name, and fills in the rest of s.
func (in Inspector) declare(s *Symbol, m member, name string) string {
	c, sym := in.c, m.sym
	switch sym.kind {
	case symFunc:
		f := c.signatureOf(sym)
		for _, p := range f.Params {
			s.Params = append(s.Params, spellParameter(p, in.substituted(p.Type, m)))
		}
		return withType(in.substituted(f.Result, m), name) + "(" + strings.Join(s.Params, ", ") + ")"
	case symProperty:
		return "property " + withType(in.substituted(c.signatureOf(sym).Result, m), name)
	case symCase:
		s.IsConstant, s.Value = true, spellValue(sym.variable.init)
		return name
	case symVar:
		v := sym.variable.target()
		s.IsConstant = v.Storage == typed.Constant || v.Mods.Has(syntax.Const|syntax.Let|syntax.Constexpr)
		if s.IsConstant && v.Storage != typed.Uniform && v.Storage != typed.Member {
			s.Value = spellValue(sym.variable.init)
		}
		if v.Storage == typed.Parameter && v.Type != nil {
			return spellParameter(v, v.Type)
		}
		modifiers := strings.Replace(v.Mods.String(), "const static", "static const", 1)
		return strings.TrimSpace(modifiers + " " + withType(in.substituted(v.Type, m), name))
	case symAlias:
		s.Keyword = "typealias"
		return strings.TrimSuffix("typealias "+name+" = "+spellKnown(sym.typ), " = ")
	case symParam:
		if sym.variable != nil {
			return withType(sym.variable.Type, name)
		}
	case symNamespace, symStruct, symInterface, symEnum:
		s.Keyword = sym.kind.String()
	case symAssoc:
		s.Keyword = "associatedtype"
	}
	return strings.TrimSpace(s.Keyword + " " + name)
}

// substituted returns t as it is in the type that m was found in: Load of a Buffer<uint> gives a uint.
func (in Inspector) substituted(t *Type, m member) *Type {
	if t == nil || m.in == nil || slices.Contains(m.args, nil) {
		return t
	}
	return in.c.subst(t, m.args)
}

func withType(t *Type, name string) string { return strings.TrimSpace(spellKnown(t) + " " + name) }

// spellValue spells a constant, or returns "" if x is none, or is too long to read.
func spellValue(x Expr) string {
	const mostParts = 16
	var parts []Expr
	switch x := x.(type) {
	case *typed.Const:
		return spellNumber(x.T.Scalar, x.Bits)
	case *typed.Splat:
		parts = []Expr{x.X}
	case *typed.Construct:
		parts = x.Args
	}
	if len(parts) == 0 || len(parts) > mostParts {
		return ""
	}
	words := make([]string, len(parts))
	for i, part := range parts {
		words[i] = spellValue(part)
	}
	switch {
	case slices.Contains(words, ""):
		return ""
	case x.Type().HasShape():
		return x.Type().String() + "(" + strings.Join(words, ", ") + ")"
	}
	return "{" + strings.Join(words, ", ") + "}"
}

func spellNumber(s ir.Scalar, bits ir.Bits) string {
	switch {
	case s == ir.NoScalar:
		return ""
	case s == ir.Bool:
		return strconv.FormatBool(bits != 0)
	case s == ir.F64:
		return strconv.FormatFloat(s.Float(bits), 'g', -1, 64)
	case s.IsFloat():
		return strconv.FormatFloat(s.Float(bits), 'g', -1, 32)
	case s.IsSigned():
		return strconv.FormatInt(s.Int(bits), 10)
	}
	return strconv.FormatUint(uint64(bits), 10)
}
