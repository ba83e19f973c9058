package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// The type that one interface value holds, and the associated types of that, are known only at
// run time. The source can name them all the same, as value.This and value.Name.
//
//	shape.Vertex v = shape.first();

// heldBy returns the type I.This, for what one value of an interface holds. Unlike values of I,
// those of this type all have the same tag, so any of them can open it.
func (c *checker) heldBy(iface *Type) *Type {
	if iface.Kind != typed.Interface {
		return iface
	}
	a := declOf(iface).aggregate
	if a.held == nil {
		inner := c.inner(declOf(iface))
		a.held = c.plainSymbol(&syntax.AssocTypeDecl{DeclHead: syntax.DeclHead{At: a.decl.Pos, Name: "This"}}, inner)
		bound := c.declaredType(declOf(iface), declOf(iface).header.identity())
		a.held.aggregate.basesState, a.held.aggregate.interfaces = finished, []*Type{bound}
	}
	return c.Intern(typed.Assoc, &a.held.aggregate.decl, 0, append(slices.Clip(iface.Args), iface)...)
}

func isHeld(t *Type) bool { return t.Kind == typed.Assoc && t.Decl.Name == "This" }

// partOfType returns the first part of x that has the type t, which may be x itself, or nil.
func (c *checker) partOfType(x Expr, t *Type) Expr {
	switch whole := x.Type(); {
	case whole == t:
		return x
	case !holdsParam(whole, t) || whole.IsBuiltin() && !whole.Is(typed.Tuple):
	case whole.Kind == typed.Array && whole.Len() > 0:
		return c.partOfType(c.elementAt(x, 0), t)
	case whole.Kind == typed.Struct || whole.Kind == typed.Pack:
		for i := range c.Fields(whole) {
			if part := c.partOfType(c.fieldAt(x.Pos(), x, i), t); part != nil {
				return part
			}
		}
	}
	return nil
}

// wrapOpened wraps a struct such as Box<I.This> as the Box of the type that it holds.
func (c *checker) wrapOpened(x Expr, held, to *Type) Expr {
	var s sharer
	pos, whole := x.Pos(), s.share(x)
	part := c.partOfType(whole, held)
	if part == nil {
		return &typed.Wrap{Node: node(pos, to), X: x}
	}
	return s.around(c.byConformer(part, to, func(concrete, _, _ *Type) Expr {
		args := slices.Clone(whole.Type().Args)
		args[slices.Index(args, held)] = concrete
		return c.wrap(&typed.Unwrap{Node: node(pos, c.rebuild(whole.Type(), args)), X: whole}, to)
	}))
}

// widened returns t with each I.This in it replaced by I.
func (c *checker) widened(t *Type) *Type {
	switch {
	case isHeld(t):
		return last(t.Args)
	case t.Kind != typed.Struct && t.Kind != typed.Array || !t.Mentions(isHeld):
		return t
	}
	args := make([]*Type, len(t.Args))
	for i, arg := range t.Args {
		args[i] = c.widened(arg)
	}
	return c.rebuild(t, args)
}

// associatedOf names t, an associated type of whatever the interface value x holds.
func (c *checker) associatedOf(pos diag.Pos, x Expr, t *Type) Expr {
	if !t.IsDynamic() {
		return c.typeName(pos, t)
	}
	return &typeName{Node: c.noValue(pos), named: t, sample: c.byConformer(x, t, func(concrete, dynamic, t *Type) Expr {
		return c.wrap(&typed.Zero{Node: node(pos, c.resolveAssociated(t, dynamic, concrete))}, t)
	})}
}

// samplesOf returns the samples of the generic arguments that are types of interface values.
func (c *checker) samplesOf(written []syntax.Expr, args []*Type) (samples []Expr) {
	for i, t := range args {
		if t.IsDynamic() {
			if name, ok := c.expr(written[i]).(*typeName); ok && name.sample != nil {
				samples = append(samples, name.sample)
			}
		}
	}
	return samples
}

