package syntax

import "github.com/slir-lang/slir/ir/diag"

// Assembly is Slang's spirv_asm { ... }, in the words that package spv reads.
type Assembly struct {
	ExprAt
	Code []Instruction
}

// An Instruction is one of an Assembly. Its result, if it is written apart, comes first, before "=".
type Instruction struct {
	At    diag.Pos
	Words []AssemblyWord
}

// An AssemblyWord is text, or one of the quotes below and the expression that it applies to.
type AssemblyWord struct {
	Text string
	X    Expr
}

// The quotes, which bring Slang into an assembly.
const (
	QuoteValue   = "$"
	QuoteType    = "$$"
	QuoteAddress = "&"
	QuoteLiteral = "!"
)

// Quoted returns the words that have an expression, in order.
func (a *Assembly) Quoted() (words []AssemblyWord) {
	for _, in := range a.Code {
		for _, w := range in.Words {
			if w.X != nil {
				words = append(words, w)
			}
		}
	}
	return words
}
