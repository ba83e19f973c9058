package bwsl

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/ir/diag"
)

func (e *env) call(x *syntax.Call) syntax.Expr {
	method, isMember := x.Fun.(*syntax.Member)
	if e.isLost(x.Fun) || isMember && e.lostMethods[method.Name] {
		return &syntax.BadExpr{ExprAt: x.ExprAt}
	}
	switch f := x.Fun.(type) {
	case *syntax.Ident:
		if group := intrinsic(f.Name); group != nil {
			return e.callIntrinsic(f, group, x.Args)
		}
	case *syntax.Member:
		if enum := e.enumOf(f); enum != nil {
			return e.makeMember(enum, f, x.Args)
		}
		if f.Sep == syntax.Dot {
			return e.callMethod(f, x.Args)
		}
	default:
		if spelled := e.arrayLiteralType(f); spelled != nil {
			return e.construct(e.dataType(spelled), x.At, x.Args)
		}
		return e.errorf(x.At, "only a function or a type can be called")
	}
	if routines := e.findRoutines(x.Fun); routines != nil {
		return e.callRoutines(routines, x)
	}
	if f, ok := x.Fun.(*syntax.Ident); ok && e.Tests && isTestBuiltin(f.Name) {
		return e.callTestBuiltin(f, x.Args)
	}
	if e.findType(x.Fun) != nil {
		return e.construct(e.dataType(x.Fun), x.At, x.Args)
	}
	return e.unknownFunction(x.Fun)
}

// findRoutines returns the overloads that a name, qualified or not, stands for.
func (e *env) findRoutines(x syntax.Expr) []*routine {
	switch x := x.(type) {
	case *syntax.Ident:
		return e.scope.routines(x.Name)
	case *syntax.Member:
		if m := e.findModule(x.X); m != nil {
			return m.scope.functions[x.Name]
		}
	}
	return nil
}

func (e *env) unknownFunction(x syntax.Expr) syntax.Expr {
	id, ok := x.(*syntax.Ident)
	if !ok {
		return e.unknownMember(x.(*syntax.Member), "function")
	}
	if stem, size := splitSize(id.Name); isWideType(id.Name) || size > 1 && strings.HasSuffix(stem, "x") {
		return e.unknownType(id)
	}
	hint := foreignSpelling(id.Name)
	if e.self != nil && slices.ContainsFunc(e.methods[id.Name], func(r *routine) bool { return r.self == e.self }) {
		hint = "; a method is called as self." + id.Name + "()"
	}
	if hint == "" {
		hint = suggest(e.scope, id.Name, func(s *scope) map[string][]*routine { return s.functions }, intrinsicNames)
	}
	return e.errorf(id.At, "unknown function %q%s", id.Name, hint)
}

func (e *env) callRoutines(routines []*routine, x *syntax.Call) syntax.Expr {
	var decls []syntax.Decl
	for i, r := range routines {
		hides := func(inner *routine) bool {
			// Two opened modules do not hide one another: the call is ambiguous.
			isNearer := inner.scope != r.scope && inner.scope.module == e.scope.module
			return isNearer && e.signature(inner) == e.signature(r)
		}
		if r.result != nil && !slices.ContainsFunc(routines[:i], hides) {
			decls = append(decls, e.copyFor(r, e.stage))
		}
	}
	if decls == nil {
		return e.errorf(x.At, "%s returns a stage or a pass, so only a pass can call it", routines[0].name)
	}
	return call(resolved(x.At, decls...), e.exprs(x.Args)...)
}

func (e *env) callMethod(f *syntax.Member, args []syntax.Expr) syntax.Expr {
	if e.staged[f.Name] {
		for _, r := range e.methods[f.Name] {
			e.copyFor(r, e.stage)
		}
	}
	method := &syntax.Member{ExprAt: f.ExprAt, X: e.expr(f.X), Sep: syntax.Dot, Name: e.methodName(f.Name, e.stage)}
	return call(method, e.exprs(args)...)
}

// construct translates a call of a type.
func (e *env) construct(ty *typ, at diag.Pos, args []syntax.Expr) syntax.Expr {
	switch {
	case ty.kind == invalidType:
		return &syntax.BadExpr{ExprAt: syntax.ExprAt{At: at}}
	case ty.kind == arrayType:
		return e.initializer(&syntax.InitList{ExprAt: syntax.ExprAt{At: at}, Elems: args}, ty)
	case ty.kind == recordType:
		if len(args) != len(ty.ready().fields) {
			return e.errorf(at, "wrong number of values for %s: it has %d fields, not %d",
				ty.name, len(ty.fields), len(args))
		}
		fields := make([]syntax.Expr, len(args))
		for i, arg := range args {
			fields[i] = e.initializer(arg, ty.fields[i].typ)
		}
		return compose(ty.expr(at), fields...)
	case ty.kind == taggedEnum || ty.kind == handleType || ty.kind == pointerType:
		return e.errorf(at, "%s has no constructor", ty.name)
	case len(args) == 0:
		return e.errorf(at, "%s needs a value", ty.name)
	case ty.kind == matrixType && len(args) == 1:
		return call(library(at, ty.name), e.expr(args[0])) // a diagonal, or another size of matrix
	}
	return call(ty.expr(at), e.exprs(args)...)
}
