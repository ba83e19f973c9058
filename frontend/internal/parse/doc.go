// Package parse reads Slang and HLSL into the syntax tree, by recursive descent.
//
// What "a < b" and "(a) - b" mean depends on what the names are, and Slang declares names in any
// order. So File takes two rounds. Follow this through:
//
//	float area(float r) { return (Real)-r * scale<2>(r); }
//	typedef float Real;
//	float scale<let N : int>(float x) { return x * N; }
//
// # Declarations
//
// The first round reads the declarations. For each, head takes the attributes and modifiers, and
// keyword picks a reader by the next word. Here float picks none, so a type is read, and then
// declarators finds a name and a "(": a function. Its body is skipped by its braces, and noted for
// later. Each name is entered in Names with its Class, which is all that parsing needs to know:
// Real is a Type, scale is Generic, and r is a value. An import is loaded at once, through the
// Loader, so that its names are known too.
//
// # Bodies
//
// The second round reads the bodies. The parser never backtracks. Where the grammar is ambiguous,
// a function of lookahead.go looks over the tokens, and builds nothing. At the "(" of (Real),
// startsCast finds a Type, so -r is the operand of a cast and not a subtraction. At the "<" after
// scale, startsArguments finds a Generic name and a ">" to go with it, so this is no comparison.
// Binary operators are read by precedence climbing.
//
// The parser resolves no name: that Real is a type decides the shape of the tree, and no more.
//
// # Errors
//
// A syntax error abandons the innermost statement or declaration, and recover.go leaves bad nodes
// in its place. An error in the body of area costs one statement. One among its parameters costs the
// function, and a BadDecl keeps its calls quiet. Either way, scale is parsed and checked as usual.
package parse
