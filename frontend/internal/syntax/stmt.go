package syntax

import "github.com/slir-lang/slir/ir/diag"

// A Stmt is a statement.
type Stmt interface {
	Node
	stmt()
}

// StmtAt is embedded in every statement.
type StmtAt struct{ At diag.Pos }

func (s StmtAt) Pos() diag.Pos { return s.At }
func (StmtAt) stmt()           {}

type (
	// BadStmt stands for text whose error has been reported.
	BadStmt struct{ StmtAt }

	// EmptyStmt is a lone semicolon.
	EmptyStmt struct{ StmtAt }

	// Block is { Stmts }.
	Block struct {
		StmtAt
		Stmts []Stmt
		End   diag.Pos // the closing brace
		// Postponed is set in a function's body that is not parsed yet, and fills in the rest. See File.Postpones.
		Postponed func()
	}

	// Unsanitized is a statement, but no declaration, that [NoSanitize] stands before.
	Unsanitized struct {
		StmtAt
		Attrs []*Attribute
		Body  Stmt
	}

	// ExprStmt is an expression evaluated for its effects.
	ExprStmt struct {
		StmtAt
		X Expr
	}

	// DeclStmt declares variables, types or aliases in the enclosing scope.
	DeclStmt struct {
		StmtAt
		Decls []Decl
	}

	// If is a conditional. In "if (let x = e)" and "if (T x = e)", Let is set and Cond is nil.
	If struct {
		StmtAt
		Attrs      []*Attribute
		Let        *VarDecl
		Cond       Expr
		Then, Else Stmt
		Static     bool // Cond is constant in each instance, and only the taken branch is checked
	}

	// Loop is for, while or, with TestLast, do-while. Init, Cond and Step may be nil.
	Loop struct {
		StmtAt
		Attrs      []*Attribute
		Init       Stmt
		Cond, Step Expr
		Body       Stmt
		TestLast   bool
	}

	// Switch holds its Case labels among the statements of its body.
	Switch struct {
		StmtAt
		Attrs []*Attribute
		Tag   Expr
		Body  *Block
	}

	// Case is a label of a switch. Value is nil in "default:".
	Case struct {
		StmtAt
		Value Expr
	}

	// TargetSwitch is Slang's __target_switch or __stage_switch: its Case values are names.
	TargetSwitch struct {
		StmtAt
		ByStage bool
		Foreign []int // the labels, counted from 0, that code follows which only slangc can compile
		Body    *Block
	}

	// Labeled is Label: Body.
	Labeled struct {
		StmtAt
		Label string
		Body  Stmt
	}

	// Break leaves the innermost loop or switch, or the statement with the label.
	Break struct {
		StmtAt
		Label string
	}

	// Continue starts the next round of the innermost loop.
	Continue struct{ StmtAt }

	// Discard drops the fragment.
	Discard struct{ StmtAt }

	// Return leaves the function. X may be nil.
	Return struct {
		StmtAt
		X Expr
	}

	// Defer runs Body when the enclosing scope ends.
	Defer struct {
		StmtAt
		Body Stmt
	}

	// Throw leaves the function, or the enclosing Catch, with an error.
	Throw struct {
		StmtAt
		X Expr
	}

	// Catch is "do Body catch (Err) Handler". Err is nil in a handler for every error.
	// With several handlers, Body is the Catch of the earlier ones.
	Catch struct {
		StmtAt
		Body    Stmt
		Err     *VarDecl
		Handler Stmt
	}
)
