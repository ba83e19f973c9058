// Package ir is slir's intermediate representation: structured SSA.
//
// A Module holds globals and functions. A function's body is a Region, a list of values that
// ends in a terminator. The constructs if, switch, loop and block own regions in turn. An exit
// names any enclosing construct and carries that construct's results. Scope is lexical: a
// value may use only what comes before it in its own region or an enclosing one, so a walk in
// order sees each definition before its uses.
//
// There are no use lists. A pass calls Func.Rewrite, and replaces a value with
// Value.ReplaceWith; later uses follow the forwarding.
//
// A Module is not safe for concurrent use.
package ir
