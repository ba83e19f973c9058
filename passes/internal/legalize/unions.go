package legalize

import (
	"slices"

	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
	"github.com/slir-lang/slir/passes/internal/optimize"
)

// Unions replaces each union by an array of words, and each access to a member by accesses to
// words and bit casts. A word is as wide as the narrowest scalar in the union, so that writing a
// member never touches its neighbour's bytes. Buffers keep their byte layout.
func Unions(m *ir.Module, diags *diag.List) {
	if HasUnions(m) {
		lowerUnions(m, diags, nil)
	}
}

// LocalUnions is Unions for those that no buffer holds, so that the types which the host sees
// stay as they were declared. It leaves to Unions those that nest, and those whose members are
// used by reference.
func LocalUnions(m *ir.Module) {
	if !HasUnions(m) {
		return
	}
	kept := map[*ir.Type]bool{}
	anyType(m, func(t *ir.Type) bool {
		nests := t.Kind == ir.Union && slices.ContainsFunc(t.Fields, func(f ir.Field) bool {
			return f.Type.HoldsUnion()
		})
		t = contentsOf(t)
		if t.Layout != nil || nests {
			addUnions(kept, t.Plain())
		}
		return false
	})
	for _, f := range m.Funcs {
		f.Walk(func(v *ir.Value) {
			if v.Op == ir.OpLoad || v.Op == ir.OpStore || optimize.IsPartAddr(v) {
				return
			}
			for _, arg := range v.Args {
				if union := enclosingUnion(arg); union != nil {
					addUnions(kept, union.Plain())
				}
			}
		})
	}
	lowerUnions(m, nil, kept)
}

// addUnions adds to the set each type in t that holds a union.
func addUnions(set map[*ir.Type]bool, t *ir.Type) {
	if !t.HoldsUnion() || set[t] {
		return
	}
	set[t] = true
	if t.Kind == ir.Array {
		addUnions(set, t.Elem)
	}
	for _, f := range t.Fields {
		addUnions(set, f.Type)
	}
}

// contentsOf returns what a buffer, or each of an array of buffers, holds; otherwise t.
func contentsOf(t *ir.Type) *ir.Type {
	inner := t
	for inner.Kind == ir.Array {
		inner = inner.Elem
	}
	if inner.Kind == ir.Buffer && inner.Elem != nil {
		return inner.Elem
	}
	return t
}

func holdsUnion(t *ir.Type) bool { return t.HoldsUnion() || t.HoldsHandle() && holdsUnionBuffer(t) }

func holdsUnionBuffer(t *ir.Type) bool {
	if contentsOf(t).HoldsUnion() || t.Kind == ir.Array && holdsUnionBuffer(t.Elem) {
		return true
	}
	return slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return holdsUnion(f.Type) })
}

// enclosingUnion returns the outermost union into which addr points, or nil.
func enclosingUnion(addr *ir.Value) (union *ir.Type) {
	for ; optimize.IsPartAddr(addr); addr = addr.Args[0] {
		if t := addr.Args[0].Type.Elem; t.Kind == ir.Union {
			union = t
		}
	}
	return union
}

// A unionLowering rewrites one module.
type unionLowering struct {
	retyper
	diags *diag.List
	kept  map[*ir.Type]bool     // the types to leave alone; nil for none
	laid  map[*ir.Type]*ir.Type // what each laid-out type becomes
	views map[*ir.Value]view    // of the addresses that are in a union, or hold one in a buffer
	old   map[*ir.Value]*ir.Type
}

func lowerUnions(m *ir.Module, diags *diag.List, kept map[*ir.Type]bool) {
	if kept == nil {
		inlineMemberUsers(m)
	}
	u := &unionLowering{diags: diags, kept: kept, laid: map[*ir.Type]*ir.Type{}}
	u.retyper = retyper{m: m, holds: func(t *ir.Type) bool { return holdsUnion(t) && !kept[t] }, replace: u.replace}
	u.old, u.views = map[*ir.Value]*ir.Type{}, map[*ir.Value]view{}
	for _, g := range m.Globals {
		u.retypeAddr(g.Addr)
		if g.Init != nil {
			g.Init = u.constant(g.Init)
		}
	}
	for _, f := range m.Funcs {
		f.Result = u.typ(f.Result)
		for _, p := range f.Params {
			u.retypeAddr(p)
		}
		f.Rewrite(u.visit)
	}
}

