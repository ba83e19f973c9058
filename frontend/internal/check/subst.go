package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A substitution replaces the generic parameter with index i by args[i].
type substitution struct {
	args []*Type
	// within is set inside an expansion, of which this is element number each.
	within bool
	each   int
}

func (c *checker) subst(t *Type, args []*Type) *Type {
	if !t.Generic {
		return t
	}
	return c.apply(t, substitution{args: args})
}

func (c *checker) apply(t *Type, s substitution) *Type {
	switch {
	case !t.Generic:
		return t
	case t.Kind == typed.Param:
		if i := t.Decl.Index; i < len(s.args) && s.args[i] != nil {
			return unqualified(s.args[i])
		}
		return t
	case t.Kind == typed.Qualified:
		return c.applyWritten(t, s)
	case t.Kind == typed.Struct && slices.ContainsFunc(s.args, isQualified):
		return c.applyToStruct(t, s)
	case t.Kind == typed.Formula && typed.FormulaOp(t.Int) == typed.PackBranch:
		return c.branchOn(t.Args[0], t.Args[1], t.Args[2], s)
	case t.Kind == typed.Expansion:
		return c.expand(t.Args[0], s)
	case t.Kind == typed.Each:
		pack := c.apply(t.Args[0], substitution{args: s.args})
		if pack.Kind == typed.Pack && s.within {
			if s.each >= len(pack.Args) {
				return c.Invalid
			}
			pack = pack.Args[s.each]
		}
		return c.Each(pack)
	}
	var room [4]*Type
	return c.rebuild(t, c.applyAll(room[:0], t.Args, s))
}

func (c *checker) applyAll(to, types []*Type, s substitution) []*Type {
	for _, t := range types {
		to = append(to, c.apply(t, s))
	}
	return to
}

// rebuild returns t with other arguments, worked out as far as they allow.
func (c *checker) rebuild(t *Type, args []*Type) *Type {
	switch t.Kind {
	case typed.Pack:
		return c.Pack(args...)
	case typed.Function:
		return c.Intern(t.Kind, nil, 0, append(args[:1:1], c.Pack(args[1:]...).PackElements()...)...)
	case typed.Assoc:
		return c.associated(declOf(t), slices.Clone(args))
	case typed.Formula:
		return c.formula(typed.FormulaOp(t.Int), args...)
	case typed.Vector, typed.Matrix:
		if slices.ContainsFunc(args, (*Type).IsSpecialized) {
			return c.unsupported(c.blame(0), "a specialization constant in the length of a vector or matrix").Type()
		}
	case typed.Enum:
		return c.declaredType(declOf(t), args)
	}
	return c.Intern(t.Kind, t.Decl, t.Int, args...)
}

// expand substitutes in an expansion, and spells it out if the length of its packs is known.
func (c *checker) expand(pattern *Type, s substitution) *Type {
	pack := c.subst(pattern.FirstPack(), s.args)
	if pack.Kind != typed.Pack {
		return c.Expansion(c.subst(pattern, s.args))
	}
	elems := make([]*Type, len(pack.Args))
	for i, e := range pack.Args {
		elems[i] = c.apply(pattern, substitution{s.args, true, i})
		if e.IsPack() {
			elems[i] = c.Expansion(elems[i])
		}
	}
	return c.Pack(elems...)
}

// reduce rewrites t by the equality constraints in scope.
func (c *checker) reduce(t *Type) *Type {
	if !t.Generic || c.fn == nil || !c.scope.generics.hasEqualities() {
		return t
	}
	if to := c.equalTo(t); to != nil {
		return to
	}
	args := make([]*Type, len(t.Args))
	for i, a := range t.Args {
		args[i] = c.reduce(a)
	}
	if t.Kind == typed.Each {
		return c.Each(args[0])
	}
	return c.rebuild(t, args)
}

// equalTo returns the type that a constraint in scope equates t with, or nil.
func (c *checker) equalTo(t *Type) *Type {
	for k := range c.assumptions() {
		isEquality := k.kind == syntax.Equals && !k.optional
		if isEquality && !t.IsPack() && c.Each(k.subject) == t {
			return k.bound
		}
	}
	return nil
}
