package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

func (c *checker) callExpr(e *syntax.Call) Expr {
	if length := c.arrayCount(e); length != nil {
		return length
	}
	if id, ok := e.Fun.(*syntax.Ident); ok && c.dialect().argumentLookup && len(c.scope.file.spaces) > 0 {
		if x := c.callNearArguments(e, id); x != nil {
			return x
		}
	}
	var fun Expr
	many, home := c.crowdFor(e.Fun)
	if many == nil {
		fun = c.expr(e.Fun)
	}
	if builtin, ok := fun.(*builtinName); ok && builtin.name != "vector" && builtin.name != "matrix" {
		return c.builtinCall(e, builtin.name)
	}
	tried := c.fn.takeTry(e)
	args := c.arguments(e.Args)
	if many != nil {
		fun = c.likelyCallee(e.Fun.(*syntax.Ident), many, home, args)
	}
	if fun == nil {
		fun = c.expr(e.Fun)
	}
	if c.isBad(fun) || c.isBad(args...) {
		return c.bad(e.At)
	}
	var spread sharer
	x := c.invoke(e.At, fun, c.spreadPacks(&spread, args))
	c.checkThrow(x, tried)
	return spread.around(x)
}

// callNearArguments checks a call of a function that may be in the namespace of an argument's
// type. It returns nil if the name is that of anything else, or no namespace has it.
//
//	geo::Ray r; reach(r); // finds geo::reach
func (c *checker) callNearArguments(e *syntax.Call, id *syntax.Ident) Expr {
	declared := false
	for space := range c.scope.file.spaces {
		declared = declared || space.names.find(id.Name) != nil
	}
	if !declared {
		return nil
	}
	k := &call{pos: id.At, name: id.Name, members: c.lookup(id.Name, false)}
	if slices.ContainsFunc(k.members, func(m member) bool { return m.sym.kind != symFunc || m.in != nil }) {
		return nil
	}
	k.args = c.arguments(e.Args)
	if c.isBad(k.args...) {
		return c.bad(e.At)
	}
	for _, arg := range k.args {
		if t := arg.Type().Innermost(); t.Decl != nil && declOf(t).scope.owner != nil && declOf(t).scope.isNamespace() {
			for _, m := range c.lookupIn(declOf(t).scope.owner, id.Name) {
				if m.sym.kind == symFunc && !hasSymbol(k.members, m.sym) {
					k.members = append(k.members, m)
				}
			}
		}
	}
	if len(k.members) == 0 {
		return c.undefined(id.At, id.Name)
	}
	return c.call(k)
}

// arrayCount checks a.getCount() if a is an unsized parameter, and else returns nil.
func (c *checker) arrayCount(e *syntax.Call) Expr {
	if m, ok := e.Fun.(*syntax.Member); ok && m.Name == "getCount" && len(e.Args) == 0 {
		if id, ok := m.X.(*syntax.Ident); ok {
			if x := c.ident(id); x.Type().Kind == typed.Array {
				return c.arrayLength(e.At, x)
			}
		}
	}
	return nil
}

// invoke calls a function, a type or a value.
func (c *checker) invoke(pos diag.Pos, fun Expr, args []Expr) Expr {
	if set, ok := fun.(*overloads); ok {
		if set.members[0].sym.kind == symFunc {
			return c.call(&call{set.At, set.name, set.members, set.recv, set.explicit, set.samples, args})
		}
		if x := c.constructInferred(set, args); x != nil {
			return x
		}
	}
	if of, ok := fun.(*typeName); ok && of.sample != nil {
		if len(args) == 0 {
			return c.defaultOfHeld(pos, of.sample)
		}
		if found := c.constructorsOf(of.named); len(found) > 0 {
			return c.call(&call{pos: pos, name: of.named.String(), members: found, recv: of.sample, args: args})
		}
	}
	if t := c.asType(fun); t != nil {
		return c.construct(fun.Pos(), c.reduce(t), args)
	}
	fun = c.value(fun)
	if c.isBad(fun) {
		return fun
	}
	if fun.Type().Kind == typed.Function {
		return c.callFunctionValue(pos, fun, args)
	}
	if found := c.membersOf(fun.Type(), callName); len(found) > 0 {
		name := "operator() of " + fun.Type().String()
		return c.call(&call{pos: pos, name: name, members: found, recv: fun, args: args})
	}
	return c.fail(pos, "cannot call %s", describe(fun))
}

func (c *checker) callMethod(pos diag.Pos, recv Expr, name string, args ...Expr) Expr {
	method := c.selectMember(pos, recv, name)
	if c.isBad(method) {
		return method
	}
	return c.invoke(pos, method, args)
}

