package bwsl

import (
	"maps"
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

func (e *env) exprs(list []syntax.Expr) []syntax.Expr {
	out := make([]syntax.Expr, len(list))
	for i, x := range list {
		out[i] = e.expr(x)
	}
	return out
}

// expr translates an expression, which may be nil.
func (e *env) expr(x syntax.Expr) syntax.Expr {
	if x == nil {
		return nil
	}
	if !e.spend(x.Pos()) {
		return &syntax.BadExpr{}
	}
	if e.isLost(x) {
		return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: x.Pos()}}
	}
	switch x := x.(type) {
	case *syntax.Literal:
		c, err := literal(x)
		if err != nil {
			return e.errorf(x.At, "%s", err.why)
		}
		return c.expr(x.At)
	case *syntax.Ident:
		return e.name(x)
	case *syntax.Paren:
		return &syntax.Paren{ExprAt: x.ExprAt, X: e.expr(x.X)}
	case *syntax.Unary:
		return e.unary(x)
	case *syntax.Binary:
		return e.binary(x)
	case *syntax.Assignment:
		value := e.expr(x.Y) // first, as it must not read the varying that this may define
		return &syntax.Assignment{ExprAt: x.ExprAt, Op: x.Op, X: e.target(x.X, x.Op == syntax.Assign), Y: value}
	case *syntax.Conditional:
		if e.isPointer(x.Then) || e.isPointer(x.Else) {
			return e.errorf(x.At, "?: cannot select a pointer; select the values, or repoint it in an if")
		}
		return &syntax.Conditional{ExprAt: x.ExprAt, Cond: e.expr(x.Cond), Then: e.expr(x.Then), Else: e.expr(x.Else)}
	case *syntax.Call:
		out := e.call(x)
		if call, ok := out.(*syntax.Call); ok {
			call.Last = x.Last // so that a message underlines the arguments too
		}
		return out
	case *syntax.Index:
		return e.index(x)
	case *syntax.Member:
		return e.member(x)
	case *syntax.InitList:
		return e.errorf(x.At, "a list in braces can only initialize a variable")
	}
	return x
}

func (e *env) name(x *syntax.Ident) syntax.Expr {
	if v := e.scope.value(x.Name); v != nil {
		return v.expr(x.At, x.Name)
	}
	switch {
	case x.Name == "self" && e.self != nil:
		return ident(x.At, "this")
	case x.Name == "self":
		return e.errorf(x.At, "self exists only in a method")
	case isNamespace(x.Name):
		return e.errorf(x.At, "%s is not a value: name one of its members, as in %[1]s.name", x.Name)
	case e.stage.kind == vertex && e.entry(attributes, x.Name) != nil:
		e.Diags.Warnf(x.At, "bare-attribute", "%s is an attribute: write attributes.%[1]s", x.Name)
		return e.attribute(&syntax.Member{ExprAt: x.ExprAt, Name: x.Name})
	case e.findType(x) != nil:
		return e.errorf(x.At, "%s is a type, not a value", x.Name)
	}
	builtin := strings.FieldsSeq("input output attributes resources variants")
	hint := suggest(e.scope, x.Name, func(s *scope) map[string]*value { return s.values }, builtin)
	return e.errorf(x.At, "unknown variable %q%s", x.Name, hint)
}

// expr returns a use of the value.
func (v *value) expr(at diag.Pos, name string) syntax.Expr {
	switch {
	case v.kind == selfField:
		return dot(ident(at, "this"), name)
	case v.decl != nil:
		return resolved(at, v.decl)
	case v.local != "":
		return ident(at, v.local)
	case v.known != nil:
		return v.known.expr(at)
	}
	return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: at}}
}

func (e *env) unary(x *syntax.Unary) syntax.Expr {
	switch {
	case x.Op == syntax.Xor && x.Postfix:
		return e.dereference(x)
	case x.Op == syntax.Xor:
		return e.address(x)
	case x.Op == syntax.Inc || x.Op == syntax.Dec:
		return &syntax.Unary{ExprAt: x.ExprAt, Op: x.Op, Postfix: x.Postfix, X: e.target(x.X, false)}
	}
	return &syntax.Unary{ExprAt: x.ExprAt, Op: x.Op, X: e.expr(x.X)}
}

func (e *env) binary(x *syntax.Binary) syntax.Expr {
	if x.Op == syntax.Eq || x.Op == syntax.Ne {
		// Comparing with a member asks which member a value is, whatever its payload.
		for _, sides := range [2][2]syntax.Expr{{x.X, x.Y}, {x.Y, x.X}} {
			if m := e.taggedMember(sides[1]); m != nil {
				tag := m.enum.tagOf(e.expr(sides[0]))
				return &syntax.Binary{ExprAt: x.ExprAt, Op: x.Op, X: tag, Y: m.tag().expr(x.At)}
			}
		}
	}
	return &syntax.Binary{ExprAt: x.ExprAt, Op: x.Op, X: e.expr(x.X), Y: e.expr(x.Y)}
}

// target translates what is assigned to. Whole is set if the old value is not read.
func (e *env) target(x syntax.Expr, whole bool) syntax.Expr {
	if m, ok := x.(*syntax.Member); ok && whole && e.namespaceOf(m) == "output" {
		return e.output(m, true)
	}
	if id, ok := rootOf(x).(*syntax.Ident); ok {
		isInput := id.Name == "input" || id.Name == "attributes" || id.Name == "variants"
		switch v := e.scope.value(id.Name); {
		case v == nil && isInput:
			return e.errorf(id.At, "cannot assign to %s: it is read-only", id.Name)
		case v != nil && v.kind == evalVar:
			return e.errorf(id.At, "an assignment to the eval variable %q must be a statement of its own", id.Name)
		case v != nil && (v.kind == substituted || v.kind == readOnly):
			return e.errorf(id.At, "cannot assign to the constant %q", id.Name)
		}
	}
	return e.expr(x)
}

