package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A type meets a requirement if a function with the requirement's signature can pass its
// parameters on to the member of that name. That one rule lets a field meet a property, a
// static method an ordinary one, and a more general function a narrower one.
//
//	interface IShape { float scaled(int n); }
//	struct Disc : IShape { float scaled(float k); } // meets it, since scaled(n) would compile

// conformerOf returns the type for which f is an instance of an interface's member, or nil.
func conformerOf(f *typed.Func) *Type {
	sym := symbolOf(f)
	if !sym.inInterface() {
		return nil
	}
	return f.Args[len(sym.parent().aggregate.inner.identity())-1]
}

// witness returns the function that runs for f: f itself, unless it is a requirement of an
// interface and its conformer is known.
func (c *checker) witness(f *typed.Func) *typed.Func {
	if conformerOf(f) == nil || f.Open != nil || typed.AnyGeneric(f.Args) || c.isDerived(symbolOf(f)) {
		return f
	}
	if known := c.conformances.witnesses[f]; known != nil {
		return known
	}
	c.conformances.witnesses[f] = f
	in := f.Symbol.(*instance)
	defer c.leave(c.enter(c.decls.prelude.scope))
	c.origin = in
	var x Expr
	if problem := c.attempt(func() { x = c.forward(f) }); problem != nil {
		if !in.sym.hasBody() && !c.report.HasErrors() {
			c.errorf(in.site, "%s cannot serve as %s: %s", conformerOf(f), f.QualifiedName(), problem.Message)
		}
		return f
	}
	if direct := forwardsTo(f, x); direct != nil && !c.limitsDerivatives(f, direct) {
		c.conformances.witnesses[f] = direct
		return direct
	}
	in.state, in.body = finished, &typed.Block{StmtAt: at(f.Pos), Stmts: []typed.Stmt{c.returning(f.Pos, x)}}
	if f.Constructor {
		in.body.Stmts = slices.Insert(in.body.Stmts, 0, typed.Stmt(&typed.Declare{StmtAt: at(f.Pos), Var: f.This}))
	}
	return f
}

// forward returns the expression by which a conformer does what the requirement f asks.
func (c *checker) forward(f *typed.Func) Expr {
	sym, self, pos := symbolOf(f), conformerOf(f), f.Pos
	saved := c.fn
	c.fn = &function{witness: true, this: f.This, throws: f.Throws}
	defer func() { c.fn = saved }()
	args := make([]Expr, len(f.Params))
	for i, p := range f.Params {
		args[i] = &typed.Name{Node: node(pos, p.Type), Var: p}
	}
	var spread sharer
	args = c.spreadPacks(&spread, args)
	if f.Constructor {
		k := &call{pos: pos, name: self.String(), members: c.constructorsOf(self), args: args}
		needsConstructor := len(args) > 0 && !c.isOperand(self)
		if c.hasMatch(k) || needsConstructor {
			return spread.around(c.call(k))
		}
		return c.construct(pos, self, args)
	}
	if prop := sym.scope.owner; prop.kind == symProperty {
		return c.forwardAccessor(f, prop, args)
	}
	k := &call{pos: pos, name: sym.name, members: c.membersOf(self, sym.name), args: args}
	if f.This != nil {
		k.recv = c.this(pos)
	}
	if len(k.members) == 0 || k.members[0].sym.kind != symFunc {
		return c.fail(pos, "it has no function %s", sym.name)
	}
	if own := f.Args[len(f.Args)-len(sym.own()):]; len(own) > 0 {
		k.explicit = own
		if !c.hasMatch(k) {
			k.explicit = nil
		}
	}
	x := c.call(k)
	if call, ok := x.(*typed.Call); ok && call.Func.Throws != nil && call.Func.Throws != f.Throws {
		return c.fail(pos, "%s throws %s, which the requirement does not", sym.name, call.Func.Throws)
	}
	return spread.around(c.convert(x, f.Result))
}

func (c *checker) hasMatch(k *call) bool {
	best, _ := c.bestMatch(k)
	return best != nil
}

func (c *checker) forwardAccessor(f *typed.Func, prop *symbol, args []Expr) Expr {
	pos := f.Pos
	var x Expr
	switch {
	case f.This == nil:
		x = c.staticMember(pos, conformerOf(f), prop.name)
	case prop.name == subscriptName:
		x = c.index(pos, c.this(pos), args[:len(prop.signature.Params)])
	default:
		x = c.selectMember(pos, c.this(pos), prop.name)
	}
	switch {
	case c.isBad(x):
		return x
	case f.Name == "set":
		x = c.target(pos, x)
		if c.isBad(x) {
			return x
		}
		return c.cast(pos, c.assign(pos, x, last(args)), c.Void)
	case f.Name == "ref" && isAddressable(x) && x.Type() == f.Result:
		return x
	}
	return c.convert(x, f.Result)
}

// forwardsTo returns the function to which x passes exactly the parameters of f, or nil.
func forwardsTo(f *typed.Func, x Expr) *typed.Func {
	var to *typed.Func
	var recv Expr
	var args []Expr
	if seq, ok := x.(*typed.Seq); ok && f.Name == "set" {
		if assign, ok := seq.First.(*typed.Assign); ok {
			if access, ok := assign.Place.(*typed.Access); ok {
				to, recv, args = access.Set, access.Recv, append(slices.Clip(access.Args), assign.X)
			}
		}
	}
	switch x := x.(type) {
	case *typed.Call:
		to, recv, args = x.Func, x.Recv, x.Args
	case *typed.Access:
		to, recv, args = x.Get, x.Recv, x.Args
		if f.Name == "ref" {
			to = x.Ref
		}
	}
	isName := func(x Expr, v *typed.Var) bool {
		name, ok := x.(*typed.Name)
		return ok && name.Var == v
	}
	if to == nil || to == f {
		return to
	}
	sameDirection := func(p, q *typed.Var) bool { return p.Dir == q.Dir }
	sameSignature := to.Throws == f.Throws && slices.EqualFunc(to.Params, f.Params, sameDirection)
	passesReceiver := !hasReceiver(f) || isName(recv, f.This)
	if !sameSignature || !passesReceiver || !slices.EqualFunc(args, f.Params, isName) {
		return nil
	}
	return to
}
