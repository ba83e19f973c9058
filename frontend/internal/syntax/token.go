// Package syntax holds the tokens and the one syntax tree of Slang, HLSL and BWSL.
//
// A tree is immutable once its file is loaded, as a template is checked once for each
// instance. Types are expressions: only the checker can tell a[2] from T[2].
package syntax

import "github.com/slir-lang/slir/ir/diag"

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

// The kinds of token.
const (
	EOF Kind = iota
	Illegal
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
	EOF: "end of file", Illegal: "stray character", Word: "name", Number: "number", String: "string", Char: "character",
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

// Operator returns the binary operator of a compound assignment.
func (k Kind) Operator() Kind { return k - AddAssign + Add }
