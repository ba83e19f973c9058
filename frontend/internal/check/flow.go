package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
)

// A flow holds the statements that a break or continue has been seen to reach.
type flow map[typed.Stmt]bool

// completes reports whether control can pass from a statement to the one after it.
//
//	while (true) { if (done) break; } // completes, but only through the break
func (f flow) completes(s typed.Stmt) bool {
	switch s := s.(type) {
	case *typed.Block:
		return s == nil || f.allComplete(s.Stmts) || f[s]
	case *typed.If:
		then, otherwise := f.completes(s.Then), f.completes(s.Else)
		if bits, ok := constBits(s.Cond); ok {
			if bits != 0 {
				return then
			}
			return otherwise
		}
		return then || otherwise
	case *typed.Loop:
		tested := f.completes(s.Body) || f[s.Body] || !s.TestLast
		bits, isConst := constBits(s.Cond)
		testCanFail := s.Cond != nil && (!isConst || bits == 0)
		return f[s] || tested && testCanFail
	case *typed.Switch:
		falls := true
		for _, k := range s.Cases {
			falls = f.allComplete(k.Stmts)
		}
		takesEveryValue := slices.ContainsFunc(s.Cases, func(k *typed.Case) bool { return k.Default }) || isOverEnum(s)
		return falls || f[s] || !takesEveryValue
	case *typed.Catch:
		body, handler := f.completes(s.Body), f.completes(s.Handler)
		return body || handler
	case *typed.Break:
		f[s.Target] = true
	case *typed.Continue:
		f[s.Target.Body] = true
	case *typed.Return, *typed.Throw, *typed.Discard:
	default:
		return true
	}
	return false
}

func (f flow) allComplete(stmts []typed.Stmt) bool {
	return !slices.ContainsFunc(stmts, func(s typed.Stmt) bool { return !f.completes(s) })
}

// isOverEnum reports whether a switch has as many labels as the enum that it switches on has cases.
func isOverEnum(s *typed.Switch) bool {
	tag, ok := s.Tag.(*typed.Convert)
	if !ok || tag.X.Type().Kind != typed.Enum {
		return false
	}
	left := len(declOf(tag.X.Type()).aggregate.members)
	for _, k := range s.Cases {
		left -= len(k.Values)
	}
	return left <= 0
}

// firstVariable returns a global that is not constant and that n reads, also through calls, or nil.
func (c *checker) firstVariable(n typed.Tree, seen map[*typed.Func]bool) *typed.Var {
	var found *typed.Var
	typed.Walk(n, func(n typed.Tree) bool {
		switch n := n.(type) {
		case *typed.Name:
			if v := n.Var; found == nil && (v.Storage == typed.Static || isRunTimeGlobal(v)) {
				found = v
			}
		case *typed.Call:
			f := &symbolOf(n.Func).signature.Func
			isUsersCode := !f.Prelude && symbolOf(f).hasBody()
			if found == nil && isUsersCode && !seen[f] {
				seen[f] = true
				found = c.firstVariable(c.bodyOf(f), seen)
			}
		}
		return found == nil
	})
	return found
}

// isRunTimeGlobal reports whether v gets its value from the host or from other threads, while the shader runs.
func isRunTimeGlobal(v *typed.Var) bool {
	return v.Storage == typed.GroupShared || v.Storage == typed.Uniform && !isSpecializationConstant(&v.DeclHead)
}

// mayDiffer reports whether evaluating x again may give another value, or have another effect.
func (c *checker) mayDiffer(x Expr) (differs bool) {
	typed.Walk(x, func(n typed.Tree) bool {
		switch n := n.(type) {
		case *typed.Name:
			isStaticConst := n.Var.Mods.Has(syntax.Static) && n.Var.Mods.Has(syntax.Const|syntax.Let|syntax.Constexpr)
			isUniformData := n.Var.Storage == typed.Uniform && !c.holds(n.T, (*Type).IsResource)
			isFixed := isStaticConst || n.Var.Storage == typed.Constant || isUniformData
			differs = differs || !isFixed && n.Var.Name != ""
		case *typed.Call:
			differs = differs || !n.Func.Prelude || len(n.Args) == 0
		}
		return !differs
	})
	return differs
}
