package check

import (
	"slices"
	"strconv"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A value of a pack type is laid out as a struct. A Tuple is a struct whose one field is a pack.

// tupleSyntaxSince is the version of Slang from which (a, b) is a tuple.
const tupleSyntaxSince = 2026

type (
	// expansion is "expand pattern": the pattern once for each element of the pack over.
	expansion struct {
		typed.Node
		pattern Expr
		over    *Type
	}

	// packElement is "each x".
	packElement struct {
		typed.Node
		pack Expr
	}
)

func packFieldName(i int) string { return "_" + strconv.Itoa(i) }

func (c *checker) eachExpr(e *syntax.Prefixed) Expr {
	if len(c.underWay.expanding) == 0 {
		return c.fail(e.At, "each has a meaning only inside expand")
	}
	x := c.expr(e.X)
	t := c.asType(x)
	isType := t != nil
	if !isType {
		x = c.value(x)
		if x.Type().Is(typed.Tuple) {
			x = c.fieldAt(e.At, x, 0)
		}
		t = x.Type()
	} else if t.Is(typed.Tuple) {
		t = last(t.Args)
	}
	if t == c.Invalid {
		c.underWay.expanding[len(c.underWay.expanding)-1].over = t
		return c.bad(e.At)
	}
	if !t.IsPack() {
		c.underWay.expanding[len(c.underWay.expanding)-1].over = c.Invalid
		return c.fail(e.At, "each needs a pack, and %s is not one", t)
	}
	current := &c.underWay.expanding[len(c.underWay.expanding)-1]
	if current.over == nil {
		current.over = t
	}
	switch {
	case t.Kind != typed.Pack && isType && t.IsValue():
		return c.valueExpr(e.At, c.Each(t), c.packValueType(t))
	case t.Kind != typed.Pack && isType:
		return c.typeName(e.At, c.Each(t))
	case t.Kind != typed.Pack:
		return &packElement{node(e.At, c.Each(t)), x}
	case current.index >= len(t.Args):
		return c.bad(e.At)
	case isType:
		return c.typeName(e.At, t.Args[current.index])
	}
	return c.fieldAt(e.At, x, current.index)
}

// An expanding is an expand expression that is being checked.
type expanding struct {
	over  *Type // the first pack that each has named
	index int   // the current element, if the length of that is known
}

func (c *checker) expandExpr(e *syntax.Prefixed) Expr {
	c.underWay.expanding = append(c.underWay.expanding, expanding{})
	defer func() { c.underWay.expanding = c.underWay.expanding[:len(c.underWay.expanding)-1] }()
	top := len(c.underWay.expanding) - 1
	x := c.expr(e.X)
	switch over := c.underWay.expanding[top].over; {
	case over == nil && !c.isBad(x):
		return c.fail(e.At, "expand needs an each inside it, to name a pack")
	case over == nil || over == c.Invalid:
		return c.bad(e.At)
	case over.Kind == typed.Pack:
		var parts []Expr
		for c.underWay.expanding[top].index = range over.Args {
			parts = append(parts, c.expr(e.X))
		}
		return c.packOfParts(e.At, parts)
	}
	if t := c.asType(x); t != nil {
		return c.typeName(e.At, c.Expansion(t))
	}
	x = c.value(x)
	if c.isBad(x) {
		return x
	}
	return c.expansionOf(e.At, x, c.underWay.expanding[top].over)
}

func (c *checker) expansionOf(pos diag.Pos, pattern Expr, over *Type) Expr {
	t := pattern.Type()
	if t != c.Void {
		t = c.Expansion(t)
		if pattern.Type().FirstPack() == nil {
			// The pattern's type does not say how many there are, so the pack must.
			t = c.Expansion(c.formula(typed.Repeated, pattern.Type(), c.Each(over)))
		}
	}
	return &expansion{node(pos, t), pattern, over}
}

func (c *checker) packOfParts(pos diag.Pos, parts []Expr) Expr {
	var types []*Type
	for i, x := range parts {
		if t := c.asType(x); t != nil {
			types = append(types, t)
		} else {
			parts[i] = c.fixLiteral(c.value(x))
		}
	}
	if len(types) > 0 {
		return c.typeName(pos, c.Pack(types...))
	}
	return c.makePack(pos, parts)
}

// makePack returns the pack of some values, into which it splices those that are packs themselves.
func (c *checker) makePack(pos diag.Pos, parts []Expr) Expr {
	if c.isBad(parts...) {
		return c.bad(pos)
	}
	if len(parts) > 0 && parts[0].Type() == c.Void {
		all := last(parts)
		for _, x := range slices.Backward(parts[:len(parts)-1]) {
			all = &typed.Seq{Node: node(pos, c.Void), First: x, Then: all}
		}
		return all
	}
	var s sharer
	parts = c.spreadPacks(&s, parts)
	types := make([]*Type, len(parts))
	for i, x := range parts {
		types[i] = x.Type()
	}
	if slices.ContainsFunc(types, (*Type).IsPack) {
		packInInstance := func(operands []Expr, _ []*Type) Expr { return c.makePack(pos, operands) }
		return s.around(c.deferToInstance(pos, c.Pack(types...), parts, nil, packInInstance))
	}
	return s.around(&typed.Construct{Node: node(pos, c.Pack(types...)), Args: parts})
}

// spreadPacks replaces each argument that is a pack of known length by its elements.
func (c *checker) spreadPacks(s *sharer, args []Expr) []Expr {
	isKnown := func(x Expr) bool {
		return x.Type().Kind == typed.Pack && !slices.ContainsFunc(x.Type().Args, (*Type).IsPack)
	}
	if !slices.ContainsFunc(args, isKnown) {
		return args
	}
	var flat []Expr
	for _, x := range args {
		if !isKnown(x) {
			flat = append(flat, x)
		} else if made, ok := x.(*typed.Construct); ok {
			flat = append(flat, made.Args...)
		} else {
			if !isAddressable(x) {
				x = s.share(x)
			}
			for i := range x.Type().Args {
				flat = append(flat, c.fieldAt(x.Pos(), x, i))
			}
		}
	}
	return flat
}

// packArguments returns the one argument for a parameter that is a pack.
func (c *checker) packArguments(pos diag.Pos, args []Expr, p *typed.Var) Expr {
	if len(args) == 1 && args[0].Type() == p.Type {
		return args[0]
	}
	parts := make([]Expr, len(args))
	if p.Dir != typed.In {
		for i, arg := range args {
			one := *p
			one.Type = p.Type.PackElements()[i]
			parts[i] = c.passPlace(arg, &one)
		}
		return &typed.Construct{Node: node(pos, p.Type), Args: parts}
	}
	for i, arg := range args {
		parts[i] = c.convert(arg, p.Type.PackElements()[i])
	}
	return c.makePack(pos, parts)
}

func (cp *copier) expansion(x *expansion) Expr {
	c, outer := cp.c, cp.substitution
	defer func() { cp.substitution = outer }()
	cp.within = false
	over := cp.Type(x.over)
	if over.Kind != typed.Pack {
		return c.expansionOf(x.At, cp.Expr(x.pattern), over)
	}
	if len(over.Args) == 0 && x.T == c.Void {
		return &typed.Zero{Node: x.Node}
	}
	parts := make([]Expr, len(over.Args))
	for i := range parts {
		cp.within, cp.each = true, i
		parts[i] = cp.Expr(x.pattern)
	}
	all := c.makePack(x.At, parts)
	if x.T != c.Void && all.Type() == c.Void {
		return &typed.Seq{Node: cp.node(x.Node), First: all, Then: &typed.Zero{Node: cp.node(x.Node)}}
	}
	return all
}

func (cp *copier) packElement(x *packElement) Expr {
	pack := cp.Expr(x.pack)
	if t := pack.Type(); t.Kind != typed.Pack || !cp.within {
		return &packElement{cp.node(x.Node), pack}
	} else if cp.each >= len(t.Args) {
		return cp.c.fail(x.At, "the packs of one expand have different lengths")
	}
	return cp.c.fieldAt(x.At, pack, cp.each)
}

func (c *checker) tupleExpr(e *syntax.Paren) Expr {
	var list []syntax.Expr
	rest := e.X
	for comma, ok := rest.(*syntax.Binary); ok && comma.Op == syntax.Comma; comma, ok = rest.(*syntax.Binary) {
		list, rest = append(list, comma.Y), comma.X
	}
	if rest != nil {
		list = append(list, rest)
	}
	var parts []Expr
	for _, each := range slices.Backward(list) {
		parts = append(parts, c.expr(each))
	}
	pack := c.packOfParts(e.At, parts)
	if t := c.asType(pack); t != nil {
		return c.typeName(e.At, c.preludeType(e.At, "Tuple", t))
	}
	return c.tupleOf(pack)
}

func (c *checker) tupleOf(pack Expr) Expr {
	return &typed.Construct{Node: node(pack.Pos(), c.preludeType(pack.Pos(), "Tuple", pack.Type())), Args: []Expr{pack}}
}

// tupleMember returns t._0, or a swizzle such as t._1_0.
func (c *checker) tupleMember(pos diag.Pos, x Expr, name string) Expr {
	pack := c.fieldAt(pos, x, 0)
	elems := pack.Type().PackElements()
	var picks []int
	var types []*Type
	for _, pick := range strings.Split(name, "_")[1:] {
		n, err := strconv.Atoi(pick)
		isIndex := err == nil && 0 <= n && n < len(elems)
		if !isIndex || slices.ContainsFunc(elems[:n+1], (*Type).IsPack) {
			return c.fail(pos, "%s has no element _%s", x.Type(), pick)
		}
		picks, types = append(picks, n), append(types, elems[n])
	}
	if len(picks) == 1 {
		return c.fieldAt(pos, pack, picks[0])
	}
	return &typed.Swizzle{Node: node(pos, c.preludeType(pos, "Tuple", types...)), X: x, Picks: picks}
}

// asArgument gives an expansion of void calls an element for each, which it lacks as a statement.
func (c *checker) asArgument(x Expr) Expr {
	if all, ok := x.(*expansion); ok && all.T == c.Void {
		t := c.Expansion(c.formula(typed.Repeated, c.Void, c.Each(all.over)))
		return &expansion{node(all.At, t), all.pattern, all.over}
	}
	return x
}
