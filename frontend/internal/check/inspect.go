package check

import (
	"iter"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An Inspector answers an editor's questions about a checked program. It resolves what it needs with
// errors muted, so the program must not be lowered afterwards.
type Inspector struct {
	c          *checker
	info       Info
	extensions iter.Seq[string] // the names that Library.Extensions knows
}

// Inspect ends the recording and the reporting of a program's checker, and returns its inspector.
func Inspect(prog *typed.Program, info Info, extensions iter.Seq[string]) Inspector {
	c := prog.Checker.(*checker)
	c.report = &diag.List{Files: c.report.Files}
	c.diags, c.opts.Info = &diag.List{}, Info{}
	return Inspector{c, info, extensions}
}

// enterAt moves to the innermost scope around pos or, if there is none, to that of the first file.
func (in Inspector) enterAt(pos diag.Pos) {
	c := in.c
	c.scope = c.decls.files[c.prog.Files[0]].scope
	var innermost diag.Span
	for span, s := range in.info.Scopes {
		isInside := span.First > innermost.First || span.First == innermost.First && span.Last < innermost.Last
		if span.First <= pos && pos <= span.Last && isInside {
			innermost, c.scope = span, s.inner
		}
	}
}

// Visible returns what the user has declared that a bare name at pos can mean, the nearest first.
func (in Inspector) Visible(pos diag.Pos) []*Symbol {
	c := in.c
	in.enterAt(pos)
	var names []string
	for s := c.scope; s != nil; s = s.parent {
		if s.members {
			names = append(names, in.memberNames(c.selfOf(s))...)
		} else if s.names != nil {
			names = slices.AppendSeq(names, s.names.names())
		}
		for _, u := range s.usings {
			names = append(names, u.name)
			if u.space != nil {
				names = slices.AppendSeq(names, u.space.names.names())
			}
		}
	}
	return in.describeAll(names, func(name string) []member {
		return slices.DeleteFunc(c.lookup(name, false), func(m member) bool {
			comesLater := m.sym.scope.isLocal() && m.sym.pos() > pos
			return comesLater || m.sym.isBuiltin() && m.in == nil
		})
	})
}

// Builtins returns the library's declarations that the first file sees.
func (in Inspector) Builtins() []*Symbol {
	c := in.c
	in.enterAt(0)
	names := slices.Collect(c.opts.Library.Names())
	return in.describeAll(names, func(name string) []member { return c.appendVisible(nil, c.builtin(name), 0) })
}

// Members returns what can follow a dot or "::" after an operand, and the type of that if it is a value.
// The operand stands in parentheses of its own at paren, and its last token is at end.
func (in Inspector) Members(paren, end diag.Pos) (members []*Symbol, of *Type) {
	in.enterAt(paren)
	if named, ok := in.info.Names[end]; ok && named.Object.sym.kind == symNamespace {
		return in.namespaceMembers(named.Object.sym), nil
	} else if ok && named.Object.sym.kind.isType() && len(named.Object.sym.own()) == 0 {
		sym := named.Object.sym
		return in.typeMembers(in.c.declaredType(sym, sym.scope.identity()), true), nil
	}
	for e, t := range in.info.Types {
		if p, ok := e.(*syntax.Paren); !ok || p.At != paren {
			continue
		}
		if t.IsType {
			return in.typeMembers(t.Type, true), nil
		}
		for of = t.Type; passesMembersOn(of); of = of.Args[0] {
			members = append(members, in.typeMembers(of, false)...)
		}
		return append(members, in.typeMembers(of, false)...), of
	}
	return nil, nil
}

// passesMembersOn reports whether a dot after a value of t reaches into what that holds.
func passesMembersOn(t *Type) bool {
	return t.IsBlock() || t.Is(typed.StorageBlock) || t.Is(typed.DescriptorHandle) || t.Is(typed.Pointer)
}

func (in Inspector) namespaceMembers(space *symbol) []*Symbol {
	names := slices.Collect(space.names.names())
	for key := range in.c.opts.Library.Names() {
		if name, ok := strings.CutPrefix(key, space.name+"::"); ok {
			names = append(names, name)
		}
	}
	return in.describeAll(names, func(name string) []member { return in.c.lookupIn(space, name) })
}

// typeMembers returns the members of t that go with the type itself, or else with its values.
func (in Inspector) typeMembers(t *Type, static bool) []*Symbol {
	return in.describeAll(in.memberNames(t), func(name string) []member {
		return slices.DeleteFunc(in.c.membersOf(t, name), func(m member) bool { return in.needsThis(m.sym) == static })
	})
}

func (in Inspector) needsThis(sym *symbol) bool {
	switch sym.kind {
	case symFunc, symProperty:
		return !isStatic(sym)
	case symVar:
		return in.c.varOf(sym).Storage == typed.Member
	}
	return sym.kind == symLifted
}

// memberNames lists the names that t may have as members, with those of every extension.
func (in Inspector) memberNames(t *Type) []string {
	names := slices.Collect(in.c.memberNames(t))
	var added []string
	for name := range in.c.extensions.byMember {
		added = append(added, name)
	}
	for key := range in.extensions {
		owner, name, isOwned := strings.Cut(key, ".")
		if !isOwned {
			added = append(added, key)
		} else if t.IsBuiltin() && t.Decl.Name == owner {
			added = append(added, name)
		}
	}
	slices.Sort(added)
	return append(names, added...)
}

// describeAll describes what find gives for each of the names that a user can write.
func (in Inspector) describeAll(names []string, find func(name string) []member) (symbols []*Symbol) {
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name] || !isWritable(strings.TrimSuffix(name, "'")) {
			continue
		}
		seen[name] = true
		for _, m := range find(name) {
			isRepeat := m.sym.signature != nil && m.sym.signature.definition != nil
			isRefused := m.sym.attrs.Has(typed.AttrUnsupported)
			if m.sym.kind != symBad && !isRepeat && !isRefused && in.c.canUse(m) {
				symbols = append(symbols, in.describe(m))
			}
		}
	}
	return symbols
}

// isWritable leaves out operators, the library's helpers, and the names that a translation makes up.
func isWritable(name string) bool {
	return name != "" && !strings.HasPrefix(name, "__") && !strings.ContainsAny(name, ".':") && !isOperatorName(name)
}

// requirementsOf returns the places of the members of interfaces that sym stands for.
func (in Inspector) requirementsOf(sym *symbol) (places []diag.Pos) {
	c := in.c
	if sym.parent() == nil || sym.parent().template || sym.isBuiltin() {
		return nil
	}
	defer c.leave(c.enter(sym.scope))
	self := c.selfType(sym.parent())
	if self == c.Invalid {
		return nil
	}
	facets := slices.Clip(c.declaredFacets(self))
	for _, iface := range c.extensions.interfacesDeclaring(c, sym.name) {
		facets = append(facets, c.facetsOf(self, iface)...)
	}
	for _, iface := range facets {
		if iface.Kind != typed.Interface || declOf(iface) == sym.parent() {
			continue
		}
		for required := range c.inner(declOf(iface)).find(sym.name).all() {
			places = append(places, required.pos())
		}
	}
	return places
}
