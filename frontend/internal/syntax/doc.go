// Package syntax holds the tokens and the one syntax tree of Slang, HLSL and BWSL, and what their
// parsers share. Follow one statement through it:
//
//	float3 c = tint[i] * 2;
//
// # Tokens
//
// A Scanner splits the text into float3, c, =, tint, [, i, ], *, 2 and ;. Each Token has its text,
// its Kind and its position. There are no keywords, since most words are names in some places:
// float3 and c are both of the kind Word. The scanner reports nothing. What it cannot read becomes
// an Illegal token, which an #if may yet drop.
//
// # The tree
//
// A parser walks the tokens with a Cursor, and builds:
//
//	DeclStmt
//	  VarDecl c
//	    Type: Ident float3
//	    Init: Binary *
//	      X: Index{X: Ident tint, Args: Ident i}
//	      Y: Literal 2
//
// Types are expressions, as only the checker can tell tint[i] from the array type T[2]. The tree
// has no types or symbols on it, and is immutable once its file is loaded: a template is checked
// once for each instance. The nodes of synthetic.go have no spelling; BWSL's translation makes them.
//
// # Positions
//
// A node's Pos is where the caret of a message about it goes. For the Binary that is the "*".
// Span gives the whole extent, "tint[i] * 2", from the positions of the outermost operands and of
// closing tokens such as the "]". Nothing is computed until there is something to report.
//
// # Errors
//
// Cursor.Fail reports an error and panics. The nearest Cursor.Recover catches that, and skips to
// the end of the statement or declaration. Had the 2 been missing, the tree would hold:
//
//	DeclStmt
//	  BadDecl c
//	BadStmt
//
// The checker says nothing about a use of c, or about a return that the BadStmt may hide. So the
// rest of the file is checked, and one run reports each independent mistake. A missing brace would
// move everything after it, so Cursor.BalanceBraces puts it back before parsing starts. Where no bad
// node can stand for what an error has lost, File.Partial is set and the file is not checked.
package syntax
