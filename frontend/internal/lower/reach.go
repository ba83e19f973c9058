package lower

import "github.com/slir-lang/slir/frontend/internal/typed"

// references is what the body of a function names.
type references struct {
	globals map[*typed.Var]bool
	callees []*typed.Func
}

// mayReach reports whether f may touch the shared memory that the argument e lies in, other
// than through that argument.
func (l *lowerer) mayReach(f *typed.Func, e typed.Expr) bool {
	e = root(e)
	if element, ok := e.(*typed.Access); ok && element.Recv != nil {
		e = root(element.Recv)
		for i := range numParams(f) {
			if l.typeOf(param(f, i).Type).HoldsHandle() {
				return true
			}
		}
	}
	name, ok := e.(*typed.Name)
	if !ok || f.Prelude {
		return true
	}
	switch v := name.Var; {
	case v.Storage == typed.GroupShared || v.Storage == typed.Uniform:
		return l.mentions(f, v, map[*typed.Func]bool{})
	case v.Storage == typed.Parameter && v.Dir != typed.In && !l.typeOf(v.Type).HoldsHandle():
		return false // the caller has it by reference, so the question was settled further up
	}
	return true
}

// mentions reports whether f, or what it calls, names the global v.
func (l *lowerer) mentions(f *typed.Func, v *typed.Var, seen map[*typed.Func]bool) bool {
	if seen[f] {
		return false
	}
	seen[f] = true
	refs := l.referencesOf(f)
	if refs.globals[v] || len(seen) > maxReach {
		return true
	}
	for _, callee := range refs.callees {
		if l.mentions(callee, v, seen) {
			return true
		}
	}
	return false
}

// maxReach bounds the functions that mentions looks into before it assumes the worst.
// Generic ones may instantiate one another without end.
const maxReach = 1024

func (l *lowerer) referencesOf(f *typed.Func) *references {
	if refs := l.reach[f]; refs != nil {
		return refs
	}
	refs := &references{globals: map[*typed.Var]bool{}}
	l.reach[f] = refs
	if t := f.Dynamic(); t != nil {
		for _, c := range l.conformers(t) {
			refs.add(l.prog.Dispatch(f, c.Type))
		}
	} else if block := l.prog.Body(f); block != nil {
		typed.Walk(block, refs.visit)
	}
	return refs
}

func (refs *references) visit(n typed.Syntax) bool {
	switch n := n.(type) {
	case *typed.Name:
		if n.Var.Storage >= typed.Static {
			refs.globals[n.Var] = true
		}
	case *typed.Call:
		refs.add(n.Func)
	case *typed.Access:
		refs.add(n.Get, n.Set, n.Ref)
	}
	return true
}

func (refs *references) add(callees ...*typed.Func) {
	for _, f := range callees {
		if f != nil && !isIntrinsic(f) {
			refs.callees = append(refs.callees, f)
		}
	}
}
