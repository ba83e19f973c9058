package bwsl

import (
	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

// The parser builds these nodes for what only BWSL has, and the shared ones for the rest.
// None of these outlives the translation.

// A name is an identifier or a string, with its place. One that is absent has no text.
type name = syntax.Token

// A unit is a module, submodule or pipeline.
type unit struct {
	keyword string
	name    name
	parent  name // of a submodule

	items
	imports     []link // from is the module, and to its alias
	usings      []name
	aliases     []*field
	constraints []*constraint
	records     []*record
	enums       []*enum
	tables      [numTables]*table
	rules       []rule
	passes      []*pass
	graph       []graphNode
}

// items are the declarations that a pass can hold too.
type items struct {
	constants []*variable
	functions []*function
	lost      []name // of declarations with syntax errors
}

// A tableKind is one of the blocks whose entries code reaches as "block.name".
type tableKind uint8

const (
	attributes tableKind = iota
	resources
	variants
	numTables
)

var tableNames = [numTables]string{"attributes", "resources", "variants"}

func (k tableKind) String() string { return tableNames[k] }

// entry returns the word for one entry of the table.
func (k tableKind) entry() string { return tableNames[k][:len(tableNames[k])-1] }

type table struct {
	at     diag.Pos
	fields []*field
}

// A field is a name with a type: a parameter, a struct's field, an alias, or an entry of a block.
type field struct {
	name       name
	typ        syntax.Expr
	value      syntax.Expr // a variant's default, or an output's location
	decorators string      // of an attribute, in one spelling
	compressed bool
}

// A link ties one name to another, as in "M as N" and "inner = outer".
type link struct{ from, to name }

type constraint struct {
	name    name
	members []name
}

type record struct {
	name    name
	fields  []*field
	methods []*function
}

type enum struct {
	name    name
	base    syntax.Expr
	members []*member
	methods []*function
}

type member struct {
	name    name
	payload []*field
	value   syntax.Expr
}

// A rule is "require a -> b" or "conflict a, b".
type rule struct {
	keyword name
	a, b    syntax.Expr
}

type graphNode struct {
	pass      name
	resources []name
}

// A function has one kind of body: statements, arms, a stage or a pass.
type function struct {
	name    name
	params  []*field
	isConst bool
	result  syntax.Expr
	body    *syntax.Block
	arms    []*arm
	stage   *stageBlock
	pass    *pass
	traits
}

// traits are what must be known about a body before it is translated. The parser goes by
// spelling alone, so it may see more than there is, which is harmless.
type traits struct {
	calls   []string
	pointed []string // the variables whose address it takes
	staged  bool     // its meaning, or its validity, depends on the calling stage
	needsIO bool     // it has no meaning outside a stage
}

type arm struct {
	label    name
	bindings []name
	listed   bool // the label has parentheses
	body     *syntax.Block
	result   syntax.Expr // instead of a body
}

type pass struct {
	name name
	items
	uses    [numTables]*useList
	outputs *table
	stages  [numStages]*stageBlock
	// call and mappings are set in pass "Name" = call { mappings }.
	call     syntax.Expr
	mappings [numTables][]link
	broken   bool // it has a syntax error outside its functions and statements
}

type useList struct {
	at      diag.Pos
	entries []use
}

type use struct {
	name     name
	optional bool
}

type stageKind uint8

const (
	noStage stageKind = iota
	vertex
	fragment
	compute
	numStages
)

var stageNames = [numStages]string{"", "vertex", "fragment", "compute"}

func (k stageKind) String() string { return stageNames[k] }

// A stageBlock has a body, or an expression that finds one.
type stageBlock struct {
	at     diag.Pos
	kind   stageKind
	size   []syntax.Expr // of a workgroup
	body   *syntax.Block
	source syntax.Expr
	traits
}

type (
	// A variable is a declaration of one, in a body or outside.
	variable struct {
		syntax.StmtAt
		field
		keyword string // "const", "shared", "eval" or ""
	}

	// A rangeLoop counts from from to to.
	rangeLoop struct {
		syntax.StmtAt
		counter        field // its type may be nil
		from, to, step syntax.Expr
		inclusive      bool
		body           syntax.Stmt
	}

	// An eachLoop visits an array.
	eachLoop struct {
		syntax.StmtAt
		element field
		array   syntax.Expr
		body    syntax.Stmt
	}

	// A countLoop is "loop (count) body until (until)". Either may be nil.
	countLoop struct {
		syntax.StmtAt
		count, until syntax.Expr
		body         syntax.Stmt
	}

	// An evalStmt runs a block, an if or a loop at compile time.
	evalStmt struct {
		syntax.StmtAt
		stmt syntax.Stmt
	}

	// A badStmt stands for a statement whose error has been reported.
	badStmt struct {
		syntax.StmtAt
		declared []name // the variables that it seems to declare
	}

	// A decorated statement sets the interpolation of the varying that it assigns.
	decorated struct {
		syntax.StmtAt
		interpolation syntax.Modifiers
		stmt          syntax.Stmt
	}
)
