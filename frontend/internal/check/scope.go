package check

import (
	"iter"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A file is a module.
type file struct {
	syntax  *syntax.File
	dialect *dialect
	lang    syntax.Lang
	scope   *scope
	spaces  map[*symbol]*scope // its view of each namespace that it opens
	sees    map[*file]bool     // the modules that it imports
	exports []*file            // those that its importers see too
	forward []*symbol          // templates without a body, which stand if only specializations define them

	root     bool // it was given to the checker, and not only imported
	builtin  bool // it is the prelude
	glsl     bool // it sees GLSL's names and operators
	declared bool // its names have been entered
}

type symbolKind uint8

const (
	symBad symbolKind = iota
	symNamespace
	symStruct
	symInterface
	symEnum
	symAlias
	symAssoc
	symParam
	symExtension
	symVar
	symCase
	symFunc
	symProperty
	symLifted // a member of a cbuffer or of an anonymous struct or union, seen from outside it
	symAssert // a static_assert or a using: it has no name, and is only there to be validated
)

func (k symbolKind) isType() bool { return symStruct <= k && k <= symParam }

// mayQualify reports whether a symbol can stand before ::, as a type or a namespace can.
func (k symbolKind) mayQualify() bool { return k <= symParam }

func (k symbolKind) String() string {
	return [...]string{
		"name", "namespace", "struct", "interface", "enum", "type alias", "associated type", "generic parameter",
		"extension", "variable", "enum case", "function", "property", "variable", "assertion",
	}[k]
}

// progress tracks work that is done on demand, so that a cycle is seen.
type progress uint8

const (
	pending progress = iota
	started
	finished
	broken // an error has been reported
)

// A symbol is a declaration, with as much of its meaning as has been asked for.
type symbol struct {
	kind     symbolKind
	state    progress // of typ, variable or signature, whichever it has
	template bool     // checked anew for each list of arguments
	name     string
	syntax   syntax.Decl
	attrs    typed.Attrs // shared with head
	head     *typed.DeclHead
	scope    *scope  // where it is declared
	header   *scope  // that with its generic parameters
	next     *symbol // with the same name in the same table

	typ   *Type  // that it declares, names or extends
	names *table // of a namespace
	// holder is, of a lifted member, the nameless variable that it is part of; of that variable, its
	// struct; of an anonymous struct, that variable; and of an enum case, its enum.
	holder *symbol
	// One of these is set, by the kind.
	aggregate *aggregate
	variable  *variable
	signature *signature
}

// IsSymbol marks the type as a typed.Symbol.
func (*symbol) IsSymbol() {}

func (s *symbol) pos() diag.Pos {
	if s.syntax == nil {
		return 0
	}
	return s.syntax.Pos()
}

func (s *symbol) has(mods syntax.Modifiers) bool {
	return s.syntax != nil && s.syntax.Head().Mods.Has(mods)
}

// isBuiltin reports whether the prelude declares s.
func (s *symbol) isBuiltin() bool { return s.scope.file.builtin }

func (s *symbol) param() *syntax.GenericParam { return s.syntax.(*syntax.GenericParam) }

// parent returns the type or extension that s is a member of, or nil.
func (s *symbol) parent() *symbol {
	if s.scope == nil {
		return nil
	}
	if owner := s.scope.owner; owner != nil && owner.kind == symProperty {
		return owner.parent()
	}
	if s.scope.members {
		return s.scope.owner
	}
	return nil
}

func (s *symbol) inInterface() bool { return s.parent() != nil && s.parent().kind == symInterface }

// isOverloadable reports whether others may share the name of s.
func (s *symbol) isOverloadable() bool {
	return s.kind == symFunc || s.kind == symProperty && s.name == subscriptName
}

const (
	subscriptName   = "__subscript"
	constructorName = "__init"
	callName        = "operator()"
	conversionName  = "operator T"
)

// A table holds the symbols of a scope. Most are tiny, and are searched in order.
type table struct {
	list   []*symbol // the first of each name
	index  map[string]*symbol
	crowds map[string]*crowd
}

const smallTable = 8

func (t *table) find(name string) *symbol {
	if t.index != nil {
		return t.index[name]
	}
	for _, s := range t.list {
		if s.name == name {
			return s
		}
	}
	return nil
}

func (t *table) add(s *symbol) {
	if first := t.find(s.name); first != nil {
		t.extend(first, s)
		return
	}
	t.list = append(t.list, s)
	if t.index != nil {
		t.index[s.name] = s
	} else if len(t.list) > smallTable {
		t.index = make(map[string]*symbol, 4*smallTable)
		for _, s := range t.list {
			t.index[s.name] = s
		}
	}
}

// all lists the symbols of a chain.
func (s *symbol) all() iter.Seq[*symbol] {
	return func(yield func(*symbol) bool) {
		for each := s; each != nil && yield(each); each = each.next {
		}
	}
}

// A scope is a region of one file. All files share the table of a namespace.
type scope struct {
	parent   *scope
	file     *file
	names    *table    // may be nil
	owner    *symbol   // the nearest declaration around it
	generics *generics // the nearest parameters around it
	usings   []*using

	// members is set in the body of a type or extension, where all members of self are visible.
	members bool
	self    *Type // or nil until asked for
	// tentative is set in an instance of a template that is only being tried.
	tentative bool
}

type using struct {
	syntax *syntax.UsingDecl
	state  progress
	space  *symbol // or nil, if it brings one name
	name   string
	found  []member
}

func (s *scope) child(owner *symbol) *scope {
	return &scope{parent: s, file: s.file, owner: owner, generics: s.generics, tentative: s.tentative}
}

func (s *scope) add(sym *symbol) {
	if s.names == nil {
		s.names = &table{}
	}
	s.names.add(sym)
}

func (s *scope) find(name string) *symbol {
	if s.names == nil {
		return nil
	}
	return s.names.find(name)
}

// isNamespace reports whether s is the scope of a file or a namespace.
func (s *scope) isNamespace() bool { return s.owner == nil || s.owner.kind == symNamespace }

// isLocal reports whether s is part of a function's body.
func (s *scope) isLocal() bool { return s.owner != nil && s.owner.kind == symFunc }

// identity returns the generic parameters in scope, as arguments for themselves.
func (s *scope) identity() []*Type {
	if s == nil || s.generics == nil {
		return nil
	}
	return s.generics.args
}

func (s *scope) outerHead() *typed.DeclHead {
	if s.owner == nil {
		return nil
	}
	return s.owner.head
}

// declOf returns the symbol that declares t.
func declOf(t *Type) *symbol { return t.Decl.Symbol.(*symbol) }
