package check

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

func (c *checker) memberExpr(e *syntax.Member) Expr {
	if e.X == nil {
		return c.spaceMember(e, c.decls.global)
	}
	if e.Sep == syntax.Arrow {
		return c.arrow(e)
	}
	var x Expr
	inner, ok := e.X.(*syntax.Member)
	namesBase := ok && inner.Sep == syntax.Dot && e.Sep == syntax.Scope
	if namesBase && c.dialect().mutableThis {
		return c.baseMember(inner, e)
	} else if e.Sep == syntax.Scope {
		x = c.typeOperand(e.X)
	} else {
		x = c.expr(e.X)
	}
	if space, ok := x.(*spaceName); ok {
		return c.spaceMember(e, space.sym)
	}
	if set, ok := x.(*overloads); ok && set.members[0].sym.kind == symFunc {
		if mode, ok := c.modeNamed(e.Name); ok && mode != typed.Gradient {
			return c.derivativeOf(e.At, set, mode)
		}
	}
	if of, ok := x.(*typeName); ok && of.sample != nil {
		return c.selectMember(e.At, of.sample, e.Name)
	}
	if t := c.asType(x); t != nil {
		return c.staticMember(e.At, c.reduce(t), e.Name)
	}
	x = c.value(x)
	if c.dialect().strictNumbers {
		if refused := c.strictMember(e.At, x, e.Name); refused != nil {
			return refused
		}
	}
	return c.selectMember(e.At, x, e.Name)
}

// baseMember checks x.Base::name.
func (c *checker) baseMember(base, e *syntax.Member) Expr {
	x := c.rvalue(base.X)
	for t := x.Type(); t != nil && t.Decl != nil; t = c.parentOf(t) {
		if t.Decl.Name == base.Name {
			return c.selectMember(e.At, c.upcast(x, t), e.Name)
		}
	}
	if c.isBad(x) {
		return x
	}
	return c.fail(base.At, "%s is not a base of %s", base.Name, x.Type())
}

func (c *checker) spaceMember(e *syntax.Member, space *symbol) Expr {
	if found := c.lookupIn(space, e.Name); len(found) > 0 {
		return c.denote(e.At, e.Name, found, nil)
	}
	if space == c.decls.global {
		return c.undefined(e.At, e.Name)
	}
	hint := c.suggest(e.Name, space.names.names())
	return c.fail(e.At, "the namespace %s has no member %s%s", space.name, e.Name, hint)
}

func (c *checker) staticMember(pos diag.Pos, t *Type, name string) Expr {
	if t == c.Invalid {
		return c.bad(pos)
	}
	if found := c.membersOf(t, name); len(found) > 0 {
		return c.denote(pos, name, found, nil)
	}
	if name == "This" {
		return c.typeName(pos, t)
	}
	return c.noMember(pos, t, name)
}

func (c *checker) noMember(pos diag.Pos, t *Type, name string) Expr {
	if feature := lackingFeature("." + name); feature != "" && (t.Decl == nil || t.Decl.Prelude) {
		return c.unsupported(pos, "%s (%s)", feature, name)
	}
	if t.Kind == typed.Param && declOf(t).scope.generics.faulty && c.report.HasErrors() {
		return c.bad(pos)
	}
	hint := c.suggest(name, c.memberNames(t))
	if hint == "" && t.Kind == typed.Param && len(c.declaredFacets(t)) == 0 {
		hint = "; a generic parameter has only the members of the interfaces that constrain it"
	}
	return c.fail(pos, "%s has no member %s%s", t, name, hint)
}

// selectMember returns x.name.
func (c *checker) selectMember(pos diag.Pos, x Expr, name string) Expr {
	t := x.Type()
	if t == c.Invalid {
		return c.bad(pos)
	}
	shaped := t.HasShape() || c.isScalar(t)
	if shaped {
		if picks := swizzlePicks(t, name); picks != nil && !c.extensions.declares(name) {
			return c.swizzle(pos, x, name, picks)
		}
	}
	if found := c.membersOf(t, name); len(found) > 0 {
		return c.denote(pos, name, found, x)
	}
	switch {
	case shaped && swizzlePicks(t, name) != nil:
		return c.swizzle(pos, x, name, swizzlePicks(t, name))
	case shaped && isOverlongSwizzle(t, name):
		return c.fail(pos, "a swizzle picks %d components at most", maxLanes)
	case name == "This":
		return c.associatedOf(pos, x, c.heldBy(t))
	case t.IsBlock(), t.Is(typed.StorageBlock):
		return c.selectMember(pos, c.deref(x), name)
	case name == "length" && c.openArrayLength(pos, x) != nil:
		return c.openArrayLength(pos, x)
	case t.Is(typed.DescriptorHandle):
		return c.selectMember(pos, c.behindHandle(x), name)
	case t.Is(typed.Pointer):
		return c.selectMember(pos, c.pointee(pos, x), name)
	case t.Is(typed.Tuple) && strings.HasPrefix(name, "_"):
		return c.tupleMember(pos, x, name)
	case t.Kind == typed.Array && name == "Length":
		return c.arrayLength(pos, x)
	}
	return c.noMember(pos, t, name)
}

// isOverlongSwizzle reports whether a name such as xyzwx starts as a swizzle of t, and goes on as one.
func isOverlongSwizzle(t *Type, name string) bool {
	if len(name) <= maxLanes {
		return false
	}
	return swizzlePicks(t, name[:maxLanes]) != nil && swizzlePicks(t, name[maxLanes:maxLanes+1]) != nil
}

func (c *checker) deref(x Expr) Expr {
	return &typed.Deref{Node: node(x.Pos(), x.Type().Args[0]), X: x}
}