func isNamespace(name string) bool {
	return name == "input" || name == "output" || slices.Contains(tableNames[:], name)
}

// namespaceOf returns "input" for input.x, and so on, or "".
func (e *env) namespaceOf(x *syntax.Member) string {
	id, ok := x.X.(*syntax.Ident)
	if !ok || x.Sep != syntax.Dot {
		return ""
	}
	if isNamespace(id.Name) && e.scope.value(id.Name) == nil {
		return id.Name
	}
	return ""
}

func (e *env) member(x *syntax.Member) syntax.Expr {
	switch e.namespaceOf(x) {
	case "input":
		return e.input(x)
	case "output":
		return e.output(x, false)
	case "attributes":
		return e.attribute(x)
	case "resources":
		return e.resource(x)
	case "variants":
		c, err := e.variant(x.At, x.Name)
		if err != nil {
			return fault(x.At, "%s", err.why)
		}
		return c.expr(x.At)
	}
	if enum := e.enumOf(x); enum != nil {
		return e.makeMember(enum, x, nil)
	}
	if x.Sep == syntax.Dot {
		return &syntax.Member{ExprAt: x.ExprAt, X: e.expr(x.X), Sep: x.Sep, Name: x.Name}
	}
	if v := e.moduleValue(x); v != nil {
		return v.expr(x.At, x.Name)
	}
	return e.unknownMember(x, "constant")
}

// moduleValue returns the constant that M::name names, or nil.
func (e *env) moduleValue(x *syntax.Member) *value {
	if m := e.findModule(x.X); m != nil {
		return m.scope.values[x.Name].ready()
	}
	return nil
}

// unknownMember reports that M::name names no constant, type or function.
func (e *env) unknownMember(x *syntax.Member, what string) syntax.Expr {
	if m := e.findModule(x.X); m != nil {
		names := slices.Collect(maps.Keys(m.scope.values))
		names = slices.AppendSeq(names, maps.Keys(m.scope.types))
		names = slices.AppendSeq(names, maps.Keys(m.scope.functions))
		hint := diag.Suggest(x.Name, slices.Values(names))
		return e.errorf(x.At, "the module %s has no %s %q%s", m.name.Text, what, x.Name, hint)
	}
	switch outer := x.X.(type) {
	case *syntax.Ident:
		if e.findType(outer) == nil {
			hint := diag.Suggest(outer.Name, maps.Keys(e.scope.module.imports))
			if hint == "" {
				hint = "; is an import missing?"
			}
			return e.errorf(outer.At, "unknown module or enum %q%s", outer.Name, hint)
		}
	case *syntax.Member:
		if outer.Sep == syntax.Scope && e.findType(outer) == nil {
			return e.unknownMember(outer, "enum")
		}
	}
	return e.errorf(x.At, `only a module or an enum can stand before "::"`)
}

func (e *env) index(x *syntax.Index) syntax.Expr {
	if spelled := e.arrayLiteralType(x.X); spelled != nil {
		return e.initializer(&syntax.InitList{ExprAt: x.ExprAt, Elems: x.Args}, e.dataType(spelled))
	}
	if len(x.Args) != 1 {
		return e.errorf(x.At, "brackets take one index")
	}
	return &syntax.Index{ExprAt: x.ExprAt, X: e.expr(x.X), Args: e.exprs(x.Args)}
}

// arrayLiteralType returns the type that x spells in int[2][1, 2], or nil.
func (e *env) arrayLiteralType(x syntax.Expr) syntax.Expr {
	var sizes []syntax.Expr // the last first
	for len(sizes) < syntax.MaxNesting {
		index, ok := x.(*syntax.Index)
		if !ok || len(index.Args) != 1 {
			break
		}
		x, sizes = index.X, append(sizes, index.Args[0])
	}
	id, ok := x.(*syntax.Ident)
	mayBeValue := ok && e.scope.value(id.Name) != nil || e.isLost(x)
	if sizes == nil || mayBeValue || e.findType(x) == nil {
		return nil
	}
	for _, size := range sizes {
		x = &syntax.ArrayType{ExprAt: syntax.ExprAt{At: size.Pos()}, Len: size, Elem: x}
	}
	return x
}

// initializer translates the value that a variable of this type starts with.
func (e *env) initializer(x syntax.Expr, ty *typ) syntax.Expr {
	list, ok := x.(*syntax.InitList)
	switch {
	case !ok:
		return e.expr(x)
	case len(list.Elems) == 0:
		return compose(ty.expr(list.At))
	case ty.kind != arrayType:
		return e.construct(ty, list.At, list.Elems)
	case len(list.Elems) > ty.length:
		return e.errorf(list.Elems[ty.length].Pos(), "too many values for %s: it takes %d, not %d",
			ty.name, ty.length, len(list.Elems))
	}
	elems := make([]syntax.Expr, len(list.Elems))
	for i, elem := range list.Elems {
		elems[i] = e.initializer(elem, ty.elem)
	}
	return compose(ty.expr(list.At), elems...)
}
