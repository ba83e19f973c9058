package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A crowd is a long chain of functions with one name, as generated code has for each of its structs:
//
//	void store(Light x);  void store(Camera x);  ...
//
// Looking at all of them for each declaration and each call would take quadratic time.
type crowd struct {
	members []*symbol
	// byFirst holds some of them by the struct that their first parameter is, or nil.
	byFirst map[*typed.TypeDecl][]*symbol
	sorted  int // how many
}

const leastCrowd = 16

// crowd returns nil unless a name stands for many functions, and nothing else.
func (s *scope) crowd(name string) *crowd {
	if s.names == nil {
		return nil
	}
	return s.names.crowds[name]
}

// extend adds a symbol to the chain that starts at first.
func (t *table) extend(first, sym *symbol) {
	isNoFunc := func(s *symbol) bool { return s.kind != symFunc }
	if k := t.crowds[sym.name]; k != nil {
		last(k.members).next, k.members = sym, append(k.members, sym)
		if isNoFunc(sym) {
			delete(t.crowds, sym.name)
		}
		return
	}
	end, length := first, 2
	for ; end.next != nil; end = end.next {
		length++
	}
	end.next = sym
	if length != leastCrowd {
		return
	}
	if members := slices.Collect(first.all()); !slices.ContainsFunc(members, isNoFunc) {
		if t.crowds == nil {
			t.crowds = map[string]*crowd{}
		}
		t.crowds[sym.name] = &crowd{members: members, byFirst: map[*typed.TypeDecl][]*symbol{}}
	}
}

// firstStruct returns the struct that the first parameter of a function is, or nil.
func (c *checker) firstStruct(sym *symbol) *typed.TypeDecl {
	if params := c.signatureOf(sym).Params; len(params) > 0 && params[0].Type.Kind == typed.Struct {
		return params[0].Type.Decl
	}
	return nil
}

// crowdFor returns the crowd that the function of a call is in, and its scope, or nil.
func (c *checker) crowdFor(fun syntax.Expr) (*crowd, *scope) {
	id, isName := fun.(*syntax.Ident)
	for s := c.scope; isName && c.decls.hasCrowds && s != nil && !s.file.builtin; s = s.parent {
		if k := s.crowd(id.Name); k != nil && s.isNamespace() {
			return k, s
		}
	}
	return nil, nil
}

// likelyCallee returns the overloads that a name means, less those of a crowd that want another struct than the
// first argument. Those would convert it, so none beats a match that converts nothing. Without one, it returns nil.
func (c *checker) likelyCallee(id *syntax.Ident, k *crowd, home *scope, args []Expr) Expr {
	if len(args) == 0 || args[0].Type().Kind != typed.Struct {
		return nil
	}
	for k.sorted < len(k.members) {
		sym := k.members[k.sorted]
		k.sorted++
		first := c.firstStruct(sym)
		k.byFirst[first] = append(k.byFirst[first], sym)
	}
	likely := slices.Concat(k.byFirst[args[0].Type().Decl], k.byFirst[nil])
	found := c.lookupAmong(id.Name, false, home.names, likely)
	if slices.ContainsFunc(found, func(m member) bool { return m.sym.kind != symFunc }) {
		return nil
	}
	best, _ := c.bestMatch(&call{pos: id.At, name: id.Name, members: found, args: args})
	if !best.isExact() || !c.canUse(best.member) {
		return nil
	}
	return &overloads{Node: c.noValue(id.At), name: id.Name, members: found}
}
