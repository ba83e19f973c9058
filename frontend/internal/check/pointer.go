package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// A pointer is a struct of the prelude whose one field is its address. So casts and comparisons are
// made of that field, and only *p, &x and p + n reach lowering as such.

// hasPointerSyntax reports whether the language has T*, *p, &x and p->m, and says so if not.
func (c *checker) hasPointerSyntax(pos diag.Pos) bool {
	has := c.scope.file.lang == syntax.Slang || c.inPrelude()
	if !has {
		c.errorf(pos, "HLSL has no pointers of this form; for a device address, use vk::BufferPointer")
	}
	return has
}

// pointerType resolves T*.
func (c *checker) pointerType(e *syntax.PointerType) *Type {
	written := c.writtenType(e.Elem)
	if !c.hasPointerSyntax(e.At) || written == c.Invalid {
		return c.Invalid
	}
	return unqualified(c.passOnModifiers(e.At, c.preludeType(e.At, "Ptr", unqualified(written)), written))
}

// checkPointerType checks the generic arguments of a pointer.
func (c *checker) checkPointerType(pos diag.Pos, t *Type) {
	if !t.IsPointer() {
		return
	}
	switch align := t.PointerAlignment(); {
	case t.Args[0].IsResource():
		c.errorf(pos, "a pointer leads only to data, and not to %s", t.Args[0])
	case align < 0 || align&(align-1) != 0 || align > ir.MaxAlignment:
		c.errorf(pos, "an alignment is a power of two, and %d is not", align)
	case t.Is(typed.Pointer) && !t.PointerLayout().Generic && t.PointerLayout().Family() != typed.LayoutFamily:
		c.errorf(pos, "the last argument of Ptr is a layout, such as Std430DataLayout, not %s", t.PointerLayout())
	}
}

// checkPointerVariable refuses the modifiers that in "const T* p" seem to be about the T, but are about the p.
func (c *checker) checkPointerVariable(d *syntax.VarDecl) {
	switch _, hasStar := d.Type.(*syntax.PointerType); {
	case hasStar && d.Mods.Has(syntax.Const|syntax.Constexpr):
		c.errorf(d.At, "const does not go with T*; write Ptr<T, Access.Read>, or let for a pointer that stays")
	case hasStar && d.Mods.Has(orderMods):
		c.unsupported(d.At, "an order of matrices before T*; write Ptr<row_major T>")
	}
}

func (c *checker) nullPointer(pos diag.Pos) Expr {
	if !c.hasPointerSyntax(pos) {
		return c.bad(pos)
	}
	return &typed.Zero{Node: node(pos, c.preludeType(pos, "NullPtr"))}
}

// hasFeature checks __has_feature(name), which dxc also takes outside #if.
func (c *checker) hasFeature(e *syntax.Call) Expr {
	name, isName := e.Args[0].(*syntax.Ident)
	if !isName {
		return c.fail(e.At, "__has_feature takes the name of a feature")
	}
	return c.boolConst(e.At, syntax.HasFeature(name.Name))
}

// pointerUnary checks *p and &x.
func (c *checker) pointerUnary(e *syntax.Unary) Expr {
	x := c.rvalue(e.X)
	switch {
	case c.isBad(x) || !c.hasPointerSyntax(e.At):
		return c.bad(e.At)
	case e.Op == syntax.And:
		return c.addressOf(e.At, x, false)
	case x.Type().IsPointer():
		return c.pointee(e.At, x)
	}
	if call := c.overloaded(e.At, e.Op, x); call != nil {
		return call
	}
	return c.fail(e.At, "* needs a pointer, and this is %s", x.Type())
}

// arrow checks p->name.
func (c *checker) arrow(e *syntax.Member) Expr {
	x := c.rvalue(e.X)
	switch t := x.Type(); {
	case c.isBad(x) || !c.hasPointerSyntax(e.At):
		return c.bad(e.At)
	case t.IsPointer():
		return c.selectMember(e.At, c.pointee(e.At, x), e.Name)
	case t.IsBuiltin():
		return c.selectMember(e.At, x, e.Name) // a block, or a handle, passes on the members of what it holds
	}
	return c.fail(e.At, "-> needs a pointer, and this is %s; write . instead", x.Type())
}

