package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// construct checks T(args).
func (c *checker) construct(pos diag.Pos, t *Type, args []Expr) Expr {
	switch {
	case t == c.Invalid:
		return c.bad(pos)
	case isClass(t) && c.dialect().constructors:
		return c.fail(pos, "%s is a class, so only new can make one; a struct is what shaders use", t)
	case len(args) == 1:
		return c.cast(pos, args[0], t)
	case c.hasAddedConstructor(t, args...):
		return c.callConstructor(pos, t, args)
	case len(args) == 0 && c.needsNoConstructor(t):
		return c.defaultValue(pos, t)
	case t.HasShape() && !slices.ContainsFunc(args, func(x Expr) bool { return !c.isComponent(x.Type(), t) }):
		return c.fromComponents(pos, t, args)
	case t.IsDynamic():
		return c.fail(pos, "%s is an interface, so it cannot be constructed", t)
	case t.Kind == typed.Array, (t.Kind == typed.Struct || t.HasShape()) && c.dialect().flattens && len(args) > 0:
		return c.fromList(&initList{c.noValue(pos), args}, t)
	}
	return c.callConstructor(pos, t, args)
}

// needsNoConstructor reports whether T() is simply the default value of t.
func (c *checker) needsNoConstructor(t *Type) bool {
	if c.isOperand(t) || t.Kind == typed.Array || t == c.Void {
		return true
	}
	return t.IsAbstract() && !c.isDefaultInitializable(t)
}

func (c *checker) callConstructor(pos diag.Pos, t *Type, args []Expr) Expr {
	k := &call{pos: pos, name: t.String(), members: c.constructorsOf(t), args: args}
	isBareStruct := len(args) == 0 && t.Kind == typed.Struct
	switch {
	case c.hasMatch(k):
	case isBareStruct && c.unsetResource(t, 0) != nil:
		return c.failUnsetResource(pos, t, c.unsetResource(t, 0))
	case isBareStruct && (c.notCStyle(t) == nil || c.asksForDefaults(t)):
		return c.defaultValue(pos, t)
	case len(k.members) == 0:
		return c.fail(pos, "%s has no constructor that takes (%s)", t, spellTypes(args))
	default:
		c.pad(k, t)
	}
	return c.call(k)
}

// hasAddedConstructor reports whether an extension gives a built-in type or an enum a constructor
// for exactly these arguments, which wins over the built-in conversions.
func (c *checker) hasAddedConstructor(t *Type, args ...Expr) bool {
	isBuiltinOrEnum := t.Kind != typed.Struct && !t.IsAbstract()
	if !c.extensions.declares(constructorName) || !isBuiltinOrEnum || c.inPrelude() {
		return false
	}
	best, _ := c.bestMatch(&call{members: c.constructorsOf(t), args: args})
	return best.isExact() && !best.sym.inInterface() && !c.isChecking(best.sym)
}

// pad completes a call of the synthesized constructor with the values of the members that it
// leaves out, if that makes it fit. Plain data is zero.
func (c *checker) pad(k *call, t *Type) bool {
	if len(k.members) == 0 || !last(k.members).sym.signature.memberwise {
		return false
	}
	ctor := last(k.members)
	params := c.instanceOf(ctor.sym, ctor.args, k.pos).Params
	padded := &call{pos: k.pos, name: k.name, members: []member{ctor}, args: slices.Clip(k.args)}
	for _, p := range params[min(len(k.args), len(params)):] {
		if !c.hasMemberDefault(p) && c.notCStyle(p.Type) != nil {
			return false
		}
		padded.args = append(padded.args, c.memberDefault(k.pos, p, t))
	}
	if !c.hasMatch(padded) {
		return false
	}
	*k = *padded
	return true
}

func (c *checker) isComponent(t, of *Type) bool { return c.isOperand(t) || t == of.Elem() }

// constructInferred checks G(args) for a generic struct whose arguments the call gives, or returns nil.
func (c *checker) constructInferred(set *overloads, args []Expr) Expr {
	m := set.members[0]
	if m.sym.kind != symStruct || m.sym.template || len(args) == 0 {
		return nil
	}
	for _, ctor := range c.constructorsOf(c.selfType(m.sym)) {
		in := c.newInference(m.sym, m.args)
		params := c.signatureOf(ctor.sym).Params
		if ctor.sym.parent() == m.sym && c.checkArity(ctor.sym, len(args)) == nil {
			for i := range min(len(args), len(params)) {
				in.propose(params[i].Type, args[i])
			}
			if in.finish() == nil {
				return c.construct(set.At, c.declaredType(m.sym, in.args), args)
			}
		}
	}
	return nil
}

