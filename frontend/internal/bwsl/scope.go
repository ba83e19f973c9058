package bwsl

import (
	"iter"
	"maps"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// A scope holds names. Values, types and functions do not hide one another.
type scope struct {
	parent    *scope
	module    *module
	pass      *passInstance         // that it lies in, or nil
	namespace *syntax.NamespaceDecl // receives its declarations; nil in a function
	values    map[string]*value
	types     map[string]*typ
	functions map[string][]*routine
	lost      map[string]bool // the names of declarations with syntax errors
}

func (s *scope) child() *scope { return &scope{parent: s, module: s.module, pass: s.pass} }

// A value is a variable, a constant or a field.
type value struct {
	at   diag.Pos
	kind valueKind
	typ  *typ // nil if it is inferred

	local string          // the name of a local in the output
	decl  *syntax.VarDecl // of one outside functions

	known   *constant    // its value, if that is known at compile time
	resolve func(*value) // sets typ and known, on first use
}

type valueKind uint8

const (
	mutable     valueKind = iota
	readOnly              // const
	selfField             // a field, by its bare name in a method
	evalVar               // changes at compile time
	substituted           // a constant that exists only at compile time
)

func (t *translator) defineValue(s *scope, n name, v *value) bool {
	if earlier := s.values[n.Text]; earlier != nil {
		t.repeated("name", n, earlier.at)
		return false
	}
	if s.values == nil {
		s.values = map[string]*value{}
	}
	v.at, s.values[n.Text] = n.Pos, v
	return true
}

func (t *translator) defineType(s *scope, n name, ty *typ) bool {
	if earlier := s.types[n.Text]; earlier != nil {
		t.repeated("type", n, earlier.at)
		return false
	}
	if s.types == nil {
		s.types = map[string]*typ{}
	}
	ty.at, s.types[n.Text] = n.Pos, ty
	return true
}

// ready resolves v, which may be nil, and returns it.
func (v *value) ready() *value {
	if v != nil && v.resolve != nil {
		resolve := v.resolve
		v.resolve = nil // a constant that depends on itself is simply not known
		resolve(v)
	}
	return v
}

// visible yields s, the scopes around it, and those of the modules opened by using.
func (s *scope) visible(yield func(*scope) bool) {
	for inner := s; inner != nil; inner = inner.parent {
		if !yield(inner) {
			return
		}
	}
	for _, m := range s.module.opened {
		if !yield(m.scope) {
			return
		}
	}
}

func (s *scope) value(name string) *value {
	for s := range s.visible {
		if v := s.values[name]; v != nil {
			return v.ready()
		}
	}
	return nil
}

// typeNamed returns a declared type, or nil. It may be an alias.
func (s *scope) typeNamed(name string) *typ {
	for ; s != nil; s = s.parent {
		if ty := s.types[name]; ty != nil {
			return ty
		}
	}
	return nil
}

// routines returns the overloads of a name, the innermost first.
func (s *scope) routines(name string) (found []*routine) {
	for s := range s.visible {
		found = append(found, s.functions[name]...)
	}
	return found
}

// moduleNamed returns an imported module or the enclosing one, or nil.
func (s *scope) moduleNamed(name string) *module {
	if m := s.module.imports[name]; m != nil || name != s.module.name.Text {
		return m
	}
	return s.module
}

// suggest returns a hint for a misspelt name, from one of the maps of every visible scope.
func suggest[T any](s *scope, name string, names func(*scope) map[string]T, builtin iter.Seq[string]) string {
	return diag.Suggest(name, func(yield func(string) bool) {
		for s := range s.visible {
			maps.Keys(names(s))(yield)
		}
		builtin(yield)
	})
}
