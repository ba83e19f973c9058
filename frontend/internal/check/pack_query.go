package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// A query takes an end of a pack, or leaves one out. It applies to types, to generic values and to
// values alike, and stays a Formula until that end is known.
//
//	__first(T) head<each T>(T all) where nonempty(T) { return __first(all); }

// packQueryNamed returns the operator of a query.
func packQueryNamed(name string) (op typed.FormulaOp, ok bool) {
	i := slices.Index([]string{"__first", "__last", "__trimFirst", "__trimLast"}, name)
	return typed.FirstOf - typed.FormulaOp(i), i >= 0
}

// endOf returns the index of the element of n that a query is about.
func endOf(op typed.FormulaOp, n int) int {
	if op == typed.FirstOf || op == typed.TrimFirst {
		return 0
	}
	return n - 1
}

// queryType applies a query to a pack of types or generic values.
func (c *checker) queryType(op typed.FormulaOp, pack *Type) *Type {
	elems := pack.PackElements()
	i := endOf(op, len(elems))
	switch {
	case len(elems) == 0 && op.Trims():
		return pack
	case len(elems) == 0:
		return c.Invalid // the constraint nonempty has been refused
	case elems[i].IsPack():
		return c.Intern(typed.Formula, nil, int64(op), pack)
	case op.Trims():
		return c.Pack(slices.Delete(slices.Clone(elems), i, i+1)...)
	}
	return elems[i]
}

// queriedPack returns the pack whose elements t is one of, by way of a query, or nil.
func queriedPack(t *Type) *Type {
	if t.Kind == typed.Each {
		t = t.Args[0]
	}
	if t.Kind == typed.Formula && typed.FormulaOp(t.Int).IsQuery() {
		return t.Args[0]
	}
	return nil
}

// packValueType returns the type of the generic values in a pack, or in what a query makes of one.
func (c *checker) packValueType(pack *Type) *Type {
	for pack.Kind != typed.Param && len(pack.Args) > 0 {
		pack = pack.Args[0]
	}
	if pack.Kind != typed.Param {
		return c.Int
	}
	return c.valueType(declOf(pack))
}

func (c *checker) isNonempty(pack *Type) bool {
	return slices.Contains(c.underWay.nonempty, pack) || c.isImplied(c.formula(typed.CountOf, pack))
}

// packQuery checks a query of a pack or a tuple.
func (c *checker) packQuery(pos diag.Pos, name string, x Expr) Expr {
	op, _ := packQueryNamed(name)
	t := c.asType(x)
	isType := t != nil
	if !isType {
		x = c.value(x)
		t = x.Type()
	}
	pack, isTuple := t, t.Is(typed.Tuple)
	if isTuple {
		pack = last(t.Args)
	}
	switch {
	case t == c.Invalid:
		return c.bad(pos)
	case !pack.IsPack():
		return c.fail(pos, "%s needs a pack or a tuple, not %s", name, t)
	case !op.Trims() && !c.isNonempty(pack):
		return c.fail(pos, "%s needs a pack that is not empty, as where nonempty(T) promises", name)
	}
	result := c.queryType(op, pack)
	if elem := c.reduce(c.Each(pack)); !op.Trims() && elem.FirstPack() == nil && !elem.IsPack() {
		result = elem // all have the one type
	}
	if isTuple && op.Trims() {
		result = c.preludeType(pos, "Tuple", result)
	}
	switch {
	case isType && result.IsValue() && !op.Trims():
		return c.valueExpr(pos, result, c.packValueType(pack))
	case isType:
		return c.typeName(pos, result)
	case pack.Kind != typed.Pack || slices.ContainsFunc(pack.Args, (*Type).IsPack):
		return c.deferOn(pos, result, x, func(x Expr) Expr { return c.packQuery(pos, name, x) })
	}
	return c.queryValues(pos, op, x)
}

// queryValues applies a query to a pack or tuple of values whose number is known.
func (c *checker) queryValues(pos diag.Pos, op typed.FormulaOp, x Expr) Expr {
	pack, isTuple := x, x.Type().Is(typed.Tuple)
	if isTuple {
		pack = c.fieldAt(pos, x, 0)
	}
	var s sharer
	parts := c.spreadPacks(&s, []Expr{pack})
	i := endOf(op, len(parts))
	if !op.Trims() {
		return s.around(parts[i])
	}
	if len(parts) > 0 {
		parts = slices.Delete(parts, i, i+1)
	}
	pack = c.makePack(pos, parts)
	if isTuple {
		pack = c.tupleOf(pack)
	}
	return s.around(pack)
}

// packBranch checks __packBranch(T, IfEmpty, Otherwise), which is one of two types.
func (c *checker) packBranch(e *syntax.Call) Expr {
	if len(e.Args) != 3 {
		return c.fail(e.At, "__packBranch takes a pack and two types")
	}
	pack, ifEmpty := c.genericArg(e.Args[0]), c.typeExpr(e.Args[1])
	if pack != c.Invalid && !pack.IsPack() {
		return c.fail(e.Args[0].Pos(), "__packBranch needs a pack, not %s", pack)
	}
	c.underWay.nonempty = append(c.underWay.nonempty, pack)
	otherwise := c.typeExpr(e.Args[2])
	c.underWay.nonempty = c.underWay.nonempty[:len(c.underWay.nonempty)-1]
	return c.typeName(e.At, c.branchOn(pack, ifEmpty, otherwise, substitution{}))
}

// branchOn substitutes only in the side that it takes, since the other may make no sense.
func (c *checker) branchOn(pack, ifEmpty, otherwise *Type, s substitution) *Type {
	pack = c.apply(pack, s)
	switch elems := pack.PackElements(); {
	case len(elems) == 0:
		return c.apply(ifEmpty, s)
	case slices.ContainsFunc(elems, func(t *Type) bool { return !t.IsPack() }):
		return c.apply(otherwise, s)
	}
	return c.Intern(typed.Formula, nil, int64(typed.PackBranch), pack, c.apply(ifEmpty, s), c.apply(otherwise, s))
}
