package parse

import "strings"

// Class is what the parser needs to know about a name. Zero is any other name.
type Class uint8

// The classes. A generic type has both.
const (
	Type    Class = 1 << iota // or a namespace
	Generic                   // takes <arguments>
	value                     // a variable
	scoped                    // declared somewhere as a generic parameter or a local type
)

// Names holds the names of all the modules of a compilation, whatever their scope. That is
// enough for most: only a name that is declared in two ways needs a search of the scopes.
type Names struct {
	// Builtin gives the class of a name in the prelude. It may be nil.
	Builtin func(name string) Class

	classes map[string]Class
}

// A scope holds the names declared in a file, namespace, type or function.
type scope struct {
	parent *scope
	names  []binding
}

type binding struct {
	name  string
	class Class
}

func (p *parser) openScope()  { p.scope = &scope{parent: p.scope} }
func (p *parser) closeScope() { p.scope = p.scope.parent }

// declare adds a name to the scope s. A local name means nothing outside it.
func (p *parser) declare(s *scope, name string, class Class, local bool) {
	if p.names.classes == nil {
		p.names.classes = map[string]Class{}
	}
	if s.parent != nil { // a name that no inner scope has is global anyway
		s.names = append(s.names, binding{name, class})
	}
	if local && class != value {
		class = scoped
	}
	p.names.classes[name] |= class
}

// anyClass returns the classes that name has in any scope.
func (p *parser) anyClass(name string) Class {
	class := p.names.classes[name] | coreClass(name)
	if class&Type == 0 && p.names.Builtin != nil {
		class |= p.names.Builtin(name)
	}
	return class
}

// class returns what name is in the current scope.
func (p *parser) class(name string) Class {
	class := p.anyClass(name)
	if class&scoped == 0 && (class&value == 0 || class == value) {
		return class
	}
	for s := p.scope; s != nil; s = s.parent {
		for i := len(s.names) - 1; i >= 0; i-- {
			if s.names[i].name == name {
				return s.names[i].class
			}
		}
	}
	return class &^ (value | scoped)
}

// coreClass knows the types that no prelude declares.
func coreClass(name string) Class {
	if name == "vector" || name == "matrix" {
		return Type | Generic
	}
	for range 2 { // the rows and the columns
		if n := len(name); n > 1 && '1' <= name[n-1] && name[n-1] <= '4' {
			name = strings.TrimSuffix(name[:n-1], "x")
		}
	}
	switch name {
	case "void", "bool", "int", "uint", "dword", "half", "float", "double", "This", "unsigned",
		"int8_t", "int16_t", "int32_t", "int64_t", "uint8_t", "uint16_t", "uint32_t", "uint64_t",
		"float16_t", "float32_t", "float64_t", "min16float", "min10float", "min16int", "min12int", "min16uint":
		return Type
	}
	return 0
}
