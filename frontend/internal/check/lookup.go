package check

import (
	"iter"
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A member is a symbol as a lookup found it.
type member struct {
	sym  *symbol
	args []*Type // for the generic parameters around it
	// in is the type whose member it is, or nil. That is a base of the type searched, if it is inherited.
	in *Type
	// through is the type around the use, if its name alone found the member.
	through *Type
	// rank is the sum of the steps below that led to it, so the lower it is, the nearer. Each kind of
	// step outweighs all the smaller ones, so the sum can be taken apart again.
	rank int
}

// The steps of member.rank.
const (
	rankExtension = 1    // from a type to an extension of it
	rankBlanket   = 2    // to an extension of every type that meets a constraint
	rankBase      = 4    // to the base struct, for each generation
	rankInterface = 64   // to an interface that it conforms to
	rankImported  = 512  // to another module, the prelude, or what a using brings
	rankScope     = 1024 // to the next scope out
)

// isFromInterface reports whether m is a requirement or a default, and not the type's own.
func (m member) isFromInterface() bool { return m.rank%rankImported >= rankInterface }

// scopesOut counts the scopes between the use and m.
func (m member) scopesOut() int { return m.rank / rankScope }

func hasSymbol(members []member, sym *symbol) bool {
	return slices.ContainsFunc(members, func(m member) bool { return m.sym == sym })
}

// lookup returns what a name means here. Functions of outer scopes join those of inner ones.
// With typesOnly it looks past all but types and namespaces.
func (c *checker) lookup(name string, typesOnly bool) []member {
	return c.lookupAmong(name, typesOnly, nil, nil)
}

// lookupAmong is lookup, but takes only some of the symbols of one table, which may be nil.
func (c *checker) lookupAmong(name string, typesOnly bool, narrowed *table, some []*symbol) []member {
	var found []member
	rank := 0
	for s := c.scope; s != nil; s = s.parent {
		n := len(found)
		if s.members {
			self := c.selfOf(s)
			for _, m := range c.membersOf(self, name) {
				m.through, m.rank = self, m.rank+rank
				found = append(found, m)
			}
		} else if narrowed != nil && s.names == narrowed {
			for _, sym := range some {
				found = c.appendIfVisible(found, sym, rank)
			}
		} else {
			found = c.appendVisible(found, s.find(name), rank)
			if len(found) == n && s.owner != nil && s.names == s.owner.names {
				found = c.appendVisible(found, c.builtinMember(s.owner, name), rank)
			}
		}
		if len(s.usings) > 0 {
			found = c.appendUsed(found, s, name, rank+rankImported)
		}
		found = keepJoinable(found, n, typesOnly)
		if len(found) > 0 && !found[0].sym.isOverloadable() {
			return found
		}
		rank += rankScope
	}
	return keepJoinable(c.appendVisible(found, c.builtin(name), rank), len(found), typesOnly)
}

// keepJoinable drops those of found[n:] that cannot join the earlier ones, or are not wanted.
func keepJoinable(found []member, n int, typesOnly bool) []member {
	if len(found) == n {
		return found
	}
	kept := slices.DeleteFunc(found[n:], func(m member) bool {
		cannotJoin := n > 0 && !m.sym.isOverloadable()
		return cannotJoin || typesOnly && !m.sym.kind.mayQualify()
	})
	// A variable or function hides a type with its name.
	if len(kept) > 1 && slices.ContainsFunc(kept, func(m member) bool { return !m.sym.kind.mayQualify() }) {
		kept = slices.DeleteFunc(kept, func(m member) bool { return m.sym.kind.isType() })
	}
	return found[:n+len(kept)]
}

// appendVisible adds those of a chain of symbols that the current file can see.
func (c *checker) appendVisible(found []member, first *symbol, rank int) []member {
	n := 0
	for range first.all() {
		n++
	}
	found = slices.Grow(found, n) // a long chain would otherwise be copied again and again
	for sym := range first.all() {
		found = c.appendIfVisible(found, sym, rank)
	}
	return found
}

func (c *checker) appendIfVisible(found []member, sym *symbol, rank int) []member {
	if from := sym.scope.file; from != c.scope.file || from.builtin {
		if !c.scope.file.canSee(sym) {
			return found
		}
		rank += rankImported
	}
	return append(found, member{sym: linked(sym), args: sym.scope.identity(), rank: rank})
}

// canSee reports whether f imports the file of sym, or needs no import for it.
func (f *file) canSee(sym *symbol) bool {
	there := sym.scope.file
	switch {
	case there.builtin:
		only := sym.attrs.Find(typed.AttrLang).Text()
		if only == "glsl" {
			return f.glsl
		}
		return only == "" || only == dialects[f.lang].name || only == f.dialect.name
	case f == there, f.builtin, sym.kind == symNamespace:
		return true
	}
	return f.sees[there] || f.root && there.root
}

// stringOf returns the text of a string literal, or "".
func stringOf(e syntax.Expr) string {
	if lit, ok := e.(*syntax.Literal); ok {
		return lit.Text
	}
	return ""
}

// appendUsed adds what the using declarations of a scope bring into it. What is nested less
// deeply is nearer.
func (c *checker) appendUsed(found []member, s *scope, name string, rank int) []member {
	for _, u := range s.usings {
		c.resolveUsing(u, s)
		if u.state == started {
			break // it sees only those before it
		}
		more := u.found
		if u.space != nil {
			more = c.lookupIn(u.space, name)
		} else if u.name != name {
			continue
		}
		for _, m := range more {
			if !hasSymbol(found, m.sym) {
				m.rank = rank
				for outer := m.sym.scope.owner; outer != nil; outer = outer.scope.owner {
					m.rank++
				}
				found = append(found, m)
			}
		}
	}
	return found
}

func (c *checker) resolveUsing(u *using, s *scope) {
	if u.state != pending {
		return
	}
	u.state = started
	defer func() { u.state = finished }()
	defer c.leave(c.enter(s))
	target := u.syntax.Target
	if m, ok := target.(*syntax.Member); ok && m.X != nil {
		if space, ok := c.expr(m.X).(*spaceName); ok {
			if found := c.lookupIn(space.sym, m.Name); len(found) > 0 && found[0].sym.kind != symNamespace {
				c.recordUse(m.At, found[0].sym)
				u.name, u.found = m.Name, found
				return
			}
		}
	}
	switch space := c.expr(target).(type) {
	case *spaceName:
		u.space = space.sym
	case *bad:
	default:
		c.errorf(target.Pos(), "using needs a namespace, or a member of one")
	}
}

// lookupIn returns the members of a namespace that have a name.
func (c *checker) lookupIn(space *symbol, name string) []member {
	found := c.appendVisible(nil, space.names.find(name), 0)
	switch {
	case len(found) > 0:
	case space == c.decls.global:
		return c.appendVisible(nil, c.builtin(name), 0)
	default:
		found = c.appendVisible(nil, c.builtinMember(space, name), 0)
	}
	if len(found) == 0 && space.state != started {
		space.state = started // namespaces may use each other
		for _, f := range c.prog.Files {
			if view := c.decls.files[f].spaces[space]; view != nil {
				found = c.appendUsed(found, view, name, 0)
			}
		}
		space.state = pending
	}
	return keepJoinable(found, 0, false)
}

// builtin returns the chain of the prelude's symbols with a name.
func (c *checker) builtin(name string) *symbol {
	first, known := c.decls.builtins[name]
	if known {
		return first
	}
	s := c.decls.prelude.scope
	if class := classNamed(name); class != nil {
		c.declareClass(class)
	} else if c.opts.Library != nil {
		for _, d := range c.opts.Library.Lookup(name) {
			c.declare(d, s)
		}
	}
	first = s.find(name)
	c.decls.builtins[name] = first
	return first
}

// builtinMember returns the chain of symbols with a name in the prelude's namespace that is called as
// space is. That may be the user's namespace, which so adds to the built-in one.
func (c *checker) builtinMember(space *symbol, name string) *symbol {
	if space.kind != symNamespace || space.scope.owner != nil {
		return nil
	}
	own := c.builtin(space.name)
	if own == nil || own.kind != symNamespace {
		return nil
	}
	key := own.name + "::" + name
	first, known := c.decls.builtins[key]
	if !known {
		for _, d := range c.opts.Library.Lookup(key) {
			c.declare(d, c.decls.prelude.spaces[own])
		}
		first = own.names.find(name)
		c.decls.builtins[key] = first
	}
	return first
}

// undefined reports a name that means nothing here.
func (c *checker) undefined(pos diag.Pos, name string) Expr {
	for other := range c.decls.global.names.find(name).all() {
		if module := other.scope.file; module != c.scope.file {
			return c.fail(pos, "%s is not defined here; it is in %s, which this file does not import",
				name, module.syntax.Name)
		}
	}
	if feature := lackingFeature(name); feature != "" {
		return c.unsupported(pos, "%s (%s)", feature, name)
	}
	return c.fail(pos, "%s is not defined%s", name, c.suggest(name, c.namesInScope()))
}

// suggest is diag.Suggest, which is not worth its time while errors are muted.
func (c *checker) suggest(name string, candidates iter.Seq[string]) string {
	if c.isSpeculative() {
		return ""
	}
	return diag.Suggest(name, candidates)
}

func (c *checker) namesInScope() iter.Seq[string] {
	var names []string
	for s := c.scope; s != nil; s = s.parent {
		if s.members {
			names = slices.AppendSeq(names, c.memberNames(c.selfOf(s)))
		} else if s.names != nil {
			names = slices.AppendSeq(names, s.names.names())
		}
	}
	if c.opts.Library != nil {
		names = slices.AppendSeq(names, c.opts.Library.Names())
	}
	for _, scalar := range [...]string{"bool", "int", "uint", "half", "float", "double"} {
		names = append(names, scalar, scalar+"2", scalar+"3", scalar+"4")
	}
	return slices.Values(names)
}

func (t *table) names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, s := range t.list {
			if !yield(s.name) {
				return
			}
		}
	}
}
