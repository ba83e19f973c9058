package check

import (
	"slices"
	"strings"

	"github.com/slir-lang/slir/frontend/internal/syntax"
	"github.com/slir-lang/slir/frontend/internal/typed"
	"github.com/slir-lang/slir/ir/diag"
)

// Attributes are read in two steps. Their kinds and strings are known as soon as the declaration
// is, since [mutating] or [UnscopedEnum] bears on how it is resolved. Their other arguments are
// expressions, which may name what is declared later, so they wait until it is validated.

// attributeNamed returns the row for a name in the current language, or nil.
func attributeNamed(name string, inPrelude bool) *attribute {
	for i := range attributes {
		row := &attributes[i]
		sameName := len(row.name) == len(name) && strings.EqualFold(row.name, name)
		if sameName && (inPrelude || row.on != onPrelude) {
			return row
		}
	}
	return nil
}

// recognize gives the attributes that are written in a file their kinds and strings.
func recognize(written []*syntax.Attribute, in *file) typed.Attrs {
	if len(written) == 0 {
		return nil
	}
	attrs := make(typed.Attrs, len(written))
	for i, w := range written {
		a := &attrs[i]
		a.Syntax = w
		if row := attributeNamed(w.Name, in.builtin); row != nil {
			a.Kind, a.Mode = row.kind, row.mode
		}
		for _, arg := range w.Args {
			if isStringLiteral(arg) {
				a.Words = append(a.Words, stringOf(arg))
			}
		}
	}
	return attrs
}

func isStringLiteral(e syntax.Expr) bool {
	literal, ok := e.(*syntax.Literal)
	return ok && literal.Kind == syntax.StringLit
}

// statementAttributes returns the checked attributes of a statement.
func (c *checker) statementAttributes(written []*syntax.Attribute, on site, what string) typed.Attrs {
	attrs := recognize(written, c.scope.file)
	c.checkAttributes(attrs, on, what)
	return attrs
}

// checkAttributes checks the attributes on a declaration or statement, and fills in their arguments.
func (c *checker) checkAttributes(attrs typed.Attrs, on site, what string) {
	if c.inPrelude() {
		return
	}
	for i := range attrs {
		a := &attrs[i]
		if a.Checked {
			continue
		}
		a.Checked = true
		row := attributeNamed(a.Name(), false)
		switch {
		case row == nil:
			c.checkUnknownAttribute(a.Syntax, on, what)
			continue
		case row.kind == typed.AttrNumThreads && attrs.Find(row.kind) != a && c.dialect().strictDeclarations:
			c.errorf(a.Pos(), "[%s] is given twice", a.Name())
		case row.on&on != 0:
		case c.dialect().strictDeclarations:
			c.errorf(a.Pos(), "[%s] does not belong on %s", a.Name(), what)
			continue
		default:
			c.warnf(a.Pos(), "misplaced-attribute", "[%s] has no effect on %s", a.Name(), what)
		}
		c.checkAttributeArguments(a, row)
	}
}

// checkUnknownAttribute only warns, as dxc and slangc do, since engines add attributes of their own.
func (c *checker) checkUnknownAttribute(a *syntax.Attribute, on site, what string) {
	if declared := c.userAttribute(a.Name); declared != nil {
		c.checkUserAttribute(a, declared, on, what)
		return
	}
	hint := diag.Suggest(a.Name, func(yield func(string) bool) {
		for _, row := range attributes {
			if row.on != onPrelude && !yield(row.name) {
				return
			}
		}
	})
	c.warnf(a.At, "unknown-attribute", "the attribute %s has no effect%s", a.Name, hint)
}

func (c *checker) checkAttributeArguments(a *typed.Attr, row *attribute) {
	written, most := a.Syntax.Args, len(row.args)
	switch least := most - row.optional; {
	case len(written) < least:
		c.errorf(a.Pos(), "[%s] needs %s", a.Name(), plural(least, "argument"))
		return
	case len(written) > most && !row.repeats:
		c.errorf(a.Pos(), "[%s] takes %s, not %d", a.Name(), plural(most, "argument"), len(written))
		return
	}
	for i, arg := range written {
		switch row.args[min(i, most-1)] {
		case anInteger:
			a.Args = append(a.Args, c.integerArgument(a, row, arg))
		case aNumber:
			a.Args = append(a.Args, c.evaluate(c.rvalue(arg)))
		case aConstant:
			k := c.genericValue(c.rvalue(arg), "the argument of ["+a.Name()+"]")
			a.Args = append(a.Args, c.valueExpr(arg.Pos(), k, c.Int))
		case aReport:
			c.checkReportArgument(a, arg)
		case aReason:
			c.checkReasonArgument(a, arg)
		case aString:
			c.checkStringArgument(a, arg)
		case aName:
			if _, ok := arg.(*syntax.Ident); !ok {
				c.errorf(arg.Pos(), "[%s] takes names, with commas between them", a.Name())
			}
		case aFunction:
			c.checkFunctionArgument(a, arg)
		}
	}
}

