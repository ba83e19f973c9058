package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// property returns a use of a property.
func (c *checker) property(pos diag.Pos, m member, recv Expr) Expr {
	return c.access(pos, m, m.args, recv, nil)
}

func (c *checker) subscript(k *call) Expr {
	best := c.resolveCall(k)
	if best == nil {
		return c.bad(k.pos)
	}
	return c.access(k.pos, best.member, best.args, k.recv, c.passArguments(k, c.instanceOf(best.sym, best.args, k.pos)))
}

func (c *checker) access(pos diag.Pos, m member, args []*Type, recv Expr, indices []Expr) Expr {
	if m.sym.state == started {
		return c.fail(pos, "the type of %s depends on itself", displayName(m.sym))
	}
	t := c.subst(c.signatureOf(m.sym).Result, args)
	if t == c.Invalid || c.isBad(indices...) {
		return c.bad(pos)
	}
	x := &typed.Access{Node: node(pos, t), Args: indices}
	if !m.sym.has(syntax.Static) && m.in != nil {
		x.Recv = c.object(pos, m, recv)
		if c.isBad(x.Recv) {
			return x.Recv
		}
		if m.sym.isBuiltin() && x.Recv.Type().WrapsArray() {
			return c.wrappedElement(pos, x.Recv, indices[0])
		}
	}
	for i, to := range [...]**typed.Func{getter: &x.Get, setter: &x.Set, referrer: &x.Ref} {
		if accessor := c.accessorsOf(m.sym)[i]; accessor != nil {
			*to = c.callee(accessor, args, pos)
		}
	}
	return c.refineAccess(x)
}

// readable makes sure that a property or subscript can be read.
func (c *checker) readable(x *typed.Access) Expr {
	c.checkReadable(x.At, x.Recv)
	readsByMutatingRef := x.Get == nil && x.Ref != nil && isMutating(x.Ref)
	switch {
	case x.Get == nil && x.Ref == nil:
		return c.fail(x.At, "%s cannot be read: it has no get accessor", accessName(x))
	case x.Recv == nil:
	case readsByMutatingRef && !x.Ref.Attrs.Has(typed.AttrMutating) && c.unwritable(x.Recv) != nil:
		onCopy := *x // nothing is written through the reference
		onCopy.Recv = &typed.Temp{Node: node(x.Recv.Pos(), x.Recv.Type()), X: x.Recv}
		return &onCopy
	case x.Get != nil && isMutating(x.Get), readsByMutatingRef:
		if why := c.unwritable(x.Recv); why != nil {
			return c.fail(x.At, "reading %s changes its object, but %s", accessName(x), why())
		}
	}
	return x
}

func accessName(x *typed.Access) string {
	accessors := []*typed.Func{x.Get, x.Set, x.Ref}
	name := accessors[slices.IndexFunc(accessors, func(f *typed.Func) bool { return f != nil })].Outer.Name
	switch {
	case name != subscriptName:
		return "the property " + name
	case x.Recv == nil:
		return "the static subscript"
	}
	return "the subscript of " + x.Recv.Type().String()
}

func isMutating(f *typed.Func) bool {
	return f.This != nil && f.This.Dir == typed.Ref && !f.This.Mods.Has(syntax.ConstRef)
}
