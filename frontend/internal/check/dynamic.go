package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// dynamicTypes is what the checker knows about values of interface types.
type dynamicTypes struct {
	written    map[*typed.Var]bool
	registered map[*Type][]typed.Conformer // by interface
}

func (d *dynamicTypes) markWritten(param *typed.Var) {
	if d.written == nil {
		d.written = map[*typed.Var]bool{}
	}
	d.written[param] = true
}

// fitsDynamic reports whether a value of type t can be held by the dynamic type to.
func (c *checker) fitsDynamic(t, to *Type) bool {
	return to.Kind != typed.Assoc && c.conforms(t, to)
}

func (c *checker) wrap(x Expr, to *Type) Expr {
	if inner, ok := x.(*typed.Wrap); ok {
		x = inner.X
	}
	t := x.Type()
	if t == to || t == c.invalid {
		return x
	}
	return &typed.Wrap{Node: node(x.Pos(), to), X: x}
}

// openType returns the dynamic type on whose tag the choice of f depends, or nil.
func (c *checker) openType(f *typed.Func) *Type {
	if self := conformerOf(f); self != nil && self.IsDynamic() {
		return self
	}
	if i := c.openParam(f); i >= 0 {
		return f.Args[i]
	}
	return nil
}

// openParam returns the index of a generic parameter that can stand for the type inside an
// interface value, or -1. That takes one operand of its type and no other that holds it, since
// two values of an interface need not hold the same type.
func (c *checker) openParam(f *typed.Func) int {
	if !slices.ContainsFunc(f.Args, (*Type).IsDynamic) {
		return -1
	}
	generic := &symbolOf(f).signature.Func
	operands := generic.Params
	if generic.This != nil && !generic.Constructor {
		operands = append([]*typed.Var{generic.This}, operands...)
	}
	for _, p := range operands {
		t := p.Type
		if t.Kind != typed.Param || p.Dir == typed.Out || !f.Args[t.Decl.Index].IsDynamic() || len(c.assumedBounds(t)) == 0 {
			continue
		}
		if !slices.ContainsFunc(operands, func(q *typed.Var) bool { return q != p && holdsParam(q.Type, t) }) {
			return t.Decl.Index
		}
	}
	return -1
}

// holdsParam reports whether t mentions a generic parameter, other than through its associated types.
func holdsParam(t, param *Type) bool {
	return t == param || t.Kind != typed.Assoc && slices.ContainsFunc(t.Args, func(arg *Type) bool { return holdsParam(arg, param) })
}

// Dispatch implements typed.Checker.
func (c *checker) Dispatch(f *typed.Func, concrete *Type) *typed.Func {
	in := f.Symbol.(*instance)
	defer c.leave(c.enter(c.prelude.scope))
	c.origin = in
	args := slices.Clone(f.Args)
	for i, arg := range args {
		if arg.Kind == typed.Assoc && arg != f.Open {
			args[i] = c.resolveAssociated(arg, f.Open, concrete)
		}
	}
	if conformerOf(f) != f.Open {
		args[c.openParam(f)] = concrete
		return c.callee(in.sym, args, in.site)
	}
	iface := in.sym.parent()
	self := len(iface.aggregate.inner.identity()) - 1
	args[self] = concrete
	// The arguments of the interface may be associated types of another value, which only the conformer can tell.
	if facets := c.facetsOf(concrete, iface); len(facets) == 1 {
		copy(args[:self], facets[0].Args)
	}
	return c.callee(in.sym, args, in.site)
}

// resolveAssociated returns what t, an associated type of dynamic, is when that holds a concrete type.
func (c *checker) resolveAssociated(t, dynamic, concrete *Type) *Type {
	switch {
	case t == dynamic:
		return concrete
	case t.Kind != typed.Assoc:
		return t
	}
	defer c.leave(c.enter(c.prelude.scope))
	args := slices.Clone(t.Args)
	args[len(args)-1] = c.resolveAssociated(last(args), dynamic, concrete)
	return c.associated(declOf(t), args)
}

// associatedOf names t, an associated type of whatever the interface value x holds.
func (c *checker) associatedOf(pos diag.Pos, x Expr, t *Type) Expr {
	if !t.IsDynamic() {
		return c.typeName(pos, t)
	}
	return &typeName{c.noValue(pos), t, c.byConformer(x, t, func(concrete, dynamic, t *Type) Expr {
		return c.wrap(&typed.Zero{Node: node(pos, c.resolveAssociated(t, dynamic, concrete))}, t)
	})}
}

// knownInside returns the concrete value that x has just been made from, or nil.
func knownInside(x Expr, t *Type) Expr {
	if w, ok := x.(*typed.Wrap); ok && w.T == t && !w.X.Type().IsDynamic() && !w.X.Type().Generic {
		return w.X
	}
	return nil
}

