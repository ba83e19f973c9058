package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A generic argument that is an interface is opened if it can stand for the one type that the
// operands hold. A call then switches on the tag, to the instance for each conformer. The operand
// whose tag that is, is the decider.
//
//	float area<T : IShape>(T s);
//	area(shape); // T is opened: area<Circle> or area<Square>, by what shape holds

// hasReceiver reports whether a call of f passes an object. A constructor makes its own.
func hasReceiver(f *typed.Func) bool { return f.This != nil && !f.Constructor }

// operandsOf returns the receiver of f, if it has one, and its parameters.
func operandsOf(f *typed.Func) []*typed.Var {
	if !hasReceiver(f) {
		return f.Params
	}
	return append([]*typed.Var{f.This}, f.Params...)
}

// markOpen makes f dynamic if its generic arguments alone tell that one can be opened.
func (c *checker) markOpen(f *typed.Func) {
	if !slices.ContainsFunc(f.Args, (*Type).IsDynamic) || c.pairsReceiver(f) {
		return
	}
	sym := symbolOf(f)
	if self := conformerOf(f); self != nil && self.IsDynamic() {
		c.openArgument(f, c.selfType(sym.parent()))
		return
	}
	operands := operandsOf(&sym.signature.Func)
	for i, t := range sym.signature.Args {
		// Two values of an interface need not hold the same type, but those of an associated type do.
		arg := f.Args[i]
		isAssociatedOfValue := arg.Kind == typed.Assoc && arg.IsDynamic() && !arg.Generic
		if isAssociatedOfValue && c.findDecider(f, t) != nil {
			c.openArgument(f, t)
			return
		}
	}
	for _, p := range operands {
		sharesItsType := func(q *typed.Var) bool { return q != p && holdsParam(q.Type, p.Type) }
		if c.canOpen(f, p) && !slices.ContainsFunc(operands, sharesItsType) {
			c.openArgument(f, p.Type)
			return
		}
	}
}

// canOpen reports whether p, an operand of the generic behind f, brings the tag of a parameter
// that is worth opening. Code that only moves values of an unconstrained type around is not.
func (c *checker) canOpen(f *typed.Func, p *typed.Var) bool {
	t := p.Type
	if t.Kind != typed.Param || p.Dir == typed.Out || !f.Args[t.Decl.Index].IsDynamic() {
		return false
	}
	if len(c.assumedBounds(t)) > 0 {
		return true
	}
	isUsersFunction := !f.Prelude && f.This == nil
	return isUsersFunction && !holdsParam(symbolOf(f).signature.Result, t)
}

func (c *checker) openArgument(f *typed.Func, param *Type) {
	in := f.Symbol.(*instance)
	in.opened, f.Open, f.Decider = param.Decl.Index, f.Args[param.Decl.Index], c.findDecider(f, param)
	// A result such as Box<T> holds the opened type, and not just any value of the interface.
	result := in.sym.signature.Result
	isContainer := result.Kind == typed.Array || result.Kind == typed.Struct && !result.Decl.Prelude
	if isContainer && in.sym.name != constructorName && conformerOf(f) == nil {
		args := slices.Clone(f.Args)
		args[in.opened] = c.heldBy(f.Open)
		f.Result = c.subst(result, args)
	}
}

// findDecider returns the first operand of f, or else part of one, that has the type of a generic parameter.
func (c *checker) findDecider(f *typed.Func, param *Type) Expr {
	arg := f.Args[param.Decl.Index]
	for i, p := range operandsOf(&symbolOf(f).signature.Func) {
		hasTag := p.Type == param || arg.Kind == typed.Assoc && holdsParam(p.Type, param)
		if p.Dir != typed.Out && hasTag {
			own := operandsOf(f)[i]
			if part := c.partOfType(&typed.Name{Node: node(own.Pos, own.Type), Var: own}, arg); part != nil {
				return part
			}
		}
	}
	return nil
}

// deciderIndex returns the index of the parameter that is the decider of f, or -1.
func deciderIndex(f *typed.Func) int {
	if name, ok := f.Decider.(*typed.Name); ok {
		return slices.Index(f.Params, name.Var)
	}
	return -1
}

// holdsParam reports whether t mentions a generic parameter, other than through its associated types.
func holdsParam(t, param *Type) bool {
	holdsIt := func(arg *Type) bool { return holdsParam(arg, param) }
	return t == param || t.Kind != typed.Assoc && slices.ContainsFunc(t.Args, holdsIt)
}

