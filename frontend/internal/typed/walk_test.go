package typed

import "testing"

// A retyper copies a tree, and gives each expression one type.
type retyper struct {
	copier Copier
	to     *Type
}

func (r *retyper) Expr(x Expr) Expr     { return r.copier.Expr(x) }
func (r *retyper) Stmt(s Stmt) Stmt     { return r.copier.Stmt(s) }
func (r *retyper) Type(*Type) *Type     { return r.to }
func (r *retyper) Declared(v *Var) *Var { return v }

func nodesOf(root Tree) (nodes []Tree) {
	Walk(root, func(n Tree) bool {
		nodes = append(nodes, n)
		return true
	})
	return nodes
}

func TestACopySharesNoNode(t *testing.T) {
	// while (0) switch (0) { default: f(0); continue; }
	loop := &Loop{Cond: &Const{}}
	arm := &Case{Stmts: []Stmt{&Eval{X: &Call{Args: []Expr{&Const{}}}}, &Continue{Target: loop}}}
	loop.Body = &Block{Stmts: []Stmt{&Switch{Tag: &Const{}, Cases: []*Case{arm}}}}

	r := &retyper{to: &Type{Kind: Void}}
	r.copier = NewCopier(r)
	copied := r.Stmt(loop)

	originals, copies := nodesOf(loop), nodesOf(copied)
	if len(originals) != 9 || len(copies) != 9 {
		t.Fatalf("Walk finds %d nodes and %d copies, want 9", len(originals), len(copies))
	}
	for i, n := range copies {
		if n == originals[i] {
			t.Errorf("a %T is shared", n)
		}
		if x, ok := n.(Expr); ok && (x.Type() != r.to || originals[i].(Expr).Type() != nil) {
			t.Errorf("the type of a %T is not changed in the copy alone", n)
		}
		if jump, ok := n.(*Continue); ok && jump.Target != copied {
			t.Error("the copy continues the original loop")
		}
	}
}
