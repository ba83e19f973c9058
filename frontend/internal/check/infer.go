package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// An inference works out the generic arguments of one declaration. It only proposes: whether
// the call's arguments then convert to the parameters is checked afterwards.
type inference struct {
	c    *checker
	sym  *symbol
	own  []*symbol
	args []*Type // the outer arguments, and then nil for each parameter that is still open
	// loose and weak are sets of generic parameters, with the bit that bitOf gives for each.
	// loose has those that a later argument may still widen: after the i of max(i, f), T is int so far.
	loose uint64
	// weak has those that only literals have spoken for, or a scalar that stands for a vector.
	weak uint64
}

func (c *checker) newInference(sym *symbol, outer []*Type) *inference {
	in := &inference{c: c, sym: sym, own: sym.own()}
	in.args = make([]*Type, len(outer)+len(in.own))
	copy(in.args, outer)
	return in
}

// slot returns the place of the argument for t, or nil unless t is a parameter being inferred.
func (in *inference) slot(t *Type) **Type {
	if t.Kind != typed.Param || t.Decl.Index < len(in.args)-len(in.own) || t.Decl.Index >= len(in.args) {
		return nil
	}
	return &in.args[t.Decl.Index]
}

func bitOf(param *Type) uint64 { return 1 << param.Decl.Index }

func (in *inference) fixAll() { in.loose, in.weak = 0, 0 }

// setExplicit binds the first parameters to the arguments in <>.
func (in *inference) setExplicit(explicit []*Type) reason {
	given := len(explicit)
	for i, p := range in.own {
		if len(explicit) == 0 {
			return nil
		}
		arg, n := explicit[0], 1
		if p.param().Pack {
			n = shareOf(len(explicit), in.own[i:], func(p *symbol) bool { return p.param().Pack })
			arg = in.c.Pack(explicit[:n]...)
		}
		for _, each := range arg.PackElements() {
			if p.param().IsValue && !each.IsValue() {
				return because("%s needs a value, but %s is a type", p.name, each)
			} else if !p.param().IsValue && each.IsValue() {
				return because("%s needs a type, but %s is a value", p.name, each)
			}
		}
		*in.slot(p.typ), explicit = arg, explicit[n:]
	}
	if len(explicit) > 0 {
		return because("it takes %s, not %d", plural(len(in.own), "generic argument"), given)
	}
	return nil
}

// shareOf returns how many of n items the first of some parameters takes, if it is a pack.
// Packs share evenly what the others leave.
func shareOf[P any](n int, params []P, takesMany func(P) bool) int {
	packs := 0
	for _, p := range params {
		if takesMany(p) {
			packs++
		} else {
			n--
		}
	}
	return max(n, 0) / packs
}

// unify binds the parameters in a pattern so that it becomes exactly t.
func (in *inference) unify(pattern, t *Type) {
	if !pattern.Generic {
		return
	}
	if slot := in.slot(pattern); slot != nil {
		if bit := bitOf(pattern); *slot == nil || (in.loose|in.weak)&bit != 0 {
			*slot, in.loose, in.weak = t, in.loose&^bit, in.weak&^bit
		}
		return
	}
	switch {
	case pattern.Kind == typed.Expansion:
		in.unifyExpansion(pattern.Args[0], t)
	case pattern.Kind == typed.Pack:
		in.unifyList(pattern.Args, t.PackElements())
	case pattern.Kind == typed.Function && t.Kind == typed.Function:
		in.unifyList(pattern.Args, t.Args)
	case pattern.IsAbstract():
	case pattern.Kind == t.Kind && pattern.Decl == t.Decl:
		for i := range min(len(pattern.Args), len(t.Args)) {
			in.unify(pattern.Args[i], t.Args[i])
		}
	}
}

func (in *inference) unifyList(patterns, types []*Type) {
	for i, p := range patterns {
		if p.IsPack() {
			n := shareOf(len(types), patterns[i:], (*Type).IsPack)
			in.unify(p, in.c.Pack(types[:n]...))
			types = types[n:]
		} else if len(types) > 0 {
			in.unify(p, types[0])
			types = types[1:]
		}
	}
}