// arrayLength returns the length of an array, which for an unsized parameter depends on the call.
func (c *checker) arrayLength(pos diag.Pos, x Expr) Expr {
	if !x.Type().IsUnsized() {
		return c.valueExpr(pos, x.Type().Args[1], c.Int)
	}
	if name, ok := x.(*typed.Name); ok && name.Var.Storage <= typed.Parameter {
		return c.deferOn(pos, c.Int, x, func(x Expr) Expr { return c.arrayLength(pos, x) })
	}
	return c.fail(pos, "the length of %s is not known", x.Type())
}

// field returns a field of x, whose type declares it.
func (c *checker) field(pos diag.Pos, x Expr, m member) Expr {
	if c.isBad(x) {
		return x
	}
	v := c.varOf(m.sym)
	t := c.subst(v.Type, m.args)
	if m.sym.parent().kind != symStruct {
		return c.bad(pos) // validation says that it cannot be there
	}
	if c.resolveStorage(m.sym.parent()).storageState != finished || t == c.Invalid {
		return c.placeholder(pos, t) // its type is all that can be of use while the struct is being laid out
	}
	if v.index == noStorage {
		return &typed.Temp{Node: node(pos, t), X: &typed.Zero{Node: node(pos, t)}}
	}
	if v.bitWidth > 0 {
		word := c.fieldAt(pos, x, v.index)
		return &typed.BitField{Node: node(pos, t), X: word, Offset: v.bitOffset, Width: v.bitWidth}
	}
	return &typed.Field{Node: node(pos, t), X: x, Index: v.index}
}

func (c *checker) fieldAt(pos diag.Pos, x Expr, i int) Expr {
	return &typed.Field{Node: node(pos, c.Fields(x.Type())[i].Type), X: x, Index: i}
}

func (c *checker) elementAt(x Expr, i int) Expr {
	return &typed.Index{Node: node(x.Pos(), c.Indexed(x.Type())), X: x, I: c.intConst(x.Pos(), i)}
}

func (c *checker) indexExpr(e *syntax.Index) Expr {
	x := c.expr(e.X)
	if t := c.asType(x); t != nil {
		switch {
		case t == c.Invalid:
			c.arguments(e.Args)
			return c.bad(e.At)
		case len(e.Args) > 1:
			return c.fail(e.At, "an array has one length; write T[a][b] for an array of arrays")
		case len(e.Args) == 0:
			return c.typeName(e.At, c.arrayOf(e.At, t, nil))
		}
		return c.typeName(e.At, c.arrayType(e.At, t, e.Args[0]))
	}
	x, args := c.value(x), c.arguments(e.Args)
	if c.isBad(x) || c.isBad(args...) {
		return c.bad(e.At)
	}
	return c.index(e.At, x, args)
}

func (c *checker) index(pos diag.Pos, x Expr, args []Expr) Expr {
	t := x.Type()
	builtin := t.HasShape() || t.Kind == typed.Array
	// An extension may give a built-in type a subscript, but only for another sort of index.
	isPlainIndex := func(i *Type) bool { return c.isScalar(i) || i.Kind == typed.Enum }
	hasOneIndex := builtin && len(args) == 1
	if hasOneIndex && (isPlainIndex(args[0].Type()) || !c.extensions.declares(subscriptName)) {
		return c.element(pos, x, c.value(args[0]))
	}
	if found := c.membersOf(t, subscriptName); len(found) > 0 {
		needsInteger := c.dialect().strictNumbers && len(args) == 1
		if needsInteger && !c.isBad(c.value(args[0])) && !args[0].Type().Scalar.IsInteger() {
			return c.fail(args[0].Pos(), "an index is an integer, not %s", args[0].Type())
		}
		return c.subscript(&call{pos: pos, name: "the subscript of " + t.String(), members: found, recv: x, args: args})
	}
	if found := c.membersOf(t, "operator[]"); len(found) > 0 {
		return c.call(&call{pos: pos, name: "operator[]", members: found, recv: x, args: args})
	}
	switch {
	case t.IsBlock():
		return c.index(pos, c.deref(x), args)
	case t.Is(typed.DescriptorHandle):
		return c.index(pos, c.behindHandle(x), args)
	case t.Is(typed.Pointer) && len(args) == 1:
		return c.pointee(pos, c.advance(pos, syntax.Add, x, c.value(args[0])))
	case t.Is(typed.Tuple) && len(args) == 1:
		if k := c.genericValue(c.value(args[0]), "the index of a tuple"); k.Kind == typed.Value {
			return c.tupleMember(pos, x, "_"+k.String())
		} else if k == c.Invalid {
			return c.bad(pos)
		}
	case builtin:
		return c.fail(pos, "%s takes one index, not %d", t, len(args))
	}
	return c.fail(pos, "%s cannot be indexed", t)
}

func (c *checker) element(pos diag.Pos, x, i Expr) Expr {
	t := x.Type()
	if it := i.Type(); it.Kind == typed.Enum && it.Scalar != ir.Bool {
		i = c.recast(i, c.Scalars[it.Scalar])
	} else if it.Kind != typed.Scalar || !it.Scalar.IsInteger() {
		i = c.convertStored(i, c.Int)
	}
	if c.isBad(i) {
		return i
	}
	if k, ok := i.(*typed.Const); ok && t.HasFixedShape() && c.origin == nil {
		if n := k.T.Scalar.Int(k.Bits); n < 0 || !t.IsUnsized() && n >= int64(t.Len()) {
			if c.dialect().boundedIndices {
				return c.fail(i.Pos(), "the index %d is outside %s", n, t)
			}
			c.warnf(i.Pos(), "index-out-of-range", "the index %d is outside %s", n, t)
		}
	}
	return &typed.Index{Node: node(pos, c.Indexed(t)), X: x, I: i}
}
