package check

import (
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A copier makes the instance of a checked tree. It lists only the nodes to which an instance has
// something to add: what now folds to a constant, which function a call now runs, what a
// deferred operation turns out to be. Package typed copies the rest.
type copier struct {
	c *checker
	substitution
	vars  map[*typed.Var]*typed.Var
	plain typed.Copier
}

func (c *checker) newCopier(args []*Type) *copier {
	cp := &copier{c: c, substitution: substitution{args: args}, vars: map[*typed.Var]*typed.Var{}}
	cp.plain = typed.NewCopier(cp)
	return cp
}

// Type implements typed.Rewriter.
func (cp *copier) Type(t *Type) *Type { return cp.c.apply(t, cp.substitution) }

func (cp *copier) types(list []*Type) []*Type { return cp.c.applyAll(nil, list, cp.substitution) }

func (cp *copier) node(n typed.Node) typed.Node { return node(n.At, cp.Type(n.T)) }

// Declared implements typed.Rewriter. A constructor declares this, which its signature has copied already.
func (cp *copier) Declared(v *typed.Var) *typed.Var {
	if cp.vars[v] == nil || v.Name != "this" {
		cp.vars[v] = cp.c.substVar(v, cp.substitution)
	}
	return cp.vars[v]
}

func (cp *copier) function(f *typed.Func, site diag.Pos) *typed.Func {
	if f == nil || !typed.AnyGeneric(f.Args) {
		return f
	}
	return cp.c.callee(symbolOf(f), cp.types(f.Args), site)
}

func (cp *copier) exprs(list []Expr) []Expr {
	copies := make([]Expr, len(list))
	for i, x := range list {
		copies[i] = cp.Expr(x)
	}
	return copies
}

// Expr implements typed.Rewriter.
func (cp *copier) Expr(x Expr) Expr {
	c := cp.c
	switch x := x.(type) {
	case *bad, *noneLiteral:
		return x
	case *symbolic:
		return c.valueExpr(x.At, cp.Type(x.value), cp.Type(x.T))
	case *placeholder:
		return &placeholder{cp.node(x.Node)}
	case *initList:
		return &initList{x.Node, cp.exprs(x.elems)}
	case *deferred:
		return x.build(cp.exprs(x.operands), cp.types(x.types))
	case *expansion:
		return cp.expansion(x)
	case *packElement:
		return cp.packElement(x)
	case *typed.Name:
		return cp.name(x)
	case *typed.Call:
		return cp.call(x)
	case *typed.Access:
		return cp.access(x)
	case *typed.Unary:
		return c.negation(x.At, x.Op, cp.Expr(x.X))
	case *typed.Binary:
		return c.arithmetic(x.At, x.Op, cp.Expr(x.X), cp.Expr(x.Y))
	case *typed.Convert:
		return cp.convert(x)
	case *typed.Cond:
		return cp.cond(x)
	case *typed.Wrap:
		return c.wrap(cp.Expr(x.X), cp.Type(x.T))
	case *typed.Holds:
		return c.holdsType(x.At, cp.Expr(x.X), cp.Type(x.Want))
	}
	return cp.plain.Expr(x)
}

func (cp *copier) name(x *typed.Name) Expr {
	c, v := cp.c, x.Var
	if own := cp.vars[v]; own != nil {
		name := &typed.Name{Node: node(x.At, own.Type), Var: own}
		lostItsTag := x.T.IsDynamic() && !own.Type.IsDynamic() && !x.T.Generic
		if lostItsTag {
			return c.wrap(name, x.T)
		}
		return name
	}
	if in, ok := v.Symbol.(*instance); ok {
		v = c.staticVar(in.sym, cp.types(in.args))
	}
	name := &typed.Name{Node: node(x.At, v.Type), Var: v}
	if k := c.folded(name); k != nil {
		return k
	}
	return name
}

func (cp *copier) call(x *typed.Call) Expr {
	f := cp.function(x.Func, x.At)
	own := cp.plain.Expr(x).(*typed.Call)
	own.Func = f
	if f.Open == nil && !hasReceiver(f) {
		own.Recv = nil // it was there only for its tag
	}
	return cp.c.refineCall(own)
}

func (cp *copier) access(x *typed.Access) Expr {
	own := cp.plain.Expr(x).(*typed.Access)
	own.Get = cp.function(x.Get, x.At)
	own.Set = cp.function(x.Set, x.At)
	own.Ref = cp.function(x.Ref, x.At)
	return cp.c.refineAccess(own)
}

func (cp *copier) convert(x *typed.Convert) Expr {
	own := cp.plain.Expr(x).(*typed.Convert)
	if isAddressable(own.X) {
		return own // it may be an out argument, which must stay a place
	}
	return cp.c.recast(own.X, own.T)
}

// cond drops the side that this instance cannot take.
func (cp *copier) cond(x *typed.Cond) Expr {
	cond := cp.Expr(x.If)
	bits, isConst := constBits(cond)
	switch {
	case !isConst:
		return &typed.Cond{Node: cp.node(x.Node), If: cond, Then: cp.Expr(x.Then), Else: cp.Expr(x.Else)}
	case bits != 0:
		return cp.Expr(x.Then)
	}
	return cp.Expr(x.Else)
}

// Stmt implements typed.Rewriter.
func (cp *copier) Stmt(s typed.Stmt) typed.Stmt {
	copied := cp.stmt(s)
	typed.Silence(copied, typed.Silenced(s)) // it may have been made anew
	return copied
}

func (cp *copier) stmt(s typed.Stmt) typed.Stmt {
	if branch, ok := s.(*typed.If); ok {
		return cp.ifStmt(branch)
	}
	copied := cp.plain.Stmt(s)
	switch own := copied.(type) {
	case *typed.Declare:
		cp.narrow(own, s.(*typed.Declare).Var)
	case *typed.Loop:
		if len(own.Attrs) > 0 {
			own.Attrs = cp.c.substAttrs(own.Attrs, cp.substitution)
		}
	case *typed.Switch:
		cp.c.resolveLabels(own)
	case *typed.Return:
		return cp.c.returning(own.At, own.X) // the result may have become void
	}
	return copied
}

func (cp *copier) block(b *typed.Block) *typed.Block {
	if b == nil {
		return nil
	}
	return cp.plain.Stmt(b).(*typed.Block)
}

// narrow gives the copy of a variable the more exact type that its initializer now has.
//
//	IShape shape = s; // a plain Circle where s is one, unless shape is assigned to later
func (cp *copier) narrow(own *typed.Declare, original *typed.Var) {
	takesTypeOfInit := own.Var.Type.IsUnsized() || own.Var.Type.Kind == typed.Function
	if own.Init != nil && takesTypeOfInit {
		own.Var.Type = own.Init.Type()
	}
	if cp.c.reassigned[original] {
		cp.c.reassigned[own.Var] = true
		return
	}
	if inside := knownInside(own.Init, original.Type); inside != nil && original.Storage == typed.Local {
		own.Var.Type, own.Init = inside.Type(), inside
	}
}

// ifStmt drops the branch that this instance cannot take, which may rest on a conformance that it lacks.
func (cp *copier) ifStmt(s *typed.If) typed.Stmt {
	cond := cp.Expr(s.Cond)
	bits, isConst := constBits(cond)
	switch {
	case !isConst:
		return &typed.If{StmtAt: s.StmtAt, Attrs: s.Attrs, Cond: cond, Then: cp.block(s.Then), Else: cp.block(s.Else)}
	case bits != 0:
		return cp.block(s.Then)
	case s.Else != nil:
		return cp.block(s.Else)
	}
	return &typed.Block{StmtAt: s.StmtAt}
}
