package lower

import (
	"strings"

	"github.com/slir-lang/slir/frontend/internal/typed"
)

// references is what the body of a function names.
type references struct {
	globals map[*typed.Var]bool
	callees []*typed.Func
	atomic  bool // it does an atomic operation on one of its parameters
}

// mayReach reports whether f may touch the shared memory that the argument e lies in, other
// than through that argument.
func (l *lowerer) mayReach(f *typed.Func, e typed.Expr) bool {
	e = root(e)
	if element, ok := e.(*typed.Access); ok && element.Recv != nil {
		e = root(element.Recv)
		for i := range numParams(f) {
			if t := param(f, i).Type; l.isResizable(t) || l.typeOf(t).HoldsHandle() {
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
		return l.mentions(f, v)
	case v.Storage == typed.Parameter && v.Dir != typed.In && !l.typeOf(v.Type).HoldsHandle():
		return false // the caller has it by reference, so the question was settled further up
	}
	return true
}

// mentions reports whether f, or what it calls, names the global v.
func (l *lowerer) mentions(f *typed.Func, v *typed.Var) bool {
	return l.reaches(f, func(refs *references) bool { return refs.globals[v] }, map[*typed.Func]bool{})
}

// isAtomicOnParameter reports whether f, or what it calls, would be pointless on a copy of its argument.
func (l *lowerer) isAtomicOnParameter(f *typed.Func) bool {
	return !isIntrinsic(f) && l.reaches(f, func(refs *references) bool { return refs.atomic }, map[*typed.Func]bool{})
}

// reaches reports whether f, or what it calls, passes a test.
func (l *lowerer) reaches(f *typed.Func, test func(*references) bool, seen map[*typed.Func]bool) bool {
	if seen[f] {
		return false
	}
	seen[f] = true
	refs := l.referencesOf(f)
	if test(refs) || len(seen) > maxReach {
		return true
	}
	for _, callee := range refs.callees {
		if l.reaches(callee, test, seen) {
			return true
		}
	}
	return false
}

// maxReach bounds the functions that reaches looks into before it assumes the worst.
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

func (refs *references) visit(n typed.Tree) bool {
	switch n := n.(type) {
	case *typed.Name:
		if n.Var.Storage >= typed.Static {
			refs.globals[n.Var] = true
		}
	case *typed.Call:
		refs.add(n.Func)
		if strings.HasPrefix(n.Func.Attrs.Find(typed.AttrOp).Text(), "atomic") {
			target := n.Recv
			if target == nil {
				target = n.Args[0]
			}
			name, ok := root(target).(*typed.Name)
			refs.atomic = refs.atomic || ok && name.Var.Storage == typed.Parameter && name.Var.Dir != typed.In
		}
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