// inlineMemberUsers inlines the functions that are given the address of a union's member, since
// there will be no such address.
func inlineMemberUsers(m *ir.Module) {
	for {
		users := map[*ir.Func]bool{}
		for _, f := range m.Funcs {
			f.Walk(func(v *ir.Value) {
				isInUnion := func(arg *ir.Value) bool { return enclosingUnion(arg) != nil }
				if v.Op == ir.OpCall && slices.ContainsFunc(v.Args, isInUnion) {
					users[v.Callee] = true
				}
			})
		}
		isUser := func(f *ir.Func) bool { return users[f] }
		if len(users) == 0 || optimize.Inline(m, optimize.InlinePolicy{Required: isUser}, nil) == nil {
			return
		}
	}
}

// retypeAddr gives v its new type and, if it is an address, remembers what it pointed to.
func (u *unionLowering) retypeAddr(v *ir.Value) {
	t := v.Type
	if t.Kind != ir.Pointer {
		v.Type = u.typ(t)
		return
	}
	if !holdsUnion(t.Elem) {
		return
	}
	u.old[v] = t.Elem
	if t.Space.IsBuffer() {
		v.Type = u.m.Pointer(t.Space, u.laidOut(t.Elem))
	} else {
		v.Type = u.m.Pointer(t.Space, u.typ(t.Elem))
	}
}

// viewOf returns the view at an address, if accesses to it need lowering.
func (u *unionLowering) viewOf(addr *ir.Value) (view, bool) {
	if p, ok := u.views[addr]; ok {
		return p, true
	}
	t := u.old[addr]
	wasRetyped := t != nil && t != addr.Type.Elem
	if wasRetyped && t.HoldsUnion() && (t.Kind == ir.Union || t.Layout != nil) {
		return u.enter(addr, t), true
	}
	return view{}, false
}

func (u *unionLowering) visit(b *ir.Builder, v *ir.Value) {
	u.operands(v)
	if len(v.Args) > 0 && u.access(b, v) {
		return
	}
	for _, arg := range v.Args {
		if _, inside := u.views[arg]; inside && v.Op == ir.OpDebugDeclare {
			return // the member no longer has an address to show
		} else if inside {
			u.diags.Unsupportedf(v.Pos, "this use of a union's member by reference")
		}
	}
	u.retypeAddr(v)
	if v.Op.Is(ir.Construct) {
		for _, x := range slices.Concat(v.Ctl.Params, v.Ctl.Results) {
			u.retypeAddr(x)
		}
	}
	b.Keep(v)
}

// access lowers v if it reaches into a union, and reports whether it did.
func (u *unionLowering) access(b *ir.Builder, v *ir.Value) bool {
	p, ok := u.viewOf(v.Args[0])
	switch {
	case !ok:
		return false
	case p.inUnion() && p.addr.Type.Elem.Layout != nil && p.addr.Type.Elem.Stride() != p.word().Size():
		u.diags.Unsupportedf(v.Pos, "a union in a constant buffer")
		return false
	case v.Op == ir.OpLoad && p.isWholeUnion(), v.Op == ir.OpStore && p.isWholeUnion():
		return false
	case v.Op == ir.OpLoad:
		v.ReplaceWith(u.load(b, p))
	case v.Op == ir.OpStore:
		u.store(b, p, v.Args[1])
	case !p.inUnion():
		return false
	case v.Op == ir.OpFieldAddr:
		u.views[v] = u.part(b, p, v.Index())
	case v.Op == ir.OpElemAddr:
		u.views[v] = u.elem(b, p, v.Args[1])
	case v.Op.Class() == ir.ClassAtomic:
		u.atomic(b, p, v)
	default:
		return false
	}
	return true
}
