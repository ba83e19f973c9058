package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// expr checks an expression or a type. The result may be any operand: see value.
func (c *checker) expr(e syntax.Expr) Expr {
	if !c.descend(e.Pos()) {
		return c.bad(e.Pos())
	}
	outer := c.focus.current
	c.focus.current = e
	x := c.exprForm(e)
	c.focus = focus{current: outer, previous: e}
	c.recordType(e, x)
	c.ascend()
	return x
}

func (c *checker) exprForm(e syntax.Expr) Expr {
	switch e := e.(type) {
	case *syntax.Ident:
		return c.ident(e)
	case *syntax.Literal:
		return c.literal(e)
	case *syntax.Member:
		return c.memberExpr(e)
	case *syntax.Binary:
		return c.binaryExpr(e)
	case *syntax.Call:
		return c.callExpr(e)
	case *syntax.Assignment:
		return c.assignment(e)
	case *syntax.Index:
		return c.indexExpr(e)
	case *syntax.Unary:
		return c.unaryExpr(e)
	case *syntax.Paren:
		return c.paren(e)
	case *syntax.Conditional:
		return c.conditional(e)
	case *syntax.Cast:
		return c.castExpr(e)
	case *syntax.Instance:
		return c.instanceExpr(e, c.expr(e.X))
	case *syntax.InitList:
		return c.listExpr(e)
	case *syntax.TypeTest:
		return c.typeTest(e)
	case *syntax.Prefixed:
		return c.prefixed(e)
	case *syntax.Assembly:
		return c.assembly(e)
	case *knownType:
		return c.typeName(e.At, e.t)
	case *syntax.Lambda:
		return c.lambda(e)
	}
	if x := c.synthetic(e); x != nil {
		return x
	}
	return c.typeName(e.Pos(), c.compoundType(e))
}

// rvalue checks an expression that is read.
func (c *checker) rvalue(e syntax.Expr) Expr { return c.value(c.expr(e)) }

// argument checks an operand whose use is not known yet: it may be written, or await its type.
func (c *checker) argument(e syntax.Expr) Expr {
	switch x := c.expr(e).(type) {
	case *typeName, *spaceName, *builtinName:
		return c.value(x)
	case *typed.Name, *typed.Field:
		if t := c.reduce(x.Type()); t != x.Type() {
			return c.retype(x, t)
		}
		return x
	default:
		return x
	}
}

func (c *checker) arguments(list []syntax.Expr) []Expr {
	args := make([]Expr, len(list))
	for i, e := range list {
		args[i] = c.asArgument(c.argument(e))
	}
	return args
}

func (c *checker) listExpr(e *syntax.InitList) Expr {
	elems := c.arguments(e.Elems)
	if c.isBad(elems...) {
		return c.bad(e.At)
	}
	return &initList{c.noValue(e.At), elems}
}

func (c *checker) ident(e *syntax.Ident) Expr {
	// Most names are local variables, which need no list of candidates.
	for s := c.scope; s.isLocal() && !s.members; s = s.parent {
		if sym := s.find(e.Name); sym != nil {
			if sym.kind == symVar && sym.next == nil {
				c.recordUse(e.At, sym)
				return c.local(e.At, sym)
			}
			break
		}
	}
	if t := c.builtinType(e.Name); t != nil && !c.isShadowed(e.Name) {
		return c.typeName(e.At, t)
	}
	if found := c.lookup(e.Name, false); len(found) > 0 {
		return c.denote(e.At, e.Name, found, nil)
	}
	if x := c.keyword(e.At, e.Name); x != nil {
		return x
	}
	return c.undefined(e.At, e.Name)
}

// isShadowed reports whether the user has declared the name of a built-in type.
func (c *checker) isShadowed(name string) bool {
	for s := c.scope; s != nil; s = s.parent {
		if sym := s.find(name); sym != nil && sym.kind != symAlias {
			return true
		}
	}
	return false
}