// openAtCall returns a dynamic twin of f if this one call lets an argument be opened: all the
// operands of its type come from one value, or it is written as that value's associated type.
//
//	bool same<T : IShape>(T a, T b);
//	same(shape, shape); // opened here, though same(shape, other) cannot be
func (c *checker) openAtCall(k *call, f *typed.Func, args []Expr) *typed.Func {
	if !slices.ContainsFunc(f.Args, (*Type).IsDynamic) || typed.AnyGeneric(f.Args) {
		return f
	}
	generic := &symbolOf(f).signature.Func
	for _, sample := range k.samples {
		i := slices.Index(f.Args, sample.Type())
		isFree := f.This == nil && conformerOf(f) == nil
		if i >= 0 && isFree && c.findDecider(f, generic.Args[i]) == nil {
			k.recv = sample
			return c.dynamicTwin(f, generic.Args[i])
		}
	}
	if f.Open != nil {
		return f
	}
	for i, p := range generic.Params {
		source := sourceOf(args[i])
		if !c.canOpen(f, p) || source == nil {
			continue
		}
		mayChangeMeanwhile := !c.isSteady(source) && !areNames(args)
		isInReceiver := generic.This != nil && holdsParam(generic.This.Type, p.Type)
		if mayChangeMeanwhile || isInReceiver {
			continue
		}
		same := true
		for j, q := range generic.Params {
			if holdsParam(q.Type, p.Type) {
				same = same && q.Type == p.Type && sourceOf(args[j]) == source
			}
		}
		if same {
			return c.dynamicTwin(f, p.Type)
		}
	}

	return f
}

// areNames reports whether evaluating the arguments can change nothing.
func areNames(args []Expr) bool {
	return !slices.ContainsFunc(args, func(x Expr) bool {
		_, isName := x.(*typed.Name)
		_, isConst := x.(*typed.Const)
		return !isName && !isConst
	})
}

func (c *checker) dynamicTwin(f *typed.Func, param *Type) *typed.Func {
	in := *f.Symbol.(*instance)
	key := instanceKey{in.sym, c.List(f.Args), param}
	if c.instances.funcs[key] == nil {
		twin := *f
		twin.Symbol = &in
		c.openArgument(&twin, param)
		c.instances.funcs[key] = &twin
	}
	return c.instances.funcs[key]
}

// Dispatch implements typed.Checker.
func (c *checker) Dispatch(f *typed.Func, concrete *Type) *typed.Func {
	in := f.Symbol.(*instance)
	defer c.leave(c.enter(c.decls.prelude.scope))
	c.origin = in
	args := slices.Clone(f.Args)
	for i, arg := range args {
		if arg.Kind == typed.Assoc && arg != f.Open && c.findDecider(f, in.sym.signature.Args[i]) == nil {
			args[i] = c.resolveAssociated(arg, f.Open, concrete)
		}
	}
	args[in.opened] = concrete
	// The arguments of the interface may be associated types of another value, which only the conformer can tell.
	if conformerOf(f) == f.Open {
		if facets := c.facetsOf(concrete, in.sym.parent()); len(facets) == 1 {
			copy(args[:in.opened], facets[0].Args)
		}
	} else if !slices.ContainsFunc(args, (*Type).IsDynamic) && c.unmetConstraint(in.sym, args) != nil {
		return nil // types that were opened one by one, and that no value has together
	}
	return c.callee(in.sym, args, in.site)
}

// resolveAssociated returns what t, an associated type of dynamic, is when that holds a concrete type.
func (c *checker) resolveAssociated(t, dynamic, concrete *Type) *Type {
	switch {
	case t == dynamic, isHeld(dynamic) && t == last(dynamic.Args):
		return concrete
	case t.Kind != typed.Assoc:
		return t
	}
	defer c.leave(c.enter(c.decls.prelude.scope))
	args := slices.Clone(t.Args)
	args[t.Decl.Inherited-1] = c.resolveAssociated(t.Conformer(), dynamic, concrete)
	return c.associated(declOf(t), args)
}

// knownInside returns the concrete value that x has just been made from, or nil.
func knownInside(x Expr, t *Type) Expr {
	if w, ok := x.(*typed.Wrap); ok && w.T == t && isConcrete(w.X.Type()) {
		return w.X
	}
	return nil
}

// isConcrete reports whether t is one known type, which neither a tag nor a generic argument decides.
func isConcrete(t *Type) bool { return !t.IsDynamic() && !t.Generic }

// devirtualize resolves a dynamic call whose deciding operand has a known type.
//
//	IShape(circle).area() // Circle.area, with no switch
func (c *checker) devirtualize(x *typed.Call) Expr {
	operands := append([]Expr{x.Recv}, x.Args...)
	i := 1 + deciderIndex(x.Func)
	if operands[i] == nil || knownInside(operands[i], x.Func.Open) == nil || typed.AnyGeneric(x.Func.Args) {
		return x
	}
	operands[i] = knownInside(operands[i], x.Func.Open)
	f := c.Dispatch(x.Func, operands[i].Type())
	if f == nil {
		return x
	}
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
		return c.refineCall(direct)
	case x.T.IsDynamic():
		return c.wrap(c.refineCall(direct), x.T)
	}
	return x
}

// refineAccess resolves a dynamic property or subscript whose object has a known type.
func (c *checker) refineAccess(x *typed.Access) Expr {
	hasDynamicGetter := x.Get != nil && x.Get.Open != nil
	if x.Recv == nil || !hasDynamicGetter || typed.AnyGeneric(x.Get.Args) {
		return x
	}
	inside := knownInside(x.Recv, x.Get.Open)
	if inside == nil || conformerOf(x.Get) == nil || c.Dispatch(x.Get, inside.Type()).Result != x.T {
		return x
	}
	direct := &typed.Access{Node: x.Node, Recv: inside, Args: x.Args, Get: c.Dispatch(x.Get, inside.Type())}
	if x.Set != nil {
		direct.Set = c.Dispatch(x.Set, inside.Type())
	}
	return direct
}
