package typed

import (
	"fmt"
	"slices"

	"github.com/slir-lang/slir/ir/diag"
)

// A Tree is an Expr or a Stmt.
type Tree interface{ Pos() diag.Pos }

// Walk calls visit for n, which may be nil, and then, if visit returns true, walks its
// operands and statements in order.
func Walk(n Tree, visit func(Tree) bool) {
	if n != nil && visit(n) {
		v := visitor{look: visit}
		v.children(n)
	}
}

// A Rewriter gives the parts of a node that is being copied. It never sees nil.
type Rewriter interface {
	Expr(Expr) Expr
	Stmt(Stmt) Stmt
	Type(*Type) *Type
	// Declared returns the variable that the copy declares in place of v.
	Declared(v *Var) *Var
}

// A Copier copies trees, one node at a time. Its Rewriter handles the nodes that it cares about,
// and hands the others back to Expr or Stmt. A copied Break or Continue leaves the copy of its target.
type Copier struct{ v visitor }

// NewCopier returns a copier that asks r for the parts of each node.
func NewCopier(r Rewriter) Copier { return Copier{visitor{rewriter: r}} }

// Expr returns a new node like x, with its type and its children rewritten.
func (c *Copier) Expr(x Expr) Expr {
	t := c.v.rewriter.Type(x.Type())
	copied := c.v.children(x).(interface {
		Expr
		setType(*Type)
	})
	copied.setType(t)
	return copied
}

// Stmt returns a new node like s, with its children rewritten.
func (c *Copier) Stmt(s Stmt) Stmt { return c.v.children(s).(Stmt) }

func (n *Node) setType(t *Type) { n.T = t }

// A visitor either looks at the children of a node, or replaces them in a copy of it.
type visitor struct {
	look     func(Tree) bool
	rewriter Rewriter
	targets  map[Stmt]Stmt // the copies of the statements that a jump can name
}

// children visits the children of n in order, and returns n or its copy.
// It is the one list of the nodes and their parts: a new kind of node needs a case here.
func (v *visitor) children(n Tree) Tree {
	switch n := n.(type) {
	case *Const:
		return own(v, n)
	case *Text:
		return own(v, n)
	case *Zero:
		return own(v, n)
	case *Name:
		return own(v, n)
	case *Hole:
		return own(v, n)
	case *Deref:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Temp:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Choice:
		n = own(v, n)
		v.expr(&n.Tag)
		v.exprs(&n.Places)
		return n
	case *Field:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *BitField:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Index:
		n = own(v, n)
		v.expr(&n.X)
		v.expr(&n.I)
		return n
	case *Swizzle:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Access:
		n = own(v, n)
		v.expr(&n.Recv)
		v.exprs(&n.Args)
		return n
	case *Call:
		n = own(v, n)
		v.expr(&n.Recv)
		v.exprs(&n.Args)
		return n
	case *Construct:
		n = own(v, n)
		v.exprs(&n.Args)
		return n
	case *MakeUnion:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Splat:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Convert:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Unary:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Binary:
		n = own(v, n)
		v.expr(&n.X)
		v.expr(&n.Y)
		return n
	case *Logical:
		n = own(v, n)
		v.expr(&n.X)
		v.expr(&n.Y)
		return n
	case *Cond:
		n = own(v, n)
		v.expr(&n.If)
		v.expr(&n.Then)
		v.expr(&n.Else)
		return n
	case *Select:
		n = own(v, n)
		v.expr(&n.If)
		v.expr(&n.Then)
		v.expr(&n.Else)
		return n
	case *Assign:
		n = own(v, n)
		v.expr(&n.Place)
		v.expr(&n.X)
		return n
	case *Update:
		n = own(v, n)
		v.expr(&n.Place)
		v.expr(&n.Operand)
		v.expr(&n.New)
		return n
	case *Let:
		n = own(v, n)
		v.expr(&n.Init)
		v.declared(&n.Var)
		v.expr(&n.Body)
		return n
	case *Seq:
		n = own(v, n)
		v.expr(&n.First)
		v.expr(&n.Then)
		return n
	case *Wrap:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *ByConformer:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Holds:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Unwrap:
		n = own(v, n)
		v.expr(&n.X)
		return n

	case *Block:
		copied := own(v, n)
		if n.HasBreak {
			v.noteTarget(n, copied)
		}
		v.stmts(&copied.Stmts)
		return copied
	case *Declare:
		n = own(v, n)
		v.declared(&n.Var)
		v.expr(&n.Init)
		return n
	case *Eval:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *If:
		n = own(v, n)
		v.expr(&n.Cond)
		v.block(&n.Then)
		v.block(&n.Else)
		return n
	case *Loop:
		copied := own(v, n)
		v.noteTarget(n, copied)
		v.expr(&copied.Cond)
		v.block(&copied.Body)
		v.expr(&copied.Step)
		return copied
	case *Switch:
		copied := own(v, n)
		v.noteTarget(n, copied)
		v.expr(&copied.Tag)
		v.cases(&copied.Cases)
		return copied
	case *Break:
		n = own(v, n)
		retarget(v, &n.Target)
		return n
	case *Continue:
		n = own(v, n)
		retarget(v, &n.Target)
		return n
	case *Return:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Discard:
		return own(v, n)
	case *Defer:
		n = own(v, n)
		v.block(&n.Body)
		return n
	case *Throw:
		n = own(v, n)
		v.expr(&n.X)
		return n
	case *Catch:
		n = own(v, n)
		v.block(&n.Body)
		v.declared(&n.Err)
		v.block(&n.Handler)
		return n
	}
	// The checker has nodes of its own. Walk takes them for leaves, and its Rewriter copies them.
	if v.copies() {
		panic(fmt.Sprintf("typed: cannot copy %T", n))
	}
	return n
}