// localAlias resolves a type alias in a function, where it may name a type of an interface value.
func (c *checker) localAlias(sym *symbol, d *syntax.AliasDecl) {
	if _, ok := d.Type.(*syntax.Member); !ok || len(sym.own()) > 0 {
		return
	}
	sym.state = started
	x := c.typeOperand(d.Type)
	sym.typ = c.asType(x)
	if sym.typ == nil {
		sym.typ = c.notAType(x)
	}
	sym.state, sym.typ = finished, c.reduce(sym.typ)
	if name, ok := x.(*typeName); ok && name.sample != nil {
		sym.variable = &variable{init: name.sample}
	}
}

// defaultOfHeld returns the default value of the type that a sample holds.
func (c *checker) defaultOfHeld(pos diag.Pos, sample Expr) Expr {
	return c.byConformer(sample, sample.Type(), func(concrete, _, t *Type) Expr {
		return c.wrap(c.defaultValue(pos, concrete), t)
	})
}

// isSteady reports whether a variable of an interface type keeps the conformer that it began with.
func (c *checker) isSteady(v *typed.Var) bool {
	return v.Mods.Has(syntax.Let|syntax.Const) || v.Storage == typed.Parameter && !c.reassigned[v]
}

// sourceOf returns the variable of an interface type whose conformer decides the type of x, or nil
// if that is not known.
//
//	let part = shape.first(); // the source of part is shape
func sourceOf(x Expr) *typed.Var {
	if !x.Type().IsDynamic() {
		return nil
	}
	switch x := x.(type) {
	case *typed.Name:
		sym, ok := x.Var.Symbol.(*symbol)
		isLocal := ok && x.Var.Storage == typed.Local && sym.variable != nil
		if isLocal && sym.variable.source != nil {
			return sym.variable.source
		}
		// What var infers may be tied to another value, in a way that is not tracked.
		d, ok := x.Var.Syntax.(*syntax.VarDecl)
		isInferredVar := ok && d.Type == nil && !d.Mods.Has(syntax.Let)
		if x.T.Kind != typed.Assoc && !isInferredVar {
			return x.Var
		}
	case *typed.Call:
		if x.Recv == nil || x.Func.Open == nil {
			return nil
		}
		isResultAbstract := symbolOf(x.Func).signature.Result.IsAbstract()
		if isResultAbstract && (x.T.Kind == typed.Assoc || returnsOpened(x.Func)) {
			return sourceOf(x.Recv)
		}
	}
	return nil
}

// returnsOpened reports whether the result of a dynamic function holds the conformer that it was picked for.
func returnsOpened(f *typed.Func) bool {
	in := f.Symbol.(*instance)
	return in.sym.signature.Result == in.sym.signature.Args[in.opened]
}

// inheritedSource returns the source that a local variable takes from its initializer, or nil.
func (c *checker) inheritedSource(v *typed.Var, init Expr) *typed.Var {
	source := sourceOf(init)
	if source == nil {
		return nil
	}
	if v.Type.Kind == typed.Assoc || c.isSteady(v) && c.isSteady(source) {
		return source
	}
	return nil
}

// checkSameConformer refuses a dynamic call with operands whose types depend on different
// values, since the two need not hold the same type.
func (c *checker) checkSameConformer(f *typed.Func, recv Expr, args []Expr) {
	if f.Open == nil || c.origin != nil {
		return
	}
	generic := symbolOf(f).signature
	opened, own := generic.Args[f.Symbol.(*instance).opened], (*typed.Var)(nil)
	if i := deciderIndex(f); i >= 0 && (recv == nil || conformerOf(f) == nil) {
		own = sourceOf(args[i])
	} else if recv != nil {
		own = sourceOf(recv)
	}
	for i, p := range generic.Params {
		other := sourceOf(args[i])
		comesFromAnother := own != nil && other != nil && other != own
		if comesFromAnother && p.Type.Contains(opened) {
			c.errorf(args[i].Pos(), "%s needs the %s of %s, but this is that of %s, which may hold another type",
				f.Name, p.Type, own.Name, other.Name)
		}
	}
}
