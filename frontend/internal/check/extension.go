package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// An extensionIndex finds the extensions that could matter to a question.
type extensionIndex struct {
	byMember   map[string][]*symbol // the user's
	conforming []*symbol            // the user's that name interfaces
	withName   map[string][]*symbol // byMember, and the prelude's
	builtin    map[*syntax.AggregateDecl]*symbol
	matching   []instanceKey // the matches under way
}

func (x *extensionIndex) add(ext *symbol) {
	if x.byMember == nil {
		x.byMember = map[string][]*symbol{}
	}
	for _, d := range ext.aggregate.decls {
		if name := d.Head().Name; !slices.Contains(x.byMember[name], ext) {
			x.byMember[name] = append(x.byMember[name], ext)
		}
	}
	if len(ext.aggregate.baseExprs) > 0 {
		x.conforming = append(x.conforming, ext)
	}
}

// interfacesDeclaring returns the interfaces that the user's extensions add, and that have a
// member with this name.
func (x *extensionIndex) interfacesDeclaring(c *checker, name string) []*symbol {
	var found []*symbol
	for _, ext := range x.conforming {
		for _, iface := range c.withInherited(nil, c.resolveBases(ext).interfaces, c.extended(ext)) {
			if sym := declOf(iface); c.inner(sym).find(name) != nil && !slices.Contains(found, sym) {
				found = append(found, sym)
			}
		}
	}
	return found
}

// extensionsNamed returns the extensions that declare a member with a name, and those of the
// prelude that conform to an interface with it.
func (c *checker) extensionsNamed(name string) []*symbol {
	x := &c.extensions
	list, known := x.withName[name]
	if known || c.opts.Library == nil {
		return list
	}
	if x.withName == nil {
		x.withName, x.builtin = map[string][]*symbol{}, map[*syntax.AggregateDecl]*symbol{}
	}
	list = slices.Clip(x.byMember[name])
	for _, d := range c.opts.Library.Extensions(name) {
		if x.builtin[d] == nil {
			x.builtin[d] = c.newSymbol(d, c.decls.prelude.scope)
		}
		list = append(list, x.builtin[d])
	}
	x.withName[name] = list
	return list
}

// extended returns the type that an extension extends.
func (c *checker) extended(ext *symbol) *Type {
	if ext.state == pending {
		ext.state, ext.typ = started, c.Invalid
		saved := c.enter(ext.header)
		ext.typ = c.typeExpr(ext.syntax.(*syntax.AggregateDecl).Target)
		if ext.typ.Kind == typed.Interface {
			const hint = "for all that conforms to it, write extension<T : %s> T"
			ext.typ = c.failType(ext.pos(), "an interface cannot be extended; "+hint, ext.typ)
		}
		c.leave(saved)
		ext.state = finished
	}
	return ext.typ
}

// matchExtension returns the generic arguments with which an extension applies to t.
func (c *checker) matchExtension(ext *symbol, t *Type) ([]*Type, bool) {
	target := c.extended(ext)
	sameForm := target.Kind == t.Kind && target.Decl == t.Decl
	mayUnify := target.Kind == typed.Param || sameForm
	if !target.Generic || !mayUnify {
		return nil, target == t && len(ext.own()) == 0
	}
	x, key := &c.extensions, instanceKey{sym: ext, args: t}
	if slices.Contains(x.matching, key) || len(x.matching) > maxInstanceDepth {
		return nil, false
	}
	x.matching = append(x.matching, key)
	defer func() { x.matching = x.matching[:len(x.matching)-1] }()
	in := c.newInference(ext, ext.scope.identity())
	in.unify(target, t)
	in.fixAll()
	ok := in.finish() == nil && c.reduce(c.subst(target, in.args)) == c.reduce(t)
	return in.args, ok
}

func (x *extensionIndex) declares(name string) bool { return x.byMember[name] != nil }