// devirtualize resolves a dynamic call whose deciding operand has a known type.
func (c *checker) devirtualize(x *typed.Call) Expr {
	operands := append([]Expr{x.Recv}, x.Args...)
	i := slices.IndexFunc(operands, func(operand Expr) bool { return operand != nil && operand.Type() == x.Func.Open })
	if i < 0 || knownInside(operands[i], x.Func.Open) == nil || anyGeneric(x.Func.Args) {
		return x
	}
	operands[i] = knownInside(operands[i], x.Func.Open)
	f := c.Dispatch(x.Func, operands[i].Type())
	direct := &typed.Call{Node: node(x.At, f.Result), Func: f, Recv: operands[0], Args: operands[1:]}
	if f.This == nil || f.Constructor {
		direct.Recv = nil
	}
	for j, arg := range direct.Args {
		if want := f.Params[j].Type; arg.Type() != want {
			if w, ok := arg.(*typed.Wrap); !ok || w.X.Type() != want {
				return x
			}
			direct.Args[j] = arg.(*typed.Wrap).X
		}
	}
	switch {
	case f.Result == x.T:
		return c.settleCall(direct)
	case x.T.IsDynamic():
		return c.wrap(c.settleCall(direct), x.T)
	}
	return x
}

// settleAccess resolves a dynamic property or subscript whose object has a known type.
func (c *checker) settleAccess(x *typed.Access) Expr {
	if x.Recv == nil || x.Get == nil || x.Get.Open == nil || anyGeneric(x.Get.Args) {
		return x
	}
	inside := knownInside(x.Recv, x.Get.Open)
	if inside == nil || c.Dispatch(x.Get, inside.Type()).Result != x.T {
		return x
	}
	direct := &typed.Access{Node: x.Node, Recv: inside, Args: x.Args, Get: c.Dispatch(x.Get, inside.Type())}
	if x.Set != nil {
		direct.Set = c.Dispatch(x.Set, inside.Type())
	}
	return direct
}

// byConformer returns the value of type t that each gives for the type that the dynamic x holds.
func (c *checker) byConformer(x Expr, t *Type, each func(concrete, dynamic, t *Type) Expr) Expr {
	if t.Generic || x.Type().Generic {
		return c.convertLater(x, t, func(x Expr, t *Type) Expr { return c.byConformer(x, t, each) })
	}
	return &typed.ByConformer{Node: node(x.Pos(), t), X: x, For: func(concrete *Type) Expr {
		defer c.leave(c.enter(c.prelude.scope))
		return each(concrete, x.Type(), t)
	}}
}

func (c *checker) holdsType(pos diag.Pos, x Expr, want *Type) Expr {
	return &typed.Holds{Node: node(pos, c.boolean), X: x, Want: want}
}

func (c *checker) typeTest(e *syntax.TypeTest) Expr {
	x, want := c.expr(e.X), c.typeExpr(e.Type)
	if t := c.asType(x); t != nil && !e.As {
		return c.isType(e.At, t, want)
	}
	if x = c.value(x); c.isBad(x) || want == c.invalid {
		return c.bad(e.At)
	}
	switch t := x.Type(); {
	case want.IsDynamic() && t.IsDynamic() && !c.conforms(t, want):
		return c.fail(e.At, "is and as ask for a concrete type, and %s is an interface", want)
	case !t.IsDynamic() && !t.Generic && !want.Generic && !want.IsDynamic() && t != want && c.distance(t, want) == 0 && c.origin == nil:
		return c.fail(e.At, "a value of type %s is never %s", t, want)
	}
	return c.testValue(e.At, x, want, e.As)
}

func (c *checker) isType(pos diag.Pos, t, want *Type) Expr {
	if t == c.invalid || want == c.invalid {
		return c.bad(pos)
	}
	if t.Generic || want.Generic {
		return c.later(pos, c.boolean, nil, []*Type{t, want}, func(_ []Expr, types []*Type) Expr { return c.isType(pos, types[0], types[1]) })
	}
	return c.boolConst(pos, c.conforms(t, want))
}

// testValue returns "x is want" or "x as want".
func (c *checker) testValue(pos diag.Pos, x Expr, want *Type, as bool) Expr {
	t, result := x.Type(), c.boolean
	if as {
		result = c.optionalOf(pos, want)
	}
	switch {
	case t.Generic || want.Generic:
		return c.later(pos, result, []Expr{x}, []*Type{want}, func(operands []Expr, types []*Type) Expr {
			return c.testValue(pos, operands[0], types[0], as)
		})
	case c.conforms(t, want) && as:
		return c.convert(c.convert(x, want), result)
	case c.conforms(t, want):
		return c.boolConst(pos, true)
	case !t.IsDynamic() || t.Kind != typed.Assoc && !c.conforms(want, t):
		return c.defaultValue(pos, result)
	case !as:
		return c.holdsType(pos, x, want)
	}
	var s sharer
	x = s.share(x)
	some := c.convert(&typed.Unwrap{Node: node(pos, want), X: x}, result)
	return s.around(c.choice(pos, c.holdsType(pos, x, want), some, &typed.Zero{Node: node(pos, result)}))
}

// noteTests remembers the conformances that a condition establishes, for optional constraints.
func (c *checker) noteTests(cond syntax.Expr) {
	switch e := cond.(type) {
	case *syntax.Paren:
		c.noteTests(e.X)
	case *syntax.Binary:
		if e.Op == syntax.LogicalAnd {
			c.noteTests(e.X)
			c.noteTests(e.Y)
		}
	case *syntax.TypeTest:
		c.fn.tested = append(c.fn.tested, constraint{subject: c.typeOfOperand(e.X), bound: c.typeExpr(e.Type)})
	}
}
