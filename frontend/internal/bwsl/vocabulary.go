package bwsl

import "strings"

// IsKeyword reports whether a word is one of the language's own.
func IsKeyword(word string) bool { return isKeyword(word) }

// Intrinsics returns the names of the built-in functions.
func Intrinsics() (names []string) {
	for _, group := range intrinsics {
		names = append(names, strings.Fields(group.names)...)
	}
	return names
}

// Inputs returns the built-in members of input, with their types.
func Inputs() map[string]string {
	types := map[string]string{}
	for _, in := range builtinInputs {
		types[in.name] = in.typ
	}
	return types
}
