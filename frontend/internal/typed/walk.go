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
		var onlyLooks visitor
		onlyLooks.children(n, visit)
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
	copied := c.v.children(x, nil).(interface {
		Expr
		setType(*Type)
	})
	copied.setType(t)
	return copied
}

// Stmt returns a new node like s, with its children rewritten.
func (c *Copier) Stmt(s Stmt) Stmt { return c.v.children(s, nil).(Stmt) }

func (n *Node) setType(t *Type) { n.T = t }

// A visitor either shows the children of a node to a looker, or replaces them in a copy of the node.
type visitor struct {
	rewriter Rewriter      // nil if it only looks
	targets  map[Stmt]Stmt // the copies of the statements that a jump can name
}

// A looker is the function given to Walk. As a field of the visitor it would escape to the heap,
// at a cost to each of the many small walks, so it is passed along.
type looker func(Tree) bool

// children visits the children of n in order, and returns n or its copy.
// It is the one list of the nodes and their parts: a new kind of node needs a case here.
func (v *visitor) children(n Tree, look looker) Tree {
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
	case *CompiledFor:
		return own(v, n)
	case *Assembly:
		n = own(v, n)
		v.exprs(&n.Operands, look)
		return n
	case *Deref:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *AddressOf:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Temp:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Choice:
		n = own(v, n)
		v.expr(&n.Tag, look)
		v.exprs(&n.Places, look)
		return n
	case *Field:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *BitField:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Index:
		n = own(v, n)
		v.expr(&n.X, look)
		v.expr(&n.I, look)
		return n
	case *Swizzle:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Access:
		n = own(v, n)
		v.expr(&n.Recv, look)
		v.exprs(&n.Args, look)
		return n
	case *Call:
		n = own(v, n)
		v.expr(&n.Recv, look)
		v.exprs(&n.Args, look)
		return n
	case *Construct:
		n = own(v, n)
		v.exprs(&n.Args, look)
		return n
	case *MakeUnion:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Splat:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Convert:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Unary:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Binary:
		n = own(v, n)
		v.expr(&n.X, look)
		v.expr(&n.Y, look)
		return n
	case *Logical:
		n = own(v, n)
		v.expr(&n.X, look)
		v.expr(&n.Y, look)
		return n
	case *Cond:
		n = own(v, n)
		v.expr(&n.If, look)
		v.expr(&n.Then, look)
		v.expr(&n.Else, look)
		return n
	case *Select:
		n = own(v, n)
		v.expr(&n.If, look)
		v.expr(&n.Then, look)
		v.expr(&n.Else, look)
		return n
	case *Assign:
		n = own(v, n)
		v.expr(&n.Place, look)
		v.expr(&n.X, look)
		return n
	case *Update:
		n = own(v, n)
		v.expr(&n.Place, look)
		v.expr(&n.Operand, look)
		v.expr(&n.New, look)
		return n
	case *Let:
		n = own(v, n)
		v.expr(&n.Init, look)
		v.declared(&n.Var)
		v.expr(&n.Body, look)
		return n
	case *Seq:
		n = own(v, n)
		v.expr(&n.First, look)
		v.expr(&n.Then, look)
		return n
	case *Wrap:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *ByConformer:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Holds:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Unwrap:
		n = own(v, n)
		v.expr(&n.X, look)
		return n

	case *Block:
		copied := own(v, n)
		if n.HasBreak {
			v.noteTarget(n, copied)
		}
		v.stmts(&copied.Stmts, look)
		return copied
	case *Declare:
		n = own(v, n)
		v.declared(&n.Var)
		v.expr(&n.Init, look)
		return n
	case *Eval:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *If:
		n = own(v, n)
		v.expr(&n.Cond, look)
		v.block(&n.Then, look)
		v.block(&n.Else, look)
		return n
	case *Loop:
		copied := own(v, n)
		v.noteTarget(n, copied)
		v.expr(&copied.Cond, look)
		v.block(&copied.Body, look)
		v.expr(&copied.Step, look)
		return copied
	case *Switch:
		copied := own(v, n)
		v.noteTarget(n, copied)
		v.expr(&copied.Tag, look)
		v.cases(&copied.Cases, look)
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
		v.expr(&n.X, look)
		return n
	case *Discard:
		return own(v, n)
	case *Defer:
		n = own(v, n)
		v.block(&n.Body, look)
		return n
	case *Throw:
		n = own(v, n)
		v.expr(&n.X, look)
		return n
	case *Catch:
		n = own(v, n)
		v.block(&n.Body, look)
		v.declared(&n.Err)
		v.block(&n.Handler, look)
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

func (v *visitor) expr(x *Expr, look looker) {
	switch {
	case *x == nil:
	case v.copies():
		*x = v.rewriter.Expr(*x)
	default:
		v.walk(*x, look)
	}
}

func (v *visitor) walk(n Tree, look looker) {
	if look(n) {
		v.children(n, look)
	}
}

func (v *visitor) exprs(list *[]Expr, look looker) {
	for i := range ownList(v, list) {
		v.expr(&(*list)[i], look)
	}
}

func (v *visitor) stmts(list *[]Stmt, look looker) {
	for i, s := range ownList(v, list) {
		if v.copies() {
			(*list)[i] = v.rewriter.Stmt(s)
		} else {
			v.walk(s, look)
		}
	}
}

// block visits a child that must stay a block.
func (v *visitor) block(b **Block, look looker) {
	switch {
	case *b == nil:
	case v.copies():
		*b = v.children(*b, nil).(*Block)
	default:
		v.walk(*b, look)
	}
}

func (v *visitor) cases(list *[]*Case, look looker) {
	for i, k := range ownList(v, list) {
		if v.copies() {
			k = own(v, k)
			(*list)[i] = k
		}
		v.exprs(&k.GenericLabels, look)
		v.stmts(&k.Stmts, look)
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