// call resolves a call and builds it.
func (c *checker) call(k *call) Expr {
	best := c.resolveCall(k)
	if best == nil {
		return c.bad(k.pos)
	}
	f := c.instanceOf(c.linkedFunc(best.sym), best.args, k.pos)
	c.noteCall(symbolOf(f))
	args := c.passArguments(k, f)
	if c.isBad(args...) || f.Result == c.Invalid {
		return c.bad(k.pos)
	}
	if best.sym.signature.memberwise {
		return c.memberwiseValue(k.pos, f.Result, args)
	}
	f = c.openAtCall(k, f, args)
	recv := k.recv
	if f.This != nil && !f.Constructor {
		recv = c.receiver(k.pos, f, c.object(k.pos, best.member, recv))
		if c.isBad(recv) {
			return recv
		}
	} else if f.Open == nil {
		recv = nil
	} else if recv == nil && f.Decider == nil {
		return c.fail(k.pos, "%s needs a type that conforms to %s, not the interface itself", k.name, f.Open)
	}
	c.demandDerivative(k.pos, best.sym)
	c.checkSameConformer(f, recv, args)
	c.checkAlignment(f, args)
	c.checkTextureCall(k, f)
	c.warnIfDeprecated(k.pos, best.sym)
	if f.Reference != nil {
		return c.refineAccess(&typed.Access{Node: node(k.pos, f.Result), Ref: f, Recv: recv, Args: args})
	}
	x := c.refineCall(&typed.Call{Node: node(k.pos, f.Result), Func: c.witness(f), Recv: recv, Args: args})
	if f.Open != nil && slices.Contains(k.explicit, f.Open) {
		// The caller has asked for the interface itself.
		return c.convert(x, c.subst(symbolOf(f).signature.Result, f.Args))
	}
	return x
}

func (c *checker) warnIfDeprecated(pos diag.Pos, sym *symbol) {
	if a := sym.attrs.Find(typed.AttrDeprecated); a != nil {
		c.warnf(pos, "deprecated", "%s is deprecated: %s", sym.name, a.Text())
	}
}

// receiver makes sure that a method may do to its object what it is declared to.
func (c *checker) receiver(pos diag.Pos, f *typed.Func, recv Expr) Expr {
	if !isMutating(f) || c.isBad(recv) {
		return recv
	}
	why := c.unwritable(recv)
	if name, ok := recv.(*typed.Name); ok && why == nil && isCopiedParameter(name.Var) && isNonCopyable(name.T) {
		why = because("%s is an in parameter, and its type cannot be copied", name.Var.Name)
	}
	switch {
	case why == nil, f.Attrs.Has(typed.AttrRef) && isAddressable(recv):
		return recv
	case c.dialect().exactCalls && isConstObject(recv):
		return c.fail(pos, "the method %s is not const, but its object cannot be changed: %s", f.Name, why())
	case symbolOf(f).scope.file.dialect.mutableThis:
		return &typed.Temp{Node: node(recv.Pos(), recv.Type()), X: recv}
	}
	return c.fail(pos, "%s is [mutating], but its object cannot be changed: %s", f.Name, why())
}

func isCopiedParameter(v *typed.Var) bool { return v.Storage == typed.Parameter && v.Dir == typed.In }

// passArguments returns one argument for each parameter of f, which has been found to fit.
func (c *checker) passArguments(k *call, f *typed.Func) []Expr {
	declared := symbolOf(f).signature.Params
	passed, rest := make([]Expr, len(f.Params)), k.args
	for i, p := range f.Params {
		args := argumentsFor(declared[i:], rest)
		rest = rest[len(args):]
		switch {
		case declared[i].Type.IsPack():
			passed[i] = c.packArguments(k.pos, args, p)
		case len(args) == 0:
			passed[i] = c.instantiate(c.defaultArgument(symbolOf(f), i), f.Args, k.pos)
		case p.Dir == typed.In && !f.Prelude:
			c.checkConstexpr(args[0], p)
			c.checkMemoryMods(args[0], p)
			passed[i] = c.convertStored(args[0], p.Type)
		case p.Dir == typed.In && c.dialect().strictNumbers && isBoolForNumber(args[0].Type(), p.Type):
			passed[i] = c.mismatch(args[0], p.Type)
		case p.Dir == typed.In:
			c.checkConstexpr(args[0], p)
			passed[i] = c.convert(args[0], p.Type)
		default:
			passed[i] = c.passPlace(args[0], p)
		}
	}
	return passed
}

func isBoolForNumber(given, want *Type) bool {
	return given.Scalar == ir.Bool && want.Scalar != ir.Bool
}

func (c *checker) passPlace(arg Expr, p *typed.Var) Expr {
	if p.Type == c.Invalid {
		return c.bad(arg.Pos())
	}
	if arg.Type() == p.Type && p.Type.IsResource() && c.dialect().looseOutArguments && c.unwritable(arg) != nil {
		return &typed.Temp{Node: node(arg.Pos(), p.Type), X: arg} // dxc lets a global resource be inout
	}
	isLent := c.dialect().lendsResources && p.Dir == typed.InOut && arg.Type() == p.Type && p.Type.IsResource()
	if isLent && c.unwritable(arg) != nil {
		return &typed.Temp{Node: node(arg.Pos(), p.Type), X: c.value(arg)}
	}
	if why := c.unwritable(arg); why != nil && !p.Mods.Has(syntax.ConstRef) {
		return c.fail(arg.Pos(), "the parameter %s is written to, but its argument cannot be: %s", p.Name, why())
	}
	if p.Dir != typed.Out && c.isBad(c.value(arg)) {
		return c.bad(arg.Pos())
	}
	return c.convertPlace(arg, p.Type)
}

// Prelude implements typed.Checker.
func (c *checker) Prelude(pos diag.Pos, name string, types ...*Type) *typed.Func {
	defer c.leave(c.enter(c.decls.prelude.scope))
	k := &call{pos: pos, name: name, members: c.lookup(name, false)}
	for _, t := range types {
		k.args = append(k.args, c.placeholder(pos, t))
	}
	if best := c.resolveCall(k); best != nil {
		return c.instanceOf(best.sym, best.args, pos)
	}
	return nil
}
