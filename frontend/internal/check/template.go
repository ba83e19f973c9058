package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// An instance of a template is a declaration of its own, made from the template's syntax in
// a scope where the parameters name the arguments.

func isSpecialization(sym *symbol) bool {
	if !sym.template {
		return false
	}
	g := sym.syntax.Head().Generics
	return g.Specialize != nil || len(g.Params) == 0
}

// templateInstance returns the declaration that a template makes for these arguments.
func (c *checker) templateInstance(sym *symbol, args []*Type) *symbol {
	key := instanceKey{sym: sym, args: c.List(args)}
	clone := c.instances.templates[key]
	if clone == nil {
		clone = c.plainSymbol(sym.syntax, sym.scope)
		clone.header = c.bind(sym.header, args)
		clone.header.owner = clone
		c.instances.templates[key] = clone
	}
	return clone
}

// structInstance returns the declaration behind t, an instance of the template sym.
func (c *checker) structInstance(sym *symbol, t *Type) *symbol {
	key := instanceKey{sym: sym, args: t}
	if clone := c.instances.templates[key]; clone != nil {
		return clone
	}
	chosen, args := c.specialization(sym, t.Args)
	clone := c.templateInstance(chosen, args)
	clone.typ, c.instances.templates[key] = t, clone
	return clone
}

// specialization picks the template to use for these arguments, and the arguments of its own
// parameters. Of the specializations that match, the one that leaves least open wins.
//
//	template <typename T> struct S<vector<T, 2> >; // S<float2> picks this, with float for T
func (c *checker) specialization(primary *symbol, args []*Type) (*symbol, []*Type) {
	best, bestArgs, bestSize := primary, args, 0
	for other := range primary.scope.find(primary.name).all() {
		if !isSpecialization(other) || other.kind != primary.kind {
			continue
		}
		pattern := c.specialized(other, primary)
		in := c.newInference(other, nil)
		size := 1 + len(args) - len(other.own())
		for i, p := range pattern {
			in.unify(p, args[i])
			size += int(p.Size)
		}
		if !slices.Contains(in.args, nil) && size > bestSize && c.specializes(other, primary, in.args, args) {
			best, bestArgs, bestSize = other, in.args, size
		}
	}
	return best, bestArgs
}

// specialized returns the arguments of the primary template that a specialization is for. One
// that only its own arguments can resolve, as an enable_if, is void or zero here.
func (c *checker) specialized(sym, primary *symbol) []*Type {
	defer c.leave(c.enter(sym.header))
	var explicit []*Type
	for i, e := range sym.syntax.Head().Generics.Specialize {
		var t *Type
		if len(sym.own()) == 0 {
			t = c.writtenArg(e)
		} else if c.attempt(func() { t = c.writtenArg(e) }) != nil {
			t = c.Void
			if params := primary.own(); i < len(params) && params[i].param().IsValue {
				t = c.Number(0)
			}
		}
		explicit = append(explicit, t)
	}
	args, problem := c.completeArgs(primary, nil, c.keptArgs(primary, explicit))
	if problem != nil {
		c.errorf(sym.pos(), "this specialization does not fit %s: %s", primary.name, problem())
	}
	return args
}

// specializes reports whether a specialization, given its own arguments, is for just these.
func (c *checker) specializes(sym, primary *symbol, own, args []*Type) bool {
	s := *c.bind(sym.header, own)
	s.tentative = true
	defer c.leave(c.enter(&s))
	var exact []*Type
	failure := c.attempt(func() {
		written := c.writtenArgs(sym.syntax.Head().Generics.Specialize)
		exact, _ = c.completeArgs(primary, nil, c.keptArgs(primary, written))
	})
	return failure == nil && slices.Equal(exact, args)
}

// templateDefault resolves the default of a template's parameter, once the earlier ones are known.
func (c *checker) templateDefault(sym *symbol, e syntax.Expr, args []*Type) *Type {
	s := c.bind(sym.header, args)
	s.tentative = true
	defer c.leave(c.enter(s))
	t := c.Invalid
	if c.attempt(func() { t = c.genericArg(e) }) != nil {
		return nil
	}
	return t
}

