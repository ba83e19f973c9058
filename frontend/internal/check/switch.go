package check

import (
	"slices"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir"
	"github.com/slir-lang/slir/ir/diag"
)

// labels remembers where each case of a switch was first seen.
type labels struct {
	tag      *Type // as written
	wide     *Type // as compared
	values   map[ir.Bits]diag.Pos
	fallback diag.Pos
}

func (c *checker) switchStmt(s *syntax.Switch, label string) typed.Stmt {
	attrs := c.statementAttributes(s.Attrs, onBranch, "a switch")
	tag := c.rvalue(s.Tag)
	seen := labels{tag: tag.Type(), wide: c.Int, values: map[ir.Bits]diag.Pos{}}
	switch t := seen.tag; {
	case t == c.Invalid:
	case t.Kind == typed.Scalar && t.Scalar.IsFloat() && c.dialect().truncates:
	case !c.isOperand(t) || t.Components() != 1 || c.elementsOf(t)&(integers|bools) == 0:
		tag = c.fail(tag.Pos(), "a switch needs an integer or an enum, not %s", t)
	case t.Scalar.Size() >= 4 && t.Scalar != ir.Bool:
		seen.wide = c.Scalars[t.Scalar]
	}
	out := &typed.Switch{StmtAt: at(s.At), Attrs: attrs, Tag: c.recast(tag, seen.wide)}
	outer := c.openScope()
	c.within(out, label, func() { c.cases(out, &seen, s.Body.Stmts) })
	c.closeScope(s.Body, outer)
	return out
}

func (c *checker) cases(out *typed.Switch, seen *labels, stmts []syntax.Stmt) {
	current, open := &typed.Case{}, false // what precedes the first label cannot be reached
	var add func(s syntax.Stmt)
	add = func(s syntax.Stmt) {
		label, isLabel := s.(*syntax.Case)
		switch {
		case !holdsLabel(s):
			current.Stmts, open = c.stmt(current.Stmts, s), false
			return
		case !isLabel:
			outer := c.openScope()
			for _, inner := range s.(*syntax.Block).Stmts {
				add(inner)
			}
			c.closeScope(s, outer)
			return
		case !open:
			next := &typed.Case{}
			if len(out.Cases) == 0 {
				next.Stmts = declarationsIn(current.Stmts)
			}
			current, open = next, true
			out.Cases = append(out.Cases, current)
		}
		c.caseLabel(current, seen, label)
	}
	for _, s := range stmts {
		add(s)
	}
}

// holdsLabel reports whether s is a case label, or has one with only braces around it.
func holdsLabel(s syntax.Stmt) bool {
	if block, ok := s.(*syntax.Block); ok {
		return slices.ContainsFunc(block.Stmts, holdsLabel)
	}
	_, isLabel := s.(*syntax.Case)
	return isLabel
}

// declarationsIn returns the variables that unreachable statements declare, without their initializers.
func declarationsIn(stmts []typed.Stmt) []typed.Stmt {
	var decls []typed.Stmt
	for _, s := range stmts {
		if d, ok := s.(*typed.Declare); ok {
			decls = append(decls, &typed.Declare{StmtAt: d.StmtAt, Var: d.Var})
		}
	}
	return decls
}

func (c *checker) caseLabel(k *typed.Case, seen *labels, label *syntax.Case) {
	if label.Value == nil {
		if seen.fallback != 0 {
			c.errorf(label.At, "this switch already has a default").Notef(seen.fallback, "the earlier one")
		}
		k.Default, seen.fallback = true, label.At
		return
	}
	x := c.rvalue(label.Value)
	if t := x.Type(); t.Kind == typed.Enum && seen.tag.Kind == typed.Enum && t != seen.tag {
		x = c.fail(x.Pos(), "the switch is on %s, but this case is of %s", seen.tag, t)
	}
	value := c.genericValue(x, "a case label")
	if value.Generic {
		k.GenericLabels = append(k.GenericLabels, c.valueExpr(label.At, value, seen.wide))
	}
	if value.Kind != typed.Value {
		return
	}
	bits := seen.wide.Scalar.FromInt(value.Int)
	if earlier, ok := seen.values[bits]; ok {
		c.errorf(label.At, "this switch already has the case %d", value.Int).Notef(earlier, "the earlier one")
		return
	}
	k.Values, seen.values[bits] = append(k.Values, bits), label.At
}

// resolveLabels turns the generic labels of a switch into values, now that an instance knows them.
func (c *checker) resolveLabels(s *typed.Switch) {
	isTaken := func(bits ir.Bits) bool {
		return slices.ContainsFunc(s.Cases, func(k *typed.Case) bool { return slices.Contains(k.Values, bits) })
	}
	for _, k := range s.Cases {
		labels := k.GenericLabels
		k.GenericLabels = nil
		for _, label := range labels {
			switch bits, known := constBits(label); {
			case !known && c.IsSpecialized(label):
				c.errorf(label.Pos(), "a case label cannot be a specialization constant")
			case !known:
				k.GenericLabels = append(k.GenericLabels, label)
			case isTaken(bits):
				c.errorf(label.Pos(), "this switch already has the case %d", label.Type().Scalar.Int(bits))
			default:
				k.Values = append(slices.Clip(k.Values), bits)
			}
		}
	}
}