// exactVectorsSince is the version of Slang from which float4(float2, float) is an error.
const exactVectorsSince = 2026

// doublesScalar reports whether args are a pair and a scalar for four components. slangc takes the scalar for a pair.
func (c *checker) doublesScalar(t *Type, args []Expr) bool {
	isAllowed := c.dialect().constructors && c.version() < exactVectorsSince
	hasFour := t.Kind == typed.Vector && t.Len() == 4
	if !isAllowed || !hasFour || len(args) != 2 {
		return false
	}
	a, b := args[0].Type(), args[1].Type()
	return c.isOperand(a) && c.isOperand(b) && a.Components()+b.Components() == 3
}

// fromComponents makes a vector or matrix from all the components of its arguments.
func (c *checker) fromComponents(pos diag.Pos, t *Type, args []Expr) Expr {
	n, fixed := 0, t.HasFixedShape()
	parts := make([]Expr, len(args))
	for i, arg := range args {
		parts[i] = c.value(arg)
		if c.isBad(parts[i]) {
			return parts[i]
		}
		n, fixed = n+arg.Type().Components(), fixed && arg.Type().HasFixedShape()
	}
	if !fixed {
		return c.deferToInstance(pos, t, parts, []*Type{t}, func(operands []Expr, types []*Type) Expr {
			return c.fromComponents(pos, types[0], operands)
		})
	}
	hasScalarForEachRow := t.Kind == typed.Matrix && len(args) == t.Len() && n == t.Len()
	if hasScalarForEachRow && !c.dialect().flattens {
		for i, x := range parts {
			parts[i] = c.recast(x, c.Indexed(t))
		}
		return &typed.Construct{Node: node(pos, t), Args: parts}
	}
	if c.doublesScalar(t, args) {
		c.warnf(pos, "short-constructor",
			"%s has 4 components, but (%s) gives 3, so the scalar is used twice", t, spellTypes(args))
		pair := c.Vector(t.Elem(), 2)
		return &typed.Construct{Node: node(pos, t), Args: []Expr{c.recast(parts[0], pair), c.recast(parts[1], pair)}}
	}
	if n != t.Components() {
		return c.fail(pos, "%s has %d components, but (%s) gives %d", t, t.Components(), spellTypes(args), n)
	}
	isMatrix := func(x Expr) bool { return x.Type().Kind == typed.Matrix }
	if t.Kind == typed.Matrix || slices.ContainsFunc(parts, isMatrix) {
		r := c.newReader(pos, parts, true)
		return r.around(r.readParts(t))
	}
	for i, x := range parts {
		parts[i] = c.recast(x, c.VectorOrScalar(t.Elem(), x.Type().Components()))
	}
	return &typed.Construct{Node: node(pos, t), Args: parts}
}

// constructorsOf returns the constructors of t, the synthesized one included.
func (c *checker) constructorsOf(t *Type) []member {
	found := c.membersOf(t, constructorName)
	if sym, args := c.definitionOf(t); sym != nil && c.memberwiseOf(sym) != nil {
		found = append(found, member{sym: sym.aggregate.memberwise, args: args, in: t, rank: rankBase})
	}
	return found
}

func (c *checker) declaresConstructor(sym *symbol) bool {
	return c.inner(sym).find(constructorName) != nil
}

// memberwiseOf returns the constructor that is synthesized for a struct, or nil. It takes the
// members that are as visible as the struct, and all others must have defaults.
func (c *checker) memberwiseOf(sym *symbol) *symbol {
	a := sym.aggregate
	if a.memberwiseState != pending {
		return a.memberwise
	}
	a.memberwiseState = started
	isPlainStruct := sym.kind == symStruct && !a.decl.Union && a.decl.Builtin == typed.NotBuiltin
	if !isPlainStruct || !sym.scope.file.dialect.constructors || c.declaresConstructor(sym) {
		return nil
	}
	defer c.leave(c.enter(c.inner(sym)))
	self := c.selfType(sym)
	params, ok := c.memberwiseParams(self)
	if !ok {
		return nil
	}
	ctor := &symbol{kind: symFunc, state: finished, name: constructorName, scope: a.inner, header: a.inner}
	ctor.syntax = &syntax.FuncDecl{DeclHead: syntax.DeclHead{At: sym.pos(), Name: constructorName, Mods: syntax.Public}}
	newSignature(ctor, typed.DeclHead{Name: constructorName, Pos: sym.pos(), Outer: sym.head})
	sig := ctor.signature
	sig.Params, sig.Result, sig.Args = params, self, a.inner.identity()
	sig.memberwise, sig.linked, sig.required, sig.self.args = true, true, len(params), sig.Args
	for sig.required > 0 && c.hasMemberDefault(params[sig.required-1]) {
		sig.required--
	}
	a.memberwise, a.memberwiseState = ctor, finished
	return ctor
}