// denote returns the operand for what a lookup found. Recv is the object before the dot, or nil.
// Functions and generic types stay a set of overloads, for the call or the <> after them to pick from.
func (c *checker) denote(pos diag.Pos, name string, found []member, recv Expr) Expr {
	if slices.ContainsFunc(found, func(m member) bool { return m.sym.kind == symBad }) {
		return c.bad(pos) // the declaration with the syntax error may be the one that is meant
	}
	if found[0].sym.kind == symFunc {
		found = slices.DeleteFunc(found, func(m member) bool { return m.sym.kind != symFunc })
		if len(found) == 1 {
			c.recordUse(pos, found[0].sym) // whether or not a call will fit it
		}
		return &overloads{Node: c.noValue(pos), name: name, members: found, recv: recv}
	}
	if len(found) > 1 && found[0].sym.kind == symVar && found[0].sym.template {
		found = found[:1] // the others specialize it
	}
	m := found[0]
	if len(found) > 1 {
		if slices.ContainsFunc(found, func(m member) bool { return len(m.sym.own()) > 0 }) && m.sym.kind.isType() {
			return &overloads{Node: c.noValue(pos), name: name, members: found}
		}
		var ok bool
		m, ok = c.disambiguate(pos, found)
		if !ok {
			return c.bad(pos)
		}
	}
	sym := m.sym
	c.recordUse(pos, sym)
	switch {
	case !c.canUse(m):
		return c.inaccessible(pos, sym)
	case sym.kind == symNamespace:
		return &spaceName{c.noValue(pos), sym}
	case sym.kind == symParam:
		return c.paramExpr(pos, sym)
	case sym.kind == symCase:
		return c.instantiate(c.caseValue(sym), m.args, pos)
	case len(sym.own()) > 0 && sym.kind != symProperty && !c.isInside(sym):
		return &overloads{Node: c.noValue(pos), name: name, members: []member{m}}
	case c.refuses(pos, sym):
		return c.bad(pos)
	case len(sym.own()) > 0 && sym.kind.isType():
		return &overloads{Node: c.noValue(pos), name: name, members: []member{m}}
	case sym.kind == symAssoc && recv != nil && recv.Type().IsDynamic():
		return c.associatedOf(pos, recv, c.declaredType(sym, m.args))
	case sym.kind == symAlias && sym.variable != nil && c.isChecking(sym.scope.owner):
		return &typeName{Node: c.noValue(pos), named: unqualified(sym.typ), sample: sym.variable.init}
	case sym.kind.isType():
		return c.typeName(pos, c.declaredAsWritten(sym, m.args))
	case sym.kind == symLifted:
		m.sym = sym.holder
		return c.selectMember(pos, c.variable(pos, m, recv), name)
	case sym.kind == symProperty:
		return c.property(pos, m, recv)
	}
	return c.variable(pos, m, recv)
}

// isInside reports whether the current scope is in the body of a type.
func (c *checker) isInside(sym *symbol) bool {
	for s := c.scope; s != nil; s = s.parent {
		if s.members && s.owner.syntax == sym.syntax {
			return true
		}
	}
	return false
}

// disambiguate picks among declarations that cannot be overloaded.
func (c *checker) disambiguate(pos diag.Pos, found []member) (member, bool) {
	// A definition stands in for an extern declaration, and one that can be used for one that cannot.
	for _, worse := range [...]func(member) bool{
		func(m member) bool { return m.sym.has(syntax.Extern) },
		func(m member) bool { return !c.canUse(m) },
	} {
		if kept := slices.DeleteFunc(slices.Clone(found), worse); len(kept) > 0 {
			found = kept
		}
	}
	best := nearest(found)
	for _, m := range found {
		if m.rank == best.rank && m.sym != best.sym && !c.sameMeaning(m, best) {
			c.errorf(pos, "%s is ambiguous", best.sym.name).
				Notef(best.sym.pos(), "it could be this %s", kindWord(best.sym)).
				Notef(m.sym.pos(), "or this %s", kindWord(m.sym))
			return best, false
		}
	}
	return best, true
}

func (c *checker) sameMeaning(a, b member) bool {
	isBeingResolved := func(m member) bool { return m.sym.kind == symAlias && m.sym.state == started }
	if isBeingResolved(a) || isBeingResolved(b) {
		return true
	}
	return a.sym.kind.isType() && b.sym.kind.isType() && c.declaredType(a.sym, a.args) == c.declaredType(b.sym, b.args)
}

func (c *checker) paramExpr(pos diag.Pos, sym *symbol) Expr {
	if !sym.param().IsValue || sym.param().Pack {
		return c.typeName(pos, sym.typ)
	}
	return c.valueExpr(pos, sym.typ, c.valueType(sym))
}

// this returns the object of the current method.
func (c *checker) this(pos diag.Pos) Expr {
	if c.fn == nil || c.fn.this == nil {
		if outer := c.fn.enclosing(); outer != nil && outer.this != nil {
			return c.capture(pos, outer.this)
		}
		return c.fail(pos, "this has a meaning only in a member function that is not static")
	}
	return &typed.Name{Node: node(pos, c.fn.this.Type), Var: c.fn.this}
}

// object returns the object whose member m is: recv, or the implicit this.
func (c *checker) object(pos diag.Pos, m member, recv Expr) Expr {
	if recv == nil {
		if this := c.fn.visibleThis(); this == nil || m.through != this.Type && !c.isBaseMember(m, this.Type) {
			return c.fail(pos, "%s is not static, so it needs an object of type %s", displayName(m.sym), m.in)
		}
		recv = c.this(pos)
	}
	if recv.Type() != m.in && !c.isBad(recv) {
		return c.upcast(recv, m.in)
	}
	return recv
}

// isBaseMember reports whether m, named as in Base::f, is a member of the object in a method of t.
func (c *checker) isBaseMember(m member, t *Type) bool {
	isOwn := m.in == t && c.dialect().mutableThis
	return m.through == nil && (isOwn || c.distance(t, m.in) > 0)
}