func (c *checker) integerArgument(a *typed.Attr, row *attribute, arg syntax.Expr) Expr {
	x := c.evaluate(c.rvalue(arg))
	t := x.Type()
	isInteger := !t.HasShape() && c.elementsOf(t)&(integers|bools) != 0
	switch k := c.asGenericValue(x); {
	case t == c.Invalid:
	case !isInteger && c.dialect().strictDeclarations:
		c.errorf(arg.Pos(), "[%s] needs an integer here, not %s", a.Name(), t)
	case row.only != nil && k != nil && k.Kind == typed.Value && !row.only.holds(k.Int):
		c.errorf(arg.Pos(), "[%s] needs %s, not %d", a.Name(), row.only.description, k.Int)
	}
	return x
}

func (c *checker) checkStringArgument(a *typed.Attr, arg syntax.Expr) {
	if isStringLiteral(arg) {
		return
	}
	switch t := c.rvalue(arg).Type(); t {
	case c.Invalid:
	case c.Text:
		c.errorf(arg.Pos(), "[%s] needs a string literal here", a.Name())
	default:
		c.errorf(arg.Pos(), "[%s] needs a string here, not %s", a.Name(), t)
	}
}

// checkFunctionArgument makes sure that the name in [ForwardDerivative(name)] is a function's.
// Of a qualified name it checks the first part.
func (c *checker) checkFunctionArgument(a *typed.Attr, arg syntax.Expr) {
	switch arg := arg.(type) {
	case *syntax.Member:
		if first, ok := arg.X.(*syntax.Ident); ok {
			c.expr(first)
		}
	case *syntax.Ident:
		found := c.lookup(arg.Name, false)
		if len(found) == 0 {
			c.expr(arg) // to report it as any unknown name
		} else if !slices.ContainsFunc(found, func(m member) bool { return m.sym.kind == symFunc }) {
			c.errorf(arg.At, "[%s] needs a function, but %s is none", a.Name(), arg.Name)
		} else if len(found) == 1 {
			c.recordUse(arg.At, found[0].sym)
		}
	case *syntax.Literal:
		c.errorf(arg.At, "[%s] needs the name of a function", a.Name())
	}
}

// substAttributes returns the attributes of a field in an instance of its struct:
//
//	struct Output<let N : int> { [vk::location(N)] float4 color; }
func (c *checker) substAttributes(field *typed.Var, s substitution) typed.Attrs {
	if len(field.Attrs) == 0 || field.Storage != typed.Member {
		return field.Attrs
	}
	return c.substAttrs(field.Attrs, s)
}

func (c *checker) substAttrs(generic typed.Attrs, s substitution) typed.Attrs {
	attrs := slices.Clone(generic)
	copier := c.newCopier(nil)
	copier.substitution = s
	for i := range attrs {
		attrs[i].Args = copier.exprs(attrs[i].Args)
	}
	return attrs
}

// userAttribute returns the struct that declares [Name], or nil. It is called NameAttribute, and
// marked [__AttributeUsage].
func (c *checker) userAttribute(name string) *symbol {
	found := c.lookup(name+"Attribute", true)
	if len(found) != 1 || found[0].sym.kind != symStruct || !found[0].sym.attrs.Has(typed.AttrUsage) {
		return nil
	}
	return found[0].sym
}

// checkUserAttribute checks the arguments of an attribute against the fields of its struct.
func (c *checker) checkUserAttribute(a *syntax.Attribute, declared *symbol, on site, what string) {
	if usageSites(declared)&on == 0 {
		c.errorf(a.At, "[%s] does not belong on %s", a.Name, what).Notef(declared.pos(), "its usage is declared here")
	}
	fields := c.resolveStorage(declared).fields
	if len(a.Args) > len(fields) || len(a.Args) < len(fields) && !hasInitializer(fields[len(a.Args)]) {
		c.errorf(a.At, "[%s] takes %s, not %d", a.Name, plural(len(fields), "argument"), len(a.Args))
		return
	}
	for i, arg := range a.Args {
		if t := fields[i].variable.Type; t.Kind != typed.Enum {
			c.convert(c.argument(arg), t)
		}
	}
}

// usageSites returns where the [__AttributeUsage(_AttributeTargets.X)] of a struct let it stand.
func usageSites(sym *symbol) (on site) {
	for _, a := range sym.attrs {
		if a.Kind != typed.AttrUsage || len(a.Syntax.Args) != 1 {
			continue
		}
		target, _ := a.Syntax.Args[0].(*syntax.Member)
		switch {
		case target == nil:
			return onDeclaration
		case target.Name == "Struct":
			on |= onStruct
		case target.Name == "Function":
			on |= onFunction
		case target.Name == "Param":
			on |= onParameter
		case target.Name == "Var":
			on |= onVariable
		default:
			return onDeclaration
		}
	}
	return on
}
