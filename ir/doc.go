// Package ir is slir's intermediate representation: structured SSA.
//
// A Module holds globals and functions. A function's body is a Region, a list of values that
// ends in a terminator. The constructs if, switch, loop and block own regions in turn. An exit
// names any enclosing construct and carries that construct's results. Scope is lexical: a
// value may use only what comes before it in its own region or an enclosing one, so a walk in
// order sees each definition before its uses.
//
// So "float y = x; if (y < 0) y = -y; return y;" is, once its variable is gone:
//
//	%negative: bool = lt %x, 0.0
//	%y: f32 = if %negative {
//	  %flipped: f32 = neg %x
//	  exit %flipped
//	} else {
//	  exit %x
//	}
//	return %y
//
// Each line is a Value. That of the if has a Control, which holds its two regions and the result
// %y; the operand of each exit becomes that result, where other forms of SSA have a phi. The 0.0
// is a Value too, but it belongs to the module, which interns constants as it does types.
//
// Four tables say what the IR's words mean, and all other packages read them: of ops (op.go),
// stages (stage.go), modes (mode.go) and image formats (format.go). A Builder makes values, and
// Verify checks them against those tables.
//
// There are no use lists. A pass calls Func.Rewrite, and replaces a value with
// Value.ReplaceWith; later uses follow the forwarding.
//
// A Module is not safe for concurrent use.
package ir