func (v *visitor) copies() bool { return v.rewriter != nil }

// own returns the node whose children are to be visited: n itself, or a shallow copy.
func own[N any](v *visitor, n *N) *N {
	if !v.copies() {
		return n
	}
	copied := *n
	return &copied
}

// ownList is own for a list of children.
func ownList[T any](v *visitor, list *[]T) []T {
	if v.copies() {
		*list = slices.Clone(*list)
	}
	return *list
}

func (v *visitor) expr(x *Expr) {
	switch {
	case *x == nil:
	case v.copies():
		*x = v.rewriter.Expr(*x)
	default:
		v.walk(*x)
	}
}

func (v *visitor) walk(n Tree) {
	if v.look(n) {
		v.children(n)
	}
}

func (v *visitor) exprs(list *[]Expr) {
	for i := range ownList(v, list) {
		v.expr(&(*list)[i])
	}
}

func (v *visitor) stmts(list *[]Stmt) {
	for i, s := range ownList(v, list) {
		if v.copies() {
			(*list)[i] = v.rewriter.Stmt(s)
		} else {
			v.walk(s)
		}
	}
}

// block visits a child that must stay a block.
func (v *visitor) block(b **Block) {
	switch {
	case *b == nil:
	case v.copies():
		*b = v.children(*b).(*Block)
	default:
		v.walk(*b)
	}
}

func (v *visitor) cases(list *[]*Case) {
	for i, k := range ownList(v, list) {
		if v.copies() {
			k = own(v, k)
			(*list)[i] = k
		}
		v.exprs(&k.GenericLabels)
		v.stmts(&k.Stmts)
	}
}

func (v *visitor) declared(variable **Var) {
	if v.copies() && *variable != nil {
		*variable = v.rewriter.Declared(*variable)
	}
}

func (v *visitor) noteTarget(original, copied Stmt) {
	if !v.copies() {
		return
	}
	if v.targets == nil {
		v.targets = map[Stmt]Stmt{}
	}
	v.targets[original] = copied
}

// retarget points a copied jump at the copy of its target.
func retarget[S Stmt](v *visitor, target *S) {
	if v.copies() {
		*target = v.targets[*target].(S)
	}
}
