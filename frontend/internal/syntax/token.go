package syntax

import (
	"slices"

	"github.com/slir-lang/slir/ir/diag"
)

// Lang is a source language.
type Lang uint8

// The languages.
const (
	Slang Lang = iota
	HLSL
	BWSL
)

// A Token is one word of preprocessed source. Keywords are names: most depend on context.
type Token struct {
	Text  string
	Pos   diag.Pos
	Kind  Kind
	Space bool // white space comes before it
}

// Kind is the kind of a token, and names an operator in the tree.
type Kind uint8

// The kinds of token. Their order matters: the compound assignments follow that of their operators,
// and each closing bracket comes right after its opening one.
const (
	EOF Kind = iota
	Newline
	Illegal
	Reported // stands for a mistake that has been reported; the parser abandons the construct there
	Word
	Number
	String
	Char

	Add
	Sub
	Mul
	Div
	Rem
	And
	Or
	Xor
	Shl
	Shr

	AddAssign
	SubAssign
	MulAssign
	DivAssign
	RemAssign
	AndAssign
	OrAssign
	XorAssign
	ShlAssign
	ShrAssign

	Assign
	LogicalAnd
	LogicalOr
	Not
	Tilde
	Inc
	Dec
	Eq
	Ne
	Lt
	Le
	Gt
	Ge

	LParen
	RParen
	LBracket
	RBracket
	LBrace
	RBrace
	Comma
	Semicolon
	Colon
	Scope
	Dot
	Ellipsis
	Range
	RangeInclusive
	Question
	Arrow
	FatArrow
	At
	Dollar
	Hash
	HashHash
	numKinds
)

var kindNames = [numKinds]string{
	EOF: "end of file", Newline: "end of line", Illegal: "stray character", Reported: "mistake",
	Word: "name", Number: "number", String: "string", Char: "character",
	Add: "+", Sub: "-", Mul: "*", Div: "/", Rem: "%", And: "&", Or: "|", Xor: "^", Shl: "<<", Shr: ">>",
	AddAssign: "+=", SubAssign: "-=", MulAssign: "*=", DivAssign: "/=", RemAssign: "%=",
	AndAssign: "&=", OrAssign: "|=", XorAssign: "^=", ShlAssign: "<<=", ShrAssign: ">>=",
	Assign: "=", LogicalAnd: "&&", LogicalOr: "||", Not: "!", Tilde: "~", Inc: "++", Dec: "--",
	Eq: "==", Ne: "!=", Lt: "<", Le: "<=", Gt: ">", Ge: ">=",
	LParen: "(", RParen: ")", LBracket: "[", RBracket: "]", LBrace: "{", RBrace: "}",
	Comma: ",", Semicolon: ";", Colon: ":", Scope: "::", Dot: ".", Ellipsis: "...", Range: "..", RangeInclusive: "..=",
	Question: "?", Arrow: "->", FatArrow: "=>", At: "@", Dollar: "$", Hash: "#", HashHash: "##",
}

func (k Kind) String() string { return kindNames[k] }

// IsCompound reports whether k is an assignment such as +=.
func (k Kind) IsCompound() bool { return AddAssign <= k && k <= ShrAssign }

// Closer returns the bracket that closes an opening one.
func (k Kind) Closer() Kind { return k + 1 }

// Is reports whether k is one of the kinds.
func (k Kind) Is(kinds ...Kind) bool { return slices.Contains(kinds, k) }

// Operator returns the binary operator of a compound assignment.
func (k Kind) Operator() Kind { return k - AddAssign + Add }

// Precedence returns how tightly a binary operator binds, from 1 for ||, and 0 for other kinds.
func (k Kind) Precedence() int { return int(precedences[k]) }

var precedences = [numKinds]uint8{
	LogicalOr: 1, LogicalAnd: 2, Or: 3, Xor: 4, And: 5, Eq: 6, Ne: 6, Lt: 7, Le: 7, Gt: 7, Ge: 7,
	Shl: 8, Shr: 8, Add: 9, Sub: 9, Mul: 10, Div: 10, Rem: 10,
}

// Quoted describes a token of this kind for a message.
func (k Kind) Quoted() string {
	switch {
	case k < Illegal:
		return "the " + k.String()
	case k < Add:
		return "a " + k.String()
	}
	return `"` + k.String() + `"`
}
