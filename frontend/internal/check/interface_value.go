package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A value of an interface type is dynamic: it holds one of the types that conform, and a tag that
// tells which. This file makes such values, and asks what they hold.
//
//	IShape shape = circle;
//	if (shape is Circle) ...

// fitsDynamic reports whether a value of type t can be held by the dynamic type to.
func (c *checker) fitsDynamic(t, to *Type) bool {
	if to.Kind == typed.Assoc {
		return isHeld(to) && t == last(to.Args)
	}
	return c.conforms(t, to)
}

func (c *checker) wrap(x Expr, to *Type) Expr {
	if inner, ok := x.(*typed.Wrap); ok {
		x = inner.X
	}
	t := x.Type()
	if t == to || t == c.Invalid {
		return x
	}
	areKnown := !t.Generic && !to.Generic
	if i := slices.IndexFunc(t.Args, isHeld); i >= 0 && t.Kind == typed.Struct && areKnown {
		return c.wrapOpened(x, t.Args[i], to)
	}
	return &typed.Wrap{Node: node(x.Pos(), to), X: x}
}

// byConformer returns the value of type t that each gives for the type that the dynamic x holds.
func (c *checker) byConformer(x Expr, t *Type, each func(concrete, dynamic, t *Type) Expr) Expr {
	if t.Generic || x.Type().Generic {
		return c.convertInInstance(x, t, func(x Expr, t *Type) Expr { return c.byConformer(x, t, each) })
	}
	return &typed.ByConformer{Node: node(x.Pos(), t), X: x, For: func(concrete *Type) Expr {
		defer c.leave(c.enter(c.decls.prelude.scope))
		return each(concrete, x.Type(), t)
	}}
}

func (c *checker) holdsType(pos diag.Pos, x Expr, want *Type) Expr {
	return &typed.Holds{Node: node(pos, c.Bool), X: x, Want: want}
}

func (c *checker) typeTest(e *syntax.TypeTest) Expr {
	x, want := c.expr(e.X), c.typeExpr(e.Type)
	if name, ok := x.(*typeName); ok && name.sample != nil && !e.As {
		x = name.sample
	} else if t := c.asType(x); t != nil && !e.As {
		if c.areUnrelated(t, want) {
			return c.fail(e.At, "%s is never %s", t, want)
		}
		c.checkAsksForInterface(e, t, want)
		return c.isType(e.At, t, want)
	}
	x = c.value(x)
	if c.isBad(x) || want == c.Invalid {
		return c.bad(e.At)
	}
	switch t := x.Type(); {
	case want.IsDynamic() && t.IsDynamic() && !c.conforms(t, want):
		return c.fail(e.At, "is and as ask for a concrete type, and %s is an interface", want)
	case c.areUnrelated(t, want):
		return c.fail(e.At, "a value of type %s is never %s", t, want)
	}
	c.checkAsksForInterface(e, x.Type(), want)
	return c.testValue(e.At, x, want, e.As)
}

// checkAsksForInterface refuses "as I", and "T is I" unless a constraint, optional or not, names I for T.
func (c *checker) checkAsksForInterface(e *syntax.TypeTest, t, want *Type) {
	if want.Kind != typed.Interface || !c.isStrictSource() || t == c.Invalid {
		return
	}
	if e.As {
		c.errorf(e.At, "as asks for a concrete type, and %s is an interface", want)
		return
	}
	for k := range c.assumptions() {
		if k.optional && c.equal(k.subject, t) {
			return
		}
	}
	if t.Kind == typed.Param && !c.conforms(t, want) {
		c.errorf(e.At, "to ask whether %s conforms to %s, declare it with where optional %[1]s : %[2]s", t, want)
	}
}

// areUnrelated reports whether the source names two concrete types, of which one is never the other.
func (c *checker) areUnrelated(t, want *Type) bool {
	areConcrete := isConcrete(t) && isConcrete(want)
	return areConcrete && !c.conforms(t, want) && c.isAsWritten()
}

func (c *checker) isType(pos diag.Pos, t, want *Type) Expr {
	if t == c.Invalid || want == c.Invalid {
		return c.bad(pos)
	}
	if t.Generic || want.Generic {
		return c.deferOnTypes(pos, c.Bool, []*Type{t, want}, func(types []*Type) Expr {
			return c.isType(pos, types[0], types[1])
		})
	}
	asksAboutTag := t.IsDynamic() && !want.IsDynamic()
	if asksAboutTag && (t.Kind == typed.Assoc || c.conforms(want, t)) {
		return c.fail(pos, "whether %s is %s depends on a value; test the value with is", t, want)
	}
	return c.boolConst(pos, c.conforms(t, want))
}

// testValue returns "x is want" or "x as want".
func (c *checker) testValue(pos diag.Pos, x Expr, want *Type, as bool) Expr {
	t, result := x.Type(), c.Bool
	if as {
		result = c.optionalOf(pos, want)
	}
	switch {
	case t.Generic || want.Generic:
		return c.deferToInstance(pos, result, []Expr{x}, []*Type{want}, func(operands []Expr, types []*Type) Expr {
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
