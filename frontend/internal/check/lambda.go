package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A lambda is a struct that holds copies of what it captures, and has an operator(). A
// parameter of a functype takes the type of its argument, in a variant of its function.

// A closure is a lambda whose body is being checked.
type closure struct {
	outer    *function // or nil
	context  context   // around the lambda
	sym      *symbol   // of its struct
	self     *typed.Var
	captured []*typed.Var
	values   []Expr
}

// enclosing returns the function around the current lambda, or nil.
func (f *function) enclosing() *function {
	if f == nil || f.closure == nil {
		return nil
	}
	return f.closure.outer
}

// visibleThis returns the object of the method around here, or nil.
func (f *function) visibleThis() *typed.Var {
	for ; f != nil; f = f.enclosing() {
		if f.this != nil {
			return f.this
		}
	}
	return nil
}

// capture returns the copy that the current lambda keeps of a variable outside it.
func (c *checker) capture(pos diag.Pos, v *typed.Var) Expr {
	k := c.fn.closure
	i := slices.Index(k.captured, v)
	if i < 0 {
		if c.holds(v.Type, isNonCopyable) {
			return c.fail(pos, "a lambda copies what it captures, and %s cannot be copied", v.Type)
		}
		if c.losesDerivative(v) {
			return c.unsupported(pos, "capturing %s, which carries a derivative; copy it to a no_diff variable", v.Name)
		}
		if v.Type.IsUnsized() {
			return c.unsupported(pos, "capturing an array of unknown length")
		}
		saved := c.context
		c.context = k.context
		var x Expr = &typed.Name{Node: node(pos, v.Type), Var: v}
		if !c.fn.owns(v) {
			x = c.capture(pos, v)
		}
		c.context = saved
		if x.Type().Kind == typed.Function {
			// A field needs one type for every call.
			x = c.convertInInstance(x, c.preludeType(pos, "IFunc", v.Type.Args...), c.convert)
		}
		i, k.captured, k.values = len(k.captured), append(k.captured, v), append(k.values, x)
		field := &typed.Var{DeclHead: typed.DeclHead{Name: v.Name, Pos: v.Pos}, Type: x.Type(), Storage: typed.Member}
		k.sym.aggregate.storage = append(k.sym.aggregate.storage, field)
		delete(c.structs.fields, k.self.Type)
	}
	self := &typed.Name{Node: node(pos, k.self.Type), Var: k.self}
	return &typed.Field{Node: node(pos, k.values[i].Type()), X: self, Index: i}
}

// owns reports whether a variable is declared in f, or in no lambda's reach.
func (f *function) owns(v *typed.Var) bool {
	return f.enclosing() == nil || v.Outer == f.sym.head
}

func (c *checker) lambda(e *syntax.Lambda) Expr {
	method := callOperator(e.At, e.Params, e.Body)
	return c.closure(e.At, method, func(f *typed.Func) *typed.Block {
		c.declareParams(f.Params)
		c.recordDeclScope(FunctionScope, method, c.scope)
		return c.block(e.Body)
	})
}

// callOperator returns the declaration of the one method that a lambda has.
func callOperator(pos diag.Pos, params []*syntax.VarDecl, body *syntax.Block) *syntax.FuncDecl {
	head := syntax.DeclHead{At: pos, Name: callName, Mods: syntax.Public}
	return &syntax.FuncDecl{DeclHead: head, Params: params, Body: body}
}

// closure makes a struct with one method, whose body check gives.
func (c *checker) closure(pos diag.Pos, method *syntax.FuncDecl, check func(*typed.Func) *typed.Block) Expr {
	d := &syntax.AggregateDecl{DeclHead: syntax.DeclHead{At: pos, Name: "lambda"}, Members: []syntax.Decl{method}}
	sym := c.plainSymbol(d, c.scope)
	a := sym.aggregate
	a.storageState, a.memberwiseState, a.basesState = finished, finished, finished
	call := c.inner(sym).find(callName)
	f := c.signatureOf(call)
	k := &closure{outer: c.fn, context: c.context, sym: sym, self: f.This}
	c.scope, c.fn = c.scope.child(call), &function{sym: call, closure: k}
	body := check(f)
	if c.fn.result != nil {
		f.Result = c.fn.result
	}
	c.context = k.context
	call.signature.self.state, call.signature.self.body = finished, body
	parts := []*Type{f.Result}
	for _, p := range f.Params {
		parts = append(parts, p.Type)
	}
	if slices.Contains(parts, c.Invalid) {
		return c.bad(pos)
	}
	a.interfaces = []*Type{c.preludeType(pos, "IFunc", parts...)}
	delete(c.conformances.facets, facetKey{t: f.This.Type})
	return &typed.Construct{Node: node(pos, f.This.Type), Args: k.values}
}