// pointee returns the place that a pointer leads to.
func (c *checker) pointee(pos diag.Pos, pointer Expr) Expr {
	if c.isBad(pointer) {
		return pointer
	}
	t := pointer.Type().Args[0]
	if t == c.Void {
		return c.fail(pos, "%s leads to no type; cast it to a pointer that does", pointer.Type())
	}
	return &typed.Deref{Node: node(pos, t), X: pointer}
}

// advance returns pointer + count, or pointer - count.
func (c *checker) advance(pos diag.Pos, op syntax.Kind, pointer, count Expr) Expr {
	switch t := count.Type(); {
	case pointer.Type().Args[0] == c.Void:
		return c.fail(pos, "%s leads to no type, so it has no step; cast it to a pointer that does", pointer.Type())
	case !c.isScalar(t) && t.Kind != typed.Enum || c.elementsOf(t)&floats != 0:
		return c.fail(count.Pos(), "a pointer moves by an integer, not by %s", t)
	}
	count = c.recast(count, c.Scalars[ir.I64])
	if op == syntax.Sub {
		count = c.negation(pos, op, count)
	}
	return &typed.Binary{Node: node(pos, pointer.Type()), Op: syntax.Add, X: pointer, Y: count}
}

// pointerBinary checks arithmetic on a pointer, and comparisons of two. It returns nil for other operations.
func (c *checker) pointerBinary(pos diag.Pos, op syntax.Kind, x, y Expr) Expr {
	a, b := x.Type(), y.Type()
	switch {
	case a.Is(typed.Pointer) && (op == syntax.Add || op == syntax.Sub) && c.isOperand(b):
		return c.advance(pos, op, x, y)
	case !a.IsAddress() || !b.IsAddress() || !op.IsComparison():
		return nil
	case c.cost(x, b) == impossible && c.cost(y, a) == impossible:
		return nil
	}
	return c.arithmetic(pos, op, c.fieldAt(pos, x, 0), c.fieldAt(pos, y, 0))
}

// stepPointer checks ++ and -- of a pointer.
func (c *checker) stepPointer(e *syntax.Unary, op syntax.Kind, place Expr) Expr {
	next := c.advance(e.At, op, &typed.Hole{Node: node(e.At, place.Type())}, c.intConst(e.At, 1))
	if c.isBad(next) {
		return next
	}
	return &typed.Update{Node: node(e.At, place.Type()), Place: place, New: next, Postfix: e.Postfix}
}

// pointerCost returns the cost of converting an address implicitly: to a bool, from nullptr, to void*,
// to a pointer to a base, or to a weaker alignment.
func (c *checker) pointerCost(from, to *Type) int {
	switch {
	case !from.IsAddress():
		return impossible
	case to == c.Bool:
		return costLossy
	case from.Is(typed.NullPointer) && to.IsPointer():
		return costReshape
	case from.Decl != to.Decl || !to.IsPointer():
		return impossible
	case to.Is(typed.BufferPointer):
		if from.Args[0] == to.Args[0] && to.PointerAlignment() <= from.PointerAlignment() {
			return costUpcast
		}
	case to.Args[0] == c.Void && from.PointerSpace() == to.PointerSpace():
		return costWrap
	case slices.Equal(from.Args[1:], to.Args[1:]) && to.Args[0].Kind == typed.Struct:
		if steps := c.distance(from.Args[0], to.Args[0]); steps > 0 {
			return costUpcast * steps
		}
	}
	return impossible
}

// castsPointer reports whether a cast is one between two pointers, or a pointer and an integer.
func (c *checker) castsPointer(from, to *Type) bool {
	isInteger := func(t *Type) bool { return c.isScalar(t) && c.elementsOf(t)&^integers == 0 }
	switch {
	case from.Is(typed.Pointer) && to.Is(typed.Pointer):
		return from.PointerSpace() == to.PointerSpace()
	case from.IsAddress() || from.Is(typed.WrappedPointer):
		return isInteger(to)
	}
	return isInteger(from) && to.IsPointer()
}

