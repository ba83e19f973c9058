// Package preprocess is the C preprocessor of Slang and HLSL. File turns a text, with all that it
// includes, into the tokens that the parser reads. No text is built in between. Follow this through:
//
//	#define SQUARE(x) ((x) * (x))
//	#if QUALITY > 1
//	float a = SQUARE(PI);
//	#endif
//
// Three layers pull tokens from one another.
//
// The lowest, scan, reads the stack of open files. It obeys each directive as it meets it, so the
// layers above never see one. The #define stores the tokens of its line as a macro. The #if goes to
// evaluate, which expands the line and computes it in 64-bit integers; a branch that is not taken
// is skipped line by line. An #include pushes a file, unless its guard or #pragma once says that
// it would add nothing.
//
// Above that, take serves the tokens of the macros being expanded, which form a stack too, and turns
// to scan when there are none.
//
// At the top, next looks up each word. It passes on float, a and =. At SQUARE it collects the
// argument PI and expands that by itself. Then substitute copies the body with the argument in
// place of x, applying any # and ##. The copy goes on the stack, where it is read again like any
// other input. Meanwhile SQUARE is active: should its name turn up, that token is frozen and never
// expands, which is how C rules out endless recursion.
//
// # Positions
//
// A token from a macro's body takes the position of the macro's use, as that is the line a reader
// looks for. A token from an argument keeps its own. So the "*" above lies at SQUARE, and what PI
// stands for lies at PI. The extent of each call is recorded in its file, so that a message about
// the product underlines all of SQUARE(PI).
//
// # Permutations
//
// With a Memory, the text between two directives is expanded once for all runs in which the macros
// that it uses agree. The directives themselves are always obeyed. See passage.go.
//
// # Errors
//
// After an error in a directive the run goes on, and Output.Partial says that declarations may be
// missing. A file that is not found, or a limit that is hit, sets Output.Incomplete.
package preprocess