func (c *checker) memberwiseParams(t *Type) (params []*typed.Var, ok bool) {
	sym, args := c.definitionOf(t)
	if base := c.parentOf(t); base != nil {
		if baseSym, _ := c.definitionOf(base); c.memberwiseOf(baseSym) != nil {
			params, _ = c.memberwiseParams(base)
		} else if !c.isDefaultInitializable(base) {
			return nil, false
		}
	}
	for _, field := range c.resolveStorage(sym).fields {
		v := c.substVar(&field.variable.Var, substitution{args: args})
		if isMemberwise(field) {
			params = append(params, v)
		} else if !c.hasMemberDefault(v) {
			return nil, false
		}
	}
	return params, true
}

func isMemberwise(field *symbol) bool {
	hasFixedValue := field.has(syntax.Const) && hasInitializer(field)
	return !isHidden(field) && field.variable.index != noStorage && !hasFixedValue
}

// memberwiseValue builds what the synthesized constructor of t makes of its arguments.
func (c *checker) memberwiseValue(pos diag.Pos, t *Type, args []Expr) Expr {
	var build func(t *Type) Expr
	build = func(t *Type) Expr {
		var base Expr
		if parent := c.parentOf(t); parent != nil {
			if sym, _ := c.definitionOf(parent); c.memberwiseOf(sym) != nil {
				base = build(parent)
			} else {
				base = c.defaultValue(pos, parent)
			}
		}
		return c.assemble(pos, t, base, func(field *typed.Var) (x Expr) {
			if !isMemberwise(field.Symbol.(*symbol)) {
				return c.memberDefault(pos, field, t)
			}
			x, args = args[0], args[1:]
			return x
		})
	}
	return build(t)
}

// assemble makes a struct from its base, if it has one, and a value for each field that it declares.
func (c *checker) assemble(pos diag.Pos, t *Type, base Expr, valueOf func(field *typed.Var) Expr) Expr {
	sym, args := c.definitionOf(t)
	storage := c.Fields(t)
	if sym.aggregate.storageState != finished {
		return c.fail(pos, "%s cannot be made while its members are being declared", t)
	}
	parts := make([]Expr, len(storage))
	if base != nil {
		parts[0] = base
	}
	for _, field := range sym.aggregate.fields {
		switch v := field.variable; {
		case v.index == noStorage:
		case v.bitWidth == 0:
			parts[v.index] = valueOf(storage[v.index])
		default:
			if parts[v.index] == nil {
				parts[v.index] = c.constant(pos, storage[v.index].Type, 0)
			}
			parts[v.index] = c.withBits(parts[v.index], v, valueOf(c.substVar(&v.Var, substitution{args: args})))
		}
	}
	if slices.Contains(parts, nil) || c.isBad(parts...) {
		return c.bad(pos)
	}
	return c.composite(pos, t, parts)
}

// composite makes a struct or array from its parts.
func (c *checker) composite(pos diag.Pos, t *Type, parts []Expr) Expr {
	if len(parts) > 0 && !slices.ContainsFunc(parts, func(x Expr) bool { return !isZero(x) }) {
		return &typed.Zero{Node: node(pos, t)}
	}
	return &typed.Construct{Node: node(pos, t), Args: parts}
}

func isZero(x Expr) bool {
	_, zero := x.(*typed.Zero)
	bits, isConst := constBits(x)
	return zero || isConst && bits == 0
}

// zeroCastUntil is the last version of Slang in which (S)0 means {}.
const zeroCastUntil = 2026

// fromZero checks (S)0, which stands for an empty initializer list. It returns nil for other casts.
func (c *checker) fromZero(pos diag.Pos, t *Type) Expr {
	switch {
	case c.isOperand(t) || t == c.Void || t.IsDynamic():
		return nil
	case c.dialect().flattens && !c.holds(t, (*Type).IsUnion):
		return &typed.Zero{Node: node(pos, t)}
	case c.version() > zeroCastUntil, t.IsAbstract() && len(c.constructorsOf(t)) > 0:
		return nil
	}
	if t.Kind == typed.Struct {
		k := &call{members: c.membersOf(t, constructorName), args: []Expr{c.intConst(pos, 0)}}
		if best, _ := c.bestMatch(k); best != nil && c.version() >= zeroCastUntil {
			return nil
		}
	}
	if t.Kind == typed.Struct && !c.dialect().flattens && !c.isOpaque(t) {
		return c.fromList(&initList{c.noValue(pos), nil}, t)
	}
	return c.defaultValue(pos, t)
}
