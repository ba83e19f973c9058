package check

import (
	"iter"

	"github.com/slir-lang/slir/frontend/internal/syntax"
)

// A Library gives the built-in declarations.
type Library interface {
	// Lookup returns the top-level declarations with this name. It is asked once for each.
	Lookup(name string) []syntax.Decl
	// Extensions returns the extensions that declare a member with this name ("__init",
	// "__subscript", "operator()" too), or a conformance to an interface with this name.
	// It returns the same tree each time that it names an extension.
	Extensions(name string) []*syntax.AggregateDecl
	// Names lists the names that Lookup knows, for suggestions.
	Names() iter.Seq[string]
}

// Options are the flags that bear on checking.
type Options struct {
	Library Library
	// Native16 makes HLSL's half and min-precision types 16 bits wide.
	Native16 bool
	// LegacyInit is set under -uninitialized=warning: see typed.Declare.Courtesy.
	LegacyInit bool
	// UnscopedEnums puts the cases of Slang's enums in the scope around them.
	UnscopedEnums bool
	// NoShortCircuit makes &&, || and ?: evaluate every operand.
	NoShortCircuit bool
	// MSVCBitFields packs bit fields from the top of their storage, and by the size of their type.
	MSVCBitFields bool
	// Conformances holds the values of -conformance, each "Type:Interface" or "Type:Interface=tag".
	Conformances []string
}