// unifyExpansion finds the pack whose elements turn a pattern into the elements of t.
func (in *inference) unifyExpansion(pattern, t *Type) {
	pack := pattern.FirstPack()
	if pack == nil || in.slot(pack) == nil {
		return
	}
	var elems []*Type
	for _, e := range t.PackElements() {
		found := locate(pattern, in.c.Each(pack), in.c.Each(e))
		if found == nil {
			return
		}
		if e.IsPack() {
			found = in.c.Expansion(found)
		}
		elems = append(elems, found)
	}
	in.unify(pack, in.c.Pack(elems...))
}

// locate returns the part of t that stands where hole does in pattern, or nil.
func locate(pattern, hole, t *Type) *Type {
	if pattern == hole {
		return t
	}
	if pattern.Kind == t.Kind && pattern.Decl == t.Decl {
		for i := range min(len(pattern.Args), len(t.Args)) {
			if found := locate(pattern.Args[i], hole, t.Args[i]); found != nil {
				return found
			}
		}
	}
	return nil
}

// propose learns from an argument that only has to convert to the pattern.
//
//	T first<T, let N : int>(vector<T, N> v);
//	first(int2(1, 2)); // proposes int for T, and 2 for N
func (in *inference) propose(pattern *Type, arg Expr) {
	if !pattern.Generic {
		return
	}
	if l, ok := arg.(*initList); ok {
		in.proposeList(pattern, l)
		return
	}
	if set, ok := arg.(*overloads); ok {
		in.proposeFunction(pattern, set)
		return
	}
	c, t := in.c, arg.Type()
	weak := isLiteral(arg) && c.hasUntypedLiterals()
	switch {
	case t == c.Invalid:
	case in.slot(pattern) != nil:
		in.widen(pattern, t, weak)
	case pattern.HasShape() && (t.Kind == pattern.Kind || c.isScalar(t)):
		in.widen(pattern.Elem(), t.Component(), weak)
		for i, length := range pattern.Args[1:] {
			if t.HasShape() {
				in.shorten(length, t.Args[i+1])
			} else if slot := in.slot(length); slot != nil && *slot == nil && pattern.Kind == typed.Vector {
				*slot, in.weak = c.Number(1), in.weak|bitOf(length)
			}
		}
	case pattern.Kind == typed.Interface:
		in.unifyFacet(pattern, t)
	case pattern.Is(typed.Optional) && !t.Is(typed.Optional):
		in.propose(pattern.Args[0], arg)
	case pattern.Kind == typed.Function:
		if have := c.callableType(t); have.Kind == typed.Function {
			in.unifyList(pattern.Args[1:], have.Args[1:])
			in.propose(pattern.Args[0], c.placeholder(arg.Pos(), have.Args[0]))
		}
	default:
		for pattern.Kind == typed.Struct && t.Decl != pattern.Decl && c.parentOf(t) != nil {
			t = c.parentOf(t)
		}
		in.unify(pattern, t)
	}
}

// proposeFunction learns from a function's name: from its signature, or else from the overload
// that takes what is known so far.
func (in *inference) proposeFunction(pattern *Type, set *overloads) {
	c, parts := in.c, callParts(pattern)
	if parts == nil || set.members[0].sym.kind != symFunc {
		return
	}
	var f *typed.Func
	if m := set.members[0]; len(set.members) == 1 && len(m.sym.own()) == 0 {
		f = c.instanceOf(m.sym, m.args, set.At)
	} else if !slices.ContainsFunc(parts[1:], func(t *Type) bool { return !in.isKnown(t) }) {
		f = c.overloadTaking(set, c.applyAll(nil, parts[1:], substitution{args: in.args}))
	}
	if f == nil {
		return
	}
	types := []*Type{f.Result}
	for _, p := range f.Params {
		types = append(types, p.Type)
	}
	in.unifyList(parts, types)
}

func (in *inference) proposeList(pattern *Type, l *initList) {
	if pattern.Kind == typed.Array || pattern.Kind == typed.Vector {
		for _, e := range l.elems {
			in.propose(pattern.Elem(), e)
		}
		if len(pattern.Args) > 1 {
			in.unify(pattern.Args[1], in.c.Number(len(l.elems)))
		}
	}
}