// funcInstance returns the function that a template makes for these arguments, or the reason
// why its signature makes no sense with them.
func (c *checker) funcInstance(sym *symbol, args []*Type) (*symbol, reason) {
	clone := c.templateInstance(sym, args)
	sig := clone.signature
	if clone.state == pending {
		sig.prototype = sym.signature.prototype
		sig.depth = c.depth() + 1
		clone.header.tentative = true
		if d := c.attempt(func() { c.signatureOf(clone) }); d != nil {
			sig.problem = d.Message
		}
		clone.header.tentative = false
		sig.special = c.funcSpecialization(sym, clone, args)
	}
	switch {
	case sig.problem != "":
		return nil, because("%s", sig.problem)
	case sig.special != nil:
		return sig.special, nil
	}
	return clone, nil
}

// funcSpecialization returns the explicit specialization that stands in for an instance, or nil.
func (c *checker) funcSpecialization(primary, clone *symbol, args []*Type) *symbol {
	for other := range primary.scope.find(primary.name).all() {
		if !isSpecialization(other) || other.kind != symFunc || !other.hasBody() {
			continue
		}
		saved := c.enter(other.header)
		explicit := allUnqualified(c.writtenArgs(other.syntax.Head().Generics.Specialize))
		c.leave(saved)
		special := c.templateInstance(other, nil)
		fitsArgs := len(explicit) <= len(args) && slices.Equal(explicit, args[:len(explicit)])
		if fitsArgs && c.sameParams(special, clone) && c.signatureOf(special).Result == c.signatureOf(clone).Result {
			return special
		}
	}
	return nil
}

// enterDefinition returns the value that a static member of a template's instance is given outside
// the template, or nil, and moves to a scope in which that definition's parameters have their meaning.
func (c *checker) enterDefinition(member *symbol, outside []*syntax.StaticDefinition) (init syntax.Expr) {
	instance, inner, fewest := c.selfType(member.scope.owner), c.scope, impossible
	for _, def := range outside {
		s, open, fits := inner.child(inner.owner), 0, len(def.Args) <= len(instance.Args)
		for i := 0; fits && i < len(def.Args); i++ {
			if p := def.Params[i]; p != nil {
				s.add(&symbol{kind: symParam, name: p.Name, syntax: p, scope: s, header: s, typ: instance.Args[i]})
				open++
			} else {
				fits = c.genericArg(def.Args[i]) == instance.Args[i]
			}
		}
		if fits && open < fewest {
			init, fewest, c.scope = def.Init, open, s
		}
	}
	return init
}

// attachToTemplate makes "template <typename T> R S<T>::f() {...}" a member of the template S.
// It fails unless the definition calls the parameters what S does.
func attachToTemplate(d *syntax.FuncDecl, owner *Type) bool {
	if owner.Kind != typed.Struct || !declOf(owner).template {
		return false
	}
	sym := declOf(owner)
	sameName := func(arg *Type, p *symbol) bool { return arg.Kind == typed.Param && arg.Decl.Name == p.name }
	if !slices.EqualFunc(owner.Args, sym.own(), sameName) || len(d.Generics.Params) != len(owner.Args) {
		return false
	}
	member, whole := *d, *sym.syntax.(*syntax.AggregateDecl)
	member.Owner, member.Generics = nil, nil
	whole.Members = append(slices.Clip(whole.Members), &member)
	sym.syntax = &whole
	return true
}

// specializesMember reports whether d is "template <> R S<int>::f() {...}", which stands in for
// the template's own f.
func specializesMember(d syntax.Decl) bool {
	f, ok := d.(*syntax.FuncDecl)
	if !ok {
		return false
	}
	_, ofInstance := f.Owner.(*syntax.Instance)
	return ofInstance && (f.Generics == nil || len(f.Generics.Params) == 0)
}
