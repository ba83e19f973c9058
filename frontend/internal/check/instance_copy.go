package check

import (
	"fmt"

	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A copier makes the instance of a checked tree.
type copier struct {
	c *checker
	substitution
	vars    map[*typed.Var]*typed.Var
	targets map[typed.Stmt]typed.Stmt
}

func (c *checker) newCopier(args []*Type) *copier {
	return &copier{c: c, substitution: substitution{args: args}, vars: map[*typed.Var]*typed.Var{}}
}

func (cp *copier) typ(t *Type) *Type { return cp.c.apply(t, cp.substitution) }

func (cp *copier) node(n typed.Node) typed.Node { return node(n.At, cp.typ(n.T)) }

// declare returns the copy of a variable that the tree declares.
func (cp *copier) declare(v *typed.Var) *typed.Var {
	if v != nil && (cp.vars[v] == nil || v.Name != "this") {
		cp.vars[v] = cp.c.substVar(v, cp.substitution)
	}
	return cp.vars[v]
}

func (cp *copier) function(f *typed.Func, at typed.Node) *typed.Func {
	if f == nil || !anyGeneric(f.Args) {
		return f
	}
	return cp.c.callee(symbolOf(f), cp.c.applyAll(nil, f.Args, cp.substitution), at.At)
}

func (cp *copier) exprs(list []Expr) []Expr {
	copies := make([]Expr, len(list))
	for i, x := range list {
		copies[i] = cp.expr(x)
	}
	return copies
}

func (cp *copier) expr(x Expr) Expr {
	c := cp.c
	switch x := x.(type) {
	case nil:
		return nil
	case *typed.Text, *bad, *noneLiteral:
		return x
	case *typed.Const:
		own := *x
		own.Node = cp.node(x.Node)
		return &own
	case *symbolic:
		return c.valueExpr(x.At, cp.typ(x.value), cp.typ(x.T))
	case *stand:
		return &stand{cp.node(x.Node)}
	case *initList:
		return &initList{x.Node, cp.exprs(x.elems)}
	case *late:
		return x.build(cp.exprs(x.operands), c.applyAll(nil, x.types, cp.substitution))
	case *expansion:
		return cp.expansion(x)
	case *packElement:
		return cp.packElement(x)
	case *typed.Name:
		return cp.name(x)
	case *typed.Call:
		return cp.call(x)
	case *typed.Access:
		return c.settleAccess(&typed.Access{
			Node: cp.node(x.Node), Recv: cp.expr(x.Recv), Args: cp.exprs(x.Args),
			Get: cp.function(x.Get, x.Node), Set: cp.function(x.Set, x.Node), Ref: cp.function(x.Ref, x.Node),
		})
	case *typed.Unary:
		return c.negation(x.At, x.Op, cp.expr(x.X))
	case *typed.Binary:
		return c.arithmetic(x.At, x.Op, cp.expr(x.X), cp.expr(x.Y))
	case *typed.Convert:
		if operand := cp.expr(x.X); isAddressable(operand) {
			return &typed.Convert{Node: cp.node(x.Node), X: operand}
		} else {
			return c.recast(operand, cp.typ(x.T))
		}
	case *typed.Cond:
		return cp.cond(x)
	case *typed.Wrap:
		return c.wrap(cp.expr(x.X), cp.typ(x.T))
	case *typed.Holds:
		return c.holdsType(x.At, cp.expr(x.X), cp.typ(x.Want))
	case *typed.Let:
		init := cp.expr(x.Init)
		return &typed.Let{Node: cp.node(x.Node), Init: init, Var: cp.declare(x.Var), Body: cp.expr(x.Body)}
	}
	return cp.plain(x)
}

// plain copies the nodes that instances have nothing to add to.
func (cp *copier) plain(x Expr) Expr {
	n := node(x.Pos(), cp.typ(x.Type()))
	switch x := x.(type) {
	case *typed.Zero:
		return &typed.Zero{Node: n}
	case *typed.Hole:
		return &typed.Hole{Node: n, Operand: x.Operand}
	case *typed.Deref:
		return &typed.Deref{Node: n, X: cp.expr(x.X)}
	case *typed.Temp:
		return &typed.Temp{Node: n, X: cp.expr(x.X)}
	case *typed.Unwrap:
		return &typed.Unwrap{Node: n, X: cp.expr(x.X)}
	case *typed.ByConformer:
		return &typed.ByConformer{Node: n, X: cp.expr(x.X), For: x.For}
	case *typed.Splat:
		return &typed.Splat{Node: n, X: cp.expr(x.X)}
	case *typed.Field:
		return &typed.Field{Node: n, X: cp.expr(x.X), Index: x.Index}
	case *typed.MakeUnion:
		return &typed.MakeUnion{Node: n, X: cp.expr(x.X), Index: x.Index}
	case *typed.BitField:
		return &typed.BitField{Node: n, X: cp.expr(x.X), Offset: x.Offset, Width: x.Width}
	case *typed.Index:
		return &typed.Index{Node: n, X: cp.expr(x.X), I: cp.expr(x.I)}
	case *typed.Swizzle:
		return &typed.Swizzle{Node: n, X: cp.expr(x.X), Picks: x.Picks}
	case *typed.Construct:
		return &typed.Construct{Node: n, Args: cp.exprs(x.Args)}
	case *typed.Logical:
		return &typed.Logical{Node: n, Op: x.Op, X: cp.expr(x.X), Y: cp.expr(x.Y)}
	case *typed.Select:
		return &typed.Select{Node: n, If: cp.expr(x.If), Then: cp.expr(x.Then), Else: cp.expr(x.Else)}
	case *typed.Assign:
		return &typed.Assign{Node: n, Place: cp.expr(x.Place), X: cp.expr(x.X)}
	case *typed.Update:
		return &typed.Update{Node: n, Place: cp.expr(x.Place), Operand: cp.expr(x.Operand), New: cp.expr(x.New), Postfix: x.Postfix}
	case *typed.Seq:
		return &typed.Seq{Node: n, First: cp.expr(x.First), Then: cp.expr(x.Then)}
	}
	panic(fmt.Sprintf("check: cannot copy %T", x))
}

func (cp *copier) name(x *typed.Name) Expr {
	c, v := cp.c, x.Var
	if own := cp.vars[v]; own != nil {
		name := &typed.Name{Node: node(x.At, own.Type), Var: own}
		if x.T.IsDynamic() && !own.Type.IsDynamic() && !x.T.Generic {
			return c.wrap(name, x.T)
		}
		return name
	}
	if in, ok := v.Symbol.(*instance); ok {
		v = c.staticVar(in.sym, c.applyAll(nil, in.args, cp.substitution))
	}
	name := &typed.Name{Node: node(x.At, v.Type), Var: v}
	if k := c.folded(name); k != nil {
		return k
	}
	return name
}

func (cp *copier) call(x *typed.Call) Expr {
	own := &typed.Call{Node: cp.node(x.Node), Func: cp.function(x.Func, x.Node), Recv: cp.expr(x.Recv), Args: cp.exprs(x.Args)}
	if own.Func.Open == nil && (own.Func.This == nil || own.Func.Constructor) {
		own.Recv = nil
	}
	return cp.c.settleCall(own)
}

func (cp *copier) cond(x *typed.Cond) Expr {
	cond := cp.expr(x.If)
	if bits, ok := constBits(cond); ok {
		return cp.expr([...]Expr{x.Else, x.Then}[bits])
	}
	return &typed.Cond{Node: cp.node(x.Node), If: cond, Then: cp.expr(x.Then), Else: cp.expr(x.Else)}
}

// target notes the copy of a statement that a break can name, and returns it.
func target[S typed.Stmt](cp *copier, original, own S) S {
	if cp.targets == nil {
		cp.targets = map[typed.Stmt]typed.Stmt{}
	}
	cp.targets[original] = own
	return own
}

func (cp *copier) block(b *typed.Block) *typed.Block {
	if b == nil {
		return nil
	}
	own := &typed.Block{StmtAt: b.StmtAt, End: b.End, Broken: b.Broken}
	if b.Broken {
		target(cp, b, own)
	}
	own.Stmts = cp.stmts(b.Stmts)
	return own
}

func (cp *copier) stmts(list []typed.Stmt) []typed.Stmt {
	copies := make([]typed.Stmt, len(list))
	for i, s := range list {
		copies[i] = cp.stmt(s)
	}
	return copies
}

func (cp *copier) stmt(s typed.Stmt) typed.Stmt {
	switch s := s.(type) {
	case *typed.Block:
		return cp.block(s)
	case *typed.Declare:
		own := &typed.Declare{StmtAt: s.StmtAt, Var: cp.declare(s.Var), Init: cp.expr(s.Init), Courtesy: s.Courtesy}
		if own.Init != nil && (isUnsized(own.Var.Type) || own.Var.Type.Kind == typed.Function) {
			own.Var.Type = own.Init.Type()
		}
		// A variable that keeps what it began with needs no tag.
		if inside := knownInside(own.Init, s.Var.Type); inside != nil && s.Var.Storage == typed.Local && !cp.c.dynamic.written[s.Var] {
			own.Var.Type, own.Init = inside.Type(), inside
		} else if cp.c.dynamic.written[s.Var] {
			cp.c.dynamic.markWritten(own.Var)
		}
		return own
	case *typed.Eval:
		return &typed.Eval{StmtAt: s.StmtAt, X: cp.expr(s.X)}
	case *typed.If:
		return cp.ifStmt(s)
	case *typed.Loop:
		own := target(cp, s, &typed.Loop{StmtAt: s.StmtAt, Attrs: s.Attrs, TestLast: s.TestLast})
		own.Cond, own.Step, own.Body = cp.expr(s.Cond), cp.expr(s.Step), cp.block(s.Body)
		return own
	case *typed.Switch:
		own := target(cp, s, &typed.Switch{StmtAt: s.StmtAt, Attrs: s.Attrs, Tag: cp.expr(s.Tag)})
		for _, k := range s.Cases {
			own.Cases = append(own.Cases, &typed.Case{Values: k.Values, Default: k.Default, Stmts: cp.stmts(k.Stmts)})
		}
		for i, k := range s.Cases {
			for _, label := range k.Open {
				cp.c.settleLabel(own, own.Cases[i], cp.expr(label))
			}
		}
		return own
	case *typed.Break:
		return &typed.Break{StmtAt: s.StmtAt, Target: cp.targets[s.Target]}
	case *typed.Continue:
		return &typed.Continue{StmtAt: s.StmtAt, Target: cp.targets[s.Target].(*typed.Loop)}
	case *typed.Return:
		return cp.c.returning(s.At, cp.expr(s.X))
	case *typed.Defer:
		return &typed.Defer{StmtAt: s.StmtAt, Body: cp.block(s.Body)}
	case *typed.Throw:
		return &typed.Throw{StmtAt: s.StmtAt, X: cp.expr(s.X)}
	case *typed.Catch:
		return &typed.Catch{StmtAt: s.StmtAt, Body: cp.block(s.Body), Err: cp.declare(s.Err), Handler: cp.block(s.Handler)}
	}
	return s
}

// ifStmt drops the branch that this instance cannot take, which may rest on a conformance that it lacks.
func (cp *copier) ifStmt(s *typed.If) typed.Stmt {
	cond := cp.expr(s.Cond)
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
