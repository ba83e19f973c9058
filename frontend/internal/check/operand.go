package check

import (
	"strconv"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// An operand is an Expr. These kinds of it never leave the checker, and all but the last
// three have the invalid type.
type (
	// bad stands for an expression whose error has been reported.
	bad struct{ typed.Node }

	typeName struct {
		typed.Node
		named *Type
		mods  syntax.Modifiers // that the type was written with
		// sample is set for an associated type of an interface value, as in shape.Vertex. It is a
		// value of that type, of which only the tag counts: that tells which type is meant.
		sample Expr
	}

	spaceName struct {
		typed.Node
		sym *symbol
	}

	// builtinName is vector, sizeof or one of their kin.
	builtinName struct {
		typed.Node
		name string
	}

	// overloads are functions that await a call, or generics that await their arguments.
	overloads struct {
		typed.Node
		name     string
		members  []member
		recv     Expr // or nil
		explicit []*Type
		samples  []Expr // of those that are types of interface values
	}

	// initList and noneLiteral await the type that they are to have.
	initList struct {
		typed.Node
		elems []Expr
	}
	noneLiteral struct{ typed.Node }

	// symbolic is an integer that depends on generic parameters.
	symbolic struct {
		typed.Node
		value *Type
	}

	// deferred is an operation whose form depends on generic arguments. Each instance builds it
	// from its own copies of the operands and types: T(0) may become a constant or a call.
	deferred struct {
		typed.Node
		operands []Expr
		types    []*Type
		build    builder
		// isPlace is set if it can be written whenever its first operand can.
		isPlace bool
	}

	// placeholder is any value of its type, for asking what would happen to one.
	placeholder struct{ typed.Node }
)

func node(pos diag.Pos, t *Type) typed.Node { return typed.Node{At: pos, T: t} }

func (c *checker) noValue(pos diag.Pos) typed.Node { return node(pos, c.Invalid) }

func (c *checker) bad(pos diag.Pos) Expr {
	if c.checking != nil {
		c.checking.faulty = true
	}
	return &bad{c.noValue(pos)}
}

func (c *checker) typeName(pos diag.Pos, t *Type) Expr {
	if t == c.Invalid {
		return c.bad(pos)
	}
	t, mods := split(t)
	return &typeName{Node: c.noValue(pos), named: t, mods: mods}
}

func (c *checker) placeholder(pos diag.Pos, t *Type) Expr { return &placeholder{node(pos, t)} }

// isName reports whether x has no type of its own, though nothing is wrong with it.
func isName(x Expr) bool {
	switch x.(type) {
	case *typeName, *spaceName, *builtinName, *overloads, *initList, *noneLiteral:
		return true
	}
	return false
}

// isBad reports whether one of the operands stands for a reported error.
func (c *checker) isBad(operands ...Expr) bool {
	for _, x := range operands {
		if x.Type() == c.Invalid && !isName(x) {
			return true
		}
	}
	return false
}

// deferToInstance returns an operation that is built once its types are known.
func (c *checker) deferToInstance(pos diag.Pos, t *Type, operands []Expr, types []*Type, build builder) *deferred {
	return &deferred{Node: node(pos, t), operands: operands, types: types, build: build}
}

// A builder makes an operation from one instance's copies of its operands and types.
type builder func(operands []Expr, types []*Type) Expr

// deferOn is deferToInstance for an operation on one value.
func (c *checker) deferOn(pos diag.Pos, t *Type, x Expr, build func(Expr) Expr) *deferred {
	return c.deferToInstance(pos, t, []Expr{x}, nil, func(xs []Expr, _ []*Type) Expr { return build(xs[0]) })
}

// deferOnTypes is deferToInstance for an operation on types alone.
func (c *checker) deferOnTypes(pos diag.Pos, t *Type, types []*Type, build func([]*Type) Expr) *deferred {
	return c.deferToInstance(pos, t, nil, types, func(_ []Expr, types []*Type) Expr { return build(types) })
}

// value makes sure that x can be read, and replaces a named constant by its value.
func (c *checker) value(x Expr) Expr {
	switch x := x.(type) {
	case *typed.Name:
		if k := c.folded(x); k != nil {
			return k
		}
	case *typed.Access:
		return c.readable(x)
	case *initList:
		return c.fail(x.At, "an initializer list needs a type to initialize, and there is none here")
	case *noneLiteral:
		return c.fail(x.At, "none needs an Optional type to take, and there is none here")
	case *typeName, *spaceName, *builtinName, *overloads:
		if name, ok := x.(*typeName); ok && name.named.IsPack() && name.named.IsValue() {
			pack := name.named
			return c.expansionOf(name.At, c.valueExpr(name.At, c.Each(pack), c.packValueType(pack)), pack)
		}
		return c.fail(x.Pos(), "expected a value, but this is %s", describe(x))
	}
	if t := c.reduce(x.Type()); t != x.Type() {
		return c.retype(x, t)
	}
	return x
}

// retype gives x a type that constraints make equal to its own.
func (c *checker) retype(x Expr, t *Type) Expr {
	same := c.deferOn(x.Pos(), t, x, func(x Expr) Expr { return x })
	same.isPlace = true
	return same
}

// describe says what an operand is, for a message.
func describe(x Expr) string {
	switch x := x.(type) {
	case *typeName:
		return "the type " + x.named.String()
	case *spaceName:
		return "the namespace " + x.sym.name
	case *builtinName:
		return "the built-in " + x.name
	case *overloads:
		if sym := x.members[0].sym; sym.kind != symFunc {
			return "the generic " + kindWord(sym) + " " + x.name
		}
		return "the function " + x.name
	case *initList:
		return "an initializer list"
	case *noneLiteral:
		return "none"
	case *typed.Name:
		return "the variable " + x.Var.Name
	}
	return "a value of type " + x.Type().String()
}

// spellType names the type of an operand, for a message.
func spellType(x Expr) string {
	switch x := x.(type) {
	case *initList:
		return "{" + spellTypes(x.elems) + "}"
	case *noneLiteral:
		return "none"
	case *overloads:
		return "function"
	}
	return x.Type().String()
}

func spellTypes(operands []Expr) string {
	const most = 12
	text := ""
	for i, x := range operands {
		if i > 0 {
			text += ", "
		}
		if i == most {
			return text + "..."
		}
		text += spellType(x)
	}
	return text
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// A sharer lets the parts of an operand be used one by one, though it is evaluated once.
//
//	float2x2(f()) // let t = f() in {t.xy, t.zw}
type sharer struct{ lets []*typed.Let }

// share returns an expression for the value of x that can be repeated.
func (s *sharer) share(x Expr) Expr {
	if _, isConst := x.(*typed.Const); isConst || s.owns(x) {
		return x
	}
	v := &typed.Var{DeclHead: typed.DeclHead{Pos: x.Pos()}, Type: x.Type()}
	s.lets = append(s.lets, &typed.Let{Var: v, Init: x})
	return &typed.Name{Node: node(x.Pos(), v.Type), Var: v}
}

// owns reports whether x is a part of a value that has been shared.
func (s *sharer) owns(x Expr) bool {
	switch x := x.(type) {
	case *typed.Name:
		return x.Var.Name == "" && x.Var.Syntax == nil && x.Var.Storage == typed.Local
	case *typed.Field:
		return s.owns(x.X)
	case *typed.Index:
		_, isConst := x.I.(*typed.Const)
		return isConst && s.owns(x.X)
	}
	return false
}

// around returns body with the evaluation of the shared values before it.
func (s *sharer) around(body Expr) Expr {
	for i := len(s.lets) - 1; i >= 0; i-- {
		s.lets[i].Node, s.lets[i].Body = node(body.Pos(), body.Type()), body
		body = s.lets[i]
	}
	return body
}
