package check

import (
	"iter"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// membersOf returns the members of t with a name: its own, those of extensions, and those
// that it has from a base or an interface.
func (c *checker) membersOf(t *Type, name string) []member {
	if t == c.Invalid {
		return nil
	}
	var found []member
	if name == differentialName {
		if found := c.impliedDifferential(t); found != nil {
			return found
		}
	}
	for rank, each := 0, t; each != nil && rank < rankInterface; rank, each = rank+rankBase, c.parentOf(each) {
		if sym, args := c.definitionOf(each); sym != nil && sym.kind != symInterface {
			found = c.appendMembers(found, sym, name, member{args: args, in: each, rank: rank})
		}
		found = c.appendExtended(found, each, name, rank)
		if name == constructorName || len(found) > 0 && !found[0].sym.isOverloadable() {
			break
		}
	}
	if len(found) > 0 && !found[0].sym.isOverloadable() {
		return found
	}
	return c.appendRequired(found, t, name)
}

// parentOf returns the struct whose members t inherits, or nil.
func (c *checker) parentOf(t *Type) *Type {
	if t.Kind == typed.Struct {
		return c.baseOf(t)
	}
	return nil
}

func (c *checker) appendMembers(found []member, owner *symbol, name string, m member) []member {
	for m.sym = range c.inner(owner).find(name).all() {
		if !owner.isBuiltin() || c.scope.file.canSee(m.sym) {
			found = append(found, m)
		}
	}
	return found
}

func (c *checker) appendExtended(found []member, t *Type, name string, rank int) []member {
	extensions := c.extensionsNamed(name)
	if t.IsBuiltin() {
		extensions = slices.Concat(extensions, c.extensionsNamed(t.Decl.Name+"."+name))
	}
	for _, ext := range extensions {
		if !c.scope.file.canSee(ext) && !c.fn.findsWitness() {
			continue
		}
		if args, ok := c.matchExtension(ext, t); ok {
			m := member{args: args, in: t, rank: rank + rankExtension}
			if c.extended(ext).Kind == typed.Param {
				m.rank = rank + rankBlanket
				if t.IsAbstract() || t.IsDynamic() {
					m.rank += 2 * rankInterface // a requirement has the last word, through its witness
				}
			}
			found = c.appendMembers(found, ext, name, m)
		}
	}
	return found
}

// appendRequired adds what the interfaces of t declare. Of a concrete type, whose own members
// meet the requirements, that is only the defaults.
func (c *checker) appendRequired(found []member, t *Type, name string) []member {
	facets := c.declaredFacets(t)
	abstract := 0 // the facets whose requirements stand for members that are not known
	if t.IsAbstract() || t.IsDynamic() || isIncomplete(t) {
		abstract = len(facets)
	} else if required := c.requiredOf(t); required != nil && found == nil {
		abstract = len(c.withInherited(nil, required, t))
	}
	for _, iface := range c.extensions.interfacesDeclaring(c, name) {
		facets = append(slices.Clip(facets), c.facetsOf(t, iface)...)
	}
	for i, iface := range facets {
		if iface.Kind != typed.Interface || slices.Index(facets, iface) < i {
			continue
		}
		for sym := range c.inner(declOf(iface)).find(name).all() {
			if i < abstract || hasDefault(sym) {
				args := append(slices.Clip(iface.Args), t)
				found = append(found, member{sym: sym, args: args, in: t, rank: rankInterface + i})
			}
		}
	}
	return found
}

// hasDefault reports whether a member of an interface serves the types that do not declare it.
func hasDefault(sym *symbol) bool {
	switch d := sym.syntax.(type) {
	case *syntax.FuncDecl:
		return d.Body != nil
	case *syntax.PropertyDecl:
		return slices.ContainsFunc(d.Accessors, func(a *syntax.FuncDecl) bool { return a.Body != nil })
	case *syntax.VarDecl:
		return d.Init != nil
	}
	return sym.kind != symAssoc
}

// memberNames lists the members of t, for suggestions.
func (c *checker) memberNames(t *Type) iter.Seq[string] {
	var names []string
	owners := c.declaredFacets(t)
	for each := t; each != nil; each = c.parentOf(each) {
		owners = append(slices.Clip(owners), each)
	}
	for _, owner := range owners {
		if sym, _ := c.definitionOf(owner); sym != nil {
			names = slices.AppendSeq(names, c.inner(sym).names.names())
		}
	}
	return slices.Values(names)
}