// widen makes a parameter a type that t converts to, as well as all that came before.
func (in *inference) widen(param, t *Type, weak bool) {
	slot := in.slot(param)
	if slot == nil {
		return
	}
	c, bit := in.c, bitOf(param)
	switch {
	case *slot == nil:
		*slot, in.loose = t, in.loose|bit
		if weak {
			in.weak |= bit
		}
		return
	case in.loose&bit == 0:
		return
	case c.isArithmetic(*slot) && c.isArithmetic(t):
		if common := c.commonType(*slot, t, in.weak&bit != 0, weak); common != nil {
			*slot = common
		}
	case c.cost(c.placeholder(0, t), *slot) == impossible && c.cost(c.placeholder(0, *slot), t) != impossible:
		*slot = t
	}
	if !weak {
		in.weak &^= bit
	}
}

// shorten makes a parameter the least of the lengths that it meets, where vectors truncate.
func (in *inference) shorten(param, length *Type) {
	slot := in.slot(param)
	if slot == nil {
		return
	}
	bit := bitOf(param)
	isOpen := *slot == nil || in.weak&bit != 0
	mayShrink := in.loose&bit != 0 && in.c.dialect().truncates && length.Int > 1
	if isOpen || mayShrink && length.Int < (*slot).Int {
		*slot, in.loose, in.weak = length, in.loose|bit, in.weak&^bit
	}
}

func (in *inference) unifyFacet(iface, t *Type) {
	if iface.Kind == typed.Interface && iface.Generic {
		if facets := in.c.facetsOf(t, declOf(iface)); len(facets) > 0 {
			in.unify(iface, facets[0])
		}
	}
}

// isKnown reports whether every parameter in t has its argument.
func (in *inference) isKnown(t *Type) bool {
	return !t.Mentions(func(part *Type) bool { return in.slot(part) != nil && *in.slot(part) == nil })
}

// finish infers what it can from the constraints, fills in defaults, and checks the constraints.
func (in *inference) finish() reason {
	c := in.c
	if in.sym.header == in.sym.scope || in.sym.header.generics == nil {
		return nil
	}
	constraints := c.constraintsOf(in.sym.header.generics)
	for _, k := range constraints {
		if class, slot := classOf(k.bound), in.slot(k.subject); class != nil && slot != nil && *slot != nil {
			if in.loose&bitOf(k.subject) != 0 {
				*slot = c.fitClass(*slot, class)
			}
		}
	}
	in.openBlocks(constraints)
	for _, p := range in.own {
		if slot := in.slot(p.typ); *slot == nil {
			in.learnFrom(constraints)
			if *slot == nil {
				*slot = in.fallback(p)
			}
			if *slot == nil {
				return because("nothing tells what %s is", p.name)
			}
		}
	}
	return c.unmetConstraint(in.sym, in.args)
}

// openBlocks lets a constant buffer stand for its content, where a parameter must conform to something.
func (in *inference) openBlocks(constraints []constraint) {
	for _, k := range constraints {
		slot := in.slot(k.subject)
		isLoose := slot != nil && in.loose&bitOf(k.subject) != 0
		if isLoose && (*slot).IsBlock() && !in.c.conforms(*slot, k.bound) {
			*slot = (*slot).Args[0]
		}
	}
}

func (in *inference) learnFrom(constraints []constraint) {
	for range in.own { // each round may make the subject of another constraint known
		for _, k := range constraints {
			switch known := in.isKnown(k.subject); {
			case known == in.isKnown(k.bound):
			case known && k.kind == syntax.Conforms:
				in.unifyFacet(k.bound, in.c.subst(k.subject, in.args))
			case known && k.kind == syntax.Equals:
				in.unify(k.bound, in.c.subst(k.subject, in.args))
			case k.kind == syntax.Equals:
				in.unify(k.subject, in.c.subst(k.bound, in.args))
			}
		}
	}
}

// fallback returns the argument of a parameter that nothing speaks for, or nil.
func (in *inference) fallback(p *symbol) *Type {
	if p.param().Pack {
		return in.c.Pack()
	}
	t := in.c.defaultOf(p, in.args)
	if t == nil || slices.ContainsFunc(in.own, func(q *symbol) bool {
		return *in.slot(q.typ) == nil && t.Contains(q.typ)
	}) {
		return nil
	}
	return t
}
