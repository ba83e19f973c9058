package typed

import (
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A Stmt is a statement.
type Stmt interface {
	Pos() diag.Pos
	stmt() *StmtAt
}

// StmtAt is embedded in every statement.
type StmtAt struct {
	At        diag.Pos
	unchecked ir.Hazards
}

// Pos returns the position of the statement.
func (s *StmtAt) Pos() diag.Pos { return s.At }
func (s *StmtAt) stmt() *StmtAt { return s }

// Silence keeps the sanitizer from reporting some hazards in a statement.
func Silence(s Stmt, hazards ir.Hazards) { s.stmt().unchecked |= hazards }

// Silenced returns those hazards.
func Silenced(s Stmt) ir.Hazards {
	if d, ok := s.(*Declare); ok {
		return d.unchecked | d.Var.Attrs.Silenced()
	}
	return s.stmt().unchecked
}

type (
	// Block is a scope. Control can reach the end of a function's body whatever its result.
	Block struct {
		StmtAt
		Stmts []Stmt
		End   diag.Pos
		// HasBreak is set if a Break leaves it.
		HasBreak bool
	}

	// Declare brings a variable to life, uninitialized if Init is nil. A Static variable is
	// initialized the first time only, and Checker.Init returns nil for it.
	Declare struct {
		StmtAt
		Var  *Var
		Init Expr
		// LegacyInit marks the call of __init() that -uninitialized=warning keeps for old code.
		// The uninitialized-use check must not count it as a write.
		LegacyInit bool
	}

	// Eval evaluates X for its effects.
	Eval struct {
		StmtAt
		X Expr
	}

	// If branches on a scalar bool. Else may be nil.
	If struct {
		StmtAt
		Attrs      Attrs
		Cond       Expr
		Then, Else *Block
	}

	// Loop is for, while or, with TestLast, do-while. Cond and Step may be nil. What a for
	// statement declares stands before the loop, in a Block around both.
	Loop struct {
		StmtAt
		Attrs      Attrs
		Cond, Step Expr
		Body       *Block
		TestLast   bool
	}

	// Switch branches on an integer of 32 or 64 bits. Control falls from each case into the
	// next. A variable that one case declares is in scope in the later ones.
	Switch struct {
		StmtAt
		Attrs Attrs
		Tag   Expr
		Cases []*Case
	}

	// Case is a run of labels with the statements after them.
	Case struct {
		Values []ir.Bits
		// GenericLabels depend on generic parameters. In an instance they have joined Values.
		GenericLabels []Expr
		Default       bool
		Stmts         []Stmt
	}

	// Break leaves Target: a *Loop, *Switch or *Block around it.
	Break struct {
		StmtAt
		Target Stmt
	}

	// Continue goes on to the step of a loop around it.
	Continue struct {
		StmtAt
		Target *Loop
	}

	// Return leaves the function. X is nil if its result is void, and a place in a ref accessor.
	Return struct {
		StmtAt
		X Expr
	}

	// Discard drops the fragment.
	Discard struct{ StmtAt }

	// Defer runs Body whenever control leaves the Block or Case that holds it, the latest first.
	Defer struct {
		StmtAt
		Body *Block
	}

	// Throw goes to the innermost Catch that takes the type of X, and else leaves the function.
	Throw struct {
		StmtAt
		X Expr
	}

	// Catch runs Handler if Body throws the type of Err, or any type if Err is nil.
	Catch struct {
		StmtAt
		Body    *Block
		Err     *Var
		Handler *Block
	}
)