func (c *checker) paren(e *syntax.Paren) Expr {
	comma, isComma := e.X.(*syntax.Binary)
	hasTuples := c.version() >= tupleSyntaxSince && !c.dialect().flattens
	isList := isComma && comma.Op == syntax.Comma
	if e.X == nil || isList && hasTuples {
		return c.tupleExpr(e)
	}
	return c.expr(e.X)
}

func (c *checker) castExpr(e *syntax.Cast) Expr {
	target := c.typeOperand(e.Type)
	x := c.argument(e.X)
	t := c.asType(target)
	if t == nil {
		t = c.notAType(target)
	}
	lit, ok := e.X.(*syntax.Literal)
	isZero := ok && lit.Kind == syntax.IntLit && lit.Int == 0
	if isZero && t != c.Invalid {
		if zero := c.fromZero(e.At, t); zero != nil {
			return zero
		}
	}
	return c.cast(e.At, x, c.reduce(t))
}

// condition checks an expression that decides a branch.
func (c *checker) condition(e syntax.Expr) Expr {
	if a, ok := e.(*syntax.Assignment); ok && a.Op == syntax.Assign && c.isStrictSource() {
		c.errorf(a.At, "this condition assigns; to compare write ==, or else put it in parentheses")
	}
	return c.convert(c.rvalue(e), c.Bool)
}

func (c *checker) conditional(e *syntax.Conditional) Expr {
	cond, x, y := c.rvalue(e.Cond), c.argument(e.Then), c.argument(e.Else)
	if c.isBad(cond, x, y) {
		return c.bad(e.At)
	}
	t := c.joinBranches(e.At, x, y)
	if t == c.Invalid {
		return c.bad(e.At)
	}
	picksByComponent := cond.Type().HasShape() && cond.Type().Components() != 1
	if picksByComponent || !c.shortCircuits() && c.isArithmetic(t) {
		return c.selection(e.At, cond, x, y, t)
	}
	return c.choice(e.At, c.convert(cond, c.Bool), c.convert(x, t), c.convert(y, t))
}

// choice evaluates one of two operands of the same type.
func (c *checker) choice(pos diag.Pos, cond, x, y Expr) Expr {
	if c.isBad(cond, x, y) {
		return c.bad(pos)
	}
	if bits, ok := constBits(cond); ok {
		chosen := [...]Expr{y, x}[bits]
		switch chosen.(type) {
		case *typed.Const, *symbolic:
			return chosen
		}
	}
	if k, a, b := c.asGenericValue(cond), c.asGenericValue(x), c.asGenericValue(y); k != nil && a != nil && b != nil {
		return c.valueExpr(pos, c.formula(typed.Choose, k, a, b), x.Type())
	}
	return &typed.Cond{Node: node(pos, x.Type()), If: cond, Then: x, Else: y}
}

// joinBranches returns the type of a conditional expression.
func (c *checker) joinBranches(pos diag.Pos, x, y Expr) *Type {
	a, b := x.Type(), y.Type()
	switch {
	case a == b && a != c.Invalid:
		return a
	case c.isOperand(a) && c.isOperand(b):
		if t := c.commonOf(x, y); t != nil && (!c.dialect().strictNumbers || strictlyJoin(a, b)) {
			return t
		}
	case a != c.Invalid && c.cost(y, a) != impossible:
		return a
	case b != c.Invalid && c.cost(x, b) != impossible:
		return b
	case isNone(y) && a != c.Invalid:
		return c.optionalOf(pos, a)
	case isNone(x) && b != c.Invalid:
		return c.optionalOf(pos, b)
	}
	return c.failType(pos, "the two sides of ?: have no type in common: %s and %s", spellType(x), spellType(y))
}

func (c *checker) selection(pos diag.Pos, cond, x, y Expr, t *Type) Expr {
	var shape *Type
	if c.isArithmetic(t) && c.isArithmetic(cond.Type()) {
		shape = c.commonShape(cond.Type(), t)
	}
	if shape == nil {
		return c.fail(pos, "a condition of type %s cannot choose between values of type %s", cond.Type(), t)
	}
	t = c.Shaped(shape, t.Component())
	cond = c.convert(cond, c.Shaped(shape, c.Bool))
	return &typed.Select{Node: node(pos, t), If: cond, Then: c.convert(x, t), Else: c.convert(y, t)}
}

func (c *checker) prefixed(e *syntax.Prefixed) Expr {
	switch e.Word {
	case "try":
		return c.try(e)
	case "no_diff":
		return c.noDiff(e)
	case "each":
		return c.eachExpr(e)
	case "expand":
		return c.expandExpr(e)
	case "new":
		if call, ok := e.X.(*syntax.Call); ok {
			if t := c.asType(c.expr(call.Fun)); t != nil && t != c.Invalid && !isClass(t) {
				return c.fail(e.At, "new makes only classes; write %s(...)", t)
			}
		}
		return c.unsupported(e.At, "new, and classes on the heap")
	}
	return c.expr(e.X)
}