// callableType returns the functype that a value of type t can stand for, or the invalid type.
func (c *checker) callableType(t *Type) *Type {
	if parts := callParts(t); parts != nil {
		return c.Intern(typed.Function, nil, 0, parts...)
	}
	found := c.membersOf(t, callName)
	if len(found) != 1 || len(found[0].sym.own()) > 0 {
		return c.Invalid
	}
	return c.functionType(c.instanceOf(found[0].sym, found[0].args, 0))
}

func (c *checker) functionType(f *typed.Func) *Type {
	parts := []*Type{f.Result}
	for _, p := range f.Params {
		parts = append(parts, p.Type)
	}
	return c.Intern(typed.Function, nil, 0, parts...)
}

// functionFor returns the one of some functions that a value of a functype or an IFunc can stand for, or nil.
func (c *checker) functionFor(set *overloads, to *Type) *typed.Func {
	parts := callParts(to)
	if parts == nil || set.members[0].sym.kind != symFunc {
		return nil
	}
	if f := c.overloadTaking(set, parts[1:]); f != nil && f.Result == parts[0] && f.Throws == nil {
		return f
	}
	return nil
}

// callParts returns the result and then the parameters of a functype or an IFunc, or nil.
func callParts(t *Type) []*Type {
	switch {
	case t.Kind == typed.Function:
		return t.Args
	case t.Kind == typed.Interface && t.Decl.Name == "IFunc" && declOf(t).isBuiltin():
		return append([]*Type{t.Args[0]}, t.Args[1].PackElements()...)
	}
	return nil
}

// overloadTaking returns the function of the set that has exactly these parameters, or nil.
func (c *checker) overloadTaking(set *overloads, params []*Type) *typed.Func {
	k := &call{members: set.members, explicit: set.explicit}
	for _, t := range params {
		k.args = append(k.args, c.placeholder(set.At, t))
	}
	if best, _ := c.bestMatch(k); best.isExact() && best.defaults == 0 && isStatic(best.sym) {
		return c.instanceOf(best.sym, best.args, set.At)
	}
	return nil
}

// functionValue returns a lambda that calls f.
func (c *checker) functionValue(set *overloads, f *typed.Func, to *Type) Expr {
	pos := set.At
	c.recordUse(pos, symbolOf(f))
	method := callOperator(pos, nil, &syntax.Block{})
	x := c.closure(pos, method, func(own *typed.Func) *typed.Block {
		call := &typed.Call{Node: node(pos, f.Result), Func: c.witness(f)}
		for _, p := range f.Params {
			own.Params = append(own.Params, c.substVar(p, substitution{}))
			call.Args = append(call.Args, &typed.Name{Node: node(pos, p.Type), Var: last(own.Params)})
		}
		c.fn.result = f.Result
		return &typed.Block{StmtAt: at(pos), Stmts: []typed.Stmt{c.returning(pos, call)}}
	})
	return c.convert(x, to)
}

// callFunctionValue calls a parameter of a functype.
func (c *checker) callFunctionValue(pos diag.Pos, fun Expr, args []Expr) Expr {
	var spread sharer
	parts, args := fun.Type().Args, c.spreadPacks(&spread, args)
	if len(args) != len(parts)-1 {
		return c.fail(pos, "%s takes %s, not %d", fun.Type(), plural(len(parts)-1, "argument"), len(args))
	}
	operands := []Expr{fun}
	for i, arg := range args {
		operands = append(operands, c.convert(arg, parts[i+1]))
	}
	callInInstance := func(operands []Expr, result []*Type) Expr {
		var spread sharer
		return spread.around(c.convert(c.invoke(pos, operands[0], c.spreadPacks(&spread, operands[1:])), result[0]))
	}
	return spread.around(c.deferToInstance(pos, parts[0], operands, parts[:1], callInInstance))
}