// convertPointer performs what pointerCost or castsPointer allows.
func (c *checker) convertPointer(x Expr, to *Type) Expr {
	pos := x.Pos()
	if x.Type().Is(typed.NullPointer) && to.IsPointer() {
		return &typed.Seq{Node: node(pos, to), First: x, Then: &typed.Zero{Node: node(pos, to)}}
	}
	for x.Type().Kind == typed.Struct {
		x = c.fieldAt(pos, x, 0)
	}
	if to.IsPointer() {
		return &typed.Construct{Node: node(pos, to), Args: []Expr{c.recast(x, c.Scalars[ir.U64])}}
	}
	return c.recast(x, to)
}

// addressOf checks &x, which as in slangc is always a T*, or __getAddress(x), which is exact about
// what may be done with x and where it lies.
func (c *checker) addressOf(pos diag.Pos, x Expr, isExact bool) Expr {
	if c.isBad(x) {
		return x
	}
	whole := wholeOf(x)
	if whole == nil {
		return c.fail(pos, "only a variable, a field or an element has an address")
	}
	access, space := c.Number(0), c.Number(0)
	layout := c.preludeType(pos, "DefaultDataLayout")
	switch whole := whole.(type) {
	case *typed.Deref:
		through := whole.X.Type()
		if !through.Is(typed.Pointer) {
			return c.fail(pos, "the contents of a constant buffer have no address")
		}
		space = through.PointerSpace()
		if isExact {
			access = through.PointerAccess()
		}
		if isExact || !c.isOperand(x.Type()) {
			layout = through.PointerLayout()
		}
	case *typed.Name:
		if why := c.whyNoAddress(whole.Var, isExact); why != nil {
			return c.fail(pos, "cannot take this address: %s", why())
		}
		space = c.Number(oneIf(isExact && whole.Var.Storage == typed.GroupShared))
	}
	t := c.preludeType(pos, "Ptr", x.Type(), access, space, layout)
	if t == c.Invalid {
		return c.bad(pos)
	}
	return &typed.AddressOf{Node: node(pos, t), X: x}
}

// wholeOf returns the place that x is a field or element of, at any depth, or nil if x is no place.
func wholeOf(x Expr) Expr {
	switch x := x.(type) {
	case *typed.Field:
		return wholeOf(x.X)
	case *typed.Index:
		return wholeOf(x.X)
	case *typed.Swizzle:
		if len(x.Picks) == 1 {
			return wholeOf(x.X)
		}
	case *typed.Name, *typed.Deref, *typed.Access:
		return x
	}
	return nil
}

func (c *checker) whyNoAddress(v *typed.Var, isExact bool) reason {
	d, _ := v.Syntax.(*syntax.VarDecl)
	switch {
	case isExact && v.Storage != typed.GroupShared:
		return because("__getAddress takes what is groupshared or behind a pointer, and %s is neither", v.Name)
	case v.Type.IsDynamic() && d != nil && d.Init != nil:
		return because("%s has the type of its initializer, and not the layout of %s", v.Name, v.Type)
	}
	return c.unwritableVar(v)
}

// resolveReference makes a function whose result is a Ref<T> one that gives a place of type T.
func (c *checker) resolveReference(sym *symbol, f *typed.Func) {
	switch {
	case sym.inInterface() || f.Throws != nil:
		c.unsupported(sym.pos(), "a Ref as the result of a requirement, or of a function that throws")
	case slices.ContainsFunc(f.Params, func(p *typed.Var) bool { return p.Dir != typed.In }):
		c.unsupported(sym.pos(), "a Ref as the result of a function with out, inout or ref parameters")
	}
	f.Reference, f.Result = f.Result, f.Result.Args[0]
}

// checkReference makes sure that a function may hand out the place that it returns.
func (c *checker) checkReference(x Expr) {
	ref := c.fn.sym.signature.Reference
	if ref == nil || ref.IsReadOnly() || c.isBad(x) {
		return
	}
	if why := c.unwritable(x); why != nil {
		c.errorf(x.Pos(), "a Ref can be written, but this cannot: %s", why())
	}
}

func unwritableThrough(pointer *Type) reason {
	if pointer.IsReadOnly() {
		return because("%s is read-only", pointer)
	}
	return nil
}
